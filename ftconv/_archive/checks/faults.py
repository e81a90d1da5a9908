"""The signs by which a change is known to come of a fault that `corrections.py` lists."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ftconv._archive.checks import table_changes
from ftconv._archive.checks.changes import Change
from ftconv._errors import Code, Problem
from ftconv._logic.builder import Builder
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.expressions.expression import subexpressions
from ftconv._model.model import Model, Source
from ftconv._model.trees.initiators import initiators_by_top

_TINY = 1e-290  # below this, and above its inverse, products and sums may leave the range of a float
_VAST = 10**100  # with fewer sets, no part of a sum that is in range is far out of it
_NOISE = 1e-12  # of a difference, as a share of what was subtracted
_ON_SETS = ("sdp", "ie", "rare-event", "mcub")
ESTIMATES = ("probability", "frequency", "reliability")
_NEW_TABLE_ERRORS = (Code.UNREAD_FIGURES, Code.COLUMN_UNIT, Code.UNREADABLE_CELL, Code.MIXED_FREQUENCY_UNITS)


@dataclass
class Subject:
    """What a change is about: the report's files, and what this release makes of them.

    `model` is None if it is refused. `old` and `new` are the two results of a top, as JSON has them;
    they are empty for a change to the report as a whole.
    """

    sources: Sequence[Source]
    model: Model | None = None
    mission_time: float = 0.0
    warnings: Sequence[Problem] = ()
    old: dict[str, Any] = field(default_factory=dict)
    new: dict[str, Any] = field(default_factory=dict)
    old_warnings: Sequence[str] = ()

    @cached_property
    def reads_more_of_a_table(self) -> bool:
        """Whether a part of an event table is read that the report's release passed over."""
        return table_changes.reads_more(self.sources, self.old_warnings, self.warnings)

    @cached_property
    def lost_an_initiator(self) -> bool:
        """Whether an initiator is under the top in the model, but not in its Boolean function."""
        if not self.model or not self.new:
            return False
        top = self.new["top"]
        initiators = set(initiators_by_top(self.model, [top])[top])
        if not initiators:
            return False
        builder = Builder(self.model)
        kept = {builder.graph.names[event] for event in builder.graph.events_under(builder.top(top))}
        return bool(initiators - kept)

    @cached_property
    def probabilities_beside_negation(self) -> set[float]:
        """If the top has negation, the probabilities of the events under it."""
        if not self.model or self.new.get("coherent", True):
            return set()
        evaluator = Evaluator(self.model.parameters, self.mission_time)
        events = filter(None, map(self.model.basic_events.get, self.model.under(self.new["top"])))
        laws = [event.value for event in events if event.value is not None and not event.initiator]
        return {evaluator.value(law) for law in laws}


Test = Callable[[Subject, Change], bool]


def error_is(*codes: Code) -> Test:
    """The test for a model that is now refused, with the field REFUSAL: by the code of the new error."""
    return lambda _, change: change.new.code in codes


def warns_of(code: Code) -> Test:
    """The test for a model that is now read otherwise: by the code of the warning that tells so."""
    return lambda subject, _: any(warning.code == code for warning in subject.warnings)


def dot_has_unit_attributes(subject: Subject, _: Change) -> bool:
    from ftconv._formats.dot.features import has_unit_attributes

    return any(has_unit_attributes(source) for source in subject.sources if source.format == "dot")


def dot_has_fine_points(subject: Subject, _: Change) -> bool:
    from ftconv._formats.dot.features import has_fine_points

    return any(has_fine_points(source) for source in subject.sources if source.format == "dot")


def dot_has_later_words(subject: Subject, _: Change) -> bool:
    from ftconv._formats.dot.features import has_later_words

    return any(has_later_words(source) for source in subject.sources if source.format == "dot")


def refused_in_a_table(subject: Subject, change: Change) -> bool:
    if not table_changes.is_about_a_table(change.new, subject.sources):
        return False
    return subject.reads_more_of_a_table or change.new.code in _NEW_TABLE_ERRORS


def limited_with_initiators(subject: Subject, _: Change) -> bool:
    return bool(subject.old["limited"] and subject.old["frequency"])


def within_noise(subject: Subject, change: Change) -> bool:
    """Whether a figure moved by no more than the noise in a difference of two probabilities of the top."""
    estimate = subject.new["probability"] or subject.new["frequency"]
    if not estimate or not all(isinstance(side, int | float) for side in (change.old, change.new)):
        return False
    if change.path[-1] == "criticality" or (change.path[-1] == "diagnostic" and subject.new["frequency"]):
        scale = 1.0  # it is a share of the top
    elif change.path[-1] == "failure_rate" and subject.new["reliability"]:
        scale = estimate["upper"] / max(subject.new["reliability"]["lower"], _TINY)
    else:
        scale = estimate["upper"]
    return bool(abs(change.old - change.new) <= _NOISE * scale)


def from_a_rounded_probability(subject: Subject, change: Change) -> bool:
    """Whether a reliability was 1 less a probability of 12 digits, and moved by no more than that lost."""
    old = subject.old["probability"]
    if not old or not all(isinstance(side, float) for side in (change.old, change.new)):
        return False
    was_rounded = old["exact"] and old["value"] == round(old["value"], 12) and change.old == 1 - old["value"]
    return bool(was_rounded and abs(change.old - change.new) <= _NOISE)


def impossible_sets(subject: Subject, _: Change) -> bool:
    return 1 in subject.probabilities_beside_negation


def impossible_path_sets(subject: Subject, _: Change) -> bool:
    return 0 in subject.probabilities_beside_negation


def value_from_impossible_sets(subject: Subject, _: Change) -> bool:
    has_constant = not subject.probabilities_beside_negation.isdisjoint((0, 1))
    return has_constant and subject.new["method"] in _ON_SETS


def sum_out_of_range(subject: Subject, _: Change) -> bool:
    """Whether the summed probability of the sets, or a part of it, may be beyond a float."""
    for family in ("cut_sets", "path_sets"):
        sets = subject.new[family]
        if sets and sets["count"] and (subject.new["probability"] or subject.new["frequency"]):
            total = sets["total_probability"]
            in_range = isinstance(total, int | float) and _TINY < total < 1 / _TINY
            if not in_range or sets["count"] > _VAST:
                return True
    return False


def rare_event_out_of_range(subject: Subject, change: Change) -> bool:
    return subject.new["method"] == "rare-event" and sum_out_of_range(subject, change)


def _is_underflow(estimate: Any) -> bool:
    return bool(estimate and 0 < estimate["upper"] < _TINY)


def top_underflowed(subject: Subject, _: Change) -> bool:
    return _is_underflow(subject.new["probability"] or subject.new["frequency"])


def within_underflow(subject: Subject, change: Change) -> bool:
    """Whether an estimate is too small for a float in both results, or is the complement of such a one."""
    old, new = subject.old[change.path[0]], subject.new[change.path[0]]
    if not old or not new or not any(_is_underflow(subject.new[name]) for name in ESTIMATES):
        return False
    numbers = [float(side[part]) for side in (old, new) for part in ("value", "lower", "upper")]
    return all(abs(number) < _TINY for number in numbers) or all(
        abs(1 - number) < _NOISE for number in numbers
    )


def band_of_a_flattering_mission(subject: Subject, change: Change) -> bool:
    """Whether a band is withheld from a model with tests, although its figure is given."""
    if change.new is not None or not subject.model:
        return False
    operations = {part.operation for value in subject.model.values() for part in subexpressions(value)}
    figure = change.path[-1].removesuffix("_band")
    return "periodic-test" in operations and subject.new["time"][figure] is not None


def note_was_wrong(subject: Subject, _: Change) -> bool:
    """Whether a note gave a direction to the error of cut sets, or denied an MTTF that exists."""
    old, new = subject.old["time"], subject.new["time"]
    is_denied = "no MTTF: the system may never fail" in old["notes"] and new["mttf"] is not None
    return bool(old["from_cut_sets"] or is_denied)


def law_converted_anew(subject: Subject, _: Change) -> bool:
    codes = {warning.code for warning in subject.warnings}
    has_xml = any(source.format == "xml" for source in subject.sources)  # the laws of JSON were not converted
    return Code.UNITS_INFERRED in codes or (Code.UNITS_CONVERTED in codes and not has_xml)


def has_substitutions(subject: Subject, _: Change) -> bool:
    return bool(subject.model and subject.model.plant and subject.model.plant.substitutions)


def refused_in_what_was_not_applied(subject: Subject, _: Change) -> bool:
    """Whether a plant that the report left out is read, and cannot be analysed."""
    was_left_out = any("not applied, so the results leave it out" in text for text in subject.old_warnings)
    return was_left_out and bool(subject.model and subject.model.plant)
