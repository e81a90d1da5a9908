"""The CAFTA files that we write, against the rules of PRAcciolini's parser; and those of release 0.1.0."""

import json
import re

import pytest

import ftconv
from ftconv._output.conversion import converted

from support import CORPUS, FIXTURES, model_of, near, needs_corpus, problems_of, result_of, sets_of

# Its scanner takes the longest word that fits, and of two as long the first. Each kind has a sign here.
KINDS = {
    **{"ENDTREE": "E", "PROCESS": "P", "IMPORT": "M", "LIMIT": "L", "I": "I"},
    **{r"\*\*CHAR32|\*XEQ": "C", r"\*\*FTITLE:": "T", r"[*+]": "o", "-": "-"},
    **{"[0-9]+": "k", r"[+-]?[0-9]+(\.[0-9]+)?([Ee][+-]?[0-9]+)?": "x"},
    **{"[A-Za-z0-9/][A-Za-z0-9/_-]*": "n", "\n+": ";", "[ \t]+": ""},
}
SCANNERS = [(re.compile(pattern), sign) for pattern, sign in KINDS.items()]
FILE = re.compile(r"C;(n[ok](-?n)+;((-?n)+;)*)*E;Pn+;(M;(xnI?;)+)?(T[^;]*;)*C;")

NAMES = [
    *("P.1", "P_1", "I", "i", "1E5", "1e-5", "12", "2A", "1.5", "_a", "-a", "a/b", "a%20", "/41", "a;b", "*"),
    *("Pumpe Süd", "泵", "Endtree", "LIMIT", "a\nb", "x" * 33),
]


def is_accepted(text):
    signs = []
    at = 0
    while at < len(text):
        found = [(match.end(), sign) for scanner, sign in SCANNERS if (match := scanner.match(text, at))]
        if not found:
            return False
        at, sign = max(found, key=lambda word: word[0])
        signs.append(sign)
    return bool(FILE.fullmatch("".join(signs)))


def written(model, mission_time=None):
    return converted(model, "out", "ftp", False, mission_time)[0].decode()


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("A", "P.1"),
        ("A", "I"),
        ("A", "1E5"),
        ("B", "1B"),
        ("0.5", "1"),
        ("0.5 A\n", ""),
        ("*XEQ", "; a\n*XEQ"),
    ],
)
def test_the_rules_reject_what_that_parser_does(old, new):
    text = "**CHAR32\nT + A -B\nENDTREE\nPROCESS T\nIMPORT\n0.5 A\n*XEQ\n"
    assert is_accepted(text)
    assert not is_accepted(re.sub(rf"(?<!\w){re.escape(old)}(?![A-Z])", new, text))


@pytest.mark.parametrize("negated", [False, True])
@pytest.mark.parametrize("value", [None, 1, 1e-20])
def test_any_name_is_accepted_and_comes_back(negated, value):
    inputs = [{"op": "not", "inputs": [name]} for name in NAMES] if negated else NAMES
    model = {
        "schema": "ftconv-model/1",
        "gates": [{"name": "top.1", "formula": {"op": "or", "inputs": inputs}}],
        "basic_events": [{"name": name, "value": value} if value else {"name": name} for name in NAMES],
    }
    model = model_of(json.dumps(model), "json")
    text = written(model, 1e-5)
    assert is_accepted(text)
    back = model_of(text, "ftp")
    assert (back.gates, back.basic_events, back.mission_time) == (model.gates, model.basic_events, 1e-5)


@pytest.mark.parametrize("name", ["cooling.xml", "bridge.dot", "three_of_four.dot"])
def test_the_examples_are_accepted(name):
    assert is_accepted(written(ftconv.load(FIXTURES / name)))


@needs_corpus
def test_a_real_model_is_accepted():
    assert is_accepted(written(ftconv.load(CORPUS / "cafta" / "MHTGR.ftp")))


def test_a_file_of_release_0_1_0_opens_whole():
    text = """**CHAR32
T + P.1 I 1E5 Pumpe_Sud
ENDTREE
PROCESS T
IMPORT
                     0.5 P.1
                     0.5 I
                     0.5 1E5
                     0.5 Pumpe_Sud
; ftconv: {"mission_time": 500.0}
; ftconv: {"name": "Pumpe S\\u00fcd", "written": "Pumpe_Sud"}
*XEQ
"""
    model = model_of(text, "ftp")
    assert (model.mission_time, model.warnings) == (500, [])
    assert sets_of(result_of(model).cut_sets) == [["1E5"], ["I"], ["P.1"], ["Pumpe Süd"]]
    assert result_of(model).probability.value == near(15 / 16)


@pytest.mark.parametrize("note", ["name A", "name A a/2", "name A /FF", "name A a b", "mission-time soon"])
def test_a_damaged_title_note_is_refused(note):
    (problem,) = problems_of(f"T + A\nENDTREE\n**FTITLE: ftconv-{note}\n", "ftp")
    assert problem.startswith("m.ftp:3: this ftconv note is damaged")
