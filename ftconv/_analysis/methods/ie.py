"""Inclusion-exclusion."""

from ftconv._analysis.methods.kept_sets import (
    answer_from_union,
    kept_sets,
    listed_masks,
    member_probabilities,
)
from ftconv._analysis.methods.task import Task
from ftconv._analysis.run.findings import Answer
from ftconv._analysis.run.function import SetKind
from ftconv._solve.cut_sets.inclusion_exclusion import inclusion_exclusion


def answer(task: Task) -> Answer:
    """The total after the last sum that was asked for."""
    sets = listed_masks(kept_sets(task), task.budget)
    on_paths = task.basis is SetKind.PATH
    sums = inclusion_exclusion(sets, member_probabilities(task), task.budget, task.most_sums, on_paths)
    value = sums.bounds.lower if sums.complete else sums.estimates[-1]
    return answer_from_union(task, value, sums.bounds, value_is_union=sums.complete)
