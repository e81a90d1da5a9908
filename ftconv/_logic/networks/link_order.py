"""An order of a network's links that keeps the frontier narrow.

The *frontier* is the points that have both earlier and later links.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ftconv._logic.networks.point_orders import Neighbours, by_beam_search, corners, outwards, side_to_side
from ftconv._logic.networks.wiring import SINK, SOURCE, Arc

_HOPELESS_WIDTH = 60  # wider frontiers are not told apart
_FEW_STATES = 100_000  # for so few, a better order would save less time than it takes to find
_FEW_STATES_A_LINK = 1_000
_TOO_MANY_STATES = 1e13  # from so many, no search would bring a network within exact reach
_STATES_A_TRY = 200  # the beam search tries one point for so many states that it might save
_MOST_TRIES = 100_000
_TRIES_A_POINT = 12  # for each start in the beam, roughly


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
        return [outwards(neighbours, start, narrow) for start in starts for narrow in (False, True)]

    if consider(from_each([SOURCE, SINK])) > max(_FEW_STATES, _FEW_STATES_A_LINK * len(links)):
        rim = corners(neighbours, SOURCE)
        states = consider(from_each(rim))
        if states < _TOO_MANY_STATES:
            states = consider(side_to_side(neighbours, rim))
            tries = min(_MOST_TRIES, states / _STATES_A_TRY)
            if beam := int(tries / (_TRIES_A_POINT * len(neighbours))):
                consider([by_beam_search(neighbours, rim, beam, round(growth.each))])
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
        width = min(len(frontier), _HOPELESS_WIDTH)
        states += growth.each**width * growth.if_loose ** max(0, width - joined)
    return states


def _ordered(links: Sequence[Arc], points: list[int], by_later_end: bool) -> list[int]:
    """The links by the place of their earlier end among the points, or of their later one."""
    ranks = {point: rank for rank, point in enumerate(points)}
    keys = [sorted((ranks[tail], ranks[head]), reverse=by_later_end) for tail, head in links]
    return sorted(range(len(links)), key=keys.__getitem__)
