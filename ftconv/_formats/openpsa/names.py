"""The names under which a model's definitions are written, as Open-PSA allows few."""

import re
from collections.abc import Iterable
from functools import partial

from ftconv._formats.carried_comments import portable_names
from ftconv._formats.openpsa import marks
from ftconv._model.definition import Definition, Scope
from ftconv._model.expressions.expression import parameters_in
from ftconv._model.model import Model
from ftconv._model.trees.formula import names_in

_LETTER = "A-Za-z_À-ÖØ-öø-ÿΑ-ΡΣ-ωА-я"
_IDENTIFIER = rf"[{_LETTER}][{_LETTER}0-9]*(?:-[{_LETTER}0-9]+)*"
is_identifier = partial(re.fullmatch, rf"(?!{marks.MISSION_TIME}\Z){_IDENTIFIER}")
is_reference = partial(re.fullmatch, rf"{_IDENTIFIER}(?:\.{_IDENTIFIER})*")


class Names:
    """One name space. `uses` are the (scope, name) of its references, which no private name may hide."""

    def __init__(
        self, definitions: Iterable[Definition], uses: Iterable[tuple[Scope, str]], paths: dict[Scope, Scope]
    ) -> None:
        self.definitions = {definition.name: definition for definition in definitions}
        self._paths = paths
        self.local = portable_names(
            [d.name for d in self.definitions.values() if not d.private], is_identifier
        )
        visible: dict[Scope, set[str]] = {}
        for scope, name in uses:
            if name in self.local:
                visible.setdefault(scope, set()).add(self.local[name])
        private: dict[Scope, list[Definition]] = {}
        for definition in self.definitions.values():
            if definition.private:
                private.setdefault(definition.scope, []).append(definition)
            else:
                visible.setdefault(definition.scope, set()).add(self.local[definition.name])
        for scope, group in private.items():
            local = portable_names(
                [d.local_name for d in group], is_identifier, reserved=visible.get(scope, ())
            )
            self.local |= {d.name: local[d.local_name] for d in group}

    def reference(self, name: str, scope: Scope) -> str:
        """How a definition is named from within a scope."""
        definition = self.definitions[name]
        if not definition.private or definition.scope == scope:
            return self.local[name]
        return ".".join([*self._paths[definition.scope], self.local[name]])


def name_spaces(model: Model) -> tuple[dict[Scope, Scope], Names, Names, Names]:
    """The path of each container as it is written; and the names of events, parameters and groups."""
    paths: dict[Scope, Scope] = {(): ()}
    siblings: dict[Scope, list[str]] = {}
    for path in sorted(model.containers):
        siblings.setdefault(path[:-1], []).append(path[-1])
    for parent, names in siblings.items():
        paths |= {
            (*parent, name): (*paths[parent], written)
            for name, written in portable_names(names, is_identifier).items()
        }
    events = [*model.gates.values(), *model.basic_events.values(), *model.house_events.values()]
    event_uses = [(gate.scope, name) for gate in model.gates.values() for name in names_in(gate.formula)]
    event_uses += [(group.scope, name) for group in model.ccf_groups.values() for name in group.members]
    values = [
        (owner.scope, owner.value)
        for table in (model.basic_events, model.parameters)
        for owner in table.values()
    ]
    for group in model.ccf_groups.values():
        values.append((group.scope, group.distribution))
        values += [(group.scope, factor) for _, factor in group.factors]
    parameter_uses = [(scope, name) for scope, value in values for name in parameters_in(value)]
    parameters = Names(model.parameters.values(), parameter_uses, paths)
    return paths, Names(events, event_uses, paths), parameters, Names(model.ccf_groups.values(), (), paths)
