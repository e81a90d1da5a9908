"""Finding the tables of a tree among the rows of a file or a sheet, and the use of their columns."""

import re
from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from enum import Enum
from typing import NamedTuple

from ftconv._formats.event_table.cells import CellContent, InputRow, as_text
from ftconv._formats.event_table.headings import heading_of, is_heading_row
from ftconv._formats.event_table.tables import HeadedTable, is_unit_row
from ftconv._formats.tree_table.kinds import RowKind, type_named


class Role(Enum):
    """What a column says of the logic. The values are its headings; the first is the one that is written."""

    TYPE = "Type, gate type, node type, event type, type of gate, kind, logic, gate logic, operator, symbol"
    INPUTS = "Inputs, input, children, child, gate inputs, input events, input ids, child ids, members, in"
    PARENT = (
        "Parent, parents, parent gate, parent id, parent name, parent event, parent node, input to, feeds"
    )
    LOW = "K, m, vote, votes, vote number, min, at least, threshold"
    OUT_OF = "N, out of"
    EXPRESSION = "Expression, state"
    FACTORS = "Factors, factor, beta, β, beta factor, ccf factors"
    GROUP = "CCF group, common cause group, cccg"
    DECLARED_UNIT = "Parameter unit"
    SHOWN = "Shown in events as"

    @property
    def heading(self) -> str:
        """The heading that is written."""
        return self.value.partition(",")[0]

    @property
    def noun(self) -> str:
        """The heading within a sentence."""
        return self.heading if self is Role.GROUP else self.heading.lower()


def _squeezed(cell: CellContent) -> str:
    return re.sub(r"\(.*\)|[\s_.:#*-]", "", as_text(cell)[:_LONGEST_HEADING].lower())


_LONGEST_HEADING = 100  # characters
_ROLES = {_squeezed(words): role for role in Role for words in role.value.split(",")}
_NAMES_OF_GATES = ("gatename", "gateid", "node", "nodeid", "nodename", "gate/event", "event/gate")
_NAMES_BY_KIND = ("gate", "group", "groupname", "ccfgroup", "parameter")
_ONE_INPUT_A_ROW = ("input", "child")


def role_of(cell: CellContent) -> Role | None:
    word = _squeezed(cell)
    numbered = _ROLES.get(word.rstrip("0123456789"))
    return numbered if numbered in (Role.INPUTS, Role.PARENT) else _ROLES.get(word)


def heads_links(cell: CellContent) -> bool:
    """Whether a cell is a heading for inputs or for parents."""
    return role_of(cell) in (Role.INPUTS, Role.PARENT)


def _name_columns(headings: InputRow) -> list[int]:
    """A column headed `Gate` has the names, unless another has; then it has the types."""
    cells = headings.filled().items()
    names = [
        at for at, cell in cells if heading_of(cell).field == "name" or _squeezed(cell) in _NAMES_OF_GATES
    ]
    return names or [at for at, cell in cells if _squeezed(cell) in _NAMES_BY_KIND][:1]


def _role_columns(headings: InputRow) -> dict[Role, list[int]]:
    names = _name_columns(headings)
    columns: dict[Role, list[int]] = defaultdict(list)
    for place, cell in headings.filled().items():
        role = Role.TYPE if _squeezed(cell) == "gate" else role_of(cell)
        if role and place not in names:
            columns[role].append(place)
    return columns


def heads_a_tree(row: InputRow) -> bool:
    """Whether a row has the headings of names and of types."""
    words = (_squeezed(cell) for cell in row.cells if isinstance(cell, str))
    if not any(word == "gate" or _ROLES.get(word) is Role.TYPE for word in words):
        return False
    return bool(_name_columns(row) and _role_columns(row)[Role.TYPE])


class TreeTable:
    """A table with a column of types."""

    def __init__(self, headings: InputRow, body: list[InputRow]) -> None:
        self.titles: list[InputRow] = []
        self.headings = headings
        self.columns = _role_columns(headings)
        self.units = None
        if body and not self.cells(body[0], Role.TYPE) and is_unit_row(body[0], headings):
            self.units, *body = body
        self.body = body
        self._add_unheaded_inputs()
        self.name = self._name_column()

    def _add_unheaded_inputs(self) -> None:
        """Inputs may run on to the right, under one heading."""
        inputs = self.columns[Role.INPUTS]
        width = max((len(row.cells) for row in self.body), default=0)
        for place in range(width):
            if place - 1 in inputs and not as_text(self.headings.at(place)):
                inputs.append(place)
        inputs.sort()

    def _name_column(self) -> int:
        """Of several, such as ID and Name, the one by which the rows refer to each other."""
        links = [*self.columns[Role.INPUTS], *self.columns[Role.PARENT]]
        cells = [as_text(row.at(place)) for row in self.body for place in links]
        used = {
            part.strip() for cell in cells for gaps in ("[,;\n]", r"[,;\s]") for part in re.split(gaps, cell)
        }
        used.discard("")

        def merit(place: int) -> tuple[int, bool]:
            uses = sum(as_text(row.at(place)) in used for row in self.body)
            return uses, heading_of(self.headings.at(place)).is_main

        return max(_name_columns(self.headings), key=merit)

    def cells(self, row: InputRow, role: Role) -> dict[int, CellContent]:
        """The filled cells of a row that have a role, by their column."""
        return {place: row.at(place) for place in self.columns[role] if as_text(row.at(place))}

    def kinds(self, rows: Iterable[InputRow]) -> set[RowKind]:
        """The kinds that the types of these rows name."""
        words = {as_text(cell) for row in rows for cell in self.cells(row, Role.TYPE).values()}
        return {row_type.kind for row_type in map(type_named, words) if row_type}

    @property
    def has_links(self) -> bool:
        return bool(self.columns[Role.INPUTS] or self.columns[Role.PARENT])

    @property
    def has_a_row_for_each_input(self) -> bool:
        """Whether its one column of inputs is headed in the singular."""
        headings = [_squeezed(self.headings.at(place)) for place in self.columns[Role.INPUTS]]
        return len(headings) == 1 and headings[0] in _ONE_INPUT_A_ROW

    def as_event_table(
        self, named_rows: Iterable[tuple[str, InputRow]], kept: Container[Role] = ()
    ) -> HeadedTable:
        """Some rows without the columns of the logic, each with the name that its cell stands for."""
        logic = {place for role, places in self.columns.items() if role not in kept for place in places}

        def without_logic(row: InputRow, name: str) -> InputRow:
            cells = [None if place in logic else cell for place, cell in enumerate(row.cells)]
            return InputRow([*cells[: self.name], name, *cells[self.name + 1 :]], row.where)

        headings = without_logic(self._with_one_name_heading(), "name")
        body = [without_logic(row, name) for name, row in named_rows]
        return HeadedTable(self.titles, headings, self.units, body)

    def _with_one_name_heading(self) -> InputRow:
        """Beside an ID that names the rows, a `Name` describes them."""
        cells = list(self.headings.cells)
        for place in _name_columns(self.headings):
            is_main = heading_of(cells[place]).is_main
            if place != self.name and (is_main or _squeezed(cells[place]).endswith("name")):
                has_labels = any(heading_of(cell).field == "label" for cell in cells)
                cells[place] = f"{cells[place]}, a second name" if has_labels else "description"
        return InputRow(cells, self.headings.where)


class SheetTables(NamedTuple):
    """The tables with types in a file or a sheet, and its other rows."""

    trees: list[TreeTable]
    others: list[InputRow]


def parts_of(rows: Sequence[InputRow]) -> SheetTables:
    """Each row of headings starts a table. One whose types are all strange, such as `Pump`, is event data."""
    blocks: list[list[InputRow]] = [[]]
    types: list[int] = []
    for row in filter(InputRow.filled, rows):
        if heads_a_tree(row) and not _has_a_type(row, types):
            types = _role_columns(row)[Role.TYPE]
            blocks.append([])
        elif types and not any(type_named(as_text(row.at(at))) for at in types) and is_heading_row(row.cells):
            types = []
            blocks.append([])
        blocks[-1].append(row)
    parts = SheetTables([], [])
    for block in filter(None, blocks):
        tree = TreeTable(block[0], block[1:]) if heads_a_tree(block[0]) else None
        if tree and (tree.has_links or tree.kinds(tree.body)):
            if not parts.trees and not any(is_heading_row(row.cells) for row in parts.others):
                tree.titles = parts.others.copy()
                parts.others.clear()
            parts.trees.append(tree)
        else:
            parts.others.extend(block)
    return parts


def _has_a_type(row: InputRow, types: list[int]) -> bool:
    """Whether a row goes on with the table above, though its names are words such as `node` or `Type`.

    `Gate` is a type and a heading. It is the heading where the row has one for inputs or parents too.
    """
    words = {_squeezed(row.at(place)) for place in types if type_named(as_text(row.at(place)))}
    if words != {"gate"}:
        return bool(words)
    return not any(map(heads_links, row.filled().values()))


def has_gates(sheets: Iterable[SheetTables]) -> bool:
    """Whether any table has a column of inputs or parents, and a row that is a gate."""
    trees = (tree for sheet in sheets for tree in sheet.trees)
    return any(tree.has_links and RowKind.GATE in tree.kinds(tree.body) for tree in trees)
