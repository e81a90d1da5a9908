"""The sets of a family by falling probability, then order, then names, without listing the rest.

Each event gets a *key* such that a set's key is the sum of its events' and the ranking is by rising
key. The high digits are the cost, the middle ones the order, and the low ones the set itself, as
bits taken from zero: among sets of one order, the one with the earliest name has the lowest key.
Events are numbered in the order of their names.
"""

import heapq
import math
from collections.abc import Iterator, Mapping
from decimal import Context, Decimal
from typing import Any

from ftconv._cutsets.bits import members
from ftconv._cutsets.costs import cost_of
from ftconv._dd.circuit import Circuit
from ftconv._dd.families import INFINITE, cost_range

_BATCH = 100_000  # sets held at a time
_DIGITS = Context(prec=40)


class Ranking:
    """The ranking of one family. Sets with an event of probability 0, or without one (None), come last."""

    def __init__(self, family: Circuit, probabilities: Mapping[int, float | None]) -> None:
        self._family = family
        self._events = sorted(family.leaves, reverse=True)
        self._decimals = [
            None if (p := probabilities[event]) is None else Decimal(repr(p)) for event in self._events
        ]
        self._costs = {event: cost_of(probabilities[event] or 0.0) for event in self._events}

    def sets(self, most: float = math.inf) -> Iterator[tuple[list[int], float | None]]:
        """The first `most` sets: their events, rising, and their probabilities."""
        for impossible in (False, True):
            search = _Search(
                self._family, self._events, dict.fromkeys(self._events, 0) if impossible else self._costs
            )
            for places in search.all(most):
                events = [self._events[place] for place in places]
                if not impossible or sum(self._costs[event] for event in events) >= INFINITE // 2:
                    yield events, self._probability(places)
                    if (most := most - 1) <= 0:
                        return
            if sum(cost for cost in self._costs.values() if cost > 0) < INFINITE // 2:
                return

    def _probability(self, places: list[int]) -> float | None:
        """The product of the decimals as typed, so that sets that tie print the same figure."""
        product = Decimal(1)
        for place in places:
            if (factor := self._decimals[place]) is None:
                return None
            product = _DIGITS.multiply(product, factor)
        return float(product)


class _Search:
    """A best-first search.

    A state is a key so far, an edge to expand, and a chain of edges to expand then.
    """

    def __init__(self, family: Circuit, events: list[int], costs: Mapping[int, int]) -> None:
        self._family, self._costs = family, costs
        self._bits = len(events)
        self._shift = self._bits + self._bits.bit_length() + 2
        self._places = {event: place for place, event in enumerate(events)}
        self._ranges = cost_range(family, costs)
        self._extremes: tuple[dict[int, int], dict[int, int]] = ({1: 0}, {1: 0})

    def all(self, expected: float) -> Iterator[list[int]]:
        """The sets of finite cost in order, in batches so that memory stays bounded."""
        after, size = None, int(max(1, min(expected, _BATCH)))
        while self._ranges[0][self._family.root] < INFINITE // 2:
            count = 0
            for after in self._batch(after, size):  # noqa: B020
                count += 1
                yield members(-after & (1 << self._bits) - 1)[::-1]
            if count < size:
                return
            size = min(2 * size, _BATCH)

    def _batch(self, after: int | None, size: int) -> Iterator[int]:
        """The `size` lowest keys above `after`."""
        node, least = self._family.node, self._ranges[0]
        best = self._extremes[0]
        heap: list[tuple[int, int, Any]] = []
        limit = INFINITE // 2 << self._shift

        def offer(key: int, edge: int, rest: Any) -> None:
            nonlocal heap, limit
            if key <= limit:
                heapq.heappush(heap, (key, edge, rest))
                if (
                    len(heap) > 2 * size + 8
                ):  # each state holds a set with just its key, so the rest cannot be needed
                    heap = heapq.nsmallest(max(size, 1), heap)
                    limit = heap[-1][0]

        root = self._family.root
        for state in self._beyond(after) if after is not None else [(self._extreme(root, 0), root, None)]:
            offer(*state)
        while heap and size:
            key, edge, rest = heapq.heappop(heap)
            while edge != 1 or rest:
                if edge == 1:
                    edge, rest = rest
                    continue
                test, high, low = node(edge)
                if not test:
                    edge = 1
                    continue
                outside = key - best[edge]
                if low and best.get(low) == best[edge]:
                    edge, other, cost = low, (test, (high, rest)), least[test] + least[high]
                else:
                    edge, other, cost, rest = test, (low, rest), least[low], (high, rest)
                if cost < INFINITE // 2 and outside + (cost << self._shift) <= limit:
                    inside = self._extreme(other[0], 0) + (self._extreme(high, 0) if edge == low else 0)
                    offer(outside + inside, *other)
            size -= 1
            self._family.meter.spend(50)
            yield key

    def _beyond(self, after: int) -> Iterator[tuple[int, int, Any]]:
        """States that hold, among them, every set whose key is above `after`, and no other."""
        root, extreme = self._family.root, self._extreme
        pending: list[tuple[int, int, int, Any]] = [(extreme(root, 0), extreme(root, 1), root, None)]
        while pending:
            lowest, highest, edge, rest = pending.pop()
            if lowest > after:
                yield lowest, edge, rest
            elif highest > after:
                while edge == 1 or not (parts := self._family.node(edge))[0]:
                    edge, rest = rest
                test, high, low = parts
                lowest, highest = lowest - extreme(edge, 0), highest - extreme(edge, 1)
                if low:
                    pending.append((lowest + extreme(low, 0), highest + extreme(low, 1), low, rest))
                lowest, highest = (
                    lowest + extreme(test, 0) + extreme(high, 0),
                    highest + extreme(test, 1) + extreme(high, 1),
                )
                pending.append((lowest, highest, test, (high, rest)))
                self._family.meter.spend(10)

    def _extreme(self, root: int, side: int) -> int:
        """The lowest key under an edge, or with `side` 1 the highest, from the branches of that cost."""
        known, costs = self._extremes[side], self._ranges[side]
        if root in known:
            return known[root]
        pending = [root]
        while pending:
            test, high, low = self._family.node(edge := pending[-1])
            if not test:
                known[pending.pop()] = (
                    (self._costs[high] << self._shift) + (1 << self._bits) - (1 << self._places[high])
                )
                continue
            saturated = costs[edge] >= INFINITE // 2
            branches = [(test, high)] if saturated or costs[test] + costs[high] == costs[edge] else []
            if low and (saturated or costs[low] == costs[edge]):
                branches.append((low, 1))
            if unknown := [part for branch in branches for part in branch if part not in known]:
                pending += unknown
            else:
                known[pending.pop()] = (max if side else min)([known[a] + known[b] for a, b in branches])
                self._family.meter.spend(10)
        return known[root]
