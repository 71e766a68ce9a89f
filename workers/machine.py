"""Where a result was made, and with what."""

import os
import platform
import socket
from dataclasses import dataclass
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

_PACKAGES = ("hubcover", "pyscipopt", "numba", "numpy")


@dataclass(frozen=True)
class Machine:
    name: str
    """The host and the process id."""
    cpu_model: str | None
    versions: dict[str, str | None]


def this_machine() -> Machine:
    versions = {"python": platform.python_version(), **{name: _version(name) for name in _PACKAGES}}
    return Machine(f"{socket.gethostname()}:{os.getpid()}", _cpu_model(), versions)


def usable_cores() -> int:
    """The cores that this process may use, within its affinity and its container's quota."""
    from celery.utils.sysinfo import cpu_budget

    return cpu_budget(use_cgroup_quota=True).count


def _version(package: str) -> str | None:
    try:
        return version(package)
    except PackageNotFoundError:
        return None


def _cpu_model() -> str | None:
    try:
        lines = Path("/proc/cpuinfo").read_text().splitlines()
    except OSError:
        lines = []
    models = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(models, platform.machine()) or None
