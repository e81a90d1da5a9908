"""Placing a network in columns from left to right, so that no line passes through a box.

Points stand in the even columns and the branches between them in the odd ones. A branch that spans
more columns keeps a lane free in each. A block between two points that are equally far from the
source stands upright between them, as the rung of a bridge does.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from ftconv._drawing.block_parts import BlockBranch, Port, ReducedDiagram

_SORTING_SWEEPS = 12  # in which slots may pass each other
_SMOOTHING_SWEEPS = 40
_RUNG_ROOM = 44  # the height of a rung's slot beyond its block
_RUNG_MARGIN = 6  # from a rung's end to the edge of its slot
_LANE_HEIGHT = 10
_RAIL_PULL = 400  # so strong that the rails of a bridge run straight


class _Tie(NamedTuple):
    """A slot that another is joined to, and how far below it that other belongs."""

    slot: Slot
    drop: float


@dataclass(eq=False)
class Slot:
    """A point, two points with a rung, a branch's part or a lane, in a column. `y` is its middle."""

    height: float
    points: tuple[Port, ...] = ()
    branch: BlockBranch | None = None
    y: float = 0.0
    left_ties: list[_Tie] = field(default_factory=list)
    right_ties: list[_Tie] = field(default_factory=list)

    @property
    def is_rung(self) -> bool:
        """Whether it is two points with a block between them."""
        return len(self.points) == 2

    def offset(self, point: Port | None) -> float:
        """How far below the middle a line meets it."""
        if not self.is_rung:
            return 0.0
        _, lower = self.points
        reach = self.height / 2 - _RUNG_MARGIN
        return reach if point == lower else -reach


class SlotRoute(NamedTuple):
    """A branch's slots from left to right, with its two points at the ends."""

    branch: BlockBranch
    ends: tuple[Port, Port]
    slots: list[Slot]


def arrange(
    network: ReducedDiagram, height_of: Callable[[BlockBranch | Port], float]
) -> tuple[list[list[Slot]], list[SlotRoute]]:
    """The columns, each from top to bottom, and the routes of all branches but rungs and loops."""
    branches = [branch for branch in network.branches if branch.tail != branch.head]
    rank, distance = _ranks(network, branches)
    slots = {point: Slot(height_of(point), (point,)) for point in rank}
    special = {*network.votes, *network.through, network.sink}
    for branch in list(branches):
        ends = tail, head = branch.tail, branch.head
        plain = all(not slots[end].is_rung and end not in special for end in ends)
        alone = sum({other.tail, other.head} == set(ends) for other in branches) == 1
        level = tail in distance and distance[tail] == distance.get(head)
        if plain and alone and level and branch.part.kind == "block":
            slots[tail] = slots[head] = Slot(height_of(branch) + _RUNG_ROOM, ends, branch)
            rank[tail] = rank[head] = max(rank[tail], rank[head])
            branches.remove(branch)
    spans = {branch: sorted((branch.tail, branch.head), key=rank.__getitem__) for branch in branches}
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
        lanes = [Slot(_LANE_HEIGHT) for _ in range(first + 2, last)]
        between = [Slot(height_of(branch), branch=branch), *lanes]
        for index, slot in enumerate(between, start=first + 1):
            columns[index].append(slot)
        route = SlotRoute(branch, (left, right), [slots[left], *between, slots[right]])
        _tie(route)
        routes.append(route)
    _settle(columns)
    return columns, routes


def _tie(route: SlotRoute) -> None:
    """Tie each slot of a route to the next. A tie that pulls harder is there more often."""
    start, end = route.ends
    for left, right in pairwise(route.slots):
        pull = _RAIL_PULL if left.is_rung or right.is_rung else 1
        right.left_ties += [_Tie(left, left.offset(start) - right.offset(end))] * pull
        left.right_ties += [_Tie(right, right.offset(end) - left.offset(start))] * pull


def _ranks(network: ReducedDiagram, branches: list[BlockBranch]) -> tuple[dict[Port, int], dict[Port, int]]:
    """An order of the points in which most branches run forward; and each one's distance from the source."""
    import networkx as nx

    graph: nx.DiGraph[Port] = nx.DiGraph()
    graph.add_nodes_from([network.source, network.sink])
    for branch in branches:
        graph.add_edges_from(branch.directions())
    distance = dict(nx.single_source_shortest_path_length(graph, network.source))
    loops = nx.condensation(graph)
    generations = enumerate(nx.topological_generations(loops))
    stage = {loop: index for index, generation in generations for loop in generation}

    def place(point: Port) -> tuple[int, ...]:
        loop = loops.graph["mapping"][point]
        return point == network.sink, point != network.source, stage[loop], distance.get(point, 0)

    return {point: index for index, point in enumerate(sorted(graph, key=place))}, distance


def _settle(columns: list[list[Slot]]) -> None:
    """Move each slot toward those it is tied to: the left and the right ones by turns, then both."""
    for column in columns:
        _pack(column, [0.0] * len(column))
    for sweep in range(_SORTING_SWEEPS + _SMOOTHING_SWEEPS):
        sorting = sweep < _SORTING_SWEEPS
        forward = sweep % 2 == 0
        for column in columns if forward else reversed(columns):
            wanted = {}
            for slot in column:
                behind = slot.left_ties if forward else slot.right_ties
                ties = behind if sorting else slot.left_ties + slot.right_ties
                heights = [tie.slot.y + tie.drop for tie in ties] or [slot.y]
                wanted[slot] = sum(heights) / len(heights)
            if sorting:
                column.sort(key=wanted.__getitem__)
            _pack(column, [wanted[slot] for slot in column])


class _TouchingSlots(NamedTuple):
    """Slots that touch and so move together, with the sum of the shifts that they want."""

    total: float
    length: int

    @property
    def shift(self) -> float:
        return self.total / self.length


def _pack(column: list[Slot], wanted: list[float]) -> None:
    """Place slots in their order without overlap, as near as can be to where they want to be.

    They start in a tight stack, and their shifts from it are found by pooling adjacent violators.
    """
    starts = []
    runs: list[_TouchingSlots] = []
    below = 0.0
    for slot, wish in zip(column, wanted, strict=True):
        start = below + slot.height / 2
        starts.append(start)
        below += slot.height
        run = _TouchingSlots(wish - start, 1)
        while runs and runs[-1].shift > run.shift:
            above = runs.pop()
            run = _TouchingSlots(run.total + above.total, run.length + above.length)
        runs.append(run)
    shifts = [run.shift for run in runs for _ in range(run.length)]
    for slot, start, shift in zip(column, starts, shifts, strict=True):
        slot.y = start + shift
