"""The drawings of a model on sheets of a page's size, as SVG or PNG files for another document."""

import os
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal
from urllib.parse import quote

from ftconv._drawing.fonts import Fonts
from ftconv._drawing.scene import RIGHT, Anchor, Link, Scene, Text
from ftconv._errors import OutputError, bad_input
from ftconv._input.files import read_file
from ftconv._model.model import Model
from ftconv._output.model_drawings import Size, TitledDrawing, drawings_of
from ftconv._output.svg import svg_of

_UPRIGHT = {"a4": (595.276, 841.89), "a3": (841.89, 1190.551), "letter": (612.0, 792.0)}
_PAPERS = _UPRIGHT | {f"{name}-landscape": (height, width) for name, (width, height) in _UPRIGHT.items()}
_USUAL_PAPER = "a4"

# Lengths are in points.
_MARGIN = 47.0
_PNG_MARGIN = 4.0  # a picture in a document has that document's margins around it
_HEAD = 42.0  # for the title and the note
_TITLE_SIZE, _TITLE_BASELINE = 11, 10
_NOTE_SIZE, _NOTE_BASELINES = 8, (22, 32)
_NUMBER_ROOM = 75.0  # right of the title
_GAP = 12.0  # between two parts
_LEAST_LEGIBLE_SCALE = 0.7


def sheet_files(
    model: Model, path: str, format: Literal["svg", "png"], paper: str | None, font_paths: Sequence[str]
) -> tuple[bytes | dict[str, bytes], list[str]]:
    """The file of the only sheet, or each by its name with the first, `path`, at the end; and warnings."""
    paper_width, paper_height = _size_of(paper or _USUAL_PAPER)
    fonts = Fonts([(font, read_file(font)) for font in font_paths], substitute=format == "png")
    layout = _Sheets((paper_width - 2 * _MARGIN, paper_height - 2 * _MARGIN), fonts)
    for drawing in drawings_of(model, fonts, layout.room_for_parts):
        layout.add(drawing)
    count = len(layout.sheets)
    if not count:
        raise OutputError(f"{path}: the model has no tree or diagram to draw")
    if count > 1 and (path == "-" or (os.path.exists(path) and not os.path.isfile(path))):
        raise OutputError(f"the drawing takes {count:,} sheets, each a file; name the first with -o")
    names = [os.path.basename(_path_of(path, number)) for number in range(1, count + 1)]
    warnings = layout.warnings
    if format == "png":
        from ftconv._output.png import png_of

        sheets = layout.finished(names, trimmed=True)
        framed = (_framed(sheet, _PNG_MARGIN, (sheet.width, sheet.height)) for sheet in sheets)
        files = [png_of(sheet, fonts) for sheet in framed]
        warnings += fonts.warnings()
    else:
        sheets = layout.finished(names, trimmed=False)
        files = [svg_of(_framed(sheet, _MARGIN, layout.room), fonts) for sheet in sheets]
    warnings += _about_files(path, count)
    return files[0] if count == 1 else dict(zip(names[::-1], files[::-1], strict=True)), warnings


def _size_of(paper: str) -> Size:
    if paper.lower() not in _PAPERS:
        raise bad_input(f"--paper is '{paper}'; use one of {', '.join(_PAPERS)}")
    return _PAPERS[paper.lower()]


def _path_of(first: str, number: int) -> str:
    stem, extension = os.path.splitext(first)
    return first if number == 1 else f"{stem}-{number}{extension}"


def _about_files(path: str, count: int) -> Iterator[str]:
    if count > 1:
        yield f"the drawing takes {count:,} sheets, from {path} to {_path_of(path, count)}"
    if path != "-" and os.path.exists(after_last := _path_of(path, count + 1)):
        yield f"{after_last} is not a sheet of this drawing; if it and any after it are old ones, delete them"


def _framed(sheet: Scene, margin: float, inside: Size) -> Scene:
    width, height = inside
    framed = Scene(width + 2 * margin, height + 2 * margin)
    framed.place(sheet, margin, margin)
    return framed


class _Sheets:
    """Puts the parts of drawings under one another. Each drawing starts a sheet."""

    def __init__(self, room: Size, fonts: Fonts) -> None:
        self.room = room
        self._width, self._height = room
        self.room_for_parts = self._width, self._height - _HEAD
        self._fonts = fonts
        self.sheets: list[tuple[TitledDrawing, list[Scene]]] = []
        self.warnings: list[str] = []

    def add(self, drawing: TitledDrawing) -> None:
        width, height = self.room_for_parts
        scale = min([1.0, *(min(width / part.width, height / part.height) for part in drawing.parts)])
        if scale < _LEAST_LEGIBLE_SCALE:
            self.warnings.append(
                f"'{drawing.title}' is shrunk to {scale:.0%} to fit the sheet; choose a larger --paper, or"
                " an SVG file without --paper"
            )
        left = 0.0
        for part in drawing.parts:
            fitted = part.scaled(scale) if scale < 1 else part
            if fitted.height > left:
                self.sheets.append((drawing, []))
                left = height
            _, parts = self.sheets[-1]
            parts.append(fitted)
            left -= fitted.height + _GAP

    def finished(self, names: Sequence[str], trimmed: bool) -> Iterator[Scene]:
        """Each sheet without its margins, and if `trimmed` no wider than it must be."""
        numbers = {
            item.name: number
            for number, (_, parts) in enumerate(self.sheets, start=1)
            for part in parts
            for item in part.items
            if isinstance(item, Anchor)
        }
        for number, (drawing, parts) in enumerate(self.sheets, start=1):
            pages = [_with_pages(part, numbers, names, number) for part in parts]
            sheet = self._head(drawing)
            for part in pages:
                sheet.width = max(sheet.width, part.width + 2 * self._overhang(part))
            sheet.width = min(sheet.width, self._width) if trimmed else self._width
            if len(self.sheets) > 1:
                words = f"Page {number} of {len(self.sheets)}"
                sheet.add(Text(sheet.width, _TITLE_BASELINE, words, _NOTE_SIZE, align=RIGHT))
            for part in pages:
                sheet.place(part, (sheet.width - part.width) / 2, sheet.height + _GAP)
                sheet.height += part.height + _GAP
            yield sheet

    def _head(self, drawing: TitledDrawing) -> Scene:
        fonts = self._fonts
        [title] = fonts.wrap(drawing.title, _TITLE_SIZE, self._width - _NUMBER_ROOM, bold=True, most=1)
        head = Scene(fonts.width(title, _TITLE_SIZE, bold=True) + _NUMBER_ROOM, _TITLE_BASELINE)
        head.add(Text(0, _TITLE_BASELINE, title, _TITLE_SIZE, bold=True))
        if drawing.note:
            lines = fonts.wrap(drawing.note, _NOTE_SIZE, self._width, most=len(_NOTE_BASELINES))
            for baseline, line in zip(_NOTE_BASELINES, lines, strict=False):
                head.add(Text(0, baseline, line, _NOTE_SIZE))
                head.width = max(head.width, fonts.width(line, _NOTE_SIZE))
                head.height = baseline
        return head

    def _overhang(self, part: Scene) -> float:
        """How far a text, such as a page number, sticks out at a side."""
        most = 0.0
        for item in part.items:
            if isinstance(item, Text):
                width = self._fonts.width(item.text, item.size, item.bold)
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
