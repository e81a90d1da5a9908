"""Variable orders for a module's decision diagram. None is best everywhere, so several are raced."""

from collections.abc import Callable, Iterator

from ftconv._logic.graph import Graph
from ftconv._logic.literals import CONSTANT, Node
from ftconv._logic.modules import Module
from ftconv._walk import inputs_first

# FORCE runs for as many rounds as this many visits of an input allow, within these limits.
_FORCE_VISITS = 60_000
_FEWEST_FORCE_ROUNDS = 3
_MOST_FORCE_ROUNDS = 30

_Preference = Callable[[Node], tuple[float, ...]]
"""A sort key that tells which of a gate's inputs a walk takes first."""


def variable_orders(graph: Graph, module: Module) -> Iterator[list[Node]]:
    """Different orders of a module's leaves, each computed only when it is asked for."""
    if len(module.gates) == 1:
        yield list(dict.fromkeys(_variable_inputs(graph, module.node)))
        return
    seen = []
    for order in _candidates(graph, module):
        if order not in seen:
            seen.append(order)
            yield order


def _candidates(graph: Graph, module: Module) -> Iterator[list[Node]]:
    """The heuristics, in the order in which they join the race."""
    shape = _ModuleWalks(graph, module)
    weight, uses, leaves = shape.weight, shape.uses, shape.leaves

    def as_written(node: Node) -> tuple[float, ...]:
        return ()

    def heavy_then_shared(node: Node) -> tuple[float, ...]:
        return -weight[node], -uses[node]

    def private_leaves_then_heavy(node: Node) -> tuple[float, ...]:
        is_private_leaf = node in leaves and uses[node] <= 1
        return not is_private_leaf, -weight[node], -uses[node]

    if any(gate in graph.wirings for gate in module.gates):
        yield shape.depth_first(as_written)
    yield shape.interleaved(heavy_then_shared)
    yield shape.depth_first(private_leaves_then_heavy)
    yield shape.depth_first(lambda node: (-uses[node], weight[node]))
    yield shape.depth_first(lambda node: (node not in leaves, -weight[node], -uses[node]))
    yield shape.force(lambda node: (-weight[node],))
    yield shape.interleaved(as_written)
    yield shape.depth_first(lambda node: (weight[node], -uses[node]))
    yield shape.interleaved(heavy_then_shared)[::-1]


def _variable_inputs(graph: Graph, gate: Node) -> list[Node]:
    return [node for node in graph.input_nodes[gate] if node != CONSTANT]


class _ModuleWalks:
    """Walks of a module. A node's weight is its number of leaves if it were written out as a tree."""

    def __init__(self, graph: Graph, module: Module) -> None:
        self._graph = graph
        self._root = module.node
        self._inputs = {gate: _variable_inputs(graph, gate) for gate in module.gates}
        self.leaves = set(module.leaves)
        self.uses = graph.uses(module.gates)
        del self.uses[CONSTANT]
        self.weight = dict.fromkeys(module.leaves, 1.0)
        for gate, inputs in self._inputs.items():
            self.weight[gate] = sum([self.weight[node] for node in inputs])

    def depth_first(self, preference: _Preference) -> list[Node]:
        """The leaves as a depth-first walk meets them."""
        return [node for node in self._walk(preference) if node in self.leaves]

    def interleaved(self, preference: _Preference) -> list[Node]:
        """As `depth_first`, but a new leaf goes right behind the node that was met last, even an old one.

        Redundant trains that share their supports so end up woven together, part beside like part.
        Reference: Fujii, Ootomo and Hori, "Interleaving based variable ordering methods" (1993).
        """
        start = CONSTANT  # it is no leaf, and so can close the ring of leaves
        following = {start: start}
        cursor = start
        last_leaf: dict[Node, Node] = {}
        path = [(self._root, iter(self._sorted_inputs(self._root, preference)))]
        while path:
            gate, inputs_to_come = path[-1]
            for node in inputs_to_come:
                if node in last_leaf:
                    cursor = last_leaf[node]
                elif node in self.leaves:
                    following[node] = following[cursor]
                    following[cursor] = node
                    cursor = last_leaf[node] = node
                else:
                    path.append((node, iter(self._sorted_inputs(node, preference))))
                    break
            else:
                last_leaf[gate] = cursor
                path.pop()
        order = [following[start]]
        while following[order[-1]] != start:
            order.append(following[order[-1]])
        return order

    def force(self, preference: _Preference) -> list[Node]:
        """From a depth-first order, each node is moved again and again to the centre of those it is tied to.

        A *net* is a node with all the gates that use it.
        Reference: Aloul, Markov and Sakallah, "FORCE: a fast and easy-to-implement variable-ordering
        heuristic" (2003).
        """
        nodes = self._walk(preference)
        nets = {node: [node] for node in self.uses}
        nets_at = {node: [node] if node in nets else [] for node in nodes}
        for gate, inputs in self._inputs.items():
            nets_at[gate] += inputs
            for node in inputs:
                nets[node].append(gate)
        rounds = _FORCE_VISITS // self.uses.total()
        for _ in range(max(_FEWEST_FORCE_ROUNDS, min(_MOST_FORCE_ROUNDS, rounds))):
            places: dict[Node, float] = {node: place for place, node in enumerate(nodes)}
            centres = _means(nets, places)
            new_places = _means(nets_at, centres)
            nodes.sort(key=new_places.__getitem__)
        return [node for node in nodes if node in self.leaves]

    def _walk(self, preference: _Preference) -> list[Node]:
        return inputs_first([self._root], lambda node: self._sorted_inputs(node, preference))

    def _sorted_inputs(self, node: Node, preference: _Preference) -> list[Node]:
        inputs = self._inputs.get(node, [])
        if not inputs or node in self._graph.wirings:  # a network's links are in a good order already
            return inputs
        self._graph.check_if_wide(node)
        return sorted(inputs, key=preference)


def _means(groups: dict[Node, list[Node]], values: dict[Node, float]) -> dict[Node, float]:
    """For each group, the mean of its members' values."""
    value_of = values.__getitem__
    return {key: sum(map(value_of, group)) / len(group) for key, group in groups.items()}
