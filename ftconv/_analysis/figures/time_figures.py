"""A top's figures over time. NumPy and SciPy are imported only where no closed form serves."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar

from ftconv._analysis.dynamic.summary import one_sided_notes
from ftconv._analysis.figures.sil_bands import PFD, PFH, Scale, short_mission_warning, spans_to_compare
from ftconv._analysis.results import TimeFigures
from ftconv._analysis.run import policy
from ftconv._analysis.run.findings import Findings
from ftconv._analysis.run.function import NO_DIAGRAM, Function
from ftconv._analysis.run.study import Study
from ftconv._analysis.run.weighted_sum import Found, Top
from ftconv._budget import Budget, Exhausted
from ftconv._errors import some
from ftconv._model.expressions.dependence import varies_with_time
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.expressions.expression import Value
from ftconv._model.measures import Measure
from ftconv._model.model import Model
from ftconv._solve.probabilities import MayNeverFail, Undefined
from ftconv._solve.time.constant_rates import ConstantRates
from ftconv._solve.time.proof_tests import schedules_of
from ftconv._walk import inputs_first

if TYPE_CHECKING:
    from ftconv._solve.many_points import System
    from ftconv._solve.time.over_time import OverTime

_T = TypeVar("_T")

_FROM_CUT_SETS = (
    "there is no full decision diagram, so the figures over time come from the likeliest cut sets"
)
# Leaving out cut sets lowers the probability at every time. With negation, a cut set overstates its cause.
_ERRORS_IF_COHERENT = (
    "probabilities may be too low, the MTTF too high, and rates either; no SIL band is given"
)
_ERRORS_WITH_NEGATION = "with negation they may be too low or too high; no SIL band is given"
_PFH_COUNTS_ALL = (
    "PFH counts every failure of the system, detected ones too, unlike the formulas of IEC 61508-6 Annex B"
)
_FIXED_IN_THE_LONG_RUN = (
    "in the steady state, an event of fixed probability adds to the time down, but not to the failures"
)
_CAUSES_SHARE_PROBABILITY = "common-cause factors apply to a probability and not to a rate"
_TOO_MUCH_WORK = "it takes long for this model, so it is computed only with --curve"
_SMALL_PROBABILITY = 0.1
"""Up to this Q, a share of it is within about 5% of what that share of the rate would give."""


def time_figures(study: Study, top: Top, found: Found, budget: Budget) -> TimeFigures | None:
    """The rate, lives or steady state of a top with time laws; PFDavg with tests; what `--curve` adds."""
    events = [study.events[event] for event in top.functions[0].events]
    found.caveats += shared_cause_caveats(study, study.model.roots_of(top.name))
    has_laws = (
        varies_with_time(study.model, [event.value for event in events]) and not study.model.flight_time
    )
    if not (has_laws or study.settings.curve):
        return None
    function = top.only_function
    if function and function.has_any_diagram:
        return _FiguresOverTime(study, top, function, found.functions[0], budget).all(has_laws)
    reason = NO_DIAGRAM if function else "the top has initiating events, so its result is a frequency"
    if study.settings.curve:
        study.warn(top, f"no curve is given, as {reason}")
    return TimeFigures(notes=(f"no figures over time: {reason}",))


def over_time_of(study: Study, function: Function, budget: Budget) -> OverTime:
    """A function's probability over time."""
    from ftconv._solve.time.over_time import OverTime

    return OverTime(system_of(study, function, budget), study.model, study.mission_time)


def system_of(study: Study, function: Function, budget: Budget) -> System:
    """A function's diagram, ready for many points at once."""
    from ftconv._solve.many_points import System

    diagram = function.best_diagram(budget)
    return System(diagram, {event: study.events[event] for event in diagram.leaves}, budget)


class _SharedCauses:
    """The members of common-cause groups under some gates, as far as they have time laws.

    It matters for those that common causes take shares of a probability Q(t), and not of a rate.
    """

    def __init__(self, model: Model, roots: list[str]) -> None:
        self._model = model
        self._causes_by_member: dict[str, list[Value]] = {}
        if not model.expanded_members:
            return
        under = set(inputs_first(roots, model.inputs_of))
        in_modules = {event for name in model.modules.keys() & under for event in model.modules[name].events}
        drawn = model.as_drawn
        for member in model.expanded_members:
            if member not in under and in_modules.isdisjoint(drawn.inputs_of(member)):
                continue
            events = drawn.events_among(drawn.inputs_of(member))
            causes = [event.value for event in events if event.value is not None]
            if varies_with_time(model, causes):
                self._causes_by_member[member] = causes

    def __bool__(self) -> bool:
        return bool(self._causes_by_member)

    def likely_groups(self, hours: float) -> list[str]:
        """The groups that divide, at this time, a probability that is no longer small."""
        evaluator = Evaluator(self._model.parameters, hours)
        groups = set()
        for member, causes in self._causes_by_member.items():
            shares = [share for share in map(evaluator.value, causes) if share > 0]
            if len(shares) > 1 and sum(shares) > _SMALL_PROBABILITY:
                groups.add(self._model.expanded_members[member])
        return sorted(groups)


def shared_cause_caveats(study: Study, roots: list[str]) -> list[str]:
    """For the groups that divide a probability which is not small, at the mission time or before a test."""
    causes, end = _SharedCauses(study.model, roots), study.mission_time
    if not causes:
        return []
    schedules = schedules_of(study.model, study.model.basic_events.values(), end)
    times = {
        end,
        *(time for interval, first in schedules for time in (first, first + interval) if time < end),
    }
    groups = sorted({group for time in times for group in causes.likely_groups(time)})
    return [_far_too_low(groups)] if groups else []


def _far_too_low(groups: list[str]) -> str:
    return (
        f"{_CAUSES_SHARE_PROBABILITY}, and a member's probability is above {_SMALL_PROBABILITY} in"
        f" {some(groups)}, so the probability and the failure rate may be far too low; to share the"
        " rate, give the common cause an event of its own"
    )


class _FiguresOverTime:
    """Computes each figure, or notes why there is none."""

    def __init__(
        self, study: Study, top: Top, function: Function, findings: Findings, budget: Budget
    ) -> None:
        self._study = study
        self._measured = {
            measure: part.answer.value for measure, part in findings.measured.items() if part.answer
        }
        self._top = top
        self._function = function
        self._budget = budget
        self._found = TimeFigures()
        self._notes: list[str] = []
        events = [study.events[event] for event in function.best_diagram(budget).leaves]
        self._values = [event.value for event in events]
        self._schedules = schedules_of(study.model, events, study.mission_time)
        self._short_mission = short_mission_warning(self._schedules, study.mission_time)

    def all(self, has_laws: bool) -> TimeFigures:
        steps = self._study.settings.curve
        if has_laws:
            self._add_lives()
        if steps:
            curve = self._figure("curve", lambda: tuple(self._over_time.curve(steps)))
            self._found = replace(self._found, curve=curve)
        if steps or Measure.PFD in self._measured:
            self._add_average(self._budget)
        elif self._schedules:
            self._add_unasked_average()
        if Measure.PFH in self._measured or (steps and self._over_time.is_restored):
            self._add_failure_frequency()
        if self._short_mission:
            self._warn(self._short_mission)
        if self._found.failure_rate is not None and not self._function.coherent:
            self._notes.append(
                "the logic has negation, so the failure rate is net of the failures that end the top event"
            )
        names = [self._study.graph.names[event] for event in self._function.events]
        for note in one_sided_notes(self._study.modules, names, "the figures over time"):
            self._warn(note)
        from_cut_sets = not self._function.diagram
        if from_cut_sets:
            errors = _ERRORS_IF_COHERENT if self._function.coherent else _ERRORS_WITH_NEGATION
            self._warn(f"{_FROM_CUT_SETS}: {errors}")
        return replace(self._found, from_cut_sets=from_cut_sets, notes=tuple(self._notes))

    def _add_lives(self) -> None:
        closed_form = self._closed_form()
        lifetime = closed_form or self._over_time
        rate = self._figure("failure rate", lifetime.failure_rate)
        mttf = self._coherent_figure("MTTF", lambda: self._mttf(lifetime))
        self._found = replace(self._found, failure_rate=rate, mttf=mttf)
        if closed_form or not self._over_time.is_restored:
            self._found = replace(self._found, b10_life=self._coherent_figure("B10 life", lifetime.b10_life))
        else:
            self._add_steady_state()
        self._tell_of_shared_causes(self._found.b10_life)

    @cached_property
    def _shared_causes(self) -> _SharedCauses:
        return _SharedCauses(self._study.model, self._study.model.roots_of(self._top.name))

    def _mttf(self, lifetime: ConstantRates | OverTime) -> float:
        """No share of a probability ever reaches 1, which can make the MTTF many times too long."""
        try:
            mttf = lifetime.mean_time_to_failure()
        except MayNeverFail as reason:
            if self._shared_causes and self._function.diagram:
                raise Undefined(
                    f"{reason}; {_CAUSES_SHARE_PROBABILITY}, so failure never becomes certain"
                ) from None
            raise
        if self._shared_causes.likely_groups(mttf):
            warning = f"{_CAUSES_SHARE_PROBABILITY}, so the MTTF may be many times too long"
            self._warn(warning, is_caveat=Measure.MTTF in self._measured)
        elif self._shared_causes:
            self._notes.append(f"{_CAUSES_SHARE_PROBABILITY}, which lengthens the MTTF")
        return mttf

    def _tell_of_shared_causes(self, b10_life: float | None) -> None:
        if b10_life is not None and self._shared_causes.likely_groups(b10_life):
            self._notes.append(f"{_CAUSES_SHARE_PROBABILITY}, which lengthens the B10 life")
        if groups := self._shared_causes.likely_groups(self._study.mission_time):
            self._warn(_far_too_low(groups))

    def _add_steady_state(self) -> None:
        state = self._figure("steady state", self._over_time.steady_state)
        if state is None:
            return
        self._found = replace(self._found, availability=state.up, unavailability=state.down)
        mtbf = self._coherent_figure("MTBF or mean down time", state.mean_time_between_failures)
        if mtbf is None:
            return
        if any(value and not varies_with_time(self._study.model, [value]) for value in self._values):
            self._notes.append(_FIXED_IN_THE_LONG_RUN)
        self._found = replace(self._found, mtbf=mtbf, mean_down_time=state.mean_down_time())

    def _add_unasked_average(self) -> None:
        """It gets a fixed allowance of work, so that it neither holds up a run nor makes it `limited`."""
        sharing = min(self._study.top_count, policy.UNASKED_AVERAGE_MOST_SHARING)
        effort = policy.UNASKED_AVERAGE_EFFORT / sharing
        self._add_average(self._budget.part(share=policy.UNASKED_AVERAGE_SHARE, steps=effort))
        self._function.best_diagram(self._budget)  # so that the diagram is no longer metered by the allowance

    def _add_average(self, budget: Budget) -> None:
        average = over_time_of(self._study, self._function, budget).average
        value = self._measured.get(Measure.PFD) or self._figure("time average", average)
        band = self._band(value, PFD, lambda span: span.average(), budget)
        self._found = replace(self._found, average=value, average_band=band)

    def _add_failure_frequency(self) -> None:
        value = self._measured.get(Measure.PFH)
        value = value or self._coherent_figure("failure frequency", self._over_time.failure_frequency)
        if value is not None:
            self._notes.insert(0, _PFH_COUNTS_ALL)  # the notes follow that figure
        band = self._band(value, PFH, lambda span: span.failure_frequency(), self._budget)
        self._found = replace(self._found, failure_frequency=value, failure_frequency_band=band)

    def _band(
        self, value: float | None, scale: Scale, mean: Callable[[OverTime], float], budget: Budget
    ) -> str | None:
        """It is withheld if it is owed to where the mission cuts the test intervals."""
        from ftconv._solve.time.over_time import OverTime

        if value is None or self._short_mission or not self._function.diagram:
            return None
        if not self._over_time.is_restored:
            return None
        study = self._study
        spans = spans_to_compare(self._schedules, study.mission_time)
        if not spans:
            return scale.band(value)

        def highest() -> tuple[float, float, float]:
            system = system_of(study, self._function, budget)
            return max((mean(OverTime(system, study.model, end, start)), start, end) for start, end in spans)

        name = f"SIL band for {scale.name}, which is checked over whole test intervals"
        found = self._figure(name, highest)
        if found is None:
            return None
        whole, start, end = found
        keeps_band = whole <= value or scale.band(whole) == scale.band(value)
        if scale.is_flattered(value, whole):
            outcome = "" if keeps_band else ", so no SIL band is given"
            self._warn(
                f"the mission holds part of a test interval, which lowers {scale.name}: over whole intervals,"
                f" from {start:g} to {end:g} hours, it is {whole:.3g}{outcome}; use a --mission-time of many,"
                " or of whole, test intervals"
            )
        return scale.band(value) if keeps_band else None

    def _closed_form(self) -> ConstantRates | None:
        study, diagram = self._study, self._function.best_diagram(self._budget)
        return ConstantRates.of(diagram, study.events, study.probabilities, study.model, study.mission_time)

    @cached_property
    def _over_time(self) -> OverTime:
        return over_time_of(self._study, self._function, self._budget)

    def _coherent_figure(self, name: str, compute: Callable[[], float]) -> float | None:
        if self._function.coherent:
            return self._figure(name, compute)
        self._notes.append(f"no {name}: the logic has negation")
        return None

    def _figure(self, name: str, compute: Callable[[], _T]) -> _T | None:
        try:
            value = compute()
            if isinstance(value, float) and not math.isfinite(value):
                raise Undefined("it is not finite")
            return value
        except MayNeverFail as reason:
            cause = str(reason) if self._function.diagram else "the likeliest cut sets alone may never occur"
            self._notes.append(f"no {name}: {cause}")
        except Undefined as reason:
            self._notes.append(f"no {name}: {reason}")
        except (Exhausted, MemoryError) as error:
            if isinstance(error, Exhausted) and error.resource == "work":
                self._notes.append(f"no {name}: {_TOO_MUCH_WORK}")
            else:
                self._top.limited = True
                self._warn(f"no {name}: the limits were reached")
        return None

    def _warn(self, note: str, is_caveat: bool = False) -> None:
        self._notes.append(note)
        if is_caveat:
            self._top.caveats.append(note)
        self._study.warn(self._top, note)
