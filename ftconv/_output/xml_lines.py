"""XML a line at a time, so that a long list of sets is never held; and with the names that it allows."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

from ftconv._analysis.event_trees.delete_term import add_complements
from ftconv._analysis.results import Results, every_result
from ftconv._errors import some
from ftconv._formats.carried_comments import portable_names
from ftconv._model.measures import Measure
from ftconv._views.wording import printable

Attributes = dict[str, object]
"""Those that are None are left out."""


def lacking_answers(results: Results) -> list[str]:
    """The warning, if some result has an answer that neither kind of XML has a place for."""
    names = [result.top for result in every_result(results) if result.answer.measure != Measure.PROBABILITY]
    warning = f"XML has the figures at the mission time, and not the answer of {some(names)}; JSON has both"
    return [warning] if names else []


def warning_lines(warnings: Iterable[str]) -> Iterator[str]:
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


class XmlNames(NamedTuple):
    """How each name is written; and for each complemented event of delete-term, the event itself."""

    written: dict[str, str]
    complemented: dict[str, str]


def xml_names(results: Results, allowed: Callable[[str], object]) -> XmlNames:
    """The events and the tops choose first. In the names of a plant's results, `*` is spelled "all"."""
    model = results.model
    written = portable_names([*model.basic_events, *(result.top for result in results)], allowed)
    if not model.plant:
        return XmlNames(written, {})
    complemented = {}
    if results.settings.success == "delete-term":
        complemented = {complement: event for event, complement in add_complements(model.fork()).items()}
    taken = set(written.values())
    for name in [*model.plant.initiators, *(result.top for result in every_result(results)), *complemented]:
        if name not in written:
            spelled = f"not {complemented[name]}" if name in complemented else name.replace("*", "all")
            written[name] = portable_names([spelled], allowed, reserved=taken)[spelled]
            taken.add(written[name])
    return XmlNames(written, complemented)
