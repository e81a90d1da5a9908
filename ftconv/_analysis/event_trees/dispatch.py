"""Cutting a plant's goals into pieces; where those are solved, and with what share of time and memory.

Workers only save time. Whatever they leave undone is solved in this process, with the same figures.
"""

import math
import pickle
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, suppress
from functools import cached_property, partial

from ftconv._analysis.event_trees.goals import Goal, Summand
from ftconv._analysis.event_trees.pieces import Context, Piece, solve_piece
from ftconv._analysis.methods.table import METHODS
from ftconv._analysis.results import Progress
from ftconv._analysis.run import policy
from ftconv._analysis.run.findings import Findings
from ftconv._analysis.run.log import log
from ftconv._budget import MEGABYTE, Budget, Limits, ShareOutgrown
from ftconv._errors import FtconvError, LimitError, counted
from ftconv._workers.cluster import ClusterPool
from ftconv._workers.own_process import Lost
from ftconv._workers.placement import Placement
from ftconv._workers.pool import LocalPool, Pool, spread

Sums = Sequence[tuple[str, list[Summand]]]
"""The name of each result, and its summands."""
Outcome = list[Findings] | FtconvError
Arrivals = Iterator[tuple[int, Outcome] | None]
"""The place of each piece with its outcome, as it comes; and None now and then while nothing comes."""


class _Round:
    """Pieces that share a span of time."""

    def __init__(self, pieces: list[Piece], fair_shares: int, budget: Budget) -> None:
        self.pieces = pieces
        self.budget = budget
        self.unsolved = dict.fromkeys(sorted(range(len(pieces)), key=lambda place: -_size(pieces[place])))
        """Their places, largest first, so that no worker is left with a large one at the end."""
        self.running: set[int] = set()
        self._fair_shares = fair_shares
        self._end = time.time() + budget.seconds

    def start(self, place: int, workers: int) -> Piece:
        """A piece with its share of the time. It counts as several of those that come after it."""
        self.running.add(place)
        waiting = max(0, len(self.unsolved) - len(self.running))
        share = self._fair_shares / (self._fair_shares + waiting / workers)
        return self.pieces[place]._replace(end=self._end, share=share)


class Dispatcher:
    """Has one run's pieces solved: by this process, by others of this machine, or by a cluster."""

    def __init__(self, context: Context, placement: Placement) -> None:
        self._context = context
        self._placement = placement
        self._limits = Limits(context.settings.memory_limit)
        self._local: LocalPool | None = None
        self._cluster: Pool | None = None

    def expect(self, goals: int) -> None:
        """If about so many goals will need workers, start those now, to be ready when the pieces are."""
        if self._is_large(goals) and not self._placement.scheduler:
            self._local_pool(min(self._placement.processes, math.ceil(goals / policy.MOST_GOALS_A_PIECE)))

    def close(self) -> None:
        """End the work of all other processes."""
        self._close_local_pool()
        if self._cluster:
            self._cluster.close()

    def outcomes(self, pieces: list[Piece], fair_shares: int, budget: Budget) -> Arrivals:
        """Solve each piece once. Raises InputError if the cluster cannot be used."""
        if not pieces:
            return
        round = _Round(pieces, fair_shares, budget)
        if self._placement.scheduler:
            yield from self._on_cluster(round, self._placement.scheduler)
        elif not self._is_large(sum(len(piece.goals) for piece in pieces)):
            yield from self._here(round, policy.SECONDS_WITHOUT_WORKERS)
        most = self._placement.processes
        while budget.seconds and (pool := self._local_pool(min(most, len(round.unsolved)))):
            most = len(pool.workers()) // 2  # what they leave undone then gets twice the memory
            with closing(pool):
                yield from self._on_pool(round, pool, shares_memory=True)
        self._close_local_pool()
        yield from self._here(round, math.inf)

    def _close_local_pool(self) -> None:
        if self._local:
            self._local.close()

    def _is_large(self, goals: int) -> bool:
        return goals * len(self._context.model.gates) >= policy.LEAST_SIZE_FOR_WORKERS

    def _here(self, round: _Round, seconds: float) -> Arrivals:
        """Solve pieces in this process, and start no more after so many seconds."""
        end = time.monotonic() + seconds
        for place in list(round.unsolved):
            if time.monotonic() > end:
                return
            outcome = solve_piece(self._context, round.start(place, workers=1))
            round.running.clear()
            del round.unsolved[place]
            yield place, outcome

    def _local_pool(self, most: int) -> LocalPool | None:
        """As many workers as the memory has room for, if that is at least two."""
        if most < 2:
            return None
        count = min(most, int(self._free_megabytes() / policy.MEGABYTES_TO_START_A_WORKER))
        if count < 2:
            return None
        self._local = self._local or LocalPool(lambda: self._work, quiet=True)
        with suppress(RecursionError):  # the model is nested too deeply to be pickled
            self._local.resize(count)
            return self._local
        self._close_local_pool()
        return None

    def _on_cluster(self, round: _Round, address: str) -> Arrivals:
        try:
            work = self._work
        except RecursionError:
            log("the model is nested too deeply to be sent to the cluster")
            return
        self._cluster = self._cluster or ClusterPool(
            address, work, round.budget.seconds, reuses_processes=True
        )
        yield from self._on_pool(round, self._cluster, shares_memory=False)

    def _on_pool(self, round: _Round, pool: Pool, shares_memory: bool) -> Arrivals:
        def workers() -> int:
            return max(1, len(pool.workers()))

        def memory_share() -> float | None:
            return self._free_megabytes() / workers() if shares_memory else None

        def job_of(place: int) -> Piece:
            return round.start(place, workers())._replace(megabytes=memory_share())

        log("solving %s on %s", counted(len(round.unsolved), "piece"), counted(len(pool.workers()), "worker"))
        for arrival in spread(pool, list(round.unsolved), job_of):
            if arrival is None:
                yield None
            else:
                place, outcome = arrival
                round.running.discard(place)
                if isinstance(outcome, Lost):
                    name = round.pieces[place].names[0]
                    log("the piece of '%s' will start again: %s", name, outcome.reason)
                else:
                    del round.unsolved[place]
                    yield place, outcome
            if reason := _reason_to_stop(round.budget, memory_share(), is_waiting=arrival is None):
                log("the workers are stopped, as %s", reason)
                break
        round.running.clear()

    def _free_megabytes(self) -> float:
        """What this process leaves of the memory limit to the workers."""
        return policy.WORKERS_MEMORY_SHARE * self._limits.free_memory() / MEGABYTE

    @cached_property
    def _work(self) -> bytes:
        work: Callable[[Piece], object] = partial(_solve_on_worker, self._context)
        return pickle.dumps(work)


def _solve_on_worker(context: Context, piece: Piece) -> Outcome | Lost:
    try:
        return solve_piece(context, piece)
    except ShareOutgrown:
        return Lost("it needs more than a worker's share of the memory")


def _reason_to_stop(budget: Budget, megabytes: float | None, is_waiting: bool) -> str | None:
    if is_waiting and time.monotonic() > budget.deadline + policy.SECONDS_FOR_OVERDUE_WORKERS:
        return "the time is up"
    if megabytes is not None and megabytes < policy.MEGABYTES_TO_KEEP_A_WORKER:
        return "the results leave them too little memory"
    return None


def _size(piece: Piece) -> int:
    return sum(len(path) for goal in piece.goals for path in goal.paths)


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
