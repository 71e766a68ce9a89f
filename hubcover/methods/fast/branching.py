"""How a domain is split in two. Every feasible network of the domain lies in one of the parts."""

from typing import NamedTuple

import numpy as np

from hubcover.dataset import Flags, Floats
from hubcover.methods.fast.compiling import FORBIDDEN
from hubcover.methods.fast.domain import Domain, assign
from hubcover.methods.fast.instance import Times
from hubcover.methods.fast.relaxation import T
from hubcover.methods.fast.estimate import Fractional


class Choice(NamedTuple):
    """Whether `node` is served by `server`, as hub or as central hub. Serving itself opens a node."""

    central: bool
    server: int
    node: int
    taken: bool

    def apply(self, domain: Domain, times: Times) -> None:
        serves = domain.central_serves if self.central else domain.hub_serves
        if self.taken:
            assign(serves, self.server, self.node)
        else:
            serves[self.server, self.node] = False


class Cutoff(NamedTuple):
    central: int
    time: float
    met: bool

    def apply(self, domain: Domain, times: Times) -> None:
        leg = times.central_leg
        if self.met:
            np.minimum(domain.inward_cap, self.time - leg[:, self.central], out=domain.inward_cap)
        else:
            late = domain.possible_centrals & (domain.inward_cap + leg[:, self.central] >= self.time)
            earliest = (self.time + leg[late] - leg[late, self.central][:, None]).min(
                axis=0, initial=FORBIDDEN
            )
            np.minimum(domain.outward_cap, times.deadline - earliest, out=domain.outward_cap)


Branch = Choice | Cutoff


def choose_branches(
    domain: Domain, times: Times, fractional: Fractional, weight: Floats
) -> tuple[Branch, Branch]:
    """Two branches, the more promising first."""
    open_centrals = domain.possible_centrals & ~domain.certain_centrals
    open_hubs = domain.possible_hubs & ~domain.certain_hubs
    central_opening, hub_opening = fractional.link.diagonal(), fractional.link.sum(axis=0)
    conflict = _latest_route(times, fractional, T.get("least", 0.2))
    if conflict and conflict[0] > T["dfirst"] * times.deadline:
        return conflict[1]
    if (
        T.get("cint", 1)
        and conflict
        and conflict[0] > T.get("cviol", 0.0) * times.deadline
        and (found := _opening(True, central_opening, open_centrals, -1))
    ):
        return found
    if found := _opening(True, central_opening, open_centrals, T["cfrac"]):
        return found
    if conflict:
        return conflict[1]
    if found := _opening(False, hub_opening, open_hubs, T.get("hfrac", 0.05)):
        return found
    if conflict := _latest_route(times, fractional, 0.02):
        return conflict[1]
    return (
        _assignment(domain, fractional, weight, 0.05)
        or _opening(True, central_opening, open_centrals, -1)
        or _opening(False, hub_opening, open_hubs, -1)
        or _assignment(domain, fractional, weight, -1)
    )


def _opening(central: bool, opening: Floats, undecided: Flags, least: float) -> tuple[Choice, Choice] | None:
    eligible = undecided & (np.minimum(opening, 1 - opening) > least)
    if not eligible.any():
        return None
    node = int(np.where(eligible, -np.abs(opening - T.get("aim", 0.7)), -9).argmax())
    return Choice(central, node, node, True), Choice(central, node, node, False)


def _assignment(
    domain: Domain, fractional: Fractional, weight: Floats, least: float
) -> tuple[Choice, Choice] | None:
    serves = np.stack([domain.hub_serves, domain.central_serves])
    amount = np.where(serves, np.stack([fractional.hub_serves, fractional.central_serves]), -1)
    doubt = np.maximum(0, 1 - amount.max(axis=1))
    eligible = (serves.sum(axis=1) > 1) & (doubt > least)
    if not eligible.any():
        return None
    level, node = divmod(int(np.where(eligible, (doubt + 0.01) * weight, -1).argmax()), len(weight))
    server = int(amount[level, :, node].argmax())
    return Choice(bool(level), server, node, True), Choice(bool(level), server, node, False)


def _latest_route(
    times: Times, fractional: Fractional, least: float
) -> tuple[float, tuple[Cutoff, Cutoff]] | None:
    if times.deadline == FORBIDDEN:
        return None
    served = fractional.service > least
    links = np.flatnonzero(served.any(axis=1))
    if not len(links):
        return None
    hub, central, served = fractional.hub[links], fractional.central[links], served[links]
    inward = (times.to_hub[hub] * served).max(axis=1) + times.hub_leg[hub, central]
    outward = (times.from_hub[hub] * served).max(axis=1) + times.hub_leg[central, hub]
    arrival = inward[:, None] + times.central_leg[central][:, central]
    first, last = divmod(int((arrival + outward).argmax()), len(links))
    lateness = arrival[first, last] + outward[last] - times.deadline
    if lateness <= 1e-13:
        return None
    time = float(arrival[first, last] - lateness / 2)
    return lateness, (Cutoff(int(central[last]), time, True), Cutoff(int(central[last]), time, False))
