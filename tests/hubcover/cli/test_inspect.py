import json
import subprocess
import sys

from tests.samples import DISTANCE, FLOW, changed, matrix_rows, write_folder


def inspect(*arguments):
    command = [sys.executable, "-m", "hubcover", "inspect", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True)


def test_json_has_the_facts(tmp_path):
    write_folder(tmp_path, time=changed(matrix_rows(DISTANCE), 1, 4, 1500))
    record = json.loads(inspect(tmp_path, "--format", "json").stdout)
    assert (record["layout"], record["nodes"], record["total_flow"]) == ("folder", 5, FLOW.sum())
    assert (record["auto_hub_radius"], record["auto_central_radius"]) == (520, 700.25)
    assert (record["flow"]["symmetric"], record["distance"]["symmetric"], record["cost"]) == (
        False,
        True,
        None,
    )
    assert (record["distance"]["triangle_violations"], record["time"]["triangle_violations"]) == (0, 1)
    assert record["time"]["largest_violation"] == 1500 - 700.25 - 520
    assert record["time"]["largest_violation_route"] == ["Köln", "007", "São Paulo"]


def test_names_stay_text(tmp_path):
    names = ("[bold]A", "\x1b[31mB", "C", "D", "E")
    write_folder(tmp_path, flow=matrix_rows(FLOW, names), distance=matrix_rows(DISTANCE, names))
    output = inspect(tmp_path, "--nodes", 3).stdout
    assert r"3: [bold]A, \x1b[31mB, C" in output
    assert "\x1b" not in output


def test_bad_input_exits_with_2(tmp_path):
    done = inspect(write_folder(tmp_path, flow=changed(matrix_rows(FLOW), 1, 2, -1)))
    assert (done.returncode, done.stdout) == (2, "")
    assert "flow.csv, row 2, column 3: '-1' is negative" in done.stderr
