"""Variable orders for a module's decision diagram. None is best everywhere, so several are raced."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

from ftconv._logic.graph import TRUE, Graph
from ftconv._logic.modules import Module
from ftconv._walk import inputs_first

_Key = Callable[[int], Any]


def variable_orders(graph: Graph, module: Module) -> Iterator[list[int]]:
    """Different orders of a module's leaves, each computed only when it is asked for."""
    if len(module.gates) == 1:
        yield list(dict.fromkeys(literal >> 1 for literal in graph.inputs[module.node] if literal > TRUE))
        return
    shape, seen = _Shape(graph, module), list[list[int]]()
    weight, uses, leaves = shape.weight, shape.uses, shape.leaves
    candidates: list[Callable[[], list[int]]] = [
        lambda: shape.interleaved(lambda node: (-weight[node], -uses[node])),
        lambda: shape.depth_first(
            lambda node: (node not in leaves or uses[node] > 1, -weight[node], -uses[node])
        ),
        lambda: shape.depth_first(lambda node: (-uses[node], weight[node])),
        lambda: shape.depth_first(lambda node: (node not in leaves, -weight[node], -uses[node])),
        lambda: shape.drawn_together(lambda node: -weight[node]),
        lambda: shape.interleaved(lambda node: 0),
        lambda: shape.depth_first(lambda node: (weight[node], -uses[node])),
        lambda: shape.interleaved(lambda node: (-weight[node], -uses[node]))[::-1],
    ]
    if any(gate in graph.wirings for gate in module.gates):
        candidates.insert(0, lambda: shape.depth_first(lambda node: 0))
    for candidate in candidates:
        if (order := candidate()) not in seen:
            seen.append(order)
            yield order


class _Shape:
    """A node's weight is its number of leaves if it were written out as a tree."""

    def __init__(self, graph: Graph, module: Module) -> None:
        self.graph, self.root, self.leaves = graph, module.node, set(module.leaves)
        self.weight = dict.fromkeys(module.leaves, 1.0)
        self.inputs = {gate: [x >> 1 for x in graph.inputs[gate] if x > TRUE] for gate in module.gates}
        self.uses = Counter([node for inputs in self.inputs.values() for node in inputs])
        for gate, inputs in self.inputs.items():
            self.weight[gate] = sum([self.weight[node] for node in inputs])

    def depth_first(self, key: _Key) -> list[int]:
        """The leaves as a walk meets them that takes each gate's inputs by `key`."""
        return [
            node
            for node in inputs_first([self.root], lambda gate: self._sorted(gate, key))
            if node in self.leaves
        ]

    def interleaved(self, key: _Key) -> list[int]:
        """As `depth_first`, but a new leaf goes right behind the node that was met last, even an old one.

        Redundant trains that share their supports so end up woven together, part beside like part.
        Reference: Fujii, Ootomo and Hori, "Interleaving based variable ordering methods" (1993).
        """
        following, last_leaf, cursor = {0: 0}, dict[int, int](), 0
        pending = [(self.root, iter(self._sorted(self.root, key)))]
        while pending:
            for node in pending[-1][1]:
                if node in last_leaf:
                    cursor = last_leaf[node]
                elif node in self.leaves:
                    following[node], following[cursor] = following[cursor], node
                    cursor = last_leaf[node] = node
                else:
                    pending.append((node, iter(self._sorted(node, key))))
                    break
            else:
                last_leaf[pending.pop()[0]] = cursor
        order = [following[0]]
        while following[order[-1]]:
            order.append(following[order[-1]])
        return order

    def drawn_together(self, key: _Key) -> list[int]:
        """From a depth-first order, each node is moved again and again to the centre of those it is tied to.

        Reference: Aloul, Markov and Sakallah, "FORCE: a fast and easy-to-implement variable-ordering
        heuristic" (2003).
        """
        nodes = inputs_first([self.root], lambda gate: self._sorted(gate, key))
        nets = {node: [node] for node in self.uses}  # a node with all its users
        for gate, inputs in self.inputs.items():
            for node in inputs:
                nets[node].append(gate)
        ties = {node: [node] * (node in nets) + self.inputs.get(node, []) for node in nodes}
        for _ in range(max(3, min(30, 60_000 // self.uses.total()))):
            place = {node: index for index, node in enumerate(nodes)}.__getitem__
            centre = {node: sum(map(place, net)) / len(net) for node, net in nets.items()}.__getitem__
            nodes.sort(
                key={node: sum(map(centre, tied)) / len(tied) for node, tied in ties.items()}.__getitem__
            )
        return [node for node in nodes if node in self.leaves]

    def _sorted(self, node: int, key: _Key) -> list[int]:
        inputs = self.inputs.get(node, [])
        return inputs if node in self.graph.wirings else sorted(inputs, key=key)
