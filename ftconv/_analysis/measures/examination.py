"""From a solved function to its findings in each measure."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ftconv._analysis.dynamic.summary import one_sided_notes
from ftconv._analysis.measures.values import OUT_OF_LIMITS, Measuring
from ftconv._analysis.run import policy
from ftconv._analysis.run.findings import Findings, Measured
from ftconv._analysis.run.function import NO_DIAGRAM, Function, SetKind
from ftconv._analysis.run.study import Study
from ftconv._budget import Budget, Exhausted
from ftconv._model.measures import Measure
from ftconv._solve.probabilities import Undefined

_IGNORES_SUBSTITUTIONS = "figures over time leave out the substitutions that change cut sets"


def add_measures(
    study: Study, function: Function, found: Findings, measures: Sequence[Measure], budget: Budget
) -> None:
    """The figure in each measure. Only the first, which leads, has its sets, sensitivity and samples."""
    if not found.answer or not study.needs.measures:
        return
    of = _measuring(study, function, budget)
    found.caveats = of.short_mission()
    for measure in dict.fromkeys(measures):
        if measure is Measure.PROBABILITY:
            continue
        is_plain = of.is_as_at_mission_time(measure)
        if not (is_plain or function.has_any_diagram):
            found.measured[measure] = Measured(None, note=NO_DIAGRAM)
            continue
        measured = of.measured(measure, found.answer, budget.part(share=policy.MEASURE_SHARE))
        if is_plain:
            sets = found.sets.get(SetKind.CUT)
            measured = replace(measured, sets=sets, sensitivity=found.sensitivity, samples=found.samples)
        elif measured.answer:
            if study.choice.targets:
                measured = _with_shortfall(of, measure, measured, budget)
            if measure is measures[0] and measure is not Measure.MTTF:
                part = budget.part(share=policy.BREAKDOWN_SHARE)
                measured = _broken_down(study, function, found, of, measure, measured, part)
            measured = _with_doubts(study, function, found, measured)
        found.measured[measure] = measured


def _measuring(study: Study, function: Function, budget: Budget) -> Measuring:
    """An event that the likeliest cut sets leave out may still change the function with time."""
    diagram = function.best_diagram(budget)
    nodes = [*diagram.leaves, *(() if function.diagram else function.events)]
    nodes += function.cut_sets.circuit.leaves if function.cut_sets else ()
    events = {node: study.events[node] for node in nodes}
    return Measuring(study.model, study.mission_time, diagram, events, function.coherent, function.factors)


def _with_shortfall(of: Measuring, measure: Measure, measured: Measured, budget: Budget) -> Measured:
    value = measured.answer.value if measured.answer else 0.0
    try:
        return replace(measured, shortfall=of.shortfall(measure, value, budget))
    except (Undefined, Exhausted, MemoryError) as error:
        note = "the mission ends within a test interval, and it could not be checked over whole ones"
        return replace(measured, note=note, limited=not isinstance(error, Undefined))


def _with_doubts(study: Study, function: Function, found: Findings, measured: Measured) -> Measured:
    doubts = [] if function.diagram else ["it comes from the likeliest cut sets"]
    doubts += one_sided_notes(study.modules, found.events, "the figures over time")
    if study.cut_set_substitutions:
        doubts.append(_IGNORES_SUBSTITUTIONS)
    return replace(measured, note=doubts[0]) if doubts else measured


def _broken_down(
    study: Study,
    function: Function,
    found: Findings,
    of: Measuring,
    measure: Measure,
    measured: Measured,
    budget: Budget,
) -> Measured:
    """With as much as is found at the mission time, and as the limits allow."""
    summary = found.sets.get(SetKind.CUT)
    if not measured.answer or not (summary or study.settings.samples):
        return measured
    from ftconv._analysis.measures.breakdown import Breakdown

    lacking = "cut sets and importance" if summary else "samples"
    try:
        order = min(summary.by_order, default=0) if summary else 0
        breakdown = Breakdown(study, of, measure, measured.answer.value, order, budget)
        if summary and function.cut_sets:
            sensitivity, total = breakdown.sensitivity(function.cut_sets.circuit)
            ranked, untried = breakdown.ranked(function.cut_sets.circuit, summary)
            if len(ranked) == sum(summary.by_order.values()):
                total = math.fsum(each.probability or 0.0 for each in ranked)  # as they are rounded
            sets = summary._replace(ranked=ranked, total=total)
            measured = replace(measured, sets=sets, untried=untried, sensitivity=sensitivity)
        lacking = "samples"
        if study.settings.samples and found.samples and not isinstance(found.samples, str):
            measured = replace(measured, samples=found.samples._replace(values=breakdown.samples()))
    except Undefined as error:
        reason = str(error)
    except (Exhausted, MemoryError):
        reason, measured = OUT_OF_LIMITS.note, replace(measured, limited=True)
    else:
        return measured
    warning = f"{lacking} are given only at the mission time, as {reason}"
    return replace(measured, warnings=(*measured.warnings, warning))
