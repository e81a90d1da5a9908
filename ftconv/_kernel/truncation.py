"""The sets of a finished family that cost at most a limit."""

from bisect import bisect_right
from collections.abc import Mapping
from typing import Any

import cython

from ftconv._kernel.families import INFINITE, cost_range

if not cython.compiled:
    from ftconv._kernel.circuit import Circuit


def truncated(family: Circuit, costs: Mapping[int, int], limit: int) -> Circuit:
    """The family itself if no set costs more than `limit`, else one without those. No cost is negative."""
    if cost_range(family, costs)[1][family.root] <= limit:
        return family
    work, result = Circuit(family.meter), Circuit(family.meter)
    work.root = work.graft(family)
    work.root = _Truncator(work, costs).within(work.root, limit)[0]
    result.root = result.graft(work)
    return result


@cython.final
@cython.cclass
class _Truncator:
    """Adds to a circuit the nodes that its truncated families need."""

    family: Circuit
    least: list[int]
    most: list[int]
    made: dict[tuple[int, int, int], int]
    known: dict[int, tuple[list[int], list[tuple[int, int, int]]]]
    steps: cython.longlong

    def __init__(self, family: Circuit, costs: Mapping[int, int]) -> None:
        self.family = family
        family.meter.reserve(80 * family.size)
        least, most = cost_range(family, costs)
        self.least, self.most = least[::2].tolist(), most[::2].tolist()
        self.least[0] = self.most[0] = 0
        self.made, self.known, self.steps = {}, {}, 0

    @cython.ccall
    def within(self, edge: cython.uint, limit: cython.longlong) -> tuple[int, int, int]:
        """The sets within the limit, and the range of limits that give the same sets."""
        least: cython.longlong = self.least[edge >> 1]
        most: cython.longlong = self.most[edge >> 1]
        if not edge:
            return 0, -INFINITE, INFINITE
        if limit < least:
            return 0, -INFINITE, least - 1
        if limit >= most:
            return edge, most, INFINITE
        starts, answers = self.known.setdefault(edge, ([], []))
        place = bisect_right(starts, limit)
        if place and limit <= answers[place - 1][2]:
            return answers[place - 1]
        self.steps += 1
        if self.steps & 1023 == 0:
            self.family.meter.spend(16 * 1024)
        test, high, low = self.family.node(edge)
        rest, start, end = self.within(low, limit)
        cost = self.least[test >> 1]
        if cost == self.most[test >> 1]:
            kept, kept_start, kept_end = self.within(high, limit - cost)
            answer = self._node(test, kept, rest), max(start, kept_start + cost), min(end, kept_end + cost)
        else:  # a module whose sets differ in cost: (a b + c) high = a (b high) + c high
            a, b, c = self.family.node(test)
            kept, kept_start, kept_end = self.within(
                self._node(a, self._node(b, high, 0), self._node(c, high, 0)), limit
            )
            answer = self._node(kept, 1, rest), max(start, kept_start), min(end, kept_end)
        place = bisect_right(starts, answer[1])
        starts.insert(place, answer[1])
        answers.insert(place, answer)
        return answer

    @cython.cfunc
    def _node(self, test: Any, high: Any, low: Any) -> Any:
        if not test or not high:
            return low
        if test == 1:
            test, high = high, 1
        if high == 1 and not low:
            return test
        edge = self.made.get((test, high, low))
        if edge is None:
            edge = self.made[test, high, low] = self.family.add(test, high, low)
            least = min(self.least[test >> 1] + self.least[high >> 1], INFINITE)
            most = min(self.most[test >> 1] + self.most[high >> 1], INFINITE)
            self.least.append(min(least, self.least[low >> 1]) if low else least)
            self.most.append(max(most, self.most[low >> 1]))
        return edge
