"""The MOCUS table of one module.

A *row* is a set of leaves and a set of OR gates that must still be made true, both from `SparseSets`. An
AND gate widens a row and an OR gate splits it. A *condition* is a part that holds in the base state and
that changes can only break, such as a negated event. It stands in a row among the gates.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import cython

from ftconv._kernel.families import INFINITE
from ftconv._kernel.protocols import Meter
from ftconv._kernel.set_bounds import CERTAIN, IMPOSSIBLE

if not cython.compiled:
    from ftconv._kernel.set_bounds import SetBounds, bounds_of_and, bounds_of_or
    from ftconv._kernel.sparse_sets import Pairs, SparseSets

_INFINITE = cython.declare(cython.longlong, INFINITE)
_NO_LIMIT = cython.declare(cython.longlong, 2 * INFINITE)  # no sum of two orders, or costs, is above it
_STEPS_A_REPORT = cython.declare(cython.longlong, 4096)  # a step is a look at a leaf, a gate or an input


class MocusPart(NamedTuple):
    """A leaf, or a gate over the parts with these numbers. `support` has a bit for each leaf under it.

    `row_leaves` and `row_gates` are the part as a row, with its AND gates expanded. Both rise.
    """

    inputs: list[int]
    is_or: bool
    is_condition: bool
    support: int
    row_leaves: list[int]
    row_gates: list[int]


@cython.final
@cython.cclass
class _RowPart:
    """A `MocusPart`, in the form that rows are made from."""

    number: cython.uint
    inputs: list[Any]
    is_or: cython.bint
    is_condition: cython.bint
    is_breakable: cython.bint  # it is a condition, or has one under it
    support: bytes
    row_leaves: cython.uint
    row_gates: cython.uint
    first_bounds: SetBounds  # while no leaf under it has failed


@cython.final
@cython.cclass
class RowExpansion:
    """The rows of one module, whose top is the last of its parts.

    Only gates that the row's leaves leave false are expanded. With negation, one that is true may
    not stay so; it stays in the row, and ends the row when no further failure can make it true again.

    After a run, `dropped` is at least the probability that a row which was `pruned` holds.
    """

    pruned = cython.declare(cython.bint, visibility="readonly")
    dropped = cython.declare(cython.double, visibility="readonly")
    parts: list[Any]
    leaves: Sequence[SetBounds]
    sets: SparseSets
    waiting: Any  # the gates of each row, by the count of its leaves, then by its leaves
    bounded: Pairs  # a gate, and the failed leaves under it
    known_bounds: list[Any]  # of each of those pairs
    order_limit: cython.longlong
    cost_limit: cython.longlong
    meter: Any
    steps: cython.longlong

    def __init__(self, parts: Sequence[MocusPart], leaves: Sequence[SetBounds], meter: Meter) -> None:
        self.pruned = False
        self.dropped = 0.0
        self.leaves = leaves
        self.sets = SparseSets(meter)
        self.waiting = defaultdict(dict)
        self.bounded = Pairs(meter)
        self.known_bounds = [None]
        self.meter = meter
        self.steps = 0
        self.parts = []
        for part in parts:
            self._add_part(part)

    def run(self, order_limit: int | None, cost_limit: int | None) -> list[list[int]]:
        """The minimal sets of leaves, without those that the bounds show to be past a limit.

        Rows are taken shortest first, so each set is final when it is found.
        """
        self.order_limit = _NO_LIMIT if order_limit is None else order_limit
        self.cost_limit = _NO_LIMIT if cost_limit is None else cost_limit
        top: _RowPart = self.parts[len(self.parts) - 1]
        self._enter(top.row_leaves, top.row_gates)
        found = []
        leaves: cython.uint
        while self.waiting:
            count = min(self.waiting)
            for leaves, gate_sets in self.waiting.pop(count).items():
                self._spend(count)
                if self.sets.holds_a_kept_set(leaves):
                    continue
                is_cut_set = self._split(leaves, gate_sets)
                if is_cut_set:
                    self.sets.keep(leaves)
                    found.append(self.sets.listed(leaves))
        return found

    @cython.cfunc
    def _enter(self, leaves: cython.uint, gates: cython.uint) -> None:
        """Let a row wait for its turn."""
        of_that_count: dict[Any, Any] = self.waiting[self.sets.count(leaves)]
        gate_sets: list[Any] | None = of_that_count.get(leaves)
        if gate_sets is None:
            of_that_count[leaves] = [gates]
        else:
            gate_sets.append(gates)

    @cython.cfunc
    def _split(self, leaves: cython.uint, gate_sets: list[Any]) -> cython.bint:
        """Split the rows with these leaves until each has more, unless the leaves prove to be a cut set."""
        so_far: SetBounds = self._bounds_of_leaves(leaves)
        seen = set()
        pruned: cython.bint = False
        dropped: cython.double = 0.0
        while gate_sets:
            needs: list[SetBounds] = []
            gates: cython.uint = self._open_gates(gate_sets.pop(), leaves, needs)
            if gates in seen or IMPOSSIBLE in needs:
                continue
            seen.add(gates)
            rest: SetBounds = bounds_of_and(needs)
            if so_far.order + rest.order > self.order_limit or so_far.cost + rest.cost > self.cost_limit:
                pruned = True
                dropped += rest.probability
            elif needs:
                self._split_row(leaves, gates, gate_sets)
            else:
                return True
        if pruned:
            self.pruned = True
            self.dropped += so_far.probability * min(1.0, dropped)
        return False

    @cython.cfunc
    def _open_gates(self, gates: cython.uint, leaves: cython.uint, needs: list[SetBounds]) -> cython.uint:
        """A row's gates without those that are true for good. `needs` gets the bounds of the false ones."""
        if not gates:
            return 0
        self._spend(1)
        gate: _RowPart = self.parts[self.sets.lowest(gates)]
        needed: SetBounds = self._bounds(gate, leaves)
        if needed.order > 0:
            needs.append(needed)
        rest: cython.uint = self._open_gates(self.sets.rest(gates), leaves, needs)
        if needed.order == 0 and not gate.is_breakable:
            return rest
        return gates if rest == self.sets.rest(gates) else self.sets.with_lowest(gate.number, rest)

    @cython.cfunc
    def _split_row(self, leaves: cython.uint, gates: cython.uint, gate_sets: list[Any]) -> None:
        """Make a row for each input of one false gate. Those that gain no leaf join `gate_sets`.

        The lowest gate is nearest to its leaves, and leaves let a row be pruned.
        """
        untried: cython.uint = gates
        gate: _RowPart = self.parts[self.sets.lowest(untried)]
        while self._bounds(gate, leaves).order == 0:
            untried = self.sets.rest(untried)
            gate = self.parts[self.sets.lowest(untried)]
        other_gates: cython.uint = self.sets.without(gates, gate.number)
        self._spend(len(gate.inputs))
        choice: _RowPart
        for choice in gate.inputs:
            new_leaves: cython.uint = self.sets.union(leaves, choice.row_leaves)
            new_gates: cython.uint = self.sets.union(other_gates, choice.row_gates)
            if new_leaves == leaves:
                gate_sets.append(new_gates)
            elif not self.sets.holds_a_kept_set(new_leaves):
                self._enter(new_leaves, new_gates)

    @cython.cfunc
    def _bounds(self, part: _RowPart, leaves: cython.uint) -> SetBounds:
        """What a part still needs once these leaves have failed. It has order 0 if it is true as it is."""
        leaves = self.sets.among(leaves, part.support)
        if not leaves:
            return part.first_bounds
        if not part.inputs:
            return IMPOSSIBLE if part.is_condition else CERTAIN
        known: cython.uint = self.bounded.find(part.number, leaves)
        if not known:
            self.known_bounds.append(self._bounds_of_gate(part, leaves))
            known = self.bounded.number(part.number, leaves)
        bounds: SetBounds = self.known_bounds[known]
        return bounds

    @cython.cfunc
    def _bounds_of_gate(self, gate: _RowPart, leaves: cython.uint) -> SetBounds:
        self._spend(len(gate.inputs))
        inputs = [self._bounds(used, leaves) for used in gate.inputs]
        return bounds_of_or(inputs) if gate.is_or else bounds_of_and(inputs)

    @cython.cfunc
    def _bounds_of_leaves(self, leaves: cython.uint) -> SetBounds:
        """Of all these leaves together. They are independent."""
        total: SetBounds = SetBounds(0, 0, 1.0)
        while leaves:
            leaf: SetBounds = self.leaves[self.sets.lowest(leaves)]
            total.order = min(total.order + leaf.order, _INFINITE)
            total.cost = min(total.cost + leaf.cost, _INFINITE)
            total.probability *= leaf.probability
            leaves = self.sets.rest(leaves)
        return total

    def _add_part(self, given: MocusPart) -> None:
        part: _RowPart = _RowPart()
        part.number = len(self.parts)
        part.inputs = [self.parts[number] for number in given.inputs]
        part.is_or = given.is_or
        part.is_condition = given.is_condition
        part.is_breakable = given.is_condition
        used: _RowPart
        for used in part.inputs:
            part.is_breakable |= used.is_breakable
        part.support = given.support.to_bytes((given.support.bit_length() + 7) // 8, "little")
        part.row_leaves = self.sets.of(given.row_leaves)
        part.row_gates = self.sets.of(given.row_gates)
        if given.inputs:
            part.first_bounds = self._bounds_of_gate(part, 0)
        elif given.is_condition:
            part.first_bounds = CERTAIN
        else:
            leaf = self.leaves[given.row_leaves[0]]
            part.first_bounds = SetBounds(leaf.order, leaf.cost, leaf.probability, given.support)
        self.parts.append(part)

    @cython.cfunc
    def _spend(self, steps: cython.longlong) -> None:
        """Count work, and tell the meter of it now and then."""
        self.steps += steps
        if self.steps >= _STEPS_A_REPORT:
            self.meter.spend(self.steps)
            self.steps = 0
