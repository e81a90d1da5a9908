"""Comparing two models of which one or both are dynamic: parts by structure, and the rest by logic."""

from collections.abc import Iterator
from dataclasses import replace

from ftconv._analysis.run.study import Study, with_checked_values, with_plain_blocks
from ftconv._analysis.settings import Settings
from ftconv._budget import Budget
from ftconv._diff.data_changes import data_changes, initiator_changes, laws_of, lesser_changes
from ftconv._diff.differences import DataChange, Difference, SequenceChange, TopChange
from ftconv._diff.dynamic_outline import Outliner, StaticOutline
from ftconv._diff.static import Comparison, Pair
from ftconv._errors import InputError
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.expressions.expression import LAWS, Value
from ftconv._model.expressions.unset_parameters import unset_problems
from ftconv._model.model import Model
from ftconv._model.trees.dynamic_parts import waiting_events

_CLEARLY_APART = 1e-6  # the relative gap between two figures that no rounding explains
_HOT = 1.0


class _Outlined:
    """A model with its static outline, and a study of its events alone."""

    def __init__(self, model: Model, outline: StaticOutline, settings: Settings, budget: Budget) -> None:
        self.model = model
        self.outline = outline
        events = replace(model, gates={}, diagrams={}, dependencies={}, declared_tops=[], plant=None)
        self.data = Study(events, settings, budget)
        self._evaluator = Evaluator(model.parameters, self.data.mission_time)

    def value(self, value: Value) -> float:
        return float(self._evaluator.value(value))

    def dormancies(self) -> dict[str, float]:
        events = [self.model.basic_events[name] for name in waiting_events(self.model)]
        return {
            event.name: self.value(_HOT if event.dormancy is None else event.dormancy) for event in events
        }

    def variables_under(self, top: str) -> set[str]:
        return self.outline.variables.intersection(self.outline.static.under(top))


class DynamicComparison(Comparison):
    """Compares the outlines like static models, and says what follows from that."""

    def __init__(self, old: Model, new: Model, settings: Settings, budget: Budget) -> None:
        old, new = _plain(old, settings), _plain(new, settings)
        settings = replace(settings, overrides={})
        outliner = Outliner({each.name for model in (old, new) for each in model.definitions()})
        self._old = _Outlined(old, outliner.outline(old), settings, budget)
        self._new = _Outlined(new, outliner.outline(new), settings, budget)
        super().__init__(*(Study(side.outline.static, settings, budget) for side in (self._old, self._new)))
        self._timed = self._old.outline.timed | self._new.outline.timed
        self._rule_changes = list(self._probability_changes())
        self._data = list(data_changes(self._old.data, self._new.data))
        self._data += self._changes_over_time({change.event for change in self._data})
        self._data += self._rule_changes

    def difference(self, pairs: list[Pair], budget: Budget) -> Difference:
        tops = [self._judged(top) for top in self._tops(pairs, budget)]
        initiators = initiator_changes(self.old.study, self.new.study, tops, told=self._data)
        notes = lesser_changes(self._old.data, self._new.data, {change.event for change in self._data})
        data = (*self._data, *initiators)
        return Difference(tuple(tops), (), (), data, tuple(notes), sequences=self._sequences())

    def _judged(self, top: TopChange) -> TopChange:
        """Equal outlines prove equal logic. Unequal ones prove nothing without a static witness."""
        old, new = self._old.variables_under(top.old_name), self._new.variables_under(top.new_name)
        undecided = TopChange(top.old_name, top.new_name, None, dynamic=True)
        if _has_substitutions(self._old.model) or _has_substitutions(self._new.model):
            return replace(undecided, same_logic=True) if self._old.model == self._new.model else undecided
        if not old and not new:
            return top
        if top.same_logic and old == new:  # as a top that uses a spare also wakes it
            return replace(top, dynamic=True)
        outlines = self._old.outline, self._new.outline
        if top.witness is None or not all(outline.starts_whole for outline in outlines):
            return undecided
        if not (self._timed | old | new).isdisjoint(top.witness):
            return undecided
        return replace(top, gained=None, lost=None, dynamic=True)

    def has_moved(self, top: TopChange, events: set[str]) -> bool:
        if isinstance(top, SequenceChange):
            return False  # it stands for all event trees, and has no figure
        if not top.same_logic:
            return True
        under = {*self._old.model.under(top.old_name), *self._new.model.under(top.new_name)}
        if top.dynamic:
            return bool(self._rule_changes) or not events.isdisjoint(under | self._timed)
        return not events.isdisjoint(under)

    def by_figures(self, top: TopChange) -> TopChange:
        """On the same data, figures that differ prove that the logic does."""
        has_same_data = not self._data and self._old.data.mission_time == self._new.data.mission_time
        if top.same_logic is not None or not (has_same_data and top.old and top.new):
            return top
        least_upper = min(top.old.upper, top.new.upper)
        is_apart = max(top.old.lower, top.new.lower) > least_upper * (1 + _CLEARLY_APART)
        return replace(top, same_logic=False) if is_apart else top

    def _sequences(self) -> tuple[SequenceChange, ...]:
        """Instructions may change what is inside a part, so event trees are equal only in equal models."""
        old, new = self._old.model, self._new.model
        if not (old.plant or new.plant) or old == new:
            return ()
        name = "Event trees and phases"
        return (SequenceChange(name, name, None, dynamic=True),)

    def _changes_over_time(self, told: set[str]) -> Iterator[DataChange]:
        """In a dynamic part, more counts than an event's probability at the mission time."""
        before, after = self._old.data, self._new.data
        old_shares, new_shares = self._old.dormancies(), self._new.dormancies()
        for name, old in self._old.model.basic_events.items():
            new = self._new.model.basic_events.get(name)
            if new is None or name not in self._timed:
                continue
            if name not in told and _laws(before, old.value) != _laws(after, new.value):
                yield DataChange(name, before.values[name], after.values[name], "another law")
            if name in old_shares and name in new_shares and old_shares[name] != new_shares[name]:
                yield DataChange(name, old_shares[name], new_shares[name], "dorm")

    def _probability_changes(self) -> Iterator[DataChange]:
        for key, old_rules in self._old.outline.rules.items():
            old = sorted((self._old.value(rule.probability), rule.name) for rule in old_rules)
            new = sorted(self._new.value(rule.probability) for rule in self._new.outline.rules.get(key, ()))
            for (before, name), after in zip(old, new, strict=False):
                if before != after:
                    yield DataChange(name, before, after, "the probability of a dependency")


def _plain(model: Model, settings: Settings) -> Model:
    """The model with the values that are set, and with gates and rules for its groups and standby blocks."""
    model = with_checked_values(model, settings.overrides, settings.mission_time)
    if problems := unset_problems(model):
        raise InputError(problems)
    return with_plain_blocks(model)


def _has_substitutions(model: Model) -> bool:
    return bool(model.plant and model.plant.substitutions)


def _laws(study: Study, value: Value | None) -> list[tuple[object, ...]]:
    return [law for law in laws_of(study, [value]) if law[0] in LAWS]
