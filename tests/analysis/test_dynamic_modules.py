"""Dynamic modules as events of the static engines, against closed forms."""

import csv
import json
import pickle
from math import exp

import jsonschema
import pytest

import ftconv
from ftconv._analysis.run import policy

from support import call, near, needs, pdf_text, schema

PUMPS = "Pumps csp P1 P2; P1 lambda=1; P2 lambda=1 dorm=0;"
COLD_PAIR = 1 - 2 * exp(-1)
SHARED = "GA csp A S; GB csp B S; A lambda=1; B lambda=1; S lambda=1 dorm=0;"
ORDER = "M pand A B; D fdep X A B; A lambda=1; B lambda=1; X lambda=1;"
# A fails first, and then B or X; or X fails first, and its dependents in the one order or in the other.
X_FIRST = (1 - exp(-3)) / 3
LEAST = X_FIRST - (exp(-2) - exp(-3))
GREATEST = LEAST + X_FIRST


def q(rate):
    return 1 - exp(-rate)


def analysed(*texts, **settings):
    return ftconv.analyze(loaded(*texts), ftconv.Settings(**{"mission_time": 1, **settings}))


def loaded(galileo, other=None, format="ft"):
    """Only a test in a folder of its own may give another file."""
    if other is None:
        return ftconv.loads(galileo, "dft")
    for name, text in (("m.dft", galileo), (f"m.{format}", other)):
        with open(name, "w") as file:
            file.write(text)
    return ftconv.load("m.dft", f"m.{format}")


def modules_of(results):
    return {module.name: " ".join(module.events) for module in results.modules}


def cut_sets_of(result):
    return {" ".join(sorted(found.events)) for found in result.cut_sets.ranked}


def test_a_module_is_one_event_with_figures_over_time():
    results = analysed(f"toplevel T; T or Pumps V; V lambda=0.5; {PUMPS}", curve=2)
    top = results["T"]
    assert top.probability.exact and top.probability.value == near(1 - 2 * exp(-1.5))
    assert cut_sets_of(top) == {"Pumps", "V"} == {row.event for row in top.importance}
    assert top.time.mttf == near(1 / 1.5 + 1 / 1.5**2, 1e-7)
    assert top.time.failure_rate == near(0.5 + 1 / 2)
    assert top.time.curve[0] == (0.5, near(1 - 1.5 * exp(-0.75)))
    assert (1 + top.time.b10_life) * exp(-1.5 * top.time.b10_life) == near(0.9, 1e-7)
    assert modules_of(results) == {"Pumps": "P1 P2"} and not results.warnings


def test_other_inputs_of_a_gate_stay_out_of_the_module():
    results = analysed(f"toplevel T; T or GA U; U or W GB; W shape=2 rate=2; {SHARED}")
    assert modules_of(results) == {"[GA or GB]": "A B S"}
    assert results["T"].reliability.value == near(3 * exp(-2) * exp(-0.25))


def test_a_module_grows_to_hold_every_use_of_its_events():
    results = analysed(f"toplevel T; T or U V; U and Pumps W; W or P1 Y; V prob=0.5; Y prob=0.5; {PUMPS}")
    assert modules_of(results) == {"U": "P1 P2 Y"}
    assert results["T"].probability.value == near(0.5 + COLD_PAIR / 2)


def test_an_inner_top_keeps_its_rival_for_the_spare():
    results = analysed(f"toplevel T; T and GA GB; {SHARED}", tops=["GA", "GB", "T"])
    # A fails first and then the spare; or B fails first, and then A.
    alone = 2 * (q(2) / 2 - (exp(-1) - exp(-2)))
    assert results["GA"].probability.value == results["GB"].probability.value == near(alone)
    assert results["T"].probability.value == near(2 * alone - (1 - 3 * exp(-2)))


@pytest.mark.parametrize(("keyword", "share", "sets"), [("fdep", 1, {"X"}), ("pdep=0.25", 0.25, {"D X"})])
def test_a_dependency_without_order_is_plain_logic(keyword, share, sets):
    results = analysed(f"toplevel T; T and A B; D {keyword} X A B; A prob=0.1; B shape=2 rate=1; X prob=0.3;")
    assert not results.modules and cut_sets_of(results["T"]) == {"A B", *sets}
    assert results["T"].probability.value == near(1 - (1 - 0.3 * share) * (1 - 0.1 * q(1)))


def test_events_that_trigger_each_other():
    results = analysed("toplevel T; T and A B; D fdep A B; E fdep B A; A lambda=1; B lambda=2;")
    assert results["T"].probability.value == near(q(3)) and cut_sets_of(results["T"]) == {"A", "B"}


def test_a_loop_of_dependencies_needs_a_first_cause():
    rules = "G and A B; D fdep G C; E fdep C A X; F fdep X B;"
    results = analysed(f"toplevel T; T and G C; {rules} A prob=0.5; B prob=0.5; C prob=0.5; X prob=0.5;")
    assert cut_sets_of(results["T"]) == {"C", "A B", "A X"} and not results.modules


def test_a_dependent_as_the_top():
    results = analysed("toplevel T; T and A B; D fdep X A; A prob=0.1; B prob=0.2; X prob=0.5;", tops=["A"])
    assert cut_sets_of(results["A"]) == {"[A]", "X"} and results["A"].probability.value == near(0.55)


def test_a_diagram_over_two_parts_of_a_module(write):
    diagram = "digraph Line { in -> GA -> V -> GB -> out; V [q=0.5] }"
    model = loaded(f"toplevel GA; {SHARED}", diagram, "dot")
    results = ftconv.analyze(model, ftconv.Settings(mission_time=1, tops=["Line"]))
    assert results["Line"].reliability.value == near(1.5 * exp(-2))
    assert list(modules_of(results).values()) == ["A B S"]


def test_equal_modules_share_a_chain():
    twin = PUMPS.replace("P", "Q").replace("=1", "=2")
    model = analysed(f"toplevel T; T and Pumps Qumps; {PUMPS} {twin}").model
    assert model.basic_events["Pumps"].value.lifetime is model.basic_events["Qumps"].value.lifetime
    law = model.basic_events["Pumps"].value
    assert pickle.loads(pickle.dumps(law)) == law


@pytest.mark.parametrize("method", ["auto", "rare-event", "sdp"])
def test_an_interval_reaches_the_top(method):
    results = analysed(f"toplevel T; T or M V; V prob=0.5; {ORDER}", method=method)
    estimate = results["T"].probability
    assert estimate.lower == near(0.5 + LEAST / 2, 1e-5) and estimate.lower <= 0.5 + LEAST / 2 + 1e-12
    assert estimate.upper >= 0.5 + GREATEST / 2 - 1e-12 and not estimate.exact
    assert method == "rare-event" or estimate.upper == near(0.5 + GREATEST / 2, 1e-5)
    assert results.modules[0].doubts == ("order",)
    assert any("one order of the dependent failures" in note for note in results["T"].time.notes)


def test_the_interval_is_as_tight_without_cut_sets():
    estimate = analysed(f"toplevel T; T or M V; V prob=0.5; {ORDER}", cut_sets="none")["T"].probability
    assert estimate.lower == near(0.5 + LEAST / 2, 1e-5)


def test_without_a_diagram_the_bounds_still_hold():
    text = f"toplevel T; T or M V; V prob=0.5; {ORDER}"
    estimate = analysed(text, cut_sets="mocus", method="mcub")["T"].probability
    assert 0.3 < estimate.lower <= 0.5 + LEAST / 2 + 1e-12 and estimate.upper >= 0.5 + GREATEST / 2 - 1e-12


def test_intervals_under_negation(write):
    twin = "N pand C E; F fdep Y C E; C lambda=1; E lambda=1; Y lambda=1;"
    estimate = analysed(f"toplevel M; {ORDER} {twin}", "T = M * not N", tops=["T"])["T"].probability
    assert estimate.lower == near(LEAST * (1 - GREATEST), 1e-5)
    assert estimate.value == estimate.upper == near(GREATEST * (1 - LEAST), 1e-5)


@pytest.mark.parametrize("formula", ["M * V", "not M * V", "M * not M"])
def test_what_cannot_fail_is_exactly_0_beside_an_interval(write, formula):
    estimate = analysed(f"toplevel W; W or M V; V prob=0; {ORDER}", f"T = {formula}", tops=["T"])[
        "T"
    ].probability
    assert (estimate.value, estimate.upper, estimate.exact) == (0, 0, True)


def test_an_impossible_sequence_is_exactly_0_beside_an_interval(write):
    results = with_plant(f"toplevel M; {ORDER}", plant(collect("M") + collect("M", negated=True)))
    for name in ("I/s0", "I/*"):
        assert (results[name].probability.upper, results[name].probability.exact) == (0, True)


def test_unexplored_states_widen_the_bounds(monkeypatch):
    monkeypatch.setattr(policy, "MOST_STATES", 4)
    spares = " ".join(f"S{number} lambda=1 dorm=0;" for number in range(8))
    results = analysed(f"toplevel T; T csp {' '.join(f'S{number}' for number in range(8))}; {spares}")
    truth = 1 - exp(-1) * (2.5 + 1 / 6 + 1 / 24 + 1 / 120 + 1 / 720 + 1 / 5040)
    estimate = results["T"].probability
    assert estimate.lower <= truth < estimate.upper < 0.5 and results["T"].limited
    assert results.modules[0].doubts == ("states",)


def test_set_and_sweep_reach_into_a_module():
    text = f"toplevel T; T or Pumps V; V prob=0.5; {PUMPS}"
    assert analysed(text, overrides={"P2": 1})["T"].probability.value == near(0.5 + q(1) / 2)
    points = analysed(text, sweep={"P2": [0, 0.5, 1]})["T"].sweep.points
    assert [point.probability.value for point in points] == [near(0.5 + q(1) * p / 2) for p in (0, 0.5, 1)]
    [point] = analysed(text, sweep={"mission_time": [2]})["T"].sweep.points
    assert point.probability.value == near(1 - 1.5 * exp(-2)) and point.probability.exact


def test_a_sweep_keeps_the_interval():
    points = analysed(f"toplevel T; T and M V; V prob=0.5; {ORDER}", sweep={"V": [0.1, 0.2]})[
        "T"
    ].sweep.points
    for point in points:
        estimate = point.probability
        assert (estimate.lower, estimate.upper) == near((point.value * LEAST, point.value * GREATEST), 1e-5)


def plant(*paths, more=""):
    forks = "".join(
        f'<path state="s{number}">{instructions}<sequence name="s{number}"/></path>'
        for number, instructions in enumerate(paths)
    )
    sequences = "".join(f'<define-sequence name="s{number}"/>' for number in range(len(paths)))
    return f"""<opsa-mef><define-initiating-event name="I" event-tree="E"/>
        <define-event-tree name="E"><define-functional-event name="F"/>{sequences}
        <initial-state><fork functional-event="F">{forks}</fork></initial-state></define-event-tree>
        {more}</opsa-mef>"""


def collect(name, negated=False):
    event = f'<event name="{name}"/>'
    return f"<collect-formula>{f'<not>{event}</not>' if negated else event}</collect-formula>"


def with_plant(galileo, xml, **settings):
    return ftconv.analyze(loaded(galileo, xml, "xml"), ftconv.Settings(mission_time=1, **settings))


def test_sequences_take_modules_and_their_intervals(write):
    paths = collect("Pumps", negated=True), collect("Pumps") + collect("M", negated=True)
    results = with_plant(f"toplevel Pumps; {PUMPS} {ORDER}", plant(*paths))
    assert results["I/s0"].probability.exact and results["I/s0"].probability.value == near(1 - COLD_PAIR)
    estimate = results["I/s1"].probability
    assert (estimate.lower, estimate.upper) == near(
        (COLD_PAIR * (1 - GREATEST), COLD_PAIR * (1 - LEAST)), 1e-5
    )


@pytest.mark.parametrize("other", ["GB", "A"])
def test_a_sequence_may_not_take_two_parts_of_a_module(write, other):
    with pytest.raises(ftconv.InputError, match=rf"m.dft:1: .*'{other}'.* not independent"):
        with_plant(f"toplevel GA; {SHARED}", plant(collect("GA") + collect(other)))
    assert "not independent" in call("validate", "m.dft", "m.xml").stderr


def test_a_path_may_not_set_an_event_in_a_module(write):
    setting = '<set-basic-event name="P2"><float value="1"/></set-basic-event>'
    with pytest.raises(ftconv.InputError, match=r"m.xml:3: 'P2' is set here.*'Pumps'"):
        with_plant(f"toplevel Pumps; {PUMPS}", plant(setting + collect("Pumps")))


def rate_data(rate):
    law = '<exponential><parameter name="r"/><system-mission-time/></exponential>'
    events = "".join(f'<define-basic-event name="{name}">{law}</define-basic-event>' for name in "AB")
    return f'<model-data><define-parameter name="r">{rate}</define-parameter>{events}</model-data>'


def test_a_phase_sets_a_rate_in_a_module(write):
    setting = '<set-parameter name="r"><float value="2"/></set-parameter>'
    phases = f"""<define-alignment name="Y"><define-phase name="a" time-fraction="0.5"/>
        <define-phase name="b" time-fraction="0.5">{setting}</define-phase></define-alignment>"""
    data = rate_data('<float value="1"/>')
    results = with_plant("toplevel T; T pand A B;", f"<opsa-mef>{phases}{data}</opsa-mef>")
    assert results["T@Y"].probability.value == near((q(1) ** 2 + q(2) ** 2) / 4)


def test_samples_of_a_rate_in_a_module(write):
    data = rate_data('<uniform-deviate><float value="0"/><float value="2"/></uniform-deviate>')
    results = with_plant("toplevel T; T pand A B;", f"<opsa-mef>{data}</opsa-mef>", samples=400)
    assert results["T"].uncertainty.mean == near((2 - 2 * q(2) + q(4) / 2) / 4, 1e-3)


def test_a_common_cause_in_a_module(write):
    group = """<opsa-mef><define-CCF-group name="G" model="beta-factor">
        <members><basic-event name="A"/><basic-event name="B"/></members>
        <distribution><exponential><float value="1"/><system-mission-time/></exponential></distribution>
        <factor><float value="0.2"/></factor></define-CCF-group></opsa-mef>"""
    results = with_plant("toplevel T; T hsp A B;", group)
    assert results["T"].probability.value == near(1 - (1 - 0.2 * q(1)) * (1 - (0.8 * q(1)) ** 2))


@pytest.mark.parametrize("command", ["analyze", "validate"])
@pytest.mark.parametrize(
    ("law", "words"), [("shape=2 rate=1", "a Weibull law"), ("lambda=1 repair=1", "repair")]
)
def test_what_a_chain_cannot_hold_is_refused(write, command, law, words):
    done = call(command, write("m.dft", f"toplevel T;\nT pand A B;\nA lambda=1;\nB {law};"))
    assert done.returncode == 2 and f"m.dft:4: event 'B' has {words}" in done.stderr


def test_negation_in_a_module_is_refused(write):
    with pytest.raises(ftconv.InputError, match=r"m.ft:1: gate 'T' has negation"):
        analysed(f"toplevel GA; {SHARED}", "T = GA * not GB", tops=["T"])


def test_an_event_without_data_is_named():
    results = analysed("toplevel T; T pand A B; A lambda=1;")
    assert results["T"].probability is None and any("no data: 'B'" in text for text in results.warnings)


def test_outputs_list_the_modules(write):
    model = write("m.dft", f"toplevel T; T or Pumps V; V prob=0.5; {PUMPS}")
    arguments = "analyze", model, "--mission-time", "1"
    assert "each dynamic module as one event" in call(*arguments).stdout
    stored = json.loads(call(*arguments, "--json").stdout)
    jsonschema.validate(stored, schema("result"))
    assert stored["modules"][0]["probability"]["value"] == near(COLD_PAIR)
    call(*arguments, "-o", "m.csv")
    with open("m.csv") as file:
        [row] = [row for row in csv.DictReader(file) if row["kind"] == "dynamic_module"]
    assert (row["top"], row["events"], float(row["value"])) == ("Pumps", "P1 & P2", near(COLD_PAIR))


@needs("pdftotext")
def test_a_report_shows_the_own_events_and_verifies(write):
    model = write("m.dft", f"toplevel T; T or Pumps M; {PUMPS} {ORDER}")
    assert call("report", model, "--mission-time", "1", "-o", "m.pdf").returncode == 0
    text = pdf_text("m.pdf")
    assert "Dynamic modules" in text and "(cold)" in text and "X" in text.rpartition("Event data")[2]
    assert "single points of failure:" not in text
    assert call("verify", "m.pdf").returncode == 0


def test_a_report_verifies_although_more_states_are_explored(write, monkeypatch):
    model = write(
        "m.dft", "toplevel T; T csp A B C D;" + "".join(f"{name} lambda=1 dorm=0;" for name in "ABCD")
    )
    with monkeypatch.context() as patch:
        patch.setattr(policy, "MOST_STATES", 2)
        assert ftconv.report(model, "m.pdf", ftconv.Settings(mission_time=1))["T"].limited
    done = call("verify", "m.pdf")
    assert done.returncode == 0, done.stdout


def test_the_model_of_the_results_keeps_its_dynamic_gates(write):
    model = analysed(f"toplevel Pumps; {PUMPS}").model
    assert set(ftconv.events(model)) == {"P1", "P2"}
    ftconv.save(model, "m.json")
    assert ftconv.analyze("m.json", ftconv.Settings(mission_time=1))[0].probability.value == near(COLD_PAIR)


@pytest.mark.slow
def test_workers_solve_modules_too(write, monkeypatch):
    monkeypatch.setattr(policy, "LEAST_SIZE_FOR_WORKERS", 0)
    monkeypatch.setattr(policy, "SECONDS_WITHOUT_WORKERS", 0)
    setting = '<set-parameter name="r"><float value="2"/></set-parameter>'
    data = rate_data('<float value="1"/>')
    model = loaded("toplevel T; T pand A B;", plant(collect("T"), setting + collect("T"), more=data), "xml")
    results = ftconv.analyze(model, ftconv.Settings(mission_time=1), jobs=2)
    assert [result.probability.value for result in results.sequences] == near([q(1) ** 2 / 2, q(2) ** 2 / 2])


@pytest.mark.parametrize(("gate", "bounds"), [("Pumps", (COLD_PAIR, COLD_PAIR)), ("M", (LEAST, GREATEST))])
def test_a_module_as_the_frequency_of_an_initiator(write, gate, bounds):
    xml = plant(collect("V")).replace('"E"/>', f'"E"><gate name="{gate}"/></define-initiating-event>', 1)
    frequency = with_plant(f"toplevel V; V prob=0.5; {PUMPS} {ORDER}", xml)["I/s0"].frequency
    assert (2 * frequency.lower, 2 * frequency.upper) == near(bounds, 1e-5)
