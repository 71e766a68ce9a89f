"""The linear bound on the cost between central hubs.

Each pair of nodes has two **potentials**, one per end, with a value for each central hub that the end may
use. If first[k] + second[l] never exceeds the pair's unit cost between k and l, then charging each end its own
potential is a lower bound. That needs neither symmetry nor the triangle inequality. `certify` alone makes the
condition hold, in double precision; all else here only looks for good potentials.

Very large networks are cut into **zones** of nearby nodes, which share their potentials.
"""

from typing import NamedTuple

import numpy as np

from hubcover.dataset import Flags, Floats, Indices
from hubcover.methods.fast.compiling import FORBIDDEN, kernel
from hubcover.methods.fast.instance import Costs
from hubcover.methods.tracker import Clock

_LARGEST_PASS = 1.2e10
"""Zones are made few enough to keep one pass over all potentials within this many operations."""


class Pairs(NamedTuple):
    """The pairs of zones that exchange flow."""

    ends: Indices
    """[pair, end]"""
    flow: Floats
    forward: Floats
    """The part of each pair's flow that runs from its first end to its second."""
    zone: Indices
    """Each node's zone."""
    part: Floats
    """Each node's part of its zone's flow."""
    members: Indices
    """The nodes, zone by zone."""
    first_member: Indices
    flow_with_zone: Floats
    """[node, zone]"""
    leg: Floats
    """[from, to]: unit cost between central hubs. With zones, the cheaper direction stands for both."""
    seat: Indices
    """The node that each zone formed around."""


def make_pairs(costs: Costs, centrals: int) -> Pairs:
    size, leg = len(costs.sent), costs.central_leg
    zones = min(size, max(2, int((2 * _LARGEST_PASS) ** 0.5 / centrals)))
    weight = costs.sent + costs.received
    if zones == size:
        seat = zone = np.arange(size)
        zone_flow, flow_with_zone = costs.flow, costs.pair_flow
    else:
        leg = np.minimum(leg, leg.T)
        seat = _spread_seats(leg, weight, zones)
        zone = leg[seat].argmin(axis=0)
        membership = np.eye(zones)[zone]
        zone_flow, flow_with_zone = membership.T @ costs.flow @ membership, costs.pair_flow @ membership
    both_ways = zone_flow + zone_flow.T
    first, second = np.nonzero(np.triu(both_ways, 1) * leg.any())
    flow = both_ways[first, second]
    zone_weight = np.bincount(zone, weight, zones)[zone]
    members = np.argsort(zone, kind="stable")
    return Pairs(
        ends=np.ascontiguousarray(np.column_stack([first, second])),
        flow=flow,
        forward=np.ones_like(flow) if (leg == leg.T).all() else zone_flow[first, second] / flow,
        zone=zone,
        part=np.divide(weight, zone_weight, out=np.zeros(size), where=zone_weight > 0),
        members=members,
        first_member=np.searchsorted(zone[members], np.arange(zones + 1)),
        flow_with_zone=flow_with_zone,
        leg=leg,
        seat=seat,
    )


def _spread_seats(leg: Floats, weight: Floats, zones: int) -> Indices:
    seats = [int(weight.argmax())]
    nearest = leg[seats[0]]
    while len(seats) < zones:
        seats.append(int((nearest * np.sqrt(weight)).argmax()))
        nearest = np.minimum(nearest, leg[seats[-1]])
    return np.array(seats)


def first_potentials(pairs: Pairs, centrals: Indices, clock: Clock) -> np.ndarray:
    """[pair, end, central hub]: each central hub's position along the line between the pair's ends.

    In the plane that is exact for central hubs on the line, and feasible for all.
    """
    potentials = np.empty((len(pairs.flow), 2, len(centrals)), dtype=np.float32)
    apart = (pairs.leg + pairs.leg.T)[pairs.seat] / 2
    to_centrals = apart[:, centrals]
    for start, stop in clock.slices(len(pairs.flow), 100 * len(centrals)):
        first, second = pairs.ends[start:stop].T
        length = apart[first, pairs.seat[second]][:, None]
        from_first, from_second = to_centrals[first], to_centrals[second]
        cosine = np.divide(from_second - from_first, length, out=np.zeros_like(from_first), where=length > 0)
        position = np.clip(cosine, -1, 1) * (from_second + from_first) / 2
        potentials[start:stop, 0], potentials[start:stop, 1] = position, -position
    return potentials


def legs_between(pairs: Pairs, centrals: Indices) -> Floats:
    """[direction, central hub, central hub]: the unit costs among `centrals`, and their transpose."""
    leg = pairs.leg[centrals][:, centrals]
    return np.ascontiguousarray(np.stack([leg, leg.T]))


def certify(pairs: Pairs, potentials: np.ndarray, legs: Floats, serves: Flags, clock: Clock) -> Floats:
    """[central hub, node]: charges whose sum bounds the cost between central hubs of every network in
    `serves`. Leaves the potentials feasible and with no slack."""
    centrals, size = serves.shape
    charge = np.zeros((size, centrals))
    options, option_count = _zone_options(pairs, serves)
    for start, stop in clock.slices(len(pairs.flow), 2 * centrals * centrals):
        _certify_pairs(pairs, potentials, legs, options, option_count, start, stop, charge)
    return np.ascontiguousarray(charge.T)


@kernel
def _zone_options(pairs: Pairs, serves: Flags) -> tuple[Indices, Indices]:
    zones = len(pairs.seat)
    options, count = np.empty((zones, len(serves)), dtype=np.int64), np.zeros(zones, dtype=np.int64)
    for central in range(len(serves)):
        for node in range(len(pairs.zone)):
            zone = pairs.zone[node]
            if serves[central, node] and (count[zone] == 0 or options[zone, count[zone] - 1] != central):
                options[zone, count[zone]] = central
                count[zone] += 1
    return options, count


@kernel
def _certify_pairs(
    pairs: Pairs,
    potentials: np.ndarray,
    legs: Floats,
    options: Indices,
    option_count: Indices,
    start: int,
    stop: int,
    charge: Floats,
) -> None:
    """The first end takes half of the slack, or of the excess. The second then takes the largest values that
    are feasible against it, which makes the pair valid whatever the potentials were."""
    centrals = potentials.shape[2]
    largest = np.empty(centrals)
    members, first_member, flow_with_zone = pairs.members, pairs.first_member, pairs.flow_with_zone
    for pair in range(start, stop):
        forward = pairs.forward[pair]
        for end in range(2):
            zone, far_zone = pairs.ends[pair, end], pairs.ends[pair, 1 - end]
            largest[:] = FORBIDDEN
            for option in range(option_count[far_zone]):
                far = options[far_zone, option]
                taken = np.float64(potentials[pair, 1 - end, far])
                if forward == 1:
                    for central in range(centrals):
                        largest[central] = min(largest[central], legs[1 - end, far, central] - taken)
                else:
                    for central in range(centrals):
                        unit = forward * legs[1 - end, far, central] + (1 - forward) * legs[end, far, central]
                        largest[central] = min(largest[central], unit - taken)
            if end == 0:
                for central in range(centrals):
                    potentials[pair, 0, central] = (potentials[pair, 0, central] + largest[central]) / 2
                    largest[central] = potentials[pair, 0, central]
            else:
                for central in range(centrals):
                    potentials[pair, 1, central] = largest[central]
            for member in range(first_member[zone], first_member[zone + 1]):
                node = members[member]
                flow = flow_with_zone[node, far_zone]
                for central in range(centrals):
                    charge[node, central] += flow * largest[central]


@kernel
def step_potentials(
    pairs: Pairs, potentials: np.ndarray, legs: np.ndarray, use: np.ndarray, step: float, shift: np.ndarray, passes: int
) -> None:
    """Raise the potentials where the relaxation uses them, and take back what is then infeasible.

    `use` is [zone, central hub]. Among the central hubs in use this is a projected gradient step (Hildreth's
    method); the others just give way. `shift` [zone, central hub] collects the change in the charges.
    """
    zones, centrals = use.shape
    used, count = np.empty((zones, centrals), dtype=np.uint32), np.zeros(zones, dtype=np.int64)
    rise = np.empty((zones, centrals), dtype=np.float32)
    for zone in range(zones):
        total = 0.0
        for central in range(centrals):
            if use[zone, central] > 1e-3:
                used[zone, count[zone]], rise[zone, count[zone]] = central, use[zone, central]
                total += use[zone, central]
                count[zone] += 1
        for at in range(count[zone]):
            rise[zone, at] *= step / total
    trial = np.empty((2, centrals), dtype=np.float32)
    taken_back = np.empty(centrals * centrals, dtype=np.float32)
    half, noise = np.float32(0.5), np.float32(1e-4 * step)
    ends, pair_flow, pair_forward = pairs.ends, pairs.flow, pairs.forward
    for pair in range(len(pair_flow)):
        first, second = ends[pair, 0], ends[pair, 1]
        if count[first] == 0 or count[second] == 0:
            continue
        forward, flow = np.float32(pair_forward[pair]), np.float32(pair_flow[pair])
        backward = np.float32(1) - forward
        if count[first] == 1 and count[second] == 1:
            near, far = used[first, 0], used[second, 0]
            unit = forward * legs[0, near, far] + backward * legs[1, near, far]
            if unit - potentials[pair, 0, near] - potentials[pair, 1, far] < noise:
                continue
        for end in range(2):
            zone = ends[pair, end]
            for at in range(count[zone]):
                trial[end, at] = potentials[pair, end, used[zone, at]] + rise[zone, at]
        for sweep in range(passes):
            cell = 0
            for at in range(count[first]):
                near, near_value = used[first, at], trial[0, at]
                for far_at in range(count[second]):
                    far = used[second, far_at]
                    unit = forward * legs[0, near, far] + backward * legs[1, near, far]
                    before = taken_back[cell] if 0 < sweep < passes - 1 else np.float32(0)
                    back = max(half * (near_value + trial[1, far_at] - unit), -before)
                    taken_back[cell] = before + back
                    near_value -= back
                    trial[1, far_at] -= back
                    cell += 1
                trial[0, at] = near_value
        for end in range(2):
            zone = ends[pair, end]
            for at in range(count[zone]):
                central = used[zone, at]
                change = trial[end, at] - potentials[pair, end, central]
                potentials[pair, end, central] = trial[end, at]
                shift[zone, central] += flow * change
                trial[end, at] = change
        for end in range(2):
            zone, far_zone = ends[pair, end], ends[pair, 1 - end]
            for at in range(count[zone]):
                if trial[end, at] > noise:
                    near = used[zone, at]
                    taken = potentials[pair, end, near]
                    for central in range(centrals):
                        unit = forward * legs[end, near, central] + backward * legs[1 - end, near, central]
                        excess = max(np.float32(0), potentials[pair, 1 - end, central] + taken - unit)
                        potentials[pair, 1 - end, central] -= excess
                        shift[far_zone, central] -= flow * excess
