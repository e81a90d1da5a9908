"""A hash of all that a page shows, which stays the same when a PDF tool saves the file anew.

Archived reports hold these hashes, so the way they are computed is part of the archive format.
"""

import hashlib
from decimal import Decimal

import pikepdf

from ftconv._errors import NOWHERE
from ftconv._formats import limits
from ftconv._formats.archive import unpacked

_SHOWN = ("/Contents", "/Resources", "/MediaBox", "/CropBox", "/Rotate", "/Annots", "/UserUnit", "/Group")
_NOT_SHOWN = ("/Length", "/Filter", "/DecodeParms", "/ProcSet", "/P", "/Parent")
_DEEPEST = 40


def page_hashes(pdf: pikepdf.Pdf) -> list[str]:
    """The SHA-256 of each page: its content, its fonts, its size and its annotations."""
    known = {page.obj.objgen: f"page {number}".encode() for number, page in enumerate(pdf.pages)}
    room = 4 * limits.MOST_FILE_BYTES

    def canonical(value: object, depth: int) -> bytes:
        nonlocal room
        if not isinstance(value, pikepdf.Object):
            return str(Decimal(value).normalize() if isinstance(value, int | Decimal) else value).encode()
        if value.is_indirect and value.objgen in known:
            return known[value.objgen]
        if depth > _DEEPEST or not isinstance(value, pikepdf.Array | pikepdf.Dictionary | pikepdf.Stream):
            return b"too deep" if depth > _DEEPEST else value.unparse(resolved=True)
        if isinstance(value, pikepdf.Array):
            parts = [canonical(item, depth + 1) for item in value]
        else:
            parts = [
                key.encode(errors="replace") + canonical(value[key], depth + 1)
                for key in sorted(value.keys())
                if key not in _NOT_SHOWN
            ]
        if isinstance(value, pikepdf.Stream):
            parts.append(unpacked(value, min(room, limits.MOST_FILE_BYTES), NOWHERE))
            room -= len(parts[-1])
        hashed = hashlib.sha256(b"".join(b"%d:%s" % (len(part), part) for part in parts)).digest()
        if value.is_indirect:
            known[value.objgen] = hashed
        return hashed

    return [
        hashlib.sha256(b"".join(key.encode() + canonical(page.obj.get(key), 0) for key in _SHOWN)).hexdigest()
        for page in pdf.pages
    ]
