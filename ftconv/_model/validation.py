"""Checks on a model whose names are resolved: loops, values out of range, diagrams without a route."""

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from ftconv._errors import Problem, some
from ftconv._model.definition import Definition
from ftconv._model.diagrams.composite import (
    composite_problems,
    expand_composites,
    has_composites,
    has_standby,
)
from ftconv._model.diagrams.diagram import BlockDiagram
from ftconv._model.event_trees.path_validation import setting_problems
from ftconv._model.event_trees.plant import FrequencyKind
from ftconv._model.event_trees.plant_validation import plant_problems
from ftconv._model.expressions.arithmetic import DomainError
from ftconv._model.expressions.dependence import operations_under, unset_problems, varies_with_time
from ftconv._model.expressions.evaluation import Evaluator, UnreadableError
from ftconv._model.expressions.expression import Value, parameter
from ftconv._model.laws.time_unit import assumed_time_warnings
from ftconv._model.loops import loops_among
from ftconv._model.model import CcfGroup, Model
from ftconv._model.trees import common_cause
from ftconv._model.trees.dynamic_parts import dynamic_problems
from ftconv._walk import inputs_first

_MOST_NAMES_IN_A_WARNING = 50
_PHI_SUM_TOLERANCE = 1e-4
_HISTOGRAM_ADVICE = (
    "; if the second number of a histogram's bin is its value and not its weight, add"
    ' <attribute name="ftconv-histogram" value="specification"/>'
)


class _ValueRange(NamedTuple):
    """The finite values that a quantity may take, and how a message asks for one."""

    low: float
    high: float
    wanted: str


_PROBABILITY = _ValueRange(0, 1, "from 0 to 1")
_PROBABILITY_AS_FREQUENCY = _ValueRange(
    0, 1, "from 0 to 1, or let its initiating event take the frequency from a parameter"
)
_FREQUENCY = _ValueRange(0, math.inf, "that is finite and not negative")
_FINITE = _ValueRange(-math.inf, math.inf, "that is finite")


def problems_in(model: Model, mission_time: float, *, is_read_whole: bool = True) -> list[Problem]:
    """Everything that makes the model unfit for analysis.

    Unless it `is_read_whole`, names in its plant may lead nowhere, and the plant is not checked.
    """
    problems = loops_among(model.gates, model.inputs_of, "gates")
    for diagram in model.diagrams.values():
        problems += _diagram_problems(diagram)
    problems += composite_problems(model)
    if model.is_dynamic:
        problems += dynamic_problems(model)
    groups = model.ccf_groups
    if groups and has_composites(model):  # copies count as members
        groups = expand_composites(model).ccf_groups if is_read_whole and not problems else {}
    owners: dict[str, str] = {}
    for group in groups.values():
        problem = common_cause.problem_in(group)
        for member in group.members:
            if owners.setdefault(member, group.name) != group.name:
                problem = f"'{member}' is in the group '{owners[member]}' too; an event can be in one only"
        if problem:
            problems.append(Problem(f"{group.title}: {problem}", *group.where))
    problems += parameter_loops(model) or _data_problems(model, mission_time)
    if is_read_whole and not problems and has_standby(model):
        from ftconv._model.diagrams.standby import standby_of, standby_problems

        expanded = expand_composites(model)
        problems += standby_problems(expanded, standby_of(expanded))
    if not model.plant or not is_read_whole:
        return problems
    problems += plant_problems(model, model.plant)
    return problems or setting_problems(model, model.plant, mission_time)


def parameter_loops(model: Model) -> list[Problem]:
    """The loops among parameters. While there is one, no expression can be evaluated."""
    return loops_among(model.parameters, model.parameters_of, "parameters")


def value_problems(model: Model, mission_time: float) -> list[Problem]:
    """What other data, or another mission time, have made wrong in a model that was valid."""
    problems = _data_problems(model, mission_time)
    if problems or not model.plant:
        return problems
    return setting_problems(model, model.plant, mission_time)


def _data_problems(model: Model, mission_time: float) -> list[Problem]:
    """Every parameter, event and group whose value is undefined or out of range at that time."""
    evaluator = Evaluator(model.parameters, mission_time)
    problems: list[Problem] = []
    reported: set[Exception] = set()

    def check(owner: Definition, what: str, value: Value, allowed: _ValueRange) -> None:
        try:
            number = evaluator.value(value)
        except (ValueError, ArithmeticError) as error:
            if error in reported or isinstance(error, UnreadableError):
                return  # a problem is reported once, not for all that rest on it
            reported.add(error)
            is_worded = isinstance(error, DomainError)
            problem = str(error) if is_worded else f"its expression has no value ({error})"
        else:
            if math.isfinite(number) and allowed.low <= number <= allowed.high:
                return
            problem = f"its {what} is {number:.15g}; give a value {allowed.wanted}"
        if any(part.operation == "histogram" for part in operations_under(model, [value])):
            problem += _HISTOGRAM_ADVICE
        problems.append(Problem(f"{owner.title}: {problem}", *owner.where))

    for name in inputs_first(model.parameters, model.parameters_of):
        check(model.parameters[name], "value", parameter(name), _FINITE)
    frequencies = _events_that_are_frequencies(model)
    for event in model.basic_events.values():
        if event.value is None:
            continue
        if event.initiator:
            check(event, "frequency", event.value, _FREQUENCY)
        elif event.name in frequencies:
            check(event, "probability", event.value, _PROBABILITY_AS_FREQUENCY)
        else:
            check(event, "probability", event.value, _PROBABILITY)
    for group in model.ccf_groups.values():
        check(group, "probability", group.distribution, _PROBABILITY)
        for level, factor in group.factors:
            check(group, f"factor of level {level}", factor, _PROBABILITY)
        with suppress(ValueError, ArithmeticError):
            problems += _factor_sum_problems(group, evaluator)
    for owner, what, share in _constant_shares(model):
        check(owner, what, share, _PROBABILITY)
        if varies_with_time(model, [share]):
            message = f"{owner.title}: its {what} changes with time; give a constant"
            problems.append(Problem(message, *owner.where))
    return problems


def _constant_shares(model: Model) -> Iterator[tuple[Definition, str, Value]]:
    """The figures of spares and dependencies, with what a message calls them."""
    for event in model.basic_events.values():
        if event.dormancy is not None:
            yield event, "dorm", event.dormancy
    for dependency in model.dependencies.values():
        yield dependency, "probability", dependency.probability


def cautions(model: Model) -> list[str]:
    """All that an analysis of a valid model would warn of before it starts."""
    members = model.groups_by_member()
    missing = [
        name for name, event in model.basic_events.items() if event.value is None and name not in members
    ]
    found = [*map(str, model.warnings), *map(str, unset_problems(model))]
    found += assumed_time_warnings(model)
    if missing:
        found.append(f"these events have no data: {some(missing, _MOST_NAMES_IN_A_WARNING)}")
    if not model.tops and not (model.plant and model.plant.initiators and model.plant.event_trees):
        found.append("the model has no gate and no diagram, so there is nothing to analyse")
    return found


def route_warnings(diagram: BlockDiagram) -> list[Problem]:
    """A warning of the blocks and links that cannot matter."""
    on_route = diagram.on_route()
    idle = [
        (node.component, node.where)
        for name, node in diagram.nodes.items()
        if node.component and name not in on_route
    ]
    useful = {
        id(edge)
        for tail, head, edge in diagram.arcs()
        if tail in on_route
        and head in on_route
        and tail not in (head, diagram.sink)
        and head != diagram.source
    }
    idle += [
        (edge.component, edge.where) for edge in diagram.edges if edge.component and id(edge) not in useful
    ]
    if not idle:
        return []
    names, places = zip(*idle, strict=True)
    message = (
        f"no route from '{diagram.source}' to '{diagram.sink}' passes through these blocks,"
        f" so they have no effect: {some(names)}; check the names and arrows"
    )
    return [Problem(message, *places[0], is_caveat=True)]


def _events_that_are_frequencies(model: Model) -> set[str]:
    if not model.plant:
        return set()
    frequencies = filter(None, (initiator.frequency for initiator in model.plant.initiators.values()))
    return {name for kind, name in frequencies if kind is FrequencyKind.BASIC_EVENT}


def _factor_sum_problems(group: CcfGroup, evaluator: Evaluator) -> Iterator[Problem]:
    total = sum(evaluator.value(factor) for _, factor in group.factors)
    bad_phi = group.model == "phi-factor" and abs(total - 1) > _PHI_SUM_TOLERANCE
    bad_alpha = group.model == "alpha-factor" and total == 0  # any other sum is divided out
    if bad_phi or bad_alpha:
        message = f"{group.title}: its factors sum to {total:.6g}; they must sum to 1"
        yield Problem(message, *group.where)


def _diagram_problems(diagram: BlockDiagram) -> list[Problem]:
    incoming = Counter(head for _, head, _ in diagram.arcs())
    problems = [
        Problem(f"'{name}' has k={node.k}, above its {incoming[name]} incoming edges; lower k", *node.where)
        for name, node in diagram.nodes.items()
        if node.k > max(1, incoming[name])
    ]
    if diagram.source == diagram.sink:
        problems.append(Problem(f"'{diagram.sink}' is both source and sink; name two nodes", *diagram.where))
    if problems:
        return problems
    fed = diagram.fed()
    if diagram.sink not in fed:
        message = (
            f"no route leads from '{diagram.source}' to '{diagram.sink}'; "
            f"the source feeds only {some([name for name in diagram.nodes if name in fed])}"
        )
        problems.append(Problem(message, *diagram.nodes[diagram.sink].where))
    return problems
