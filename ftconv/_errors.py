"""The errors that ftconv raises, and the place in a file that they point to."""

import difflib
from collections.abc import Iterable, Sequence
from enum import StrEnum
from typing import NamedTuple, Self

_LONGEST_COMPARED_NAME = 200  # comparing takes quadratic time
_LEAST_SIMILARITY = 0.7  # of a suggested name, from 0 to 1


class Location(NamedTuple):
    """A line of a file. Line 0 is the file as a whole; an empty file name is no place at all."""

    file: str = ""
    line: int = 0

    def __str__(self) -> str:
        return f"{self.file}:{self.line}" if self.line else self.file


NOWHERE = Location()


class Code(StrEnum):
    """The kinds of `Problem` that code tells apart. A message may be reworded, but a value here never."""

    NONE = ""
    FILE_CUTOFF = "file-cutoff"  # a file states a cut-off, which is not applied
    SAMPLES_ONLY = "samples-only"  # it matters only where samples are drawn
    LONG_MISSION_ONLY = "long-mission-only"  # it matters only if the mission is a year or more
    WORD_LEFT_OUT = "word-left-out"  # one of DOT, which would get the model refused
    UNQUOTED_UNIT = "unquoted-unit"
    MIXED_FREQUENCY_UNITS = "mixed-frequency-units"
    UNCERTAIN_RISK = "uncertain-risk"  # a target does not say which total it is about

    # Of Open-PSA.
    ATTRIBUTE_NOT_APPLIED = "attribute-not-applied"
    ELEMENT_NOT_EMPTY = "element-not-empty"
    UNITS_CONVERTED = "units-converted"
    UNITS_INFERRED = "units-inferred"
    UNITS_DO_NOT_FIT = "units-do-not-fit"

    # Of tables.
    COLUMN_UNIT = "column-unit"
    HIDDEN_SHEETS = "hidden-sheets"
    UNMATCHED_ROWS = "unmatched-rows"
    UNREAD_COLUMNS = "unread-columns"
    UNREAD_FIGURES = "unread-figures"
    UNREAD_SHEETS = "unread-sheets"
    UNREADABLE_CELL = "unreadable-cell"


class _PlacedMessage(NamedTuple):
    message: str
    file: str = ""
    line: int = 0


class Problem(_PlacedMessage):
    """One thing that is wrong, or worth a warning, and where it is. It unpacks to these three.

    Attributes:
        message, file, line: The file is empty, and the line 0, where there is none.
        code: A name for its kind, such as "unread-columns", that stays when the message is reworded.
            It is empty for a kind that has none yet.
        is_caveat: Whether it is a warning that a figure may not be that of the user's system.

    >>> print(Problem("q=7 is no probability", "pumps.dot", 3))
    pumps.dot:3: q=7 is no probability
    """

    code: str = Code.NONE
    is_caveat: bool = False

    def __new__(
        cls, message: str, file: str = "", line: int = 0, *, code: str = Code.NONE, is_caveat: bool = False
    ) -> Self:
        problem = super().__new__(cls, message, file, line)
        problem.code = code
        problem.is_caveat = is_caveat
        return problem

    def __str__(self) -> str:
        return f"{Location(self.file, self.line)}: {self.message}" if self.file else self.message


class FtconvError(Exception):
    """The base of every error that ftconv raises.

    >>> all(issubclass(error, FtconvError) for error in (InputError, OutputError, LimitError))
    True
    """


class InputError(FtconvError):
    """A model, a data file or a setting is wrong. `problems` lists all that was found.

    >>> import ftconv
    >>> try:
    ...     ftconv.loads("digraph { in -> A -> out; A [q=7] }")
    ... except InputError as error:
    ...     print(error.problems[0].message)
    block 'A': q=7 is not a probability; give a value from 0 to 1
    """

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class OutputError(FtconvError):
    """A file cannot be written, or its format cannot hold the model. Nothing was written.

    >>> import ftconv
    >>> model = ftconv.loads("digraph Top { in -> A -> out; A [mttf=1000] }")
    >>> try:
    ...     ftconv.save(model, "model.pdf")
    ... except OutputError as error:
    ...     print(error)
    model.pdf: a PDF is a report; write it with `ftconv report`
    """


class LimitError(FtconvError):
    """The method that was asked for cannot finish within the time or memory limit.

    The method "auto" gives bounds instead.

    >>> import ftconv
    >>> model = ftconv.loads("digraph Top { in -> {A B} -> out; A [q=0.5]; B [q=0.25] }")
    >>> try:
    ...     results = ftconv.analyze(model, ftconv.Settings(method="sdp", time_limit=10))
    ... except LimitError:
    ...     results = ftconv.analyze(model)
    >>> results
    <Results 'Top': probability 0.125>
    """


class InternalError(FtconvError):
    """ftconv has caught a bug of its own, and gives no figure rather than a wrong one."""

    def __str__(self) -> str:
        return f"a bug in ftconv: {self.args[0]}; please report it, with the model"


def bad_input(message: str, where: Location = NOWHERE, code: Code = Code.NONE) -> InputError:
    """An error with a single problem."""
    return InputError([Problem(message, *where, code=code)])


def suggestion(name: str, known: Iterable[str]) -> str:
    """The end of a message that offers the known name nearest to `name`, if one is near."""
    if len(name) > _LONGEST_COMPARED_NAME:
        return ""
    folded = {candidate.casefold(): candidate for candidate in known}
    nearest = difflib.get_close_matches(name.casefold(), folded, n=1, cutoff=_LEAST_SIMILARITY)
    return f"; did you mean '{folded[nearest[0]]}'?" if nearest else ""


def some(names: Sequence[str], most: int = 10) -> str:
    """Names for a message: the first few, and how many more there are."""
    shown = ", ".join(f"'{name}'" for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most} more"


def counted(count: int, noun: str) -> str:
    """'1 gate', '2,400 gates'."""
    return f"{count:,} {noun if count == 1 else plural(noun)}"


def plural(noun: str) -> str:
    """'gates', 'dependencies'."""
    return f"{noun.removesuffix('y')}ies" if noun.endswith("ency") else f"{noun}s"
