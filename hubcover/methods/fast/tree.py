"""The search tree, run by SCIP.

SCIP's model holds the backbone alone: which nodes are hubs and central hubs, and how many of each. SCIP keeps
the open nodes, picks the next, propagates the counts and knows the global bound. Its LP is off: a constraint
handler bounds each node with the Lagrangian relaxation, and either cuts it off or makes its children.
"""

from collections import OrderedDict
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyscipopt import SCIP_PARAMSETTING, SCIP_RESULT, Conshdlr, Model, quicksum

from hubcover.errors import SolverError
from hubcover.methods.fast.branching import Branch, Choice
from hubcover.methods.fast.domain import Domain
from hubcover.methods.fast.estimate import Estimate
from hubcover.methods.fast.bounding import Bounder
from hubcover.methods.fast.goal import Goal
from hubcover.methods.fast.instance import Instance, Times

_ESTIMATE_BYTES = 250e6
_SCIP_UNIT = 1e6
"""Costs are near 1, and SCIP's tolerances are absolute."""


@dataclass(frozen=True)
class _Child:
    parent: int
    domain: Domain
    branch: Branch | None
    bound: float


class _Backbone(Conshdlr):
    """Accepts no solution, so SCIP ends only when every node has been cut off here."""

    def __init__(
        self, bounder: Bounder, times: Times, root: Domain, goal: Goal, variables: list[dict[int, Any]]
    ) -> None:
        self._times, self._root, self._goal = times, root, goal
        self._bounder, self._variables = bounder, variables
        self._children: dict[int, _Child] = {}
        self._estimates: OrderedDict[int, Estimate] = OrderedDict()
        self._waiting: dict[int, int] = {}
        self._stored_bytes = 0
        self._root_estimate: Estimate | None = None
        self.failure: BaseException | None = None

    def consenfops(self, *_: object) -> dict[str, int]:
        if self.failure is None:
            try:
                return {"result": self._enforce()}
            except BaseException as failure:  # SCIP would swallow it
                self.failure = failure
        self.model.interruptSolve()
        return {"result": SCIP_RESULT.CUTOFF}

    consenfolp = consenfops

    def conscheck(self, *_: object) -> dict[str, int]:
        return {"result": SCIP_RESULT.INFEASIBLE}

    def conslock(self, constraint: object, locktype: int, positive: int, negative: int) -> None:
        for level in self._variables:
            for variable in level.values():
                self.model.addVarLocksType(variable, locktype, positive + negative, positive + negative)

    def _enforce(self) -> int:
        bounder, model = self._bounder, self.model
        node = model.getCurrentNode()
        number, depth = node.getNumber(), node.getDepth()
        child = self._children.pop(number) if depth else _Child(0, self._root, None, 0.0)
        self._goal.prove(model.getDualbound() / _SCIP_UNIT if depth else 0.0)
        domain = child.domain.copy()
        if child.branch:
            child.branch.apply(domain, self._times)
        split = bounder.process(domain, self._take_estimate(child.parent), child.bound, depth)
        if split is None:
            return SCIP_RESULT.CUTOFF
        self._keep_estimate(number, split.estimate)
        bound = split.bound * _SCIP_UNIT
        model.updateNodeLowerbound(node, bound)
        for rank, branch in enumerate(split.branches):
            created = model.createChild(-rank, bound)
            self._children[created.getNumber()] = _Child(number, split.domain, branch, split.bound)
            if isinstance(branch, Choice) and branch.server == branch.node:
                variable = model.getTransformedVar(self._variables[branch.central][branch.node])
                (model.chgVarLbNode if branch.taken else model.chgVarUbNode)(
                    created, variable, float(branch.taken)
                )
        return SCIP_RESULT.BRANCHED

    def _keep_estimate(self, number: int, estimate: Estimate) -> None:
        if self._root_estimate is None:
            self._root_estimate = estimate
            return
        self._estimates[number], self._waiting[number] = estimate, 2
        self._stored_bytes += estimate.bytes
        while self._stored_bytes > _ESTIMATE_BYTES and len(self._estimates) > 1:
            self._drop_estimate(next(iter(self._estimates)))

    def _take_estimate(self, parent: int) -> Estimate | None:
        if parent not in self._estimates:
            return self._root_estimate
        estimate = self._estimates[parent]
        self._waiting[parent] -= 1
        if not self._waiting[parent]:
            self._drop_estimate(parent)
        return estimate

    def _drop_estimate(self, number: int) -> None:
        self._stored_bytes -= self._estimates.pop(number).bytes
        del self._waiting[number]


def run_tree(bounder: Bounder, instance: Instance, domain: Domain, goal: Goal) -> None:
    model = Model()
    try:
        model.hideOutput()
        model.setPresolve(SCIP_PARAMSETTING.OFF)
        model.setHeuristics(SCIP_PARAMSETTING.OFF)
        model.setParams(
            {
                "lp/solvefreq": -1,
                "conflict/enable": False,
                "misc/usesymmetry": 0,
                "misc/allowstrongdualreds": False,
                "misc/allowweakdualreds": False,
                "misc/catchctrlc": False,
                "timing/enabled": False,
            }
        )
        is_hub = {int(node): model.addVar(vtype="B") for node in np.flatnonzero(domain.possible_hubs)}
        is_central = {int(node): model.addVar(vtype="B") for node in np.flatnonzero(domain.possible_centrals)}
        model.addVar("cost", obj=1)
        model.addCons(quicksum(is_hub.values()) == instance.hubs)
        model.addCons(quicksum(is_central.values()) == instance.centrals)
        for node, variable in is_central.items():
            model.addCons(variable <= is_hub[node])
        handler = _Backbone(bounder, instance.times, domain, goal, [is_hub, is_central])
        model.includeConshdlr(
            handler, "backbone", "bounds and splits nodes", enfopriority=10**7, needscons=False
        )
        model.optimize()
        status = model.getStatus()
    finally:
        model.free()
    if handler.failure is not None:
        raise handler.failure
    if status != "infeasible":
        raise SolverError(f"SCIP ended the search with status {status!r}.")
