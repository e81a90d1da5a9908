"""Each code of a problem, with an input that has it. Programs and `verify` rely on them."""

import pickle

import openpyxl
import pytest

import ftconv
from ftconv._errors import Code

from support import TIME, events, tag, tree

TREE = "Top = A * B\nA, B: q=0.1"
YEARLY = tag('define-parameter name="r" unit="years-1"', 0.01)
RATE = '<parameter name="r"/>'
OF_SAPHIRE = {Code.FILE_CUTOFF, Code.SAMPLES_ONLY}  # whose effect the tests of its readers show

MODELS = {
    "word-left-out": ("dot", "digraph { node [ccf=c, beta=0.1]; in -> A -> B -> out; A [q=0.1]; B [q=0.2] }"),
    "unquoted-unit": ("dot", "digraph { mission_time=2 years; in -> A -> out; A [q=0.1] }"),
    "mixed-frequency-units": (
        "dot",
        'digraph { in -> A -> B -> out; A [frequency="1/yr"]; B [frequency="1/h"] }',
    ),
    "attribute-not-applied": ("xml", tree(events("a"), a='<float value="0.1" unit="years"/>')),
    "element-not-empty": ("xml", tree(tag('event name="a"', events("a")), a=0.1)),
    "long-mission-only": ("ft", "Top = A\nA: rate=0.05"),
    "units-converted": ("xml", tree(events("a"), YEARLY, a=tag("exponential", RATE, TIME))),
    "units-inferred": ("xml", tree(events("a"), YEARLY, a=tag("exponential", tag("mul", RATE, 2), TIME))),
    "units-do-not-fit": ("xml", tree(events("a"), YEARLY, a=tag("exponential", 0.1, RATE))),
}
OF_AN_ANALYSIS = ("uncertain-risk",)  # in tests/plant/test_measures_of_plants.py
SHEETS = {
    "column-unit": [[["name", "rate (years)"], ["A", 1]]],
    "unmatched-rows": [[["name", "q"], ["A", 0.1], ["C", 0.1]]],
    "unread-columns": [[["name", "q", "maker"], ["A", 0.1, "x"]]],
    "unread-figures": [[["name", "Wert"], ["A", 0.1]]],
    "unreadable-cell": [[["name", "q"], ["A", "#REF!"]]],
    "unread-sheets": [[["name", "q"], ["A", 0.1]], [["Notes"]]],
    "hidden-sheets": [[["name", "q"], ["A", 0.1]], [["name", "q"], ["B", 0.1]]],
}


def codes_of(path, **options):
    try:
        problems = ftconv.load(path, **options).warnings
    except ftconv.InputError as error:
        problems = error.problems
    return {problem.code for problem in problems}


@pytest.mark.parametrize("code", MODELS)
def test_codes_of_models(code, write):
    format, text = MODELS[code]
    assert code in codes_of(write(f"m.{format}", text))


@pytest.mark.parametrize("code", SHEETS)
def test_codes_of_tables(code, write):
    book = openpyxl.Workbook()
    for rows in SHEETS[code]:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    sheet.sheet_state = "hidden" if code == "hidden-sheets" else "visible"
    book.save("d.xlsx")
    assert codes_of(write("m.ft", TREE), data=["d.xlsx"]) == {code}


def test_every_code_has_an_input():
    assert {*MODELS, *SHEETS, *OF_SAPHIRE, *OF_AN_ANALYSIS, Code.NONE} == set(Code)


def test_a_problem_is_still_a_tuple_of_three():
    problem = ftconv.Problem("wrong", "m.ft", 3, code="unread-columns")
    message, file, line = problem
    assert (message, file, line) == problem == ftconv.Problem("wrong", "m.ft", 3)
    assert repr(problem) == "Problem(message='wrong', file='m.ft', line=3)"
    assert pickle.loads(pickle.dumps(problem)).code == "unread-columns"
    assert ftconv.Problem("wrong").code == ""
