"""Reliability block diagrams."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ftconv._errors import NOWHERE, Location

Style = tuple[tuple[str, str], ...]
"""Graphviz attributes that say how a thing is drawn, and nothing about how it fails."""

# From graphviz.org/doc/info/attrs.html, with those that -Txdot writes; without dir and K, which we read.
_DRAWING_KEYS = """
_background _draw_ _hdraw_ _hldraw_ _ldraw_ _tdraw_ _tldraw_ area arrowhead arrowsize arrowtail aspect bb
beautify bgcolor center charset class cluster clusterrank color colorscheme comment compound concentrate
constraint damping decorate defaultdist dim dimen diredgeconstraints distortion dpi edgehref edgetarget
edgetooltip edgeurl epsilon esep fillcolor fixedsize fontcolor fontname fontnames fontpath fontsize
forcelabels gradientangle group head_lp headclip headhref headlabel headport headtarget headtooltip headurl
height href id image imagepath imagepos imagescale inputscale label label_scheme labelangle labeldistance
labelfloat labelfontcolor labelfontname labelfontsize labelhref labeljust labelloc labeltarget labeltooltip
labelurl landscape layer layerlistsep layers layerselect layersep layout len levels levelsgap lhead lheight
linelength lp ltail lwidth margin maxiter mclimit mindist minlen mode model mosek newrank nodesep nojustify
normalize notranslate nslimit nslimit1 oneblock ordering orientation outputorder overlap overlap_scaling
overlap_shrink pack packmode pad page pagedir pencolor penwidth peripheries pin pos quadtree quantum radius
rank rankdir ranksep ratio rects regular remincross repulsiveforce resolution root rotate rotation samehead
sametail samplepoints scale searchsize sep shape shapefile showboxes sides size skew smoothing sortv splines
start style stylesheet tail_lp tailclip tailhref taillabel tailport tailtarget tailtooltip tailurl target
tbbalance tooltip truecolor url vertices viewport voro_margin weight width xdotversion xlabel xlp z
"""
DRAWING_KEYS = frozenset(_DRAWING_KEYS.split())


class Node(NamedTuple):
    """A block, or a junction if it has no component. It is fed when `k` incoming edges are live.

    A composite block stands for `copies` like ones, of which `need` must work, or for a `diagram`, or for
    both. With a diagram, `component` only names the copy, and `label` describes it.
    """

    component: str | None = None
    k: int = 1
    style: Style = ()
    where: Location = NOWHERE
    copies: int = 1
    need: int = 1
    diagram: str | None = None
    label: str = ""
    standby: float | None = None
    """For a block that waits until it is needed: the share of its rate at which it fails until then."""
    switch: float | None = None
    """The probability that it then fails to take over."""

    @property
    def is_composite(self) -> bool:
        """Whether it must be expanded before its logic can be built."""
        return self.copies > 1 or self.diagram is not None


class Edge(NamedTuple):
    """A link, or a wire that never fails if it has no component."""

    tail: str
    head: str
    two_way: bool = False
    component: str | None = None
    style: Style = ()
    where: Location = NOWHERE

    def directions(self) -> list[tuple[str, str]]:
        """From where to where it conducts."""
        if self.two_way and self.tail != self.head:
            return [(self.tail, self.head), (self.head, self.tail)]
        return [(self.tail, self.head)]


class Group(NamedTuple):
    """Nodes that are drawn together: a subgraph."""

    name: str
    style: Style
    nodes: tuple[str, ...]
    groups: tuple[Group, ...]


@dataclass()
class BlockDiagram:
    """A system that works while working blocks connect the source to the sink."""

    name: str
    source: str
    sink: str
    nodes: dict[str, Node] = field(default_factory=dict)
    edges: list[Edge] = field(default_factory=list)
    label: str = ""
    style: Style = ()
    groups: tuple[Group, ...] = ()
    where: Location = NOWHERE
    written: BlockDiagram | None = field(default=None, compare=False)
    """For the drawing: the diagram with composite blocks that this one is the expansion of."""
    like: dict[str, list[str]] = field(default_factory=dict, compare=False)
    """For the drawing: the copies that took the place of each component."""
    trains: dict[str, tuple[str, ...]] = field(default_factory=dict, compare=False)
    """In an expansion, a junction ends each composite block that waits. This has the nodes before each."""

    def has_standby(self) -> bool:
        """Whether any block is marked as one that waits."""
        return any(node.standby is not None for node in self.nodes.values())

    def has_composites(self) -> bool:
        """Whether any block stands for more than one component."""
        return any(node.is_composite for node in self.nodes.values())

    def parts(self) -> list[str]:
        """The diagrams that its blocks stand for."""
        return [node.diagram for node in self.nodes.values() if node.diagram is not None]

    def arcs(self) -> Iterator[tuple[str, str, Edge]]:
        """Each direction in which an edge conducts: from, to, and the edge."""
        for edge in self.edges:
            for tail, head in edge.directions():
                yield tail, head, edge

    def components(self) -> list[str]:
        """The components of all blocks and links, each once. Those within its `parts` are left out."""
        parts: list[Node | Edge] = [*(node for node in self.nodes.values() if not node.diagram), *self.edges]
        return list(dict.fromkeys(part.component for part in parts if part.component is not None))

    def fed(self) -> set[str]:
        """The nodes that the source feeds when nothing has failed."""
        heads: dict[str, list[str]] = {name: [] for name in self.nodes}
        for tail, head, _ in self.arcs():
            heads[tail].append(head)
        live: Counter[str] = Counter()
        reached = {self.source}
        pending = [self.source]
        while pending:
            for head in heads[pending.pop()]:
                live[head] += 1
                if head not in reached and live[head] >= self.nodes[head].k:
                    reached.add(head)
                    pending.append(head)
        return reached

    def on_route(self) -> set[str]:
        """The nodes that may lie on a route from source to sink; the others cannot matter."""
        import networkx as nx

        fed = self.fed()
        graph: nx.DiGraph[str] = nx.DiGraph()
        graph.add_nodes_from([self.source, self.sink])
        graph.add_edges_from(
            (tail, head)
            for tail, head, _ in self.arcs()
            if tail in fed and head in fed and tail != self.sink and head != self.source
        )
        downstream: set[str] = nx.descendants(graph, self.source)
        upstream: set[str] = nx.ancestors(graph, self.sink)
        ends = {self.source, self.sink}
        # A spur that is joined at one node leads nowhere, even if its links conduct both ways.
        ring: nx.Graph[str] = nx.Graph([(self.source, self.sink)])
        candidates = (downstream & upstream) | ends
        ring.add_edges_from(edge for edge in graph.edges if candidates.issuperset(edge))
        parts: Iterator[Any] = nx.biconnected_components(ring)  # sets of nodes, whatever the stubs say
        return next(set(part) for part in parts if ends <= part)
