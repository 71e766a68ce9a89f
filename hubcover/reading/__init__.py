"""Reading users' data."""

import csv
from importlib.resources import files
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hubcover.errors import InputError
from hubcover.reading.options import ReadOptions
from hubcover.reading.text import read_text

if TYPE_CHECKING:
    from hubcover.dataset import Dataset
    from hubcover.network import Network
    from hubcover.settings import Settings


def _rows(path: Path) -> list[list[str]]:
    return list(csv.reader(read_text(path, 2**28).splitlines()))


def load(
    source: str | PathLike[str],
    options: ReadOptions | None = None,
    *,
    base: Path | None = None,
    **changes: Any,
) -> "Dataset":
    import numpy as np

    from hubcover.dataset import MATRICES

    path = Path(str(files("hubcover.bundled") / "cab25")) if source == "cab25" else (base or Path()) / source
    found: dict[str, Any] = {}
    if path.is_dir():
        for kind in MATRICES:
            if (path / f"{kind}.csv").exists():
                header, *rows = _rows(path / f"{kind}.csv")
                found |= {"names": header[1:], kind: np.array([row[1:] for row in rows], float)}
        if (path / "nodes.csv").exists():
            found |= {
                "coordinates": np.array([row[:0:-1] for row in _rows(path / "nodes.csv")[1:]], float),
                "geographic": True,
            }
        return from_arrays(**found, source=str(source))
    lines = [line.split() for line in read_text(path, 2**28).replace(";", "").splitlines() if line.strip()]
    values = np.array([cell for line in lines if len(line) > 1 for cell in line], float)
    width = len(lines[1])
    if width == 2 and len(lines[-1]) == 1:
        size = int(lines[0][0])
        points = values[: 2 * size].reshape(size, 2)
        distance = np.linalg.norm(points[:, None] - points, axis=2) / 1000
        return from_arrays(
            values[2 * size :].reshape(size, size), distance, coordinates=points, source=str(source)
        )
    if width in (2, 4):
        size = round((len(values) / width) ** 0.5)
        flow, distance = values.reshape(-1, width).T[-2:].reshape(2, size, size)
    else:
        distance, flow = values.reshape(2, width, width)
    return from_arrays(flow, distance, source=str(source))


def from_arrays(
    flow: Any, distance: Any, *, cost: Any = None, time: Any = None, names: Any = None, **rest: Any
) -> "Dataset":
    from hubcover.dataset import Dataset

    names = [str(node + 1) for node in range(len(flow))] if names is None else names
    return Dataset(
        names, flow, distance, distance if cost is None else cost, distance if time is None else time, **rest
    )


def factor_notices(data: "Dataset", settings: "Settings") -> list[str]:
    return [
        f"The data has {name} {value:g}."
        for name, value in data.factors.items()
        if getattr(settings, name) != value
    ]


def read_network(path: str | PathLike[str], data: "Dataset") -> "Network":
    from hubcover.network import Network

    rows = _rows(Path(path))[1:]
    if any(len(row) != 3 for row in rows):
        raise InputError(f"{path} needs three columns: node, hub, central hub.")
    return Network({row[0]: row[1] for row in rows}, {row[0]: row[2] for row in rows})
