"""One function's figure in a measure. NumPy is imported only for a function that changes with time."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from ftconv._analysis.figures.sil_bands import short_mission_warning, spans_to_compare
from ftconv._analysis.measures.choice import Equipment
from ftconv._analysis.run.findings import Measured
from ftconv._analysis.run.function import MethodAnswer
from ftconv._budget import Budget, Exhausted
from ftconv._kernel.circuit import Circuit
from ftconv._model.expressions.expression import Value
from ftconv._model.measures import MEASURES, Measure
from ftconv._model.model import BasicEvent, Model
from ftconv._solve.bounds.interval import Bounds
from ftconv._solve.probabilities import Undefined
from ftconv._solve.time.flights import at_end_of_flight
from ftconv._solve.time.proof_tests import ProofTestSchedule, schedules_of

if TYPE_CHECKING:
    from ftconv._solve.many_points import System
    from ftconv._solve.time.over_time import OverTime

INTEGRAL_ERROR = 1e-6
"""The relative error that is allowed for in an integral. Its rules agree to a tenth of that."""

LOST_IN_A_COMPLEMENT = 1e-12
"""At most, absolutely, by a circuit that is not ordered, for other data than it was compiled for."""

OUT_OF_LIMITS = Measured(None, note="the time or memory limit was reached", limited=True)

_SUMS = (Measure.UNAVAILABILITY, Measure.PER_FLIGHT_HOUR)  # the others that change with time are integrals


@dataclass
class Measuring:
    """A function's diagram with the data of its events, and the factors that multiply it at each time."""

    model: Model
    mission_time: float
    diagram: Circuit
    events: dict[int, BasicEvent]
    coherent: bool
    factors: tuple[Value, ...] = ()
    start: float = 0.0
    """The time from which means are taken."""

    @cached_property
    def equipment(self) -> Equipment:
        return Equipment(self.model, self.mission_time, list(self.events.values()), self.factors)

    def is_as_at_mission_time(self, measure: Measure) -> bool:
        """Whether all figures in the measure are those at the mission time, if it has any."""
        return measure is Measure.UNRELIABILITY or not self.equipment.varies

    def system(self, budget: Budget) -> System:
        from ftconv._solve.many_points import System

        return System(self.diagram, self.events, budget, self.factors)

    def measured(self, measure: Measure, at_mission_time: MethodAnswer, budget: Budget) -> Measured:
        """The figure, or why there is none. That of `per-flight-hour` is still per flight."""
        try:
            self._check(measure, budget)
            if self.is_as_at_mission_time(measure):
                return Measured(at_mission_time)
            value = self._value(measure, budget)
            warnings = self._warnings(measure, budget)
        except Undefined as reason:
            return Measured(None, note=str(reason))
        except (Exhausted, MemoryError):
            return OUT_OF_LIMITS
        is_integral = measure not in _SUMS
        error = INTEGRAL_ERROR * value if is_integral else 0.0
        if not self.diagram.is_ordered and measure is not Measure.PFH:
            error += LOST_IN_A_COMPLEMENT
        bounds = Bounds(max(0.0, value - error), value + error)
        never_true = not value and at_mission_time.never_true
        answer = MethodAnswer(value, bounds, exact=not error, never_true=never_true)
        return Measured(answer, is_proved=not (is_integral and error), warnings=warnings)

    def shortfall(self, measure: Measure, value: float, budget: Budget) -> float:
        """How far a mean over whole test intervals is above `value`. Raises Undefined and Exhausted."""
        if not MEASURES[measure].is_mean or self.short_mission():
            return 0.0
        spans = spans_to_compare(self._schedules, self.mission_time, least=INTEGRAL_ERROR)
        wholes = [
            replace(self, start=start, mission_time=end)._value(measure, budget) for start, end in spans
        ]
        return max([value, *wholes]) - value

    @cached_property
    def _schedules(self) -> dict[ProofTestSchedule, list[str]]:
        events = [*self.events.values(), *(BasicEvent("a branch", law) for law in self.factors)]
        return schedules_of(self.model, events, self.mission_time)

    def short_mission(self) -> tuple[str, ...]:
        """The caveat, if the mission ends before a component has been through a test interval."""
        warning = short_mission_warning(self._schedules, self.mission_time)
        return (warning,) if warning else ()

    def _check(self, measure: Measure, budget: Budget) -> None:
        """Raises Undefined where a measure has no meaning, or is not computed."""
        equipment = self.equipment
        if measure is Measure.PER_FLIGHT_HOUR and not self.model.flight_time:
            raise Undefined("the model has no flight_time")
        if MEASURES[measure].is_mean and equipment.varies and not self.mission_time:
            raise Undefined("the mission has no length")
        if measure in (Measure.PFH, Measure.MTTF) and not equipment.varies:
            raise Undefined("its events have fixed probabilities, and no rates")
        if measure in (Measure.UNRELIABILITY, Measure.MTTF) and equipment.gives_availability:
            raise Undefined("it is not computed where components are repaired, tested or renewed")
        if measure in (Measure.PFH, Measure.UNRELIABILITY, Measure.MTTF) and equipment.varies:
            if not self.coherent:
                raise Undefined("the logic has negation")
            if self.factors:
                raise Undefined("a branch has a probability that changes with time")
            if measure is Measure.UNRELIABILITY:
                self._over_time(self.model, budget).check_that_none_recovers()

    def _value(self, measure: Measure, budget: Budget) -> float:
        model = at_end_of_flight(self.model) if measure is Measure.PER_FLIGHT_HOUR else self.model
        over_time = self._over_time(model, budget)
        match measure:
            case Measure.PER_FLIGHT_HOUR:
                value = over_time.mean_at_steps(model.flight_time or 0.0)
            case Measure.UNAVAILABILITY:
                value = over_time.long_run_probability()
            case Measure.PFH:
                value = over_time.failure_frequency()
            case Measure.MTTF:
                value = over_time.mean_time_to_failure()
            case _:
                value = over_time.average()
        if not math.isfinite(value):
            raise Undefined("it is not finite")
        return value

    def _warnings(self, measure: Measure, budget: Budget) -> tuple[str, ...]:
        if measure is Measure.PFH and (at_start := self._over_time(self.model, budget).probability_at(0.0)):
            return (
                f"the system has failed from the start with a probability of {at_start:.3g}, which PFH does"
                " not count",
            )
        return ()

    def _over_time(self, model: Model, budget: Budget) -> OverTime:
        from ftconv._solve.time.over_time import OverTime

        return OverTime(self.system(budget), model, self.mission_time, self.start)
