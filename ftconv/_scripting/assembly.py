"""From events and gates to the definitions of a model."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

from ftconv._errors import NOWHERE, bad_input, plural, some
from ftconv._input.bare_rates import BareRates
from ftconv._input.event_words import GroupDraft, Membership
from ftconv._input.units import Unit
from ftconv._model import model as defined
from ftconv._model.definition import AVAILABILITY, Definition, with_availability, with_source
from ftconv._model.expressions.expression import Value, parameters_in
from ftconv._model.model import BasicEvent, CcfGroup, HouseEvent, Model
from ftconv._model.trees import formula
from ftconv._model.trees.dependency import Dependency
from ftconv._model.trees.dynamic_parts import spare_gates
from ftconv._model.trees.formula import Connective, Formula
from ftconv._scripting.terms import Constant, Event, Gate, Named, Term
from ftconv._walk import inputs_first

_AnyEvent = defined.Gate | BasicEvent | HouseEvent
_Definition = TypeVar("_Definition", bound=Definition)


class Assembly:
    """Adds terms to a copy of a model. One name means one thing, however often it is met."""

    def __init__(self, base: Model) -> None:
        self.model = base.fork()
        self.origins: dict[int, Model] = {}
        """The other models that terms were read from."""
        self.doubts: list[str] = []
        self.bare_rates: BareRates = {}
        self._base = base
        self._base_group_of = base.groups_by_member()
        self._groups_in_origins: dict[int, dict[str, CcfGroup]] = {}
        self._added: dict[str, tuple[_AnyEvent, Membership | None]] = {}
        self._members: dict[str, dict[str, Membership]] = {}
        """For each new group, what each member says of it."""
        self._frequency_units: dict[Unit, str] = {}

    def add(self, given: Sequence[Named]) -> None:
        """Add these, in the place of any of their names, and all that is new below them."""
        replaced = {term.name for term in given if term._origin is not self._base}
        self._dissolve_groups(replaced)
        replacing = set(given)
        terms = inputs_first(given, self._named_inputs)
        for term in terms:
            if term._origin is self._base:
                continue
            definition, membership = self._definition_of(term)
            if term in replacing or not self._is_in_base(term, definition, membership):
                self._define(definition, membership, may_replace=term.name in replaced)
            if term._origin:
                self._bring_from(term._origin, definition, replaced)
            elif isinstance(term, Event):
                self._note(term)
        for origin in self.origins.values():
            if origin.is_dynamic:
                self._bring_ties(origin, [term.name for term in terms if term._origin is origin], replaced)
        for name, members in self._members.items():
            self._define_group(name, members)
        if len(self._frequency_units) > 1:
            raise bad_input(
                f"the frequencies of {some(list(self._frequency_units.values()))} are in different units;"
                " frequencies are not converted, so give them all in one unit"
            )

    def _named_inputs(self, term: Named) -> list[Named]:
        found = []
        pending = [] if term._origin is self._base else list(reversed(term.inputs))
        while pending:
            part = pending.pop()
            if isinstance(part, Named):
                found.append(part)
            else:
                pending += reversed(part.inputs)
        return found

    def _dissolve_groups(self, replaced: set[str]) -> None:
        for group in self._base.ccf_groups.values():
            if replaced.isdisjoint(group.members):
                continue
            if others := [member for member in group.members if member not in replaced]:
                raise bad_input(
                    f"the members of the common-cause group '{group.name}' share their data; change"
                    f" {some(others)} too"
                )
            del self.model.ccf_groups[group.name]

    def _definition_of(self, term: Named) -> tuple[_AnyEvent, Membership | None]:
        if term._origin and (definition := term._origin.event(term.name)):
            return definition, None
        if isinstance(term, Gate):
            return defined.Gate(term.name, _formula_of(term.formula), label=term.label), None
        assert isinstance(term, Event)
        return term._meaning.definition, term._meaning.membership

    def _is_in_base(self, term: Named, definition: _AnyEvent, membership: Membership | None) -> bool:
        """Whether this only refers to what the model had."""
        if definition != self._base.event(term.name):
            return False
        group = self._base_group_of.get(term.name)
        if term._origin:
            return group == self._group_in(term._origin, term.name)
        if group and membership:
            factors = group.model, tuple(factor for _, factor in group.factors)
            return membership == (group.name, group.distribution, factors)
        return not group and not membership

    def _group_in(self, origin: Model, name: str) -> CcfGroup | None:
        if id(origin) not in self._groups_in_origins:
            self._groups_in_origins[id(origin)] = origin.groups_by_member()
        return self._groups_in_origins[id(origin)].get(name)

    def _define(self, definition: _AnyEvent, membership: Membership | None, may_replace: bool) -> None:
        name = definition.name
        if name in self._added:
            if self._added[name] != (definition, membership):
                raise bad_input(f"two different events or gates are called '{name}'; rename one")
            return
        self._added[name] = definition, membership
        if old := self._base.event(name):
            if not may_replace:
                raise bad_input(
                    f"the model has another '{name}'; to use that, take it from `events` or `gates`;"
                    " to replace it, give this one to `changed` as an argument of its own"
                )
            definition = _in_place_of(old, definition)
        self._put(definition)
        if membership:
            self._members.setdefault(membership.group, {})[name] = membership

    def _put(self, definition: _AnyEvent) -> None:
        model = self.model
        if type(model.event(definition.name)) is not type(definition):
            for table in (model.gates, model.basic_events, model.house_events):
                table.pop(definition.name, None)
        if isinstance(definition, defined.Gate):
            model.gates[definition.name] = definition
        elif isinstance(definition, BasicEvent):
            model.basic_events[definition.name] = definition
        else:
            model.house_events[definition.name] = definition

    def _note(self, event: Event) -> None:
        self.doubts += [f"event '{event.name}': {doubt}" for doubt in event._meaning.doubts]
        self.bare_rates |= dict.fromkeys(event._meaning.bare_rates, NOWHERE)
        if unit := event._meaning.frequency_unit:
            self._frequency_units.setdefault(unit, event.name)

    def _define_group(self, name: str, members: dict[str, Membership]) -> None:
        draft = GroupDraft(name, list(members))
        if name in self.model.ccf_groups:
            raise bad_input(
                f"'{draft.members[0]}' does not fit the common-cause group '{name}'; give all its members"
                " together, with the same data and the same beta"
            )
        try:
            for said in members.values():
                draft.add(said.law, said.factors)
            self.model.ccf_groups[name] = draft.definition()
        except ValueError as error:
            raise bad_input(str(error)) from None

    def _bring_from(self, origin: Model, definition: _AnyEvent, replaced: set[str]) -> None:
        """Take over the containers, the parameters and the group that a definition has in its model."""
        if id(origin) not in self.origins:
            self.origins[id(origin)] = origin
            self.model.containers = origin.containers | self.model.containers
        values: list[Value] = []
        if isinstance(definition, BasicEvent):
            values += [value for value in (definition.value, definition.dormancy) if value is not None]
        if group := self._group_in(origin, definition.name):
            _add_once(self.model.ccf_groups, group)
            values += [group.distribution, *(factor for _, factor in group.factors)]
            for member in group.members:
                if self._base_group_of.get(member) != group:
                    self._define(origin.basic_events[member], None, may_replace=member in replaced)
        self._bring_parameters(origin, values)

    def _bring_ties(self, origin: Model, names: list[str], replaced: set[str]) -> None:
        """Take over the dependencies that act on these, and the other gates that want their spares."""
        others, dependencies = _tied_to(origin, names)
        for definition in filter(None, (origin.event(name) for name in others if name not in replaced)):
            if definition != self._base.event(definition.name):
                self._define(definition, None, may_replace=False)
            self._bring_from(origin, definition, replaced)
        for dependency in dependencies:
            _add_once(self.model.dependencies, dependency)
            self._bring_parameters(origin, [dependency.probability])

    def _bring_parameters(self, origin: Model, values: list[Value]) -> None:
        used = [name for value in values for name in parameters_in(value)]
        for name in inputs_first(used, origin.parameters_of):
            _add_once(self.model.parameters, origin.parameters[name])


def _add_once(table: dict[str, _Definition], definition: _Definition) -> None:
    if table.setdefault(definition.name, definition) != definition:
        raise bad_input(f"two different {plural(definition.NOUN)} are called '{definition.name}'; rename one")


def _in_place_of(old: Definition, new: _Definition) -> _Definition:
    label = new.label or old.label
    attributes = old.attributes
    if isinstance(old, BasicEvent) and isinstance(new, BasicEvent):
        has_other_data = old.value not in (None, new.value)
        if new.data_source != old.data_source and (new.data_source or has_other_data):
            attributes = with_source(attributes, new.data_source)
        attributes = with_availability(attributes, AVAILABILITY in new.attributes)
        if new.dormancy is None:
            new = replace(new, dormancy=old.dormancy)
    return replace(new, label=label, attributes=attributes, scope=old.scope, private=old.private)


def _formula_of(term: Term) -> formula.Term:
    if isinstance(term, Named):
        return term.name
    if isinstance(term, Constant):
        return term.connective == "true"
    inputs = tuple([_formula_of(part) for part in term.inputs])
    return Formula(Connective(term.connective), inputs, *term.counts)


def _tied_to(model: Model, names: Iterable[str]) -> tuple[list[str], list[Dependency]]:
    """The further gates and events, such as triggers and rivals for a spare; and the dependencies."""
    spares = spare_gates(model)
    given = set(names)
    reached = dict.fromkeys(given)
    while True:
        rules = [
            rule
            for rule in model.dependencies.values()
            if not reached.keys().isdisjoint(rule.inputs[len(rule.causes) :])
        ]
        wanted = {used for gate, inputs in spares.items() if gate in reached for used in inputs}
        rivals = [gate for gate, inputs in spares.items() if not wanted.isdisjoint(inputs)]
        roots = [*rivals, *(name for rule in rules for name in rule.inputs)]
        found = inputs_first(roots, lambda name: [] if name in given else model.inputs_of(name))
        if all(name in reached for name in found):
            return [name for name in reached if name not in given], rules
        reached |= dict.fromkeys(found)
