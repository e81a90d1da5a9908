"""The logic of two models in one graph, where equal gates are one node."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import TypeVar

from ftconv._analysis.results import MinimalSet, MinimalSets
from ftconv._analysis.run import policy
from ftconv._analysis.run.deep_stack import on_deep_stack
from ftconv._analysis.run.study import Study
from ftconv._budget import Budget, Exhausted
from ftconv._diff.data_changes import values_of
from ftconv._diff.differences import TopChange
from ftconv._diff.equivalence import changed_sets, smallest_witness
from ftconv._kernel import families
from ftconv._kernel.circuit import Circuit
from ftconv._logic.builder import Builder
from ftconv._logic.graph import Graph
from ftconv._logic.literals import Literal, is_negated, node_of
from ftconv._solve.cut_sets.ranking import Ranking

_Answer = TypeVar("_Answer")


class Side:
    """One of the two models."""

    def __init__(self, study: Study, graph: Graph) -> None:
        self.study = study
        self.builder = Builder(study.model, graph)
        self.allowed_states = self.builder.allowed_states()

    @cached_property
    def values(self) -> dict[str, float | None]:
        """That of each event."""
        return values_of(self.study)

    def top(self, name: str) -> Literal:
        """A top, with the substitutions that act on the logic."""
        return self.builder.graph.all_of([self.builder.top(name), self.allowed_states])


class SharedLogic:
    """Compares literals of the old model with those of the new one."""

    def __init__(self, before: Study, after: Study) -> None:
        self.graph = Graph({*before.model.basic_events, *after.model.basic_events})
        self.old = Side(before, self.graph)
        self.new = Side(after, self.graph)

    def in_turns(self, questions: Sequence[Callable[[Budget], _Answer]], budget: Budget) -> list[_Answer]:
        """The answer to each question, which is given its share of the time."""
        answers: list[_Answer] = []

        def decide() -> None:
            for done, question in enumerate(questions):
                answers.append(question(budget.part(share=policy.turn_share(len(questions) - done))))

        on_deep_stack(decide, len(self.graph.names), budget.limits, lambda: None)
        return answers

    def are_equal(self, old: Literal, new: Literal, budget: Budget) -> bool:
        """Whether two literals are the same function. Raises Exhausted."""
        return smallest_witness(self.graph, old, new, budget) is None

    def compared(self, old_name: str, new_name: str, old: Literal, new: Literal, budget: Budget) -> TopChange:
        """Whether two literals are the same function; if not, with a witness and the sets that differ."""
        graph = self.graph
        try:
            witness = smallest_witness(graph, old, new, budget.part(share=policy.WITNESS_SHARE))
        except (Exhausted, MemoryError):
            return TopChange(old_name, new_name, same_logic=None)
        if witness is None:
            return TopChange(old_name, new_name, same_logic=True)
        values = graph.values(graph.under(new), witness.__contains__)
        change = TopChange(
            old_name,
            new_name,
            same_logic=False,
            witness=tuple(graph.names[event] for event in witness),
            witness_fails_new=values[node_of(new)] != is_negated(new),
        )
        with suppress(Exhausted, MemoryError):
            lost, gained = changed_sets(graph, old, new, budget)
            change = replace(change, lost=self._listed(lost, self.old), gained=self._listed(gained, self.new))
        return change

    def _listed(self, family: Circuit, side: Side) -> MinimalSets:
        names, listed = self.graph.names, side.study.settings.listed
        ranking = Ranking(family, {event: side.values[names[event]] for event in family.leaves})
        most = math.inf if listed is None else listed
        ranked = ranking.sets(most) if most else ()
        sets = tuple(MinimalSet(tuple(names[event] for event in events), p) for events, p in ranked)
        by_order = families.count_by_order(family)
        return MinimalSets(sum(by_order.values()), True, by_order, sets)
