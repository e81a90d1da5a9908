"""The index from each event to the pages that show it."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import groupby

from ftconv._drawing.scene import Scene, Text
from ftconv._pdf.flow import AROUND_DRAWING, Flow
from ftconv._views.event_data import natural_order

_FEWEST_EVENTS = 6  # fewer are found without an index
_COLUMNS = 3
_SIZE = 8.0
_LEADING = 9.6  # this and the next two in points
_GUTTER = 12.0
_HANGING = 8.0
_MOST_RUNS = 12  # of pages, for one event
_MOST_LINES = 8  # of one entry
_FEWEST_LINES = 8  # of a column, on either side of the end of a page

_Entry = list[str]
"""Its lines."""


def announce(flow: Flow, events: Collection[str]) -> bool:
    """Give the flow the heading, for the contents, if the report needs an index."""
    is_needed = len(_pages_by_event(flow.pages, events)) >= _FEWEST_EVENTS
    if is_needed:
        flow.heading("Index of events")
    return is_needed


def _pages_by_event(pages: Sequence[Scene], events: Collection[str]) -> dict[str, list[int]]:
    """The numbers of the pages on which a table or a drawing shows each of these events."""
    found = defaultdict(list)
    for number, page in enumerate(pages, start=1):
        for name in page.events:
            if name in events:
                found[name].append(number)
    return {name: found[name] for name in sorted(found, key=natural_order)}


def add(flow: Flow, before: Sequence[Scene], events: Collection[str]) -> None:
    """The entries in columns, once the pages `before` those of the flow are all there."""
    pages = _pages_by_event([*before, *flow.pages], events)
    flow.note("The pages whose tables or drawings show each event, apart from its row in Event data.")
    width = (flow.width + _GUTTER) / _COLUMNS
    texts = [f"{name}: {in_runs(numbers)}" for name, numbers in pages.items()]
    entries = [flow.fonts.wrap(text, _SIZE, width - _GUTTER - _HANGING, most=_MOST_LINES) for text in texts]
    start = 0
    while start < len(entries):
        even = math.ceil(sum(map(len, entries[start:])) / _COLUMNS)
        fewest = even if even < 2 * _FEWEST_LINES else _FEWEST_LINES
        flow.keep_with_opening(fewest * _LEADING + AROUND_DRAWING)
        fitting = int((flow.room - AROUND_DRAWING) // _LEADING)
        if even > fitting:
            fitting = min(fitting, max(even - _FEWEST_LINES, _FEWEST_LINES))
        for height in range(min(even, fitting), fitting + 1):
            columns = _columns(entries[start : start + _COLUMNS * height], height)
            if start + sum(map(len, columns)) == len(entries):
                break
        flow.drawing(_scene(columns, width), centred=False)
        start += sum(map(len, columns))


def in_runs(numbers: Iterable[int]) -> str:
    """Page numbers, with neighbours joined.

    >>> in_runs([1, 3, 4, 5, 9])
    '1, 3-5, 9'
    """
    runs = []
    for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        first, *others = (number for _, number in run)
        runs.append(f"{first}-{others[-1]}" if others else str(first))
    return ", ".join(runs[:_MOST_RUNS]) + (" and later" if len(runs) > _MOST_RUNS else "")


def _columns(entries: Sequence[_Entry], height: int) -> list[list[_Entry]]:
    """As many entries as fit in columns of so many lines. None is split."""
    columns: list[list[_Entry]] = [[]]
    used = 0
    for entry in entries:
        if used and used + len(entry) > height:
            if len(columns) == _COLUMNS:
                break
            columns.append([])
            used = 0
        columns[-1].append(entry)
        used += len(entry)
    return columns


def _scene(columns: Sequence[Sequence[_Entry]], width: float) -> Scene:
    scene = Scene(_COLUMNS * width - _GUTTER)
    for place, column in enumerate(columns):
        lines = [(text, _HANGING if index else 0.0) for entry in column for index, text in enumerate(entry)]
        for row, (text, indent) in enumerate(lines):
            scene.add(Text(place * width + indent, _SIZE + row * _LEADING, text, _SIZE))
        scene.height = max(scene.height, len(lines) * _LEADING)
    return scene
