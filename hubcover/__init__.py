"""Exact design of three-level hub networks under cover radii and a delivery deadline."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hubcover.dataset import Dataset
    from hubcover.drawing import draw
    from hubcover.errors import InputError, SolverError
    from hubcover.evaluation import Evaluation
    from hubcover.network import Network
    from hubcover.reading import from_arrays, load
    from hubcover.result import Progress, Result, Status
    from hubcover.settings import Settings
    from hubcover.solving import evaluate, solve

__all__ = [
    "Dataset",
    "Evaluation",
    "InputError",
    "Network",
    "Progress",
    "Result",
    "Settings",
    "SolverError",
    "Status",
    "draw",
    "evaluate",
    "from_arrays",
    "load",
    "solve",
]

# Names are imported on first use, so that `--help` does not wait for NumPy or matplotlib.
_MODULES = {
    "dataset": ("Dataset",),
    "drawing": ("draw",),
    "errors": ("InputError", "SolverError"),
    "evaluation": ("Evaluation",),
    "network": ("Network",),
    "reading": ("from_arrays", "load"),
    "result": ("Progress", "Result", "Status"),
    "settings": ("Settings",),
    "solving": ("evaluate", "solve"),
}


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
