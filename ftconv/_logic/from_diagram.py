"""When a block diagram's system fails, as a literal."""

from collections.abc import Callable, Iterable

from ftconv._logic.graph import Graph
from ftconv._logic.literals import FALSE, TRUE, Literal
from ftconv._logic.networks.links import Link, Links, Outlet, Point
from ftconv._logic.networks.network_gate import network_gate
from ftconv._model.diagrams.diagram import BlockDiagram

_Feeds = dict[Point, list[tuple[Point, Literal]]]
"""For each point, the tail of each arc into it and the literal for that arc's failure."""

_OUTSIDE: Point = None  # stands for all that lies before a part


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
            links.add(Link(name, outlet(name), component_failure(node.component)))
    for rank, edge in enumerate(diagram.edges):
        if edge.tail not in on_route or edge.head not in on_route:
            continue
        failed = FALSE if edge.component is None else component_failure(edge.component)
        joins_junctions = outlet(edge.tail) == edge.tail and outlet(edge.head) == edge.head
        if edge.two_way and joins_junctions:
            links.add(Link(edge.tail, edge.head, failed, two_way=True, rank=rank))
            continue
        links.add(Link(outlet(edge.tail), edge.head, failed, rank=rank))
        if edge.two_way:
            links.add(Link(outlet(edge.head), edge.tail, failed, rank=rank))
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
) -> list[Link]:
    """The links into a part's points, with all that lies before the part as links from one point."""
    links = []
    for head in part:
        for tail, failed in feeds[head]:
            if tail in unfed:
                links.append(Link(_OUTSIDE, head, graph.any_of([unfed[tail], failed])))
            else:
                links.append(Link(tail, head, failed))
    return links
