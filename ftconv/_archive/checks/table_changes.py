"""Whether a report's event tables say something that its release passed over."""

import re
from collections.abc import Iterator, Sequence
from itertools import product

from ftconv._errors import Code, InputError, Problem
from ftconv._model.model import Source

# How the old reports said that something was not read, and the code that says so now.
_LEFT_OUT = {
    "these columns are not read:": Code.UNREAD_COLUMNS,
    "and are not read:": Code.UNREAD_SHEETS,
    "matched no event:": Code.UNMATCHED_ROWS,
}
_TABLE_FORMATS = ("csv", "tsv", "xlsx")


def now_read(old_warnings: Sequence[str], new_warnings: Sequence[Problem]) -> Iterator[str]:
    """The columns, sheets and rows that the old warnings name as not read, and the new ones do not."""
    for old, (words, code) in product(old_warnings, _LEFT_OUT.items()):
        for quoted in re.findall("'.*?'", old.partition(words)[2].partition("; did you mean")[0]):
            if not any(new.code == code and quoted in new.message for new in new_warnings):
                yield quoted


def reads_more(
    sources: Sequence[Source], old_warnings: Sequence[str], new_warnings: Sequence[Problem]
) -> bool:
    """Whether a column, sheet or row that was left out is no longer, or a workbook's layout has a meaning."""
    if any(now_read(old_warnings, new_warnings)):
        return True
    return any(_has_meaning_in_layout(source) for source in sources if source.format == "xlsx")


def is_about_a_table(problem: Problem, sources: Sequence[Source]) -> bool:
    """Whether an error lies in one of the event tables, or in a sheet of one."""
    tables = [source.path for source in sources if source.format in _TABLE_FORMATS]
    return any(f"{problem.file}:".startswith(f"{path}:") for path in tables)


def _has_meaning_in_layout(source: Source) -> bool:
    from ftconv._formats.event_table.sheets import sheets_in

    try:
        return any(sheet.has_meaning_in_layout for sheet in sheets_in(source))
    except InputError:
        return False
