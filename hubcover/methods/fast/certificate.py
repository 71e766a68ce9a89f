"""The Lagrangian bound: valid for any multipliers, and computed in double precision.

With rebates and potentials the cost is linear. Two constraints are priced instead of enforced: that each node
is served once (`reward`), and that it uses a central hub no more than that hub is open (`toll`, never
negative). Each link then takes every node that gains it something, and the best links are opened.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hubcover.dataset import Flags, Floats, Indices
from hubcover.methods.fast.compiling import FORBIDDEN, inlined, kernel, lean
from hubcover.methods.fast.domain import Domain, assign
from hubcover.methods.fast.instance import Costs, Times
from hubcover.methods.fast.rebates import Shares, ordered_part
from hubcover.methods.tracker import Clock

_ROUNDING_PER_TERM = 1e-15


class Linear(NamedTuple):
    """The linear cost of putting a node on a link, within a domain."""

    costs: Costs
    times: Times
    domain: Domain
    shares: Shares
    centrals: Indices
    """The possible central hubs. A **position** is an index into this."""


@dataclass(frozen=True)
class Certificate:
    bound: float
    surcharge: Floats
    """[position, node]: potentials' charge + toll − reward."""
    link_value: Floats
    """[position, hub]: what opening the link adds to the bound, before the price of a hub."""
    link_penalty: Floats
    """[position, hub]: how much more than `bound` every network with this link costs."""
    closing_penalty: Floats
    """[position]: the same for every network without this central hub."""
    central_value: Floats
    """[position]: the value of a central hub with its best links."""


@inlined
def link_costs(linear: Linear, position: int, hub: int, surcharge: Floats, result: Floats) -> None:
    """Each node's cost on one link, plus its surcharge; `FORBIDDEN` where the domain does not allow it."""
    costs, times, domain = linear.costs, linear.times, linear.domain
    central = linear.centrals[position]
    up, down = costs.hub_leg[hub, central], costs.hub_leg[central, hub]
    access, sent, received, pool = costs.access, costs.sent, costs.received, linear.shares.pool
    hub_serves, central_serves = domain.hub_serves, domain.central_serves
    row, part = linear.shares.row[central, hub], ordered_part(linear.shares, central, hub, up + down)
    refund, even_refund = part * (up + down), (1 - part) * (up + down) / 2
    up, down = up - even_refund, down - even_refund
    for node in range(len(result)):
        cost = access[hub, node] + up * sent[node] + down * received[node] - refund * pool[row, node]
        cost += surcharge[position, node]
        result[node] = cost if hub_serves[hub, node] & central_serves[central, node] else FORBIDDEN
    if times.deadline < FORBIDDEN:
        to_hub, from_hub = times.to_hub, times.from_hub
        inward_left = domain.inward_cap[central] - times.hub_leg[hub, central]
        outward_left = domain.outward_cap[central] - times.hub_leg[central, hub]
        for node in range(len(result)):
            in_time = (to_hub[hub, node] <= inward_left) & (from_hub[hub, node] <= outward_left)
            result[node] = result[node] if in_time else FORBIDDEN


@lean
def _value_links(
    linear: Linear, surcharge: Floats, start: int, stop: int, link_value: Floats, reduced: Floats
) -> None:
    """A link's value is its hub's reduced cost plus every negative one of the other nodes."""
    size = surcharge.shape[1]
    link, centrals = linear.domain.link, linear.centrals
    for position in range(start, stop):
        for hub in range(size):
            if link[centrals[position], hub]:
                link_costs(linear, position, hub, surcharge, reduced)
                value = max(reduced[hub], 0.0)
                for node in range(size):
                    value += min(reduced[node], 0.0)
                link_value[position, hub] = value


@inlined
def _smallest(values: Floats, result: Floats) -> None:
    """Fill `result` with the smallest of `values`, in rising order."""
    result[:] = FORBIDDEN
    for value in values:
        at = len(result) - 1
        if at >= 0 and value < result[at]:
            while at > 0 and result[at - 1] > value:
                result[at] = result[at - 1]
                at -= 1
            result[at] = value


@kernel
def _open_centrals(
    own_value: Floats, best_links: Floats, certain: Flags, hub_price: float, value: Floats, ranked: Floats
) -> float:
    """The least total value when the number of plain hubs is priced at `hub_price` instead of enforced.

    `value` gets each central hub's value with those of its best links that are worth the price. `ranked` gets
    the values of the best uncertain ones: as many as are still to open, and the runner-up.
    """
    total = hub_price * best_links.shape[1]
    uncertain = np.empty(len(value))
    for position in range(len(value)):
        value[position] = own_value[position]
        for rank in range(best_links.shape[1]):
            value[position] += min(0.0, best_links[position, rank] - hub_price)
        uncertain[position] = FORBIDDEN if certain[position] else value[position]
        total += value[position] if certain[position] else 0.0
    _smallest(uncertain, ranked)
    for rank in range(len(ranked) - 1):
        total += ranked[rank]
    return total


@kernel
def _choose_links(
    link_value: Floats,
    centrals: Indices,
    certain: Flags,
    still_to_open: int,
    plain_hubs: int,
    hub_price: float,
    price_step: float,
) -> tuple[float, float, Floats, Floats, Floats]:
    """The least total value of the links, the price of a hub used, and what `Certificate` says of each link."""
    count, size = link_value.shape
    own_value, best_links = np.empty(count), np.empty((count, plain_hubs))
    for position in range(count):
        central = centrals[position]
        own_value[position], link_value[position, central] = link_value[position, central], FORBIDDEN
        _smallest(link_value[position], best_links[position])
        link_value[position, central] = own_value[position]

    # Any price is valid and the total is concave in it, so a pattern search finds a good one.
    value, ranked = np.empty(count), np.empty(still_to_open + 1)
    total = _open_centrals(own_value, best_links, certain, hub_price, value, ranked)
    for _ in range(24 if plain_hubs else 0):
        trial = _open_centrals(own_value, best_links, certain, hub_price + price_step, value, ranked)
        if trial > total:
            total, hub_price, price_step = trial, hub_price + price_step, 2 * price_step
        else:
            price_step *= -0.5
    total = _open_centrals(own_value, best_links, certain, hub_price, value, ranked)

    link_penalty, closing_penalty = np.empty((count, size)), np.zeros(count)
    for position in range(count):
        opening_penalty = 0.0
        if not certain[position]:
            opening_penalty = max(0.0, value[position] - ranked[still_to_open - 1])
            closing_penalty[position] = max(0.0, ranked[still_to_open] - value[position])
        displaced = min(hub_price, best_links[position, plain_hubs - 1]) if plain_hubs else 0.0
        for hub in range(size):
            link_penalty[position, hub] = opening_penalty + max(0.0, link_value[position, hub] - displaced)
        link_penalty[position, centrals[position]] = opening_penalty
    return total, hub_price, link_penalty, closing_penalty, value


def make_certificate(
    linear: Linear,
    charge: Floats,
    reward: Floats,
    toll: Floats,
    hub_price: float,
    certain: Flags,
    hubs: int,
    centrals: int,
    clock: Clock,
) -> Certificate:
    count, size = charge.shape
    surcharge = charge + toll - reward
    link_value = np.full((count, size), FORBIDDEN)
    for start, stop in clock.slices(count, 4 * size * size):
        _value_links(linear, surcharge, start, stop, link_value, np.empty(size))
    link_value[np.arange(count), linear.centrals] -= toll.sum(axis=1)
    magnitude = float((np.abs(charge) + toll).max(axis=0).sum() + np.abs(reward).sum())
    total, hub_price, link_penalty, closing_penalty, central_value = _choose_links(
        link_value,
        linear.centrals,
        certain,
        centrals - int(certain.sum()),
        hubs - centrals,
        hub_price,
        1e-3 * magnitude / hubs,
    )
    rounding = _ROUNDING_PER_TERM * (size + hubs) * (magnitude + hubs * abs(hub_price))
    bound = float(reward.sum()) + total - rounding
    return Certificate(bound, surcharge, link_value, link_penalty, closing_penalty, central_value)


def remove_costly(linear: Linear, certificate: Certificate, cutoff: float, clock: Clock) -> Domain:
    """The domain without the links and assignments that no network cheaper than `cutoff` has."""
    domain, size = linear.domain, len(linear.domain.link)
    kept = Domain(
        *np.zeros((3, size, size), dtype=np.bool_), domain.inward_cap.copy(), domain.outward_cap.copy()
    )
    allowance = cutoff - certificate.bound
    for start, stop in clock.slices(len(linear.centrals), 4 * size * size):
        _keep_affordable(
            linear,
            certificate.surcharge,
            certificate.link_penalty,
            allowance,
            start,
            stop,
            np.empty(size),
            kept,
        )
    for central in linear.centrals[certificate.closing_penalty >= allowance]:
        assign(kept.central_serves, central, central)
    return kept


@lean
def _keep_affordable(
    linear: Linear,
    surcharge: Floats,
    link_penalty: Floats,
    allowance: float,
    start: int,
    stop: int,
    reduced: Floats,
    kept: Domain,
) -> None:
    """Putting a node on a link costs the link's penalty plus the node's reduced cost, if that is positive."""
    size = surcharge.shape[1]
    hub_serves, central_serves = kept.hub_serves, kept.central_serves
    for position in range(start, stop):
        central = linear.centrals[position]
        for hub in range(size):
            left = allowance - link_penalty[position, hub]
            if left > 0 and linear.domain.link[central, hub]:
                kept.link[central, hub] = True
                link_costs(linear, position, hub, surcharge, reduced)
                reduced[hub] = 0.0  # the link's value has paid for its own hub
                for node in range(size):
                    hub_serves[hub, node] |= reduced[node] < left
                    central_serves[central, node] |= reduced[node] < left
