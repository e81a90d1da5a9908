"""A block diagram as links between points that never fail, with series and parallel parts merged."""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

from ftconv._logic.graph import FALSE, Graph

Point = Hashable


class Link(NamedTuple):
    """Conducts from tail to head, and back if `two_way`, unless the literal `failed` is true."""

    tail: Point
    head: Point
    two_way: bool
    failed: int
    rank: int = 0
    """The place in the file of the edge by which it arrives."""

    def arcs(self) -> list[tuple[Point, Point]]:
        """The directions in which it conducts."""
        return [(self.tail, self.head), (self.head, self.tail)] if self.two_way else [(self.tail, self.head)]


class Links:
    """Links between points. A point in `votes` is fed by at least that many of its incoming links."""

    def __init__(self, graph: Graph, source: Point, sink: Point, votes: dict[Point, int]) -> None:
        self.graph, self.source, self.sink, self.votes = graph, source, sink, votes
        self._links: dict[int, Link] = {}
        self._at: dict[Point, dict[int, None]] = {}
        self._feeds: dict[Point, dict[int, None]] = {}
        self._between: dict[object, int] = {}
        self._waiting: dict[Point, list[Point]] = {}
        self._count = 0

    def __iter__(self) -> Iterator[Link]:
        return iter(self._links.values())

    def add(self, link: Link) -> None:
        """Add a link, merged with one that is parallel to it."""
        tail, head, two_way, failed, rank = link
        useful = [(a, b) for a, b in link.arcs() if a != b and a != self.sink and b != self.source]
        if not useful:
            return
        if len(useful) == 1:
            (tail, head), two_way = useful[0], False
        key = frozenset((tail, head)) if two_way else (tail, head)
        if head not in self.votes and not (two_way and tail in self.votes):
            if key in self._between:
                failed = self.graph.all_of([self._remove(self._between[key]).failed, failed])
            self._between[key] = self._count
        self._links[self._count] = Link(tail, head, two_way, failed, rank)
        for point in (tail, head):
            self._at.setdefault(point, {})[self._count] = None
        for _, fed in self._links[self._count].arcs():
            self._feeds.setdefault(fed, {})[self._count] = None
        self._count += 1

    def reduce(self) -> None:
        """Merge series and parallel links, and votes that need no more than those, until none are left."""
        pending = dict.fromkeys(list(self._at)[::-1])
        while pending:
            point = pending.popitem()[0]
            if point == self.source or point not in self._at:
                continue
            changed = self._reduce_vote(point) if point in self.votes else self._reduce_series(point)
            if point in self._waiting and self._supply(point):
                changed += self._waiting.pop(point)
            pending |= dict.fromkeys(changed)

    def _reduce_series(self, point: Point) -> list[Point]:
        numbers = self._at[point]
        if point == self.sink or len(numbers) > 2:
            return []
        links = [self._remove(number) for number in list(numbers)]
        del self._at[point]
        ends = [link.head if link.tail == point else link.tail for link in links]
        if len(links) == 2:
            first, second = links
            forward = (ends[0], point) in first.arcs() and (point, ends[1]) in second.arcs()
            backward = (ends[1], point) in second.arcs() and (point, ends[0]) in first.arcs()
            if forward:
                self.add(
                    Link(
                        ends[0],
                        ends[1],
                        backward,
                        self.graph.any_of([first.failed, second.failed]),
                        second.rank,
                    )
                )
            elif backward:
                self.add(
                    Link(
                        ends[1], ends[0], False, self.graph.any_of([second.failed, first.failed]), first.rank
                    )
                )
        return ends

    def _reduce_vote(self, point: Point) -> list[Point]:
        numbers = sorted(self._feeds.get(point, ()), key=lambda number: self._links[number].rank)
        links = [self._links[number] for number in numbers]
        if not links or any(link.two_way for link in links):
            return []
        main, *others = links
        # Links that can never feed it are gone, so it may have too few left. The vote is then always lost.
        if self.votes[point] > len(links) or all(link.tail == main.tail for link in others):
            failed = self.graph.at_least(len(links) - self.votes[point] + 1, [link.failed for link in links])
        elif self.votes[point] < len(links):
            return []
        elif unsolved := [link.tail for link in others if not self._supply(link.tail)]:
            self._waiting.setdefault(unsolved[0], []).append(point)
            return []
        else:  # all are needed, and all but the first hang on the source alone, so they are in series with it
            supplies = [literal for link in others for literal in self._supply(link.tail)]
            failed = self.graph.any_of([*(link.failed for link in links), *supplies])
        del self.votes[point]
        for number in numbers:
            self._remove(number)
        self.add(Link(main.tail, point, False, failed))
        return [*(link.tail for link in links), point]

    def _supply(self, point: Point) -> list[int]:
        """If a single link from the source feeds the point, a list of the literal for its being unfed."""
        if point == self.source:
            return [FALSE]
        feeds = self._feeds.get(point, {})
        if len(feeds) != 1 or point in self.votes:
            return []
        link = self._links[next(iter(feeds))]
        return [link.failed] if link.tail == self.source else []

    def _remove(self, number: int) -> Link:
        link = self._links.pop(number)
        del self._at[link.tail][number], self._at[link.head][number]
        for _, fed in link.arcs():
            del self._feeds[fed][number]
        key = frozenset((link.tail, link.head)) if link.two_way else (link.tail, link.head)
        if self._between.get(key) == number:
            del self._between[key]
        return link
