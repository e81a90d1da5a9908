"""A plant for a terminal: the total, tables of its parts, and in full only what a person can read."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from ftconv._analysis.event_trees.leading_total import Lead
from ftconv._analysis.results import Estimate, Result, Results, subject_of
from ftconv._model.event_trees.outline import outline_of
from ftconv._model.event_trees.subject import WHOLE_PLANT, Kind
from ftconv._output import text_blocks
from ftconv._views.listing import Listing
from ftconv._views.wording import TABLE_DIGITS, figure, headline, percent

_MOST_IN_FULL = 20  # sequences, totals and phases; with more, only those that `--top` names are in full
_TABLES = {
    Kind.INITIATOR: "Initiators",
    Kind.GROUP: "Groups of initiators",
    Kind.GROUP_SEQUENCE: "Sequences over groups of initiators",
    Kind.END_STATE: "End states",
    Kind.SEQUENCE: "Sequences",
}
_OF_ONE_INITIATOR = (Kind.INITIATOR, Kind.SEQUENCE)


class _Column(NamedTuple):
    """A column of a table. One without any entry is left out."""

    title: str
    cells: list[str]
    is_number: bool = False


class PlantText:
    """The text of results that have sequences, totals or phases."""

    def __init__(self, results: Results, listing: Listing) -> None:
        self._results = results
        self._listing = listing
        self._outline = outline_of(results.model, results.mission_time)
        self._lead = Lead(results, self._outline)
        self._total = self._lead.total
        self._counted = self._lead.names_in(self._total.top) if self._total else set()
        self._sequences = {result.top: result for result in results.sequences}
        further = [*results.totals, *results.sequences, *results.phases]
        if len(further) > _MOST_IN_FULL:
            named = set(results.settings.tops)
            self._detailed = [result for result in further if result.top in named or result.target]
        else:
            self._detailed = further
        self._leaves_out = len(self._detailed) < len(further)

    def in_full(self) -> list[Result]:
        """The results that are given with their sets and their importance."""
        total = [self._total] if self._total else []
        return [*total, *self._detailed, *self._results]

    def parts(self) -> Iterator[Iterable[str]]:
        """The lines of each part."""
        results = self._results
        if self._total:
            yield self._head(self._total)
        yield from self._tables()
        if self._total and self._total.cut_sets:
            yield self._lists_of(self._total)
        tops = [text_blocks.block(top, results, self._listing) for top in results]
        named: list[Iterable[str]] = []
        others: list[Iterable[str]] = []
        for result in self._detailed:
            if result is not self._total:
                group = named if result.top in results.settings.tops else others
                group.append(text_blocks.block(result, results, self._listing))
        yield from named
        tops_lead = bool(results.settings.tops) or not (results.totals or results.sequences)
        if tops_lead:
            yield from tops
        if results.phases:
            yield self._phases()
        if self._leaves_out:
            yield ["--top NAME gives any of these in full, with its cut sets and importance."]
        yield from others
        if not tops_lead:
            yield from tops

    def _head(self, total: Result) -> Iterator[str]:
        yield from text_blocks.head(total, self._results)
        whole = next((result for result in self._results.totals if result.top == WHOLE_PLANT), None)
        estimate = headline(whole)[1] if whole else None
        if estimate and self._lead.successes:
            yield (
                f"  The event trees include their success sequences, so {WHOLE_PLANT}, {_value(estimate)},"
                " is not a measure of risk."
            )

    def _lists_of(self, total: Result) -> Iterator[str]:
        yield from text_blocks.heading(f"Cut sets and importance of {total.top}")
        lines = text_blocks.lists(total, self._results, self._listing)
        next(lines)  # the blank line that parts them from a head
        yield from lines

    def _tables(self) -> Iterator[Iterable[str]]:
        results = self._results
        by_kind: dict[Kind, list[Result]] = {}
        for result in (*results.totals, *results.sequences):
            by_kind.setdefault(subject_of(result).kind, []).append(result)
        for kind, title in _TABLES.items():
            rows = by_kind.get(kind, [])
            if len(rows) > 1 or (rows and self._total and not results.settings.tops):
                yield self._ranking(title, kind, sorted(rows, key=self._place, reverse=True))

    def _ranking(self, title: str, kind: Kind, rows: list[Result]) -> Iterator[str]:
        shown = rows[: self._results.settings.listed]
        end_states = self._end_states() if kind is Kind.SEQUENCE else {}
        shares = map(self._share, shown)
        total = self._total.top if self._total else ""
        columns = [
            _Column("Frequency", [_value(row.frequency) for row in shown], is_number=True),
            _Column("Conditional probability", [_value(row.probability) for row in shown], is_number=True),
            _Column(
                f"Share of {total}",
                ["" if share is None else percent(share) for share in shares],
                is_number=True,
            ),
            _Column("Exact", [_exactness(row) for row in shown]),
            _Column("Name", [row.top for row in shown]),
            _Column("End state", [", ".join(end_states.get(row.top, ())) for row in shown]),
            _Column("Description", [row.label for row in shown]),
        ]
        if kind not in _OF_ONE_INITIATOR:  # a sum that has a frequency has a probability only by chance
            sums = ["" if row.frequency else _value(row.probability) for row in shown]
            columns[1] = _Column("Sum of conditional probabilities", sums, is_number=True)
        yield from text_blocks.heading(f"{title}: {len(rows):,}")
        yield from _table(columns, left_out=len(rows) - len(shown))

    def _phases(self) -> Iterator[str]:
        """The tops first, and then the largest; each in its phases, and then as the mean over them."""
        versions: dict[str, list[Result]] = {}
        for result in self._results.phases:
            versions.setdefault(subject_of(result).name, []).append(result)
        groups = sorted(versions.values(), key=self._place_among_phases, reverse=True)
        rows = [result for group in groups for result in group]
        shown = rows[: self._results.settings.listed]
        plain, conditional = [], []
        for row in shown:
            is_top = subject_of(row).kind is Kind.TOP
            plain.append(_value(row.probability) if is_top else "")
            conditional.append("" if is_top else _value(row.probability))
        columns = [
            _Column("Frequency", [_value(row.frequency) for row in shown], is_number=True),
            _Column("Probability", plain, is_number=True),
            _Column("Conditional probability", conditional, is_number=True),
            _Column("Exact", [_exactness(row) for row in shown]),
            _Column("Name", [row.top for row in shown]),
        ]
        yield from text_blocks.heading("Phases")
        yield from _table(columns, left_out=len(rows) - len(shown))
        yield "  NAME@ALIGNMENT.PHASE is in that phase; NAME@ALIGNMENT is the mean by time fraction."

    def _place_among_phases(self, versions: list[Result]) -> tuple[bool, bool, tuple[float, float]]:
        kind = subject_of(versions[-1]).kind
        leading = self._total.top if self._total else WHOLE_PLANT
        is_leading = subject_of(versions[-1]).name == leading
        return is_leading, kind is Kind.TOP, _size(versions[-1])

    def _place(self, row: Result) -> tuple[float, tuple[float, float]]:
        """By share; what has none comes last."""
        share = self._share(row)
        return -1.0 if share is None else share, _size(row)

    def _sequences_of(self, row: Result) -> set[str]:
        return {row.top} if row.top in self._sequences else self._lead.names_in(row.top)

    def _share(self, row: Result) -> float | None:
        """What those of its sequences that are in the leading total add to that."""
        own = self._sequences_of(row)
        counted = own & self._counted
        if not self._total or not counted:
            return None
        quantity, whole = headline(self._total)
        results = [row] if own == counted else [self._sequences.get(name) for name in counted]
        parts = [getattr(result, quantity) if result else None for result in results]
        if not (all(parts) and whole and 0 < whole.value < math.inf):
            return None
        return math.fsum(part.value for part in parts if part) / whole.value

    def _end_states(self) -> Mapping[str, list[str]]:
        """Those of each sequence."""
        states: dict[str, list[str]] = {}
        for total in self._outline.totals:
            if total.kind is Kind.END_STATE:
                for sequence in total.sequences:
                    states.setdefault(sequence.name, []).append(total.of)
        return states


def _size(result: Result) -> tuple[float, float]:
    """What has no frequency comes after all that has one."""
    frequency = result.frequency.value if result.frequency else -1.0
    probability = result.probability.value if result.probability else -1.0
    return frequency, probability


def _value(estimate: Estimate | None) -> str:
    return figure(estimate.value, TABLE_DIGITS) if estimate else ""


def _exactness(result: Result) -> str:
    """Of the frequency, if there is one."""
    _, estimate = headline(result)
    if not estimate:
        return "no figure"
    if estimate.exact:
        return "yes"
    if text_blocks.is_exact_beside(estimate):
        return f"no: exact is {figure(estimate.lower, TABLE_DIGITS)}"
    lower = figure(estimate.lower, TABLE_DIGITS, "down")
    upper = figure(estimate.upper, TABLE_DIGITS, "up")
    return f"no: from {lower} to {upper}"


def _table(columns: Sequence[_Column], left_out: int) -> Iterator[str]:
    aligned = []
    for column in columns:
        if any(column.cells):
            texts = [column.title, *column.cells]
            width = max(map(len, texts))
            aligned.append([text.rjust(width) if column.is_number else text.ljust(width) for text in texts])
    for cells in zip(*aligned, strict=True):
        yield "  " + "  ".join(cells)
    if left_out:
        yield text_blocks.more(left_out)
