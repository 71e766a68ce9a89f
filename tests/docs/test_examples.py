"""The examples in the pages run, and print what the pages show."""

import re
import shutil
import sys

import pytest

from tests.conftest import ROOT
from tests.pages import PAGES, blocks, commands
from tests.sites import Site

NEEDS_SERVERS = "docs/cluster.md"
"""Its commands are those of tests/orchestrator/cli/test_cluster.py."""


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")])
def test_python_examples_print_what_their_comments_say(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    code = "\n".join(blocks(page, "python"))
    exec(compile(code, page, "exec"), {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"^print\(.*\)  # (.*)", code, re.MULTILINE)


@pytest.fixture
def checkout(tmp_path):
    """A folder with the files that the examples name."""
    for folder in ("examples", "sweeps"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    shutil.copy(ROOT / "sweep.yaml", tmp_path)
    with Site(tmp_path) as site:
        yield site


@pytest.mark.slow
def test_the_readme_shows_the_tables_of_the_demo(checkout):
    def any_times(table):
        return re.sub(r" +\d+\.\d+", " TIME", table)

    costs, times = blocks("README.md", "text")[0].split("\n\n")
    printed = checkout.run("submit", "sweep.yaml", COLUMNS="80").stdout
    assert costs in printed
    assert any_times(times) in any_times(printed)


@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page in PAGES if commands(page) and page != NEEDS_SERVERS])
def test_commands_succeed_and_write_their_files(page, checkout):
    checkout.run("submit", "sweep.yaml")
    for words in commands(page):
        checkout.run(*words, program=(sys.executable, "-m"))
        files = [words[at + 1] for at, word in enumerate(words) if word.startswith(("--output", "--save-"))]
        assert all((checkout.folder / file).stat().st_size for file in files)
