"""What verifying a report gives."""

from collections.abc import Iterable


class Verification(list[str]):
    """A line for each mismatch: none, if the report is consistent.

    `remarks` say what could be checked only loosely or not at all. They begin with the `corrections`:
    the figures of an older report that this release is known to give differently.

    >>> found = Verification(remarks=["the pages were checked by their hashes alone"])
    >>> "differs" if found else "consistent", len(found.remarks)
    ('consistent', 1)
    """

    def __init__(
        self, mismatches: Iterable[str] = (), remarks: Iterable[str] = (), corrections: Iterable[str] = ()
    ) -> None:
        super().__init__(mismatches)
        self.corrections = list(corrections)
        self.remarks = [*self.corrections, *remarks]


def verdict_of(found: Verification) -> str:
    """The outcome, in words that follow the report's name."""
    if found:
        return "does NOT verify"
    if found.corrections:
        return "is intact, but this release corrects some of what it says; make the report again"
    if found.remarks:
        return "is consistent, as far as it could be checked; the notes say what could not"
    return "is consistent: its embedded model and settings give its results, and these give its pages"
