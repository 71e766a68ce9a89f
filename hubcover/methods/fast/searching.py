"""The two searches from start to end: for the cheapest network, and for any network."""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from hubcover.dataset import Indices
from hubcover.methods.fast.bounding import Bounder
from hubcover.methods.fast.domain import whole_domain
from hubcover.methods.fast.goal import Goal
from hubcover.methods.fast.heuristic import Heuristic
from hubcover.methods.fast.instance import Instance, costless_instance, scaled_instance
from hubcover.methods.fast.plain_bounds import shortest_path_bound
from hubcover.methods.fast.propagation import propagate
from hubcover.methods.fast.tree import run_tree
from hubcover.methods.tracker import Clock, OutOfTime, Tracker
from hubcover.problem import Problem

_SLOW_TO_SETTLE = 200
"""Above this many nodes, the relaxation needs many seconds for its first bound above 0."""

Assignment = tuple[Indices, Indices]
"""Each node's hub and central hub."""


def find_cheapest(problem: Problem, tracker: Tracker, *, heuristics: bool = True) -> None:
    """Tests switch `heuristics` off, since a good first network hides a wrong bound."""

    instance = scaled_instance(problem)

    def seed(heuristic: Heuristic, goal: Goal) -> bool:
        heuristic.anneal(None)
        if goal.network is None:
            # Without costs, infeasibility shows at once; with them, the bound must first outgrow any network.
            if (network := find_any(problem, tracker.clock)) is None:
                return False
            heuristic.offer_exactly(*network)
        if problem.data.size > _SLOW_TO_SETTLE:
            goal.prove(shortest_path_bound(problem, tracker.clock) / instance.cost_unit)
        for _ in range(2):
            heuristic.anneal(goal.network)
        return True

    with suppress(OutOfTime):
        _search(problem, instance, tracker, seed if heuristics else None)


def find_any(
    problem: Problem, clock: Clock, near: Assignment | None = None, *, heuristics: bool = True
) -> Assignment | None:
    """A feasible network, or None if there is none. `near` is one that may almost be. Raises `OutOfTime`."""

    def seed(heuristic: Heuristic, goal: Goal) -> bool:
        for start in (near, None, None):
            heuristic.anneal(start)
        return True

    return _search(problem, costless_instance(problem), Tracker(clock, gap=0), seed if heuristics else None)


def _search(
    problem: Problem, instance: Instance, tracker: Tracker, seed: Callable[[Heuristic, Goal], bool] | None
) -> Assignment | None:
    """`seed` looks for first networks, and returns False if it proves that there is none."""
    goal, domain = Goal(tracker, instance.costs, instance.cost_unit), whole_domain(problem)
    if propagate(domain, instance, tracker.clock):
        heuristic = Heuristic(instance, domain, goal)
        if (seed is None or seed(heuristic, goal)) and not tracker.closed:
            bounder = Bounder(
                _without_prohibitive_legs(problem, instance, goal), domain, goal, heuristic, seed is not None
            )
            run_tree(bounder, instance, domain, goal)
    goal.prove(math.inf)
    return goal.network


def _without_prohibitive_legs(problem: Problem, instance: Instance, goal: Goal) -> Instance:
    """The instance to take bounds from. People rule a leg out with a cost like 10⁹, which would swamp the
    relaxation's steps. Lower costs give valid bounds, and ten times any leg in use still keeps it out."""
    if goal.network is None:
        return instance
    cost, (hub, central) = problem.data.cost, goal.network
    legs = np.maximum(cost, cost.T)
    in_use = max(
        legs[np.arange(len(hub)), hub].max(), legs[hub, central].max(), legs[central][:, central].max()
    )
    dearest = 10 * max(in_use, float(np.median(cost)))
    return scaled_instance(problem, dearest) if 0 < dearest < cost.max() else instance
