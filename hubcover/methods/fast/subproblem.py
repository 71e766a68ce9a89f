"""The work at one node of the tree: bound it, and either close it or say how to split it."""

import math
from dataclasses import dataclass
from itertools import count

import numpy as np

from hubcover.dataset import Indices
from hubcover.methods.fast.branching import Branch, choose_branches
from hubcover.methods.fast.domain import Domain, propagate, whole_domain
from hubcover.methods.fast.heuristic import Heuristic
from hubcover.methods.fast.instance import no_costs, scaled_costs, scaled_times
from hubcover.methods.fast.relaxation import T, Estimate, Relaxation
from hubcover.methods.tracker import Tracker
from hubcover.problem import Problem

STATS = dict(nodes=0, rounds=0)


@dataclass(frozen=True)
class Split:
    bound: float
    domain: Domain
    estimate: Estimate
    branches: tuple[Branch, Branch]


class Bounder:
    """Costs and bounds here are in the instance's own units; the tracker's are in the user's."""

    def __init__(self, problem: Problem, tracker: Tracker, *, heuristics: bool, any_network: bool) -> None:
        self._problem, self._tracker, self._heuristics = problem, tracker, heuristics
        self._costs, self._cost_unit = (no_costs(problem.data.size), 1.0) if any_network else scaled_costs(problem)
        self.times = scaled_times(problem)
        self.domain = whole_domain(problem)
        self._any_network = any_network
        costs = self._costs
        dearest = costs.access.max(axis=0).sum() + 2 * costs.hub_leg.max() + costs.central_leg.max()
        self._ceiling = 1.001 * float(dearest) + 1e-6
        self._weight = costs.sent + costs.received + 0.01 / problem.data.size

    def start(self) -> bool:
        problem, clock = self._problem, self._tracker.clock
        if not self._propagate(self.domain):
            return False
        self._heuristic = Heuristic(problem, self._costs, self.times, self.domain, clock, self._offer)
        if self._heuristics:
            self._heuristic.anneal(T["moves"] * problem.data.size * problem.hubs // 5, T["heat"])
        if T.get("log"): print("anneal", self._tracker.objective, clock.elapsed)
        self._relaxation = Relaxation(self._costs, self.times, self.domain, problem.hubs, problem.centrals, clock)
        return True

    @property
    def cutoff(self) -> float:
        """Networks that cost this much or more need not be looked at."""
        tracker = self._tracker
        return min(self._ceiling, tracker.objective / self._cost_unit * (1 - 0.9 * tracker.gap))

    def prove(self, bound: float) -> None:
        """Record that all networks not yet discarded cost at least `bound`."""
        bound = min(bound, self.cutoff)
        self._tracker.prove(math.inf if bound == self._ceiling else bound * self._cost_unit)

    def _offer(self, hub_of: Indices, central_of: Indices, cost: float) -> None:
        if self._tracker.offer(hub_of, central_of, cost * self._cost_unit) and T.get("log"):
            print("  new", self._tracker.objective, STATS, round(self._tracker.clock.elapsed, 2))

    def _propagate(self, domain: Domain) -> bool:
        return propagate(domain, self.times, self._problem.hubs, self._problem.centrals, self._tracker.clock)

    def process(self, domain: Domain, estimate: Estimate | None, bound: float, depth: int) -> Split | None:
        if bound >= self.cutoff or not self._propagate(domain):
            return None
        STATS["nodes"] += 1
        relaxation, is_root = self._relaxation, depth == 0
        estimate = relaxation.first_estimate(domain) if estimate is None else estimate.narrowed(np.flatnonzero(domain.possible_centrals))
        window, stall, least = (T["rwin"], T["rstall"], 8) if is_root else (T["nwin"], T["nstall"], T["nmin"])
        history, fractional, polished = [], None, None
        for round_number in count():
            STATS["rounds"] += 1
            certificate = relaxation.certify(domain, estimate)
            bound = max(bound, certificate.bound)
            history.append(max(history[-1:] + [certificate.bound]))
            if is_root:
                self.prove(bound)
                if T.get("log"): print(round_number, f"{100 * (1 - certificate.bound / self.cutoff):.4f} K={len(estimate.centrals)} L={domain.link.sum()} W={len(estimate.working.hub)} act={(estimate.working.opening > 0).sum()} t={self._tracker.clock.elapsed:.2f}")
            if bound >= self.cutoff:
                return None
            domain = relaxation.prune(domain, estimate, certificate, self.cutoff)
            if domain is None:
                return None
            if network := domain.only_network():
                self._heuristic.cost_of(*network)
                return None
            if round_number >= least:
                remaining = min(self.cutoff - history[-1], T.get("rem", 0.1) * relaxation.unit)
                unsettled = is_root and round_number < 60 and (history[-1] < 0 or history[-1] - certificate.bound > remaining) and not self._any_network
                if history[-1] - history[-1 - window] <= stall * remaining and not unsettled:
                    break
            gap = (self.cutoff - bound) / relaxation.unit
            step = min(T.get("smax", 40), max(T.get("smin", 6), T.get("sgap", 1.5) / gap**0.5))
            estimate = relaxation.improve(domain, estimate, certificate, step)
            fractional = None
            if self._heuristics and is_root:
                fractional = estimate.fractional()
                self._heuristic.round(fractional)
        fractional = fractional or estimate.fractional()
        if self._heuristics:
            self._heuristic.round(fractional)
        branches = choose_branches(domain, self.times, fractional, self._weight)
        if T.get("log", 0) > 1: print(" " * depth, f"{100 * (1 - bound / self.cutoff):.3f} r={round_number} K={len(estimate.centrals)} L={domain.link.sum()}", branches[0])
        return Split(bound, domain, estimate, branches)
