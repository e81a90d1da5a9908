"""A plant's figures at the points of a sweep, from the diagrams that are built already.

The event trees are walked once, and again only for points at which their paths may differ.
"""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from ftconv._analysis.event_trees.goals import Goal
from ftconv._analysis.event_trees.plan import Planned, planned_results
from ftconv._analysis.event_trees.sums import tops_for_phases
from ftconv._analysis.results import SweepPoint
from ftconv._analysis.run.findings import Findings
from ftconv._analysis.run.study import Study
from ftconv._analysis.run.weighted_sum import Factor
from ftconv._analysis.what_if.plant_sums import GoalDiagrams, NotBuilt, PlantSums, ReweightedSums
from ftconv._analysis.what_if.points import PointData, WhatIfPoint
from ftconv._budget import Budget
from ftconv._model.event_trees.instructions import If, SetBasicEvent, SetParameter
from ftconv._model.event_trees.plant import Plant
from ftconv._model.expressions.dependence import operations_under, varies_with_time
from ftconv._model.expressions.expression import EVENT_TESTS, Value
from ftconv._model.model import Model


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
        self._diagrams = GoalDiagrams(findings)

    def at(
        self, data: Mapping[WhatIfPoint, PointData], names: Collection[str], budget: Budget
    ) -> Iterator[tuple[WhatIfPoint, dict[str, SweepPoint]]]:
        """The points of the named results that the diagrams give. Raises Exhausted and InputError."""
        steering = self._steering
        alike = [point for point, own in data.items() if steering.is_same_in(own.model, point.mission_time)]
        lacking = set(names)
        if alike:
            sums = ReweightedSums(
                self._diagrams, {point: data[point] for point in alike}, budget, steering.events
            )
            for result in self._planned:
                if result.name not in names:
                    continue
                budget.spend(0)
                with suppress(NotBuilt):
                    found = sums.points_of(result.subject, result.summands())
                    lacking.discard(result.name)
                    for point, figures in zip(alike, found, strict=True):
                        yield point, {result.name: figures}
        for point, own in data.items():
            if wanted := lacking if point in alike else names:
                yield point, self._walked(point, own.model, wanted, budget)

    @cached_property
    def _steering(self) -> _Steering:
        return _Steering(self._study.model, self._study.mission_time)

    @cached_property
    def _planned(self) -> list[Planned]:
        """For the model's own data. A frequency that has to be solved leaves its results to a walk."""

        def unsolved(planned: Planned) -> Factor | None:
            raise NotBuilt

        return planned_results(self._study, self._tops, unsolved)

    def _walked(
        self, point: WhatIfPoint, model: Model, names: Collection[str], budget: Budget
    ) -> dict[str, SweepPoint]:
        settings = replace(point.settings, overrides={}, mission_time=None, tops=(), cut_sets="none")
        study = Study(replace(model, mission_time=point.mission_time, warnings=[]), settings, budget)
        sums = PlantSums(self._diagrams, {point: PointData(study.model, study.mission_time)}, budget)

        def as_frequency(planned: Planned) -> Factor | None:
            [figures] = sums.points_of(planned.subject, planned.summands())
            estimate = figures.frequency or figures.probability
            return Factor(estimate, estimate.value) if estimate else None

        try:
            planned = planned_results(study, self._tops, as_frequency)
        except NotBuilt:
            return {}
        points = {}
        for result in planned:
            if result.name in names:
                budget.spend(0)
                with suppress(NotBuilt):
                    [points[result.name]] = sums.points_of(result.subject, result.summands())
        return points


def _tests_events(model: Model) -> bool:
    values = [event.value for event in model.basic_events.values()]
    values += [parameter.value for parameter in model.parameters.values()]
    return any(part.operation in EVENT_TESTS for part in operations_under(model, values))
