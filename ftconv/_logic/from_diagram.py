"""When a block diagram's system fails, as a literal."""

from collections.abc import Callable, Iterable

from ftconv._logic.graph import FALSE, TRUE, Graph
from ftconv._logic.links import Link, Links, Point
from ftconv._logic.network import network_gate
from ftconv._model.diagram import BlockDiagram


def failure_of(diagram: BlockDiagram, graph: Graph, literal_of: Callable[[str], int]) -> int:
    """The literal that is true when the source does not feed the sink."""
    links = _links_of(diagram, graph, literal_of)
    links.reduce()
    rest = list(links)
    if links.votes:
        return _by_parts(links)
    if len(rest) == 1 and rest[0][:2] == (links.source, links.sink):
        return rest[0].failed
    return network_gate(graph, rest, links.source, links.sink)


def _links_of(diagram: BlockDiagram, graph: Graph, literal_of: Callable[[str], int]) -> Links:
    """A block becomes a link from its inlet to its outlet."""
    on_route = diagram.on_route()

    def outlet(name: str) -> Point:
        return name if diagram.nodes[name].component is None else (name, "outlet")

    votes: dict[Point, int] = {
        name: node.k for name, node in diagram.nodes.items() if node.k > 1 and name in on_route
    }
    votes.pop(diagram.source, None)
    links = Links(graph, diagram.source, outlet(diagram.sink), votes)
    for name, node in diagram.nodes.items():
        if node.component is not None and name in on_route:
            links.add(Link(name, outlet(name), False, literal_of(node.component)))
    for rank, edge in enumerate(diagram.edges):
        if edge.tail in on_route and edge.head in on_route:
            failed = FALSE if edge.component is None else literal_of(edge.component)
            forward, backward = (outlet(edge.tail), edge.head), (outlet(edge.head), edge.tail)
            as_one = edge.two_way and forward == backward[::-1]
            links.add(Link(*forward, as_one, failed, rank))
            if edge.two_way and not as_one:
                links.add(Link(*backward, False, failed, rank))
    return links


def _by_parts(links: Links) -> int:
    """With votes: whether each point is unfed, one strongly connected part after another."""
    import networkx as nx

    graph = links.graph
    feeds: dict[Point, list[tuple[Point, int]]] = {}
    flow: nx.DiGraph[Point] = nx.DiGraph()
    flow.add_nodes_from([links.source, links.sink])
    for link in links:
        for tail, head in link.arcs():
            feeds.setdefault(head, []).append((tail, link.failed))
            flow.add_edge(tail, head)
    position = {point: index for index, point in enumerate(flow)}
    unfed: dict[Point, int] = {}

    def from_feeds(point: Point) -> int:
        dead = [graph.any_of([unfed.get(tail, TRUE), failed]) for tail, failed in feeds.get(point, [])]
        return (
            FALSE
            if point == links.source
            else graph.at_least(len(dead) - links.votes.get(point, 1) + 1, dead)
        )

    parts = nx.condensation(flow)
    for number in nx.topological_sort(parts):
        part = sorted(parts.nodes[number]["members"], key=position.__getitem__)
        if len(part) > 1 and links.votes.keys().isdisjoint(part):
            inside, entries = set(part), _entries(graph, part, feeds, unfed)
            for point in part:
                if not inside.issuperset(flow[point]):
                    unfed[point] = network_gate(graph, entries, None, point)
        else:
            # Each round finds at least one more fed point of a loop, if there is one to find.
            for _ in part:
                for point in part:
                    unfed[point] = from_feeds(point)
    return unfed[links.sink]


def _entries(
    graph: Graph, part: Iterable[Point], feeds: dict[Point, list[tuple[Point, int]]], unfed: dict[Point, int]
) -> list[Link]:
    """The links into a part's points, with all that lies before the part as links from one point."""
    return [
        Link(None, head, False, graph.any_of([unfed[tail], failed]))
        if tail in unfed
        else Link(tail, head, False, failed)
        for head in part
        for tail, failed in feeds[head]
    ]
