"""What follows from a failure in a dynamic fault tree, and what ceases to matter.

A state is a row of *cells*, one for each node of the tree. `_markov/network.py` makes the tables.
"""

from array import array
from collections.abc import Sequence
from itertools import accumulate, chain
from typing import Any

import cython

if not cython.compiled:
    from ftconv._kernel.arrays import words

# The kinds of nodes. A link ties one dependent to its trigger.
_EVENT = cython.declare(cython.uint, 0)
_VOTE = cython.declare(cython.uint, 1)
_PAND = cython.declare(cython.uint, 2)
_POR = cython.declare(cython.uint, 3)
_SPARE = cython.declare(cython.uint, 4)
_LINK = cython.declare(cython.uint, 5)
_SEQUENCE = cython.declare(cython.uint, 6)
_EXCLUSION = cython.declare(cython.uint, 7)

# A cell is _DOWN, or else it holds flags and a number of _STEPs: the phase of an event, or the position of
# the input that a spare gate uses. A link or a restriction is _DOWN once it can do nothing more.
_DOWN = cython.declare(cython.uint, 1)
_STUCK = cython.declare(cython.uint, 2)  # it can fail only as a dependent
_ASLEEP = cython.declare(cython.uint, 4)
_TAKEN = cython.declare(cython.uint, 8)  # one of the spare gates that share it has claimed it
_STEP = cython.declare(cython.uint, 16)

KINDS = (_EVENT, _VOTE, _PAND, _POR, _SPARE, _LINK, _SEQUENCE, _EXCLUSION)
DOWN, STUCK, ASLEEP, TAKEN, STEP = _DOWN, _STUCK, _ASLEEP, _TAKEN, _STEP


def flat(rows: Sequence[Sequence[int]]) -> Any:
    """Rows as one array `a`, in which row `i` reaches from `a[i]` to `a[i + 1]`."""
    starts = accumulate([len(row) for row in rows], initial=len(rows) + 1)
    return array("I", chain(starts, *rows))


class Failures:
    """The rules of one tree. Its methods change the cells that they are given."""

    def __init__(self, network: Any) -> None:
        self.stores: list[Any] = []
        self.size = len(network.nodes)
        self.top = network.top
        self.first_gate = network.gates.start
        self.gate_end = network.gates.stop
        self.first_link = network.links.start
        self.link_end = network.links.stop
        self.kinds = self.kept(array("I", [node.kind for node in network.nodes]))
        self.thresholds = self.kept(array("I", [node.threshold for node in network.nodes]))
        self.groups = self.kept(array("I", network.groups))
        self.inputs = self.kept(flat([node.inputs for node in network.nodes]))
        self.members = self.kept(flat(network.members))
        self.claimants = self.kept(flat(network.claimants))
        self.wakers = self.kept(flat(network.wakers))
        self.causes = self.kept(flat(network.causes))
        self.guards = self.kept(flat(network.guards))
        self.contenders = self.kept(array("I", [0] * self.size))
        self.marks = self.kept(array("I", [0] * self.size))
        self.stack = self.kept(array("I", [0] * self.size))
        self.height = 0

    def kept(self, store: Any) -> cython.p_uint:
        """An array of words, which lives as long as this object."""
        self.stores.append(store)
        return words(store)

    def settle(self, cells: cython.p_uint, favoured: cython.Py_ssize_t) -> cython.Py_ssize_t:
        """Update the gates, until spare gates race for a claim. `favoured` is the first to claim, or -1.

        It returns how many race, and leaves them in `contenders`.
        """
        count: cython.Py_ssize_t = self._update(cells, favoured)
        while count == 1:
            count = self._update(cells, self.contenders[0])
        return count

    def _update(self, cells: cython.p_uint, favoured: cython.Py_ssize_t) -> cython.Py_ssize_t:
        """One pass. A gate that has to wait for its claim is marked, and holds up all above it."""
        count: cython.Py_ssize_t = 0
        gate: cython.Py_ssize_t
        node: cython.Py_ssize_t
        for gate in range(self.first_gate, self.gate_end):
            if count and self._has_marked_input(gate):
                self.marks[gate] = 1
            elif cells[gate] & (_DOWN | _STUCK):
                continue
            elif self.kinds[gate] != _SPARE:
                self._evaluate(cells, gate)
            elif not self._replace(cells, gate, gate == favoured or not self.groups[gate]):
                if not count:
                    for node in range(self.size):
                        self.marks[node] = 0
                self.marks[gate] = 1
                if not count or self.groups[gate] == self.groups[self.contenders[0]]:
                    self.contenders[count] = gate
                    count += 1
        return count

    def _has_marked_input(self, gate: cython.Py_ssize_t) -> cython.bint:
        marked: cython.uint = 0
        at: cython.Py_ssize_t
        for at in range(self.inputs[gate], self.inputs[gate + 1]):
            marked |= self.marks[self.inputs[at]]
        return marked != 0

    def _failed_inputs(self, cells: cython.p_uint, node: cython.Py_ssize_t) -> cython.uint:
        failed: cython.uint = 0
        at: cython.Py_ssize_t
        for at in range(self.inputs[node], self.inputs[node + 1]):
            failed += cells[self.inputs[at]] & _DOWN
        return failed

    def _failed_in_order(self, cells: cython.p_uint, node: cython.Py_ssize_t) -> cython.uint:
        """How many inputs have failed to the left of the first that has not."""
        at: cython.uint = self.inputs[node]
        while at < self.inputs[node + 1] and cells[self.inputs[at]] == _DOWN:
            at += 1
        return at - self.inputs[node]

    def _evaluate(self, cells: cython.p_uint, gate: cython.Py_ssize_t) -> None:
        failed: cython.uint = self._failed_inputs(cells, gate)
        if self.kinds[gate] == _VOTE:
            if failed >= self.thresholds[gate]:
                cells[gate] = _DOWN
            return
        in_order: cython.uint = self._failed_in_order(cells, gate)
        if in_order >= self.thresholds[gate]:
            cells[gate] = _DOWN
        elif failed > in_order:
            cells[gate] |= _STUCK

    def _replace(self, cells: cython.p_uint, gate: cython.Py_ssize_t, may_claim: cython.bint) -> cython.bint:
        """Replace a spare gate's input if that has failed. False if the claim has to wait."""
        first: cython.uint = self.inputs[gate]
        at: cython.uint = first + cells[gate] // _STEP
        if cells[self.inputs[at]] != _DOWN:
            return True
        while at < self.inputs[gate + 1] and cells[self.inputs[at]] & (_DOWN | _TAKEN):
            at += 1
        if at == self.inputs[gate + 1]:
            cells[gate] = _DOWN
            return True
        if not may_claim:
            return False
        spare: cython.uint = self.inputs[at]
        cells[gate] = cells[gate] % _STEP + (at - first) * _STEP
        if self.claimants[spare + 1] - self.claimants[spare] > 2:  # more than one pair
            cells[spare] |= _TAKEN
        if not cells[gate] & _ASLEEP:
            self.wake(cells, spare)
        return True

    def wake(self, cells: cython.p_uint, module: cython.Py_ssize_t) -> None:
        """Wake a spare module, and what the spare gates in it are using."""
        height: cython.Py_ssize_t = 1
        at: cython.Py_ssize_t
        self.stack[0] = module
        while height:
            height -= 1
            module = self.stack[height]
            for at in range(self.members[module], self.members[module + 1]):
                member: cython.uint = self.members[at]
                if cells[member] & _ASLEEP:
                    cells[member] -= _ASLEEP
                    if self.kinds[member] == _SPARE:
                        self.stack[height] = self.inputs[self.inputs[member] + cells[member] // _STEP]
                        height += 1

    def move_spare(self, cells: cython.p_uint, spare: cython.Py_ssize_t, place: cython.Py_ssize_t) -> None:
        """Let a spare trade places with a failed one just to its right. The gate that uses it goes along."""
        at: cython.Py_ssize_t
        cells[place] = cells[spare]
        cells[spare] = _DOWN
        for at in range(self.claimants[spare], self.claimants[spare + 1], 2):
            gate: cython.uint = self.claimants[at]
            if not cells[gate] & (_DOWN | _STUCK) and cells[gate] // _STEP == self.claimants[at + 1]:
                cells[gate] += _STEP

    def breaks_restriction(self, cells: cython.p_uint) -> cython.bint:
        """Whether a sequence or an exclusion forbids these settled cells."""
        node: cython.Py_ssize_t
        for node in range(self.link_end, self.size):
            if cells[node] != _DOWN:
                most: cython.uint = self._failed_in_order(cells, node) if self.kinds[node] == _SEQUENCE else 1
                if self._failed_inputs(cells, node) > most:
                    return True
        return False

    def is_due(self, cells: cython.p_uint, link: cython.Py_ssize_t) -> cython.bint:
        """Whether the trigger has failed, and the dependent has yet to follow."""
        at: cython.uint = self.inputs[link]
        return cells[self.inputs[at]] == _DOWN and not (cells[link] | cells[self.inputs[at + 1]]) & _DOWN

    def follow(self, cells: cython.p_uint, link: cython.Py_ssize_t) -> None:
        """Fail a link's dependent."""
        cells[link] = _DOWN
        cells[self.inputs[self.inputs[link] + 1]] = _DOWN

    def is_waiting(self, cells: cython.p_uint, event: cython.Py_ssize_t) -> cython.bint:
        """Whether an event is at its dormant rate. Its inputs are the triggers that it stands by for."""
        triggers: cython.uint = self.inputs[event + 1] - self.inputs[event]
        return cells[event] & _ASLEEP != 0 or self._failed_inputs(cells, event) < triggers

    def age(self, cells: cython.p_uint, event: cython.Py_ssize_t) -> None:
        """Take an event to its next phase, or to its failure."""
        cells[event] += _STEP
        if cells[event] // _STEP == self.thresholds[event]:
            cells[event] = _DOWN

    def is_safe(self, cells: cython.p_uint, node: cython.Py_ssize_t) -> cython.bint:
        """Whether a node is known never to fail."""
        if not cells[node] & _STUCK:
            return False
        spent: cython.uint = _DOWN
        at: cython.Py_ssize_t
        for at in range(self.causes[node], self.causes[node + 1]):
            spent &= cells[self.causes[at]]
        return spent != 0

    def merge(self, cells: cython.p_uint) -> None:
        """Set to _DOWN all that can no longer bear on the top, so that its past tells no states apart."""
        node: cython.Py_ssize_t
        self._find_dead_ends(cells)
        for node in range(self.size):
            self.marks[node] = 0
        self._need(cells, self.top)
        while self.height:
            self.height -= 1
            self._need_influences(cells, self.stack[self.height])
        for node in range(self.size):
            if not self.marks[node]:
                cells[node] = _DOWN

    def _find_dead_ends(self, cells: cython.p_uint) -> None:
        node: cython.Py_ssize_t
        for node in range(self.first_link, self.link_end):
            if self.is_safe(cells, self.inputs[self.inputs[node]]):
                cells[node] = _DOWN
        for node in range(self.first_gate, self.gate_end):
            if not cells[node] & (_DOWN | _STUCK) and self._is_stuck(cells, node):
                cells[node] = cells[node] % _STEP | _STUCK
        for node in range(self.link_end, self.size):
            if self.kinds[node] == _SEQUENCE and self._failed_in_order(cells, node) >= self.thresholds[node]:
                cells[node] = _DOWN

    def _is_stuck(self, cells: cython.p_uint, gate: cython.Py_ssize_t) -> cython.bint:
        first: cython.uint = self.inputs[gate]
        if self.kinds[gate] == _SPARE:  # one that is asleep has yet to wake its input
            return not cells[gate] & _ASLEEP and self.is_safe(
                cells, self.inputs[first + cells[gate] // _STEP]
            )
        if self.kinds[gate] == _POR:
            return self.is_safe(cells, self.inputs[first])
        possible: cython.uint = 0
        at: cython.Py_ssize_t
        for at in range(first, self.inputs[gate + 1]):
            possible += not self.is_safe(cells, self.inputs[at])
        return possible < self.thresholds[gate]

    def _need(self, cells: cython.p_uint, node: cython.Py_ssize_t) -> None:
        if not self.marks[node] and cells[node] != _DOWN:
            self.marks[node] = 1
            self.stack[self.height] = node
            self.height += 1

    def _need_row(self, cells: cython.p_uint, table: cython.p_uint, node: cython.Py_ssize_t) -> None:
        at: cython.Py_ssize_t
        for at in range(table[node], table[node + 1]):
            self._need(cells, table[at])

    def _need_users(self, cells: cython.p_uint, table: cython.p_uint, node: cython.Py_ssize_t) -> None:
        """The row holds pairs of a spare gate and a position. A gate counts until it is past that."""
        at: cython.Py_ssize_t
        for at in range(table[node], table[node + 1], 2):
            gate: cython.uint = table[at]
            if not cells[gate] & _STUCK and cells[gate] // _STEP <= table[at + 1]:
                self._need(cells, gate)

    def _need_influences(self, cells: cython.p_uint, node: cython.Py_ssize_t) -> None:
        """Mark whatever can fail a node, hold it back, wake it, or take a spare from it."""
        self._need_row(cells, self.causes, node)
        self._need_row(cells, self.guards, node)
        if cells[node] & _STUCK:
            return
        if cells[node] & _ASLEEP:
            self._need_users(cells, self.wakers, node)
        if self.kinds[node] != _SPARE:
            self._need_row(cells, self.inputs, node)
            return
        in_use: cython.uint = self.inputs[node] + cells[node] // _STEP
        at: cython.Py_ssize_t
        self._need(cells, self.inputs[in_use])
        for at in range(in_use + 1, self.inputs[node + 1]):
            if not cells[self.inputs[at]] & (_DOWN | _TAKEN):
                self._need(cells, self.inputs[at])
                self._need_users(cells, self.claimants, self.inputs[at])
