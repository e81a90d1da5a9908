"""The order of a report: the answer, the contents, a plant's sections, each top, and the record."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import asdict
from datetime import datetime
from functools import partial
from typing import NamedTuple

from ftconv._analysis.measures.gates import measure_of_gates
from ftconv._analysis.record import Record
from ftconv._analysis.results import Results
from ftconv._drawing.fonts import Fonts
from ftconv._drawing.scene import Scene
from ftconv._drawing.tops import drawing_within
from ftconv._errors import counted
from ftconv._model.model import Model, Source
from ftconv._pdf import event_index
from ftconv._pdf.answer import (
    answer,
    conditions_box,
    contributors,
    further_conditions,
    inputs_of_top,
    summary,
)
from ftconv._pdf.cover import basis, letterhead, quoted, signature_boxes
from ftconv._pdf.data_tables import data_section, events_under, modules_section
from ftconv._pdf.document import PAPERS, Document, Part, cover_of, omitted
from ftconv._pdf.flow import AROUND_DRAWING, Flow, Heading
from ftconv._pdf.gate_table import gates_section
from ftconv._pdf.pictures import Pictures, note_on_figures
from ftconv._pdf.plant_sections import PlantSections
from ftconv._pdf.sections import Sections
from ftconv._pdf.tags import LONGEST_TITLE, quote, statement
from ftconv._pdf.verdicts import caveats, verdicts
from ftconv._version import VERSION
from ftconv._views import inputs
from ftconv._views.conditions import conditions_of
from ftconv._views.run import RunView
from ftconv._views.table import Cell, Column, Jump, brief, text_of, words
from ftconv._views.wording import printable

MOST_ROWS = 5_000
_WARNINGS_UP_FRONT = 3
_FILES_UP_FRONT = 6
_LONGEST_UP_FRONT = 300  # characters of a warning, or of a heading in the contents
_CONTENTS_ROW = 15.0  # its height
_CONTENTS_HEADING_ROWS = 3
_LOWEST_DRAWING = 40.0
_INDENT = "\xa0" * 6  # for each level of the contents


class Layout(NamedTuple):
    """The pages of a report, what frames them, and the warnings that printing has given."""

    pages: list[Scene]
    header: tuple[str, str]
    made: datetime
    font_warnings: list[str]


def title_of(model: Model, document: Document) -> str:
    """The report's title: the one given, else the model's label or name, else its file's."""
    diagram = next(iter(model.diagrams.values())).label if len(model.diagrams) == 1 else ""
    return document.title or model.label or diagram or model.name or _files_title(model)


def _files_title(model: Model) -> str:
    first, *others = model.sources
    return f"{first.name} and {counted(len(others), 'more file')}" if model.plant and others else first.name


def lay_out(record: Record, document: Document, fonts: Fonts, made: datetime) -> Layout:
    """All pages of a report.

    `verify` lays a report out anew, so this may rest on nothing but what the report embeds.
    """
    results = record.results
    run = RunView(results)
    title = title_of(results.model, document)
    front = Flow(PAPERS[document.paper], fonts, "front")
    body = Flow(PAPERS[document.paper], fonts, "body", numbered=True)
    _title_block(front, title, document, results, made)
    left_out = omitted(document.sections, document.omit)
    pictures = Pictures(body, record, document.tree_pages)
    plant = None
    if run.plant:
        plant = PlantSections(run, run.plant, body, pictures, left_out)
        plant.add_body()
    tops_lead = not (plant and plant.has_sequences)
    front.heading("Summary" if tops_lead and len(results) != 1 else "The answer")
    further = conditions_box(front, conditions_of(results))
    caveats(front, results.caveats)
    verdicts(front, run)
    if tops_lead and len(results) == 1:
        [top] = run.tops
        answer(front, run, top, record.details[top.name].single_points)
        inputs_of_top(front, run, top, record.details[top.name])
        contributors(front, run, top)
    elif tops_lead and len(results) > 1:
        summary(front, run)
    elif len(results) > 1:
        body.heading("Top events")
        body.note("These are the model's own tops, without the house events and data that a sequence sets.")
        summary(body, run)
    elif not plant:
        front.paragraph("The model has no top event and no sequence to analyse.")
    if plant:
        plant.add_answer(front)
    further_conditions(front, further)
    if left_out:
        front.note(statement(omission_note(left_out), "omitted", [part.value for part in left_out]))
    cover = cover_of(document)
    for index, top in enumerate(run.tops):
        details = record.details[top.name]
        body.heading(f"Top event {top.name}", anchor=f"top{index}")
        start = body.position
        if len(results) > 1 or not tops_lead:
            answer(body, run, top, details.single_points)
            inputs_of_top(body, run, top, details)
        _parts_of_top(Sections(body, run, top, details), partial(pictures.add, index), left_out)
        if body.position == start:
            body.paragraph("Page one has its answer. Its further sections are left out.")
    if plant:
        plant.add_account()
    roots = plant.roots() if plant else []
    if Part.GATES not in left_out:
        gates_section(body, record, roots)
    if results.modules:
        modules_section(body, run)
    events = events_under(results, roots)
    if Part.EVENTS not in left_out:
        data_section(body, run, events, plant.other_values() if plant else ())
    _provenance(body, results, made, cover.files if cover else [])
    later = [*results.warnings, document.project, document.revision]
    for text in (*later, *(cover.texts if cover else ()), *header_of(title, document)):
        fonts.width(text, 1)  # so that their missing glyphs are known
    font_warnings = fonts.warnings()
    _warnings(
        front,
        body,
        [*results.warnings, *(text for text in font_warnings if text not in results.warnings)],
        results.caveats,
    )
    has_index = Part.INDEX not in left_out and event_index.announce(body, events)
    if tops_lead and len(results) == 1 and document.tree_pages != 0 and Part.DRAWINGS not in left_out:
        _small_drawing(front, record, 0.0 if cover else _height_of_contents(body.headings))
    if cover:
        basis(front, cover)
    if plant and plant.has_sequences:
        listed = _plant_contents(body.headings, len(results))
        front.keep_together(_height_of_contents(listed))
        _contents(front, listed, several_tops=False)
    else:
        if len(results) == 1:
            front.keep_together(_height_of_contents(body.headings))
        _contents(front, body.headings, several_tops=len(results) > 1)
    if has_index:
        event_index.add(body, front.pages, events)
    return Layout([*front.pages, *body.pages], header_of(title, document), made, font_warnings)


def _parts_of_top(sections: Sections, drawings: Callable[[], None], left_out: Sequence[Part]) -> None:
    parts: dict[Part, Callable[[], None]] = {
        Part.SWEEP: sections.sweep,
        Part.CUT_SETS: sections.cut_sets,
        Part.ORDERS: sections.by_order,
        Part.METHODS: sections.methods,
        Part.IMPORTANCE: sections.importance,
        Part.PATH_SETS: sections.path_sets,
        Part.TIME: sections.over_time,
        Part.UNCERTAINTY: sections.uncertainty,
        Part.DRAWINGS: drawings,
        Part.WORKING: sections.working,
    }
    for part, add in parts.items():
        if part not in left_out:
            add()


def header_of(title: str, document: Document) -> tuple[str, str]:
    """The two ends of the header. A document number stands first, where it is never cut off."""
    cover = cover_of(document)
    revision = document.revision and f"revision {document.revision}"
    if cover and cover.number:
        return f"{', '.join(filter(None, [cover.number, revision]))}: {title}", document.project
    return title, ", ".join(filter(None, [document.project, revision]))


def _height_of_contents(headings: Sequence[Heading]) -> float:
    return (len(headings) + _CONTENTS_HEADING_ROWS) * _CONTENTS_ROW


def _small_drawing(flow: Flow, record: Record, contents_height: float) -> None:
    """The only top, if it fits on page one: if possible with the contents under it."""
    if len(flow.pages) > 1:
        return
    note = note_on_figures(measure_of_gates(record.results[0]))
    room = flow.room - AROUND_DRAWING - (flow.height_of_note(note) if note else 0.0)
    for height in (room - contents_height, room):
        if height > _LOWEST_DRAWING and (
            scene := drawing_within(record, 0, flow.fonts, (flow.width, height))
        ):
            flow.drawing(scene)
            for sentence in note:
                flow.note(sentence)
            return


def _plant_contents(headings: Sequence[Heading], tops: int) -> list[Heading]:
    """The sections alone. Several tops have their own table, and the bookmarks have every heading."""
    sections = [heading for heading in headings if heading.level == 0]
    return [section for section in sections if tops == 1 or not section.anchor.startswith("top")]


def _contents(flow: Flow, headings: Sequence[Heading], several_tops: bool) -> None:
    flow.heading("Contents")
    if several_tops:
        sections = [heading for heading in headings if heading.level == 0]
        headings = [
            Heading(0, "The top events, as the summary lists them", "top0"),
            *(section for section in sections if not section.anchor.startswith("top")),
        ]
    rows: list[list[Cell]] = [
        [_INDENT * heading.level + heading.numbered[:_LONGEST_UP_FRONT], Jump(heading.anchor)]
        for heading in headings
    ]
    flow.table([words(""), Column("")], rows, size=9.5)


def _title_block(flow: Flow, title: str, document: Document, results: Results, made: datetime) -> None:
    model = results.model
    if results.sequences or results.totals:
        kind = "Event tree"
    elif not model.diagrams:
        kind = "Fault tree"
    elif model.gates:
        kind = "Fault tree and reliability block diagram"
    else:
        kind = "Reliability block diagram"
    cover = cover_of(document)
    if cover:
        letterhead(flow, cover)
    flow.paragraph(f"{kind} analysis", size=11, shade=0.3)
    flow.paragraph(quote(printable(title)[:LONGEST_TITLE], "title"), size=20, bold=True)
    files = ", ".join(source.name for source in model.sources[:_FILES_UP_FRONT])
    if len(model.sources) > _FILES_UP_FRONT:
        files += ", …"
        if model.plant:
            files = f"{len(model.sources):,} files, which the section Settings and provenance lists"
    facts: dict[str, Cell] = {
        "Document": quoted(cover, cover.number) if cover else "",
        "Project": quote(document.project, "document.project"),
        "Revision": quote(document.revision, "document.revision"),
        "Author": quote(document.author, "document.author"),
        "Model": files,
        "Date": statement(f"{made:%Y-%m-%d}", "made", made.isoformat()),
    }
    rows = [[key, value] for key, value in facts.items() if text_of(value)]
    flow.table([Column("", right=False), words("")], rows, size=9.5)
    if cover:
        signature_boxes(flow, cover)


def _warnings(front: Flow, body: Flow, warnings: Sequence[str], told: Sequence[str]) -> None:
    """Page one has those that are `told` already."""
    if not warnings:
        return
    body.heading("Warnings")
    rows: list[list[Cell]] = [
        [str(place + 1), quote(text, f"warnings.{place}")] for place, text in enumerate(warnings)
    ]
    body.table([Column(""), words("")], rows)
    others = [text for text in warnings if text not in told]
    if others:
        front.heading(counted(len(others), "further warning" if told else "warning"), 1)
    for text in others[:_WARNINGS_UP_FRONT]:
        start = text if len(text) < _LONGEST_UP_FRONT else text[:_LONGEST_UP_FRONT] + "…"
        front.paragraph(statement(start, "warnings", warnings), size=9)
    if len(others) > _WARNINGS_UP_FRONT:
        front.note("The section Warnings has them all.")


def _provenance(flow: Flow, results: Results, made: datetime, cover_files: Sequence[Source]) -> None:
    flow.heading("Settings and provenance")
    flow.paragraph(
        statement(f"Made by ftconv {VERSION} on {made:%Y-%m-%d at %H:%M} UTC. ", "made", made.isoformat()),
        "This PDF/A-3b file embeds the files below, the settings and the results. The command ftconv verify"
        " checks that they still agree with each other and with these pages.",
    )
    files = [
        [
            quote(source.name, f"files.{place}.name"),
            statement(f"{len(source.data):,}", f"files.{place}.bytes", len(source.data)),
            quote(hashlib.sha256(source.data).hexdigest(), f"files.{place}.sha256"),
        ]
        for place, source in enumerate((*results.model.sources, *cover_files))
    ]
    flow.table([words("File"), Column("Bytes"), words("SHA-256", 3)], files, caption="The input files")
    stored = asdict(results.settings)
    rows = []
    for field, option, values in inputs.changed_settings(results.settings).values():
        typed = brief(values[0]) if field == "sweep" else ", ".join(values)
        rows.append([statement(text, f"settings.{field}", stored[field]) for text in (option, typed)])
    flow.table([Column("Setting", right=False), words("Value")], rows, caption="The settings")
    flow.note(
        statement(f"All {'other ' if rows else ''}settings have their default values.", "settings", stored)
    )


def omission_note(parts: Sequence[Part]) -> str:
    """What a report says of the sections that it lacks."""
    return (
        f"These sections were left out on request: {', '.join(part.value for part in parts)}. The embedded"
        " files are complete."
    )
