"""Models that are in no file."""

from collections.abc import Iterator
from contextlib import contextmanager

from ftconv._errors import InputError, Location, Problem, bad_input
from ftconv._formats import registry
from ftconv._formats.loading import load_sources
from ftconv._input import limits
from ftconv._model.model import Model, Source

_PLACE = "<text>"


def loads(text: str | bytes, format: str | None = None) -> Model:
    """The model in a text, read as `load` reads a file.

    But a `standby`, `ccf`, `copies`, `diagram` or `availability` of DOT that contradicts the model is an
    error here, and so is such an `exposure`.

    Args:
        text: What the file would hold. It can include no other file.
        format: The name of its format, such as "ft", "dot" or "xml". Without it, the content tells.

    Raises:
        InputError: With every problem that was found, and its line.
        TypeError: If it is given a path object.

    >>> loads("digraph Line { in -> A -> B -> out; A [q=0.1]; B [q=0.2] }", format="dot").tops
    ['Line']
    """
    if not isinstance(text, str | bytes):
        raise TypeError(f"a text is needed, not {type(text).__name__}; read a file with ftconv.load")
    data = text if isinstance(text, bytes) else text.encode(errors="backslashreplace")
    if len(data) > limits.MOST_FILE_BYTES:
        raise bad_input(limits.too_large("the text"))
    source = Source("model", data, "model", "", _PLACE)
    found = registry.named(format) if format else _format_by_content(source)
    if found.is_report or found.is_a_set:
        raise bad_input(f"{found.title} is read from files; use ftconv.load", Location(_PLACE))
    return load_sources([source._replace(name=f"model.{found.name}", format=found.name)], may_be_old=False)


def _format_by_content(source: Source) -> registry.Format:
    try:
        return registry.for_source(source, None)
    except InputError:
        message = (
            "the format of the text was not recognised; name one, as in format='ft',"
            " or read a file with ftconv.load"
        )
        raise bad_input(message, Location(_PLACE)) from None


@contextmanager
def without_places() -> Iterator[None]:
    """For a text that the user never saw: its lines are left out of the errors."""
    try:
        yield
    except InputError as error:
        raise InputError(Problem(problem.message, code=problem.code) for problem in error.problems) from None
