"""Network gates, and votes, rewritten in AND and OR for the methods and formats that know no others."""

import heapq

from ftconv._logic.graph import Graph
from ftconv._logic.literals import TRUE, Literal, Node
from ftconv._logic.networks.wiring import SINK, SOURCE, Arc, Wiring
from ftconv._logic.voting import count_up


def without_networks(graph: Graph, root: Literal) -> Literal:
    """The same logic with each network gate in AND and OR gates, at most cubic in its size."""

    def replace(gate: Node, inputs: list[Literal]) -> Literal:
        if gate in graph.wirings:
            return _eliminated(graph, graph.wirings[gate], inputs)
        return graph.like(gate, inputs)

    return graph.mapped(root, replace) if graph.wirings else root


def in_and_gates(graph: Graph, root: Literal) -> Literal:
    """The same logic in AND gates alone, with each vote as a counter."""

    def both(a: Literal, b: Literal) -> Literal:
        return graph.all_of((a, b))

    def either(a: Literal, b: Literal) -> Literal:
        return graph.any_of((a, b))

    def replace(gate: Node, inputs: list[Literal]) -> Literal:
        if gate in graph.wirings:
            return _eliminated(graph, graph.wirings[gate], inputs)
        if gate in graph.votes:
            return count_up(graph.votes[gate], inputs, both, either)
        return graph.like(gate, inputs)

    return graph.mapped(root, replace)


def _eliminated(graph: Graph, wiring: Wiring, inputs: list[Literal]) -> Literal:
    """Take out one point after another, joining each point that feeds it to each that it feeds."""
    cut: dict[Arc, Literal] = {}
    tails_of: dict[int, dict[int, None]] = {}
    heads_of: dict[int, dict[int, None]] = {}

    def join(tail: int, head: int, failed: Literal) -> None:
        if tail not in (head, SINK) and head != SOURCE:
            cut[tail, head] = graph.all_of([cut.get((tail, head), TRUE), failed])
            tails_of.setdefault(head, {})[tail] = None
            heads_of.setdefault(tail, {})[head] = None

    def fill_in(point: int) -> int:
        """The number of joins that it takes to remove a point. The cheapest goes first."""
        return len(tails_of.get(point, ())) * len(heads_of.get(point, ()))

    for arcs, failed in zip(wiring, inputs, strict=True):
        for tail, head in arcs:
            join(tail, head, failed)
    inner_points = {*tails_of, *heads_of} - {SOURCE, SINK}
    waiting = sorted((fill_in(point), point) for point in inner_points)
    while waiting:
        expected_fill_in, point = heapq.heappop(waiting)
        if fill_in(point) > expected_fill_in:
            heapq.heappush(waiting, (fill_in(point), point))
            continue
        tails = tails_of.pop(point, {})
        heads = heads_of.pop(point, {})
        for head in heads:
            del tails_of[head][point]
        for tail in tails:
            del heads_of[tail][point]
            for head in heads:
                join(tail, head, graph.any_of([cut[tail, point], cut[point, head]]))
    return cut.get((SOURCE, SINK), TRUE)
