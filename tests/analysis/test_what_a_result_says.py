"""The warnings and the marks of a result: each is there when it is true, and only then."""

import math
from dataclasses import replace

import pytest

import ftconv
from ftconv._budget import Exhausted
from ftconv._solve.cut_sets.gate_by_gate import cheap_sets

from strategies import Initiated, any_of, gate, tree_of
from support import events, model_of, near, result_of, sets_of, tag, tightening_by, tree, without_diagrams

CHANCES = {"a": 0.02, "b": 0.3, "c": 0.2, "d": 0.1, "e": 0.4}
SYSTEM = tree_of({"top": any_of("a", "bc", "bd", "cde")}, CHANCES)
PLAIN = SYSTEM.model
NEGATED = tree_of({"top": gate("or", "a", gate("and", "b", gate("not", "c")))}, CHANCES).model
LIKELY = tree_of({"top": any_of("a", "b", "c", "d")}, dict.fromkeys("abcd", 0.9)).model
CERTAIN = tree_of({"top": any_of("a", "b")}, {"a": 1.0, "b": 0.5}).model
NEVER = tree_of({"top": any_of("ab")}, {"a": 0.0, "b": 0.5}).model
NO_DATA = model_of(tree(tag("or", events("a"), tag("and", events("b", "c"))), a=0.1, b="", c=0.2))


def initiated(*cut_sets, **frequencies):
    return Initiated(tree_of({"top": any_of(*cut_sets)}, dict.fromkeys("abij", 0.1)), frequencies).model


def analysis(model, **settings):
    return ftconv.analyze(model, ftconv.Settings(**settings))


def assert_warns(results, *phrases):
    warnings = [warning for warning in results.warnings if warning not in map(str, results.model.warnings)]
    assert len(warnings) == len(phrases), warnings
    for warning, phrase in zip(warnings, phrases, strict=True):
        assert phrase in warning


def raising(what):
    def fail(*_):
        raise Exhausted(what)

    return fail


@pytest.mark.parametrize(
    ("model", "settings", "phrases"),
    [
        (PLAIN, {"path_sets": True}, []),
        (PLAIN, {"max_order": 1}, []),
        (PLAIN, {"method": "ie", "ie_terms": 9, "basis": "paths"}, []),
        (PLAIN, {"method": "sdp", "cutoff": 0.1}, []),
        (PLAIN, {"ie_terms": 2}, ["--ie-terms has no effect"]),
        (PLAIN, {"method": "mcub", "basis": "paths"}, ["no effect without --method sdp or --method ie"]),
        (PLAIN, {"method": "sdp", "basis": "paths", "max_order": 0}, ["truncate cut sets only"]),
        (PLAIN, {"method": "sdp", "basis": "paths", "cutoff": 0.1}, ["truncate cut sets only"]),
        (PLAIN, {"samples": 2}, ["none of its events has an uncertainty distribution"]),
        (NEGATED, {}, []),
        (NEGATED, {"method": "sdp"}, ["so sdp only approximates"]),
        (CERTAIN, {}, []),
        (NEVER, {}, []),
        (LIKELY, {"method": "rare-event"}, ["outside 0 to 1"]),
        (LIKELY, {"method": "ie", "ie_terms": 2}, ["outside 0 to 1"]),
        (NO_DATA, {"curve": 1, "samples": 2}, ["these events have no data: 'b'"]),
        (initiated("ia", i=2.0), {}, []),
        (initiated("ia", "jb", i=2.0, j=3.0), {}, ["initiating events exclude each other"]),
        (initiated("ia", "b", i=2.0), {}, ["without an initiating event is counted once with each"]),
        (initiated("ia", i=2.0), {"path_sets": True}, ["path sets are not defined"]),
        (
            initiated("ia", i=2.0),
            {"curve": 1},
            ["no curve is given, as the top has initiating events, so its result is a frequency"],
        ),
    ],
)
def test_warnings(model, settings, phrases):
    results = analysis(model, **settings)
    assert_warns(results, *phrases)
    assert not results[0].limited


def test_without_data_there_are_sets_but_no_figures():
    result = result_of(NO_DATA, curve=1, samples=2)
    assert [(found.events, found.probability) for found in result.cut_sets.ranked] == [
        (("a",), 0.1),
        (("b", "c"), None),
    ]
    figures = result.probability, result.importance, result.time, result.uncertainty, result.engine
    assert (*figures, result.cut_sets.total_probability) == (None,) * 6


@pytest.mark.parametrize("route", ["zbdd", "mocus"])
@pytest.mark.parametrize("model", [PLAIN, initiated("ia", "jab", i=1.0, j=1.0)], ids=["plain", "frequency"])
@pytest.mark.parametrize(("cutoff", "truncation"), [(1e-9, "none"), (0.05, "settings")])
def test_the_sets_say_what_truncated_them(route, model, cutoff, truncation):
    result = result_of(model, cut_sets=route, cutoff=cutoff)
    assert (result.cut_sets.truncation, result.cut_sets.cutoff) == (truncation, cutoff)
    assert result.cut_sets.complete == (truncation == "none")
    assert result.importance_truncated == (() if truncation == "none" else ("fussell_vesely",))


def test_path_sets_are_never_truncated():
    sets = result_of(PLAIN, path_sets=True, cutoff=0.9, max_order=1).path_sets
    assert (sets_of(sets), sets.truncation, sets.cutoff) == (SYSTEM.path_sets(), "none", None)
    for found in sets.ranked:
        assert found.probability == near(math.prod(1 - CHANCES[name] for name in found.events))


@pytest.mark.parametrize("basis", ["cuts", "paths"])
@pytest.mark.parametrize("method", ["auto", "sdp"])
@pytest.mark.parametrize("model", [PLAIN, initiated("ia", i=2.0)], ids=["plain", "frequency"])
def test_what_was_not_asked_for_is_not_given(model, method, basis):
    result = result_of(model, method=method, basis=basis, cut_sets="none")
    assert (result.cut_sets, result.path_sets, result.importance, result.time) == (None,) * 4
    assert (result.probability or result.frequency).exact
    assert result.engine == ("binary decision diagram" if method == "auto" else None)


def test_events_are_ranked_by_fussell_vesely_then_birnbaum_then_name():
    system = tree_of({"top": any_of("yz", "ab", "c")}, {"y": 0.5, "z": 0.4, "a": 0.1, "b": 0.1, "c": 0.05})
    assert [row.event for row in result_of(system.model).importance] == list("zycab")


def test_an_event_that_cannot_fail_has_no_negative_zero():
    system = tree_of({"top": gate("and", "a", gate("not", "b"))}, {"a": 0.5, "b": 0.0})
    assert {row.event: repr(row.criticality) for row in result_of(system.model).importance}["b"] == "0.0"


def test_a_top_has_the_label_of_its_gate_or_diagram():
    assert result_of(tree("<label>No flow</label>" + events("a"), a=0.1)).label == "No flow"
    assert result_of('digraph { label="Pumps"; a [q=0.1]; in -> a -> out }', "dot").label == "Pumps"


def test_a_top_that_the_model_lacks():
    hidden = tag('define-gate name="inner" role="private"', events("a"))
    model = model_of(tree(events("inner"), hidden, a=0.1))
    for name, hint in [
        ("inner", "named with its tree: 'T.inner'"),
        ("tops", "did you mean"),
        ("x", "the tops are"),
    ]:
        with pytest.raises(ftconv.InputError, match=f"no gate '{name}'.*{hint}"):
            result_of(model, tops=[name])
    with pytest.raises(ftconv.InputError, match="no gate 'TOP'"):
        result_of(model, tops=["TOP"])


def test_a_top_of_a_cafta_file_is_found_in_any_letter_case(write):
    ftconv.save(tree_of({"g": any_of("ab"), "top": gate("or", "g", "c")}, CHANCES).model, write("m.ftp", ""))
    model = ftconv.load("m.ftp", write("data.csv", "name,probability\na,0.5\n"))
    (name,) = [name for name in model.gates if name.lower() == "g"]
    assert result_of(model, tops=[name.swapcase()]).probability.value == near(0.5 * 0.3)


def test_a_model_without_logic():
    model = model_of(tag("opsa-mef", tag("model-data", tag('define-basic-event name="a"', 0.1))))
    with pytest.raises(ftconv.InputError, match=r"m\.xml.*no gate and no diagram"):
        result_of(model)
    with pytest.raises(ftconv.InputError, match="no gate and no diagram"):
        result_of(replace(model, sources=[]))


@pytest.mark.parametrize(
    ("pairs", "method", "message"),
    [
        (21, "ie", "--method ie over 2,097,152 cut sets cannot .* use --method bdd, or stop early"),
        (50, "sdp", r"--method sdp over more than 1e\+15 cut sets cannot .* use --method bdd, or truncate"),
    ],
)
def test_a_method_with_too_many_sets_says_how_many(pairs, method, message):
    chances = {f"{side}{n}": 0.5 for n in range(pairs) for side in "ab"}
    system = tree_of({"top": gate("and", *(gate("or", f"a{n}", f"b{n}") for n in range(pairs)))}, chances)
    with pytest.raises(ftconv.LimitError, match=message):
        result_of(system.model, method=method)


def test_a_method_without_sets_does_not_count_them(monkeypatch):
    monkeypatch.setattr("ftconv._solve.exact.decomposition.Decomposition.solve", raising("time"))
    with pytest.raises(ftconv.LimitError, match=r"--method decomposition cannot .* use --method bdd$"):
        result_of(PLAIN, method="decomposition")


def test_sets_that_cannot_be_ranked_in_time_are_not_passed_off_as_none(monkeypatch):
    monkeypatch.setattr("ftconv._analysis.run.examination._summary", raising("time"))
    results = analysis(PLAIN, path_sets=True)
    assert_warns(results, "before its sets and events were ranked")
    assert results[0].limited
    for sets in (results[0].cut_sets, results[0].path_sets):
        assert (sets.count, sets.complete, sets.truncation) == (0, False, "unknown")


@pytest.fixture
def no_exact_answer(monkeypatch):
    without_diagrams(monkeypatch)
    tightening_by(monkeypatch, raising("time"))


def search_down_to_a_twentieth(orientation, modules, cost, limit, budget):
    """Of the falling cut-offs, only 0.1 is reached."""
    if limit > -8 * math.log(0.05):
        raise Exhausted("work")
    return cheap_sets(orientation, modules, cost, limit, budget)


def test_without_an_exact_answer_the_value_is_the_upper_bound(no_exact_answer):
    results = analysis(PLAIN, max_order=1)
    assert results[0].probability == ftconv.Estimate(1.0, near(0.02), 1.0, False)
    assert (results[0].limited, results[0].engine) == (True, None)
    assert_warns(
        results, "no exact answer was reached", "importance is approximate, as it is computed from truncated"
    )
    assert result_of(PLAIN, cut_sets="none").limited


def test_cut_sets_give_no_lower_bound_under_negation(no_exact_answer):
    for method in ("auto", "sdp", "mcub"):
        estimate = result_of(NEGATED, method=method).probability
        assert (estimate.lower, estimate.upper) == (0, 1)
    on_paths = result_of(NEGATED, method="sdp", basis="paths").probability
    assert (on_paths.lower, on_paths.upper) == (0, 1)


def test_a_truncation_that_leaves_nothing_is_told_of(no_exact_answer):
    results = analysis(PLAIN, method="sdp", max_order=0, curve=1, samples=2)
    assert results[0].probability == ftconv.Estimate(0.0, 0.0, 1.0, False)
    assert_warns(
        results,
        "no curve is given, as neither a BDD nor a cut set was found",
        "no uncertainty is given: neither a BDD nor a cut set was found",
        "no cut set was found within the time and memory limits and the truncation settings",
        "importance is approximate, as it is computed from truncated",
    )


def test_a_method_gives_no_value_from_a_search_that_found_nothing(no_exact_answer, monkeypatch):
    monkeypatch.setattr("ftconv._analysis.run.minimal_sets.cheap_sets", search_down_to_a_twentieth)
    with pytest.raises(ftconv.LimitError, match=r"--method mcub cannot .* use --method auto$"):
        result_of(PLAIN, method="mcub")


def test_some_path_sets_bound_the_top_from_above_only(no_exact_answer, monkeypatch):
    monkeypatch.setattr("ftconv._analysis.run.minimal_sets.cheap_sets", search_down_to_a_twentieth)
    model = tree_of({"top": any_of("ab")}, {"a": 0.5, "b": 0.99}).model
    results = analysis(model, method="sdp", basis="paths", path_sets=True)
    assert results[0].probability == ftconv.Estimate(0.5, near(0.495), 0.5, False)
    assert (results[0].path_sets.truncation, results[0].path_sets.cutoff) == ("limits", 0.1)
    assert "only the path sets of probability 0.1 or more" in "".join(results.warnings)


def test_a_common_cause_event_as_the_top_has_no_label():
    members = tag("members", '<basic-event name="a"/><basic-event name="b"/>')
    factor = tag('factor level="2"', 0.1)
    group = tag('define-CCF-group name="g" model="beta-factor"', members, tag("distribution", 0.2), factor)
    result = result_of(tree(tag("and", events("a", "b")), group), tops=["a"])
    assert (result.label, result.probability.value) == ("", near(1 - 0.82 * 0.98))


def test_the_importance_of_a_frequency_sums_over_its_initiators():
    """The frequency is 2a + 3ab, with a = b = 0.1."""
    result = result_of(initiated("ia", "jab", i=2.0, j=3.0), listed=1)
    rows = {row.event: (row.birnbaum, row.criticality, row.rrw) for row in result.importance}
    assert rows == {
        "a": near((2.3, 1, math.inf)),
        "b": near((0.3, 3 / 23, 23 / 20)),
        "i": near((0.1, 20 / 23, 23 / 3)),
        "j": near((0.01, 3 / 23, 23 / 20)),
    }
    assert [row.raw for row in result.importance] == [near(10), None, near(50 / 23), None]
    assert result.cut_sets.ranked == (ftconv.MinimalSet(("a", "i"), 0.2),)
    assert result.cut_sets.total_probability == near(0.23)
