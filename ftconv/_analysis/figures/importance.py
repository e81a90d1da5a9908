"""How much each event matters to a weighted sum. docs/results.md defines the measures."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from ftconv._analysis.results import Importance, MinimalSets
from ftconv._analysis.run.findings import Findings, Sensitivity
from ftconv._analysis.run.weighted_sum import Found, Quantity, WeightedTerm

ALL_MEASURES = ("birnbaum", "criticality", "fussell_vesely", "diagnostic", "raw", "rrw")
_RANKED_DIGITS = 10  # measures that agree so far are tied, whatever their rounding
_NOISE = 1e-11  # what is left of terms that cancel, as a share of their sizes, is only their rounding


@dataclass(slots=True)
class _EventSums:
    """What the terms add up to for one event."""

    is_initiator: bool = False
    if_failed: float = 0.0
    if_working: float = 0.0
    birnbaum: float = 0.0
    owed: float = 0.0
    """The part of the sum that would go with the event: its probability times its Birnbaum importance."""
    birnbaum_size: float = 0.0
    owed_size: float = 0.0
    """Those two as they would be if no term were negative."""
    with_failure: float = 0.0
    """The part of the sum in which the event has failed: as a path collects it, or else at the path's end."""
    is_undecided: bool = False
    """Whether a term gives the event no one probability, so that `with_failure` is not known."""
    share: float = 0.0


def importance_of(top: Found, probabilities: Mapping[str, float | None]) -> tuple[Importance, ...] | None:
    """The measures of each event, the most important first; None if a term's sensitivity is missing.

    `probabilities` are the events' own, which hold in each term that does not change them.
    """
    parts = [(term, term.function.sensitivity) for term in top.terms if term.function.sensitivity]
    if len(parts) < len(top.terms):
        return None
    events = dict.fromkeys(event for found in top.functions for event in found.events)
    sums = {event: _EventSums() for event in events}
    if top.quantity is Quantity.FREQUENCY:
        sums.update({term.initiator: _EventSums(is_initiator=True) for term in top.terms if term.initiator})
    set_shares = _shares_of_cut_sets(top, [sensitivity for _, sensitivity in parts])
    total = 0.0
    for (term, sensitivity), set_share in zip(parts, set_shares, strict=True):
        total += term.weight(top.quantity) * sensitivity.value
        _add(sums, probabilities, term, top.quantity, sensitivity, set_share)
    rows = [_measures(event, total, row, has_shares=any(set_shares)) for event, row in sums.items()]
    return tuple(sorted(rows, key=_rank))


def without_ratios(rows: tuple[Importance, ...]) -> tuple[Importance, ...]:
    """For a top that is too small to compute: the rows without the measures that divide by it."""
    return tuple(replace(row, criticality=None, diagnostic=None, raw=None, rrw=None) for row in rows)


def truncated_measures(top: Found, cut_sets: MinimalSets) -> tuple[str, ...]:
    """The measures that rest on truncated cut sets."""
    if not top.has_diagrams:
        return ALL_MEASURES
    return () if cut_sets.complete else ("fussell_vesely",)


def _shares_of_cut_sets(top: Found, sensitivities: list[Sensitivity]) -> list[float]:
    """Each term's share of the summed cut-set probability; all 0 if there is none."""
    weights = [term.weight(top.quantity) for term in top.terms]
    logs = [
        math.log(weight) + sensitivity.log_total if weight else -math.inf
        for weight, sensitivity in zip(weights, sensitivities, strict=True)
    ]
    largest = max(logs, default=-math.inf)
    if largest == -math.inf:
        return [0.0] * len(logs)
    sizes = [math.exp(log - largest) for log in logs]
    whole = sum(sizes)
    return [size / whole for size in sizes]


def _add(
    sums: dict[str, _EventSums],
    probabilities: Mapping[str, float | None],
    term: WeightedTerm[Findings],
    quantity: Quantity,
    sensitivity: Sensitivity,
    set_share: float,
) -> None:
    """Add one term to the sums of every event."""
    weight = term.weight(quantity)
    whole = weight * sensitivity.value
    own_probabilities = term.function.events
    changed = term.probabilities or {}
    for event, row in sums.items():
        if row.is_initiator and event == term.initiator:  # the term is its frequency times the rest
            row.birnbaum += term.weight(Quantity.PROBABILITY) * sensitivity.value
            row.owed += whole
            row.share += set_share
        elif event in sensitivity.conditionals:
            if_failed, if_working, birnbaum = sensitivity.conditionals[event]
            probability = own_probabilities[event] or 0.0
            owed, with_failure = probability * (weight * birnbaum), probability * (weight * if_failed)
            if sensitivity.products:
                owed, with_failure = (weight * mean for mean in sensitivity.products[event])
            row.if_failed += weight * if_failed
            row.if_working += weight * if_working
            row.birnbaum += weight * birnbaum
            row.owed += owed
            row.birnbaum_size += weight * abs(birnbaum)
            row.owed_size += abs(owed)
            row.with_failure += with_failure
        else:
            row.if_failed += whole
            row.if_working += whole
            in_term = changed[event] if event in changed else probabilities.get(event, 0.0)
            if in_term is not None:
                row.with_failure += in_term * whole
            elif whole:
                row.is_undecided = True
    for event, share in sensitivity.shares.items():
        if event in sums:
            sums[event].share += set_share * share


def _measures(event: str, total: float, sums: _EventSums, has_shares: bool) -> Importance:
    birnbaum = _without_noise(sums.birnbaum, sums.birnbaum_size)
    owed = _without_noise(sums.owed, sums.owed_size)
    criticality = owed / total + 0.0 if total else None  # adding 0.0 mends a -0.0
    if sums.is_initiator:  # "has failed" means nothing for a frequency
        diagnostic, raw = criticality, None
    else:
        diagnostic = min(1.0, sums.with_failure / total) if total and not sums.is_undecided else None
        raw = _ratio(sums.if_failed, total)
    share = min(1.0, sums.share) if has_shares else None
    return Importance(event, birnbaum, criticality, share, diagnostic, raw, _ratio(total, sums.if_working))


def _without_noise(value: float, size: float) -> float:
    return 0.0 if abs(value) < _NOISE * size else value


def _ratio(above: float, below: float) -> float | None:
    if below:
        return above / below
    return math.inf if above else None


def _rank(row: Importance) -> tuple[float, float, str]:
    return -_rounded(row.fussell_vesely or 0.0), -_rounded(row.birnbaum), row.event


def _rounded(measure: float) -> float:
    return float(f"{measure:.{_RANKED_DIGITS - 1}e}")
