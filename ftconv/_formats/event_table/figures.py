"""The figures of one row, each with its unit."""

import math
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import NamedTuple

from ftconv._formats.event_table import measures
from ftconv._formats.event_table.cells import CellContent, InputRow, Unreadable, as_text, is_figure, is_filled
from ftconv._formats.event_table.columns import ColumnUses, UnitColumn
from ftconv._formats.event_table.headings import BESIDE_A_LAW, FIGURES, heading_of
from ftconv._formats.event_table.measures import CellUnit, ProbabilityUnit
from ftconv._input import text, units
from ftconv._input.bare_rates import BareRates, is_bare_rate
from ftconv._input.figures import frequency_unit_name, is_expression, stated_value
from ftconv._input.keywords import DIMENSIONS, PROBABILITIES, RATES, Stated, as_value, is_whole, notes_among
from ftconv._input.units import Unit
from ftconv._model.expressions.expression import Expression, Value
from ftconv._model.laws.table import Dimension
from ftconv._model.model import Parameter

_NO_FIGURE = re.compile(r"[-–—]+|n[/.]?a\.?", re.IGNORECASE)
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}.*")
_NAMES_OF_RATE_LAWS = ("exponential", "constant rate", "repairable")
_TIMELESS = (*PROBABILITIES, "frequency")
_AS_KEYWORD = {"value": "q"}  # whatever it proves to be, it is a whole law
_ROUNDING = 0.01  # by how much a rate and the inverse of an MTBF beside it may differ


class TypedFigure(NamedTuple):
    """A figure as its cell has it, and its unit, wherever that is stated."""

    text: str
    measure: CellUnit | None
    comma_is_decimal: bool

    @property
    def unit(self) -> Unit | None:
        """That of a time or a rate."""
        return self.measure if isinstance(self.measure, Unit) else None


class RowFigures:
    """What a row says of an event's law. Raises ValueError with a message for the user."""

    def __init__(
        self,
        row: InputRow,
        columns: ColumnUses,
        parameters: Mapping[str, Parameter],
        decimal_commas: bool,
        is_initiator: bool = False,
    ) -> None:
        self._parameters = parameters
        self._row = row
        self._columns = columns
        self.passed_over: list[str] = []
        """The headings of the figures that give way to others."""
        self.left_in_hours: list[str] = []
        """The headings of the times that have no unit, beside a rate per year or the like."""
        self.typed: dict[str, TypedFigure] = {}
        cells = {field: row.at(column.place) for field, column in columns.figures.items()}
        cells = {field: cell for field, cell in cells.items() if is_filled(cell)}
        # A dash may stand for what an event does not have, but not for all of its data.
        cells = {field: cell for field, cell in cells.items() if not _NO_FIGURE.fullmatch(str(cell))} or cells
        for field in self._one_law(cells):
            self.typed[field] = self._with_own_unit(field, cells[field], decimal_commas)
        self.drops_data = bool(self.passed_over)
        """Whether one of those says more than the figures that are read."""
        for column in sorted(columns.units, key=lambda column: (column.is_time_unit, not column.owner)):
            self._apply_units(column)
        self._settle_kind(is_initiator)
        self._drop_repeated_rate()
        if "mission_time" in self.typed and not self.typed.keys().isdisjoint(_TIMELESS):
            del self.typed["mission_time"]
            self.passed_over.append(self._heading("mission_time"))

    def stated(self) -> dict[str, Stated]:
        """The figures in hours, per hour, or as pure numbers."""
        return {field: self._stated(field) for field in self.typed}

    @property
    def frequency_unit(self) -> str:
        typed = self.typed.get("frequency")
        return frequency_unit_name(typed.text, typed.unit) if typed else ""

    def bare_rates(self) -> BareRates:
        bare = [
            field for field, typed in self.typed.items() if not typed.unit and is_bare_rate(field, typed.text)
        ]
        return {as_value(self._stated(field)): self._row.where for field in bare}

    def _stated(self, field: str) -> Stated:
        typed = self.typed[field]
        stated = stated_value(
            field, typed.text, self._parameters, typed.unit, comma_is_decimal=typed.comma_is_decimal
        )
        if typed.measure is not ProbabilityUnit.PERCENT:
            return stated
        if not isinstance(stated, Decimal):
            raise ValueError(
                f"'{typed.text}' is an expression, which takes no % from its column; write a number"
            )
        return (
            stated
            if "%" in typed.text
            else text.within_floats(stated.scaleb(typed.measure.value), typed.text)
        )

    def _heading(self, field: str) -> str:
        return self._columns.figures[field].heading

    def _one_law(self, cells: dict[str, CellContent]) -> list[str]:
        """The fields to read, where a table has its results beside what they came from."""
        figures = self._columns.figures
        kept = list(cells)
        if "q" in cells and "rate" in cells and not re.search("[0-9]", str(cells["rate"])):
            kept.remove("rate")  # the name of an entry in a library of rates
        notes = notes_among([_AS_KEYWORD.get(field, field) for field in kept if field != "mission_time"])
        kept = [field for field in kept if field not in notes]
        main = [field for field in kept if figures[field].is_main]
        if self._columns.prefers_main and is_whole(main):
            takes_upkeep = any(field in RATES for field in main)
            beside = BESIDE_A_LAW if takes_upkeep else ("mission_time",)
            kept = [field for field in kept if field in main or field in beside]
        laws = [field for field in kept if field not in BESIDE_A_LAW]
        if len(laws) == 1 and laws[0] in PROBABILITIES and laws[0] not in main:
            kept = laws  # a PFD has its test interval in it
        self.passed_over += [self._heading(field) for field in cells if field not in kept]
        return kept

    def _with_own_unit(self, field: str, cell: CellContent, decimal_commas: bool) -> TypedFigure:
        if isinstance(cell, Unreadable):
            raise ValueError(f"'{self._heading(field)}' holds {cell}")
        if _DATE.fullmatch(str(cell)):
            raise ValueError(
                f"'{self._heading(field)}' holds the date {cell}; format it as a number, and retype it"
            )
        stated = self._columns.figures[field].measure
        if not isinstance(cell, str):
            return TypedFigure(f"{Decimal(repr(cell)):e}", stated, False)
        own = measures.own_measure(cell)
        if own is ProbabilityUnit.PERCENT and not measures.fits(own, field):
            own = None  # it is a part of the number
        if own and not measures.fits(own, field) and field != "value":
            return TypedFigure(cell, None, decimal_commas)  # which is refused when it is read
        typed = TypedFigure(cell, measures.for_field(own, field), decimal_commas)
        return self._joined(field, typed, stated, "its heading")

    def _joined(self, field: str, typed: TypedFigure, measure: CellUnit | None, place: str) -> TypedFigure:
        """A figure with one more statement of its unit, which must agree with any other."""
        if measure is None:
            return typed
        if {measure, typed.measure} == {ProbabilityUnit.PERCENT, ProbabilityUnit.PER_DEMAND}:
            return typed._replace(measure=ProbabilityUnit.PERCENT)
        if typed.measure not in (None, measure):
            raise ValueError(
                f"'{typed.text}' under '{self._heading(field)}' has one unit, and {place} gives"
                " another; keep one"
            )
        return typed._replace(measure=measure)

    def _apply_units(self, column: UnitColumn) -> None:
        cell = self._row.at(column.place)
        if not self.typed or (column.owner and column.owner not in self.typed):
            return
        if isinstance(cell, Unreadable):
            raise ValueError(f"its unit is {cell}")
        measure = measures.measure_of(as_text(cell))
        if measure is None:
            return
        if column.is_time_unit:
            self._apply_time_unit(units.unit_of(as_text(cell), Dimension.TIME))
            return
        for field in [column.owner] if column.owner else self._owners(measure, column.place):
            place = f"'{as_text(cell)}' in column {column.place + 1}"
            self.typed[field] = self._joined(
                field, self.typed[field], measures.for_field(measure, field), place
            )

    def _apply_time_unit(self, unit: Unit) -> None:
        """Years are the unit of all times that have none, and per year that of all such rates."""
        for field, typed in self.typed.items():
            if typed.measure is None and DIMENSIONS.get(field):
                self.typed[field] = typed._replace(
                    measure=unit if measures.fits(unit, field) else unit.inverse()
                )

    def _owners(self, measure: CellUnit, place: int) -> list[str]:
        """The figures for a unit that names none: those that it fits, and that have no other."""
        figures = self._columns.figures
        fitting = [field for field in self.typed if measures.fits(measure, field)]
        if not fitting:
            return list(self.typed)
        bare = [field for field, typed in self.typed.items() if typed.measure is None]
        owners = [field for field in fitting if field in bare]
        if not owners:
            return [field for field in fitting if self.typed[field].measure == measure] or fitting
        others = [field for field in bare if field not in owners and DIMENSIONS.get(field)]
        if isinstance(measure, ProbabilityUnit) or measure.factor == 1:
            return owners
        sides = {figures[field].place < place for field in owners}
        if "mission_time" in owners:  # which is seldom in the unit of a lifetime
            others += [field for field in owners if field != "mission_time"]
        if len(sides) > 1 or (others and measures.is_time(measure)):
            doubtful = owners[-1] if len(sides) > 1 else others[0]
            raise ValueError(
                f"it is not clear whether '{self._row.at(place)}' applies to '{self._heading(doubtful)}'"
                " too; give each figure its unit, in its heading or in a column of its own"
            )
        if not math.log10(measure.factor).is_integer():  # FIT and its like are per so many hours
            self.left_in_hours += map(self._heading, others)
        return owners

    def _settle_kind(self, is_initiator: bool) -> None:
        """Say what a `value` is, and take a rate per demand for the probability that it is."""
        if "value" in self.typed:
            typed = self.typed["value"]
            if is_expression(typed.text):
                raise ValueError(
                    f"'{typed.text}' is not a finite number with a known unit; an expression needs a column"
                    " that says what it is, such as 'probability' or 'rate'"
                )
            field = "rate" if typed.unit else "q"
            if is_initiator:
                field = "frequency"
            self._check_stated_kind(field)
            self._rename("value", field)
        elif "rate" in self.typed and self.typed["rate"].measure is ProbabilityUnit.PER_DEMAND:
            self._rename("rate", "q")
        elif is_initiator and self._columns.is_cafta and "q" in self.typed:
            self._rename("q", "frequency")

    def _rename(self, old: str, new: str) -> None:
        if new in self.typed:
            raise ValueError(
                f"'{self._heading(old)}' and '{self._heading(new)}' give two different failure laws; keep one"
            )
        typed = self.typed.pop(old)
        self.typed[new] = typed._replace(measure=measures.for_field(typed.measure, new))

    def _check_stated_kind(self, field: str) -> None:
        """Refuse a value that a cell beside it, as in a column `Type`, calls something else."""
        for place, cell in self._row.filled().items():
            words = text.tidy(as_text(cell)).lower()
            stated = "rate" if words in _NAMES_OF_RATE_LAWS else heading_of(words).field
            is_kind = len(words) > 1 and stated in FIGURES and stated not in (field, "value")
            if is_kind and self._columns.may_hold_data(place):
                raise ValueError(
                    f"its row says '{cell}', but its value would be read as {field}; give the value a"
                    f" unit, or put it in a column called '{stated}'"
                )

    def _drop_repeated_rate(self) -> None:
        """Data sheets give a rate and also its inverse."""
        for field in ("mttf", "mtbf"):
            if {field, "rate"} <= self.typed.keys():
                hours, rate = self._stated(field), self._stated("rate")
                if not isinstance(hours, Decimal) or not isinstance(rate, Decimal):
                    continue
                if abs(hours * rate - 1) <= _ROUNDING:
                    del self.typed[field]
                    self.passed_over.append(self._heading(field))


def dormancy_in(row: InputRow, columns: ColumnUses, parameters: Mapping[str, Parameter]) -> Value | None:
    """The `dorm` of a row, if it has one. Raises ValueError with a message for the user."""
    cell = row.at(columns.dormancy)
    if not is_filled(cell) or _NO_FIGURE.fullmatch(str(cell)):
        return None
    typed = as_text(cell)
    if not is_expression(typed):
        typed = typed.replace(",", ".")  # no share has thousands
    try:
        share = as_value(stated_value("dorm", typed, parameters))
    except ValueError:
        share = math.nan
    if not isinstance(share, Expression) and not 0 <= share <= 1:
        raise ValueError(f"its dorm is '{cell}'; give a share of the rate, from 0 for cold to 1 for hot")
    return share


def error_factor_in(row: InputRow, columns: ColumnUses) -> str:
    """The `ef` of a row as it is typed, or an empty text."""
    cell = row.at(columns.error_factor)
    return "" if _NO_FIGURE.fullmatch(str(cell)) else as_text(cell)


def has_decimal_commas(cells: Iterable[CellContent]) -> bool:
    """Whether any figure has a comma. Those of a function's arguments do not count."""
    texts = (str(cell) for cell in cells if not isinstance(cell, Unreadable))
    return any("," in each and "(" not in each for each in texts)


def unread_figures(row: InputRow, columns: ColumnUses) -> list[int]:
    """The columns that are not read, and in which a row has a figure or should have one."""
    return [
        place
        for place, cell in row.filled().items()
        if columns.may_hold_data(place) and (is_figure(cell) or isinstance(cell, Unreadable))
    ]


def check_commas(row: InputRow, columns: ColumnUses) -> None:
    """Refuse a comma that has split its number over two cells."""
    is_too_long = any(row.cells[len(columns.table.headings.cells) :])
    numeric = [place for place in (*columns.figure_places, columns.dormancy) if place is not None]
    for place in numeric:
        whole_pair = ",".join(map(str, row.cells[place : place + 2]))
        pair, unit = units.split(whole_pair)
        if not re.fullmatch(r"[0-9]+,[0-9]+([eE][+-]?[0-9]+)?%?", pair) or not is_figure(whole_pair):
            continue
        is_odd = re.search(r"^0,|,0[0-9]|[eE%]", pair) or (place + 1 == columns.label and not unit)
        is_harmless = place + 1 in numeric or columns.is_cafta or re.fullmatch("0,0+", pair)
        if is_too_long or (is_odd and not is_harmless):
            raise ValueError(
                f"'{whole_pair}' may be one number or two cells; write decimals with a point, or quote them"
            )
