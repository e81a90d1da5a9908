"""Which columns of a table are read, where several could be, and in which units."""

import re
from collections import defaultdict
from typing import NamedTuple

from ftconv._errors import Code, InputError, bad_input, some
from ftconv._formats.event_table import measures
from ftconv._formats.event_table.cells import InputRow, as_text
from ftconv._formats.event_table.headings import (
    BESIDE_A_LAW,
    FIGURES,
    HeadingSense,
    heading_of,
    is_heading_row,
)
from ftconv._formats.event_table.measures import CellUnit
from ftconv._formats.event_table.tables import HeadedTable, shown
from ftconv._formats.reading import LaterWord, Reading
from ftconv._input.keywords import PROBABILITIES
from ftconv._input.notes import heads_a_note
from ftconv._input.text import tidy
from ftconv._model.model import Model

_CAFTA_HEADINGS = {"NAME", "PROB", "C", "FACTOR"}
_PLANT_UNIT = re.compile(r"(?:[A-Za-z]+[ #-]?)?[0-9]+[A-Za-z]?|[A-C]")  # `Unit 2`, `U-100`, `B`


class FigureColumn(NamedTuple):
    """A column of figures. `measure` is the unit in or under its heading."""

    place: int
    heading: str
    is_main: bool
    measure: CellUnit | None


class UnitColumn(NamedTuple):
    """A column of units, which are for the figure `owner`, or else for all that they fit."""

    place: int
    owner: str | None
    is_time_unit: bool


class ColumnUses:
    """The use of each column of a table. Raises InputError if the headings leave a doubt."""

    def __init__(self, table: HeadedTable, model: Model, reading: Reading) -> None:
        self.table = table
        self._headings = [_admitted(heading_of(cell), table, reading) for cell in table.headings.cells]
        self._places: dict[str | None, list[int]] = defaultdict(list)
        for place, heading in enumerate(self._headings):
            self._places[heading.field].append(place)
        self.is_cafta = {as_text(cell).upper() for cell in table.headings.cells} >= _CAFTA_HEADINGS
        """CAFTA's own table has each result in Prob. RATE, FACTOR and UNITS are what that came from."""
        self.prefers_main = is_heading_row(table.headings.cells, main_only=True)
        """Whether main headings alone would make a table, to which synonyms then only add."""
        self.name = self._name_column(model)
        self.label = self._label_column()
        self.figures = self._figure_columns()
        self.figure_places = [column.place for column in self.figures.values()]
        self.units = [] if self.is_cafta else self._unit_columns()
        self.dormancy = self._dormancy_column(model)
        self.error_factor = self._error_factor_column()
        self.sources = self._places["source"]
        self.read = {self.name, *self.figure_places, *(column.place for column in self.units), *self.sources}
        self.read |= {place for place in (self.label, self.dormancy) if place is not None}
        self._serial = {*self._places["name"], *self._places["serial"], *self._places["unit"]}
        self._serial |= set(filter(self._counts_rows, self._places[None]))

    def may_hold_data(self, place: int) -> bool:
        """Whether a column is not read, and is not known to hold mere serial numbers."""
        return place not in self.read and place not in self._serial

    def may_change_a_figure(self, place: int) -> bool:
        """Whether a column that is not read may be more than notes. CAFTA's are all in its results."""
        is_note = self._headings[place].field in ("label", "ef") or heads_a_note(
            as_text(self.table.headings.at(place))
        )
        return self.may_hold_data(place) and any(self._cells(place)) and not (is_note or self.is_cafta)

    def source_in(self, row: InputRow) -> str:
        """What a row says of where its data come from. A dash is nothing."""
        texts = (tidy(as_text(row.at(place))) for place in self.sources)
        return "; ".join(each for each in texts if each.strip("-"))

    def _counts_rows(self, place: int) -> bool:
        cells = self._cells(place)
        return len(cells) > 2 and cells == [str(number + 1) for number in range(len(cells))]

    def _cells(self, place: int) -> list[str]:
        return [as_text(row.at(place)) for row in self.table.body]

    def _main(self, places: list[int]) -> list[int]:
        return [place for place in places if self._headings[place].is_main]

    def _shown(self, places: list[int]) -> str:
        return shown(self.table.headings, places)

    def _error(self, message: str, code: Code = Code.NONE) -> InputError:
        return bad_input(message, self.table.headings.where, code)

    def _same_meaning(self, places: list[int]) -> InputError:
        names = self._shown(places[:2]).replace("', '", "' and '")
        return self._error(f"the columns {names} mean the same; keep one")

    def _name_column(self, model: Model) -> int:
        """A main heading if it names any event, and else the column that names the most."""
        candidates = self._places["name"]
        matches = {place: sum(bool(model.event(name)) for name in self._cells(place)) for place in candidates}
        main = self._main(candidates)
        most = max(matches.values())
        if not most:
            return (main or candidates)[0]
        best = [place for place in main if matches[place]]
        best = best or [place for place in candidates if matches[place] == most]
        if len({tuple(self._cells(place)) for place in best}) > 1:
            raise self._same_meaning(best)
        return best[0]

    def _label_column(self) -> int | None:
        """Beside an ID that names the events, a `Name` describes them."""
        main = self._main(self._places["label"])
        if len(main) > 1:
            raise self._same_meaning(main)
        names = [
            place
            for place in self._places["name"]
            if place != self.name
            and not self._headings[self.name].is_main
            and as_text(self.table.headings.at(place)).lower().endswith("name")
        ]
        return next(iter(main or self._places["label"] or names), None)

    def _dormancy_column(self, model: Model) -> int | None:
        """It is not read for a static model."""
        places = self._places["dorm"]
        if not places or not model.is_dynamic:
            return None
        if len(places) > 1:
            raise self._same_meaning(places)
        if self._headings[places[0]].units:
            raise self._error(f"the column {self._shown(places)} takes no unit; give fractions from 0 to 1")
        return places[0]

    def _error_factor_column(self) -> int | None:
        """It is not read if there are two, or if its heading says more, as `EF (90%)` does."""
        places = self._places["ef"]
        is_read = len(places) == 1 and not (self.is_cafta or self._headings[places[0]].units)
        return places[0] if is_read else None

    def _figure_columns(self) -> dict[str, FigureColumn]:
        fields = ("q",) if self.is_cafta else FIGURES
        has_main = self.prefers_main and any(self._main(self._places[field]) for field in fields)
        figures: dict[str, FigureColumn] = {}
        for field in fields:
            if field == "value" and figures.keys() - set(BESIDE_A_LAW):
                continue
            main = self._main(self._places[field])
            places = main or self._places[field]
            may_be_left = has_main and not main
            if len(places) > 1 and not may_be_left:
                raise self._same_meaning(places)
            if len(places) != 1:
                continue
            heading = as_text(self.table.headings.at(places[0]))
            try:
                figures[field] = FigureColumn(places[0], heading, bool(main), self._measure(places[0], field))
            except ValueError as error:
                if not may_be_left or field in BESIDE_A_LAW:
                    raise self._error(f"the column '{heading}': {error}", Code.COLUMN_UNIT) from None
        return dict(sorted(figures.items(), key=lambda item: item[1].place))

    def _measure(self, place: int, field: str) -> CellUnit | None:
        """The unit in a heading and in the cell under it. Raises ValueError with a message for the user."""
        stated = list(self._headings[place].units)
        if field == "frequency":  # it is never converted, so any note may stand beside it
            stated = [note for note in stated if measures.measure_named(note)]
        if self.table.units and self.table.units.at(place) != self.table.headings.at(place):
            stated.append(as_text(self.table.units.at(place)))
        found = {measures.for_field(measures.measure_of(note), field): note for note in stated}
        found.pop(None, None)
        if len(found) > 1:
            raise ValueError(f"it has two units, {some(list(found.values()))}; keep one")
        return next(iter(found), None)

    def _unit_columns(self) -> list[UnitColumn]:
        """A column of units may name its figure. If there are several, each follows its figure."""
        places = list(filter(self._holds_units, self._places["unit"]))
        field_at = {column.place: field for field, column in self.figures.items()}
        columns = [UnitColumn(place, None, True) for place in self._places["time_unit"]]
        for place in places:
            owner = self._headings[place].owner
            follows_unread = self._follows_unread_figures(place)
            if not owner and (len(places) > 1 or follows_unread):
                owner = field_at.get(place - 1)
                if not owner and not follows_unread:
                    raise self._error(
                        f"it is not clear which figure the units in column {place + 1} are for; put each"
                        " column of units just after its figure, or head it like 'MTTR unit'"
                    )
            if owner and owner not in self.figures:
                owner = self._field_meant(owner, place)
            if owner or not (follows_unread or self._headings[place].owner):
                columns.append(UnitColumn(place, owner, False))
        return columns

    def _follows_unread_figures(self, place: int) -> bool:
        """Whether the units are those of a column such as `Service life`, which is not read."""
        read = (*self.figure_places, self.name, self.label)
        if place == 0 or place - 1 in read or self._headings[place].owner:
            return False
        before = as_text(self.table.headings.at(place - 1)).lower()
        is_measured = self._headings[place - 1].field in FIGURES or re.search("time|interval|life", before)
        return bool(is_measured)

    def _field_meant(self, owner: str, place: int) -> str | None:
        """The figure for a heading such as `MTBF unit` in a table that has no MTBF."""
        if self._places[owner]:
            return None  # that column is not read
        for field, column in self.figures.items():
            if column.place == place - 1:
                return field
        raise self._error(
            f"the column {self._shown([place])} has units for a figure that the table lacks; call it 'unit'"
        )

    def _holds_units(self, place: int) -> bool:
        """A column called `Unit` may also say in which part of the plant a component is."""
        cells = {cell for cell in self._cells(place) if not measures.says_nothing(cell) or cell == "1"}
        if not cells or self._headings[place].owner:
            return True
        units = set(filter(measures.looks_like_unit, cells))
        if all(_PLANT_UNIT.fullmatch(cell) and not (len(cell) > 1 and cell in units) for cell in cells):
            return False
        return bool(self.figures.keys() - set(PROBABILITIES)) or bool(units)


def _admitted(heading: HeadingSense, table: HeadedTable, reading: Reading) -> HeadingSense:
    """A column `exposure` may hold notes, and is not read if it gets the model refused."""
    if "exposure" not in (heading.field, heading.owner):
        return heading
    return heading if reading.admits(LaterWord("exposure", table.headings.where)) else HeadingSense(None)
