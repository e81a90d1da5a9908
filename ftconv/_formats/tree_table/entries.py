"""One row of a tree's table, cell by cell. What is wrong raises ValueError with a message for the user."""

import math
import re
from collections.abc import Container, Mapping
from typing import NamedTuple

from ftconv._errors import Location
from ftconv._formats.event_table.cells import InputRow, Unreadable, as_text
from ftconv._formats.event_table.columns import ColumnUses
from ftconv._formats.event_table.figures import RowFigures, check_commas, has_decimal_commas
from ftconv._formats.reading import Reading
from ftconv._formats.tree_table.kinds import WORD_ROWS, RowKind, RowType, type_named, why_unknown
from ftconv._formats.tree_table.layout import Role, TreeTable
from ftconv._formats.tree_table.names import EXCEL_DATE, NOTHING, inputs_in, name_in
from ftconv._input import text
from ftconv._input.bare_rates import BareRates
from ftconv._input.cell_values import CellValues
from ftconv._input.keywords import Stated, figures_of, law_from
from ftconv._input.quantities import Dimensioned, required
from ftconv._model.definition import Attribute, with_source
from ftconv._model.expressions.expression import Value
from ftconv._model.model import Parameter
from ftconv._model.trees.formula import Connective, Term

SETTINGS = (RowKind.MISSION_TIME, RowKind.TOPS, RowKind.MODEL, *WORD_ROWS.values())
"""The rows that need no name."""

_SPLIT_NUMBER = re.compile(r"(?<![\w.-])[0-9]+,[0-9]+(?:[eE][+-]?[0-9]+)?%?$")
_IN_A_TREE = (Role.TYPE, Role.PARENT)
_ROLES_OF = {
    RowKind.GATE: (*_IN_A_TREE, Role.INPUTS, Role.LOW, Role.OUT_OF),
    RowKind.TRANSFER: (*_IN_A_TREE, Role.INPUTS),
    RowKind.BASIC: (*_IN_A_TREE, Role.EXPRESSION, Role.SHOWN),
    RowKind.INITIATOR: (*_IN_A_TREE, Role.EXPRESSION, Role.SHOWN),
    RowKind.HOUSE: (*_IN_A_TREE, Role.EXPRESSION),
    RowKind.PARAMETER: (Role.TYPE, Role.EXPRESSION, Role.DECLARED_UNIT),
    RowKind.GROUP: (Role.TYPE, Role.INPUTS, Role.EXPRESSION, Role.FACTORS),
    **dict.fromkeys((RowKind.MISSION_TIME, *WORD_ROWS.values()), (Role.TYPE, Role.EXPRESSION)),
    RowKind.TOPS: (Role.TYPE, Role.INPUTS),
    RowKind.MODEL: (Role.TYPE,),
}
_SAVED_DIGITS = 1e-13  # spreadsheets save 15 digits


def joined(first: RowType | None, second: RowType | None) -> RowType | None:
    """The one type that two cells give together, as `Gate` and `AND` do."""
    if not first or not second or first == second:
        return first or second
    for vague, other in ((first, second), (second, first)):
        if vague == RowType(RowKind.TRANSFER) and other.kind is RowKind.GATE:
            return other
    for vague, other in ((first, second), (second, first)):
        if vague == RowType(other.kind):
            return other
    raise ValueError("it has two different types; keep one, or give each its own name")


class TreeRow:
    """A row, with its name and its type. `type` is None if the row leaves it open."""

    def __init__(self, row: InputRow, table: TreeTable, columns: ColumnUses) -> None:
        self.row = row
        self.where = row.where
        self.table = table
        self.columns = columns
        self.name = name_in(self._text(table.name))
        self.type: RowType | None = None
        self.stated: dict[str, Stated] = {}
        """The figures that `law` has read."""
        self.bare_rates: BareRates = {}

    def read_type(self) -> None:
        for words in self.texts(Role.TYPE):
            row_type = type_named(words)
            if not row_type:
                raise ValueError(why_unknown(words))
            self.type = joined(self.type, row_type)
        if self.type and self.type.connective is Connective.ATLEAST:
            low, out_of = self._count(Role.LOW, self.type.low), self._count(Role.OUT_OF, self.type.out_of)
            self.type = self.type._replace(low=low, out_of=out_of)
        elif self.texts(Role.LOW) or self.texts(Role.OUT_OF):
            raise ValueError("only a vote has a K and an N; empty those cells, or make the type 'Vote'")
        if not self.name and not (self.type and self.type.kind in SETTINGS):
            raise ValueError("this row has no name; give it one, or remove the row")

    def _count(self, role: Role, in_type: int | None) -> int | None:
        counts = {in_type, *map(text.whole_number, self.texts(role))} - {None}
        if len(counts) > 1:
            raise ValueError(f"its type and its {role.heading} give different numbers; keep one")
        return next(iter(counts), None)

    @property
    def source_attributes(self) -> tuple[Attribute, ...]:
        return with_source((), self.columns.source_in(self.row))

    def check_cells(self, kind: RowKind) -> None:
        """Refuse a cell that means nothing in this kind of row."""
        if kind in (RowKind.TOPS, RowKind.MODEL) and (typed := self.figures()):
            raise ValueError(f"a row of the type {kind.value} has no figures; remove '{typed[0]}'")
        is_member = kind is RowKind.BASIC and self.group
        if kind is RowKind.BASIC and not is_member and (typed := self.texts(Role.FACTORS)):
            raise ValueError(f"the factor '{typed[0]}' needs a group; name that in a column 'CCF group'")
        roles = (*_ROLES_OF[kind], Role.GROUP, Role.FACTORS) if is_member else _ROLES_OF[kind]
        for role in Role:
            if role not in roles and (typed := self.texts(role)):
                raise ValueError(
                    f"a row of the type {kind.value} has no {role.noun}; remove '{typed[0]}', or"
                    " give the row another type"
                )

    def check_width(self) -> None:
        """Refuse a cell without a heading, which may be the rest of a list or of a number."""
        for place, cell in self.row.filled().items():
            if not as_text(self.table.headings.at(place)) and place not in self.table.columns[Role.INPUTS]:
                raise ValueError(f"'{as_text(cell)}' stands under no heading; quote a cell that has a comma")

    def check_commas(self) -> None:
        """Refuse a decimal comma that has split its number over two cells."""
        check_commas(self.row, self.columns)
        for place in (*self.table.columns[Role.EXPRESSION], *self.table.columns[Role.FACTORS]):
            pair = f"{as_text(self.row.at(place))},{as_text(self.row.at(place + 1))}"
            is_factor = place + 1 in self.table.columns[Role.FACTORS]
            if _SPLIT_NUMBER.search(pair) and not is_factor:
                raise ValueError(f"'{pair}' may be one number or two cells; write decimals with a point")

    def _text(self, place: int) -> str:
        cell = self.row.at(place)
        words = as_text(cell)
        heading = as_text(self.table.headings.at(place))
        what = f"the cell under '{heading}'" if heading else f"the cell in column {place + 1}"
        if isinstance(cell, Unreadable):
            raise ValueError(f"{what} holds {cell}")
        if EXCEL_DATE.fullmatch(words):
            raise ValueError(
                f"{what} holds the date {words.split()[0]}, which is what a spreadsheet makes of 2/3;"
                " format the cell as text and type it again, or write a vote as '2 of 3'"
            )
        if control := text.control_character(words):
            raise ValueError(f"{what} has the control character {ord(control)}; remove it")
        return "" if words in NOTHING else words

    def texts(self, role: Role) -> list[str]:
        """What the row has in the columns of a role."""
        return list(filter(None, map(self._text, self.table.cells(self.row, role))))

    @property
    def label(self) -> str:
        cell = self.row.at(self.columns.label)
        return "" if isinstance(cell, Unreadable) else text.tidy(as_text(cell))

    @property
    def group(self) -> str:
        """The common-cause group that the row names as its own."""
        return next(map(name_in, self.texts(Role.GROUP)), "")

    def terms(self, role: Role, known: Container[str]) -> list[Term]:
        """The inputs, or the parents."""
        return [term for cell in self.texts(role) for term in inputs_in(cell, known, self.where)]

    def values(self, role: Role, reader: CellValues) -> list[Value]:
        """The pure numbers or probabilities in the columns of a role, as expressions."""
        return [required(each, None, role.noun) for cell in self.texts(role) for each in reader.listed(cell)]

    def figures(self) -> list[str]:
        """What the row has under Probability, Value and the like."""
        return list(filter(None, map(self._text, self.columns.figure_places)))

    def only_value(self, what: str) -> str:
        """The one cell with the value of a row that is no basic event, in whichever column it stands."""
        cells = [*self.texts(Role.EXPRESSION), *self.figures()]
        if len(cells) != 1:
            raise ValueError(f"give its {what} once, in a column called 'Expression' or 'Value'")
        has_unit = any(
            column.measure and self._text(column.place) for column in self.columns.figures.values()
        )
        if has_unit or any(self._text(column.place) for column in self.columns.units):
            raise ValueError(
                f"a unit in a heading or a column does not apply to its {what}; use 'Expression'"
            )
        return cells[0]

    def expression(self, reader: CellValues, what: str) -> Dimensioned:
        """`only_value`, as an expression."""
        first, *more = reader.listed(self.only_value(what))
        if more:
            raise ValueError(f"its {what} is a list; give one expression")
        return first

    def law(self, reader: CellValues, parameters: Mapping[str, Parameter]) -> Value:
        """The probability of a common-cause group: an expression, or figures such as an event has."""
        if self.texts(Role.EXPRESSION) or not self.figures():
            return required(self.expression(reader, "probability"), None, "its probability")
        figures = RowFigures(self.row, self.columns, parameters, has_decimal_commas(self.figures()))
        is_for_events = figures.typed.keys() & {"frequency", "mission_time"}
        if figures.passed_over or figures.left_in_hours or is_for_events:
            raise ValueError("give a group one probability or failure law, with a unit for each figure")
        self.stated = figures.stated()
        self.bare_rates = figures.bare_rates()
        return law_from(self.stated)


class EventExpression(NamedTuple):
    """An event's expression, and the law that the table of events had for it when that was written."""

    name: str
    value: Value
    shown: Value | None
    where: Location

    def give(self, reading: Reading, in_groups: Container[str]) -> None:
        """Give it to its event, which has any figures by now. Those hold only if they were edited."""
        name, where = self.name, self.where
        event = reading.model.basic_events.get(name)
        if not event or name in in_groups:
            reading.error(f"'{name}' is a gate or in a common-cause group; remove its expression", where)
        elif event.value is None or (self.shown is not None and _look_alike(event.value, self.shown)):
            event.value = reading.resolve_value(self.value, event.title, (), where)
            event.where = where
        elif self.shown is not None:
            message = f"the figures of '{name}' were edited, and replace its expression at {where}"
            reading.warn(message, event.where)
        else:
            reading.error(f"'{name}' has an expression here, and figures at {event.where}; keep one", where)


def _look_alike(one: Value, other: Value) -> bool:
    these, those = figures_of(one), figures_of(other)
    return these.keys() == those.keys() and all(
        math.isclose(these[key], those[key], rel_tol=_SAVED_DIGITS) for key in these
    )
