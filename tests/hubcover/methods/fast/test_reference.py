"""Known optima of the public data sets."""

import csv
from functools import cache

import pytest

import hubcover
from tests.conftest import SHARED

FILES = {"cab25": "cab25-rows.txt", "cab100": "cab100-rows.txt", "turkey81": "turkey81-matrices.txt"}
QUICK = "cab25", "ap10", "ap25", "ap50"


def rows():
    if not (SHARED / "reference.csv").exists():
        return [None]  # for the fixture to skip, with its reason
    return [
        pytest.param(
            row, id="-".join(list(row.values())[:8]), marks=() if row["data"] in QUICK else pytest.mark.slow
        )
        for row in csv.DictReader((SHARED / "reference.csv").read_text().splitlines())
    ]


load = cache(hubcover.load)


@pytest.mark.parametrize("row", rows())
def test_proves_the_known_optimum(row, shared):
    settings = dict(row)
    name, objective, known = (settings.pop(key) for key in ("data", "objective", "known"))
    result = hubcover.solve(load(shared / "data" / FILES.get(name, f"{name}.txt")), **settings)
    if objective == "infeasible":
        assert result.status == "infeasible"
        return
    assert result.status == "optimal"
    assert result.objective <= float(objective) * (1 + 2e-6)
    assert known == "best known" or result.objective >= float(objective) * (1 - 2e-6)
