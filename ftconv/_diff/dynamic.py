"""Comparing two models of which one or both are dynamic: parts by structure, and the rest by logic.

A *part* is all that dynamic gates and dependencies tie together. A model's *outline* is its static logic,
with a variable for each gate and event of its parts. Parts are independent, and equal parts with equal data
behave alike. So two models get the same variable only for the same place in equal parts.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace

import networkx as nx

from ftconv._analysis.run.study import Study, with_checked_values, with_plain_blocks
from ftconv._analysis.settings import Settings
from ftconv._budget import Budget
from ftconv._diff.data_changes import data_changes, initiator_changes, laws_of, lesser_changes
from ftconv._diff.differences import DataChange, Difference, SequenceChange, TopChange
from ftconv._diff.static import Comparison, Pair
from ftconv._errors import InputError
from ftconv._formats.convert.layering import normal
from ftconv._model.expressions.dependence import unset_problems
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.expressions.expression import LAWS, Value
from ftconv._model.model import BasicEvent, Gate, Model, unused_name
from ftconv._model.trees.dependency import Dependency, DependencyKind
from ftconv._model.trees.dynamic_parts import spare_gates, timed_elements, waiting_events
from ftconv._model.trees.formula import Connective, Formula, Term, is_dynamic, subterms

_CLEARLY_APART = 1e-6  # the relative gap between two figures that no rounding explains
_HOT = 1.0
_FALSE_AT_FIRST = (Connective.AND, Connective.OR, Connective.ATLEAST)


class _Outliner:
    """Numbers structures, so that those of two models can be compared. Most names of gates do not count."""

    def __init__(self, taken: set[str]) -> None:
        self._taken = taken
        self._numbers: dict[Hashable, int] = {}
        self._variables: dict[tuple[int, int], str] = {}

    def _number(self, structure: Hashable) -> int:
        return self._numbers.setdefault(structure, len(self._numbers))

    def variable(self, name: str, part: int, element: int) -> str:
        if (part, element) not in self._variables:
            self._variables[part, element] = unused_name(name, self._taken)
        return self._variables[part, element]

    def numbered(self, model: Model, timed: list[str]) -> dict[str, int]:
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

    def parts(self, model: Model, numbers: dict[str, int]) -> dict[str, int]:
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


class _Outlined:
    """A model without groups and standby blocks, with its outline and a study of its events alone."""

    def __init__(self, model: Model, outliner: _Outliner, settings: Settings, budget: Budget) -> None:
        self.model = model
        self.timed = timed_elements(model)
        """The gates and events of its parts."""
        self.starts_whole = all(_starts_false(model, name) for name in self.timed)
        """Whether all those are false while no event has failed."""
        numbers = outliner.numbered(model, self.timed)
        self.rules = defaultdict[Hashable, list[Dependency]](list)
        """Its dependencies, by a key that is the same in both models for the same kind and inputs."""
        for rule in model.dependencies.values():
            self.rules[_key_of(rule, numbers)].append(rule)
        self.outline = replace(model.fork(), dependencies={}, plant=None)
        self.outline.declared_tops = [top for top in model.tops if top not in model.diagrams]
        self._variables = set[str]()
        for name, part in outliner.parts(model, numbers).items():
            variable = outliner.variable(name, part, numbers[name])
            self._variables.add(variable)
            self.outline.basic_events.pop(name, None)
            self.outline.house_events.pop(name, None)
            self.outline.basic_events[variable] = BasicEvent(variable)
            self.outline.gates[name] = Gate(name, variable)
        events = replace(model, gates={}, diagrams={}, dependencies={}, declared_tops=[], plant=None)
        self.data = Study(events, settings, budget)
        self._evaluator = Evaluator(model.parameters, self.data.mission_time)

    def value(self, value: Value) -> float:
        return float(self._evaluator.value(value))

    def dormancies(self) -> dict[str, float]:
        events = [self.model.basic_events[name] for name in waiting_events(self.model)]
        return {
            event.name: self.value(_HOT if event.dormancy is None else event.dormancy) for event in events
        }

    def variables_under(self, top: str) -> set[str]:
        return self._variables.intersection(self.outline.under(top))


class DynamicComparison(Comparison):
    """Compares the outlines like static models, and says what follows from that."""

    def __init__(self, old: Model, new: Model, settings: Settings, budget: Budget) -> None:
        old, new = _plain(old, settings), _plain(new, settings)
        settings = replace(settings, overrides={})
        outliner = _Outliner({each.name for model in (old, new) for each in model.definitions()})
        self._old = _Outlined(old, outliner, settings, budget)
        self._new = _Outlined(new, outliner, settings, budget)
        super().__init__(*(Study(side.outline, settings, budget) for side in (self._old, self._new)))
        self._timed = {*self._old.timed, *self._new.timed}
        self._rule_changes = list(self._probability_changes())
        self._data = list(data_changes(self._old.data, self._new.data))
        self._data += self._changes_over_time({change.event for change in self._data})
        self._data += self._rule_changes

    def difference(self, pairs: list[Pair], budget: Budget) -> Difference:
        tops = [self._judged(top) for top in self._tops(pairs, budget)]
        initiators = initiator_changes(self.old.study, self.new.study, tops, told=self._data)
        notes = lesser_changes(self._old.data, self._new.data, {change.event for change in self._data})
        data = (*self._data, *initiators)
        return Difference(tuple(tops), (), (), data, tuple(notes), sequences=self._sequences())

    def _judged(self, top: TopChange) -> TopChange:
        """Equal outlines prove equal logic. Unequal ones prove nothing without a static witness."""
        old, new = self._old.variables_under(top.old_name), self._new.variables_under(top.new_name)
        undecided = TopChange(top.old_name, top.new_name, None, dynamic=True)
        if _has_substitutions(self._old.model) or _has_substitutions(self._new.model):
            return replace(undecided, same_logic=True) if self._old.model == self._new.model else undecided
        if not old and not new:
            return top
        if top.same_logic and old == new:  # as a top that uses a spare also wakes it
            return replace(top, dynamic=True)
        if top.witness is None or not (self._old.starts_whole and self._new.starts_whole):
            return undecided
        if not (self._timed | old | new).isdisjoint(top.witness):
            return undecided
        return replace(top, gained=None, lost=None, dynamic=True)

    def has_moved(self, top: TopChange, events: set[str]) -> bool:
        if isinstance(top, SequenceChange):
            return False  # it stands for all event trees, and has no figure
        if not top.same_logic:
            return True
        under = {*self._old.model.under(top.old_name), *self._new.model.under(top.new_name)}
        if top.dynamic:
            return bool(self._rule_changes) or not events.isdisjoint(under | self._timed)
        return not events.isdisjoint(under)

    def by_figures(self, top: TopChange) -> TopChange:
        """On the same data, figures that differ prove that the logic does."""
        has_same_data = not self._data and self._old.data.mission_time == self._new.data.mission_time
        if top.same_logic is not None or not (has_same_data and top.old and top.new):
            return top
        least_upper = min(top.old.upper, top.new.upper)
        is_apart = max(top.old.lower, top.new.lower) > least_upper * (1 + _CLEARLY_APART)
        return replace(top, same_logic=False) if is_apart else top

    def _sequences(self) -> tuple[SequenceChange, ...]:
        """Instructions may change what is inside a part, so event trees are equal only in equal models."""
        old, new = self._old.model, self._new.model
        if not (old.plant or new.plant) or old == new:
            return ()
        name = "Event trees and phases"
        return (SequenceChange(name, name, None, dynamic=True),)

    def _changes_over_time(self, told: set[str]) -> Iterator[DataChange]:
        """In a dynamic part, more counts than an event's probability at the mission time."""
        before, after = self._old.data, self._new.data
        old_shares, new_shares = self._old.dormancies(), self._new.dormancies()
        for name, old in self._old.model.basic_events.items():
            new = self._new.model.basic_events.get(name)
            if new is None or name not in self._timed:
                continue
            if name not in told and _laws(before, old.value) != _laws(after, new.value):
                yield DataChange(name, before.values[name], after.values[name], "another law")
            if name in old_shares and name in new_shares and old_shares[name] != new_shares[name]:
                yield DataChange(name, old_shares[name], new_shares[name], "dorm")

    def _probability_changes(self) -> Iterator[DataChange]:
        for key, old_rules in self._old.rules.items():
            old = sorted((self._old.value(rule.probability), rule.name) for rule in old_rules)
            new = sorted(self._new.value(rule.probability) for rule in self._new.rules.get(key, ()))
            for (before, name), after in zip(old, new, strict=False):
                if before != after:
                    yield DataChange(name, before, after, "the probability of a dependency")


def _plain(model: Model, settings: Settings) -> Model:
    """The model with the values that are set, and with gates and rules for its groups and standby blocks."""
    model = with_checked_values(model, settings.overrides, settings.mission_time)
    if problems := unset_problems(model):
        raise InputError(problems)
    return with_plain_blocks(model)


def _has_substitutions(model: Model) -> bool:
    return bool(model.plant and model.plant.substitutions)


def _laws(study: Study, value: Value | None) -> list[tuple[object, ...]]:
    return [law for law in laws_of(study, [value]) if law[0] in LAWS]
