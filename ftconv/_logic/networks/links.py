"""A block diagram as links between points that never fail, with series and parallel parts merged."""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

from ftconv._logic.graph import Graph
from ftconv._logic.literals import FALSE, Literal

Point = Hashable


class Outlet(NamedTuple):
    """The point after a block. The one before it has the block's name."""

    block: str


class NetworkLink(NamedTuple):
    """Conducts from tail to head, and back if `two_way`, unless the literal `failed` is true."""

    tail: Point
    head: Point
    failed: Literal
    two_way: bool = False
    rank: int = 0
    """The place in the file of the edge by which it arrives."""

    def arcs(self) -> list[tuple[Point, Point]]:
        """The directions in which it conducts."""
        return [(self.tail, self.head), (self.head, self.tail)] if self.two_way else [(self.tail, self.head)]

    def ends(self) -> Hashable:
        """A key that is the same for parallel links."""
        return frozenset((self.tail, self.head)) if self.two_way else (self.tail, self.head)


class Links:
    """Links between points. A point in `votes` is fed by at least that many of its incoming links."""

    def __init__(self, graph: Graph, source: Point, sink: Point, votes: dict[Point, int]) -> None:
        self.graph = graph
        self.source = source
        self.sink = sink
        self.votes = votes
        self._links: dict[int, NetworkLink] = {}
        self._next_number = 0
        # The numbers of the links that touch a point, that feed it, and that have certain ends.
        self._at: dict[Point, dict[int, None]] = {}
        self._feeds: dict[Point, dict[int, None]] = {}
        self._between: dict[Hashable, int] = {}
        self._waiting: dict[Point, list[Point]] = {}
        """For a point, the votes to look at again once it hangs on the source alone."""

    def __iter__(self) -> Iterator[NetworkLink]:
        return iter(self._links.values())

    def add(self, link: NetworkLink) -> None:
        """Add a link, merged with one that is parallel to it."""
        useful = [(a, b) for a, b in link.arcs() if a != b and a != self.sink and b != self.source]
        if not useful:
            return
        if link.two_way and len(useful) == 1:
            [(tail, head)] = useful
            link = NetworkLink(tail, head, link.failed, rank=link.rank)
        number = self._next_number
        self._next_number += 1
        feeds_a_vote = link.head in self.votes or (link.two_way and link.tail in self.votes)
        if not feeds_a_vote:  # a vote counts parallel links one by one
            ends = link.ends()
            if ends in self._between:
                parallel = self._remove(self._between[ends])
                link = link._replace(failed=self.graph.all_of([parallel.failed, link.failed]))
            self._between[ends] = number
        self._links[number] = link
        for point in (link.tail, link.head):
            self._at.setdefault(point, {})[number] = None
        for _, fed in link.arcs():
            self._feeds.setdefault(fed, {})[number] = None

    def reduce(self) -> None:
        """Merge series and parallel links, and votes that need no more than those, until none are left."""
        pending = dict.fromkeys(reversed(self._at))
        while pending:
            point, _ = pending.popitem()
            if point == self.source or point not in self._at:
                continue
            changed = self._reduce_vote(point) if point in self.votes else self._reduce_series(point)
            if point in self._waiting and self._loss_of_supply(point) is not None:
                changed += self._waiting.pop(point)
            pending |= dict.fromkeys(changed)

    def _reduce_series(self, point: Point) -> list[Point]:
        """Take out a point that has at most two links. Returns the points whose links have changed."""
        numbers = self._at[point]
        if point == self.sink or len(numbers) > 2:
            return []
        links = [self._remove(number) for number in list(numbers)]
        del self._at[point]
        neighbours = [link.head if link.tail == point else link.tail for link in links]
        if len(links) == 2:
            first, second = links
            start, end = neighbours
            forward = (start, point) in first.arcs() and (point, end) in second.arcs()
            backward = (end, point) in second.arcs() and (point, start) in first.arcs()
            if forward:
                failed = self.graph.any_of([first.failed, second.failed])
                self.add(NetworkLink(start, end, failed, two_way=backward, rank=second.rank))
            elif backward:
                failed = self.graph.any_of([second.failed, first.failed])
                self.add(NetworkLink(end, start, failed, rank=first.rank))
        return neighbours

    def _reduce_vote(self, point: Point) -> list[Point]:
        """Make one link of a vote's feeds, if that can be. Returns the points whose links have changed."""
        numbers = sorted(self._feeds.get(point, ()), key=lambda number: self._links[number].rank)
        links = [self._links[number] for number in numbers]
        if not links or any(link.two_way for link in links):
            return []
        main, *others = links
        failures = [link.failed for link in links]
        # Links that can never feed it are gone, so it may have too few left. The vote is then always lost.
        spare = len(links) - self.votes[point]
        if spare < 0 or all(link.tail == main.tail for link in others):
            failed = self.graph.at_least(spare + 1, failures)
        elif spare > 0:
            return []
        else:  # all are needed; if all but the first hang on the source alone, they are in series with it
            for link in others:
                loss_of_supply = self._loss_of_supply(link.tail)
                if loss_of_supply is None:
                    self._waiting.setdefault(link.tail, []).append(point)
                    return []
                failures.append(loss_of_supply)
            failed = self.graph.any_of(failures)
        del self.votes[point]
        for number in numbers:
            self._remove(number)
        self.add(NetworkLink(main.tail, point, failed))
        return [*(link.tail for link in links), point]

    def _loss_of_supply(self, point: Point) -> Literal | None:
        """The literal for a point's being unfed, if a single link from the source feeds it."""
        if point == self.source:
            return FALSE
        feeds = self._feeds.get(point, {})
        if len(feeds) != 1 or point in self.votes:
            return None
        [number] = feeds
        link = self._links[number]
        return link.failed if link.tail == self.source else None

    def _remove(self, number: int) -> NetworkLink:
        link = self._links.pop(number)
        del self._at[link.tail][number]
        del self._at[link.head][number]
        for _, fed in link.arcs():
            del self._feeds[fed][number]
        ends = link.ends()
        if self._between.get(ends) == number:
            del self._between[ends]
        return link
