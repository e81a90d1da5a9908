"""What is to be solved for a plant, in the model's own names, so that any process can do it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple, TypeAlias

from ftconv._analysis.figures.underflow import factor_of
from ftconv._analysis.measures.answers import changing_laws
from ftconv._analysis.measures.choice import Equipment
from ftconv._analysis.run.study import Study
from ftconv._analysis.run.tops import truncation_beside
from ftconv._analysis.run.weighted_sum import Factor, WeightedTerm
from ftconv._errors import NOWHERE
from ftconv._logic.initiators import initiators_by_top
from ftconv._model.event_trees.outline import AccidentSequence
from ftconv._model.event_trees.path_data import ChangedEvents, PathData, PathProbabilities
from ftconv._model.event_trees.paths import Collected, Path, Redefinitions
from ftconv._model.event_trees.plant import FrequencyKind, InitiatingEvent
from ftconv._model.expressions.expression import Value
from ftconv._model.measures import Measure
from ftconv._model.trees.formula import Term, names_in
from ftconv._solve.cut_sets.costs import Truncation
from ftconv._walk import inputs_first


class Condition(NamedTuple):
    """A formula, under the house events and the gates that were set when it was collected."""

    formula: Term
    logic: Redefinitions


class Goal(NamedTuple):
    """A Boolean function: true if all conditions of any of its paths hold."""

    paths: tuple[tuple[Condition, ...], ...]
    data: ChangedEvents
    truncation: Truncation
    is_sequence: bool
    measures: tuple[Measure, ...]
    factors: tuple[Value, ...]
    """What the path has collected that changes with time."""


Summand: TypeAlias = WeightedTerm[Goal]
"""A term of a sum, before it is solved."""


class Goals:
    """Turns sequences, and tops in phases, into summands."""

    def __init__(self, study: Study) -> None:
        self._study = study
        self._data = PathData(study.model, study.mission_time)
        self._asked = Truncation(study.settings.max_order, study.settings.cutoff)
        self._initiators_in_logic = _initiators_in_logic(study)

    @cached_property
    def _equipment(self) -> Equipment:
        """Those of all event trees, so that a total has the measure of each of its sequences."""
        return self._equipment_under(self._study.plant.names_in_formulas())

    def _equipment_under(self, roots: Iterable[str]) -> Equipment:
        """With all that the model's instructions set or collect."""
        study, model = self._study, self._study.model
        if not study.needs.measures:
            return Equipment(model, study.mission_time, [])
        under = inputs_first([*roots, *study.plant.substituted()], model.inputs_of)
        return Equipment(model, study.mission_time, model.events_among(under), study.plant.values())

    def _changing(self, fractions: Sequence[Factor]) -> tuple[Value, ...]:
        return changing_laws(self._study.model, fractions) if self._study.needs.measures else ()

    def conditions(self, initiator: InitiatingEvent, formulas: Iterable[Collected]) -> tuple[Condition, ...]:
        """Formulas that are collected after an initiator, which has occurred while no other has."""
        own_event = None
        if initiator.frequency and initiator.frequency.kind is FrequencyKind.BASIC_EVENT:
            own_event = initiator.frequency.name
        occurred = frozenset((name, name == own_event) for name in self._initiators_in_logic)
        return _conditions(formulas, occurred)

    def of_sequence(self, sequence: AccidentSequence, frequency: Factor | None) -> list[Summand]:
        """Paths that collect formulas only, on the same data, are ORed. All others are added."""
        initiator = sequence.initiator
        alike: dict[object, tuple[ChangedEvents, list[Path]]] = {}
        changed = self._data.of_sequence(
            sequence.paths, f"sequence '{sequence.name}'", sequence.sequence.where
        )
        for number, (path, data) in enumerate(zip(sequence.paths, changed, strict=True)):
            _, paths = alike.setdefault(number if path.factors else data, (data, []))
            paths.append(path)
        measures = self._study.choice.measures(self._equipment, is_frequency=bool(frequency))
        summands = []
        for data, paths in alike.values():
            fractions = tuple(factor_of(self._study, factor) for factor in paths[0].factors)
            weights = [factor.estimate.value for factor in (frequency, *fractions) if factor]
            conditions = tuple(self.conditions(initiator, path.formulas) for path in paths)
            truncation = truncation_beside(self._asked, weights)
            goal = Goal(conditions, data, truncation, True, measures, self._changing(fractions))
            probabilities = self._probabilities(paths, data)
            summands.append(
                WeightedTerm(goal, initiator.name, frequency, fractions, probabilities=probabilities)
            )
        return summands

    def of_top(self, name: str, start: Path) -> list[Summand]:
        """A gate, an event or a diagram, after the instructions of a phase have made `start`."""
        study = self._study
        path = replace(start, formulas=(*start.formulas, Collected(name, start.logic, start.data)))
        data = self._data.changed_events(path, f"top '{name}'", NOWHERE)
        fractions = tuple(factor_of(study, factor) for factor in path.factors)
        shares = [factor.estimate.value for factor in fractions]
        probabilities = self._probabilities([path], data)
        initiators = initiators_by_top(study.model, [name])[name]
        equipment = self._equipment_under([*study.model.roots_of(name), *_names_set_to(start)])
        measures = study.choice.measures(equipment, is_frequency=bool(initiators))
        conditions = _conditions(path.formulas, frozenset())
        truncation = truncation_beside(self._asked, shares)
        goal = Goal((conditions,), data, truncation, False, measures, self._changing(fractions))
        if not initiators:
            return [WeightedTerm(goal, fractions=fractions, probabilities=probabilities)]
        summands = []
        for initiator in initiators:
            law = dict(data).get(initiator, study.model.basic_events[initiator].value)
            frequency = None if law is None else factor_of(study, law)
            weights = [frequency.estimate.value, *shares] if frequency else shares
            alone = frozenset((other, other == initiator) for other in initiators)
            truncation = truncation_beside(self._asked, weights, more_events=1)
            goal = goal._replace(paths=(_conditions(path.formulas, alone),), truncation=truncation)
            summand = WeightedTerm(goal, initiator, frequency, fractions, probabilities=probabilities)
            summands.append(summand._replace(lists_initiator=True))
        return summands

    def _probabilities(self, paths: list[Path], data: ChangedEvents) -> PathProbabilities | None:
        """Only importance needs them."""
        return self._data.probabilities(paths, data) if self._study.needs.lists_cut_sets else None


def _names_set_to(path: Path) -> list[str]:
    """Those in the formulas that instructions have given to gates."""
    return [name for _, formula in path.logic for name in names_in(formula)]


def _conditions(formulas: Iterable[Collected], occurred: Redefinitions) -> tuple[Condition, ...]:
    return tuple(
        Condition(collected.formula, collected.logic | occurred if occurred else collected.logic)
        for collected in formulas
    )


def _initiators_in_logic(study: Study) -> list[str]:
    """The basic events with a frequency that formulas name. Each is true only after itself."""
    initiators = {name for name, event in study.model.basic_events.items() if event.initiator}
    if not initiators:
        return []
    formulas = [*(gate.formula for gate in study.model.gates.values()), *study.plant.formulas()]
    return sorted(initiators.intersection(name for formula in formulas for name in names_in(formula)))
