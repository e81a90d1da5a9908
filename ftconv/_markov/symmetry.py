"""Parts of a dynamic tree that can trade places without changing it."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from itertools import pairwise

from ftconv._markov.network import EVENT, EXCLUSION, SPARE, VOTE, Network

Family = list[list[int]]
"""Parts of which any two may be swapped, node for node."""

_UNORDERED = (EVENT, VOTE, EXCLUSION)
_MOST_TRIALS = 4
"""A node is tried against so many families that look like it, before it founds its own."""


def families_of(network: Network) -> list[Family]:
    """Those with the smallest parts come first. Some symmetry may be missed; what is found is checked."""
    graph = _ColouredGraph(network)
    families: list[Family] = []
    together: set[tuple[int, int]] = set()
    for node in network.nodes:
        if node.kind not in _UNORDERED:
            continue
        alike = defaultdict(list)
        for child in sorted(set(node.inputs)):
            alike[graph.colours[child]].append(child)
        for siblings in alike.values():
            if len(siblings) > 1 and (siblings[0], siblings[1]) not in together:
                for family in _families_among(graph, siblings):
                    families.append(family)
                    together.update(zip(family[0], family[1], strict=True))
    return sorted(families, key=lambda family: len(family[0]))


def like_spares_of(network: Network) -> list[tuple[int, int]]:
    """Pairs of like events that stand side by side in the same spare gates, and are used nowhere else."""
    nodes = network.nodes
    used_elsewhere = {network.top, *(child for node in nodes if node.kind != SPARE for child in node.inputs)}

    def places(event: int, shift: int) -> list[tuple[int, int]]:
        row = network.claimants[event]
        return [(gate, position + shift) for gate, position in zip(row[::2], row[1::2], strict=True)]

    neighbours = dict.fromkeys(pair for gate in network.spare_gates for pair in pairwise(nodes[gate].inputs))
    return [
        (left, right)
        for left, right in reversed(neighbours)
        if nodes[left].kind == EVENT
        and nodes[left] == nodes[right]
        and used_elsewhere.isdisjoint((left, right))
        and places(left, 1) == places(right, 0)
    ]


class _ColouredGraph:
    """An edge is a label and the node at its other end. Nodes of different colours cannot trade places."""

    def __init__(self, network: Network) -> None:
        self.edges: list[Counter[tuple[int, int]]] = [Counter() for _ in network.nodes]
        for number, node in enumerate(network.nodes):
            for position, child in enumerate(node.inputs, 1):
                label = 1 if node.kind in _UNORDERED else position
                self.edges[number][label, child] += 1
                self.edges[child][-label, number] += 1
        self.colours = _numbered(
            (node._replace(inputs=()), network.cells[number], number == network.top)
            for number, node in enumerate(network.nodes)
        )
        while (finer := _numbered(map(self._surroundings, range(len(self.edges))))) != self.colours:
            self.colours = finer

    def _surroundings(self, node: int) -> Hashable:
        around = sorted((label, self.colours[other]) for label, other in self.edges[node].elements())
        return self.colours[node], tuple(around)

    def swap(self, first: int, second: int) -> dict[int, int] | None:
        """The nodes that go with `first`, each with its partner, if the two can trade places."""
        pairs = [(first, second)]
        image = {first: second, second: first}
        for left, right in pairs:
            lefts = self._unpaired(left, right, image)
            rights = self._unpaired(right, left, image)
            for one, other in zip(lefts, rights, strict=False):
                if one not in image and other not in image and self.colours[one] == self.colours[other]:
                    image[one], image[other] = other, one
                    pairs.append((one, other))
        return dict(pairs) if self._is_kept_by(image) else None

    def _unpaired(self, node: int, partner: int, image: dict[int, int]) -> list[int]:
        """The neighbours that a node does not share with its partner, like ones side by side."""
        own = self.edges[node] - self.edges[partner]
        keys = sorted((label, self.colours[other], other) for label, other in own if other not in image)
        return [other for _, _, other in keys]

    def _is_kept_by(self, image: dict[int, int]) -> bool:
        return all(
            {(label, image.get(other, other)): count for (label, other), count in self.edges[node].items()}
            == self.edges[partner]
            for node, partner in image.items()
        )


def _families_among(graph: _ColouredGraph, siblings: list[int]) -> list[Family]:
    families: dict[int, Family] = {}
    for sibling in siblings:
        founders = list(families)[-_MOST_TRIALS:]
        if not any(_joins(families[founder], graph.swap(founder, sibling)) for founder in founders):
            families[sibling] = []
    return [family for family in families.values() if family]


def _joins(family: Family, partners: dict[int, int] | None) -> bool:
    """Add a part to a family, if it mirrors the first part and overlaps none."""
    if partners is None:
        return False
    first = sorted(partners)
    if not family:
        family.append(first)
    part = [partners[node] for node in first]
    if first != family[0] or not all(map(set(part).isdisjoint, family)):
        return False
    family.append(part)
    return True


def _numbered(keys: Iterable[Hashable]) -> list[int]:
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(key, len(numbers)) for key in keys]
