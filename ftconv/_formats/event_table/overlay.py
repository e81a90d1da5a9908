"""Laying the rows of a table over a model, by name."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from enum import Enum

from ftconv._errors import Code, Location, bad_input, counted, some, suggestion
from ftconv._formats.event_table.cells import InputRow, Unreadable, as_text, is_figure
from ftconv._formats.event_table.columns import ColumnUses
from ftconv._formats.event_table.figures import (
    RowFigures,
    check_commas,
    dormancy_in,
    error_factor_in,
    has_decimal_commas,
    unread_figures,
)
from ftconv._formats.event_table.headings import FIGURES, heading_of, nearest_heading
from ftconv._formats.event_table.initiators import Initiators
from ftconv._formats.event_table.measures import measure_named
from ftconv._formats.event_table.tables import HeadedTable, is_unit_row, names_an_event, shown
from ftconv._formats.noted_figures import ErrorFactors, note_frequency_unit
from ftconv._formats.reading import Reading
from ftconv._input import text, units
from ftconv._input.figures import constant_of, doubt_about
from ftconv._input.keywords import Stated, law_from, law_with_own_time
from ftconv._model.definition import with_availability, with_source
from ftconv._model.expressions.expression import LAWS, MISSION_TIME, Expression, Value, subexpressions

_CAFTA_CERTAIN = -1
_UNIT_IN_A_TITLE = re.compile(
    r"(?P<rate>\bfits?\b|\bfpmh\b|(?:\bper |/)(?:[0-9]\S* |million |billion )?[a-z]+)"
    r"|\b(?:in |units? ?[:=]? )(?!per )(?P<any>[^\s,;.)]+)",
    re.IGNORECASE,
)
_GIVE_A_FREQUENCY = "it is an initiator; give its value in a column called 'frequency'"
_MOST_COLUMNS_NAMED = 40


class _Notice(Enum):
    """The warnings that are given once for a file or sheet, with all the names that they are about."""

    NOT_BASIC = "the data of a gate, a house event or a member of a common-cause group is not used: {}"
    REPLACED = (
        "the rate of {} replaces its whole failure law, including any repair,"
        " test or exposure time of its own"
    )
    PASSED_OVER = "where a row has other complete failure data, these columns are not read: {}"
    IN_HOURS = "the unit of the rate does not apply to {}, which is read as hours"
    OWN_TIME = "these events have their own mission time, which --mission-time and --curve do not change: {}"
    SET_AGAIN = "the data is not used where an event tree or a phase sets its own value, for {}"
    CERTAIN = "the value -1 is taken as certain failure, for {}"
    NO_LABEL = "a description is an error or a formula without a stored result, and is not read, for {}"
    NO_SOURCE = "a source is an error or a formula without a stored result, and is not read, for {}"


_HARMLESS = (_Notice.OWN_TIME, _Notice.NO_LABEL, _Notice.NO_SOURCE)


def overlay(
    tables: Sequence[HeadedTable], reading: Reading, split_at_commas: bool = False, *, needs_rows: bool = True
) -> None:
    """Give the model the data of the tables of one file or sheet. Beside gates, they need no rows."""
    if needs_rows and not any(table.body for table in tables):
        reading.caveat("the table has headings but no rows, so it changes nothing", tables[0].headings.where)
    laying = _Overlay(reading, split_at_commas)
    for table in tables:
        laying.apply(ColumnUses(table, reading.model, reading))
    laying.warn()


class _Overlay:
    """The tables of one file or sheet, which must agree about an event that they share."""

    def __init__(self, reading: Reading, split_at_commas: bool) -> None:
        self._reading, self._model = reading, reading.model
        self._split_at_commas = split_at_commas
        self._in_groups = reading.model.groups_by_member()
        self._initiators = Initiators(reading.model)
        self._set_by_instructions = reading.model.plant.names_set() if reading.model.plant else set()
        self._first_data: dict[str, tuple[dict[str, Stated], Location]] = {}
        self._first_dormancy: dict[str, Value] = {}
        self._unmatched: dict[str, Location] = {}
        self._notices: dict[_Notice, dict[str, Location]] = defaultdict(dict)
        self._assumed_a_unit = False
        self._drops_data = False

    def apply(self, columns: ColumnUses) -> None:
        table = columns.table
        cells = [row.at(place) for row in table.body for place in columns.figure_places]
        decimal_commas = has_decimal_commas(cells)
        left_as_they_were: dict[str, InputRow] = {}
        for row in table.body:
            name = self._event_in(row, columns)
            if not name:
                continue
            try:
                self._set_label(name, row, columns)
                has_data = self._set_data(name, row, columns, decimal_commas)
                self._set_dormancy(name, row, columns)
                self._set_source(name, row, columns)
            except ValueError as error:
                is_unreadable = any(isinstance(cell, Unreadable) for cell in row.cells)
                code = Code.UNREADABLE_CELL if is_unreadable else Code.NONE
                self._reading.error(f"event '{name}': {error}", row.where, code)
                continue
            if factor := error_factor_in(row, columns):
                figures, _ = self._first_data[name] if has_data else ({}, row.where)
                self._reading.gatherer(ErrorFactors).note(name, factor, figures, row.where)
            if not has_data and self._takes_data(name) and unread_figures(row, columns):
                left_as_they_were[name] = row
        if left_as_they_were:
            self._refuse_unread_figures(left_as_they_were, columns)
        self._warn_of_unread(columns)
        self._check_titles(columns)

    def warn(self) -> None:
        for notice, places in self._notices.items():
            code = Code.UNREAD_COLUMNS if notice is _Notice.PASSED_OVER else Code.NONE
            message, where = notice.value.format(some(list(places))), next(iter(places.values()))
            is_caveat = self._drops_data if notice is _Notice.PASSED_OVER else notice not in _HARMLESS
            self._reading.warn(message, where, code, is_caveat=is_caveat)
        if names := list(self._unmatched):
            hint = suggestion(names[0], self._model.basic_events)
            message = f"{counted(len(names), 'row')} of data matched no event: {some(names)}{hint}"
            self._reading.caveat(message, self._unmatched[names[0]], Code.UNMATCHED_ROWS)

    def _note(self, notice: _Notice, names: list[str], where: Location) -> None:
        for name in names:
            self._notices[notice].setdefault(name, where)

    def _takes_data(self, name: str) -> bool:
        is_event = name in self._model.basic_events and name not in self._in_groups
        return is_event or self._initiators.has(name)

    def _event_in(self, row: InputRow, columns: ColumnUses) -> str | None:
        """The name in a row, if the model has it."""
        for place in sorted(columns.read.difference(columns.sources)):
            if control := text.control_character(as_text(row.at(place))):
                raise bad_input(
                    f"the cell under {shown(columns.table.headings, [place])} has the control character"
                    f" {ord(control)}; remove it",
                    row.where,
                )
        cell = row.at(columns.name)
        name = as_text(cell)
        if self._model.event(name) or self._initiators.has(name):
            return name
        figures = [as_text(row.at(place)) for place in columns.figure_places]
        if isinstance(cell, Unreadable) and any(figures):
            self._reading.error(f"the name in this row is {cell}", row.where, Code.UNREADABLE_CELL)
        elif is_unit_row(row, columns.table.headings) and _has_unit_alone(figures):
            self._reading.error(
                "a row of units must come directly under the headings; repeat the headings above it",
                row.where,
            )
        else:
            self._unmatched.setdefault(name or "(no name)", row.where)
        return None

    def _set_label(self, name: str, row: InputRow, columns: ColumnUses) -> None:
        event = self._model.event(name) or self._initiators.named(name)
        cell = row.at(columns.label)
        if isinstance(cell, Unreadable):
            self._note(_Notice.NO_LABEL, [name], row.where)
        elif event:
            event.label = text.tidy(as_text(cell)) or event.label

    def _set_source(self, name: str, row: InputRow, columns: ColumnUses) -> None:
        event = self._model.event(name) or self._initiators.named(name)
        if any(isinstance(row.at(place), Unreadable) for place in columns.sources):
            self._note(_Notice.NO_SOURCE, [name], row.where)
        elif event and (source := columns.source_in(row)):
            event.attributes = with_source(event.attributes, source)

    def _set_dormancy(self, name: str, row: InputRow, columns: ColumnUses) -> None:
        """Raises ValueError with a message for the user."""
        share = dormancy_in(row, columns, self._model.parameters)
        if share is None:
            return
        events = self._model.basic_events
        if self._first_dormancy.setdefault(name, share) != share:
            raise ValueError("an earlier row gives it another dorm; keep one")
        if name in events:
            events[name] = replace(events[name], dormancy=share)
        else:
            self._note(_Notice.NOT_BASIC, [name], row.where)

    def _set_data(self, name: str, row: InputRow, columns: ColumnUses, decimal_commas: bool) -> bool:
        """Whether the row has figures for the event. Raises ValueError with a message for the user."""
        if self._split_at_commas:
            check_commas(row, columns)
        event = self._model.basic_events.get(name)
        is_initiator = event.initiator if event else self._initiators.has(name)
        figures = RowFigures(row, columns, self._model.parameters, decimal_commas, is_initiator)
        if not figures.typed:
            return False
        fields = figures.stated()
        self._drops_data |= figures.drops_data
        first, first_place = self._first_data.setdefault(name, (dict(fields), row.where))
        if first != fields:
            raise ValueError(f"it has other data at line {first_place.line}; keep one row")
        if columns.is_cafta and fields == {"q": Decimal(_CAFTA_CERTAIN)}:
            if not event:
                return True  # CAFTA lists gates so, and means that they have no value of their own
            fields["q"] = Decimal(1)
            self._note(_Notice.CERTAIN, [name], row.where)
        if not self._takes_data(name):
            self._note(_Notice.NOT_BASIC, [name], row.where)
            return True
        if name in self._set_by_instructions:
            self._note(_Notice.SET_AGAIN, [name], row.where)
        if event:
            self._set_law(name, fields, row.where)
            self._model.basic_events[name].frequency_unit = figures.frequency_unit
            self._note_doubts(figures, row.where)
        else:
            self._set_frequency(name, figures, row.where)
        return True

    def _set_frequency(self, name: str, figures: RowFigures, where: Location) -> None:
        if figures.typed.keys() != {"frequency"}:
            raise ValueError(_GIVE_A_FREQUENCY)
        typed = figures.typed["frequency"]
        number = constant_of(law_from(figures.stated()))
        if number is None:
            raise ValueError(
                "the frequency of an initiating event takes no parameter or distribution here; give a number"
            )
        if not self._initiators.set_frequency(name, number, typed.unit, where):
            note_frequency_unit(typed.text, typed.unit, self._reading, where)
        self._note(_Notice.PASSED_OVER, figures.passed_over, where)

    def _set_law(self, name: str, fields: dict[str, Stated], where: Location) -> None:
        events = self._model.basic_events
        event = events[name]
        if event.initiator and fields.keys() - {"mission_time"} in ({"q"}, {"rate"}):
            raise ValueError(_GIVE_A_FREQUENCY)
        law = law_with_own_time(fields)
        if "mission_time" in fields:
            self._note(_Notice.OWN_TIME, [name], where)
        is_plain_rate = isinstance(law, Expression) and law.operation == "exponential"
        if is_plain_rate and "mission_time" not in fields and _is_more_than_a_rate(event.value):
            self._note(_Notice.REPLACED, [name], where)
        attributes = with_availability(event.attributes, "availability" in fields)
        events[name] = replace(
            event, value=law, initiator="frequency" in fields, attributes=attributes, where=where
        )
        if event.value not in (None, law):  # its source spoke of other data
            events[name].attributes = with_source(attributes, "")

    def _note_doubts(self, figures: RowFigures, where: Location) -> None:
        for field, typed in figures.typed.items():
            if field == "frequency":
                note_frequency_unit(typed.text, typed.unit, self._reading, where)
            elif typed.measure is None:
                self._assumed_a_unit = True
            doubt = doubt_about(field, typed.text)
            if doubt and typed.unit in (None, units.HOURS):
                self._reading.caveat(doubt, where)
        self._note(_Notice.PASSED_OVER, figures.passed_over, where)
        self._reading.bare_rates |= figures.bare_rates()
        self._note(_Notice.IN_HOURS, figures.left_in_hours, where)

    def _refuse_unread_figures(self, rows: dict[str, InputRow], columns: ColumnUses) -> None:
        headings = columns.table.headings
        places = sorted({place for row in rows.values() for place in unread_figures(row, columns)})
        hint = nearest_heading(as_text(headings.at(place)) for place in places)
        self._reading.error(
            f"the only figures for {some(list(rows))} are in columns that are not read:"
            f" {shown(headings, places)}; head such a column 'probability', 'rate', 'mttf' or the like, or"
            f" remove it{hint}",
            next(iter(rows.values())).where,
            Code.UNREAD_FIGURES,
        )

    def _warn_of_unread(self, columns: ColumnUses) -> None:
        table = columns.table
        width = len(table.headings.cells)
        filled = {place for row in (table.headings, *table.body) for place in row.filled() if place < width}
        if unread := sorted(filled - columns.read - {columns.error_factor}):
            hint = nearest_heading(as_text(table.headings.at(place)) for place in unread)
            names = shown(table.headings, unread, _MOST_COLUMNS_NAMED)
            message = f"these columns are not read: {names}{'' if columns.is_cafta else hint}"
            is_caveat = any(map(columns.may_change_a_figure, unread))
            self._reading.warn(message, table.headings.where, Code.UNREAD_COLUMNS, is_caveat=is_caveat)
        if too_long := [row for row in table.body if max(row.filled()) >= width]:
            message = f"cells beyond the last heading are not read, in {counted(len(too_long), 'row')}"
            self._reading.caveat(message, too_long[0].where)

    def _check_titles(self, columns: ColumnUses) -> None:
        """Rows above the headings are not read, but should then hold neither data nor units."""
        titles = columns.table.titles
        for row in titles:
            cells = list(row.filled().values())
            if names_an_event(row, self._model) and any(map(is_figure, cells[1:])):
                self._reading.caveat("this row is above the headings, so its data is not read", row.where)
            unit = _unit_in_title(" ".join(map(as_text, cells)))
            if unit and self._assumed_a_unit:
                message = f"'{unit}' above the headings is not applied; if it is a unit, put it in a heading"
                self._reading.caveat(message, row.where)
        if titles and "value" in columns.figures and self._assumed_a_unit:
            above = titles[-1].at(columns.figures["value"].place)
            if heading_of(above).field in set(FIGURES) - {"q", "value"}:
                message = f"'{above}' is above the row of headings; put it in that row"
                self._reading.error(message, titles[-1].where)


def _has_unit_alone(cells: list[str]) -> bool:
    return any(measure_named(cell) and not is_figure(cell) for cell in cells)


def _unit_in_title(title: str) -> str | None:
    """Words such as "in years" or "FIT" that name another unit than the hour."""
    for match in _UNIT_IN_A_TITLE.finditer(title):
        words = match["any"] or match["rate"]
        measure = measure_named(words)
        if measure and words.lower() != "a" and measure not in (units.HOURS, units.HOURS.inverse()):
            return words
    return None


def _is_more_than_a_rate(value: Value | None) -> bool:
    return any(
        law.operation != "exponential" or law.arguments[-1] != MISSION_TIME
        for law in subexpressions(value)
        if law.operation in LAWS
    )
