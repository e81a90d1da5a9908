"""The exact engines of one run, working side by side."""

import time
from contextlib import suppress

from ftconv._analysis.engines.table import ENGINES, Engine, Solver
from ftconv._analysis.run import policy
from ftconv._analysis.run.function import Function
from ftconv._analysis.run.log import log
from ftconv._analysis.run.study import Study
from ftconv._budget import Budget, Exhausted, Limits
from ftconv._solve.networks.size import expected_states

_POLL = 0.02  # seconds


def is_wide_network(study: Study, function: Function) -> bool:
    """Whether a function has a network that is best left to its own sweep."""
    return expected_states(study.graph, function.modules) > policy.WIDE_NETWORK_STATES


class EnginePool:
    """Hands functions to the engines that the method allows, and their solutions back to the functions."""

    def __init__(self, study: Study, limits: Limits) -> None:
        self._study = study
        allowed = [engine for engine in ENGINES if study.needs.method.engine in (None, engine.name)]
        self._foreground = [engine for engine in allowed if not engine.in_background]
        self._background = [engine for engine in allowed if engine.in_background]
        self._solvers: dict[Engine, Solver] = {}
        self._racing: list[Function] = []
        limits.children = self._processes
        limits.dismiss_children = self.close_background

    def take_turn(self, function: Function, budget: Budget) -> None:
        """Work on a function in this process, until it has a BDD. Raises Exhausted."""
        for engine in self._foreground:
            if not function.has_bdd:
                self._ask(engine, function, budget)
        self.withdraw(function)

    def withdraw(self, function: Function) -> None:
        """Take a function away from the engines in the background."""
        if function in self._racing:
            self._racing.remove(function)
            for engine in self._background:
                self._solver(engine).withdraw(function)

    def race(self, function: Function, budget: Budget) -> None:
        """Give a function to the engines in the background too. The budget is for handing it over."""
        if is_wide_network(self._study, function):
            return
        if self._background and not function.raced and function.complement is None:
            function.raced = True
            self._racing.append(function)
            for engine in self._background:
                self._ask(engine, function, budget)

    def have_queue(self) -> bool:
        """Whether the engines in the background have more work than cores, and are getting through it."""
        return any(solver.wants_all_cores() for solver in self._solvers.values())

    def give_way(self, budget: Budget) -> None:
        """Leave this core to the engines in the background, for as long as they make good use of it."""
        if self.have_queue():
            self._study.stopwatch.enter("waiting for the engines in the background")
        unsolved, last_answer = self._unsolved(), time.monotonic()
        with suppress(Exhausted):
            while self.have_queue() and time.monotonic() < last_answer + policy.LONGEST_WAIT_SECONDS:
                budget.spend(0)
                time.sleep(_POLL)
                self.collect()
                if self._unsolved() < unsolved:
                    unsolved, last_answer = self._unsolved(), time.monotonic()
        self.collect()

    def collect(self) -> None:
        """Take the solutions that have come from the background."""
        for function in self._racing:
            for engine in self._background:
                if not function.diagram:
                    self._ask(engine, function, self._study.budget)

    def close_foreground(self) -> None:
        """Give back the memory of unfinished work in this process."""
        self._close(self._foreground)

    def close_background(self) -> None:
        """End the child processes. What they have found can still be collected."""
        self._close(self._background)

    def _ask(self, engine: Engine, function: Function, budget: Budget) -> None:
        solution = self._solver(engine).solve(function, budget)
        if solution:
            function.take(solution, engine.kind)
            if engine.in_background:
                log("%s has given an exact probability, and has %d to go", engine.kind, self._unsolved())

    def _unsolved(self) -> int:
        return sum(not function.diagram for function in self._racing)

    def _solver(self, engine: Engine) -> Solver:
        if engine not in self._solvers:
            self._solvers[engine] = engine.start(self._study)
        return self._solvers[engine]

    def _processes(self) -> list[int]:
        return [process for solver in self._solvers.values() for process in solver.processes()]

    def _close(self, engines: list[Engine]) -> None:
        for engine in engines:
            if engine in self._solvers:
                self._solvers[engine].close()
