"""The Boolean graph that all methods work on.

A *literal* is twice a node's number, plus 1 if it is negated. Node 0 is the constant, nodes 1 to n
are the basic events in the order of their names, and the others are gates. True means failed.
There are three kinds of gate: AND, vote and network. An OR is the negated AND of negated inputs.
Equal gates are one node, and a gate's inputs have lower numbers than it has.
"""

from collections.abc import Callable, Container, Iterable, Sequence
from typing import TypeVar

from ftconv._walk import inputs_first

_T = TypeVar("_T")

FALSE, TRUE = 0, 1
SOURCE, SINK = 0, 1

Wiring = tuple[tuple[tuple[int, int], ...], ...]
"""For each input of a network gate, the arcs between its points that conduct while the input is false.

The gate is true when no arcs lead from the point SOURCE to the point SINK.
"""


class Graph:
    """The gates of all tops of a model."""

    def __init__(self, events: Iterable[str]) -> None:
        self.names = ["", *sorted(events)]
        self.inputs: list[tuple[int, ...]] = [()] * len(self.names)
        self.votes: dict[int, int] = {}
        """For each vote gate, how many inputs must be true."""
        self.wirings: dict[int, Wiring] = {}
        self._known: dict[object, int] = {}
        self.on_growth: Callable[[int], None] = lambda steps: None
        """Told now and then of the work that new gates took. It may raise to stop a long rewriting."""

    def copy(self) -> "Graph":
        """A graph with the same nodes, for work whose gates are not worth keeping."""
        other = Graph(())
        other.names, other.inputs, other._known = self.names, self.inputs.copy(), self._known.copy()
        other.votes, other.wirings = self.votes.copy(), self.wirings.copy()
        return other

    def is_and(self, node: int) -> bool:
        """Whether a node is an AND gate."""
        return bool(self.inputs[node]) and node not in self.votes and node not in self.wirings

    def new_variable(self) -> int:
        """The node of a variable that is no event of the model."""
        return self._add(()) >> 1

    def all_of(self, literals: Iterable[int]) -> int:
        """AND, without constants or repeated inputs."""
        inputs = dict.fromkeys(literals)
        inputs.pop(TRUE, None)
        if FALSE in inputs:
            return FALSE
        if len(inputs) < 2:
            return next(iter(inputs), TRUE)
        key = frozenset(inputs)
        if key not in self._known:
            self._known[key] = self._add(inputs) if key.isdisjoint([x ^ 1 for x in inputs]) else FALSE
        return self._known[key]

    def any_of(self, literals: Iterable[int]) -> int:
        """OR."""
        return self.all_of([literal ^ 1 for literal in literals]) ^ 1

    def at_least(self, k: int, literals: Sequence[int]) -> int:
        """True when at least k inputs are. A repeated input counts each time."""
        inputs = [literal for literal in literals if literal > TRUE]
        k -= literals.count(TRUE)
        if k <= 0 or k > len(inputs):
            return TRUE if k <= 0 else FALSE
        if k in (1, len(inputs)):
            return self.any_of(inputs) if k == 1 else self.all_of(inputs)
        key = (k, *sorted(inputs))
        if key not in self._known:
            self._known[key] = self._add(inputs)
            self.votes[self._known[key] >> 1] = k
        return self._known[key]

    def network(self, wiring: Wiring, literals: Sequence[int]) -> int:
        """True when the links that have not failed do not connect SOURCE to SINK."""
        if max(literals, default=FALSE) <= TRUE:
            return FALSE if _connected(wiring, literals) else TRUE
        key = (wiring, *literals)
        if key not in self._known:
            self._known[key] = self._add(literals)
            self.wirings[self._known[key] >> 1] = wiring
        return self._known[key]

    def like(self, node: int, inputs: Sequence[int]) -> int:
        """A gate of the same kind as `node`, on other inputs."""
        if node in self.votes:
            return self.at_least(self.votes[node], inputs)
        return self.network(self.wirings[node], inputs) if node in self.wirings else self.all_of(inputs)

    def threshold(self, literal: int) -> tuple[int, list[int]]:
        """An AND or vote gate, negated or not, as "at least k of these literals"."""
        inputs = self.inputs[literal >> 1]
        k = self.votes.get(literal >> 1, len(inputs))
        return (len(inputs) - k + 1, [x ^ 1 for x in inputs]) if literal & 1 else (k, list(inputs))

    def under(self, *roots: int, leaves: Container[int] = ()) -> list[int]:
        """All nodes under some literals, inputs first, without looking inside `leaves`."""
        seen = {root >> 1 for root in roots}
        inputs, pending = self.inputs, list(seen)
        while pending:
            for literal in inputs[pending.pop()]:
                if (node := literal >> 1) not in seen:
                    seen.add(node)
                    if node not in leaves:
                        pending.append(node)
        seen.discard(0)
        return sorted(seen)

    def events_under(self, root: int) -> list[int]:
        """The basic events under a literal."""
        return [node for node in self.under(root) if not self.inputs[node]]

    def literals_under(self, root: int, leaves: Container[int] = ()) -> set[int]:
        """Each node under a literal, with every sign that it has when negations are pushed down."""
        seen, pending = {root}, [root]
        while pending:
            parent = pending.pop()
            for literal in self.inputs[parent >> 1]:
                if (literal := literal ^ (parent & 1)) not in seen:
                    seen.add(literal)
                    if literal >> 1 not in leaves:
                        pending.append(literal)
        return seen

    def heights(self, nodes: Iterable[int]) -> dict[int, int]:
        """For each of `nodes`, which come inputs first, the number of nodes on its longest way down."""
        heights: dict[int, int] = {}
        for node in nodes:
            heights[node] = 1 + max([heights.get(x >> 1, 0) for x in self.inputs[node]], default=0)
        return heights

    def is_coherent(self, root: int) -> bool:
        """Whether no basic event is negated."""
        return not any(x & 1 and x > TRUE and not self.inputs[x >> 1] for x in self.literals_under(root))

    def values(
        self, nodes: Iterable[int], is_true: Callable[[int], bool], leaves: Container[int] = ()
    ) -> dict[int, int]:
        """The value, 0 or 1, of each of `nodes`, which come inputs first.

        `is_true` gives those of events and leaves.
        """
        values = {0: 0}
        for node in nodes:
            if node in leaves or not self.inputs[node]:
                values[node] = int(is_true(node))
                continue
            inputs = [values[x >> 1] ^ (x & 1) for x in self.inputs[node]]
            if node in self.wirings:
                values[node] = int(not _connected(self.wirings[node], inputs))
            else:
                values[node] = int(sum(inputs) >= self.votes.get(node, len(inputs)))
        return values

    def mapped(self, root: int, replace: Callable[[int, list[int]], int]) -> int:
        """The literal with each node, inputs first, replaced by `replace(node, its new inputs)`."""
        new = {0: FALSE}
        for node in self.under(root):
            new[node] = replace(node, [new[x >> 1] ^ (x & 1) for x in self.inputs[node]])
        return new[root >> 1] ^ (root & 1)

    def restricted(self, root: int, fixed: dict[int, int]) -> int:
        """The literal with some nodes replaced by other literals, usually constants."""

        def replace(node: int, inputs: list[int]) -> int:
            if node in fixed:
                return fixed[node]
            return 2 * node if tuple(inputs) == self.inputs[node] else self.like(node, inputs)

        return self.mapped(root, replace)

    def _add(self, inputs: Iterable[int]) -> int:
        if not len(self.inputs) & 255:
            self.on_growth(256 * 30)
        self.inputs.append(tuple(inputs))
        return 2 * len(self.inputs) - 2


def _connected(wiring: Wiring, failed: Sequence[int]) -> bool:
    heads: dict[int, list[int]] = {}
    for arcs, is_failed in zip(wiring, failed, strict=True):
        for tail, head in () if is_failed else arcs:
            heads.setdefault(tail, []).append(head)
    return SINK in inputs_first([SOURCE], lambda point: heads.get(point, ()))


def count_up(
    k: int,
    items: Sequence[_T],
    both: Callable[[_T, _T], _T],
    either: Callable[[_T, _T], _T],
    false: _T,
    true: _T,
) -> _T:
    """Whether at least k of the items hold, from AND and OR, by a counter of k (n - k + 1) cells."""
    at_least = [true] + [false] * k
    for seen, item in enumerate(items, start=1):
        for count in range(min(k, seen), max(0, k - (len(items) - seen) - 1), -1):
            at_least[count] = either(at_least[count], both(item, at_least[count - 1]))
    return at_least[k]
