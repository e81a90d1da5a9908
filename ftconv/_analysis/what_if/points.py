"""The model at each value of a sweep."""

from dataclasses import dataclass, replace
from functools import cached_property

from ftconv._analysis.run.study import with_checked_values
from ftconv._analysis.settings import Settings, sweep_of
from ftconv._errors import InputError, Problem, bad_input
from ftconv._input import units
from ftconv._input.overrides.names import is_defined, pattern_notes, places_of
from ftconv._input.overrides.values import in_model_units, number_for, unit_doubts
from ftconv._model.diagrams.composite import has_composites, has_standby
from ftconv._model.event_trees.path_data import ChangedEvents
from ftconv._model.event_trees.plant import FrequencyKind
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.model import Model
from ftconv._model.overrides import override_warnings, with_overrides
from ftconv._solve.time.flights import mission_time_of

_MISSION_TIME = ("mission_time", "mission-time")
_STATES = (0.0, 1.0)


@dataclass(eq=False)
class WhatIfPoint:
    """One value of a sweep. `settings` are those of a run that gives its figures."""

    value: float
    settings: Settings
    mission_time: float


class WhatIfPoints:
    """All values of the settings' sweep. Raises InputError if any does not fit the model."""

    def __init__(self, model: Model, settings: Settings, mission_time: float) -> None:
        self.name, values = sweep_of(settings)
        self._model = model
        self._settings = replace(settings, sweep={}, target=None, curve=None, samples=None)
        self._mission_time = mission_time
        self._is_time = self.name in _MISSION_TIME and not is_defined(model, self.name)
        is_linear = len(values) > len(_STATES) and _is_linear_in(model, self.name)
        self.ends = [self._checked(state) for state in _STATES] if is_linear else []
        """The swept event working and failed, if every figure lies on the line between those two."""
        self.all = [
            self._point(value) if is_linear and _is_probability(value) else self._checked(value)
            for value in values
        ]

    @cached_property
    def warnings(self) -> list[str]:
        """What a pattern matched, and where the sweep does not hold."""
        if self._is_time:
            return []
        names = self.all[0].settings.overrides
        notes = pattern_notes(self._model, names, "--sweep")
        places = places_of(self._model, names)[self.name]
        set_again = override_warnings(self._model, [place.name for place in places], "--sweep")
        values = [point.settings.overrides[self.name] for point in self.all]
        matched = [notes[self.name]] if self.name in notes else []
        return [*matched, *unit_doubts(self._model, self.name, values), *set_again]

    def model_at(self, point: WhatIfPoint) -> Model:
        """With its settings applied. It is not kept, as points may be many."""
        return with_overrides(self._model, in_model_units(self._model, point.settings.overrides))

    def _checked(self, value: float | str) -> WhatIfPoint:
        try:
            point = self._point(value)
            with_checked_values(self._model, point.settings.overrides, point.mission_time)
        except InputError as error:
            shown = value if isinstance(value, str) else f"{value:.15g}"
            about = f"--sweep {self.name}={shown}"
            raise InputError([Problem(f"{about}: {problem}") for problem in error.problems]) from None
        return point

    def _point(self, value: float | str) -> WhatIfPoint:
        try:
            if self._is_time:
                hours = units.hours(value) if isinstance(value, str) else value
                return WhatIfPoint(hours, replace(self._settings, mission_time=hours), hours)
            settings = replace(self._settings, overrides={**self._settings.overrides, self.name: value})
            point = WhatIfPoint(number_for(self._model, self.name, value), settings, self._mission_time)
            if self._model.flight_time:  # the mission may follow the test interval
                point.mission_time = mission_time_of(self.model_at(point), settings.mission_time)
            return point
        except ValueError as error:
            raise bad_input(str(error)) from None


def _is_probability(value: float | str) -> bool:
    return not isinstance(value, str) and 0 <= value <= 1


def _is_linear_in(model: Model, name: str) -> bool:
    """Whether a name is that of an independent event, without copies, on which no frequency rests."""
    members = model.groups_by_member()
    event = model.basic_events.get(name)
    if not event or event.initiator or name in members or has_composites(model):
        return False
    if model.is_dynamic or has_standby(model) or model.flight_time:
        return False
    if not model.plant:
        return True
    apart = model.basic_events.keys() - members - {name}
    frequencies = filter(None, (initiator.frequency for initiator in model.plant.initiators.values()))
    return name not in model.plant.names_set() and all(
        kind is FrequencyKind.PARAMETER or (kind is not FrequencyKind.CONSEQUENCE and source in apart)
        for kind, source in frequencies
    )


class PointData:
    """The probabilities of a model's events at one time, each worked out when it is first wanted."""

    def __init__(self, model: Model, mission_time: float) -> None:
        self.model = model
        self.mission_time = mission_time
        self.evaluator = Evaluator(model.parameters, mission_time)
        self._known: dict[str, tuple[float, float]] = {}

    def probabilities(self, event: str) -> tuple[float, float]:
        """That an event with data is true, and that it is false."""
        if event not in self._known:
            self._known[event] = self.evaluator.probabilities(self.model.basic_events[event].value or 0.0)
        return self._known[event]

    def on_path(self, changed: ChangedEvents) -> "PointData":
        """With the probabilities that a path has set."""
        if not changed:
            return self
        own = self.model.basic_events
        events = {name: replace(own[name], value=value) for name, value in changed}
        return PointData(replace(self.model, basic_events=own | events), self.mission_time)

    def is_complete(self, events: frozenset[str]) -> bool:
        """Whether all these events have data."""
        return events.isdisjoint(self._without_data)

    @cached_property
    def _without_data(self) -> set[str]:
        return {name for name, event in self.model.basic_events.items() if event.value is None}
