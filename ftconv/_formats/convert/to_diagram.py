"""Block diagrams from fault trees.

An OR gate is a series, an AND gate parallel branches, and a vote gate a vote node. A gate with
several users is drawn once, from the source; each user joins it by a node that needs both its own
line and that one. So a diagram grows no faster than its tree.
"""

from collections import Counter
from dataclasses import dataclass, replace
from typing import NamedTuple

from ftconv._errors import OutputError
from ftconv._formats.codec import Lose
from ftconv._formats.convert.to_tree import coherent_literal
from ftconv._input.keywords import figures_of
from ftconv._logic.builder import Builder
from ftconv._logic.graph import Graph
from ftconv._logic.literals import FALSE, TRUE, Literal, node_of
from ftconv._logic.networks.as_gates import without_networks
from ftconv._model.diagrams.diagram import BlockDiagram, Edge, Node
from ftconv._model.model import Model, unused_name
from ftconv._walk import inputs_first

_SOURCE, _SINK = 0, 1
_BOX = (("shape", "box"),)
_POINT = (("shape", "point"),)
_TEXT = (("shape", "plaintext"),)


def as_diagrams(model: Model, lose: Lose) -> Model:
    """The model with a diagram for each top, and no gates. Raises OutputError for a top that has none."""
    builder = Builder(model)
    diagrams = {}
    for top in model.tops:
        diagram = model.diagrams.get(top)
        if not diagram or any(name not in model.basic_events for name in diagram.components()):
            label = diagram.label if diagram else model.label_of(top)
            diagram = replace(diagram_of(builder, top), label=label)
        diagrams[top] = diagram
    roots = [name for top in model.tops for name in model.roots_of(top)]
    reached = set(inputs_first(roots, model.inputs_of))
    drawn = {name for diagram in diagrams.values() for name in diagram.components()}
    lose(len(model.gates.keys() - reached), "gates that no top uses", "left out")
    lose(len(model.basic_events.keys() - drawn), "basic events that no top depends on", "left out")
    return replace(model, diagrams=diagrams, gates={}, declared_tops=[])


def fits_as_written(model: Model) -> bool:
    """Whether the model is one of diagrams alone, and their blocks' attributes can give all its groups."""
    if model.gates or model.house_events:
        return False
    drawn = {name for diagram in model.diagrams.values() for name in diagram.components()}
    return all(
        group.model == "beta-factor"
        and drawn.issuperset(group.members)
        and all(isinstance(beta, float) for _, beta in group.factors)
        and figures_of(group.distribution)
        and group.name.isprintable()
        and "\\" not in group.name
        for group in model.ccf_groups.values()
    )


def diagram_of(builder: Builder, top: str) -> BlockDiagram:
    """The diagram of a coherent top."""
    root = without_networks(builder.graph, coherent_literal(builder, top, "a block diagram"))
    if root == TRUE:
        raise OutputError(
            f"the top '{top}' is always true, and a block diagram needs a route that can work; write xml or"
            " json"
        )
    return _WiredDiagram(builder.graph, root).diagram(top)


@dataclass(slots=True)
class _Wire:
    """An edge between two numbered nodes."""

    tail: int
    head: int
    removed: bool = False


class _Stretch(NamedTuple):
    """The logic that is to be laid between two junctions. A shared gate is drawn only as its original."""

    literal: Literal
    start: int
    end: int
    is_original: bool = False


class _WiredDiagram:
    """Numbered nodes and the wires between them."""

    def __init__(self, graph: Graph, root: Literal) -> None:
        self._graph = graph
        self._nodes: dict[int, Node] = {_SOURCE: Node(style=_TEXT), _SINK: Node(style=_TEXT)}
        self._wires: list[_Wire] = []
        uses = Counter(node_of(literal) for node in graph.under(root) for literal in graph.inputs[node])
        outlets: dict[Literal, int] = {}  # where the original of each shared gate ends
        pending = [_Stretch(root, _SOURCE, _SINK)]
        while pending:
            literal, start, end, is_original = pending.pop()
            node = node_of(literal)
            if literal == FALSE:
                self._wires.append(_Wire(start, end))
            elif not graph.inputs[node]:
                block = self._add(Node(graph.names[node], style=_BOX))
                self._connect([start], block, end)
            elif uses[node] > 1 and not is_original:
                if literal not in outlets:
                    outlets[literal] = self._junction()
                    pending.append(_Stretch(literal, _SOURCE, outlets[literal], is_original=True))
                needs_both = self._vote(2, 2)
                self._connect([start, outlets[literal]], needs_both, end)
            else:
                pending += reversed(self._parts(literal, start, end))
        self._dissolve_junctions()

    def _parts(self, gate: Literal, start: int, end: int) -> list[_Stretch]:
        """The inputs of a gate: in parallel, in series, or before a vote."""
        k, inputs = self._graph.threshold(gate)
        if k == len(inputs):
            return [_Stretch(literal, start, end) for literal in inputs]
        if k == 1:
            between = [self._junction() for _ in inputs[1:]]
            return list(map(_Stretch, inputs, [start, *between], [*between, end]))
        outlets = [self._junction() for _ in inputs]
        must_work = len(inputs) - k + 1
        self._connect(outlets, self._vote(must_work, len(inputs)), end)
        return [_Stretch(literal, start, outlet) for literal, outlet in zip(inputs, outlets, strict=True)]

    def _add(self, node: Node) -> int:
        number = len(self._nodes)
        self._nodes[number] = node
        return number

    def _junction(self) -> int:
        return self._add(Node(style=_POINT))

    def _vote(self, k: int, count: int) -> int:
        style = (*_POINT, ("xlabel", f"{k}/{count}"))
        return self._add(Node(k=k, style=style))

    def _connect(self, starts: list[int], node: int, end: int) -> None:
        self._wires += [_Wire(start, node) for start in starts]
        self._wires.append(_Wire(node, end))

    def _dissolve_junctions(self) -> None:
        """Take out each junction with a single wire on one side, unless a vote would count differently."""
        wires_from: dict[int, list[_Wire]] = {number: [] for number in self._nodes}
        wires_to: dict[int, list[_Wire]] = {number: [] for number in self._nodes}
        for wire in self._wires:
            wires_from[wire.tail].append(wire)
            wires_to[wire.head].append(wire)
        junctions = [number for number, node in self._nodes.items() if node.style == _POINT]
        for junction in junctions:
            leaving = [wire for wire in wires_from[junction] if not wire.removed]
            arriving = [wire for wire in wires_to[junction] if not wire.removed]
            if len(arriving) == 1:
                single = arriving[0]
                for wire in leaving:
                    wire.tail = single.tail
                wires_from[single.tail] += leaving
            elif len(leaving) == 1 and self._nodes[leaving[0].head].k == 1:
                single = leaving[0]
                for wire in arriving:
                    wire.head = single.head
                wires_to[single.head] += arriving
            else:
                continue
            single.removed = True
            del self._nodes[junction]

    def diagram(self, name: str) -> BlockDiagram:
        """The diagram, with names for the numbers."""
        names = self._node_names()
        nodes = {names[number]: node for number, node in self._nodes.items()}
        edges = [Edge(names[wire.tail], names[wire.head]) for wire in self._wires if not wire.removed]
        return BlockDiagram(name, names[_SOURCE], names[_SINK], nodes, edges, style=(("rankdir", "LR"),))

    def _node_names(self) -> dict[int, str]:
        """The first block of a component has that component's name. Other nodes are numbered."""
        taken = {node.component for node in self._nodes.values() if node.component}
        names = {_SOURCE: unused_name("in", taken), _SINK: unused_name("out", taken)}
        copies = Counter[str]()
        for number, node in self._nodes.items():
            if number in names:
                continue
            kind = "vote" if node.k > 1 else "j"
            stem = node.component or kind
            copies[stem] += 1
            if not node.component:
                names[number] = unused_name(f"{stem}{copies[stem]}", taken)
            elif copies[stem] > 1:
                names[number] = unused_name(f"{stem} ({copies[stem]})", taken)
            else:
                names[number] = stem
        return names
