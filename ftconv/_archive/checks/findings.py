"""What the checks of one report have found."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import pikepdf

from ftconv._archive.checks.changes import Change
from ftconv._archive.verification import Verification
from ftconv._errors import counted
from ftconv._pdf.reading import ForeignContent

_MOST_TOLD = 25  # mismatches of one check, and remarks
_MOST_CORRECTED = 8  # figures that are quoted for one correction of one top
_DAMAGE = (
    pikepdf.PdfError,
    LookupError,
    TypeError,
    ValueError,
    AttributeError,
    ArithmeticError,
    RuntimeError,
)


class CheckLog:
    """Collects mismatches, remarks and corrections."""

    def __init__(self) -> None:
        self.remarks: list[str] = []
        self._mismatches: list[str] = []
        self._corrected: dict[tuple[str, str, str], list[Change]] = {}

    @contextmanager
    def checking(self, what: str) -> Iterator[None]:
        """One check. If what it reads has the wrong shape, that is a mismatch, and other checks go on."""
        start = len(self._mismatches)
        try:
            yield
        except ForeignContent as error:
            self._mismatches.append(str(error))
        except _DAMAGE:
            self._mismatches.append(f"the report is too damaged to check {what}")
        self._mismatches[start:] = _capped(self._mismatches[start:])

    def mismatch(self, message: str) -> None:
        self._mismatches.append(message)

    def mismatches(self, messages: Iterable[str]) -> None:
        """Add mismatches, each as soon as it is found."""
        for message in messages:
            self.mismatch(message)

    def corrected(self, release: str, what: str, change: Change) -> None:
        """Add a change that is explained by what a release corrected."""
        self._corrected.setdefault((release, what, change.top), []).append(change)

    def verification(self) -> Verification:
        """All that was found."""
        corrections = [_told(*key, changes) for key, changes in self._corrected.items()]
        return Verification(dict.fromkeys(self._mismatches), _capped(self.remarks), corrections)


def _capped(lines: list[str]) -> list[str]:
    lines = list(dict.fromkeys(lines))
    if len(lines) <= _MOST_TOLD:
        return lines
    return [*lines[:_MOST_TOLD], f"... and {len(lines) - _MOST_TOLD:,} more"]


def _told(release: str, what: str, top: str, changes: list[Change]) -> str:
    # An estimate's bounds and interval would only repeat its value.
    valued = {change.path[:-1] for change in changes if change.path[-1] == "value"}
    shown = [change for change in changes if change.path[-1] == "value" or change.path[:-1] not in valued]
    figures = []
    for change in shown[:_MOST_CORRECTED]:
        old, new = change.sides()
        figures.append(f"{change.field} is {old} in the report, and is now {new}")
    if len(shown) > _MOST_CORRECTED:
        figures.append(f"and likewise for {counted(len(shown) - _MOST_CORRECTED, 'more figure')}")
    subject = f"For the top '{top}'" if top else "Here"
    return f"release {release} corrected {what}. {subject}, {'; '.join(figures)}"
