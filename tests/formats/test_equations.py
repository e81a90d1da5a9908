"""Trees as equations: what is typed, what is refused, and what is written."""

import math
from itertools import product

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import ftconv
from ftconv._batch.finding import model_files
from ftconv._formats import registry
from ftconv._model.expressions.expression import MISSION_TIME, apply, parameter, problem_in
from ftconv._model.model import BasicEvent, Gate, Model, Source
from ftconv._model.trees.formula import Connective, Formula
from ftconv._output.conversion import converted

from support import FIXTURES, TIME, events, model_of, near, problems_of, result_of, tag, tree, warnings_of
from token_rule import silent_changes

CHANCES = {"a": 0.1, "b": 0.2, "c": 0.4}
ABC = "a: q=0.1\nb: q=0.2\nc: q=0.4\n"
PARTS = ("name", "label", "mission_time", "tops", "gates", "basic_events", "house_events", "parameters")


def read(text):
    return model_of(text, "ft")


def probability(text, **settings):
    return result_of(text, "ft", **settings).probability.value


def written(model):
    content, losses = converted(model, "out", "ft", False, None)
    return content.decode(), losses


def assert_comes_back(model):
    text, losses = written(model)
    back = read(text)
    assert losses == []
    for part in (*PARTS, "ccf_groups"):
        assert getattr(back, part) == getattr(model, part), part
    assert written(back)[0] == text
    return text


@pytest.mark.parametrize(
    ("formula", "fails"),
    [
        ("a + b * c", lambda a, b, c: a or (b and c)),
        ("(a | b) & c", lambda a, b, c: (a or b) and c),
        ("a && b || c", lambda a, b, c: (a and b) or c),
        ("NOT a And b OR c", lambda a, b, c: (not a and b) or c),
        ("~(a * !b)", lambda a, b, c: not a or b),
        ("2 OF (a, b, a + c)", lambda a, b, c: a + b + (a or c) >= 2),
        ("1 to 2 of (a, b, c)", lambda a, b, c: 1 <= a + b + c <= 2),
        ("Xor(a, b, c)", lambda a, b, c: (a + b + c) % 2),
        ("nand(a, b) * nor(b, c)", lambda a, b, c: not b and not c),
        ("iff(a, b) + imply(a, c)", lambda a, b, c: a == b or not a or c),
        ("or(a, and(b, true), false)", lambda a, b, c: a or b),
        ("\n  a  # first\n\n  + b *\n c", lambda a, b, c: a or (b and c)),
        ("a\nor 2 of (\nb,\nc\n);", lambda a, b, c: a or (b and c)),
    ],
)
def test_formulas_against_enumeration(formula, fails):
    expected = sum(
        math.prod(q if down else 1 - q for q, down in zip(CHANCES.values(), state, strict=True))
        for state in product((False, True), repeat=3)
        if fails(*state)
    )
    assert probability(f"top = {formula}\n{ABC}") == near(expected)
    assert_comes_back(read(f"top = {formula}\n{ABC}"))


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        ("q=1% per demand", 0.01),
        ("R=0.99", 0.01),
        ("r=1 - 2^-3", 0.125),
        ("rate=100 FIT", -math.expm1(-1e-4)),
        ("rate=0.876 / yr", -math.expm1(-0.1)),
        ("rate=5 failures per million hours", -math.expm1(-0.005)),
        ("rate=2 x 10^-6/h, ef=3", -math.expm1(-0.002)),
        ("rate=1/life", -math.expm1(-0.5)),
        ("mttf=2 * life", -math.expm1(-0.25)),
        ("mttf=life mttr=2 d", 48 / 2048 * -math.expm1(-1000 / 48 - 0.5)),
        ("\n  mttf=life\n  test_interval=life / 5", -math.expm1(-0.1)),
        ("weibull_shape=2, weibull_scale=life", -math.expm1(-0.25)),
        ("lognormal_median=life / 2, lognormal_sigma=1", 0.5),
        ("normal_mean=1 000 h, normal_sd=life", 0.5),
        ("gamma_shape=1, gamma_scale=life", -math.expm1(-0.5)),
        ("q=Erlang(1/life, 2, mission_time)", 1 - 1.5 * math.exp(-0.5)),
        ("q=1e-5/h * 30 days", 0.0072),
        ("q=8 / 4 / 2 - 0.5 - 0.25 * -(1 - 2)", 0.25),
        ("q=ite(gt(life, 1 day), uniform(0.1, 0.2), 1)", 0.15),
        ("q=lognormal(0.01, 10)", 0.01),
        ("q=lognormal_deviate(-5, 1)", math.exp(-4.5)),
        ("q=beta(1, 3), undeveloped", 0.25),
        ("house=true", 1),
        ("FALSE", 0),
    ],
)
def test_data_against_closed_forms(data, expected):
    text = f"Mission_Time 1000\nT = A\nA: {data}\nparam life = 2 kh"
    assert probability(text) == near(expected)
    assert_comes_back(read(text))


@pytest.mark.parametrize(
    "keys",
    [
        ("weibull_shape", "weibull_scale"),
        ("lognormal_median", "lognormal_sigma"),
        ("normal_mean", "normal_sd"),
        ("gamma_shape", "gamma_scale"),
    ],
)
def test_each_lifetime_of_the_diagrams_keeps_its_words(keys):
    text, _ = written(read("T = A\nA: {}=2, {}=x\nparam x = 3".format(*keys)))
    assert f"{keys[0]}=2" in text
    assert f"{keys[1]}=x" in text


@pytest.mark.parametrize(
    ("factors", "both"),
    [("beta=0.1", 0.1), ("mgl=0.1", 0.1), ("alpha=(0.9, 0.1)", 0.2 / 1.1), ("phi=(0.9, 0.1)", 0.1)],
)
@pytest.mark.parametrize(
    "lines",
    [
        "A, B: q=0.2, ccf=G, {0}",
        'A "a": ccf=G, q=0.2\nB "b": q=0.2, ccf=G, {0}',
        'A, B: ccf=G\nccf G "both": q=0.2, {0}',
    ],
)
def test_common_causes(lines, factors, both):
    text = "T = A * B\n" + lines.format(factors)
    shared, own = 0.2 * both, 0.2 * (1 - both)
    assert probability(text) == near(shared + (1 - shared) * own**2)
    assert_comes_back(read(text))


def test_an_initiator_keeps_its_unit():
    text = "T = Fire * A\nFire: frequency=3 events per reactor year\nA: q=0.1"
    assert result_of(text, "ft").frequency.value == near(0.3)
    assert_comes_back(read(text))


def test_keywords_are_names_where_they_start_no_statement():
    model = read('top "top", model\ntop "The top" = model + ccf\nmodel = param\nccf, param: q=0.1')
    assert (model.tops, model.label_of("top")) == (["top", "model"], "The top")
    assert_comes_back(model)


def test_descriptions():
    model = read('T = A + B + C + D\nA, B “Both”: q=0.1\nC "A \\"C\\" # 1", D: q=0.1')
    assert [model.label_of(name) for name in "ABCD"] == ["Both", "Both", 'A "C" # 1', ""]


def test_a_slip_in_a_name_is_told():
    assert "m.ft:2: 'PumpB'" in warnings_of(read("T = PumpA *\n PumpB\nPumpA, Pumpb: q=0.1"))


@pytest.mark.parametrize(
    ("line", "column", "words"),
    [
        ("G = (c * d", 5, "not closed"),
        ("G = c * d)", 10, "closes nothing"),
        ("G = c +", 7, "nothing follows '+'"),
        ("G = c d", 7, "+ or * is missing"),
        ("G = c xor d", 7, "xor(A, B)"),
        ("G = c, d", 6, "join inputs"),
        ("G = -c", 5, "negate with not"),
        ("G = 0.01", 5, "A: q=0.01"),
        ("G = 2oo3(a, b, c)", 9, "2 of (A, B, C)"),
        ("G = 3 of (a, b)", 5, "3 of 2"),
        ("G = 1.5 of (a, b)", 5, "not a whole number"),
        ('G "open = c', 3, "quote is not closed"),
        ("Pump A: q=0.1", 6, "needs quotes"),
        ("1A: q=0.1", 1, "needs quotes"),
        ("G: 0.1", 4, "q=0.01"),
        ("G: q=0,25", 8, "like 0.25"),
        ("G: q=2", 4, "not a probability"),
        ("G: mtff=2", 4, "did you mean 'mttf'"),
        ("G: q=0.1, Q=0.2", 11, "twice"),
        ("G: q=0.1, rate=1", 4, "two different failure laws"),
        ("G: mttf=3 fortnights", 9, "not a known unit"),
        ("G: rate=2 years", 9, "a rate is needed"),
        ("G: q=lam", 4, "this is a rate"),
        ("G: mttf=1/2 year", 4, "this is a rate"),
        ("G: rate=normal(100 FIT, 10)", 9, "give each its unit"),
        ("G: rate=2 * 10^-6/h", 15, "an exponent"),
        ("G: rate=1/d", 9, "both a unit and a parameter"),
        ("G: frequency=2 * lam", 4, "keeps its unit"),
        ("G: q=lognormel(1, 2)", 6, "did you mean 'lognormal'"),
        ("G: q=0.1, house=true", 4, "house event takes no q"),
        ("G: q=0.1, beta=0.1", 11, "ccf=NAME"),
        ("G, H: q=0.1, ccf=X", 14, "no factors"),
        ('G: rate="100 FIT"', 9, "write 100 FIT"),
        ("G: q=d-1.5", 6, "write d - 1.5"),
        ("G: a + b", 6, "= for a formula"),
        ("param x: 2", 8, "write a parameter like"),
        ("mission time 30 days", 9, "mission_time 30 days"),
        ("T: q=0.1", 1, "line 1 too"),
        ("mission_time 3 FIT", 14, "a time is needed"),
        ("G = " + "not " * 5000 + "a", 805, "nesting"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_an_error_has_its_line_its_column_and_a_way_out(line, column, words):
    (problem,) = problems_of(f"T = G\n{line}\nparam lam = 0.1/yr\nparam d = 2\n{ABC}", "ft")
    assert problem.startswith(f"m.ft:2: column {column}: ")
    assert words in problem


def test_one_run_tells_every_wrong_statement():
    text = "T = (a +\n b\nG = a *\nA: q=0.1, ccf=X, beta=0.1\nB: q=0.2, ccf=X"
    assert [problem.split(":")[1] for problem in problems_of(text, "ft")] == ["1", "3", "5"]


@pytest.mark.slow
def test_every_token_counts():
    text = (
        'model M "m"\nmission_time 30 days\ntop T, G\nT "t" = G + not H * 1 to 2 of (A, B, C)\n'
        "G = xor(A, D)\n"
        "A: rate=x, mttr=2 d, undeveloped\nB, C: q=0.1, ccf=K, alpha=(0.9, 0.1)\nD: q=0.1, ef=3\n"
        "H: house=true\nparam x = 2 * 5 FIT"
    )
    silent = silent_changes(text, read, [" 7", " word", ", q=0.3"])
    assert {change for change, _ in silent} == {", ->"}  # between data, a comma may be left out


def test_what_is_written_reads_as_if_typed():
    text = """\
model Plant "A plant"
mission_time 18 months

Top "No flow" =
      TheStorageTankHasDrained
    + (TheFirstPumpFailsToStart + TheFirstValveStaysShut) * not "2nd pump"
    + 2 of (S1, S2, S3)

TheStorageTankHasDrained: rate=100 FIT, mttr=8 h
TheFirstPumpFailsToStart "Pump": rate=0.1/yr, test_interval=30 days
TheFirstValveStaysShut: mttf=20 years, undeveloped
"2nd pump": q=2.5e-4
S1, S2, S3: rate=Drift

param Drift = lognormal(2e-5/h, 3)
"""
    assert assert_comes_back(read(text)) == text


def test_one_more_input_is_two_more_lines():
    def lines(names):
        return set(written(read(f"T = {' + '.join(names)}\n{', '.join(names)}: q=0.1"))[0].splitlines())

    names = [f"Pump{number}" for number in range(40)]
    assert lines([*names[:5], "New", *names[5:]]) ^ lines(names) == {"    + New", "New: q=0.1"}


NAMES = st.sampled_from(["top", "model", "param", "OR", "to", "q", "ccf"]) | st.text(min_size=1).filter(
    lambda name: name == name.strip()
)


@given(st.lists(NAMES, min_size=3, max_size=3, unique=True), st.text(), st.data())
def test_any_name_description_and_formula_comes_back(names, label, data):
    def formulas(terms):
        lists = st.lists(terms, min_size=1, max_size=4).map(tuple)
        kinds = st.sampled_from([Connective.AND, Connective.OR, Connective.XOR])
        negations = terms.map(lambda term: Formula(Connective.NOT, (term,)))
        return st.tuples(kinds, lists).map(lambda parts: Formula(*parts)) | negations

    top, *others = [name * data.draw(st.sampled_from([1, 1, 12])) for name in names]
    assume(len({top, *others}) == 3)
    formula = data.draw(st.recursive(st.sampled_from([*others, True]), formulas, max_leaves=20))
    basic_events = {name: BasicEvent(name, 0.5, label=label) for name in others}
    assert_comes_back(Model(gates={top: Gate(top, formula, label=label)}, basic_events=basic_events))


@given(st.data(), st.floats(1e-300, 1e300) | st.integers(1, 10**5).map(lambda count: count / 1000))
def test_any_expression_and_figure_comes_back(data, figure):
    def operations(values):
        names = st.sampled_from(["add", "sub", "mul", "div", "neg", "pow", "min", "and", "not", "pi"])
        calls = st.tuples(names, st.lists(values, max_size=3)).map(lambda call: apply(call[0], *call[1]))
        return calls.map(lambda call: 3.0 if problem_in(call) else call)

    leaves = st.sampled_from([figure, -figure, 2.0, True, MISSION_TIME, parameter("h"), parameter("x")])
    value = data.draw(st.recursive(leaves, operations, max_leaves=8))
    model = read(f"T = A\nA: rate={figure!r}, mttr={figure!r}\nB:\nparam h = 1\nparam x = 2")
    model.basic_events["B"].value = apply("ite", True, 0.5, value)
    assert_comes_back(model)


def test_units_of_parameters_that_cannot_be_shown_are_a_loss():
    years = tag('define-parameter name="y" unit="years-1"', 0.1)
    hours = tag('define-parameter name="h" unit="hours"', 8760.0)
    time = tag("add", '<parameter name="h"/>', 5.0)
    laws = {"a": tag("exponential", '<parameter name="y"/>', TIME), "b": tag("exponential", 1e-6, time)}
    model = model_of(tree(tag("or", events("a", "b")), "<label>Tree</label>" + years + hours, **laws))
    text, losses = written(model)
    assert [loss.split("; ")[1][:6] for loss in losses] == ["1 was ", "2 were"]
    assert probability(text) == near(-math.expm1(-0.1 - 8765e-6))


def test_the_typed_fixture_loses_nothing_here_or_in_open_psa(write):
    model = ftconv.load(FIXTURES / "feedwater.ft")
    assert (len(model.gates), model.warnings) == (25, [])
    assert_comes_back(model)
    assert ftconv.save(model, "m.xml") == []
    assert ftconv.diff(model, "m.xml").same


def test_a_rule_of_saphire_is_not_taken_for_an_equation():
    source = Source("m.FAY", b"LOSP = GRID * DIESEL;", "model", "", "m.FAY")
    assert registry.for_source(source, None).name == "mard"
    assert registry.for_source(source._replace(name="m.txt"), None).name == "ft"


def test_a_batch_finds_them(write):
    write("m.ft", "T = A\nA: q=0.1")
    assert list(model_files(["."], "out").values()) == ["m.ft"]


@pytest.mark.slow
@pytest.mark.parametrize("run", ["¾", "7", "a", "(", '\\"', " ", "-", "1 ", "a-", "/h"])
def test_a_long_run_is_refused(run):
    assert problems_of(f"T = A\nA: q={run * 100_000}.2.", "ft")


@pytest.mark.slow
def test_a_chain_of_20_000_gates():
    gates = "".join(f"g{n} = e{n} + g{n + 1}\ne{n}: q=1e-6\n" for n in range(20_000))
    text, _ = written(read(gates + "g20000: q=0"))
    assert probability(text) == near(-math.expm1(20_000 * math.log1p(-1e-6)))


@pytest.mark.parametrize("name", ["a ", " a", "a\xa0", " ", "a\t"])
def test_a_name_with_a_space_at_one_end_is_read_back(name):
    model = Model(
        gates={"top": Gate("top", Formula(Connective.OR, (name, "a")))},
        basic_events={name: BasicEvent(name, 0.1), "a": BasicEvent("a", 0.2)},
    )
    assert read(registry.named("ft").codec.write(model).decode()).basic_events == model.basic_events
