"""Measuring and wrapping text, and finding a font for each character."""

import hashlib
import io
import os
import re
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import cast

import font_source_sans_pro
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from ftconv._errors import Location, bad_input
from ftconv._report.wording import printable

FontFile = tuple[str, bytes]

_FOLDERS = (
    *("~/.local/share/fonts", "~/.fonts", "/usr/local/share/fonts", "/usr/share/fonts"),
    *("~/Library/Fonts", "/Library/Fonts", "/System/Library/Fonts", "%WINDIR%/Fonts"),
)
_PIECE = re.compile(r"[^\-_./,]*[\-_./,]+|.+")


class Fonts:
    """Source Sans Pro, then the user's fonts, then any installed one.

    It notes the characters that none has.
    """

    def __init__(self, files: Sequence[FontFile] = (), *, substitute: bool = True) -> None:
        folder = Path(font_source_sans_pro.__file__).with_name("files")
        self.main = [
            _loaded((folder / f"SourceSansPro-{weight}.ttf").read_bytes())
            for weight in ("Regular", "Semibold")
        ]
        self._others: list[TTFont] = []
        for name, data in files:
            try:
                self._others.append(_loaded(data))
            except Exception as error:  # a damaged font raises anything
                raise bad_input(
                    "this is no TrueType font that may be embedded; give a .ttf or .ttc file", Location(name)
                ) from error
        self._substitute = substitute
        self._installed: dict[Path, set[int]] | None = None
        self._glyphs: dict[tuple[str, bool], tuple[TTFont, str, float]] = {}
        self._widths: dict[tuple[str, bool], float] = {}
        self._missing: set[str] = set()
        self._unshaped: set[str] = set()

    def runs(self, text: str, bold: bool) -> list[tuple[TTFont, str]]:
        """The text in stretches of one font each."""
        if text.isascii() and text.isprintable():
            return [(self.main[bold], text)]
        glyphs = [self._glyph(char, bold) for char in _shown(text)]
        return [
            (font, "".join(glyph[1] for glyph in run))
            for font, run in groupby(glyphs, key=lambda glyph: glyph[0])
        ]

    def width(self, text: str, size: float, bold: bool = False) -> float:
        """The width of a line."""
        if (text, bold) not in self._widths:
            self._widths[text, bold] = sum([self._glyph(char, bold)[2] for char in _shown(text)])
        return self._widths[text, bold] * size

    def wrap(self, text: str, size: float, width: float, bold: bool = False, most: int = 0) -> list[str]:
        """Lines no wider than `width`.

        A long word breaks at punctuation, else anywhere. Past `most` lines, "…" ends it.
        """
        if len(text) < 400 and self.width(text, size, bold) <= width:
            return [text]
        lines, used = [""], 0.0
        for piece in self.pieces(text, size, width, bold):
            if used and used + self.width(piece.rstrip(" "), size, bold) > width:
                if len(lines) == most:
                    while lines[-1] and self.width(lines[-1] + "…", size, bold) > width:
                        lines[-1] = lines[-1][:-1]
                    lines[-1] = lines[-1].rstrip(" ") + "…"
                    break
                lines.append("")
                used = 0.0
            lines[-1] += piece
            used += self.width(piece, size, bold)
        return [line.rstrip(" ") for line in lines]

    def warnings(self) -> list[str]:
        """What a reader must know of the text that has been measured so far."""
        found = []
        if self._missing:
            codes = ", ".join(f"U+{ord(char):04X}" for char in sorted(self._missing)[:12]) + ", …" * (
                len(self._missing) > 12
            )
            found.append(
                f"no font has a glyph for {codes}; each is printed as its code. Give a TrueType font with"
                " --font"
            )
        if self._unshaped:
            found.append(
                "right-to-left text is printed letter by letter from the left; the embedded model has it as"
                " typed"
            )
        return found

    def pieces(self, text: str, size: float, width: float, bold: bool) -> Iterator[str]:
        """The text in the pieces between which a line may end."""
        for word in re.findall(r"[^ ]+ ?| ", text):
            for part in [word] if self.width(word.rstrip(" "), size, bold) <= width else _PIECE.findall(word):
                yield from [part] if self.width(part.rstrip(" "), size, bold) <= width else part

    def _glyph(self, char: str, bold: bool) -> tuple[TTFont, str, float]:
        if (char, bold) not in self._glyphs:
            if unicodedata.bidirectional(char) in ("R", "AL"):
                self._unshaped.add(char)
            font = next((font for font in (self.main[bold], *self._others) if _has(font, char)), None)
            if not font and not self._substitute:
                self._glyphs[char, bold] = self.main[bold], char, 1.0
                return self._glyphs[char, bold]
            shown = char
            if not (font := font or self._search(char)):
                self._missing.add(char)
                font, shown = self.main[bold], f"[U+{ord(char):04X}]"
            self._glyphs[char, bold] = font, shown, font.stringWidth(shown, 1)
        return self._glyphs[char, bold]

    def _search(self, char: str) -> TTFont | None:
        if self._installed is None:
            self._installed = _installed_fonts()
        for path in [path for path, codes in self._installed.items() if ord(char) in codes]:
            del self._installed[path]
            with suppress(Exception):
                self._others.append(font := _loaded(path.read_bytes()))
                if _has(font, char):
                    return font
        return None


def _shown(text: str) -> str:
    return unicodedata.normalize("NFC", printable(text)).replace("\xa0", " ")


def _has(font: TTFont, char: str) -> bool:
    # reportlab maps characters above U+FFFF to the wrong text, which a search of the PDF would miss.
    return ord(char) <= 0xFFFF and bool(font.face.charToGlyph.get(ord(char)))


@cache
def _loaded(data: bytes) -> TTFont:
    font = TTFont(hashlib.sha256(data).hexdigest()[:16], io.BytesIO(data))
    pdfmetrics.registerFont(font)
    return cast(TTFont, pdfmetrics.getFont(font.fontName))  # the first of this face that was registered


def _installed_fonts() -> dict[Path, set[int]]:
    """The characters of each installed TrueType font, plain faces first."""
    from fontTools import ttLib

    folders = [Path(os.path.expandvars(os.path.expanduser(folder))) for folder in _FOLDERS]
    paths = [path for folder in folders if folder.is_absolute() for path in folder.rglob("*.[tT][tT][fFcC]")]
    found = {}
    for path in sorted(
        paths, key=lambda path: (bool(re.search("(?i)bold|italic|oblique|mono|serif", path.name)), path)
    ):
        with suppress(Exception), ttLib.TTFont(path, lazy=True, fontNumber=0) as font:
            found[path] = set(font.getBestCmap()) if "glyf" in font else set()
    return found
