"""The sets of a family by falling probability, then order, then names, without listing the rest."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Context, Decimal

from ftconv._kernel.circuit import Circuit
from ftconv._logic.literals import Node
from ftconv._solve.cut_sets.best_first import IMPOSSIBLE_COST, BestFirstSearch
from ftconv._solve.cut_sets.costs import cost_of

_BATCH = 100_000  # sets held at a time
_DIGITS = Context(prec=40)


class Ranking:
    """The ranking of one family. Sets with an event of probability 0, or without one (None), come last."""

    def __init__(self, family: Circuit, probabilities: Mapping[Node, float | None]) -> None:
        self._family = family
        self._decimals = {event: _as_typed(probabilities[event]) for event in family.leaves}
        self._costs = {event: cost_of(probabilities[event] or 0.0) for event in family.leaves}

    def sets(self, most: float = math.inf) -> Iterator[tuple[list[Node], float | None]]:
        """The first `most` sets: their events, rising, and their probabilities."""
        for events in BestFirstSearch(self._family, self._costs).sets(most, _BATCH):
            yield events, self._probability(events)
            most -= 1
            if most <= 0:
                return
        if sum(cost for cost in self._costs.values() if cost > 0) < IMPOSSIBLE_COST:
            return
        # The impossible sets all tie, so they are ranked by order and names alone.
        for events in BestFirstSearch(self._family, dict.fromkeys(self._costs, 0)).sets(most, _BATCH):
            if sum(self._costs[event] for event in events) >= IMPOSSIBLE_COST:
                yield events, self._probability(events)
                most -= 1
                if most <= 0:
                    return

    def _probability(self, events: list[Node]) -> float | None:
        return _product(map(self._decimals.__getitem__, events))


def rank_key(
    probabilities: Sequence[float | None], events: tuple[str, ...]
) -> tuple[int, int, tuple[str, ...]]:
    """A key that sorts sets of several families as a ranking does, from all that multiplies a set."""
    cost = sum(cost_of(probability or 0.0) for probability in probabilities)
    return min(cost, IMPOSSIBLE_COST), len(events), events


def typed_product(probabilities: Sequence[float | None]) -> float | None:
    """A set's probability as a ranking gives it."""
    return _product(map(_as_typed, probabilities))


def _product(factors: Iterable[Decimal | None]) -> float | None:
    """The product of the decimals as typed, so that sets that tie print the same figure."""
    product = Decimal(1)
    for factor in factors:
        if factor is None:
            return None
        product = _DIGITS.multiply(product, factor)
    return float(product)


def _as_typed(probability: float | None) -> Decimal | None:
    return None if probability is None else Decimal(repr(probability))
