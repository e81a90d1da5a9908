"""Making a network gate: without the links that no route uses, and with the others in a good order."""

from collections.abc import Sequence

from ftconv._logic.graph import Graph
from ftconv._logic.literals import TRUE, Literal
from ftconv._logic.networks.link_order import OF_REACHING, link_order, neighbours_of
from ftconv._logic.networks.links import Link, Outlet, Point
from ftconv._logic.networks.point_orders import Neighbours
from ftconv._logic.networks.wiring import SINK, SOURCE, Arc

_Arcs = list[tuple[Point, Point]]


def network_gate(graph: Graph, links: Sequence[Link], source: Point, sink: Point) -> Literal:
    """The gate that is true when the links do not connect source to sink.

    For the order, the inlet and the outlet of a block are one *place*. Arcs between the same two places that
    fail together, as those of a two-way edge between blocks do, are one input of the gate.
    """
    places = {source: SOURCE, sink: SINK}
    for terminal, number in list(places.items()):
        places.setdefault(_block_of(terminal), number)

    def place(point: Point) -> int:
        key = point if point in (source, sink) else _block_of(point)
        return places.setdefault(key, len(places))

    together: dict[tuple[Arc, Literal], _Arcs] = {}
    for link in links:
        first, second = sorted((place(link.tail), place(link.head)))
        together.setdefault(((first, second), link.failed), []).extend(link.arcs())

    used = _on_some_route(neighbours_of(ends for ends, _ in together))
    between = [(ends, failed) for ends, failed in together if ends[0] != ends[1] and used.issuperset(ends)]
    if not between:
        return TRUE
    within: dict[int, list[tuple[Arc, Literal]]] = {}
    for ends, failed in together:
        if ends[0] == ends[1]:
            within.setdefault(ends[0], []).append((ends, failed))
    ordered = []
    for number in link_order([ends for ends, _ in between], OF_REACHING):
        ends, _ = between[number]
        for end in ends:  # a block is decided first, so that its inlet and outlet take one slot each
            ordered += within.pop(end, [])
        ordered.append(between[number])

    points = {source: SOURCE, sink: SINK}

    def numbered(point: Point) -> int:
        return points.setdefault(point, len(points))

    wiring = tuple(tuple((numbered(tail), numbered(head)) for tail, head in together[key]) for key in ordered)
    return graph.network(wiring, [failed for _, failed in ordered])


def _block_of(point: Point) -> Point:
    return point.block if isinstance(point, Outlet) else point


def _on_some_route(neighbours: Neighbours) -> set[int]:
    """The places on a route from source to sink that passes no place twice, were all links two-way.

    A depth-first walk starts at the sink, as if it had come from the source. A branch from which no link
    leads back past the place where it starts is a dead end, however large it is.
    Reference: Hopcroft and Tarjan, "Efficient algorithms for graph manipulation" (1973).
    """
    entered = {SOURCE: 0, SINK: 1}
    earliest = entered.copy()  # that a link from a place's branch leads back to
    used = [SOURCE, SINK]
    path = [(SINK, iter(neighbours[SINK]), len(used))]
    while path:
        place, others, used_before = path[-1]
        for other in others:
            if other not in entered:
                entered[other] = earliest[other] = len(entered)
                path.append((other, iter(neighbours[other]), len(used)))
                used.append(other)
                break
            earliest[place] = min(earliest[place], entered[other])
        else:
            path.pop()
            if path:
                parent, _, _ = path[-1]
                earliest[parent] = min(earliest[parent], earliest[place])
                if earliest[place] >= entered[parent]:
                    del used[used_before:]
    return set(used)
