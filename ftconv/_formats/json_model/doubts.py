"""What a JSON model may say, but seldom means. It is read as written, with a warning."""

from collections.abc import Iterator

from ftconv._errors import some
from ftconv._formats.reading import Reading
from ftconv._input.keywords import LATER_KEYS
from ftconv._input.units import unit_named
from ftconv._model.definition import Definition
from ftconv._model.diagrams.diagram import BlockDiagram, Edge, Node
from ftconv._model.expressions.expression import DEVIATES, LAWS, Value, subexpressions
from ftconv._model.model import Parameter

_AVAILABLE_IN_TEST = 7  # the one argument of a law that is a truth value, of the longest periodic-test
_APPLIED_IN_DOT = ("ccf", "copies", "diagram", "standby", *LATER_KEYS)


def warn_of_doubts(reading: Reading, file: str) -> None:
    """Warn of truth values in the place of numbers in one file, and of data among its looks."""
    with_truth = [
        owner
        for owner, value in reading.owned_values()
        if owner.where.file == file and any(isinstance(part, bool) for part in _numbers(owner, value))
    ]
    if with_truth:
        names = some(list(dict.fromkeys(owner.name for owner in with_truth)))
        message = f"true or false stands where a number belongs, and is taken as 1 or 0, in {names}"
        reading.warn(message, with_truth[0].where)
    for diagram in reading.model.diagrams.values():
        if diagram.where.file == file and (words := _data_in_style(diagram)):
            message = (
                f"the style of '{diagram.name}' holds {some(words)}; a style is not applied, so the figures"
                " may be wrong for your system; if that is data, convert the DOT file again"
            )
            reading.warn(message, diagram.where)


def _data_in_style(diagram: BlockDiagram) -> list[str]:
    """The settings that release 0.1.0 stored as looks, and that now have a meaning in DOT."""
    items: list[Node | Edge] = [*diagram.nodes.values(), *diagram.edges]
    pairs = [*diagram.style, *(pair for item in items if item.component for pair in item.style)]
    return [
        f"{key}={value}"
        for key, value in dict.fromkeys(pairs)
        if value and (key.lower() in _APPLIED_IN_DOT or _is_another_unit(key, value))
    ]


def _is_another_unit(key: str, value: str) -> bool:
    if "unit" not in key.lower():
        return False
    from ftconv._formats.dot.figures import is_unit

    unit = unit_named(value)
    return is_unit(key, value) and not (unit and unit.factor == 1)


def _numbers(owner: Definition, value: Value) -> Iterator[Value]:
    """The parts of a value whose place asks for a number."""
    if not isinstance(owner, Parameter) or owner.unit not in ("", "bool"):
        yield value
    for part in subexpressions(value):
        if part.operation in LAWS | DEVIATES:
            yield from (each for place, each in enumerate(part.arguments) if place != _AVAILABLE_IN_TEST)
