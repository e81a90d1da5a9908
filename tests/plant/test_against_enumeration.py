"""Random plants against an oracle that enumerates all states."""

import math
from itertools import count, pairwise

import pytest

import ftconv
from ftconv._budget import Exhausted
from ftconv._model.event_trees.plant import ProcessFlag, SuccessRule

from plant_oracle import Oracle, TwoProbabilities, chance
from random_plants import RandomPlant
from support import model_of, near, without_diagrams

SEEDS = [0, 1, 2, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(3, 40))]
ROUNDING = 1e-11


class Case:
    """The first plant from a seed that has results. Those before it must be refused."""

    def __init__(self, seed, flags=(), **kind):
        for attempt in count():
            text = RandomPlant(f"{seed} {attempt}", **kind).text()
            self.model, self.oracle = model_of(text), Oracle(text, [name for _, name in dict(flags).values()])
            for system, (flag, placeholder) in dict(flags).items():
                self.model.plant.success_rules[system] = SuccessRule(ProcessFlag(flag), placeholder)
            try:
                self.expected = self.oracle.results(self.model.tops)
            except TwoProbabilities:
                with pytest.raises(ftconv.InputError, match="two probabilities"):
                    ftconv.analyze(self.model)
            else:
                break

    def results(self, **settings):
        """Each result with its terms, and the weight of each in the result's sets."""
        results = ftconv.analyze(self.model, ftconv.Settings(listed=None, **settings))
        found = [*results.sequences, *results.totals, *results.phases]
        assert sorted(result.top for result in found) == sorted(self.expected)
        sequences = {result.top for result in found if result.top.startswith("I") and "*" not in result.top}
        for result in found:
            terms = self.expected[result.top]
            in_frequency = result.frequency and result.top not in sequences
            yield result, terms, [term.frequency if in_frequency else 1 for term in terms]

    def check_figures(self, result, terms, values=None, exact=False):
        """The bounds hold; and each term has its value, if those are given."""
        has_frequency = all(term.frequency is not None for term in terms)
        assert (result.frequency is not None) == has_frequency
        assert result.probability or has_frequency
        for estimate, weights in [
            (result.probability, [1] * len(terms)),
            (result.frequency, [term.frequency for term in terms]),
        ]:
            if estimate:
                truth = sum(
                    weight * self.oracle.exact(term) for weight, term in zip(weights, terms, strict=True)
                )
                assert estimate.lower * (1 - ROUNDING) <= truth <= estimate.upper * (1 + ROUNDING), result.top
                assert estimate.exact or not exact
                if estimate.exact:
                    assert estimate.value == near(truth), result.top
                if values:
                    assert estimate.value == near(sum(map(math.prod, zip(weights, values, strict=True)))), (
                        result.top
                    )


def check_sets(result, terms, weights, families):
    expected = sorted(
        (term.source or "", sorted(found), float(weight * term.factor * chance(found, term)))
        for term, weight, family in zip(terms, weights, families, strict=True)
        for found in family
    )
    ranked = result.cut_sets.ranked
    listed = sorted((found.sequence or "", sorted(found.events), found.probability) for found in ranked)
    assert listed == [(source, events, near(value)) for source, events, value in expected], result.top
    assert result.cut_sets.count == len(expected)
    assert result.cut_sets.total_probability == near(sum(value for *_, value in expected))
    assert all(one.probability >= other.probability * (1 - 1e-9) for one, other in pairwise(ranked))


def min_cut_bounds(terms, families):
    return [
        term.factor * (1 - math.prod(1 - chance(found, term) for found in family))
        for term, family in zip(terms, families, strict=True)
    ]


def check_importance(oracle, result, terms, weights):
    weighted = list(zip(terms, weights, strict=True))
    total = sum(weight * oracle.exact(term) for term, weight in weighted)
    sets = [
        (found, weight * term.factor * chance(found, term))
        for term, weight in weighted
        for found in oracle.cut_sets(term)
    ]
    rows = {row.event: row for row in result.importance}
    for event in oracle.basic_events if total else ():
        failed, working = (
            [weight * oracle.exact(term, **{event: p}) for term, weight in weighted] for p in (1, 0)
        )
        if event not in rows:
            assert failed == working
            continue
        row = rows.pop(event)
        assert row.birnbaum == pytest.approx(sum(failed) - sum(working), abs=1e-12), (result.top, event)
        assert row.criticality == pytest.approx(1 - sum(working) / total, abs=1e-9)
        assert row.raw == near(sum(failed) / total)
        assert row.rrw == near(total / sum(working) if sum(working) else math.inf)
        with_failure = sum(term.data[event] * part for term, part in zip(terms, failed, strict=True))
        assert row.diagnostic == near(with_failure / total), (result.top, event)
        held = sum(value for found, value in sets if event in found)
        assert row.fussell_vesely == pytest.approx(held / sum(value for _, value in sets), abs=1e-9)
    for initiator, row in rows.items() if total else ():
        own = sum(
            weight * oracle.exact(term)
            for term, weight in weighted
            if term.source.startswith(f"{initiator}/")
        )
        assert row.criticality == near(own / total)


@pytest.mark.parametrize("seed", SEEDS)
def test_exact_results(seed):
    case = Case(seed)
    for result, terms, weights in case.results():
        case.check_figures(result, terms, exact=True)
        check_sets(result, terms, weights, map(case.oracle.cut_sets, terms))
        check_importance(case.oracle, result, terms, weights)


@pytest.mark.parametrize("seed", SEEDS)
def test_truncation(seed):
    case = Case(f"truncated {seed}", plain=True)
    method = ["auto", "mcub", "sdp", "rare-event", "ie"][seed % 5]
    order, cutoff = 1 + seed % 3, [0.0123, 0.00123][seed % 2]
    for result, terms, weights in case.results(method=method, max_order=order, cutoff=cutoff):
        families = [
            {
                found
                for found in case.oracle.cut_sets(term)
                if len(found) <= order and (term.frequency or 1) * term.factor * chance(found, term) >= cutoff
            }
            for term in terms
        ]
        if not result.top.endswith("@year"):  # a mean has the sets of its phases
            check_sets(result, terms, weights, families)
            case.check_figures(result, terms, min_cut_bounds(terms, families) if method == "mcub" else None)
        case.check_figures(result, terms)


@pytest.mark.parametrize("seed", SEEDS)
def test_delete_term(seed):
    flags = {
        system: ("IWY"[(seed + place) % 3], "d") for place, system in enumerate(["g1", "g2"][: seed % 3])
    }
    case = Case(f"delete-term {seed}", flags, plain=True)
    for result, terms, weights in case.results(success="delete-term", method="mcub"):
        if "/" in result.top:
            families = [case.oracle.delete_term(term, flags) for term in terms]
            check_sets(result, terms, weights, families)
            case.check_figures(result, terms, min_cut_bounds(terms, families))


@pytest.mark.parametrize("seed", SEEDS)
def test_substitutions_of_cut_sets(seed):
    case = Case(f"exchanged {seed}", exchanges=True)
    for result, terms, weights in case.results(method="mcub"):
        families = [case.oracle.substituted(case.oracle.cut_sets(term)) for term in terms]
        check_sets(result, terms, weights, families)
        case.check_figures(result, terms, min_cut_bounds(terms, families))


@pytest.mark.parametrize("seed", SEEDS)
def test_bounds_without_diagrams(seed, monkeypatch):
    def no_table(*_):
        raise Exhausted("memory")

    case = Case(f"no diagrams {seed}", plain=seed % 2)
    without_diagrams(monkeypatch)
    monkeypatch.setattr("ftconv._analysis.event_trees.pieces.build_in_one_table", no_table)
    settings = {"success": "delete-term"} if seed % 2 else {"max_order": seed % 3 or None}
    for result, terms, _ in case.results(**settings):
        case.check_figures(result, terms)


@pytest.mark.parametrize("seed", SEEDS)
def test_bounds_when_time_runs_out(seed):
    case = Case(f"no time {seed}", plain=seed % 2)
    success = "delete-term" if seed % 2 else "exact"
    for result, terms, _ in case.results(time_limit=[0.001, 0.02, 0.1][seed % 3], success=success):
        case.check_figures(result, terms)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("format", ["xml", "json"])
def test_a_conversion_is_proved_equal(seed, format, tmp_path):
    model = Case(f"converted {seed}", exchanges=seed % 2).model
    ftconv.save(model, tmp_path / f"plant.{format}")
    assert ftconv.diff(model, tmp_path / f"plant.{format}").same
