"""One analysis, from a model and settings to results."""

import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace

from ftconv._analysis.dynamic.summary import modules_in
from ftconv._analysis.event_trees.sums import PlantRun
from ftconv._analysis.figures.details import with_details
from ftconv._analysis.figures.time_figures import time_figures
from ftconv._analysis.record import Details, Record
from ftconv._analysis.results import Progress, Result, Results
from ftconv._analysis.run import policy
from ftconv._analysis.run.assembly import result_of, settled_events_warnings
from ftconv._analysis.run.deep_stack import on_deep_stack
from ftconv._analysis.run.examination import examine
from ftconv._analysis.run.log import log
from ftconv._analysis.run.needs import idle_settings
from ftconv._analysis.run.schedule import Scheduler
from ftconv._analysis.run.study import Study
from ftconv._analysis.run.tops import sums_for_tops, top_names
from ftconv._analysis.run.weighted_sum import Found, Top
from ftconv._analysis.settings import Settings
from ftconv._analysis.what_if.plant import PlantSweep
from ftconv._analysis.what_if.points import WhatIfPoints
from ftconv._analysis.what_if.sweep import Sweeper
from ftconv._analysis.what_if.targets import with_verdicts
from ftconv._budget import Budget, Limits
from ftconv._model.model import Model
from ftconv._solve.sampling.sample_stream import CURRENT_STREAM, SampleStream
from ftconv._workers.placement import IN_THIS_PROCESS, Placement

OnProgress = Callable[[Progress], None]


def run(
    model: Model,
    settings: Settings,
    progress: OnProgress | None = None,
    *,
    started: float | None = None,
    sample_stream: SampleStream = CURRENT_STREAM,
    placement: Placement = IN_THIS_PROCESS,
) -> Results:
    """Analyse a model. The time limit counts from `started`, a reading of `time.monotonic`."""
    with ExitStack() as cleanup:
        analysis = _Analysis(model, settings, started, sample_stream, placement, cleanup, for_report=False)
        return analysis.results(progress)


def run_for_report(
    model: Model,
    settings: Settings,
    progress: OnProgress | None = None,
    *,
    started: float | None = None,
    sample_stream: SampleStream = CURRENT_STREAM,
    placement: Placement = IN_THIS_PROCESS,
) -> Record:
    """As `run`, with the details that a report shows, and with time left over to print them."""
    with ExitStack() as cleanup:
        analysis = _Analysis(model, settings, started, sample_stream, placement, cleanup, for_report=True)
        return Record(analysis.results(progress), analysis.details)


class _Analysis:
    def __init__(
        self,
        model: Model,
        settings: Settings,
        started: float | None,
        sample_stream: SampleStream,
        placement: Placement,
        cleanup: ExitStack,
        for_report: bool,
    ) -> None:
        end = (started or time.monotonic()) + settings.time_limit
        self._limits = Limits(settings.memory_limit)
        self._study = Study(model, settings, Budget(self._limits, end), sample_stream)
        self._progress: OnProgress | None = None
        self._model = model
        self._placement = placement
        self._points = WhatIfPoints(model, settings, self._study.mission_time) if settings.sweep else None
        self._plant = PlantRun(self._study, self._show, placement, cleanup) if model.plant else None
        self._names = top_names(model, settings, dict.fromkeys(self._plant.names) if self._plant else ())
        self._deadlines = policy.deadlines(end, settings.time_limit, len(self._names), for_report)
        self._sweeping = Budget(self._limits, self._deadlines.solving)
        if self._points:
            own_end = self._sweeping.part(share=policy.BEFORE_SWEEP_SHARE).deadline
            self._deadlines = self._deadlines._replace(solving=own_end)
        self._found: dict[str, Found] = {}
        self._for_report = for_report
        self._results: dict[str, Result] = {}
        self.details: dict[str, Details] = {}

    def results(self, progress: OnProgress | None) -> Results:
        study = self._study
        self._progress = progress
        modules = tuple(modules_in(study.model, study.modules))
        results = Results((), (), study.mission_time, study.settings, study.model, modules=modules)
        if self._plant:
            study.stopwatch.enter("solving the event trees and the phases")
            share = policy.PLANT_SHARE if self._names else 1.0
            plant = self._plant.results(Budget(self._limits, self._deadlines.solving).part(share=share))
            study.warnings += plant.warnings
            results = replace(results, sequences=plant.sequences, totals=plant.totals, phases=plant.phases)
        variables = len(study.events) + len(study.model.gates)
        on_deep_stack(self._solve, variables, self._limits, lambda: self._show(study.progress))
        study.stopwatch.log()
        warnings = [*study.warnings, *idle_settings(study.settings, has_sequences=self._has_sequences())]
        in_order = tuple(self._results[name] for name in self._names)
        results = replace(results, results=in_order, warnings=tuple(dict.fromkeys(warnings)))
        if self._points:
            results = self._swept(results, self._points)
        if study.settings.target is not None:
            results = with_verdicts(results, study.settings.target)
        return results

    def _swept(self, results: Results, points: WhatIfPoints) -> Results:
        plant = None
        if self._plant and self._study.needs.keeps_diagrams:
            plant = PlantSweep(self._study, self._plant.findings)

        def solve(settings: Settings) -> Results:
            return run(self._model, settings, placement=self._placement)

        return Sweeper(self._study, points, solve, self._show).swept(
            results, self._found, plant, self._sweeping
        )

    def _show(self, progress: Progress) -> None:
        if self._progress:
            self._progress(progress)

    def _has_sequences(self) -> bool:
        plant = self._study.model.plant
        return bool(plant and plant.initiators)

    def _solve(self) -> None:
        budget = Budget(self._limits, self._deadlines.solving)
        simplifying = budget.part(share=policy.SIMPLIFYING_SHARE)
        tops = sums_for_tops(self._study, self._names, simplifying)
        Scheduler(self._study, tops, self._finish, budget).run()

    def _finish(self, top: Top, budget: Budget) -> None:
        _log_outcome(top)
        deadline = max(self._deadlines.results, time.monotonic() + policy.LEAST_GRACE_SECONDS)
        grace = Budget(self._limits, deadline)
        found = examine(self._study, top, budget, grace)
        over_time = time_figures(self._study, top, budget) if top.quantified else None
        found.limited = top.limited
        result = result_of(self._study, found, over_time)
        for warning in settled_events_warnings(found.functions):
            self._study.warn(top, warning)
        if self._for_report:
            result, self.details[top.name] = with_details(self._study, top, result, len(self._names), grace)
        self._results[top.name] = result
        if self._points:
            self._found[top.name] = found
        top.terms.clear()  # their diagrams may be large


def _log_outcome(top: Top) -> None:
    if top.engine:
        nodes = sum(function.diagram.size for function in top.functions if function.diagram)
        log("top '%s' was solved by %s; its diagrams have %d nodes", top.name, top.engine, nodes)
    else:
        log("top '%s' was solved by no exact engine; its bounds are %g and %g", top.name, *top.bounds)
