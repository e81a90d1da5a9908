"""Whether a file uses the parts of DOT that not every release read alike. `verify` asks this."""

from functools import lru_cache

from ftconv._errors import InputError
from ftconv._formats.dot.figures import is_unit
from ftconv._formats.dot.syntax import DotGraph, parse
from ftconv._formats.dot.unapplied import uses
from ftconv._input import text, units
from ftconv._input.keywords import LATER_KEYS
from ftconv._model.model import Source

_FILES_REMEMBERED = 16  # each is asked about once for every figure that changed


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
    words = {"ccf", "copies", "diagram", "standby", *LATER_KEYS}
    settings = (use.setting for graph in _graphs(source) for use in uses(graph))
    return any(setting.key in words and setting.value for setting in settings)


def _graphs(source: Source) -> list[DotGraph]:
    try:
        content = text.decode(source, lambda *_: None)
        return parse(content, source.path, lambda *_: None, str)
    except InputError:
        return []
