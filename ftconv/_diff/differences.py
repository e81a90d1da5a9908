"""What a comparison of two models gives."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from ftconv._analysis.results import Answer, Estimate, MinimalSets
from ftconv._model.measures import Measure


@dataclass(frozen=True)
class TopChange:
    """Two tops compared. `same_logic` is None if that could not be decided within the limits.

    `witness` is a smallest set of failures under which only one of them occurs: the new one if
    `witness_fails_new`. `old` and `new` are their figures, given only if logic or data differ.
    `old_answer` and `new_answer` are in one measure, and are also given if only laws differ.

    If `dynamic`, one of them rests on dynamic gates or dependencies. Those are compared by their structure,
    and cut sets are not compared.

    >>> import ftconv
    >>> model = ftconv.loads("digraph Top { in -> {A B} -> out; A [q=0.5]; B [q=0.25] }")
    >>> series = ftconv.loads("digraph Top { in -> A -> out; A [q=0.5] }")
    >>> [top] = ftconv.diff(model, series).tops
    >>> top.same_logic, top.witness, top.witness_fails_new
    (False, ('A',), True)
    """

    old_name: str
    new_name: str
    same_logic: bool | None
    witness: tuple[str, ...] | None = None
    witness_fails_new: bool | None = None
    gained: MinimalSets | None = None
    lost: MinimalSets | None = None
    old: Estimate | None = None
    new: Estimate | None = None
    dynamic: bool = field(default=False, kw_only=True)
    old_answer: Answer | None = field(default=None, kw_only=True)
    new_answer: Answer | None = field(default=None, kw_only=True)


def has_other_answer(top: TopChange) -> bool:
    """Whether figures over time prove that two results differ."""
    old, new = top.old_answer, top.new_answer
    if not old or not new or old.value is None or new.value is None or old.measure == Measure.PROBABILITY:
        return False
    are_sure = all(answer.exact or answer.error for answer in (old, new))
    errors = (old.error or 0.0) + (new.error or 0.0)
    return are_sure and not math.isclose(old.value, new.value, abs_tol=errors)


@dataclass(frozen=True)
class SequenceChange(TopChange):
    """Two sequences compared, or two tops or sequences in a phase. `old` and `new` are probabilities.

    `changes` says what differs beside the logic: the factors and data on its paths, and its end states.

    `Difference.sequences` and `Difference.phases` hold them. One may differ although its logic is the same:

    >>> change = SequenceChange("Leak/S2", "Leak/S2", True, changes=["its end state differs"])
    >>> change.same_logic, bool(change.changes)
    (True, True)
    """

    old_frequency: Estimate | None = None
    new_frequency: Estimate | None = None
    changes: Sequence[str] = ()


@dataclass(frozen=True)
class DataChange:
    """An event whose value at the mission time differs. None is no data.

    >>> import ftconv
    >>> model = ftconv.loads("digraph Top { in -> {A B} -> out; A [q=0.5]; B [q=0.25] }")
    >>> [change] = ftconv.diff(model, ftconv.changed(model, ftconv.Event("A", q=0.1))).data
    >>> change.event, change.old, change.new
    ('A', 0.5, 0.1)
    """

    event: str
    old: float | None
    new: float | None
    note: str = ""


@dataclass(frozen=True)
class Difference:
    """What `ftconv.diff` found. `notes` are changes that move no figure at the mission time.

    `plant` has the changes in frequencies, time fractions, process flags and substitutions of cut sets.
    `stated` has those in the measure, the targets, the flight time and the unit of the frequencies.

    >>> import ftconv
    >>> model = ftconv.loads("digraph Top { in -> {A B} -> out; A [q=0.5]; B [q=0.25] }")
    >>> difference = ftconv.diff(model, model)
    >>> difference.same, len(difference.data)
    (True, 0)
    """

    tops: Sequence[TopChange]
    removed_tops: Sequence[str]
    added_tops: Sequence[str]
    data: Sequence[DataChange]
    notes: Sequence[str]
    sequences: Sequence[SequenceChange] = ()
    phases: Sequence[SequenceChange] = ()
    removed_sequences: Sequence[str] = ()
    added_sequences: Sequence[str] = ()
    plant: Sequence[str] = ()
    stated: Sequence[str] = ()

    @property
    def same(self) -> bool | None:
        """Whether logic and data are the same; None if nothing differs but some top is undecided."""
        of_plant = [*self.sequences, *self.phases]
        compared = [*self.tops, *of_plant]
        logic_differs = any(top.same_logic is False for top in compared)
        if logic_differs or self.removed_tops or self.added_tops or self.data:
            return False
        if self.removed_sequences or self.added_sequences or self.plant or self.stated:
            return False
        if any(sequence.changes for sequence in of_plant) or any(map(has_other_answer, compared)):
            return False
        return True if all(top.same_logic for top in compared) else None
