"""Finding the tables among the rows of a file or a sheet."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

from ftconv._errors import InputError, Location, bad_input, some
from ftconv._formats.event_table.cells import CellContent, InputRow, as_text, is_figure
from ftconv._formats.event_table.headings import FIGURES, heading_of, is_heading_row
from ftconv._formats.event_table.measures import measure_named
from ftconv._model.model import Model

_MOST_TITLE_ROWS = 100


class HeadedTable(NamedTuple):
    """A row of headings with what belongs to it. Only the first table of a sheet has titles."""

    titles: list[InputRow]
    headings: InputRow
    units: InputRow | None
    body: list[InputRow]


def has_headings(rows: Iterable[InputRow], *, main_only: bool = False) -> bool:
    """Whether one of the first rows names the columns."""
    return any(is_heading_row(row.cells, main_only=main_only) for row in islice(rows, _MOST_TITLE_ROWS))


def no_headings(file: str) -> InputError:
    return bad_input(
        "no row has the headings of event data; give 'name' and at least one of 'probability', 'rate',"
        " 'description'",
        Location(file, 1),
    )


def tables_in(rows: Sequence[InputRow], model: Model) -> list[HeadedTable]:
    """The tables in some rows. Each row of headings starts one."""
    filled = [row for row in rows if row.filled()]
    starts = [index for index, row in enumerate(filled) if _starts_table(row, model)]
    starts = [at for at in starts if not (at and _continues_headings(filled[at], filled[at - 1]))]
    tables: list[HeadedTable] = []
    for start, end in zip(starts, [*starts[1:], None], strict=False):
        headings, *body = filled[start:end]
        is_sure = is_heading_row(headings.cells, main_only=True)
        if not (tables or is_sure or any(names_an_event(row, model) for row in body)):
            continue  # a title block may have a row such as `Item, Value`
        units = body.pop(0) if body and is_unit_row(body[0], headings) else None
        tables.append(HeadedTable([] if tables else filled[:start], headings, units, body))
    if tables:
        return tables
    # No row names an event, which is then told for each row.
    first = next((index for index in starts if is_heading_row(filled[index].cells)), None)
    return [] if first is None else [HeadedTable(filled[:first], filled[first], None, filled[first + 1 :])]


def _starts_table(row: InputRow, model: Model) -> bool:
    """A row of data may hold words such as "component", so all but the main headings are doubted."""
    if is_heading_row(row.cells, main_only=True):
        return True
    cells = list(row.filled().values())
    if len(cells) < 2 or names_an_event(row, model) or any(map(_is_figure_but_no_unit, cells)):
        return False
    return is_heading_row(cells) or heading_of(cells[0]).field == "name"


def _continues_headings(row: InputRow, above: InputRow) -> bool:
    """Whether this is a row of units, into which merged headings reach down."""
    if not is_heading_row(above.cells) or not is_unit_row(row, above):
        return False
    own = [as_text(cell) for place, cell in row.filled().items() if cell != above.at(place)]
    return not any(heading_of(cell).field in FIGURES and not measure_named(cell) for cell in own)


def _is_figure_but_no_unit(cell: CellContent) -> bool:
    """Whether a cell is a figure, and cannot be taken for a unit as `1/h` can."""
    return is_figure(cell) and not measure_named(as_text(cell))


def names_an_event(row: InputRow, model: Model) -> bool:
    """Whether any cell of a row is the name of a gate or an event."""
    return any(model.event(as_text(cell)) for cell in row.filled().values())


def is_unit_row(row: InputRow, headings: InputRow) -> bool:
    """Whether a row has no name, and words in the place of its figures."""
    under_figures = []
    for place, cell in row.filled().items():
        field = heading_of(headings.at(place)).field
        if field == "name" and not _stands_for_no_name(cell, headings.at(place)):
            return False
        if field in FIGURES and cell != headings.at(place):
            under_figures.append(cell)
    return bool(under_figures) and not any(map(_is_figure_but_no_unit, under_figures))


def _stands_for_no_name(cell: CellContent, heading: CellContent) -> bool:
    words = as_text(cell).strip("()[]").lower()
    return cell == heading or words in ("", "-", "–", "—", "text") or heading_of(words).field == "unit"


def shown(headings: InputRow, places: Iterable[int], most: int = 10) -> str:
    """Some columns for a message, by their headings or else by their numbers."""
    return some([as_text(headings.at(place)) or f"column {place + 1}" for place in places], most)
