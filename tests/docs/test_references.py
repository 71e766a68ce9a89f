"""What the pages point to exists: links, files, commands, options and dependencies."""

import re
import tomllib

import pytest

import hubcover.cli
import orchestrator.cli
from tests.conftest import ROOT
from tests.pages import PAGES, commands, prose_of, text_of

PROGRAMS = {"hubcover": hubcover.cli.program, "orchestrator": orchestrator.cli.program}


def anchors(file):
    headings = re.findall(r"^#+ (.*)", prose_of(file), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def resolves(page, link):
    name, _, anchor = link.partition("#")
    file = (ROOT / page).parent / name if name else ROOT / page
    return file.exists() and (not anchor or anchor in anchors(file))


@pytest.mark.parametrize("page", PAGES)
def test_links_resolve(page):
    links = re.findall(r"\]\((?!https?:)(.*?)\)", prose_of(page))
    assert [link for link in links if not resolves(page, link)] == []


@pytest.mark.parametrize("page", PAGES)
def test_the_files_named_exist(page):
    folders = "benchmarks|docs|hubcover|orchestrator|sweeps|tests|workers"
    paths = re.findall(rf"`((?:{folders})/[\w/.-]*)`", prose_of(page))
    assert [path for path in paths if not (ROOT / path).exists()] == []


@pytest.mark.parametrize("page", PAGES)
def test_the_commands_and_options_named_exist(page):
    inline = re.findall(r"`((?:hubcover|orchestrator) [a-z].*?)`", prose_of(page))
    for program, name, *words in [*commands(page), *map(str.split, inline)]:
        known = {option for parameter in PROGRAMS[program].commands[name].params for option in parameter.opts}
        assert {word for word in words if word.startswith("--")} <= known | {"--help"}


def test_the_readme_lists_every_page():
    listed = re.findall(r"^\| \[.*\]\((.*)\)", text_of("README.md"), re.MULTILINE)
    assert sorted(listed) == [page for page in PAGES if page.startswith("docs/")]


def test_each_dependency_has_its_reason():
    project = tomllib.loads(text_of("pyproject.toml"))["project"]
    declared = [*project["dependencies"], *project["optional-dependencies"]["dev"]]
    rows = re.findall(
        r"^\| (`.*?`) \|", text_of("docs/architecture.md").partition("## Dependencies")[2], re.MULTILINE
    )
    assert set(re.findall(r"[\w-]+", " ".join(rows))) == {re.match(r"[\w-]+", each)[0] for each in declared}
