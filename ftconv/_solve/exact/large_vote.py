"""Votes of very many inputs, such as 1,000 out of 2,000."""

from collections.abc import Sequence

from ftconv._budget import Budget
from ftconv._kernel import bdd
from ftconv._kernel.node_table import NodeTable
from ftconv._logic.literals import FALSE, TRUE

_LARGE = 10_000  # cells of the counter
_CELLS_A_STEP = 50  # of arithmetic on arrays


def is_large_vote(k: int, inputs: int) -> bool:
    """Whether "at least k of so many" needs a large counter."""
    return k * (inputs - k + 1) > _LARGE


class VoteBdd:
    """The BDD of a vote, built an input at a time, so that the work can stop and go on.

    Each cell is "if the input, then one fewer of the others". That is one new node where the input is a
    variable above the others, whereas an OR of two cells would have to walk both.
    """

    def __init__(self, table: NodeTable, k: int, inputs: Sequence[int]) -> None:
        self._table = table
        self._k = k
        self._to_come = sorted(inputs, key=table.level)  # taken from the end
        self._at_least = [TRUE] + [FALSE] * k

    def result(self) -> int:
        """The vote's edge. If the table's meter raises, a later call goes on from the last whole input."""
        table, to_come = self._table, self._to_come
        while to_come:
            item, before = to_come[-1], self._at_least
            lowest = max(1, self._k - len(to_come) + 1)  # a lower count can no longer reach k
            counts = [count for count in range(lowest, self._k + 1) if before[count - 1] != FALSE]
            cells = [bdd.choose(table, item, before[count - 1], before[count]) for count in counts]
            for count, cell in zip(counts, cells, strict=True):
                before[count] = cell
            to_come.pop()
            table.meter.spend(len(cells))
        return self._at_least[self._k]


def vote_probabilities(k: int, inputs: Sequence[tuple[float, float]], budget: Budget) -> tuple[float, float]:
    """That at least k of some independent inputs are true, and that fewer are. It takes no diagram."""
    import numpy as np

    exactly = np.zeros(k)
    exactly[0] = 1.0
    reached = 0.0
    for true, false in inputs:
        budget.spend(1 + k // _CELLS_A_STEP)
        raised = exactly * true
        exactly *= false
        exactly[1:] += raised[:-1]
        reached += float(raised[-1])
    return min(1.0, reached), min(1.0, float(exactly.sum()))
