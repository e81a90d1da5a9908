"""The tags by which a later release checks a report's pages, without knowing their words or their layout.

| tag | the text that it marks |
| --- | --- |
| `PATH` | A figure: that number of the JSON result, rounded |
| `=PATH` | A quote: that value, whole |
| `~PATH#SEAL` | A statement: words about that value. The seal ties these words to it |

All of this is part of the archive format: add to it, and change nothing.
"""

import hashlib
import json
import re
import sys
import unicodedata

from ftconv._views.table import Printed
from ftconv._views.wording import printable

QUOTE, STATEMENT = "=", "~"
LONGEST_TITLE = 300
"""The characters of a title that page one prints."""

_SEAL_DIGITS = 8
_MISSING_GLYPH = re.compile(r"\[U\+([0-9A-F]{4,6})\]")


def is_figure(tag: str) -> bool:
    return bool(tag) and not tag.startswith((QUOTE, STATEMENT))


def quote(text: str, path: str) -> Printed:
    """A value as it is. A list has commas between its texts."""
    return Printed(text, QUOTE + path)


def statement(text: str, path: str, value: object = None) -> Printed:
    """Words about the value at a path. A path that stands for no value only names the statement."""
    return Printed(text, f"{STATEMENT}{path}#{seal(squeezed(text), value)}")


def seal(letters: str, value: object) -> str:
    """The length of a squeezed text, and a digest of it with the value that it speaks of."""
    digest = hashlib.sha256(json.dumps([letters, value], sort_keys=True).encode()).hexdigest()
    return f"{len(letters)}-{digest[:_SEAL_DIGITS]}"


def squeezed(text: str) -> str:
    """A text without spaces, and with each character that is printed as its code put back."""
    joined = "".join(printable(text).split())
    restored = _MISSING_GLYPH.sub(lambda match: chr(min(int(match[1], 16), sys.maxunicode)), joined)
    return unicodedata.normalize("NFC", restored)
