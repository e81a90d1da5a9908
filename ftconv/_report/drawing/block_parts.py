"""A block diagram as a reader sees it: series and parallel parts between points."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from ftconv._model.diagram import BlockDiagram

Point = tuple[str, str]


class Part(NamedTuple):
    """A "block" with its component, a "series" (a wire if empty), or "parallel" parts that need k."""

    kind: str
    parts: tuple[Part, ...] = ()
    component: str = ""
    k: int = 1

    def turned(self) -> Part:
        """The part from its other end."""
        parts = tuple(part.turned() for part in self.parts)
        return self._replace(parts=parts[::-1] if self.kind == "series" else parts)


WIRE = Part("series")


@dataclass(eq=False)
class Branch:
    """A part between two points."""

    tail: Point
    head: Point
    two_way: bool
    part: Part


class Branches:
    """The branches that are left when series and parallel ones are merged.

    `votes` has the points with a k above 1.
    """

    def __init__(self, diagram: BlockDiagram) -> None:
        ends = {name for edge in diagram.edges if edge.two_way for name in (edge.tail, edge.head)}
        blocks = {name: node.component for name, node in diagram.nodes.items() if node.component}
        self.through = {(name, "in"): component for name, component in blocks.items() if name in ends}
        """Blocks that are points themselves, as two-way edges enter and leave them on any side."""

        def outlet(name: str) -> Point:
            return name, "out" if name in blocks and name not in ends else "in"

        self.source, self.sink = (diagram.source, "in"), outlet(diagram.sink)
        self.votes = {(name, "in"): node.k for name, node in diagram.nodes.items() if node.k > 1}
        self.branches = [
            Branch((name, "in"), outlet(name), False, Part("block", component=component))
            for name, component in blocks.items()
            if name not in ends
        ]
        for edge in diagram.edges:
            part = Part("block", component=edge.component) if edge.component else WIRE
            self.branches.append(Branch(outlet(edge.tail), (edge.head, "in"), edge.two_way, part))
        while self._merge_series() or self._merge_parallel() or self._join_buses() or self._find_rung():
            pass
        if len(self.branches) > 1:  # in a network, each part of a series gets its own column
            self.branches = [
                piece for number, branch in enumerate(self.branches) for piece in _pieces(branch, number)
            ]

    def _is_plain(self, point: Point) -> bool:
        return point not in (self.source, self.sink) and point not in self.votes

    def _sides(self) -> tuple[dict[Point, list[Branch]], dict[Point, list[Branch]]]:
        """For each point the branches that arrive, and those that leave. A two-way branch does both."""
        arriving: dict[Point, list[Branch]] = {
            point: [] for branch in self.branches for point in (branch.tail, branch.head)
        }
        leaving: dict[Point, list[Branch]] = {point: [] for point in arriving}
        for branch in self.branches:
            for tail, head in [(branch.tail, branch.head), (branch.head, branch.tail)][: 1 + branch.two_way]:
                leaving[tail].append(branch)
                arriving[head].append(branch)
        return arriving, leaving

    def _replace(self, old: list[Branch], new: Branch) -> None:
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
                    start, before = (
                        (first.tail, first.part) if first.head == point else (first.head, first.part.turned())
                    )
                    end, after = (
                        (second.head, second.part)
                        if second.tail == point
                        else (second.tail, second.part.turned())
                    )
                    block = (
                        [Part("block", component=self.through.pop(point))] if point in self.through else []
                    )
                    self._replace(
                        pair,
                        Branch(
                            start,
                            end,
                            first.two_way and second.two_way,
                            _joined("series", [before, *block, after]),
                        ),
                    )
                    return True
        return False

    def _merge_parallel(self) -> bool:
        groups: dict[tuple[Point, Point, bool], list[Branch]] = {}
        for branch in self.branches:
            if branch.two_way and (branch.head, branch.tail, True) in groups:
                branch.tail, branch.head, branch.part = branch.head, branch.tail, branch.part.turned()
            groups.setdefault((branch.tail, branch.head, branch.two_way), []).append(branch)
        arriving = self._sides()[0]
        for (tail, head, two_way), group in groups.items():
            parts = [branch.part for branch in group]
            if head in self.votes and not two_way and len(group) == len(arriving[head]):
                self._replace(
                    group, Branch(tail, head, False, Part("parallel", tuple(parts), k=self.votes.pop(head)))
                )
                return True
            if len(group) > 1 and head not in self.votes and not (two_way and tail in self.votes):
                self._replace(group, Branch(tail, head, two_way, _joined("parallel", parts)))
                return True
        return False

    def _join_buses(self) -> bool:
        """Join points that bare wires feed from the very same points, or the ends of a lone wire."""
        arriving, leaving = self._sides()
        for sides, near, far in ((arriving, "head", "tail"), (leaving, "tail", "head")):
            seen: dict[frozenset[Point], Point] = {}
            for point, wires in sides.items():
                ends = [getattr(wire, far) for wire in wires]
                if (
                    not wires
                    or not self._is_plain(point)
                    or point in self.through
                    or any(w.part != WIRE or w.two_way for w in wires)
                ):
                    continue
                if point in ends or (near == "tail" and not self.votes.keys().isdisjoint(ends)):
                    continue
                same = ends[0] if len(wires) == 1 else seen.setdefault(frozenset(ends), point)
                if same != point and not (same in self.through and len(wires) > 1):
                    self._merge_points(point, same, wires)
                    return True
        return False

    def _find_rung(self) -> bool:
        """A part that two lines both feed and are both fed by is the two-way rung of a bridge."""
        arriving, leaving = self._sides()
        for rung in self.branches:
            feeds, drains = arriving[rung.tail], leaving[rung.head]
            if (len(feeds), len(drains), len(leaving[rung.tail]), len(arriving[rung.head])) != (2, 2, 1, 1):
                continue
            rails = [wire for feed in feeds for wire in leaving[feed.tail] if wire is not feed]
            wires, points = (
                [*feeds, *drains, *rails],
                [rung.tail, rung.head, *(p for rail in rails for p in (rail.tail, rail.head))],
            )
            if (
                len(set(points)) == len(points) == 6
                and Counter(rail.tail for rail in rails) == Counter(feed.tail for feed in feeds)
                and {rail.head for rail in rails} == {drain.head for drain in drains}
                and all(len(arriving[rail.head]) == 2 for rail in rails)
                and all(wire.part == WIRE and not wire.two_way for wire in wires)
                and all(self._is_plain(point) and point not in self.through for point in points)
            ):
                rung.tail, rung.head, rung.two_way = rails[0].tail, rails[1].tail, True
                for rail in rails:
                    self._merge_points(rail.head, rail.tail, wires)
                return True
        return False

    def _merge_points(self, old: Point, new: Point, wires: list[Branch]) -> None:
        self.branches = [branch for branch in self.branches if branch not in wires]
        for branch in self.branches:
            branch.tail, branch.head = (
                new if point == old else point for point in (branch.tail, branch.head)
            )


def _pieces(branch: Branch, number: int) -> list[Branch]:
    parts = branch.part.parts if branch.part.kind == "series" and branch.part != WIRE else (branch.part,)
    if branch.tail == branch.head and len(parts) == 1 and branch.part != WIRE:
        parts += (WIRE,)  # a loop needs a second point to turn at
    points = [branch.tail, *(("", f"{number}.{place}") for place in range(1, len(parts))), branch.head]
    return [
        Branch(tail, head, branch.two_way, part)
        for (tail, head), part in zip(pairwise(points), parts, strict=True)
    ]


def _joined(kind: str, parts: list[Part]) -> Part:
    flat = tuple(
        inner for part in parts for inner in (part.parts if part.kind == kind and part.k == 1 else (part,))
    )
    return flat[0] if len(flat) == 1 else Part(kind, flat)
