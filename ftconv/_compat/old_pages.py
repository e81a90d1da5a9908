"""The pages of releases 0.1.0 and 0.2.0, which tag only figures: they are searched for what they must say.

This is frozen. It has its own copy of each word that it looks for.
"""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from ftconv._archive.checks.findings import CheckLog
from ftconv._archive.checks.metadata import document_of, made_of, stated_title
from ftconv._archive.checks.reanalysis import Reanalysis
from ftconv._archive.checks.release import release_of
from ftconv._archive.checks.same_layout import bookmarks_of
from ftconv._compat.old_tables import (
    DATA_CAPTION,
    changed_event_data,
    wrong_rankings,
    wrong_rankings_of_a_plant,
)
from ftconv._compat.page_text import PageText
from ftconv._drawing.scene import Scene
from ftconv._formats.pdf_report import RESULT, SETTINGS, Archive
from ftconv._pdf.document import Document, cover_of
from ftconv._pdf.tags import squeezed

_PROVENANCE = "Settings and provenance"
_VALUES_AT = "Values are at the mission time t ="
_LONGEST_TITLE = 300  # characters; so too for a warning on the first page
_LONGEST_HEADING = 40  # that is sure to be printed whole
_WARNINGS_UP_FRONT = 3
_MOST_SINGLE_POINTS = 8
_TAGGED = {
    "time": (
        *("failure_rate", "mttf", "average", "failure_frequency"),
        *("availability", "unavailability", "mtbf", "mean_down_time", "b10_life"),
    ),
    "uncertainty": ("mean", "standard_error", "p05", "p50", "p95", "error_factor"),
}
_SECTIONS = (
    *("sweep", "cut-sets", "orders", "methods", "importance", "path-sets", "time", "uncertainty"),
    *("drawings", "working", "gates", "events", "index"),
)
_ONLY_IN = {
    "importance": "importance",
    "path-sets": "path_sets",
    "time": "time",
    "uncertainty": "uncertainty",
}
_OPTIONS = {"tops": "--top", "listed": "--list", "overrides": "--set"}
_DEFAULT_SETTINGS = {
    **{"tops": [], "method": "auto", "basis": "cuts", "cut_sets": "auto", "path_sets": False, "listed": 100},
    **{"overrides": {}, "time_limit": 60, "seed": 0, "success": "exact", "sweep": {}},
}
"""Those that are not null."""


def search_pages(archive: Archive, pages: Sequence[Scene], analysis: Reanalysis, findings: CheckLog) -> None:
    """Add what the pages lack to the findings."""
    release, text = release_of(archive), PageText(pages)
    results = analysis.record.results if analysis.record else None
    findings.mismatches(_wrong_footers(archive, text))
    findings.mismatches(_unprinted(archive, text, release.is_first or not results or results.has_time))
    if not results:
        return
    if not release.is_first:
        is_baseline = not any(condition.own for condition in results.model.replaced)
        findings.mismatches(_unprinted_conditions(archive, text, is_baseline))
    stored = archive.json(RESULT)["results"]
    has_same_tops = {top["top"] for top in stored} <= {result.top for result in results}
    if has_same_tops and "events" not in _omitted_in(archive):
        analysis.judge(changed_event_data(stored, text, results.model, results.mission_time))


def _wrong_footers(archive: Archive, text: PageText) -> Iterator[str]:
    """The pages whose footer does not give the manifest's release and date, and their own number."""
    origin = f"ftconv {release_of(archive).name}, {made_of(archive):%Y-%m-%d}"
    for number, footer in enumerate(text.footers, start=1):
        place = f"Page {number} of {len(text.footers)}"
        if footer != [squeezed(origin), squeezed(place)]:
            yield f"the footer of page {number} does not say '{origin}' and '{place}'"


def _unprinted(archive: Archive, text: PageText, has_time: bool) -> Iterator[str]:
    """What the manifest, the settings or the result say, and the pages do not.

    `has_time` is whether the answers must name the mission time.
    """
    stored = archive.json(RESULT)
    yield from _document(archive, text)
    yield from _provenance(archive, text)
    yield from _warnings(stored["warnings"], text)
    left_out = _omitted_in(archive)
    note = f"These sections were left out on request: {', '.join(left_out)}. The embedded files are complete."
    if left_out and not text.count(note):
        yield "no page says which sections were left out"
    printed = stored | {"results": [_without(result, left_out) for result in stored["results"]]}
    yield from _answers(printed, text, has_time, "events" not in left_out)
    yield from _untagged(printed["results"], archive.json(SETTINGS)["listed"], text)
    yield from wrong_rankings(stored["results"], text)
    yield from wrong_rankings_of_a_plant(stored, text)
    for bookmark in bookmarks_of(archive.pdf):
        title = str(bookmark["/Title"])
        if not text.count(title[:_LONGEST_HEADING]):
            yield f"the bookmark '{title}' is no heading of the report"


def _unprinted_conditions(archive: Archive, text: PageText, is_baseline: bool) -> Iterator[str]:
    """The overrides and data files that the pages do not state. The model's own values are not searched."""
    phrases = [] if is_baseline else ["NOT THE BASELINE"]
    overrides = list(archive.json(SETTINGS)["overrides"].items())
    for source in archive.sources():
        if source.format == "pdf":  # the settings of the report from which this one was made
            overrides += json.loads(source.data).get("overrides", {}).items()
        elif source.role == "data":
            phrases.append(source.name)
    for name, value in overrides:
        is_truth = value in (0, 1) and text.count(f"{name} = {str(bool(value)).lower()}")
        if not is_truth:
            phrases.append(f"{name} = {_number_text(value)}")
    for phrase in phrases:
        if not text.count(phrase):
            yield f"no page says '{phrase}' beside the answer"


def _omitted_in(archive: Archive) -> list[str]:
    """The sections that a report was asked to leave out."""
    document = archive.manifest["document"]
    if kept := document.get("sections"):
        return [section for section in _SECTIONS if section not in kept]
    return [section for section in _SECTIONS if section in document.get("omit", ())]


def _without(result: dict[str, Any], left_out: list[str]) -> dict[str, Any]:
    """A stored result, less what only those sections print."""
    kept = result | {key: None for part, key in _ONLY_IN.items() if part in left_out}
    if "cut-sets" in left_out and result["cut_sets"]:
        kept["cut_sets"] = result["cut_sets"] | {"ranked": []}
    return kept


def _document(archive: Archive, text: PageText) -> Iterator[str]:
    document, title = archive.manifest["document"], stated_title(archive)
    if not _is_title(text.title, title):
        yield f"page 1 does not print the title '{title}'"
    facts = {key: document[key.lower()] for key in ("Project", "Revision", "Author")}
    facts["Date"] = f"{made_of(archive):%Y-%m-%d}"
    for key, value in facts.items():
        rows = text.rows_of("", key)
        if not squeezed(value) and any(len(row.cells) > 1 for row in rows):
            yield f"page 1 prints a line '{key}', but the manifest has none"
        elif squeezed(value) and not (rows and all(row.starts_with(key, value) for row in rows)):
            yield f"page 1 does not print the {key.lower()} '{value}'"
    options = document_of(archive)
    if cover := cover_of(options):
        for said in cover.texts:
            if not text.count(said[:_LONGEST_TITLE]):
                yield f"no page prints '{said[:_LONGEST_TITLE]}' of the cover"
    ends = list(filter(squeezed, _header_of(title, options)))
    for number, header in enumerate(text.headers[1:], start=2):
        printed = list(filter(None, header))
        if len(printed) != len(ends) or not all(map(_is_shortened, printed, ends)):
            yield f"the header of page {number} does not give the report's title, project and revision"


def _header_of(title: str, document: Document) -> tuple[str, str]:
    cover = cover_of(document)
    revision = document.revision and f"revision {document.revision}"
    if cover and cover.number:
        return f"{', '.join(filter(None, [cover.number, revision]))}: {title}", document.project
    return title, ", ".join(filter(None, [document.project, revision]))


def _is_title(printed: str, title: str) -> bool:
    """A long title is printed further than this one if it had escapes, as each counted as one character."""
    start = squeezed(title[:_LONGEST_TITLE])
    return printed == start or (len(title) > _LONGEST_TITLE and printed.startswith(start))


def _is_shortened(printed: str, whole: str) -> bool:
    return printed == squeezed(whole) or (printed.endswith("…") and squeezed(whole).startswith(printed[:-1]))


def _provenance(archive: Archive, text: PageText) -> Iterator[str]:
    origin = f"Made by ftconv {release_of(archive).name} on {made_of(archive):%Y-%m-%d at %H:%M} UTC"
    if not text.count(origin):
        yield f"no page says '{origin}'"
    for entry in (*archive.manifest["sources"], *archive.manifest.get("cover", ())):
        cells = entry["name"], f"{len(archive.attachments[entry['attachment']]):,}", entry["sha256"]
        if not any(row.starts_with(*cells) for row in text.rows_of(_PROVENANCE, entry["name"])):
            yield f"no page prints the size and the SHA-256 of the embedded file '{entry['name']}'"
    settings = archive.json(SETTINGS)
    if text.count("settings have their default values"):
        settings = {name: value for name, value in settings.items() if value != _DEFAULT_SETTINGS.get(name)}
    else:  # release 0.1.0 prints them all
        settings = settings | {"mission_time": archive.json(RESULT)["mission_time"]}
    for name, stored in settings.items():
        option, value = _OPTIONS.get(name, f"--{name.replace('_', '-')}"), _setting_text(name, stored)
        if not any(row.starts_with(option, value) for row in text.rows_of(_PROVENANCE, option)):
            yield f"no page prints the setting {option} as '{value}'"


def _setting_text(name: str, value: Any) -> str:
    if name == "overrides":
        value = [f"{key}={_number_text(given)}" for key, given in value.items()]
    if name == "sweep":
        value = [f"{key} at {_counted(len(values), 'value')}" for key, values in value.items()]
    if value is None or value == []:
        return {"tops": "all", "memory_limit": "half of the machine's memory"}.get(name, "none")
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return ", ".join(value)
    return _number_text(value) if isinstance(value, float) else str(value)


def _number_text(value: float | str) -> str:
    return value if isinstance(value, str) else f"{value:.15g}"


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _warnings(warnings: list[str], text: PageText) -> Iterator[str]:
    numbers = {str(number) for number in range(1, len(warnings) + 2)}
    rows = [row for row in text.rows if row.section == "Warnings" and row.cells[0] in numbers]
    if len(rows) != len(warnings):
        yield f"the pages do not list the {_counted(len(warnings), 'warning')} of the embedded result"
    for number, (row, warning) in enumerate(zip(rows, warnings, strict=False), start=1):
        if not row.starts_with(str(number), warning):
            yield f"page {row.page} does not print warning {number} as '{warning}'"
    up_front = [_counted(len(warnings), "warning")]
    for warning in warnings[:_WARNINGS_UP_FRONT]:
        up_front.append(warning if len(warning) < _LONGEST_TITLE else warning[:_LONGEST_TITLE] + "…")
    if warnings and not text.count("".join(up_front)):
        yield "the first pages do not print the first warnings of the embedded result"


def _answers(stored: Any, text: PageText, has_time: bool, has_data: bool) -> Iterator[str]:
    hours = f"{stored['mission_time']:g} hours"
    phrases = Counter[str]()
    # Data without time need no such note.
    if has_data and (text.count(_VALUES_AT) or not text.count(DATA_CAPTION)):
        phrases[f"{_VALUES_AT} {hours}"] += 1
    when = f" at {hours}" if has_time else ""
    if len(stored["results"]) > 1:
        phrases[f"This report covers {len(stored['results'])} top events{when}."] += 1
    systems = 0
    for result in stored["results"]:
        phrases.update(_phrases_of(result, bool(stored.get("modules"))))
        if result["probability"] and not text.count(f"the top event {result['top']} has occurred{when} is"):
            systems += 1
    phrases[f"The probability that the system has failed{when} is"] += systems
    for phrase, needed in phrases.items():
        if text.count(phrase) < needed:
            what = "the name of a top, or the mission time" if "the system has" in phrase else f"'{phrase}'"
            yield f"the pages do not print {what}, as the embedded result has it"


def _phrases_of(result: Any, has_modules: bool) -> Iterator[str]:
    top = result["top"]
    yield f"Top event {top}"[:_LONGEST_HEADING]
    if result["label"]:
        yield f"{top}: {result['label']}"
    if result["frequency"]:
        yield f"The frequency of {top} is"
    if estimate := result["frequency"] or result["probability"]:
        yield "This figure is exact for the model" if estimate["exact"] else "This figure is not exact"
    if result["limited"]:
        yield "The time or memory limit cut this analysis short"
    if not result["coherent"]:
        yield "The logic has negation"
    if result["cut_sets"]:
        yield from _phrases_of_cut_sets(result["cut_sets"], has_modules)
    if time := result["time"]:
        yield from (note[1:] for note in time["notes"])  # the first letter is printed as a capital
        yield from (
            f"({time[key]} of IEC 61508)" for key in ("average_band", "failure_frequency_band") if time[key]
        )
    if spread := result["uncertainty"]:
        yield f"{spread['samples']:,} Latin hypercube samples, seed {spread['seed']}."
        yield f"{spread['clipped']:,} draws were clipped"


def _phrases_of_cut_sets(sets: Any, has_modules: bool) -> Iterator[str]:
    if sets["complete"]:
        yield "(complete)."
    elif sets.get("truncation") == "unknown":
        yield "(cut short by the limits"
    else:
        yield "(truncated"
    count = sets["by_order"].get("1", 0)
    if (sets["complete"] and not sets["count"]) or "0" in sets["by_order"]:
        return
    if has_modules:
        return
    if not count:
        yield "There is no single point of failure"
        return
    yield f"{_counted(count, 'single point')} of failure:"
    singles = [found["events"][0] for found in sets["ranked"] if len(found["events"]) == 1]
    if len(singles) == count <= _MOST_SINGLE_POINTS and sets["ranked"][0]["probability"] is not None:
        yield f"of failure: {', '.join(singles)}."


def _untagged(results: Any, listed: int | None, text: PageText) -> Iterator[str]:
    """A figure that lost its tag would be compared with nothing."""
    for index, result in enumerate(results):
        paths = []
        for family in ("cut_sets", "path_sets"):
            ranked = result[family]["ranked"] if result[family] else []
            paths += [f"{family}.ranked.{rank}.probability" for rank in range(len(ranked))]
        for place, row in enumerate((result["importance"] or [])[:listed]):
            paths += [f"importance.{place}.{measure}" for measure in row if measure != "event"]
        for part, keys in _TAGGED.items():
            paths += [f"{part}.{key}" for key in keys if result[part] and result[part].get(key) is not None]
        for path in paths:
            if f"{index}.{path}" not in text.figures:
                yield f"no page prints {path} of '{result['top']}'"
