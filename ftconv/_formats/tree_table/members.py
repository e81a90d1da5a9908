"""The common-cause groups that events name on their own rows, in a column `CCF group`."""

from collections.abc import Container, Iterator, Sequence

from ftconv._errors import Problem
from ftconv._formats.event_table.cells import as_text
from ftconv._formats.event_table.tables import Table
from ftconv._formats.tree_table.entries import Entry
from ftconv._formats.tree_table.layout import Role, role_of
from ftconv._formats.tree_table.names import NOTHING
from ftconv._input.cell_values import CellValues
from ftconv._model.model import CcfGroup


def beta_group(name: str, rows: Sequence[Entry], reader: CellValues) -> CcfGroup:
    """A group without a row of its own. Raises ValueError with a message for the user."""
    members = tuple(dict.fromkeys(row.name for row in rows))
    laws = {row.law(reader) for row in rows if row.figures() or row.texts(Role.EXPRESSION)}
    if len(laws) != 1:
        raise ValueError(f"give all members of the common-cause group '{name}' the same failure data")
    betas = {beta for row in rows for beta in row.values(Role.FACTORS, reader)}
    if len(betas) != 1:
        raise ValueError(
            f"give the common-cause group '{name}' one beta, in a column called 'Beta'; for other factors,"
            " give the group a row of its own"
        )
    factors = ((len(members), betas.pop()),)
    return CcfGroup(name, "beta-factor", members, laws.pop(), factors, where=rows[0].where)


def groups_left_out(table: Table, grouped: Container[str]) -> Iterator[Problem]:
    """A table without types holds only failure data, so a group that it names would be lost."""
    places = [place for place, cell in table.headings.filled().items() if role_of(cell) is Role.GROUP]
    for row in table.body:
        groups = [group for place in places if (group := as_text(row.at(place))) and group not in NOTHING]
        if groups and not any(as_text(cell) in grouped for cell in row.cells):
            message = f"to apply the common-cause group '{groups[0]}', add a column 'Type' that says Basic"
            yield Problem(message, *row.where)
