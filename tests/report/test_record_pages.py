"""The tables of data, gates and importance, the index, and what a small report leaves out."""

import re
from itertools import pairwise

import pytest
from page_geometry import assert_nothing_overlaps

import ftconv
from ftconv._drawing.fonts import Fonts
from ftconv._drawing.scene import Scene, Text
from ftconv._pdf import event_index
from ftconv._pdf.document import PAPERS
from ftconv._pdf.flow import BOTTOM, MARGIN, Flow

from support import FIXTURES, needs, pdf_text

pytestmark = needs("pdftotext")

PUMPS = """
Top "No flow" = Pumps + Valve
Pumps = 2 of (A, B, C)
A "Pump A": rate=1e-3/h, mttr=8 h, source="<b>Log</b>"
B: rate=2e-3/h, test_interval=730 h
C: q=0.25
Valve: q=1e-9
"""


def pages_of(model):
    ftconv.report(model, "r.pdf")
    return [" ".join(page.split()) for page in pdf_text("r.pdf").split("\f")[:-1]]


def test_data_gates_and_importance_in_an_engineers_columns(write):
    text = " ".join(pages_of(write("m.ft", PUMPS)))
    assert "A Pump A repairable 1.0e-03 8 7.93651e-03 <b>Log</b>" in text  # 0.001 / 0.126
    assert "B tested 2.0e-03 730 7.67764e-01" in text  # 1 - exp(-1.46)
    assert "Frequency" not in text
    assert re.search(r"Top No flow OR Pumps, Valve [0-9.]+ Pumps at least 2 of 3 A, B, C ", text)
    assert "A Pump A 7.937e-03" in text
    assert re.search(r"Valve 1.000e-09( \S+){5} 1.000 ", text)  # its RRW
    assert_nothing_overlaps("r.pdf")
    assert not ftconv.verify("r.pdf")


def test_a_two_event_or_gets_no_filler(write):
    text = " ".join(pages_of(write("m.ft", "Top = A + B\nA: q=0.1\nB: q=0.2\n")))
    for filler in (
        "side by side",
        "by order",
        "The working",
        "Shares of the",
        "Fussell-Vesely importance",
        "Index",
    ):
        assert filler not in text
    assert "Values are at" not in text


def test_the_index_leads_to_the_pages_that_show_an_event(write):
    pages = pages_of(FIXTURES / "cooling.xml")
    assert not re.search(r"mul\(|sub\(|Diesels-Q", " ".join(pages))
    _, _, index = pages[-1].rpartition("Index of events")
    listed = set()
    for run in re.search(r"TankLeak: ([-0-9, ]+)", index)[1].split(","):
        ends = [int(end) for end in run.split("-")]
        listed.update(range(ends[0], ends[-1] + 1))
    in_a_table_or_drawing = r"TankLeak(?! Storage tank has drained fixed)(?![:.])"
    assert listed == {
        number for number, page in enumerate(pages, 1) if re.search(in_a_table_or_drawing, page)
    }


@pytest.mark.parametrize("count", [6, 700])
def test_a_long_index_has_each_event_once_and_within_the_page(count):
    fonts = Fonts()
    flow = Flow(PAPERS["a4"], fonts, "body")
    names = [f"E{number:03}" + "-long" * (number % 13) for number in range(count)]
    event_index.add(flow, [Scene(events=set(names))], names)
    pages = [[item for item in page.items if isinstance(item, Text)] for page in flow.pages]
    texts = [text for page in pages for text in page]
    assert [text.text[:4] for text in texts if re.match(r"E\d", text.text)] == [name[:4] for name in names]
    assert all(text.y <= PAPERS["a4"][1] - BOTTOM for text in texts)
    for page in pages:
        spans = sorted((text.y, text.x, text.x + fonts.width(text.text, text.size)) for text in page)
        assert all(left[0] < right[0] or left[2] < right[1] for left, right in pairwise(spans))
        assert max(end for _, _, end in spans) <= MARGIN + flow.width


@pytest.mark.parametrize("count", [25, 61])
def test_the_index_spills_no_few_lines(count):
    fonts = Fonts()
    names = [f"E{number}" for number in range(count)]
    for room in range(40, 300, 9):
        flow = Flow(PAPERS["a4"], fonts, "body")
        flow.drawing(Scene(10, flow.height - room))
        flow.heading("Index")
        event_index.add(flow, [Scene(events=set(names))], names)
        pages = [[item for item in page.items if isinstance(item, Text)] for page in flow.pages]
        entries = [sum(text.text.startswith("E") for text in page) for page in pages if page]
        assert sum(entries) == count
        assert min(entries) >= 3 * 7, room


def test_a_standby_diagram_is_told_in_the_names_that_were_written(write):
    first, *others = pages_of(FIXTURES / "standby.dot")
    assert "Dynamic module: diesel, diesel.switch, grid, tank" in first
    assert "with a Markov chain for each dynamic module" in first
    text = " ".join(others)
    assert "diesel-group diesel, diesel.switch, grid, tank 7" in text
    assert not re.search("-or-switch|-spared|Gates", text)


def test_event_trees_have_numbered_captions(write):
    text = " ".join(pages_of(FIXTURES / "reactor.xml"))
    assert re.findall(r"Figure \d+\. Event tree of (GridLoss|SmallLeak)", text) == ["GridLoss", "SmallLeak"]


def test_a_legend_explains_only_what_is_drawn(write):
    text = " ".join(pages_of(write("m.ft", "Top = A + B\nA: q=0.1\nB: q=0.2\n")))
    assert "A circle is a basic event." in text
    assert not re.search("diamond|house|negates|triangle|CCF|shaded", text)


def test_single_events_get_no_working_and_are_listed_by_their_numbers(write):
    names = [f"e{number}" for number in range(8, 14)]
    lines = [f"Top = {' + '.join(names)}", *(f"{name}: q=0.1" for name in names)]
    text = " ".join(pages_of(write("m.ft", "\n".join(lines))))
    assert "The working" not in text
    assert re.findall(r"(e\d+) fixed", text) == names
