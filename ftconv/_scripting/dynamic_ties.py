"""What else of a dynamic model decides how some of its gates and events fail."""

from collections.abc import Iterable

from ftconv._model.model import Model
from ftconv._model.trees.dependency import Dependency
from ftconv._model.trees.dynamic_parts import spare_gates
from ftconv._walk import inputs_first


def tied_to(model: Model, names: Iterable[str]) -> tuple[list[str], list[Dependency]]:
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
