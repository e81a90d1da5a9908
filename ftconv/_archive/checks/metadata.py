"""What a PDF says of itself, in its document information and in XMP, against the manifest."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime

import pikepdf
from lxml import etree

from ftconv._archive.checks.container import is_signed
from ftconv._archive.checks.release import release_of
from ftconv._archive.writing import CREATOR, DESCRIBED, as_metadata
from ftconv._errors import NOWHERE
from ftconv._formats.pdf_report import FIRST_SCHEMA, Archive, unpacked
from ftconv._input import limits
from ftconv._pdf.cover_file import archived_cover
from ftconv._pdf.document import Document

_RDF = "{http://www.w3.org/1999/02/22-rdf-syntax-ns#}"
_DC = "{http://purl.org/dc/elements/1.1/}"
_XMP = "{http://ns.adobe.com/xap/1.0/}"
_PDF = "{http://ns.adobe.com/pdf/1.3/}"

_MODIFIED = "date of modification"
_INFO_KEYS = {
    "/Title": "title",
    "/Author": "author",
    "/Creator": "creator",
    "/CreationDate": "date",
    "/ModDate": _MODIFIED,
}
_XMP_KEYS = {
    f"{_DC}title": "title",
    f"{_DC}creator": "author",
    f"{_XMP}CreatorTool": "creator",
    f"{_XMP}CreateDate": "date",
    f"{_XMP}ModifyDate": _MODIFIED,
    f"{_XMP}MetadataDate": _MODIFIED,
}
# What a PDF library says of itself and of the file's format, and not of the report.
_TECHNICAL = (
    *(
        "/Producer",
        "/Trapped",
        f"{_PDF}Producer",
        f"{_PDF}PDFVersion",
        f"{_PDF}Trapped",
        f"{_DC}format",
        _RDF,
    ),
    *("{http://www.aiim.org/pdfa/ns/", "{http://ns.adobe.com/xap/1.0/mm/}"),
)

_FIRST_MANIFEST = {"schema", "ftconv", "made", "document", "sources", "settings", "result", "pages"}
_FIRST_DOCUMENT = {"title", "author", "project", "revision", "paper", "tree_pages"}


def made_of(archive: Archive) -> datetime:
    """When the manifest says that the report was made."""
    return datetime.fromisoformat(archive.manifest["made"])


def document_of(archive: Archive) -> Document:
    """The options and the cover that the report was made with."""
    return Document(**archive.manifest["document"], cover=archived_cover(archive.cover_files()))


def stated_title(archive: Archive) -> str:
    """The title that was given for the report; or else the one in the PDF, which must be the model's."""
    return str(archive.manifest["document"]["title"] or archive.pdf.docinfo.get("/Title", ""))


def wrong_manifest(archive: Archive) -> Iterator[str]:
    """The entries that were added to the manifest, or taken from it."""
    manifest, release = archive.manifest, release_of(archive)
    if release.is_later:
        return
    known = set(_FIRST_MANIFEST)
    if manifest["schema"] != FIRST_SCHEMA:
        known |= {"details", "colour_profile"} | (manifest.keys() & {"cover"})
    options = set(DESCRIBED)
    required = options if release.is_this else _FIRST_DOCUMENT
    stated = manifest["document"].keys()
    for key in sorted((manifest.keys() - known) | (stated - options)):
        yield f"the manifest has the entry '{key}', which ftconv never writes"
    for key in sorted((known - manifest.keys()) | (required - stated)):
        yield f"the manifest lacks the entry '{key}'"


def wrong_metadata(archive: Archive) -> Iterator[str]:
    """Where the title, the author or a date is not the manifest's, and what else is said of the report."""
    made = made_of(archive).isoformat()
    expected = {
        "title": as_metadata(stated_title(archive)),
        "author": as_metadata(archive.manifest["document"]["author"]),
        "creator": CREATOR,
        "date": made,
        _MODIFIED: made,
    }
    signed = is_signed(archive.pdf)
    for place, keys, stated in (
        ("document information", _INFO_KEYS, _info_of(archive.pdf)),
        ("XMP metadata", _XMP_KEYS, _xmp_of(archive.pdf)),
    ):
        for key, fact in keys.items():
            if fact == _MODIFIED and signed:
                continue
            for value in stated.get(key) or [""]:
                shown = _as_date(value) if fact in ("date", _MODIFIED) else value
                if shown.split() != expected[fact].split():
                    yield f"the {fact} in the PDF's {place} is '{shown}', and not '{expected[fact]}'"
        for key, values in stated.items():
            if key not in keys and not key.startswith(_TECHNICAL) and any(values):
                name = key.rpartition("}")[2]
                yield f"'{name}' was added to the PDF's {place}"


def _info_of(pdf: pikepdf.Pdf) -> dict[str, list[str]]:
    return {key: [str(value)] for key, value in pdf.docinfo.items()}


def _xmp_of(pdf: pikepdf.Pdf) -> dict[str, list[str]]:
    """Each property with all its values, as a viewer may pick any: a title can have one for each language."""
    if "/Metadata" not in pdf.Root:
        return {}
    packet = unpacked(pdf.Root["/Metadata"], limits.MOST_FILE_BYTES, NOWHERE) or b""
    try:
        root = etree.fromstring(packet, etree.XMLParser(resolve_entities=False, no_network=True))
    except etree.XMLSyntaxError:
        return {}
    found: dict[str, list[str]] = {}
    for description in root.iter(f"{_RDF}Description"):
        for key, value in description.items():
            found.setdefault(str(key), []).append(str(value))
        for element in description.findall("*"):
            texts = (str(text).strip() for text in element.itertext())
            found.setdefault(element.tag, []).extend(filter(None, texts))
    return found


def _as_date(text: str) -> str:
    """A date of PDF or of XMP as the manifest writes it. What is neither stays as it is."""
    iso = text
    if match := re.fullmatch(r"D:(\d{8})(\d{6})(?:Z(?:00'00'?)?|([+-]\d\d)'(\d\d)'?)", text):
        day, time, zone_hours, zone_minutes = match.groups()
        iso = f"{day}T{time}{zone_hours or '+00'}{zone_minutes or '00'}"
    try:
        date = datetime.fromisoformat(iso)
    except ValueError:
        return text
    return date.astimezone(UTC).isoformat() if date.tzinfo else text
