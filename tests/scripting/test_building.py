"""Models that are built, read and changed in Python."""

import copy
import math
import operator
from functools import reduce
from itertools import product

import networkx
import numpy as np
import pytest

import ftconv
from ftconv import Event, Gate, InputError, at_least, build, changed
from ftconv._output.conversion import converted

from support import FIXTURES

A, B, C = Event("A", q=0.1), Event("B", q=0.2, label="B fails"), Event("C", q=0.3)


def figure_of(model):
    result = ftconv.analyze(model)[0]
    return float(result.frequency or result.probability)


def pumps(q=0.1, beta=0.2):
    return [Event(name, q=q, ccf="Pumps", beta=beta) for name in ("P1", "P2")]


def test_operators_against_enumeration():
    wanted = sum(
        math.prod(q if failed else 1 - q for failed, q in zip((a, b, c), (0.1, 0.2, 0.3), strict=True))
        for a, b, c in product((True, False), repeat=3)
        if (a and not b) or (not (a or b) and c) or a + b + c >= 2
    )
    top = Gate("Top", A & ~B | ~(A | B) & C | at_least(2, A, B, C))
    assert repr(top) == "Gate('Top', A & ~B | ~(A | B) & C | at_least(2, A, B, C))"
    assert figure_of(build(top)) == pytest.approx(wanted)


@pytest.mark.parametrize(
    ("term", "wanted"),
    [
        (Event("E", rate="100 FIT"), -math.expm1(-1e-7 * 48)),
        (Event("E", lambda_=np.float64(1e-3)), -math.expm1(-0.048)),
        (Event("E", mttf=np.int64(1000)), -math.expm1(-0.048)),
        (Event("E", mttf=123.456), -math.expm1(-48 / 123.456)),
        (Event("E", r=0.999999999999), 1e-12),
        (Event("E", house=np.True_) & A, 0.1),
        (Event("E", house=False) | B, 0.2),
        (Event("E", frequency="3/yr") & A, 0.3),
        (at_least(np.int64(2), *pumps()), 0.02 + 0.98 * 0.08**2),
    ],
)
def test_data(term, wanted):
    model = build(Gate("Top", term), mission_time="2 d")
    assert figure_of(model) == pytest.approx(wanted, rel=1e-9, abs=0)
    assert not model.warnings


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Event("E", mtf=3), "did you mean 'mt"),
        (lambda: Event("E", q=2), "event 'E': q=2 is not a probability"),
        (lambda: Event("E", q=True), "give a number"),
        (lambda: Event("E", q=math.nan), "event 'E'"),
        (lambda: Event("E", rate=math.inf), "event 'E'"),
        (lambda: Event("E", q=0.1, rate=1), "two different failure laws"),
        (lambda: Event("E", house=True, q=0.1), "no other data"),
        (lambda: Event("E", house="false"), "True or False"),
        (lambda: Event("E", q=0.1, beta=0.1), "needs ccf"),
        (lambda: Event("E", r=0.9, ef=3), "an error factor needs"),
        (lambda: build(Gate("T", Event("E", q=0.1, ef=0.5))), "^event 'E': .*error factor"),
        (lambda: Event(" "), "not empty"),
        (lambda: at_least(3, A, B), "3 of 2"),
        (lambda: build(), "no top"),
        (lambda: build(Gate("T", A | Event("A", q=0.5))), "two different .* 'A'"),
        (lambda: build(Gate("A", A | B)), "two different .* 'A'"),
        (lambda: build(Gate("T", Gate("G", A) | Gate("G", B))), "two different .* 'G'"),
        (lambda: build(Gate("T", Gate("G", A) | Gate("G", Event("A")))), "two different .* 'A'"),
        (lambda: build(Gate("T", pumps()[0] | pumps(beta=0.1)[1])), "the same beta"),
        (lambda: build(Gate("T", pumps()[0])), "^common-cause group 'Pumps': it needs at least two"),
        (lambda: build(Gate("T", Event("I", frequency="1/h") | Event("J", frequency="1/y"))), "one unit"),
        (lambda: reduce(lambda term, _: ~term, range(300), A), "nesting"),
        (lambda: reduce(lambda term, _: term & A | term & B, range(60), C), "make a Gate"),
        (lambda: changed(build(Gate("T", A | B)), Event("a", q=0.5)), "did you mean 'A'"),
        (lambda: changed(build(Gate("T", A | B)), Gate("T", Event("A", q=0.5))), "another 'A'"),
        (lambda: changed(build(Gate("T", A | B)), Gate("A", Gate("T", A | B))), "loop"),
        (lambda: changed(build(Gate("T", at_least(1, *pumps()))), Event("P1", q=0.5)), "'P2' too"),
        (lambda: ftconv.loads("digraph {\n in -> A -> out\n A [q=7] }"), "<text>:3"),
        (lambda: ftconv.loads("models/cooling.xml"), "was not recognised.*ftconv.load"),
        (lambda: ftconv.loads("%PDF-", format="pdf"), "use ftconv.load"),
        (lambda: ftconv.from_networkx(networkx.Graph([(1, "1")]), 1, "1"), "both be called"),
        (lambda: ftconv.from_networkx(networkx.Graph([(1, 2)]), 1, "2"), "not a node"),
        (lambda: ftconv.from_networkx(networkx.Graph([(1, 2, {"q": 7})]), 1, 2), "^block '1-2': q=7"),
    ],
)
def test_refusals(make, words):
    with pytest.raises(InputError, match=words):
        make()


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: A and B, "write &"),
        (lambda: A | B or C, "write &"),
        (lambda: not Gate("G", A), "write &"),
        (lambda: A & "B", "not str"),
        (lambda: at_least(1, [A, B]), r"put \*"),
        (lambda: build(A & B), "a top is a Gate"),
        (lambda: ftconv.gates("model.xml"), "ftconv.load"),
    ],
)
def test_slips_in_python(make, words):
    with pytest.raises(TypeError, match=words):
        make()


def test_long_chains_and_tall_trees():
    many = [Event(f"E{n}") for n in range(1500)]
    chain = build(Gate("Top", reduce(operator.or_, many)))
    assert [event.name for event in ftconv.gates(chain)["Top"].inputs] == [event.name for event in many]
    tall = reduce(lambda below, n: Gate(f"G{n}", below & A), range(1500), B)
    assert len(ftconv.gates(build(tall))) == 1500


def test_the_deepest_formula_is_read_back():
    top = Gate("Top", reduce(lambda term, _: ~term, range(200), A))
    assert figure_of(build(ftconv.gates(build(top))["Top"])) == pytest.approx(0.1)
    assert len(repr(top)) < 130


def test_tops_are_those_given():
    inner = Gate("Inner", A & Event("A", q=0.1))
    assert build(Gate("Outer", inner | B), inner).tops == ["Outer", "Inner"]


def test_a_model_is_rebuilt_from_its_gates():
    model = ftconv.load(FIXTURES / "cooling.xml")
    rebuilt = build(*(ftconv.gates(model)[top] for top in model.tops))
    assert ftconv.diff(model, rebuilt).same


def test_events_give_their_keywords_back():
    given = [Event("R", mttf=100.0, mttr=2.0), Event("H", house=True), Event("I", frequency=3.0), Event("N")]
    given += pumps()
    read = ftconv.events(build(Gate("Top", at_least(1, *given))))
    assert {name: event.data for name, event in read.items()} == {event.name: event.data for event in given}


def test_a_law_without_words_is_carried_whole():
    model = ftconv.loads(
        """<opsa-mef><define-fault-tree name="F"><define-gate name="G"><event name="U"/></define-gate>
        </define-fault-tree><model-data><define-basic-event name="U"><parameter name="p"/>
        </define-basic-event><define-parameter name="p"><uniform-deviate><float value="0.2"/>
        <float value="0.6"/></uniform-deviate></define-parameter></model-data></opsa-mef>"""
    )
    uncertain = ftconv.events(model)["U"]
    assert uncertain.data is None
    assert figure_of(build(Gate("Top", uncertain & A))) == pytest.approx(0.04)


def test_one_member_brings_its_group():
    member = ftconv.events(build(Gate("T", at_least(1, *pumps()))))["P1"]
    assert figure_of(build(Gate("Top", member))) == pytest.approx(1 - 0.92 * 0.98)


def test_changes_leave_the_original_alone():
    model = build(Gate("Top", Gate("Train", A | B) & C))
    before = copy.deepcopy(model)
    assert figure_of(changed(model, Event("B", q=0.5))) == pytest.approx(0.55 * 0.3)
    assert ftconv.events(changed(model, Event("B", q=0.5)))["B"].label == "B fails"
    pruned = changed(model, Event("Train", house=True))
    assert figure_of(pruned) == pytest.approx(0.3)
    old = ftconv.gates(model)["Top"]
    wider = changed(model, Gate("Top", old.formula | Event("D", q=0.5)), Event("C", q=1))
    assert figure_of(wider) == pytest.approx(1 - 0.72 * 0.5)
    assert changed(model, Gate("Top", C)).tops == ["Top"]
    assert changed(model, Gate("Other", A & C)).tops == ["Top", "Other"]
    assert (model, model.sources) == (before, before.sources)


def test_the_mission_time_of_parts_from_other_models():
    daily = ftconv.events(build(Gate("T", Event("D", rate=0.01)), mission_time=24))["D"]
    yearly = build(Gate("Top", Event("Y", rate=1e-4)))
    assert ftconv.analyze(build(Gate("Top", daily))).mission_time == 24
    assert ftconv.analyze(changed(yearly, Gate("More", daily))).mission_time == 8760
    with pytest.raises(InputError, match="give a mission_time"):
        build(Gate("Top", daily | ftconv.events(yearly)["Y"]))


def test_a_group_is_changed_whole():
    model = build(Gate("Top", at_least(2, *pumps())))
    assert figure_of(changed(model, *pumps(beta=1))) == pytest.approx(0.1)
    assert figure_of(changed(model, Event("P1", q=0.1), Event("P2", q=0.1))) == pytest.approx(0.01)
    assert figure_of(changed(model, Gate("Top", pumps()[0]))) == pytest.approx(1 - 0.92 * 0.98)


@pytest.mark.parametrize("name", ["reactor.xml", "bridge_links.dot", "tank-mard", "leak_1.JSInp"])
def test_a_copy_without_changes_is_the_same(name):
    model = ftconv.load(FIXTURES / name)
    assert converted(changed(model), "m.json", None, True, None) == converted(
        model, "m.json", None, True, None
    )


def test_the_report_of_a_changed_model_holds_the_change(write, tmp_path):
    path = tmp_path / write("line.dot", "digraph { in -> A -> out; A [q=0.1, colour=red] }")
    model = changed(changed(ftconv.load(path), Event("A", q=0.3)), Event("A", q=0.5))
    [warning] = ftconv.report(model, "line.pdf").warnings
    assert warning.startswith("in the model that this one was made from: line.dot:1: the attribute 'colour'")
    found = ftconv.verify("line.pdf")
    assert (found, found.remarks) == ([], [])
    assert figure_of(ftconv.load("line.pdf")) == 0.5
    assert [change.new for change in ftconv.diff(path, model).data] == [0.5]
    with pytest.raises(ftconv.OutputError):
        ftconv.save(model, path)


def test_equations_and_objects_give_one_model():
    typed = ftconv.loads("Top = A * B + C\nA: q=0.1\nB: q=0.2\nC: q=0.3", format="ft")
    assert ftconv.diff(typed, build(Gate("Top", A & B | C))).same


def test_an_error_factor_is_the_ratio_of_the_95th_percentile_to_the_median():
    model = build(Gate("Top", Event("U", rate="100 FIT", ef=np.int64(3))), mission_time=10)
    spread = ftconv.analyze(model, ftconv.Settings(samples=20_000))[0].uncertainty
    assert (spread.mean, spread.p95 / spread.p50) == pytest.approx((1e-6, 3), rel=0.04)


def test_a_network_of_links():
    bridge = networkx.Graph([("s", 1), ("s", 2), (1, 2), (1, "t"), (2, "t")], edge={"q": np.float64(0.1)})
    q = 0.1
    assert figure_of(ftconv.from_networkx(bridge, "s", "t")) == pytest.approx(
        2 * q**2 + 2 * q**3 - 5 * q**4 + 2 * q**5
    )


def test_a_graph_of_blocks_with_odd_names():
    graph = networkx.DiGraph(name="Vote", mission_time="2 h")
    names = ['say "a"', "b\\c", (0, 1)]
    for name in names:
        graph.add_node(name, mttf=12.345, label='a \\N "b"\\', mttr=None)
        graph.add_edges_from([("s", name), (name, "t")])
    graph.nodes["t"]["k"] = np.float64(2)
    model = ftconv.from_networkx(graph, "s", "t")
    q = -math.expm1(-2 / 12.345)
    assert figure_of(model) == pytest.approx(3 * q**2 - 2 * q**3)
    assert (model.tops, model.warnings) == (["Vote"], [])
    labels = {name: event.label for name, event in ftconv.events(model).items()}
    assert labels == dict.fromkeys(map(str, names), 'a \\N "b"\\')
