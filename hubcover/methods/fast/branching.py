"""How a domain is split in two. Every feasible network of the domain lies in one of the parts."""

from typing import NamedTuple

import numpy as np

from hubcover.dataset import Flags, Floats
from hubcover.methods.fast.compiling import FORBIDDEN
from hubcover.methods.fast.domain import Domain, assign
from hubcover.methods.fast.estimate import Fractional
from hubcover.methods.fast.instance import Instance, Times

_LIKELY = 0.7
"""Opening a hub narrows a domain far more than closing it, so the best split is on a fairly likely one."""
_LEAST_LATENESS = 1e-13
"""Less than this could vanish in rounding, and leave a part that is no smaller than the whole."""


class Choice(NamedTuple):
    """Whether `server` is the hub, or the central hub, of `node`. A node that serves itself is open."""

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


class Curfew(NamedTuple):
    """Whether every node, going by way of its own central hub, reaches `central` within `time`."""

    central: int
    time: float
    kept: bool

    def apply(self, domain: Domain, times: Times) -> None:
        leg = times.central_leg
        if self.kept:
            np.minimum(domain.inward_cap, self.time - leg[:, self.central], out=domain.inward_cap)
            return
        # Some node is later. Whichever central hub it has, it is then late at the others too, and that
        # leaves less time for the way from each of them to its own nodes.
        late = domain.possible_centrals & (domain.inward_cap + leg[:, self.central] >= self.time)
        earliest = (self.time - leg[late, self.central][:, None] + leg[late]).min(axis=0, initial=FORBIDDEN)
        np.minimum(domain.outward_cap, times.deadline - earliest, out=domain.outward_cap)


Branch = Choice | Curfew
Branches = tuple[Branch, Branch]


def choose_branches(instance: Instance, domain: Domain, fractional: Fractional) -> Branches:
    """Two branches, the more promising first. The domain must be propagated and hold a choice.

    Central hubs come first, then the deadline, then hubs, then single nodes.
    """
    undecided_centrals = domain.possible_centrals & ~domain.certain_centrals
    undecided_hubs = domain.possible_hubs & ~domain.certain_hubs
    central_opening, hub_opening = fractional.link.diagonal(), fractional.link.sum(axis=0)
    curfew = _on_latest_route(instance.times, fractional, least=0.2)
    branches = (
        # A curfew caps little until the central hubs are known.
        _on_opening(True, central_opening, undecided_centrals, least=-1 if curfew else 0.02)
        or curfew
        or _on_opening(False, hub_opening, undecided_hubs, least=0.05)
        or _on_latest_route(instance.times, fractional, least=0.02)
        or _on_node(instance, domain, fractional, least=0.05)
        or _on_opening(True, central_opening, undecided_centrals, least=-1)
        or _on_opening(False, hub_opening, undecided_hubs, least=-1)
        or _on_node(instance, domain, fractional, least=-1)
    )
    assert branches is not None
    return branches


def _both_ways(central: bool, server: int, node: int) -> Branches:
    return Choice(central, server, node, True), Choice(central, server, node, False)


def _on_opening(central: bool, opening: Floats, undecided: Flags, least: float) -> Branches | None:
    """On a hub that is more than `least` from both open and closed."""
    eligible = np.flatnonzero(undecided & (np.clip(np.minimum(opening, 1 - opening), 0, 1) > least))
    if not len(eligible):
        return None
    node = int(eligible[np.abs(opening[eligible] - _LIKELY).argmin()])
    return _both_ways(central, node, node)


def _on_node(instance: Instance, domain: Domain, fractional: Fractional, least: float) -> Branches | None:
    """On the likeliest hub or central hub of a heavy node, if more than `least` of it is elsewhere."""
    serves = np.stack([domain.hub_serves, domain.central_serves])
    amount = np.where(serves, np.stack([fractional.hub_serves, fractional.central_serves]), -1)
    doubt = np.maximum(0, 1 - amount.max(axis=1))
    eligible = (serves.sum(axis=1) > 1) & (doubt > least)
    if not eligible.any():
        return None
    weight = instance.costs.sent + instance.costs.received + instance.costs.access.max(axis=0) + 1e-9
    level, node = divmod(int(np.where(eligible, (doubt + 0.01) * weight, -1).argmax()), len(weight))
    return _both_ways(bool(level), int(amount[level, :, node].argmax()), node)


def _on_latest_route(times: Times, fractional: Fractional, least: float) -> Branches | None:
    """On the latest route between nodes that are more than `least` on their links, if it is too late. One
    branch forbids its start, and the other its end."""
    served = fractional.service > least
    links = np.flatnonzero(served.any(axis=1))
    if times.deadline == FORBIDDEN or not len(links):
        return None
    hub, central, served = fractional.hub[links], fractional.central[links], served[links]
    inward = (times.to_hub[hub] * served).max(axis=1) + times.hub_leg[hub, central]
    outward = (times.from_hub[hub] * served).max(axis=1) + times.hub_leg[central, hub]
    arrival = inward[:, None] + times.central_leg[central][:, central]
    first, last = divmod(int((arrival + outward).argmax()), len(links))
    lateness = arrival[first, last] + outward[last] - times.deadline
    if lateness <= _LEAST_LATENESS:
        return None
    time = float(arrival[first, last] - lateness / 2)
    return Curfew(int(central[last]), time, True), Curfew(int(central[last]), time, False)
