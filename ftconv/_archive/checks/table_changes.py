"""Whether a report's event tables say something that its release passed over."""

import re
from collections.abc import Sequence

from ftconv._errors import InputError
from ftconv._model.model import Source

_LEFT_OUT = ("these columns are not read:", "and are not read:", "matched no event:")
_TABLE_FORMATS = ("csv", "tsv", "xlsx")


def _left_out(warnings: Sequence[str]) -> set[tuple[str, str]]:
    """The columns, sheets and rows that warnings name as not read, each with the words that say so."""
    return {
        (words, name)
        for warning in warnings
        for words in _LEFT_OUT
        for name in re.findall("'(.*?)'", warning.partition(words)[2].partition("; did you mean")[0])
    }


def reads_more(sources: Sequence[Source], old_warnings: Sequence[str], new_warnings: Sequence[str]) -> bool:
    """Whether a column, sheet or row that was left out is no longer, or a workbook's layout has a meaning."""
    if _left_out(old_warnings) - _left_out(new_warnings):
        return True
    return any(_has_meaning_in_layout(source) for source in sources if source.format == "xlsx")


def is_about_a_table(problem: str, sources: Sequence[Source]) -> bool:
    """Whether an error lies in one of the event tables."""
    return any(problem.startswith(f"{source.path}:") for source in sources if source.format in _TABLE_FORMATS)


def _has_meaning_in_layout(source: Source) -> bool:
    from ftconv._formats.event_table.sheets import sheets_in

    try:
        return any(sheet.has_meaning_in_layout for sheet in sheets_in(source))
    except InputError:
        return False
