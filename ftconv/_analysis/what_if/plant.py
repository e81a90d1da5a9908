"""A plant's figures at the points of a sweep, from the diagrams that are built already.

The event trees are walked once, and again only for points at which their paths may differ.
"""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from ftconv._analysis.event_trees.goals import Goal
from ftconv._analysis.event_trees.plan import Planned, planned_results
from ftconv._analysis.event_trees.sums import quantities_of, tops_for_phases
from ftconv._analysis.figures.estimates import combined
from ftconv._analysis.results import SweepPoint
from ftconv._analysis.run.findings import Findings, KeptDiagram
from ftconv._analysis.run.function import Answer
from ftconv._analysis.run.study import Study
from ftconv._analysis.run.weighted_sum import Factor, Quantity
from ftconv._analysis.what_if.one_walk import Batch, NotBuilt, data_with
from ftconv._analysis.what_if.points import Data, Point
from ftconv._analysis.what_if.reuse import answers_of
from ftconv._analysis.what_if.steering import Steering
from ftconv._budget import Budget
from ftconv._model.event_trees.path_data import ChangedEvents
from ftconv._model.event_trees.plant import Plant
from ftconv._model.model import Model


class PlantDiagrams:
    """The diagrams of a plant's goals, by their logic."""

    def __init__(self, study: Study, findings: Mapping[Goal, Findings]) -> None:
        self._study = study
        self._tops = tops_for_phases(study)
        self._kept = {goal.paths: found.kept for goal, found in findings.items() if found.kept}
        self._latest: dict[tuple[int, ChangedEvents], tuple[object, Answer]] = {}

    def at(
        self, data: Mapping[Point, Data], names: Collection[str], budget: Budget
    ) -> Iterator[tuple[Point, dict[str, SweepPoint]]]:
        """The points of the named results that the diagrams give. Raises Exhausted and InputError."""
        steering = self._steering
        alike = [point for point, own in data.items() if steering.is_same_in(own.model, point.mission_time)]
        lacking = set(names)
        if alike:
            points = [(point.value, point.mission_time, data[point]) for point in alike]
            batch = Batch(points, lambda goal: self._kept.get(goal.paths), steering.events, budget)
            for result in self._planned:
                if result.name not in names:
                    continue
                budget.spend(0)
                with suppress(NotBuilt):
                    found = batch.points_of(result.subject, result.summands())
                    lacking.discard(result.name)
                    for point, figures in zip(alike, found, strict=True):
                        yield point, {result.name: figures}
        for point, own in data.items():
            if wanted := lacking if point in alike else names:
                yield point, self._walked(point, own.model, wanted, budget)

    @cached_property
    def _steering(self) -> Steering:
        return Steering(self._study.model, self._study.mission_time)

    @cached_property
    def _planned(self) -> list[Planned]:
        """For the model's own data. A frequency that has to be solved leaves its results to a walk."""

        def unsolved(planned: Planned) -> Factor | None:
            raise NotBuilt

        return planned_results(self._study, self._study.model.plant or Plant(), self._tops, unsolved)

    def _walked(
        self, point: Point, model: Model, names: Collection[str], budget: Budget
    ) -> dict[str, SweepPoint]:
        settings = replace(point.settings, overrides={}, mission_time=None, tops=(), cut_sets="none")
        study = Study(replace(model, mission_time=point.mission_time, warnings=[]), settings, budget)
        sums = _Sums(self, study, point.value, budget)
        try:
            planned = planned_results(study, model.plant or Plant(), self._tops, sums.as_frequency)
        except NotBuilt:
            return {}
        points = {}
        for result in planned:
            if result.name in names:
                budget.spend(0)
                try:
                    points[result.name] = sums.point_of(result)
                except NotBuilt:
                    continue
        return points

    def answer(self, goal: Goal, data: Data, budget: Budget) -> Answer:
        """A goal's probability. Most goals do not rest on what is swept, and keep that of the last point."""
        kept: KeptDiagram | None = self._kept.get(goal.paths)
        if kept is None or not data.is_complete(kept.events):
            raise NotBuilt
        key = id(kept), goal.data
        probabilities = list(map(data.probabilities, kept.names.values()))
        if key in self._latest:
            earlier, answer = self._latest[key]
            if earlier == probabilities and answer.value:  # a 0 may be a true one, or an underflow
                return answer
        [answer] = answers_of(kept, [data], budget)
        self._latest[key] = probabilities, answer
        return answer


class _Sums:
    """The sums of one point."""

    def __init__(self, diagrams: PlantDiagrams, study: Study, value: float, budget: Budget) -> None:
        self._diagrams = diagrams
        self._study = study
        self._value = value
        self._budget = budget
        self._own = Data(study.model, study.mission_time)
        self._data: dict[ChangedEvents, Data] = {}
        self._answers: dict[Goal, Answer] = {}

    def point_of(self, planned: Planned) -> SweepPoint:
        summands = planned.summands()
        answers = [self._answer(summand.goal) for summand in summands]
        quantities = quantities_of(planned.subject, summands)
        probability = frequency = None
        if Quantity.PROBABILITY in quantities:
            probability = combined([summand.fractions for summand in summands], answers)
        if Quantity.FREQUENCY in quantities:
            weights = [(each.frequency, *each.fractions) for each in summands if each.frequency]
            if len(weights) < len(summands):
                raise NotBuilt
            frequency = combined(weights, answers)
        return SweepPoint(self._value, probability, frequency)

    def as_frequency(self, planned: Planned) -> Factor | None:
        point = self.point_of(planned)
        estimate = point.frequency or point.probability
        return Factor(estimate, estimate.value) if estimate else None

    def _answer(self, goal: Goal) -> Answer:
        if goal not in self._answers:
            self._answers[goal] = self._diagrams.answer(goal, self._data_with(goal.data), self._budget)
        return self._answers[goal]

    def _data_with(self, changed: ChangedEvents) -> Data:
        if changed not in self._data:
            self._data[changed] = data_with(self._own, changed, self._study.mission_time)
        return self._data[changed]
