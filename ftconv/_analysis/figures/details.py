"""What a report shows beyond the result: bounds by order, the methods side by side, the working.

Each part gets a fixed allowance of work, so the same input gives the same report.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import accumulate

from ftconv._analysis.dynamic.intervals import of_gates
from ftconv._analysis.figures.estimates import combined, is_too_small
from ftconv._analysis.figures.time_figures import over_time_of
from ftconv._analysis.figures.working import working_of
from ftconv._analysis.measures.gates import gate_figures, measure_of_gates
from ftconv._analysis.methods.table import METHODS, Input, Method
from ftconv._analysis.record import Details, OrderRow
from ftconv._analysis.results import Estimate, Result
from ftconv._analysis.run.examination import answers_by
from ftconv._analysis.run.function import Function, SetKind
from ftconv._analysis.run.minimal_sets import sets_from_diagram
from ftconv._analysis.run.study import Study
from ftconv._analysis.run.weighted_sum import Quantity, Top
from ftconv._budget import Budget, Exhausted
from ftconv._kernel import families
from ftconv._logic.from_diagram import failure_of
from ftconv._logic.literals import Literal, node_of
from ftconv._model.diagrams.diagram import BlockDiagram
from ftconv._model.measures import Measure
from ftconv._model.trees.formula import Formula
from ftconv._solve.bounds.interval import Bounds
from ftconv._solve.cut_sets.costs import Truncation
from ftconv._solve.cut_sets.coverage import coverage_of_sum, dropped_by
from ftconv._solve.cut_sets.family import EMPTY_SET, Family
from ftconv._solve.cut_sets.ranking import Ranking
from ftconv._solve.exact.bdd_builder import probability_of, union_of
from ftconv._solve.exact.every_gate import gate_bounds
from ftconv._solve.probabilities import Undefined

_EFFORT = 400_000  # steps for each part, which the tops of a report share
_MOST_SHARING = 20  # tops; beyond that, each still gets such a share
_GATES_EFFORTS = 4  # the figures of all gates get this many times as much
_MOST_SINGLE_POINTS = 100
_MOST_NODES_IN_SUBSYSTEMS = 1_000  # of a diagram that is taken apart into those
_CURVE_STEPS = 300
_NEGLIGIBLE = 1e-12  # of what is kept: a rest below this is not worth a diagram
_ROUNDING = 1e-15  # of the upper bound: a distance below this is lost in the subtraction


def with_details(study: Study, top: Top, result: Result, tops: int, budget: Budget) -> tuple[Result, Details]:
    """The details of one of so many tops, as far as time allows; and its result, marked if it did not."""
    study.tell("preparing the report", top)
    effort = _EFFORT / min(tops, _MOST_SHARING)
    has_cut_sets = bool(result.cut_sets and result.cut_sets.count)
    details = Details()
    with suppress(Exhausted, MemoryError):
        budget.spend(0)
        details.figures = _figures(study, top, result, budget.part(steps=_GATES_EFFORTS * effort))
        if result.answer.measure == Measure.PFD and result.answer.value is not None:
            _add_inputs(study, top.name, details, budget.part(steps=effort))
        if has_cut_sets:
            details.single_points = _single_points(study, top, budget)
        if top.only_function and result.time and result.time.curve:
            with suppress(Undefined):
                details.curve = tuple(over_time_of(study, top.only_function, budget).fine_curve(_CURVE_STEPS))
        is_approximate = any(function.approximation for function in top.functions)
        has_intervals = any(study.intervals.keys() & function.events for function in top.functions)
        if top.quantified and not is_approximate:
            is_in_range = not is_too_small(result.probability or result.frequency)
            if has_cut_sets and is_in_range and not has_intervals:
                details.orders = _rows_by_order(study, top, result, budget, effort)
            for function in top.functions:
                _add_path_sets(study, function, budget.part(steps=effort))
            details.methods = _side_by_side(study, top, budget, effort)
            if top.only_function and not has_intervals:
                details.working = working_of(study, top.only_function, budget.part(steps=_EFFORT))
        budget.spend(0)
        return result, details
    study.warn(
        top,
        "the time or memory limit was reached before all tables of the report were computed;"
        " raise --time-limit or --memory-limit",
    )
    return replace(result, limited=True), details


def _figures(study: Study, top: Top, result: Result, budget: Budget) -> dict[str, Bounds]:
    """The bounds of each gate and event under the top that has a probability, and each frequency."""
    model = study.model
    figures: dict[str, Bounds] = {}
    with_probability: list[str] = []
    without = set[str]()
    for name in model.under(top.name):
        event = model.basic_events.get(name)
        if event and event.initiator and event.value is not None:
            frequency = study.probabilities.true[node_of(study.builder.event(name))]
            figures[name] = Bounds(frequency, frequency)
        lacks_probability = event and (event.value is None or event.initiator)
        if lacks_probability or not without.isdisjoint(model.inputs_of(name)):
            without.add(name)
        else:
            with_probability.append(name)
    budget.spend(0)
    gates = {name: study.builder.event(name) for name in with_probability}
    measure = measure_of_gates(result)
    if gates and measure is Measure.PROBABILITY:
        bounds = gate_bounds(study.graph, list(gates.values()), [(1.0, study.probabilities)], budget)
        figures.update(zip(gates, bounds, strict=True))
        if study.intervals:
            figures |= of_gates(study.graph, gates, figures, study.intervals, budget)
    elif gates and not study.intervals:
        figures |= gate_figures(measure, model, study.mission_time, study.graph, gates, budget)
    if top.name not in model.diagrams and (own := _own_figure(result, measure)):
        figures[top.name] = own
    return figures


def _add_inputs(study: Study, top: str, details: Details, budget: Budget) -> None:
    """The PFDavg of each input of a gate, or of each subsystem of a diagram but a meshed network."""
    graph, builder = study.graph, study.builder
    inputs = []
    if top in study.model.diagrams:
        subsystems = list(_subsystems(study, study.model.diagrams[top]))
        details.subsystems = tuple(name for name, _ in subsystems)
        inputs = [literal for _, literal in subsystems]
    elif (gate := study.model.gates.get(top)) and isinstance(gate.formula, Formula):
        inputs = [builder.term(term) for term in gate.formula.inputs]
    known = {builder.event(name): bounds for name, bounds in details.figures.items()}
    unknown = [literal for literal in inputs if literal not in known]
    others = {each: each for each in unknown if graph.wirings.keys().isdisjoint(graph.under(each))}
    if others and not study.intervals:
        known |= gate_figures(Measure.PFD, study.model, study.mission_time, graph, others, budget)
    details.inputs = tuple(map(known.get, inputs))


def _subsystems(study: Study, diagram: BlockDiagram) -> Iterator[tuple[str, Literal]]:
    """Those in series, each named by its components."""
    from ftconv._model.diagrams.routes import RouteGraph

    for part in RouteGraph(diagram).in_series() if len(diagram.nodes) <= _MOST_NODES_IN_SUBSYSTEMS else ():
        if isinstance(part, str):
            yield part, study.builder.event(part)
        else:
            yield ", ".join(part.components()), failure_of(part, study.graph, study.builder.event)


def _own_figure(result: Result, measure: Measure) -> Bounds | None:
    if measure is Measure.PROBABILITY:
        estimate = result.probability or result.frequency
        return Bounds(estimate.lower, estimate.upper) if estimate else None
    answer = result.answer
    if answer.lower is not None and answer.upper is not None:
        return Bounds(answer.lower, answer.upper)
    return None if answer.value is None or answer.note else Bounds(answer.value, answer.value)


def _single_points(study: Study, top: Top, budget: Budget) -> tuple[str, ...]:
    cut_sets = top.only_function.cut_sets if top.only_function else None
    if not cut_sets:  # each set holds an initiator, so it is a single point if it holds nothing else
        alone = [term for term in top.terms if _needs_no_failure(term.function)]
        alone.sort(key=lambda term: -term.weight(top.quantity))
        return tuple(term.initiator or "" for term in alone[:_MOST_SINGLE_POINTS])
    probabilities = study.probabilities.true
    singles = cut_sets.within(Truncation(max_order=1), probabilities, budget).circuit
    ranking = Ranking(singles, {event: probabilities[event] for event in singles.leaves})
    names = study.graph.names
    return tuple(names[event] for events, _ in ranking.sets(_MOST_SINGLE_POINTS) for event in events)


def _needs_no_failure(function: Function) -> bool:
    return function.cut_sets is not None and function.cut_sets.circuit.root == EMPTY_SET


def _add_path_sets(study: Study, function: Function, budget: Budget) -> None:
    if function.has_bdd and not function.path_sets:
        with suppress(Exhausted):
            function.path_sets = sets_from_diagram(study, function, SetKind.PATH, budget)


def _side_by_side(
    study: Study, top: Top, budget: Budget, effort: float
) -> tuple[tuple[str, Estimate | None], ...]:
    """The title of each method and its estimate, or None if it lacks its sets or takes too much work."""
    weights = [term.factors(top.quantity) for term in top.terms]

    def estimate_by(method: Method, basis: SetKind) -> Estimate | None:
        with suppress(Exhausted, RecursionError):
            return combined(weights, answers_by(study, top, method, basis, budget.part(steps=effort)))
        return None

    rows: list[tuple[str, Estimate | None]] = [("The exact engines", None)]
    if top.engine:
        rows = [(top.engine.capitalize(), estimate_by(METHODS["auto"], SetKind.CUT))]
    for method in METHODS.values():
        if method.input is Input.CUT_OR_PATH_SETS:
            rows += [(_title(study, method, basis), estimate_by(method, basis)) for basis in SetKind]
        elif method.input is not Input.ENGINES:
            rows.append((method.title.capitalize(), estimate_by(method, SetKind.CUT)))
    return tuple(rows)


def _title(study: Study, method: Method, basis: SetKind) -> str:
    title = f"{method.title.removeprefix('sum of ').capitalize()}, on {basis.value} sets"
    if method.stops_early and study.settings.ie_terms:
        title += f", {study.settings.ie_terms} sums at most"
    return title


def _rows_by_order(
    study: Study, top: Top, result: Result, budget: Budget, effort: float
) -> tuple[OrderRow, ...]:
    """A row for each order that has cut sets. The unions of all rows share the effort.

    The top is at least the union of the sets up to an order, and at most that plus the sum of the rest.
    There are none if no float can hold the sums.
    """
    if not result.cut_sets or result.cut_sets.total_probability == math.inf:
        return ()
    counts = result.cut_sets.by_order
    known = top.bounds
    is_probability = top.quantity is Quantity.PROBABILITY
    cut_sets = top.only_function.cut_sets if top.only_function else None
    weights, dropped = _summed_by_order(study, top, budget)
    sums = [weights[order] for order in counts]
    rests = _sums_of_later(sums, beyond=known.upper if dropped is None else dropped)
    for_unions = budget.part(steps=effort)
    rows = []
    lower = 0.0
    for (order, count), added, kept, rest in zip(counts.items(), sums, accumulate(sums), rests, strict=True):
        union = Bounds(max(0.0, known.lower - rest), min(kept, known.upper) if top.coherent else kept)
        if cut_sets and top.coherent and rest > _NEGLIGIBLE * kept:
            with suppress(Exhausted):
                union = _union_up_to(study, cut_sets, order, for_unions, budget)
        lower = max(lower, union.lower)
        upper = known.upper if dropped is None else union.upper + rest
        if is_probability:
            upper = min(upper, 1.0)
        error = max(upper - lower, min(rest, _ROUNDING * upper))
        rows.append(OrderRow(order, count, added, kept, Bounds.between(lower, upper), error))
    return tuple(rows)


def _summed_by_order(study: Study, top: Top, budget: Budget) -> tuple[dict[int, float], float | None]:
    """The summed probability of the cut sets of each order, and a bound for those that were dropped."""
    sums = defaultdict[int, float](float)
    coverages = []
    for term in top.terms:
        if family := term.function.cut_sets:
            weight = term.weight(top.quantity)
            family.circuit.meter = budget
            for order, total in families.weight_by_order(family.circuit, study.probabilities.true).items():
                sums[order + 1 if term.lists_initiator else order] += weight * total
            coverages.append((weight, family.coverage))
    return sums, dropped_by(coverage_of_sum(coverages))


def _sums_of_later(sums: list[float], beyond: float) -> list[float]:
    """For each of the sums, the total of those after it and of `beyond`."""
    from_the_end = list(accumulate(reversed(sums[1:]), initial=beyond))
    return from_the_end[::-1]


def _union_up_to(study: Study, cut_sets: Family, order: int, building: Budget, evaluating: Budget) -> Bounds:
    sets = cut_sets.within(Truncation(order), study.probabilities.true, building).circuit
    diagram = union_of(sets, study.graph.names, building)
    probability, _ = probability_of(diagram, study.probabilities, evaluating)
    return Bounds(probability, probability)
