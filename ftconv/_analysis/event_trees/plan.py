"""Every result that a plant has beyond its tops, and the summands of each."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from ftconv._analysis.event_trees.goals import Goals, Summand
from ftconv._analysis.figures.underflow import factor_of
from ftconv._analysis.run.study import Study
from ftconv._analysis.run.weighted_sum import Factor
from ftconv._model.event_trees.outline import AccidentSequence, outline_of
from ftconv._model.event_trees.path_validation import frequency_law
from ftconv._model.event_trees.paths import Path, Walk
from ftconv._model.event_trees.plant import Alignment, FrequencyKind, InitiatingEvent
from ftconv._model.event_trees.subject import Kind, Subject, name_of


class Planned(NamedTuple):
    """A result that can be asked for. Its summands are worked out only if it is."""

    subject: Subject
    label: str
    summands: Callable[[], list[Summand]]

    @property
    def name(self) -> str:
        return self.subject.full_name


Solve = Callable[[Planned], Factor | None]
"""Solves a result ahead of the others, as it is the frequency of an initiator."""


def planned_results(study: Study, tops: list[str], solve: Solve) -> list[Planned]:
    """The sequences and the totals; and those and the `tops` in each phase and over each alignment."""
    goals = Goals(study)
    walk = Walk(study.model, study.plant, study.mission_time)
    planned = list(_PlantState(study, goals, Path(), solve).results())
    for alignment in study.plant.alignments.values():
        by_phase = {}
        for name, phase in alignment.phases.items():
            state = _PlantState(study, goals, walk.after(phase.instructions, Path()), solve)
            by_phase[name] = [*map(state.top, tops), *state.results()]
        planned += _in_phases(study, alignment, by_phase)
    return planned


class _PlantState:
    """The plant as the model defines it, or as a phase has set it."""

    def __init__(self, study: Study, goals: Goals, start: Path, solve: Solve) -> None:
        self._study = study
        self._goals = goals
        self._start = start
        self._solve = solve
        self._outline = outline_of(study.model, study.mission_time, start)
        self._frequencies: dict[str, Factor | None] = {}
        self._summands: dict[str, list[Summand]] = {}

    def top(self, name: str) -> Planned:
        label = self._study.model.title_of(name)
        return Planned(Subject(Kind.TOP, name), label, partial(self._goals.of_top, name, self._start))

    def results(self) -> Iterator[Planned]:
        for sequence in self._outline.sequences:
            summands = partial(self._of_sequence, sequence)
            yield Planned(Subject(Kind.SEQUENCE, sequence.name), sequence.sequence.label, summands)
        for total in self._outline.totals:
            summands = partial(self._of_total, total.sequences)
            yield Planned(Subject(total.kind, total.name), total.label, summands)

    def _of_sequence(self, sequence: AccidentSequence) -> list[Summand]:
        if sequence.name not in self._summands:
            frequency = self._frequency(sequence.initiator)
            self._summands[sequence.name] = self._goals.of_sequence(sequence, frequency)
        return self._summands[sequence.name]

    def _of_total(self, sequences: list[AccidentSequence]) -> list[Summand]:
        return [
            summand._replace(source=sequence.name)
            for sequence in sequences
            for summand in self._of_sequence(sequence)
        ]

    def _frequency(self, initiator: InitiatingEvent) -> Factor | None:
        if initiator.name not in self._frequencies:
            self._frequencies[initiator.name] = self._new_frequency(initiator)
        return self._frequencies[initiator.name]

    def _new_frequency(self, initiator: InitiatingEvent) -> Factor | None:
        if initiator.frequency is None:
            return None
        kind, name = initiator.frequency
        if kind is FrequencyKind.CONSEQUENCE:
            total = name_of(sequences=name)
            return self._solve(next(result for result in self.results() if result.name == total))
        model = self._study.model
        if kind is not FrequencyKind.PARAMETER and name not in model.basic_events:
            return self._solve(self.top(name))  # a gate, as a member of a common-cause group is too
        law = frequency_law(model, initiator, self._start)
        return None if law is None else factor_of(self._study, law)


def _in_phases(study: Study, alignment: Alignment, by_phase: dict[str, list[Planned]]) -> Iterator[Planned]:
    """For each result: itself in each phase, and then its mean by time fraction."""
    versions: dict[str, list[tuple[Planned, Factor]]] = {}
    for phase, results in by_phase.items():
        fraction = factor_of(study, alignment.phases[phase].time_fraction)
        for result in results:
            subject = result.subject._replace(alignment=alignment.name, phase=phase)
            in_phase = Planned(subject, result.label, partial(_from_phase, result, subject.suffix))
            versions.setdefault(result.name, []).append((in_phase, fraction))
    for weighted in versions.values():
        in_each = [result for result, _ in weighted]
        yield from in_each
        first = in_each[0]
        yield Planned(first.subject._replace(phase=""), first.label, partial(_mean, weighted))


def _from_phase(result: Planned, suffix: str) -> list[Summand]:
    return [each._replace(source=each.source and each.source + suffix) for each in result.summands()]


def _mean(weighted: list[tuple[Planned, Factor]]) -> list[Summand]:
    summands = []
    for result, fraction in weighted:
        for summand in result.summands():
            source = summand.source or result.name
            summands.append(summand._replace(fractions=(*summand.fractions, fraction), source=source))
    return summands
