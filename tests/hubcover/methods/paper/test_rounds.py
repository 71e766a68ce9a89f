"""The paper's MIP against the brute force."""

from dataclasses import replace

import numpy as np
import pytest

from hubcover import Status, load, solve
from tests.brute_force import brute_force, tightest_deadline
from tests.random_cases import random_case
from tests.small_data import on_a_line, settings_with


def assert_solved_exactly(data, settings, **arguments):
    optimum, bounds = brute_force(data, settings), []
    result = solve(
        data, settings, method="paper", gap=0, on_progress=lambda now: bounds.append(now.bound), **arguments
    )
    if optimum is None:
        assert result.status is Status.INFEASIBLE
    else:
        assert result.status is Status.OPTIMAL
        assert result.objective == pytest.approx(optimum, rel=2e-9, abs=0)
        assert max(bounds) <= optimum * (1 + 1e-9)


@pytest.mark.parametrize("seed", range(200))
def test_random_cases(seed):
    assert_solved_exactly(*random_case(seed, metric=True, max_nodes=5))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(900, 1200))
def test_larger_random_cases(seed):
    assert_solved_exactly(*random_case(seed, metric=True))


@pytest.mark.parametrize("seed", range(40))
def test_rounding_in_the_data_changes_no_answer(seed):
    data, settings = random_case(seed, metric=True, max_nodes=5)
    cost_noise, time_noise = np.random.default_rng(seed).uniform(1 - 4e-6, 1 + 4e-6, (2, *data.cost.shape))
    data = replace(data, cost=data.cost * cost_noise, time=data.time * time_noise)
    assert_solved_exactly(data, settings.replace(deadline=tightest_deadline(data, settings) or 0))


@pytest.mark.parametrize("far", [1e6, 1e12])
def test_a_remote_node_without_flow_does_not_drown_the_costs(far):
    flow = np.random.default_rng(0).random((6, 6))
    flow[5] = flow[:, 5] = 0
    assert_solved_exactly(on_a_line(0, 1, 3, 7, 12, far, flow=flow), settings_with(hubs=3, centrals=2))


def test_a_closed_central_hub_delays_nobody_when_its_links_are_the_slow_ones():
    data, settings = (
        on_a_line(0, 10),
        settings_with(hub_time_discount=0.1, central_time_discount=1, deadline=2),
    )
    assert solve(data, settings, method="paper").status is Status.OPTIMAL


@pytest.mark.parametrize(("limit", "value"), [("hub_radius", 1), ("central_radius", 1), ("deadline", 9)])
def test_limits_are_inclusive_and_a_hair_matters(limit, value):
    data = on_a_line(0, 1, 10)
    assert solve(data, settings_with(**{limit: value}), method="paper").status is Status.OPTIMAL
    assert solve(data, settings_with(**{limit: value - 1e-9}), method="paper").status is Status.INFEASIBLE


@pytest.mark.parametrize("unit", [1, 1e6, 1e-6])
def test_cab_in_any_units(unit):
    data = load("cab25").first(6)
    data = replace(data, flow=data.flow * unit, cost=data.cost * unit, time=data.time / unit)
    assert_solved_exactly(data, settings_with(hubs=3, centrals=2, deadline=1400 / unit))


@pytest.mark.parametrize("candidates", [None, ["A", "B", "C"]])
def test_a_start_network_is_kept_or_beaten(candidates):
    data, settings = on_a_line(0, 1, 3, 7, 12), settings_with(hubs=3, centrals=2)
    start = solve(data, settings, method="paper", hub_candidates=candidates).network
    assert_solved_exactly(data, settings, start=start)
