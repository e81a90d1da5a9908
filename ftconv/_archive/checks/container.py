"""The PDF itself: its hashes, and that it holds nothing by which a viewer would show something else.

A hash finds a change only until someone mends the manifest. So all that may stand around the pages'
content is listed here, and anything else is a mismatch whatever the manifest says.
"""

from collections.abc import Iterator

import numpy as np
import pikepdf

from ftconv._errors import NOWHERE
from ftconv._formats.pdf_report import FIRST_SCHEMA, Archive, unpacked
from ftconv._input import limits
from ftconv._pdf import logo
from ftconv._pdf.document import PAPERS, sheet_sizes
from ftconv._pdf.page_hashes import (
    annotations_of,
    colour_profile_hash,
    is_invisible_signature,
    page_hashes,
)

_CATALOG = {"/Type", "/Pages", "/Metadata", "/OutputIntents", "/Names", "/AF", "/Outlines", "/PageMode"}
_ADDED_BY_SIGNING = {"/AcroForm", "/DSS", "/Perms", "/Version", "/Extensions"}
_FORM = {"/Fields", "/SigFlags", "/DA", "/DR"}
_PAGE_TREE = {"/Type", "/Kids", "/Count", "/Parent"}
_PAGE = {"/Type", "/Parent", "/Contents", "/Resources", "/MediaBox", "/Rotate", "/Annots"}
_RESOURCES = {"/Font", "/ProcSet"}
_LINK = {"/Type", "/Subtype", "/Rect", "/Border", "/Dest", "/Contents", "/F", "/P"}
_DEEPEST_PAGE_TREE = 40
_PAPER_ROUNDING = 0.01  # points

_PACKING = {"/Length", "/Filter", "/DecodeParms"}
_DECODERS_DIFFER = 4  # levels of 255, by which libraries may differ on one JPEG file


def altered_hashes(archive: Archive) -> Iterator[str]:
    """The pages, and the colour profile, whose SHA-256 is not the manifest's."""
    manifest = archive.manifest
    now, then = page_hashes(archive.pdf), manifest["pages"]
    if len(now) != len(then):
        yield f"the report has {len(now)} pages, but had {len(then)}"
    for number, (found, listed) in enumerate(zip(now, then, strict=False), start=1):
        if found != listed:
            yield f"page {number} was altered: its SHA-256 is not the manifest's"
    if manifest["schema"] != FIRST_SCHEMA and colour_profile_hash(archive.pdf) != manifest["colour_profile"]:
        yield "the colour profile was altered: its SHA-256 is not the manifest's"


def foreign_parts(archive: Archive) -> Iterator[str]:
    """What the PDF has that ftconv never writes."""
    pdf = archive.pdf
    if archive.was_repaired:
        yield "the structure of the PDF is damaged, so viewers may differ in what they show"
    yield from _foreign_keys("the PDF", pdf.Root, _CATALOG | _ADDED_BY_SIGNING)
    yield from _foreign_keys("the PDF", pdf.Root["/Names"], {"/EmbeddedFiles"})
    if "/AcroForm" in pdf.Root:
        yield from _foreign_keys("the form in the PDF", pdf.Root["/AcroForm"], _FORM)
        if not all(map(is_invisible_signature, _form_fields(pdf))):
            yield "a form field or a visible signature was added to the PDF"
    if pdf.Root["/Pages"]["/Count"] != len(pdf.pages):
        yield "the PDF states another number of pages than it holds"
    yield from _foreign_files(archive)
    yield from _foreign_fonts(pdf)
    paper = PAPERS[archive.manifest["document"]["paper"]]
    has_logo = any(entry["role"] == "logo" for entry in archive.manifest.get("cover", ()))
    for number, page in enumerate(pdf.pages, start=1):
        yield from _foreign_on_page(f"page {number}", page.obj, paper, has_logo and number == 1)


def is_signed(pdf: pikepdf.Pdf) -> bool:
    """Whether the PDF carries a signature, be it valid or not."""
    return any(is_invisible_signature(field) and "/V" in field for field in _form_fields(pdf))


def is_intact(archive: Archive) -> bool:
    """Whether a report is as it was written, as far as its hashes and its structure tell."""
    if archive.damage or archive.extra:
        return False
    try:
        return not any(altered_hashes(archive)) and not any(foreign_parts(archive))
    except (pikepdf.PdfError, LookupError, TypeError, ValueError, AttributeError):
        return False


def _form_fields(pdf: pikepdf.Pdf) -> list[pikepdf.Object]:
    form = pdf.Root.get("/AcroForm")
    return (
        list(form["/Fields"].as_list()) if isinstance(form, pikepdf.Dictionary) and "/Fields" in form else []
    )


def _foreign_keys(what: str, part: pikepdf.Object, known: set[str]) -> Iterator[str]:
    for key in sorted(set(part.keys()) - known):
        yield f"{what} has the entry {key}, which ftconv never writes and which may change what is shown"


def _foreign_files(archive: Archive) -> Iterator[str]:
    """A viewer may save another stream, or under another name, than the one that was hashed."""
    files = archive.pdf.attachments
    for name in archive.extra:
        yield f"the embedded file '{name}' was added: the manifest does not list it"
    for name, file in files.items():
        names = {str(file.obj[key]) for key in ("/F", "/UF") if key in file.obj}
        streams = {stream.objgen for _, stream in file.obj["/EF"].items()}
        if not names <= {name, ""} or len(streams) > 1:
            yield f"the embedded file '{name}' has a second name or a second content"
    listed = {file.obj.objgen for file in files.values()}
    for associated in archive.pdf.Root["/AF"].as_list():
        if associated.objgen not in listed and not _is_copy(associated, archive):
            yield f"the PDF is associated with a file '{associated.get('/UF')}' that is not the manifest's"


def _is_copy(file: pikepdf.Object, archive: Archive) -> bool:
    """Whether a file, under whatever key a viewer reads it, is the embedded one of its name."""
    embedded = archive.attachments.get(str(file.get("/UF")))
    contents = (unpacked(stream, limits.MOST_FILE_BYTES, NOWHERE) for _, stream in file["/EF"].items())
    return all(content == embedded for content in contents)


def _foreign_fonts(pdf: pikepdf.Pdf) -> Iterator[str]:
    fonts = {font.objgen: font for page in pdf.pages for _, font in page.obj["/Resources"]["/Font"].items()}
    for font in fonts.values():
        program = font["/FontDescriptor"].get("/FontFile2") if "/FontDescriptor" in font else None
        is_embedded = program is not None and unpacked(program, limits.MOST_FILE_BYTES, NOWHERE)
        if font.get("/Subtype") != pikepdf.Name.TrueType or not is_embedded:
            yield f"the font {font.get('/BaseFont')} is not embedded as ftconv embeds fonts"


def has_size(page: pikepdf.Object, size: tuple[float, float]) -> bool:
    """Whether a page is so wide and so high."""
    corners = zip(page["/MediaBox"].as_list(), (0, 0, *size), strict=True)
    return all(abs(float(found) - wanted) <= _PAPER_ROUNDING for found, wanted in corners)


def _foreign_on_page(
    what: str, page: pikepdf.Object, paper: tuple[float, float], has_logo: bool
) -> Iterator[str]:
    yield from _foreign_keys(what, page, _PAGE)
    yield from _foreign_keys(what, page["/Resources"], _RESOURCES | ({"/XObject"} if has_logo else set()))
    ancestor = page
    for _ in range(_DEEPEST_PAGE_TREE):
        if "/Parent" not in ancestor:
            break
        ancestor = ancestor["/Parent"]
        yield from _foreign_keys("the page tree", ancestor, _PAGE_TREE)
    else:
        yield f"{what} is not in a valid page tree"
    if not any(has_size(page, size) for size in sheet_sizes(paper)):
        yield f"{what} has another size than the paper that the manifest names"
    if page.get("/Rotate") not in (None, 0):
        yield f"{what} was turned"
    if not all(map(_is_bare_link, annotations_of(page))):
        yield f"{what} has an annotation that ftconv did not write"
    contents = page["/Contents"]
    streams = list(contents) if isinstance(contents, pikepdf.Array) else [contents]
    if any(unpacked(stream, limits.MOST_FILE_BYTES, NOWHERE) is None for stream in streams):
        yield f"{what} is packed with a filter, or with parameters, that may change what is shown"


def _is_bare_link(annotation: pikepdf.Object) -> bool:
    return (
        annotation.get("/Subtype") == pikepdf.Name.Link
        and set(annotation.keys()) <= _LINK
        and annotation.get("/Border") == pikepdf.Array([0, 0, 0])
        and not str(annotation.get("/Contents", ""))
    )


def wrong_logo(archive: Archive) -> Iterator[str]:
    """A mismatch, unless page one shows just the embedded logo, in its place."""
    page = archive.pdf.pages[0]
    images = dict(page.obj["/Resources"].get("/XObject", pikepdf.Dictionary()).items())
    files = [file for file in archive.cover_files() if file.role == "logo"]
    if not files:
        if images:
            yield "page 1 has an image, but the report embeds no logo"
        return
    pixels = logo.pixels_of(files[0].data)
    if list(images) != [logo.NAME] or not _shows(images[logo.NAME], pixels):
        yield f"the logo on page 1 is not the embedded file '{files[0].name}'"
    start = pikepdf.parse_content_stream(page)[: len(logo.OPERATORS)]
    if pikepdf.unparse_content_stream(start).split() != logo.placing(page, pixels).split():
        yield "the logo on page 1 is not in its place"


def _shows(image: pikepdf.Object, pixels: logo.Pixels) -> bool:
    if {key: value for key, value in image.items() if key not in _PACKING} != logo.entries_for(pixels):
        return False
    shown = unpacked(image, limits.MOST_FILE_BYTES, NOWHERE)
    if shown is None or len(shown) != len(pixels.rgb):
        return False
    found, wanted = (np.frombuffer(data, np.uint8).astype(np.int16) for data in (shown, pixels.rgb))
    return bool(np.abs(found - wanted).max() <= (_DECODERS_DIFFER if pixels.is_lossy else 0))
