"""Deciding the links of a network one after another, over all states of its frontier.

A state is a matrix of bits. A point has a *row* while links into it are open, and a *column* while links
out of it are. A bit says that the working links lead from the row's point to the column's. Row and
column 0 are the source's, and 1 the sink's. Each 32 columns make a *plane*, which has one word for each row.
"""

from collections.abc import Sequence
from typing import Any

import cython

from ftconv._kernel.bdd import choose
from ftconv._kernel.protocols import Meter

if not cython.compiled:
    from ftconv._kernel.arrays import doubles, words, zeros
    from ftconv._kernel.layer import Layer
    from ftconv._kernel.node_table import NodeTable

# The numbers of the final states, which are also the edges for "the network is cut" in them.
CONNECTED = 0
CUT = 1

_CONNECTED = cython.declare(cython.Py_ssize_t, 0)
_CUT = cython.declare(cython.Py_ssize_t, 1)
_FIRST_STATE = cython.declare(cython.Py_ssize_t, 2)
_SOURCE_BIT = cython.declare(cython.uint, 1)
_SINK_BIT = cython.declare(cython.uint, 2)


@cython.final
@cython.cclass
class LinkSweep:
    """The states before a link, and those after it. After an exception it is of no more use.

    A state's mass is the sum, or if `by_likeliest` the largest, of the weights of the ways to it.
    """

    before: Layer
    after: Layer
    rows: cython.Py_ssize_t
    planes: cython.Py_ssize_t
    size: cython.Py_ssize_t
    by_likeliest: cython.bint
    stores: list[Any]
    state: cython.p_uint  # the one at hand
    entering: cython.p_uint  # the bits by which the link's new points reach themselves
    staying: cython.p_uint  # a mask for the bits that matter after the link
    forgotten: cython.p_uint  # a mask for the rows and columns of the points that a merge forgets
    reaching: cython.p_uint  # for each row, all ones or 0

    def __init__(self, rows: int, columns: int, meter: Meter, by_likeliest: bool = False) -> None:
        self.rows = rows
        self.planes = (columns + 31) // 32
        self.size = self.rows * self.planes
        self.by_likeliest = by_likeliest
        self.stores = [zeros("I", self.size, meter) for _ in range(5)]
        self.state = words(self.stores[0])
        self.entering = words(self.stores[1])
        self.staying = words(self.stores[2])
        self.forgotten = words(self.stores[3])
        self.reaching = words(self.stores[4])
        self.before = Layer(self.size, meter)
        self.after = Layer(self.size, meter)
        self.state[0] = _SOURCE_BIT
        self.state[1] = _SINK_BIT
        first: cython.Py_ssize_t = self.after.number_of(self.state)
        self.after.masses[first] = 1.0

    def masses(self) -> Any:
        """The mass of each state after the link, the final ones first."""
        return self.after.mass_store[: self.after.count]

    def begin(self, entering: Sequence[tuple[int, int]], rows: Sequence[int], columns: Sequence[int]) -> None:
        """Turn to the next link: the row and column of each new point, and those that it uses last."""
        self.before, self.after = self.after, self.before
        self.after.clear()
        self._mark(self.staying, rows, columns)
        at: cython.Py_ssize_t
        for at in range(self.size):
            self.entering[at] = 0
            self.staying[at] ^= 0xFFFFFFFF
        for row, column in entering:
            self.entering[column // 32 * self.rows + row] |= 1 << column % 32

    def decide(
        self,
        arcs: Sequence[tuple[int, int]],
        weights: tuple[float | None, float | None],
        numbers: range,
        successors: Any,
    ) -> None:
        """Follow some states through the link's failing and its working.

        An arc is its tail's column and its head's row. An outcome without a weight cannot occur. Unless
        `successors` is None, it gets the two next states of state n at 2 n and 2 n + 1.
        """
        can_fail: cython.bint = weights[0] is not None
        can_work: cython.bint = weights[1] is not None
        fails: cython.double = weights[0] or 0.0
        works: cython.double = weights[1] or 0.0
        arc_count: cython.Py_ssize_t = len(arcs)
        store: Any = zeros("I", 2 * arc_count, self.after.meter)
        ends: cython.p_uint = words(store)
        at: cython.Py_ssize_t
        for at in range(arc_count):
            ends[2 * at], ends[2 * at + 1] = arcs[at]
        records: cython.bint = successors is not None
        recorded: cython.p_uint = words(successors if records else store)
        start: cython.Py_ssize_t = numbers.start
        stop: cython.Py_ssize_t = numbers.stop
        number: cython.Py_ssize_t
        for number in range(start, stop):
            if_failed: cython.Py_ssize_t = _CUT
            if_working: cython.Py_ssize_t = _CUT
            if can_fail:
                self._enter(number)
                if_failed = self._placed()
                self._add_mass(if_failed, fails * self.before.masses[number])
            if can_work:
                self._enter(number)
                for at in range(arc_count):
                    self._join(ends[2 * at], ends[2 * at + 1])
                if_working = self._tidied_and_placed()
                self._add_mass(if_working, works * self.before.masses[number])
            if records:
                recorded[2 * number] = if_failed
                recorded[2 * number + 1] = if_working

    def merge(
        self,
        rows: Sequence[int],
        columns: Sequence[int],
        shorted: cython.bint,
        threshold: cython.double,
        discount: cython.double,
    ) -> int:
        """In each state of little weight, cut some points off, or short them. Returns the states left.

        A state weighs its mass, times `discount` for each other point that hangs on the source or the sink.
        """
        layer: Layer = self.after
        self._mark(self.forgotten, rows, columns)
        store: Any = zeros("d", 32 * self.planes + self.rows + 1, layer.meter)
        discounts: cython.p_double = doubles(store)
        number: cython.Py_ssize_t
        at: cython.Py_ssize_t
        for at in range(len(store)):
            discounts[at] = discounts[at - 1] * discount if at else 1.0
        for number in range(_FIRST_STATE, layer.count):
            if layer.moved[number] != number:
                continue
            if layer.masses[number] * discounts[self._support(number)] > threshold:
                continue
            for at in range(self.size):
                self.state[at] = layer.states[number * self.size + at]
            if shorted:
                self._short_forgotten()
            else:
                for at in range(self.size):
                    self.state[at] &= ~self.forgotten[at]
            target: cython.Py_ssize_t = layer.destination(self._tidied_and_placed())
            if target != number:
                layer.moved[number] = target
                self._add_mass(target, layer.masses[number])
        left: cython.Py_ssize_t = 0
        for number in range(_FIRST_STATE, layer.count):
            left += layer.moved[number] == number
        return left

    def drop(self, threshold: cython.double) -> int:
        """Take each state below this mass as connected. Returns the number of those states."""
        dropped: cython.Py_ssize_t = 0
        number: cython.Py_ssize_t
        for number in range(_FIRST_STATE, self.after.count):
            if self.after.masses[number] < threshold:
                self.after.moved[number] = _CONNECTED
                dropped += 1
        return dropped

    def compact(self, successors: Any) -> None:
        """After merging or dropping: number the states that are left anew, in `successors` too."""
        self.after.compact(successors)

    @cython.cfunc
    def _mark(self, mask: cython.p_uint, rows: Any, columns: Any) -> cython.void:
        """Set just the bits of these rows and columns. Rows 0 and 1 show the columns, unless they are set."""
        of_planes = [0] * self.planes
        for column in columns:
            of_planes[column // 32] |= 1 << column % 32
        plane: cython.Py_ssize_t
        row: cython.Py_ssize_t
        for plane in range(self.planes):
            word: cython.uint = of_planes[plane]
            for row in range(self.rows):
                mask[plane * self.rows + row] = word
            for row in rows:
                mask[plane * self.rows + row] = 0xFFFFFFFF

    @cython.cfunc
    @cython.exceptval(check=False)
    def _enter(self, number: cython.Py_ssize_t) -> cython.void:
        state: cython.p_uint = self.state
        states: cython.p_uint = self.before.states
        entering: cython.p_uint = self.entering
        start: cython.Py_ssize_t = number * self.size
        at: cython.Py_ssize_t
        for at in range(self.size):
            state[at] = states[start + at] | entering[at]

    @cython.cfunc
    @cython.exceptval(check=False)
    def _join(self, tail_column: cython.uint, head_row: cython.uint) -> cython.void:
        """Whatever reaches the tail now reaches all that the head does."""
        state: cython.p_uint = self.state
        rows: cython.Py_ssize_t = self.rows
        tail_start: cython.Py_ssize_t = (tail_column >> 5) * rows
        tail_bit: cython.uint = _SOURCE_BIT << (tail_column & 31)
        plane: cython.Py_ssize_t
        row: cython.Py_ssize_t
        for plane in range(self.planes):
            reached: cython.uint = state[plane * rows + head_row]
            if reached:
                for row in range(rows):
                    state[plane * rows + row] |= reached if state[tail_start + row] & tail_bit else 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def _support(self, number: cython.Py_ssize_t) -> cython.Py_ssize_t:
        """How many points that are not forgotten the source reaches, or reach the sink."""
        states: cython.p_uint = self.after.states
        forgotten: cython.p_uint = self.forgotten
        start: cython.Py_ssize_t = number * self.size
        to_sink: cython.uint = 0
        from_source: cython.Py_ssize_t = 0
        at: cython.Py_ssize_t
        for at in range(self.rows):
            to_sink += states[start + at] & ~forgotten[at] & _SINK_BIT
        for at in range(self.planes):
            reached: cython.uint = states[start + at * self.rows] & ~forgotten[at * self.rows]
            while reached:
                reached &= reached - 1
                from_source += 1
        return from_source + to_sink // _SINK_BIT

    @cython.cfunc
    @cython.exceptval(check=False)
    def _short_forgotten(self) -> cython.void:
        """Whatever is or reaches a forgotten point now reaches them all, and all that they do."""
        state: cython.p_uint = self.state
        forgotten: cython.p_uint = self.forgotten
        reaching: cython.p_uint = self.reaching
        rows: cython.Py_ssize_t = self.rows
        plane: cython.Py_ssize_t
        row: cython.Py_ssize_t
        for row in range(rows):
            reaching[row] = forgotten[row] & _SOURCE_BIT  # the source's column is never forgotten by itself
        for plane in range(self.planes):
            for row in range(rows):
                reaching[row] |= state[plane * rows + row] & forgotten[plane * rows]
        for plane in range(self.planes):
            reached: cython.uint = forgotten[plane * rows]
            for row in range(rows):
                reached |= state[plane * rows + row] if forgotten[row] & _SOURCE_BIT else 0
            for row in range(rows):
                state[plane * rows + row] |= reached if reaching[row] else 0

    @cython.cfunc
    def _tidied_and_placed(self) -> cython.Py_ssize_t:
        """What the source reaches needs no other way, and what reaches the sink needs no other goal."""
        state: cython.p_uint = self.state
        if state[0] & _SINK_BIT:
            return _CONNECTED
        rows: cython.Py_ssize_t = self.rows
        plane: cython.Py_ssize_t
        row: cython.Py_ssize_t
        for plane in range(self.planes):
            unreached: cython.uint = ~state[plane * rows]
            sink: cython.uint = 0 if plane else _SINK_BIT
            for row in range(1, rows):
                word: cython.uint = state[plane * rows + row] & unreached
                state[plane * rows + row] = sink if state[row] & _SINK_BIT else word
        return self._placed()

    @cython.cfunc
    def _placed(self) -> cython.Py_ssize_t:
        """The number of the state at hand, once the link's last rows and columns are gone."""
        state: cython.p_uint = self.state
        staying: cython.p_uint = self.staying
        from_source: cython.uint = 0
        from_any: cython.uint = 0
        at: cython.Py_ssize_t
        for at in range(self.size):
            state[at] &= staying[at]
        for at in range(self.planes):
            from_source |= state[at * self.rows]
        for at in range(self.rows):
            from_any |= state[at]
        if not from_source or not from_any & _SINK_BIT:
            return _CUT
        return self.after.number_of(state)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _add_mass(self, number: cython.Py_ssize_t, mass: cython.double) -> cython.void:
        masses: cython.p_double = self.after.masses
        masses[number] = max(masses[number], mass) if self.by_likeliest else masses[number] + mass


def add_nodes(table: NodeTable, test: cython.uint, successors: Any, later: Any, earlier: Any) -> None:
    """Give each state before a link its BDD in `earlier`, from those of the states after it in `later`.

    `test` is the BDD of the link's failure. After an exception, a new call goes on from `earlier[0]`.
    """
    following: cython.p_uint = words(successors)
    below: cython.p_uint = words(later)
    edges: cython.p_uint = words(earlier)
    level: cython.uint = table.level(test)
    at: cython.Py_ssize_t = test >> 1
    is_variable: cython.bint = table.nodes[4 * at + 1] == 1 and table.nodes[4 * at + 2] == 0
    start: cython.Py_ssize_t = max(edges[0], _FIRST_STATE)
    for at in range(start, len(earlier)):
        edges[0] = at
        high: cython.uint = below[following[2 * at + (test & 1)]]
        low: cython.uint = below[following[2 * at + 1 - (test & 1)]]
        high_at: cython.Py_ssize_t = high >> 1
        low_at: cython.Py_ssize_t = low >> 1
        if high == low or test < 2:
            edges[at] = low
        elif is_variable and level < min(table.nodes[4 * high_at], table.nodes[4 * low_at]):
            edges[at] = table.make(level, high ^ (low & 1), low ^ (low & 1)) | (low & 1)
        else:
            edges[at] = choose(table, test >> 1 << 1, high, low)
    edges[_CONNECTED] = 0
    edges[_CUT] = 1
