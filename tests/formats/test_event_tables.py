import csv
import io
import zipfile

import openpyxl
import pytest

import ftconv

from support import FIXTURES, events, model_of, tag, tree, warnings_of

MODEL = "digraph { node [q=0.5]; in -> C1 -> 2 -> out }"


def overlaid(write, name, content):
    return ftconv.load(write("m.dot", MODEL), data=write(name, content))


def workbook(*rows):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["a sheet of notes"])
    sheet = book.create_sheet()
    for row in rows:
        sheet.append(row)
    book.save(stream)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("d.csv", "name,probability,description\nC1,0.01,Kühler\n2,0.02,\n"),
        (
            "D.CSV",
            "Ausfalldaten; Block 2\r\n\r\n Event ;Extra; Q ;LABEL\r\n C1"
            " ;x;0,01;Kühler\r\n;;;\r\n2;y;2,0E-02\r\n".encode("cp1252"),
        ),
        ("d.txt", "desc\tprob\tname\nKühler\t1%\tC1\n\t2.0D-02\t2".encode("utf-16")),
        ("d.csv", 'sep=,\nname,q,desc\n"C1", "0,01", "Kühler"\n2,2e-2,'.encode("utf-8-sig")),
        (
            "d.xlsx",
            workbook(
                ["Title"],
                [],
                [None, "Name", "Probability", "Description"],
                [None, "C1", "0,01", "Kühler"],
                [None, 2, 0.02],
            ),
        ),
    ],
    ids=range(5),
)
def test_tables_as_people_save_them(name, content, write):
    read = overlaid(write, name, content).basic_events
    assert [(event.value, event.label) for event in read.values()] == [(0.01, "Kühler"), (0.02, "")]


def test_a_row_or_column_that_is_not_used_is_warned_of(write):
    warnings = warnings_of(overlaid(write, "d.csv", "name,q,rte\nC11,0.1,1\n"))
    assert "matched no event: 'C11'; did you mean 'C1'?" in warnings
    assert "not read: 'rte'; did you mean 'rate'?" in warnings


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("name;mttf\nC1;1,000", "d.csv:2: event 'C1': '1,000' is ambiguous"),
        ("name;mttf;q\nC1;1.000;\n2;;0,5", "'1.000' is ambiguous"),
        ("name,q\nC1,0,01", "one number or two cells"),
        ("name,q,label\nC1,0,01", "one number or two cells"),
        ("name,q\nC1,0.1\nC1,0.2", "other data at line 2"),
        ("name,q,rate\nC1,0.1,0.2", "two different failure laws"),
        ("name,q,prob\nC1,0.1,0.2", "mean the same"),
        ("name,q\nC1,NaN", "not a finite number"),
        ('name,q,label\nC1,0.1,"open\n2,0.2,x', "quote"),
        ("C1,0.1", "headings"),
    ],
)
def test_what_is_ambiguous_is_refused(content, words, write):
    with pytest.raises(ftconv.InputError, match=words):
        overlaid(write, "d.csv", content)


def test_a_formula_without_a_result_is_not_an_empty_cell(write):
    with pytest.raises(ftconv.InputError, match="formula without a stored result"):
        overlaid(write, "d.xlsx", workbook(["name", "q"], ["C1", "=1/10"]))


def test_a_workbook_that_is_cut_short_or_unpacks_too_far(write, monkeypatch):
    whole = workbook(["name", "q"], ["C1", 0.1])
    with pytest.raises(ftconv.InputError, match="not a complete XLSX"):
        overlaid(write, "d.xlsx", whole[:900])
    with zipfile.ZipFile(stream := io.BytesIO(whole), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(3 << 20))
    monkeypatch.setattr("ftconv._input.limits.MOST_FILE_BYTES", 1 << 20)
    with pytest.raises(ftconv.InputError, match="larger than the limit"):
        overlaid(write, "d.xlsx", stream.getvalue())


def test_text_never_becomes_a_formula_and_numbers_keep_every_bit(write):
    model = model_of(
        'digraph { "=1+1" [q=0.30000000000000004, label="@SUM(A1)"]; in -> "=1+1" -> out }', "dot"
    )
    ftconv.save(model, "e.xlsx")
    ftconv.save(model, "e.csv")
    name, q, _, label = openpyxl.load_workbook("e.xlsx").active[2]
    assert [(cell.value, cell.data_type) for cell in (name, q, label)] == [
        ("=1+1", "s"),
        (0.1 + 0.2, "n"),
        ("@SUM(A1)", "s"),
    ]
    with open("e.csv") as stream:
        assert list(csv.reader(stream))[1] == ["'=1+1", "0.30000000000000004", "", "'@SUM(A1)"]


def test_a_table_is_no_model(write):
    ftconv.save(FIXTURES / "bridge.dot", "e.csv")
    with pytest.raises(ftconv.InputError, match="--data"):
        ftconv.load("e.csv")


def test_a_table_without_rows_is_warned_of(write):
    assert "no rows" in warnings_of(overlaid(write, "d.csv", "name,q\n"))


@pytest.mark.parametrize(
    ("name", "model"),
    [
        ("m.dft", "toplevel T; T and A B;"),
        ("m.ftp", "T * A B\nENDTREE"),
        ("m.xml", tree(tag("and", events("A", "B")))),
    ],
    ids=["dft", "ftp", "xml"],
)
def test_only_what_no_file_gives_is_without_data(name, model, write):
    files = [write("a.csv", "name,q\nA,0.5"), write("b.csv", "name,q\nB,0.5")]
    assert warnings_of(ftconv.load(write(name, model), data=files)) == ""
    assert warnings_of(ftconv.load(name, data="a.csv")).endswith("without data: 'B'")
