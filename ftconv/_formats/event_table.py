"""Event data as a CSV table, which is laid over a model by name."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from ftconv._errors import Location, bad_input, counted, some, suggestion
from ftconv._formats import text
from ftconv._formats.component_data import LAW_KEYS, event_fields, law_from
from ftconv._formats.reading import Reading
from ftconv._model.model import Model, Source

IS_DATA = True
HOLDS = ("rates", "laws", "labels")

Cell = str | float | None
Row = tuple[Sequence[Cell], Location]

_HEADINGS = {
    **{key: key for key in LAW_KEYS},
    **dict.fromkeys(["name", "event", "event_name", "basic_event"], "name"),
    **dict.fromkeys(["probability", "prob"], "q"),
    **dict.fromkeys(["description", "desc", "label"], "label"),
    **{"lambda": "rate", "λ": "rate", "failure_rate": "rate", "reliability": "r"},
}
_WRITTEN = {"q": "probability", "label": "description"}
_HOURS = re.compile(r"-|(1?/|per_?)?(h|hr|hrs|hours?)(\^?-1)?")
_MOST_TITLE_ROWS = 100


def read(source: Source, reading: Reading) -> None:
    """Lay a CSV file over the model."""
    content = reading.text(source)
    for delimiter in "\t;,|":
        if has_headings(_rows(content, delimiter, source.path, strict=False)):
            overlay(
                list(_rows(content, delimiter, source.path, strict=True)),
                reading,
                split_at_commas=delimiter == ",",
            )
            return
    raise bad_input(NO_HEADINGS, Location(source.path, 1))


NO_HEADINGS = (
    "no row has the headings of event data; give 'name' and at least one of 'probability', 'rate',"
    " 'description'"
)


def _rows(content: str, delimiter: str, file: str, strict: bool) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(content), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if strict and reader.line_num > line and content.count('"') % 2:
                raise csv.Error("a quote is never closed")
            yield [text.from_cell(cell.strip()) for cell in cells], Location(file, line)
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise bad_input(
                f"the table is damaged ({error}); check its quotes", Location(file, line)
            ) from None


def has_headings(rows: Iterable[Row]) -> bool:
    """Whether one of the first rows names the columns."""
    return any(_is_heading_row(cells) for (cells, _), _ in zip(rows, range(_MOST_TITLE_ROWS), strict=False))


def _heading(cell: Cell) -> tuple[str | None, str]:
    """The field that a heading names, and the unit in its brackets."""
    name, unit = re.match(r"([^(\[]*)[(\[]?([^)\]]*)", "_".join(str(cell or "").lower().split())).groups()  # type: ignore[union-attr]
    return _HEADINGS.get(name.strip("_:").replace("-", "_")), unit.strip("_")


def _is_heading_row(cells: Sequence[Cell]) -> bool:
    fields = {_heading(cell)[0] for cell in cells} - {None}
    return "name" in fields and len(fields) > 1


def overlay(rows: Sequence[Row], reading: Reading, split_at_commas: bool = False) -> None:
    """Give the model the data of a table that has headings."""
    start = next(index for index, (cells, _) in enumerate(rows) if _is_heading_row(cells))
    columns, width = _columns(*rows[start], reading), len(rows[start][0])
    body = [
        row
        for row in rows[start + 1 :]
        if any(cell not in ("", None) for cell in row[0]) and row[0] != rows[start][0]
    ]
    if not body:
        reading.warn("the table has headings but no rows, so it changes nothing", rows[start][1])
    numeric = [place for field, place in columns.items() if field in LAW_KEYS]
    commas = any("," in str(cells[place]) for cells, _ in body for place in numeric if place < len(cells))
    seen: dict[str, tuple[dict[str, Cell], Location]] = {}
    unmatched: dict[str, Location] = {}
    for cells, where in body:
        row = {
            field: cells[place]
            for field, place in columns.items()
            if place < len(cells) and cells[place] not in ("", None)
        }
        name = _as_text(row.pop("name", ""))
        try:
            if split_at_commas:
                _check_commas(cells, width, numeric)
            if seen.setdefault(name, (row, where))[0] != row and reading.model.event(name):
                raise ValueError(f"it has other data at line {seen[name][1].line}; keep one row")
            if not _apply(name, row, commas, where, reading):
                unmatched.setdefault(name or "(no name)", where)
        except ValueError as error:
            reading.error(f"event '{name}': {error}", where)
    if names := list(unmatched):
        hint = suggestion(names[0], reading.model.basic_events)
        reading.warn(
            f"{counted(len(names), 'row')} of data matched no event: {some(names)}{hint}", unmatched[names[0]]
        )


def _columns(cells: Sequence[Cell], where: Location, reading: Reading) -> dict[str, int]:
    columns: dict[str, int] = {}
    for place, cell in enumerate(cells):
        field, unit = _heading(cell)
        if field in columns:
            raise bad_input(
                f"the columns '{cells[columns[field]]}' and '{cell}' mean the same; keep one", where
            )
        if field in LAW_KEYS and field != "frequency" and unit and not _HOURS.fullmatch(unit):
            raise bad_input(
                f"the column '{cell}' has a unit that is not converted; give plain numbers, and times in"
                " hours",
                where,
            )
        if field:
            columns[field] = place
    if ignored := [str(cell) for cell in cells if cell and not _heading(cell)[0]]:
        hint = next(filter(None, (suggestion(cell, _HEADINGS) for cell in ignored[:20])), "")
        reading.warn(f"these columns are not read: {some(ignored)}{hint}", where)
    return columns


def _check_commas(cells: Sequence[Cell], width: int, numeric: list[int]) -> None:
    """Refuse a decimal comma that has split its number over two cells."""
    for place in numeric:
        pair = ",".join(map(str, cells[place : place + 2]))
        spilled = any(cells[width:]) or (place + 1 not in numeric and cells[place : place + 1] == ["0"])
        if spilled and re.fullmatch(r"[0-9]+,[0-9]+([eE][+-]?[0-9]+)?%?", pair):
            raise ValueError(
                f"'{pair}' may be one number or two cells; write decimals with a point, or quote them"
            )


def _apply(name: str, row: dict[str, Cell], commas: bool, where: Location, reading: Reading) -> bool:
    model = reading.model
    if not (event := model.event(name)):
        return False
    fields = {
        field: (
            text.decimal(cell, comma_is_decimal=commas) if isinstance(cell, str) else text.decimal(repr(cell))
        )
        for field, cell in row.items()
        if field != "label"
    }
    event.label = text.tidy(_as_text(row.get("label", ""))) or event.label
    if fields and (
        name not in model.basic_events or any(name in group.members for group in model.ccf_groups.values())
    ):
        reading.warn(
            f"'{name}' is a gate, a house event or in a common-cause group, so its data here is not used",
            where,
        )
    elif fields:
        basic = model.basic_events[name]
        if basic.initiator and len(fields) == 1 and fields.keys() <= {"q", "rate"}:
            raise ValueError("it is an initiator; give its value in a column called 'frequency'")
        model.basic_events[name] = replace(
            basic, value=law_from(fields), initiator="frequency" in fields, where=where
        )
    return True


def _as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")


def table_of(model: Model) -> list[list[Cell]]:
    """The headings, and a row for each basic event."""
    rows: list[dict[str, Cell]] = [
        {"name": name, **event_fields(event), "label": event.label}
        for name, event in model.basic_events.items()
    ]
    used = {field for row in rows for field in row} | {"q", "rate"}
    fields = ["name", *(key for key in LAW_KEYS if key in used), "label"]
    headings: list[Cell] = [_WRITTEN.get(field, field) for field in fields]
    return [headings, *([row.get(field) for field in fields] for row in rows)]


def write(model: Model) -> bytes:
    """The table as CSV."""
    stream = io.StringIO()
    rows = [
        [text.as_cell(cell) if isinstance(cell, str) else cell for cell in row] for row in table_of(model)
    ]
    csv.writer(stream, lineterminator="\n").writerows(rows)
    # The mark is what makes Excel read UTF-8.
    return stream.getvalue().encode("utf-8" if stream.getvalue().isascii() else "utf-8-sig")
