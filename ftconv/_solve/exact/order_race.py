"""The BDD of one module, from a race among variable orders."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from typing import TypeVar

from ftconv._budget import Budget, Exhausted
from ftconv._kernel import bdd
from ftconv._kernel.breadth_first import Conjunction
from ftconv._kernel.circuit import Circuit
from ftconv._kernel.node_table import NodeTable
from ftconv._logic.graph import Graph
from ftconv._logic.literals import CONSTANT, FALSE, Node, negated, substituted
from ftconv._logic.modules import Module
from ftconv._logic.variable_orders import variable_orders
from ftconv._logic.voting import count_up
from ftconv._solve.exact.large_vote import VoteBdd, is_large_vote
from ftconv._solve.networks.frontier import Construction, Frontier

_T = TypeVar("_T")

_FIRST_TURN = 40_000  # steps
_FIRST_TURN_PER_GATE = 20
_FIRST_TURN_OF_A_BUNDLE = 600_000  # its gates are many functions, and the first order mostly suits them best
_GROWTH = 1.2  # of an order's work in one turn
# By place in the race: the leader does this many times the work.
_HANDICAPS = (1, 3, 6, 9, 12, 15, 18, 21, 24, 27)
_MOST_LAG = 4.0
_LARGE_CONJUNCTION = 8_000  # steps of recursion, after which it starts anew a level at a time
_COLLECT_FROM = 1 << 22  # nodes in a table, before the dead ones are first thrown out

# A module that proves hard also gets an order that takes work to find.
_FINDER_FROM = 300_000  # steps of all runners
_FINDER_SHARE = 2  # times their further work
_FINDER_TURN = 200_000
_MOST_FINDER_WORK = 3_000_000
_FIRST_TURN_OF_A_FOUND_ORDER = 500_000

OrderFinder = Callable[[Budget], list[Node] | None]
"""It gives an order, or None. After Exhausted, a later call goes on where that one stopped."""
Built = tuple[NodeTable, dict[Node, int], list[Node]]
"""BDDs that are still in their table: that, the edge of each node, and the order."""


class _TurnOver(Exception):
    """A runner has used up its turn."""


class _ProvesLarge(Exception):
    """A conjunction has used up what recursion may spend on it."""


class Race:
    """Each order builds the same gates in the same sequence, under a rising allowance of work.

    The one that has come furthest gets most. Nothing is lost between turns, nor between calls of `run`.
    """

    def __init__(
        self,
        graph: Graph,
        module: Module,
        orders: Iterator[list[Node]] | None = None,
        frontiers: Mapping[Node, Frontier] | None = None,
        order_finder: Callable[[], OrderFinder] | None = None,
    ) -> None:
        self._start_finder = order_finder
        self._finder: OrderFinder | None = None
        self._finder_work = 0.0
        self._found: _Runner | None = None
        self._graph = graph
        self._module = module
        self._orders = orders or variable_orders(graph, module)
        self._runners: list[_Runner] = []
        given = frontiers or {}
        networks = [gate for gate in module.gates if gate in graph.wirings]
        self._frontiers = {gate: given.get(gate) or Frontier(graph, gate) for gate in networks}

    def run(self, budget: Budget) -> Circuit:
        """The BDD, whose variables are the module's leaves. Raises Exhausted."""
        return self._until_won(budget, lambda runner: runner.exported())

    def run_in_table(self, budget: Budget) -> Built:
        """For a module whose last gate is a bundle: the table with the BDD of each of its inputs."""
        return self._until_won(budget, lambda runner: runner.built())

    def _until_won(self, budget: Budget, prize: Callable[[_Runner], _T]) -> _T:
        while True:
            runner = None if self._is_finders_turn() else self._next_runner()
            try:
                if runner is None:
                    self._run_finder(budget)
                    continue
                runner.run(budget, self._turn_end(runner))
                return prize(runner)
            except _TurnOver:
                pass
            except MemoryError:
                self._drop_last()
            except Exhausted as error:
                if error.resource != "memory":
                    raise
                self._drop_last()
            del runner  # a runner that has left gives back its memory now

    def _is_finders_turn(self) -> bool:
        work = sum([runner.work for runner in self._runners])
        return bool(self._start_finder) and self._finder_work < _FINDER_SHARE * (work - _FINDER_FROM)

    def _run_finder(self, budget: Budget) -> None:
        assert self._start_finder
        self._finder = self._finder or self._start_finder()
        turn = budget.part(steps=_FINDER_TURN)
        order, goes_on = None, False
        try:
            order = self._finder(turn)
        except Exhausted as error:
            goes_on = error.resource != "memory" and self._finder_work < _MOST_FINDER_WORK
        except MemoryError:
            pass
        if not goes_on:
            self._finder = self._start_finder = None
        if order:
            self._found = _Runner(self._graph, self._module, order, self._frontiers)
            self._runners.append(self._found)
        work = round(_FINDER_TURN - turn.steps)
        self._finder_work += work
        budget.spend(work)

    def _drop_last(self) -> None:
        self._runners.remove(list(self._standings())[-1])
        if not self._runners:
            raise Exhausted("memory") from None

    def _turn_end(self, runner: _Runner) -> float:
        gates = len(self._module.gates)
        if gates == 1:
            return math.inf  # there is one order only
        if runner is self._found:
            self._found = None
            return _FIRST_TURN_OF_A_FOUND_ORDER
        if self._module.node in self._graph.bundles and len(self._runners) == 1:
            return max(_FIRST_TURN_OF_A_BUNDLE, runner.work * _GROWTH)
        return max(_FIRST_TURN + _FIRST_TURN_PER_GATE * gates, runner.work * _GROWTH)

    def _standings(self) -> dict[_Runner, float]:
        """The runners, the leader first, each with a further handicap if it is at an earlier gate."""
        lags = {runner: max([_lag(runner, other) for other in self._runners]) for runner in self._runners}
        ranked = sorted(self._runners, key=lambda runner: (lags[runner], -runner.gates_built))
        standings = dict.fromkeys(ranked, 1.0)
        for runner in ranked:
            if runner.gates_built < ranked[0].gates_built:
                standings[runner] = min(_MOST_LAG, lags[runner] / lags[ranked[0]])
        return standings

    def _next_runner(self) -> _Runner:
        """The one with the least handicapped work; or a new one, once all have had their share."""
        if self._found:
            return self._found
        lags = self._standings()
        standings = list(lags)
        handicapped_work = [
            runner.work * handicap * lags[runner]
            for runner, handicap in zip(standings, _HANDICAPS, strict=False)
        ]
        least = min(handicapped_work, default=math.inf)
        if least >= _FIRST_TURN * len(standings):
            order = next(self._orders, None)
            if order is not None:
                newcomer = _Runner(self._graph, self._module, order, self._frontiers)
                self._runners.append(newcomer)
                return newcomer
        if not standings:
            raise Exhausted("memory")
        return standings[handicapped_work.index(least)]


def _lag(runner: _Runner, other: _Runner) -> float:
    """The ratio of their work, up to the last gate that both have begun.

    Who has come further says little, as the leader is given more work. While both are at one gate, the
    work before it counts as much as that so far: a lead fades as the gate proves hard.
    """

    def ratio(place: int) -> float:
        return (runner.work_up_to(place) + _FIRST_TURN) / (other.work_up_to(place) + _FIRST_TURN)

    place = min(runner.gates_built, other.gates_built)
    if runner.gates_built == other.gates_built:
        return math.sqrt(ratio(place - 1) * ratio(place))
    return ratio(place)


class _Turn:
    """The meter of one runner."""

    def __init__(self) -> None:
        self.budget = Budget.unlimited()
        self.work = 0
        self.until = 0.0
        self.recursion_until = math.inf

    def spend(self, steps: int) -> None:
        self.work += steps
        self.budget.spend(steps)
        if self.work > self.until:
            raise _TurnOver
        if self.work > self.recursion_until:
            raise _ProvesLarge

    def reserve(self, size: int) -> None:
        self.budget.reserve(size)


class _Runner:
    """The gates of a module, built under one order."""

    def __init__(
        self, graph: Graph, module: Module, order: list[Node], frontiers: dict[Node, Frontier]
    ) -> None:
        self._graph = graph
        self._module = module
        self._order = order
        self._frontiers = frontiers
        self._turn = _Turn()
        self._table = NodeTable(self._turn)
        self._large_votes: dict[Node, VoteBdd] = {}  # the one under way
        self._edges: dict[Node, int] = {}
        self._operands: list[int] = []  # of the AND gate under way; the last is the product so far
        # The large conjunctions of the gate under way, by their operands.
        self._unfinished: dict[tuple[int, int], Conjunction] = {}
        self._finished: dict[tuple[int, int], int] = {}
        self._network: Construction | None = None  # of the network gate under way
        self._collect_at = _COLLECT_FROM
        self.work_by_gate: list[int] = []
        """For each gate that is built, the kernel's work up to then."""

    @property
    def work(self) -> int:
        return self._turn.work

    @property
    def gates_built(self) -> int:
        return len(self.work_by_gate)

    def work_up_to(self, place: int) -> int:
        """The work up to and for the gate at this place, or so far if that is not built."""
        return self.work_by_gate[place] if 0 <= place < self.gates_built else self.work

    def run(self, budget: Budget, until: float) -> None:
        """Go on building. Raises _TurnOver when the runner's whole work passes `until`."""
        self._turn.budget = budget
        self._turn.until = until
        table = self._table
        if not self._edges:
            self._edges = {leaf: bdd.variable(table, level) for level, leaf in enumerate(self._order)}
            self._edges[CONSTANT] = FALSE
        for gate in self._gates_to_build():
            self._edges[gate] = self._build(gate)
            self._finished.clear()
            self._unfinished.clear()
            self.work_by_gate.append(table.steps)
            if table.size > self._collect_at and gate != self._module.node:
                self._collect_garbage()

    def exported(self) -> Circuit:
        return self._table.export(self._edges[self._module.node], self._order)

    def built(self) -> Built:
        return self._table, self._edges, self._order

    def _gates_to_build(self) -> tuple[Node, ...]:
        return self._module.gates[self.gates_built :]

    def _build(self, gate: Node) -> int:
        table = self._table
        if gate in self._graph.bundles:
            return FALSE
        inputs = substituted(self._graph.inputs[gate], self._edges)
        if gate in self._frontiers:
            self._network = self._network or Construction(self._frontiers[gate], table, inputs)
            edge = self._network.run()
            self._network = None
            return edge
        if is_large_vote(self._graph.votes.get(gate, 0), len(inputs)):
            if gate not in self._large_votes:
                self._large_votes = {gate: VoteBdd(table, self._graph.votes[gate], inputs)}
            return self._large_votes[gate].result()
        inputs.sort(key=table.level)  # taken from the end, so that each new input lies on top
        if gate in self._graph.votes:
            return count_up(self._graph.votes[gate], inputs[::-1], self._both, self._either)
        if not self._operands:  # else the last turn ended within this gate
            self._operands = inputs
        operands = self._operands
        while len(operands) > 1:
            operands[-2:] = [self._both(operands[-2], operands[-1])]
        return operands.pop()

    def _both(self, f: int, g: int) -> int:
        """A conjunction. Once its recursion is stopped, it goes a level at a time, which loses no work."""
        if (f, g) in self._finished:
            return self._finished[f, g]
        if (f, g) not in self._unfinished:
            self._turn.recursion_until = self.work + _LARGE_CONJUNCTION
            try:
                return bdd.conjoin(self._table, f, g)
            except (_ProvesLarge, _TurnOver, Exhausted) as reason:
                self._unfinished[f, g] = Conjunction(self._table, f, g, len(self._order))
                if not isinstance(reason, _ProvesLarge):
                    raise
            finally:
                self._turn.recursion_until = math.inf
        self._finished[f, g] = self._unfinished[f, g].result()
        del self._unfinished[f, g]
        return self._finished[f, g]

    def _either(self, f: int, g: int) -> int:
        return negated(self._both(negated(f), negated(g)))

    def _collect_garbage(self) -> None:
        needed = self._graph.uses(self._gates_to_build())
        live = {node: edge for node, edge in self._edges.items() if node in needed and node != CONSTANT}
        moved = self._table.collect(list(live.values()))
        self._edges = dict(zip(live, moved, strict=True))
        self._edges[CONSTANT] = FALSE
        self._collect_at = max(self._collect_at, 2 * self._table.size)
