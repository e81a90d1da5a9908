"""Substitutions that act on cut sets alone, and so give an approximate figure."""

from ftconv._analysis.methods.answers import listed_masks
from ftconv._analysis.run.function import Approximation, Function
from ftconv._analysis.run.study import Study
from ftconv._budget import Budget
from ftconv._kernel import zbdd
from ftconv._kernel.node_table import Table
from ftconv._logic.literals import TRUE, Node, node_of, substitute
from ftconv._model.event_trees.plant import Substitution
from ftconv._solve.cut_sets.bits import members
from ftconv._solve.cut_sets.family import NO_SET, Family

_STEPS_A_RULE = 100  # for one set


def apply_substitutions(study: Study, function: Function, family: Family, budget: Budget) -> Family:
    """The cut sets with each source replaced by its target where the hypothesis holds. Raises Exhausted.

    Each hypothesis is tested on the set as it was found. The function is marked if any set changes.
    """
    rules = [_Rule(study, substitution) for substitution in study.cut_set_substitutions]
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
    table, edge = Table(budget), NO_SET
    for events in after:
        edge = zbdd.with_set(table, edge, sorted(levels[event] for event in events))
    return Family(table.export(zbdd.minimal(table, edge), variables), family.coverage)


class _Rule:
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
