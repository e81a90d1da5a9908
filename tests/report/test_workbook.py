"""Results as an Excel workbook."""

import math
import shutil
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import openpyxl
import pytest

import ftconv
from ftconv import Estimate, Event, Gate, Settings

from support import FIXTURES, call, near

TREE = 'Top = A + B * C\nA "Pump stops": q = 0.1\nB: q = 0.2\nC: q = 0.3\n'


def rows_of(sheet):
    """The cells of each row by their headings, which are the last of the frozen rows."""
    headings, *rows = sheet.iter_rows(min_row=int(sheet.freeze_panes[1:]) - 1)
    return [{heading.value: cell for heading, cell in zip(headings, row, strict=True)} for row in rows]


def values(sheet, *headings):
    return [tuple(row[heading].value for heading in headings) for row in rows_of(sheet)]


def book_of(model, **settings):
    assert ftconv.export(ftconv.analyze(model, Settings(**settings)), "r.xlsx") == []
    return openpyxl.load_workbook("r.xlsx")


def written(*changes):
    """The workbook and the warnings of a run with a top for each change to the fields of a result."""
    results = ftconv.analyze(ftconv.loads(TREE), Settings(listed=0))
    tops = [replace(results[0], top=f"T{number}", **change) for number, change in enumerate(changes)]
    warnings = ftconv.export(replace(results, results=tops), "r.xlsx")
    return openpyxl.load_workbook("r.xlsx"), warnings


def test_the_command_writes_figures_overrides_and_the_verdict(write):
    options = ["--set", "C=0.5", "--target", "0.1", "--path-sets", "--sweep", "B=0,1", "--samples", "10"]
    assert call("analyze", write("m.ft", TREE), *options, "-o", "r.xlsx").returncode == 1
    book = openpyxl.load_workbook("r.xlsx")
    above = " ".join(cell.value for cell in book["Summary"]["A"])
    assert "Not the baseline" in above and "C=0.5" in above and "The target of 0.1 is missed" in above
    summary = values(book["Summary"], "Probability", "Probability is exact", "Verdict")
    assert summary == [(near(0.19), "yes", "missed")]
    assert sorted(values(book["Cut sets"], "Events", "Descriptions", "Probability", "Share")) == [
        ("A", "Pump stops", near(0.1), near(0.5)),
        ("B\nC", None, near(0.1), near(0.5)),
    ]
    assert values(book["Path sets"], "Probability that all work") == [(near(0.72),), (near(0.45),)]
    assert ("A", 0.1, near(0.9)) in values(book["Importance"], "Event", "Value of the event", "Birnbaum")
    assert values(book["Sweep"], "Value", "Probability") == [(0, near(0.1)), (1, near(0.55))]
    assert values(book["Uncertainty"], "Mean", "Samples") == [(near(0.19), 10)]
    assert values(book["Event data"], "Event", "Probability") == [("A", 0.1), ("B", 0.2), ("C", 0.5)]
    assert ("--set", "C=0.5") in values(book["Settings"], "Setting", "Value")


def test_a_figure_that_is_not_exact_says_so_and_keeps_its_bounds(write):
    [row] = rows_of(book_of(write("m.ft", TREE), method="rare-event")["Summary"])
    assert row["Probability"].value == near(0.16) and "≈" in row["Probability"].number_format
    assert row["Probability is exact"].value == "no"
    assert row["Probability, lower bound"].value <= 0.154 + 1e-12
    assert row["Probability, upper bound"].value >= 0.154 - 1e-12


@pytest.mark.parametrize("value", [0.12345678, 0.12345612, 0.1234565, 1 / 3, 2e-9 / 3, 0.99999996, 0.25])
def test_a_bound_holds_as_it_is_shown(value, write):
    def shown(cell):
        decimals = cell.number_format.index("E") - cell.number_format.index(".") - 1
        return Decimal(f"{cell.value:.{decimals}e}")

    estimates = Estimate(value, value, 1, exact=False), Estimate(value, 0, value, exact=False)
    book, _ = written(*({"probability": estimate} for estimate in estimates))
    first, second = rows_of(book["Summary"])
    lower, upper = first["Probability, lower bound"], second["Probability, upper bound"]
    assert shown(lower) <= Decimal(repr(value)) <= shown(upper)
    assert [lower.value, upper.value] == near([value, value], 1e-14)  # Excel has 15 digits
    assert shown(first["Probability"]) < 1


def test_time_and_dynamic_modules(write):
    book = book_of(write("m.dft", "toplevel T; T csp A B; A lambda=1; B lambda=1;"), mission_time=2, curve=2)
    failed = [(hours, near(1 - (1 + hours) * math.exp(-hours), 1e-6)) for hours in (1, 2)]
    assert values(book["Curve"], "Hours", "Probability")[-2:] == failed
    assert ("Mean time to failure", near(2, 1e-6)) in values(book["Over time"], "Figure", "Value")
    assert values(book["Dynamic modules"], "Module", "Events") == [("T", "A, B")]


def test_a_plant_keeps_frequencies_and_conditional_probabilities_apart(write):
    book = book_of(FIXTURES / "reactor.xml", listed=1)
    assert values(book["Summary"], "Result")[0] == ("*/CoreDamage",)
    for name, frequency, given in values(book["Sequences"], "Result", "Frequency", "Conditional probability"):
        assert frequency == near(given * (0.03 if name.startswith("GridLoss") else 0.002))
    sets = values(book["Cut sets"], "Result", "Probability", "Conditional probability", "Frequency")
    filled = {name: [figure is not None for figure in figures].index(True) for name, *figures in sets}
    assert [filled[name] for name in ("NoTrip", "GridLoss/G5", "*/CoreDamage")] == [0, 1, 2]
    assert any("at most 1 set" in cell.value for cell in book["Summary"]["A"])


def test_users_text_stays_text(write):
    book = book_of(ftconv.build(Gate("=1+1", Event("007", q=0.5, label="#N/A") | Event("@B", q=0.25))))
    assert values(book["Cut sets"], "Result", "Events", "Descriptions")[0] == ("=1+1", "007", "#N/A")
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}
    book, _ = written({"label": "a\x00b\ud800"}, {"label": "_x0041_"})
    assert values(book["Summary"], "Description")[0] == (r"a\x00b\ud800",)
    assert values(book["Summary"], "Description")[1] in [("_x005F_x0041_",), ("_x0041_",)]


def test_no_limit_of_a_cell_is_passed_in_silence(write):
    sets = [ftconv.MinimalSets(count, True, {}, ()) for count in (10**15 + 1, 10**15 - 1)]
    figures = [Estimate(value, 0, 1, exact=False) for value in (1e-310, 0.1 + 0.2, math.inf)]
    book, warnings = written(
        {"label": "😀" * 20_000},
        *({"cut_sets": each} for each in sets),
        *({"probability": each} for each in figures),
    )
    labels, counts, numbers = zip(
        *values(book["Summary"], "Description", "Cut sets", "Probability"), strict=True
    )
    assert labels[0].endswith("(cut)") and len(labels[0].encode("utf-16-le")) <= 2 * 32_767
    assert counts[1:3] == ("1000000000000001", 10**15 - 1)
    assert numbers[3:] == ("1e-310", 0.1 + 0.2, "infinite")
    for words in ("2 cells written as text", "1 cell cut to the 32,767"):
        assert sum(f"'Summary': {words}" in warning for warning in warnings) == 1


def test_a_table_with_more_rows_than_a_sheet_goes_on_in_the_next(write, monkeypatch):
    monkeypatch.setattr("ftconv._output.xlsx.book.MOST_ROWS", 6)
    model = ftconv.build(Gate("T", ftconv.at_least(1, *(Event(f"E{n:02}", q=0.1) for n in range(11)))))
    warnings = ftconv.export(ftconv.analyze(model), "r.xlsx")
    sheets = [sheet for sheet in openpyxl.load_workbook("r.xlsx") if sheet.title.startswith("Cut sets")]
    assert [sheet.title for sheet in sheets] == ["Cut sets", "Cut sets 2", "Cut sets 3"]
    assert [name for sheet in sheets for (name,) in values(sheet, "Events")] == [
        f"E{n:02}" for n in range(11)
    ]
    assert sum("'Cut sets' goes on in the sheet" in warning for warning in warnings) == 2


def test_the_limits_are_told_to_the_caller_and_in_the_workbook(write):
    model = ftconv.build(Gate("T", Event("A", q=1e-160) & Event("B", q=1e-150)))
    warnings = ftconv.export(ftconv.analyze(model), "r.xlsx")
    stored = [warning for (warning,) in values(openpyxl.load_workbook("r.xlsx")["Warnings"], "Warning")]
    assert warnings and set(warnings) <= set(stored)


def test_an_input_is_never_replaced_and_a_workbook_has_no_other_format(write):
    ftconv.save(write("m.ft", TREE), "m.xlsx")
    shutil.copy("m.xlsx", "copy")
    with pytest.raises(ftconv.OutputError, match="this is an input"):
        ftconv.export(ftconv.analyze("m.xlsx", Settings(overrides={"A": 0.5})), "m.xlsx")
    assert Path("m.xlsx").read_bytes() == Path("copy").read_bytes()
    assert call("analyze", "m.ft", "--json", "-o", "r.xlsx").returncode == 2
    results = ftconv.analyze("m.ft")
    assert ftconv.export(results, "r.csv") == []
    assert Path("r.csv").read_text() == ftconv.render(results, "csv")
