"""The static logic of a dynamic model, with a variable for each gate and event of its dynamic parts.

A *part* is all that dynamic gates and dependencies tie together. Parts are independent, and equal parts with
equal data behave alike. So two models get the same variable only for the same place in equal parts.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable
from dataclasses import replace
from typing import NamedTuple

import networkx as nx

from ftconv._formats.convert.layering import normal
from ftconv._model.model import BasicEvent, Gate, Model, unused_name
from ftconv._model.trees.dependency import Dependency, DependencyKind
from ftconv._model.trees.dynamic_parts import spare_gates, timed_elements
from ftconv._model.trees.formula import Connective, Formula, Term, is_dynamic, subterms

_FALSE_AT_FIRST = (Connective.AND, Connective.OR, Connective.ATLEAST)


class StaticOutline(NamedTuple):
    """One of the two models."""

    static: Model
    variables: set[str]
    timed: set[str]
    """The gates and events of its dynamic parts."""
    starts_whole: bool
    """Whether all those are false while no event has failed."""
    rules: dict[Hashable, list[Dependency]]
    """Its dependencies, by a key that is the same in both models for the same kind and inputs."""


class Outliner:
    """Numbers structures, so that those of two models can be compared. Most names of gates do not count."""

    def __init__(self, taken: set[str]) -> None:
        self._taken = taken
        self._numbers: dict[Hashable, int] = {}
        self._variables: dict[tuple[int, int], str] = {}

    def outline(self, model: Model) -> StaticOutline:
        """Of a model without common-cause groups and standby blocks."""
        timed = timed_elements(model)
        numbers = self._numbered(model, timed)
        static = replace(model.fork(), dependencies={}, plant=None)
        static.declared_tops = [top for top in model.tops if top not in model.diagrams]
        rules: dict[Hashable, list[Dependency]] = defaultdict(list)
        for rule in model.dependencies.values():
            rules[_key_of(rule, numbers)].append(rule)
        variables = set()
        for name, part in self._parts(model, numbers).items():
            variable = self._variable(name, part, numbers[name])
            variables.add(variable)
            static.basic_events.pop(name, None)
            static.house_events.pop(name, None)
            static.basic_events[variable] = BasicEvent(variable)
            static.gates[name] = Gate(name, variable)
        starts_whole = all(_starts_false(model, name) for name in timed)
        return StaticOutline(static, variables, set(timed), starts_whole, rules)

    def _number(self, structure: Hashable) -> int:
        return self._numbers.setdefault(structure, len(self._numbers))

    def _variable(self, name: str, part: int, element: int) -> str:
        if (part, element) not in self._variables:
            self._variables[part, element] = unused_name(name, self._taken)
        return self._variables[part, element]

    def _numbered(self, model: Model, timed: list[str]) -> dict[str, int]:
        """A gate that is claimed, woken or failed as a whole is not its twin, so its name counts."""
        acted_on = {name for inputs in spare_gates(model).values() for name in inputs}
        for rule in model.dependencies.values():
            if rule.kind in (DependencyKind.FUNCTIONAL, DependencyKind.STANDBY):
                acted_on.update(rule.inputs[1:])
        numbers: dict[str, int] = {}
        for name in timed:
            if gate := model.gates.get(name):
                number = self._term(normal(gate.formula), numbers)
                numbers[name] = self._number(("gate", name, number)) if name in acted_on else number
            elif house := model.house_events.get(name):
                numbers[name] = self._number(("house event", name, house.state))
            else:
                numbers[name] = self._number(("event", name))
        return numbers

    def _term(self, term: Term, numbers: dict[str, int]) -> int:
        if not isinstance(term, Formula):
            return numbers[term] if isinstance(term, str) else self._number(("constant", term))
        inputs = [self._term(part, numbers) for part in term.inputs]
        return self._number((term.connective, term.low, *(inputs if is_dynamic(term) else sorted(inputs))))

    def _parts(self, model: Model, numbers: dict[str, int]) -> dict[str, int]:
        """For each gate and event, the number of its part."""
        ties: nx.Graph[str] = nx.Graph()
        ties.add_nodes_from(numbers)
        ties.add_edges_from((name, used) for name in numbers for used in model.inputs_of(name))
        rules_at = defaultdict(list)
        for rule in model.dependencies.values():
            nx.add_path(ties, rule.inputs)
            rules_at[rule.inputs[0]].append(_key_of(rule, numbers))
        used = {name for gate in model.gates if gate not in numbers for name in model.inputs_of(gate)}
        used.update(name for top in model.tops for name in model.roots_of(top))
        spares = spare_gates(model)
        parts: dict[str, int] = {}
        for names in nx.connected_components(ties):
            dynamic = [name for name in model.gates.keys() & names if is_dynamic(model.gates[name].formula)]
            rules = Counter(key for name in names for key in rules_at[name])
            may_be_awake = [] if spares.keys().isdisjoint(names) else names & used
            structure = (
                frozenset(numbers[name] for name in dynamic),
                frozenset(rules.items()),
                frozenset(numbers[name] for name in may_be_awake),
            )
            parts |= dict.fromkeys(names, self._number(structure))
        return {name: parts[name] for name in numbers}


def _key_of(rule: Dependency, numbers: dict[str, int]) -> Hashable:
    inputs = [numbers[name] for name in rule.inputs]
    ordered = len(inputs) if rule.kind is DependencyKind.SEQUENCE else len(rule.causes)
    return rule.kind, *inputs[:ordered], *sorted(inputs[ordered:])


def _starts_false(model: Model, name: str) -> bool:
    """Whether a gate or event is false, if all its inputs are."""
    if house := model.house_events.get(name):
        return not house.state
    parts = subterms(normal(model.gates[name].formula)) if name in model.gates else ()
    for part in parts:
        if part is True:
            return False
        if isinstance(part, Formula) and not is_dynamic(part) and part.connective not in _FALSE_AT_FIRST:
            return False
    return True
