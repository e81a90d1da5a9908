"""How the sequences, the phases and the rules of two plants differ."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ftconv._budget import Budget, Exhausted
from ftconv._diff.data_changes import laws_of
from ftconv._diff.differences import SequenceChange
from ftconv._diff.path_changes import is_same_sum, part_changes
from ftconv._diff.plant_description import Described, Description
from ftconv._diff.shared_logic import SharedLogic
from ftconv._errors import some
from ftconv._formats.frequencies import declared_units
from ftconv._logic.literals import Literal
from ftconv._logic.networks.as_gates import without_networks
from ftconv._logic.simplify import canonical
from ftconv._model.event_trees.plant import Frequency, FrequencyKind, SuccessRule
from ftconv._model.event_trees.subject import Kind

_MEMBERSHIPS = {Kind.END_STATE: "end states", Kind.GROUP: "groups of initiators"}


class _Pair(NamedTuple):
    """Two results that are compared."""

    old_name: str
    new_name: str
    old: Described
    new: Described


class PlantComparison:
    """Compares two models, of which at least one has a plant. Raises InputError as an analysis would."""

    def __init__(self, logic: SharedLogic) -> None:
        self._logic = logic
        self._old = Description(logic.old)
        self._new = Description(logic.new)
        self._asked = set(logic.old.study.settings.tops)
        self._pairs: dict[str, _Pair] = {}
        old, new = self._wanted(self._old), self._wanted(self._new)
        self._shared = [
            name for name in old | new if name in self._old.sequences and name in self._new.sequences
        ]
        self.removed = tuple(name for name in old if name not in self._new.sequences)
        self.added = tuple(name for name in new if name not in self._old.sequences)
        self._initiators = list(
            dict.fromkeys(
                found.initiator.name + phase
                for found, phase in map(self._old.sequences.__getitem__, self._shared)
            )
        )
        self._memberships = {
            words: (self._old.memberships(kind), self._new.memberships(kind))
            for kind, words in _MEMBERSHIPS.items()
        }

    @property
    def names(self) -> dict[str, None]:
        """Of the sequences and the totals of either model, which `--top` may name."""
        return dict.fromkeys(
            [*self._old.sequences, *self._old.totals, *self._new.sequences, *self._new.totals]
        )

    def frequency_gates(self) -> Iterator[tuple[str, str]]:
        """The old and the new gate of each initiator whose frequency is a gate in both models."""
        for initiator in self._initiators:
            old, new = self._old.frequencies[initiator], self._new.frequencies[initiator]
            if isinstance(old, Frequency) and isinstance(new, Frequency) and _are_gates(old, new):
                yield old.name, new.name

    def compare(self, tops: Sequence[tuple[str, str]], budget: Budget) -> list[SequenceChange]:
        """The sequences of both models; and in each phase of both, the sequences and these pairs of tops."""
        pairs = [
            _Pair(name, name, self._old.sequence(name), self._new.sequence(name)) for name in self._shared
        ]
        for phase in self._old.starts:
            if phase and phase in self._new.starts:
                pairs += [
                    _Pair(old + phase, new + phase, self._old.top(old, phase), self._new.top(new, phase))
                    for old, new in tops
                ]
        self._pairs = {pair.old_name: pair for pair in pairs}
        # Those that are built alike need no time, so the others share all of it.
        unlike = [pair for pair in pairs if pair.old.parts != pair.new.parts]
        answers = self._logic.in_turns([partial(self._compared, pair) for pair in unlike], budget)
        decided = {change.old_name: change for change in answers}
        changes = []
        for pair in pairs:
            change = decided.get(pair.old_name) or SequenceChange(pair.old_name, pair.new_name, True)
            changes.append(
                replace(change, changes=(*change.changes, *self._membership_changes(pair.old_name)))
            )
        return changes

    def is_in_phase(self, change: SequenceChange) -> bool:
        """Whether a change is about a phase."""
        _, phase = self._old.sequences.get(change.old_name, (None, True))
        return bool(phase)

    def has_moved(self, change: SequenceChange, events: set[str]) -> bool:
        """Whether a result's figures may differ, if these events have other values."""
        pair, graph = self._pairs[change.old_name], self._logic.graph
        if pair.old.parts != pair.new.parts and (not change.same_logic or change.changes):
            return True
        if pair.old.initiator and self._has_other_frequency(pair.old.initiator):
            return True
        if not events:
            return False
        nodes = graph.events_under(self._whole(pair.old))
        return not events.isdisjoint(
            [*(graph.names[node] for node in nodes), *(part.initiator for part in pair.old.parts)]
        )

    def changes(self) -> Iterator[str]:
        """What differs beside the sequences themselves."""
        yield from self._frequency_changes()
        yield from self._unit_changes()
        yield from _table_changes(
            "the time fraction of", _time_fractions(self._old), _time_fractions(self._new)
        )
        yield from _table_changes("the process flag of", _process_flags(self._old), _process_flags(self._new))
        old, new = self._cut_set_substitutions(self._old), self._cut_set_substitutions(self._new)
        for word, own, other in (("old", old, new), ("new", new, old)):
            if only := [name for effect, name in own.items() if effect not in other]:
                yield f"only the {word} model changes cut sets as these substitutions do: {some(only)}"

    def notes(self, changes: list[SequenceChange]) -> Iterator[str]:
        """What differs without moving a figure at the mission time."""
        before, after = self._old.side.study, self._new.side.study
        pairs = [self._pairs[change.old_name] for change in changes if not self.has_moved(change, set())]
        names = [
            pair.new_name
            for pair in pairs
            if Counter(laws_of(before, pair.old.laws)) != Counter(laws_of(after, pair.new.laws))
        ]
        if names:
            yield (
                "the same frequency and values on the paths,"
                f" but another failure law or uncertainty distribution: {some(names)}"
            )

    def _wanted(self, plant: Description) -> dict[str, None]:
        """The sequences that `--top` names, alone or by a total, with their phases; or all."""
        asked = set(self._asked)
        for name, (total, phase) in plant.totals.items():
            if self._asked & {name, total.name}:
                asked.update(found.name + phase for found in total.sequences)
        return {
            name: None
            for name, (found, _) in plant.sequences.items()
            if not asked or asked & {name, found.name}
        }

    def _whole(self, described: Described) -> Literal:
        return self._logic.graph.any_of([part.literal for part in described.parts])

    def _compared(self, pair: _Pair, budget: Budget) -> SequenceChange:
        logic = self._logic
        found = logic.compared(
            pair.old_name, pair.new_name, self._whole(pair.old), self._whole(pair.new), budget
        )
        change = SequenceChange(**vars(found), changes=tuple(part_changes(pair.old.parts, pair.new.parts)))
        is_plain = (
            len(pair.old.parts) == len(pair.new.parts) == 1
            and pair.old.parts[0].initiator == pair.new.parts[0].initiator
        )
        if not change.same_logic or (is_plain and not change.changes):
            return change
        try:
            if is_same_sum(pair.old.parts, pair.new.parts, partial(logic.are_equal, budget=budget)):
                return replace(change, changes=())
        except (Exhausted, MemoryError):
            return replace(change, same_logic=None, changes=())
        return replace(
            change, changes=change.changes or ("the same cases are divided differently among its paths",)
        )

    def _membership_changes(self, name: str) -> Iterator[str]:
        for words, (old, new) in self._memberships.items():
            if old.get(name) != new.get(name):
                before, after = (some(side.get(name, [])) or "none" for side in (old, new))
                yield f"its {words} go from {before} to {after}"

    def _has_other_frequency(self, initiator: str) -> bool:
        old, new = self._old.frequencies[initiator], self._new.frequencies[initiator]
        return old != new and not _are_gates(old, new)  # two gates are compared as tops

    def _frequency_changes(self) -> Iterator[str]:
        for initiator in filter(self._has_other_frequency, self._initiators):
            old, new = (_spelled(plant.frequencies[initiator]) for plant in (self._old, self._new))
            yield f"the frequency of '{initiator}' goes from {old} to {new}"

    def _unit_changes(self) -> Iterator[str]:
        old, new = (declared_units(plant.side.study.model) for plant in (self._old, self._new))
        for name in self._initiators:
            if name in old and name in new and old[name] != new[name]:
                yield f"the unit of the frequency of '{name}' goes from {old[name]} to {new[name]}"

    def _cut_set_substitutions(self, plant: Description) -> dict[object, str]:
        """The name of each, by what it does."""
        graph = self._logic.graph
        effects: dict[object, str] = {}
        for name, substitution in plant.plant.substitutions.items():
            if substitution.source:
                hypothesis = canonical(
                    graph, without_networks(graph, plant.side.builder.term(substitution.hypothesis))
                )
                effects[hypothesis, frozenset(substitution.source), substitution.target] = name
        return effects


def _are_gates(*frequencies: float | Frequency | None) -> bool:
    return all(isinstance(each, Frequency) and each.kind is FrequencyKind.GATE for each in frequencies)


def _spelled(frequency: float | Frequency | None) -> str:
    if isinstance(frequency, Frequency):
        return f"that of the {frequency.kind.value} '{frequency.name}'"
    return "none" if frequency is None else repr(frequency)


def _time_fractions(plant: Description) -> dict[str, str]:
    return {
        f"{alignment.name}.{name}": repr(float(phase.time_fraction))
        for alignment in plant.plant.alignments.values()
        for name, phase in alignment.phases.items()
    }


def _process_flags(plant: Description) -> dict[str, str]:
    def spelled(rule: SuccessRule) -> str:
        return f"{rule.flag.value} with '{rule.placeholder}'" if rule.placeholder else rule.flag.value

    return {system: spelled(rule) for system, rule in plant.plant.success_rules.items()}


def _table_changes(what: str, old: Mapping[str, str], new: Mapping[str, str]) -> Iterator[str]:
    for name in {**old, **new}:
        if old.get(name) != new.get(name):
            yield f"{what} '{name}' goes from {old.get(name, 'none')} to {new.get(name, 'none')}"
