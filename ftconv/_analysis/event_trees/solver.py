"""Cutting a plant's goals into pieces, and having those solved."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence

from ftconv._analysis.event_trees.dispatch import Dispatcher
from ftconv._analysis.event_trees.goals import Goal, Summand
from ftconv._analysis.event_trees.pieces import Context, Piece
from ftconv._analysis.methods.table import METHODS
from ftconv._analysis.results import Progress
from ftconv._analysis.run import policy
from ftconv._analysis.run.findings import Findings
from ftconv._analysis.run.log import log
from ftconv._budget import Budget
from ftconv._errors import FtconvError, LimitError, counted

Sums = Sequence[tuple[str, list[Summand]]]
"""The name of each result, and its summands."""


class GoalSolver:
    """Finds the findings of goals, and keeps them."""

    def __init__(self, context: Context, dispatcher: Dispatcher, tell: Callable[[Progress], None]) -> None:
        self.findings: dict[Goal, Findings] = {}
        self._context = context
        self._dispatcher = dispatcher
        self._tell = tell

    def solve(self, sums: Sums, budget: Budget) -> None:
        """Solve the goals of these sums. Raises LimitError."""
        for _ in self.as_solved(sums, budget):
            pass

    def as_solved(self, sums: Sums, budget: Budget) -> Iterator[int]:
        """The place of each sum as soon as its findings are final, while workers go on with the others."""
        pieces, lacking = _pieces(sums, solved=self.findings)
        needed_by: list[list[int]] = [[] for _ in pieces]
        for number, places in enumerate(lacking):
            for place in places:
                needed_by[place].append(number)
            if not places:
                yield number
        for place in self._final_pieces(pieces, budget):
            for number in needed_by[place]:
                lacking[number].remove(place)
                if not lacking[number]:
                    yield number

    def _final_pieces(self, pieces: list[Piece], budget: Budget) -> Iterator[int]:
        """The place of each piece once nothing more will be learnt of it.

        Each piece first gets a share of the time, so that a hard one starves no other. Those that were
        cut short then start again with what all others have left.
        """
        started = time.monotonic()
        cut_short: dict[int, LimitError | None] = {}
        for place, error in self._round(pieces, policy.FAIR_SHARES_A_PIECE, budget):
            if error or any(self._is_cut_short(self.findings[goal]) for goal in pieces[place].goals):
                cut_short[place] = error
            else:
                yield place
        places = sorted(cut_short)
        if places and budget.seconds > time.monotonic() - started:
            log("%s cut short, and start again", counted(len(places), "piece"))
            for number, error in self._round([pieces[place] for place in places], 1, budget):
                if not error:
                    cut_short[places[number]] = None
        for place in places:
            if error := cut_short[place]:
                raise error
        yield from places

    def _round(
        self, pieces: list[Piece], fair_shares: int, budget: Budget
    ) -> Iterator[tuple[int, LimitError | None]]:
        """Solve each piece once. Its place comes with an error if the named method could not finish."""
        done = 0
        latest = ""
        for arrival in self._dispatcher.outcomes(pieces, fair_shares, budget):
            if arrival:
                place, outcome = arrival
                done += 1
                latest = pieces[place].names[0]
                yield place, self._keep(pieces[place], outcome)
            self._tell(Progress(f"solved {done} of {len(pieces)} pieces", latest))

    def _keep(self, piece: Piece, outcome: list[Findings] | FtconvError) -> LimitError | None:
        if isinstance(outcome, LimitError):
            return outcome
        if isinstance(outcome, FtconvError):
            raise outcome
        for goal, found in zip(piece.goals, outcome, strict=True):
            earlier = self.findings.get(goal)
            if earlier is None or _width(found) <= _width(earlier):
                self.findings[goal] = found
        engines = " and ".join(sorted({found.engine or "no exact engine" for found in outcome}))
        log("'%s' and %d more were solved by %s", piece.names[0], len(outcome) - 1, engines)
        return None

    def _is_cut_short(self, found: Findings) -> bool:
        needs_engine = found.quantified and METHODS[self._context.settings.method].takes_any_answer
        return found.limited or (needs_engine and not found.engine)


def _width(found: Findings) -> float:
    """Of its bounds. A piece that starts again may get less far than it did before."""
    return found.bounds.upper - found.bounds.lower


def _pieces(sums: Sums, solved: Iterable[Goal]) -> tuple[list[Piece], list[set[int]]]:
    """The pieces; and for each sum, the places of those that it needs.

    Goals go together if they have the same initiator and data, and start with the same logic set.
    """
    pieces: list[Piece] = []
    needed: list[set[int]] = []
    places: dict[Goal, int | None] = dict.fromkeys(solved)
    latest: dict[object, int] = {}
    for name, summands in sums:
        needed.append(set())
        for goal, initiator, *_ in summands:
            if goal not in places:
                logic = next((condition.logic for condition in goal.paths[0]), None)
                group = (initiator, goal.data, logic)
                if group not in latest or len(pieces[latest[group]].goals) == policy.MOST_GOALS_A_PIECE:
                    latest[group] = len(pieces)
                    pieces.append(Piece([], []))
                places[goal] = latest[group]
                pieces[latest[group]].goals.append(goal)
                pieces[latest[group]].names.append(name)
            place = places[goal]
            if place is not None:
                needed[-1].add(place)
    return pieces, needed
