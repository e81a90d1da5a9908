"""The dormancy of Galileo's spares, where `dorm` is missing or disagrees with the gate's keyword."""

from dataclasses import replace

from ftconv._errors import some
from ftconv._formats.galileo.events import Dormancy
from ftconv._formats.reading import Reading
from ftconv._model.expressions.dependence import varies_with_time
from ftconv._model.model import BasicEvent
from ftconv._model.trees.dynamic_parts import waiting_events
from ftconv._model.validation import parameter_loops
from ftconv._walk import inputs_first

_DORMANCY_OF_KEYWORD = {"csp": 0.0, "hsp": 1.0}
_HOT = 1.0


def apply_dormancies(dormancies: list[Dormancy], reading: Reading) -> None:
    """Give the events in spare gates their `dorm`."""
    events = reading.model.basic_events
    in_spare_gates = set(waiting_events(reading.model, with_primaries=True))
    for name, typed, where in dormancies:
        if name in in_spare_gates:
            value = reading.resolve_value(typed, events[name].title, (), where)
            if events[name].dormancy not in (None, value):
                reading.error(f"'{name}' has another dorm too; keep one", where)
            events[name] = replace(events[name], dormancy=value)


def follow_keywords(spares: dict[str, str], reading: Reading) -> None:
    """Go by the keyword where a spare has no `dorm`. `spares` has that of each spare gate in a file."""
    model = reading.model
    if parameter_loops(model):
        return
    keywords = _keywords_by_event(spares, reading)
    assumed: dict[float, list[BasicEvent]] = {}
    disagreeing = []
    for name, words in keywords.items():
        event = model.basic_events[name]
        if event.value is not None and not varies_with_time(model, [event.value]):
            continue
        implied = {_DORMANCY_OF_KEYWORD[word] for word in words if word in _DORMANCY_OF_KEYWORD}
        if event.dormancy is None:
            dormancy = 0.0 if words == {"csp"} else _HOT
            model.basic_events[name] = replace(event, dormancy=dormancy)
            assumed.setdefault(dormancy, []).append(event)
        elif implied - {event.dormancy}:
            disagreeing.append(event)
    for dormancy, found in assumed.items():
        reason = "cold, as csp says" if dormancy == 0 else "hot"
        message = (
            f"these spares have no dorm, which is 1 in Storm and 0 in DFTCalc, and are taken as {reason}:"
            f" {some([event.name for event in found])}; add dorm={dormancy:g}, or the value that is meant"
        )
        reading.warn(message, found[0].where)
    if disagreeing:
        message = (
            "csp stands for dorm=0 and hsp for dorm=1, but these spares have another dorm, which is used:"
            f" {some([event.name for event in disagreeing])}; correct it, or write wsp"
        )
        reading.warn(message, disagreeing[0].where)


def _keywords_by_event(spares: dict[str, str], reading: Reading) -> dict[str, set[str]]:
    """For each event in a spare, the keywords of the nearest gates that keep it waiting."""
    model = reading.model

    def woken_with(name: str) -> list[str]:
        return model.inputs_of(name)[:1] if name in spares else model.inputs_of(name)

    keywords: dict[str, set[str]] = {}
    for keyword in dict.fromkeys(spares.values()):
        gates = [gate for gate, word in spares.items() if word == keyword]
        roots = [name for gate in gates for name in model.inputs_of(gate)[1:]]
        for name in inputs_first(roots, woken_with):
            if name in model.basic_events:
                keywords.setdefault(name, set()).add(keyword)
    return keywords
