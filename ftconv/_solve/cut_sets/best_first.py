"""A best-first search for the sets of a family by rising cost, then order, then names.

Each event gets a *key* such that a set's key is the sum of its events' and the ranking is by rising
key. The high digits are the cost, the middle ones the order, and the low ones the set itself, as
bits taken from zero: among sets of one order, the one with the earliest name has the lowest key.
Events are numbered in the order of their names.
"""

import heapq
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TypeAlias

from ftconv._kernel.circuit import Circuit
from ftconv._kernel.families import INFINITE, cost_range
from ftconv._logic.literals import Node
from ftconv._solve.cut_sets.bits import members
from ftconv._solve.cut_sets.family import EMPTY_SET, NO_SET

IMPOSSIBLE_COST = INFINITE // 2
"""A set that costs this much has an event of probability 0, whatever its other events take off."""

_STEPS_PER_SET = 50
_STEPS_PER_NODE = 10
_SPARE_STATES = 8  # so that a short list is not cut back at every step

_Chain: TypeAlias = "tuple[int, _Chain] | None"
"""A linked list of edges."""

_State: TypeAlias = tuple[int, int, _Chain]
"""Some sets: the lowest of their keys, an edge to expand, and a chain of edges to expand then."""


class BestFirstSearch:
    """The search of one family, whose events have these costs."""

    def __init__(self, family: Circuit, costs: Mapping[Node, int]) -> None:
        self._family = family
        self._costs = costs
        self._events = sorted(family.leaves, reverse=True)
        self._places = {event: place for place, event in enumerate(self._events)}
        self._one_order = 1 << len(self._events)
        order_bits = len(self._events).bit_length() + 2
        self._cost_shift = len(self._events) + order_bits
        self._least_costs, most_costs = cost_range(family, costs)
        self._lowest = _ExtremeKeys(family, self._key_of, self._least_costs, min)
        self._highest = _ExtremeKeys(family, self._key_of, most_costs, max)

    def sets(self, expected: float, largest_batch: int) -> Iterator[list[Node]]:
        """The possible sets in order, each with its events rising. Batches keep the memory bounded."""
        root = self._family.root
        if self._least_costs[root] >= IMPOSSIBLE_COST:
            return
        size = int(max(1, min(expected, largest_batch)))
        states: Iterable[_State] = [(self._lowest.under(root), root, None)]
        while True:
            found = 0
            for key in self._lowest_keys(states, size):
                found += 1
                places = members(-key & (self._one_order - 1))
                yield [self._events[place] for place in reversed(places)]
            if found < size:
                return
            states = self._states_above(key)
            size = min(2 * size, largest_batch)

    def _key_of(self, event: Node) -> int:
        return (self._costs[event] << self._cost_shift) + self._one_order - (1 << self._places[event])

    def _lowest_keys(self, states: Iterable[_State], count: int) -> Iterator[int]:
        """The keys of the first `count` sets that the states hold."""
        shortlist = _Shortlist(count, IMPOSSIBLE_COST << self._cost_shift)
        for state in states:
            shortlist.offer(*state)
        while shortlist.states and shortlist.wanted:
            key, edge, rest = heapq.heappop(shortlist.states)
            self._offer_runners_up(key, edge, rest, shortlist)
            shortlist.wanted -= 1
            self._family.meter.spend(_STEPS_PER_SET)
            yield key

    def _offer_runners_up(self, key: int, edge: int, rest: _Chain, shortlist: "_Shortlist") -> None:
        """Walk down to the first set of a state, and offer each branch that the walk passes by."""
        node = self._family.node
        least_costs = self._least_costs
        lowest = self._lowest
        while True:
            test, high, low = node(edge)
            if edge == EMPTY_SET or not test:
                if rest is None:
                    return
                edge, rest = rest
                continue
            inside = lowest.known[edge]
            outside = key - inside
            goes_low = low != NO_SET and lowest.known.get(low) == inside
            other_cost = least_costs[test] + least_costs[high] if goes_low else least_costs[low]
            may_be_needed = (
                other_cost < IMPOSSIBLE_COST and outside + (other_cost << self._cost_shift) <= shortlist.limit
            )
            if goes_low:
                if may_be_needed:
                    shortlist.offer(outside + lowest.under(test) + lowest.under(high), test, (high, rest))
                edge = low
            else:
                if may_be_needed:
                    shortlist.offer(outside + lowest.under(low), low, rest)
                edge = test
                rest = (high, rest)

    def _states_above(self, key: int) -> Iterator[_State]:
        """States that hold, among them, every set whose key is above this one, and no other."""
        root = self._family.root
        lowest = self._lowest.under
        highest = self._highest.under
        pending: list[tuple[int, int, int, _Chain]] = [(lowest(root), highest(root), root, None)]
        while pending:
            first, last, edge, rest = pending.pop()
            if first > key:
                yield first, edge, rest
            elif last > key:
                test, high, low = self._family.node(edge)
                while edge == EMPTY_SET or not test:
                    assert rest is not None  # the state holds more than one set
                    edge, rest = rest
                    test, high, low = self._family.node(edge)
                first -= lowest(edge)
                last -= highest(edge)
                if low != NO_SET:
                    pending.append((first + lowest(low), last + highest(low), low, rest))
                first += lowest(test) + lowest(high)
                last += highest(test) + highest(high)
                pending.append((first, last, test, (high, rest)))
                self._family.meter.spend(_STEPS_PER_NODE)


class _Shortlist:
    """A heap of the states that may hold one of the `wanted` next sets. None has a key above `limit`."""

    def __init__(self, wanted: int, limit: int) -> None:
        self.states: list[_State] = []
        self.wanted = wanted
        self.limit = limit

    def offer(self, key: int, edge: int, rest: _Chain) -> None:
        if key > self.limit:
            return
        heapq.heappush(self.states, (key, edge, rest))
        if len(self.states) > 2 * self.wanted + _SPARE_STATES:
            # Each state holds a set with just its key, so the later ones cannot be needed.
            self.states = heapq.nsmallest(self.wanted, self.states)
            self.limit, _, _ = self.states[-1]


class _ExtremeKeys:
    """The lowest key under each edge, or the highest. Only the branches of that cost are looked into."""

    def __init__(
        self,
        family: Circuit,
        key_of: Callable[[Node], int],
        extreme_costs: Sequence[int],
        pick: Callable[[list[int]], int],
    ) -> None:
        self._family = family
        self._key_of = key_of
        self._costs = extreme_costs
        self._pick = pick
        self.known = {EMPTY_SET: 0}

    def under(self, root: int) -> int:
        known = self.known
        if root in known:
            return known[root]
        costs = self._costs
        pending = [root]
        while pending:
            edge = pending[-1]
            test, high, low = self._family.node(edge)
            if not test:  # a leaf, which holds its event as `high`
                known[pending.pop()] = self._key_of(high)
                continue
            saturated = costs[edge] >= IMPOSSIBLE_COST  # such costs no longer tell the branches apart
            branches = []
            if saturated or costs[test] + costs[high] == costs[edge]:
                branches.append((test, high))
            if low != NO_SET and (saturated or costs[low] == costs[edge]):
                branches.append((low, EMPTY_SET))
            unknown = [factor for branch in branches for factor in branch if factor not in known]
            if unknown:
                pending += unknown
            else:
                known[pending.pop()] = self._pick([known[a] + known[b] for a, b in branches])
                self._family.meter.spend(_STEPS_PER_NODE)
        return known[root]
