"""Modules: gates that share nothing with the rest of a top, and so can be solved alone.

Reference: Dutuit and Rauzy, "A linear-time algorithm to find modules of fault trees" (1996).
"""

from typing import NamedTuple

from ftconv._logic.graph import Graph


class Module(NamedTuple):
    """A gate, with the gates inside it (inputs first, itself last) and its leaves: events and modules."""

    node: int
    gates: tuple[int, ...]
    leaves: tuple[int, ...]


def independent_nodes(graph: Graph, root: int) -> set[int]:
    """The gates under a literal that are modules, and all its events."""
    first, last, left = {root >> 1: 0}, {root >> 1: 0}, {}
    clock, pending = 0, [(root >> 1, iter(graph.inputs[root >> 1]))]
    while pending:
        for literal in pending[-1][1]:
            clock += 1
            last[node := literal >> 1] = clock
            if node not in first:
                first[node] = clock
                pending.append((node, iter(graph.inputs[node])))
                break
        else:
            clock += 1
            node = pending.pop()[0]
            left[node] = last[node] = clock
    found = set()
    earliest: dict[int, int] = {}
    latest: dict[int, int] = {}
    for node in left:  # inputs first
        inputs = [literal >> 1 for literal in graph.inputs[node]]
        low = min([earliest[used] for used in inputs], default=first[node])
        high = max([latest[used] for used in inputs], default=0)
        if low >= first[node] and high < left[node]:
            found.add(node)
        earliest[node], latest[node] = min(low, first[node]), max(high, last[node])
    return found - {0}


def modules_of(graph: Graph, root: int) -> list[Module]:
    """The modules of a top, inner ones first. An event or a constant has none."""
    independent = independent_nodes(graph, root)
    modules = []
    for node in sorted(node for node in independent if graph.inputs[node]):
        *inside, _ = graph.under(2 * node, leaves=independent)
        gates = (*(used for used in inside if used not in independent), node)
        modules.append(Module(node, gates, tuple(used for used in inside if used in independent)))
    return modules
