"""Models that a program makes. Each is written out and read back, and that text is what a report embeds."""

from collections.abc import Iterable, Sequence

from ftconv._analysis.settings import Settings
from ftconv._errors import Problem, bad_input, some, suggestion
from ftconv._formats.json_model.writer import write
from ftconv._formats.model_words import named_target
from ftconv._input import units
from ftconv._input.bare_rates import certain_rates
from ftconv._input.targets import measure_named
from ftconv._model.expressions.expression import DEFAULT_MISSION_TIME
from ftconv._model.frequencies import common_unit
from ftconv._model.laws.time_unit import assumed_time_warnings
from ftconv._model.model import Model
from ftconv._output.notebook import picture_of
from ftconv._scripting.assembly import Assembly
from ftconv._scripting.event_data import Figure
from ftconv._scripting.from_text import loads, without_places
from ftconv._scripting.parts import checked_model
from ftconv._scripting.terms import Event, Gate

_INHERITED = "in the model that this one was made from: "


def build(
    *tops: Gate,
    name: str = "",
    mission_time: Figure | None = None,
    measure: str | None = None,
    flight_time: Figure | None = None,
    targets: str | Iterable[str] = (),
) -> Model:
    """The model of these gates, with all the gates and events below them.

    Args:
        tops: The gates to analyse.
        name: The model's name, and the title of its report.
        mission_time: Hours, or a text such as "30 days". Without it, the time of the model that the gates
            were read from, or else a year.
        measure: The figure that the requirements are about, such as "pfd".
        flight_time: Hours, or a text such as "90 min". Without it, that of the model that the gates were
            read from. Its measure and its targets are not taken over.
        targets: Such as "pfd <= 1e-3".

    Raises:
        InputError: If two different things have one name, the members of a common-cause group differ in
            their data, or frequencies differ in their units.
        TypeError: If a top is no `Gate`.

    >>> import ftconv
    >>> a, b = Event("A", q=0.5), Event("B", q=0.25)
    >>> model = build(Gate("Both", a & b), Gate("Either", a | b))
    >>> [float(result.probability) for result in ftconv.analyze(model)]
    [0.125, 0.625]
    """
    if not tops:
        raise bad_input("no top was given; give at least one Gate")
    if not all(isinstance(top, Gate) for top in tops):
        raise TypeError("a top is a Gate; give a formula a name, as in Gate('Top', a & b)")
    assembly = Assembly(Model(name))
    assembly.add(tops)
    model = assembly.model
    model.gates = dict(reversed(model.gates.items()))  # from the top down
    model.mission_time = _mission_time(mission_time, assembly.origins.values())
    _set_words(model, measure, targets)
    model.flight_time = _flight_time(flight_time, assembly.origins.values())
    _set_tops(model, [top.name for top in tops])
    return _read_back(model, list(assembly.origins.values()), assembly)


def changed(model: Model, *parts: Event | Gate, mission_time: Figure | None = None) -> Model:
    """A copy of a model, with these events and gates in the place of those of their names.

    One without a label or a `dorm` keeps the old one. The tops and the dependencies stay, and a new gate
    that no gate uses is one more top.

    Args:
        model: The original, which stays as it is.
        parts: Events and gates. Their formulas may use new ones, and those from `gates` and `events`.
        mission_time: Another one: hours, or a text such as "30 days".

    Raises:
        InputError: If the copy would have a loop, or two different things of one name; if only some
            members of a common-cause group are given; or if nothing uses a new event, as after a slip in
            its name.
        TypeError: If a part is no `Event` and no `Gate`.

    >>> import ftconv
    >>> model = build(Gate("Top", Event("A", q=0.5) & Event("B", q=0.5)))
    >>> better = changed(model, Event("A", q=0.25))
    >>> [float(ftconv.analyze(each)["Top"].probability) for each in (model, better)]
    [0.25, 0.125]
    """
    model = checked_model(model)
    if not all(isinstance(part, Event | Gate) for part in parts):
        raise TypeError("a model is changed by an Event or a Gate, which has the name of what it replaces")
    assembly = Assembly(model)
    assembly.add(parts)
    copy = assembly.model
    origins = [model, *assembly.origins.values()]
    copy.mission_time = _mission_time(mission_time, [model])
    copy.flight_time = _flight_time(None, origins)
    new = [part.name for part in parts if not model.event(part.name)]
    _refuse_unused_events(copy, new, model)
    new_tops = [name for name in new if name in copy.gates and name in copy.unused_gates()]
    _set_tops(copy, [*model.tops, *new_tops])
    return _read_back(copy, origins, assembly)


def picture_of_gate(gate: Gate) -> str | None:
    """The tree below a gate, for a notebook."""
    return picture_of(build(gate))


def _refuse_unused_events(copy: Model, new: Sequence[str], original: Model) -> None:
    used = {name for gate in copy.gates for name in copy.inputs_of(gate)} if new else set()
    for name in new:
        if name not in used and name not in copy.gates:
            hint = suggestion(name, [*original.basic_events, *original.house_events, *original.gates])
            raise bad_input(f"the model has no '{name}', and no gate uses it{hint}")


def _set_tops(model: Model, tops: Sequence[str]) -> None:
    """Declare the tops, unless they go without saying."""
    if model.tops != list(tops):
        model.declared_tops = [top for top in dict.fromkeys(tops) if top not in model.diagrams]


def _mission_time(given: Figure | None, origins: Iterable[Model]) -> float | None:
    hours = Settings(mission_time=given).mission_time
    if hours is not None:
        return float(hours)
    stated = {origin.mission_time for origin in origins}
    in_force = sorted({DEFAULT_MISSION_TIME if time is None else time for time in stated})
    if len(in_force) > 1:
        times = some([f"{time:g} hours" for time in in_force])
        raise bad_input(f"the parts come from models with the mission times {times}; give a mission_time")
    return next((time for time in stated if time is not None), None)


def _flight_time(given: Figure | None, origins: Iterable[Model]) -> float | None:
    if given is not None:
        try:
            return units.hours(given) if isinstance(given, str) else float(given)
        except ValueError as error:
            raise bad_input(f"the flight time: {error}") from None
    stated = sorted({origin.flight_time for origin in origins if origin.flight_time})
    if len(stated) > 1:
        times = some([f"{time:g} hours" for time in stated])
        raise bad_input(f"the parts come from models with the flight times {times}; build with a flight_time")
    return next(iter(stated), None)


def _set_words(model: Model, measure: str | None, targets: str | Iterable[str]) -> None:
    try:
        model.measure = None if measure is None else measure_named(measure)
        model.targets = tuple(map(named_target, [targets] if isinstance(targets, str) else targets))
    except ValueError as error:
        raise bad_input(str(error)) from None


def _read_back(draft: Model, originals: Sequence[Model], assembly: Assembly) -> Model:
    """The checked model, with its own text as its source, and with the warnings that its origins had."""
    draft.frequency_unit, mixed_units = common_unit(draft)
    with without_places():
        model = loads(write(draft), format="json")
    found_again = {warning.message for warning in model.warnings}
    warnings = [Problem(doubt, is_caveat=True) for doubt in assembly.doubts]
    warnings += [*mixed_units, *certain_rates(model, assembly.bare_rates)]
    for original in originals:
        warnings += _inherited_warnings(original, found_again, has_time=draft.mission_time is not None)
    if warnings:
        model = loads(write(draft, list(dict.fromkeys(warnings))), format="json")
    model.paths = [path for original in originals for path in original.paths]
    return model


def _inherited_warnings(original: Model, found_again: set[str], has_time: bool) -> list[Problem]:
    warnings = [warning for warning in original.warnings if warning.message not in found_again]
    if not has_time:
        warnings += [Problem(message, is_caveat=True) for message in assumed_time_warnings(original)]
    if not warnings:
        return []
    from ftconv._archive.writing import without_paths

    messages = without_paths([str(warning) for warning in warnings], original)
    return [
        Problem(_INHERITED + message.removeprefix(_INHERITED), is_caveat=warning.is_caveat)
        for message, warning in zip(messages, warnings, strict=True)
    ]
