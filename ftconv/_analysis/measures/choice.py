"""Which measures a result is given in."""

from collections.abc import Iterable, Sequence
from functools import cached_property

from ftconv._analysis.settings import Settings, requirements_of
from ftconv._model.definition import AVAILABILITY
from ftconv._model.expressions.dependence import varies_with_time
from ftconv._model.expressions.expression import Value
from ftconv._model.measures import MEASURE_NAMES, Measure
from ftconv._model.model import BasicEvent, Model
from ftconv._solve.probabilities import Undefined
from ftconv._solve.time.proof_tests import tests_under
from ftconv._solve.time.repair import is_restored, settling_time


class Equipment:
    """Some events and further laws, and what happens to them after a failure."""

    def __init__(
        self, model: Model, mission_time: float, events: Sequence[BasicEvent], laws: Iterable[Value] = ()
    ) -> None:
        self._model = model
        self._mission_time = mission_time
        self._events = events
        self._values = [*(event.value for event in events if event.value is not None), *laws]

    @cached_property
    def varies(self) -> bool:
        """Whether any changes with time."""
        return varies_with_time(self._model, self._values)

    @cached_property
    def is_restored(self) -> bool:
        """Whether any is tested or repaired."""
        return self.varies and is_restored(self._model, self._values, self._mission_time)

    @cached_property
    def gives_availability(self) -> bool:
        """Whether a system of them can be up although it has failed before."""
        is_renewed = self.is_restored or (self.varies and self._model.flight_time)
        return bool(is_renewed) or any(AVAILABILITY in event.attributes for event in self._events)

    def leading_measure(self, is_frequency: bool) -> Measure:
        """That of a result of them, if none is stated."""
        has_flights = bool(self._model.flight_time)
        if is_frequency:
            is_uneven = self.is_restored or (has_flights and self.varies)
            return Measure.MEAN_FREQUENCY if is_uneven else Measure.PROBABILITY
        if has_flights:
            return Measure.PER_FLIGHT_HOUR
        if self._is_tested:
            return Measure.PFD
        return Measure.UNAVAILABILITY if self.gives_availability and self._settles else Measure.PROBABILITY

    @cached_property
    def _is_tested(self) -> bool:
        return self.is_restored and any(tests_under(self._model, self._values))

    @cached_property
    def _settles(self) -> bool:
        try:
            settling_time(self._model, self._values)
        except Undefined:
            return False
        return True


class MeasureChoice:
    """What the settings and the model state."""

    def __init__(self, model: Model, settings: Settings) -> None:
        self.targets = (*requirements_of(settings), *model.targets)
        self._of_targets = [target.measure for target in self.targets if target.measure]
        self._of_model = model.measure
        stated = MEASURE_NAMES.get(settings.measure or "") or model.measure
        self.stated = stated or next(iter(self._of_targets), None)

    def measures(self, equipment: Equipment, is_frequency: bool) -> tuple[Measure, ...]:
        """The one that leads; the model's own, for targets that name none; and those that targets name."""
        own = self._of_model or equipment.leading_measure(is_frequency)
        leading = self.stated or own
        all_name_one = len(self._of_targets) == len(self.targets)
        return leading, leading if all_name_one else own, *self._of_targets

    def bears_on(self, model: Model, mission_time: float) -> bool:
        """Whether another measure than `probability` is stated, or any component may make one lead."""
        equipment = Equipment(model, mission_time, list(model.basic_events.values()), model.values())
        stated = {self.stated, self._of_model, *self._of_targets} - {None, Measure.PROBABILITY}
        return bool(stated or model.flight_time or equipment.gives_availability)
