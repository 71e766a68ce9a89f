import math

import numpy as np
import pytest

from hubcover.methods.fast.branching import Curfew
from hubcover.methods.fast.domain import whole_domain
from hubcover.methods.fast.instance import scaled_instance
from hubcover.methods.fast.propagation import propagate
from hubcover.methods.tracker import Clock
from hubcover.problem import build_problem
from tests.brute_force import covering_networks, feasible_networks, latest_arrivals
from tests.random_cases import random_case


def allows(domain, times, hub, central):
    node = np.arange(hub.shape[1])
    inward = times.to_hub[hub, node] + times.hub_leg[hub, central]
    outward = times.from_hub[hub, node] + times.hub_leg[central, hub]
    tables = domain.link[central, hub] & domain.hub_serves[hub, node] & domain.central_serves[central, node]
    return (tables & (inward <= domain.inward_cap[central]) & (outward <= domain.outward_cap[central])).all(
        axis=1
    )


@pytest.mark.parametrize("seed", range(80))
def test_a_curfew_and_its_propagation_lose_no_feasible_network(seed):
    data, settings = random_case(seed)
    settings = settings.replace(hub_radius=math.inf, central_radius=math.inf)
    latest = latest_arrivals(data, settings, *covering_networks(data, settings))
    settings = settings.replace(deadline=np.quantile(latest, 0.3))
    hub, central, _ = feasible_networks(data, settings)
    problem, rng = build_problem(data, settings), np.random.default_rng(seed)
    instance = scaled_instance(problem)
    for _ in range(5):
        at, time = int(rng.choice(central.ravel())), rng.uniform(0.2, 0.9) * min(instance.times.deadline, 3)
        allowed = np.zeros(len(hub), dtype=bool)
        for kept in (True, False):
            domain = whole_domain(problem)
            Curfew(at, time, kept).apply(domain, instance.times)
            if propagate(domain, instance, Clock(math.inf)):
                allowed |= allows(domain, instance.times, hub, central)
        assert allowed.all()
