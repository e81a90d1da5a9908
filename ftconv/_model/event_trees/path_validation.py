"""Checks on a plant that run its instructions, whose outcome depends on the data and the mission time."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from ftconv._errors import InputError, Problem
from ftconv._model.event_trees.instructions import SetGate
from ftconv._model.event_trees.outline import outline_of
from ftconv._model.event_trees.path_data import PathData
from ftconv._model.event_trees.paths import Collected, Path, Redefinitions, Walk, value_on_path
from ftconv._model.event_trees.plant import FrequencyKind, InitiatingEvent, Plant
from ftconv._model.expressions.evaluation import Evaluator, UnreadableError
from ftconv._model.expressions.expression import Value, parameter
from ftconv._model.loops import loops_among
from ftconv._model.model import Model
from ftconv._model.trees.formula import Term, names_in


def starts_of(model: Model, plant: Plant, mission_time: float) -> dict[str, Path]:
    """The plant's state as it is defined and in each phase, by the end of the results' names.

    Raises InputError.
    """
    walk = Walk(model, plant, mission_time)
    starts = {"": Path()}
    for alignment in plant.alignments.values():
        for name, phase in alignment.phases.items():
            starts[f"@{alignment.name}.{name}"] = walk.after(phase.instructions, Path())
    return starts


def frequency_law(model: Model, initiator: InitiatingEvent, start: Path) -> Value | None:
    """The expression of a frequency that is a parameter or a basic event with data."""
    if initiator.frequency is None:
        return None
    kind, name = initiator.frequency
    law: Value | None = None
    if kind is FrequencyKind.PARAMETER:
        law = parameter(name)
    elif kind is not FrequencyKind.CONSEQUENCE and name in model.basic_events:  # a dynamic gate is one too
        if name in dict(start.data.events):
            return dict(start.data.events)[name]
        law = model.basic_events[name].value
    return None if law is None else value_on_path(model, law, start, dict(start.data.parameters))


def setting_problems(model: Model, plant: Plant, mission_time: float) -> list[Problem]:
    """The frequencies that are out of range, and the loops that `set-gate` closes. It is quick."""
    problems: list[Problem] = []
    with suppress(InputError):  # the walk may need a value that only a run gives, and tells of it then
        starts = starts_of(model, plant, mission_time)
        problems += _frequency_problems(model, plant, mission_time, starts)
        problems += _redefinition_loops(model, plant, mission_time, starts)
    return list(dict.fromkeys(problems))


def path_problems(model: Model, plant: Plant, mission_time: float) -> list[Problem]:
    """All that an analysis would refuse on any path. Common-cause groups must be expanded."""
    data = PathData(model, mission_time)
    problems: list[Problem] = []
    try:
        for phase, start in starts_of(model, plant, mission_time).items():
            paths = [
                (path, f"sequence '{found.name}{phase}'", found.sequence.where)
                for found in outline_of(model, mission_time, start).sequences
                for path in found.paths
            ]
            for top in model.tops if phase else ():
                formulas = (*start.formulas, Collected(top, start.logic, start.data))
                where = (model.diagrams.get(top) or model.event(top) or model.gates[top]).where
                paths.append((replace(start, formulas=formulas), f"top '{top}{phase}'", where))
            for path, what, where in paths:
                try:
                    data.changed_events(path, what, where)
                except InputError as error:
                    problems += error.problems
    except InputError as error:
        problems += error.problems
    return list(dict.fromkeys(problems))


def _frequency_problems(
    model: Model, plant: Plant, mission_time: float, starts: dict[str, Path]
) -> Iterator[Problem]:
    evaluator = Evaluator(model.parameters, mission_time)
    for name, initiator in plant.initiators.items():
        for phase, start in starts.items():
            law = frequency_law(model, initiator, start)
            what = f"initiating event '{name}{phase}': its frequency"
            try:
                frequency = 0.0 if law is None else evaluator.value(law)
            except UnreadableError:
                continue
            except (ValueError, ArithmeticError) as error:
                yield Problem(f"{what} has no value ({error})", *initiator.where)
                break
            if not 0 <= frequency < math.inf:
                message = f"{what} is {frequency:.15g}; give a value that is finite and not negative"
                yield Problem(message, *initiator.where)
                break


def _redefinition_loops(
    model: Model, plant: Plant, mission_time: float, starts: dict[str, Path]
) -> Iterator[Problem]:
    """Two settings close a loop only if one path makes both, so the trees are walked if any might."""
    settings = [instruction for instruction in plant.instructions() if isinstance(instruction, SetGate)]
    possible = {setting.name: model.inputs_of(setting.name) for setting in settings}
    for setting in settings:
        possible[setting.name] += names_in(setting.formula)
    if not _loops_with(model, possible):
        return
    logics: dict[Redefinitions, None] = {}
    for start in starts.values():
        logics[start.logic] = None
        sequences = outline_of(model, mission_time, start).sequences
        for path in [start, *(path for found in sequences for path in found.paths)]:
            logics.update(dict.fromkeys(collected.logic for collected in path.formulas))
    for logic in logics:
        formulas: dict[str, Term] = dict(logic)
        made = [setting for setting in settings if formulas.get(setting.name) == setting.formula]
        inputs: dict[str, list[str]] = {name: [] for name in formulas}
        for setting in made:
            inputs[setting.name] = names_in(setting.formula)
            if loops := _loops_with(model, inputs):
                yield Problem(f"once '{setting.name}' is set, {loops[0].message}", *setting.where)
                break


def _loops_with(model: Model, inputs: dict[str, list[str]]) -> list[Problem]:
    """The loops among the gates, if some of them have these inputs."""
    if not inputs:
        return []
    return loops_among(
        model.gates, lambda name: inputs[name] if name in inputs else model.inputs_of(name), "gates"
    )
