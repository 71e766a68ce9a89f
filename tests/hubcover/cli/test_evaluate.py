import json

import pytest

DISCOUNTS = "--hub-discount", "0.5", "--central-discount", "0.25", "--method", "paper"
# Both hubs are at the wrong end of the line. The optimum has hubs at 1 and 11, and costs 48.
TODAY = """\
node,hub,central hub
"Washington, DC","Washington, DC",izmir
izmir,izmir,izmir
=SUM(1),izmir,izmir
[red]NA,izmir,izmir
"""


@pytest.fixture(autouse=True)
def today(tmp_path):
    (tmp_path / "today.csv").write_text(TODAY)


def test_the_record_has_cost_violations_and_saving(hubcover):
    limits = "--hub-radius", "2", "--deadline", "15"
    done = hubcover("evaluate", "line", "today.csv", *DISCOUNTS, *limits, "--format", "json")
    record = json.loads(done.stdout)
    assert (done.returncode, record["feasible"], record["total_cost"]) == (0, False, 75)
    assert [violation["setting"] for violation in record["violations"]] == ["hub_radius", "deadline"]
    assert (record["optimum"]["hubs"], record["optimum"]["total_cost"]) == (2, 48)
    assert (record["saving"], record["total_saving"]) == pytest.approx((27 / 12, 27))


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ([], ["meets the settings", "The optimum would save 27.000 (36.00%)", "Open hubs: [red]NA."]),
        (["--hub-radius", "1"], ["[red]NA is 10 from İzmir", "No network meets the settings"]),
        (["--hubs", "1"], ["The number of hubs is 2, not 1.", "would cost 3.0000 more (4.00%)"]),
        (["--time-limit", "1e-9"], ["The search stopped before it found a cheaper network"]),
    ],
)
def test_the_table_says_what_to_do(hubcover, options, expected):
    printed = hubcover("evaluate", "line", "today.csv", *DISCOUNTS, *options).stdout
    assert [line for line in expected if line not in printed] == []


def test_a_network_that_solve_saved_is_optimal(hubcover):
    case = "--nodes", "3", *DISCOUNTS
    hubcover(
        "solve", "line", *case, "--hubs", "2", "--centrals", "1", "--save-network", "best.csv", check=True
    )
    assert "It is optimal" in hubcover("evaluate", "line", "best.csv", *case).stdout
