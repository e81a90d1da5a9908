"""The framed box over the answer, which says how the run departs from the model as it is written."""

from collections.abc import Sequence

from ftconv._drawing.scene import Scene, Text, box
from ftconv._errors import counted
from ftconv._model.model import Replacement
from ftconv._pdf.flow import Flow
from ftconv._pdf.tags import statement
from ftconv._views.conditions import in_words, title_for
from ftconv._views.table import Cell, Column, words

_TITLE_SIZE = 12
_SIZE = 9.5
_LEADING = 12.5
_PADDING = 8.0
_KIND_WIDTH = 78.0
_FEWEST_LINES = 2
_KEPT = 230.0  # of the page, for the heading, the box's title, the verdict and the answer
_FILL = 0.93
_FRAME = 2.0


def conditions_box(flow: Flow, conditions: Sequence[Replacement]) -> Sequence[Replacement]:
    """Print as many as leave room for the answer, and return the others."""
    if not conditions:
        return ()
    left = _PADDING + _KIND_WIDTH
    y = _PADDING + _TITLE_SIZE
    texts = [Text(_PADDING, y - 2, title_for(list(conditions)), _TITLE_SIZE, bold=True)]
    room = max(_FEWEST_LINES, int((flow.room - _KEPT) / _LEADING))
    others = []
    for condition in conditions:
        lines = flow.fonts.wrap(in_words(condition), _SIZE, flow.width - left - _PADDING)
        if len(lines) > room:
            others.append(condition)
            continue
        room -= len(lines)
        texts.append(Text(_PADDING, y + _LEADING, condition.kind, _SIZE, bold=True))
        for line in lines:
            y += _LEADING
            texts.append(Text(left, y, line, _SIZE))
    if others:
        y += _LEADING
        more = f"{counted(len(others), 'more condition')}: see below the answer."
        texts.append(Text(_PADDING, y, more, _SIZE, bold=True))
    tag = statement("".join(text.text for text in texts), "conditions").tag
    texts = [text._replace(tag=tag) for text in texts]
    height = y + _PADDING
    flow.drawing(Scene(flow.width, height, [box(0, 0, flow.width, height, _FILL, _FRAME), *texts]))
    return others


def further_conditions(flow: Flow, conditions: Sequence[Replacement]) -> None:
    """Those that the box had no room for."""
    if conditions:
        flow.heading("Further conditions of this run", 1)
        rows: list[list[Cell]] = [[each.kind, statement(in_words(each), "conditions")] for each in conditions]
        flow.table([Column("", right=False), words("")], rows)
