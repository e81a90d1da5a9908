"""A result's answer in the user's own terms, and the verdicts on it."""

from collections.abc import Iterator
from typing import NamedTuple

from ftconv._analysis.results import TargetCheck
from ftconv._analysis.what_if.targets import WORST_FIRST
from ftconv._input.units import YEARS
from ftconv._model.measures import MEASURES, Measure
from ftconv._views.result import ResultView
from ftconv._views.run import RunView
from ftconv._views.table import Figure
from ftconv._views.wording import DIGITS, TABLE_DIGITS, digits_near_one, figure, in_unit

_HOURS_A_YEAR = float(YEARS.factor)
_FIT = 1e-9  # an hour
_AN_HOUR = {"hours": 1, "minutes": 60, "seconds": 3600}

TIME_FIGURES = {
    Measure.PFD: ("average",),
    Measure.PFH: ("failure_frequency",),
    Measure.UNAVAILABILITY: ("unavailability", "availability", "mtbf"),
    Measure.MTTF: ("mttf",),
}
"""The fields of `TimeFigures` that an answer and what follows from it give too, its own first."""


class DerivedFigure(NamedTuple):
    """One that follows from an answer."""

    title: str
    figure: Figure
    unit: str = ""


def derived_figures(of: ResultView) -> Iterator[DerivedFigure]:
    """Those that the users of a measure speak in."""
    answer, time = of.result.answer, of.result.time
    value, exact = answer.value, answer.exact
    if value is None or of.is_in_doubt:  # they would look surer than they are
        return
    if of.measure is Measure.PFD and value:
        yield DerivedFigure("Risk reduction factor", Figure(1 / value, TABLE_DIGITS, exact=exact))
    if of.measure is Measure.PFH:
        yield DerivedFigure("Failures in time", Figure(value / _FIT, exact=exact), "FIT")
    if of.measure in (Measure.UNAVAILABILITY, Measure.UNRELIABILITY) and value <= 1:
        title = "Availability" if of.measure is Measure.UNAVAILABILITY else "Reliability"
        yield DerivedFigure(title, Figure(1 - value, digits_near_one(1 - value), exact=exact))
    if of.measure is Measure.UNAVAILABILITY:
        hours = value * _HOURS_A_YEAR
        unit = next((unit for unit, count in _AN_HOUR.items() if hours * count >= 1), "seconds")
        yield DerivedFigure("Time down", Figure(hours * _AN_HOUR[unit], exact=exact), f"{unit} a year")
        if time and time.mtbf:
            yield DerivedFigure("Outages", Figure(_HOURS_A_YEAR / time.mtbf, exact=exact), "a year")
            mtbf = Figure(time.mtbf, DIGITS, f"{of.path}.time.mtbf", exact)
            yield DerivedFigure("Mean time between failures", mtbf, "hours")


def meaning_of(run: RunView, of: ResultView) -> str:
    """A sentence that defines its measure."""
    meaning = MEASURES[of.measure].meaning.format(
        mission=run.results.mission_time, flight=run.model.flight_time
    )
    return f"That is {meaning}."


def band_of(of: ResultView) -> str | None:
    """The SIL band of an answer, if it has one."""
    own, *_ = TIME_FIGURES.get(of.measure, ("",))
    return getattr(of.result.time, f"{own}_band", None)


class Judged(NamedTuple):
    """One verdict, the result that it is on, and its path in the JSON."""

    of: ResultView
    check: TargetCheck
    path: str

    @property
    def reason(self) -> str:
        """With the figure, if that is not the answer."""
        check = self.check
        is_shown = check.measure in (self.of.measure, Measure.PROBABILITY)
        if is_shown or check.value is None:
            return check.reason
        other = MEASURES[Measure(check.measure)]
        return f"{check.reason} ({other.title} {in_unit(figure(check.value), other.unit)})"


def verdicts_on(of: ResultView) -> list[Judged]:
    checks = of.result.target.checks if of.result.target else ()
    return [Judged(of, check, f"{of.path}.target.checks.{place}") for place, check in enumerate(checks)]


def all_verdicts(run: RunView) -> list[Judged]:
    """The worst first."""
    every = [judged for of in run.every for judged in verdicts_on(of)]
    return sorted(every, key=lambda judged: WORST_FIRST.index(judged.check.verdict))


def targets_are(verdicts: list[Judged]) -> str:
    """The start of a sentence that ends with the worst verdict."""
    first, *others = dict.fromkeys(judged.check.target for judged in verdicts)
    if others:
        return "The targets are "
    return f"The target {first} is " if "=" in first else f"The target of {first} is "


def limits_of(of: ResultView) -> list[float]:
    """Those of its targets that are on its answer, or that hold for it too, as a bare one does."""
    checks = (judged.check for judged in verdicts_on(of))
    own = (check.limit for check in checks if check.measure == of.measure or "=" not in check.target)
    return list(dict.fromkeys(limit for limit in own if limit is not None))
