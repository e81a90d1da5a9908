"""A plant's figures at the points of a sweep, from the diagrams that are built already.

The event trees are walked once, and again only for points at which their paths may differ. Points
with the same paths take one pass over the diagram of each goal.
"""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from ftconv._analysis.event_trees.goals import Goal, Summand
from ftconv._analysis.event_trees.plan import Planned, planned_results
from ftconv._analysis.event_trees.sums import quantities_of, tops_for_phases
from ftconv._analysis.figures.underflow import factor_at
from ftconv._analysis.results import SweepPoint
from ftconv._analysis.run.findings import Findings, KeptDiagram
from ftconv._analysis.run.function import MethodAnswer
from ftconv._analysis.run.study import Study
from ftconv._analysis.run.weighted_sum import Factor, Quantity, WeightedTerm
from ftconv._analysis.what_if.points import PointData, WhatIfPoint
from ftconv._analysis.what_if.reuse import PointFigures, TermAtPoint, answers_of
from ftconv._budget import Budget
from ftconv._model.event_trees.instructions import If, SetBasicEvent, SetParameter
from ftconv._model.event_trees.path_data import ChangedEvents
from ftconv._model.event_trees.plant import FrequencyKind, Plant
from ftconv._model.event_trees.subject import Subject
from ftconv._model.expressions.dependence import operations_under, varies_with_time
from ftconv._model.expressions.expression import EVENT_TESTS, Expression, Value
from ftconv._model.model import Model


class _NotBuilt(Exception):
    """A goal has no diagram, or lacks data; or a weight has no value."""


class _GoalDiagrams:
    """The diagrams that a run has built for a plant's goals, by their logic."""

    def __init__(self, findings: Mapping[Goal, Findings]) -> None:
        self._kept = {goal.paths: found.kept for goal, found in findings.items() if found.kept}
        self._latest: dict[tuple[int, ChangedEvents], tuple[object, MethodAnswer]] = {}

    def of(self, goal: Goal) -> KeptDiagram:
        return self._kept[goal.paths]

    def answers(self, goal: Goal, data: list[PointData], budget: Budget) -> list[MethodAnswer]:
        """One for each of the data. Most goals do not rest on what is swept, and are evaluated once."""
        kept = self._kept.get(goal.paths)
        if kept is None or not all(own.is_complete(kept.events) for own in data):
            raise _NotBuilt
        names = kept.names.values()
        first = list(map(data[0].probabilities, names))
        if all(list(map(own.probabilities, names)) == first for own in data[1:]):
            key = id(kept), goal.data
            earlier, answer = self._latest.get(key, (None, None))
            if not answer or earlier != first or not answer.value:  # a 0 may be a true one, or an underflow
                [answer] = answers_of(kept, data[:1], budget)
                self._latest[key] = first, answer
            if answer.value or len(data) == 1:
                return [answer] * len(data)
        return answers_of(kept, data, budget)


class _PlantSums:
    """The sums at the points for which the trees were walked. Each list has an item for each point."""

    def __init__(
        self,
        diagrams: _GoalDiagrams,
        points: Mapping[WhatIfPoint, PointData],
        figures: PointFigures,
        budget: Budget,
    ) -> None:
        self._figures = figures
        self._diagrams = diagrams
        self._values = [point.value for point in points]
        self._own = list(points.values())
        self._budget = budget
        self._data: dict[ChangedEvents, list[PointData]] = {}
        self._answers: dict[Goal, list[MethodAnswer]] = {}

    def points_of(self, subject: Subject, summands: list[Summand]) -> list[SweepPoint]:
        """Those of one result. Raises _NotBuilt and Exhausted."""
        quantities = quantities_of(subject, summands)
        by_summand = [self._terms_of(summand, Quantity.FREQUENCY in quantities) for summand in summands]
        return [
            self._figures.point(subject.full_name, value, quantities, [terms[place] for terms in by_summand])
            for place, value in enumerate(self._values)
        ]

    def _terms_of(self, summand: Summand, has_frequency: bool) -> list[TermAtPoint]:
        goal = summand.function
        answers = self._answers_of(goal)
        fractions = list(map(self._factors_of, summand.fractions))
        frequencies = self._frequencies_of(summand) if has_frequency else [None] * len(answers)
        terms = []
        for place, data in enumerate(self._data[goal.data]):
            shares = tuple([factors[place] for factors in fractions])
            term = WeightedTerm(
                self._diagrams.of(goal), summand.initiator, frequencies[place], shares, source=summand.source
            )
            terms.append(TermAtPoint(term, data, answers[place]))
        return terms

    def _answers_of(self, goal: Goal) -> list[MethodAnswer]:
        if goal not in self._answers:
            if goal.data not in self._data:
                self._data[goal.data] = [own.on_path(goal.data) for own in self._own]
            self._answers[goal] = self._diagrams.answers(goal, self._data[goal.data], self._budget)
        return self._answers[goal]

    def _frequencies_of(self, summand: Summand) -> list[Factor]:
        if summand.frequency is None:
            raise _NotBuilt
        return self._factors_of(summand.frequency)

    def _factors_of(self, factor: Factor) -> list[Factor]:
        return [factor] * len(self._own)


class _ReweightedSums(_PlantSums):
    """For a walk on the model's own data, whose frequencies and factors are evaluated anew at each point."""

    def __init__(
        self,
        diagrams: _GoalDiagrams,
        points: Mapping[WhatIfPoint, PointData],
        figures: PointFigures,
        budget: Budget,
        set_events: set[str],
    ) -> None:
        """`set_events` are those that instructions set."""
        super().__init__(diagrams, points, figures, budget)
        self._set_events = set_events
        self._factors: dict[Value, list[Factor]] = {}
        self._frequencies: dict[str, list[Factor]] = {}

    def points_of(self, subject: Subject, summands: list[Summand]) -> list[SweepPoint]:
        if not all(summand.frequency for summand in summands if self._frequency_event(summand)):
            raise _NotBuilt  # a point may give it the data that it lacks
        return super().points_of(subject, summands)

    def _frequency_event(self, summand: Summand) -> str | None:
        """The basic event whose own law is the frequency, if there is one."""
        name = summand.initiator
        if name and summand.function.is_sequence:
            source = (self._own[0].model.plant or Plant()).initiators[name].frequency
            name = source.name if source and source.kind is not FrequencyKind.PARAMETER else None
        return None if name in self._set_events else name

    def _frequencies_of(self, summand: Summand) -> list[Factor]:
        event = self._frequency_event(summand)
        if event is None:
            return super()._frequencies_of(summand)
        if event not in self._frequencies:
            laws = [own.model.basic_events[event].value for own in self._own]
            self._frequencies[event] = list(map(_factor, self._own, laws))
        return self._frequencies[event]

    def _factors_of(self, factor: Factor) -> list[Factor]:
        _, law = factor
        if not isinstance(law, Expression):
            return super()._factors_of(factor)
        if law not in self._factors:
            self._factors[law] = [_factor(own, law) for own in self._own]
        return self._factors[law]


def _factor(data: PointData, law: Value | None) -> Factor:
    """What is wrong with a weight is left for a walk to tell."""
    try:
        factor = None if law is None else factor_at(data.evaluator, law)
    except (ValueError, ArithmeticError):
        raise _NotBuilt from None
    if factor is None or not 0 <= factor.estimate.value < float("inf"):
        raise _NotBuilt
    return factor


class _Steering:
    """All that a model's paths rest on. Their factors and frequencies are expressions, and do not count."""

    def __init__(self, model: Model, mission_time: float) -> None:
        self._model = model
        self._mission_time = mission_time
        instructions = list((model.plant or Plant()).instructions())
        settings = [each for each in instructions if isinstance(each, SetBasicEvent)]
        values: list[Value] = [each.condition for each in instructions if isinstance(each, If)]
        values += [each.value for each in settings]
        self.events = {each.name for each in settings}
        """The basic events that instructions set."""
        parts = operations_under(model, values)
        self._parameters = {part.name for part in parts if part.operation == "parameter"}
        self._rests_on_time = varies_with_time(model, values)
        sets_parameters = any(isinstance(each, SetParameter) for each in instructions)
        self._copies_definitions = sets_parameters or _tests_events(model)

    def is_same_in(self, other: Model, mission_time: float) -> bool:
        """Whether a model with the same logic has the same paths, which change the same events."""
        own = self._model
        if self._copies_definitions or (self._rests_on_time and mission_time != self._mission_time):
            return False
        return (
            (other.plant is own.plant or other.plant == own.plant)
            and all(other.parameters[name].value == own.parameters[name].value for name in self._parameters)
            and all(other.basic_events.get(name) == own.basic_events.get(name) for name in self.events)
        )


class PlantSweep:
    """Walks the event trees, and takes the figures of their goals from these findings."""

    def __init__(self, study: Study, findings: Mapping[Goal, Findings]) -> None:
        self._study = study
        self._tops = tops_for_phases(study)
        self._diagrams = _GoalDiagrams(findings)

    def at(
        self,
        data: Mapping[WhatIfPoint, PointData],
        names: Collection[str],
        figures: PointFigures,
        budget: Budget,
    ) -> Iterator[tuple[WhatIfPoint, dict[str, SweepPoint]]]:
        """The points of the named results that the diagrams give. Raises Exhausted and InputError."""
        steering = self._steering
        alike = [point for point, own in data.items() if steering.is_same_in(own.model, point.mission_time)]
        lacking = set(names)
        if alike:
            sums = _ReweightedSums(
                self._diagrams, {point: data[point] for point in alike}, figures, budget, steering.events
            )
            for result in self._planned:
                if result.name not in names:
                    continue
                budget.spend(0)
                with suppress(_NotBuilt):
                    found = sums.points_of(result.subject, result.summands())
                    lacking.discard(result.name)
                    for point, at_point in zip(alike, found, strict=True):
                        yield point, {result.name: at_point}
        for point, own in data.items():
            if wanted := lacking if point in alike else names:
                yield point, self._walked(point, own.model, wanted, figures, budget)

    @cached_property
    def _steering(self) -> _Steering:
        return _Steering(self._study.model, self._study.mission_time)

    @cached_property
    def _planned(self) -> list[Planned]:
        """For the model's own data. A frequency that has to be solved leaves its results to a walk."""

        def unsolved(planned: Planned) -> Factor | None:
            raise _NotBuilt

        return planned_results(self._study, self._tops, unsolved)

    def _walked(
        self, point: WhatIfPoint, model: Model, names: Collection[str], figures: PointFigures, budget: Budget
    ) -> dict[str, SweepPoint]:
        settings = replace(point.settings, overrides={}, mission_time=None, tops=(), cut_sets="none")
        study = Study(replace(model, mission_time=point.mission_time, warnings=[]), settings, budget)
        sums = _PlantSums(
            self._diagrams, {point: PointData(study.model, study.mission_time)}, figures, budget
        )

        def as_frequency(planned: Planned) -> Factor | None:
            [at_point] = sums.points_of(planned.subject, planned.summands())
            estimate = at_point.frequency or at_point.probability
            return Factor(estimate, estimate.value) if estimate else None

        try:
            planned = planned_results(study, self._tops, as_frequency)
        except _NotBuilt:
            return {}
        points = {}
        for result in planned:
            if result.name in names:
                budget.spend(0)
                with suppress(_NotBuilt):
                    [points[result.name]] = sums.points_of(result.subject, result.summands())
        return points


def _tests_events(model: Model) -> bool:
    values = [event.value for event in model.basic_events.values()]
    values += [parameter.value for parameter in model.parameters.values()]
    return any(part.operation in EVENT_TESTS for part in operations_under(model, values))
