"""Placing a network in columns from left to right, so that no line passes through a box.

Points stand in the even columns and the branches between them in the odd ones. A branch that spans
more columns keeps a lane free in each. A block between two points that are equally far from the
source stands upright between them, as the rung of a bridge does.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise

from ftconv._report.drawing.block_parts import Branch, Branches, Point

_SWEEPS = 12


@dataclass(eq=False)
class Slot:
    """A point, two points with a rung, a branch's part or a lane, in a column. `y` is its middle."""

    height: float
    points: tuple[Point, ...] = ()
    branch: Branch | None = None
    y: float = 0.0
    ties: tuple[list[tuple[Slot, float]], list[tuple[Slot, float]]] = field(default_factory=lambda: ([], []))
    """The slots that it is joined to, on the left and on the right, and how far below each it belongs."""

    def offset(self, point: Point | None) -> float:
        """How far below the middle a line meets it."""
        return 0.0 if len(self.points) < 2 else (self.height / 2 - 6) * (1 if point == self.points[1] else -1)


@dataclass
class Route:
    """A branch's slots from left to right, with its two points at the ends."""

    branch: Branch
    ends: tuple[Point, Point]
    slots: list[Slot]


def arrange(
    network: Branches, height_of: Callable[[Branch | Point], float]
) -> tuple[list[list[Slot]], list[Route]]:
    """The columns, each from top to bottom, and the routes of all branches but rungs and loops."""
    branches = [branch for branch in network.branches if branch.tail != branch.head]
    rank, distance = _ranks(network, branches)
    slots = {point: Slot(height_of(point), (point,)) for point in rank}
    for branch in list(branches):
        ends = branch.tail, branch.head
        simple = all(
            len(slots[p].points) == 1 and p not in (*network.votes, *network.through, network.sink)
            for p in ends
        )
        alone = sum({other.tail, other.head} == set(ends) for other in branches) == 1
        if (
            simple
            and alone
            and branch.part.kind == "block"
            and distance.get(ends[0], -1) == distance.get(ends[1])
        ):
            slots[ends[0]] = slots[ends[1]] = Slot(height_of(branch) + 44, ends, branch)
            rank[ends[0]] = rank[ends[1]] = max(rank[point] for point in ends)
            branches.remove(branch)
    spans = {branch: tuple(sorted((branch.tail, branch.head), key=rank.__getitem__)) for branch in branches}
    column = dict.fromkeys(slots.values(), 0)
    for left, right in sorted(spans.values(), key=lambda span: rank[span[0]]):
        column[slots[right]] = max(column[slots[right]], column[slots[left]] + 2)
    column[slots[network.sink]] = max(column.values())
    columns: list[list[Slot]] = [[] for _ in range(max(column.values()) + 1)]
    for slot, index in column.items():
        columns[index].append(slot)
    routes = []
    for branch, (left, right) in spans.items():
        first, last = column[slots[left]], column[slots[right]]
        between = [Slot(height_of(branch), branch=branch), *(Slot(10) for _ in range(first + 2, last))]
        for index, slot in enumerate(between, start=first + 1):
            columns[index].append(slot)
        routes.append(Route(branch, (left, right), [slots[left], *between, slots[right]]))
        for a, b in pairwise(routes[-1].slots):
            pull = (
                400 if len(a.points) == 2 or len(b.points) == 2 else 1
            )  # the rails of a bridge run straight
            b.ties[0].extend([(a, a.offset(left) - b.offset(right))] * pull)
            a.ties[1].extend([(b, b.offset(right) - a.offset(left))] * pull)
    _settle(columns)
    return columns, routes


def _ranks(network: Branches, branches: list[Branch]) -> tuple[dict[Point, int], dict[Point, int]]:
    """An order of the points in which most branches run forward; and each one's distance from the source."""
    import networkx as nx

    graph: nx.DiGraph[Point] = nx.DiGraph()
    graph.add_nodes_from([network.source, network.sink])
    for branch in branches:
        graph.add_edges_from([(branch.tail, branch.head), (branch.head, branch.tail)][: 1 + branch.two_way])
    distance = dict(nx.single_source_shortest_path_length(graph, network.source))
    loops, found = nx.condensation(graph), {point: index for index, point in enumerate(graph)}
    stage = {
        loop: index
        for index, generation in enumerate(nx.topological_generations(loops))
        for loop in generation
    }

    def place(point: Point) -> tuple[int, ...]:
        end = (point == network.sink) - (point == network.source)
        return end, stage[loops.graph["mapping"][point]], distance.get(point, 0), found[point]

    return {point: index for index, point in enumerate(sorted(graph, key=place))}, distance


def _settle(columns: list[list[Slot]]) -> None:
    """Move each slot toward those it is tied to: the left and the right ones by turns, then both."""
    for column in columns:
        _pack(column, [0.0] * len(column))
    for sweep in range(_SWEEPS + 40):
        sides = (sweep % 2,) if sweep < _SWEEPS else (0, 1)
        for column in columns[:: -1 if sweep % 2 else 1]:
            wishes = {
                slot: [other.y + gap for side in sides for other, gap in slot.ties[side]] or [slot.y]
                for slot in column
            }
            wanted = {slot: sum(heights) / len(heights) for slot, heights in wishes.items()}
            if sweep < _SWEEPS:
                column.sort(key=wanted.__getitem__)
            _pack(column, [wanted[slot] for slot in column])


def _pack(column: list[Slot], wanted: list[float]) -> None:
    """Place slots in their order without overlap, as near as can be to where they want to be."""
    starts, runs, below = [], list[tuple[float, int]](), 0.0
    for slot, wish in zip(column, wanted, strict=True):
        starts.append(below + slot.height / 2)
        below += slot.height
        total, count = wish - starts[-1], 1
        while runs and runs[-1][0] / runs[-1][1] > total / count:
            total, count = total + runs[-1][0], count + runs.pop()[1]
        runs.append((total, count))
    shifts = [total / count for total, count in runs for _ in range(count)]
    for slot, start, shift in zip(column, starts, shifts, strict=True):
        slot.y = start + shift
