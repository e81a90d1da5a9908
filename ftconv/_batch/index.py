"""The index of a batch, as CSV and as PDF."""

import io
import os
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from typing import NamedTuple

import pikepdf

from ftconv._analysis.results import Estimate
from ftconv._batch.finding import INDEX
from ftconv._errors import InputError, OutputError
from ftconv._formats.archive import Archive
from ftconv._formats.files import read_file, writing
from ftconv._report.archive import prepare, saved
from ftconv._report.as_csv import line_of
from ftconv._report.document import PAPERS, Document
from ftconv._report.drawing.fonts import Fonts
from ftconv._report.pdf.flow import Column, Flow, words
from ftconv._report.pdf.painter import paint
from ftconv._report.wording import figure, whole
from ftconv._version import VERSION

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
)


class Row(NamedTuple):
    """One top of one report, or a model that failed."""

    model: str
    status: str
    report: str = ""
    top: str = ""
    estimate: Estimate | None = None
    cut_sets: int | None = None
    message: str = ""


def write_index(
    folder: str, rows: Sequence[Row], document: Document, fonts: Fonts, made: datetime, inputs: Sequence[str]
) -> None:
    """Write both files of the index, in the place of earlier ones."""
    path = os.path.join(folder, INDEX)
    with suppress(InputError):
        Archive(read_file(f"{path}.pdf"), path)
        raise OutputError(f"{path}.pdf: this is an archived report, which the index would replace; rename it")
    lines = [line_of(_COLUMNS)]
    for row in rows:
        figures = (
            (e.value, e.lower, e.upper, "yes" if e.exact else "no") if (e := row.estimate) else (None,) * 4
        )
        lines.append(line_of([*row[:4], *figures, row.cut_sets, row.message]))
    with writing(f"{path}.csv", inputs) as stream:
        stream.write("".join(lines).encode())
    with writing(f"{path}.pdf", inputs) as stream:
        stream.write(_as_pdf(rows, document, fonts, made))


def _as_pdf(rows: Sequence[Row], document: Document, fonts: Fonts, made: datetime) -> bytes:
    flow, title = (
        Flow(PAPERS[document.paper], fonts, "index"),
        "Index of reports" + f": {document.project}" * bool(document.project),
    )
    flow.paragraph(title, size=20, bold=True)
    if failed := [[row.model, row.message] for row in rows if row.status == "failed"]:
        flow.heading("Models without a report")
        flow.table([words("Model"), words("What is wrong", 3)], failed)
    cells = []
    for row in (row for row in rows if row.status != "failed"):
        e = row.estimate
        figures = (
            [
                figure(e.value, 5),
                figure(e.lower, 5, "down"),
                figure(e.upper, 5, "up"),
                "yes" if e.exact else "no",
            ]
            if e
            else ["-"] * 4
        )
        top = row.top + f" ({row.message})" * bool(row.message)
        cells.append(
            [row.model, row.report, top, *figures, "-" if row.cut_sets is None else whole(row.cut_sets)]
        )
    if cells:
        flow.heading("Reports")
        numbers = map(Column, ("Probability", "Lower bound", "Upper bound", "Exact", "Cut sets"))
        flow.table([words("Model"), words("Report"), words("Top event"), *numbers], cells)
    with pikepdf.open(
        io.BytesIO(paint(flow.pages, fonts, (title, ""), f"ftconv {VERSION}, {made:%Y-%m-%d}"))
    ) as pdf:
        prepare(pdf, "ftconv batch", title, document.author, made)
        return saved(pdf)
