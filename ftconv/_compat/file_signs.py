"""Whether a DOT file or an event table has something that not every release read alike."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import product

from ftconv._errors import Code, InputError, Problem
from ftconv._formats.dot.figures import is_unit
from ftconv._formats.dot.syntax import DotGraph, parse
from ftconv._formats.dot.unapplied import uses
from ftconv._formats.event_table.sheets import sheets_in
from ftconv._input import text, units
from ftconv._input.keywords import LATER_KEYS, NEWEST_KEYS
from ftconv._model.model import Source

_FILES_REMEMBERED = 16  # each is asked about once for every figure that changed
# How the old reports said that something was not read, and the code that says so now.
_LEFT_OUT = {
    "these columns are not read:": Code.UNREAD_COLUMNS,
    "and are not read:": Code.UNREAD_SHEETS,
    "matched no event:": Code.UNMATCHED_ROWS,
}
_TABLE_FORMATS = ("csv", "tsv", "xlsx")


@lru_cache(maxsize=_FILES_REMEMBERED)
def has_unit_attributes(source: Source) -> bool:
    """Whether an attribute states a unit other than hours."""
    for graph in _graphs(source):
        for setting in (use.setting for use in uses(graph)):
            unit = units.unit_named(setting.value)
            if setting.value and is_unit(setting.key, setting.value) and not (unit and unit.factor == 1):
                return True
    return False


@lru_cache(maxsize=_FILES_REMEMBERED)
def has_fine_points(source: Source) -> bool:
    """Whether a graph depends on a reopened subgraph, on `key`, or on a space around a name."""
    return any(graph.has_fine_points for graph in _graphs(source))


@lru_cache(maxsize=_FILES_REMEMBERED)
def has_later_words(source: Source) -> bool:
    """Whether a block has a word for a common cause, copies, a sub-diagram, standby or an added lifetime."""
    words = {"ccf", "copies", "diagram", "standby", *LATER_KEYS}.difference(NEWEST_KEYS)
    settings = (use.setting for graph in _graphs(source) for use in uses(graph))
    return any(setting.key in words and setting.value for setting in settings)


@lru_cache(maxsize=_FILES_REMEMBERED)
def has_error_factor(source: Source) -> bool:
    """Whether a block or a link has the attribute `ef`."""
    return any(use.setting.key == "ef" for graph in _graphs(source) for use in uses(graph))


def _graphs(source: Source) -> list[DotGraph]:
    try:
        content = text.decode(source, lambda *_: None)
        return parse(content, source.path, lambda *_: None, str)
    except InputError:
        return []


def now_read(old_warnings: Sequence[str], new_warnings: Sequence[Problem]) -> Iterator[str]:
    """The columns, sheets and rows that the old warnings name as not read, and the new ones do not."""
    for old, (words, code) in product(old_warnings, _LEFT_OUT.items()):
        for quoted in re.findall("'.*?'", old.partition(words)[2].partition("; did you mean")[0]):
            if not any(new.code == code and quoted in new.message for new in new_warnings):
                yield quoted


def is_about_a_table(problem: Problem, sources: Sequence[Source]) -> bool:
    """Whether an error lies in one of the event tables, or in a sheet of one."""
    tables = [source.path for source in sources if source.format in _TABLE_FORMATS]
    return any(f"{problem.file}:".startswith(f"{path}:") for path in tables)


def has_meaning_in_layout(source: Source) -> bool:
    """Whether a workbook says something by merged cells, number formats or the like."""
    try:
        return any(sheet.has_meaning_in_layout for sheet in sheets_in(source))
    except InputError:
        return False
