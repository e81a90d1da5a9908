"""When a block diagram's system fails, as a literal."""

from collections.abc import Callable, Iterable, Sequence

from ftconv._logic.graph import Graph
from ftconv._logic.literals import FALSE, TRUE, Literal
from ftconv._logic.networks.link_order import OF_REACHING, Neighbours, link_order, neighbours_of
from ftconv._logic.networks.links import Links, NetworkLink, Outlet, Point
from ftconv._logic.networks.wiring import SINK, SOURCE, Arc
from ftconv._model.diagrams.diagram import BlockDiagram

_Feeds = dict[Point, list[tuple[Point, Literal]]]
"""For each point, the tail of each arc into it and the literal for that arc's failure."""

_OUTSIDE: Point = None  # stands for all that lies before a part
_Arcs = list[tuple[Point, Point]]


def failure_of(diagram: BlockDiagram, graph: Graph, component_failure: Callable[[str], Literal]) -> Literal:
    """The literal that is true when the source does not feed the sink."""
    assert not diagram.has_composites(), "composite blocks are expanded before any logic is built"
    links = _links_of(diagram, graph, component_failure)
    links.reduce()
    if links.votes:
        return _by_parts(links)
    match list(links):
        case [only] if only.tail == links.source and only.head == links.sink:
            return only.failed
        case irreducible:
            return network_gate(graph, irreducible, links.source, links.sink)


def _links_of(diagram: BlockDiagram, graph: Graph, component_failure: Callable[[str], Literal]) -> Links:
    """A block becomes a link from its inlet, which has the block's name, to its outlet."""
    on_route = diagram.on_route()

    def outlet(name: str) -> Point:
        return name if diagram.nodes[name].component is None else Outlet(name)

    votes: dict[Point, int] = {
        name: node.k for name, node in diagram.nodes.items() if node.k > 1 and name in on_route
    }
    votes.pop(diagram.source, None)
    links = Links(graph, diagram.source, outlet(diagram.sink), votes)
    for name, node in diagram.nodes.items():
        if node.component is not None and name in on_route:
            links.add(NetworkLink(name, outlet(name), component_failure(node.component)))
    for rank, edge in enumerate(diagram.edges):
        if edge.tail not in on_route or edge.head not in on_route:
            continue
        failed = FALSE if edge.component is None else component_failure(edge.component)
        joins_junctions = outlet(edge.tail) == edge.tail and outlet(edge.head) == edge.head
        if edge.two_way and joins_junctions:
            links.add(NetworkLink(edge.tail, edge.head, failed, two_way=True, rank=rank))
            continue
        links.add(NetworkLink(outlet(edge.tail), edge.head, failed, rank=rank))
        if edge.two_way:
            links.add(NetworkLink(outlet(edge.head), edge.tail, failed, rank=rank))
    return links


def _by_parts(links: Links) -> Literal:
    """With votes: whether each point is unfed, one strongly connected part after another."""
    import networkx as nx

    graph = links.graph
    feeds: _Feeds = {}
    flow: nx.DiGraph[Point] = nx.DiGraph()
    flow.add_nodes_from([links.source, links.sink])
    for link in links:
        for tail, head in link.arcs():
            feeds.setdefault(head, []).append((tail, link.failed))
            flow.add_edge(tail, head)
    position = {point: index for index, point in enumerate(flow)}
    unfed: dict[Point, Literal] = {}

    def too_few_feeds(point: Point) -> Literal:
        lost = [graph.any_of([unfed.get(tail, TRUE), failed]) for tail, failed in feeds.get(point, [])]
        if point == links.source:
            return FALSE
        spare = len(lost) - links.votes.get(point, 1)
        return graph.at_least(spare + 1, lost)

    parts = nx.condensation(flow)
    for number in nx.topological_sort(parts):
        part = sorted(parts.nodes[number]["members"], key=position.__getitem__)
        if len(part) > 1 and links.votes.keys().isdisjoint(part):
            inside = set(part)
            entries = _links_into(graph, part, feeds, unfed)
            exits = [point for point in part if not inside.issuperset(flow[point])]
            for point in exits:
                unfed[point] = network_gate(graph, entries, _OUTSIDE, point)
        else:
            # Each round finds at least one more fed point of a loop, if there is one to find.
            for _ in part:
                for point in part:
                    unfed[point] = too_few_feeds(point)
    return unfed[links.sink]


def _links_into(
    graph: Graph, part: Iterable[Point], feeds: _Feeds, unfed: dict[Point, Literal]
) -> list[NetworkLink]:
    """The links into a part's points, with all that lies before the part as links from one point."""
    links = []
    for head in part:
        for tail, failed in feeds[head]:
            if tail in unfed:
                links.append(NetworkLink(_OUTSIDE, head, graph.any_of([unfed[tail], failed])))
            else:
                links.append(NetworkLink(tail, head, failed))
    return links


def network_gate(graph: Graph, links: Sequence[NetworkLink], source: Point, sink: Point) -> Literal:
    """The gate that is true when the links do not connect source to sink, without those that no route uses.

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
