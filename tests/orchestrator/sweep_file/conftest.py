import pytest

from hubcover import InputError
from orchestrator.sweep_file import read_sweep


@pytest.fixture
def read(tmp_path, monkeypatch):
    """Reads text or bytes as the sweep file `s.yaml`."""
    monkeypatch.chdir(tmp_path)

    def plan_of(content):
        (tmp_path / "s.yaml").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_sweep("s.yaml")

    return plan_of


@pytest.fixture
def faults(read):
    def messages_of(content):
        with pytest.raises(InputError) as raised:
            read(content)
        return [message.removeprefix("s.yaml, ") for message in raised.value.messages]

    return messages_of


@pytest.fixture
def sweep():
    """The text of a valid sweep with these settings changed. A new setting comes in line 7."""

    def text_of(scenarios="", **changes):
        settings = {"data": "cab25", "hubs": 5, "centrals": 2, "hub_discount": 0.9, "central_discount": 0.8}
        lines = (f"  {name}: {value}\n" for name, value in (settings | changes).items() if value is not None)
        return "settings:\n" + "".join(lines) + (scenarios and f"scenarios:\n{scenarios}\n")

    return text_of
