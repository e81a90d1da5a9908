"""SAPHIRE's approximation of success, as a Boolean function whose minimal cut sets are SAPHIRE's.

A complemented event becomes an event of its own, so that the failed systems F are monotone. The sets to
delete are those that hold a cut set of a system that succeeded, or an event with its complement. They
make a monotone function D, and what is left of F's minimal cut sets are just those of "F and not D".
"""

from collections.abc import Iterator
from dataclasses import replace

from ftconv._logic.builder import Builder
from ftconv._logic.graph import Graph
from ftconv._logic.literals import FALSE, TRUE, Literal, is_negated, literal_of, negated, node_of
from ftconv._logic.networks.as_gates import without_networks
from ftconv._model.event_trees.plant import Plant, ProcessFlag
from ftconv._model.expressions.evaluation import complement
from ftconv._model.expressions.expression import Expression, Value, apply
from ftconv._model.model import Model, unused_name
from ftconv._model.trees.formula import Connective, Formula, Term
from ftconv._walk import inputs_first


def add_complements(model: Model) -> dict[str, str]:
    """Give the model an event `/X` for each basic event X, and return their names."""
    taken = {definition.name for definition in model.definitions()}
    names = {}
    for name, event in list(model.basic_events.items()):
        if event.initiator:
            continue
        value = None if event.value is None else complement_of(event.value)
        names[name] = unused_name(f"/{name}", taken)
        model.basic_events[names[name]] = replace(event, name=names[name], value=value)
    return names


def complement_of(value: Value) -> Value:
    """The probability of `/X`, from that of X."""
    return apply("sub", 1.0, value) if isinstance(value, Expression) else complement(value)


class DeleteTerm:
    """Rewrites the conditions of paths, in a graph that has the complements."""

    def __init__(self, graph: Graph, plant: Plant, complements: dict[str, str]) -> None:
        self._graph = graph
        self._rules = plant.success_rules
        nodes = {name: node for node, name in enumerate(graph.names)}
        self._complements = {nodes[name]: nodes[other] for name, other in complements.items()}
        self._monotone: dict[Literal, Literal] = {FALSE: FALSE, TRUE: TRUE}

    def literals(self, formula: Term, builder: Builder) -> Iterator[Literal]:
        """What a collected formula asks of a cut set."""
        for system, succeeded in _systems(formula):
            rule = self._rules.get(system) if isinstance(system, str) else None
            if rule is None:
                failure = self._without_negation(builder.term(system))
                yield negated(failure) if succeeded else failure
                continue
            by_placeholder = rule.flag is ProcessFlag.PLACEHOLDER or (
                succeeded and rule.flag is ProcessFlag.PLACEHOLDER_FOR_SUCCESS
            )
            failure = builder.term(rule.placeholder if by_placeholder and rule.placeholder else system)
            yield self._without_negation(negated(failure) if succeeded else failure)

    def without_contradictions(self, literals: list[Literal]) -> Literal:
        """False for a set that holds an event of these literals together with its complement."""
        graph = self._graph
        nodes = set(graph.under(*literals))
        pairs = [
            (event, other) for event, other in self._complements.items() if event in nodes and other in nodes
        ]
        return graph.all_of([negated(graph.all_of(map(literal_of, pair))) for pair in pairs])

    def _without_negation(self, root: Literal) -> Literal:
        graph, known = self._graph, self._monotone
        root = without_networks(graph, root)

        def open_inputs(literal: Literal) -> list[Literal]:
            return [part for part in graph.signed_inputs(literal) if part not in known]

        for literal in inputs_first([root], open_inputs):
            if literal in known:
                continue
            if graph.inputs[node_of(literal)]:
                needed, inputs = graph.threshold(literal)
                known[literal] = graph.at_least(needed, [known[part] for part in inputs])
            elif is_negated(literal):
                known[literal] = literal_of(self._complements[node_of(literal)])
            else:
                known[literal] = literal
        return known[root]


def _systems(formula: Term, succeeded: bool = False) -> Iterator[tuple[Term, bool]]:
    """The parts of a conjunction, each with whether it is negated: a system that succeeded."""
    if not isinstance(formula, Formula):
        yield formula, succeeded
    elif formula.connective is Connective.NOT:
        yield from _systems(formula.inputs[0], not succeeded)
    elif formula.connective in (Connective.AND, Connective.NOR) and not succeeded:
        for part in formula.inputs:
            yield from _systems(part, formula.connective is Connective.NOR)
    else:
        yield formula, succeeded
