"""Keystone decomposition."""

from ftconv._analysis.methods.task import Task
from ftconv._analysis.run.findings import Answer
from ftconv._solve.bounds.interval import Bounds
from ftconv._solve.exact.decomposition import Decomposition


def answer(task: Task) -> Answer:
    """The exact probability."""
    solver = Decomposition(task.graph.copy(), task.probabilities, task.budget)
    probability, complement = solver.solve(task.function.root)
    return Answer(probability, Bounds(probability, probability), True, complement)
