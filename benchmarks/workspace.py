"""Runs sweep files through the real `orchestrator submit`, in a folder of their own, and measures it."""

import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click
import yaml

SWEEPS = Path(__file__).parent / "sweeps"
TABLE_ONE = Path(__file__).parent.parent / "sweep.yaml"

Record = dict[str, Any]


@dataclass(frozen=True)
class Run:
    records: list[Record]
    wall_seconds: float
    """Of the whole command."""
    peak_mib: float
    """The most memory that any one of its processes held."""

    @property
    def cpu_seconds(self) -> float:
        return sum(record["cpu_seconds"] for record in self.records)


class Workspace:
    """Sweeps find the public data sets under `public/`."""

    def __init__(self, folder: Path, public_data: Path) -> None:
        self.folder = folder
        (folder / "public").symlink_to(public_data.resolve())

    def submit(self, sweep: Path, *, uncompiled: bool = False, **changes: Any) -> Run:
        """Solve every case of `sweep` anew, with `changes` to its settings."""
        content = yaml.safe_load(sweep.read_text(encoding="utf-8"))
        content["settings"] |= changes
        copy = self.folder / sweep.name
        copy.write_text(yaml.safe_dump(content, sort_keys=False), encoding="utf-8")

        with tempfile.TemporaryDirectory() as scratch:  # for a new database, so that nothing is reused
            environment = {
                name: value for name, value in os.environ.items() if not name.startswith("HUBCOVER_")
            }
            if uncompiled:
                environment["NUMBA_CACHE_DIR"] = scratch
            command = [sys.executable, "-m", "orchestrator", "submit", str(copy), "--format", "json"]
            started = time.monotonic()
            with subprocess.Popen(command, cwd=scratch, env=environment, stdout=subprocess.PIPE) as process:
                assert process.stdout
                report = process.stdout.read()
                _, status, usage = os.wait4(process.pid, 0)
            wall_seconds = time.monotonic() - started
        if status:
            raise click.ClickException(f"{sweep.name} ended with status {os.waitstatus_to_exitcode(status)}.")
        return Run(json.loads(report), wall_seconds, usage.ru_maxrss / 1024)
