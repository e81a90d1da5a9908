"""The verdicts of `--target`."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Literal, TypeAlias

from ftconv._analysis.event_trees.leading_total import Lead
from ftconv._analysis.results import (
    Estimate,
    Result,
    Results,
    Target,
    every_result,
    subject_of,
    with_each_result,
)
from ftconv._model.event_trees.outline import outline_of

Verdict: TypeAlias = Literal["met", "missed", "undecided"]


def with_verdicts(results: Results, limit: float) -> Results:
    """All results are judged; but of event trees only the leading total, unless the settings name any."""
    lead = None
    if results.totals and not results.settings.tops:
        lead = Lead(results, outline_of(results.model, results.mission_time)).total

    def judged(result: Result) -> Result:
        if lead and subject_of(result).name != lead.top:
            return result
        return replace(result, target=Target(limit, _verdict(result.frequency or result.probability, limit)))

    return with_each_result(results, judged)


def overall(verdicts: Iterable[Verdict]) -> Verdict:
    """Missed if any is, and met only if there are some and all are met."""
    found = set(verdicts)
    if "missed" in found:
        return "missed"
    return "met" if found == {"met"} else "undecided"


def verdict_on(results: Results) -> Verdict:
    """That of a whole run with a target."""
    return overall(result.target.verdict for result in every_result(results) if result.target)


def _verdict(estimate: Estimate | None, limit: float) -> Verdict:
    if estimate and estimate.upper <= limit:
        return "met"
    return "missed" if estimate and estimate.lower > limit else "undecided"
