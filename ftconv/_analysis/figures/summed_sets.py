"""The minimal sets of a weighted sum: those of all its terms, counted and ranked together."""

import heapq
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import assert_never

from ftconv._analysis.lazy_ranking import MOST_HELD, LazyRanking
from ftconv._analysis.results import MinimalSet, MinimalSets
from ftconv._analysis.run.findings import Findings
from ftconv._analysis.run.function import SetKind
from ftconv._analysis.run.weighted_sum import Found, Quantity, WeightedTerm
from ftconv._analysis.settings import Settings
from ftconv._solve.cut_sets.coverage import AsAsked, Complete, Coverage, DownTo, Unknown, coverage_of_sum
from ftconv._solve.cut_sets.ranking import rank_key, typed_product

_Keyed = tuple[tuple[int, int, tuple[str, ...]], MinimalSet]


def sets_of(top: Found, kind: SetKind, settings: Settings) -> MinimalSets | None:
    """The counts, and as much of the ranking as the settings ask for; None if a term's sets are missing."""
    if any(kind not in found.sets for found in top.functions):
        return None
    by_order = Counter[int]()
    total = 0.0
    for term in top.terms:
        summary = term.function.sets[kind]
        more_events = len(added_events(term))
        by_order.update({order + more_events: count for order, count in summary.by_order.items()})
        if weight := term.weight(top.quantity):  # 0 times an infinite sum is still 0
            total += weight * summary.total
    count = by_order.total()
    coverage = coverage_of(top, kind)
    sets = MinimalSets(
        count=count,
        complete=isinstance(coverage, Complete),
        by_order=dict(sorted(by_order.items())),
        ranked=_ranked(top, kind, count if settings.listed is None else min(count, settings.listed)),
        total_probability=total if top.quantified else None,
    )
    return _with_coverage(sets, coverage, _asked_cutoff(top, settings) if kind is SetKind.CUT else None)


def _asked_cutoff(top: Found, settings: Settings) -> float | None:
    """The cut-off applies to frequencies, but a sequence lists the probabilities of its sets."""
    if not settings.cutoff or top.quantity is Quantity.FREQUENCY:
        return settings.cutoff
    frequency = min((term.frequency.estimate.value for term in top.terms if term.frequency), default=1.0)
    return settings.cutoff / frequency if frequency else None


def coverage_of(top: Found, kind: SetKind) -> Coverage:
    """How much of all sets of a kind the terms hold together."""
    return coverage_of_sum([(term.weight(top.quantity), term.function.searched[kind]) for term in top.terms])


def added_events(term: WeightedTerm[Findings]) -> tuple[str, ...]:
    """A top's cut sets each hold their initiator."""
    return (term.initiator,) if term.initiator and term.lists_initiator else ()


def _ranked(top: Found, kind: SetKind, wanted: int) -> Sequence[MinimalSet]:
    if len(top.terms) == 1 and _is_listed_as_it_is(top.terms[0], top.quantity):
        return top.terms[0].function.sets[kind].ranked
    merged = partial(_merged, top.terms, top.quantity, wanted)
    return tuple(merged()) if wanted <= MOST_HELD else LazyRanking(wanted, merged)


def _is_listed_as_it_is(term: WeightedTerm[Findings], quantity: Quantity) -> bool:
    return not (term.factors(quantity) or term.lists_initiator or term.source)


def _merged(terms: list[WeightedTerm[Findings]], quantity: Quantity, wanted: int) -> Iterator[MinimalSet]:
    """Each term's cut sets come in order, so their merger does too."""
    rankings = [_weighted(term, quantity) for term in terms]
    for _, found in islice(heapq.merge(*rankings, key=lambda keyed: keyed[0]), wanted):
        yield found


def _weighted(term: WeightedTerm[Findings], quantity: Quantity) -> Iterator[_Keyed]:
    """A term's cut sets as the sum lists them, each after its key in the ranking."""
    summary = term.function.sets[SetKind.CUT]
    weights: list[float | None] = [factor.estimate.value for factor in term.factors(quantity)]
    if term.lists_initiator and not term.frequency:
        weights.append(None)
    for found in summary.ranked:
        factors = [*weights, *(summary.probabilities[event] for event in found.events)]
        events = tuple(sorted(found.events + added_events(term)))
        yield rank_key(factors, events), MinimalSet(events, typed_product(factors), term.source)


def _with_coverage(sets: MinimalSets, coverage: Coverage, asked: float | None) -> MinimalSets:
    """The sets with the cut-off down to which they are all there, if there is one."""
    match coverage:
        case Complete():
            return replace(sets, truncation="none", cutoff=asked)
        case AsAsked():
            return replace(sets, truncation="settings", cutoff=asked)
        case DownTo(forced):
            return replace(sets, truncation="limits", cutoff=forced)
        case Unknown():
            return replace(sets, truncation="unknown", cutoff=None)
        case _:
            assert_never(coverage)
