"""Definitions that rest on themselves."""

from collections.abc import Callable, Mapping
from contextlib import suppress

from ftconv._errors import Problem
from ftconv._model.definition import Definition
from ftconv._model.diagrams.diagram import BlockDiagram
from ftconv._walk import inputs_first

_MOST_LOOPS = 20
_MOST_NAMES_IN_A_LOOP = 40


class _EnoughLoops(Exception):
    pass


def loops_among(
    table: Mapping[str, Definition | BlockDiagram], inputs: Callable[[str], list[str]], kind: str
) -> list[Problem]:
    """A problem for each of the first loops. `kind` is what the message calls the definitions."""
    problems: list[Problem] = []

    def report(loop: list[str]) -> None:
        message = f"the {kind} form a loop: {' -> '.join(_abridged(loop))}; remove one of these references"
        problems.append(Problem(message, *table[loop[-2]].where))
        if len(problems) == _MOST_LOOPS:
            raise _EnoughLoops

    with suppress(_EnoughLoops):
        inputs_first(table, inputs, report)
    return problems


def _abridged(loop: list[str]) -> list[str]:
    """The names in a loop, with a count in the place of the middle ones if it is long."""
    if len(loop) <= _MOST_NAMES_IN_A_LOOP:
        return loop
    half = _MOST_NAMES_IN_A_LOOP // 2
    start = loop[:half]
    end = loop[-(half - 1) :]
    return [*start, f"({len(loop) - len(start) - len(end)} more)", *end]
