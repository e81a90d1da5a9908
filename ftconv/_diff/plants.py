"""How the sequences, the phases and the rules of two plants differ."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from ftconv._analysis.event_trees.goals import Condition, Goals, Summand
from ftconv._analysis.run import policy
from ftconv._analysis.run.study import Study
from ftconv._budget import Budget, Exhausted
from ftconv._diff.data_changes import laws_of
from ftconv._diff.differences import Difference, SequenceChange, TopChange
from ftconv._diff.equivalence import smallest_witness
from ftconv._diff.static import Comparison, Pair, Side
from ftconv._errors import some
from ftconv._formats.frequencies import declared_units
from ftconv._logic.builder import Builders
from ftconv._logic.literals import FALSE, Literal
from ftconv._logic.networks.as_gates import without_networks
from ftconv._logic.simplify import canonical
from ftconv._model.event_trees.outline import Total, outline_of
from ftconv._model.event_trees.path_validation import frequency_law, starts_of
from ftconv._model.event_trees.paths import Path
from ftconv._model.event_trees.plant import Frequency, FrequencyKind, InitiatingEvent, SuccessRule
from ftconv._model.event_trees.subject import Kind
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.expressions.expression import Expression, Value

_MEMBERSHIPS = {Kind.END_STATE: "end states", Kind.GROUP: "groups of initiators"}
_ROUNDING = 1e-14  # of a factor: products and sums in another order differ by so much


class _PathTerm(NamedTuple):
    """A term of a result: a function, on the probabilities that its path has set, times a factor."""

    literal: Literal
    factor: float
    data: frozenset[tuple[str, float]]
    initiator: str | None


class _Described(NamedTuple):
    """A sequence, or a top or a sequence in a phase."""

    terms: list[_PathTerm]
    laws: list[Value]
    """The expressions behind its factors, its data and its frequency."""
    initiator: str | None = None
    """A sequence's, with the phase."""


class _Description:
    """All that decides one plant's results, in a form that does not depend on how a file spells it.

    A name in a phase ends as that of its result does.
    """

    def __init__(self, side: Side) -> None:
        study = side.study
        self.side = side
        self.plant = study.plant
        self.starts = starts_of(study.model, self.plant, study.mission_time)
        self._goals = Goals(study)
        self._evaluator = Evaluator(study.model.parameters, study.mission_time)
        self._builders = Builders(side.builder)
        outlines = {
            phase: outline_of(study.model, study.mission_time, start) for phase, start in self.starts.items()
        }
        self.sequences = {
            found.name + phase: (found, phase)
            for phase, outline in outlines.items()
            for found in outline.sequences
        }
        self.totals: dict[str, tuple[Total, str]] = {
            total.name + phase: (total, phase)
            for phase, outline in outlines.items()
            for total in outline.totals
        }

    @cached_property
    def frequencies(self) -> dict[str, float | Frequency | None]:
        """That of each initiator that has sequences: its value, or the result that gives it."""
        return {
            found.initiator.name + phase: self._frequency(found.initiator, self.starts[phase])
            for found, phase in self.sequences.values()
        }

    def memberships(self, kind: Kind) -> dict[str, list[str]]:
        """For each sequence, the end states or the groups whose totals hold it."""
        subjects: dict[str, list[str]] = {}
        for total, phase in self.totals.values():
            for found in total.sequences if total.kind is kind else ():
                subjects.setdefault(found.name + phase, []).append(total.of)
        return {name: sorted(own) for name, own in subjects.items()}

    def sequence(self, name: str) -> _Described:
        """Raises InputError for what an analysis would refuse."""
        found, phase = self.sequences[name]
        described = self._described(self._goals.of_sequence(found, None))
        law = frequency_law(self.side.study.model, found.initiator, self.starts[phase])
        if law is not None:
            described.laws.append(law)
        return described._replace(initiator=found.initiator.name + phase)

    def top(self, name: str, phase: str) -> _Described:
        """Raises InputError for what an analysis would refuse."""
        return self._described(self._goals.of_top(name, self.starts[phase]))

    def _frequency(self, initiator: InitiatingEvent, start: Path) -> float | Frequency | None:
        model, frequency = self.side.study.model, initiator.frequency
        law = frequency_law(model, initiator, start)
        if law is not None:
            return float(self._evaluator.value(law))
        if frequency is None or frequency.kind is FrequencyKind.CONSEQUENCE:
            return frequency
        return Frequency(FrequencyKind.GATE, frequency.name) if frequency.name in model.gates else None

    def _described(self, summands: list[Summand]) -> _Described:
        graph = self.side.builder.graph
        described = _Described([], [])
        for summand in summands:
            literal = graph.any_of([self._path(conditions) for conditions in summand.function.paths])
            if literal == FALSE:
                continue
            factor = math.prod([fraction.estimate.value for fraction in summand.fractions], start=1.0)
            described.terms.append(
                _PathTerm(literal, factor, self._values(summand.function.data), summand.initiator)
            )
            described.laws.extend(value for _, value in summand.function.data)
            described.laws.extend(each.law for each in summand.fractions if isinstance(each.law, Expression))
        return described

    def _values(self, data: Iterable[tuple[str, Value]]) -> frozenset[tuple[str, float]]:
        """To set an event to the value that it has is no change."""
        values = {name: float(self._evaluator.value(value)) for name, value in data}
        own = self.side.study.values
        return frozenset((name, value) for name, value in values.items() if value != own[name])

    def _path(self, conditions: Iterable[Condition]) -> Literal:
        literals = [self._builders.literal(*condition) for condition in conditions]
        return self.side.builder.graph.all_of([self.side.allowed_states, *literals])


def _term_changes(old: list[_PathTerm], new: list[_PathTerm]) -> Iterator[str]:
    """The differences that show without a look at the logic."""
    old_data = {setting for term in old for setting in term.data}
    new_data = {setting for term in new for setting in term.data}
    for event in sorted({event for event, _ in old_data ^ new_data}):
        before, after = (
            _listed([value for name, value in data if name == event]) or "its own"
            for data in (old_data, new_data)
        )
        yield f"the probability of '{event}' on its paths goes from {before} to {after}"
    before, after = (_listed([term.factor for term in terms]) for terms in (old, new))
    if before and after and before != after:
        yield f"the factors of its paths go from {before} to {after}"


def _is_same_sum(
    old: list[_PathTerm], new: list[_PathTerm], are_equal: Callable[[Literal, Literal], bool]
) -> bool:
    """Whether each function, on the same data, has the same sum of factors on both sides."""
    kinds: list[_PathTerm] = []

    def place_of(term: _PathTerm) -> int:
        for place, kind in enumerate(kinds):
            is_alike = kind.data == term.data and kind.initiator == term.initiator
            if is_alike and are_equal(kind.literal, term.literal):
                return place
        kinds.append(term)
        return len(kinds) - 1

    def sums_of(terms: list[_PathTerm]) -> dict[int, float]:
        sums: dict[int, float] = {}
        for term in terms:
            place = place_of(term)
            sums[place] = sums.get(place, 0.0) + term.factor
        return sums

    before, after = sums_of(old), sums_of(new)
    return all(
        math.isclose(before.get(place, 0.0), after.get(place, 0.0), rel_tol=_ROUNDING)
        or are_equal(kind.literal, FALSE)
        for place, kind in enumerate(kinds)
    )


def _listed(numbers: list[float]) -> str:
    return " and ".join(f"{number:.15g}" for number in sorted(numbers))


class PlantComparison(Comparison):
    """Of two models of which at least one has a plant. Raises InputError as an analysis would."""

    def __init__(self, before: Study, after: Study) -> None:
        super().__init__(before, after)
        old, new = self._old, self._new = _Description(self.old), _Description(self.new)
        self.other_names = dict.fromkeys([*old.sequences, *old.totals, *new.sequences, *new.totals])
        self._asked = set(before.settings.tops)
        wanted = self._wanted(old) | self._wanted(new)
        self._shared = [name for name in wanted if name in old.sequences and name in new.sequences]
        in_both = map(old.sequences.__getitem__, self._shared)
        self._initiators = list(dict.fromkeys(found.initiator.name + phase for found, phase in in_both))
        self._described: dict[Pair, tuple[_Described, _Described]] = {}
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

    def _wanted(self, plant: _Description) -> dict[str, None]:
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

    def _whole(self, described: _Described) -> Literal:
        return self.graph.any_of([term.literal for term in described.terms])

    def _sequence(self, pair: Pair, budget: Budget) -> SequenceChange:
        def are_equal(first: Literal, second: Literal) -> bool:
            return smallest_witness(self.graph, first, second, budget) is None

        old, new = self._described[pair]
        found = self._compared(pair, self._whole(old), self._whole(new), budget)
        change = SequenceChange(**vars(found), changes=tuple(_term_changes(old.terms, new.terms)))
        is_plain = len(old.terms) == len(new.terms) == 1 and old.terms[0].initiator == new.terms[0].initiator
        if not change.same_logic or (is_plain and not change.changes):
            return change
        try:
            if _is_same_sum(old.terms, new.terms, are_equal):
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

    def _cut_set_substitutions(self, plant: _Description) -> dict[object, str]:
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


def _time_fractions(plant: _Description) -> dict[str, str]:
    return {
        f"{alignment.name}.{name}": repr(float(phase.time_fraction))
        for alignment in plant.plant.alignments.values()
        for name, phase in alignment.phases.items()
    }


def _process_flags(plant: _Description) -> dict[str, str]:
    def spelled(rule: SuccessRule) -> str:
        return f"{rule.flag.value} with '{rule.placeholder}'" if rule.placeholder else rule.flag.value

    return {system: spelled(rule) for system, rule in plant.plant.success_rules.items()}


def _table_changes(what: str, old: Mapping[str, str], new: Mapping[str, str]) -> Iterator[str]:
    for name in {**old, **new}:
        if old.get(name) != new.get(name):
            yield f"{what} '{name}' goes from {old.get(name, 'none')} to {new.get(name, 'none')}"
