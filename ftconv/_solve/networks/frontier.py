"""The BDD of a network gate, or its probability alone, by decomposition on one link after another.

What the links decided so far mean for the rest is only which points of the *frontier* (those with
both decided and open links) reach which. Equal relations are solved once, so the work grows with
the width of the network and not with its number of paths. `_kernel/frontier.py` holds the states.

`Merging` and `Dropping` keep the states few, at the price of another function than the gate's.
docs/bounds.md proves what each keeps true.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from ftconv._budget import Exhausted
from ftconv._kernel.arrays import zeros
from ftconv._kernel.frontier import CONNECTED, CUT, LinkSweep, add_nodes
from ftconv._kernel.layer import FIRST_STATE
from ftconv._kernel.node_table import NodeTable
from ftconv._kernel.protocols import Meter
from ftconv._logic.graph import Graph
from ftconv._logic.literals import FALSE, TRUE, Node
from ftconv._logic.modules import Module
from ftconv._logic.networks.link_order import HOPELESS_WIDTH, OF_REACHING
from ftconv._logic.networks.link_plan import Plan
from ftconv._logic.networks.wiring import Wiring
from ftconv._solve.bounds.interval import SMALLEST
from ftconv._solve.probabilities import Pair

_STATES_PER_REPORT = 1 << 14
_STEPS_PER_LINK = 100
_WORDS_PER_STEP = 16
_MOST_STATES = 1 << 28  # that an exact sweep may expect to meet yet; few machines could hold their diagram
_MOST_STATES_WITHOUT_DIAGRAM = 1 << 31
_LARGE_LAYER = 1 << 16  # states, from which on it looks ahead
_WIRINGS_REMEMBERED = 16  # by `expected_states`

# Of `Merging`.
_SHARE_LEFT = 0.7  # of the most states, so that not every link needs a merge
_SHARE_REMEMBERED = 0.75  # of the points, from one round of a merge to the next
_THRESHOLD_RISE = 4.0  # while too many states are left
_THRESHOLD_FALL = 1.5  # from one merge to the next


class Frontier:
    """The decomposition of one network gate. It can be interrupted by its meter, and taken up again."""

    def __init__(
        self,
        graph: Graph,
        gate: Node,
        weights: Sequence[Pair] | None = None,
        pruning: Merging | Dropping | None = None,
    ) -> None:
        self._wiring = graph.wirings[gate]
        self._outcomes = [
            (None if failed == FALSE else fails, None if failed == TRUE else works)
            for failed, (fails, works) in zip(
                graph.inputs[gate], weights or [(0.0, 0.0)] * len(self._wiring), strict=True
            )
        ]
        self._pruning = pruning
        self._work: Iterator[int] | None = None
        self._final_masses: Pair | None = None
        self._successors: list[Any] = []
        """For each link and each state before it: the next state's number if it fails, and if it works."""
        self._last_count = 0
        self.is_pruned = False

    def probabilities(self, meter: Meter) -> Pair:
        """That the network is cut and that it is not, if its links are independent. It stores no diagram."""
        return self._run(meter, records=False)

    def _run(self, meter: Meter, records: bool) -> Pair:
        self._work = self._work or self._sweep(meter, records)
        for steps in self._work:
            meter.spend(steps)
        if self._final_masses is None:  # it ran out of memory in an earlier call
            raise Exhausted("memory")
        return self._final_masses

    def successors(self, meter: Meter) -> tuple[list[Any], int]:
        """The next states for each link, and the number of states after the last."""
        self._run(meter, records=True)
        return self._successors, self._last_count

    def _sweep(self, meter: Meter, records: bool) -> Iterator[int]:
        """Decide all links, and yield the work that is done, in small parts."""
        plan = Plan(self._wiring)
        pruning = self._pruning
        sweep = LinkSweep(plan.rows.count, plan.columns.count, meter, bool(pruning and pruning.by_likeliest))
        steps_per_state = 1 + plan.rows.count * math.ceil(plan.columns.count / 32) // _WORDS_PER_STEP
        recorded = []
        cut, connected = [], []
        for link, (step, outcomes) in enumerate(zip(plan.steps, self._outcomes, strict=True)):
            count = len(sweep.masses())
            if count > _LARGE_LAYER and not pruning:
                _check_reach(plan, link, count, _MOST_STATES if records else _MOST_STATES_WITHOUT_DIAGRAM)
            successors = zeros("I", 2 * count, meter) if records else None
            sweep.begin(step.entering, step.last_rows, step.last_columns)
            for start in range(FIRST_STATE, count, _STATES_PER_REPORT):
                numbers = range(start, min(count, start + _STATES_PER_REPORT))
                sweep.decide(step.arcs, outcomes, numbers, successors)
                yield _STEPS_PER_LINK + steps_per_state * len(numbers)
            if pruning and (looked_at := pruning.prune(sweep, plan, link)):
                sweep.compact(successors)
                self.is_pruned = True
                yield steps_per_state * looked_at
            recorded.append(successors)
            cut.append(sweep.masses()[CUT])
            connected.append(sweep.masses()[CONNECTED])
        cut += sweep.masses()[FIRST_STATE:]  # what the last link leaves unconnected
        self._successors = recorded
        self._last_count = len(sweep.masses())
        self._final_masses = min(math.fsum(cut), 1.0), min(math.fsum(connected), 1.0)


class Construction:
    """The BDD of a network gate in one table, from the last link up. It too can be taken up again."""

    def __init__(self, frontier: Frontier, table: NodeTable, failed: Sequence[int]) -> None:
        self._frontier = frontier
        self._table = table
        self._tests = list(failed)  # of the links that have no nodes yet
        self._later: Any = None
        self._earlier: Any = None

    def run(self) -> int:
        """The BDD that is true when the network is cut."""
        meter = self._table.meter
        recorded, last_count = self._frontier.successors(meter)
        if self._later is None:
            self._later = zeros("I", last_count, meter)
            for state in range(last_count):
                self._later[state] = FALSE if state == CONNECTED else TRUE
        while self._tests:
            successors = recorded[len(self._tests) - 1]
            if self._earlier is None:
                self._earlier = zeros("I", len(successors) // 2, meter)
            add_nodes(self._table, self._tests[-1], successors, self._later, self._earlier)
            self._tests.pop()
            self._later, self._earlier = self._earlier, None
            meter.spend(len(self._later))
        root: int = self._later[FIRST_STATE]
        return root


def _check_reach(plan: Plan, link: int, count: int, most_states: int) -> None:
    """Give up early if so many states at each link that is no narrower would be too many."""
    width = plan.steps[link].width
    if count * sum(step.width >= width for step in plan.steps[link:]) > most_states:
        raise Exhausted("memory")


class Merging:
    """States that matter little forget the points that are furthest from a route, and so become equal.

    If those points are `shorted`, the network is cut less often than in truth; if they are cut off, more.
    Round by round, more points are forgotten. What a state would lose by that is a guess: its mass, and for
    cutting off times the risk that all its other ways fail too. A wrong guess only widens the bound.
    """

    by_likeliest = False
    """Whether a state's mass is that of the likeliest way to it, and not of all."""

    def __init__(self, most_states: int, shorted: bool, risk: float) -> None:
        """`risk` is a guess at the probability that the ways through one point fail."""
        self._most_states = most_states
        self._shorted = shorted
        self._discount = 1.0 if shorted else min(1.0, risk)
        self._threshold = 0.0
        self._remoteness: dict[int, tuple[int, int]] = {}
        self._points: list[int] = []

    def prune(self, sweep: LinkSweep, plan: Plan, link: int) -> int:
        """Merge states, if there are too many. Returns the work in states, or 0 if none has changed."""
        rows, columns = plan.rows, plan.columns
        self._points += {*rows.taken_at.get(link, ()), *columns.taken_at.get(link, ())}
        masses = sweep.masses()[FIRST_STATE:]
        left = len(masses)
        if left <= self._most_states:
            return 0
        self._remoteness = self._remoteness or plan.remoteness()
        frontier = [point for point in self._points if rows.holds(point, link) or columns.holds(point, link)]
        self._points = sorted(frontier, key=self._remoteness.__getitem__)

        self._threshold = self._threshold or min(masses) * self._discount ** len(frontier)
        self._threshold = max(SMALLEST, self._threshold / _THRESHOLD_FALL)
        work = 0
        while True:
            work += left
            for forgotten in self._ever_more_points():
                left = sweep.merge(
                    [rows.of[point] for point in forgotten if rows.holds(point, link)],
                    [columns.of[point] for point in forgotten if columns.holds(point, link)],
                    self._shorted,
                    self._threshold,
                    self._discount,
                )
            if left <= _SHARE_LEFT * self._most_states or self._threshold > 1:
                return work
            self._threshold *= _THRESHOLD_RISE

    def _ever_more_points(self) -> Iterator[list[int]]:
        keys = [self._remoteness[point] for point in self._points]
        distinct = list(dict.fromkeys(keys))
        remembered = len(distinct)
        while remembered:
            remembered = int(remembered * _SHARE_REMEMBERED)
            yield self._points[keys.index(distinct[remembered]) :]


@dataclass(frozen=True)
class Dropping:
    """A state counts as connected if even the likeliest way to it weighs less than `threshold`."""

    threshold: float
    by_likeliest = True

    def prune(self, sweep: LinkSweep, plan: Plan, link: int) -> int:
        """Drop those states. Returns their number."""
        return sweep.drop(self.threshold)


def expected_states(graph: Graph, modules: list[Module]) -> float:
    """About how many states the widest network among these modules has; 0 if there is none."""
    if not graph.wirings:
        return 0.0
    wirings = [graph.wirings[gate] for module in modules for gate in module.gates if gate in graph.wirings]
    return max(map(_expected_states, wirings), default=0.0)


@lru_cache(maxsize=_WIRINGS_REMEMBERED)
def _expected_states(wiring: Wiring) -> float:
    """A point that is passed both ways holds a row and a column."""
    widths = [min(step.width / 2, HOPELESS_WIDTH) for step in Plan(wiring).steps]
    return float(sum(OF_REACHING.each**width for width in widths))
