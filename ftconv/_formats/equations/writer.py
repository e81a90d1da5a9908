"""Writing a model as equations: the top first, and each gate and event in the order of its first use.

Nothing is aligned in columns, so that a small change to the model is a small change to the file. A figure
gets FIT or years only if that reads back to the last bit.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby

from ftconv._formats.equations.dependencies import dependency_line
from ftconv._formats.equations.lines import spelled_name
from ftconv._formats.equations.reader import is_readable
from ftconv._formats.equations.spelling import INDENT, WIDTH, formula_lines, value_text, without_clashes
from ftconv._formats.model_words import words_of
from ftconv._input.event_words import CCF_MODELS
from ftconv._input.keywords import DIMENSIONS, availability_of, keywords_of
from ftconv._input.tokens import quoted
from ftconv._input.units import with_rate_unit
from ftconv._model.definition import UNDEVELOPED
from ftconv._model.expressions.expression import UNSET, Expression, Value
from ftconv._model.laws.table import Dimension
from ftconv._model.model import BasicEvent, CcfGroup, HouseEvent, Model, Parameter

HOLDS = (
    "gates",
    "negation",
    "connectives",
    "nesting",
    "constants",
    "house events",
    "undeveloped",
    "common cause",
    "rates",
    "laws",
    "lifetimes",
    "expressions",
    "unset",
    "labels",
    "gate labels",
    "sources",
    "dynamic gates",
    "any text",
    "measures",
    "availability",
    "frequency unit",
)

_FACTOR_KEYS = {model: key for key, model in CCF_MODELS.items()}
_DIMENSION_OF_UNIT = {"hours": Dimension.TIME, "hours-1": Dimension.RATE}
_OTHER_UNITS = ("years", "years-1", "fit")
_Described = tuple[BasicEvent | HouseEvent, list[str]]
"""An event with its data as written."""


def losses(model: Model) -> Iterator[tuple[int, str, str]]:
    """What a file cannot say, beyond what `HOLDS` shows."""
    labels = sum(bool(container.label) for container in model.containers.values())
    yield labels, "labels of Open-PSA's fault trees and components", "left out"
    lost_units = _OTHER_UNITS if _hours_fit(model) else (*_OTHER_UNITS, *_DIMENSION_OF_UNIT)
    count = sum(parameter.unit in lost_units for parameter in model.parameters.values())
    yield count, "the unit of every parameter", "left out, with no change to any value"


def write(model: Model) -> bytes:
    """The file for a model without diagrams and event trees."""
    trees = _in_order_of_use(model)
    paragraphs = [
        _preamble(model),
        *(_gates(model, tree) for tree in trees),
        map(dependency_line, model.dependencies.values()),
        *_data(model, [name for tree in trees for name in tree], with_units=_hours_fit(model)),
    ]
    return _text(paragraphs, model).encode()


def _text(paragraphs: Iterable[Iterable[str]], model: Model) -> str:
    texts = ["".join(f"{line}\n" for line in lines) for lines in paragraphs]
    return without_clashes("\n".join(filter(None, texts)), model.parameters)


def _data(model: Model, used: list[str], with_units: bool) -> Iterator[Iterable[str]]:
    """The paragraphs of events, groups and parameters. `with_units` is about the parameters."""
    names = dict.fromkeys([*used, *model.basic_events, *model.house_events])
    members = model.groups_by_member()
    loners = [name for name in names if name not in members]
    events = [model.basic_events[name] for name in loners if name in model.basic_events]
    houses = [model.house_events[name] for name in names if name in model.house_events]
    yield _event_lines(_alike_together((event, _event_data(event, model.frequency_unit)) for event in events))
    yield from (_group(model, group) for group in model.ccf_groups.values())
    yield _event_lines(_alike_together((house, [f"house={value_text(house.state)}"]) for house in houses))
    yield [_parameter(parameter, with_units) for parameter in model.parameters.values()]


def _hours_fit(model: Model) -> bool:
    """Whether the parameters in hours, or per hour, can show it. Other formats check their uses less."""
    if not any(parameter.unit in _DIMENSION_OF_UNIT for parameter in model.parameters.values()):
        return True
    dependencies = map(dependency_line, model.dependencies.values())
    return is_readable(_text([dependencies, *_data(model, [], with_units=True)], model))


def _in_order_of_use(model: Model) -> list[list[str]]:
    """For each top, unused gate and input of a dependency: the gates and events that it first uses."""
    seen: set[str] = set()
    trees = []
    ruled = [name for dependency in model.dependencies.values() for name in dependency.inputs]
    for root in [*model.tops, *model.unused_gates(), *ruled]:
        tree = []
        pending = [root]
        while pending:
            name = pending.pop()
            if name not in seen:
                seen.add(name)
                tree.append(name)
                pending += reversed(model.inputs_of(name))
        trees.append(tree)
    return trees


def _preamble(model: Model) -> Iterator[str]:
    if model.name or model.label:
        yield f"model {_head([model.name], model.label)}"
    if model.mission_time is not None:
        yield f"mission_time {value_text(model.mission_time, Dimension.TIME)}"
    for word, typed in words_of(model, _result_name):
        yield f"{word} {quoted(typed) if typed.startswith('per ') and word == 'frequency_unit' else typed}"
    if set(model.tops) != set(model.unused_gates()):
        yield from (f"top {spelled_name(top)}" for top in model.tops)


def _result_name(name: str) -> str:
    return name if re.fullmatch(r"[\w*.-]+(?:/[\w*.-]+)*", name) else quoted(name)


def _gates(model: Model, names: list[str]) -> Iterator[str]:
    for name in names:
        if gate := model.gates.get(name):
            yield from formula_lines(f"{_head([name], gate.label)} = ", gate.formula)


def _head(names: Iterable[str], label: str) -> str:
    spelled = ", ".join(map(spelled_name, names))
    return f"{spelled} {quoted(label)}" if label else spelled


def _alike_together(events: Iterable[_Described]) -> list[_Described]:
    """The events in their order, but with those that are alike moved up to the first of them."""
    kinds: dict[tuple[str, ...], list[_Described]] = {}
    for event, data in events:
        kinds.setdefault((event.label, *data), []).append((event, data))
    return [each for kind in kinds.values() for each in kind]


def _event_lines(events: Iterable[_Described]) -> Iterator[str]:
    """Neighbours that are alike share a line if all fit. Else each has one, so that a new one moves none."""
    for (label, data), alike in groupby(events, lambda each: (each[0].label, each[1])):
        names = [event.name for event, _ in alike]
        shared = _head(names, label)
        heads = [shared] if len(shared) < WIDTH else [_head([name], label) for name in names]
        yield from (_with_data(head, data) for head in heads)


def _with_data(head: str, data: list[str]) -> str:
    line = f"{head}: {', '.join(data)}".rstrip()
    return line if len(line) <= WIDTH or not data else f"{head}:\n{INDENT}{', '.join(data)}"


def _event_data(event: BasicEvent, frequency_unit: str) -> list[str]:
    if event.value is None:
        data = ["initiator"] if event.initiator else []
    elif not event.initiator:
        data = _law(event, _number(event.value))
    else:
        unit = "" if isinstance(event.value, Expression) else frequency_unit
        data = [f"frequency={with_rate_unit(value_text(_number(event.value)), unit)}"]
    return [*data, *_marks(event)]


def _marks(event: BasicEvent) -> list[str]:
    dorm = [] if event.dormancy is None else [f"dorm={value_text(event.dormancy)}"]
    undeveloped = ["undeveloped"] if UNDEVELOPED in event.attributes else []
    return [*dorm, *undeveloped, *_source(event)]


def _source(owner: BasicEvent | CcfGroup) -> list[str]:
    return [f"source={quoted(owner.data_source)}"] if owner.data_source else []


def _number(value: Value) -> Value:
    return float(value) if isinstance(value, bool) else value


def _law(owner: BasicEvent | CcfGroup, value: Value) -> list[str]:
    if (availability := availability_of(owner, value)) is not None:
        return [f"availability={value_text(availability)}"]
    return [f"{key}={value_text(each, DIMENSIONS[key])}" for key, each in keywords_of(value).items()]


def _group(model: Model, group: CcfGroup) -> Iterator[str]:
    """One line, if nothing has a description; else a line for the group, and lines for its members."""
    factors = ", ".join(value_text(factor) for _, factor in group.factors)
    factors = f"({factors})" if len(group.factors) > 1 else factors
    law = _law(group, _number(group.distribution))
    shares = f"{_FACTOR_KEYS[group.model]}={factors}"
    members = [model.basic_events[name] for name in group.members]
    belongs = f"ccf={spelled_name(group.name)}"
    if group.label or group.data_source or any(member.label or _marks(member) for member in members):
        yield _with_data(f"ccf {_head([group.name], group.label)}", [*law, shares, *_source(group)])
        yield from _event_lines((member, [belongs, *_marks(member)]) for member in members)
    else:
        yield from _event_lines((member, [*law, belongs, shares]) for member in members)


def _parameter(parameter: Parameter, with_unit: bool) -> str:
    head = f"param {_head([parameter.name], parameter.label)}"
    if parameter.value == UNSET:
        return head
    dimension = _DIMENSION_OF_UNIT.get(parameter.unit) if with_unit else None
    return f"{head} = {value_text(parameter.value, dimension)}"
