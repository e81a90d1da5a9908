"""Measuring and wrapping text, and finding a font for each character."""

import hashlib
import io
import os
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import NamedTuple, cast

import font_source_sans_pro
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from ftconv._errors import Location, bad_input
from ftconv._views.wording import printable

FontFile = tuple[str, bytes]

_FOLDERS = (
    *("~/.local/share/fonts", "~/.fonts", "/usr/local/share/fonts", "/usr/share/fonts"),
    *("~/Library/Fonts", "/Library/Fonts", "/System/Library/Fonts", "%WINDIR%/Fonts"),
)
_PIECE = re.compile(r"[^\-_./,]*[\-_./,]+|.+")
_SPECIAL_FACE = re.compile("bold|italic|oblique|mono|serif", re.IGNORECASE)
_LONGEST_SINGLE_LINE = 400  # characters; a longer text is not measured as a whole
_MOST_CODES_IN_A_WARNING = 12

_WIDEST = 20.0  # in font sizes; the widest glyphs, and the code of a missing one, take about 5


class _Glyph(NamedTuple):
    """How a character is printed: as itself, or as its code. The width is for a size of 1."""

    font: TTFont
    text: str
    width: float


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
        self._glyphs: dict[tuple[str, bool], _Glyph] = {}
        self._widths: dict[tuple[str, bool], float] = {}
        self._missing: set[str] = set()
        self._unshaped: set[str] = set()

    def runs(self, text: str, bold: bool) -> list[tuple[TTFont, str]]:
        """The text in stretches of one font each."""
        if text.isascii() and text.isprintable():
            return [(self.main[bold], text)]
        glyphs = [self._glyph(char, bold) for char in _shown(text)]
        return [
            (font, "".join(glyph.text for glyph in run))
            for font, run in groupby(glyphs, key=lambda glyph: glyph.font)
        ]

    def width(self, text: str, size: float, bold: bool = False) -> float:
        """The width of a line."""
        if (text, bold) not in self._widths:
            self._widths[text, bold] = sum([self._glyph(char, bold).width for char in _shown(text)])
        return self._widths[text, bold] * size

    def wrap(self, text: str, size: float, width: float, bold: bool = False, most: int = 0) -> list[str]:
        """Lines no wider than `width`.

        A long word breaks at punctuation, else anywhere. Past `most` lines, "…" ends it.
        """
        if len(text) < _LONGEST_SINGLE_LINE and self.width(text, size, bold) <= width:
            return [text]
        lines = [""]
        used = 0.0
        for piece in self.pieces(text, size, width, bold):
            if used and used + self.width(piece.rstrip(" "), size, bold) > width:
                if len(lines) == most:
                    lines[-1] = self._with_ellipsis(lines[-1], size, width, bold)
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
            first = sorted(self._missing)[:_MOST_CODES_IN_A_WARNING]
            codes = ", ".join(map(_code, first))
            if len(first) < len(self._missing):
                codes += ", …"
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

        def fits(piece: str) -> bool:
            return self.width(piece.rstrip(" "), size, bold) <= width

        for word in re.findall(r"[^ ]+ ?| ", text):
            if fits(word):
                yield word
                continue
            for part in _PIECE.findall(word):
                if fits(part):
                    yield part
                else:
                    yield from part

    def _with_ellipsis(self, line: str, size: float, width: float, bold: bool) -> str:
        while line and self.width(line + "…", size, bold) > width:
            line = line[:-1]
        return line.rstrip(" ") + "…"

    def _glyph(self, char: str, bold: bool) -> _Glyph:
        if (char, bold) not in self._glyphs:
            self._glyphs[char, bold] = self._find_glyph(char, bold)
        return self._glyphs[char, bold]

    def _find_glyph(self, char: str, bold: bool) -> _Glyph:
        if unicodedata.bidirectional(char) in ("R", "AL"):
            self._unshaped.add(char)
        main = self.main[bold]
        font = next((font for font in (main, *self._others) if _has(font, char)), None)
        if not font and not self._substitute:
            return _Glyph(main, char, 1.0)
        font = font or self._search(char)
        if font:
            return _Glyph(font, char, font.stringWidth(char, 1))
        self._missing.add(char)
        code = f"[{_code(char)}]"
        return _Glyph(main, code, main.stringWidth(code, 1))

    def _search(self, char: str) -> TTFont | None:
        if self._installed is None:
            self._installed = _installed_fonts()
        for path in [path for path, codes in self._installed.items() if ord(char) in codes]:
            del self._installed[path]
            with suppress(Exception):
                font = _loaded(path.read_bytes())
                self._others.append(font)
                if _has(font, char):
                    return font
        return None


def _code(char: str) -> str:
    return f"U+{ord(char):04X}"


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
    paths.sort(key=lambda path: (bool(_SPECIAL_FACE.search(path.name)), path))
    found = {}
    for path in paths:
        with suppress(Exception), ttLib.TTFont(path, lazy=True, fontNumber=0) as font:
            found[path] = set(font.getBestCmap()) if "glyf" in font else set()
    return found


@dataclass(frozen=True)
class Metrics:
    """The width of each character at size 1, and those that no font had. A report embeds them."""

    regular: Mapping[str, float]
    bold: Mapping[str, float]
    missing: Sequence[str]


class RecordingFonts(Fonts):
    """Fonts that tell which widths a layout rests on."""

    def metrics(self) -> Metrics:
        """Those of all text that was measured so far."""
        widths: dict[bool, dict[str, float]] = {False: {}, True: {}}
        for (char, bold), glyph in self._glyphs.items():
            widths[bold][char] = glyph.width
        return Metrics(regular=widths[False], bold=widths[True], missing=sorted(self._missing))


class RecordedFonts(Fonts):
    """Measures text as the fonts of a report did. It looks for no installed font, and cannot paint."""

    def __init__(self, metrics: Metrics) -> None:
        super().__init__()
        if not all(0 <= width <= _WIDEST for width in [*metrics.regular.values(), *metrics.bold.values()]):
            raise ValueError("no character has such a width")
        self._metrics = metrics

    def shown(self, text: str, bold: bool) -> str:
        """The characters that stand on the page for a text."""
        return "".join(run for _, run in self.runs(text, bold))

    def _find_glyph(self, char: str, bold: bool) -> _Glyph:
        glyph = super()._find_glyph(char, bold)
        recorded = self._metrics.bold if bold else self._metrics.regular
        return glyph._replace(width=recorded.get(char, glyph.width))

    def _search(self, char: str) -> TTFont | None:
        return None if char in self._metrics.missing else self.main[0]
