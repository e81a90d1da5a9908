"""The numbers on a path: its factors, and the probabilities that its instructions have changed."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace

from ftconv._errors import Location, bad_input
from ftconv._model.event_trees.paths import Collected, Data, Path, Redefinitions, value_on_path
from ftconv._model.expressions.dependence import operations_under
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.expressions.expression import EVENT_TESTS, Expression, Value
from ftconv._model.model import Model
from ftconv._model.trees.formula import Connective, Formula, Term, names_in
from ftconv._walk import inputs_first

ChangedEvents = frozenset[tuple[str, Value]]
"""Basic events, each with the probability that it has on a path in the place of its own."""

PathProbabilities = Mapping[str, float | None]
"""The same in numbers, and for events that are not collected too. None where an event has no one value."""


class PathData:
    """For a model whose common-cause groups are expanded."""

    def __init__(self, model: Model, mission_time: float) -> None:
        self._model = model
        self._evaluator = Evaluator(model.parameters, mission_time)
        values = [event.value for event in model.basic_events.values()]
        self._tests_events = any(part.operation in EVENT_TESTS for part in operations_under(model, values))
        self._in_rules = _named_by_rules(model)
        self._events: dict[tuple[Term, Redefinitions], list[str]] = {}
        self._at_ends: dict[object, PathProbabilities] = {}

    def changed_events(self, path: Path, what: str, where: Location) -> ChangedEvents:
        """The events under a path's formulas, or in a substitution, whose probability is not their own.

        Raises InputError, which names `what` the path leads to, for a number that is out of range, and
        for an event that would have two probabilities.
        """
        for factor in path.factors:
            self._check(factor, f"{what}: a collected expression", math.inf, where)
        if not self._tests_events and path.data == Data():
            return frozenset()
        values: dict[str, Value] = {}
        for collected in self._with_others(path, self._events_under(self._in_rules, frozenset())):
            for name, value in self._values_under(collected, path.initiator):
                if values.setdefault(name, value) != value:
                    raise bad_input(
                        f"{what}: '{name}' is collected with two probabilities, before and after it is set;"
                        " set it before its first use, or use two events",
                        where,
                    )
        changed = {
            name: value for name, value in values.items() if value != self._model.basic_events[name].value
        }
        for name, value in changed.items():
            most = math.inf if self._model.basic_events[name].initiator else 1.0
            self._check(value, f"{what}: the probability of '{name}'", most, where)
        return frozenset(changed.items())

    def of_sequence(self, paths: list[Path], what: str, where: Location) -> list[ChangedEvents]:
        """The `changed_events` of each path into a sequence. Raises InputError.

        Those that collect formulas only are ORed if they agree on all the events that any of them collects.
        So an event that such a path leaves out counts too, as it stands at the path's end.
        """
        plain = [path for path in paths if not path.factors]
        changed = [self.changed_events(path, what, where) for path in paths]
        if len(plain) < 2 or (not self._tests_events and all(path.data == Data() for path in plain)):
            return changed
        events = {name for path in plain for name in self.events_of(path)}
        for place, path in enumerate(paths):
            if not path.factors:
                changed[place] = self.changed_events(
                    replace(path, formulas=self._with_others(path, events)), what, where
                )
        return changed

    def probabilities(self, paths: list[Path], changed: ChangedEvents) -> PathProbabilities:
        """Those on paths that are ORed: as `changed` for what they collect, else as they stand at the end."""
        at_ends = [self._at_end(path) for path in paths]
        probabilities = {name: self._probability(value) for name, value in changed}
        if not any(at_ends):
            return probabilities
        collected = {name for path in paths for name in self.events_of(path)}
        for name in {name for at_end in at_ends for name in at_end} - collected - probabilities.keys():
            own = self._probability(self._model.basic_events[name].value)
            values = {at_end.get(name, own) for at_end in at_ends}
            probabilities[name] = values.pop() if len(values) == 1 else None
        return probabilities

    def _at_end(self, path: Path) -> PathProbabilities:
        state = (path.data, path.initiator, path.states) if self._tests_events else path.data
        if state not in self._at_ends:
            events = self._model.basic_events
            values = dict(path.data.events)
            if self._tests_events or path.data.parameters:
                parameters = dict(path.data.parameters)
                for name, event in events.items():
                    if name not in values and isinstance(event.value, Expression):
                        values[name] = value_on_path(self._model, event.value, path, parameters)
            self._at_ends[state] = {
                name: self._probability(value)
                for name, value in values.items()
                if value != events[name].value
            }
        return self._at_ends[state]

    def _probability(self, value: Value | None) -> float | None:
        try:
            number = None if value is None else self._evaluator.value(value)
        except (ValueError, ArithmeticError):
            return None
        return number if number is not None and 0 <= number <= 1 else None

    def _with_others(self, path: Path, events: Iterable[str]) -> tuple[Collected, ...]:
        """A path's formulas, and those of these events that it does not collect, as they stand at its end."""
        others = Formula(Connective.OR, tuple(sorted(set(events) - self.events_of(path))))
        return (*path.formulas, Collected(others, data=path.data, states=path.states))

    def events_of(self, path: Path) -> set[str]:
        """The basic events under the formulas that a path collects."""
        return {name for each in path.formulas for name in self._events_under(each.formula, each.logic)}

    def _values_under(self, collected: Collected, initiator: str) -> Iterable[tuple[str, Value]]:
        were_set = dict(collected.data.events)
        parameters = dict(collected.data.parameters)
        so_far = Path(initiator=initiator, states=collected.states)
        for name in self._events_under(collected.formula, collected.logic):
            own = self._model.basic_events[name].value
            if name in were_set:  # with the parameters as they stood then
                yield name, were_set[name]
            elif own is not None:
                yield name, value_on_path(self._model, own, so_far, parameters)

    def _events_under(self, formula: Term, logic: Redefinitions) -> list[str]:
        model, redefined = self._model, dict(logic)

        def inputs_of(name: str) -> list[str]:
            if name in redefined:
                return names_in(redefined[name])
            return model.diagrams[name].components() if name in model.diagrams else model.inputs_of(name)

        if (formula, logic) not in self._events:
            names = inputs_first(names_in(formula), inputs_of)
            self._events[formula, logic] = [name for name in names if name in model.basic_events]
        return self._events[formula, logic]

    def _check(self, value: Value, what: str, most: float, where: Location) -> None:
        try:
            number = self._evaluator.value(value)
        except (ValueError, ArithmeticError) as error:
            raise bad_input(f"{what} has no value ({error})", where) from None
        if not (math.isfinite(number) and 0 <= number <= most):
            wanted = "from 0 to 1" if most == 1 else "that is finite and not negative"
            raise bad_input(f"{what} is {number:.15g}; give a value {wanted}", where)


def _named_by_rules(model: Model) -> Formula:
    """All that substitutions and process flags may bring into a result, whatever a path collects."""
    terms: list[Term] = []
    if model.plant:
        for substitution in model.plant.substitutions.values():
            terms += [substitution.hypothesis, substitution.target]
        terms += [rule.placeholder for rule in model.plant.success_rules.values() if rule.placeholder]
    return Formula(Connective.OR, tuple(terms))
