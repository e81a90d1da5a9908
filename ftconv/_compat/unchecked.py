"""Reading a model without the parts that get it refused, where release 0.1.0 passed over such parts.

They are the later words of DOT, such as `standby` and `ccf`, which a file may hold as notes; a column
`exposure`; and event trees and the like, which JSON models and reports kept as text.
Each that is left out gets a warning.
"""

from collections.abc import Callable, Collection, Sequence
from itertools import product

from ftconv._errors import Code, InputError, Location, Problem
from ftconv._formats.reading import KeptDefinition, LaterWord, Unchecked
from ftconv._input.keywords import NEWEST_KEYS
from ftconv._model.model import Model

Attempt = Callable[[Callable[[Unchecked], bool]], Model]
"""Reads the model anew, with the parts that its argument admits."""

# Of two uses that rule each other out, the earlier is applied. A common cause so outlasts a standby.
_PRECEDENCE = ("diagram", "copies", "ccf", "standby", *NEWEST_KEYS)


def with_what_applies(attempt: Attempt, may_leave_out_words: bool) -> Model:
    """The model with as many of these parts as it takes. Raises InputError if none is to blame."""
    places: dict[str, Location] = {}
    try:
        return _with_valid_definitions(attempt, None, places)
    except InputError:
        if not places or not may_leave_out_words:
            raise
    model = _with_valid_definitions(attempt, (), places)
    admitted: set[str] = set()
    warnings: list[Problem] = []

    def admit(uses: Sequence[str]) -> None:
        nonlocal model
        try:
            model = _with_valid_definitions(attempt, {*admitted, *uses}, {})
        except InputError as error:
            if len(uses) > 1:
                admit(uses[: len(uses) // 2])
                admit(uses[len(uses) // 2 :])
            else:
                owner = "block" if "=" in uses[0] else "event"
                message = (
                    f"{uses[0]} is not applied to any {owner}, and the figures may be wrong for your system:"
                    f" {error.problems[0].message}"
                )
                warnings.append(Problem(message, *places[uses[0]], code=Code.WORD_LEFT_OUT, is_caveat=True))
        else:
            admitted.update(uses)

    admit(sorted(places, key=lambda use: _PRECEDENCE.index(use.partition("=")[0])))
    model.warnings[:0] = warnings
    return model


def _with_valid_definitions(
    attempt: Attempt, words: Collection[str] | None, places: dict[str, Location]
) -> Model:
    """The model with these uses of later words, or with all. `places` is told where each use first stands."""
    lines_of: dict[tuple[str, Location], set[Location]] = {}
    reasons: dict[tuple[str, Location], str] = {}

    def admits(part: Unchecked) -> bool:
        match part:
            case LaterWord(use, where):
                places.setdefault(use, where)
                return words is None or use in words
            case KeptDefinition(title, where, lines):
                lines_of.setdefault((title, where), set()).update(lines)
                return (title, where) not in reasons

    while True:
        try:
            model = attempt(admits)
            break
        except InputError as error:
            still_read = [definition for definition in lines_of if definition not in reasons]
            if not still_read:
                raise
            blamed: dict[tuple[str, Location], str] = {}
            for problem, definition in product(error.problems, still_read):
                if Location(problem.file, problem.line) in lines_of[definition]:
                    blamed.setdefault(definition, problem.message)
            reasons |= blamed or dict.fromkeys(still_read, error.problems[0].message)
    model.warnings += [
        Problem(
            f"the {title} is left out and not applied, as it is not valid ({reason})", *where, is_caveat=True
        )
        for (title, where), reason in reasons.items()
    ]
    return model
