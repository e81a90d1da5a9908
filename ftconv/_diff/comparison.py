"""Whether two models say the same, and where they do not.

A `Comparison` decides on logic and data. Then each model is analysed for the results that may have moved.
"""

import time
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from ftconv._analysis.results import Result
from ftconv._analysis.run import policy
from ftconv._analysis.run.stages import run
from ftconv._analysis.run.study import Study, with_checked_values
from ftconv._analysis.run.tops import top_names
from ftconv._analysis.settings import Settings
from ftconv._budget import Budget, Limits
from ftconv._diff.data_changes import stated_changes
from ftconv._diff.differences import Difference, SequenceChange, TopChange
from ftconv._diff.plants import PlantComparison
from ftconv._diff.static import Comparison, Pair
from ftconv._errors import InputError
from ftconv._formats.loading import load_sources
from ftconv._formats.registry import named
from ftconv._input.overrides.values import set_warnings
from ftconv._model.diagrams.composite import has_standby
from ftconv._model.measures import Measure
from ftconv._model.model import Model
from ftconv._model.trees.formula import substitute
from ftconv._workers.placement import IN_THIS_PROCESS, Placement

_Change = TypeVar("_Change", bound=TopChange)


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
    notes: list[str] = []
    if new_values:
        values = Settings(overrides=new_values).overrides
        notes = set_warnings(new, values)
        new = with_checked_values(new, values, settings.mission_time)
    budget = Budget(Limits(settings.memory_limit), (started or time.monotonic()) + settings.time_limit)
    comparison = _comparison_of(old, new, settings, budget)
    old_tops, new_tops = (top_names(model, settings, comparison.other_names) for model in (old, new))
    pairs = comparison.pairs(old_tops, new_tops)
    found = comparison.difference(pairs, budget.part(share=policy.DECIDING_SHARE))
    notes += found.notes

    events = {change.event for change in found.data}
    compared = [*found.tops, *found.sequences, *found.phases]
    over_time = events | comparison.moving_over_time(events)
    asked = [change for change in compared if comparison.has_moved(change, over_time)]
    before: dict[str, Result] = {}
    after: dict[str, Result] = {}
    try:
        old_budget = budget.part(share=policy.OLD_FIGURES_SHARE)
        before = _results(old, [change.old_name for change in asked], settings, old_budget, placement)
        after = _results(new, [change.new_name for change in asked], settings, budget, placement)
        for measure, names in _to_measure_anew(asked, before, after).items():
            in_measure = replace(settings, measure=measure)
            before |= _results(
                old,
                [name for name, _ in names],
                in_measure,
                budget.part(share=policy.OLD_FIGURES_SHARE),
                placement,
            )
            after |= _results(new, [name for _, name in names], in_measure, budget, placement)
    except InputError as error:
        if not _is_dynamic(old, new):
            raise
        notes.append(f"some figures are not known: {error.problems[0].message}")

    moved = {change.old_name for change in compared if comparison.has_moved(change, events)}

    def with_figures(change: _Change) -> _Change:
        return _with_figures(
            change, before.get(change.old_name), after.get(change.new_name), change.old_name in moved
        )

    old_paired, new_paired = {name for name, _ in pairs}, {name for _, name in pairs}
    return replace(
        found,
        tops=tuple(comparison.by_figures(with_figures(top)) for top in found.tops),
        sequences=tuple(map(with_figures, found.sequences)),
        phases=tuple(map(with_figures, found.phases)),
        removed_tops=tuple(name for name in old_tops if name not in old_paired),
        added_tops=tuple(name for name in new_tops if name not in new_paired),
        notes=tuple(notes),
        stated=tuple(stated_changes(old, new)),
    )


def _is_dynamic(*models: Model) -> bool:
    return any(model.is_dynamic or has_standby(model) for model in models)


def _comparison_of(old: Model, new: Model, settings: Settings, budget: Budget) -> Comparison:
    if _is_dynamic(old, new):
        from ftconv._diff.dynamic import DynamicComparison

        return DynamicComparison(old, new, settings, budget)
    kind = PlantComparison if old.plant or new.plant else Comparison
    return kind(Study(old, settings, budget), Study(new, settings, budget))


def _to_measure_anew(
    changes: Sequence[TopChange], before: Mapping[str, Result], after: Mapping[str, Result]
) -> dict[str, list[Pair]]:
    """The pairs whose answers are in two measures, by the new one, unless that is `probability`."""
    pairs: dict[str, list[Pair]] = {}
    for change in changes:
        old, new = before.get(change.old_name), after.get(change.new_name)
        if old and new and old.answer.measure != new.answer.measure:
            leading = old if new.answer.measure == Measure.PROBABILITY else new
            pairs.setdefault(leading.answer.measure, []).append((old.top, new.top))
    return pairs


def _with_figures(change: _Change, old: Result | None, new: Result | None, has_moved: bool) -> _Change:
    """Those at the mission time are given only if they may have moved."""
    if has_moved or (old and old.answer.measure != Measure.PROBABILITY):
        change = replace(
            change, old_answer=old.answer if old else None, new_answer=new.answer if new else None
        )
    if old and has_moved:
        change = _with_estimates(change, "old", old)
    return _with_estimates(change, "new", new) if new and has_moved else change


def _with_estimates(change: _Change, side: str, result: Result) -> _Change:
    estimates: dict[str, Any] = {side: result.probability or result.frequency}
    if isinstance(change, SequenceChange):
        estimates = {side: result.probability, f"{side}_frequency": result.frequency}
    return replace(change, **estimates)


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
    names = model.event_names()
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
