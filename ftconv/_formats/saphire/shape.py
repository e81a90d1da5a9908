"""SAPHIRE lists each sequence as systems that fail or succeed. This gives the list the shape of a tree."""

from collections import Counter, deque
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ftconv._errors import NOWHERE, Location, bad_input
from ftconv._input import limits
from ftconv._model.event_trees.event_tree import (
    Branch,
    EventTree,
    Fork,
    FunctionalEvent,
    Sequence,
    ToSequence,
)
from ftconv._model.event_trees.instructions import CollectFormula, Instructions
from ftconv._model.model import unused_name
from ftconv._model.trees.formula import Connective, Formula

_CASE_HEADING = "CASE"
_CASE_LABEL = "Sequences that ask the same systems"


class SystemAsked(NamedTuple):
    """A gate or event that a sequence asks. `heading` is what the tree calls it, if not by its name."""

    system: str
    succeeded: bool
    heading: str = ""


class ListedSequence(NamedTuple):
    """A sequence as SAPHIRE lists it. Its `settings` are the events' own data, and then its flags."""

    name: str
    steps: tuple[SystemAsked, ...]
    end_state: str = ""
    settings: Instructions = ()
    label: str = ""
    where: Location = NOWHERE


class _SequenceRoute(NamedTuple):
    """The way that is left to a sequence: for each column that it asks, whether the system succeeded."""

    sequence: str
    answers: dict[int, bool]


def event_tree(
    name: str,
    sequences: list[ListedSequence],
    *,
    label: str = "",
    heading_labels: Mapping[str, str] | None = None,
    where: Location = NOWHERE,
) -> EventTree:
    """The tree of one or more sequences with different names. Raises InputError.

    The sequences themselves set the flags and collect the systems. The forks only give the shape.
    """
    columns, routes = _columns(sequences)
    taken: set[str] = set()
    labels = heading_labels or {}
    headings = [
        FunctionalEvent(unused_name(column, taken), label=labels.get(column, ""), where=where)
        for column in columns
    ]
    cases = FunctionalEvent(unused_name(_CASE_HEADING, taken), label=_CASE_LABEL, where=where)

    def branch(routes: list[_SequenceRoute], first_column: int, depth: int) -> Branch:
        if depth > limits.MOST_NESTING:
            message = f"the event tree '{name}' has more than {limits.MOST_NESTING} forks in a row; split it"
            raise bad_input(message, where)
        asked = [column for route in routes for column in route.answers if column >= first_column]
        if not asked:
            return _tips([route.sequence for route in routes], cases.name, where)
        column = min(asked)
        paths = []
        for state, answer in (("success", True), ("failure", False), ("bypass", None)):
            if below := [route for route in routes if route.answers.get(column) is answer]:
                paths.append((state, branch(below, column + 1, depth + 1)))
        return Branch((), Fork(headings[column].name, tuple(paths), where))

    initial_state = branch(routes, 0, 0)
    if len({frozenset(route.answers.items()) for route in routes}) < len(routes):
        headings.append(cases)
    return EventTree(
        name,
        label=label,
        where=where,
        initial_state=initial_state,
        functional_events={heading.name: heading for heading in headings},
        sequences={listed.name: _sequence(listed) for listed in sequences},
    )


def _columns(sequences: list[ListedSequence]) -> tuple[list[str], list[_SequenceRoute]]:
    """Headings in an order that keeps that of every sequence, and each sequence's way through them.

    A heading waits until no sequence has it further on. Where all would wait, as the sequences disagree
    on the order or ask a system twice, the one that most ask next is taken, and comes again later.
    """
    routes = [_SequenceRoute(listed.name, {}) for listed in sequences]
    queues = [deque(listed.steps) for listed in sequences]
    left = Counter(_heading(step) for queue in queues for step in queue)
    columns: list[str] = []
    while any(queues):
        asked_next = Counter(_heading(queue[0]) for queue in queues if queue)
        ready = (heading for heading, count in asked_next.items() if count == left[heading])
        heading = next(ready, max(asked_next, key=asked_next.__getitem__))
        for route, queue in zip(routes, queues, strict=True):
            if queue and _heading(queue[0]) == heading:
                route.answers[len(columns)] = queue.popleft().succeeded
        left[heading] -= asked_next[heading]
        columns.append(heading)
    return columns, routes


def _heading(step: SystemAsked) -> str:
    return step.heading or step.system


def _tips(names: Iterable[str], case_heading: str, where: Location) -> Branch:
    """The end of a branch. Sequences that differ only in their flags part under a last heading."""
    tips = [Branch((), ToSequence(name, where)) for name in names]
    if len(tips) == 1:
        return tips[0]
    paths = tuple((f"case-{number}", tip) for number, tip in enumerate(tips, 1))
    return Branch((), Fork(case_heading, paths, where))


def _sequence(listed: ListedSequence) -> Sequence:
    collected = [
        CollectFormula(
            Formula(Connective.NOT, (step.system,)) if step.succeeded else step.system, where=listed.where
        )
        for step in listed.steps
    ]
    instructions: Instructions = (*listed.settings, *collected)
    return Sequence(listed.name, instructions, listed.end_state, label=listed.label, where=listed.where)
