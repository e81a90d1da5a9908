"""The image on page one, against the logo that the report embeds."""

from collections.abc import Iterator

import numpy as np
import pikepdf

from ftconv._errors import NOWHERE
from ftconv._formats.pdf_report import Archive, unpacked
from ftconv._input import limits
from ftconv._pdf import logo

_PACKING = {"/Length", "/Filter", "/DecodeParms"}
_DECODERS_DIFFER = 4  # levels of 255, by which libraries may differ on one JPEG file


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
