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
from hubcover.methods.fast.compiling import lean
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
    cursor: Indices
    """The number of rows handed out so far. When the pool is full, the oldest is taken back."""


def default_shares(costs: Costs, has_rebates: bool, clock: Clock) -> Shares:
    size = len(costs.sent)
    rows = size + min(size * size, int(_POOL_BYTES / (8 * size))) if has_rebates else size
    pool = np.zeros((rows, size))
    if has_rebates:
        nearness = costs.hub_leg + costs.hub_leg.T
        for start, stop in clock.slices(size, size * size):
            for hub in range(start, stop):
                _ordered_share(costs.pair_flow, np.argsort(nearness[hub], kind="stable"), pool[hub], np.empty(size))
    row = np.tile(np.arange(size), (size, 1))
    return Shares(pool, row, np.full(rows, -1), np.zeros(1, dtype=np.int64))


@lean
def _ordered_share(pair_flow: Floats, order: Indices, share: Floats, with_earlier: Floats) -> None:
    """Give each node its flow with the nodes before it."""
    with_earlier[:] = 0
    for node in order:
        share[node] = with_earlier[node]
        for other in range(len(order)):
            with_earlier[other] += pair_flow[node, other]


@lean
def own_row(shares: Shares, central: int, hub: int) -> int:
    """The link's row in the pool, copied from its hub's default if it had none."""
    size = len(shares.row)
    if shares.row[central, hub] < size:
        row = size + shares.cursor[0] % (len(shares.pool) - size)
        shares.cursor[0] += 1
        if shares.owner[row] >= 0:
            shares.row[shares.owner[row] // size, shares.owner[row] % size] = shares.owner[row] % size
        shares.owner[row] = central * size + hub
        shares.row[central, hub] = row
        for node in range(size):
            shares.pool[row, node] = shares.pool[hub, node]
    return int(shares.row[central, hub])


@lean
def improve_share(
    pair_flow: Floats, share: Floats, desire: np.ndarray, response: np.ndarray, order: Indices, change: Floats, spare: Floats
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
