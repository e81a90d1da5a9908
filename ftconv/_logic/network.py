"""Network gates: the order of their links, and the same logic in AND and OR."""

import heapq
from collections import Counter
from collections.abc import Sequence

from ftconv._logic.graph import FALSE, SINK, SOURCE, TRUE, Graph, count_up
from ftconv._logic.links import Link, Point


def network_gate(graph: Graph, links: Sequence[Link], source: Point, sink: Point) -> int:
    """The gate that is true when the links do not connect source to sink.

    Its links are ordered so that few points at a time have both earlier and later links.
    """
    neighbours: dict[Point, dict[Point, None]] = {source: {}, sink: {}}
    for link in links:
        neighbours.setdefault(link.tail, {})[link.head] = None
        neighbours.setdefault(link.head, {})[link.tail] = None
    sweeps = [_sweep(neighbours, start, narrow) for start in (source, sink) for narrow in (False, True)]
    orders = [
        _ordered(links, rank, late)
        for rank in sweeps
        for late in (False, True)
        if {source, sink} <= rank.keys()
    ]
    if not orders:
        return TRUE
    best = min(orders, key=_effort)
    numbers = {source: SOURCE, sink: SINK}
    wiring = tuple(
        tuple(
            (numbers.setdefault(a, len(numbers)), numbers.setdefault(b, len(numbers))) for a, b in link.arcs()
        )
        for link in best
    )
    return graph.network(wiring, [link.failed for link in best])


def _sweep(neighbours: dict[Point, dict[Point, None]], start: Point, narrow: bool) -> dict[Point, int]:
    """A rank for each point: breadth first, or taking first the one that brings the fewest new points."""
    rank: dict[Point, int] = {}
    found, waiting = [start], [(0, 0)]
    arrival = {start: 0}
    while waiting:
        point = found[heapq.heappop(waiting)[1]]
        if point in rank:
            continue
        rank[point] = len(rank)
        for other in neighbours[point]:
            if other not in arrival:
                arrival[other] = len(found)
                found.append(other)
        for other in neighbours[point]:
            if other not in rank:
                new = sum(beyond not in arrival for beyond in neighbours[other]) if narrow else 0
                heapq.heappush(waiting, (new, arrival[other]))
    return rank


def _ordered(links: Sequence[Link], rank: dict[Point, int], late: bool) -> list[Link]:
    """The links by the rank of their earlier end, or of their later one."""
    reached = [link for link in links if link.tail in rank]
    return sorted(reached, key=lambda link: sorted((rank[link.tail], rank[link.head]), reverse=late))


def _effort(links: Sequence[Link]) -> int:
    """An estimate of the number of states, which grows about threefold with each point of the frontier."""
    left = Counter(point for link in links for point in link[:2])
    frontier, total = set(), 0
    for link in links:
        for point in link[:2]:
            left[point] -= 1
            frontier.add(point)
            if not left[point]:
                frontier.remove(point)
        total += 3 ** min(len(frontier), 60)
    return total


def without_networks(graph: Graph, root: int) -> int:
    """The same logic with each network gate in AND and OR gates, at most cubic in its size."""
    if not graph.wirings:
        return root
    return graph.mapped(root, lambda node, inputs: _lowered(graph, node, inputs, votes=False))


def in_and_gates(graph: Graph, root: int) -> int:
    """The same logic in AND gates alone, with each vote as a counter."""
    return graph.mapped(root, lambda node, inputs: _lowered(graph, node, inputs, votes=True))


def _lowered(graph: Graph, node: int, inputs: list[int], votes: bool) -> int:
    if node in graph.wirings:
        return _eliminated(graph, node, inputs)
    if votes and node in graph.votes:
        k = graph.votes[node]
        return count_up(
            k, inputs, lambda *two: graph.all_of(two), lambda *two: graph.any_of(two), FALSE, TRUE
        )
    return graph.like(node, inputs) if inputs else 2 * node


def _eliminated(graph: Graph, node: int, inputs: list[int]) -> int:
    """Take out one point after another, joining each point that feeds it to each that it feeds."""
    cut: dict[tuple[int, int], int] = {}
    before: dict[int, dict[int, None]] = {}
    after: dict[int, dict[int, None]] = {}

    def join(tail: int, head: int, failed: int) -> None:
        if tail not in (head, SINK) and head != SOURCE:
            cut[tail, head] = graph.all_of([cut.get((tail, head), TRUE), failed])
            after.setdefault(tail, {})[head] = before.setdefault(head, {})[tail] = None

    def fill(point: int) -> tuple[int, int]:
        return len(before.get(point, ())) * len(after.get(point, ())), point

    for arcs, failed in zip(graph.wirings[node], inputs, strict=True):
        for tail, head in arcs:
            join(tail, head, failed)
    waiting = sorted(fill(point) for point in {*before, *after} - {SOURCE, SINK})
    while waiting:
        entry = heapq.heappop(waiting)
        if fill(point := entry[1]) > entry:
            heapq.heappush(waiting, fill(point))
            continue
        tails, heads = before.pop(point, {}), after.pop(point, {})
        for head in heads:
            del before[head][point]
        for tail in tails:
            del after[tail][point]
            for head in heads:
                join(tail, head, graph.any_of([cut[tail, point], cut[point, head]]))
    return cut.get((SOURCE, SINK), TRUE)
