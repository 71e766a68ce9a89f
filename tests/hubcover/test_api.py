import numpy as np
import pytest

import hubcover
from hubcover import InputError, Network, Settings, Status
from tests.samples import FLOW, node_rows, write_folder
from tests.small_data import on_a_line

DATA = on_a_line(0, 1, 3, 11)
CASE = {"hubs": 2, "centrals": 1, "hub_discount": 0.5, "central_discount": 0.25}
STAR = Network(dict.fromkeys("ABCD", "B"), dict.fromkeys("ABCD", "B"))


def test_settings_come_as_keywords_a_dict_or_both():
    results = [
        hubcover.solve(DATA, **CASE),
        hubcover.solve(DATA, CASE, deadline=None),
        hubcover.solve(DATA, Settings(**CASE | {"hubs": 3}), hubs=np.int64(2)),
    ]
    assert len({(result.settings, result.objective) for result in results}) == 1


def test_a_path_stands_for_its_data_and_the_notes_are_logged(tmp_path, caplog):
    folder = write_folder(tmp_path, distance=None, nodes=node_rows())
    assert hubcover.solve(folder, **CASE).objective == hubcover.solve(hubcover.load(folder), **CASE).objective
    assert any("km" in message for message in caplog.messages)


def test_a_result_stands_for_its_network_and_its_settings():
    result = hubcover.solve("cab25", **CASE, nodes=6)
    evaluation = hubcover.evaluate("cab25", result)
    assert (evaluation.objective, evaluation.feasible) == (result.objective, True)
    assert not hubcover.evaluate("cab25", result, hub_radius=1).feasible
    assert hubcover.solve("cab25", result.settings, start=result).network == result.network


def test_an_infeasible_result_is_no_start_and_cannot_be_evaluated():
    infeasible = hubcover.solve(DATA, **CASE, hub_radius=0)
    assert hubcover.solve(DATA, **CASE, start=infeasible).status is Status.OPTIMAL
    with pytest.raises(InputError, match="no network to evaluate: the case's status is infeasible"):
        hubcover.evaluate(DATA, infeasible)


def test_nodes_without_names_may_be_given_as_numbers():
    data = hubcover.from_arrays([[0, 1], [1, 0]], [[0, 7], [7, 0]])
    network = Network({1: 1, 2: 1}, {1: 1, 2: 1})
    assert hubcover.evaluate(data, network, hub_discount=1, central_discount=1).objective == 7


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: hubcover.load(FLOW), "source must be .* ndarray.*from_arrays"),
        (lambda: hubcover.load("cab25", nodes=5), "nodes: .* Give it to solve"),
        (lambda: hubcover.from_arrays(FLOW), "Give distance or coordinates"),
        (lambda: hubcover.load_network(DATA, None), "path must be a path, but is None"),
        (lambda: hubcover.solve(FLOW, **CASE), "data must be .*from_arrays"),
        (lambda: hubcover.solve("cab52", **CASE), "Did you mean 'cab25'"),
        (lambda: hubcover.solve(DATA, 5), "settings must be .* hubs=5"),
        (lambda: hubcover.solve(DATA, CASE, hubs=None), "hubs: is required"),
        (lambda: hubcover.solve(DATA, CASE, dedline=None), "Did you mean 'deadline'"),
        (lambda: hubcover.solve(DATA, CASE, flow_from="Lanes"), "flow_from: .* Give it to load"),
        (lambda: hubcover.solve(DATA, CASE, start={"A": "B"}), "start must be"),
        (lambda: hubcover.solve(DATA, CASE, on_progress=True), "on_progress must be a function"),
        (lambda: hubcover.solve(DATA, CASE, cancel=True), "cancel must be"),
        (lambda: hubcover.evaluate(DATA, "today.csv", CASE), "load_network"),
        (lambda: hubcover.draw(STAR, DATA), "data must be .* Network"),
        (lambda: hubcover.draw(DATA, STAR, True), "path must be"),
        (lambda: Network([0, 0], [0, 0]), "hub_of must be a dict"),
    ],
)
def test_a_mistake_gets_a_message_that_names_it(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_settings_say_how_to_change_them():
    with pytest.raises(AttributeError, match=r"replace\(hubs="):
        Settings(**CASE).hubs = 3
