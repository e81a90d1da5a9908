"""The drawings of a model without a report: each event tree, fault tree and block diagram, in parts."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ftconv._analysis.run.stages import run_for_report
from ftconv._analysis.settings import Settings
from ftconv._drawing.fonts import Fonts
from ftconv._drawing.scene import Scene
from ftconv._drawing.tops import sheets_of
from ftconv._model.model import Model
from ftconv._pdf.plant_pictures import event_tree_of, introduction
from ftconv._views.plant import PlantView
from ftconv._views.run import RunView

Size = tuple[float, float]

_TREE_PART = (1000.0, 1000.0)  # the width and height at which a tree is cut into parts, without a page
_EVENT_TREE_PART = (1000.0, 4000.0)
_TIME_LIMIT = 10  # seconds for the probabilities


class TitledDrawing(NamedTuple):
    """One tree or diagram. Only an event tree has a `note`, which says what its figures are."""

    title: str
    note: str | None
    parts: Sequence[Scene]


def drawings_of(model: Model, fonts: Fonts, page: Size | None = None) -> Iterator[TitledDrawing]:
    """Every event tree and top, with the probabilities that ten seconds allow, in parts cut for a page."""
    record = run_for_report(model, Settings(cut_sets="none", time_limit=_TIME_LIMIT))
    results = record.results
    if results.sequences and (plant := RunView(results).plant):
        yield from _event_trees(plant, fonts, page or _EVENT_TREE_PART)
    for index, result in enumerate(results):
        unbounded = (math.inf, math.inf) if result.top in results.model.as_drawn.diagrams else _TREE_PART
        yield TitledDrawing(result.top, None, sheets_of(record, index, fonts, page or unbounded))


def _event_trees(view: PlantView, fonts: Fonts, page: Size) -> Iterator[TitledDrawing]:
    for number, initiator in enumerate(view.initiators()):
        if drawing := event_tree_of(view, initiator, fonts, page, f"tree{number}-"):
            yield TitledDrawing(
                view.initiator_title(initiator), introduction(view, initiator), drawing.scenes
            )
