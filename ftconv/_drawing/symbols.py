"""The symbols of IEC 61025. Each hangs from a point, and is HEIGHT high."""

from typing import assert_never

from ftconv._drawing.scene import (
    CENTRE,
    RIGHT,
    SHADED,
    WHITE,
    Item,
    Segment,
    Shape,
    Text,
    circle,
    line,
)
from ftconv._model.trees.formula import Connective, Formula, Term

HEIGHT = 18.0
TRANSFER_WIDTH = 26.0
NEGATION_RADIUS = 2.4

_MARK_SIZE = 7
_LONGEST_MARK_INSIDE = 3  # characters that fit in a vote gate

_Outline = tuple[Segment, ...]
_AND = ((-10, 18), (-10, 10), (-10, 4.5, -5.5, 0, 0, 0), (5.5, 0, 10, 4.5, 10, 10), (10, 18))
_OR = ((-11, 18), (-11, 9, -7, 3, 0, 0), (7, 3, 11, 9, 11, 18), (5, 13.5, -5, 13.5, -11, 18))
_NOT = ((0, 4), (8, 18), (-8, 18))
_RECTANGLE = ((-17, 3), (17, 3), (17, 15), (-17, 15))
_SECOND_BASE_OF_AND = ((-10, 14.5), (10, 14.5))
_SECOND_BASE_OF_OR = ((-10.6, 14), (-5, 10, 5, 10, 10.6, 14))
_SPARE = ((-17, 0), (17, 0), (17, 18), (-17, 18))
_SPARE_DIVIDERS = (
    ((-17, 11), (17, 11)),
    ((-5, 11), (-5, 18)),
    ((2.3, 11), (2.3, 18)),
    ((9.7, 11), (9.7, 18)),
)
_POINTED = ((-14, 3), (17, 3), (17, 15), (-14, 15), (-22, 9))
_DIAMOND = ((0, 0), (12, 9), (0, 18), (-12, 9))
_HOUSE = ((0, 0), (10, 7), (10, 18), (-10, 18), (-10, 7))
_TRIANGLE = ((0, 0), (13, 18), (-13, 18))


def gate(formula: Term | None, x: float, y: float, repeated: bool, spare_mark: str = "") -> list[Item]:
    """The symbol of a gate. One that only passes on its input is a line."""
    if not isinstance(formula, Formula):
        return [_stem(x, y)]

    def body(outline: _Outline) -> list[Item]:
        return _outlined(outline, x, y, repeated)

    negating = negation(x, y + 1.5)
    match formula.connective:
        case Connective.AND:
            return body(_AND)
        case Connective.OR:
            return body(_OR)
        case Connective.NOT:
            return [*body(_NOT), negating]
        case Connective.NAND:
            return [*body(_AND), negating]
        case Connective.NOR:
            return [*body(_OR), negating]
        case Connective.XOR:
            return [*body(_OR), line((x - 11, y + HEIGHT), (x, y), (x + 11, y + HEIGHT))]
        case Connective.ATLEAST:
            return [*body(_OR), _vote_mark(_votes(formula), x, y)]
        case Connective.CARDINALITY:
            return [*body(_RECTANGLE), _mark(f"{formula.low} to {formula.high}", x, y)]
        case Connective.IFF | Connective.IMPLY:
            return [*body(_RECTANGLE), _mark(formula.connective.value, x, y)]
        case Connective.PAND:
            return [*body(_AND), Shape(x, y, _SECOND_BASE_OF_AND)]
        case Connective.POR:
            return [*body(_OR), Shape(x, y, _SECOND_BASE_OF_OR)]
        case Connective.SPARE:
            compartments = [Shape(x, y, divider) for divider in _SPARE_DIVIDERS]
            return [*body(_SPARE), *compartments, _mark(spare_mark, x, y, baseline=8)]
        case _:
            assert_never(formula.connective)


def has_mark_beside(formula: Term | None) -> bool:
    """Whether it is a vote whose numbers are too long for its symbol."""
    if not isinstance(formula, Formula) or formula.connective is not Connective.ATLEAST:
        return False
    return len(_votes(formula)) > _LONGEST_MARK_INSIDE


def _votes(formula: Formula) -> str:
    return f"{formula.low}/{len(formula.inputs)}"


def dependency(mark: str, has_trigger: bool, x: float, y: float) -> list[Item]:
    """A rectangle, which is pointed on the side of its trigger if it has one."""
    return [*_outlined(_POINTED if has_trigger else _RECTANGLE, x, y), _mark(mark, x, y)]


def basic_event(x: float, y: float, repeated: bool, undeveloped: bool) -> list[Item]:
    """A circle, or a diamond for an undeveloped event."""
    if undeveloped:
        items = _outlined(_DIAMOND, x, y, repeated)
    else:
        radius = HEIGHT / 2
        items = [_stem(x, y), circle(x, y + radius, radius, _fill(repeated))]
    if repeated:
        items.append(_mark("R", x, y))
    return items


def house_event(x: float, y: float) -> list[Item]:
    """A house."""
    return _outlined(_HOUSE, x, y)


def transfer(x: float, y: float, part: int | None) -> list[Item]:
    """A triangle, with the number of a part of the tree if it leads to another."""
    number = [_mark(str(part), x, y, baseline=16)] if part else []
    return [*_outlined(_TRIANGLE, x, y), *number]


def left_out(x: float, y: float) -> Shape:
    """A dashed triangle, for a gate that is not drawn."""
    return Shape(x, y, _TRIANGLE, WHITE, dashed=True)


def negation(x: float, y: float) -> Shape:
    """The small circle that negates a line."""
    return circle(x, y, NEGATION_RADIUS)


def _stem(x: float, y: float) -> Shape:
    return line((x, y), (x, y + HEIGHT))


def _fill(repeated: bool) -> float:
    return SHADED if repeated else WHITE


def _outlined(outline: _Outline, x: float, y: float, repeated: bool = False) -> list[Item]:
    return [_stem(x, y), Shape(x, y, outline, _fill(repeated))]


def _mark(text: str, x: float, y: float, baseline: float = 11.5) -> Text:
    return Text(x, y + baseline, text, _MARK_SIZE, align=CENTRE)


def _vote_mark(text: str, x: float, y: float) -> Text:
    """Inside the gate if it fits, else on its left."""
    if len(text) <= _LONGEST_MARK_INSIDE:
        return _mark(text, x, y, baseline=12.5)
    return Text(x - 13, y + 12, text, _MARK_SIZE, align=RIGHT)
