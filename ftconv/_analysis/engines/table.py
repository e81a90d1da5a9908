"""The table of exact engines. An engine is one `Solver`, and one line here."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from ftconv._analysis.engines.bdd import BddSolver
from ftconv._analysis.engines.d4 import D4Solver
from ftconv._analysis.run.function import Function, Solution
from ftconv._analysis.run.study import Study
from ftconv._budget import Budget


class Solver(Protocol):
    """An engine at work for one run."""

    def solve(self, function: Function, budget: Budget) -> Solution | None:
        """Go on with a function.

        In this process, that gives the solution or raises Exhausted. An engine that works in the
        background takes the function on at the first call, and gives None until it is done.
        """

    def withdraw(self, function: Function) -> None:
        """Stop working on a function that another engine has solved."""

    def wants_all_cores(self) -> bool:
        """Whether it has a queue of work, and is getting through it."""

    def processes(self) -> list[int]:
        """The ids of the processes that work for it."""

    def close(self) -> None:
        """Give up all unfinished work, and its memory."""


class Engine(NamedTuple):
    """A way to the exact probability."""

    name: str
    start: Callable[[Study], Solver]
    kind: str
    """What a result calls it."""
    in_background: bool
    """Whether it works on another core. Such an engine joins in only when a top proves slow."""


BDD = Engine("bdd", BddSolver, "binary decision diagram", in_background=False)
ENGINES = (BDD, Engine("d4", D4Solver, "knowledge compilation", in_background=True))
