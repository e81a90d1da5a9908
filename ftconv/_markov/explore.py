"""From a dynamic tree to its chain.

These steps keep it small, and change no result. A priority gate that is out of order can fail no more, and
once that reaches the top the state is safe. A part is forgotten once it cannot affect the top by failing,
waking, blocking or taking a spare. A dependent fails at once, unless another that may come first reaches the
same spare gates, restriction or priority gate. At the end, states with the same future become one, and a
choice between equal futures is dropped.
"""

import math
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from ftconv._budget import Exhausted
from ftconv._errors import InputError, Problem
from ftconv._kernel.lumping import Lumping
from ftconv._kernel.protocols import Meter
from ftconv._kernel.state_space import StateSpace
from ftconv._markov.chain import Chain
from ftconv._markov.network import Network
from ftconv._markov.rivals import rivals_of
from ftconv._markov.symmetry import Family, families_of, like_spares_of
from ftconv._markov.tree import DynamicTree

_COLUMNS = 5  # of the table of transitions


class Reductions(NamedTuple):
    """What keeps the states few. None of it changes a result."""

    merges: bool
    """Whether to forget what no longer matters."""
    rivals: list[list[int]]
    families: list[Family]
    like_spares: list[tuple[int, int]]


def chain_of(
    tree: DynamicTree, figures: Iterable[float], meter: Meter, most_states: int, time: float = math.inf
) -> Chain:
    """The chain, with UNEXPLORED for what lies beyond `most_states` or the meter's limits.

    It holds for any figures. These, and the mission `time`, only say which states are the likeliest.
    """
    network = Network(tree)
    reductions = Reductions(True, rivals_of(network), families_of(network), like_spares_of(network))
    return chain_with(StateSpace(network, reductions, list(map(float, figures)), meter), most_states, time)


def chain_with(space: StateSpace, most_states: int, time: float) -> Chain:
    """Explore a space, and lump what was found."""
    if space.start < 0:
        raise InputError(
            [Problem("a seq or a mutex is violated from the start, by inputs that are always true")]
        )
    with suppress(Exhausted, MemoryError):
        space.explore(most_states, 1 / time if time > 0 else 0.0)
    lumping = Lumping(space.moves, space.spans, space.count)
    start = lumping.number_of(space.start)
    columns = [lumping.table[column::_COLUMNS] for column in range(_COLUMNS)]
    return Chain(lumping.size, start, *columns)
