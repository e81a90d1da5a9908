"""One analysis, from a model and settings to results."""

import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace

from ftconv._analysis.dynamic.summary import modules_in
from ftconv._analysis.event_trees.leading_total import Lead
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
from ftconv._analysis.run.schedule import Scheduler
from ftconv._analysis.run.study import Study, about_top, idle_settings
from ftconv._analysis.run.tops import sums_for_tops, top_names
from ftconv._analysis.run.weighted_sum import Found, Top
from ftconv._analysis.settings import Settings
from ftconv._analysis.what_if.plant import PlantSweep
from ftconv._analysis.what_if.points import WhatIfPoints
from ftconv._analysis.what_if.sweep import Sweeper
from ftconv._analysis.what_if.targets import check_names, with_verdicts
from ftconv._budget import Budget, Limits
from ftconv._model.event_trees.outline import outline_of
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
    placement: Placement = IN_THIS_PROCESS,
) -> Results:
    """Analyse a model. The time limit counts from `started`, a reading of `time.monotonic`."""
    record = run_for_report(model, settings, progress, started=started, placement=placement, details=False)
    return record.results


def run_for_report(
    model: Model,
    settings: Settings,
    progress: OnProgress | None = None,
    *,
    started: float | None = None,
    placement: Placement = IN_THIS_PROCESS,
    sample_stream: SampleStream = CURRENT_STREAM,
    details: bool = True,
) -> Record:
    """As `run`, with the `details` that a report shows, and with time left over to print them."""
    end = (started or time.monotonic()) + settings.time_limit
    study = Study(model, settings, Budget(Limits(settings.memory_limit), end), sample_stream)
    with ExitStack() as cleanup:
        return _Analysis(model, study, progress, placement, cleanup, details).record()


class _Analysis:
    def __init__(
        self,
        model: Model,
        study: Study,
        progress: OnProgress | None,
        placement: Placement,
        cleanup: ExitStack,
        for_report: bool,
    ) -> None:
        settings = study.settings
        self._study = study
        self._limits = study.budget.limits
        self._show = progress or (lambda _: None)
        self._solve_anew = lambda other: run(replace(model, targets=()), other, placement=placement)
        self._points = WhatIfPoints(model, settings, study.mission_time) if settings.sweep else None
        self._plant = PlantRun(study, self._show, placement, cleanup) if model.plant else None
        self._names = top_names(model, settings, self._plant.names if self._plant else ())
        others = {*self._names, *(self._plant.names if self._plant else ())}
        study.add_caveats(*check_names(model, study.choice.targets, others))
        end = study.budget.deadline
        solved_by, self._done_by = policy.deadlines(end, settings.time_limit, len(self._names), for_report)
        self._solving = self._sweeping = Budget(self._limits, solved_by)
        if self._points:
            self._solving = self._sweeping.part(share=policy.BEFORE_SWEEP_SHARE)
        self._for_report = for_report
        self._found: dict[str, Found] = {}
        self._results: dict[str, Result] = {}
        self._details: dict[str, Details] = {}

    def record(self) -> Record:
        study = self._study
        modules = tuple(modules_in(study.model, study.modules))
        results = Results((), (), study.mission_time, study.settings, study.model, modules=modules)
        if self._plant:
            study.stopwatch.enter("solving the event trees and the phases")
            share = policy.PLANT_SHARE if self._names else 1.0
            results = self._plant.added_to(results, self._solving.part(share=share))
        if results.totals:
            lead = Lead(results, outline_of(study.model, study.mission_time)).total
            results = replace(results, leading_total=lead.top if lead else None)
        on_deep_stack(self._solve, study.size, self._limits, lambda: self._show(study.progress))
        study.stopwatch.log()
        study.warnings += idle_settings(study.settings, has_sequences=bool(study.plant.initiators))
        in_order = tuple(self._results[name] for name in self._names)
        own = [about_top(result.top, caveat) for result in in_order for caveat in result.answer.caveats]
        caveats = tuple(dict.fromkeys([*study.caveats, *results.caveats, *own]))
        results = replace(
            results, results=in_order, warnings=tuple(dict.fromkeys(study.warnings)), caveats=caveats
        )
        if self._points:
            plant = None
            if self._plant and study.needs.keeps_diagrams:
                plant = PlantSweep(study, self._plant.findings)
            sweeper = Sweeper(study, self._points, plant, self._solve_anew, self._show)
            results = sweeper.swept(results, self._found, self._sweeping)
        return Record(with_verdicts(results, study.caveats), self._details)

    def _solve(self) -> None:
        tops = sums_for_tops(self._study, self._names, self._solving.part(share=policy.SIMPLIFYING_SHARE))
        Scheduler(self._study, tops, self._finish, self._solving).run()

    def _finish(self, top: Top, budget: Budget) -> None:
        _log_outcome(top)
        grace = policy.grace(self._limits, self._done_by)
        found = examine(self._study, top, budget, grace)
        over_time = time_figures(self._study, top, found, budget) if top.quantified else None
        found.limited = top.limited
        result = result_of(self._study, found, over_time)
        self._study.warn(top, *found.warnings, *settled_events_warnings(found.functions))
        if self._for_report:
            result, self._details[top.name] = with_details(self._study, top, result, len(self._names), grace)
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
