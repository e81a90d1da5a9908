"""Choosing the way to the minimal cut sets and path sets of each function."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

from ftconv._analysis.methods.answers import listed_masks
from ftconv._analysis.run import policy
from ftconv._analysis.run.function import Approximation, Function, SetKind
from ftconv._analysis.run.study import Study, cannot_finish
from ftconv._analysis.run.weighted_sum import Top
from ftconv._budget import Budget, Exhausted
from ftconv._kernel import families, zbdd
from ftconv._kernel.circuit import Circuit
from ftconv._kernel.node_table import NodeTable
from ftconv._kernel.products import MOST_COST
from ftconv._logic.literals import CONSTANT, FALSE, TRUE, Literal, Node, is_negated, node_of, substitute
from ftconv._logic.modules import modules_of
from ftconv._logic.networks.as_gates import without_networks
from ftconv._model.event_trees.plant import Substitution
from ftconv._solve.bounds.interval import Bounds
from ftconv._solve.cut_sets.bits import members
from ftconv._solve.cut_sets.costs import UNIT, Truncation, cost_of
from ftconv._solve.cut_sets.coverage import AsAsked, DownTo, Unknown
from ftconv._solve.cut_sets.family import NO_SET, Family, Orientation
from ftconv._solve.cut_sets.from_bdd import all_sets
from ftconv._solve.cut_sets.gate_by_gate import cheap_sets
from ftconv._solve.cut_sets.mocus import mocus
from ftconv._solve.exact.bdd_builder import probability_of, union_of
from ftconv._solve.networks.cheapest_sets import cheap_network_sets, has_only_plain_networks

_COARSE_UNIT = 8  # the cost of a factor of 1/e. Coarse costs let the cache serve many cut-offs
_LOWEST_CUTOFF = 1e-300
_FIRST_CUTOFF_SHARE = 0.01  # of the upper bound. A search that finds nothing costs as much as a small one
_DECADES_A_STRIDE = 16  # after each so many decades, the cut-off falls by one more at a time
_UNION_STRIDE = 3  # the factor by which the cut-off of a union falls
_STEPS_A_RULE = 100  # for one set


def find_sets(study: Study, top: Top, budget: Budget, whole_run: Budget) -> None:
    """Give each function the sets that the settings need. MOCUS runs only by name, so it gets all time."""
    study.tell("finding minimal sets", top)
    needs = study.needs
    for function, part in policy.in_equal_shares(top.functions, budget):
        if needs.by_mocus:
            part = whole_run
        needs_union = not function.diagram and top.quantified and needs.evaluates_diagram
        try:
            if needs.finds_cut_sets or needs_union:
                source = function.cut_sets_from or function
                function.cut_sets = _sets_of(study, source, SetKind.CUT, part, whole_run)
                function.limited = source.limited
            if needs.finds_path_sets:
                function.path_sets = _sets_of(study, function, SetKind.PATH, part, whole_run)
        except (Exhausted, MemoryError):
            instead = "--cut-sets auto, or truncate with --max-order or --cutoff"
            raise cannot_finish(top.name, "MOCUS", instead) from None
        if study.cut_set_substitutions and function.cut_sets:
            try:
                function.cut_sets = _apply_substitutions(study, function, function.cut_sets, whole_run)
            except (Exhausted, MemoryError):
                instead = "--max-order or --cutoff"
                raise cannot_finish(top.name, "substituting in each cut set", instead) from None
        if needs_union and function.cut_sets:
            function.cut_set_union = _likeliest_union(study, function.cut_sets, part)
            if function.coherent and not function.exact and not function.approximation:
                lower, _ = probability_of(function.cut_set_union, study.probabilities, Budget.unlimited())
                function.bounds = function.bounds.meet(Bounds(lower=lower))


def sets_from_diagram(study: Study, function: Function, kind: SetKind, budget: Budget) -> Family:
    """All minimal sets of a function that has its BDD. Raises Exhausted."""
    settled = settled_events(study, function, kind)
    orientation = Orientation(study.graph, function.root, kind is SetKind.PATH, settled)
    return all_sets(orientation, function.modules, partial(study.bdds.of_module, budget=budget), budget)


def settled_events(study: Study, function: Function, kind: SetKind) -> dict[Node, Literal]:
    """The negated events that sets of this kind must take as constants, and those constants.

    A cut set presumes that all other events work. An event of probability 1 never does, so a set
    that needs it to work is impossible. The same goes for path sets and events of probability 0.
    """
    if function.coherent or not function.settles_events or (function.cut_sets_from and kind is SetKind.CUT):
        return {}
    presumed = study.probabilities.true if kind is SetKind.PATH else study.probabilities.false
    negated = map(node_of, filter(is_negated, study.graph.literals_under(function.root)))
    events = [node for node in negated if CONSTANT < node < len(study.events)]
    settled = [event for event in events if study.events[event].value is not None and not presumed[event]]
    return dict.fromkeys(settled, FALSE if kind is SetKind.PATH else TRUE)


def _root_for_sets(study: Study, function: Function, kind: SetKind) -> Literal:
    settled = settled_events(study, function, kind)
    return study.graph.restricted(function.root, settled) if settled else function.root


def _sets_of(study: Study, function: Function, kind: SetKind, budget: Budget, whole_run: Budget) -> Family:
    """The sets that the settings keep, or as many of the likeliest as the budget allows.

    Raises Exhausted only for MOCUS.
    """
    probabilities = study.member_probabilities(kind)
    truncation = function.truncation if kind is SetKind.CUT else Truncation()
    if study.needs.by_mocus:
        root = _root_for_sets(study, function, kind)
        return mocus(study.graph, root, kind is SetKind.PATH, probabilities, truncation, budget)
    if function.has_bdd:
        with suppress(Exhausted, MemoryError):
            part = budget.part(share=policy.SETS_FROM_DIAGRAM_SHARE)
            return sets_from_diagram(study, function, kind, part).within(truncation, probabilities, part)
    else:
        budget = budget.part(share=policy.CUT_SETS_SHARE if kind is SetKind.CUT else policy.PATH_SETS_SHARE)
    function.limited = True
    best = Family(Circuit(budget), Unknown())
    search = policy.for_first_sets(budget, whole_run).part()
    with suppress(Exhausted, MemoryError):
        for family in _ever_more_sets(study, function, kind, truncation, search):
            best = family
            if not family.is_empty:
                search.deadline = budget.deadline
                search.spend(0)
    return best


def _ever_more_sets(
    study: Study, function: Function, kind: SetKind, truncation: Truncation, budget: Budget
) -> Iterator[Family]:
    """Families from truncated ZBDDs: all that was asked for if possible, else down to a falling cut-off.

    Cut-offs that promise no set are tried only if the first that does is too much work.
    """
    budget.spend(0)
    probabilities = study.member_probabilities(kind)
    effort = policy.CUTOFF_EFFORT_A_SECOND * study.settings.time_limit
    root = _root_for_sets(study, function, kind)
    graph = study.graph.copy()
    graph.on_growth = budget.spend
    by_sweep = kind is SetKind.CUT and has_only_plain_networks(graph, root)
    if not by_sweep:
        root = without_networks(graph, root)
    orientation = Orientation(graph, root, paths=kind is SetKind.PATH)
    modules = modules_of(graph, root)

    def search(event_cost: Callable[[Node], int], limit: int, cutoff: float | None, share: float) -> Family:
        part = budget.part(share=share, steps=effort)
        if by_sweep:
            circuit = cheap_network_sets(graph, root, event_cost, limit, part)
        else:
            circuit = cheap_sets(orientation, modules, event_cost, limit, part)
        coverage = DownTo(cutoff) if cutoff and cutoff != truncation.cutoff else AsAsked(None)
        wanted = truncation._replace(cutoff=cutoff)
        return Family(circuit, coverage).within(wanted, probabilities, budget.part(steps=effort))

    if truncation.max_order is not None:
        with suppress(Exhausted, MemoryError):
            yield search(lambda event: 1, truncation.max_order, truncation.cutoff, policy.UP_TO_ORDER_SHARE)
            return

    def down_to(cutoff: float) -> Family:
        limit = _coarse_cost(cutoff) + 1
        return search(lambda event: _coarse_cost(probabilities[event]), limit, cutoff, share=1.0)

    cutoffs = list(_falling_cutoffs(truncation.cutoff or _LOWEST_CUTOFF))
    first = _first_promising(cutoffs, function) if kind is SetKind.CUT else 0
    if first:
        try:
            yield down_to(cutoffs[first])
            del cutoffs[: first + 1]
        except (Exhausted, MemoryError):
            del cutoffs[first:]
    yield from map(down_to, cutoffs)


def _first_promising(cutoffs: list[float], function: Function) -> int:
    """The place of the first cut-off that is far enough below the upper bound to be likely to keep a set."""
    above = sum(cutoff > _FIRST_CUTOFF_SHARE * function.bounds.upper for cutoff in cutoffs)
    return min(above, len(cutoffs) - 1)


def _falling_cutoffs(lowest: float) -> Iterator[float]:
    """0.1, 0.01 and so on, ending with `lowest`."""
    decades = 1
    while (cutoff := float(f"1e-{decades}")) > lowest:
        yield cutoff
        decades += 1 + decades // _DECADES_A_STRIDE
    yield lowest


def _coarse_cost(probability: float) -> int:
    """-log p, rounded down so that no set within a cut-off is lost."""
    return math.floor(-math.log(probability) * _COARSE_UNIT) if probability else MOST_COST + 1


def _likeliest_union(study: Study, family: Family, budget: Budget) -> Circuit:
    """The diagram of the union of as many of the likeliest sets as a fixed effort allows."""
    probabilities, whole = study.probabilities.true, family.circuit
    costs = {event: cost_of(probabilities[event]) for event in whole.leaves}
    least_costs, _ = families.cost_range(whole, costs)
    likeliest = math.exp(-least_costs[whole.root] / UNIT)
    with suppress(Exhausted, MemoryError):
        part = budget.part(share=policy.WHOLE_UNION_SHARE, steps=policy.UNION_EFFORT)
        return union_of(whole, study.graph.names, part)
    best = Circuit(budget)
    cutoff = likeliest / _UNION_STRIDE
    with suppress(Exhausted, MemoryError):
        while cutoff > 0:
            part = budget.part(steps=policy.UNION_EFFORT)
            kept = family.within(Truncation(cutoff=cutoff), probabilities, part).circuit
            best = union_of(kept, study.graph.names, part)
            if kept is whole:
                break
            cutoff /= _UNION_STRIDE
    return best


def _apply_substitutions(study: Study, function: Function, family: Family, budget: Budget) -> Family:
    """The cut sets with each source replaced by its target where the hypothesis holds. Raises Exhausted.

    Each hypothesis is tested on the set as it was found. The function is marked if any set changes.
    """
    rules = [_GraphSubstitution(study, substitution) for substitution in study.cut_set_substitutions]
    before = [frozenset(members(mask)) for mask in listed_masks(family, budget)]
    after = []
    for events in before:
        budget.spend(_STEPS_A_RULE * len(rules))
        holding = [rule for rule in rules if rule.holds_for(events | function.given)]
        if all(rule.target is not False for rule in holding):
            kept = events.difference(*(rule.source for rule in holding))
            after.append(kept.union(rule.target for rule in holding if rule.target is not True))
    if after == before:
        return family
    function.approximation = function.approximation or Approximation.SUBSTITUTION
    variables = sorted(frozenset[Node]().union(*after))
    levels = {event: level for level, event in enumerate(variables)}
    table, edge = NodeTable(budget), NO_SET
    for events in after:
        edge = zbdd.with_set(table, edge, sorted(levels[event] for event in events))
    return Family(table.export(zbdd.minimal(table, edge), variables), family.coverage)


class _GraphSubstitution:
    """A substitution in the nodes of the graph."""

    def __init__(self, study: Study, substitution: Substitution) -> None:
        self._graph = study.graph
        self._hypothesis = study.builder.term(substitution.hypothesis)
        self._nodes = study.graph.under(self._hypothesis)
        self.source = [node_of(study.builder.event(name)) for name in substitution.source]
        target = substitution.target
        self.target: Node | bool = node_of(study.builder.event(target)) if isinstance(target, str) else target

    def holds_for(self, failed: frozenset[Node]) -> bool:
        return substitute(self._hypothesis, self._graph.values(self._nodes, failed.__contains__)) == TRUE
