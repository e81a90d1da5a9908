"""The literal for each gate and diagram of a model."""

from collections.abc import Mapping
from functools import reduce
from typing import assert_never

from ftconv._logic.from_diagram import failure_of
from ftconv._logic.graph import Graph
from ftconv._logic.literals import Literal, constant, literal_of, negated
from ftconv._model.event_trees.paths import Redefinitions
from ftconv._model.model import Model
from ftconv._model.trees.formula import Connective, Formula, Term
from ftconv._walk import inputs_first


class Builder:
    """Builds each gate once, when a top first needs it. Common-cause groups must be expanded already."""

    def __init__(
        self, model: Model, graph: Graph | None = None, redefined: Mapping[str, Term] | None = None
    ) -> None:
        """`redefined` has the formulas that gates and events take in the place of their own."""
        self._redefined = redefined or {}
        self.model = model
        self.graph = graph or Graph(model.basic_events)
        self._literals = {
            name: literal_of(node) for node, name in enumerate(self.graph.names) if name in model.basic_events
        }
        self._literals |= {name: constant(house.state) for name, house in model.house_events.items()}
        for name in self._redefined:
            self._literals.pop(name, None)

    def top(self, name: str) -> Literal:
        """The literal that is true when a diagram's system, a gate or an event has failed."""
        if name in self.model.diagrams:
            return failure_of(self.model.diagrams[name], self.graph, self.event)
        return self.event(name)

    def event(self, name: str) -> Literal:
        """The literal of a gate or an event."""
        if name not in self._literals:
            for gate in inputs_first([name], lambda gate: self._unbuilt_names(self._formula(gate))):
                self._literals[gate] = self.term(self._formula(gate))
        return self._literals[name]

    def term(self, term: Term) -> Literal:
        if isinstance(term, Formula):
            built = self._literals  # looked up here to spare two calls for each input of a wide gate
            inputs = [built[x] if isinstance(x, str) and x in built else self.term(x) for x in term.inputs]
            return self._connect(term, inputs)
        if isinstance(term, str):
            return self.event(term)
        return constant(term)

    def allowed_states(self) -> Literal:
        """True where each substitution without a source has its hypothesis false or its target true."""
        substitutions = self.model.plant.substitutions.values() if self.model.plant else ()
        return self.graph.all_of(
            self.graph.any_of([negated(self.term(substitution.hypothesis)), self.term(substitution.target)])
            for substitution in substitutions
            if not substitution.source
        )

    def _formula(self, name: str) -> Term:
        return self._redefined[name] if name in self._redefined else self.model.gates[name].formula

    def _unbuilt_names(self, term: Term) -> list[str]:
        if not isinstance(term, Formula):
            return [term] if isinstance(term, str) and term not in self._literals else []
        built = self._literals
        others = [part for part in term.inputs if not isinstance(part, str) or part not in built]
        return [name for part in others for name in self._unbuilt_names(part)]

    def _connect(self, formula: Formula, inputs: list[Literal]) -> Literal:
        graph = self.graph
        match formula.connective:
            case Connective.OR:
                return graph.any_of(inputs)
            case Connective.AND:
                return graph.all_of(inputs)
            case Connective.NOT | Connective.NOR:
                return negated(graph.any_of(inputs))
            case Connective.NAND:
                return negated(graph.all_of(inputs))
            case Connective.ATLEAST:
                return graph.at_least(formula.low, inputs)
            case Connective.CARDINALITY:
                enough = graph.at_least(formula.low, inputs)
                too_many = graph.at_least(formula.high + 1, inputs)
                return graph.all_of([enough, negated(too_many)])
            case Connective.IMPLY:
                premise, conclusion = inputs
                return graph.any_of([negated(premise), conclusion])
            case Connective.XOR:
                return reduce(lambda a, b: differ(graph, a, b), inputs)
            case Connective.IFF:  # Open-PSA defines it as associative
                return reduce(lambda a, b: negated(differ(graph, a, b)), inputs)
            case Connective.PAND | Connective.POR | Connective.SPARE:
                raise AssertionError("dynamic modules are replaced by events before the logic is built")
            case _:
                assert_never(formula.connective)


def differ(graph: Graph, a: Literal, b: Literal) -> Literal:
    """Exclusive or."""
    only_a = graph.all_of([a, negated(b)])
    only_b = graph.all_of([negated(a), b])
    return graph.any_of([only_a, only_b])


class Builders:
    """In one graph, a builder for each way in which paths and phases have set gates and house events."""

    def __init__(self, plain: Builder) -> None:
        self._plain = plain
        self._builders: dict[Redefinitions, Builder] = {frozenset(): plain}

    def under(self, logic: Redefinitions) -> Builder:
        """The one for these settings."""
        if logic not in self._builders:
            self._builders[logic] = Builder(self._plain.model, self._plain.graph, dict(logic))
        return self._builders[logic]

    def literal(self, formula: Term, logic: Redefinitions) -> Literal:
        """That of a collected formula, or of a top."""
        builder = self.under(logic)
        return builder.top(formula) if isinstance(formula, str) else builder.term(formula)
