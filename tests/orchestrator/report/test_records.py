import csv
import io
import json

from orchestrator.report import build_report
from orchestrator.report.records import render_csv, render_json
from tests.stored_sweeps import HOSTILE, every_outcome, optimal, sweep_of, towns


def test_json_has_a_record_for_each_case_in_any_state():
    records = json.loads(render_json(build_report(every_outcome(scenarios=(HOSTILE, "b", "c")))))
    assert [record["case"] for record in records] == list(range(1, 21))
    assert records[0]["scenario"] == HOSTILE
    expected = {
        "row": 2,
        "scenario": "b",
        "status": "time_limit",
        "gap": 0.1,
        "deadline": None,
        "attempts": 0,
    }
    assert records[4].items() >= expected.items()


def test_csv_has_the_same_fields_and_no_formulas():
    _, network = towns(("=1+1", "Şile", "a,b", 'c"d', "e\x1b"))
    report = build_report(
        sweep_of([[optimal(1.5, network=network, worker="@home")]], ["=SUM(A1)"], ("sheet",), [("-2030",)])
    )
    (row,) = csv.DictReader(io.StringIO(render_csv(report)))
    assert list(row) == list(json.loads(render_json(report))[0])
    assert (row["scenario"], row["worker"], row["sheet"]) == ("'=SUM(A1)", "'@home", "'-2030")
    assert (row["objective"], row["deadline"], row["reused"]) == ("1.5", "", "false")
    assert json.loads(row["hub_of"]) == network.hub_of
