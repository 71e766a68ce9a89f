"""The work at one node of the tree: bound it, and either close it or say how to split it."""

from dataclasses import dataclass
from itertools import count

import numpy as np

from hubcover.methods.fast.branching import Branch, choose_branches
from hubcover.methods.fast.domain import Domain, propagate
from hubcover.methods.fast.estimate import Estimate
from hubcover.methods.fast.goal import Goal
from hubcover.methods.fast.heuristic import Heuristic
from hubcover.methods.fast.instance import Instance
from hubcover.methods.fast.relaxation import T, Relaxation

STATS = dict(nodes=0, rounds=0)


@dataclass(frozen=True)
class Split:
    bound: float
    domain: Domain
    estimate: Estimate
    branches: tuple[Branch, Branch]


class Bounder:
    def __init__(
        self, instance: Instance, domain: Domain, goal: Goal, heuristic: Heuristic, rounding: bool
    ) -> None:
        self._instance, self._goal, self._heuristic, self._heuristics = instance, goal, heuristic, rounding
        self._clock = goal.tracker.clock
        self._relaxation = Relaxation(instance, domain, self._clock)
        self._any_network = (
            not instance.costs.access.any()
            and not instance.costs.hub_leg.any()
            and not instance.costs.central_leg.any()
        )
        self._weight = instance.costs.sent + instance.costs.received + 0.01 / len(domain.link)

    def process(self, domain: Domain, estimate: Estimate | None, bound: float, depth: int) -> Split | None:
        if bound >= self._goal.cutoff or not propagate(domain, self._instance, self._clock):
            return None
        STATS["nodes"] += 1
        relaxation, is_root = self._relaxation, depth == 0
        estimate = (
            relaxation.first_estimate(domain)
            if estimate is None
            else estimate.narrowed(np.flatnonzero(domain.possible_centrals))
        )
        window, stall, least = (T["rwin"], T["rstall"], 8) if is_root else (T["nwin"], T["nstall"], T["nmin"])
        history, fractional, polished = [], None, None
        certificate = relaxation.certify(domain, estimate)
        for round_number in count():
            STATS["rounds"] += 1
            bound = max(bound, certificate.bound)
            history.append(max(history[-1:] + [certificate.bound]))
            if is_root:
                self._goal.prove(bound)
                if T.get("log"):
                    print(
                        round_number,
                        f"{100 * (1 - certificate.bound / self._goal.cutoff):.4f} K={len(estimate.centrals)} L={domain.link.sum()} W={len(estimate.busy.hub)} act={(estimate.busy.opening > 0).sum()} t={self._clock.elapsed:.2f}",
                    )
            if bound >= self._goal.cutoff:
                return None
            domain = relaxation.prune(domain, estimate, certificate, self._goal.cutoff)
            if domain is None:
                return None
            if network := domain.only_network():
                self._heuristic.offer_exactly(*network)
                return None
            if round_number >= least:
                remaining = min(self._goal.cutoff - history[-1], T.get("rem", 0.1) * relaxation.unit)
                unsettled = (
                    is_root
                    and round_number < 60
                    and (history[-1] < 0 or history[-1] - certificate.bound > remaining)
                    and not self._any_network
                )
                if history[-1] - history[-1 - window] <= stall * remaining and not unsettled:
                    break
            gap = (self._goal.cutoff - bound) / relaxation.unit
            step = min(T.get("smax", 40), max(T.get("smin", 6), T.get("sgap", 1.5) / gap**0.5))
            estimate, certificate = relaxation.improve(domain, estimate, certificate, step)
            fractional = None
            if self._heuristics and is_root:
                fractional = estimate.fractional()
                self._heuristic.round(fractional)
        fractional = fractional or estimate.fractional()
        if self._heuristics:
            self._heuristic.round(fractional, T.get("reffort", 0.5) if is_root else T.get("neffort", 0.0))
        branches = choose_branches(domain, self._instance.times, fractional, self._weight)
        if T.get("log", 0) > 1:
            print(
                " " * depth,
                round(self._goal.tracker.objective, 2),
                f"{100 * (1 - bound / self._goal.cutoff):.3f} r={round_number} K={len(estimate.centrals)} L={domain.link.sum()}",
                branches[0],
            )
        return Split(bound, domain, estimate, branches)
