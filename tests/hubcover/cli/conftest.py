import csv
import subprocess
import sys

import pytest

from tests.small_data import on_a_line


@pytest.fixture
def hubcover(tmp_path):
    """Runs the program in a folder that holds `line`: four nodes with awkward names, at 0, 1, 3 and 11."""
    data = on_a_line(0, 1, 3, 11, names=["Washington, DC", "İzmir", "=SUM(1)", "[red]NA"])
    (tmp_path / "line").mkdir()
    for kind in ("flow", "distance"):
        with (tmp_path / "line" / f"{kind}.csv").open("w", encoding="utf-8", newline="") as file:
            rows = ([name, *row] for name, row in zip(data.names, getattr(data, kind).tolist(), strict=True))
            csv.writer(file).writerows([["", *data.names], *rows])

    def run(*arguments, **keywords):
        keywords = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | keywords
        return subprocess.run(
            [sys.executable, "-m", "hubcover", *arguments], cwd=tmp_path, encoding="utf-8", **keywords
        )

    return run
