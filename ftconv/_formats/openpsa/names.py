"""The names under which a model's definitions are written, as Open-PSA allows few."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import partial

from ftconv._formats.carried_comments import portable_names
from ftconv._formats.openpsa import marks
from ftconv._formats.plant_names import KINDS, tables_of
from ftconv._model.definition import Definition, Scope
from ftconv._model.event_trees.plant import Plant
from ftconv._model.expressions.expression import parameters_in
from ftconv._model.model import Model, unused_name
from ftconv._model.trees.formula import names_in

_LETTER = "A-Za-z_À-ÖØ-öø-ÿΑ-ΡΣ-ωА-я"
_IDENTIFIER = rf"[{_LETTER}][{_LETTER}0-9]*(?:-[{_LETTER}0-9]+)*"
is_identifier = partial(re.fullmatch, rf"(?!{marks.MISSION_TIME}\Z){_IDENTIFIER}")
is_reference = partial(re.fullmatch, rf"{_IDENTIFIER}(?:\.{_IDENTIFIER})*")


class NameSpace:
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


def name_spaces(model: Model) -> tuple[dict[Scope, Scope], NameSpace, NameSpace, NameSpace]:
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
    parameters = NameSpace(model.parameters.values(), parameter_uses, paths)
    return (
        paths,
        NameSpace(events, event_uses, paths),
        parameters,
        NameSpace(model.ccf_groups.values(), (), paths),
    )


class PlantNames:
    """A name is written alike all over the file, as a test may name any tree's functional event.

    Only sequences differ by tree, as SCRAM has one name space for those of all trees.
    """

    def __init__(self, plant: Plant) -> None:
        names: dict[str, list[str]] = {}
        for held, table in tables_of(plant).items():
            names.setdefault(KINDS[held], []).extend(table)
        trees = plant.event_trees.values()
        forks = plant.forks()
        names["functional event"] = [name for tree in trees for name in tree.functional_events]
        names["functional event"] += [fork.functional_event for fork in forks]
        names["state"] = [state for fork in forks for state, _ in fork.paths]
        names["branch"] = [name for tree in trees for name in tree.branches]
        names["phase"] = [name for alignment in plant.alignments.values() for name in alignment.phases]
        self._written = {kind: portable_names(real, is_identifier) for kind, real in names.items()}
        self._sequences = _sequence_names(plant, self._written["event tree"])
        self._written["sequence"] = {
            name: written for (_, name), written in reversed(self._sequences.items())
        }

    def of(self, kind: str, name: str) -> str:
        """How a name is written."""
        return self._written[kind].get(name, name)

    def of_sequence(self, tree: str, name: str) -> str:
        """How the sequence is written that a tree means by a name."""
        return self._sequences.get((tree, name)) or self.of("sequence", name)

    def all_of(self, kind: str) -> Iterable[str]:
        return self._written[kind].values()


def _sequence_names(plant: Plant, tree_names: dict[str, str]) -> dict[tuple[str, str], str]:
    """A sequence that cannot keep its name gets that of its tree in front: `LOCA-5`."""
    pairs = [(tree.name, name) for tree in plant.event_trees.values() for name in tree.sequences]
    uses = Counter(name for _, name in pairs)
    taken = set(uses)
    written = {}
    for tree, name in pairs:
        if uses[name] == 1 and is_identifier(name):
            written[tree, name] = name
        else:
            wanted = f"{tree_names[tree]}-{name}"
            written[tree, name] = unused_name(portable_names([wanted], is_identifier)[wanted], taken)
    return written
