"""Bounds must hold, and also be as tight as docs/bounds.md says. Each formula is worked out here anew."""

import math
from fractions import Fraction
from itertools import accumulate, combinations

import pytest

import ftconv
from ftconv._analysis.run.stages import run_for_report
from ftconv._budget import Budget, Exhausted
from ftconv._kernel.circuit import Circuit
from ftconv._solve.cut_sets.costs import Truncation
from ftconv._solve.cut_sets.coverage import AsAsked
from ftconv._solve.cut_sets.family import EMPTY_SET, NO_SET, Family

from strategies import Initiated, any_of, gate, kept_sets, tree_of
from support import near, result_of, tightening_by, without_diagrams

CHANCES = {"a": 0.02, "b": 0.3, "c": 0.2, "d": 0.1, "e": 0.4, "f": 0.15}
COHERENT = tree_of({"top": any_of("a", "bc", "bd", "cde", "cef", "bef", "def")}, CHANCES)
NEGATED = tree_of(
    {"top": gate("or", gate("and", "b", "c", gate("not", "e")), any_of("a", "bd", "cde", "def"))}, CHANCES
)
LIKELY = tree_of({"top": any_of("a", "bc", "bd", "cd", "ef")}, dict.fromkeys("bcdef", 0.8) | {"a": 0.25})
INITIATED = Initiated(
    tree_of({"top": any_of("ia", "ibc", "icde", "jb", "jcd", "jdef")}, CHANCES | {"i": 0.5, "j": 0.5}),
    {"i": 0.25, "j": 30.0},
)
TREES = {"coherent": COHERENT, "negated": NEGATED, "likely": LIKELY}
TRUNCATIONS = [(None, None), (1, None), (2, None), (None, 0.015), (2, 0.025)]


def out_of_work(*_):
    raise Exhausted("work")


def union(system, sets):
    return system.probability(lambda state: any(state.issuperset(names) for names in sets))


def summed(system, sets):
    return sum(map(system.weight, sets))


def bounds_on_union(system, sets, method, terms):
    """l and u of the table of methods."""
    likeliest = max(map(system.weight, sets), default=0)
    if method in ("mcub", "rare-event"):
        return likeliest, 1 - math.prod(1 - system.weight(names) for names in sets)
    if terms is None or terms >= len(sets):
        return union(system, sets), union(system, sets)
    sums = [summed(system, [set().union(*some) for some in combinations(sets, k + 1)]) for k in range(terms)]
    totals = list(accumulate((-1) ** k * total for k, total in enumerate(sums)))
    return max([likeliest, *totals[1::2]]), min([1, *totals[::2]])


def upper_with_dropped(system, kept, upper):
    dropped = summed(system, system.cut_sets()) - summed(system, kept)
    return upper + (1 - upper) * min(1, dropped)


def ends(estimate):
    return estimate.lower, estimate.upper


@pytest.mark.parametrize("name", TREES)
@pytest.mark.parametrize(
    ("method", "terms"), [("sdp", None), ("ie", None), ("ie", 2), ("mcub", None), ("rare-event", None)]
)
def test_from_kept_cut_sets_to_the_top(name, method, terms):
    system = TREES[name]
    for max_order, cutoff in TRUNCATIONS:
        result = result_of(system.model, method=method, ie_terms=terms, max_order=max_order, cutoff=cutoff)
        kept = kept_sets(system, max_order, cutoff)
        lower, upper = bounds_on_union(system, kept, method, terms)
        is_exact = system is not NEGATED and kept == system.cut_sets() and lower == upper
        if system is NEGATED or method in ("mcub", "rare-event"):
            lower = system.probability()
        upper = upper_with_dropped(system, kept, upper)
        assert ends(result.probability) == near((lower, upper))
        assert ends(result.reliability) == pytest.approx((1 - upper, 1 - lower), abs=1e-10)
        assert result.reliability.value == near(1 - result.probability.value)
        assert (result.probability.exact, result.reliability.exact) == (is_exact, is_exact)


@pytest.mark.parametrize("method", ["mcub", "rare-event"])
def test_an_approximation_is_exact_for_one_cut_set_only(method):
    one, two = (tree_of({"top": any_of(*sets)}, CHANCES) for sets in (["bc"], ["bc", "bd"]))
    assert result_of(one.model, method=method).probability == ftconv.Estimate(*[near(0.06)] * 3, True)
    assert not result_of(two.model, method=method).probability.exact


@pytest.mark.parametrize("method", ["mcub", "rare-event"])
def test_the_lower_bound_of_an_approximation_without_a_diagram(method, monkeypatch):
    without_diagrams(monkeypatch)
    options = {"method": method, "cut_sets": "mocus", "max_order": 2}
    kept = kept_sets(COHERENT, 2, None)
    assert result_of(COHERENT.model, **options).probability.lower == near(union(COHERENT, kept))
    monkeypatch.setattr("ftconv._analysis.run.minimal_sets.union_of", out_of_work)
    assert result_of(COHERENT.model, **options).probability.lower == near(0.3 * 0.2)


@pytest.mark.parametrize("name", ["coherent", "negated"])
def test_from_path_sets_to_the_top(name):
    system = TREES[name]
    paths = system.path_sets()
    none_works = system.probability(lambda state: all(state.intersection(names) for names in paths))
    estimate = result_of(system.model, method="sdp", basis="paths").probability
    assert (estimate.value, *ends(estimate)) == near((none_works, none_works, system.probability()))


def test_path_sets_with_few_sums():
    system = tree_of({"top": any_of("ab")}, {"a": 0.7, "b": 0.8})
    estimate = result_of(system.model, method="ie", basis="paths", ie_terms=1).probability
    assert ends(estimate) == near((1 - 0.3 - 0.2, 1 - 0.3))


@pytest.mark.parametrize(("max_order", "cutoff"), [(2, None), (3, None), (None, 0.01), (None, 0.5)])
def test_a_frequency_has_the_weighted_bounds_of_its_terms(max_order, cutoff):
    kept = kept_sets(INITIATED, max_order, cutoff)
    lower = upper = 0
    for name, term in INITIATED.terms.items():
        own = [set(names) - {name} for names in kept if name in names]
        lower += INITIATED.exact(name) * union(term, own)
        upper += INITIATED.exact(name) * upper_with_dropped(term, own, union(term, own))
    result = result_of(INITIATED.model, method="sdp", max_order=max_order, cutoff=cutoff)
    assert (result.frequency.value, *ends(result.frequency)) == near((lower, lower, upper))
    assert result.cut_sets.count == len(kept)


def test_a_cutoff_that_equals_a_frequency_keeps_the_initiator_alone():
    system = Initiated(tree_of({"top": any_of("i", "ja")}, dict.fromkeys("ija", 0.5)), {"i": 0.25, "j": 0.4})
    assert [found.events for found in result_of(system.model, cutoff=0.25).cut_sets.ranked] == [("i",)]


def rows_of(system, **settings):
    return run_for_report(system.model, ftconv.Settings(**settings)).details["top"].orders


def assert_rows(rows, system, kept, expected_bounds):
    """`expected_bounds` is given the sets up to an order, and the sum over all others."""
    assert [row.order for row in rows] == sorted({len(names) for names in kept})
    for row in rows:
        own = [names for names in kept if len(names) == row.order]
        so_far = [names for names in kept if len(names) <= row.order]
        rest = summed(system, system.cut_sets()) - summed(system, so_far)
        lower, upper = expected_bounds(so_far, rest)
        assert row.sets == len(own)
        assert (row.probability, row.kept) == near((summed(system, own), summed(system, so_far)))
        assert (*row.bounds, row.error) == pytest.approx((lower, upper, upper - lower), rel=1e-9, abs=1e-13)


@pytest.mark.parametrize("name", ["coherent", "likely"])
@pytest.mark.parametrize(("max_order", "cutoff"), TRUNCATIONS)
def test_the_table_by_order(name, max_order, cutoff):
    system = TREES[name]

    def expected(sets, rest):
        return union(system, sets), min(1, union(system, sets) + rest)

    rows = rows_of(system, max_order=max_order, cutoff=cutoff)
    assert_rows(rows, system, kept_sets(system, max_order, cutoff), expected)


@pytest.mark.parametrize("max_order", [None, 2])
def test_the_table_by_order_under_negation(max_order):
    def expected(sets, rest):
        return max(0, NEGATED.probability() - rest), summed(NEGATED, sets) + rest

    assert_rows(rows_of(NEGATED, max_order=max_order), NEGATED, kept_sets(NEGATED, max_order, None), expected)


def test_the_table_by_order_if_the_unions_take_too_long(monkeypatch):
    def expected(sets, rest):
        truth = COHERENT.probability()
        return max(0, truth - rest), min(truth, summed(COHERENT, sets)) + rest

    monkeypatch.setattr("ftconv._analysis.figures.details.union_of", out_of_work)
    assert_rows(rows_of(COHERENT), COHERENT, COHERENT.cut_sets(), expected)


@pytest.mark.parametrize("max_order", [None, 2, 3])
def test_the_table_by_order_of_a_frequency(max_order):
    def expected(sets, rest):
        truth = INITIATED.frequency()
        return max(0, truth - rest), min(truth, summed(INITIATED, sets)) + rest

    rows = rows_of(INITIATED, max_order=max_order)
    assert_rows(rows, INITIATED, kept_sets(INITIATED, max_order, None), expected)


def test_the_table_by_order_shows_a_rest_that_a_subtraction_would_lose():
    system = tree_of({"top": any_of("a", "bc")}, {"a": 0.25, "b": 1e-10, "c": 3e-10})
    assert [row.error for row in rows_of(system)] == near([3e-20, 0])


def test_a_dropped_set_that_a_subtraction_would_lose_is_still_in_the_upper_bound():
    system = tree_of({"top": any_of("a", "bc")}, {"a": 0.25, "b": 1e-10, "c": 3e-10})
    upper = result_of(system.model, method="sdp", max_order=1).probability.upper
    assert system.probability() <= Fraction(upper) <= 0.25 * (1 + 2e-14)


def test_what_is_dropped_in_two_steps_adds_up():
    circuit = Circuit(Budget.unlimited())
    circuit.root = circuit.add(circuit.leaf(1), EMPTY_SET, NO_SET)
    family = Family(circuit, AsAsked(0.25)).within(Truncation(max_order=0), [0.0, 0.5], Budget.unlimited())
    assert family.coverage.dropped == near(0.25 + 0.5)


def test_sums_that_stop_early_over_some_of_the_sets():
    kept = kept_sets(COHERENT, 2, None)
    lower, upper = bounds_on_union(COHERENT, kept, "ie", 1)
    estimate = result_of(COHERENT.model, method="ie", ie_terms=1, max_order=2).probability
    assert ends(estimate) == near((lower, upper_with_dropped(COHERENT, kept, upper)))


def test_a_reliability_from_a_subtraction_is_exact_only_where_that_loses_nothing(monkeypatch):
    without_diagrams(monkeypatch)
    sound, frail = (tree_of({"top": any_of("a", "b")}, dict.fromkeys("ab", p)) for p in (0.1, 1 - 1e-6))
    assert result_of(sound.model, cut_sets="none").reliability == ftconv.Estimate(*[near(0.81)] * 3, True)
    reliability = result_of(frail.model, cut_sets="none").reliability
    assert not reliability.exact
    assert ends(reliability) == near((0, 1e-12 + 1e-11), 1e-3)


@pytest.mark.parametrize("system", [COHERENT, INITIATED], ids=["probability", "frequency"])
def test_the_table_by_order_where_nothing_bounds_the_dropped_sets(system, monkeypatch):
    """Then the known upper bound stands for their sum. The relaxed trees give it, and stop at once."""
    without_diagrams(monkeypatch)
    tightening_by(monkeypatch, out_of_work)
    rows = rows_of(system, max_order=2)
    if system is COHERENT:
        expected = [(union(system, kept_sets(system, order, None)), 1) for order in (1, 2)]
    else:
        expected = [(0, 0.25 + 30)]
    assert [row.bounds for row in rows] == [near(bounds) for bounds in expected]


def test_the_table_by_order_is_as_tight_for_a_rare_top():
    system = tree_of({"top": any_of("ab", "ac", "ade")}, CHANCES | {"a": 1e-20})
    assert rows_of(system)[0].bounds == near((0.44e-20, 0.48e-20))


def test_the_table_by_order_holds_where_the_top_is_not_known_exactly(monkeypatch):
    without_diagrams(monkeypatch)
    rows = rows_of(INITIATED, method="sdp", cut_sets="mocus", max_order=3)
    everything = summed(INITIATED, INITIATED.cut_sets())
    assert [row.bounds.upper >= everything * (1 - 1e-11) for row in rows] == [True, True]
