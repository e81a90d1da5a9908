"""XML a line at a time, so that a long list of sets is never held."""

from collections.abc import Iterable, Iterator
from xml.sax.saxutils import escape, quoteattr

from ftconv._views.wording import printable

Attributes = dict[str, object]
"""Those that are None are left out."""


def warning_lines(warnings: Iterable[str]) -> Iterator[str]:
    """An element for each warning."""
    for warning in warnings:
        yield f"  <warning>{escape(printable(warning))}</warning>\n"


def start_tag(depth: int, name: str, attributes: Attributes) -> str:
    """The line that opens an element."""
    return f"{' ' * depth}<{name}{_written(attributes)}>\n"


def empty_tag(depth: int, name: str, attributes: Attributes) -> str:
    """The line of an element with nothing inside."""
    return f"{' ' * depth}<{name}{_written(attributes)}/>\n"


def literal_lines(attributes: Attributes, is_negated: bool) -> str:
    """A basic event in a product, or its complement."""
    if is_negated:
        return f"    <not>\n{empty_tag(5, 'basic-event', attributes)}    </not>\n"
    return empty_tag(4, "basic-event", attributes)


def _written(attributes: Attributes) -> str:
    return "".join(f" {key}={_quoted(value)}" for key, value in attributes.items() if value is not None)


def _quoted(value: object) -> str:
    """A value in quotes, as XML Schema spells it: true, false and INF."""
    if isinstance(value, str):
        return quoteattr(printable(value))
    text = str(value).lower().replace("inf", "INF")
    return f'"{text}"'
