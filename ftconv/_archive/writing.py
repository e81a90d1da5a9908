"""Making a report: the analysis, the pages, and the PDF/A-3b file that embeds all they rest on."""

import io
import json
import os
import re
import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, fields, replace
from datetime import UTC, datetime
from typing import Any

import pikepdf
from pikepdf import pdfa

from ftconv._analysis.record import Details
from ftconv._analysis.results import Progress, Results, every_result
from ftconv._analysis.run.stages import run_for_report
from ftconv._analysis.settings import Settings
from ftconv._archive.plain_data import as_data
from ftconv._drawing.fonts import FontFile, Metrics, RecordingFonts
from ftconv._errors import OutputError, bad_input
from ftconv._formats.pdf_report import DETAILS, MANIFEST, RESULT, SCHEMA, SETTINGS, digest
from ftconv._input import limits
from ftconv._input.files import read_file
from ftconv._model.model import Model, Source, unused_name
from ftconv._output.registry import pieces
from ftconv._pdf.cover_file import archived_cover
from ftconv._pdf.document import Document, cover_of
from ftconv._pdf.layout import MOST_ROWS, lay_out, title_of
from ftconv._pdf.logo import add_logo
from ftconv._pdf.page_hashes import colour_profile_hash, page_hashes
from ftconv._pdf.painter import paint
from ftconv._version import VERSION
from ftconv._views.listing import Listing
from ftconv._views.wording import printable
from ftconv._workers.placement import IN_THIS_PROCESS, Placement

CREATOR = "ftconv report"
DESCRIBED = [field.name for field in fields(Document) if field.name not in ("fonts", "cover")]
"""The options that the manifest has under "document"."""
TOO_MANY_SETS = f"a report lists at most {MOST_ROWS:,} sets a top; `ftconv analyze` lists any number"

_LONGEST_METADATA = 500  # characters
_LARGE_FILE = 10 << 20  # bytes
_QUICK_PACKING = 1  # zlib's level for a large file: three times as fast as the usual one, and a sixth larger
_MEDIA_TYPES = {
    "xml": "application/xml",
    "json": "application/json",
    "csv": "text/csv",
    "toml": "application/toml",
    "dot": "text/vnd.graphviz",
}


@dataclass(frozen=True)
class StoredDetails:
    """All that the pages rest on, beyond the model, the settings, the result and the manifest."""

    tops: Mapping[str, Details]
    metrics: Metrics


def report_of(
    model: Model,
    settings: Settings,
    document: Document,
    progress: Callable[[Progress], None] | None = None,
    started: float | None = None,
    surroundings: tuple[Sequence[FontFile], datetime] | None = None,
    placement: Placement = IN_THIS_PROCESS,
) -> tuple[bytes, Results]:
    """The bytes of a report, and its results.

    `surroundings` are the fonts and the date, if this machine's will not do.
    """
    font_files, made = surroundings or surroundings_of(document)
    fonts = RecordingFonts(font_files)
    document = with_cover_of(model, document)
    cover = cover_of(document)
    document = Document(**description_of(document), cover=cover)  # as `verify` will find it
    record = run_for_report(
        model, printable_settings(settings), progress, started=started, placement=placement
    )
    results = record.results
    families = [sets for result in every_result(results) for sets in (result.cut_sets, result.path_sets)]
    counts = [sets.count for sets in families if sets]
    if results.settings != settings and max(counts, default=0) > MOST_ROWS:
        results = replace(results, warnings=(*results.warnings, TOO_MANY_SETS))
    printed = replace(
        results,
        warnings=without_paths(results.warnings, model),
        caveats=without_paths(results.caveats, model),
    )
    layout = lay_out(replace(record, results=printed), document, fonts, made)
    pages = paint(layout.pages, fonts, layout.header, made)
    archived = replace(printed, warnings=(*printed.warnings, *layout.font_warnings))
    with pikepdf.open(io.BytesIO(pages)) as pdf:
        if cover and cover.logo:
            add_logo(pdf, cover.logo.data)
        prepare(pdf, CREATOR, title_of(model, document), document.author, made)
        _embed(pdf, model.sources, archived, StoredDetails(record.details, fonts.metrics()), document, made)
        return saved(pdf), replace(results, warnings=(*results.warnings, *layout.font_warnings))


def with_cover_of(model: Model, document: Document) -> Document:
    """A report of a report keeps its cover, unless another is given."""
    if document.cover or not model.cover_files:
        return document
    return replace(document, cover=archived_cover(model.cover_files))


def printable_settings(settings: Settings) -> Settings:
    """The settings with no more sets to list than a report has room for."""
    return replace(settings, listed=MOST_ROWS if settings.listed is None else min(settings.listed, MOST_ROWS))


def surroundings_of(document: Document) -> tuple[list[FontFile], datetime]:
    """The document's font files, and the date to print: now, or SOURCE_DATE_EPOCH."""
    epoch = os.environ.get("SOURCE_DATE_EPOCH", "").strip()
    try:
        made = datetime.fromtimestamp(int(epoch), UTC) if epoch else datetime.now(UTC).replace(microsecond=0)
    except (ValueError, OverflowError, OSError):
        raise bad_input(
            f"SOURCE_DATE_EPOCH is '{epoch}'; set it to whole seconds since 1970, or unset it"
        ) from None
    return [(str(path), read_file(str(path))) for path in document.fonts], made


def description_of(document: Document) -> dict[str, Any]:
    """The document's options as the manifest keeps them."""
    options = {name: getattr(document, name) for name in DESCRIBED}
    return {key: printable(value) if isinstance(value, str) else value for key, value in options.items()}


def as_metadata(text: str) -> str:
    """A title or an author as the PDF's metadata holds it."""
    return printable(text)[:_LONGEST_METADATA]


def result_text(results: Results) -> bytes:
    """The JSON result that a report embeds. Raises OutputError as soon as it is too large for that."""
    text = io.BytesIO()
    for piece in pieces(results, "json", Listing()):
        text.write(piece.encode(errors="backslashreplace"))
        _check_size(text.tell())
    return text.getvalue()


def _check_size(embedded_bytes: int) -> None:
    if embedded_bytes > limits.MOST_FILE_BYTES:
        raise OutputError(
            f"the report would embed more than the {limits.MOST_FILE_BYTES >> 20} MiB that ftconv reads back;"
            " list fewer sets with --list, or name fewer results with --top"
        )


def prepare(pdf: pikepdf.Pdf, creator: str, title: str, author: str, made: datetime) -> None:
    """Give a PDF the metadata and the colour profile of PDF/A-3b."""
    for page in pdf.pages:
        del page.obj["/Trans"]  # reportlab leaves an empty one
    facts = {
        "/Title": as_metadata(title),
        "/Author": as_metadata(author),
        "/Creator": creator,
        "/Producer": f"ftconv {VERSION}",
    }
    facts |= dict.fromkeys(("/CreationDate", "/ModDate"), _pdf_date(made))
    pdf.trailer["/Info"] = pdf.make_indirect(
        pikepdf.Dictionary({key: value for key, value in facts.items() if value})
    )
    del pdf.trailer["/ID"]
    pdfa.prepare(pdf, "3b")
    with pdf.open_metadata(set_pikepdf_as_editor=False, update_docinfo=False) as metadata:
        metadata.load_from_docinfo(pdf.docinfo)
        metadata["xmp:MetadataDate"] = made.isoformat()


def saved(pdf: pikepdf.Pdf) -> bytes:
    """The bytes of a prepared PDF; the same for the same content."""
    stream = io.BytesIO()
    pdf.save(stream, **pdfa.resolve_save_kwargs("3b", deterministic_id=True))
    return stream.getvalue()


def _embed(
    pdf: pikepdf.Pdf,
    sources: Sequence[Source],
    results: Results,
    details: StoredDetails,
    document: Document,
    made: datetime,
) -> None:
    sizes: list[int] = []

    def attach(name: str, data: bytes, format: str, relationship: str) -> str:
        sizes.append(len(data))
        _check_size(sum(sizes))
        date = _pdf_date(made)
        spec = pikepdf.AttachedFileSpec(
            pdf,
            data,
            description=name,
            filename=name,
            mime_type=_MEDIA_TYPES.get(format, "application/octet-stream"),
            creation_date=date,
            mod_date=date,
            relationship=pikepdf.Name(relationship),
        )
        if len(data) > _LARGE_FILE:
            spec.get_file().obj.write(zlib.compress(data, _QUICK_PACKING), filter=pikepdf.Name.FlateDecode)
        pdf.attachments[name] = spec
        return digest(data)

    taken = {MANIFEST, SETTINGS, RESULT, DETAILS}
    entries = []
    cover = cover_of(document)
    for source in [*sources, *(cover.files if cover else ())]:
        name = unused_name(source.name, taken)
        sha256 = attach(name, source.data, source.format, "/Source")
        entries.append(
            {
                "name": source.name,
                "attachment": name,
                "role": source.role,
                "format": source.format,
                "sha256": sha256,
            }
        )
        if source.encoding:
            entries[-1]["encoding"] = source.encoding
    manifest: dict[str, object] = {
        "schema": SCHEMA,
        "ftconv": VERSION,
        "made": made.isoformat(),
        "document": description_of(document),
        "sources": entries[: len(sources)],
        "settings": attach(SETTINGS, _json(asdict(results.settings)), "json", "/Data"),
        "result": attach(RESULT, result_text(results), "json", "/Data"),
        "details": attach(DETAILS, json.dumps(as_data(details), sort_keys=True).encode(), "json", "/Data"),
        "colour_profile": colour_profile_hash(pdf),
        "pages": page_hashes(pdf),
    }
    if cover:
        manifest["cover"] = entries[len(sources) :]
    attach(MANIFEST, _json(manifest), "json", "/Data")
    pdf.Root["/AF"] = pikepdf.Array([pdf.attachments[name].obj for name in sorted(pdf.attachments)])


def without_paths(warnings: Sequence[str], model: Model) -> tuple[str, ...]:
    """The warnings with each file called by its name in the archive."""
    names = {source.path: source.name for source in model.sources}
    pattern = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
    return tuple(
        re.sub(rf"(?:^|(?<= at ))({pattern})(?=[:;\[])", lambda match: names[match[1]], warning)
        for warning in warnings
    )


def _json(value: object) -> bytes:
    return (json.dumps(value, indent=1) + "\n").encode()


def _pdf_date(made: datetime) -> str:
    return f"D:{made:%Y%m%d%H%M%S}+00'00'"
