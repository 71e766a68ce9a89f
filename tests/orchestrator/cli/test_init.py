import re
import subprocess
import sys

from orchestrator.sweep_file import read_sweep
from orchestrator.sweep_file.vocabulary import FIELDS
from tests.conftest import ROOT


def init(folder):
    return subprocess.run(
        [sys.executable, "-m", "orchestrator", "init"], cwd=folder, capture_output=True, text=True
    )


def settings_in(path):
    return [case.settings for case in read_sweep(path).cases]


def test_the_file_is_the_papers_experiment_and_shows_every_setting_with_its_default(tmp_path):
    assert init(tmp_path).returncode == 0
    path = tmp_path / "sweep.yaml"
    assert settings_in(path) == settings_in(ROOT / "sweep.yaml")
    assert set(re.findall(r"^  (?:# )?(\w+):", path.read_text(), re.MULTILINE)) >= FIELDS.keys()
    path.write_text(re.sub(r"^  # (\w+: \S+)$", r"  \1", path.read_text(), flags=re.MULTILINE))
    assert "\n  time_limit: 3600" in path.read_text()
    assert settings_in(path) == settings_in(ROOT / "sweep.yaml")


def test_an_existing_file_is_kept(tmp_path):
    (tmp_path / "sweep.yaml").write_text("precious")
    done = init(tmp_path)
    assert (done.returncode, (tmp_path / "sweep.yaml").read_text()) == (2, "precious")
    assert "exists already" in done.stderr
