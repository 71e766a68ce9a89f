"""Reads users' data as it is. Where its content leaves a doubt, the reading stops and names the option.

NumPy is imported on first use, so that the options are at hand for `--help` without it.
"""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hubcover.reading.options import ReadOptions

if TYPE_CHECKING:
    from hubcover.dataset import Dataset
    from hubcover.network import Network
    from hubcover.settings import Settings


def load(
    source: str | PathLike[str],
    options: ReadOptions | None = None,
    *,
    base: Path | None = None,
    **changes: Any,
) -> "Dataset":
    """Read a bundled data set such as `cab25`, a folder of CSV files, a workbook or a text file.

    Each field of `ReadOptions` may also be given by keyword. Relative paths start from `base`.
    What was decided on the way stands in the result's `notes`.
    """
    from hubcover.reading.loading import read_source

    return read_source(source, (options or ReadOptions()).replace(**changes), base).data


def from_arrays(
    flow: Any,
    distance: Any = None,
    *,
    cost: Any = None,
    time: Any = None,
    names: Iterable[Any] | None = None,
    coordinates: Any = None,
    **options: Any,
) -> "Dataset":
    """Make a data set of arrays, lists of rows or data frames, in which rows are origins.

    Frames are matched by their labels, and one may be a long table of origin, destination and values.
    `names` names the nodes of what has no labels. Without `distance`, it follows from `coordinates`:
    pairs of latitude and longitude with `metric="great-circle"`, or of x and y with `metric="euclidean"`,
    or a frame with such columns. `options` are those of `load`.
    """
    from hubcover.reading.arrays import read_arrays

    given = {"flow": flow, "distance": distance, "cost": cost, "time": time}
    return read_arrays(given, names, coordinates, ReadOptions(**options))


def read_network(path: str | PathLike[str], data: "Dataset", encoding: str | None = None) -> "Network":
    """Read a network on the nodes of `data` from a table of node, hub and central hub."""
    from hubcover.reading.network_file import read_network_file

    return read_network_file(Path(path), data, ReadOptions(encoding=encoding))


def factor_notices(data: "Dataset", settings: "Settings") -> list[str]:
    """A notice if the data's file carries cost factors, as AP files do, and the settings differ from them."""
    differing = {name: value for name, value in data.factors.items() if getattr(settings, name) != value}
    if not differing:
        return []
    own = ", ".join(f"{name} {value:g}" for name, value in differing.items())
    used = ", ".join(f"{name} {getattr(settings, name):g}" for name in differing)
    return [f"{data.source} carries its own cost factors ({own}), but the settings are used ({used})."]
