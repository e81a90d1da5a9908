"""What the pages of a plant say. The figures are closed forms of a tree with two independent systems."""

from dataclasses import replace
from datetime import UTC, datetime

import pytest
from lxml import etree
from page_geometry import assert_nothing_overlaps

import ftconv
from ftconv._analysis.run.stages import run_for_report
from ftconv._drawing.fonts import Fonts
from ftconv._drawing.scene import Text
from ftconv._model.event_trees.instructions import SetBasicEvent
from ftconv._pdf.layout import lay_out
from ftconv._pdf.painter import finished
from ftconv._pdf.tags import is_figure

from support import FIXTURES, model_of, needs, pdf_text

FONTS = Fonts()
SYSTEMS = """
<define-fault-tree name="systems">
  <define-gate name="inject"><or><basic-event name="pump"/><house-event name="flood"/></or></define-gate>
  <define-gate name="cool"><and><basic-event name="fan"/><basic-event name="spare"/></and></define-gate>
</define-fault-tree>
<model-data>
  <define-house-event name="flood"><constant value="false"/></define-house-event>
  <define-basic-event name="pump"><label>Pump fails</label><float value="0.1"/></define-basic-event>
  <define-basic-event name="fan"><float value="0.4"/></define-basic-event>
  <define-basic-event name="spare"><float value="0.5"/></define-basic-event>
  <define-parameter name="often"><float value="0.75"/></define-parameter>
  <define-parameter name="seldom"><float value="0.25"/></define-parameter>
</model-data>"""
PHASES = """
<define-alignment name="year">
  <define-phase name="dry" time-fraction="0.9"/>
  <define-phase name="wet" time-fraction="0.1">
    <set-house-event name="flood"><constant value="true"/></set-house-event>
  </define-phase>
</define-alignment>"""


def path(state, gate, below):
    formula = f'<gate name="{gate}"/>'
    if state == "success":
        formula = f"<not>{formula}</not>"
    return f'<path state="{state}"><collect-formula>{formula}</collect-formula>{below}</path>'


def plant(initiators, successes=False, tops=False, more=""):
    """`early` has the probability 0.1, `late` 0.9 * 0.2 and `ok` 0.9 * 0.8."""
    ok = path("success", "cool", '<sequence name="ok"/>') if successes else ""
    late = path("failure", "cool", '<sequence name="late"/>')
    first = path("success", "inject", f'<fork functional-event="Cooling">{ok}{late}</fork>')
    first += path("failure", "inject", '<sequence name="early"/>')
    names = ["ok", "late", "early"] if successes else ["late", "early"]
    text = '<define-event-tree name="response">'
    text += '<define-functional-event name="Injection"/><define-functional-event name="Cooling"/>'
    text += "".join(f'<define-sequence name="{name}"/>' for name in names)
    text += f'<initial-state><fork functional-event="Injection">{first}</fork></initial-state>'
    text += "</define-event-tree>"
    for name, frequency in initiators.items():
        child = f'<parameter name="{frequency}"/>' if frequency else ""
        text += (
            f'<define-initiating-event name="{name}" event-tree="response">{child}</define-initiating-event>'
        )
    model = model_of(f"<opsa-mef>{text}{more}{SYSTEMS}</opsa-mef>")
    return replace(model, plant=replace(model.plant, sequences_only=not tops))


TWO = {"leak": "seldom", "trip": "often"}


def pages_of(model, tree_pages=None, **options):
    """The words of each page. Every tagged figure is checked against the result on the way."""
    record = run_for_report(model, ftconv.Settings(**options))
    layout = lay_out(record, ftconv.Document(tree_pages=tree_pages), FONTS, datetime(2026, 1, 1, tzinfo=UTC))
    pages = []
    for items in finished(layout.pages, FONTS, layout.header, layout.made):
        texts = [item for item in items if isinstance(item, Text)]
        for text in texts:
            if is_figure(text.tag) and text.text != "-":
                value = record.results
                for step in text.tag.split("."):
                    value = value[int(step)] if step.isdigit() else getattr(value, step)
                assert float(text.text) == pytest.approx(value, rel=0.01), text
        pages.append(" ".join(" ".join(text.text for text in texts).split()))
    return pages


def test_page_one_has_the_total_and_what_leads():
    first, *rest = pages_of(plant(TWO))
    assert "The frequency of all sequences is 0.280000" in first
    assert "This figure is exact" in first
    assert "trip 0.7500 2 2.100e-01 75.0% 2 leak 0.2500 2 7.000e-02 25.0% 2" in first
    assert "trip/late Failure of Cooling 1.350e-01 48.2% 48.2%" in first
    assert "nothing goes wrong" not in first
    body = " ".join(rest)
    assert body.index("It adds 0.2100") < body.index("It adds 7.000e-02")
    assert "late 0.135 48.2%" in body  # at its tip
    assert "1 trip/late fan, spare 2 1.500e-01" in body  # among the cut sets of the plant
    assert "cool, as the sequence trip/late asks it" in body
    assert (
        " trip 0.7500 " in body.partition("RRW")[2].partition("risk achievement")[0]
    )  # its frequency, in the table of importance
    assert "pump Pump fails fixed 0.10" in body
    assert "often 0.75" in body


def test_delete_term_is_called_an_approximation_beside_the_exact_figure():
    first, *_ = pages_of(plant(TWO), success="delete-term")
    assert "Method: min-cut upper bound on the cut sets after delete-term." in first
    assert "SAPHIRE's approximation of the frequency of all sequences is 0.300000" in first
    assert "The exact figure is 0.280000: the approximation is 7.1% higher." in first


def test_trees_that_list_their_successes_lead_with_the_end_state_of_damage():
    consequences = "".join(
        f'<define-consequence name="is-{name}"><initiating-event name="trip"/><sequence name="{name}"/>'
        "</define-consequence>"
        for name in ("ok", "late", "early")
    )
    consequences += (
        '<define-consequence-group name="damage"><consequence name="is-late"/><consequence name="is-early"/>'
        "</define-consequence-group>"
    )
    first, *_ = pages_of(plant({"trip": "often"}, successes=True, more=consequences))
    assert "The frequency of the end state damage is 0.210000" in first
    assert "the sum of all sequences, 0.7500 , includes outcomes in which nothing goes wrong" in first
    assert "trip/late Failure of Cooling damage 1.350e-01 64.3%" in first
    assert "trip/ok" not in first


def test_no_end_state_leads_that_would_hide_another():
    consequences = "".join(
        f'<define-consequence name="is-{name}"><initiating-event name="trip"/><sequence name="{name}"/>'
        "</define-consequence>"
        for name in ("late", "early")
    )
    first, *_ = pages_of(plant({"trip": "often"}, successes=True, more=consequences))
    assert "No total leads. It is not certain which end state or sequence is the risk" in first
    assert "the sum of all sequences, 0.7500 , includes outcomes in which nothing goes wrong" in first
    assert "is-late 1 1.350e-01 is-early 1 7.500e-02" in first.replace("0.1350", "1.350e-01")
    assert "%" not in first


@pytest.mark.parametrize(
    ("initiators", "words"),
    [
        ({"trip": None}, "The conditional probability of all sequences is 0.280000"),
        ({"trip": None, "leak": None}, "their conditional probabilities are just added"),
        ({"trip": "often", "leak": None}, "No figure can be given for all sequences"),
        ({"trip": "often", "leak": None}, "Description Frequency Probability Page"),
        ({"trip": "often", "leak": None}, "leak/late Failure of Cooling 0.1800"),
    ],
)
def test_without_frequencies(initiators, words):
    assert words in pages_of(plant(initiators))[0]


def test_a_few_named_sequences_get_full_sections():
    first, *rest = pages_of(plant(TWO), tops=["trip/early", "leak/early"])
    assert "only what --top names: 2 sequences" in first
    assert "trip/early Failure of Injection 7.500e-02 75.0%" in first
    assert "Sequence leak/early The frequency of this sequence is 2.50000e-02" in " ".join(rest)
    assert "/late" not in " ".join([first, *rest])


def test_a_named_total_leads():
    assert "the sequences of leak is 7.00000e-02" in pages_of(plant(TWO), tops=["leak/*"])[0]


def test_tops_follow_the_sequences():
    first, *rest = pages_of(plant(TWO, tops=True))
    assert "all sequences is 0.280000" in first
    assert "the top event cool has occurred is 0.200000" in " ".join(rest)
    assert "as the sequence" not in " ".join(rest)


@pytest.mark.parametrize("tops", [(), ("inject@year",)])
def test_phases_alone(tops):
    first, *_ = pages_of(model_of(f"<opsa-mef>{PHASES}{SYSTEMS}</opsa-mef>"), tops=tops)
    assert "Mean over year 0.1900" in first
    assert tops or "inject year.dry 0.9 0.1000 47.4% year.wet 0.1 1 52.6%" in first


def test_the_total_by_phase():
    first_page = pages_of(plant(TWO, more=PHASES))[0]
    assert "Time fraction Frequency Share of the mean */* year.dry 0.9 0.2800 71.6%" in first_page


def test_a_system_is_drawn_with_what_the_sequence_has_set():
    model = plant({"trip": "often"})
    tree = model.plant.event_trees["response"]
    start = replace(tree.initial_state, instructions=(SetBasicEvent("fan", 0.8),))
    model.plant.event_trees["response"] = replace(tree, initial_state=start)
    text = " ".join(pages_of(model))
    assert "fan 0.800" in text
    assert "cool 0.400" in text
    assert "fan fixed 0.40" in text


def test_what_the_page_budget_leaves_out_is_said():
    many = {f"start{n}": "seldom" for n in range(12)} | {"trip": "often"}
    text = " ".join(pages_of(plant(many), tree_pages=1))
    drawn = text.count("Own frequency:")
    assert 0 < drawn < 13
    assert "trip Own frequency: 0.7500" in text
    share = (13 - drawn) * 0.25 / 3.75
    assert f"{13 - drawn} of 13 initiating events are not drawn, with a share of {share:.1%}" in text
    assert "Only 10 of 26 sequences have a section" in text
    assert "13 of 13 initiating events are not drawn" in " ".join(pages_of(plant(many), tree_pages=0))


def test_an_event_tree_a_little_higher_than_a_page_is_drawn_smaller_and_whole():
    names = [f"end{number}" for number in range(30)]

    def fork(heading, paths):
        inner = "".join(f'<path state="{state}">{below}</path>' for state, below in paths)
        return f'<fork functional-event="{heading}">{inner}</fork>'

    def branch(ends, depth):
        if len(ends) == 1:
            return f'<sequence name="{ends[0]}"/>'
        halves = ends[: len(ends) // 2], ends[len(ends) // 2 :]
        return fork(
            f"H{depth}", zip(["success", "failure"], [branch(h, depth + 1) for h in halves], strict=True)
        )

    text = "".join(f'<define-functional-event name="H{depth}"/>' for depth in range(7))
    text += "".join(f'<define-sequence name="{name}"/>' for name in ["ok", *names])
    first = fork("H0", [("success", '<sequence name="ok"/>'), ("failure", branch(names, 1))])
    text = f'<define-event-tree name="T">{text}<initial-state>{first}</initial-state></define-event-tree>'
    model = model_of(f'<opsa-mef><define-initiating-event name="I" event-tree="T"/>{text}</opsa-mef>')
    (page,) = [page for page in pages_of(model) if "Event tree T" in page]
    assert set(page.split()) >= {"ok", *names}


@needs("pdftotext")
def test_the_report_of_the_fixture(write):
    ftconv.report(FIXTURES / "reactor.xml", "r.pdf", ftconv.Settings(samples=50))
    text = " ".join(pdf_text("r.pdf").split())
    assert "The frequency of the end state CoreDamage" in text
    assert "NoFeedwater, as the sequence GridLoss/G4 asks it" in text
    assert_nothing_overlaps("r.pdf")


def test_svg_has_the_event_trees(write):
    ftconv.save(plant(TWO), "t.svg")
    texts = {element.text for element in etree.parse("t.svg").iter("{*}text")}
    assert {"Injection", "Cooling", "trip", "leak", "0.135", "4.50e-02"} <= texts
