import math
from contextlib import suppress

from hubcover.methods.fast.subproblem import Bounder
from hubcover.methods.fast.tree import run_tree
from hubcover.methods.tracker import OutOfTime, Tracker
from hubcover.problem import Problem


def run_search(problem: Problem, tracker: Tracker, *, heuristics: bool = True, any_network: bool = False) -> None:
    with suppress(OutOfTime):
        bounder = Bounder(problem, tracker, heuristics=heuristics, any_network=any_network)
        if bounder.start() and not tracker.closed:
            run_tree(bounder, problem.hubs, problem.centrals)
        else:
            bounder.prove(math.inf)
