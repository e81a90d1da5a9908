"""The manual's examples run, its links lead somewhere, and its tables match the code."""

import doctest
import re
import shlex
import shutil

import pytest
import typer

import ftconv
from ftconv._cli.commands import app
from ftconv._formats import registry
from ftconv._formats.convert.features import FEATURES

from support import FIXTURES, ROOT, call

PAGES = {path.name: path for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}


def text_of(name):
    return PAGES[name].read_text(encoding="utf-8")


def blocks_of(name):
    """The language, the file name if any, and the text of each fenced block."""
    return re.findall(r"(?ms)^```(\w+) ?(\S*)\n(.*?)^```", text_of(name))


@pytest.mark.parametrize("name", [name for name in PAGES if blocks_of(name)])
def test_examples(name, write):
    """A block with a file name is saved. Each line of output that is shown must come, in that order."""
    shutil.copytree(FIXTURES, "fixtures")
    for language, file, body in blocks_of(name):
        if file:
            write(file, body)
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(body, {}, name, name, 0)
            assert not doctest.DocTestRunner().run(test).failed
        for command, shown in re.findall(r"(?m)^\$ ftconv (.*)\n((?:(?!\$ ).*\n)*)", body):
            done = call(*shlex.split(command))
            assert done.returncode == 0, done.stderr
            printed = (line.split() for line in (done.stderr + done.stdout).splitlines())
            for line in shown.splitlines():
                assert line.strip() == "..." or line.split() in printed, (command, line, done.stdout)


@pytest.mark.parametrize("name", PAGES)
def test_links(name):
    for target, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", text_of(name)):
        path = PAGES[name].parent / (target or name)
        assert path.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in headings]


def test_every_option_and_public_name_is_documented():
    commands = typer.main.get_command(app).commands.values()
    options = {name for command in commands for parameter in command.params for name in parameter.opts}
    assert {name for name in options if name[0] == "-"} <= set(re.findall(r"-[\w-]+", text_of("commands.md")))
    assert set(ftconv.__all__) <= set(re.findall(r"`(\w+)[`(]", text_of("api.md")))


def test_the_table_of_what_each_format_holds():
    rows = [line.strip("| ").lower().split(" | ") for line in text_of("formats.md").splitlines()]
    columns = next(row for row in rows if row[0] == "stores")[1:]
    for feature, title in FEATURES.items():
        cells = next(row for row in rows if row[0] == title.lower())[1:]
        for names, cell in zip(columns, cells, strict=True):
            assert all(
                (feature in registry.named(name).holds) == (cell == "yes") for name in names.split(", ")
            )


def test_the_readme_leads_to_every_page():
    assert set(re.findall(r"\(docs/([\w-]+\.md)", text_of("README.md"))) == set(PAGES) - {"README.md"}
