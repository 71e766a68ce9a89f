"""The files that `solve` writes."""

import csv
import io
import os
from pathlib import Path
from typing import TYPE_CHECKING

from hubcover.errors import InputError, SettingsError
from hubcover.terminal import spreadsheet_text

if TYPE_CHECKING:
    from hubcover.network import Network

_HEADER = "node", "hub", "central_hub"


def check_destination(option: str, path: Path, suffixes: tuple[str, ...], data_source: str) -> None:
    """Refuse before the solve what could not be written after it. Leaves the file as it is."""
    if path.suffix.lower() not in suffixes:
        raise SettingsError((option, f"the name must end in {' or '.join(suffixes)}, unlike {path}."))
    try:
        existed = os.path.lexists(path)
        if existed and _is_data(path.resolve(), Path(data_source).resolve()):
            raise SettingsError((option, f"{path} is part of the data. Choose another name or folder."))
        path.open("ab").close()
        if not existed:
            path.unlink()
    except OSError as error:
        raise SettingsError((option, f"cannot write {path}. {error.strerror}.")) from None


def _is_data(file: Path, source: Path) -> bool:
    return file == source or (
        file.parent == source and file.suffix.lower() == ".csv" and not _is_network(file)
    )


def _is_network(file: Path) -> bool:
    with file.open(encoding="utf-8-sig", errors="replace") as text:
        return text.readline(100).strip() == ",".join(_HEADER)


def save_network(network: "Network", path: Path) -> None:
    """A row per node, as `hubcover evaluate` reads it."""
    table = io.StringIO()
    writer = csv.writer(table, lineterminator="\n")
    writer.writerow(_HEADER)
    for node, hub in network.hub_of.items():
        writer.writerow(map(spreadsheet_text, (node, hub, network.central_of[node])))
    text = table.getvalue()
    try:
        # Without a byte-order mark, Excel takes UTF-8 for the local code page.
        path.write_bytes(text.encode("ascii" if text.isascii() else "utf-8-sig"))
    except OSError as error:
        raise InputError(f"Cannot write {path}. {error.strerror}.") from None
