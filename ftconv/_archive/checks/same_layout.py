"""The pages of a report of this release, against a new layout of its embedded files.

The layout takes its figures, and the widths of its characters, from those files. So it is the same
on every machine, whatever a new analysis gives and whichever fonts are installed.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, zip_longest
from typing import Any

import pikepdf

from ftconv._analysis.record import Record
from ftconv._analysis.results import DynamicModule, Result, Results, every_result, subject_of
from ftconv._analysis.settings import Settings
from ftconv._archive.checks.container import has_size
from ftconv._archive.checks.metadata import document_of, made_of
from ftconv._archive.plain_data import from_data
from ftconv._archive.writing import StoredDetails
from ftconv._drawing.fonts import RecordedFonts
from ftconv._drawing.scene import Anchor, Item, Link, Scene, Shape, Text
from ftconv._formats.pdf_report import DETAILS, RESULT, SETTINGS, Archive
from ftconv._pdf.layout import Layout, lay_out
from ftconv._pdf.page_hashes import annotations_of
from ftconv._pdf.painter import bookmark_title, finished, page_numbers
from ftconv._views.listing import LISTS

_ROUNDING = 0.02  # lengths are written to a hundredth of a point


@dataclass(frozen=True)
class Expected:
    """What the embedded files give: the layout, and the fonts that measured it."""

    layout: Layout
    fonts: RecordedFonts


def expected_of(archive: Archive, analysed: Results) -> Expected:
    """Lay a report out anew. The new analysis gives only the model, and what each result is of."""
    stored = archive.json(RESULT)
    details = from_data(StoredDetails, archive.json(DETAILS))
    subjects = {result.top: subject_of(result) for result in every_result(analysed)}

    def restored(result: Any) -> Result:
        return replace(from_data(Result, result), _subject=subjects.get(result["top"]))

    lists = {name: tuple(map(restored, stored[name])) for name in LISTS}
    results = Results(
        results=lists["results"],
        sequences=lists["sequences"],
        totals=lists["totals"],
        phases=lists["phases"],
        caveats=tuple(stored["caveats"]),
        warnings=tuple(stored["warnings"]),
        mission_time=stored["mission_time"],
        settings=Settings(**archive.json(SETTINGS)),
        model=analysed.model,
        modules=tuple(from_data(DynamicModule, module) for module in stored.get("modules", ())),
    )
    document = document_of(archive)
    fonts = RecordedFonts(details.metrics)
    return Expected(lay_out(Record(results, details.tops), document, fonts, made_of(archive)), fonts)


def departures(pdf: pikepdf.Pdf, pages: Sequence[Scene], expected: Expected) -> Iterator[str]:
    """Where the texts, the drawings, the links or the bookmarks are not the expected ones."""
    layout, fonts = expected.layout, expected.fonts
    if len(pages) != len(layout.pages):
        yield f"the report has {len(pages)} pages, but its embedded files give {len(layout.pages)}"
    anchors = page_numbers(layout.pages)
    numbers = {page.obj.objgen: number for number, page in enumerate(pdf.pages, start=1)}
    wanted_pages = finished(layout.pages, fonts, layout.header, layout.made)
    for number, (page, items) in enumerate(zip(pages, wanted_pages, strict=False), start=1):
        laid_out = layout.pages[number - 1]
        if not has_size(pdf.pages[number - 1].obj, (laid_out.width, laid_out.height)):
            yield f"page {number} has another size than the embedded files give"
        wanted = _painted(items, fonts)
        if difference := _text_difference(page.items, wanted):
            yield f"page {number} {difference}"
        elif len(page.items) != len(wanted) or not all(map(_look_alike, page.items, wanted)):
            yield f"page {number} has other drawings, or text in another place, than the embedded files give"
        links = [
            numbers.get(link["/Dest"][0].objgen)
            for link in annotations_of(pdf.pages[number - 1].obj)
            if "/Dest" in link
        ]
        if links != [anchors[item.anchor] for item in items if isinstance(item, Link)]:
            yield f"the links on page {number} were altered"
    wanted_bookmarks = [
        (bookmark_title(item), anchors[item.name])
        for page in layout.pages
        for item in page.items
        if isinstance(item, Anchor) and item.title
    ]
    found = [(str(entry["/Title"]), numbers.get(entry["/Dest"][0].objgen)) for entry in bookmarks_of(pdf)]
    if found != wanted_bookmarks:
        yield "the bookmarks were altered"


def bookmarks_of(pdf: pikepdf.Pdf) -> Iterator[pikepdf.Object]:
    """The entries of the outline, from top to bottom."""
    waiting = [pdf.Root["/Outlines"].get("/First")] if "/Outlines" in pdf.Root else []
    seen = set()
    while waiting:
        entry = waiting.pop()
        if entry is not None and entry.objgen not in seen:
            seen.add(entry.objgen)
            yield entry
            waiting += [entry.get("/Next"), entry.get("/First")]


def _painted(items: Sequence[Item], fonts: RecordedFonts) -> list[Item]:
    """The items that leave a mark, with the characters that stand for each text."""
    marks: list[Item] = []
    for item in items:
        if isinstance(item, Shape):
            marks.append(item)
        elif isinstance(item, Text) and item.text:
            marks.append(item._replace(text=fonts.shown(item.text, item.bold)))
    return marks


def _text_difference(found: Sequence[Item], wanted: Sequence[Item]) -> str:
    """The first text that differs, in words; or nothing."""
    found_texts, wanted_texts = (
        [item.text for item in items if isinstance(item, Text)] for items in (found, wanted)
    )
    for printed, right in zip_longest(found_texts, wanted_texts, fillvalue=""):
        if printed != right:
            return f"prints '{printed}' where the embedded files give '{right}'"
    return ""


def _look_alike(found: Item, wanted: Item) -> bool:
    if isinstance(found, Text) and isinstance(wanted, Text):
        same_style = (found.shade, found.tag) == (wanted.shade, wanted.tag)
        return same_style and _near([found.x, found.y, found.size], [wanted.x, wanted.y, wanted.size])
    if isinstance(found, Shape) and isinstance(wanted, Shape):
        same_style = (found.fill, found.shade, found.dashed) == (wanted.fill, wanted.shade, wanted.dashed)
        same_steps = list(map(len, found.segments)) == list(map(len, wanted.segments))
        return same_style and same_steps and _near(_lengths(found), _lengths(wanted))
    return False


def _lengths(shape: Shape) -> list[float]:
    """The width of its line, and the coordinates of its points on the page."""
    origin = (shape.x, shape.y)
    coordinates = chain.from_iterable(shape.segments)
    return [shape.width, *(origin[place % 2] + length for place, length in enumerate(coordinates))]


def _near(found: Sequence[float], wanted: Sequence[float]) -> bool:
    return all(abs(one - other) <= _ROUNDING for one, other in zip(found, wanted, strict=True))
