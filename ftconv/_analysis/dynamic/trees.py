"""One module as a tree without names, and its figures as expressions."""

from collections.abc import Mapping
from typing import NoReturn

from ftconv._analysis.dynamic.ties import DependencyName, Part, Ties
from ftconv._errors import Location, Problem
from ftconv._markov.tree import DynamicEvent, DynamicGate, DynamicRule, DynamicTree, GateKind, RuleKind
from ftconv._model.definition import Definition
from ftconv._model.expressions.dependence import has_deviates, operations_under, varies_with_time
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.expressions.expression import EVENT_TESTS, LAWS, MISSION_TIME, Expression, Value, apply
from ftconv._model.model import BasicEvent
from ftconv._model.trees.dependency import Dependency, DependencyKind
from ftconv._model.trees.formula import Connective, Formula, Term
from ftconv._walk import inputs_first

_DYNAMIC_GATES = {
    Connective.PAND: GateKind.PAND,
    Connective.POR: GateKind.POR,
    Connective.SPARE: GateKind.SPARE,
}
_RULES = {
    DependencyKind.FUNCTIONAL: RuleKind.FUNCTIONAL,
    DependencyKind.STANDBY: RuleKind.STANDBY,
    DependencyKind.SEQUENCE: RuleKind.SEQUENCE,
    DependencyKind.EXCLUSION: RuleKind.EXCLUSION,
}
_OTHER_LAW = "give it a constant rate, an Erlang law or a fixed probability, or use static gates there"
_WITHOUT_REPAIR = "leave that out, or use static gates there"


class _Refused(Exception):
    """What a definition has that a chain cannot hold, and the way out."""


class TreeBuilder:
    """Builds the tree of a module. It is of use only without `problems`, and if no event `lacks_data`.

    While it is built, a gate's number is negative, as the events come first and are not yet counted.
    """

    def __init__(self, ties: Ties, top: str, redefined: Mapping[str, Location]) -> None:
        self._model = ties.model
        self._top = top
        self._point = Evaluator(self._model.parameters, 0.0)
        self._events: list[DynamicEvent] = []
        self._gates: list[DynamicGate] = []
        self._figures: dict[Value, int] = {}
        self._numbers: dict[str, int] = {}
        self.problems: list[Problem] = []
        self.lacks_data: list[str] = []
        self.support: list[Part] = ties.support([top])
        names = [part for part in self.support if isinstance(part, str)]
        for name in inputs_first(names, self._model.inputs_of):
            self._numbers[name] = self._element(name)
            if name in redefined:
                way_out = "set a parameter of an event's law instead, or use a copy of the module"
                self._refuse(f"'{name}'", "is set here", way_out, redefined[name])
            if name in self._model.dormant_members and name in ties.waiting:
                way_out = "model the common cause as the trigger of a functional dependency"
                what = "is dormant in a common-cause group"
                self._refuse(f"event '{name}'", what, way_out, self._model.dormant_members[name])
        links = [part for part in self.support if isinstance(part, DependencyName)]
        self._rules = [self._rule(self._model.dependencies[link.name]) for link in links]

    @property
    def figures(self) -> tuple[Value, ...]:
        """In the order of their positions."""
        return tuple(self._figures)

    @property
    def tree(self) -> DynamicTree:
        """With the final numbers."""

        def final(number: int) -> int:
            return number if number >= 0 else len(self._events) + ~number

        gates = [gate._replace(inputs=tuple(map(final, gate.inputs))) for gate in self._gates]
        rules = [rule._replace(inputs=tuple(map(final, rule.inputs))) for rule in self._rules]
        return DynamicTree(tuple(self._events), tuple(gates), tuple(rules), final(self._numbers[self._top]))

    def _refuse(self, subject: str, what: str, way_out: str, where: Location) -> None:
        message = f"{subject} {what}, which the dynamic module '{self._top}' does not support; {way_out}"
        self.problems.append(Problem(message, *where))

    def _refuse_definition(self, noun: str, owner: Definition, refused: _Refused) -> None:
        what, way_out = refused.args
        self._refuse(f"{noun} '{owner.name}'", what, way_out, owner.where)

    def _element(self, name: str) -> int:
        model = self._model
        if name in model.house_events:
            return self._term(model.house_events[name].state)
        owner = model.gates.get(name) or model.basic_events[name]
        try:
            if isinstance(owner, BasicEvent):
                return self._basic_event(owner)
            if isinstance(owner.formula, str):  # a dependent or a spare is not the same as its input
                return self._term(Formula(Connective.OR, (owner.formula,)))
            return self._term(owner.formula)
        except _Refused as refused:
            self._refuse_definition("gate" if name in model.gates else "event", owner, refused)
            return self._term(False)

    def _term(self, term: Term) -> int:
        if isinstance(term, str):
            return self._numbers[term]
        if not isinstance(term, Formula):
            return self._gate(DynamicGate(GateKind.VOTE, (), 0 if term else 1))
        inputs = tuple(map(self._term, term.inputs))
        if term.connective in _DYNAMIC_GATES:
            return self._gate(DynamicGate(_DYNAMIC_GATES[term.connective], inputs))
        votes = {Connective.OR: 1, Connective.AND: len(inputs), Connective.ATLEAST: term.low}
        if term.connective not in votes:
            way_out = "use and, or, atleast and por there, or negate the module as a whole"
            raise _Refused(f"has negation ('{term.connective}')", way_out)
        return self._gate(DynamicGate(GateKind.VOTE, inputs, votes[term.connective]))

    def _gate(self, gate: DynamicGate) -> int:
        self._gates.append(gate)
        return ~(len(self._gates) - 1)

    def _event(self, event: DynamicEvent) -> int:
        self._events.append(event)
        return len(self._events) - 1

    def _basic_event(self, event: BasicEvent) -> int:
        if event.initiator:
            raise _Refused("is an initiator", "join it to the module by an AND gate above")
        if event.value is None:
            self.lacks_data.append(event.name)
            return self._term(False)
        return self._of_law(event.value, event.dormancy)

    def _of_law(self, value: Value, dormancy: Value | None) -> int:
        law = self._resolved(value)
        if not isinstance(law, Expression) or not varies_with_time(self._model, [law]):
            return self._event(DynamicEvent(None, None, initial=self._figure(value)))
        if law.operation == "mul":
            return self._share_of_law(law, dormancy)
        if law.operation not in LAWS or self._resolved(law.arguments[-1]) != MISSION_TIME:
            _refuse_formula()
        match law.operation, law.arguments:
            case "exponential", (rate, _):
                return self._event(self._at_rate(rate, dormancy))
            case "Erlang", (rate, phases, _):
                count = int(self._fixed(phases, "number of phases"))
                return self._event(self._at_rate(rate, dormancy)._replace(phases=count))
            case "GLM", (initial, rate, repair, _):
                if self._fixed(repair, "repair rate"):
                    raise _Refused("has repair", _WITHOUT_REPAIR)
                return self._event(self._at_rate(rate, dormancy)._replace(initial=self._figure(initial)))
            case "periodic-test", _:
                raise _Refused("has tests", _WITHOUT_REPAIR)
        raise _Refused(f"has a {law.operation.removesuffix('-lifetime')} law", _OTHER_LAW)

    def _share_of_law(self, product: Expression, dormancy: Value | None) -> int:
        """A common cause has a share of a probability: a throw at the start, and the law."""
        laws = [factor for factor in product.arguments if varies_with_time(self._model, [factor])]
        shares = [factor for factor in product.arguments if factor not in laws]
        if len(laws) > 1 or not all(0 <= self._point.value(share) <= 1 for share in shares):
            _refuse_formula()
        inputs = [self._of_law(factor, dormancy) for factor in product.arguments]
        return self._gate(DynamicGate(GateKind.VOTE, tuple(inputs), len(inputs)))

    def _at_rate(self, rate: Value, dormancy: Value | None) -> DynamicEvent:
        awake = self._figure(rate)
        if dormancy is None or dormancy == 1:
            return DynamicEvent(awake, awake)
        if awake is None or dormancy == 0:
            return DynamicEvent(awake, None)
        return DynamicEvent(awake, self._figure(apply("mul", dormancy, rate)))

    def _figure(self, value: Value) -> int | None:
        """Its position; None for a plain 0."""
        if varies_with_time(self._model, [value]):
            raise _Refused("has a rate or a dormancy factor that changes with time", "make that constant")
        return None if value == 0 else self._figures.setdefault(value, len(self._figures))

    def _fixed(self, value: Value, what: str) -> float:
        """A number that shapes the chain."""
        model = self._model
        on_paths = model.plant.names_set() if model.plant else set()
        follows_path = any(
            part.operation in EVENT_TESTS or (part.operation == "parameter" and part.name in on_paths)
            for part in operations_under(model, [value])
        )
        if follows_path or has_deviates(model, [value]) or varies_with_time(model, [value]):
            raise _Refused(f"has a {what} that varies", "give a plain number, or use static gates there")
        return self._point.value(value)

    def _resolved(self, value: Value) -> Value:
        """The expression behind a parameter, which must then be the same on every path."""
        model = self._model
        while isinstance(value, Expression) and value.operation == "parameter":
            if model.plant and value.name in model.plant.names_set():
                if not varies_with_time(model, [value]):
                    return value
                raise _Refused(f"has the law '{value.name}' that a path sets", "set its rate instead")
            value = model.parameters[value.name].value
        return value

    def _rule(self, dependency: Dependency) -> DynamicRule:
        """Without the dependents that have no bearing on the module."""
        inputs = tuple(self._numbers[name] for name in dependency.inputs if name in self._numbers)
        if dependency.probability == 1:
            return DynamicRule(_RULES[dependency.kind], inputs)
        if varies_with_time(self._model, [dependency.probability]):
            refused = _Refused("has a probability that changes with time", "make that constant")
            self._refuse_definition("dependency", dependency, refused)
        position = self._figures.setdefault(dependency.probability, len(self._figures))
        return DynamicRule(_RULES[dependency.kind], inputs, position)


def _refuse_formula() -> NoReturn:
    raise _Refused("has its own formula in time", _OTHER_LAW)
