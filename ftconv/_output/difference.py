"""A comparison of two models as text and as JSON."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict

from ftconv._analysis.results import Answer, Estimate, MinimalSets
from ftconv._diff.differences import DataChange, Difference, SequenceChange, TopChange
from ftconv._errors import counted
from ftconv._model.measures import MEASURES, Measure
from ftconv._views.result import bounded_answer
from ftconv._views.wording import DIGITS, TABLE_DIGITS, figure, in_unit, printable, whole

_VERDICTS = {
    True: "The logic and the data are the same.",
    False: "The models differ.",
    None: "No difference was found, but not all logic could be decided within the time and memory limits.",
}
_VERDICTS_ON_A_TOP = {
    True: "the logic is equal",
    False: "the logic differs",
    None: "undecided within the time and memory limits",
}
_OF_FREQUENCIES = (Measure.PROBABILITY, Measure.MEAN_FREQUENCY)
_UNDECIDED_DYNAMIC = "undecided, as the structure differs in or around dynamic gates"


def as_json(difference: Difference) -> str:
    """The comparison in the format of schemas/diff.schema.json."""
    document = {"schema": "ftconv-diff/1", "same": difference.same, **asdict(difference)}
    return json.dumps(document, ensure_ascii=False, indent=1) + "\n"


def as_text(difference: Difference) -> str:
    """The comparison for a terminal, with the verdict last."""
    return "".join(f"{printable(line)}\n" for line in _lines(difference))


def is_open_for_its_structure(difference: Difference) -> bool:
    """Whether it is undecided for dynamic logic alone, so that more time would not help."""
    compared = [*difference.tops, *difference.sequences, *difference.phases]
    return difference.same is None and all(top.dynamic for top in compared if top.same_logic is None)


def _lines(difference: Difference) -> Iterator[str]:
    for top in difference.tops:
        yield from _top(top)
    yield from (f"{name}: only in the old model" for name in difference.removed_tops)
    yield from (f"{name}: only in the new model" for name in difference.added_tops)
    yield from _sequences(difference.sequences, "sequence")
    yield from _sequences(difference.phases, "phase result")
    yield from (f"{name}: only in the old model" for name in difference.removed_sequences)
    yield from (f"{name}: only in the new model" for name in difference.added_sequences)
    if difference.plant:
        yield "Changes in the plant:"
    yield from (f"  {change}" for change in difference.plant)
    if difference.stated:
        yield "Changes in what the model states:"
    yield from (f"  {change}" for change in difference.stated)
    if difference.data:
        yield "Changed data:"
    yield from map(_data_change, difference.data)
    yield from (f"Note: {note}" for note in difference.notes)
    if is_open_for_its_structure(difference):
        yield "No difference was found, but dynamic logic is proved equal only where its structure is."
    else:
        yield _VERDICTS[difference.same]


def _data_change(change: DataChange) -> str:
    old, new = ("no data" if value is None else repr(value) for value in (change.old, change.new))
    note = f" ({change.note})" if change.note else ""
    return f"  {change.event}: {old} -> {new}{note}"


def _sequences(sequences: Sequence[SequenceChange], noun: str) -> Iterator[str]:
    """A plant has thousands, so those of which there is nothing to say are only counted."""
    unchanged = 0
    for sequence in sequences:
        if sequence == SequenceChange(sequence.old_name, sequence.new_name, same_logic=True):
            unchanged += 1
            continue
        yield from _top(sequence, "one")
        old, new = sequence.old_frequency, sequence.new_frequency
        if old or new:
            yield _figures("frequency", sequence, old, new)
        yield from (f"  {change}" for change in sequence.changes)
    if unchanged:
        kind = noun if unchanged == len(sequences) else f"other {noun}"
        yield f"{counted(unchanged, kind)}: the logic is equal"


def _top(top: TopChange, noun: str = "top") -> Iterator[str]:
    name = top.old_name if top.old_name == top.new_name else f"{top.old_name} -> {top.new_name}"
    is_open = top.dynamic and top.same_logic is None
    yield f"{name}: {_UNDECIDED_DYNAMIC if is_open else _VERDICTS_ON_A_TOP[top.same_logic]}"
    if top.witness is not None:
        side = "new" if top.witness_fails_new else "old"
        failures = f"if just these fail: {', '.join(top.witness)}" if top.witness else "if nothing fails"
        yield f"  only the {side} {noun} occurs {failures}"
        if not top.gained and not top.dynamic:
            yield "  the cut sets could not be compared within the time and memory limits"
    if top.gained:
        yield from _sets("gained", top.gained)
    if top.lost:
        yield from _sets("lost", top.lost)
    old, new = top.old_answer, top.new_answer
    if old and new and old.measure != Measure.PROBABILITY:
        change = (
            _in_per_cent(old, new)
            if old.unit == new.unit and all(each.exact or each.error for each in (old, new))
            else ""
        )
        yield f"  {MEASURES[Measure(old.measure)].title}: {_answer(old)} -> {_answer(new)}{change}"
    if top.old or top.new:
        yield _figures(_quantity(top), top, top.old, top.new)


def _quantity(top: TopChange) -> str:
    """What `old` and `new` are. Of a top, one may be a frequency and the other not."""
    answers = [] if isinstance(top, SequenceChange) else filter(None, (top.old_answer, top.new_answer))
    are_frequencies = [bool(each.unit) and each.measure in _OF_FREQUENCIES for each in answers]
    if not any(are_frequencies):
        return "probability"
    return "frequency" if all(are_frequencies) else "figure"


def _figures(quantity: str, top: TopChange, old: Estimate | None, new: Estimate | None) -> str:
    """Those at the mission time."""
    answers = top.old_answer, top.new_answer
    is_measured = any(each and each.measure != Measure.PROBABILITY for each in answers)
    old_unit, new_unit = (each.unit if each and quantity != "probability" else "" for each in answers)
    change = (
        _in_per_cent(old, new) if old and new and old.exact and new.exact and old_unit == new_unit else ""
    )
    figures = f"{in_unit(_estimate(old), old_unit)} -> {in_unit(_estimate(new), new_unit)}"
    return f"  {quantity}{' at the mission time' if is_measured else ''}: {figures}{change}"


def _answer(answer: Answer) -> str:
    cell = bounded_answer(answer, "")
    if not cell:
        return "not known"
    shown = _estimate(cell.estimate) if cell.shows_bounds else figure(answer.value)
    return in_unit(f"about {shown}" if answer.note else shown, answer.unit)


def _sets(fate: str, sets: MinimalSets) -> Iterator[str]:
    yield f"  cut sets {fate}: {whole(sets.count)}"
    for found in sets.ranked:
        events = ", ".join(found.events) or "(none)"
        yield f"    {figure(found.probability, TABLE_DIGITS):>9}  {events}"
    unlisted = sets.count - len(sets.ranked)
    if unlisted > 0:
        yield f"    ... and {whole(unlisted)} more"


def _in_per_cent(old: Estimate | Answer, new: Estimate | Answer) -> str:
    """The change, unless the old figure is 0."""
    if not old.value or new.value is None:
        return ""
    return f" ({(new.value / old.value - 1) * 100:+.4g}%)"


def _estimate(estimate: Estimate | None) -> str:
    if not estimate:
        return "not known"
    if estimate.exact:
        return figure(estimate.value)
    return f"[{figure(estimate.lower, DIGITS, 'down')}, {figure(estimate.upper, DIGITS, 'up')}]"
