"""Each method's value for one function, with the bounds that it proves. docs/bounds.md has the proofs.

All raise Exhausted at a limit.
"""

from typing import NamedTuple

from ftconv._analysis.run.function import Function, MethodAnswer, SetKind
from ftconv._budget import Budget, Exhausted
from ftconv._kernel import families
from ftconv._logic.graph import Graph
from ftconv._solve.bounds.interval import Bounds
from ftconv._solve.cut_sets.approximations import min_cut_upper_bound, rare_event
from ftconv._solve.cut_sets.bits import mask_of
from ftconv._solve.cut_sets.coverage import dropped_by
from ftconv._solve.cut_sets.family import Family
from ftconv._solve.cut_sets.inclusion_exclusion import inclusion_exclusion
from ftconv._solve.cut_sets.ranking import Ranking
from ftconv._solve.cut_sets.sdp import DisjointProducts
from ftconv._solve.exact.decomposition import Decomposition
from ftconv._solve.probabilities import Probabilities

_MOST_SETS = 1_000_000  # for a method that must hold every set
_STEPS_A_SET = 400  # to list it and to take it into any sum, at least


class Task(NamedTuple):
    """One function, for which the engines have done what they can and the sets have been found."""

    function: Function
    graph: Graph
    probabilities: Probabilities
    basis: SetKind
    most_sums: int | None
    budget: Budget


def best_known(task: Task) -> MethodAnswer:
    """The exact probability if it is known; else the upper bound, which errs on the safe side."""
    function = task.function
    return MethodAnswer(function.bounds.upper, function.bounds, function.exact, function.complement)


def by_keystones(task: Task) -> MethodAnswer:
    """The exact probability."""
    solver = Decomposition(task.graph.copy(), task.probabilities, task.budget)
    probability, complement = solver.solve(task.function.root)
    return MethodAnswer(probability, Bounds(probability, probability), True, complement)


def by_sdp(task: Task) -> MethodAnswer:
    """The probability that a kept cut set holds, or that no kept path set does."""
    sets = listed_masks(_kept_sets(task), task.budget)
    products = DisjointProducts(sets, _member_probabilities(task), task.budget)
    failure = products.none_holds() if task.basis is SetKind.PATH else products.any_holds()
    value = min(1.0, failure)
    return _answer_from_union(task, value, Bounds(value, value), value_is_union=True)


def by_ie(task: Task) -> MethodAnswer:
    """The total after the last sum that was asked for."""
    sets = listed_masks(_kept_sets(task), task.budget)
    on_paths = task.basis is SetKind.PATH
    sums = inclusion_exclusion(sets, _member_probabilities(task), task.budget, task.most_sums, on_paths)
    value = sums.bounds.lower if sums.complete else sums.estimates[-1]
    return _answer_from_union(task, value, sums.bounds, value_is_union=sums.complete)


def by_rare_event(task: Task) -> MethodAnswer:
    """The sum over the kept cut sets. Its upper bound comes from the min-cut upper bound, which is lower."""
    cut_sets = _kept_sets(task).circuit
    upper = min_cut_upper_bound(cut_sets, task.probabilities.true)
    return _answer_from_approximation(task, rare_event(cut_sets, task.probabilities.true), upper)


def by_mcub(task: Task) -> MethodAnswer:
    """1 - the product of (1 - p) over the kept cut sets."""
    upper = min_cut_upper_bound(_kept_sets(task).circuit, task.probabilities.true)
    return _answer_from_approximation(task, upper, upper)


def _kept_sets(task: Task) -> Family:
    """The sets to work from. Raises Exhausted if the limits allowed none."""
    family = task.function.sets(task.basis)
    if family is None or (family.is_empty and family.is_cut_short):
        raise Exhausted("time")
    family.circuit.meter = task.budget
    return family


def _member_probabilities(task: Task) -> Probabilities:
    """For each event, the probability that it is as a set needs it: failed, or for a path set working."""
    return task.probabilities.swapped() if task.basis is SetKind.PATH else task.probabilities


def listed_masks(family: Family, budget: Budget) -> list[int]:
    """Every set of a family, as bits."""
    circuit = family.circuit
    circuit.meter = budget
    ones = dict.fromkeys(circuit.leaves, 1.0)
    if families.weight(circuit, ones) > min(_MOST_SETS, budget.steps / _STEPS_A_SET):
        raise Exhausted("work")
    return [mask_of(events) for events, _ in Ranking(circuit, ones).sets()]


def _answer_from_union(task: Task, value: float, union: Bounds, value_is_union: bool) -> MethodAnswer:
    """The answer, from bounds on the probability of failure that the kept sets alone give."""
    function, family = task.function, _kept_sets(task)
    if function.coherent and family.complete and value_is_union:
        return MethodAnswer(value, Bounds(value, value), True, function.complement)
    if task.basis is SetKind.PATH:
        # The system works only if a path set does, with or without negation.
        lower = union.lower if family.complete else function.bounds.lower
        upper = union.upper if function.coherent else function.bounds.upper
        return MethodAnswer(value, Bounds.between(lower, upper), False)
    lower = union.lower if function.coherent else function.bounds.lower
    dropped = dropped_by(family.coverage)
    upper = function.bounds.upper if dropped is None else union.upper + (1 - union.upper) * min(1.0, dropped)
    return MethodAnswer(value, Bounds.between(lower, upper), False)


def _answer_from_approximation(task: Task, value: float, min_cut_bound: float) -> MethodAnswer:
    """The answer for a value that only approximates the union of the cut sets, unless there is just one."""
    circuit = _kept_sets(task).circuit
    ranking = Ranking(circuit, {event: task.probabilities.true[event] for event in circuit.leaves})
    first_two = [probability or 0.0 for _, probability in ranking.sets(2)]
    likeliest = max(first_two, default=0.0)
    union = Bounds.between(likeliest, min_cut_bound)
    answer = _answer_from_union(task, value, union, value_is_union=len(first_two) < 2)
    if answer.exact:
        return answer
    # The likeliest set proves next to nothing, so a lower bound from elsewhere is taken too.
    return answer._replace(bounds=answer.bounds.meet(Bounds(lower=task.function.bounds.lower)))
