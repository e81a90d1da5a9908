"""A plant's figures at many points with the same paths: one walk, and one pass over each diagram."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from ftconv._analysis.event_trees.goals import Goal, Summand
from ftconv._analysis.event_trees.sums import quantities_of
from ftconv._analysis.figures.estimates import combined
from ftconv._analysis.figures.underflow import factor_at
from ftconv._analysis.results import SweepPoint
from ftconv._analysis.run.findings import KeptDiagram
from ftconv._analysis.run.function import Answer
from ftconv._analysis.run.weighted_sum import Factor, Quantity
from ftconv._analysis.what_if.points import Data
from ftconv._analysis.what_if.reuse import answers_of
from ftconv._budget import Budget
from ftconv._model.event_trees.path_data import ChangedEvents
from ftconv._model.event_trees.plant import FrequencyKind, Plant
from ftconv._model.event_trees.subject import Subject
from ftconv._model.expressions.expression import Expression, Value


class NotBuilt(Exception):
    """A goal has no diagram, or lacks data; or a weight has no value."""


def data_with(data: Data, changed: ChangedEvents, mission_time: float) -> Data:
    """With the probabilities that a path has set."""
    if not changed:
        return data
    model = data.model
    events = {name: replace(model.basic_events[name], value=value) for name, value in changed}
    return Data(replace(model, basic_events=model.basic_events | events), mission_time)


class Batch:
    """Each list has an item for each point. `set_events` are those that instructions set."""

    def __init__(
        self,
        points: Sequence[tuple[float, float, Data]],
        kept_of: Callable[[Goal], KeptDiagram | None],
        set_events: set[str],
        budget: Budget,
    ) -> None:
        """A point is its value, its mission time and its data."""
        self._values = [value for value, _, _ in points]
        self._times = [time for _, time, _ in points]
        self._own = [data for _, _, data in points]
        self._kept_of = kept_of
        self._set_events = set_events
        self._budget = budget
        self._data: dict[ChangedEvents, list[Data]] = {}
        self._answers: dict[Goal, list[Answer]] = {}
        self._factors: dict[Value, list[Factor]] = {}
        self._frequencies: dict[str, list[Factor]] = {}

    def points_of(self, subject: Subject, summands: list[Summand]) -> list[SweepPoint]:
        """Those of one result. Raises NotBuilt and Exhausted."""
        if not all(summand.frequency for summand in summands if self._frequency_event(summand)):
            raise NotBuilt  # a point may give it the data that it lacks
        quantities = quantities_of(subject, summands)
        answers = [self._answers_of(summand.goal) for summand in summands]
        fractions = [list(map(self._factors_of, summand.fractions)) for summand in summands]
        frequencies = list(map(self._frequencies_of, summands)) if Quantity.FREQUENCY in quantities else []
        points = []
        for place, value in enumerate(self._values):
            own = [each[place] for each in answers]
            shares = [[factors[place] for factors in each] for each in fractions]
            probability = combined(shares, own) if Quantity.PROBABILITY in quantities else None
            frequency = None
            if Quantity.FREQUENCY in quantities:
                weights = [(first[place], *rest) for first, rest in zip(frequencies, shares, strict=True)]
                frequency = combined(weights, own)
            points.append(SweepPoint(value, probability, frequency))
        return points

    def _answers_of(self, goal: Goal) -> list[Answer]:
        if goal not in self._answers:
            kept, data = self._kept_of(goal), self._data_with(goal.data)
            if kept is None or not all(own.is_complete(kept.events) for own in data):
                raise NotBuilt
            self._answers[goal] = self._evaluated(kept, data)
        return self._answers[goal]

    def _evaluated(self, kept: KeptDiagram, data: list[Data]) -> list[Answer]:
        """Most goals do not rest on what is swept, and are evaluated for one point."""
        names = kept.names.values()
        first = list(map(data[0].probabilities, names))
        if all(list(map(own.probabilities, names)) == first for own in data[1:]):
            [answer] = answers_of(kept, data[:1], self._budget)
            if answer.value:  # a 0 may be a true one, or an underflow
                return [answer] * len(data)
        return answers_of(kept, data, self._budget)

    def _data_with(self, changed: ChangedEvents) -> list[Data]:
        if changed not in self._data:
            pairs = zip(self._own, self._times, strict=True)
            self._data[changed] = [data_with(own, changed, time) for own, time in pairs]
        return self._data[changed]

    def _frequency_event(self, summand: Summand) -> str | None:
        """The basic event whose own law is the frequency, if there is one."""
        name = summand.initiator
        if name and summand.goal.is_sequence:
            source = (self._own[0].model.plant or Plant()).initiators[name].frequency
            name = source.name if source and source.kind is not FrequencyKind.PARAMETER else None
        return None if name in self._set_events else name

    def _frequencies_of(self, summand: Summand) -> list[Factor]:
        if summand.frequency is None:
            raise NotBuilt
        event = self._frequency_event(summand)
        if event is None:
            return self._factors_of(summand.frequency)
        if event not in self._frequencies:
            laws = [own.model.basic_events[event].value for own in self._own]
            self._frequencies[event] = list(map(_factor, self._own, laws))
        return self._frequencies[event]

    def _factors_of(self, factor: Factor) -> list[Factor]:
        _, law = factor
        if not isinstance(law, Expression):
            return [factor] * len(self._own)
        if law not in self._factors:
            self._factors[law] = [_factor(own, law) for own in self._own]
        return self._factors[law]


def _factor(data: Data, law: Value | None) -> Factor:
    """What is wrong with a weight is left for a walk to tell."""
    try:
        factor = None if law is None else factor_at(data.evaluator, law)
    except (ValueError, ArithmeticError):
        raise NotBuilt from None
    if factor is None or not 0 <= factor.estimate.value < float("inf"):
        raise NotBuilt
    return factor
