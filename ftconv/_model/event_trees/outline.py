"""The sequences of a plant and the totals over them, under the names that their results get."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, TypeVar

from ftconv._model.event_trees.event_tree import EventTree, Sequence
from ftconv._model.event_trees.paths import Ending, Path, Walk
from ftconv._model.event_trees.plant import Groups, InitiatingEvent, Plant
from ftconv._model.event_trees.subject import ALL, WHOLE_PLANT, Kind, name_of
from ftconv._model.model import Model
from ftconv._walk import inputs_first

_Item = TypeVar("_Item")
_Key = TypeVar("_Key")


class AccidentSequence(NamedTuple):
    """A sequence after one initiating event, with every path into it. Its name is `INITIATOR/SEQUENCE`."""

    name: str
    initiator: InitiatingEvent
    tree: EventTree
    """The tree that defines the sequence, which may be a linked one."""
    sequence: Sequence
    paths: list[Path]


class Total(NamedTuple):
    """A sum of sequences. `of` is the name of its initiator, group or end state."""

    name: str
    kind: Kind
    of: str
    label: str
    sequences: list[AccidentSequence]


class Outline(NamedTuple):
    """All that the event trees of a model lead to."""

    sequences: list[AccidentSequence]
    totals: list[Total]


def outline_of(model: Model, mission_time: float, start: Path | None = None) -> Outline:
    """That of a valid model; in a phase, from the `start` that the phase sets. Raises InputError."""
    plant = model.plant
    if plant is None:
        return Outline([], [])
    walk = Walk(model, plant, mission_time)
    sequences: list[AccidentSequence] = []
    for initiator in plant.initiators.values():
        if tree := tree_of(plant, initiator):
            sequences += _sequences(initiator, walk.endings(initiator.name, tree, start or Path()))
    return Outline(sequences, list(_totals(plant, sequences)) if sequences else [])


def tree_of(plant: Plant, initiator: InitiatingEvent) -> EventTree | None:
    """The initiator's own event tree, else that of the smallest group that holds it and has one."""
    if initiator.event_tree is not None:
        return plant.event_trees[initiator.event_tree]
    candidates = []
    for group in plant.initiator_groups.values():
        members = members_under(group.name, plant.initiator_groups)
        if group.event_tree is not None and initiator.name in members:
            candidates.append((len(members), group.event_tree))
    return plant.event_trees[min(candidates)[1]] if candidates else None


def members_under(name: str, groups: Groups) -> list[str]:
    """All members of a group and of the groups in it; or the name itself if it is no group."""
    names = inputs_first([name], lambda inner: groups[inner].members if inner in groups else ())
    return [member for member in names if member not in groups]


def _sequences(initiator: InitiatingEvent, endings: list[Ending]) -> Iterator[AccidentSequence]:
    by_sequence = grouped(endings, lambda ending: (ending.tree.name, ending.sequence.name))
    namesakes = Counter(name for _, name in by_sequence)
    for same in by_sequence.values():
        tree, sequence, _ = same[0]
        name = sequence.name if namesakes[sequence.name] == 1 else f"{tree.name}.{sequence.name}"
        paths = [ending.path for ending in same]
        yield AccidentSequence(name_of(initiator.name, name), initiator, tree, sequence, paths)


def _totals(plant: Plant, sequences: list[AccidentSequence]) -> Iterator[Total]:
    by_initiator = grouped(sequences, lambda found: found.initiator.name)
    for name, own in by_initiator.items():
        yield Total(name_of(name), Kind.INITIATOR, name, plant.initiators[name].label, own)
    for name, group in plant.initiator_groups.items():
        members = members_under(name, plant.initiator_groups)
        own = [found for member in members for found in by_initiator.get(member, [])]
        for sequence, same in grouped(own, lambda found: found.sequence.name).items():
            yield Total(name_of(name, sequence), Kind.GROUP_SEQUENCE, name, same[0].sequence.label, same)
        if own:
            yield Total(name_of(name), Kind.GROUP, name, group.label, own)
    yield from _end_states(plant, sequences)
    yield Total(WHOLE_PLANT, Kind.PLANT, ALL, "", sequences)


def _end_states(plant: Plant, sequences: list[AccidentSequence]) -> Iterator[Total]:
    """SAPHIRE's end states, and Open-PSA's consequences and their groups. A sequence counts once in each."""
    states = grouped(sequences, lambda found: found.sequence.end_state)
    states.pop("", None)
    labels = dict(plant.end_state_labels)
    for definition in [*plant.consequences.values(), *plant.consequence_groups.values()]:
        members = members_under(definition.name, plant.consequence_groups)
        pairs = {
            (initiator, consequence.sequence)
            for consequence in (plant.consequences[name] for name in members)
            for initiator in members_under(consequence.initiator, plant.initiator_groups)
        }
        states[definition.name] = [
            found
            for found in sequences
            if (found.initiator.name, found.sequence.name) in pairs
            or found.sequence.end_state == definition.name
        ]
        labels[definition.name] = definition.label
    for name, own in states.items():
        yield Total(name_of(sequences=name), Kind.END_STATE, name, labels.get(name, ""), own)


def grouped(items: Iterable[_Item], key: Callable[[_Item], _Key]) -> dict[_Key, list[_Item]]:
    groups: dict[_Key, list[_Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups
