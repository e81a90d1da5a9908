"""The sections of a report that may be left out."""

from collections.abc import Iterable
from enum import Enum

from ftconv._errors import bad_input, suggestion

_ALWAYS = ("answer", "overrides", "conditions", "warnings", "provenance", "settings")


class Part(Enum):
    """Each by its name in `--sections` and `--omit`."""

    SWEEP = "sweep"
    CUT_SETS = "cut-sets"
    ORDERS = "orders"
    METHODS = "methods"
    IMPORTANCE = "importance"
    PATH_SETS = "path-sets"
    TIME = "time"
    UNCERTAINTY = "uncertainty"
    DRAWINGS = "drawings"
    WORKING = "working"
    GATES = "gates"
    EVENTS = "events"
    INDEX = "index"


def names_in(given: str | Iterable[str], option: str) -> tuple[str, ...]:
    """The names in texts that may hold several, with commas. Raises InputError."""
    texts = [given] if isinstance(given, str) else given
    names = {name.strip().lower() for text in texts for name in str(text).split(",")}
    known = [part.value for part in Part]
    for name in sorted(names):
        if name in _ALWAYS and option == "--omit":
            raise bad_input(f"--omit {name}: every report has its answer, overrides, warnings and provenance")
        if name not in (*known, *_ALWAYS):
            advice = suggestion(name, known) or f"; use {', '.join(known)}"
            raise bad_input(f"{option}: there is no section '{name}'{advice}")
    return tuple(name for name in (*_ALWAYS, *known) if name in names)


def omitted(sections: Iterable[str], omit: Iterable[str]) -> list[Part]:
    """What is left out, if `sections` names those to keep or `omit` those to leave."""
    if sections:
        return [part for part in Part if part.value not in sections]
    return [part for part in Part if part.value in omit]


def omission_note(parts: Iterable[Part]) -> str:
    """What a report says of the sections that it lacks."""
    return (
        f"These sections were left out on request: {', '.join(part.value for part in parts)}. The embedded"
        " files are complete."
    )
