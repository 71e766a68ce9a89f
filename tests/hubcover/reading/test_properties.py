"""Seeded random files: clean ones are read exactly, and damaged ones never end in a traceback."""

import random

import numpy as np
import pytest

from hubcover import InputError, load
from tests.samples import DISTANCE, FLOW, as_text, matrix_rows, node_rows, table_rows, write, write_folder

NAME_STYLES = ["{}", "00{}", "Depot {}", "N{}", "{}0115", "a, {}", "x;{}"]
SCRAPS = [
    "",
    ",",
    ";",
    "\t",
    "\n",
    '"',
    " ",
    "-",
    "0",
    "7",
    ".",
    "e",
    "Total",
    "x",
    "\xa0",
    "²",
    "٣",
    "9" * 30,
    "\r",
]


def random_data(generator):
    """Small whole numbers, which are the easiest to mistake for names."""
    size = generator.integers(2, 8)
    points = generator.choice(100, (2, size), replace=False).T
    distance = np.abs(points[:, None] - points).sum(axis=2).astype(float)
    flow = generator.integers(0, generator.choice([3, 10, 2000]), (size, size)).astype(float)
    flow = flow + flow.T if generator.random() < 0.3 else flow
    if generator.random() < 0.7:
        np.fill_diagonal(flow, 0)
    flow[0, 1] += 1
    return flow, distance


@pytest.mark.parametrize("seed", range(2))
def test_labelled_files_are_read_exactly(tmp_path, seed):
    generator = np.random.default_rng(seed)
    for _ in range(60):
        flow, distance = random_data(generator)
        style, delimiter = generator.choice(NAME_STYLES), generator.choice(list(",;\t|"))
        names = [style.format(node + 1) for node in range(len(flow))]
        corner = generator.choice(["", "name"])
        files = {"flow": flow, "distance": distance}
        write_folder(
            tmp_path, **{k: as_text(matrix_rows(v, names, corner), delimiter) for k, v in files.items()}
        )
        rows = [[names[i], names[j], flow[i, j], distance[i, j]] for i, j in np.ndindex(flow.shape)]
        table = write(tmp_path / "lanes.tab", as_text([["from", "to", "flow", "km"], *rows], delimiter))
        for data in (load(tmp_path), load(table)):
            assert (list(data.names), data.flow.tolist(), data.distance.tolist()) == (
                names,
                flow.tolist(),
                distance.tolist(),
            )


@pytest.mark.parametrize("seed", range(2))
def test_bare_numbers_are_read_exactly_or_not_at_all(tmp_path, seed):
    generator, read = np.random.default_rng(seed), 0
    for _ in range(60):
        flow, distance = random_data(generator)
        first, second = (flow, distance) if generator.random() < 0.5 else (distance, flow)
        rows = [[i + 1, j + 1, first[i, j], second[i, j]] for i, j in np.ndindex(flow.shape)]
        for body in (rows, [row[2:] for row in rows], [*first.tolist(), *second.tolist()]):
            text = as_text([[len(flow)]] * generator.integers(2) + body, generator.choice(list(" ,\t")))
            try:
                data = load(write(tmp_path / "data.txt", text))
            except InputError as error:
                assert "Set " in str(error), text
            else:
                read += 1
                assert (data.flow.tolist(), data.distance.tolist()) == (flow.tolist(), distance.tolist()), (
                    text
                )
    assert read > 90


@pytest.mark.parametrize("seed", range(2))
def test_damage_ends_in_data_or_in_a_message(tmp_path, seed):
    chance, refused = random.Random(seed), 0
    samples = [
        ("flow", matrix_rows(FLOW)),
        ("flow", FLOW.tolist()),
        ("distance", matrix_rows(np.triu(DISTANCE), "12345")),
        ("nodes", node_rows()),
        ("alone", table_rows()),
        ("alone", table_rows(names="12345")[1:]),
        ("alone", [[5], *FLOW.tolist(), *DISTANCE.tolist()]),
        ("alone", [*matrix_rows(FLOW), *matrix_rows(DISTANCE)]),
        ("alone", [[2], [0, 0], [3, 4], [1, 2], [3, 4], [2], [3], [0.75], [2]]),
    ]
    for name, rows in samples * 25:
        text = as_text(rows, chance.choice(",;\t "))
        for _ in range(chance.randint(1, 4)):
            start = chance.randrange(len(text) + 1)
            text = text[:start] + chance.choice(SCRAPS) + text[start + chance.choice([0, 1, 3, 20, 500]) :]
        write_folder(tmp_path, **{"nodes": node_rows(), name: text})
        try:
            load(tmp_path / "alone.csv" if name == "alone" else tmp_path)
        except InputError as error:
            refused += 1
            assert str(tmp_path) in str(error), text
    assert refused > 100
