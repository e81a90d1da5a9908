"""The sum of disjoint products, with multi-variable inversion.

Sets are bit masks. The union of sets S1, S2, ... is the disjoint sum of the terms "Si holds and no
earlier set does". Each term is split further until what must not hold is groups of events that
share none; "not all of this group" is then one factor, however large the group.
Reference: Veeraraghavan and Trivedi, "An improved algorithm for symbolic reliability analysis" (1991).
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import reduce
from operator import and_
from typing import NamedTuple

from ftconv._budget import Budget
from ftconv._solve.cut_sets.bits import members, union
from ftconv._solve.probabilities import Probabilities

_STEPS_PER_SPLIT = 20
_STEPS_PER_MEMBER = 2  # of the sets that are split
_COMPARISONS_PER_STEP = 4
_SETS_PER_CHECK = 256  # of the limits, while many sets are compared


class Product(NamedTuple):
    """All events of `holds` are true, and in each of the `inverted` groups at least one is not."""

    holds: int
    inverted: tuple[int, ...]


class DisjointProducts:
    """The disjoint products of some sets, each of whose bits stands for the event with that number."""

    def __init__(self, sets: Sequence[int], probabilities: Probabilities, budget: Budget) -> None:
        self._sets = sorted(sets, key=lambda mask: (mask.bit_count(), mask))
        self._probabilities = probabilities
        self._budget = budget
        self._known: dict[frozenset[int], float] = {}

    def any_holds(self) -> float:
        """The probability that at least one set holds."""
        return math.fsum(self._all_true(mask) * self._none_of(earlier) for mask, earlier in self._terms())

    def none_holds(self) -> float:
        """The probability that no set holds, summed for itself and not taken from 1."""
        return self._none_of(self._minimal(self._sets))

    def products(self) -> Iterator[tuple[Product, float]]:
        """Each product that `any_holds` sums, with its probability."""
        for mask, earlier in self._terms():
            for product in self._spelled_out(Product(mask, ()), earlier):
                inverted = math.prod(map(self._not_all_true, product.inverted))
                yield product, self._all_true(product.holds) * inverted

    def _terms(self) -> Iterator[tuple[int, list[int]]]:
        """Each set, with what the earlier sets still need once it holds."""
        for index, mask in enumerate(self._sets):
            yield mask, self._minimal([earlier & ~mask for earlier in self._sets[:index]])

    def _spelled_out(self, product: Product, sets: list[int]) -> Iterator[Product]:
        """The disjoint products in which `product` holds and none of the sets does."""
        if 0 in sets:  # the empty set always holds
            return
        if all(len(part) == 1 for part in _independent_parts(sets)):
            yield Product(product.holds, (*product.inverted, *sets))
            return
        group, if_all, if_not_all = self._split(sets)
        yield from self._spelled_out(Product(product.holds, (*product.inverted, group)), if_not_all)
        yield from self._spelled_out(Product(product.holds | group, product.inverted), if_all)

    def _none_of(self, sets: list[int]) -> float:
        """The sum of the products that `_spelled_out` lists, with common factors and sums taken once."""
        total = 1.0
        for part in _independent_parts(sets):
            if len(part) == 1:
                total *= self._not_all_true(part[0])
                continue
            key = frozenset(part)
            if key not in self._known:
                group, if_all, if_not_all = self._split(part)
                without_group = self._not_all_true(group) * self._none_of(if_not_all)
                with_group = self._all_true(group) * self._none_of(if_all)
                self._known[key] = without_group + with_group
            total *= self._known[key]
        return total

    def _split(self, sets: list[int]) -> tuple[int, list[int], list[int]]:
        """Split on the most used event, with all that always stand together with it.

        Gives that group, and the sets that are left if all of it is true, and if not.
        """
        uses = Counter([event for mask in sets for event in members(mask)])
        self._budget.spend(_STEPS_PER_SPLIT + _STEPS_PER_MEMBER * uses.total())
        pivot = 1 << max(uses, key=uses.__getitem__)
        with_pivot = [mask for mask in sets if mask & pivot]
        without_pivot = [mask for mask in sets if not mask & pivot]
        group = reduce(and_, with_pivot) & ~union(without_pivot)
        return group, self._minimal([mask & ~group for mask in sets]), without_pivot

    def _minimal(self, sets: Sequence[int]) -> list[int]:
        kept: list[int] = []
        for mask in sorted(set(sets), key=int.bit_count):
            for smaller in kept:
                if smaller & mask == smaller:
                    break
            else:
                kept.append(mask)
                if len(kept) % _SETS_PER_CHECK == 0:
                    self._budget.spend(0)
        self._budget.spend(len(sets) + len(sets) * len(kept) // _COMPARISONS_PER_STEP)
        return kept

    def _all_true(self, mask: int) -> float:
        return math.prod([self._probabilities.true[event] for event in members(mask)])

    def _not_all_true(self, mask: int) -> float:
        total = 0.0
        for event in members(mask):
            total = self._probabilities.false[event] + self._probabilities.true[event] * total
        return total


def _independent_parts(sets: list[int]) -> Iterator[list[int]]:
    """The sets in groups of which no two share an event."""
    while sets:
        events = sets[0]
        events_before = None
        while events != events_before:
            events_before = events
            for mask in sets:
                if mask & events:
                    events |= mask
        # The empty set meets nothing, not even itself.
        yield [mask for mask in sets if mask & events or mask == events]
        sets = [mask for mask in sets if not mask & events and mask != events]
