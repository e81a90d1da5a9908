"""All that decides a plant's results, in a form that does not depend on how a file spells it."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from ftconv._analysis.event_trees.goals import Condition, Goals, Summand
from ftconv._diff.static import Side
from ftconv._logic.builder import Builders
from ftconv._logic.literals import FALSE, Literal
from ftconv._model.event_trees.outline import Total, outline_of
from ftconv._model.event_trees.path_validation import frequency_law, starts_of
from ftconv._model.event_trees.paths import Path
from ftconv._model.event_trees.plant import Frequency, FrequencyKind, InitiatingEvent
from ftconv._model.event_trees.subject import Kind
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.expressions.expression import Expression, Value

_ROUNDING = 1e-14  # of a factor: products and sums in another order differ by so much


class PathTerm(NamedTuple):
    """A term of a result: a function, on the probabilities that its path has set, times a factor."""

    literal: Literal
    factor: float
    data: frozenset[tuple[str, float]]
    initiator: str | None


class Described(NamedTuple):
    """A sequence, or a top or a sequence in a phase."""

    terms: list[PathTerm]
    laws: list[Value]
    """The expressions behind its factors, its data and its frequency."""
    initiator: str | None = None
    """A sequence's, with the phase."""


class Description:
    """Of one side of a comparison. A name in a phase ends as that of its result does."""

    def __init__(self, side: Side) -> None:
        study = side.study
        self.side = side
        self.plant = study.plant
        self.starts = starts_of(study.model, self.plant, study.mission_time)
        self._goals = Goals(study)
        self._evaluator = Evaluator(study.model.parameters, study.mission_time)
        self._builders = Builders(side.builder)
        outlines = {
            phase: outline_of(study.model, study.mission_time, start) for phase, start in self.starts.items()
        }
        self.sequences = {
            found.name + phase: (found, phase)
            for phase, outline in outlines.items()
            for found in outline.sequences
        }
        self.totals: dict[str, tuple[Total, str]] = {
            total.name + phase: (total, phase)
            for phase, outline in outlines.items()
            for total in outline.totals
        }

    @cached_property
    def frequencies(self) -> dict[str, float | Frequency | None]:
        """That of each initiator that has sequences: its value, or the result that gives it."""
        return {
            found.initiator.name + phase: self._frequency(found.initiator, self.starts[phase])
            for found, phase in self.sequences.values()
        }

    def memberships(self, kind: Kind) -> dict[str, list[str]]:
        """For each sequence, the end states or the groups whose totals hold it."""
        subjects: dict[str, list[str]] = {}
        for total, phase in self.totals.values():
            for found in total.sequences if total.kind is kind else ():
                subjects.setdefault(found.name + phase, []).append(total.of)
        return {name: sorted(own) for name, own in subjects.items()}

    def sequence(self, name: str) -> Described:
        """Raises InputError for what an analysis would refuse."""
        found, phase = self.sequences[name]
        described = self._described(self._goals.of_sequence(found, None))
        law = frequency_law(self.side.study.model, found.initiator, self.starts[phase])
        if law is not None:
            described.laws.append(law)
        return described._replace(initiator=found.initiator.name + phase)

    def top(self, name: str, phase: str) -> Described:
        """Raises InputError for what an analysis would refuse."""
        return self._described(self._goals.of_top(name, self.starts[phase]))

    def _frequency(self, initiator: InitiatingEvent, start: Path) -> float | Frequency | None:
        model, frequency = self.side.study.model, initiator.frequency
        law = frequency_law(model, initiator, start)
        if law is not None:
            return float(self._evaluator.value(law))
        if frequency is None or frequency.kind is FrequencyKind.CONSEQUENCE:
            return frequency
        return Frequency(FrequencyKind.GATE, frequency.name) if frequency.name in model.gates else None

    def _described(self, summands: list[Summand]) -> Described:
        graph = self.side.builder.graph
        described = Described([], [])
        for summand in summands:
            literal = graph.any_of([self._path(conditions) for conditions in summand.function.paths])
            if literal == FALSE:
                continue
            factor = math.prod([fraction.estimate.value for fraction in summand.fractions], start=1.0)
            described.terms.append(
                PathTerm(literal, factor, self._values(summand.function.data), summand.initiator)
            )
            described.laws.extend(value for _, value in summand.function.data)
            described.laws.extend(each.law for each in summand.fractions if isinstance(each.law, Expression))
        return described

    def _values(self, data: Iterable[tuple[str, Value]]) -> frozenset[tuple[str, float]]:
        """To set an event to the value that it has is no change."""
        values = {name: float(self._evaluator.value(value)) for name, value in data}
        own = self.side.study.values
        return frozenset((name, value) for name, value in values.items() if value != own[name])

    def _path(self, conditions: Iterable[Condition]) -> Literal:
        literals = [self._builders.literal(*condition) for condition in conditions]
        return self.side.builder.graph.all_of([self.side.allowed_states, *literals])


def term_changes(old: list[PathTerm], new: list[PathTerm]) -> Iterator[str]:
    """The differences that show without a look at the logic."""
    old_data = {setting for term in old for setting in term.data}
    new_data = {setting for term in new for setting in term.data}
    for event in sorted({event for event, _ in old_data ^ new_data}):
        before, after = (
            _listed([value for name, value in data if name == event]) or "its own"
            for data in (old_data, new_data)
        )
        yield f"the probability of '{event}' on its paths goes from {before} to {after}"
    before, after = (_listed([term.factor for term in terms]) for terms in (old, new))
    if before and after and before != after:
        yield f"the factors of its paths go from {before} to {after}"


def is_same_sum(
    old: list[PathTerm], new: list[PathTerm], are_equal: Callable[[Literal, Literal], bool]
) -> bool:
    """Whether each function, on the same data, has the same sum of factors on both sides."""
    kinds: list[PathTerm] = []

    def place_of(term: PathTerm) -> int:
        for place, kind in enumerate(kinds):
            is_alike = kind.data == term.data and kind.initiator == term.initiator
            if is_alike and are_equal(kind.literal, term.literal):
                return place
        kinds.append(term)
        return len(kinds) - 1

    def sums_of(terms: list[PathTerm]) -> dict[int, float]:
        sums: dict[int, float] = {}
        for term in terms:
            place = place_of(term)
            sums[place] = sums.get(place, 0.0) + term.factor
        return sums

    before, after = sums_of(old), sums_of(new)
    return all(
        math.isclose(before.get(place, 0.0), after.get(place, 0.0), rel_tol=_ROUNDING)
        or are_equal(kind.literal, FALSE)
        for place, kind in enumerate(kinds)
    )


def _listed(numbers: list[float]) -> str:
    return " and ".join(f"{number:.15g}" for number in sorted(numbers))
