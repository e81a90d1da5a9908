"""The routes of a plain block diagram, and what all routes to or from a place must pass."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import networkx as nx

from ftconv._model.diagrams.diagram import BlockDiagram, Edge, Node
from ftconv._model.model import unused_name
from ftconv._walk import inputs_first


class Arc(NamedTuple):
    """One direction of the edge of that number."""

    number: int
    tail: str
    head: str
    component: str | None = None


Place: TypeAlias = str | Arc


class RouteGraph:
    """The nodes and arcs that lie on a route, between two added junctions, `start` and `end`."""

    def __init__(self, diagram: BlockDiagram) -> None:
        self.diagram = diagram
        taken = set(diagram.nodes)
        self.start, self.end = unused_name("start", taken), unused_name("end", taken)
        on_route = diagram.on_route()
        arcs = [
            Arc(number, tail, head, edge.component)
            for number, edge in enumerate(diagram.edges)
            for tail, head in edge.directions()
            if on_route.issuperset((tail, head)) and tail != diagram.sink and head != diagram.source
        ]
        self.arcs = [Arc(-1, self.start, diagram.source), *arcs, Arc(-2, diagram.sink, self.end)]
        self.nodes = {name: node for name, node in diagram.nodes.items() if name in on_route}
        self.nodes[diagram.source] = self.nodes[diagram.source]._replace(k=1)
        self.nodes |= {self.start: Node(), self.end: Node()}
        self._ranks = {name: rank for rank, name in enumerate(self.nodes)}
        self.graph: nx.DiGraph[Place] = nx.DiGraph()
        self._inputs: dict[str, list[Arc]] = {name: [] for name in self.nodes}
        for arc in self.arcs:
            self.graph.add_edges_from([(arc.tail, arc), (arc, arc.head)])
            self._inputs[arc.head].append(arc)
        self._before: dict[Place, Place] = nx.immediate_dominators(self.graph, self.start)
        self._before.pop(self.start, None)

    @cached_property
    def _after(self) -> dict[Place, Place]:
        after: dict[Place, Place] = nx.immediate_dominators(self.graph.reverse(copy=False), self.end)
        after.pop(self.end, None)
        return after

    def inputs(self, node: str) -> list[Arc]:
        return self._inputs[node]

    def neighbours(self, place: Place) -> list[Place]:
        """The arcs of a node, or the ends of an arc."""
        return [*self.graph.predecessors(place), *self.graph.successors(place)]

    def component(self, place: Place) -> str | None:
        """That of a block or a link."""
        return place.component if isinstance(place, Arc) else self.nodes[place].component

    def suppliers(self, place: Place) -> list[str]:
        """The nodes that every route to a place passes, the nearest first."""
        return _nodes_along(self._before, place)

    def outputs(self, node: str) -> list[Arc]:
        """The arcs by which the flow leaves all that only this node feeds, unless they lead back."""
        behind: set[Place] = {node}
        pending: list[Place] = [node]
        borders: list[Arc] = []
        while pending:
            place = pending.pop()
            for following in self.graph.successors(place):
                if following in behind:
                    continue
                if isinstance(following, Arc) or node in self.suppliers(following):
                    behind.add(following)
                    pending.append(following)
                elif isinstance(place, Arc):
                    borders.append(place)
        upstream = set(self.suppliers(node))
        return [] if self.end in behind else sorted(arc for arc in borders if arc.head not in upstream)

    def around(self, places: Iterable[Place]) -> tuple[str, str]:
        """The nearest node before all these places on every route, and the nearest behind them."""
        inside = set(places)
        return _first_shared(self._before, inside), _first_shared(self._after, inside)

    def feeding(self, node: str, entry: str, without: set[Place]) -> set[Place]:
        """All by which `entry` may feed a node, leaving some places out. Neither end is among it."""
        left_out = {entry, node, *without}

        def feeders(place: Place) -> list[Place]:
            return [earlier for earlier in self.graph.predecessors(place) if earlier not in left_out]

        return set(inputs_first(feeders(node), feeders))

    def between(self, entry: str, places: set[Place], outlet: str, k: int) -> BlockDiagram:
        """Some places as a diagram. Its ends never fail, and its sink needs k inputs."""
        names = sorted((place for place in places if isinstance(place, str)), key=self._ranks.__getitem__)
        nodes = {entry: Node(), **{name: self.nodes[name] for name in names}, outlet: Node(k=k)}
        edges = [
            Edge(arc.tail, arc.head, component=arc.component)
            for arc in sorted(place for place in places if isinstance(place, Arc))
            if arc.tail in nodes and arc.head in nodes
        ]
        return BlockDiagram(self.diagram.name, entry, outlet, nodes, edges)

    def in_series(self) -> Iterator[str | BlockDiagram]:
        """The subsystems: the component of each block that all routes pass, and what lies between those."""
        for entry, node in pairwise(reversed(self.suppliers(self.end))):
            leading_back: set[Place] = {arc for arc in self.inputs(node) if node in self.suppliers(arc)}
            stage = self.between(entry, self.feeding(node, entry, leading_back), node, self.nodes[node].k)
            if stage.components():
                yield stage
            if component := self.component(node):
                yield component


def _nodes_along(parents: dict[Place, Place], place: Place) -> list[str]:
    nodes = []
    while place in parents:
        place = parents[place]
        if isinstance(place, str):
            nodes.append(place)
    return nodes


def _first_shared(parents: dict[Place, Place], places: set[Place]) -> str:
    """The nearest node that is above all places in a tree, and is none of them."""
    outermost = [place for place in places if parents[place] not in places]
    first, *others = (_nodes_along(parents, place) for place in outermost)
    shared = set(first).intersection(*others) - places
    return next(node for node in first if node in shared)
