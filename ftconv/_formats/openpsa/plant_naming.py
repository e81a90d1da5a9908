"""The names under which the parts of a plant are written."""

from collections import Counter
from collections.abc import Iterable

from ftconv._formats.carried_comments import portable_names
from ftconv._formats.openpsa.names import is_identifier
from ftconv._formats.plant_names import KINDS, tables_of
from ftconv._model.event_trees.plant import Plant
from ftconv._model.model import unused_name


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
        """The written names of one kind."""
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
