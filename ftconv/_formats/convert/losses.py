"""The account of what a conversion loses."""

from collections.abc import Callable
from typing import NamedTuple

Lose = Callable[[int, str, str], None]
"""Notes a `Loss`, from its three fields. A count of 0 notes nothing."""


class Loss(NamedTuple):
    """One kind of thing that a format cannot store: how many there were, and what became of them."""

    number: int
    what: str
    fate: str

    def message(self, format_title: str) -> str:
        """The warning for the user."""
        verb = "was" if self.number == 1 else "were"
        return f"{format_title} files cannot store {self.what}; {self.number:,} {verb} {self.fate}"
