"""Reading the statements of a Galileo file into a model."""

from dataclasses import replace
from functools import partial

from ftconv._errors import Location, bad_input, some
from ftconv._formats.carried_comments import Notes
from ftconv._formats.galileo.events import Dormancy, dormancies_in, event_from, warn_of_doubtful_laws
from ftconv._formats.galileo.gates import DYNAMIC, SPARES, GateReader, gate_line
from ftconv._formats.galileo.syntax import NAME, Word, statements, value_of
from ftconv._formats.reading import Reading, Reference
from ftconv._model.expressions.dependence import varies_with_time
from ftconv._model.expressions.expression import UNREADABLE, UNSET
from ftconv._model.model import BasicEvent, Model, Parameter, Source
from ftconv._model.trees.dynamic_parts import waiting_events
from ftconv._model.validation import parameter_loops
from ftconv._walk import inputs_first

_DORMANCY_OF_KEYWORD = {"csp": 0.0, "hsp": 1.0}
_HOT = 1.0


def read(source: Source, reading: Reading) -> None:
    """Add a file's tree to a model."""
    content = reading.text(source)
    notes = Notes.read(content, "//", source.path)
    start = Location(source.path, 1)
    tops: list[str] = []
    events: dict[str, BasicEvent] = {}
    dormancies: list[Dormancy] = []
    found = list(statements(content, source.path))
    parameters = _read_parameters([words for words in found if words[0].means("param")], reading)
    found = [words for words in found if not words[0].means("param")]
    definitions = [words for words in found if not words[0].means("toplevel")]
    lines = [gate_line(first, rest) for first, *rest in definitions if not _is_event_data(rest)]
    written_tops = [words[-1].text for words in found if words[0].means("toplevel")]
    gates = GateReader(lines, written_tops, parameters, notes, reading)
    for first, *rest in found:
        name = notes.real_name(first.text)
        try:
            if first.means("toplevel") and len(rest) == 1:
                if gates.has_no_output(rest[0].text):
                    raise ValueError(f"'{rest[0].text}' has no output; name a gate or an event")
                tops.append(Reference.to(notes.real_name(rest[0].text), "top", first.where))
            elif first.means("toplevel") or not name:
                raise ValueError(
                    "this statement is not read; write toplevel with one name, a gate or an event"
                )
            elif _is_event_data(rest):
                if gates.is_dependency(first.text):
                    raise ValueError("a dependency has this name too; rename one")
                initiator = first.text in notes.initiators
                events[first.text] = event_from(name, rest, parameters, initiator, first.where)
                reading.define(events[first.text])
                dormancies += dormancies_in(name, rest, parameters)
            else:
                gates.define(gate_line(first, rest))
        except ValueError as error:
            reading.error(f"'{name}': {error}", first.where)
            reading.define(BasicEvent(name, UNREADABLE, where=first.where))
    spares = {notes.real_name(line.name.text): line.kind for line in lines if line.kind in SPARES}
    reading.when_resolved.append(partial(_apply_dormancies, dormancies))
    if spares:
        reading.when_all_read.append(partial(_follow_keywords, spares, reading))
    if not tops:
        raise bad_input('there is no top event; start the file with toplevel "NAME";', start)
    tops += [Reference.to(notes.real_name(top), "top", start) for top in notes.tops]
    reading.model.declared_tops += tops
    if strays := [name for name in notes.initiators if name not in events]:
        message = (
            f"an ftconv note marks initiators that are not events of this file: {some(strays)};"
            " correct the note"
        )
        reading.caveat(message, start)
    checked = set(notes.checked_laws)
    warn_of_doubtful_laws([event for written, event in events.items() if written not in checked], reading)
    if notes.mission_time is not None:
        reading.set_mission_time(notes.mission_time, start)


def _read_parameters(declarations: list[list[Word]], reading: Reading) -> set[str]:
    """Define the parameters of `param x;` and `param x=0.1;`, and give their names."""
    names = {words[1].text for words in declarations if len(words) > 1}
    for keyword, *rest in declarations:
        match rest:
            case [name] if NAME.fullmatch(name.text):
                if name.text not in reading.model.parameters:  # another file may have its value
                    reading.define(Parameter(name.text, UNSET, where=name.where))
            case [name, sign, typed] if NAME.fullmatch(name.text) and sign.means("="):
                try:
                    value = value_of(typed.text, names)
                except ValueError as error:
                    reading.error(f"parameter '{name.text}': {error}", name.where)
                    value = UNREADABLE
                reading.define(Parameter(name.text, value, where=name.where))
            case _:
                reading.error("write a parameter as param NAME; or as param NAME=VALUE;", keyword.where)
    return names


def _is_event_data(words: list[Word]) -> bool:
    """Whether the words behind a name are key=value pairs, or none. `pdep=0.5` starts a gate."""
    if not words:
        return True
    return len(words) > 1 and words[1].means("=") and not DYNAMIC.match(words[0].text.lower())


def _apply_dormancies(dormancies: list[Dormancy], reading: Reading) -> None:
    """Give the events in spare gates their `dorm`."""
    if not reading.model.is_dynamic:
        return
    events = reading.model.basic_events
    in_spare_gates = set(waiting_events(reading.model, with_primaries=True))
    for name, typed, where in dormancies:
        if name in in_spare_gates:
            value = reading.resolve_value(typed, events[name].title, (), where)
            if events[name].dormancy not in (None, value):
                reading.error(f"'{name}' has another dorm too; keep one", where)
            events[name] = replace(events[name], dormancy=value)


def _follow_keywords(spares: dict[str, str], reading: Reading) -> None:
    """Go by the keyword where a spare has no `dorm`. `spares` has that of each spare gate in a file."""
    model = reading.model
    if parameter_loops(model):
        return
    assumed: dict[float, list[BasicEvent]] = {}
    disagreeing = []
    for name, words in _keywords_by_event(spares, model).items():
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
        reading.caveat(message, found[0].where)
    if disagreeing:
        message = (
            "csp stands for dorm=0 and hsp for dorm=1, but these spares have another dorm, which is used:"
            f" {some([event.name for event in disagreeing])}; correct it, or write wsp"
        )
        reading.caveat(message, disagreeing[0].where)


def _keywords_by_event(spares: dict[str, str], model: Model) -> dict[str, set[str]]:
    """For each event in a spare, the keywords of the nearest gates that keep it waiting."""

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
