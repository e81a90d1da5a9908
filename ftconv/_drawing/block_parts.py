"""A block diagram as a reader sees it: series and parallel parts between points."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

from ftconv._model.diagrams.diagram import BlockDiagram

_SubsystemKind = Literal["block", "series", "parallel"]


class Port(NamedTuple):
    """A point at which branches meet: the "in" or "out" side of a node, or a nameless one in a series."""

    node: str
    side: str = "in"


class Subsystem(NamedTuple):
    """A "block" with its component, a "series" (a wire if empty), or "parallel" parts that need k."""

    kind: _SubsystemKind
    parts: tuple[Subsystem, ...] = ()
    component: str = ""
    k: int = 1

    def turned(self) -> Subsystem:
        """The part from its other end."""
        parts = tuple(part.turned() for part in self.parts)
        return self._replace(parts=parts[::-1] if self.kind == "series" else parts)


WIRE = Subsystem("series")


@dataclass(eq=False)
class BlockBranch:
    """A part between two points."""

    tail: Port
    head: Port
    two_way: bool
    part: Subsystem

    def directions(self) -> list[tuple[Port, Port]]:
        """From where to where it conducts."""
        if self.two_way:
            return [(self.tail, self.head), (self.head, self.tail)]
        return [(self.tail, self.head)]

    def turned(self) -> BlockBranch:
        """The branch from its other end."""
        return BlockBranch(self.head, self.tail, self.two_way, self.part.turned())

    @property
    def is_bare_wire(self) -> bool:
        """Whether it conducts one way and has no block."""
        return self.part == WIRE and not self.two_way


class ReducedDiagram:
    """The branches that are left when series and parallel ones are merged.

    `votes` has the points with a k above 1.
    """

    def __init__(self, diagram: BlockDiagram) -> None:
        ends = {name for edge in diagram.edges if edge.two_way for name in (edge.tail, edge.head)}
        blocks = {name: node.component for name, node in diagram.nodes.items() if node.component}
        self.through = {Port(name): component for name, component in blocks.items() if name in ends}
        """Blocks that are points themselves, as two-way edges enter and leave them on any side."""

        def outlet(name: str) -> Port:
            return Port(name, "out") if name in blocks and name not in ends else Port(name)

        self.source, self.sink = Port(diagram.source), outlet(diagram.sink)
        self.votes = {Port(name): node.k for name, node in diagram.nodes.items() if node.k > 1}
        self.branches = [
            BlockBranch(Port(name), outlet(name), False, Subsystem("block", component=component))
            for name, component in blocks.items()
            if name not in ends
        ]
        for edge in diagram.edges:
            part = Subsystem("block", component=edge.component) if edge.component else WIRE
            self.branches.append(BlockBranch(outlet(edge.tail), Port(edge.head), edge.two_way, part))
        while self._merge_series() or self._merge_parallel() or self._join_buses() or self._find_rung():
            pass
        if len(self.branches) > 1:  # in a network, each part of a series gets its own column
            self.branches = [
                piece for number, branch in enumerate(self.branches) for piece in _pieces(branch, number)
            ]

    def _is_plain(self, point: Port) -> bool:
        return point not in (self.source, self.sink) and point not in self.votes

    def _is_junction(self, point: Port) -> bool:
        return self._is_plain(point) and point not in self.through

    def _sides(self) -> tuple[dict[Port, list[BlockBranch]], dict[Port, list[BlockBranch]]]:
        """For each point the branches that arrive, and those that leave. A two-way branch does both."""
        arriving: dict[Port, list[BlockBranch]] = {
            point: [] for branch in self.branches for point in (branch.tail, branch.head)
        }
        leaving: dict[Port, list[BlockBranch]] = {point: [] for point in arriving}
        for branch in self.branches:
            for tail, head in branch.directions():
                leaving[tail].append(branch)
                arriving[head].append(branch)
        return arriving, leaving

    def _replace(self, old: list[BlockBranch], new: BlockBranch) -> None:
        self.branches[min(map(self.branches.index, old))] = new
        self.branches = [branch for branch in self.branches if branch not in old]

    def _merge_series(self) -> bool:
        arriving, leaving = self._sides()
        for point in filter(self._is_plain, arriving):
            pair = list(dict.fromkeys([*arriving[point], *leaving[point]]))
            if len(pair) != 2 or any(branch.tail == branch.head for branch in pair):
                continue
            for first, second in (pair, pair[::-1]):
                if first in arriving[point] and second in leaving[point]:
                    self._replace(pair, self._in_series(first, point, second))
                    return True
        return False

    def _in_series(self, first: BlockBranch, point: Port, second: BlockBranch) -> BlockBranch:
        """One branch for two that meet at a point, with the block that the point may be."""
        before = first if first.head == point else first.turned()
        after = second if second.tail == point else second.turned()
        parts = [before.part]
        if point in self.through:
            parts.append(Subsystem("block", component=self.through.pop(point)))
        parts.append(after.part)
        two_way = first.two_way and second.two_way
        return BlockBranch(before.tail, after.head, two_way, _joined("series", parts))

    def _merge_parallel(self) -> bool:
        groups: dict[tuple[Port, Port, bool], list[BlockBranch]] = {}
        for branch in self.branches:
            if branch.two_way and (branch.head, branch.tail, True) in groups:
                branch.tail, branch.head = branch.head, branch.tail
                branch.part = branch.part.turned()
            groups.setdefault((branch.tail, branch.head, branch.two_way), []).append(branch)
        arriving, _ = self._sides()
        for (tail, head, two_way), group in groups.items():
            parts = [branch.part for branch in group]
            if head in self.votes and not two_way and len(group) == len(arriving[head]):
                vote = Subsystem("parallel", tuple(parts), k=self.votes.pop(head))
                self._replace(group, BlockBranch(tail, head, False, vote))
                return True
            if len(group) > 1 and head not in self.votes and not (two_way and tail in self.votes):
                self._replace(group, BlockBranch(tail, head, two_way, _joined("parallel", parts)))
                return True
        return False

    def _join_buses(self) -> bool:
        """Join points that bare wires feed from the very same points, or the ends of a lone wire."""
        arriving, leaving = self._sides()
        return self._join_bus(arriving, upstream=True) or self._join_bus(leaving, upstream=False)

    def _join_bus(self, wires_at: dict[Port, list[BlockBranch]], upstream: bool) -> bool:
        """Join one pair of points, by the wires on their upstream or their downstream side."""
        seen: dict[frozenset[Port], Port] = {}
        for point, wires in wires_at.items():
            if not wires or not self._is_junction(point) or not all(wire.is_bare_wire for wire in wires):
                continue
            far_ends = [wire.tail if upstream else wire.head for wire in wires]
            feeds_a_vote = not upstream and any(end in self.votes for end in far_ends)
            if point in far_ends or feeds_a_vote:
                continue
            same = far_ends[0] if len(wires) == 1 else seen.setdefault(frozenset(far_ends), point)
            if same != point and not (same in self.through and len(wires) > 1):
                self._merge_points(point, same, wires)
                return True
        return False

    def _find_rung(self) -> bool:
        """A part that two lines both feed and are both fed by is the two-way rung of a bridge."""
        arriving, leaving = self._sides()
        for rung in self.branches:
            feeds = arriving[rung.tail]
            drains = leaving[rung.head]
            is_alone = len(leaving[rung.tail]) == len(arriving[rung.head]) == 1
            if not (is_alone and len(feeds) == len(drains) == 2):
                continue
            rails = [wire for feed in feeds for wire in leaving[feed.tail] if wire is not feed]
            wires = [*feeds, *drains, *rails]
            points = [rung.tail, rung.head, *(end for rail in rails for end in (rail.tail, rail.head))]
            if (
                len(set(points)) == len(points) == 6
                and Counter(rail.tail for rail in rails) == Counter(feed.tail for feed in feeds)
                and {rail.head for rail in rails} == {drain.head for drain in drains}
                and all(len(arriving[rail.head]) == 2 for rail in rails)
                and all(wire.is_bare_wire for wire in wires)
                and all(map(self._is_junction, points))
            ):
                rung.tail, rung.head = (rail.tail for rail in rails)
                rung.two_way = True
                for rail in rails:
                    self._merge_points(rail.head, rail.tail, wires)
                return True
        return False

    def _merge_points(self, old: Port, new: Port, wires: list[BlockBranch]) -> None:
        self.branches = [branch for branch in self.branches if branch not in wires]
        for branch in self.branches:
            if branch.tail == old:
                branch.tail = new
            if branch.head == old:
                branch.head = new


def _pieces(branch: BlockBranch, number: int) -> list[BlockBranch]:
    parts = branch.part.parts if branch.part.kind == "series" and branch.part != WIRE else (branch.part,)
    if branch.tail == branch.head and len(parts) == 1 and branch.part != WIRE:
        parts += (WIRE,)  # a loop needs a second point to turn at
    points = [branch.tail, *(Port("", f"{number}.{place}") for place in range(1, len(parts))), branch.head]
    return [
        BlockBranch(tail, head, branch.two_way, part)
        for (tail, head), part in zip(pairwise(points), parts, strict=True)
    ]


def _joined(kind: _SubsystemKind, parts: list[Subsystem]) -> Subsystem:
    flat: list[Subsystem] = []
    for part in parts:
        if part.kind == kind and part.k == 1:
            flat += part.parts
        else:
            flat.append(part)
    return flat[0] if len(flat) == 1 else Subsystem(kind, tuple(flat))
