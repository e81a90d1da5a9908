"""Galileo and CAFTA."""

import json
import math
from statistics import NormalDist

import jsonschema
import pytest

import ftconv
from ftconv._model.validation import cautions
from ftconv._output.conversion import converted

from support import (
    TIME,
    events,
    model_of,
    near,
    problems_of,
    result_of,
    schema,
    sets_of,
    tag,
    tree,
    warnings_of,
)
from token_rule import silent_changes

CAFTA = """**CHAR32
TOP + FIRE flood ; a comment
FIRE * IE-FIRE pumps
FLOOD * IE-FLOOD -DOOR
  Y
PUMPS 2 P1 P2
 p3
ENDTREE
PROCESS TOP PUMPS
IMPORT
 2.5 IE-FIRE I
 1.0D-01 IE-FLOOD I
 0.1 P1
 0.1 P2
 0.1 P3
 0.25 DOOR
 -1 Y
LIMIT 1E-9
*XEQ
"""


def test_galileo():
    text = (
        '// a tree\ntoplevel "T";\n"T" OR "V" c;\n"V" vot2 "a" "b"\n  "c"; /* data */\n"a" lambda = 0.001'
        ' dorm=0.5; "b" prob=0.1; c lambda=0 prob=0.2;'
    )
    assert result_of(text, "dft", mission_time=100).probability.value == near(
        0.2 + 0.8 * 0.1 * (1 - math.exp(-0.1))
    )


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ('"T" 2of3 "a" "b";', "has 2 inputs"),
        ('"T" lambda=1 phases=2.5;', "whole number"),
        ('"T" lambda=1 phases=3 repair=1;', "two different failure laws"),
        ('"T" lambda=1 lambda=2;', "given twice"),
        ('"T" lambda=-1;', "negative"),
        ('"T" prob=1.5;', "from 0 to 1"),
        ('"T" rate=1;', "not a complete failure law"),
        ('"T" shape=0 rate=1;', "above 0"),
        ('"T" mean=1 stddev=0;', "above 0"),
        ('"T" lambda=x;', "declare it with param x;"),
        ('"T" lambda=(1;', "nor arithmetic"),
        ('"T" lambda=1+;', "nor arithmetic"),
        ('"T" lambda=1/0;', "no value"),
        (f'"T" lambda={"-" * 100}1;', "shorten it"),
        ('param x y; "T" prob=1;', "param NAME;"),
        ('param x=x; "T" prob=x;', "loop"),
        ('"T" lamda=1;', "did you mean 'lambda'"),
        ('"T" lambda=1 cov=0.9;', "cov=0.9 cannot be applied; for imperfect coverage"),
        ('"T" lambda=1 cov=0;', "cov=0 cannot be applied"),
        ('"T" lambda=1 res=0.5;', "res=0.5 cannot be applied"),
        ('"T" lambda=1 repl=2;', "write each replica"),
        ('"T" lambda=1 prob=0.5;', "two different failure laws"),
        ('"T" and "a" "b"\n"a" prob=1;', "end each"),
        ('"T" or "a', "never closed"),
        ('"T" or "a"', "no closing"),
    ],
)
def test_bad_galileo(line, words):
    (problem,) = problems_of(f'toplevel "T";\n{line}', "dft")
    assert problem.startswith("m.dft:2:")
    assert words in problem


@pytest.mark.parametrize(
    ("data", "probability", "warning"),
    [
        ("shape=2 rate=4", 1 - math.exp(-0.25), "is taken as the Weibull scale, a time, as in Storm: 'a'"),
        ("lambda=0.5 phases=3", 1 - 2.5 / math.e, ""),
        (
            "mean=-1 stddev=2",
            NormalDist(-1, 2).cdf(math.log(2)),
            "logarithm of the lifetime, as in Storm: 'a'",
        ),
        ("lambda=0.5 phases=1 cov=1.0 res=0.0 repl=1 repair=0 dorm=0.3", 1 - 1 / math.e, ""),
    ],
)
def test_a_galileo_law_is_read_and_written(data, probability, warning):
    model = model_of(f"toplevel T; T or a; a {data};", "dft")
    assert result_of(model, mission_time=2).probability.value == near(probability)
    assert warning in warnings_of(model)
    assert len(model.warnings) == bool(warning)
    back = model_of(converted(model, "out", "dft", True, None)[0], "dft")
    assert (back.basic_events, back.warnings) == (model.basic_events, [])


def test_galileo_has_no_shift_for_a_weibull_law():
    model = model_of(tree(events("a"), a=tag("Weibull", 1e4, 2.0, 760.0, TIME)))
    content, (loss,) = converted(model, "out", "dft", False, None)
    assert "1 was replaced by the probability" in loss
    assert result_of(content, "dft").probability.value == near(1 - math.exp(-0.64))


PARAMETRIC = "param x; param d;\ntoplevel T; T or a; a lambda=2*x dorm=d;"


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("x", 0.5),
        ("1/8", 0.125),
        ("1-x-x/4", 0.375),
        ("(1-x)/2/2", 0.125),
        ("-x^2+1", 0.75),
        ("2^-2*1e-1", 0.025),
    ],
)
def test_galileo_arithmetic(typed, value):
    assert result_of(f"toplevel a; a prob={typed}; param x=1/2;", "dft").probability.value == near(value)


@pytest.mark.parametrize("format", ["dft", "json"])
def test_a_galileo_parameter_gets_its_value_from_the_settings(format):
    model = model_of(PARAMETRIC, "dft")
    if format == "json":
        content, _ = converted(model, "out", "json", True, None)
        jsonschema.validate(json.loads(content), schema("model"))
        model = model_of(content, "json")
    assert result_of(model, overrides={"x": 0.25}, mission_time=2).probability.value == near(1 - 1 / math.e)
    with pytest.raises(ftconv.InputError, match="the parameter 'x' has no value; give it with --set x="):
        result_of(model)
    with pytest.raises(ftconv.InputError, match="negative"):
        result_of(model, overrides={"x": -1})
    assert "'x' has no value" in " ".join(cautions(model))
    assert "'d'" not in " ".join(cautions(model))


@pytest.mark.parametrize("format", ["xml", "dot", "dft", "ftp", "csv"])
def test_a_parameter_without_a_value_is_not_written_as_a_number(format):
    with pytest.raises(ftconv.OutputError, match="'x' has no value"):
        converted(model_of(PARAMETRIC, "dft"), "out", format, False, None)
    _, losses = converted(model_of(PARAMETRIC.replace("x;", "x=1;"), "dft"), "out", format, False, None)
    assert "parameters without a value; 1 was left out" in losses[0]


def test_a_parameter_of_a_lifetime_may_be_set_with_a_unit():
    text = "param x; toplevel T; T and a b; a lambda=x phases=2; b mean=0 stddev=1;"
    result = result_of(text, "dft", overrides={"x": "8760/yr"}, mission_time=1)
    assert result.probability.value == near((1 - 2 / math.e) / 2)


def test_a_report_of_a_parametric_tree_verifies(write):
    ftconv.report(write("m.dft", PARAMETRIC), "m.pdf", ftconv.Settings(overrides={"x": 1e-5}))
    assert ftconv.verify("m.pdf") == []


@pytest.mark.parametrize(
    ("rest", "settings", "warns"),
    [
        ("a lambda=1e-4;", {}, True),
        ("a lambda=1e-4 phases=2;", {}, True),
        ("a prob=0.1;", {}, False),
        ("a lambda=1e-4;", {"mission_time": 8760}, False),
        ("a lambda=1e-4;", {"overrides": {"a": 0.1}}, False),
        ('a lambda=1e-4;\n// ftconv: {"mission_time": 8760}', {}, False),
    ],
)
def test_an_assumed_mission_time_is_told(rest, settings, warns):
    model = model_of(f"toplevel T; T or a; {rest}", "dft")
    back = model_of(converted(model, "out", "dft", True, None)[0], "dft")
    for each in (model, back):
        warnings = ftconv.analyze(each, ftconv.Settings(**settings)).warnings
        assert ("8760 is assumed for 'a'; give --mission-time" in " ".join(warnings)) == warns
    if not settings:
        assert bool(cautions(model)) == warns


def test_laws_that_are_known_to_be_in_hours_get_no_such_warning(write):
    ftconv.save(model_of(tree(events("a"), a=tag("exponential", 1e-4, TIME))), "ours.dft")
    assert ftconv.analyze("ours.dft").warnings == ()
    model = ftconv.load(write("m.dft", "toplevel a; a lambda=2;"), data=write("d.csv", "name,rate\na,1e-4\n"))
    assert ftconv.analyze(model).warnings == ()


def test_cafta_initiators_make_a_frequency():
    model = model_of(CAFTA, "ftp")
    top, pumps = ftconv.analyze(model)
    assert (top.probability, pumps.frequency) == (None, None)
    assert pumps.probability.value == near(0.028)
    assert top.frequency.value == near(2.5 * 0.028 + 0.1 * 0.75)
    assert top.cut_sets.ranked[:2] == (
        ftconv.MinimalSet(("IE-FLOOD", "Y"), 0.1),
        ftconv.MinimalSet(("IE-FIRE", "P1", "P2"), 0.025),
    )
    assert {row.event: row.birnbaum for row in top.importance}["P1"] == near(2.5 * 0.18)
    assert "LIMIT 1E-9 is not applied" in warnings_of(model)


@pytest.mark.parametrize("truncation", [{"max_order": 2}, {"cutoff": 0.03}])
@pytest.mark.parametrize("route", ["zbdd", "mocus"])
def test_truncation_counts_the_initiator(truncation, route):
    top = result_of(CAFTA, "ftp", tops=["top"], method="sdp", cut_sets=route, **truncation)
    assert sets_of(top.cut_sets) == [["IE-FLOOD", "Y"]]
    assert top.frequency.lower <= 0.145 <= top.frequency.upper


@pytest.mark.parametrize("format", ["xml", "json", "ftp", "dft", "dot"])
def test_initiators_tops_and_the_mission_time_travel(format):
    model = model_of(CAFTA.replace("-DOOR", "DOOR"), "ftp")
    back = model_of(converted(model, "out", format, False, 500)[0], format)
    assert (back.tops, back.mission_time) == (["TOP", "PUMPS"], 500)
    assert result_of(back, tops=["TOP"]).frequency.value == near(0.095)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("ENDTREE\n", "", "no ENDTREE"),
        ("0.25 DOOR", "1.25 DOOR", "m.ftp:16: event 'DOOR'"),
        ("0.25 DOOR", "0.25 DOOR X", "m.ftp:16:"),
        ("PROCESS TOP", "PROCESS TOPP", "did you mean 'TOP'"),
        ("PUMPS 2", "PUMPS 4", "4 of 3"),
    ],
)
def test_bad_cafta(old, new, words):
    assert words in problems_of(CAFTA.replace(old, new), "ftp")[0]


@pytest.mark.parametrize(
    ("table", "named"),
    [
        ("name,q\nC,0.5", "'A', 'B';"),
        ("name,q,label\nA,0.5,\nB,,a pump", "1: 'B';"),
        ("name,q\nA,0.5\nB,1", None),
    ],
)
def test_the_events_that_keep_the_value_minus_one_are_named(table, named, write):
    text = "T * A B C\nENDTREE\nIMPORT\n-1 A\n-1.000000E+00 B\n1.0 C\n"
    warnings = warnings_of(ftconv.load(write("m.ftp", text), data=write("d.csv", table)))
    if named:
        assert "-1 is taken as certain failure" in warnings
        assert named in warnings
    else:
        assert warnings == ""


def test_an_initiator_that_was_renamed_without_its_note_is_told():
    model = model_of('toplevel blaze; blaze lambda=2;\n// ftconv: {"initiator": "fire"}', "dft")
    assert "initiators that are not events of this file: 'fire'" in warnings_of(model)


ALL_OF_GALILEO = """param x=0.25;
toplevel "T";
"T" or "V" "W" p;
"V" 2of3 a b c;
"W" and d e f;
a prob=x dorm=0.5;
b lambda=0.002 repair=0.1;
c lambda=2*x phases=3;
d shape=2 rate=40;
e mean=3 stddev=0.5;
f lambda=0.5 cov=1 res=0 repl=1;
p lambda=2.5;
// ftconv: {"mission_time": 10}
// ftconv: {"initiator": "p"}
// ftconv: {"name": "Pump", "written": "a"}
// ftconv: {"checked_law": "d"}
"""

ALL_OF_CAFTA = """**CHAR32
T + G V
; remark
G * IE -A
 B
V 2 A B C
ENDTREE
PROCESS T
IMPORT
2.5 IE I
0.25 A
0.5 B
-1 C
LIMIT 1E-9
**FTITLE: ftconv-mission-time 10.0
**FTITLE: ftconv-name A P/2E1
*XEQ
"""


def test_no_token_of_a_galileo_file_is_passed_over():
    additions = [" zz", " 7", " repl=2", " cov=0.5", " res=0.5", " interval=3", " phases=2"]
    silent = silent_changes(ALL_OF_GALILEO, lambda text: model_of(text, "dft"), additions)
    dormancy = "a prob=x dorm=0.5;"  # which matters only under a spare gate
    assert silent == [("= + 7", dormancy), ("0.5 -> 0.25", dormancy)]


def test_no_token_of_a_cafta_file_is_passed_over():
    silent = silent_changes(ALL_OF_CAFTA, lambda text: model_of(text, "ftp"), [" ZZ", " 7", " I", " -"])
    comments = ("; remark", "**CHAR32", "*XEQ")  # the last two are about the width of names, and the end
    assert [(change, line) for change, line in silent if line not in comments] == [
        ("- ->", "-1 C"),  # 1 is what -1 means
        ("1E-9 ->", "LIMIT 1E-9"),  # no limit is left to tell of
    ]
