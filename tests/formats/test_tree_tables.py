"""Trees in tables: by inputs and by parent, on one sheet or on several, read and written."""

import datetime
import io
import math
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from fuzz import exercise
from hypothesis import given
from hypothesis import strategies as st

import ftconv
from ftconv._input.cell_values import CellValues
from ftconv._input.printing import Printer
from ftconv._input.quantities import Dimensioned
from ftconv._model.expressions.expression import MISSION_TIME, apply, parameter
from ftconv._output.conversion import converted

from support import FIXTURES, call, model_of, near, result_of, warnings_of
from token_rule import silent_changes, variants

EVENTS = "\nName,Probability\nA,0.1\nB,0.2\nC,0.3\n"
A_OR_B_AND_C = 1 - 0.9 * (1 - 0.2 * 0.3)
EVERYTHING = """Name,Type,Inputs,Probability,Expression,Factors
Top,OR,"G; AND(H; NOT C; I)",,,
G,2 of 3,A; B; C,,,
C,Basic,,,"exponential(2 * p, t)",
I,Undeveloped,,0.25,,
A,Basic,,,,
B,Basic,,,,
H,House,,,true,
p,Parameter,,,0.001,
AB,CCF,A; B,0.125,,0.25
,Mission time,,,24 h,
"""


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def probability(text, format="csv"):
    return result_of(text, format).probability.value


def edit(path, sheet, name, heading, value):
    book = openpyxl.load_workbook(path)
    headings, *rows = book[sheet].rows
    row = next(row for row in rows if row[0].value == name)
    row[[cell.value for cell in headings].index(heading)].value = value
    book.save(path)


@pytest.mark.parametrize(
    "text",
    [
        'Name,Type,Inputs\nT,OR,"A, G"\nG,AND,B; C' + EVENTS,
        "Name,Type,Inputs,q\nT,OR,A; G,-\nG,AND,B; C,N/A\nA,,N/A,0.1\nB,,,0.2\nC,,,0.3",
        "Gate,Gate type,Children\nT,or gate,A G\nG,*,B C" + EVENTS,
        "Name,Type,Input 1,Input 2\nT,OR,A,G\nG,Inhibit,B,C" + EVENTS,
        "Name,Type,Inputs\nT,OR,A,G\nG,2/2,B,C" + EVENTS,
        "Gate,Type,Input\nT,OR,A\nT,OR,G\nG,AND,B\nG,,C" + EVENTS,
        'Name,Type,K,Inputs\nT,Vote,1,"A\nNOR(NOT B, ~C)"' + EVENTS,
        "Name,Type,Inputs\nT,OR,A; G\nG,NOR,-B /C" + EVENTS,
        "My tree\n\nName;Type;Inputs;q\nT;OR;A, G;\nG;AND;B, C;\nA;;;0,1\nB;BE;;20%\nC;Undeveloped;-;0,3",
        "ID,Parent,Type,Name,q\n1,-,OR,Top,\n2,1,Basic,a,0.1\n3,1,AND,g,\n4,3,,b,0.2\n5,3,,c,0.3",
        "Name,Parent,Type,Gate\nT,,Top event,AND\nG,T,Gate,OR\nH,T,Gate,OR\nA,G; H,Basic,\nB,G,,\nC,H,,"
        + EVENTS,
        "Name,Parent,Type\nT,,AND\nG,T,Transfer\nH,T,OR\nA,H,\nC,H,\nG,,OR\nA,G,\nB,G," + EVENTS,
        "Name,Type,Inputs\nT,OR,A; AND(B; C; On); Off\nName,Type,q\nOn,House,1\nOff,False," + EVENTS,
        'Name,Type,Inputs,q\nT,OR,"Pump (a), G",\nG,AND,Not open; B,\nPump (a),,,0.1\nNot open,,,0.3'
        + "\nB,,,0.2",
    ],
)
def test_each_layout_gives_the_same_tree(text):
    model = model_of(text, "csv")
    assert warnings_of(model) == ""
    assert probability(model) == near(A_OR_B_AND_C)


@pytest.mark.parametrize(
    ("rows", "line", "words"),
    [
        ("T,ADN,A; B", 2, "the type 'ADN' is unknown"),
        ("T,PAND,A; B", 2, "dynamic gate"),
        ("T,2/3,A; B", 2, "vote among 3, but has 2 inputs"),
        ("T,Vote,A; B", 2, "needs its number"),
        ("T,OR,A; B,,2", 2, "only a vote"),
        ("T,2/3,A; B; C,,1", 2, "different numbers"),
        ("T,NOT,A; B", 2, "takes 1 input"),
        ("T,Top,A; B", 2, "how the inputs combine"),
        ("T,OR", 2, "without inputs"),
        ("T,OR,A\nA,Basic,B", 3, "not a gate type"),
        ("T,OR,A\nT,OR,B", 3, "other inputs"),
        ("T,OR,A\nT,AND,A", 3, "two different types"),
        ("T,OR,A\n,,B", 3, "no name"),
        ("Top,OR,A\nB,,,Topp", 3, "did you mean 'Top'"),
        ("T,OR,A\nB,,,T", 2, "its inputs lack 'B'"),
        ("T,OR,AND(A; B", 2, "not closed"),
        ("T,OR,G\nG,OR,T", 3, "T"),
        ("T,OR,G\nG,Transfer", 3, "the gate 'G' is not defined"),
        ("T,OR,H\nH,House", 3, "one state"),
        ("T,OR,A,,,0.1", 2, "has no expression"),
        ("T,OR,A\nA,,,,,2 * q", 3, "the parameter 'q' is not defined"),
        ("T,OR,A\nA,,,,,expo(1)", 3, "'expo' is unknown"),
        ("T,OR,A\nA,,,,,1 /yr 3", 3, "cannot be read"),
        ("T,OR,A\nA,,,,,0.1,0.25", 3, "give its probability once"),
        ("T,OR,A\nA,,,,,0.5" + EVENTS, 3, "has an expression here, and figures"),
        ("T,OR,A\np,Parameter,,,,0,25", 3, "one number or two cells"),
        ("T,OR,A\np,Parameter,,,,0.5,,x", 3, "under no heading"),
        ("T,OR,A\nA,,,,,,2", 3, "not a probability"),
        ("T,OR," + "NOT " * 300 + "A", 2, "nesting"),
        ("T,OR,A\nA,,,,," + "(" * 300, 3, "nesting"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_what_is_wrong_is_told_with_its_row(rows, line, words):
    with pytest.raises(ftconv.InputError) as caught:
        model_of("Name,Type,Inputs,Parent,K,Expression,q\n" + rows, "csv")
    assert [(problem.line, words in problem.message) for problem in caught.value.problems] == [(line, True)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Name,Type,Inputs\nT,1oo2,A; B", "or '2 of 2' if 1 must work"),
        ("Name,Type,Inputs\nT,2/3,A; B; A", "counts 'A' more than once"),
        (
            "Name,Type,Parent\nT,OR,\nA,,T\nB,,",
            "these rows are not an input of any gate, and have no effect: 'B'",
        ),
        ("Name,Type,Inputs,q\nT,OR,A,0.5", "the data of a gate"),
        ("Name,Type,Inputs,Owner\nT,OR,A,me", "not read: 'Owner'"),
        ("Name,Type,Inputs\nT,OR,PumpA\nName,q\nPump A,0.1", "did you mean 'Pump A'"),
    ],
)
def test_what_is_doubtful_is_warned_of(text, words):
    assert words in warnings_of(model_of(text, "csv"))


def test_a_list_without_its_quotes_does_not_become_a_description():
    with pytest.raises(ftconv.InputError, match="in quotes"):
        model_of("Name,Type,Inputs,Description\nT,OR,A,B" + EVENTS, "csv")


def test_groups_parameters_house_events_and_the_mission_time():
    c, own, common = 1 - math.exp(-0.002 * 24), 0.125 * 0.75, 0.125 * 0.25
    both, neither = common + (1 - common) * own**2, (1 - common) * (1 - own) ** 2
    assert probability(EVERYTHING) == near(c * (1 - neither) + (1 - c) * (1 - (1 - both) * 0.75))


@pytest.mark.parametrize(
    "text",
    [
        "Name,Type,Parent,q,Factors\nT,AND\nA,,T; AB\nB,,T; AB,-\nAB,CCF,,0.2,50%",
        "Name,Type,Inputs\nT,AND,A; B\nGroup,Type,Members,PFD,Beta\nAB,CCF,A; B,0.2,0.5",
    ],
)
def test_a_group_as_a_parent_or_in_a_table_of_its_own(text):
    model = model_of(text, "csv")
    assert (warnings_of(model), probability(model)) == ("", near(0.1 + 0.9 * 0.1**2))


def test_two_sheets_with_numbers_for_names():
    gates = [["Gate", "Type", "Input 1", "Input 2"], [1, "OR", 10, 2], [2, "AND", 11, 12]]
    events = [["Tag", "PFD"], [10, 0.1], [11, 0.2], [12, 0.3]]
    model = model_of(workbook(Logic=gates, Data=events), "xlsx")
    assert (warnings_of(model), probability(model)) == ("", near(A_OR_B_AND_C))


def test_a_vote_that_became_a_date_is_told_with_its_sheet():
    rows = [["Name", "Type", "Inputs"], ["T", datetime.datetime(2024, 2, 3), "A, B, C"]]
    with pytest.raises(ftconv.InputError, match=r"m.xlsx\[Logic\]:2: .*under 'Type' holds the date.*2 of 3"):
        model_of(workbook(Logic=rows), "xlsx")


@pytest.mark.parametrize("format", ["xlsx", "tree-csv", "tree-tsv"])
def test_the_whole_model_comes_back(format):
    more = (
        ',Tops,G; Top,,,\nX,1 to 2,"IFF(A; C); TRUE(); IMPLY(B; I)",,,\nY,Gate,X,,,\nJ,Initiator,,,3 * p,\n'
    )
    odd = 'Z,OR,"""\\u0001 a""; 007; 2024-01-02; 1E5",,,\n'
    laws = "digraph { a [mttf=500, mttr=3]; b [weibull_shape=2, weibull_scale=9]; in -> a -> b -> out }"
    from_diagram = model_of(converted(model_of(laws, "dot"), "out", "xml", False, None)[0])
    for model in (
        ftconv.load(FIXTURES / "cooling.xml"),
        model_of(EVERYTHING + more + odd, "csv"),
        from_diagram,
    ):
        back = model_of(converted(model, "out", format, False, None)[0], format)
        for part in ("name", "label", "mission_time", "tops"):
            assert getattr(back, part) == getattr(model, part)
        for part in ("gates", "basic_events", "house_events", "parameters", "ccf_groups"):
            old = {name: replace(each, scope=()) for name, each in getattr(model, part).items()}
            new = getattr(back, part)
            assert {name: new[name] for name in old} == old


NAMES = ["t", "pi", "true", "a-b", "a b", "1", "lambda", "A.b", '"']
VALUES = st.recursive(
    st.floats(allow_nan=False, allow_infinity=False)
    | st.sampled_from([True, MISSION_TIME, apply("pi"), *map(parameter, NAMES)]),
    lambda inner: st.builds(
        lambda operation, parts: apply(operation, *parts),
        st.sampled_from(["add", "sub", "mul", "div", "max"]),
        st.lists(inner, min_size=1, max_size=3),
    ),
)


@given(st.lists(VALUES, min_size=5))
def test_expressions_read_as_they_were_written(values):
    cell = "; ".join(map(Printer(NAMES).text, values))
    assert [each.value for each in CellValues(dict.fromkeys(NAMES, Dimensioned(0.0))).listed(cell)] == values


def test_arithmetic_binds_as_usual():
    text = "Name,Type,Inputs,Expression\nT,OR,A,\nA,,,1 - 8 / 4 / 2 * 0.5 + -(0.25 - 0.125)"
    assert probability(text) == 0.375


def test_the_first_sheet_is_the_event_table_and_all_else_is_text(write):
    model = model_of("Name,Type,Inputs,Description,q\n=T,OR,007; 1E5,@x,\n007,,,,0.5\n1E5,,,,0.25", "csv")
    ftconv.save(model, "m.xlsx", strict=True)
    book = openpyxl.load_workbook("m.xlsx")
    assert list(book.worksheets[0].values) == [
        ("name", "probability", "rate", "description"),
        ("007", 0.5, None, None),
        ("1E5", 0.25, None, None),
    ]
    cells = [(cell.value, cell.data_type, cell.number_format) for cell in book["gates"][2]]
    assert cells == [(words, "s", "@") for words in ("=T", "OR", "007, 1E5", "@x")]
    ftconv.save(model, "m.csv", format="tree-csv")
    assert "'=T,OR,\"007, 1E5\",'@x" in Path("m.csv").read_text()


def test_edits_to_a_workbook_hold(write):
    text = "Name,Type,Inputs,Expression,Description\nT,OR,A; B\nA,,,p / 2,Old\nB,,,0.5\np,Parameter,,0.2"
    ftconv.save(model_of(text, "csv"), "m.xlsx")
    edit("m.xlsx", "gates", "T", "Type", "AND")
    edit("m.xlsx", "model", "p", "Expression", 0.4)
    edit("m.xlsx", "events", "A", "description", "New")
    model = ftconv.load("m.xlsx")
    assert (warnings_of(model), model.label_of("A"), probability(model)) == ("", "New", near(0.1))
    edit("m.xlsx", "events", "A", "probability", 0.8)
    model = ftconv.load("m.xlsx")
    assert probability(model) == near(0.4)
    assert "replace its expression" in warnings_of(model)


def test_a_long_list_of_inputs_is_not_cut_off():
    names = [f"{'x' * 400}{number}" for number in range(100)]
    model = model_of(f"Name,Type,Inputs\nT,OR,{';'.join(names)}", "csv")
    assert model_of(converted(model, "out", "xlsx", True, None)[0], "xlsx").inputs_of("T") == names


@pytest.mark.parametrize(("file", "format"), [("d.xlsx", None), ("d.csv", "tree-csv")])
def test_as_event_data_the_gates_are_left_with_a_warning(write, file, format):
    write("m.dft", 'toplevel "T";\n"T" and "A" "B";\n"A" prob=0.5;\n"B" prob=0.5;\n')
    ftconv.save(model_of("Name,Type,Inputs\nT,OR,A; B\nName,q\nA,0.1\nB,0.2", "csv"), file, format=format)
    for model in (ftconv.load("m.dft", data=file), ftconv.load("m.dft", file)):
        assert probability(model) == near(0.02)
        assert ["not the gates" in warning.message for warning in model.warnings] == [True]


def test_as_event_data_a_column_of_figures_is_not_lost_with_the_gates(write):
    write("m.dft", 'toplevel "T";\n"T" or "A";\n"A" prob=0.5;\n')
    with pytest.raises(ftconv.InputError, match="not read: 'Probabilty'"):
        ftconv.load("m.dft", data=write("d.csv", "Name,Type,Inputs,Probabilty\nT,OR,A\nA,Basic,,0.1"))


def test_a_table_of_components_with_types_and_parents_stays_event_data(write):
    write("m.dft", 'toplevel "T";\n"T" or "A";\n"A" prob=0.5;\n')
    write("d.csv", "Name,Type,Parent,q\nA,Pump,Cooling,0.1\n")
    assert probability(ftconv.load("m.dft", "d.csv")) == near(0.1)


def test_a_model_without_logic_still_gives_its_event_table(write):
    event = '<define-basic-event name="a"><float value="0.5"/></define-basic-event>'
    ftconv.save(model_of(f"<opsa-mef><model-data>{event}</model-data></opsa-mef>"), "e.xlsx")
    assert openpyxl.load_workbook("e.xlsx").sheetnames == ["events"]


def test_diff_keeps_the_letter_case_of_a_table():
    one, other = (model_of(f"Name,Type,Inputs\nT,OR,{name}; B", "csv") for name in "aA")
    assert not ftconv.diff(one, other).same


@pytest.mark.slow
def test_report_verify_and_batch(write):
    write(
        "in/tree.xlsx",
        workbook(g=[["Name", "Type", "Inputs", "Owner"], ["T", "OR", "A, B"]], e=[["Name", "q"]]),
    )
    write("in/events.csv", EVENTS)
    write("in/data.csv", "Name,Type,Inputs" + "\nT,OR,A" + EVENTS)
    assert call("batch", "in", "--data", "in/data.csv", "-o", "out", "--jobs", "1").returncode == 0
    assert sorted(path.name for path in Path("out").glob("*.pdf")) == ["index.pdf", "tree.pdf"]
    done = call("verify", "out/tree.pdf")
    assert done.returncode == 0, done.stdout
    assert probability(ftconv.load("out/tree.pdf")) == near(0.28)


@pytest.mark.slow
def test_no_token_is_passed_over_in_silence():
    def read(text):
        return model_of(text, "csv")

    silent = {change for change, _ in silent_changes(EVERYTHING, read, [" x", " 7", ",7"])}
    assert silent <= {"Basic ->", ", ->", "; ->", '" ->', "h ->", "Inputs + 7"}


@pytest.mark.slow
def test_altered_tables_are_refused_or_go_to_every_format():
    for _, _, text in variants(EVERYTHING, ["(", '"']):
        exercise("tree-csv", text.encode())


def test_every_sheet_has_bold_headings_fitting_columns_and_prints_across_one_page(write):
    label = "A description of some forty characters"
    ftconv.save(model_of(f'T = A + B\nA "{label}": q = 0.1', "ft"), "m.xlsx")
    book = openpyxl.load_workbook("m.xlsx")
    assert book["events"].column_dimensions["D"].width > len(label)
    assert all(sheet["A1"].font.bold and sheet.sheet_properties.pageSetUpPr.fitToPage for sheet in book)


@pytest.mark.parametrize("format", ["tree-csv", "xlsx"])
@pytest.mark.parametrize(
    ("gate", "event"), [("g", "node"), ("Name", "in"), ("Type", "Name"), ("node", "Parent")]
)
def test_a_row_whose_names_are_like_headings_is_data(gate, event, format, write):
    text = f'T = "{gate}" * b\n"{gate}" = "{event}"\n"{event}": q=0.1\nb: q=0.2\n'
    path = "m.xlsx" if format == "xlsx" else "m.csv"
    ftconv.save(ftconv.load(write("m.ft", text)), path, format=format)
    assert ftconv.diff("m.ft", path).same
    assert float(ftconv.analyze(path)[0].probability) == near(0.02)
