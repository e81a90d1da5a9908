"""The verdicts of `--target`."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Literal, TypeAlias

from ftconv._analysis.event_trees.leading_total import Lead
from ftconv._analysis.results import Estimate, Result, Results, Target, subject_of
from ftconv._model.event_trees.outline import outline_of

Verdict: TypeAlias = Literal["met", "missed", "undecided"]


def with_verdicts(results: Results, limit: float) -> Results:
    """All results are judged; but of event trees only the leading total, unless the settings name any."""
    lead = _leading_total(results) if results.totals and not results.settings.tops else None

    def judged(listed: Sequence[Result]) -> tuple[Result, ...]:
        return tuple(
            replace(result, target=Target(limit, _verdict(result.frequency or result.probability, limit)))
            if lead is None or subject_of(result).name == lead
            else result
            for result in listed
        )

    return replace(
        results,
        results=judged(results.results),
        sequences=judged(results.sequences),
        totals=judged(results.totals),
        phases=judged(results.phases),
    )


def overall(verdicts: Iterable[Verdict]) -> Verdict:
    """Missed if any is, and met only if there are some and all are met."""
    found = set(verdicts)
    if "missed" in found:
        return "missed"
    return "met" if found == {"met"} else "undecided"


def verdict_on(results: Results) -> Verdict:
    """That of a whole run with a target."""
    every = (*results.results, *results.sequences, *results.totals, *results.phases)
    return overall(result.target.verdict for result in every if result.target)


def _leading_total(results: Results) -> str | None:
    total = Lead(results, outline_of(results.model, results.mission_time)).total
    return total.top if total else None


def _verdict(estimate: Estimate | None, limit: float) -> Verdict:
    if estimate and estimate.upper <= limit:
        return "met"
    return "missed" if estimate and estimate.lower > limit else "undecided"
