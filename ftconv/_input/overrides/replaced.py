"""An account of what a run or a data file puts in the place of a model's own values."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

from ftconv._errors import counted, some
from ftconv._input.keywords import TIMELESS, figures_of
from ftconv._input.overrides.attributes import BESIDE_THE_LAW, law_of, own_value
from ftconv._input.overrides.names import SetPlace, is_pattern, owner_of, places_of
from ftconv._input.printing import Printer
from ftconv._model.diagrams.composite import expand_composites
from ftconv._model.expressions.dependence import varies_with_time
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.expressions.expression import Expression, Value
from ftconv._model.model import BasicEvent, Model, Replacement
from ftconv._model.overrides import block_settings

_MOST_OF_A_PATTERN = 6  # names whose own values are given


def by_settings(
    model: Model, overrides: Mapping[str, float | str], mission_time: float | None
) -> Iterator[Replacement]:
    """Each value that is set, and the mission time if it is another. `model` has neither yet."""
    own_time = model.hours()
    owns = _OwnValues(model)
    places = places_of(model, overrides)
    for typed, value in overrides.items():
        found = places[typed]
        if is_pattern(model, typed):
            own = "; ".join(f"{place.name}: {owns.at(place)}" for place in found[:_MOST_OF_A_PATTERN])
            if len(found) > _MOST_OF_A_PATTERN:
                own += f"; and {counted(len(found) - _MOST_OF_A_PATTERN, 'more name')}"
        else:
            own = owns.at(found[0])
        if isinstance(value, str):
            given = value
        elif found and (found[0].name in model.house_events or found[0].name in model.gates):
            given = str(bool(value)).lower()
        else:
            given = f"{value:.15g}"
        yield Replacement("Value set", f"{typed} = {given}", own)
    if mission_time is not None and mission_time != own_time:
        used = f"{mission_time:g} hours"
        if model.mission_time is None:
            yield Replacement("Mission time", f"{used} (the model gives none; the default is {own_time:g})")
        else:
            yield Replacement("Mission time", used, f"{own_time:g} hours")


def by_data_file(name: str, before: Model, after: Model) -> Replacement:
    """A data file, with the names whose data it has overruled."""
    now = _data_in(after)
    overruled = [key for key, data in _data_in(before).items() if data is not None and now.get(key) != data]
    names = [name for _, name in overruled]
    return Replacement("Data file", name, f"other data for {some(names)}" if names else "")


def _data_in(model: Model) -> dict[tuple[str, str], object]:
    data: dict[tuple[str, str], object] = {}
    data |= {("event", name): event.value for name, event in model.basic_events.items()}
    data |= {("event", name): event.state for name, event in model.house_events.items()}
    data |= {("parameter", name): each.value for name, each in model.parameters.items()}
    data |= {("group", name): (each.distribution, each.factors) for name, each in model.ccf_groups.items()}
    return data


class _OwnValues:
    """What a model has for the names of `--set`, in words."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._hours = model.hours()
        self._evaluator = Evaluator(model.parameters, self._hours)

    def at(self, place: SetPlace) -> str:
        model, name = self._model, place.name
        if place.attribute:
            return self._attribute(place)
        if block_settings(model, [name]):
            return self._of_block(name)
        if name in model.parameters:
            parameter = model.parameters[name]
            unit = {"hours-1": "per hour", "hours": "hours"}.get(parameter.unit, "")
            return f"{self._value(parameter.value)} {unit}".strip()
        if name in model.house_events:
            return str(model.house_events[name].state).lower()
        for group in model.ccf_groups.values():
            if name in group.members:
                return f"{self._value(group.distribution)}, in the common-cause group {group.name}"
        if name in model.basic_events:
            return self._value(model.basic_events[name].value)
        if name not in model.gates and (copy := expand_composites(model).basic_events.get(name)):
            return self._value(copy.value)
        return "logic for it"

    def _value(self, value: Value | None) -> str:
        if value is None:
            return "no data"
        if not isinstance(value, Expression):
            return f"{value:.15g}"
        if (fields := figures_of(value)) and "ef" not in fields:
            return ", ".join(f"{key}={number:.6g}" for key, number in fields.items())
        with suppress(ValueError, ArithmeticError):
            when = f" at {self._hours:g} hours" if varies_with_time(self._model, [value]) else ""
            return f"{self._evaluator.value(value):.6g}{when}"
        return Printer().text(value)

    def _of_block(self, name: str) -> str:
        block, _, key = name.rpartition(".")
        nodes = [node for diagram in self._model.diagrams.values() for node in diagram.nodes.values()]
        node = next(node for node in nodes if node.component == block)
        share = node.standby if key == "standby" else node.switch
        return "none" if share is None else f"{share:.15g}"

    def _attribute(self, place: SetPlace) -> str:
        owner, key = owner_of(self._model, place.name), place.attribute
        law = law_of(self._model, owner)
        if key in TIMELESS or (law is None and key not in BESIDE_THE_LAW):
            return self._value(owner.value if isinstance(owner, BasicEvent) else owner.distribution)
        own = own_value(self._model, owner, key)
        return f"no {key}" if own is None and key != "dorm" else self._value(own)
