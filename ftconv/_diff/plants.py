"""How the sequences, the phases and the rules of two plants differ."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace

from ftconv._analysis.run import policy
from ftconv._analysis.run.study import Study
from ftconv._budget import Budget, Exhausted
from ftconv._diff.data_changes import laws_of
from ftconv._diff.differences import Difference, SequenceChange, TopChange
from ftconv._diff.equivalence import smallest_witness
from ftconv._diff.plant_description import Described, Description, is_same_sum, term_changes
from ftconv._diff.static import Comparison, Pair
from ftconv._errors import some
from ftconv._formats.frequencies import declared_units
from ftconv._logic.literals import Literal
from ftconv._logic.networks.as_gates import without_networks
from ftconv._logic.simplify import canonical
from ftconv._model.event_trees.plant import Frequency, FrequencyKind, SuccessRule
from ftconv._model.event_trees.subject import Kind

_MEMBERSHIPS = {Kind.END_STATE: "end states", Kind.GROUP: "groups of initiators"}


class PlantComparison(Comparison):
    """Of two models of which at least one has a plant. Raises InputError as an analysis would."""

    def __init__(self, before: Study, after: Study) -> None:
        super().__init__(before, after)
        old, new = self._old, self._new = Description(self.old), Description(self.new)
        self.other_names = dict.fromkeys([*old.sequences, *old.totals, *new.sequences, *new.totals])
        self._asked = set(before.settings.tops)
        wanted = self._wanted(old) | self._wanted(new)
        self._shared = [name for name in wanted if name in old.sequences and name in new.sequences]
        in_both = map(old.sequences.__getitem__, self._shared)
        self._initiators = list(dict.fromkeys(found.initiator.name + phase for found, phase in in_both))
        self._described: dict[Pair, tuple[Described, Described]] = {}
        self._memberships = {
            words: (old.memberships(kind), new.memberships(kind)) for kind, words in _MEMBERSHIPS.items()
        }

    def pairs(self, old_tops: list[str], new_tops: list[str]) -> list[Pair]:
        """With the old and the new gate of each initiator whose frequency is a gate in both models."""
        pairs = super().pairs(old_tops, new_tops)
        for initiator in self._initiators:
            old, new = self._old.frequencies[initiator], self._new.frequencies[initiator]
            if isinstance(old, Frequency) and isinstance(new, Frequency) and _are_gates(old, new):
                pairs.append((old.name, new.name))
        return list(dict.fromkeys(pairs))

    def difference(self, pairs: list[Pair], budget: Budget) -> Difference:
        changes = self._sequences(pairs, budget.part(share=policy.PLANT_SHARE if pairs else 1.0))
        of_tops = super().difference(pairs, budget)
        old, new = self._old, self._new
        return replace(
            of_tops,
            sequences=tuple(change for change in changes if not self._is_in_phase(change)),
            phases=tuple(filter(self._is_in_phase, changes)),
            removed_sequences=tuple(name for name in self._wanted(old) if name not in new.sequences),
            added_sequences=tuple(name for name in self._wanted(new) if name not in old.sequences),
            plant=tuple(self._other_changes()),
            notes=(*of_tops.notes, *self._notes(changes)),
        )

    def has_moved(self, change: TopChange, events: set[str]) -> bool:
        if not isinstance(change, SequenceChange):
            return super().has_moved(change, events)
        old, new = self._described[change.old_name, change.new_name]
        if old.terms != new.terms and (not change.same_logic or change.changes):
            return True
        if old.initiator and self._has_other_frequency(old.initiator):
            return True
        if not events:
            return False
        under = [self.graph.names[node] for node in self.graph.events_under(self._whole(old))]
        return not events.isdisjoint([*under, *(term.initiator for term in old.terms)])

    def _sequences(self, tops: list[Pair], budget: Budget) -> list[SequenceChange]:
        """The sequences of both models; and in each phase of both, the sequences and these pairs of tops."""
        for name in self._shared:
            self._described[name, name] = self._old.sequence(name), self._new.sequence(name)
        for phase in self._old.starts:
            if phase and phase in self._new.starts:
                for old_top, new_top in tops:
                    described = self._old.top(old_top, phase), self._new.top(new_top, phase)
                    self._described[old_top + phase, new_top + phase] = described
        # Those that are built alike need no time, so the others share all of it.
        unlike = [pair for pair, (old, new) in self._described.items() if old.terms != new.terms]
        decided = dict(zip(unlike, self._in_turns(self._sequence, unlike, budget), strict=True))
        changes = [decided.get(pair) or SequenceChange(*pair, same_logic=True) for pair in self._described]
        return [
            replace(change, changes=(*change.changes, *self._membership_changes(change.old_name)))
            for change in changes
        ]

    def _is_in_phase(self, change: SequenceChange) -> bool:
        if change.old_name not in self._old.sequences:  # a top, which is compared here only in a phase
            return True
        _, phase = self._old.sequences[change.old_name]
        return bool(phase)

    def _other_changes(self) -> Iterator[str]:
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

    def _notes(self, changes: list[SequenceChange]) -> Iterator[str]:
        """What differs without moving a figure at the mission time."""
        names = []
        for change in changes:
            old, new = self._described[change.old_name, change.new_name]
            if self.has_moved(change, set()):
                continue
            if Counter(laws_of(self.old.study, old.laws)) != Counter(laws_of(self.new.study, new.laws)):
                names.append(change.new_name)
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
        return self.graph.any_of([term.literal for term in described.terms])

    def _sequence(self, pair: Pair, budget: Budget) -> SequenceChange:
        def are_equal(first: Literal, second: Literal) -> bool:
            return smallest_witness(self.graph, first, second, budget) is None

        old, new = self._described[pair]
        found = self._compared(pair, self._whole(old), self._whole(new), budget)
        change = SequenceChange(**vars(found), changes=tuple(term_changes(old.terms, new.terms)))
        is_plain = len(old.terms) == len(new.terms) == 1 and old.terms[0].initiator == new.terms[0].initiator
        if not change.same_logic or (is_plain and not change.changes):
            return change
        try:
            if is_same_sum(old.terms, new.terms, are_equal):
                return replace(change, changes=())
        except (Exhausted, MemoryError):
            return replace(change, same_logic=None, changes=())
        changes = change.changes or ("the same cases are divided differently among its paths",)
        return replace(change, changes=changes)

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
        old, new = (declared_units(side.study.model) for side in (self.old, self.new))
        for name in self._initiators:
            if name in old and name in new and old[name] != new[name]:
                yield f"the unit of the frequency of '{name}' goes from {old[name]} to {new[name]}"

    def _cut_set_substitutions(self, plant: Description) -> dict[object, str]:
        """The name of each, by what it does."""
        graph = self.graph
        effects: dict[object, str] = {}
        for name, substitution in plant.plant.substitutions.items():
            if substitution.source:
                written = plant.side.builder.term(substitution.hypothesis)
                hypothesis = canonical(graph, without_networks(graph, written))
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
