"""A hash of all that a page shows, which stays the same when a PDF tool saves the file anew.

Archived reports hold these hashes, so the way they are computed is part of the archive format.
"""

import hashlib
from decimal import Decimal

import pikepdf

from ftconv._errors import NOWHERE
from ftconv._formats.pdf_report import unpacked
from ftconv._input import limits

_SHOWN = ("/Contents", "/Resources", "/MediaBox", "/CropBox", "/Rotate", "/Annots", "/UserUnit", "/Group")
_NOT_SHOWN = ("/Length", "/Filter", "/DecodeParms", "/ProcSet", "/P", "/Parent")
_DEEPEST = 40


def page_hashes(pdf: pikepdf.Pdf) -> list[str]:
    """The SHA-256 of each page: its content, its fonts, its size and its annotations."""
    hasher = _Hasher(pdf)
    hashes = []
    for page in pdf.pages:
        shown = {key: page.obj.get(key) for key in _SHOWN}
        annotations = annotations_of(page.obj)
        shown["/Annots"] = pikepdf.Array(annotations) if annotations else None
        parts = [key.encode() + hasher.canonical(value) for key, value in shown.items()]
        hashes.append(hashlib.sha256(b"".join(parts)).hexdigest())
    return hashes


def colour_profile_hash(pdf: pikepdf.Pdf) -> str:
    """The SHA-256 of the output intent, by which a viewer of PDF/A turns shades into colours."""
    return hashlib.sha256(_Hasher(pdf).canonical(pdf.Root.get("/OutputIntents"))).hexdigest()


def annotations_of(page: pikepdf.Object) -> list[pikepdf.Object]:
    """The annotations of a page, except for a signature that shows nothing."""
    if "/Annots" not in page:
        return []
    return [annotation for annotation in page["/Annots"].as_list() if not is_invisible_signature(annotation)]


def is_invisible_signature(field: pikepdf.Object) -> bool:
    """Whether an annotation or a form field is a signature without an area."""
    if field.get("/FT") != pikepdf.Name.Sig or "/Kids" in field:
        return False
    if "/Rect" not in field:
        return "/Subtype" not in field
    left, bottom, right, top = field["/Rect"].as_list()
    return field.get("/Subtype") == pikepdf.Name.Widget and left == right and bottom == top


class _Hasher:
    """Gives each object bytes that depend on what it holds, and not on how the file numbers or packs it."""

    def __init__(self, pdf: pikepdf.Pdf) -> None:
        self._known = {page.obj.objgen: f"page {number}".encode() for number, page in enumerate(pdf.pages)}
        self._room = 4 * limits.MOST_FILE_BYTES

    def canonical(self, value: object, depth: int = 0) -> bytes:
        if isinstance(value, int | Decimal):
            return str(Decimal(value).normalize()).encode()
        if not isinstance(value, pikepdf.Object):
            return str(value).encode()
        if value.is_indirect and value.objgen in self._known:
            return self._known[value.objgen]
        if depth > _DEEPEST:
            return b"too deep"
        if isinstance(value, pikepdf.Array):
            parts = [self.canonical(item, depth + 1) for item in value]
        elif isinstance(value, pikepdf.Dictionary | pikepdf.Stream):
            keys = [key for key in sorted(value.keys()) if key not in _NOT_SHOWN]
            parts = [key.encode(errors="replace") + self.canonical(value[key], depth + 1) for key in keys]
        else:
            return value.unparse(resolved=True)
        if isinstance(value, pikepdf.Stream):
            parts.append(self._contents(value))
        hashed = hashlib.sha256(b"".join(b"%d:%s" % (len(part), part) for part in parts)).digest()
        if value.is_indirect:
            self._known[value.objgen] = hashed
        return hashed

    def _contents(self, stream: pikepdf.Object) -> bytes:
        data = unpacked(stream, min(self._room, limits.MOST_FILE_BYTES), NOWHERE)
        if data is None:
            return b"unreadable"
        self._room -= len(data)
        return data
