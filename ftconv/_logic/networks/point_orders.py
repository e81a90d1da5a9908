"""Orders in which a sweep may take the points of a connected network. None suits all, so there are many."""

import heapq
from collections.abc import Iterator, Sequence
from itertools import permutations
from typing import NamedTuple

Neighbours = dict[int, dict[int, None]]


def outwards(neighbours: Neighbours, start: int, narrow: bool) -> list[int]:
    """Breadth first or, if `narrow`, first the point that brings the fewest new ones."""
    taken: dict[int, None] = {}
    found = [start]
    arrivals = {start: 0}
    waiting = [(0, arrivals[start])]
    while waiting:
        _, arrival = heapq.heappop(waiting)
        point = found[arrival]
        if point in taken:
            continue
        taken[point] = None
        for other in neighbours[point]:
            if other not in arrivals:
                arrivals[other] = len(found)
                found.append(other)
        for other in neighbours[point]:
            if other not in taken:
                new_points = sum(beyond not in arrivals for beyond in neighbours[other]) if narrow else 0
                heapq.heappush(waiting, (new_points, arrivals[other]))
    return list(taken)


def corners(neighbours: Neighbours, start: int) -> list[int]:
    """Up to four points on the rim: two that are far apart, and two more across the line between those."""

    def furthest_from(point: int) -> int:
        return outwards(neighbours, point, narrow=False)[-1]

    first = furthest_from(start)
    second = furthest_from(first)
    from_first, from_second = _distances(neighbours, first), _distances(neighbours, second)
    halfway = [point for point in neighbours if abs(from_first[point] - from_second[point]) <= 1]
    third = max(halfway, key=_distances(neighbours, halfway[0]).__getitem__)
    fourth = max(halfway, key=_distances(neighbours, third).__getitem__)
    return list(dict.fromkeys([first, second, third, fourth]))


def side_to_side(neighbours: Neighbours, rim: Sequence[int]) -> Iterator[list[int]]:
    """For each two of these points, an order that moves from one to the other: row by row in a grid."""
    distances = [_distances(neighbours, point) for point in rim]
    for near, far in permutations(distances, 2):
        # Rows lie two apart in this difference, so a short cut near a corner must not make one of its own.
        for shift in (0, 1):
            keys = {point: ((near[point] - far[point] + shift) // 2, near[point]) for point in neighbours}
            yield sorted(neighbours, key=keys.__getitem__)


class _Start(NamedTuple):
    """The start of an order. Its sets of points are the bits of integers."""

    width: int
    states: int
    taken: int
    frontier: int
    next_to: int
    order: tuple[int, ...]


def by_beam_search(neighbours: Neighbours, starts: Sequence[int], beam: int, growth: int) -> list[int]:
    """Point by point, keep the `beam` starts of an order that have the narrowest frontier.

    Reference: Inoue and Minato, "Acceleration of ZDD construction for subgraph enumeration via path-width
    optimization" (2016).
    """
    around = {point: sum(1 << other for other in others) for point, others in neighbours.items()}
    kept = [_Start(1, 0, 1 << point, 1 << point, around[point], (point,)) for point in starts]
    for _ in range(len(neighbours) - 1):
        best: dict[int, tuple[int, int, int, int, int, _Start]] = {}
        for start in kept:
            untried = start.next_to
            while untried:
                point = untried.bit_length() - 1
                untried ^= 1 << point
                taken = start.taken | 1 << point
                frontier = start.frontier | 1 << point
                for other in (point, *neighbours[point]):
                    if not around[other] & ~taken:
                        frontier &= ~(1 << other)
                width = frontier.bit_count()
                beyond = ((start.next_to | around[point]) & ~taken).bit_count()
                longer = width, beyond, start.states + growth**width, point, frontier, start
                if taken not in best or longer < best[taken]:
                    best[taken] = longer
        kept = []
        for width, _, states, point, frontier, start in heapq.nsmallest(beam, best.values()):
            taken = start.taken | 1 << point
            next_to = (start.next_to | around[point]) & ~taken
            kept.append(_Start(width, states, taken, frontier, next_to, (*start.order, point)))
    return list(kept[0].order)


def _distances(neighbours: Neighbours, start: int) -> dict[int, int]:
    distances = {start: 0}
    found = [start]
    for point in found:
        for other in neighbours[point]:
            if other not in distances:
                distances[other] = distances[point] + 1
                found.append(other)
    return distances
