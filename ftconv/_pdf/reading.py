"""Reading the texts and shapes back from the pages that `painter.py` wrote, in any release."""

import re
from typing import Any

import pikepdf

from ftconv._drawing.scene import Scene, Segment, Shape, Text
from ftconv._errors import NOWHERE
from ftconv._formats.pdf_report import unpacked
from ftconv._input import limits
from ftconv._pdf import logo
from ftconv._pdf.painter import MARK

_CHARACTER = re.compile(rb"<([0-9A-Fa-f]{2})> <([0-9A-Fa-f]{4})>\s+(?!endcodespacerange)")
_UNKNOWN = "\N{REPLACEMENT CHARACTER}"
_ASCII = range(32, 127)
_IDENTITY = [1, 0, 0, 1, 0, 0]


class ForeignContent(ValueError):
    """A page holds something that ftconv never writes, so what it shows is unknown."""


def read_pages(pdf: pikepdf.Pdf) -> list[Scene]:
    """What each page paints. A text stands at its left end, and does not tell whether it is bold."""
    characters: dict[tuple[int, int], dict[int, str]] = {}
    scenes = []
    for number, page in enumerate(pdf.pages, start=1):
        fonts = {}
        for name, font in page.obj["/Resources"]["/Font"].items():
            if not font.is_indirect or font.objgen not in characters:
                characters[font.objgen] = _characters_of(font)
            fonts[name] = characters[font.objgen]
        width, height = (float(length) for length in page.mediabox.as_list()[2:])
        pen = _Pen(Scene(width, height), fonts)
        instructions = pikepdf.parse_content_stream(page)
        start = [str(instruction.operator) for instruction in instructions[: len(logo.OPERATORS)]]
        if number == 1 and "/XObject" in page.obj["/Resources"] and start == logo.OPERATORS:
            del instructions[: len(start)]  # the logo has a check of its own
        for instruction in instructions:
            operator = str(instruction.operator)
            if not pen.follow(operator, list(instruction.operands)):
                raise ForeignContent(
                    f"page {number} uses the PDF operator '{operator}' in a way that ftconv never does"
                )
        scenes.append(pen.scene)
    return scenes


def _characters_of(font: pikepdf.Object) -> dict[int, str]:
    """The character of each code. ftconv gives a character of ASCII no code but its own."""
    characters = dict.fromkeys(range(256), _UNKNOWN)
    if "/ToUnicode" in font and "/Encoding" not in font:
        table = unpacked(font["/ToUnicode"], limits.MOST_FILE_BYTES, NOWHERE) or b""
        for match in _CHARACTER.finditer(table):
            code, character = (int(digits, 16) for digits in match.groups())
            if character == code or character not in _ASCII:
                characters[code] = chr(character)
    return characters


class _Pen:
    """Follows the operators of one page as a viewer does, and adds what they paint to a scene."""

    def __init__(self, scene: Scene, fonts: dict[str, dict[int, str]]) -> None:
        self.scene = scene
        self._fonts = fonts
        self._characters: dict[int, str] = {}
        self._size = 0.0
        self._tag = ""
        self._start: Segment | None = None
        self._text = ""
        self._path: list[Segment] = []
        self._fill = self._stroke = 0.0
        self._line_width = 1.0
        self._dashed = False

    def follow(self, operator: str, operands: list[Any]) -> bool:
        """Carry out one operator; or return False, if ftconv does not write it like this."""
        match operator, operands:
            case ("BT", []) | ("j", [1]) | ("TL", [_]):
                pass
            case "cm", matrix if matrix == _IDENTITY:
                pass
            case "g", [shade] if not self._text:
                self._fill = float(shade)
            case "Td", [_, _] if self._start is None:
                self._start = self._points(operands)
            case "Tf", [name, size] if not self._text or float(size) == self._size:
                self._characters = self._fonts[str(name)]
                self._size = float(size)
            case "Tj", [codes] if self._start:
                self._text += bytes(codes).decode("latin-1").translate(self._characters)
            case "ET", []:
                self._end_text()
            case "BDC", [tag, properties] if str(tag) == MARK:
                self._tag = str(properties["/Path"]) or str(properties.get("/Tag", ""))
            case "EMC", []:
                self._tag = ""
            case _:
                return self._start is None and self._draw(operator, operands)
        return True

    def _draw(self, operator: str, operands: list[Any]) -> bool:
        match operator, operands:
            case "w", [width]:
                self._line_width = float(width)
            case "G", [shade]:
                self._stroke = float(shade)
            case "d", [pattern, 0] if list(pattern) in ([], [3, 2]):
                self._dashed = len(pattern) > 0
            case "m", [_, _] if not self._path:
                self._path.append(self._points(operands))
            case ("l", [_, _]) | ("c", [_, _, _, _, _, _]):
                self._path.append(self._points(operands))
            case "S", []:
                self._end_path(None, self._line_width)
            case "b", []:
                self._end_path(self._fill, self._line_width)
            case "f", []:
                self._end_path(self._fill, 0.0)
            case _:
                return False
        return True

    def _points(self, operands: list[Any]) -> Segment:
        """PDF measures y upward, and a scene downward."""
        lengths = [float(operand) for operand in operands]
        lengths[1::2] = [self.scene.height - y for y in lengths[1::2]]
        return tuple(lengths)

    def _end_text(self) -> None:
        if self._start and self._text:
            x, y = self._start
            self.scene.add(Text(x, y, self._text, self._size, shade=self._fill, tag=self._tag))
        self._start = None
        self._text = ""

    def _end_path(self, fill: float | None, width: float) -> None:
        self.scene.add(Shape(0, 0, tuple(self._path), fill, width, self._stroke, self._dashed))
        self._path = []
