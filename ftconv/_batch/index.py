"""The index of a batch, as CSV and as PDF."""

import io
import os
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from typing import NamedTuple

import pikepdf

from ftconv._analysis.results import Answer, Estimate
from ftconv._archive.writing import prepare, saved
from ftconv._batch.finding import INDEX
from ftconv._drawing.fonts import Fonts
from ftconv._errors import InputError, OutputError
from ftconv._formats.pdf_report import Archive
from ftconv._input.files import read_file, writing
from ftconv._model.measures import MEASURES, Measure
from ftconv._model.model import Replacement
from ftconv._output.as_csv import line_of
from ftconv._pdf.document import PAPERS, Document, cover_of
from ftconv._pdf.flow import Flow
from ftconv._pdf.layout import header_of
from ftconv._pdf.painter import paint
from ftconv._views.conditions import in_words, title_for
from ftconv._views.result import bounded_answer
from ftconv._views.table import Cell, Column, Table, text_of, with_bounds, words
from ftconv._views.wording import column_title, in_digits

_COLUMNS = (
    "model",
    "status",
    "report",
    "top",
    "probability",
    "lower",
    "upper",
    "exact",
    "cut_sets",
    "message",
    "conditions",
    "measure",
    "answer",
    "unit",
)
_DIGITS = 5
_TITLE_SIZE = 20


class IndexRow(NamedTuple):
    """One top or total of one report, or a model that failed."""

    model: str
    status: str
    report: str = ""
    top: str = ""
    estimate: Estimate | None = None
    cut_sets: int | None = None
    message: str = ""
    conditions: tuple[Replacement, ...] = ()
    answer: Answer | None = None
    is_frequency: bool = False


def write_index(
    folder: str,
    rows: Sequence[IndexRow],
    document: Document,
    fonts: Fonts,
    made: datetime,
    inputs: Sequence[str],
) -> None:
    """Write both files of the index, in the place of earlier ones."""
    path = os.path.join(folder, INDEX)
    with suppress(InputError):
        Archive(read_file(f"{path}.pdf"), path)
        raise OutputError(f"{path}.pdf: this is an archived report, which the index would replace; rename it")
    lines = [line_of(_COLUMNS), *map(_csv_line, rows)]
    with writing(f"{path}.csv", inputs) as stream:
        stream.write("".join(lines).encode())
    with writing(f"{path}.pdf", inputs) as stream:
        stream.write(_as_pdf(rows, document, fonts, made))


def _csv_line(row: IndexRow) -> str:
    estimate = row.estimate
    figures: Sequence[float | str | None] = [None] * 4
    if estimate:
        figures = [estimate.value, estimate.lower, estimate.upper, text_of(estimate.exact)]
    cut_sets = None if row.cut_sets is None else in_digits(row.cut_sets)
    conditions = "; ".join(f"{condition.kind}: {in_words(condition)}" for condition in row.conditions)
    answer = [row.answer.measure, row.answer.value, row.answer.unit] if row.answer else [None] * 3
    return line_of(
        [row.model, row.status, row.report, row.top, *figures, cut_sets, row.message, conditions, *answer]
    )


def _reports(rows: Sequence[IndexRow]) -> Table[IndexRow]:
    def top(row: IndexRow) -> str:
        title = f"{row.top} ({row.message})" if row.message else row.top
        return f"{title} NOT THE BASELINE" if any(condition.own for condition in row.conditions) else title

    table = Table(rows)
    table.add("model", words("Model"), lambda row: row.model)
    table.add("report", words("Report"), lambda row: row.report)
    table.add("top", words("Top event"), top)
    table.add("measure", words("Measure", 0.8), _measure)
    table.add(
        "answer",
        with_bounds("Answer"),
        lambda row: (row.answer and bounded_answer(row.answer, "", _DIGITS)) or "-",
    )
    table.add("exact", Column("Exact"), _exactness)
    table.add("cut_sets", Column("Cut sets"), lambda row: "-" if row.cut_sets is None else row.cut_sets)
    return table


def _measure(row: IndexRow) -> str:
    if not row.answer:
        return ""
    measure = Measure(row.answer.measure)
    is_frequency = row.is_frequency and measure is Measure.PROBABILITY
    return column_title("frequency" if is_frequency else MEASURES[measure].title, row.answer.unit)


def _exactness(row: IndexRow) -> Cell:
    cell = row.answer and bounded_answer(row.answer, "")
    return (cell.unbounded or cell.estimate.exact) if cell else "-"


def _conditions(flow: Flow, rows: Sequence[IndexRow]) -> None:
    """Each condition once, with the models that it holds for."""
    reported = {row.model: row.conditions for row in rows if row.status != "failed"}
    models: dict[Replacement, list[str]] = {}
    for model, conditions in reported.items():
        for condition in conditions:
            models.setdefault(condition, []).append(model)
    if models:
        flow.heading(title_for(list(models)))
        cells = [
            [condition.kind, in_words(condition), "all" if len(names) == len(reported) else ", ".join(names)]
            for condition, names in models.items()
        ]
        flow.table([Column("Condition", right=False), words("This run", 2), words("Models")], cells)


def _as_pdf(rows: Sequence[IndexRow], document: Document, fonts: Fonts, made: datetime) -> bytes:
    title = "Index of reports"
    if document.project:
        title += f": {document.project}"
    flow = Flow(PAPERS[document.paper], fonts, "index")
    flow.paragraph(title, size=_TITLE_SIZE, bold=True)
    header = header_of(title, document) if document.cover else (title, "")
    if (cover := cover_of(document)) and cover.number:
        flow.paragraph(header[0].removesuffix(f": {title}"))
    failed = [[row.model, row.message] for row in rows if row.status == "failed"]
    if failed:
        flow.heading("Models without a report")
        flow.table([words("Model"), words("What is wrong", 3)], failed)
    reported = [row for row in rows if row.status != "failed"]
    _conditions(flow, rows)
    if reported:
        flow.heading("Reports")
        flow.show(_reports(reported))
    painted = paint(flow.pages, fonts, header, made)
    with pikepdf.open(io.BytesIO(painted)) as pdf:
        prepare(pdf, "ftconv batch", title, document.author, made)
        return saved(pdf)
