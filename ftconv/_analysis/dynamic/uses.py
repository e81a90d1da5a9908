"""What event trees, phases and substitutions ask of a model's gates and events."""

from ftconv._errors import Location
from ftconv._model.event_trees.instructions import SetBasicEvent, SetGate, SetHouseEvent
from ftconv._model.event_trees.plant import FrequencyKind
from ftconv._model.model import Model
from ftconv._model.trees.formula import Connective, Formula, names_in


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
    for initiator in plant.initiators.values():
        if initiator.frequency and initiator.frequency.kind in (
            FrequencyKind.GATE,
            FrequencyKind.BASIC_EVENT,
        ):
            terms.append(initiator.frequency.name)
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
