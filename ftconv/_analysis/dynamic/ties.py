"""What bears on the time at which a gate or an event fails, beside its own inputs, and who else uses it."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias, assert_never

from ftconv._errors import Location, bad_input
from ftconv._model.event_trees.instructions import SetBasicEvent, SetGate, SetHouseEvent
from ftconv._model.event_trees.plant import FrequencyKind
from ftconv._model.model import Model
from ftconv._model.trees.dependency import Dependency, DependencyKind
from ftconv._model.trees.dynamic_parts import spare_gates
from ftconv._model.trees.formula import Connective, Formula, names_in
from ftconv._walk import inputs_first


class DependencyName(NamedTuple):
    """A dependency, whose name may be that of an event too."""

    name: str


Part: TypeAlias = str | DependencyName


class Ties:
    """A gate or an event is *tied* if it is more than a Boolean function of its inputs, or than its law."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.waiting: set[str] = set()
        """All that may be dormant."""
        self._further: dict[Part, list[Part]] = {gate.name: [] for gate in model.dynamic_gates()}
        for name, inputs in spare_gates(model).items():
            self._tie(self._with_all_below(inputs), name)
            self.waiting.update(self._with_all_below(inputs[1:]))
        for dependency in model.dependencies.values():
            self._add(dependency)

    def is_tied(self, name: str) -> bool:
        """Whether only a chain can tell when it fails."""
        return name in self._further

    def is_constant(self, part: Part) -> bool:
        """Whether it is a plain house event, which modules may share."""
        return part in self.model.house_events and part not in self._further

    def needs(self, part: Part) -> list[Part]:
        """All that bears on it directly."""
        inputs = [] if isinstance(part, DependencyName) else self.model.inputs_of(part)
        return [*inputs, *self._further.get(part, ())]

    def support(self, parts: Iterable[Part]) -> list[Part]:
        """These, and all that bears on them."""
        return inputs_first(parts, self.needs)

    def static_inputs(self, name: str) -> list[str]:
        """The inputs of a gate that is plain logic; none for anything else."""
        return [] if self.is_tied(name) else self.model.inputs_of(name)

    def _add(self, dependency: Dependency) -> None:
        link = DependencyName(dependency.name)
        first, *others = dependency.inputs
        match dependency.kind:
            case DependencyKind.FUNCTIONAL:
                self._further[link] = [first]
                self._tie(others, link)
            case DependencyKind.STANDBY:
                self._further[link] = [first]
                self._tie(others, link)
                for name in others:
                    below = self._with_all_below([name])
                    self._tie([part for part in below if part != name], name)
                    self.waiting.update(below)
            case DependencyKind.SEQUENCE | DependencyKind.EXCLUSION:
                self._further[link] = list(dependency.inputs)
                self._tie(self._with_all_below(dependency.inputs), link)
            case _:
                assert_never(dependency.kind)

    def _tie(self, names: Iterable[str], to: Part) -> None:
        for name in names:
            self._further.setdefault(name, []).append(to)

    def _with_all_below(self, names: Iterable[str]) -> list[str]:
        roots = list(names)
        below = inputs_first(roots, self.model.inputs_of)
        return [name for name in below if name not in self.model.house_events or name in roots]


def names_used(model: Model) -> list[list[str]]:
    """For each formula outside the gates and diagrams, the names that it holds."""
    plant = model.plant
    if not plant:
        return []
    terms = plant.formulas()
    for substitution in plant.substitutions.values():
        named = (substitution.hypothesis, substitution.target, *substitution.source)
        terms.append(Formula(Connective.OR, named))
    for system, rule in plant.success_rules.items():
        terms += [system, rule.placeholder or False]
    for frequency in (initiator.frequency for initiator in plant.initiators.values()):
        if frequency and frequency.kind in (FrequencyKind.GATE, FrequencyKind.BASIC_EVENT):
            terms.append(frequency.name)
    return [names_in(term) for term in dict.fromkeys(terms)]


def names_set(model: Model) -> dict[str, Location]:
    """The gates and events that an instruction redefines, each with the place of one that does."""
    if not model.plant:
        return {}
    return {
        each.name: each.where
        for each in model.plant.instructions()
        if isinstance(each, SetBasicEvent | SetGate | SetHouseEvent)
    }


def check_independence(model: Model, events: Iterable[str]) -> None:
    """Raises InputError unless these events of a static model, and so its modules, share nothing."""
    users: dict[tuple[str, str], str] = {}
    for name in events:
        module = model.modules.get(name)
        parts = [("event", event) for event in (module.events if module else [name])]
        parts += [("dependency", dependency) for dependency in (module.dependencies if module else ())]
        for part in parts:
            if (other := users.setdefault(part, name)) != name:
                noun, shared = part
                raise bad_input(
                    f"one result takes both '{other}' and '{name}', which are not independent: a dynamic"
                    f" module ties them through the {noun} '{shared}'; join them in one gate of and, or and"
                    " atleast, and use that alone",
                    model.basic_events[name if module else other].where,
                )
