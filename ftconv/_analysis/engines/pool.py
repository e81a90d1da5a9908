"""The exact engines of one run, working side by side."""

import time
from contextlib import suppress

from ftconv._analysis.engines.bdd import BddSolver, is_wide_network
from ftconv._analysis.engines.d4 import D4Solver
from ftconv._analysis.run import policy
from ftconv._analysis.run.function import Function
from ftconv._analysis.run.log import log
from ftconv._analysis.run.study import Study
from ftconv._budget import Budget, Exhausted, Limits

_POLL = 0.02  # seconds


class EnginePool:
    """Hands functions to the engines that the method allows, and their solutions back to the functions."""

    def __init__(self, study: Study, limits: Limits) -> None:
        self._study = study
        self._bdds = BddSolver(study)
        self._d4: D4Solver | None = None
        self._racing: list[Function] = []
        limits.children = lambda: self._d4.compiler.processes() if self._d4 else []
        limits.dismiss_children = self.close_background

    def take_turn(self, function: Function, budget: Budget) -> None:
        """Work on a function in this process, until it is solved. Raises Exhausted."""
        function.take(self._bdds.solve(function, budget), BddSolver.KIND)
        if self._d4 and function in self._racing:
            self._racing.remove(function)
            self._d4.withdraw(function)

    def race(self, function: Function, budget: Budget) -> None:
        """Give a function to the engine in the background too. The budget is for handing it over."""
        if self._study.needs.method.insists_on_bdd or is_wide_network(self._study, function):
            return
        if not function.raced and function.complement is None:
            function.raced = True
            self._racing.append(function)
            self._ask_d4(function, budget)

    def have_queue(self) -> bool:
        """Whether the engine in the background has more work than cores, and is getting through it."""
        return self._d4 is not None and self._d4.compiler.is_worth_waiting_for()

    def give_way(self, budget: Budget) -> None:
        """Leave this core to the engine in the background, for as long as it makes good use of it."""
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
            if not function.diagram:
                self._ask_d4(function, self._study.budget)

    def close_foreground(self) -> None:
        """Give back the memory of unfinished work in this process."""
        self._bdds.close()

    def close_background(self) -> None:
        """End the child processes. What they have found can still be collected."""
        if self._d4:
            self._d4.compiler.close()

    def _ask_d4(self, function: Function, budget: Budget) -> None:
        self._d4 = self._d4 or D4Solver(self._study)
        if solution := self._d4.solve(function, budget):
            function.take(solution, D4Solver.KIND)
            log("%s has given an exact probability, and has %d to go", D4Solver.KIND, self._unsolved())

    def _unsolved(self) -> int:
        return sum(not function.diagram for function in self._racing)
