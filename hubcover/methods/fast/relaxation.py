"""The relaxation of one instance: certifying a bound, pruning by it, and improving its multipliers."""

from dataclasses import replace

import numpy as np

from hubcover.dataset import Flags, Floats, Indices
from hubcover.methods.fast.certificate import Certificate, Linear, make_certificate, remove_costly
from hubcover.methods.fast.compiling import FORBIDDEN, Single
from hubcover.methods.fast.domain import Domain, propagate
from hubcover.methods.fast.estimate import Estimate
from hubcover.methods.fast.instance import Instance
from hubcover.methods.fast.link_steps import Pace, make_bench
from hubcover.methods.fast.potentials import certified_charges, first_potentials, legs_between
from hubcover.methods.fast.primal_dual import Multipliers, make_ledger, step_busy, step_idle
from hubcover.methods.fast.rebates import default_shares
from hubcover.methods.fast.working_set import WorkingSet, no_links, renewed
from hubcover.methods.fast.zones import make_zones, spread_seats
from hubcover.methods.tracker import Clock

T = dict(
    siters=20,
    sstep=5,
    sdual=0.5,
    rwin=5,
    rstall=0.1,
    nwin=1,
    nstall=0.15,
    nmin=2,
    dfirst=9,
    cfrac=0.02,
    moves=20,
    heat=0.05,
    beats=6,
    pstep=0.3,
    pper=7,
    dual=0.45,
    sper=4,
    passes=4,
    pextra=1.0,
    cmass=0.8,
    newc=8,
    reg=2,
    perreg=2,
    gain=1.0,
    drag=6,
    ssper=4,
)


class Relaxation:
    def __init__(self, instance: Instance, domain: Domain, clock: Clock) -> None:
        costs, times, apart, hubs, centrals = (
            instance.costs,
            instance.times,
            instance.apart,
            instance.hubs,
            instance.centrals,
        )
        self._instance = instance
        self._costs, self._times, self._hubs, self._centrals, self._clock = (
            costs,
            times,
            hubs,
            centrals,
            clock,
        )
        self._plain_hubs = hubs - centrals
        self._zones, self._seats, self._leg = make_zones(costs, int(domain.possible_centrals.sum()))
        self._shares = default_shares(
            costs, hubs > centrals and bool(costs.hub_leg.any()), clock, T.get("slope", 1.0)
        )
        backbone = (costs.hub_leg.mean() + costs.central_leg.mean()) / 2
        mass = (costs.access.mean(axis=0) + 0.25 * backbone * (costs.sent + costs.received)) / hubs**0.5
        self._mass = mass + 0.02 * (mass.mean() or 1.0)
        self.unit = float(self._mass.sum()) / 2
        self._region = apart[spread_seats(apart, self._mass, int(T["reg"] * self._plain_hubs) + 2)].argmin(
            axis=0
        )

    def first_estimate(self, domain: Domain) -> Estimate:
        centrals, size = np.flatnonzero(domain.possible_centrals), len(domain.link)
        potentials = first_potentials(self._leg, self._seats, centrals, self._clock)
        serves = domain.central_serves[centrals]
        charge = certified_charges(
            self._zones, potentials, legs_between(self._leg, centrals), serves, self._clock
        )
        reward = np.where(serves, charge + self._costs.access[centrals], FORBIDDEN).min(
            axis=0
        ) + self._mass * T.get("r0", 0.5)
        return Estimate(
            centrals,
            Multipliers(reward, np.zeros_like(charge), np.zeros(2), potentials),
            no_links(size),
            no_links(size),
        )

    def certify(self, domain: Domain, estimate: Estimate) -> Certificate:
        certain = domain.certain_centrals[estimate.centrals]
        estimate.multipliers.toll[certain] = 0
        return self._certificate(
            self._linear(domain, estimate),
            estimate,
            self._charges(domain, estimate, legs_between(self._leg, estimate.centrals)),
            certain,
        )

    def prune(
        self, domain: Domain, estimate: Estimate, certificate: Certificate, cutoff: float
    ) -> Domain | None:
        if cutoff - certificate.bound > 0.5 * self.unit:
            return domain
        domain = remove_costly(self._linear(domain, estimate), certificate, cutoff, self._clock)
        return domain if propagate(domain, self._instance, self._clock) else None

    def improve(
        self, domain: Domain, estimate: Estimate, certificate: Certificate, step: float
    ) -> tuple[Estimate, Certificate]:
        centrals = np.flatnonzero(domain.possible_centrals)
        kept = np.searchsorted(estimate.centrals, centrals)
        if len(centrals) < len(estimate.centrals):
            estimate = estimate.narrowed(centrals)
        multipliers, linear, legs = (
            estimate.multipliers,
            self._linear(domain, estimate),
            legs_between(self._leg, centrals),
        )
        surcharge, link_value, allowed = (
            certificate.surcharge[kept],
            certificate.link_value[kept],
            domain.link[centrals],
        )
        charge = surcharge - multipliers.toll + multipliers.reward
        certain = domain.certain_centrals[centrals]
        multipliers.toll[certain] = 0

        busy = certain | _in_use(estimate.busy, len(centrals))
        waiting = np.argsort(np.where(busy, FORBIDDEN, certificate.central_value[kept]), kind="stable")
        busy[waiting[: T["newc"] + self._centrals if self._plain_hubs else None]] = True
        working = renewed(
            estimate.busy, allowed & busy[:, None], centrals, link_value, self._region, T["perreg"]
        )
        gain = np.where(domain.central_serves[centrals], -surcharge, 0).max(axis=0)
        mass = np.maximum(self._mass, T["gain"] * gain).astype(Single)
        central_mass = float(T["cmass"])
        pace = Pace(mass, Single(step) / mass, float(step), float(T["dual"]), central_mass, T["sper"])
        wanted = np.array([self._plain_hubs, self._centrals], dtype=np.float64)
        size = len(mass)
        bench, ledger = (
            make_bench(linear, working, charge),
            make_ledger(size, len(self._seats), len(centrals)),
        )
        for start, stop in self._clock.slices(T["beats"], 20 * self._hubs * size * size):
            step_busy(
                linear,
                self._zones,
                legs,
                working,
                bench,
                ledger,
                pace,
                multipliers,
                certain,
                wanted,
                T["pstep"] * self.unit / step,
                T["pper"],
                T["passes"],
                T["drag"],
                float(T["pextra"]),
                start,
                stop,
            )

        if T.get("log") == 3:
            print(
                "      price",
                multipliers.price / self.unit,
                bench.opened,
                "resid",
                np.abs(ledger.served - 1).mean(),
                "mass",
                mass.sum() / self._mass.sum(),
                "toll",
                multipliers.toll.sum(axis=1).max() / self.unit,
                "rew",
                multipliers.reward.sum(),
            )
        charge = self._charges(domain, estimate, legs)
        idle = no_links(size)
        is_idle = ~(certain | _in_use(working, len(centrals)))
        if self._plain_hubs and is_idle.any() and T["siters"]:
            idle = renewed(
                estimate.idle, allowed & is_idle[:, None], centrals, link_value, self._region, T["perreg"]
            )
            pace = Pace(
                mass, Single(T["sstep"]) / mass, float(T["sstep"]), float(T["sdual"]), 0.0, T["ssper"]
            )
            for start, stop in self._clock.slices(len(centrals), 5 * self._hubs * size * size):
                links = slice(*np.searchsorted(idle.position, (start, stop)))
                part = WorkingSet(*(array[links] for array in idle))
                step_idle(linear, part, make_bench(linear, part, charge), pace, multipliers, T["siters"])
        estimate = Estimate(centrals, multipliers, working, idle)
        return estimate, self._certificate(linear, estimate, charge, certain)

    def _charges(self, domain, estimate, legs):
        return certified_charges(
            self._zones,
            estimate.multipliers.potentials,
            legs,
            domain.central_serves[estimate.centrals],
            self._clock,
        )

    def _certificate(self, linear, estimate, charge, certain):
        reward, toll, price, _ = estimate.multipliers
        return make_certificate(
            linear, charge, reward, toll, price[0], certain, self._hubs, self._centrals, self._clock
        )

    def _linear(self, domain: Domain, estimate: Estimate) -> Linear:
        return Linear(self._costs, self._times, domain, self._shares, estimate.centrals)


def _in_use(working: WorkingSet, centrals: int) -> Flags:
    return np.bincount(working.position, working.opening, centrals) > 0
