"""The rare-event sum."""

from ftconv._analysis.methods.kept_sets import answer_from_approximation, kept_sets
from ftconv._analysis.methods.task import Task
from ftconv._analysis.run.findings import Answer
from ftconv._solve.cut_sets.approximations import min_cut_upper_bound, rare_event


def answer(task: Task) -> Answer:
    """The sum over the kept cut sets. Its upper bound comes from the min-cut upper bound, which is lower."""
    cut_sets = kept_sets(task).circuit
    upper = min_cut_upper_bound(cut_sets, task.probabilities.true)
    return answer_from_approximation(task, rare_event(cut_sets, task.probabilities.true), upper)
