"""The search for good multipliers: preconditioned primal-dual steps on a working set of links.

Nothing here needs to be exact, since only `certificate` makes bounds. So it runs in single precision.
"""

from typing import NamedTuple

import numpy as np

from hubcover.dataset import Flags, Floats, Indices
from hubcover.methods.fast.certificate import Linear, link_costs
from hubcover.methods.fast.compiling import kernel, lean
from hubcover.methods.fast.potentials import Pairs, step_potentials
from hubcover.methods.fast.rebates import improve_share, own_row

Single = np.float32
_OUT_OF_REACH = 1e12


class WorkingSet(NamedTuple):
    """Some links, sorted by central hub, with the fractional network on them."""

    position: Indices
    hub: Indices
    opening: Floats
    service: np.ndarray
    """[link, node]: how far the node is on the link; never more than the link is open."""


class Multipliers(NamedTuple):
    reward: Floats
    toll: Floats
    """[position, node]"""
    price: Floats
    """Of a plain hub (0) and of a central hub (1)."""
    potentials: np.ndarray


class Pace(NamedTuple):
    iterations: int
    primal_step: float
    potential_step: float
    potential_period: int
    dual: float
    extrapolation: float
    share_period: int
    passes: int
    potential_extrapolation: float
    central_mass: float


@lean
def _open_link(desire: np.ndarray, scale: np.ndarray, own_desire: float, own_mass: float, opening: float) -> tuple[float, float]:
    """The opening nearest to the desires when no node's service may exceed it, by Newton's method; and the
    mass that moves with it."""
    mass = own_mass
    for _ in range(4):
        level, pulling, pull = Single(opening), Single(0), Single(0)
        for node in range(len(desire)):
            weight = scale[node] if desire[node] > level else Single(0)
            pulling += weight
            pull += weight * desire[node]
        mass = own_mass + pulling
        previous, opening = opening, min(1.0, max(0.0, (own_mass * own_desire + pull) / mass))
        if abs(opening - previous) < 1e-4:
            break
    return opening, mass


@kernel
def iterate(
    linear: Linear,
    pairs: Pairs,
    legs: np.ndarray,
    charge: Floats,
    certain: Flags,
    wanted: Floats,
    scale: np.ndarray,
    working: WorkingSet,
    multipliers: Multipliers,
    pace: Pace,
    shadow: bool,
) -> None:
    count, size = charge.shape
    links, zones = len(working.hub), len(pairs.seat)
    opening, service, reward, toll, price = working.opening, working.service, multipliers.reward, multipliers.toll, multipliers.price
    step, extra = pace.primal_step, pace.extrapolation
    cost, scratch = np.empty((links, size), dtype=Single), np.empty(size)
    spare = np.empty(size)
    order = np.empty((links, size), dtype=np.int64)
    for link in range(links):
        link_costs(linear, working.position[link], working.hub[link], charge, scratch)
        for node in range(size):
            cost[link, node] = min(scratch[node], _OUT_OF_REACH)
            order[link, node] = node
    agility, response = np.empty(size, dtype=Single), np.empty(size, dtype=Single)
    total_scale = 0.0
    for node in range(size):
        agility[node] = step / scale[node]
        total_scale += scale[node]
    surcharge, desire = np.empty(size, dtype=Single), np.empty(size, dtype=Single)
    shift, drift = np.zeros((zones, count), dtype=Single), np.zeros((count, size), dtype=Single)
    use, zone_use = np.zeros((count, size), dtype=Single), np.zeros((zones, count), dtype=Single)
    earlier_zone_use, pushed = np.zeros((zones, count), dtype=Single), np.zeros((zones, count), dtype=Single)
    push, crowd = np.empty(size, dtype=Single), np.empty(size, dtype=Single)
    all_push, all_crowd, usual_crowd = np.empty(size, dtype=Single), np.empty(size, dtype=Single), np.ones(size, dtype=Single)
    opened, mobility = np.zeros(2), np.zeros(2)
    forward, backward = Single(1 + extra), Single(extra)
    for iteration in range(pace.iterations):
        all_push[:] = 0
        all_crowd[:] = 0
        opened[:] = 0
        mobility[:] = 0
        link = 0
        while link < links:
            position = working.position[link]
            central = linear.centrals[position]
            tolls, central_push, touched = 0.0, 0.0, False
            for node in range(size):
                surcharge[node] = drift[position, node] + toll[position, node] - reward[node]
                tolls += toll[position, node]
                push[node], crowd[node], use[position, node] = 0, 0, 0
            while link < links and working.position[link] == position:
                hub, before = working.hub[link], opening[link]
                level = int(hub == central)
                link += 1
                at = link - 1
                if before == 0 and (iteration + at) % 4 and not (level and certain[position]):
                    continue
                for node in range(size):
                    desire[node] = service[at, node] - agility[node] * (cost[at, node] + surcharge[node])
                own_mass = scale[hub] + (pace.central_mass * total_scale / wanted[1] if level and wanted[0] else 0.0)
                own_cost = cost[at, hub] + surcharge[hub] - price[level] - level * tolls
                desire[hub] = 0
                now, mass = _open_link(desire, scale, before - step * own_cost / own_mass, own_mass, before)
                round_trip = linear.costs.hub_leg[hub, central] + linear.costs.hub_leg[central, hub]
                if now > 0 and round_trip > 0 and (before == 0 or (iteration + at) % pace.share_period == 0):
                    for node in range(size):
                        response[node] = agility[node] * round_trip
                    desire[hub], response[hub] = 1e6, 0
                    row = own_row(linear.shares, central, hub)
                    improve_share(linear.costs.pair_flow, linear.shares.pool[row], desire, response, order[at], scratch, spare)
                    for node in range(size):
                        cost[at, node] -= round_trip * scratch[node]
                        desire[node] += response[node] * scratch[node]
                    own_cost -= round_trip * scratch[hub]
                    desire[hub] = 0
                    now, mass = _open_link(desire, scale, before - step * own_cost / own_mass, own_mass, now)
                if level and certain[position]:
                    now = 1.0
                elif now > 0 or before > 0:
                    mobility[level] += 1 / mass
                if now == 0 and before == 0:
                    continue
                touched = True
                opening[at], desire[hub] = now, now
                opened[level] += now + extra * (now - before)
                central_push += level * (now + extra * (now - before))
                ceiling = Single(now)
                for node in range(size):
                    served = min(ceiling, max(Single(0), desire[node]))
                    push[node] += forward * served - backward * service[at, node]
                    crowd[node] += Single(1) if served + service[at, node] > 0 else Single(0)
                    use[position, node] += served
                    service[at, node] = served
            if touched:
                for node in range(size):
                    all_push[node] += push[node]
                    all_crowd[node] += crowd[node]
                if shadow or (wanted[0] and not certain[position]):
                    for node in range(size):
                        rise = pace.dual * (push[node] - central_push) / (agility[node] * (crowd[node] + 1))
                        toll[position, node] = max(0.0, toll[position, node] + rise)
        if shadow:
            continue
        for node in range(size):
            usual_crowd[node] = max(all_crowd[node], Single(0.9) * usual_crowd[node] + Single(0.1))
            reward[node] += pace.dual * (1 - all_push[node]) / (agility[node] * usual_crowd[node])
        for level in range(2):
            price[level] += pace.dual * (wanted[level] - opened[level]) / (step * max(mobility[level], wanted[level] / total_scale, 1 / total_scale))
        if len(pairs.flow) and iteration % pace.potential_period == 0:
            zone_use[:] = 0
            for position in range(count):
                for node in range(size):
                    zone_use[pairs.zone[node], position] += pairs.part[node] * use[position, node]
            for zone in range(zones):
                for position in range(count):
                    trend = zone_use[zone, position] - earlier_zone_use[zone, position] if iteration else 0
                    pushed[zone, position] = zone_use[zone, position] + pace.potential_extrapolation * trend
                    earlier_zone_use[zone, position] = zone_use[zone, position]
            step_potentials(pairs, multipliers.potentials, legs, pushed, pace.potential_step, shift, pace.passes)
            for position in range(count):
                for node in range(size):
                    drift[position, node] = pairs.part[node] * shift[pairs.zone[node], position]
