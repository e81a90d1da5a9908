"""Comparing the tops and the data of two static models. Plants and dynamic models build on this."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

from ftconv._analysis.results import MinimalSet, MinimalSets
from ftconv._analysis.run import policy
from ftconv._analysis.run.deep_stack import on_deep_stack
from ftconv._analysis.run.study import Study
from ftconv._budget import Budget, Exhausted
from ftconv._diff.data_changes import data_changes, initiator_changes, lesser_changes, with_other_laws
from ftconv._diff.differences import Difference, TopChange
from ftconv._diff.equivalence import changed_sets, smallest_witness
from ftconv._kernel import families
from ftconv._kernel.circuit import Circuit
from ftconv._logic.builder import Builder
from ftconv._logic.graph import Graph
from ftconv._logic.literals import Literal, is_negated, node_of
from ftconv._solve.cut_sets.ranking import Ranking

_Change = TypeVar("_Change", bound=TopChange)

Pair = tuple[str, str]
"""The old and the new name of two results that are compared."""


class Side:
    """One of the two models."""

    def __init__(self, study: Study, graph: Graph) -> None:
        self.study = study
        self.builder = Builder(study.model, graph)
        self.allowed_states = self.builder.allowed_states()

    def top(self, name: str) -> Literal:
        """A top, with the substitutions that act on the logic."""
        return self.builder.graph.all_of([self.builder.top(name), self.allowed_states])


class Comparison:
    """Has the logic of both models in one graph, where equal gates are one node."""

    def __init__(self, before: Study, after: Study) -> None:
        self.graph = Graph({*before.model.basic_events, *after.model.basic_events})
        self.old = Side(before, self.graph)
        self.new = Side(after, self.graph)
        self.other_names: dict[str, None] = {}
        """Of the results beside the tops, which `--top` may name."""

    def pairs(self, old_tops: list[str], new_tops: list[str]) -> list[Pair]:
        """The tops of the same name, or the only top of each model."""
        if len(old_tops) == len(new_tops) == 1:
            return [(old_tops[0], new_tops[0])]
        in_new = set(new_tops)
        return [(name, name) for name in old_tops if name in in_new]

    def difference(self, pairs: list[Pair], budget: Budget) -> Difference:
        """Of these tops and of all else, as yet without figures."""
        before, after = self.old.study, self.new.study
        tops = self._tops(pairs, budget)
        data = list(data_changes(before, after))
        data += initiator_changes(before, after, tops, told=data)
        notes = lesser_changes(before, after, {change.event for change in data})
        return Difference(tuple(tops), (), (), tuple(data), tuple(notes))

    def has_moved(self, change: TopChange, events: set[str]) -> bool:
        """Whether a result's figures may differ, if these events have other values."""
        if not change.same_logic:
            return True
        if not events:
            return False
        old, new = self.old.study.model, self.new.study.model
        return not events.isdisjoint([*old.under(change.old_name), *new.under(change.new_name)])

    def moving_over_time(self, changed: set[str]) -> set[str]:
        """The events that may move another measure than `probability`, beyond those that have `changed`."""
        before, after = self.old.study, self.new.study
        if not (before.needs.measures or after.needs.measures):
            return set()
        if before.mission_time != after.mission_time or before.model.flight_time != after.model.flight_time:
            return {*before.model.basic_events, *after.model.basic_events}
        return set(with_other_laws(before, after, changed))

    def by_figures(self, top: TopChange) -> TopChange:
        """The top, with what its figures tell of its logic."""
        return top

    def _tops(self, pairs: list[Pair], budget: Budget) -> list[TopChange]:
        def compared(pair: Pair, turn: Budget) -> TopChange:
            old, new = pair
            return self._compared(pair, self.old.top(old), self.new.top(new), turn)

        return self._in_turns(compared, pairs, budget)

    def _in_turns(
        self, compare: Callable[[Pair, Budget], _Change], pairs: list[Pair], budget: Budget
    ) -> list[_Change]:
        """Each pair compared, in its share of the time."""
        changes: list[_Change] = []

        def decide() -> None:
            for done, pair in enumerate(pairs):
                changes.append(compare(pair, budget.part(share=policy.turn_share(len(pairs) - done))))

        on_deep_stack(decide, len(self.graph.names), budget.limits)
        return changes

    def _compared(self, pair: Pair, old: Literal, new: Literal, budget: Budget) -> TopChange:
        """Whether two literals are the same function; if not, with a witness and the sets that differ."""
        graph = self.graph
        try:
            witness = smallest_witness(graph, old, new, budget.part(share=policy.WITNESS_SHARE))
        except (Exhausted, MemoryError):
            return TopChange(*pair, same_logic=None)
        if witness is None:
            return TopChange(*pair, same_logic=True)
        values = graph.values(graph.under(new), witness.__contains__)
        change = TopChange(
            *pair,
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
        ranking = Ranking(family, {event: side.study.values[names[event]] for event in family.leaves})
        most = math.inf if listed is None else listed
        ranked = ranking.sets(most) if most else ()
        sets = tuple(MinimalSet(tuple(names[event] for event in events), p) for events, p in ranked)
        by_order = families.count_by_order(family)
        return MinimalSets(sum(by_order.values()), True, by_order, sets)
