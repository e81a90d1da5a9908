"""Where the points of a network stand in the states of a sweep, link by link."""

from collections.abc import Iterable
from typing import NamedTuple

from ftconv._logic.networks.wiring import SINK, SOURCE, Wiring


class LinkStep(NamedTuple):
    """One link, in rows and columns."""

    arcs: list[tuple[int, int]]
    """The column of each tail, and the row of its head."""
    entering: list[tuple[int, int]]
    """The row and the column of each point that no earlier link touches."""
    last_rows: list[int]
    last_columns: list[int]
    width: int
    """The number of rows and columns in use after it."""


class Slots:
    """The rows, or the columns. A point holds one from its first link to the last that needs it."""

    def __init__(self, last_link: dict[int, int]) -> None:
        self.last_link = last_link
        self.of = {SOURCE: SOURCE, SINK: SINK}
        self.count = len(self.of)
        self.taken_at: dict[int, list[int]] = {}
        """For a link, the points that it brings."""
        self._free: list[int] = []

    def take(self, point: int, link: int) -> None:
        """Give a slot to a point that is new and that needs one."""
        if point not in self.of and point in self.last_link:
            self.of[point] = self._free.pop() if self._free else self.count
            self.count = max(self.count, self.of[point] + 1)
            self.taken_at.setdefault(link, []).append(point)

    def release(self, points: Iterable[int], link: int) -> list[int]:
        """The slots that these points need no more after a link."""
        slots = [self.of[point] for point in points if self.last_link.get(point) == link]
        self._free += [slot for slot in slots if slot not in (SOURCE, SINK)]
        return slots

    def holds(self, point: int, link: int) -> bool:
        """Whether a point that has come by a link still holds its slot after it."""
        return self.last_link.get(point, link) > link

    @property
    def in_use(self) -> int:
        """How many are held, not counting those of the source and the sink."""
        return self.count - len(self._free) - len((SOURCE, SINK))


class Plan:
    """The steps of a sweep over a wiring."""

    def __init__(self, wiring: Wiring) -> None:
        self._arcs = [
            [(tail, head) for tail, head in arcs if tail not in (head, SINK) and head != SOURCE]
            for arcs in wiring
        ]
        self.rows = Slots({head: link for link, arcs in enumerate(self._arcs) for _, head in arcs})
        self.columns = Slots({tail: link for link, arcs in enumerate(self._arcs) for tail, _ in arcs})
        self.steps = [self._step(link) for link in range(len(wiring))]

    def _step(self, link: int) -> LinkStep:
        rows, columns = self.rows, self.columns
        points = dict.fromkeys(point for arc in self._arcs[link] for point in arc)
        new = [point for point in points if point not in rows.of and point not in columns.of]
        for point in new:
            rows.take(point, link)
            columns.take(point, link)
        passable = [point for point in new if point in rows.of and point in columns.of]
        return LinkStep(
            arcs=[(columns.of[tail], rows.of[head]) for tail, head in self._arcs[link]],
            entering=[(rows.of[point], columns.of[point]) for point in passable],
            last_rows=rows.release(points, link),
            last_columns=columns.release(points, link),
            width=rows.in_use + columns.in_use,
        )

    def remoteness(self) -> dict[int, tuple[int, int]]:
        """A key that sorts the points by their distance from one shortest route from source to sink.

        A point that has one way on, as a block's inlet has, shares the key of the point there.
        """
        heads: dict[int, list[int]] = {}
        neighbours: dict[int, list[int]] = {}
        for arcs in self._arcs:
            for tail, head in arcs:
                heads.setdefault(tail, []).append(head)
                neighbours.setdefault(tail, []).append(head)
                neighbours.setdefault(head, []).append(tail)
        came_from = _breadth_first([SOURCE], heads)
        route = [SINK]
        while route[-1] != SOURCE:
            route.append(came_from.get(route[-1], SOURCE))
        distances = dict.fromkeys(neighbours, len(neighbours))
        for point, earlier in _breadth_first(route, neighbours).items():
            distances[point] = 0 if earlier == point else distances[earlier] + 1
        keys = {point: (distance, -point) for point, distance in distances.items()}
        return keys | {tail: keys[onward[0]] for tail, onward in heads.items() if len(onward) == 1}


def _breadth_first(starts: list[int], following: dict[int, list[int]]) -> dict[int, int]:
    """The points in the order in which they are reached, each with the one before it, or with itself."""
    came_from = {start: start for start in starts}
    found = list(starts)
    for point in found:  # which grows meanwhile
        for other in following.get(point, ()):
            if other not in came_from:
                came_from[other] = point
                found.append(other)
    return came_from
