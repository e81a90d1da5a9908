"""The sum of disjoint products."""

from ftconv._analysis.methods.kept_sets import (
    answer_from_union,
    kept_sets,
    listed_masks,
    member_probabilities,
)
from ftconv._analysis.methods.task import Task
from ftconv._analysis.run.findings import Answer
from ftconv._analysis.run.function import SetKind
from ftconv._solve.bounds.interval import Bounds
from ftconv._solve.cut_sets.sdp import DisjointProducts


def answer(task: Task) -> Answer:
    """The probability that a kept cut set holds, or that no kept path set does."""
    sets = listed_masks(kept_sets(task), task.budget)
    products = DisjointProducts(sets, member_probabilities(task), task.budget)
    failure = products.none_holds() if task.basis is SetKind.PATH else products.any_holds()
    value = min(1.0, failure)
    return answer_from_union(task, value, Bounds(value, value), value_is_union=True)
