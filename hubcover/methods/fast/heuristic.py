"""Finding good networks: by annealing, and by rounding the relaxation."""

from collections.abc import Callable

import numpy as np

from hubcover.dataset import Floats, Indices
from hubcover.methods.fast.allocation import Draft, Landscape, allocate, make_draft
from hubcover.methods.fast.annealing import DRAWS_PER_MOVE, anneal
from hubcover.methods.fast.compiling import FORBIDDEN
from hubcover.methods.fast.domain import Domain
from hubcover.methods.fast.instance import Costs, Times
from hubcover.methods.fast.relaxation import Fractional
from hubcover.methods.tracker import Clock
from hubcover.problem import Problem

Backbone = tuple[Indices, Indices]
"""Each slot's node, and the slot of its central hub."""


class Heuristic:
    """Hands every feasible network that it finds to `offer`, with its cost. Its randomness is seeded."""

    def __init__(
        self,
        problem: Problem,
        costs: Costs,
        times: Times,
        domain: Domain,
        clock: Clock,
        offer: Callable[[Indices, Indices, float], None],
    ) -> None:
        distance = problem.data.distance.T
        self._apart = np.ascontiguousarray(distance / (distance.max() or 1.0))
        self._land = Landscape(
            costs,
            times,
            node_breach=self._breaches(domain.hub_serves, problem.hub_radius / (distance.max() or 1.0)),
            link_breach=self._breaches(domain.link, problem.central_radius / (distance.max() or 1.0)),
        )
        candidates = np.flatnonzero(domain.possible_hubs)
        self._neighbours = candidates[np.argsort(self._apart[candidates].T, axis=1, kind="stable")].copy(order="C")
        self._domain, self._pinned = domain, domain.certain_hubs
        self._hubs, self._centrals = problem.hubs, problem.centrals
        self._clock, self._offer = clock, offer
        self._random = np.random.default_rng(0)
        self._typical_cost = float(costs.access.mean(axis=0).sum())
        self._rounded: set[bytes] = set()

    def _breaches(self, allowed: np.ndarray, radius: float) -> Floats:
        return np.ascontiguousarray(np.where(allowed, 0.0, 0.01 + np.abs(self._apart - min(radius, 1.0))))

    def cost_of(self, hub_of: Indices, central_of: Indices) -> None:
        """Offer exactly this network, if it is feasible."""
        site, slot_of = np.unique(hub_of, return_inverse=True)
        parent = slot_of[central_of[site]]
        if len(site) == self._hubs and len(np.unique(parent)) == self._centrals:
            self._settle(make_draft(self._land.costs, site, parent, slot_of), passes=0)

    def anneal(self, moves: int, heat: float, start: tuple[Indices, Indices] | None = None) -> None:
        """Anneal from a network, or from a random one. `heat` is relative to a hub's share of the cost."""
        size = len(self._apart)
        if start is None:
            site, parent = self._backbone(self._random.random(size), self._random.random(size), -self._apart)
            slot_of = self._apart[site].argmin(axis=0)
        else:
            site, slot_of = np.unique(start[0], return_inverse=True)
            parent = slot_of[start[1][site]]
        current, spare, best = (make_draft(self._land.costs, site.copy(), parent.copy(), slot_of.copy()) for _ in range(3))
        self._settle(current, passes=3)
        hottest = heat * (self._typical_cost or 0.1) / self._hubs
        temperatures = hottest * np.geomspace(1, 0.03, moves)
        breach_price, best_cost = 1.0, FORBIDDEN
        for first, last in self._clock.slices(moves, 4 * size * (self._hubs**2 + size // 4) + 200_000):
            draws = self._random.random((last - first, DRAWS_PER_MOVE))
            before = best_cost
            breach_price, best_cost = anneal(
                self._land, self._apart, self._neighbours, self._pinned, (current, spare, best), draws, temperatures[first:last], breach_price, best_cost
            )
            if best_cost < before:
                self._settle(make_draft(self._land.costs, *(array.copy() for array in best[:3])), passes=0, then=3)

    def round(self, fractional: Fractional) -> None:
        """Open the hubs that the relaxation opens most, and allocate the nodes as it does, then afresh."""
        link = fractional.link
        site, parent = self._backbone(link.diagonal(), link.sum(axis=0), link - 1e-3 * self._apart)
        slot_of = (fractional.hub_serves[site] - 1e-3 * self._apart[site]).argmax(axis=0)
        key = site.tobytes() + parent.tobytes() + slot_of.astype(np.int16).tobytes()
        if key not in self._rounded:
            if len(self._rounded) > 10_000:
                self._rounded.clear()
            self._rounded.add(key)
            self._settle(make_draft(self._land.costs, site, parent, slot_of), passes=0, then=3)

    def _backbone(self, central_score: Floats, hub_score: Floats, link_score: Floats) -> Backbone:
        domain = self._domain
        central_score = np.where(domain.possible_centrals, central_score + 2 * domain.certain_centrals, -1)
        centrals = np.argsort(-central_score, kind="stable")[: self._centrals]
        hub_score = np.where(domain.possible_hubs, hub_score + 2 * self._pinned, -1)
        hub_score[centrals] = -2
        plain = np.argsort(-hub_score, kind="stable")[: self._hubs - self._centrals]
        above = (link_score[centrals][:, plain] - self._land.link_breach[centrals][:, plain]).argmax(axis=0)
        return np.concatenate([centrals, plain]), np.concatenate([np.arange(self._centrals), above])

    def _settle(self, draft: Draft, passes: int, then: int | None = None) -> None:
        cost, breach, _ = allocate(self._land, draft, passes)
        if breach == 0:
            self._offer(draft.site[draft.slot_of], draft.site[draft.parent[draft.slot_of]], cost)
        if then is not None:
            self._settle(draft, then)
