import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

DISCOUNTS = "--hub-discount", "0.5", "--central-discount", "0.25", "--method", "paper"
CASE = "line", "--hubs", "3", "--centrals", "2", *DISCOUNTS


def test_json_is_the_record_and_the_files_are_saved(hubcover, tmp_path):
    done = hubcover("solve", *CASE, "--format", "json", "--save-network", "n.csv", "--save-drawing", "n.svg")
    record = json.loads(done.stdout)
    assert (done.returncode, record["status"], record["total_cost"]) == (0, "optimal", 26)
    assert record["hub_of"]["=SUM(1)"] == "=SUM(1)"
    saved = (tmp_path / "n.csv").read_text(encoding="utf-8-sig")
    assert saved.startswith('node,hub,central_hub\n"Washington, DC",İzmir,')
    assert "\n'=SUM(1),'=SUM(1)," in saved
    assert "İzmir" in (tmp_path / "n.svg").read_text(encoding="utf-8")


def test_names_with_commas_and_an_ascii_terminal(hubcover):
    names = "--required-centrals", "washington, dc", "--hub-candidates", '"Washington, DC", izmir'
    done = hubcover(
        "solve", *CASE, *names, "--hub-candidates", "[red]NA", env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    assert done.returncode == 0
    assert "Washington, DC  central hub" in done.stdout
    assert "[red]NA  central hub" in done.stdout


def test_infeasible_is_an_answer_and_overwrites_nothing(hubcover, tmp_path):
    (tmp_path / "n.csv").write_text("precious")
    done = hubcover("solve", *CASE, "--hub-radius", "0.5", "--save-network", "n.csv")
    assert (done.returncode, (tmp_path / "n.csv").read_text()) == (0, "precious")
    assert done.stdout.startswith("Infeasible")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--save-network", "missing/n.csv"], "--save-network: cannot write missing/n.csv"),
        (["--save-network", "line/flow.csv"], "--save-network: line/flow.csv is part of the data"),
        (["--save-drawing", "n.jpg"], "--save-drawing: the name must end in .svg"),
        (["--required-hubs", "Izmr", "--save-network", "n.csv"], "Did you mean 'İzmir'?"),
        (["--gap", "-1"], "--gap: must be a number"),
    ],
)
def test_bad_input_is_refused_and_leaves_no_file(hubcover, tmp_path, arguments, cause):
    done = hubcover("solve", *CASE, *arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["line"]


def test_a_closed_pipe_is_silent_and_costs_no_file(hubcover, tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    done = hubcover("solve", *CASE, "--save-network", "n.csv", stdout=writing)
    os.close(writing)
    assert done.stderr == "Saved the network to n.csv.\n"
    assert (tmp_path / "n.csv").exists()


def test_ctrl_c_prints_the_best_network_so_far():
    hard = "cab25", "--nodes", "13", "--hubs", "5", "--centrals", "3", "--hub-discount", "0.9"
    command = "solve", *hard, "--central-discount", "0.8", "--method", "paper", "--format", "json"
    with subprocess.Popen(
        [sys.executable, "-m", "hubcover", *command],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        assert any("objective" in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        record = json.load(process.stdout)
    assert (process.returncode, record["status"], len(record["hub_of"])) == (130, "cancelled", 13)
    assert record["bound"] < record["objective"]


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_a_full_disk_is_a_message(hubcover):
    with Path("/dev/full").open("w") as full:
        done = hubcover("solve", *CASE, "--format", "json", stdout=full)
    assert (done.returncode, done.stderr) == (1, "Error: [Errno 28] No space left on device\n")
