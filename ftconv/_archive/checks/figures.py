"""The figures that a report tags on its pages, against its embedded result. Every release tags them alike."""

import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal, InvalidOperation
from typing import Any

from ftconv._drawing.scene import Scene, Text
from ftconv._model.event_trees.subject import WHOLE_PLANT
from ftconv._pdf.tags import is_figure
from ftconv._views.listing import LISTS

_PLAIN = {None: "-", "inf": "inf", 0: "0", 1: "1"}  # what is printed without digits to round
# How far a printed figure may be from its value, in units of its last digit.
_OUTWARD = {"lower": (-1, 0), "upper": (0, 1)}
_NEAREST = (-0.5, 0.5)
_RANKED = re.compile(
    r"(.+\.ranked\.\d+|.+\.answer\.cut_sets\.\d+)\.(?:probability|value)|(.+\.importance\.\d+)\.birnbaum"
)
_PALEST = 0.5  # shade
_SMALLEST = 2.0  # size


def misprinted_figures(pages: Sequence[Scene], stored: Any) -> Iterator[str]:
    """The tagged figures that are not the result's, and the answers that no page prints."""
    printed = set()
    for number, page in enumerate(pages, start=1):
        for item in page.items:
            if not isinstance(item, Text) or not is_figure(item.tag):
                continue
            printed.add(item.tag)
            list_name, index, field = place_of(item.tag)
            try:
                result = stored[list_name][int(index)]
                value = value_at(stored, item.tag)
            except (LookupError, TypeError):
                yield f"page {number} prints {item.text} for {field}, which the embedded result lacks"
                continue
            if not _shows(item.text, value, field):
                yield (
                    f"page {number} prints {item.text} for {field} of '{result['top']}', but the result"
                    f" is {value}"
                )
    for place, result in enumerate(stored["results"]):
        for name in ("probability", "frequency"):
            if not (estimate := result.get(name)):
                continue
            parts = ("value",) if estimate["exact"] else ("value", "lower", "upper")
            if not {f"{place}.{name}.{part}" for part in parts} <= printed:
                yield f"no page prints the {name} of '{result['top']}' with its bounds"
    for place, result in enumerate(stored.get("totals", ())):
        name = main_field(result)
        if (
            result["top"] == WHOLE_PLANT
            and (result[name] or {}).get("value") is not None
            and f"totals.{place}.{name}.value" not in printed
        ):
            yield f"no page prints the {name} of the total '{WHOLE_PLANT}'"


def main_field(result: Any) -> str:
    """That of the figure which leads. Before 0.3.0, no result had an answer."""
    if result.get("answer", {}).get("measure", "probability") != "probability":
        return "answer"
    return "frequency" if result["frequency"] else "probability"


def place_of(tag: str) -> tuple[str, str, str]:
    """The list, the index in it and the field that a figure's tag names.

    >>> place_of("totals.3.frequency.value"), place_of("0.probability.lower")
    (('totals', '3', 'frequency.value'), ('results', '0', 'probability.lower'))
    """
    list_name, _, rest = tag.partition(".")
    if list_name not in LISTS:
        list_name = "results"
        rest = tag
    index, _, field = rest.partition(".")
    return list_name, index, field


def value_at(stored: Any, path: str) -> Any:
    """What a path leads to. That of a top starts with its place. Raises LookupError or TypeError."""
    value = stored["results"] if path[0].isdigit() else stored
    for step in path.split("."):
        value = value[int(step)] if isinstance(value, list) else value[step]
    return value


def ranked_figures(paths: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Those of sets and of importance, each with the path of the name that must stand beside it."""
    for match in filter(None, map(_RANKED.fullmatch, paths)):
        yield match[0], f"{match[1]}.events" if match[1] else f"{match[2]}.event"


def is_legible(text: Text, page: Scene) -> bool:
    """Whether a reader can see a text."""
    on_paper = 0 <= text.x <= page.width and 0 <= text.y <= page.height
    return on_paper and text.shade <= _PALEST and text.size >= _SMALLEST


def _shows(text: str, value: Any, field: str) -> bool:
    """Whether a text is a value, rounded to its digits: outward for a bound, else to the nearest."""
    if value is None or value == "inf" or text in _PLAIN.values():
        return text == _PLAIN.get(value)
    try:
        shown = Decimal(text.replace(",", ""))
        error = (shown - Decimal(repr(value))).scaleb(-int(shown.as_tuple().exponent))
    except (InvalidOperation, ValueError):
        return False
    low, high = _OUTWARD.get(field.rpartition(".")[2], _NEAREST)
    return low <= error <= high
