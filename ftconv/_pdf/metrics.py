"""The widths of characters, kept in a report so that it can be laid out anew without its fonts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from reportlab.pdfbase.ttfonts import TTFont

from ftconv._drawing.fonts import Fonts, _Glyph

_WIDEST = 20.0  # in font sizes; the widest glyphs, and the code of a missing one, take about 5


@dataclass(frozen=True)
class Metrics:
    """The width of each character at size 1, and the characters that no font had."""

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
