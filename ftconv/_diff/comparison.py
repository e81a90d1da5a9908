"""Whether two models say the same, and where they do not."""

import time
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import starmap
from typing import NamedTuple

from ftconv._analysis.results import Result
from ftconv._analysis.run import policy
from ftconv._analysis.run.stages import run
from ftconv._analysis.run.study import Study
from ftconv._analysis.run.tops import top_names
from ftconv._analysis.settings import Settings
from ftconv._budget import Budget, Limits
from ftconv._diff.data_changes import data_changes, lesser_changes, values_of
from ftconv._diff.differences import DataChange, Difference, SequenceChange, TopChange
from ftconv._diff.plant_changes import PlantComparison
from ftconv._diff.shared_logic import SharedLogic
from ftconv._errors import InputError
from ftconv._formats.loading import load_sources
from ftconv._formats.registry import named
from ftconv._formats.set_values import in_model_units, set_warnings
from ftconv._logic.initiators import missed_initiators
from ftconv._model.diagrams.composite import has_standby
from ftconv._model.expressions.expression import DEFAULT_MISSION_TIME
from ftconv._model.model import Model
from ftconv._model.overrides import with_overrides
from ftconv._model.trees.formula import substitute
from ftconv._model.trees.initiators import initiators_by_top
from ftconv._model.validation import value_problems
from ftconv._workers.placement import IN_THIS_PROCESS, Placement


class _Pair(NamedTuple):
    """The names of two tops that are compared."""

    old: str
    new: str


class _Figures(NamedTuple):
    """The results of both models for all that may have moved."""

    old: dict[str, Result]
    new: dict[str, Result]

    def of_top(self, top: TopChange) -> TopChange:
        if old := self.old.get(top.old_name):
            top = replace(top, old=old.probability or old.frequency)
        if new := self.new.get(top.new_name):
            top = replace(top, new=new.probability or new.frequency)
        return top

    def of_sequence(self, change: SequenceChange) -> SequenceChange:
        if old := self.old.get(change.old_name):
            change = replace(change, old=old.probability, old_frequency=old.frequency)
        if new := self.new.get(change.new_name):
            change = replace(change, new=new.probability, new_frequency=new.frequency)
        return change


def compare(
    old: Model,
    new: Model,
    settings: Settings,
    started: float | None = None,
    placement: Placement = IN_THIS_PROCESS,
    new_values: Mapping[str, float | str] | None = None,
) -> Difference:
    """Compare tops of the same name, or the only top of each model; and sequences of the same name.

    `new_values` are set in the new model alone.
    """
    settings = replace(settings, sweep={}, target=None)
    if _ignores_case(old) and _ignores_case(new):
        is_a_set = any(named(source.format).is_a_set for source in new.sources)
        new = _read_like(old, new) if is_a_set else _spelled_like(old, new)
    set_notes: list[str] = []
    if new_values:
        values = Settings(overrides=new_values).overrides
        set_notes = set_warnings(new, values)
        new = with_overrides(new, in_model_units(new, values))
        times = (settings.mission_time, new.mission_time, DEFAULT_MISSION_TIME)
        if problems := value_problems(new, next(hours for hours in times if hours is not None)):
            raise InputError(problems)
    budget = Budget(Limits(settings.memory_limit), (started or time.monotonic()) + settings.time_limit)
    if any(model.is_dynamic or has_standby(model) for model in (old, new)):
        difference = _compare_dynamic(old, new, settings, budget, placement)
        return replace(difference, notes=(*set_notes, *difference.notes))
    before, after = Study(old, settings, budget), Study(new, settings, budget)
    logic = SharedLogic(before, after)
    plants = None
    if old.plant or new.plant:
        plants = PlantComparison(logic)
    others = plants.names if plants else {}
    old_tops, new_tops = top_names(old, settings, others), top_names(new, settings, others)
    pairs = _paired(old_tops, new_tops)
    deciding = budget.part(share=policy.DECIDING_SHARE)
    sequences: list[SequenceChange] = []
    if plants:
        pairs = list(dict.fromkeys([*pairs, *starmap(_Pair, plants.frequency_gates())]))
        sequences = plants.compare(pairs, deciding.part(share=policy.PLANT_SHARE if pairs else 1.0))
    tops = _top_changes(logic, pairs, deciding)

    data = list(data_changes(before, after))
    data += _initiator_changes(before, after, [top for top in tops if top.same_logic], data)
    changed = {change.event for change in data}
    moved = [
        top
        for top in tops
        if not top.same_logic
        or _rests_on(before.model, top.old_name, changed)
        or _rests_on(after.model, top.new_name, changed)
    ]
    moved += [change for change in sequences if plants and plants.has_moved(change, changed)]
    old_budget = budget.part(share=policy.OLD_FIGURES_SHARE)
    figures = _Figures(
        old=_results(old, [top.old_name for top in moved], settings, old_budget, placement),
        new=_results(new, [top.new_name for top in moved], settings, budget, placement),
    )

    old_paired, new_paired = {pair.old for pair in pairs}, {pair.new for pair in pairs}
    difference = Difference(
        tops=tuple(map(figures.of_top, tops)),
        removed_tops=tuple(name for name in old_tops if name not in old_paired),
        added_tops=tuple(name for name in new_tops if name not in new_paired),
        data=tuple(data),
        notes=(*set_notes, *lesser_changes(before, after, changed)),
    )
    if not plants:
        return difference
    return replace(
        difference,
        sequences=tuple(
            figures.of_sequence(change) for change in sequences if not plants.is_in_phase(change)
        ),
        phases=tuple(figures.of_sequence(change) for change in sequences if plants.is_in_phase(change)),
        removed_sequences=plants.removed,
        added_sequences=plants.added,
        plant=tuple(plants.changes()),
        notes=(*difference.notes, *plants.notes(sequences)),
    )


def _compare_dynamic(
    old: Model, new: Model, settings: Settings, budget: Budget, placement: Placement
) -> Difference:
    from ftconv._diff.dynamic_changes import DynamicComparison

    dynamic = DynamicComparison(old, new, settings, budget)
    before, after = dynamic.old.logic, dynamic.new.logic
    old_tops, new_tops = top_names(old, settings, {}), top_names(new, settings, {})
    pairs = _paired(old_tops, new_tops)
    outlined = _top_changes(SharedLogic(before, after), pairs, budget.part(share=policy.DECIDING_SHARE))
    tops = [dynamic.judged(top) for top in outlined]
    initiators = _initiator_changes(before, after, [top for top in tops if top.same_logic], dynamic.data)
    moved = [top for top in tops if dynamic.has_moved(top)]
    figures = _Figures({}, {})
    notes = list(dynamic.notes())
    try:
        old_budget = budget.part(share=policy.OLD_FIGURES_SHARE)
        figures.old.update(_results(old, [top.old_name for top in moved], settings, old_budget, placement))
        figures.new.update(_results(new, [top.new_name for top in moved], settings, budget, placement))
    except InputError as error:
        notes.append(f"some figures are not known: {error.problems[0].message}")
    return Difference(
        tops=tuple(dynamic.by_figures(figures.of_top(top)) for top in tops),
        removed_tops=tuple(name for name in old_tops if name not in {pair.old for pair in pairs}),
        added_tops=tuple(name for name in new_tops if name not in {pair.new for pair in pairs}),
        data=(*dynamic.data, *initiators),
        notes=tuple(notes),
        sequences=tuple(dynamic.sequences()),
    )


def _paired(old_tops: list[str], new_tops: list[str]) -> list[_Pair]:
    if len(old_tops) == len(new_tops) == 1:
        return [_Pair(old_tops[0], new_tops[0])]
    in_new = set(new_tops)
    return [_Pair(name, name) for name in old_tops if name in in_new]


def _top_changes(logic: SharedLogic, pairs: list[_Pair], budget: Budget) -> list[TopChange]:
    def compared(pair: _Pair, turn: Budget) -> TopChange:
        return logic.compared(pair.old, pair.new, logic.old.top(pair.old), logic.new.top(pair.new), turn)

    return logic.in_turns([partial(compared, pair) for pair in pairs], budget)


def _initiator_changes(
    before: Study, after: Study, tops: list[TopChange], told: list[DataChange]
) -> Iterator[DataChange]:
    """For tops of equal logic: the initiators that only one of them names, and that count in its figure."""
    old_initiators = initiators_by_top(before.model, [top.old_name for top in tops])
    new_initiators = initiators_by_top(after.model, [top.new_name for top in tops])
    old_values, new_values = values_of(before), values_of(after)
    known = {change.event for change in told}
    for top in tops:
        old, new = old_initiators[top.old_name], new_initiators[top.new_name]
        lost = missed_initiators(before.builder, top.old_name, old, new)
        gained = missed_initiators(after.builder, top.new_name, new, old)
        for names, change in ((lost, "no longer"), (gained, "now")):
            for name in names:
                if name not in known:
                    note = f"{change} an initiator of '{top.new_name}'"
                    yield DataChange(name, old_values.get(name), new_values.get(name), note)


def _rests_on(model: Model, top: str, events: set[str]) -> bool:
    return bool(events) and not events.isdisjoint(model.under(top))


def _results(
    model: Model, names: list[str], settings: Settings, budget: Budget, placement: Placement
) -> dict[str, Result]:
    if not names:
        return {}
    seconds = max(policy.LEAST_FIGURES_SECONDS, budget.seconds)
    asked = replace(settings, tops=names, cut_sets="none", time_limit=seconds)
    results = run(model, asked, placement=placement)
    wanted = set(names)
    found = [result for result in (*results.sequences, *results.phases) if result.top in wanted]
    return {result.top: result for result in (*results, *found)}


def _ignores_case(model: Model) -> bool:
    formats = [named(source.format) for source in model.sources if source.role == "model"]
    with_logic = [format for format in formats if not format.is_data] or formats
    return all(format.ignores_case for format in with_logic)


def _names(model: Model) -> set[str]:
    names = {*model.gates, *model.basic_events, *model.house_events}
    for tree in model.plant.event_trees.values() if model.plant else ():
        names |= {tree.name, *tree.sequences, *(each.end_state for each in tree.sequences.values())}
    return names


def _read_like(old: Model, new: Model) -> Model:
    """A MAR-D model, read anew with each name as another model spells it."""
    known, taken = _names(old), _names(new)
    strange = {name.upper() for name in taken - known} - {name.upper() for name in taken & known}
    spellings = [name for name in sorted(known - taken) if name.upper() in strange]
    return load_sources(new.sources, spellings) if spellings else new


def _spelled_like(old: Model, new: Model) -> Model:
    """A CAFTA model, whose names ignore letter case, with each name as another such model spells it."""
    known = {*old.gates, *old.basic_events}
    taken = {*new.gates, *new.basic_events}
    spellings = {name.upper(): name for name in sorted(known - taken)}
    names = {name: name if name in known else spellings.pop(name.upper(), name) for name in sorted(taken)}
    gates = [
        replace(gate, name=names[gate.name], formula=substitute(gate.formula, names.__getitem__))
        for gate in new.gates.values()
    ]
    events = [replace(event, name=names[event.name]) for event in new.basic_events.values()]
    return replace(
        new,
        gates={gate.name: gate for gate in gates},
        basic_events={event.name: event for event in events},
        declared_tops=[names[top] for top in new.declared_tops],
    )
