"""The tables that only a report shows: figures of gates, the methods side by side, and the working."""

import math
from dataclasses import replace

import pytest

import ftconv
from ftconv._analysis.run.stages import run_for_report

from strategies import any_of, gate, tree_of
from support import events, model_of, near, tag, tree, without_diagrams

CHANCES = {"a": 0.02, "b": 0.3, "c": 0.2, "d": 0.1, "e": 0.4}
BRIDGE = tree_of({"top": any_of("ab", "cd", "aed", "ceb")}, CHANCES)
LETTERS = "abcdefghijklmnopqrstuvwxyz"


def record_of(model, **settings):
    return run_for_report(model, ftconv.Settings(**settings))


def details_of(model, **settings):
    (details,) = record_of(model, **settings).details.values()
    return details


def working_of(formula, **settings):
    return details_of(tree_of({"top": formula}, dict.fromkeys(LETTERS, 0.1)).model, **settings).working


def test_each_gate_has_its_figure_and_the_top_that_of_the_method():
    system = tree_of({"g": any_of("bc"), "top": gate("or", "g", "a", "d")}, CHANCES)
    details = details_of(system.model, method="sdp", max_order=1)
    singles = 1 - 0.98 * 0.9
    expected = {"a": (0.02, 0.02), "b": (0.3, 0.3), "c": (0.2, 0.2), "d": (0.1, 0.1), "g": (0.06, 0.06)}
    expected["top"] = (singles, singles + (1 - singles) * 0.06)
    assert details.figures == {name: near(bounds) for name, bounds in expected.items()}
    assert details.single_points == ("d", "a")


def test_what_rests_on_an_event_without_data_has_no_figure():
    gates = tag('define-gate name="g"', tag("and", events("a", "b")))
    details = details_of(model_of(tree(tag("or", events("g", "c")), gates, a=0.1, b="", c=0.3)))
    assert details.figures == {"a": (0.1, 0.1), "c": (0.3, 0.3)}
    assert (details.orders, details.methods, details.working) == ((), (), None)


def test_a_gate_over_an_initiator_has_no_probability():
    model = tree_of({"g": any_of("ab"), "top": gate("and", "g", "c")}, CHANCES).model
    model.basic_events["a"] = replace(model.basic_events["a"], value=5.0, initiator=True)
    details = details_of(model)
    assert details.figures == {"a": (5, 5), "b": (0.3, 0.3), "c": (0.2, 0.2), "top": near((0.3, 0.3))}
    assert details.working is None


def test_the_methods_side_by_side():
    truth, weights = BRIDGE.probability(), [BRIDGE.weight(names) for names in BRIDGE.cut_sets()]
    working = [math.prod(1 - CHANCES[name] for name in names) for names in BRIDGE.path_sets()]
    details = details_of(BRIDGE.model, ie_terms=1)
    assert [(title, estimate.value) for title, estimate in details.methods] == [
        ("Binary decision diagram", near(truth)),
        ("Disjoint products, on cut sets", near(truth)),
        ("Disjoint products, on path sets", near(truth)),
        ("Inclusion-exclusion, on cut sets, 1 sums at most", near(sum(weights))),
        ("Inclusion-exclusion, on path sets, 1 sums at most", near(1 - sum(working))),
        ("Keystone decomposition", near(truth)),
        ("Rare-event sum", near(sum(weights))),
        ("Min-cut upper bound", near(1 - math.prod(1 - weight for weight in weights))),
    ]
    assert details.working.sums.sums == near([sum(weights)])


def test_a_method_that_lacks_its_input_has_no_figure(monkeypatch):
    without_diagrams(monkeypatch)
    details = details_of(BRIDGE.model, method="sdp", cut_sets="mocus")
    assert [title for title, estimate in details.methods if estimate is None] == [
        "The exact engines",
        "Disjoint products, on path sets",
        "Inclusion-exclusion, on path sets",
    ]
    assert details.working.path_sets == ()


def test_the_drawn_curve_follows_the_law():
    model = model_of("digraph { a [rate=0.001]; in -> a -> out }", "dot")
    curve = details_of(model, curve=2).curve
    assert len(curve) >= 300
    assert [value for _, value in curve] == near([-math.expm1(-0.001 * hours) for hours, _ in curve])
    assert details_of(model).curve == ()


def test_tables_that_the_limits_cut_short_are_owned_up_to(monkeypatch):
    def using_up_the_time(study, top, result, budget, effort):
        budget.deadline = 0
        return ()

    assert not record_of(BRIDGE.model).results[0].limited
    monkeypatch.setattr("ftconv._analysis.figures.details._rows_by_order", using_up_the_time)
    results = record_of(BRIDGE.model).results
    assert results[0].limited
    assert "before all tables of the report" in results.warnings[0]


def test_the_disjoint_products_part_the_failed_states():
    working = details_of(BRIDGE.model).working
    assert sorted(map(sorted, working.path_sets)) == BRIDGE.path_sets()
    assert working.sums.estimates[-1] == near(BRIDGE.probability())
    covered = []
    for failed, not_all, probability in working.products:
        states = [s for s in BRIDGE.states if s.issuperset(failed) and not any(map(s.issuperset, not_all))]
        assert probability == near(BRIDGE.probability(states.__contains__))
        covered += states
    assert sorted(map(sorted, covered)) == sorted(map(sorted, BRIDGE.failing))


def states_of(text):
    """The states of the bridge in which a formula of `and`, `or` and `not` is true."""
    constants = {"certain": True, "impossible": False}
    return {s for s in BRIDGE.states if eval(text, constants | {name: name in s for name in CHANCES})}


def test_each_keystone_step_says_what_it_computes():
    working = details_of(BRIDGE.model).working
    assert states_of(working.reduced.text) == BRIDGE.failing
    assert states_of(working.splits[0].formula.text) == BRIDGE.failing
    for step in working.splits:
        whole, keystone, if_failed, if_working = (states_of(part.text) for part in step)
        assert whole == (keystone & if_failed) | (if_working - keystone)
        assert frozenset() not in whole | keystone
        for part in step:
            assert part.probability == near(BRIDGE.probability(states_of(part.text).__contains__))


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        (gate("or", "a", gate("and", "b", gate("not", "c"))), "a or (b and not c)"),
        (gate("atleast", "a", "b", "c", low=2), "at least 2 of (a, b, c)"),
    ],
)
def test_a_top_that_needs_no_keystone_is_written_out(formula, text):
    working = working_of(formula)
    assert (working.splits, working.reduced.text) == ((), text)


@pytest.mark.parametrize(
    ("formula", "is_shown"),
    [
        (any_of("a"), False),
        (any_of(LETTERS[:14]), True),
        (any_of(LETTERS[:15]), False),
        (any_of(*LETTERS[:12]), True),
        (any_of(*LETTERS[:13]), False),
    ],
)
def test_the_working_is_for_at_most_14_events_and_12_cut_sets(formula, is_shown):
    assert (working_of(formula) is not None) == is_shown


def test_there_is_no_working_without_cut_sets():
    assert working_of(any_of("ab"), max_order=1) is None
    assert working_of(any_of("ab"), cut_sets="none") is None


def test_path_sets_that_are_too_many_to_follow_are_left_out():
    assert len(working_of(any_of("ab", "cdef", "ghijk")).path_sets) == 2 * 4 * 5
    assert working_of(any_of("ab", "cde", "fghijkl")).path_sets == ()


def test_a_network_is_not_written_as_a_formula(monkeypatch):
    monkeypatch.setattr("ftconv._solve.exact.decomposition._SMALL_NETWORK", 0)
    bridge = "graph { source=s; sink=t; edge [q=0.1]; s -- u -- t; s -- v -- t; u -- v }"
    working = details_of(model_of(bridge, "dot")).working
    assert working.sums.estimates[-1] == near(2 * 0.1**2 + 2 * 0.1**3 - 5 * 0.1**4 + 2 * 0.1**5)
    assert (working.splits, working.reduced) == ((), None)


@pytest.mark.parametrize("limit", ["_MOST_LINES", "_MOST_STEPS", "_LONGEST_FORMULA"])
def test_a_part_of_the_working_is_shown_whole_or_not_at_all(limit, monkeypatch):
    whole = details_of(BRIDGE.model).working
    longest = sum(word.strip("()") in CHANCES for word in whole.reduced.text.split())
    size = {"_MOST_LINES": len(whole.products), "_MOST_STEPS": len(whole.splits)}.get(limit, longest)
    monkeypatch.setattr(f"ftconv._analysis.figures.working.{limit}", size)
    assert details_of(BRIDGE.model).working == whole
    monkeypatch.setattr(f"ftconv._analysis.figures.working.{limit}", size - 1)
    cut = details_of(BRIDGE.model).working
    assert (cut.products if limit == "_MOST_LINES" else cut.splits) == ()


def test_a_keystone_that_settles_the_top(monkeypatch):
    """Simplification would take the event a out of the gates that share it."""
    monkeypatch.setattr("ftconv._analysis.run.study.ever_simpler", lambda graph, root: [root])
    monkeypatch.setattr("ftconv._solve.exact.decomposition.simplify", lambda graph, root, *_: root)
    enough = working_of(gate("and", any_of("a", "b"), any_of("a", "c"))).splits[0]
    needed = working_of(gate("and", any_of("ab", "ac"), any_of("ad", "ae"))).splits[0]
    assert (enough.keystone.text, enough.if_failed) == ("a", ("certain", 1))
    assert (needed.keystone.text, needed.if_working) == ("a", ("impossible", 0))


def test_a_top_that_is_too_small_to_compute_has_no_table_by_order():
    assert details_of(tree_of({"top": any_of("ab")}, {"a": 1e-200, "b": 1e-200}).model).orders == ()
