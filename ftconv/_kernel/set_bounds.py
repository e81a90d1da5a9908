"""Bounds on the cut sets of a gate from those of its inputs, by which MOCUS prunes its rows."""

from operator import attrgetter

import cython

from ftconv._kernel.families import INFINITE

_INFINITE = cython.declare(cython.longlong, INFINITE)
_FEW_PARTS = cython.declare(cython.Py_ssize_t, 16)  # up to here, sorting by insertion is the faster way
_PROBABILITY = attrgetter("probability")


class SetBounds:
    """Of a leaf, gate or row: no set has a lower `order` or `cost`, and it holds with at most `probability`.

    `support` has a bit for each leaf that these bounds rest on.
    """

    def __init__(self, order: int, cost: int, probability: float, support: int = 0) -> None:
        self.order = order
        self.cost = cost
        self.probability = probability
        self.support = support


CERTAIN = SetBounds(0, 0, 1.0)
IMPOSSIBLE = SetBounds(INFINITE, INFINITE, 0.0)


def bounds_of_or(parts: list[SetBounds]) -> SetBounds:
    """The best set of an OR is that of one of its parts."""
    order: cython.longlong = _INFINITE
    cost: cython.longlong = _INFINITE
    probability: cython.double = 0.0
    support = 0
    part: SetBounds
    for part in parts:
        if part.order == 0:
            return CERTAIN
        order = min(order, part.order)
        cost = min(cost, part.cost)
        probability += part.probability
        support |= part.support
    # Only a part that is certain or impossible rests on no leaf.
    return SetBounds(order, cost, min(1.0, probability), support) if support else IMPOSSIBLE


def bounds_of_and(parts: list[SetBounds]) -> SetBounds:
    """Parts that share no leaf are independent and add up; any other part counts only for itself."""
    if len(parts) == 1:
        return parts[0]
    order: cython.longlong = 0
    cost: cython.longlong = 0
    probability: cython.double = 1.0
    counted_leaves = 0
    part: SetBounds
    for part in _least_likely_first(parts):
        if not part.support & counted_leaves:
            order = min(order + part.order, _INFINITE)
            cost = min(cost + part.cost, _INFINITE)
            probability *= part.probability
            counted_leaves |= part.support
    support = 0
    for part in parts:
        if part is IMPOSSIBLE:
            return part
        order = max(order, part.order)
        cost = max(cost, part.cost)
        support |= part.support
    return SetBounds(order, cost, probability, support)


@cython.cfunc
def _least_likely_first(parts: list[SetBounds]) -> list[SetBounds]:
    if len(parts) > _FEW_PARTS:
        return sorted(parts, key=_PROBABILITY)
    ordered: list[SetBounds] = parts.copy()
    place: cython.Py_ssize_t
    for end in range(1, len(parts)):
        part: SetBounds = parts[end]
        place = end
        while place and ordered[place - 1].probability > part.probability:
            ordered[place] = ordered[place - 1]
            place -= 1
        ordered[place] = part
    return ordered
