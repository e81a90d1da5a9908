"""What a method is given, and how it is run."""

from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple

from ftconv._analysis.methods.table import Method
from ftconv._analysis.run.findings import Answer
from ftconv._analysis.run.function import Function, SetKind
from ftconv._budget import Budget
from ftconv._logic.graph import Graph
from ftconv._solve.probabilities import Probabilities


class Task(NamedTuple):
    """One function, for which the engines have done what they can and the sets have been found."""

    function: Function
    graph: Graph
    probabilities: Probabilities
    basis: SetKind
    most_sums: int | None
    budget: Budget


def answer_by(method: Method, task: Task) -> Answer:
    """Run a method. Raises Exhausted."""
    module = import_module(f"ftconv._analysis.methods.{method.module}")
    answer: Callable[[Task], Answer] = module.answer
    return answer(task)
