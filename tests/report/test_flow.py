"""Numbers, captions, and where tables break, by the places of the items on the pages."""

from itertools import pairwise

import pytest

from ftconv._drawing.fonts import Fonts
from ftconv._drawing.scene import Scene, Text
from ftconv._pdf.document import PAPERS
from ftconv._pdf.flow import BOTTOM, MARGIN, Flow
from ftconv._views.table import Column, Figure, words

FONTS = Fonts()


def new_flow():
    return Flow(PAPERS["a4"], FONTS, "body", numbered=True)


def texts_on(page):
    return [item for item in page.items if isinstance(item, Text)]


def ends_of(text):
    width = FONTS.width(text.text, text.size, text.bold)
    return text.x - text.align * width, text.x + (1 - text.align) * width


def test_sections_tables_and_figures_are_numbered_apart():
    flow = new_flow()
    for section in "AB":
        flow.heading(section)
        flow.heading("Part", 1)
        flow.table([Column("x")], [["a"]], caption=section)
        flow.table([Column("x")], [], caption="Empty")
        flow.drawing(Scene(10, 10), caption=section)
    assert [heading.numbered for heading in flow.headings] == ["1 A", "1.1 Part", "2 B", "2.1 Part"]
    captions = [text.text for text in texts_on(flow.pages[0]) if ". " in text.text]
    assert captions == ["Table 1. A", "Figure 1. A", "Table 2. B", "Figure 2. B"]


@pytest.mark.parametrize("count", [1, 3, 7, 8, 12, 55])
def test_no_table_spills_a_few_rows_or_strands_its_note(count):
    for room in range(20, 240, 9):
        flow = new_flow()
        flow.drawing(Scene(10, flow.height - room))
        flow.table([words("Name")], [["row"]] * count, caption="Rows")
        flow.note("note " * 70)
        pages = [texts_on(page) for page in flow.pages if texts_on(page)]
        rows = [sum(text.text == "row" for text in page) for page in pages]
        assert sum(rows) == count
        assert min(rows) >= min(count, 4), room
        assert [page[0].text for page in pages] == [
            "Table 1. Rows",
            *["Table 1, continued"] * (len(pages) - 1),
        ]
        assert not any("note" in text.text for page in pages[:-1] for text in page)
        assert all(text.y <= PAPERS["a4"][1] - BOTTOM for page in pages for text in page)


def test_a_row_taller_than_a_page_is_cut_and_loses_nothing():
    flow = new_flow()
    flow.table([words("Name")], [["a"], ["word " * 3000], ["b"]])
    texts = [text for page in flow.pages for text in texts_on(page)]
    assert sum(text.text.count("word") for text in texts) == 3000
    assert max(text.y for text in texts) <= PAPERS["a4"][1] - BOTTOM


@pytest.mark.parametrize("description", ["Fails", "Fails to start on demand " * 9])
def test_columns_stand_close_and_within_the_margins(description):
    flow = new_flow()
    flow.table([words("Event"), words("Text", 2), Column("Value")], [["Pump", description, "1.000e-03"]])
    texts = texts_on(flow.pages[0])
    [first] = [text for text in texts if text.text == "Pump"]
    row = [ends_of(text) for text in texts if text.y == first.y]
    assert all(0 < start - end < 45 for (_, end), (start, _) in pairwise(row))
    assert row[-1][1] <= MARGIN + flow.width


def test_a_column_has_one_notation():
    flow = new_flow()
    rows = [[Figure(12.3, path="a"), "0.5000"], ["4.000e+05", "12.00"], ["1", "3.000"]]
    flow.table([Column("Mixed"), Column("Plain")], rows)
    printed = [text.text for text in texts_on(flow.pages[0])][2:]
    assert printed == ["1.230e+01", "0.5000", "4.000e+05", "12.00", "1.000e+00", "3.000"]


@pytest.mark.parametrize("has_heading", [True, False])
def test_the_words_that_lead_to_a_table_stay_on_its_page(has_heading):
    for room in range(20, 200, 9):
        flow = new_flow()
        flow.drawing(Scene(10, flow.height - room))
        if has_heading:
            flow.heading("Title")
        else:
            flow.start_opening()
        flow.paragraph("Opening")
        flow.table([words("Name")], [["row"]] * 4)
        [page] = [texts_on(page) for page in flow.pages if texts_on(page)]
        assert [text.text for text in page][-6:] == ["Opening", "Name", *["row"] * 4]
        assert all(above.y <= below.y for above, below in pairwise(page))
