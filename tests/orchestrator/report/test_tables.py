from dataclasses import replace

import pytest

from orchestrator.report import build_report
from tests.stored_sweeps import SETTINGS, every_outcome, infeasible, optimal, outcome, stopped, sweep_of


def body(table):
    return [[str(cell) for cell in row.cells] for row in table.rows]


def footer(table):
    return [[str(cell) for cell in row.cells] for row in table.footer]


def with_settings(case, **changes):
    return replace(case, result=replace(case.result, settings=SETTINGS.replace(**changes)))


def test_only_proven_costs_pass_for_optima_or_enter_a_mean():
    costs = build_report(every_outcome()).tables[0]
    assert body(costs) == [
        ["100.00", "+10.00%*", "infeasible"],
        ["200.00", "≤ +30.00% (gap 10.00%)", "time limit (no network)"],
        ["≤ 300.00 (gap 50.00%)", "330.00", "≤ 340.00 (gap 50.00%)"],
        ["infeasible", "440.00", "infeasible"],
        ["0.00", "500.00", "skipped"],
        ["150.00", "+20.00%", "failed"],
        ["running (gap 50.00%)", "queued", "cancelled"],
    ]
    assert footer(costs) == [["112.50", "+15.00%", "–"], ["1–2, 5–6", "1, 6", "none"]]
    assert [note.split()[0] for note in costs.notes] == ["≤", "Where", "skipped:", "*"]


def test_a_time_limit_never_passes_for_a_finished_time():
    _, times, speedups, _ = build_report(every_outcome()).tables
    assert body(times)[:2] == [
        ["8.00", "2.00*", "1.00 (infeasible)"],
        ["9.00", "> 60.00 (gap 10.00%)", "> 60.00 (no network)"],
    ]
    assert body(times)[2][1] == "3.00†"
    assert footer(times) == [["4.60", "2.20", "1.50"], ["1–2, 4–6", "1, 3–6", "1, 4"]]
    assert body(speedups)[:4] == [
        ["4.00× (75.00%)", "infeasible"],
        ["< 0.150× (< -566.67%)", "< 0.150× (< -566.67%)"],
        ["> 20.0× (> 95.00%)", "time limit (gap 50.00%)"],
        ["–", "2.00× (50.00%)"],
    ]
    assert footer(speedups) == [["1.00× (-75.00%)", "2.00× (50.00%)"], ["1, 5–6", "4"]]


def test_the_papers_own_figures_give_the_papers_means():
    costs = [1200.13, 1146.79, 1108.35, 1065.06, 1034.10]
    increases = [10.67, 6.04, 5.23, 5.54, 3.87]
    times = [(635.74, 16.11), (61561.77, 621.98), (51699.33, 3026.62), (19831.40, 3022.81), (141.30, 24.42)]
    cells = [
        [optimal(cost, free), optimal(cost * (1 + increase / 100), covered)]
        for cost, increase, (free, covered) in zip(costs, increases, times, strict=True)
    ]
    tables = build_report(sweep_of(cells, rows=[(str(row),) for row in range(1, 6)])).tables
    assert footer(tables[0]) == [["1110.89", "+6.27%"], ["all 5", "all 5"]]
    assert tables[2].footer[0].cells[0].detail == "91.62%"
    assert tables[0].label_headings == ("hubs",)


def test_an_optimum_to_a_loose_gap_shows_it():
    costs = build_report(
        sweep_of([[outcome("optimal", 100, 96, 1), outcome("optimal", 100, 99.9999, 1)]])
    ).tables[0]
    assert body(costs) == [["100.00 (gap 4.00%)", "+0.00%"]]


def test_an_open_gap_never_reads_as_zero():
    assert body(build_report(sweep_of([[stopped(100, 99.9999)]])).tables[0]) == [["≤ 100.00 (gap <0.01%)"]]


def test_a_mean_of_scattered_rows_counts_them():
    cells = [[optimal(1) if row % 2 else infeasible()] for row in range(40)]
    assert footer(build_report(sweep_of(cells)).tables[0])[1] == ["20 of 40"]


def test_a_time_of_zero_has_no_speedup_but_is_the_fastest():
    _, _, speedups, comparison = build_report(sweep_of([[optimal(1, 2), optimal(1, 0)]])).tables
    assert body(speedups) == [["–"]]
    assert [row[2] for row in body(comparison)] == ["0 of 1", "1 of 1"]


def test_scenarios_are_compared_over_the_rows_that_all_have_answered():
    report = build_report(
        sweep_of(
            [
                [optimal(1, 1), optimal(1, 3)],
                [optimal(1, 7), stopped(1, 0, 8)],
                [optimal(1, 99), outcome("queued")],
            ]
        )
    )
    assert body(report.tables[3]) == [["3 of 3", "3.000", "2 of 2"], ["1 of 3", "> 5.000", "0 of 2"]]
    assert [(one.ratios, one.compared) for one in report.profiles] == [([1, 1], 2), ([3], 2)]


def test_methods_on_an_axis_are_compared_with_each_other():
    rows = [("3", "fast"), ("3", "paper"), ("4", "fast"), ("4", "paper")]
    cells = [[optimal(1, seconds)] for seconds in (1, 10, 2, 60)]
    report = build_report(sweep_of(cells, axes=("hubs", "method"), rows=rows))
    assert {one.name: one.ratios for one in report.profiles} == {"fast": [1, 1], "paper": [10, 30]}


@pytest.mark.parametrize(("second", "warned"), [("Alpha", False), (None, False), ("Beta", True)])
def test_mixed_cpu_models_get_a_warning(second, warned):
    cells = [
        [optimal(1, cpu_model="Alpha"), optimal(1, cpu_model=second), outcome("failed", cpu_model="Gamma")]
    ]
    expected = "The times come from 2 CPU models and may not be comparable: Alpha (1 case); Beta (1 case)."
    assert build_report(sweep_of(cells)).warnings == [expected] * warned


def test_cases_with_one_reason_share_an_entry():
    cells = [
        [infeasible(reason="Too far."), infeasible(reason="Too far.")],
        [optimal(1), outcome("failed", reason="Lost\nit.")],
    ]
    assert [(reason.subject, reason.text) for reason in build_report(sweep_of(cells)).reasons] == [
        ("Cases 1, 2 (hubs 3), infeasible", "Too far."),
        ("Case 4 (hubs 4; s1), failed", "Lost it."),
    ]


def test_deadlines_get_a_table_only_where_the_solver_chose_them():
    def sweep(*deadlines):
        return sweep_of([[with_settings(optimal(1), deadline=deadline)] for deadline in deadlines])

    deadlines = build_report(sweep(2801.5238, 2629.6036)).tables[-1]
    assert body(deadlines) == [["2801.5238"], ["2629.6036"]]
    assert footer(deadlines) == [["2715.56"], ["all 2"]]
    assert len(build_report(sweep(3000, 3000)).tables) == 2


def test_each_scenario_says_what_it_sets():
    cells = [[optimal(1), with_settings(optimal(1), hub_radius=694.9363)]]
    assert build_report(sweep_of(cells)).settings == [
        "Settings: data towns, centrals 2, hub_discount 0.9, central_discount 0.8",
        "“s1”: hub_radius 694.9363",
    ]


def test_the_first_answers_settings_do_not_pass_for_the_whole_sweeps():
    cells = [[outcome("queued"), with_settings(optimal(1), hub_radius=695)]]
    assert build_report(sweep_of(cells)).settings[1:] == ["“s1”: hub_radius 695"]


def test_a_deadline_at_the_time_limit_does_not_pass_for_the_tightest():
    cells = [[with_settings(optimal(1), deadline=20)], [with_settings(stopped(1, 1), deadline=30)]]
    deadlines = build_report(sweep_of(cells)).tables[-1]
    assert (body(deadlines), footer(deadlines)) == ([["20"], ["≤ 30"]], [["20.000"], ["1"]])
