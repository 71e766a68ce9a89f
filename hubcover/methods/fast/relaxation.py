"""The relaxation at one node of the tree: rounds of certifying a bound, pruning by it, and improving it."""

from dataclasses import dataclass

import numpy as np

from hubcover.dataset import Floats, Indices
from hubcover.methods.fast.certificate import Certificate, Linear, make_certificate, remove_costly
from hubcover.methods.fast.compiling import FORBIDDEN
from hubcover.methods.fast.domain import Domain, propagate
from hubcover.methods.fast.instance import Costs, Times
from hubcover.methods.fast.potentials import certify, first_potentials, legs_between, make_pairs
from hubcover.methods.fast.primal_dual import Multipliers, Pace, Single, WorkingSet, iterate
from hubcover.methods.fast.rebates import default_shares
from hubcover.methods.tracker import Clock

T = dict(siters=20, sstep=5, sdual=0.5, rwin=5, rstall=0.1, nwin=1, nstall=0.15, nmin=2, dfirst=9, cfrac=0.02, moves=20, heat=0.05, iters=40, step=10, pstep=0.3, pper=4, dual=0.4, extra=1.0, sper=4, passes=3, pextra=1.0, cmass=0.5, newc=8, newl=4, gain=1.0)


@dataclass(frozen=True)
class Fractional:
    """How far the relaxation opens each link, and puts each node with each hub and central hub."""

    link: Floats
    hub_serves: Floats
    central_serves: Floats
    centrals: Indices
    working: WorkingSet


@dataclass
class Estimate:
    """The relaxation's present guess at its own solution, from which a child of the tree starts."""

    centrals: Indices
    multipliers: Multipliers
    working: WorkingSet
    shadow: WorkingSet

    def narrowed(self, centrals: Indices) -> "Estimate":
        """A copy for some of the central hubs."""
        kept = np.searchsorted(self.centrals, centrals)
        position = np.full(len(self.centrals), -1)
        position[kept] = np.arange(len(kept))
        old = self.multipliers

        def narrow(working):
            links = (position[working.position] >= 0) & (working.opening > 0)
            return WorkingSet(position[working.position[links]], *(array[links] for array in working[1:]))
        return Estimate(
            centrals,
            Multipliers(old.reward.copy(), old.toll[kept], old.price.copy(), old.potentials.take(kept, axis=2)),
            narrow(self.working), narrow(self.shadow)
        )

    @property
    def bytes(self) -> int:
        return sum(array.nbytes for array in (*self.multipliers, *self.working))

    def fractional(self) -> Fractional:
        working, size = self.working, len(self.multipliers.reward)
        link, hub_serves, central_serves = np.zeros((3, size, size))
        central = self.centrals[working.position]
        link[central, working.hub] = working.opening
        for at in np.flatnonzero(working.opening):
            hub_serves[working.hub[at]] += working.service[at]
            central_serves[central[at]] += working.service[at]
        return Fractional(link, hub_serves, central_serves, self.centrals, working)


class Relaxation:
    def __init__(self, costs: Costs, times: Times, domain: Domain, hubs: int, centrals: int, clock: Clock) -> None:
        self._costs, self._times, self._hubs, self._centrals, self._clock = costs, times, hubs, centrals, clock
        self._pairs = make_pairs(costs, int(domain.possible_centrals.sum()))
        self._shares = default_shares(costs, hubs > centrals and bool(costs.hub_leg.any()), clock)
        backbone = (costs.hub_leg.mean() + costs.central_leg.mean()) / 2
        scale = (costs.access.mean(axis=0) + 0.25 * backbone * (costs.sent + costs.received)) / hubs**0.5
        self._scale = scale + 0.02 * (scale.mean() or 1.0)
        self._later = None
        self.unit = self._scale.sum() / 2

    def first_estimate(self, domain: Domain) -> Estimate:
        centrals, size = np.flatnonzero(domain.possible_centrals), len(domain.link)
        potentials = first_potentials(self._pairs, centrals, self._clock)
        serves = domain.central_serves[centrals]
        charge = certify(self._pairs, potentials, legs_between(self._pairs, centrals), serves, self._clock)
        reward = np.where(serves, charge + self._costs.access[centrals], FORBIDDEN).min(axis=0) + self._scale / 2
        nothing = np.zeros(0, dtype=np.int64)
        return Estimate(
            centrals,
            Multipliers(reward, np.zeros_like(charge), np.zeros(2), potentials),
            *[WorkingSet(nothing, nothing, np.zeros(0), np.zeros((0, size), dtype=Single))]*2,
        )

    def certify(self, domain: Domain, estimate: Estimate) -> Certificate:
        centrals, multipliers = estimate.centrals, estimate.multipliers
        multipliers.toll[domain.certain_centrals[centrals]] = 0
        legs = legs_between(self._pairs, centrals)
        charge = certify(self._pairs, multipliers.potentials, legs, domain.central_serves[centrals], self._clock)
        if self._later is not None and len(estimate.shadow.hub):
            scale, wanted, pace = self._later
            iterate(self._linear(domain, centrals), self._pairs, legs.astype(Single), charge, np.ones(len(centrals), dtype=np.bool_), wanted, scale, estimate.shadow, multipliers, pace._replace(iterations=T["siters"], primal_step=float(T["sstep"]), dual=float(T["sdual"]), central_mass=0.0), True)
        self._later = None
        return make_certificate(
            self._linear(domain, centrals), charge, multipliers.reward, multipliers.toll, multipliers.price[0], self._hubs, self._centrals, self._clock
        )

    def prune(self, domain: Domain, estimate: Estimate, certificate: Certificate, cutoff: float) -> Domain | None:
        if cutoff - certificate.bound > 0.5 * self.unit:
            return domain
        domain = remove_costly(self._linear(domain, estimate.centrals), certificate, cutoff, self._clock)
        return domain if propagate(domain, self._times, self._hubs, self._centrals, self._clock) else None

    def improve(self, domain: Domain, estimate: Estimate, certificate: Certificate, step: float) -> Estimate:
        centrals = np.flatnonzero(domain.possible_centrals)
        kept = np.searchsorted(estimate.centrals, centrals)
        if len(centrals) < len(estimate.centrals):
            estimate = estimate.narrowed(centrals)
        multipliers = estimate.multipliers
        surcharge = certificate.surcharge[kept]
        charge = surcharge - multipliers.toll + multipliers.reward
        certain = domain.certain_centrals[centrals]
        multipliers.toll[certain] = 0
        busy = certain.copy()
        busy[estimate.working.position[estimate.working.opening > 0]] = True
        idle = np.argsort(np.where(busy, FORBIDDEN, certificate.central_value[kept]), kind="stable")
        busy[idle[: T["newc"] + self._centrals if self._hubs > self._centrals else len(idle)]] = True
        working = self._working_set(domain, centrals, estimate.working, certificate.link_value[kept], busy)
        gain = np.where(domain.central_serves[centrals], -surcharge, 0).max(axis=0)
        scale = np.maximum(self._scale, T["gain"] * gain).astype(Single)
        pace = Pace(T["iters"], float(step), T["pstep"] * self.unit / step, T["pper"], float(T["dual"]), float(T["extra"]), T["sper"], T["passes"], float(T["pextra"]), float(T["cmass"]))
        wanted = np.array([self._hubs - self._centrals, self._centrals], dtype=np.float64)
        legs = legs_between(self._pairs, centrals).astype(Single)
        iterate(self._linear(domain, centrals), self._pairs, legs, charge, certain, wanted, scale, working, multipliers, pace, False)
        idle = ~certain & (self._hubs > self._centrals) & (T["siters"] > 0)
        idle[working.position[working.opening > 0]] = False
        shadow = self._working_set(domain, centrals, estimate.shadow, certificate.link_value[kept], idle)
        self._later = scale, wanted, pace
        return Estimate(centrals, multipliers, working, shadow)

    def _working_set(self, domain: Domain, centrals, old, link_value: Floats, busy) -> WorkingSet:
        allowed = domain.link[centrals] & busy[:, None]
        in_use = (old.opening > 0) & allowed[old.position, old.hub]
        chosen = np.zeros_like(allowed)
        chosen[old.position[in_use], old.hub[in_use]] = True
        plain = self._hubs - self._centrals
        positions = np.flatnonzero(busy)
        chosen[positions, centrals[positions]] = True
        if plain:
            value = np.where(chosen[positions], FORBIDDEN, link_value[positions])
            best = np.argsort(value, axis=1, kind="stable")[:, : T["newl"] * plain + 4]
            chosen[positions[:, None], best] = True
        position, hub = np.nonzero(chosen & allowed)
        size = len(domain.link)
        working = WorkingSet(position.copy(), hub.copy(), np.zeros(len(hub)), np.zeros((len(hub), size), dtype=Single))
        at = np.searchsorted(position * size + hub, old.position[in_use] * size + old.hub[in_use])
        working.opening[at], working.service[at] = old.opening[in_use], old.service[in_use]
        return working

    def _linear(self, domain: Domain, centrals: Indices) -> Linear:
        return Linear(self._costs, self._times, domain, self._shares, centrals)
