"""Modules: gates that share nothing with the rest of a top, and so can be solved alone.

Reference: Dutuit and Rauzy, "A linear-time algorithm to find modules of fault trees" (1996).
"""

from typing import NamedTuple

from ftconv._logic.graph import Graph
from ftconv._logic.literals import CONSTANT, Literal, Node, literal_of, node_of


class Module(NamedTuple):
    """A gate, with the gates inside it (inputs first, itself last) and its leaves: events and modules."""

    node: Node
    gates: tuple[Node, ...]
    leaves: tuple[Node, ...]


def modules_of(graph: Graph, root: Literal) -> list[Module]:
    """The modules of a top, inner ones first. An event or a constant has none."""
    independent = independent_nodes(graph, root)
    modules = []
    for gate in sorted(node for node in independent if graph.inputs[node]):
        *inside, _ = graph.under(literal_of(gate), leaves=independent)
        inner_gates = [node for node in inside if node not in independent]
        leaves = [node for node in inside if node in independent]
        modules.append(Module(gate, (*inner_gates, gate), tuple(leaves)))
    return modules


def as_one_module(graph: Graph, root: Literal) -> Module:
    """A whole top, undivided: its leaves are its events."""
    nodes = graph.under(root)
    gates = tuple(node for node in nodes if graph.inputs[node])
    events = tuple(node for node in nodes if not graph.inputs[node])
    return Module(node_of(root), gates, events)


def independent_nodes(graph: Graph, root: Literal) -> set[Node]:
    """The gates under a literal that are modules, and all its events.

    A gate is a module if a depth-first walk meets all that is under it only between entering and leaving it.
    """
    entered, left, last_met = _visiting_times(graph, node_of(root))
    independent = set()
    earliest = entered.copy()  # of a node and all that is under it
    latest = last_met.copy()
    for node in left:
        inputs = graph.input_nodes[node]
        if not inputs:
            independent.add(node)
            continue
        earliest_below = min(map(earliest.__getitem__, inputs))
        latest_below = max(map(latest.__getitem__, inputs))
        if entered[node] <= earliest_below and latest_below < left[node]:
            independent.add(node)
        earliest[node] = min(earliest_below, entered[node])
        latest[node] = max(latest_below, last_met[node])
    return independent - {CONSTANT}


def _visiting_times(graph: Graph, top: Node) -> tuple[dict[Node, int], dict[Node, int], dict[Node, int]]:
    """When a depth-first walk entered, left and last met each node. The second lists inputs first."""
    clock = 0
    entered = {top: clock}
    last_met = {top: clock}
    left = {}
    path = [(top, iter(graph.input_nodes[top]))]
    while path:
        current, inputs_to_come = path[-1]
        for node in inputs_to_come:
            clock += 1
            last_met[node] = clock
            if node not in entered:
                entered[node] = clock
                if graph.input_nodes[node]:
                    path.append((node, iter(graph.input_nodes[node])))
                    break
                left[node] = clock
        else:
            clock += 1
            left[current] = last_met[current] = clock
            path.pop()
    return entered, left, last_met
