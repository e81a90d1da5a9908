"""The quotes and the statements that a report tags on its pages, against its embedded files.

Nothing here knows a word of the pages, so it serves for the reports of every release from 0.3.0 on.
A later release may tag more, but must ask for that only of its own reports and of later ones.
"""

import json
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from ftconv._analysis.results import Results
from ftconv._analysis.settings import Settings
from ftconv._archive.checks.changes import Change
from ftconv._archive.checks.figures import is_legible, main_field, ranked_figures, value_at
from ftconv._archive.checks.metadata import document_of, made_of, stated_title
from ftconv._archive.checks.same_layout import bookmarks_of
from ftconv._archive.writing import as_metadata
from ftconv._drawing.scene import Scene, Text
from ftconv._formats.pdf_report import RESULT, SETTINGS, Archive
from ftconv._pdf.data_tables import MOST_EVENTS, events_under
from ftconv._pdf.document import cover_of, omitted
from ftconv._pdf.tags import LONGEST_TITLE, QUOTE, STATEMENT, is_figure, seal, squeezed
from ftconv._views.event_data import EventData
from ftconv._views.listing import LISTS

_EVENT_ROWS = "events."  # the start of the paths in the table of event data, which are those of no file
_EVENT_ROUNDING = 1e-5  # their values have six digits
_LONGEST_HEADING = 40  # that is sure to be printed whole
_MOST_TOLD = 80  # characters of a text, in a message


class TaggedPages:
    """The legible texts of a report that have a tag, and the values that they are about."""

    def __init__(self, archive: Archive, pages: Sequence[Scene]) -> None:
        self._archive = archive
        self._values = _values_of(archive, len(pages))
        self._texts: dict[str, list[str]] = defaultdict(list)
        self._lines: dict[str, set[tuple[int, float]]] = defaultdict(set)
        everything = []
        for number, page in enumerate(pages, start=1):
            for text in page.items:
                if isinstance(text, Text) and is_legible(text, page):
                    everything.append(text.text)
                    self._texts[text.tag].append(text.text)
                    self._lines[_path_of(text.tag)].add((number, text.y))
        self._everything = squeezed("".join(everything))

    def wrong_footers(self) -> Iterator[str]:
        """The pages whose footer does not give the manifest's release and date, and their own number."""
        right = {
            _path_of(tag)
            for tag in self._texts
            if tag.startswith(f"{STATEMENT}footers.") and self._holds(tag)
        }
        for place, (release, date, number, count) in enumerate(self._values["footers"]):
            path = f"footers.{place}"
            if path not in right or {page for page, _ in self._lines[path]} != {number}:
                yield f"the footer of page {number} does not give {release}, {date} and {number} of {count}"

    def mismatches(self) -> Iterator[str]:
        """The texts that do not fit their values, and all that the pages must print and do not."""
        yield from self.wrong_footers()
        for tag, texts in self._texts.items():
            path = _path_of(tag)
            if (
                tag
                and not is_figure(tag)
                and not path.startswith((_EVENT_ROWS, "footers."))
                and not self._holds(tag)
            ):
                page, _ = min(self._lines[path])
                printed = " ".join(dict.fromkeys(texts))
                yield f"page {page} prints '{printed[:_MOST_TOLD]}', which does not fit {self._told(path)}"
        for path in _required(self._values):
            if path not in self._lines:
                yield f"no page prints {self._told(path)}"
        for figure, name in ranked_figures(self._lines):
            if not self._lines[figure] <= self._lines.get(name, set()):
                yield f"a page prints {figure} without {self._told(name)} beside it"
        for bookmark in bookmarks_of(self._archive.pdf):
            title = str(bookmark["/Title"])
            if squeezed(title[:_LONGEST_HEADING]) not in self._everything:
                yield f"the bookmark '{title}' is no heading of the report"

    def changed_event_data(self, analysed: Results) -> Iterator[Change]:
        """Where the pages describe an event, or give its value or its source, otherwise than the model."""
        if "events" in self._values["omitted"]:
            return
        rows = [
            path.removesuffix("name")
            for path in self._lines
            if path.startswith(_EVENT_ROWS) and path.endswith("name")
        ]
        printed = {self._letters(f"{QUOTE}{row}name"): row for row in rows}
        needed = events_under(analysed) if len(rows) < MOST_EVENTS else set()
        for event in EventData(analysed.model, analysed.mission_time).events():
            row = printed.get(squeezed(event.name))
            if not row:
                if event.name in needed:
                    yield Change("", ("event_data", event.name, "description"), None, event.description)
                continue
            for field, own in (("description", event.description), ("source", event.source)):
                if self._letters(f"{QUOTE}{row}{field}") != squeezed(own):
                    yield Change(
                        "",
                        ("event_data", event.name, field),
                        " ".join(self._texts[f"{QUOTE}{row}{field}"]),
                        own,
                    )
            shown = self._letters(f"{QUOTE}{row}value")
            value = event.frequency if event.probability is None else event.probability
            if not _gives(shown, value):
                yield Change("", ("event_data", event.name, "value"), shown, value)

    def _letters(self, tag: str) -> str:
        return squeezed("".join(self._texts.get(tag, ())))

    def _holds(self, tag: str) -> bool:
        """Whether all texts with the tag of a quote or a statement are that, each time that it is printed."""
        letters = self._letters(tag)
        try:
            value = value_at(self._values, _path_of(tag))
        except (LookupError, TypeError):
            return False
        if tag.startswith(QUOTE):
            once = squeezed(", ".join(value) if isinstance(value, list) else str(value))
        else:
            _, _, stated = tag.partition("#")
            once = letters[: int(stated.partition("-")[0])]
            if seal(once, value) != stated:
                return False
        return letters.startswith(once) and not letters.replace(once, "")

    def _told(self, path: str) -> str:
        """A path, with its value if that is short enough to help."""
        try:
            value = value_at(self._values, path)
        except (LookupError, TypeError):
            return f"{path}, which the embedded files lack"
        if isinstance(value, list) and all(isinstance(each, str) for each in value):
            value = ", ".join(value)
        return f"the {path}" if value is None or isinstance(value, dict) else f"{path} = '{value}'"


def _path_of(tag: str) -> str:
    return tag.lstrip(QUOTE + STATEMENT).partition("#")[0]


def _gives(shown: str, value: float | None) -> bool:
    try:
        return not shown if value is None else math.isclose(float(shown), value, rel_tol=_EVENT_ROUNDING)
    except ValueError:
        return False


def _values_of(archive: Archive, pages: int) -> dict[str, Any]:
    """All that a path may lead to: the result, and beside its fields what else the report embeds."""
    manifest, document = archive.manifest, document_of(archive)
    cover = cover_of(document)
    files = [*manifest["sources"], *manifest.get("cover", ())]
    date = f"{made_of(archive):%Y-%m-%d}"
    return archive.json(RESULT) | {
        "title": as_metadata(stated_title(archive))[:LONGEST_TITLE],
        "document": manifest["document"],
        "made": manifest["made"],
        "omitted": [part.value for part in omitted(document.sections, document.omit)],
        "cover": cover.texts if cover else [],
        "files": [entry | {"bytes": len(archive.attachments[entry["attachment"]])} for entry in files],
        "settings": archive.json(SETTINGS),
        "footers": [[manifest["ftconv"], date, number, pages] for number in range(1, pages + 1)],
        "header": None,
        "conditions": None,
    }


def _required(values: dict[str, Any]) -> Iterator[str]:
    """The paths of all that a report must print, beyond its answers."""
    settings = values["settings"]
    defaults = json.loads(json.dumps(asdict(Settings())))
    yield from ("title", "made", "settings")
    yield from (f"settings.{name}" for name, value in settings.items() if value != defaults.get(name))
    yield from (
        f"document.{key}" for key in ("project", "revision", "author") if squeezed(values["document"][key])
    )
    yield from (f"cover.{values['cover'].index(text)}" for text in values["cover"] if squeezed(text))
    yield from (
        f"files.{place}.{key}" for place in range(len(values["files"])) for key in ("name", "bytes", "sha256")
    )
    yield from (f"warnings.{place}" for place in range(len(values["warnings"])))
    yield from (path for path in ("caveats", "omitted") if values[path])
    if set(values["warnings"]) - set(values["caveats"]):
        yield "warnings"
    if len(values["footers"]) > 1:
        yield "header"
    if settings["overrides"] or any(entry["role"] == "data" for entry in values["files"]):
        yield "conditions"
    if any(result["target"] for name in LISTS for result in values[name]):
        yield "settings.target"
    for place, result in enumerate(values["results"]):
        yield from (
            f"{place}.{path}" for path in _required_of_top(result, values["omitted"], settings["listed"])
        )


def _required_of_top(result: dict[str, Any], left_out: Sequence[str], listed: int | None) -> Iterator[str]:
    yield "top"
    if squeezed(result["label"]):
        yield "label"
    if result["limited"]:
        yield "limited"
    if not result["coherent"]:
        yield "coherent"
    if result["frequency"] or result["probability"]:
        yield "frequency.exact" if result["frequency"] else "probability.exact"
    if result["cut_sets"]:
        yield "cut_sets.complete"
    answer = result["answer"] if main_field(result) == "answer" else {}
    if answer:
        yield from ("answer.measure", *(["answer.value"] if answer["value"] is not None else []))
    for family, section in (("cut_sets", "cut-sets"), ("path_sets", "path-sets")):
        if not result[family] or section in left_out:
            continue
        if answer.get(family) is not None:
            yield from (f"answer.{family}.{rank}.value" for rank in range(len(answer[family])))
        else:
            yield from (
                f"{family}.ranked.{rank}.probability" for rank in range(len(result[family]["ranked"]))
            )
    if "importance" not in left_out:
        path = "answer.importance" if answer.get("importance") else "importance"
        for place, row in enumerate((answer.get("importance") or result["importance"] or [])[:listed]):
            yield from (f"{path}.{place}.{key}" for key in row)
    if result["time"] and "time" not in left_out:
        shown = (key for key, value in result["time"].items() if value not in (None, []))
        yield from (f"time.{key}" for key in shown if key not in ("curve", "from_cut_sets"))
    if result["uncertainty"] and "uncertainty" not in left_out:
        statistics = ("samples", "mean", "standard_error", "p05", "p50", "p95", "error_factor")
        path = "answer.uncertainty" if answer.get("uncertainty") else "uncertainty"
        yield from (f"{path}.{key}" for key in statistics)
