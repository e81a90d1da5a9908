"""The definitions that give a model its frequencies, and the one unit of those."""

from ftconv._errors import Problem
from ftconv._model.event_trees.outline import tree_of
from ftconv._model.event_trees.plant import Frequency, FrequencyKind, Plant
from ftconv._model.model import BasicEvent, Gate, Model, Parameter

FrequencySource = Parameter | BasicEvent | Gate


def source_of(model: Model, frequency: Frequency | None) -> FrequencySource | None:
    """What gives an initiating event its frequency, unless other sequences do."""
    match frequency:
        case Frequency(kind=FrequencyKind.PARAMETER, name=name):
            return model.parameters.get(name)
        case Frequency(kind=FrequencyKind.BASIC_EVENT, name=name):
            return model.basic_events.get(name)
        case Frequency(kind=FrequencyKind.GATE, name=name):
            return model.gates.get(name)
    return None


def frequency_sources(model: Model) -> list[FrequencySource]:
    """The initiators that have data, and the sources of the initiating events that have an event tree."""
    plant = model.plant or Plant()
    sources = [source_of(model, each.frequency) for each in plant.initiators.values() if tree_of(plant, each)]
    sources += [event for event in model.basic_events.values() if event.initiator]
    return [each for each in sources if each and _has_own_frequency(model, each)]


def _has_own_frequency(model: Model, source: FrequencySource) -> bool:
    """A gate over initiators has theirs."""
    if not isinstance(source, Gate):
        return source.value is not None
    events = model.events_among(model.under(source.name))
    return not any(event.initiator for event in events)


def common_unit(model: Model) -> tuple[str, list[Problem]]:
    """The unit that all frequencies have, or else "" and a caveat. A bare 0 suits any unit."""
    by_unit: dict[str, FrequencySource] = {}
    for source in frequency_sources(model):
        if source.frequency_unit or isinstance(source, Gate) or source.value != 0:
            by_unit.setdefault(source.frequency_unit, source)
    if len(by_unit) < 2:
        return next(iter(by_unit), ""), []
    listed = ", ".join(f"'{each.name}' has {unit or 'none'}" for unit, each in by_unit.items())
    message = (
        f"the frequencies do not all have the same unit ({listed}), and are added as written; give all in one"
    )
    *_, last = by_unit.values()
    return "", [Problem(message, *by_unit.get("", last).where, is_caveat=True)]
