"""How the data of two models differ."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

from ftconv._analysis.run.study import Study
from ftconv._diff.differences import DataChange, TopChange
from ftconv._errors import some
from ftconv._logic.initiators import initiators_by_top, missed_initiators
from ftconv._model.expressions.dependence import operations_under
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.expressions.expression import DEVIATES, LAWS, Value
from ftconv._model.model import BasicEvent, Model


def data_changes(before: Study, after: Study) -> Iterator[DataChange]:
    """Each event of both models whose value differs, or that is an initiator in one only."""
    for old, new in _shared_events(before, after):
        note = ""
        if old.initiator != new.initiator:
            note = "now an initiator" if new.initiator else "no longer an initiator"
        if note or before.values[old.name] != after.values[new.name]:
            yield DataChange(old.name, before.values[old.name], after.values[new.name], note)


def initiator_changes(
    before: Study, after: Study, tops: list[TopChange], told: list[DataChange]
) -> Iterator[DataChange]:
    """For tops of equal logic: the initiators that only one of them names, and that count in its figure."""
    tops = [top for top in tops if top.same_logic]
    old_initiators = initiators_by_top(before.model, [top.old_name for top in tops])
    new_initiators = initiators_by_top(after.model, [top.new_name for top in tops])
    known = {change.event for change in told}
    for top in tops:
        old, new = old_initiators[top.old_name], new_initiators[top.new_name]
        lost = missed_initiators(before.builder, top.old_name, old, new)
        gained = missed_initiators(after.builder, top.new_name, new, old)
        for names, change in ((lost, "no longer"), (gained, "now")):
            for name in names:
                if name not in known:
                    note = f"{change} an initiator of '{top.new_name}'"
                    yield DataChange(name, before.values.get(name), after.values.get(name), note)


def stated_changes(old: Model, new: Model) -> Iterator[str]:
    """How two models differ in what they say of themselves."""
    if old.frequency_unit and new.frequency_unit not in ("", old.frequency_unit):
        yield f"the unit of the frequencies goes from {old.frequency_unit} to {new.frequency_unit}"
    if old.flight_time != new.flight_time:
        before, after = (
            f"{each.flight_time:.15g} hours" if each.flight_time else "none" for each in (old, new)
        )
        yield f"the flight time goes from {before} to {after}"
    if old.measure != new.measure:
        yield f"the measure goes from {old.measure or 'none'} to {new.measure or 'none'}"
    for word, first, second in (("old", old, new), ("new", new, old)):
        only = [target for target in first.targets if target not in second.targets]
        yield from (f"the target {target} is only in the {word} model" for target in only)


def with_other_laws(before: Study, after: Study, changed: set[str]) -> list[str]:
    """The events that have another law, though they are not among those whose value has `changed`."""
    unchanged = [(old, new) for old, new in _shared_events(before, after) if old.name not in changed]
    return [old.name for old, new in unchanged if laws_of(before, [old.value]) != laws_of(after, [new.value])]


def lesser_changes(before: Study, after: Study, changed: set[str]) -> Iterator[str]:
    """What differs without moving a figure at the mission time. `changed` are the events that do move."""
    if before.mission_time != after.mission_time:
        yield f"the mission time goes from {before.mission_time:g} to {after.mission_time:g} hours"
    old_unit, new_unit = before.model.frequency_unit, after.model.frequency_unit
    if bool(old_unit) != bool(new_unit):
        side = "old" if old_unit else "new"
        yield f"only the {side} model has a unit for its frequencies, {old_unit or new_unit}"
    pairs = _shared_events(before, after)
    if laws := with_other_laws(before, after, changed):
        yield (
            "the same value at the mission time, but another failure law or uncertainty distribution:"
            f" {some(laws)}"
        )
    if labels := [old.name for old, new in pairs if old.label != new.label]:
        yield f"another label: {some(labels)}"
    if sources := [old.name for old, new in pairs if old.data_source != new.data_source]:
        yield f"another source of data: {some(sources)}"
    for word, first, second in (("old", before, after), ("new", after, before)):
        if only := [name for name in first.model.basic_events if name not in second.model.basic_events]:
            yield f"only in the {word} model: {some(only)}"


def _shared_events(before: Study, after: Study) -> list[tuple[BasicEvent, BasicEvent]]:
    new_events = after.model.basic_events
    return [(event, new_events[event.name]) for event in before.events if event.name in new_events]


def laws_of(study: Study, values: Iterable[Value | None]) -> list[tuple[object, ...]]:
    """The laws and deviates behind some values, with the values of their arguments."""
    evaluator = Evaluator(study.model.parameters, study.mission_time)
    found: list[tuple[object, ...]] = []
    for part in operations_under(study.model, values):
        if part.operation in LAWS | DEVIATES:
            with suppress(ValueError, ArithmeticError):  # it may stand in a branch that is not taken
                found.append((part.operation, *map(evaluator.value, part.arguments)))
    return found
