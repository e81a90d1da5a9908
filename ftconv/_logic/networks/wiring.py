"""The wiring of a network gate: which points each of its inputs joins."""

from collections.abc import Sequence

from ftconv._walk import inputs_first

SOURCE = 0
SINK = 1

Arc = tuple[int, int]
"""The numbers of two points: the arc conducts from its tail to its head."""

Wiring = tuple[tuple[Arc, ...], ...]
"""For each input of a network gate, the arcs that conduct while the input is false.

The gate is true when no arcs lead from the point SOURCE to the point SINK.
"""


def is_cut(wiring: Wiring, failed: Sequence[int]) -> bool:
    """Whether the source no longer reaches the sink, given for each input whether it has failed."""
    heads: dict[int, list[int]] = {}
    for arcs, has_failed in zip(wiring, failed, strict=True):
        if not has_failed:
            for tail, head in arcs:
                heads.setdefault(tail, []).append(head)
    reached = inputs_first([SOURCE], lambda point: heads.get(point, ()))
    return SINK not in reached
