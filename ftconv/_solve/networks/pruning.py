"""Two ways to keep the states of a network's sweep few. docs/bounds.md proves what each keeps true."""

from collections.abc import Iterator
from dataclasses import dataclass

from ftconv._kernel.frontier import LinkSweep
from ftconv._kernel.layer import FIRST_STATE
from ftconv._logic.networks.link_plan import Plan
from ftconv._solve.bounds.interval import SMALLEST

_SHARE_LEFT = 0.7  # of the most states, so that not every link needs a merge
_SHARE_REMEMBERED = 0.75  # of the points, from one round of a merge to the next
_THRESHOLD_RISE = 4.0  # while too many states are left
_THRESHOLD_FALL = 1.5  # from one merge to the next


class Merging:
    """States that matter little forget the points that are furthest from a route, and so become equal.

    If those points are `shorted`, the network is cut less often than in truth; if they are cut off, more.
    Round by round, more points are forgotten. What a state would lose by that is a guess: its mass, and for
    cutting off times the risk that all its other ways fail too. A wrong guess only widens the bound.
    """

    by_likeliest = False

    def __init__(self, most_states: int, shorted: bool, risk: float) -> None:
        """`risk` is a guess at the probability that the ways through one point fail."""
        self._most_states = most_states
        self._shorted = shorted
        self._discount = 1.0 if shorted else min(1.0, risk)
        self._threshold = 0.0
        self._remoteness: dict[int, tuple[int, int]] = {}
        self._points: list[int] = []

    def prune(self, sweep: LinkSweep, plan: Plan, link: int) -> int:
        """Merge states, if there are too many. Returns the work, in states."""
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
