"""The symbols of IEC 61025. Each hangs from a point, and is HEIGHT high."""

from ftconv._report.drawing.scene import Item, Shape, Text, circle, line

HEIGHT = 18.0

_AND = ((-10, 18), (-10, 10), (-10, 4.5, -5.5, 0, 0, 0), (5.5, 0, 10, 4.5, 10, 10), (10, 18))
_OR = ((-11, 18), (-11, 9, -7, 3, 0, 0), (7, 3, 11, 9, 11, 18), (5, 13.5, -5, 13.5, -11, 18))
_OUTLINES: dict[str, tuple[tuple[float, ...], ...]] = {
    "undeveloped": ((0, 0), (12, 9), (0, 18), (-12, 9)),
    "house": ((0, 0), (10, 7), (10, 18), (-10, 18), (-10, 7)),
    "transfer": ((0, 0), (13, 18), (-13, 18)),
    "not": ((0, 4), (8, 18), (-8, 18)),
    **dict.fromkeys(("and", "nand"), _AND),
    **dict.fromkeys(("or", "nor", "xor", "atleast"), _OR),
}
_PLAIN = ((-17, 3), (17, 3), (17, 15), (-17, 15))


def symbol(kind: str, x: float, y: float, mark: str = "", shaded: bool = False) -> list[Item]:
    """A gate, by its connective; or "event", "undeveloped", "house", "transfer", "left out" or "pass"."""
    fill = 0.85 if shaded else 1.0
    items: list[Item] = [line((x, y), (x, y + HEIGHT))]
    if kind == "event":
        items.append(circle(x, y + 9, 9, fill))
    elif kind == "left out":
        items = [Shape(x, y, _OUTLINES["transfer"], 1.0, dashed=True)]
    elif kind != "pass":
        items.append(Shape(x, y, _OUTLINES.get(kind, _PLAIN), fill))
    if kind == "xor":
        items.append(line((x - 11, y + 18), (x, y), (x + 11, y + 18)))
    if kind in ("not", "nand", "nor"):
        items.append(negation(x, y + 1.5))
    if kind == "atleast" and len(mark) > 3:
        items.append(Text(x - 13, y + 12, mark, 7, align=1))
    elif mark:
        items.append(
            Text(x, y + {"transfer": 16, "house": 14.5, "atleast": 12.5}.get(kind, 11.5), mark, 7, align=0.5)
        )
    return items


def negation(x: float, y: float) -> Shape:
    """The small circle that negates a line."""
    return circle(x, y, 2.4)
