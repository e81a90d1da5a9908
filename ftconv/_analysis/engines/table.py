"""The table of exact engines. An engine is one module, with `start(study)`, and one line here."""

from importlib import import_module
from typing import NamedTuple, Protocol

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
    """A way to the exact probability. Its module is imported only when it is used."""

    name: str
    """That of its module."""
    kind: str
    """What a result calls it."""
    in_background: bool
    """Whether it works on another core. Such an engine joins in only when a top proves slow."""

    def start(self, study: Study) -> Solver:
        """The engine for one run."""
        solver: Solver = import_module(f"ftconv._analysis.engines.{self.name}").start(study)
        return solver


BDD = Engine("bdd", "binary decision diagram", in_background=False)
ENGINES = (
    BDD,
    Engine("d4", "knowledge compilation", in_background=True),
)
