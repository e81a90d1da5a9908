"""The states that a dynamic fault tree can reach, the likeliest first."""

from array import array
from collections.abc import Sequence
from heapq import heappop, heappush
from typing import Any

import cython

from ftconv._kernel.failures import DOWN, STEP, flat
from ftconv._kernel.protocols import Meter

if not cython.compiled:
    from ftconv._kernel.arrays import words
    from ftconv._kernel.failures import Failures
    from ftconv._kernel.layer import Layer

_DOWN = cython.declare(cython.uint, DOWN)
_CHOSEN = cython.declare(cython.uint, STEP)  # the cell of a link whose coin is the next to be thrown

_FORBIDDEN = cython.declare(cython.Py_ssize_t, -1)
_FAILED = cython.declare(cython.Py_ssize_t, 0)
_SAFE = cython.declare(cython.Py_ssize_t, 1)
_DELAY, _HEADS, _TAILS, _CHOICE = range(4)  # as in `_markov/chain.py`

_Move = tuple[int, int, int]
_WORD_BITS = 32
_MOVES_A_STATE = 50
"""Where states have more transitions than this, fewer are explored, as the memory goes to those."""
_SORTING_ROUNDS = 3
"""Where families of like parts cross, as rows and columns do, sorting one unsorts the other."""


class StateSpace:
    """States are numbered as they are met. 0 is that of failure and 1 that of safety.

    `moves` has the step, the figure and the target of each transition. `spans` says which belong to each
    state that was explored.
    """

    def __init__(self, network: Any, reductions: Any, figures: Sequence[float], meter: Meter) -> None:
        self.meter = meter
        self.nodes = network.nodes
        self.figures = figures
        self.rules = Failures(network)
        self.size = len(network.nodes)
        self.merges = reductions.merges
        self.rivals = self.rules.kept(flat(reductions.rivals))
        self.family_count = len(reductions.families)
        self.families = self.rules.kept(flat([sum(each, [len(each[0])]) for each in reductions.families]))
        self.pair_count = len(reductions.like_spares)
        self.like_spares = self.rules.kept(flat(reductions.like_spares))
        is_plain = [node.figure is None and not network.guards[at] for at, node in enumerate(network.nodes)]
        self.is_plain = self.rules.kept(array("I", is_plain))
        self.here = self.rules.kept(array("I", network.cells))
        self.there = self.rules.kept(array("I", network.cells))
        self._lay_out_rows()
        self.moves = array("q")
        self.spans: dict[int, tuple[int, int]] = {}
        self.queue: list[tuple[float, int]] = []
        self.queued: list[float] = [0.0, 0.0]
        for module in network.awake:
            self.rules.wake(self.there, module)
        self.start = self._arrive()
        if self.start != _FORBIDDEN:
            self._weigh(self.start, 1.0)

    def _lay_out_rows(self) -> None:
        """A state is stored with as few bits for a cell as it needs."""
        places, shifts, masks = array("I"), array("I"), array("I")
        place = shift = 0
        for node in self.nodes:
            bits = (STEP * node.stages - 1).bit_length()
            if shift + bits > _WORD_BITS:
                place, shift = place + 1, 0
            places.append(place)
            shifts.append(shift)
            masks.append(2**bits - 1)
            shift += bits
        self.places = self.rules.kept(places)
        self.shifts = self.rules.kept(shifts)
        self.masks = self.rules.kept(masks)
        self.row = self.rules.kept(array("I", [0] * (place + 1)))
        self.states = Layer(place + 1, self.meter)

    @property
    def count(self) -> int:
        """How many states were met."""
        return self.states.count

    def explore(self, most_states: int, haste: float) -> None:
        """Go on until so many states are explored. If the meter raises, what was found stays sound.

        `haste` is the rate at which the mission ends, for the guess at how likely a state is.
        """
        most_moves = most_states * _MOVES_A_STATE
        while self.queue and len(self.spans) < most_states and len(self.moves) // 3 < most_moves:
            state = heappop(self.queue)[1]
            if state in self.spans:
                continue
            self._load(state)
            moves = self._claims() or self._dependents() or self._delays()
            begin = len(self.moves)
            for move in moves:
                self.moves.extend(move)
            self.spans[state] = (begin, len(self.moves))
            self._pass_on(self.states.masses[state], moves, haste)
            self.meter.spend(self.size * (1 + len(moves)) // 8)

    def _pass_on(self, mass: cython.double, moves: Sequence[_Move], haste: cython.double) -> None:
        total: cython.double = haste
        for step, figure, _ in moves:
            if step == _DELAY:
                total += self.figures[figure]
        share: cython.double
        for step, figure, target in moves:
            if step == _DELAY:
                share = self.figures[figure] / total if total else 0.0
            elif step == _CHOICE:
                share = 1.0
            else:
                share = self.figures[figure] if step == _HEADS else 1.0 - self.figures[figure]
            self._weigh(target, mass * share)

    def _weigh(self, state: cython.Py_ssize_t, mass: cython.double) -> None:
        """Add to the chance of reaching a state. It is queued anew whenever that has doubled."""
        if state <= _SAFE:
            return
        mass = min(1.0, mass + self.states.masses[state])
        self.states.masses[state] = mass
        if mass > 2 * self.queued[state]:
            self.queued[state] = mass
            heappush(self.queue, (-mass, state))

    def _claims(self) -> Sequence[_Move]:
        """The choices of which spare gate claims first."""
        self._copy(self.here, self.there)
        moves = []
        for gate in self._contenders(self.there, -1):
            self._copy(self.here, self.there)
            self.rules.settle(self.there, gate)
            target = self._arrive()
            if target != _FORBIDDEN:
                moves.append((_CHOICE, 0, target))
        return moves

    def _contenders(self, cells: cython.p_uint, favoured: cython.Py_ssize_t) -> list[int]:
        count: cython.Py_ssize_t = self.rules.settle(cells, favoured)
        return [self.rules.contenders[at] for at in range(count)]

    def _dependents(self) -> Sequence[_Move]:
        """The choices of which dependent fails next, or the sides of its coin."""
        links = self._next_links()
        moves = []
        for link in links:
            coin = self.nodes[link].figure
            self._copy(self.here, self.there)
            if coin is None:
                self.rules.follow(self.there, link)
                moves.append((_CHOICE, 0, self._arrive()))
            elif len(links) > 1:
                self.there[link] = _CHOSEN
                moves.append((_CHOICE, 0, self._number()))
            else:
                self.rules.follow(self.there, link)
                moves.append((_HEADS, coin, self._arrive()))
                self._copy(self.here, self.there)
                self.there[link] = _DOWN
                moves.append((_TAILS, coin, self._arrive()))
        return moves

    def _next_links(self) -> list[int]:
        link: cython.Py_ssize_t
        links = []
        for link in range(self.rules.first_link, self.rules.link_end):
            if self.here[link] == _CHOSEN:
                return [link]
        for link in range(self.rules.first_link, self.rules.link_end):
            if self.rules.is_due(self.here, link):
                self._copy(self.here, self.there)
                self.rules.follow(self.there, link)
                if self._is_allowed(self.there, -1):
                    if self._is_unrivalled(self.here, link):
                        return [link]
                    links.append(link)
        return links

    def _is_unrivalled(self, cells: cython.p_uint, link: cython.Py_ssize_t) -> cython.bint:
        at: cython.Py_ssize_t = self.rivals[link]
        while at < self.rivals[link + 1] and not self.rules.is_due(cells, self.rivals[at]):
            at += 1
        return at == self.rivals[link + 1]

    def _delays(self) -> Sequence[_Move]:
        event: cython.Py_ssize_t
        moves = []
        for event in range(self.rules.first_gate):
            if self.here[event] == _DOWN:
                continue
            node = self.nodes[event]
            rate = node.dormant_figure if self.rules.is_waiting(self.here, event) else node.figure
            if rate is not None:
                self._copy(self.here, self.there)
                self.rules.age(self.there, event)
                target = self._arrive()
                if target != _FORBIDDEN:
                    moves.append((_DELAY, rate, target))
        return moves

    def _is_allowed(self, cells: cython.p_uint, favoured: cython.Py_ssize_t) -> cython.bint:
        """Whether the cells can settle, by some order of claims, without breaking a restriction."""
        if self.rules.link_end == self.size:
            return True
        contenders = self._contenders(cells, favoured)
        if not contenders:
            return not self.rules.breaks_restriction(cells)
        trial = array("I", [0] * self.size)
        for gate in contenders:
            self.meter.spend(self.size)
            self._copy(cells, words(trial))
            if self._is_allowed(words(trial), gate):
                return True
        return False

    def _arrive(self) -> cython.Py_ssize_t:
        """The state that `there` comes to, once all has happened that leaves nothing open."""
        cells: cython.p_uint = self.there
        if not self._is_allowed(cells, -1):
            return _FORBIDDEN
        while True:
            if self.rules.settle(cells, -1):
                return self._number()
            if cells[self.rules.top] == _DOWN:
                return _FAILED
            if not self._follow_plain_link():
                break
        if self.merges:
            self.rules.merge(cells)
            if self.rules.is_safe(cells, self.rules.top):
                return _SAFE
        self._close_ranks()
        return self._number()

    def _follow_plain_link(self) -> cython.bint:
        """Fail one dependent that has no coin, no restriction and no rival, if there is one."""
        link: cython.Py_ssize_t
        for link in range(self.rules.first_link, self.rules.link_end):
            is_ready: cython.bint = self.is_plain[link] != 0 and self.rules.is_due(self.there, link)
            if is_ready and self._is_unrivalled(self.there, link):
                self.rules.follow(self.there, link)
                return True
        return False

    def _close_ranks(self) -> None:
        """Among like spares, put those that have failed to the left."""
        pair: cython.Py_ssize_t
        has_moved: cython.bint = True
        while has_moved:
            has_moved = False
            for pair in range(self.pair_count):
                left: cython.uint = self.like_spares[self.like_spares[pair]]
                right: cython.uint = self.like_spares[self.like_spares[pair] + 1]
                if self.there[left] != _DOWN and self.there[right] == _DOWN:
                    self.rules.move_spare(self.there, left, right)
                    has_moved = True

    def _number(self) -> cython.Py_ssize_t:
        """The number of the state in `there`, with its like parts in order."""
        at: cython.Py_ssize_t
        for _ in range(_SORTING_ROUNDS):
            swaps: cython.Py_ssize_t = 0
            for at in range(self.family_count):
                swaps += self._sort_family(at)
            if not swaps:
                break
        for at in range(self.states.size):
            self.row[at] = 0
        for at in range(self.size):
            self.row[self.places[at]] |= self.there[at] << self.shifts[at]
        state: cython.Py_ssize_t = self.states.number_of(self.row)
        if state == len(self.queued):
            self.queued.append(-1.0)
        return state

    def _sort_family(self, family: cython.Py_ssize_t) -> cython.Py_ssize_t:
        """Sort by insertion, and count the swaps. Its row has the width of a part, then the parts."""
        width: cython.Py_ssize_t = self.families[self.families[family]]
        first: cython.Py_ssize_t = self.families[family] + 1
        last: cython.Py_ssize_t = first + width
        swaps: cython.Py_ssize_t = 0
        while last < self.families[family + 1]:
            part: cython.Py_ssize_t = last
            while part > first and self._swap_if_greater(part - width, part, width):
                part -= width
                swaps += 1
            last += width
        return swaps

    def _swap_if_greater(
        self, left: cython.Py_ssize_t, right: cython.Py_ssize_t, width: cython.Py_ssize_t
    ) -> cython.bint:
        cells: cython.p_uint = self.there
        nodes: cython.p_uint = self.families
        at: cython.Py_ssize_t = 0
        while at < width and cells[nodes[left + at]] == cells[nodes[right + at]]:
            at += 1
        if at == width or cells[nodes[left + at]] < cells[nodes[right + at]]:
            return False
        for at in range(width):
            held: cython.uint = cells[nodes[left + at]]
            cells[nodes[left + at]] = cells[nodes[right + at]]
            cells[nodes[right + at]] = held
        return True

    def _load(self, state: cython.Py_ssize_t) -> None:
        first: cython.Py_ssize_t = state * self.states.size
        at: cython.Py_ssize_t
        for at in range(self.size):
            self.here[at] = self.states.states[first + self.places[at]] >> self.shifts[at] & self.masks[at]

    def _copy(self, source: cython.p_uint, target: cython.p_uint) -> None:
        at: cython.Py_ssize_t
        for at in range(self.size):
            target[at] = source[at]
