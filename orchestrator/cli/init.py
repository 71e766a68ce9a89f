"""`orchestrator init`: a sweep file to start from."""

import shlex
from pathlib import Path

import click

from hubcover.cli.common import tell
from hubcover.errors import InputError


@click.command(short_help="Write a commented sweep file to start from.")
@click.argument("file", type=Path, default="sweep.yaml")
def init(file: Path) -> None:
    """Write a commented sweep file to FILE (default: sweep.yaml), filled in with the paper's experiment.

    An existing file is never overwritten. With - for FILE, the text goes to standard output.
    """
    from orchestrator.sweep_file.template import template

    if str(file) == "-":
        click.echo(template(), nl=False)
        return
    try:
        with file.open("x", encoding="utf-8") as stream:
            stream.write(template())
    except FileExistsError:
        raise InputError(f"{file} exists already. Name another file: orchestrator init FILE") from None
    except OSError as error:
        raise InputError(f"Cannot write {file}. {error.strerror}.") from None
    tell(f"Wrote {file}. Edit it, then run: orchestrator submit {shlex.quote(str(file))}")
