"""The signs by which a change is known to come of a fault that `corrections.py` lists."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from ftconv._archive.checks.changes import Change, Evidence
from ftconv._compat import file_signs
from ftconv._errors import Code
from ftconv._formats.loading import load_sources
from ftconv._input.overrides.names import places_of
from ftconv._logic.builder import Builder
from ftconv._logic.initiators import initiators_by_top
from ftconv._model.definition import AVAILABILITY
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.expressions.expression import subexpressions
from ftconv._model.model import Source

_TINY = 1e-290  # below this, and above its inverse, products and sums may leave the range of a float
_VAST = 10**100  # with fewer sets, no part of a sum that is in range is far out of it
_NOISE = 1e-12  # of a difference, as a share of what was subtracted
_ON_SETS = ("sdp", "ie", "rare-event", "mcub")
ESTIMATES = ("probability", "frequency", "reliability")
_PATTERN_NOTE = re.compile(
    r"--(?:set|sweep) '(.*?\.(?:q|r|(?:gamma|normal|lognormal)_\w+))' sets ([0-9,]+) name"
)
_NEW_TABLE_ERRORS = (Code.UNREAD_FIGURES, Code.COLUMN_UNIT, Code.UNREADABLE_CELL, Code.MIXED_FREQUENCY_UNITS)


@lru_cache(maxsize=1)  # as with the next two, it is asked for every change
def reads_more_of_a_table(evidence: Evidence) -> bool:
    """Whether a part of an event table is read that the report's release passed over."""
    return any(file_signs.now_read(evidence.old_warnings, evidence.warnings)) or any(
        file_signs.has_meaning_in_layout(source) for source in evidence.sources if source.format == "xlsx"
    )


@lru_cache(maxsize=1)
def lost_an_initiator(evidence: Evidence) -> bool:
    """Whether an initiator is under the top in the model, but not in its Boolean function."""
    if not evidence.model or not evidence.new:
        return False
    top = evidence.new["top"]
    initiators = set(initiators_by_top(evidence.model, [top])[top])
    if not initiators:
        return False
    builder = Builder(evidence.model)
    kept = {builder.graph.names[event] for event in builder.graph.events_under(builder.top(top))}
    return bool(initiators - kept)


@lru_cache(maxsize=1)
def _probabilities_beside_negation(evidence: Evidence) -> set[float]:
    """If the top has negation, the probabilities of the events under it."""
    model = evidence.model
    if not model or evidence.new.get("coherent", True):
        return set()
    evaluator = Evaluator(model.parameters, evidence.mission_time)
    events = filter(None, map(model.basic_events.get, model.under(evidence.new["top"])))
    laws = [event.value for event in events if event.value is not None and not event.initiator]
    return {evaluator.value(law) for law in laws}


Test = Callable[[Evidence, Change], bool]


def error_is(*codes: Code) -> Test:
    """The test for a model that is now refused, with the field REFUSAL: by the code of the new error."""
    return lambda _, change: change.new.code in codes


def warns_of(code: Code) -> Test:
    """The test for a model that is now read otherwise: by the code of the warning that tells so."""
    return lambda evidence, _: any(warning.code == code for warning in evidence.warnings)


def in_dot(has_sign: Callable[[Source], bool]) -> Test:
    """The test for a model of which a DOT file is now read otherwise."""
    return lambda evidence, _: any(has_sign(source) for source in evidence.sources if source.format == "dot")


def refused_in_a_table(evidence: Evidence, change: Change) -> bool:
    if not file_signs.is_about_a_table(change.new, evidence.sources):
        return False
    return reads_more_of_a_table(evidence) or change.new.code in _NEW_TABLE_ERRORS


def limited_with_initiators(evidence: Evidence, _: Change) -> bool:
    return bool(evidence.old["limited"] and evidence.old["frequency"])


def within_noise(evidence: Evidence, change: Change) -> bool:
    """Whether a figure moved by no more than the noise in a difference of two probabilities of the top."""
    estimate = evidence.new["probability"] or evidence.new["frequency"]
    if not estimate or not all(isinstance(side, int | float) for side in (change.old, change.new)):
        return False
    if change.path[-1] == "criticality" or (change.path[-1] == "diagnostic" and evidence.new["frequency"]):
        scale = 1.0  # it is a share of the top
    elif change.path[-1] == "failure_rate" and evidence.new["reliability"]:
        scale = estimate["upper"] / max(evidence.new["reliability"]["lower"], _TINY)
    else:
        scale = estimate["upper"]
    return bool(abs(change.old - change.new) <= _NOISE * scale)


def from_a_rounded_probability(evidence: Evidence, change: Change) -> bool:
    """Whether a reliability was 1 less a probability of 12 digits, and moved by no more than that lost."""
    old = evidence.old["probability"]
    if not old or not all(isinstance(side, float) for side in (change.old, change.new)):
        return False
    was_rounded = old["exact"] and old["value"] == round(old["value"], 12) and change.old == 1 - old["value"]
    return bool(was_rounded and abs(change.old - change.new) <= _NOISE)


def impossible_sets(evidence: Evidence, _: Change) -> bool:
    return 1 in _probabilities_beside_negation(evidence)


def impossible_path_sets(evidence: Evidence, _: Change) -> bool:
    return 0 in _probabilities_beside_negation(evidence)


def value_from_impossible_sets(evidence: Evidence, _: Change) -> bool:
    has_constant = not _probabilities_beside_negation(evidence).isdisjoint((0, 1))
    return has_constant and evidence.new["method"] in _ON_SETS


def sum_out_of_range(evidence: Evidence, _: Change) -> bool:
    """Whether the summed probability of the sets, or a part of it, may be beyond a float."""
    for family in ("cut_sets", "path_sets"):
        sets = evidence.new[family]
        if sets and sets["count"] and (evidence.new["probability"] or evidence.new["frequency"]):
            total = sets["total_probability"]
            in_range = isinstance(total, int | float) and _TINY < total < 1 / _TINY
            if not in_range or sets["count"] > _VAST:
                return True
    return False


def rare_event_out_of_range(evidence: Evidence, change: Change) -> bool:
    return evidence.new["method"] == "rare-event" and sum_out_of_range(evidence, change)


def _is_underflow(estimate: Any) -> bool:
    return bool(estimate and 0 < estimate["upper"] < _TINY)


def top_underflowed(evidence: Evidence, _: Change) -> bool:
    return _is_underflow(evidence.new["probability"] or evidence.new["frequency"])


def within_underflow(evidence: Evidence, change: Change) -> bool:
    """Whether an estimate is too small for a float in both results, or is the complement of such a one."""
    old, new = evidence.old[change.path[0]], evidence.new[change.path[0]]
    if not old or not new or not any(_is_underflow(evidence.new[name]) for name in ESTIMATES):
        return False
    numbers = [float(side[part]) for side in (old, new) for part in ("value", "lower", "upper")]
    return all(abs(number) < _TINY for number in numbers) or all(
        abs(1 - number) < _NOISE for number in numbers
    )


def band_of_a_flattering_mission(evidence: Evidence, change: Change) -> bool:
    """Whether a band is withheld from a model with tests, although its figure is given."""
    if change.new is not None or not _has_tests(evidence):
        return False
    figure = change.path[-1].removesuffix("_band")
    return evidence.new["time"][figure] is not None


def note_was_wrong(evidence: Evidence, _: Change) -> bool:
    """Whether a note gave a direction to the error of cut sets, or denied an MTTF that exists."""
    old, new = evidence.old["time"], evidence.new["time"]
    is_denied = "no MTTF: the system may never fail" in old["notes"] and new["mttf"] is not None
    return bool(old["from_cut_sets"] or is_denied)


def law_converted_anew(evidence: Evidence, _: Change) -> bool:
    codes = {warning.code for warning in evidence.warnings}
    has_xml = any(
        source.format == "xml" for source in evidence.sources
    )  # the laws of JSON were not converted
    return Code.UNITS_INFERRED in codes or (Code.UNITS_CONVERTED in codes and not has_xml)


def has_substitutions(evidence: Evidence, _: Change) -> bool:
    return bool(evidence.model and evidence.model.plant and evidence.model.plant.substitutions)


def refused_in_what_was_not_applied(evidence: Evidence, _: Change) -> bool:
    """Whether a plant that the report left out is read, and cannot be analysed."""
    was_left_out = any("not applied, so the results leave it out" in text for text in evidence.old_warnings)
    return was_left_out and bool(evidence.model and evidence.model.plant)


def reads_another_column(evidence: Evidence, _: Change) -> bool:
    return any(file_signs.now_read(evidence.old_warnings, evidence.warnings))


def applies_an_availability(evidence: Evidence, _: Change) -> bool:
    events = evidence.model.basic_events.values() if evidence.model else ()
    return _had_no_effect("availability", evidence) and any(
        AVAILABILITY in each.attributes for each in events
    )


def applies_an_exposure(evidence: Evidence, _: Change) -> bool:
    columns = file_signs.now_read(evidence.old_warnings, evidence.warnings)
    was_left_out = _had_no_effect("exposure", evidence) or any("exposure" in each.lower() for each in columns)
    return was_left_out and _has_tests(evidence)


def applies_a_flight_time(evidence: Evidence, _: Change) -> bool:
    return bool(evidence.model and evidence.model.flight_time)


def applies_requirements(evidence: Evidence, _: Change) -> bool:
    return bool(evidence.model and (evidence.model.measure or evidence.model.targets))


def _had_no_effect(key: str, evidence: Evidence) -> bool:
    return any(f"the attribute '{key}' has no effect" in text.lower() for text in evidence.old_warnings)


def _has_tests(evidence: Evidence) -> bool:
    values = evidence.model.values() if evidence.model else ()
    return any(part.operation == "periodic-test" for value in values for part in subexpressions(value))


def applies_more_words(evidence: Evidence, _: Change) -> bool:
    """Whether fewer words of DOT are left out than the report warns of."""
    before = sum(" is not applied to any block, and " in text for text in evidence.old_warnings)
    return before > sum(warning.code == Code.WORD_LEFT_OUT for warning in evidence.warnings)


def has_another_group(evidence: Evidence, _: Change) -> bool:
    """Whether a group is formed that the report left out for lack of a beta."""
    groups = {cause.group.name for cause in evidence.model.causes.values()} if evidence.model else set()
    return any(
        f"as the group '{name}' has no beta;" in text for name in groups for text in evidence.old_warnings
    )


def pattern_matches_more(evidence: Evidence, _: Change) -> bool:
    """Whether a pattern sets more names than the report says that it did."""
    notes = filter(None, map(_PATTERN_NOTE.match, evidence.old_warnings))
    counts = tuple((note[1], int(note[2].replace(",", ""))) for note in notes)
    return bool(counts) and _any_matches_more(tuple(evidence.sources), counts)


@lru_cache(maxsize=1)  # so that the model is read once for a report, and not for each change
def _any_matches_more(sources: tuple[Source, ...], counts: tuple[tuple[str, int], ...]) -> bool:
    model = load_sources(sources)
    return any(len(places_of(model, [pattern])[pattern]) > count for pattern, count in counts)


def verdict_is_withheld(evidence: Evidence, change: Change) -> bool:
    return change.new == "undecided" and _is_verdict_on_its_figure(evidence.old["target"], evidence.new)


def judged_a_guess(evidence: Evidence, change: Change) -> bool:
    """Whether a result of event trees has gained its verdict, or lost one that its figure bears out."""
    has_trees = evidence.model and evidence.model.plant and evidence.model.plant.initiators
    return bool(has_trees) and (not change.old or _is_verdict_on_its_figure(change.old, evidence.new))


def _is_verdict_on_its_figure(target: Any, result: Any) -> bool:
    estimate = result["frequency"] or result["probability"]
    if estimate and estimate["upper"] <= target["limit"]:
        return bool(target["verdict"] == "met")
    return bool(
        target["verdict"] == ("missed" if estimate and estimate["lower"] > target["limit"] else "undecided")
    )
