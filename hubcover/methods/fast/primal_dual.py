"""The search for good multipliers: Chambolle and Pock's primal-dual steps, on a working set of links.

Each multiplier moves by how far its constraint is broken, divided by how many variables answer to it.
"""

from typing import NamedTuple

import numpy as np

from hubcover.dataset import Flags, Floats, Indices
from hubcover.methods.fast.certificate import Linear
from hubcover.methods.fast.compiling import Single, Singles, inlined, kernel, lean
from hubcover.methods.fast.link_steps import Bench, Pace, step_links
from hubcover.methods.fast.potential_steps import find_usage, give_way, step_potentials
from hubcover.methods.fast.working_set import WorkingSet
from hubcover.methods.fast.zones import Zones


class Multipliers(NamedTuple):
    reward: Floats
    toll: Floats
    """[position, node]"""
    price: Floats
    """Of a plain hub (0) and of a central hub (1)."""
    potentials: Singles


class Ledger(NamedTuple):
    """What the steps of one round keep count of."""

    served: Singles
    """How far each node is served, extrapolated by one step."""
    crowd: Singles
    """On how many links, and how many that usually are."""
    usual_crowd: Singles
    use: Singles
    """[zone, position]: how far each zone uses each central hub, and how far at the last potential step."""
    earlier_use: Singles
    shift: Singles
    """[zone, position]: the change in the potentials' charges."""
    drift: Singles
    """[position, node]: each node's part of that."""


def make_ledger(size: int, zones: int, centrals: int) -> Ledger:
    return Ledger(
        *np.ones((3, size), dtype=Single),
        *np.zeros((3, zones, centrals), dtype=Single),
        np.zeros((centrals, size), dtype=Single),
    )


@inlined
def _end_of_group(working: WorkingSet, first: int) -> int:
    last = first
    while last < len(working.hub) and working.position[last] == working.position[first]:
        last += 1
    return last


@inlined
def _step_tolls(bench: Bench, pace: Pace, toll: Floats, central_push: float) -> None:
    dual, opening = Single(pace.dual), Single(central_push)
    for node in range(len(toll)):
        rise = dual * (bench.push[node] - opening) / (pace.agility[node] * (bench.crowd[node] + Single(1)))
        toll[node] = max(0.0, toll[node] + rise)


@lean
def step_idle(
    linear: Linear, working: WorkingSet, bench: Bench, pace: Pace, multipliers: Multipliers, iterations: int
) -> None:
    """Find tolls and rebates for central hubs that the relaxation leaves closed, as if each were open.

    Otherwise nothing would raise their value further than keeps them closed, and none could be ruled out.
    """
    reward, toll, price, _ = multipliers
    first = 0
    while first < len(working.hub):
        position, last = working.position[first], _end_of_group(working, first)
        for iteration in range(iterations):
            for node in range(len(reward)):
                bench.surcharge[node] = toll[position, node] - reward[node]
            step_links(
                linear, working, bench, pace, (first, last), iteration, np.bool_(True), price[0], 0.0, 0.0
            )
            _step_tolls(bench, pace, toll[position], 1.0)
        first = last


@lean
def _step_all(
    linear: Linear,
    zones: Zones,
    working: WorkingSet,
    bench: Bench,
    ledger: Ledger,
    pace: Pace,
    multipliers: Multipliers,
    certain: Flags,
    wanted: Floats,
    iteration: int,
    counts_use: bool,
) -> None:
    """One step of the links, tolls, rewards and prices."""
    reward, toll, price, _ = multipliers
    served, crowd, usual_crowd = ledger.served, ledger.crowd, ledger.usual_crowd
    served[:] = crowd[:] = 0
    bench.opened[:] = bench.mobility[:] = 0
    first = 0
    while first < len(working.hub):
        position, last = working.position[first], _end_of_group(working, first)
        if (
            last == first + 1
            and working.opening[first] == 0
            and (iteration + first) % 4
            and not certain[position]
        ):
            first = last
            continue
        tolls = tolled_mass = 0.0
        for node in range(len(reward)):
            bench.surcharge[node] = ledger.drift[position, node] + toll[position, node] - reward[node]
            tolls += toll[position, node]
            tolled_mass += pace.mass[node] if toll[position, node] > 0 else 0.0
        opened_before = bench.opened[0] + bench.mobility[0] + bench.mobility[1]
        central_push = step_links(
            linear,
            working,
            bench,
            pace,
            (first, last),
            iteration,
            certain[position],
            price[0],
            price[1] + tolls,
            pace.central_mass * tolled_mass,
        )
        first = last
        if not certain[position] and opened_before == bench.opened[0] + bench.mobility[0] + bench.mobility[1]:
            continue
        for node in range(len(reward)):
            served[node] += bench.push[node]
            crowd[node] += bench.crowd[node]
        if wanted[0] and not certain[position]:
            _step_tolls(bench, pace, toll[position], central_push)
        for node in range(len(reward) if counts_use else 0):
            ledger.use[zones.of_node[node], position] += zones.part[node] * bench.use[node]
    all_mass = 0.0
    for node in range(len(reward)):
        usual_crowd[node] = max(crowd[node], Single(0.9) * usual_crowd[node] + Single(0.1))
        reward[node] += pace.dual * (1 - served[node]) / (pace.agility[node] * usual_crowd[node])
        all_mass += pace.mass[node]
    for level in range(2):
        mobility = max(bench.mobility[level], 3 * (wanted[0] + wanted[1]) / all_mass)
        price[level] += pace.dual * (wanted[level] - bench.opened[level]) / (pace.primal * mobility)


@kernel
def step_busy(
    linear: Linear,
    zones: Zones,
    legs: Singles,
    working: WorkingSet,
    bench: Bench,
    ledger: Ledger,
    pace: Pace,
    multipliers: Multipliers,
    certain: Flags,
    wanted: Floats,
    potential_step: float,
    period: int,
    passes: int,
    drag: int,
    pextra: float,
    start: int,
    stop: int,
) -> None:
    use, earlier_use = ledger.use, ledger.earlier_use
    for beat in range(start, stop):
        use[:] = 0
        for iteration in range(beat * period, (beat + 1) * period):
            _step_all(
                linear,
                zones,
                working,
                bench,
                ledger,
                pace,
                multipliers,
                certain,
                wanted,
                iteration,
                (iteration + 1) % period == 0 and len(use) > 1,
            )
        if len(use) == 1:
            continue
        for zone in range(len(use)):
            for position in range(use.shape[1]):
                trend = use[zone, position] - earlier_use[zone, position] if beat else 0
                earlier_use[zone, position] = use[zone, position]
                use[zone, position] += pextra * trend
        usage = find_usage(use, potential_step)
        step_potentials(zones, multipliers.potentials, legs, usage, passes, ledger.shift)
        if (beat + 1) % drag == 0:
            give_way(zones, multipliers.potentials, legs, usage, ledger.shift)
        for position in range(use.shape[1]):
            for node in range(len(zones.part)):
                ledger.drift[position, node] = zones.part[node] * ledger.shift[zones.of_node[node], position]
