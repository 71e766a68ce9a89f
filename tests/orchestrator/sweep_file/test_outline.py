import pytest

FAULTY = """\
name: faulty
settings:
  data: cab25
  hubz: 5
  centrals: [1, two]
  hub_discount: 1.5
  required_hubs: [Chicgo]
scenario:
  first: {central_discount: 0.8, dedline: 3000}
  second: {data: cab26}
"""


def test_all_faults_come_at_once_in_the_order_of_their_lines(faults):
    expected = [
        ("line 4: hubz", "Did you mean 'hubs'?"),
        ("line 5: centrals", "not 'two'"),
        ("line 6: hub_discount", "from 0 to 1"),
        ("line 7: required_hubs", "Did you mean 'Chicago'?"),
        ("line 8: scenario", "Did you mean 'scenarios'?"),
        ("line 9: dedline", "Did you mean 'deadline'?"),
        ("line 10: central_discount", "scenario 'second' has none"),
        ("line 10: data", "cab26"),
    ]
    for message, (start, cause) in zip(faults(FAULTY), expected, strict=True):
        assert message.startswith(start)
        assert cause in message


def test_a_required_setting_may_stand_in_every_scenario(read, faults, sweep):
    assert [
        case.settings.hubs for case in read(sweep("  a: {hubs: 3}\n  b: {hubs: 4}", hubs=None)).cases
    ] == [3, 4]
    assert faults(sweep(hubs=None)) == [
        "line 1: hubs: is required. Add it under settings, or to every scenario."
    ]


def test_the_name_defaults_to_the_files_and_a_scenario_may_be_blank(read, sweep):
    plan = read(sweep("  plain:"))
    assert (plan.name, plan.grid.scenarios) == ("s", ("plain",))


@pytest.mark.parametrize(
    ("ending", "fault"),
    [
        ("gap: 0", "line 7: gap: is a setting. Indent it"),
        ("  scenarios: {}", "line 7: scenarios: is not a setting. It belongs at the start of its line"),
        ("scenarios:\n  - a: {}", "line 8: scenarios: each entry must be a name"),
        ("scenarios:\n  deadline: 3000", "line 8: deadline: is a setting. Indent it under a scenario's name"),
        ("scenarios:\n  a: {deadline: 3,000}", "line 8: 000: is not a setting. Between braces a comma"),
        (
            "scenarios:\n  a: {deadline:3000}",
            "line 8: deadline:3000: is not a setting. Put a colon and a space",
        ),
        ("name: [a]", "line 7: name: must be a text"),
    ],
)
def test_a_misplaced_entry_is_told_where_to_go(faults, sweep, ending, fault):
    (message,) = faults(sweep() + ending)
    assert message.startswith(fault)


def test_a_flood_of_faults_is_cut_short(faults, sweep):
    messages = faults(sweep(gap=list(range(2, 5000))))
    assert (len(messages), messages[-1]) == (101, "There are more faults. Mend these first.")
