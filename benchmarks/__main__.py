"""Runs the benchmark's parts and prints their figures as Markdown."""

import platform
import tempfile
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from pathlib import Path

import click

from benchmarks.growth import SIZES, measure_growth
from benchmarks.loading import measure_loading
from benchmarks.table_one import measure_peers, measure_table
from benchmarks.targets import GROUPS, measure_deadlines, measure_group
from benchmarks.variations import measure_variations
from benchmarks.workspace import Workspace
from hubcover.cli.common import CONTEXT_SETTINGS, run, tell
from hubcover.solving import prepare
from workers.machine import this_machine, usable_cores

PARTS = "table", *GROUPS, "deadlines", "variations", "growth", "loading", "peers"
_SECONDS = click.FloatRange(min=0, min_open=True)


@click.command(context_settings=CONTEXT_SETTINGS | {"show_default": True})
@click.argument("data_folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option(
    "--part", "parts", type=click.Choice(PARTS), multiple=True, help="Run only this. May be repeated."
)
@click.option("--peer-seconds", type=_SECONDS, default=100, help="Time limit per case for SCIP and HiGHS.")
@click.option("--growth-seconds", type=_SECONDS, default=120, help="Time limit per generated network.")
@click.option(
    "--max-nodes", type=click.IntRange(min=SIZES[0]), default=SIZES[-1], help="Largest generated network."
)
def benchmark(
    data_folder: Path, parts: tuple[str, ...], peer_seconds: float, growth_seconds: float, max_nodes: int
) -> None:
    """Measure hubcover, on an otherwise idle machine. On two cores, allow about an hour for all parts.
    The peers take longest: up to 40 × --peer-seconds, divided by the number of cores.

    DATA_FOLDER holds the public data sets: ap10.txt to ap200.txt, cab100-rows.txt and turkey81-matrices.txt.
    """
    measures: dict[str, Callable[[Workspace], None]] = {
        **{part: partial(measure_group, part=part) for part in GROUPS},
        "table": measure_table,
        "deadlines": measure_deadlines,
        "variations": measure_variations,
        "growth": partial(measure_growth, time_limit=growth_seconds, max_nodes=max_nodes),
        "loading": measure_loading,
        "peers": partial(measure_peers, time_limit=peer_seconds),
    }
    prepare("fast", tell)
    versions = ", ".join(f"{name} {version(name)}" for name in ("hubcover", "numba", "pyscipopt", "highspy"))
    click.echo(f"{usable_cores()} cores of {this_machine().cpu_model}, one case per core.")
    click.echo(f"Python {platform.python_version()}, {versions}.")
    with tempfile.TemporaryDirectory() as folder:
        workspace = Workspace(Path(folder), data_folder)
        for part in parts or PARTS:
            measures[part](workspace)


if __name__ == "__main__":  # the processes that run HiGHS import this module too
    run(benchmark)
