import shutil
import subprocess

import pytest

from orchestrator.report import build_report
from orchestrator.report.latex import render_latex
from tests.stored_sweeps import HOSTILE, every_outcome, infeasible, long_labels, many_scenarios, sweep_of

pytestmark = pytest.mark.skipif(
    not (shutil.which("pdflatex") and shutil.which("pdftotext")), reason="needs pdflatex and pdftotext"
)


def typeset(sweep, folder):
    """The text of the compiled report, which must keep within the margins."""
    (folder / "report.tex").write_text(render_latex(build_report(sweep)), encoding="utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "report.tex"]
    run = subprocess.run(command, cwd=folder, capture_output=True, errors="replace")
    assert run.returncode == 0, run.stdout[-2000:]
    assert "Overfull" not in run.stdout
    return subprocess.check_output(["pdftotext", "-layout", "report.pdf", "-"], cwd=folder, encoding="utf-8")


def test_names_are_set_as_text(tmp_path):
    sweep = every_outcome(name=HOSTILE, scenarios=("[a]--b", "Москва", "*北京"), rows=[("[1]",)] * 7)
    text = typeset(sweep, tmp_path)
    for expected in (
        r"\input{a} & %#_~ |*`=1+1\x1b[2J\n",
        "[a]--b",
        "Moskva",
        "*BeiJing",
        "+10.00%*",
        "cannot cover",
    ):
        assert expected in text


def test_every_letter_compiles(tmp_path):
    letters = " ".join(map(chr, [*range(0x600), *range(0x2000, 0x2200), 0x1F69A, 0xD800]))
    assert "Ç" in typeset(sweep_of([[infeasible(reason=letters)]]), tmp_path)


@pytest.mark.parametrize(("make_sweep", "last"), [(many_scenarios, "2099"), (long_labels, "1095.00")])
def test_wide_and_long_tables_are_whole(make_sweep, last, tmp_path):
    assert last in typeset(make_sweep(), tmp_path)
