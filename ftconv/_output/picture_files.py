"""The drawings of a model without a report: as one SVG picture, or on sheets as SVG or PNG files."""

import math
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple
from urllib.parse import quote

from ftconv._analysis.run.stages import run_for_report
from ftconv._analysis.settings import Settings
from ftconv._drawing.fonts import Fonts
from ftconv._drawing.scene import RIGHT, Link, Scene, Text, one_below_another
from ftconv._drawing.tops import sheets_of
from ftconv._drawing.tree_parts import Size
from ftconv._errors import OutputError, bad_input
from ftconv._input.files import read_file
from ftconv._model.model import Model
from ftconv._output.svg import svg_of
from ftconv._pdf.painter import page_numbers
from ftconv._pdf.plant_pictures import event_tree_of, introduction
from ftconv._views.run import RunView

_UPRIGHT = {"a4": (595.276, 841.89), "a3": (841.89, 1190.551), "letter": (612.0, 792.0)}
_PAPERS = _UPRIGHT | {f"{name}-landscape": (height, width) for name, (width, height) in _UPRIGHT.items()}
_USUAL_PAPER = "a4"
_TIME_LIMIT = 10  # seconds for the probabilities

# Lengths are in points.
_MARGIN = 47.0
_PNG_MARGIN = 4.0  # a picture in a document has that document's margins around it
_HEAD = 42.0  # for the title and the note
_TITLE_SIZE, _TITLE_BASELINE = 11, 10
_NOTE_SIZE, _NOTE_BASELINES = 8, (22, 32)
_NUMBER_ROOM = 75.0  # right of the title
_GAP = 12.0  # between two parts
_LEAST_LEGIBLE_SCALE = 0.7

# Of one picture, which has no page.
_TREE_PART, _EVENT_TREE_PART = (1000.0, 1000.0), (1000.0, 4000.0)  # the size at which each is cut into parts
_PICTURE_MARGIN = 16.0
_PICTURE_TITLE_SIZE, _PICTURE_NOTE_SIZE, _PICTURE_BASELINE = 12, 9, 11


class _TitledDrawing(NamedTuple):
    """One tree or diagram, or what a sheet has of it. Only an event tree has a `note`, on its figures."""

    title: str
    note: str | None
    parts: list[Scene]


def drawing_of(model: Model) -> bytes:
    """One SVG picture of every event tree and top."""
    fonts = Fonts(substitute=False)
    whole = Scene(height=_PICTURE_MARGIN)
    for title, note, parts in _drawings(model, fonts):
        headings = [_heading(title, _PICTURE_TITLE_SIZE, fonts)]
        if note is not None:
            headings.append(_heading(note, _PICTURE_NOTE_SIZE, fonts))
        for scene in (*headings, *parts):
            whole.place(scene, _PICTURE_MARGIN, whole.height)
            whole.width = max(whole.width, scene.width + 2 * _PICTURE_MARGIN)
            whole.height = whole.height + scene.height + _PICTURE_MARGIN
    return svg_of(whole, fonts)


def sheet_files(
    model: Model, path: str, format: Literal["svg", "png"], paper: str | None, font_paths: Sequence[str]
) -> tuple[bytes | dict[str, bytes], list[str]]:
    """The file of the only sheet, or each by its name with the first, `path`, at the end; and warnings."""
    paper = paper or _USUAL_PAPER
    if paper.lower() not in _PAPERS:
        raise bad_input(f"--paper is '{paper}'; use one of {', '.join(_PAPERS)}")
    width, height = (length - 2 * _MARGIN for length in _PAPERS[paper.lower()])
    fonts = Fonts([(font, read_file(font)) for font in font_paths], substitute=format == "png")
    sheets, warnings = _on_sheets(model, fonts, (width, height - _HEAD))
    count = len(sheets)
    if not count:
        raise OutputError(f"{path}: the model has no tree or diagram to draw")
    if count > 1 and (path == "-" or (os.path.exists(path) and not os.path.isfile(path))):
        raise OutputError(f"the drawing takes {count:,} sheets, each a file; name the first with -o")
    names = [os.path.basename(_path_of(path, number)) for number in range(1, count + 1)]
    scenes = _finished(sheets, names, fonts, width, trimmed=format == "png")
    if format == "png":
        from ftconv._output.png import png_of

        files = [png_of(_framed(scene, _PNG_MARGIN, scene.height), fonts) for scene in scenes]
        warnings += fonts.warnings()
    else:
        files = [svg_of(_framed(scene, _MARGIN, height), fonts) for scene in scenes]
    warnings += _about_files(path, count)
    return files[0] if count == 1 else dict(zip(names[::-1], files[::-1], strict=True)), warnings


def _drawings(model: Model, fonts: Fonts, page: Size | None = None) -> Iterator[_TitledDrawing]:
    """Every event tree and top, with the probabilities that ten seconds allow, in parts cut for a page."""
    record = run_for_report(
        replace(model, targets=()), Settings(cut_sets="none", time_limit=_TIME_LIMIT, measure="probability")
    )
    results = record.results
    if results.sequences and (view := RunView(results).plant):
        for number, initiator in enumerate(view.initiators()):
            if tree := event_tree_of(view, initiator, fonts, page or _EVENT_TREE_PART, f"tree{number}-"):
                yield _TitledDrawing(
                    view.initiator_title(initiator), introduction(view, initiator), tree.scenes
                )
    for index, result in enumerate(results):
        unbounded = (math.inf, math.inf) if result.top in results.model.as_drawn.diagrams else _TREE_PART
        yield _TitledDrawing(result.top, None, sheets_of(record, index, fonts, page or unbounded))


def _heading(text: str, size: float, fonts: Fonts) -> Scene:
    width = fonts.width(text, size, bold=True)
    return Scene(width, size, [Text(0, _PICTURE_BASELINE, text, size, bold=True)])


def _path_of(first: str, number: int) -> str:
    stem, extension = os.path.splitext(first)
    return first if number == 1 else f"{stem}-{number}{extension}"


def _about_files(path: str, count: int) -> Iterator[str]:
    if count > 1:
        yield f"the drawing takes {count:,} sheets, from {path} to {_path_of(path, count)}"
    if path != "-" and os.path.exists(after_last := _path_of(path, count + 1)):
        yield f"{after_last} is not a sheet of this drawing; if it and any after it are old ones, delete them"


def _framed(sheet: Scene, margin: float, height: float) -> Scene:
    framed = Scene(sheet.width + 2 * margin, height + 2 * margin)
    framed.place(sheet, margin, margin)
    return framed


def _on_sheets(model: Model, fonts: Fonts, room: Size) -> tuple[list[_TitledDrawing], list[str]]:
    """The parts that stand under one another on each sheet, and warnings. Each drawing starts a sheet."""
    width, height = room
    sheets: list[_TitledDrawing] = []
    warnings = []
    for title, note, parts in _drawings(model, fonts, room):
        scale = min([1.0, *(min(width / part.width, height / part.height) for part in parts)])
        if scale < _LEAST_LEGIBLE_SCALE:
            warnings.append(
                f"'{title}' is shrunk to {scale:.0%} to fit the sheet; choose a larger --paper, or an SVG"
                " file without --paper"
            )
        left = 0.0
        for part in parts:
            fitted = part.scaled(scale) if scale < 1 else part
            if fitted.height > left:
                sheets.append(_TitledDrawing(title, note, []))
                left = height
            sheets[-1].parts.append(fitted)
            left -= fitted.height + _GAP
    return sheets, warnings


def _finished(
    sheets: Sequence[_TitledDrawing], names: Sequence[str], fonts: Fonts, width: float, trimmed: bool
) -> Iterator[Scene]:
    """Each sheet without its margins, and if `trimmed` no wider than it must be."""
    numbers = page_numbers([one_below_another(sheet.parts) for sheet in sheets])
    for number, sheet in enumerate(sheets, start=1):
        parts = [_with_pages(part, numbers, names, number) for part in sheet.parts]
        scene = _head(sheet, fonts, width)
        needed = max(scene.width, *(part.width + 2 * _overhang(part, fonts) for part in parts))
        scene.width = min(needed, width) if trimmed else width
        if len(sheets) > 1:
            words = f"Page {number} of {len(sheets)}"
            scene.add(Text(scene.width, _TITLE_BASELINE, words, _NOTE_SIZE, align=RIGHT))
        for part in parts:
            scene.place(part, (scene.width - part.width) / 2, scene.height + _GAP)
            scene.height += part.height + _GAP
        yield scene


def _head(sheet: _TitledDrawing, fonts: Fonts, width: float) -> Scene:
    [title] = fonts.wrap(sheet.title, _TITLE_SIZE, width - _NUMBER_ROOM, bold=True, most=1)
    head = Scene(fonts.width(title, _TITLE_SIZE, bold=True) + _NUMBER_ROOM, _TITLE_BASELINE)
    head.add(Text(0, _TITLE_BASELINE, title, _TITLE_SIZE, bold=True))
    if sheet.note:
        lines = fonts.wrap(sheet.note, _NOTE_SIZE, width, most=len(_NOTE_BASELINES))
        for baseline, line in zip(_NOTE_BASELINES, lines, strict=False):
            head.add(Text(0, baseline, line, _NOTE_SIZE))
            head.width = max(head.width, fonts.width(line, _NOTE_SIZE))
            head.height = baseline
    return head


def _overhang(part: Scene, fonts: Fonts) -> float:
    """How far a text, such as a page number, sticks out at a side."""
    most = 0.0
    for item in part.items:
        if isinstance(item, Text):
            width = fonts.width(item.text, item.size, item.bold)
            left = item.x - item.align * width
            most = max(most, -left, left + width - part.width)
    return most


def _with_pages(part: Scene, numbers: Mapping[str, int], names: Sequence[str], own: int) -> Scene:
    """A part in which each transfer gives the number of the sheet that it leads to, and links to its file."""
    resolved = Scene(part.width, part.height)
    for item in part.items:
        if isinstance(item, Text) and item.page_of:
            item = item._replace(text=f"{item.text}{numbers[item.page_of]}", page_of="")
        elif isinstance(item, Link) and numbers[item.anchor] != own:
            file = quote(os.fsencode(names[numbers[item.anchor] - 1]))
            item = item._replace(anchor=f"{file}#{item.anchor}")
        resolved.add(item)
    return resolved
