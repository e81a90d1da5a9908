"""The manual's examples run, its links lead somewhere, and its tables match the code."""

import doctest
import re
import shlex
import shutil

import pytest
import typer

import ftconv
from ftconv._cli.commands import app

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


def event_with(data):
    return f"Top = A + B\nA: {data}\nB: q=0.1"


EVENT_TREE = """<opsa-mef>
  <define-initiating-event name="I" event-tree="E"><parameter name="F"/></define-initiating-event>
  <define-event-tree name="E">
    <define-functional-event name="H"/><define-sequence name="S"/>
    <initial-state><fork functional-event="H"><path state="failure">
      <collect-formula><gate name="Top"/></collect-formula><sequence name="S"/>
    </path></fork></initial-state>
  </define-event-tree>
  <define-fault-tree name="T">
    <define-gate name="Top"><or><event name="A"/><event name="B"/></or></define-gate>
    <define-basic-event name="A"><float value="0.1"/></define-basic-event>
    <define-basic-event name="B"><float value="0.2"/></define-basic-event>
  </define-fault-tree>
  <model-data><define-parameter name="F"><float value="0.01"/></define-parameter></model-data>
</opsa-mef>"""

# For each row of the table in formats.md, models that have just that.
STORED = {
    "AND, OR and votes, with probabilities": ["Top = A * B + 2 of (A, C, D)\nA, B, C, D: q=0.1"],
    "Negation": ["Top = A * not B\nA, B: q=0.1"],
    "House events": [event_with("house=false")],
    "Constant failure rates": [event_with("rate=1e-4")],
    "Repair": [event_with("rate=1e-4, mttr=800")],
    "Periodic tests": [event_with("rate=1e-4, test_interval=700")],
    "Weibull lives": [event_with("weibull_shape=2, weibull_scale=1e4")],
    "Lognormal and Erlang lives": [
        event_with("lognormal_median=1e4, lognormal_sigma=1"),
        event_with("gamma_shape=2, gamma_scale=1e4"),
    ],
    "Normal and gamma lives": [
        event_with("normal_mean=1e4, normal_sd=4000"),
        event_with("gamma_shape=2.5, gamma_scale=1e4"),
    ],
    "Parameters": [event_with("q=P") + "\nparam P = 0.2"],
    "Error factors": [event_with("q=0.01, ef=3")],
    "Beta and gamma distributions": [event_with("q=beta(1, 99)"), event_with("q=gamma(2, 0.001)")],
    "Common-cause groups": ["Top = A * B\nA, B: q=0.1, ccf=Both, beta=0.1"],
    "Dynamic gates": ["Top = pand(A, B)\nA, B: rate=1e-4"],
    "Event trees": [EVENT_TREE],
    "A measure and targets": [
        event_with("q=0.2") + f"\n{line}" for line in ("measure pfd", "target pfd <= 0.5")
    ],
    "A flight time": [event_with("q=0.2") + "\nflight_time 5 h"],
    "The mark of an availability": [event_with("availability=0.99")],
    "The unit of frequencies": ["Top = A * B\nA: frequency=0.2 FIT\nB: q=0.1"],
    "Descriptions of events": ['Top = A + B\nA "The pump fails", B "The valve fails": q=0.1'],
    "Sources of data": [event_with('q=0.2, source="Plant records"')],
}


def figure_of(model):
    """At another time than that of the conversion, so that a law which became a number shows."""
    results = ftconv.analyze(model, ftconv.Settings(mission_time=1000, cut_sets="none"))
    first = results.sequences[0] if results.sequences else results[0]
    return float(first.frequency or first.probability)


def check_cell(model, figure, format, cell):
    """With "yes" nothing is lost. With other words something is, but the figure stays."""
    path = f"model.{format.removeprefix('tree-')}"
    try:
        losses = ftconv.save(model, path, format=format)
    except ftconv.OutputError:
        assert cell == "-", format
        return
    assert (cell == "yes") == (not losses), (format, losses)
    if cell != "-":
        assert figure_of(path) == pytest.approx(figure, rel=1e-12), format


def test_the_table_of_what_each_format_stores(write):
    table = re.search(r"(?m)^\| You can store .*\n(\|.*\n)+", text_of("formats.md"))[0]
    (_, *columns), _, *rows = (line.strip("| ").split(" | ") for line in table.splitlines())
    assert [row[0] for row in rows] == list(STORED)
    for title, *cells in rows:
        for text in STORED[title]:
            model = ftconv.loads(text, format="xml" if text is EVENT_TREE else "ft")
            figure = figure_of(model)
            for formats, cell in zip(columns, cells, strict=True):
                for format in formats.split(", "):
                    check_cell(model, figure, format, cell)


def test_the_readme_leads_to_every_page():
    assert set(re.findall(r"\(docs/([\w-]+\.md)", text_of("README.md"))) == set(PAGES) - {"README.md"}


def test_every_page_that_the_source_names_exists():
    files = [*ROOT.glob("ftconv/**/*.py"), *ROOT.glob("benchmarks/*.py"), *ROOT.glob("schemas/*")]
    missing = {
        (file.name, page)
        for file in files
        for page in re.findall(r"docs/([\w-]+\.md)", file.read_text(encoding="utf-8"))
        if page not in PAGES
    }
    assert not missing
