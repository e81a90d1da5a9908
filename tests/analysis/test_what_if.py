"""The wider --set, --sweep and --target, against closed forms, enumeration and separate runs."""

import csv
import io
import json
import math
from array import array
from itertools import product

import jsonschema
import pytest

import ftconv
from ftconv._analysis.run import stages as running
from ftconv._analysis.run.findings import KeptDiagram
from ftconv._analysis.what_if.plant import PlantSweep
from ftconv._analysis.what_if.points import PointData
from ftconv._analysis.what_if.reuse import answers_of
from ftconv._budget import Budget
from ftconv._kernel.circuit import compiled_circuit

from random_plants import RandomPlant
from support import (
    FIXTURES,
    TIME,
    call,
    events,
    model_of,
    near,
    needs,
    pdf_text,
    result_of,
    schema,
    tag,
    tree,
    without_diagrams,
)

COOLING = FIXTURES / "cooling.xml"
REACTOR = FIXTURES / "reactor.xml"
REPAIRABLE = "digraph { P1 [mttf=1000, mttr=10]; P2 [rate=1e-4]; V [q=0.01]; in -> P1 -> P2 -> V -> out }"
DATA = {"a": 0.1, "b": 0.0, "c": 1.0, "d": 0.3}
SUB = tag('define-gate name="sub"', tag("and", events("b"), '<gate name="inner"/>'))
INNER = tag('define-gate name="inner"', tag("or", events("a", "d")))
TREE = tree(
    tag(
        "or",
        '<gate name="sub"/>',
        tag("and", events("a", "c")),
        tag("and", tag("not", events("c")), events("d")),
    ),
    SUB + INNER,
    **DATA,
)


def enumerated(sub=None, **changed):
    data = DATA | changed
    total = 0.0
    for state in product((False, True), repeat=4):
        a, b, c, d = state
        if (b and (a or d) if sub is None else sub) or (a and c) or (not c and d):
            total += math.prod(q if failed else 1 - q for q, failed in zip(data.values(), state, strict=True))
    return total


def probability(model, format="xml", **overrides):
    return result_of(model, format, overrides=overrides).probability.value


def every(results):
    return [*results, *results.sequences, *results.totals, *results.phases]


def assert_as_separate_runs(model, name, values, **settings):
    swept = ftconv.analyze(model, ftconv.Settings(sweep={name: values}, **settings), jobs=1)
    for place, value in enumerate(values):
        change = {"mission_time": value} if name == "mission_time" else {"overrides": {name: value}}
        alone = {
            r.top: r for r in every(ftconv.analyze(model, ftconv.Settings(**change, **settings), jobs=1))
        }
        for result in every(swept):
            for quantity in ("probability", "frequency"):
                found = getattr(result.sweep.points[place], quantity)
                if result.top not in alone:
                    assert found is None or found.upper == 0
                elif expected := getattr(alone[result.top], quantity):
                    assert (found.value, found.lower, found.upper) == near(
                        (expected.value, expected.lower, expected.upper)
                    )
                    assert found.exact == expected.exact
                else:
                    assert found is None


@pytest.fixture
def runs_anew(monkeypatch):
    """The settings of each run that a sweep starts."""
    started, run = [], running.run

    def counted(model, settings, *more, **options):
        if not settings.sweep:
            started.append(settings)
        return run(model, settings, *more, **options)

    monkeypatch.setattr(running, "run", counted)
    return started


def test_a_gate_that_is_set_makes_no_new_top():
    results = ftconv.analyze(model_of(TREE), ftconv.Settings(overrides={"sub": False, "b": 0.5}))
    assert results.model.tops == ["top"]
    assert results[0].probability.value == near(enumerated(sub=False, b=0.5))
    assert probability(TREE, sub="true") == 1


def test_the_other_members_of_a_group_keep_their_causes():
    group = tag(
        'define-CCF-group name="pumps" model="beta-factor"',
        tag("members", '<basic-event name="A"/><basic-event name="B"/>'),
        tag("distribution", 0.1),
        tag('factor level="2"', 0.2),
    )
    model = model_of(tree(tag("and", events("A", "B")), group))
    assert probability(model, A=True) == near(1 - 0.92 * 0.98)
    assert probability(model, A=False) == 0
    assert probability(model, **{"A": True, "pumps.beta": 0.5, "pumps.q": 0.2}) == near(1 - 0.9**2)
    assert probability(model, **{"pumps.beta": 0}) == near(0.01)
    assert_as_separate_runs(model, "pumps.beta", [0, 0.5, 1])


def test_a_block_is_set_and_swept_in_all_its_copies():
    text = """digraph {
        C [q=0.1, copies=2]; A [q=0.1, ccf=p, beta=0.2, copies=2]; B [q=0.1, ccf=p, beta=0.2]
        D [q=0.1, ccf=r, beta=0.2, copies=2]; in -> {A B C D} -> out
    }"""
    pair, one = 0.02 + 0.98 * 0.08**2, 1 - 0.98 * 0.92
    assert probability(text, "dot", A=True) == near(one * 0.01 * pair)
    assert probability(text, "dot", B=True) == near(pair * 0.01 * pair)
    points = result_of(text, "dot", overrides={"B": True}, sweep="C=0,0.5,1").sweep.points
    assert [point.probability.value for point in points] == near([0, 0.25 * pair**2, pair**2])


def test_one_attribute_changes_and_the_others_stay():
    def expected(mttf=1000, mttr=10, rate=1e-4, q=0.01):
        return 1 - mttf / (mttf + mttr) * math.exp(-rate * 8760) * (1 - q)

    for overrides, changed in (
        ({"P1.mttf": "1 year"}, {"mttf": 8760}),
        ({"P1.rate": 0.002, "P1.MTTR": "2 d"}, {"mttf": 500, "mttr": 48}),
        ({"P2.rate": "100 FIT", "V.r": 0.75}, {"rate": 1e-7, "q": 0.25}),
        ({"*.mttf": 2000}, {"mttf": 2000, "rate": 5e-4}),
        ({"*.mttf": 2000, "P2.rate": 0}, {"mttf": 2000, "rate": 0}),
        ({"*.mttr": 5}, {"mttr": 5}),
    ):
        assert probability(REPAIRABLE, "dot", **overrides) == near(expected(**changed))


def test_an_attribute_replaces_a_parameter_for_one_event_alone():
    law = tag("exponential", '<parameter name="p"/>', TIME)
    text = tree(tag("and", events("a", "b")), tag('define-parameter name="p"', 1e-4), a=law, b=law)
    assert probability(text, **{"a.mttf": 8760}) == near(math.expm1(-1) * math.expm1(-0.876))


def test_a_name_goes_before_its_reading_as_a_pattern_or_an_attribute():
    text = 'digraph { node [q=0.5]; in -> {"S?" S1 S "S.q"} -> out }'
    assert probability(text, "dot", **{"S?": 0.1, "S.q": 0.2}) == near(0.1 * 0.2 * 0.25)
    results = ftconv.analyze(model_of(text, "dot"), ftconv.Settings(overrides={"S1": 1, "S*": 0.1}))
    assert results[0].probability.value == near(0.001)
    assert "--set 'S*' sets 3 names: 'S?', 'S', 'S.q'" in results.warnings


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"overrides": {"X*": 0}}, "matches no event"),
        ({"overrides": {"V*.mttr": 1}}, "that has a mttr"),
        ({"overrides": {"V.mttf": 1}}, "its law has no mttf"),
        ({"overrides": {"P1.mtf": 1}}, "not an attribute"),
        ({"overrides": {"P1.mttf": "5 FIT"}}, "FIT"),
        ({"overrides": {"P1.mttf": 0}}, "above 0"),
        ({"overrides": {"P1.mttf": 1, "P1.rate": 1}}, "keep one"),
        ({"overrides": {"P*": 0, "*1": 1}}, "keep one"),
        ({"sweep": "V=0,2"}, "--sweep V=2: .*not a probability"),
        ({"sweep": "W=0,1"}, "has that name"),
        ({"sweep": "V"}, "NAME=V1"),
        ({"sweep": "V=0..1:5log"}, "above 0"),
        ({"sweep": "V=0..1:1"}, "from 2"),
        ({"sweep": "P1.mttf=1d..2y"}, "one unit"),
        ({"sweep": {"V": [math.nan]}}, "not a finite"),
        ({"sweep": "mission_time=-1"}, "mission-time"),
        ({"target": -1}, "--target"),
    ],
)
def test_refusals(settings, words):
    with pytest.raises(ftconv.InputError, match=words):
        result_of(REPAIRABLE, "dot", **settings)


@pytest.mark.parametrize("name", DATA)
def test_a_sweep_uses_the_diagram_even_from_probability_0_or_1(name, runs_anew):
    points = result_of(TREE, sweep=f"{name}=0..1:5", cut_sets="none").sweep.points
    assert [point.value for point in points] == [0, 0.25, 0.5, 0.75, 1]
    for point in points:
        assert point.probability.exact
        assert point.probability.value == near(enumerated(**{name: point.value}))
    assert not runs_anew


def test_a_sweep_of_a_gate_is_solved_anew():
    points = result_of(TREE, sweep="sub=false,true").sweep.points
    assert [point.probability.value for point in points] == near([enumerated(sub=False), 1])


def test_a_point_too_small_for_a_float_is_not_called_zero():
    text = tree(tag("and", events("a", "b")), a=1e-200, b=0.5)
    tiny, zero = (point.probability for point in result_of(text, sweep="b=1e-200,0").sweep.points)
    assert (tiny.exact, tiny.upper > 0, zero.exact, zero.upper) == (False, True, True, 0)


@pytest.mark.parametrize(("name", "runs"), [("b", 2), ("[ab]", 4)])
def test_without_a_diagram_the_bounds_hold(monkeypatch, runs_anew, name, runs):
    without_diagrams(monkeypatch)
    for point in result_of(TREE, sweep={name: [0, 0.2, 0.9, 1]}).sweep.points:
        expected = enumerated(**dict.fromkeys(name.strip("[]"), point.value))
        assert point.probability.lower * (1 - 1e-9) <= expected <= point.probability.upper * (1 + 1e-9)
    assert len(runs_anew) == runs


@pytest.mark.parametrize(
    ("name", "values", "settings"),
    [
        ("PumpRate", [0, "100 FIT"], {}),
        ("MaintenanceB", [False, True], {}),
        ("mission_time", [0, "2y"], {}),
        ("ValveA", [0, 0.5], {"method": "rare-event", "max_order": 2}),
    ],
)
def test_points_are_those_of_separate_runs(name, values, settings):
    assert_as_separate_runs(ftconv.load(COOLING), name, values, **settings)


def test_a_top_with_initiators():
    text = "digraph { IE [frequency=2]; B [q=0.1]; in -> {IE B} -> out }"
    for sweep, expected in (("IE=0,5", [0, 0.5]), ("B=0.5,1", [1, 2])):
        points = result_of(text, "dot", sweep=sweep).sweep.points
        assert [point.frequency.value for point in points] == near(expected)


def test_a_plant_is_swept_on_its_diagrams(runs_anew):
    model = ftconv.load(REACTOR)
    name = next(name for name, event in model.basic_events.items() if event.value is not None)
    ftconv.analyze(model, ftconv.Settings(sweep={name: [0, 0.1, 0.5]}, cut_sets="none"))
    assert not runs_anew
    assert_as_separate_runs(model, name, [0, 0.5], cut_sets="none")


@pytest.mark.parametrize(
    ("name", "values", "expected", "walks"),
    [
        ("share", [0.2, 0.8], [0.02, 0.08], 0),
        ("a.q", [0.2, 0.8], [0.1, 0.4], 0),
        ("mission_time", [1, 2], [0.05, 0.05], 0),
        ("level", [0.2, 0.8], [0.05, 0.15], 2),
    ],
)
def test_event_trees_are_walked_again_only_for_a_condition(monkeypatch, name, values, expected, walks):
    is_high = tag("gt", '<parameter name="level"/>', '<float value="0.5"/>')
    choice = tag("if", is_high, tag("collect-formula", events("b")), tag("collect-formula", events("a")))
    share = tag("collect-expression", '<parameter name="share"/>')
    start = tag("initial-state", choice, share, '<sequence name="S"/>')
    plant = (
        '<define-initiating-event name="I" event-tree="E"/>'
        + tag('define-event-tree name="E"', '<define-sequence name="S"/>', start)
        + "</opsa-mef>"
    )
    parameters = tag('define-parameter name="level"', 0.1) + tag('define-parameter name="share"', 0.5)
    model = model_of(
        tree(tag("or", events("a", "b")), parameters, a=0.1, b=0.3).replace("</opsa-mef>", plant)
    )
    walked, walk = [], PlantSweep._walked
    monkeypatch.setattr(PlantSweep, "_walked", lambda *given: walked.append(1) or walk(*given))
    [sequence] = ftconv.analyze(model, ftconv.Settings(sweep={name: values}), jobs=1).sequences
    assert [point.probability.value for point in sequence.sweep.points] == near(expected)
    assert len(walked) == walks
    assert_as_separate_runs(model, name, values)


def test_a_compiled_circuit_claims_no_digits_that_it_has_lost():
    # "a or b", compiled as the negation of "not a and not b" in the form of a disjoint OR.
    constant, a, b, neither, disjoint_or = (0, 0, 0), (0, 1, 0), (0, 2, 0), (2, 0, 5), (1, 6, 0)
    words = array("I", [*constant, *a, *b, *neither, *disjoint_or, 9])
    circuit = compiled_circuit(words.tobytes(), 2, Budget.unlimited())
    kept = KeptDiagram(circuit, {1: "a", 2: "b"}, [(0.5, 0.5)] * 2, frozenset("ab"), coherent=True)
    data = [PointData(model_of(tree(tag("or", events("a", "b")), a=q, b=q)), 1) for q in (0.1, 1e-15)]
    usual, tiny = answers_of(kept, data, Budget.unlimited())
    assert (usual.exact, usual.value) == (True, near(0.19))
    assert not tiny.exact
    assert tiny.bounds.lower <= 2e-15 <= tiny.bounds.upper


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(10))
def test_random_plants_give_the_points_of_separate_runs(seed):
    model = model_of(RandomPlant(seed).text())
    try:
        ftconv.analyze(model, ftconv.Settings(cut_sets="none"), jobs=1)
    except ftconv.InputError:
        pytest.skip("this plant is refused")
    members = {member for group in model.ccf_groups.values() for member in group.members}
    free = [name for name in model.basic_events if name not in members]
    success = "delete-term" if seed % 5 == 4 else "exact"
    for name in [*free[:2], *list(model.parameters)[:2], *list(model.house_events)[:1]]:
        values = [0, 1] if name in model.house_events else [0, 0.4, 1]
        assert_as_separate_runs(model, name, values, cut_sets="none", success=success)


@pytest.mark.parametrize(
    ("options", "verdict"),
    [
        (["--target", "0.5"], "met"),
        (["--target", "1e-9"], "missed"),
        (
            ["--target", "4e-04", "--method", "rare-event", "--cut-sets", "mocus", "--max-order", "1"],
            "undecided",
        ),
    ],
)
def test_a_target_sets_the_exit_status(options, verdict):
    done = call("analyze", COOLING, *options)
    assert done.returncode == (verdict != "met")
    assert f" {verdict}: " in done.stdout


def test_a_figure_at_the_limit_meets_it_and_one_without_data_does_not():
    assert result_of("digraph { A [q=0.25]; in -> A -> out }", "dot", target=0.25).target.verdict == "met"
    text = "<opsa-mef>" + tag('define-fault-tree name="T"', INNER) + "</opsa-mef>"
    assert result_of(text, target=1).target.verdict == "undecided"


def test_of_a_plant_the_leading_total_is_judged_or_what_is_named():
    for tops, judged in (((), "*/CoreDamage"), (["*/*"], "*/*")):
        results = ftconv.analyze(REACTOR, ftconv.Settings(target=1e-4, tops=tops, cut_sets="none"))
        verdicts = {r.top: r.target.verdict for r in every(results) if r.target and "@" not in r.top}
        assert verdicts == {judged: "missed" if tops else "met"}


def test_json_and_csv():
    results = ftconv.analyze(model_of(TREE), ftconv.Settings(sweep="b=0,0.5", target=0.05))
    stored = json.loads(ftconv.render(results, "json"))
    jsonschema.validate(stored, schema("result"))
    assert stored["results"][0]["sweep"]["points"][1]["probability"]["value"] == near(enumerated(b=0.5))
    rows = {
        (row["kind"], row["rank"]): row for row in csv.DictReader(io.StringIO(ftconv.render(results, "csv")))
    }
    assert float(rows["sweep_value", "2"]["value"]) == 0.5
    assert float(rows["sweep_probability", "2"]["upper"]) == near(enumerated(b=0.5))
    assert rows["target", ""]["note"] == "missed"


@needs("pdftotext")
def test_a_report_is_written_although_the_target_is_missed_and_verifies(tmp_path):
    pdf = tmp_path / "r.pdf"
    changes = ["--set", "DieselA=true", "--set", "Valve?=0"]
    done = call("report", COOLING, "-o", pdf, *changes, "--sweep", "PumpRate=1..9 FIT:3", "--target", "1e-9")
    assert done.returncode == 1
    text = pdf_text(pdf)
    assert "The target of 1e-09 is missed" in text
    assert "Sweep of PumpRate" in text
    assert ftconv.verify(pdf) == []
    assert call("diff", pdf, COOLING, *changes).returncode == 0


@pytest.mark.slow
def test_a_batch_keeps_its_verdict_when_its_reports_are_current(tmp_path):
    for _ in range(2):
        done = call(
            "batch", COOLING, REACTOR, "-o", tmp_path, "--target", "1e-5", "--sweep", "mission_time=9,99"
        )
        assert done.returncode == 1
        assert "cooling.xml: the target is missed" in done.stderr
    assert "2 skipped as current" in done.stdout
    assert "target met" in (tmp_path / "index.csv").read_text()
    assert ftconv.verify(tmp_path / "reactor.pdf") == []


def test_diff_sets_values_in_the_second_model():
    model = model_of(TREE)
    [top] = ftconv.diff(model, model, overrides={"b": 0.5}).tops
    assert (top.old.value, top.new.value) == near((enumerated(), enumerated(b=0.5)))
    assert not ftconv.diff(model, model, overrides={"sub": False}).tops[0].same_logic
