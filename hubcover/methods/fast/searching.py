"""The two searches from start to end: for the cheapest network, and for any network."""

import math
from collections.abc import Callable
from contextlib import suppress

from hubcover.dataset import Indices
from hubcover.methods.fast.bounding import Bounder
from hubcover.methods.fast.domain import propagate, whole_domain
from hubcover.methods.fast.goal import Goal
from hubcover.methods.fast.heuristic import Heuristic
from hubcover.methods.fast.instance import Instance, costless_instance, scaled_instance
from hubcover.methods.fast.tree import run_tree
from hubcover.methods.tracker import Clock, OutOfTime, Tracker
from hubcover.problem import Problem
from hubcover.methods.fast.relaxation import T

Assignment = tuple[Indices, Indices]
"""Each node's hub and central hub."""


def find_cheapest(problem: Problem, tracker: Tracker, *, heuristics: bool = True) -> None:
    """Tests switch `heuristics` off, since a good first network hides a wrong bound."""

    def seed(heuristic: Heuristic, goal: Goal) -> bool:
        heuristic.anneal(None)
        if goal.network is None:
            # Without costs, infeasibility shows at once; with them, the bound must first outgrow any network.
            if (network := find_any(problem, tracker.clock)) is None:
                return False
            heuristic.offer_exactly(*network)
        for _ in range(T.get("again", 2)):
            heuristic.anneal(goal.network)
        return True

    with suppress(OutOfTime):
        _search(problem, scaled_instance(problem), tracker, seed if heuristics else None)


def find_any(
    problem: Problem, clock: Clock, near: Assignment | None = None, *, heuristics: bool = True
) -> Assignment | None:
    """A feasible network, or None if there is none. `near` is one that may almost be. Raises `OutOfTime`."""

    def seed(heuristic: Heuristic, goal: Goal) -> bool:
        heuristic.anneal(near)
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
            run_tree(
                Bounder(instance, domain, goal, heuristic, rounding=seed is not None), instance, domain, goal
            )
    goal.prove(math.inf)
    return goal.network
