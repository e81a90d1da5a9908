"""Change sets and flag sets, from `.CSI` files. They look alike: a flag set is one that a sequence names."""

from typing import NamedTuple

from ftconv._errors import Location, bad_input
from ftconv._formats.saphire.flags import STATES
from ftconv._formats.saphire.mard.events import EventMaker, EventRow
from ftconv._formats.saphire.mard.syntax import MardSection, Project
from ftconv._model.event_trees.instructions import SetBasicEvent

COLUMNS = (
    "name",
    "calculation",
    "distribution",
    "probability",
    "rate",
    "tau",
    "spread",
    "correlation",
    "mission",
    "process_flag",
    "second_spread",
)
"""Those of a row, by their names in `BeiFields`."""
BY_EVENT = "^PROBABILITY"  # the other part of a set, ^CLASS, picks its events by their attributes
_IGNORE = "I"
_PARTLY = "these flag sets have changes by class, of process flags or of types that are not applied: {}"


class FlagSet(NamedTuple):
    """The events that a set makes true or false, and those to which it gives other data."""

    states: dict[str, bool]
    data: tuple[SetBasicEvent, ...] = ()


class FlagSets:
    """The sets of a project, each read when it is first used."""

    def __init__(self, project: Project, data: EventMaker) -> None:
        self._project = project
        self._data = data
        self._sections: dict[str, list[MardSection]] = {}
        for section in project.sections("CSI"):
            (name,) = section.subject("SET")
            self._sections.setdefault(name.upper(), []).append(section)
        self._used: dict[str, FlagSet] = {}

    def named(self, name: str, where: Location) -> FlagSet:
        """The set of that name; an empty one for no name. Raises InputError."""
        key = name.upper()
        if not key:
            return FlagSet({})
        if key not in self._sections:
            raise bad_input(f"the flag set '{name}' is not defined; add the .CSI file that has it", where)
        if key not in self._used:
            self._used[key] = self._read(name, self._sections[key])
        return self._used[key]

    def doubt_the_unused(self) -> None:
        """The files do not say which change sets were switched on."""
        for key, sections in self._sections.items():
            for section in sections:
                if key not in self._used and any(not row.text.startswith("^") for row in section.rows):
                    message = (
                        "change sets are not applied, so the figures are of the base case: {}; see --set"
                    )
                    self._project.doubt(message, section.about[0], section.where)

    def _read(self, name: str, sections: list[MardSection]) -> FlagSet:
        states = {}
        data = []
        for section in sections:
            part = BY_EVENT
            for row in section.rows:
                if row.text.startswith("^"):
                    part = row.text.upper()
                    continue
                changes = {column: field for column, field in zip(COLUMNS, row.fields, strict=False) if field}
                event = self._project.name(changes.pop("name", ""))
                calculation = changes.get("calculation", "").upper()
                process_flag = changes.pop("process_flag", "")
                is_applied = part == BY_EVENT and calculation != _IGNORE
                if process_flag or not is_applied:
                    self._project.doubt(_PARTLY, name, row.where)
                if not is_applied:
                    continue
                if not self._project.reading.model.event(event) and event not in self._data.rows:
                    message = "flag sets name these events, which are not defined: {}"
                    self._project.doubt(message, event, row.where)
                elif calculation in STATES:
                    states[event] = STATES[calculation]
                elif changes:
                    data.append(self._new_data(event, changes, row.where))
        return FlagSet(states, tuple(data))

    def _new_data(self, event: str, changes: dict[str, str], where: Location) -> SetBasicEvent:
        value = None
        if event in self._project.reading.model.basic_events and event in self._data.rows:
            kept = self._data.rows[event].fields._replace(calculated="")
            if "spread" in changes:  # it states the whole distribution, which may be none
                kept = kept._replace(distribution="", correlation="")
            value = self._data.value(EventRow(event, kept._replace(**changes), where))
        if value is None:
            raise bad_input(
                f"a flag set can make '{event}' true or false, but give it no data; use T or F", where
            )
        return SetBasicEvent(event, value, where=where)
