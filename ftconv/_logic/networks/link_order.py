"""An order of a network's links that keeps the frontier narrow.

The *frontier* is the points that have both earlier and later links. No order of the points suits all
networks, so many are tried.
"""

import heapq
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import permutations
from typing import NamedTuple

from ftconv._logic.networks.wiring import SINK, SOURCE, Arc

HOPELESS_WIDTH = 60  # wider frontiers are not told apart
_FEW_STATES = 100_000  # for so few, a better order would save less time than it takes to find
_FEW_STATES_A_LINK = 1_000
_TOO_MANY_STATES = 1e13  # from so many, no search would bring a network within exact reach
_STATES_A_TRY = 200  # the beam search tries one point for so many states that it might save
_MOST_TRIES = 100_000
_TRIES_A_POINT = 12  # for each start in the beam, roughly

Neighbours = dict[int, dict[int, None]]


class Growth(NamedTuple):
    """The factors by which each point of the frontier multiplies the states of a sweep, roughly."""

    each: float
    if_loose: float
    """A further factor, which a decided link between two points of the frontier saves once."""


OF_REACHING = Growth(3.0, 1.0)
OF_BONDS = Growth(2.7, 1.5)


def link_order(links: Sequence[Arc], growth: Growth) -> list[int]:
    """The numbers of the links of a connected network, in the best order that is found for them."""
    neighbours = neighbours_of(links)
    found: list[tuple[float, list[int]]] = []

    def consider(orders: Iterable[list[int]]) -> float:
        for points in orders:
            for by_later_end in (False, True):
                order = _ordered(links, points, by_later_end)
                found.append((estimated_states([links[link] for link in order], growth), order))
        return min(states for states, _ in found)

    def from_each(starts: Sequence[int]) -> list[list[int]]:
        return [_outwards(neighbours, start, narrow) for start in starts for narrow in (False, True)]

    if consider(from_each([SOURCE, SINK])) > max(_FEW_STATES, _FEW_STATES_A_LINK * len(links)):
        rim = _corners(neighbours, SOURCE)
        states = consider(from_each(rim))
        if states < _TOO_MANY_STATES:
            states = consider(_side_to_side(neighbours, rim))
            tries = min(_MOST_TRIES, states / _STATES_A_TRY)
            if beam := int(tries / (_TRIES_A_POINT * len(neighbours))):
                consider([_by_beam_search(neighbours, rim, beam, round(growth.each))])
    found.append((estimated_states(links, growth), list(range(len(links)))))
    _, best = min(found, key=lambda candidate: candidate[0])
    return best


def neighbours_of(links: Iterable[Arc]) -> Neighbours:
    """For each point, those that a link joins it to in either direction."""
    neighbours: Neighbours = {SOURCE: {}, SINK: {}}
    for tail, head in links:
        neighbours.setdefault(tail, {})[head] = None
        neighbours.setdefault(head, {})[tail] = None
    return neighbours


def estimated_states(links: Sequence[Arc], growth: Growth = OF_REACHING) -> float:
    """About how many states a sweep meets when it takes the links in this order."""
    links_to_come = Counter(point for link in links for point in link)
    frontier: dict[int, set[int]] = {}  # with each point's neighbours in it, by decided links
    joined = 0
    states = 0.0
    for tail, head in links:
        joined += head not in frontier.setdefault(tail, set())
        frontier[tail].add(head)
        frontier.setdefault(head, set()).add(tail)
        for point in (tail, head):
            links_to_come[point] -= 1
            if not links_to_come[point]:
                for other in frontier.pop(point) - {point}:
                    frontier[other].remove(point)
                    joined -= 1
        width = min(len(frontier), HOPELESS_WIDTH)
        states += growth.each**width * growth.if_loose ** max(0, width - joined)
    return states


def _ordered(links: Sequence[Arc], points: list[int], by_later_end: bool) -> list[int]:
    """The links by the place of their earlier end among the points, or of their later one."""
    ranks = {point: rank for rank, point in enumerate(points)}
    keys = [sorted((ranks[tail], ranks[head]), reverse=by_later_end) for tail, head in links]
    return sorted(range(len(links)), key=keys.__getitem__)


def _outwards(neighbours: Neighbours, start: int, narrow: bool) -> list[int]:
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


def _corners(neighbours: Neighbours, start: int) -> list[int]:
    """Up to four points on the rim: two that are far apart, and two more across the line between those."""

    def furthest_from(point: int) -> int:
        return _outwards(neighbours, point, narrow=False)[-1]

    first = furthest_from(start)
    second = furthest_from(first)
    from_first, from_second = _distances(neighbours, first), _distances(neighbours, second)
    halfway = [point for point in neighbours if abs(from_first[point] - from_second[point]) <= 1]
    third = max(halfway, key=_distances(neighbours, halfway[0]).__getitem__)
    fourth = max(halfway, key=_distances(neighbours, third).__getitem__)
    return list(dict.fromkeys([first, second, third, fourth]))


def _side_to_side(neighbours: Neighbours, rim: Sequence[int]) -> Iterator[list[int]]:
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


def _by_beam_search(neighbours: Neighbours, starts: Sequence[int], beam: int, growth: int) -> list[int]:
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
