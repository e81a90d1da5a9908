"""Which tops a run is about, and each as a weighted sum."""

import math
from collections.abc import Collection

from ftconv._analysis.figures.underflow import factor_of
from ftconv._analysis.measures.choice import Equipment
from ftconv._analysis.results import Progress
from ftconv._analysis.run.study import Study
from ftconv._analysis.run.weighted_sum import Quantity, Top, WeightedTerm, new_top
from ftconv._analysis.settings import Settings
from ftconv._budget import Budget
from ftconv._errors import Location, bad_input, some, suggestion
from ftconv._formats.registry import named
from ftconv._logic.initiators import initiators_by_top
from ftconv._logic.literals import FALSE, TRUE, Literal, Node, node_of
from ftconv._model.event_trees.plant import Plant
from ftconv._model.model import Model
from ftconv._solve.cut_sets.costs import Truncation

_MOST_NAMED = 50
_MOST_SIBLINGS = 20
_NO_SETS = Truncation(max_order=-1)


def top_names(model: Model, settings: Settings, others: Collection[str] = ()) -> list[str]:
    """The tops that the settings name, else the model's own. Raises InputError.

    `others` are the names of the model's sequences, totals and phases, which the settings may name too.
    """
    if settings.tops:
        names = [_known_top(model, name, others) for name in settings.tops if name not in others]
    else:
        names = model.tops
    if not names and not others:
        where = Location(model.sources[0].path if model.sources else "")
        raise bad_input(f"{_without_logic(model)}; add the file that holds its logic", where)
    return list(dict.fromkeys(names))


def _without_logic(model: Model) -> str:
    """What a model has, in which there is nothing to analyse."""
    plant = model.plant or Plant()
    if plant.event_trees:
        return "the model has event trees, but no initiating event that starts one"
    parts = {
        "initiating events": plant.initiators,
        "alignments": plant.alignments,
        "substitutions": plant.substitutions,
        "rules": plant.rules,
    }
    if present := " and ".join(name for name, defined in parts.items() if defined):
        return f"the model has {present}, but no event tree, fault tree or diagram for them"
    return "the model has no gate and no diagram"


def sums_for_tops(study: Study, names: list[str], budget: Budget) -> list[Top]:
    """Gates, events or diagrams, with their functions simplified as far as the budget allows."""
    study.stopwatch.enter("simplifying")
    initiators = initiators_by_top(study.model, names)
    return [_sum_for_top(study, name, initiators[name], budget) for name in names]


def _sum_for_top(study: Study, name: str, initiator_names: list[str], budget: Budget) -> Top:
    study.progress = Progress("simplifying", name)
    root = study.graph.all_of([study.builder.top(name), study.allowed_states])
    initiators = [node_of(study.builder.event(initiator)) for initiator in initiator_names]
    events = sorted({*study.graph.events_under(root), *initiators})
    truncation = Truncation(study.settings.max_order, study.settings.cutoff)
    without_data = [study.events[event].name for event in events if study.events[event].value is None]
    quantity = Quantity.FREQUENCY if initiators else Quantity.PROBABILITY
    own = [study.events[event] for event in events]
    substituted = study.model.events_among(study.plant.substituted())
    equipment = Equipment(study.model, study.mission_time, own + substituted)
    measures = study.choice.measures(equipment, is_frequency=bool(initiators))
    top = new_top(name, study.model.title_of(name), quantity, [], measures)
    if without_data:
        names = some(without_data, _MOST_NAMED)
        study.warn(top, f"no probability is given, as these events have no data: {names}")
    if not initiators:
        top.terms.append(WeightedTerm(study.function(root, events, truncation, budget)))
        return top
    _warn_of_initiators(study, top, root, initiators)
    for initiator in initiators:
        alone = dict.fromkeys(initiators, FALSE) | {initiator: TRUE}
        frequency = study.probabilities.true[initiator]
        given = study.graph.restricted(root, alone)
        beside = truncation_beside(truncation, [frequency], more_events=1)
        function = study.function(given, events, beside, budget)
        function.given = frozenset([initiator])
        event = study.events[initiator]
        factor = None if event.value is None else factor_of(study, event.value)
        top.terms.append(WeightedTerm(function, event.name, factor, lists_initiator=True))
    return top


def _warn_of_initiators(study: Study, top: Top, root: Literal, initiators: list[Node]) -> None:
    if len(initiators) > 1:
        study.warnings.append(
            "initiating events exclude each other, so a cut set with two of them is left out"
        )
    if study.graph.restricted(root, dict.fromkeys(initiators, FALSE)) != FALSE:
        top.caveats.append("a cut set without an initiating event is counted once with each initiating event")


def truncation_beside(truncation: Truncation, weights: list[float], more_events: int = 0) -> Truncation:
    """What is left of a truncation for cut sets that are to be weighted, and to get so many more events."""
    max_order, cutoff = truncation
    weight = math.prod(weights)
    if cutoff and cutoff > weight:
        return _NO_SETS
    return Truncation(
        max_order=None if max_order is None else max_order - more_events,
        cutoff=cutoff / weight if cutoff else None,
    )


def _known_top(model: Model, name: str, others: Collection[str]) -> str:
    """The name as the model spells it."""
    if name in model.diagrams or model.event(name):
        return name
    if any(named(source.format).ignores_case for source in model.sources):
        for gate in model.gates:
            if gate.upper() == name.upper():
                return gate
    private = [gate.name for gate in model.gates.values() if gate.local_name == name]
    if private:
        hint = f"; a private gate is named with its tree: {some(private, 5)}"
    elif others and ("/" in name or "@" in name):
        raise bad_input(_no_such_result(name, others))
    else:
        hint = suggestion(name, [*model.gates, *model.diagrams, *others])
        hint = hint or f"; the tops are {some([*model.tops, *others])}"
    raise bad_input(f"the model has no gate '{name}'{hint}")


def _no_such_result(name: str, others: Collection[str]) -> str:
    """For a name like that of a sequence, a total or a phase: the nearest results that there are."""
    plain, _, phase = name.partition("@")
    versions = [other for other in others if phase and other.startswith(f"{plain}@")]
    if versions:
        return f"the model has no phase or alignment '{phase}'; it has {some(versions)}"
    if plain in others:
        return f"the model has no alignment, so there is no '{name}'"
    without_phases = [other for other in others if "@" not in other]
    owner = name.partition("/")[0]
    if siblings := [other for other in without_phases if other.startswith(f"{owner}/")]:
        hint = f"those of '{owner}' are {some(siblings, _MOST_SIBLINGS)}"
    elif owners := list(dict.fromkeys(other.partition("/")[0] for other in without_phases)):
        hint = f"their names begin with {some(owners, _MOST_SIBLINGS)}, as in '{without_phases[0]}'"
    else:
        hint = f"it has {some(list(others))}"
    return f"the model has no sequence, total or phase '{name}'; {hint}"
