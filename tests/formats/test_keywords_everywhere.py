"""Every word and every law, in each of the places where an event's data are typed."""

import math

import pytest
from scipy import stats

import ftconv
from ftconv._input.keywords import KEYWORDS
from ftconv._model.laws.table import FAILURE_LAWS
from ftconv._output.conversion import converted

from support import model_of, near, result_of, warnings_of

HOURS = 1000
REPAIRED = 1e-3 / 0.101 * -math.expm1(-101)
CLOSED_FORMS = [
    ({"q": "0.1^2"}, 0.01),
    ({"q": "2%", "ef": "3"}, 0.02),
    ({"q": "1e-6/h * mission_time"}, 1e-3),
    ({"q": "1 - exp(-t / 4000)"}, -math.expm1(-0.25)),
    ({"r": "1 - 2^-3"}, 0.125),
    ({"availability": "99.9%"}, 1e-3),
    ({"rate": "1/1000", "exposure": "25 days"}, -math.expm1(-0.4)),
    ({"rate": "2 * 50 FIT"}, -math.expm1(-1e-4)),
    ({"lambda": "0.876/yr", "ef": "2 * 5"}, -math.expm1(-0.1)),
    ({"mttf": "1000", "mttr": "20/2"}, REPAIRED),
    ({"mtbf": "1 kh", "repair_rate": "0.1"}, REPAIRED),
    ({"rate": "1/1000", "test_interval": "25 days"}, -math.expm1(-0.4)),
    ({"weibull_shape": "2", "weibull_scale": "2 * 1 kh"}, -math.expm1(-0.25)),
    ({"lognormal_median": "1 y", "lognormal_sigma": "0.7"}, stats.lognorm(0.7, scale=8760).cdf(HOURS)),
    ({"normal_mean": "2000", "normal_sd": "30 d"}, stats.norm(2000, 720).cdf(HOURS)),
    ({"gamma_shape": "5/2", "gamma_scale": "100 d"}, stats.gamma(2.5, scale=2400).cdf(HOURS)),
    ({"q": "erlang(1e-3, 2, t)"}, 1 - 2 / math.e),
    ({"frequency": "0.3 / 3"}, 0.1),
]


def in_equations(words, more=""):
    return model_of(f"T = A\nA: {', '.join(map('='.join, words.items()))}\n{more}", "ft")


def in_dot(words):
    attributes = ", ".join(f'{key}="{value}"' for key, value in words.items())
    return model_of(f"digraph T {{ in -> A -> out; A [{attributes}] }}", "dot")


def in_tree_table(words):
    return model_of(f"Name;Type;Inputs;{';'.join(words)}\nT;OR;A\nA;Basic;;{';'.join(words.values())}", "csv")


def in_event_table(words, model="T = A"):
    with open("m.ft", "w") as tree, open("d.csv", "w") as table:
        tree.write(model)
        table.write(f"name;{';'.join(words)}\nA;{';'.join(words.values())}\n")
    return ftconv.load("m.ft", data=["d.csv"])


def in_python(words):
    return ftconv.build(ftconv.Gate("T", ftconv.Event("A", **words)))


PLACES = [in_equations, in_dot, in_tree_table, in_event_table, in_python]
pytestmark = pytest.mark.usefixtures("write")  # for its empty folder


def value_of(model, **settings):
    result = result_of(model, mission_time=HOURS, **settings)
    return (result.frequency or result.probability).value


def test_the_cases_have_every_word_and_every_law():
    assert {key for words, _ in CLOSED_FORMS for key in words} == {*KEYWORDS, "ef"}
    values = [in_equations(words).basic_events["A"].value for words, _ in CLOSED_FORMS]
    assert {getattr(value, "operation", "") for value in values} >= FAILURE_LAWS.keys()


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize(("words", "expected"), CLOSED_FORMS, ids=str)
def test_words_give_the_same_law_in_every_place(words, expected, place):
    model = place(words)
    assert value_of(model) == near(expected)
    assert model.basic_events["A"].value == in_equations(words).basic_events["A"].value
    assert not model.warnings


@pytest.mark.parametrize(("words", "expected"), CLOSED_FORMS, ids=str)
def test_each_word_is_set_and_swept(words, expected):
    """The model has a parameter for each figure, whose value is then overruled."""
    model = in_equations(dict.fromkeys(words.keys() - {"ef"}, "x"), "param x = 0.5")
    *others, (name, last) = [(f"A.{key}", value) for key, value in words.items()]
    assert value_of(model, overrides={name: last, **dict(others)}) == near(expected)
    result = result_of(model, mission_time=HOURS, overrides=dict(others), sweep=f"{name}={last}, {last}")
    assert [(point.frequency or point.probability).value for point in result.sweep.points] == [
        near(expected)
    ] * 2


@pytest.mark.parametrize(
    ("overrides", "expected"),
    [
        ({"x": "3 * 100 FIT"}, -math.expm1(-3e-4)),
        ({"x": "lognormal(2 * z, 3)"}, -math.expm1(-0.4)),
        ({"A.mttf": "1/z"}, -math.expm1(-0.2)),
        ({"A.mttr": "10", "x": "1e-3"}, REPAIRED),
        ({"A": "0.1^2"}, 0.01),
        ({"A": "z * t"}, 0.2),
        ({"A.probability": "1e-3 per demand"}, 1e-3),
    ],
)
def test_an_expression_is_set(overrides, expected):
    model = in_equations({"rate": "x"}, "param x = 1 FIT\nparam z = 2e-4/h")
    assert value_of(model, overrides=overrides) == near(expected)


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"x": "2 * x"}, "loop"),
        ({"x": "1 h + 1 day"}, "must be a rate"),
        ({"A": "(x)"}, "must be a pure number"),
        ({"T": "lognormal(0.1, 3)"}, "give a number"),
        ({"years": "2 * 1e-5/h"}, "another unit"),
        ({"x": "(years)"}, "not in hours"),
    ],
)
def test_an_expression_that_does_not_fit_is_not_set(overrides, words):
    rows = "T,OR,A\nA,,,exponential(x; t)\nx,Parameter,,1 FIT\nyears,Parameter,,0.1,years-1"
    model = model_of(f"Name,Type,Inputs,Expression,Parameter unit\n{rows}", "csv")
    with pytest.raises(ftconv.InputError, match=words):
        value_of(model, overrides=overrides)


@pytest.mark.parametrize("format", ["ft", "json", "dot", "tree-csv"])
@pytest.mark.parametrize(("words", "expected"), CLOSED_FORMS, ids=str)
def test_words_are_written(words, expected, format):
    content, _ = converted(in_equations(words, f"mission_time {HOURS}"), "out", format, False, None)
    assert value_of(model_of(content.decode(), format.removeprefix("tree-"))) == near(expected)


@pytest.mark.parametrize("place", PLACES)
def test_an_error_factor_spreads_the_samples(place):
    spread = result_of(place({"q": "1e-3", "ef": "3"}), samples=4000).uncertainty
    assert math.sqrt(spread.p95 / spread.p05) == pytest.approx(3, rel=0.02)


@pytest.mark.parametrize("format", ["dot", "csv"])
def test_an_error_factor_is_written_as_a_word(format):
    content, losses = converted(in_dot({"mttf": "500", "ef": "3"}), "out", format, False, None)
    assert (b"mttf=500, ef=3" if format == "dot" else b"500.0,3.0") in content
    assert "deviates" not in str(losses)


@pytest.mark.parametrize("place", [in_dot, in_tree_table, in_event_table])
@pytest.mark.parametrize(
    ("words", "reason"),
    [
        ({"q": "0.1", "ef": "see memo"}, "not a finite number"),
        ({"q": "0.1", "ef": "0.5"}, "at least 1"),
        ({"r": "0.9", "ef": "3"}, "needs one of"),
        ({"q": "0", "ef": "3"}, "above 0"),
    ],
)
def test_an_error_factor_that_is_only_a_note_gets_a_warning(words, reason, place):
    model = place(words)
    assert model.basic_events["A"].value in (0, 0.1)
    assert "ef has no effect on 'A'" in warnings_of(model)
    assert reason in warnings_of(model)


@pytest.mark.parametrize(("second", "is_applied"), [("3", True), ("", True), ("5", False)])
def test_the_error_factor_of_members_is_that_of_their_group(second, is_applied):
    blocks = (
        f'digraph T {{ node [q=0.2, ccf=G, beta=0.1]; A [ef=3]; B [ef="{second}"]; in -> {{A B}} -> out }}'
    )
    rows = (
        f"Name,Type,Inputs,q,CCF group,Beta,EF\nT,AND,A; B\nA,Basic,,0.2,G,0.1,3\nB,Basic,,0.2,G,0.1,{second}"
    )
    for model in (model_of(blocks, "dot"), model_of(rows, "csv")):
        assert value_of(model) == near(0.02 + 0.98 * 0.18**2)
        assert (model.ccf_groups["G"].distribution != 0.2) == is_applied
        assert bool(model.warnings) != is_applied


@pytest.mark.parametrize("place", [in_dot, in_event_table, in_python])
@pytest.mark.parametrize(
    "typed", ["10-6", "2*10-6", "0.3-0.1", "5 +- 1", "1/2/2024", "1/10.000", "2 * 3 years^", "2 * unknown"]
)
def test_what_only_looks_like_arithmetic_is_refused(typed, place):
    with pytest.raises(ftconv.InputError, match="not a finite number"):
        place({"rate": typed})


@pytest.mark.parametrize(
    ("place", "words"),
    [
        (in_dot, {"mttf": "10/2", "time_unit": "years"}),
        (in_event_table, {"rate (FIT)": "10/2"}),
        (in_event_table, {"q (%)": "10/20"}),
        (in_event_table, {"value": "2 * 100 FIT"}),
    ],
)
def test_an_expression_takes_no_unit_from_elsewhere(place, words):
    with pytest.raises(ftconv.InputError, match="expression"):
        place(words)


def test_a_cell_may_name_a_parameter_in_hours(write):
    assert value_of(in_event_table({"rate": "2 * x"}, "T = A\nparam x = 50 FIT")) == near(-math.expm1(-1e-4))
    write("p.csv", "Name,Type,Inputs,Expression,Parameter unit\nT,OR,A\nx,Parameter,,0.1,years-1")
    with pytest.raises(ftconv.InputError, match="'x' is in years-1"):
        ftconv.load("p.csv", data=["d.csv"])


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"a.ft": "T = A\nA: q=t / 1e4"}, 0.1),
        ({"a.ft": "T = A\nA: q=t / 1e4\nparam t = 5"}, 5e-4),
        ({"a.ft": "T = A\nA: q=t / 1e4", "b.ft": "param t = 5"}, 5e-4),
        ({"a.csv": "Name,Type,Inputs,Expression\nT,OR,A\nA,,,mission_time / 100^2"}, 0.1),
        ({"a.csv": "Name,Type,Inputs,Expression\nT,OR,A\nA,,,1e-3/d * 1 day"}, 1e-3),
        ({"a.csv": "Name,Type,Inputs,Expression\nT,OR,A\nA,,,1/d", "b.ft": "param d = 4"}, 0.25),
        (
            {"a.csv": "Name,Type,Inputs,Expression\nT,OR,A\nA,,,1/mission_time\nmission_time,Parameter,,4"},
            0.25,
        ),
    ],
)
def test_a_parameter_hides_a_word_of_the_grammar(files, expected, write):
    for name, content in files.items():
        write(name, content)
    assert value_of(ftconv.load(*files)) == near(expected)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (("a.dot", 'digraph T { in -> A -> out; A [q="1 / t"] }'), ("b.ft", "param t = 4")),
        (
            ("a.csv", "Name,Type,Inputs,Expression\nT,OR,A\nA,,,2 * 0.5/d"),
            ("b.csv", "Name,Type,Inputs,Expression\nd,Parameter,,4"),
        ),
    ],
)
def test_a_parameter_that_comes_too_late_to_hide_a_word_is_told(first, second, write):
    with pytest.raises(ftconv.InputError, match="file first"):
        ftconv.load(write(*first), write(*second))
    assert value_of(ftconv.load(second[0], first[0])) == 0.25


def test_python_takes_the_words_of_a_group_once():
    first = ftconv.Event("A", probability=0.2, ccf="G", alpha=(0.9, 0.1), undeveloped=True)
    model = ftconv.build(ftconv.Gate("T", first & ftconv.Event("B", ccf="G")))
    shared = 0.2 * 0.2 / 1.1
    assert value_of(model) == near(shared + (1 - shared) * (0.2 - shared) ** 2)


@pytest.mark.parametrize(
    ("factors", "causes"),  # the shares of one cause of one, two and three members, by the manual's formulas
    [
        ('mgl="(0.1, 30%)"', (0.9, 0.1 * 0.7 / 2, 0.1 * 0.3)),
        ('alpha="(0.9, 0.06, 0.04)"', (0.9 / 1.14, 0.06 / 1.14, 3 * 0.04 / 1.14)),
        ('phi="(0.9, 0.07, 0.03)"', (0.9, 0.07, 0.03)),
    ],
)
def test_dot_takes_the_factors_of_every_common_cause_model(factors, causes, write):
    model = ftconv.loads(f"digraph T {{ node [q=0.1, ccf=G, {factors}]; in -> A -> B -> C -> out }}")
    single, pair, triple = (1 - 0.1 * share for share in causes)
    assert model.warnings == []
    for path in ("m.dot", "m.json", "m.xml"):
        ftconv.save(model, path)
        assert ftconv.analyze(path)["T"].probability.value == pytest.approx(1 - single**3 * pair**3 * triple)


@pytest.mark.parametrize(
    ("attributes", "told"),
    [
        ("alpha=0.5", "has no beta"),
        ('mgl="(0.1, 0.3)", copies=2', "a group with copies takes no mgl"),
        ('phi="(0.9, 0.3)"', "must sum to 1"),
        ('mgl="(0.1, 0.3, 0.2)"', "ccf=G is not applied"),
    ],
)
def test_factors_that_do_not_fit_leave_a_dot_file_open(attributes, told, write):
    model = ftconv.load(
        write("m.dot", f"digraph T {{ node [q=0.1, ccf=G, {attributes}]; in -> A -> B -> out }}")
    )
    assert not model.ccf_groups
    assert told in "".join(map(str, model.warnings))
