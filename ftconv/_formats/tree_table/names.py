"""Names in cells, and the quotes that let a cell hold any name."""

import re

from ftconv._input.cell_values import unquoted
from ftconv._input.printing import quoted_in_cell

QUOTED = re.compile(r'"(?:[^"\\]|\\.)+"')
EXCEL_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2} [0-9]{2}:[0-9]{2}:[0-9]{2}")
"""A cell that a spreadsheet holds as a date, as it is read."""
NOTHING = ("-", "–", "—", "n/a", "N/A")
"""What people type in a cell that does not apply."""


def survives_a_cell(name: str) -> bool:
    """Whether a cell that holds just this name is read as it."""
    return name == name.strip() and name.isprintable()


def name_cell(name: str) -> str:
    """A name for the column of names."""
    is_misread = QUOTED.fullmatch(name) or EXCEL_DATE.fullmatch(name) or name in NOTHING
    return name if survives_a_cell(name) and not is_misread else quoted_in_cell(name)


def name_in(cell: str) -> str:
    """The reverse of `name_cell`. Raises ValueError with a message for the user."""
    return unquoted(cell) if QUOTED.fullmatch(cell) else cell
