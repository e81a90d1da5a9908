"""What a workbook has beyond plain cells: formulas, merges, number formats and hidden parts."""

import datetime
import io
import math
import zipfile

import openpyxl
import pytest
from openpyxl.styles import Font

import ftconv
from ftconv._formats.loading import load_sources
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.model import Source

from support import near, warnings_of
from token_rule import silent_changes

TREE = Source("m.dft", b"toplevel T; T and A B; A prob=0.5; B prob=0.5;", "model", "dft", "m.dft")
CALCULATED = (' fullCalcOnLoad="1"', "")


def book_of(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def read(book, *edits):
    """The model with a workbook, in whose XML some text is replaced, as openpyxl stores no results."""
    book.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(edited := io.BytesIO(), "w") as new:
        parts = {name: old.read(name).decode().replace("<v/>", "<v></v>") for name in old.namelist()}
        for before, after in edits:
            (name,) = [name for name, part in parts.items() if before in part]
            parts[name] = parts[name].replace(before, after)
        for name, part in parts.items():
            new.writestr(name, part)
    return load_sources([TREE, Source("d.xlsx", edited.getvalue(), "data", "xlsx", "d.xlsx")])


def values(model):
    return [Evaluator({}, 8760).value(event.value) for event in model.basic_events.values()]


def stored(result):
    return "<v></v>", f"<v>{result}</v>"


def test_a_stored_zero_counts_only_in_a_workbook_that_was_calculated():
    book = book_of(["name", "q"], ["A", "=1/100"])
    with pytest.raises(ftconv.InputError, match=r"d.xlsx:2: .*formula without a stored result, =1/100"):
        read(book, stored(0))
    assert values(read(book, stored(0.01))) == [0.01, 0.5]
    model = read(book, stored(0), CALCULATED)
    assert values(model) == [0, 0.5]
    assert "every formula has the result 0" in warnings_of(model)


@pytest.mark.parametrize("edits", [[], [CALCULATED]])
def test_a_formula_that_gives_no_text_is_an_empty_cell(edits):
    book = book_of(["name", "q", "rate"], ["A", 0.01, '=IF(B2>0,"",1)'])
    model = read(book, ('r="C2"', 'r="C2" t="str"'), *edits)
    assert (values(model), model.warnings) == ([0.01, 0.5], [])


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (["A", "#DIV/0!"], "'q' holds the error #DIV/0!"),
        (["#REF!", 0.1], "the name in this row is the error #REF!"),
        (["=C9", 0.1], "the name in this row is a formula without"),
        (["A", datetime.date(2024, 5, 1)], "holds the date 2024-05-01"),
        (["A", True], "not a finite number"),
        (["A", None, "=1/100"], "only figures"),
    ],
)
def test_a_cell_without_a_value(row, words):
    with pytest.raises(ftconv.InputError, match=words):
        read(book_of(["name", "q", "Wert"], row))


def test_an_error_is_no_description():
    model = read(book_of(["name", "q", "label"], ["A", 0.1, "#N/A"]))
    assert model.basic_events["A"].label == ""
    assert "description is an error" in warnings_of(model)


@pytest.mark.parametrize(
    ("heading", "value", "number_format", "expected"),
    [
        ("q", 0.07, "0.0%", 0.07),
        ("q (%)", 0.07, "0.0%", 0.07),
        ("q (%)", 7, "0.0", 0.07),
        ("q", 0.7, '0.0"%"', 0.007),
        ("rate", 100, '#,##0" FIT";[Red]-0', -math.expm1(-8760e-7)),
        ("mttf", 2, r"0\ \y", -math.expm1(-0.5)),
        ("mttf", 365, "[h]:mm", -math.expm1(-1)),
        ("mttf", 0.5, "h:mm", -math.expm1(-730)),
        ("mttf", 8760.125, "0.000", -math.expm1(-8760 / 8760.125)),
    ],
)
def test_a_number_is_read_as_it_is_shown(heading, value, number_format, expected):
    book = book_of(["name", heading], ["A", value])
    book.active["B2"].number_format = number_format
    model = read(book)
    assert (values(model)[0], model.warnings) == (near(expected), [])


def test_merged_cells():
    book = book_of(
        ["Tag", "rate", "mttr", "Description"], [None, "FPMH", "d"], ["A", 100, 1, "pump"], ["B", 100]
    )
    for merge in ("A1:A2", "D1:E2", "C3:C4", "D3:E4"):
        book.active.merge_cells(merge)
    model = read(book)
    assert values(model) == [near(24 / 10024)] * 2
    assert (model.basic_events["B"].label, model.warnings) == ("pump", [])


def test_a_visible_sheet_holds_against_a_hidden_one():
    book = book_of(["name", "q"], ["A", 0.1])
    old = book.create_sheet("Old")
    old.sheet_state = "hidden"
    for row in (["name", "q"], ["A", 0.2], ["B", 0.3]):
        old.append(row)
    model = read(book)
    assert values(model) == [0.1, 0.3]
    assert warnings_of(model).endswith("hidden sheets are read, for what no visible sheet gives: 'Old'")


def test_what_is_out_of_sight_is_read_and_named():
    book = book_of(["name", "q"], ["A", 0.1], ["B", 0.2])
    book.active.row_dimensions[2].hidden = True
    book.active.row_dimensions[9].hidden = True
    book.active.column_dimensions["B"].hidden = True
    book.active["A3"].font = Font(strike=True)
    book.active.cell(1, 300, "mttr")
    model = read(book)
    assert values(model) == [0.1, 0.2]
    assert "read like all others: 'row 2', 'row 3', 'column B'" in warnings_of(model)
    assert "only the first 256 columns" in warnings_of(model)


def test_no_token_of_a_cell_is_lost():
    def cell(typed):
        try:
            return float(typed)
        except ValueError:
            return typed or None

    def read_cells(text):
        return read(book_of(*([cell(typed) for typed in line.split("|")] for line in text.split("\n"))))

    silent = silent_changes("Tag|q|rate|unit\nA|0.25\nB||120|FIT", read_cells, ["|3", " FIT"])
    # The unit is said twice, or has moved into the cell of its figure.
    assert [change for change, _ in silent] == ["rate + FIT", "120 + FIT", "| ->"]
