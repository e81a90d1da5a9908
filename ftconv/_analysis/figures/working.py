"""The steps of each method on a small model, for a reviewer to follow by hand."""

from itertools import islice

from ftconv._analysis.methods.answers import listed_masks
from ftconv._analysis.record import DisjointProduct, FormulaText, KeystoneStep, Names, Working
from ftconv._analysis.run.function import Function
from ftconv._analysis.run.study import Study
from ftconv._budget import Budget, Exhausted
from ftconv._logic.graph import Graph
from ftconv._logic.literals import (
    TRUE,
    Literal,
    all_negated,
    is_constant,
    is_negated,
    negated,
    node_of,
    substitute,
)
from ftconv._solve.cut_sets.bits import members
from ftconv._solve.cut_sets.inclusion_exclusion import inclusion_exclusion
from ftconv._solve.cut_sets.sdp import DisjointProducts
from ftconv._solve.exact.decomposition import Decomposition, KeystoneSplit

_MOST_EVENTS = 14
_MOST_SETS = 12
_MOST_STEPS = 12
_MOST_LINES = 40
_LONGEST_FORMULA = 60  # events, as a shared gate is written out each time


def working_of(study: Study, function: Function, budget: Budget) -> Working | None:
    """The working for a function, or None if it is not small."""
    events = study.graph.events_under(function.root)
    if not function.cut_sets or not 1 < len(events) <= _MOST_EVENTS:
        return None
    try:
        cut_sets = listed_masks(function.cut_sets, budget)
        if not 0 < len(cut_sets) <= _MOST_SETS:
            return None
        path_sets = listed_masks(function.path_sets, budget) if function.path_sets else []
        products = _disjoint_products(study, cut_sets, budget)
        sums = inclusion_exclusion(
            cut_sets, study.probabilities, budget, study.settings.ie_terms, paths=False
        )
        splits, reduced = _keystone_steps(study, function, budget)
    except Exhausted:
        return None
    if len(path_sets) > _MOST_LINES:
        path_sets = []
    return Working(tuple(_names(study, mask) for mask in path_sets), products, sums, splits, reduced)


def _names(study: Study, mask: int) -> Names:
    return tuple(study.graph.names[event] for event in members(mask))


def _disjoint_products(study: Study, cut_sets: list[int], budget: Budget) -> tuple[DisjointProduct, ...]:
    all_products = DisjointProducts(cut_sets, study.probabilities, budget).products()
    products = list(islice(all_products, _MOST_LINES + 1))
    if len(products) > _MOST_LINES:
        return ()
    return tuple(
        DisjointProduct(
            failed=_names(study, product.holds),
            not_all=tuple(_names(study, group) for group in product.inverted),
            probability=probability,
        )
        for product, probability in products
    )


def _keystone_steps(
    study: Study, function: Function, budget: Budget
) -> tuple[tuple[KeystoneStep, ...], FormulaText | None]:
    solver = Decomposition(study.graph.copy(), study.probabilities, budget)
    root = solver.solved(function.root)
    literals = [root, *(literal for step in solver.steps for literal in step)]
    if len(solver.steps) > _MOST_STEPS or not _can_be_written(solver.graph, literals):
        return (), None

    def formula(literal: Literal) -> FormulaText:
        probability, _ = solver.probabilities_of(literal)
        return FormulaText(_in_words(solver.graph, literal), probability)

    steps = [_in_terms_of_failure(solver.graph, step) for step in reversed(solver.steps)]
    return tuple(KeystoneStep(*map(formula, step)) for step in steps), formula(root)


def _in_terms_of_failure(graph: Graph, step: KeystoneSplit) -> KeystoneSplit:
    """An OR is held as a negated AND, so a step may speak of successes: those hold with nothing failed."""
    formula, keystone, if_true, if_false = step
    with_nothing_failed = graph.values(graph.under(formula, keystone), lambda event: False)
    if substitute(formula, with_nothing_failed) == TRUE:
        formula, if_true, if_false = all_negated([formula, if_true, if_false])
    if substitute(keystone, with_nothing_failed) == TRUE:
        return KeystoneSplit(formula, negated(keystone), if_false, if_true)
    return KeystoneSplit(formula, keystone, if_true, if_false)


def _can_be_written(graph: Graph, literals: list[Literal]) -> bool:
    """Whether each literal is a short formula. A network gate has none."""
    lengths = {0: 1}
    for node in graph.under(*literals):
        if node in graph.wirings:
            return False
        lengths[node] = sum(lengths[node_of(literal)] for literal in graph.inputs[node]) or 1
    return all(lengths[node_of(literal)] <= _LONGEST_FORMULA for literal in literals)


def _in_words(graph: Graph, literal: Literal, nested: bool = False) -> str:
    if is_constant(literal):
        return "certain" if literal == TRUE else "impossible"
    node = node_of(literal)
    if not graph.inputs[node]:
        return f"not {graph.names[node]}" if is_negated(literal) else graph.names[node]
    needed, inputs = graph.threshold(literal)
    parts = [_in_words(graph, part, nested=True) for part in inputs]
    if 1 < needed < len(inputs):
        return f"at least {needed} of ({', '.join(parts)})"
    text = (" or " if needed == 1 else " and ").join(parts)
    return f"({text})" if nested else text
