"""What all methods on minimal sets share: the way from the kept sets to bounds on the whole function.

docs/bounds.md has the proofs.
"""

from ftconv._analysis.methods.task import Task
from ftconv._analysis.run.findings import Answer
from ftconv._analysis.run.function import SetKind
from ftconv._budget import Budget, Exhausted
from ftconv._kernel import families
from ftconv._solve.bounds.interval import Bounds
from ftconv._solve.cut_sets.bits import mask_of
from ftconv._solve.cut_sets.coverage import dropped_by
from ftconv._solve.cut_sets.family import Family
from ftconv._solve.cut_sets.ranking import Ranking
from ftconv._solve.probabilities import Probabilities

_MOST_SETS = 1_000_000  # for a method that must hold every set
_STEPS_A_SET = 400  # to list it and to take it into any sum, at least


def kept_sets(task: Task) -> Family:
    """The sets to work from. Raises Exhausted if the limits allowed none."""
    family = task.function.sets(task.basis)
    if family is None or (family.is_empty and family.is_cut_short):
        raise Exhausted("time")
    family.circuit.meter = task.budget
    return family


def member_probabilities(task: Task) -> Probabilities:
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


def answer_from_union(task: Task, value: float, union: Bounds, value_is_union: bool) -> Answer:
    """The answer, from bounds on the probability of failure that the kept sets alone give."""
    function, family = task.function, kept_sets(task)
    if function.coherent and family.complete and value_is_union:
        return Answer(value, Bounds(value, value), True, function.complement)
    if task.basis is SetKind.PATH:
        # The system works only if a path set does, with or without negation.
        lower = union.lower if family.complete else function.bounds.lower
        upper = union.upper if function.coherent else function.bounds.upper
        return Answer(value, Bounds.between(lower, upper), False)
    lower = union.lower if function.coherent else function.bounds.lower
    dropped = dropped_by(family.coverage)
    upper = function.bounds.upper if dropped is None else union.upper + (1 - union.upper) * min(1.0, dropped)
    return Answer(value, Bounds.between(lower, upper), False)


def answer_from_approximation(task: Task, value: float, min_cut_bound: float) -> Answer:
    """The answer for a value that only approximates the union of the cut sets, unless there is just one."""
    circuit = kept_sets(task).circuit
    ranking = Ranking(circuit, {event: task.probabilities.true[event] for event in circuit.leaves})
    first_two = [probability or 0.0 for _, probability in ranking.sets(2)]
    likeliest = max(first_two, default=0.0)
    union = Bounds.between(likeliest, min_cut_bound)
    answer = answer_from_union(task, value, union, value_is_union=len(first_two) < 2)
    if answer.exact:
        return answer
    # The likeliest set proves next to nothing, so a lower bound from elsewhere is taken too.
    return answer._replace(bounds=answer.bounds.meet(Bounds(lower=task.function.bounds.lower)))
