"""The central promise, on random trees and diagrams: every figure is exact, or its bounds hold."""

import math
from collections import Counter
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ftconv
from ftconv._analysis.methods.table import METHODS, Input
from ftconv._analysis.run.stages import run_for_report

from strategies import cutoffs, kept_sets, orders, systems, trees
from support import events, model_of, near, result_of, sets_of, tag, tree, without_diagrams

METHODS_AND_BASES = [(name, "cuts") for name in METHODS]
METHODS_AND_BASES += [(name, "paths") for name in METHODS if METHODS[name].input is Input.CUT_OR_PATH_SETS]


def assert_encloses(lower, upper, truth):
    assert 0 <= lower <= upper <= 1
    assert lower * (1 - 1e-11) <= truth <= upper * (1 + 1e-11)


@pytest.mark.parametrize("route", ["mocus", "zbdd"])
@pytest.mark.parametrize(("method", "basis"), METHODS_AND_BASES)
@given(systems, orders, cutoffs, st.none() | st.integers(1, 4))
def test_bounds_enclose_the_truth(method, basis, route, system, max_order, cutoff, terms):
    options = {"max_order": max_order, "cutoff": cutoff, "ie_terms": terms}
    result = result_of(system.model, method=method, basis=basis, cut_sets=route, listed=None, **options)
    truth, estimate, kept = system.probability(), result.probability, kept_sets(system, max_order, cutoff)
    assert_encloses(estimate.lower, estimate.upper, truth)
    assert_encloses(result.reliability.lower, result.reliability.upper, 1 - truth)
    assert estimate.exact or method not in ("auto", "bdd", "decomposition")
    if estimate.exact:
        assert estimate.value == near(truth)
    assert sets_of(result.cut_sets) == kept
    assert result.cut_sets.by_order == Counter(map(len, kept))
    assert not result.cut_sets.complete or kept == system.cut_sets()


@given(systems, orders, cutoffs)
def test_each_value_is_its_method_on_the_kept_sets(system, max_order, cutoff):
    kept = kept_sets(system, max_order, cutoff)
    union = system.probability(lambda state: any(state.issuperset(names) for names in kept))
    sums = [sum(system.weight(set().union(*choice)) for choice in combinations(kept, k)) for k in (1, 2)]
    product = math.prod(1 - system.weight(names) for names in kept)
    for method, terms, expected in [
        ("sdp", None, union),
        ("ie", None, union),
        ("ie", 2, sums[0] - sums[1]),
        ("rare-event", None, sums[0]),
        ("mcub", None, 1 - product),
    ]:
        result = result_of(system.model, method=method, ie_terms=terms, max_order=max_order, cutoff=cutoff)
        assert result.probability.value == pytest.approx(
            expected, rel=1e-9, abs=1e-15 * bool(terms) * sums[0]
        ), method


@pytest.mark.parametrize("route", ["mocus", "zbdd"])
@given(systems)
def test_path_sets(route, system):
    result = result_of(system.model, cut_sets=route, path_sets=True, listed=None)
    assert sets_of(result.path_sets) == system.path_sets()
    assert result.path_sets.complete
    assert result.cut_sets.complete


@given(trees(negation=True, chances=st.sampled_from([0.0, 1.0, 1.0, 0.1, 0.5])))
def test_no_set_needs_what_cannot_be(system):
    certain = [{name for name, p in system.chances.items() if p == state} for state in (0, 1)]
    assert system.settled[0] <= certain[0]
    assert system.settled[1] <= certain[1]
    for route in ("zbdd", "mocus"):
        result = result_of(system.model, cut_sets=route, path_sets=True, listed=None)
        assert (sets_of(result.cut_sets), sets_of(result.path_sets)) == (
            system.cut_sets(),
            system.path_sets(),
        )
        assert all(system.fails({*found.events, *certain[1]}) for found in result.cut_sets.ranked)
        for found in result.path_sets.ranked:
            assert not system.fails(system.chances.keys() - {*found.events, *certain[0]})


def test_a_cut_set_that_a_negated_flag_forbids_is_not_listed():
    model = model_of(
        tree(tag("or", events("B"), tag("and", events("A"), tag("not", events("F")))), A=0.01, B=0.001, F=1.0)
    )
    results = ftconv.analyze(model)
    assert sets_of(results[0].cut_sets) == [["B"]]
    assert {row.event: row.birnbaum for row in results[0].importance}["F"] == near(-0.01 * 0.999)
    assert "take them as failed and do not list them: 'F'" in results.warnings[0]


@given(systems, st.integers(1, 12))
def test_ranking_is_by_probability_then_order_then_names(system, listed):
    expected = sorted(system.cut_sets(), key=lambda names: (-system.weight(names), len(names), names))[
        :listed
    ]
    ranked = result_of(system.model, listed=listed).cut_sets.ranked
    assert [list(found.events) for found in ranked] == expected
    assert [found.probability for found in ranked] == [float(system.weight(names)) for names in expected]


@given(systems)
def test_importance(system):
    top, cuts = system.probability(), system.cut_sets()
    total = sum(map(system.weight, cuts))
    for row in result_of(system.model).importance:
        failed, working = (system.probability(**{row.event: state}) for state in (1, 0))
        # Only where an event both harms and helps may the two cancel, and leave their rounding.
        rounding = 1e-10 * min(system.harm_and_help(row.event))
        assert row.birnbaum == pytest.approx(failed - working, rel=1e-9, abs=rounding)
        assert row.rrw == (near(top / working) if working else math.inf if top else None)
        assert row.raw == (near(failed / top) if top else math.inf if failed else None)
        assert row.criticality == (
            pytest.approx((top - working) / top, rel=1e-9, abs=rounding / top) if top else None
        )
        assert row.diagnostic == (near(system.exact(row.event) * failed / top) if top else None)
        assert row.fussell_vesely == (
            near(sum(system.weight(c) for c in cuts if row.event in c) / total) if total else None
        )


@given(systems, orders, cutoffs)
def test_every_figure_of_a_report_holds(system, max_order, cutoff):
    record = run_for_report(system.model, ftconv.Settings(max_order=max_order, cutoff=cutoff))
    details = record.details["top"]
    truth = system.probability()
    for row in details.orders:
        assert_encloses(*row.bounds, truth)
    for estimate in filter(None, dict(details.methods).values()):
        assert_encloses(estimate.lower, estimate.upper, truth)
    if details.working and details.working.products:
        assert sum(term.probability for term in details.working.products) == near(
            details.working.sums.estimates[-1]
        )
    for name in system.model.gates.keys() & details.figures.keys():
        assert_encloses(
            *details.figures[name],
            type(system)(
                **{**_fields(system), "gates": system.gates | {"top": system.gates[name]}}
            ).probability(),
        )


def _fields(tree):
    return {"text": tree.text, "format": tree.format, "chances": tree.chances}


@given(systems, st.sampled_from(["auto", "sdp", "mcub"]), orders, st.sampled_from([0.1, 1e-3, 1e-6]))
def test_without_a_whole_diagram_sets_and_bounds_still_hold(system, method, max_order, cutoff):
    """The ways for models that are too hard, forced on small ones."""
    with pytest.MonkeyPatch.context() as patch:
        without_diagrams(patch)
        result = result_of(system.model, method=method, max_order=max_order, cutoff=cutoff, listed=None)
    assert_encloses(result.probability.lower, result.probability.upper, system.probability())
    assert sets_of(result.cut_sets) == kept_sets(system, max_order, cutoff)
    assert "birnbaum" in result.importance_truncated
