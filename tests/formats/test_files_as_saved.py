"""What every reader shares: encodings, line ends, numbers, and files that are no model at all."""

import contextlib
import functools
import os
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

import ftconv
from ftconv._cli.commands import app
from ftconv._input import text
from ftconv._input.files import writing
from ftconv._output.conversion import converted

from support import FIXTURES, events, model_of, problems_of, result_of, sets_of, tree, warnings_of

CLEAN = {
    "xml": '<?xml version="1.0" encoding="UTF-8"?>\n' + tree(events("Süd"), Süd=0.25),
    "dot": 'digraph {\n "Süd" [q="0.25"] // note\n in -> Süd -> out\n}\n',
    "ft": "T = Süd # note\nSüd: q=0.25\n",
    "dft": 'toplevel "T"; // note\n"T" or "Süd";\n"Süd" prob=0.25;\n',
    "ftp": "T + Süd ; note\nENDTREE\nIMPORT\n0.25 Süd\n",
    "json": (
        '{"schema": "ftconv-model/1",\n"gates": [{"name": "T", "formula": "Süd"}],\n"basic_events": [{"name":'
        ' "Süd", "value": 0.25}]}'
    ),
}


def assert_clean(path):
    result = result_of(ftconv.load(path))
    assert (result.probability.value, sets_of(result.cut_sets)) == (0.25, [["Süd"]])


@pytest.mark.parametrize("format", CLEAN)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "cp1252"])
def test_encodings_line_ends_and_names_of_files(format, encoding, write):
    for end, name in (("\n", f"m.{format}"), ("\r\n", f"M.{format.upper()}"), ("\r", "model.txt")):
        assert_clean(write(name, ("\n\n" + CLEAN[format]).replace("\n", end).encode(encoding)))


@pytest.mark.parametrize("format", ["xml", "dot", "dft", "ftp"])
@pytest.mark.parametrize("number", ["0,25", "25%", "2.5D-01", " +.25 "])
def test_numbers_in_every_format(format, number, write):
    assert_clean(write(f"m.{format}", CLEAN[format].replace("0.25", number)))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("<opsa-mef>", '<opsa-mef xmlns="urn:example:mef">'),
        ("<opsa-mef>", "<!DOCTYPE opsa-mef><opsa-mef>"),
        ('name="Süd"', 'NAME=" Süd "'),
        ("float", "Float"),
    ],
)
def test_xml_as_tools_write_it(old, new, write):
    assert_clean(write("m.xml", CLEAN["xml"].replace(old, new)))


def test_a_declared_encoding_is_followed():
    model = model_of(CLEAN["xml"].replace("UTF-8", "windows-1251").replace("Süd", "насос").encode("cp1251"))
    assert list(model.basic_events) == ["насос"]


@pytest.mark.parametrize("format", CLEAN)
@pytest.mark.parametrize(
    ("encoding", "name"),
    [("Windows-1251", "насос"), ("shift_jis", "表示"), ("iso2022_jp", "弁"), ("utf-32-be", "ü")],
)
def test_a_named_encoding(format, encoding, name, write):
    content = CLEAN[format].replace("Süd", name).replace("UTF-8", encoding).encode(encoding)
    model = ftconv.load(write(f"m.{format}", content), encoding=encoding)
    assert (list(model.basic_events), model.warnings) == ([name], [])


@pytest.mark.parametrize(
    ("format", "saved_as", "warning"),
    [("dft", "utf-16", "^$"), ("dft", "utf-8", "valid UTF-8"), ("xml", "cp1251", "declares UTF-8")],
)
def test_a_named_encoding_beside_what_a_file_shows(format, saved_as, warning, write):
    content = CLEAN[format].replace("Süd", "насос").encode(saved_as)
    model = ftconv.load(write(f"m.{format}", content), encoding="cp1251")
    assert list(model.basic_events) == ["насос"]
    assert re.search(warning, warnings_of(model))


@pytest.mark.parametrize(
    ("encoding", "words"),
    [("klingon", "is unknown"), ("hex", "is unknown"), ("ascii", "m.dft:2: .* not in ascii")],
)
def test_a_wrong_encoding(encoding, words, write):
    with pytest.raises(ftconv.InputError, match=words):
        ftconv.load(write("m.dft", CLEAN["dft"].encode("cp1252")), encoding=encoding)


def test_an_encoding_travels_into_includes_batches_and_reports(write):
    write("more.xml", tree(events("насос"), насос=0.25).encode("cp1251"))
    write("m.xml", '<opsa-mef><include file="more.xml"/></opsa-mef>')
    write("d.csv", "name,q\nнасос,0.5".encode("cp1251"))

    def batch(encoding):
        return ftconv.batch("m.xml", "out", data="d.csv", encoding=encoding)[0]

    report = f"out/{batch('cp1251').report}"
    assert not ftconv.verify(report)
    assert ftconv.load(report).basic_events["насос"].value == 0.5
    assert [batch(name).status for name in ("windows-1251", "koi8-r")] == ["current", "written"]


@pytest.mark.parametrize("command", ["diff m.dft m.dft", "convert m.dft -o m.json"])
def test_commands_take_an_encoding(command, write):
    write("m.dft", CLEAN["dft"].replace("Süd", "насос").encode("cp1251"))
    done = CliRunner().invoke(app, [*command.split(), "--encoding", "ascii"])
    assert "not in ascii" in str(done.exception)


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("1.0D-03", 0.001),
        ("0,001", 0.001),
        ("1,5", 1.5),
        ("1 %", 0.01),
        ("1,000,000", 1e6),
        ("1.000,5", 1000.5),
        ("1,000.5", 1000.5),
        ("8 760", 8760),
        ("1.000", 1),
        ("1,234E-3", 0.001234),
        ("−2", -2),
    ],
)
def test_number(typed, value):
    assert text.number(typed) == value


@pytest.mark.parametrize(
    "typed",
    ["1,000", "87,600", "nan", "inf", "1e999", "1e-999", "1_0", "", "1.2.3", "0x10", "١", "1,00,0", "1 2"],
)
def test_no_number(typed):
    with pytest.raises(ValueError, match=r"ambiguous|not a finite number|outside the range"):
        text.number(typed)


@pytest.mark.parametrize("format", CLEAN)
def test_files_that_are_no_model(format, write):
    other = CLEAN["dot" if format != "dot" else "xml"]
    cases = [
        (b"", "empty"),
        (b" \n", "empty"),
        (bytes(range(256)), "binary"),
        (other, "the content is"),
        (CLEAN[format][:8] if format == "ftp" else CLEAN[format][:-9], ""),
    ]
    for content, words in cases:
        with pytest.raises(ftconv.InputError, match=rf"^m\.{format}:\d+: .*{words}"):
            ftconv.load(write(f"m.{format}", content))


def test_paths_that_are_no_file(write):
    with pytest.raises(ftconv.InputError, match="no such file"):
        ftconv.load("none.xml")
    with pytest.raises(ftconv.InputError, match="folder"):
        ftconv.load(".")
    os.truncate(write("huge.xml", ""), 1 << 30)
    with pytest.raises(ftconv.InputError, match="limit of 256 MiB"):
        ftconv.load("huge.xml")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("model/1", "model/2", "upgrade"),
        ('"value"', '"valeu"', "m.json:3: the field 'valeu' is unknown; did you mean 'value'?"),
        ("0.25", "NaN", "must hold a number"),
        ("0.25", '0.25, "value": 1', "twice"),
        ('"Süd"}', "[" * 999, "limit"),
        ('"T"', '"\\ud800"', "incomplete Unicode character"),
    ],
)
def test_bad_json(old, new, words):
    assert words in problems_of(CLEAN["json"].replace(old, new), "json")[0]


def test_a_failed_write_harms_nothing(write):
    write("out.xml", "earlier")
    with pytest.raises(RuntimeError), writing("out.xml") as stream:
        stream.write(b"half")
        raise RuntimeError
    assert os.listdir() == ["out.xml"]
    with open("out.xml") as stream:
        assert stream.read() == "earlier"


def test_no_input_is_overwritten(write):
    write("data.xml", "<opsa-mef/>")
    model = ftconv.load(
        write("m.xml", CLEAN["xml"].replace("<model-data>", '<include file="data.xml"/><model-data>'))
    )
    os.symlink("m.xml", "link.xml")
    for target in ("m.xml", "./data.xml", "link.xml"):
        with pytest.raises(ftconv.OutputError, match="never overwritten"):
            ftconv.save(model, target)


@pytest.mark.parametrize("format", CLEAN)
@settings(max_examples=2 * settings().max_examples)
@given(
    st.lists(
        st.tuples(st.floats(0, 1), st.integers(0, 12), st.floats(0, 1), st.integers(0, 12)),
        min_size=1,
        max_size=3,
    )
)
def test_a_damaged_file_is_read_or_refused(format, splices):
    content = _rich(format)
    for at, length, source, count in splices:
        at, source = int(at * len(content)), int(source * len(content))
        content = content[:at] + content[source : source + count] + content[at + length :]
    with contextlib.suppress(ftconv.InputError):
        assert model_of(content, format).sources[0].data == content


@functools.cache
def _rich(format):
    return converted(ftconv.load(FIXTURES / "cooling.xml"), "out", format, False, None)[0]
