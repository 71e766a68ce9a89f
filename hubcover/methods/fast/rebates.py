"""The linear bound on what flow saves by turning at its hub.

Every node is first charged for taking all of its flow to the central hub and back. Two nodes at one hub then
get that round trip refunded on the flow between them. However that flow is split between the two, each node
can be refunded its **share** whether or not the other joins it: that refunds at least as much as is due, so
the cost is a lower bound. Giving each pair's flow to the later node of some order is such a split, and so is
any mixture of orders. Each link keeps its own mixture, as one sum per node.
"""

from typing import NamedTuple

import numpy as np

from hubcover.dataset import Floats, Indices
from hubcover.methods.fast.compiling import inlined, lean
from hubcover.methods.fast.instance import Costs
from hubcover.methods.tracker import Clock

_POOL_BYTES = 200e6


class Shares(NamedTuple):
    """Any share is valid for any link anywhere in the tree, so one pool serves the whole search."""

    pool: Floats
    """[row, node]. Row `hub` is the default of that hub's links: nodes in order of distance from it."""
    row: Indices
    """[central hub, hub]: each link's row in the pool."""
    owner: Indices
    """The flat index of the link that each later row belongs to, or -1."""
    default_order: np.ndarray
    """[hub, rank]: the nodes by distance from the hub."""
    evenly: Floats
    """Each node's share if every pair splits its flow evenly."""
    largest_slope: Floats
    """[hub]: see `ordered_part`."""
    cursor: Indices
    """The number of rows handed out so far. When the pool is full, the oldest is taken back."""


def default_shares(costs: Costs, has_rebates: bool, clock: Clock, slope: float) -> Shares:
    size = len(costs.sent)
    rows = size + min(size * size, int(_POOL_BYTES / (8 * size))) if has_rebates else size
    pool = np.zeros((rows, size))
    order = np.zeros((size, size), dtype=np.uint16)
    for hub in range(size if has_rebates else 0):
        clock.check()
        order[hub] = np.argsort(costs.hub_leg[hub] + costs.hub_leg[:, hub], kind="stable")
        _ordered_share(costs.pair_flow, order[hub], pool[hub], np.empty(size))
    row = np.tile(np.arange(size), (size, 1))
    return Shares(
        pool,
        row,
        np.full(rows, -1),
        order,
        (costs.sent + costs.received) / 2,
        slope * costs.access.sum(axis=1) / 2,
        np.zeros(1, dtype=np.int64),
    )


@lean
def _ordered_share(pair_flow: Floats, order: Indices, share: Floats, with_earlier: Floats) -> None:
    """Give each node its flow with the nodes before it."""
    with_earlier[:] = 0
    for node in order:
        share[node] = with_earlier[node]
        for other in range(len(order)):
            with_earlier[other] += pair_flow[node, other]


@inlined
def ordered_part(shares: Shares, central: int, hub: int, round_trip: float) -> float:
    """How much of a link's share is its row in the pool; the rest is split evenly.

    On a long link the default order alone would refund so much to remote nodes that they seem to want it.
    """
    if shares.row[central, hub] >= len(shares.row) or round_trip <= shares.largest_slope[hub]:
        return 1.0
    return float(shares.largest_slope[hub] / round_trip)


@inlined
def own_row(shares: Shares, central: int, hub: int, round_trip: float) -> int:
    """The link's row in the pool, copied from its hub's default if it had none."""
    size = len(shares.row)
    if shares.row[central, hub] < size:
        part = ordered_part(shares, central, hub, round_trip)
        row = size + shares.cursor[0] % (len(shares.pool) - size)
        shares.cursor[0] += 1
        if shares.owner[row] >= 0:
            shares.row[shares.owner[row] // size, shares.owner[row] % size] = shares.owner[row] % size
        shares.owner[row] = central * size + hub
        shares.row[central, hub] = row
        for node in range(size):
            shares.pool[row, node] = part * shares.pool[hub, node] + (1 - part) * shares.evenly[node]
    return int(shares.row[central, hub])


@lean
def improve_share(
    pair_flow: Floats,
    share: Floats,
    desire: np.ndarray,
    response: np.ndarray,
    order: Indices,
    change: Floats,
    spare: Floats,
) -> None:
    """Move refunds away from the nodes that most want the link, by one Frank-Wolfe step.

    A node's `desire` rises by `response` per unit of its share. The step mixes in the order of falling desire,
    as far as lowers the sum of squared positive desires. `order` is any permutation, best a nearly sorted
    one. `change` gets what was added to `share`.
    """
    size = len(share)
    for position in range(1, size):
        node = order[position]
        while position > 0 and desire[order[position - 1]] < desire[node]:
            order[position] = order[position - 1]
            position -= 1
        order[position] = node
    _ordered_share(pair_flow, order, change, spare)
    for node in range(size):
        change[node] -= share[node]
    mix = 0.0
    for _ in range(3):
        slope, curvature = 0.0, 1e-300
        for node in range(size):
            moved = desire[node] + mix * response[node] * change[node]
            counted = change[node] if moved > 0 else 0.0
            slope += moved * counted
            curvature += response[node] * counted * counted
        mix = min(1.0, max(0.0, mix - slope / curvature))
    for node in range(size):
        change[node] *= mix
        share[node] += change[node]
