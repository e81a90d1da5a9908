"""An output whose extension promises another format is written as asked, with a warning."""

from pathlib import Path

import pytest

import ftconv
from ftconv._output.extensions import misnamed

from support import FIXTURES, call

BRIDGE = FIXTURES / "bridge.dot"


@pytest.mark.parametrize(
    ("words", "name", "start", "advice"),
    [
        (["analyze"], "r.docx", b"bridge", "name it r.txt. For a document"),
        (["analyze"], "r.PNG", b"bridge", "`ftconv convert` draws"),
        (["analyze"], "r.xls", b"bridge", "FILE.xlsx"),
        (["analyze", "--format", "json"], "r.csv", b"{", "name it r.json"),
        (["report"], "r.docx", b"%PDF", "name it r.pdf"),
        (["convert", "--to", "xml"], "r.json", b"<?xml", "name it r.xml"),
        (["convert", "--to", "svg"], "r.png", b"<?xml", "name it r.svg"),
    ],
)
def test_each_command_warns(write, words, name, start, advice):
    done = call(*words, BRIDGE, "-o", name)
    assert done.returncode == 0 and Path(name).read_bytes().startswith(start)
    assert f"warning: {name}: this is " in done.stderr and advice in done.stderr


def test_a_batch_says_that_it_makes_a_folder(write):
    assert "all.pdf: this is a folder" in call("batch", "absent", "-o", "all.pdf").stderr


@pytest.mark.parametrize(
    "pair",
    [
        "-:png",
        "r:text",
        "r.txt:text",
        "r.txt:dot",
        "r.gv:dot",
        "r.opsa:xml",
        "r.xml:open-psa",
        "r.csv:tree-csv",
        "r.tree-csv:tree-csv",
        "r.MARD:mard",
        "r.out:pdf",
        "r.std:text",
        "v1.2:folder",
    ],
)
def test_names_that_promise_nothing_else(pair):
    assert misnamed(*pair.split(":")) == []


def test_python_is_told_too_and_a_name_is_no_loss(write):
    [warning] = ftconv.save(BRIDGE, "b.json", format="xml", strict=True)
    assert "name it b.xml" in warning
    assert "name it b.pdf" in ftconv.report(BRIDGE, "b.txt").warnings[-1]
