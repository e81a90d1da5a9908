"""The min-cut upper bound."""

from ftconv._analysis.methods.kept_sets import answer_from_approximation, kept_sets
from ftconv._analysis.methods.task import Task
from ftconv._analysis.run.findings import Answer
from ftconv._solve.cut_sets.approximations import min_cut_upper_bound


def answer(task: Task) -> Answer:
    """1 - the product of (1 - p) over the kept cut sets."""
    upper = min_cut_upper_bound(kept_sets(task).circuit, task.probabilities.true)
    return answer_from_approximation(task, upper, upper)
