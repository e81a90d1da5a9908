"""Going through the lists of results, and through rankings that may be too long to finish."""

import math
import time
from collections.abc import Iterator

from ftconv._analysis.lazy_ranking import LazyRanking
from ftconv._analysis.results import MinimalSet, MinimalSets
from ftconv._views.wording import whole

LISTS = ("results", "sequences", "totals", "phases")
"""The lists of results, as `Results` and the JSON name them."""

_ALWAYS = 100  # sets that are listed however late it is


class Listing:
    """Streams ranked sets until a deadline, and keeps a warning for each list that it cut short."""

    def __init__(self, deadline: float = math.inf) -> None:
        self._deadline = deadline
        self.warnings: list[str] = []

    def of(self, top: str, sets: MinimalSets) -> Iterator[MinimalSet]:
        """The ranked sets."""
        is_lazy = isinstance(sets.ranked, LazyRanking)
        for count, found in enumerate(sets.ranked):
            if is_lazy and count >= _ALWAYS and time.monotonic() > self._deadline:
                self.warnings.append(
                    f"top '{top}': the time limit ended the list after {count:,} of {whole(sets.count)} sets;"
                    " raise --time-limit"
                )
                return
            yield found
