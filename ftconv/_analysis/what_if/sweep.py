"""The figures of every result at each value of a sweep.

1. Where a point has the model's own logic, its figures come from the diagrams that are built already.
2. All others are solved anew, each in an equal share of the time that is left.

Where one event's probability is swept, either way is needed only for its two states.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from ftconv._analysis.dynamic.summary import solved_modules
from ftconv._analysis.figures.estimates import combined
from ftconv._analysis.measures.answers import at_mission_time
from ftconv._analysis.measures.values import OUT_OF_LIMITS
from ftconv._analysis.results import (
    Answer,
    Estimate,
    Progress,
    Result,
    Results,
    Sweep,
    SweepPoint,
    every_result,
    with_each_result,
)
from ftconv._analysis.run import policy
from ftconv._analysis.run.function import MethodAnswer
from ftconv._analysis.run.study import Study
from ftconv._analysis.run.weighted_sum import Factor, Found
from ftconv._analysis.settings import Settings
from ftconv._analysis.what_if.plant import PlantSweep
from ftconv._analysis.what_if.points import PointData, WhatIfPoint, WhatIfPoints
from ftconv._analysis.what_if.reuse import PointFigures, of_top
from ftconv._budget import Budget, Exhausted
from ftconv._errors import counted, some
from ftconv._model.expressions.evaluation import Evaluator, complement
from ftconv._model.measures import Measure
from ftconv._model.model import Model
from ftconv._solve.bounds.interval import Bounds
from ftconv._solve.time.repair import is_restored

_POINTS_AT_A_TIME = 128  # each holds a copy of the model's tables
_LEAST_SECONDS = 0.1  # for a point that is solved anew


class Sweeper:
    """`solve` analyses the model that the user gave, with other settings."""

    def __init__(
        self,
        study: Study,
        points: WhatIfPoints,
        plant: PlantSweep | None,
        solve: Callable[[Settings], Results],
        tell: Callable[[Progress], None],
    ) -> None:
        self._study = study
        self._points = points
        self._plant = plant
        self._solve = solve
        self._tell = tell
        self._found = defaultdict[WhatIfPoint, dict[str, SweepPoint]](dict)
        self._limited: set[str] = set()
        self._measures: dict[str, Measure] = {}

    def swept(self, results: Results, tops: Mapping[str, Found], budget: Budget) -> Results:
        """The results with their sweeps. Raises InputError and LimitError."""
        further = {result.top for result in (*results.sequences, *results.totals, *results.phases)}
        names = [*tops, *sorted(further)]
        points = self._points.all
        self._measures = {result.top: Measure(result.answer.measure) for result in every_result(results)}
        self._measuring = budget.part(share=policy.SWEPT_MEASURES_SHARE)
        is_linear = self._study.needs.keeps_diagrams and Measure.MTTF not in self._measures.values()
        ends = self._points.ends if is_linear else []
        with suppress(Exhausted, MemoryError):
            if ends:
                self._reuse(ends, tops, further, budget)
                self._between_ends(names, only_exact=True)
            open_names = self._lacking(points[0], names)
            open_tops = {name: top for name, top in tops.items() if name in open_names}
            if open_names:
                for start in range(0, len(points), _POINTS_AT_A_TIME):
                    some_points = points[start : start + _POINTS_AT_A_TIME]
                    self._reuse(some_points, open_tops, further.intersection(open_names), budget)
        if ends and not _is_approximate(self._study):
            open_names = self._lacking(points[-1], names)
            self._solve_anew(ends, open_names, results, budget)
            self._between_ends(open_names, only_exact=False)
        self._solve_anew(points, names, results, budget)
        late = {point for point in points if any(map(_is_late, self._found[point].values()))}
        missing = sum(bool(point in late or self._lacking(point, names)) for point in points)
        results = with_each_result(results, self._with_sweep)
        warnings = [*self._points.warnings, *self._wrong_measure(results), *_caveats_of_points(results)]
        if missing:
            warnings.append(
                f"the time or memory limit was reached before computing {counted(missing, 'point')} of the"
                " sweep; raise --time-limit"
            )
        return replace(results, warnings=(*results.warnings, *warnings))

    def _with_sweep(self, result: Result) -> Result:
        found = [self._found[point].get(result.top) or SweepPoint(point.value) for point in self._points.all]
        points = [replace(point, answer=self._answer_of(point, result)) for point in found]
        limited = result.limited or result.top in self._limited or any(map(_is_late, found))
        return replace(result, sweep=Sweep(self._points.name, tuple(points)), limited=limited)

    def _wrong_measure(self, results: Results) -> Iterator[str]:
        """For results without a test or a repair, to which the first or the last point may bring one."""
        study, points = self._study, self._points.all
        plain = [result for result in every_result(results) if result.answer.measure == Measure.PROBABILITY]
        for point in (points[0], points[-1]) if plain and not study.choice.stated else ():
            model = self._points.model_at(point)
            is_new = model.house_events != study.model.house_events or not study.needs.measures
            if is_new and is_restored(model, model.values(), point.mission_time):
                yield (
                    f"the sweep of {some([result.top for result in plain])} is at the mission time, though"
                    " its points may have tested or repaired components; give a --measure"
                )
                return

    def _answer_of(self, point: SweepPoint, result: Result) -> Answer:
        if result.answer.measure == Measure.PROBABILITY:
            return at_mission_time(self._study.model, point.probability, point.frequency)
        return point.answer or Answer(result.answer.measure, note=OUT_OF_LIMITS.note)

    def _lacking(self, point: WhatIfPoint, names: Sequence[str]) -> list[str]:
        return [name for name in names if name not in self._found[point]]

    def _reuse(
        self, points: Sequence[WhatIfPoint], tops: Mapping[str, Found], further: set[str], budget: Budget
    ) -> None:
        data = {}
        for point in points:
            budget.spend(0)
            as_set = self._points.model_at(point)
            model = self._study.as_analysed(as_set, point.mission_time, earlier=self._study.model)
            if _has_logic_of(self._study.model, model) and not _has_intervals(model, point.mission_time):
                data[point] = PointData(model, point.mission_time)
        figures = PointFigures(self._measures, self._measuring)
        for name, top in tops.items():
            kept = [found.kept for found in top.functions if found.kept]
            if len(kept) < len(top.terms):
                continue
            events = frozenset().union(*(diagram.events for diagram in kept))
            ready = {point: own for point, own in data.items() if own.is_complete(events)}
            if ready:
                for point, at_point in zip(ready, of_top(top, ready, figures, budget), strict=True):
                    self._found[point][name] = at_point
        if self._plant and further:
            self._tell(Progress(f"sweeping {self._points.name}"))
            for point, by_name in self._plant.at(data, further, figures, budget):
                self._found[point] |= by_name

    def _between_ends(self, names: list[str], only_exact: bool) -> None:
        """A figure is (1 - q) times that with the event working, plus q times that with it failed."""
        for name in names:
            working, failed = (self._found[end].get(name) for end in self._points.ends)
            if not working or not failed:
                continue
            figures = working.probability, working.frequency, failed.probability, failed.frequency
            if only_exact and not all(estimate.exact for estimate in figures if estimate):
                continue
            for point in self._points.all:
                probability = _mixed(working.probability, failed.probability, point.value)
                frequency = _mixed(working.frequency, failed.frequency, point.value)
                answer = _mixed_answer(working.answer, failed.answer, point.value)
                self._found[point].setdefault(name, SweepPoint(point.value, probability, frequency, answer))

    def _solve_anew(self, points: list[WhatIfPoint], names: list[str], own: Results, budget: Budget) -> None:
        unsolved = [point for point in points if self._lacking(point, names)]
        for point, part in policy.in_equal_shares(unsolved, budget):
            lacking = self._lacking(point, names)
            if not budget.seconds:
                self._limited.update(lacking)
                continue
            measures = list(dict.fromkeys(self._measures[name] for name in lacking))
            for measure, share in policy.in_equal_shares(measures, part):
                alike = [name for name in lacking if self._measures[name] is measure]
                solved = self._anew(replace(point.settings, measure=measure), alike, share)
                for name in alike:
                    result = solved.get(name) or _never_reached(own[name])
                    answer = replace(result.answer, cut_sets=None, cut_sets_total=None, importance=None)
                    self._found[point][name] = SweepPoint(
                        point.value, result.probability, result.frequency, answer
                    )

    def _anew(self, settings: Settings, names: list[str], budget: Budget) -> dict[str, Result]:
        self._tell(Progress(f"sweeping {self._points.name}"))
        study = self._study
        settings = replace(settings, listed=0, time_limit=max(budget.seconds, _LEAST_SECONDS))
        if study.needs.keeps_diagrams and study.settings.cut_sets != "mocus":
            settings = replace(settings, cut_sets="none", path_sets=False)
        if not study.model.plant:
            settings = replace(settings, tops=names)
        results = self._solve(settings)
        every = every_result(results)
        self._limited.update(result.top for result in every if result.limited and result.top in names)
        return {result.top: result for result in every}


def _is_approximate(study: Study) -> bool:
    """Whether values may come from changed cut sets, and so be linear in no event."""
    return bool(study.cut_set_substitutions) or study.settings.success == "delete-term"


def _never_reached(result: Result) -> Result:
    """A sequence or an end state, at a point where no path leads to it."""
    zero = Estimate(0.0, 0.0, 0.0, True)
    answer = Answer(result.answer.measure, **vars(zero), unit=result.answer.unit)
    return replace(
        result, probability=result.probability and zero, frequency=result.frequency and zero, answer=answer
    )


def _is_late(point: SweepPoint) -> bool:
    return point.answer is not None and point.answer.note == OUT_OF_LIMITS.note


def _doubts_of(answer: Answer) -> list[str]:
    has_note = answer.note and answer.measure != Measure.PROBABILITY
    return [*answer.caveats, f"there is no sure answer: {answer.note}"] if has_note else [*answer.caveats]


def _caveats_of_points(results: Results) -> Iterator[str]:
    """One warning for the points that have a caveat or a note which their result lacks."""
    caveats: dict[float, str] = {}
    for result in every_result(results):
        for point in result.sweep.points if result.sweep else ():
            for caveat in _doubts_of(point.answer) if point.answer and not _is_late(point) else ():
                if caveat not in _doubts_of(result.answer):
                    caveats.setdefault(point.value, caveat)
    if caveats:
        (value, caveat), *others = caveats.items()
        more = f" (and at {counted(len(others), 'other point')})" if others else ""
        yield f"in the sweep at {value:g}{more}, {caveat}"


def _has_logic_of(model: Model, other: Model) -> bool:
    return (
        model.gates == other.gates
        and model.diagrams == other.diagrams
        and model.house_events == other.house_events
        and model.modules == other.modules
    )


def _has_intervals(model: Model, mission_time: float) -> bool:
    """Whether a dynamic module has only bounds, which a new run carries up to the tops."""
    if not model.modules:
        return False
    modules = solved_modules(model, Evaluator(model.parameters, mission_time))
    return any(module.bounds.lower < module.bounds.upper for module in modules.values())


def _mixed(working: Estimate | None, failed: Estimate | None, probability: float) -> Estimate | None:
    if not working or not failed:
        return None
    shares = complement(probability), probability
    weights = [[Factor(Estimate(share, share, share, True), share)] for share in shares]
    answers = [
        MethodAnswer(end.value, Bounds(end.lower, end.upper), end.exact, never_true=not end.upper)
        for end in (working, failed)
    ]
    return combined(weights, answers)


def _mixed_answer(working: Answer | None, failed: Answer | None, probability: float) -> Answer | None:
    if not working or not failed:
        return None

    def mixed(first: float | None, second: float | None) -> float | None:
        return (
            None
            if first is None or second is None
            else complement(probability) * first + probability * second
        )

    value = mixed(working.value, failed.value)
    lower, upper = mixed(working.lower, failed.lower), mixed(working.upper, failed.upper)
    note = working.note or failed.note
    error = None if note or lower is not None else mixed(_error_of(working), _error_of(failed))
    caveats = (*working.caveats, *failed.caveats)
    exact = working.exact and failed.exact
    return Answer(working.measure, value, lower, upper, working.unit, exact, error, note, caveats)


def _error_of(answer: Answer) -> float | None:
    if answer.lower is None or answer.upper is None:
        return answer.error
    return answer.upper - answer.lower
