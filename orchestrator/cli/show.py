"""`orchestrator show`: one stored case."""

from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

import click

from hubcover.cli.case import format_option, print_json
from hubcover.cli.common import FAILED, tell
from hubcover.cli.saving import check_destination, save_network
from hubcover.errors import InputError
from hubcover.wording import counted
from orchestrator.cli.common import db_option

if TYPE_CHECKING:
    from hubcover.dataset import Dataset
    from workers.cases import StoredCase


@click.command(short_help="Show one case: its network, costs and limits.")
@click.argument("case_id", metavar="CASE", type=int)
@format_option
@click.option("--save-network", "network_path", type=Path, metavar="FILE", help="Write the network as .csv.")
@click.option(
    "--save-drawing", "drawing_path", type=Path, metavar="FILE", help="Draw it as .svg, .pdf or .png."
)
@db_option
def show(
    case_id: int, output_format: str, network_path: Path | None, drawing_path: Path | None, db: str | None
) -> int:
    """Show the case with the id CASE. The last table of `orchestrator report` lists the ids."""
    from orchestrator.report.records import case_record
    from workers.store import open_store

    with closing(open_store(db, create=False)) as store:
        case = store.load_case(case_id)
        data = store.load_dataset(case.fingerprint)
    if network_path or drawing_path:
        _save(case, data, network_path, drawing_path)
    if output_format == "json":
        print_json(case_record(case))
    else:
        _print(case, data)
    return FAILED if case.result.status.is_finished and not case.result.status.is_answer else 0


def _save(case: "StoredCase", data: "Dataset", network_path: Path | None, drawing_path: Path | None) -> None:
    result = case.result
    if result.network is None:
        raise InputError(f"Case {case.id} has no network to save: its status is {result.status}.")
    if network_path:
        check_destination("save_network", network_path, (".csv",), result.data)
        save_network(result.network, network_path)
        tell(f"Saved the network to {network_path}.")
    if drawing_path:
        from hubcover.drawing import draw

        draw(data, result, drawing_path)
        tell(f"Saved the drawing to {drawing_path}.")


def _print(case: "StoredCase", data: "Dataset") -> None:
    from hubcover.summary import describe_result
    from hubcover.terminal import make_console, plain

    facts = [f"Case {case.id}"]
    if case.reused:
        facts.append("reused from an earlier submission")
    if case.worker:
        facts.append(f"run by {case.worker}" + (f" ({case.cpu_model})" if case.cpu_model else ""))
    if case.attempts > 1:
        facts.append(counted(case.attempts, "attempt"))
    console = make_console()
    console.print(plain(", ".join(facts)), style="dim")
    console.print(describe_result(case.result, data))
