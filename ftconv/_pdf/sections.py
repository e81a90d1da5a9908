"""The tables and charts of one result."""

from collections.abc import Mapping
from dataclasses import replace

from ftconv._analysis.record import Details
from ftconv._analysis.results import MinimalSets, Result, Results
from ftconv._drawing import charts
from ftconv._pdf.answer import described
from ftconv._pdf.flow import Cell, Column, Figure, Flow, Names, words
from ftconv._pdf.importance_table import importance_table
from ftconv._pdf.working import working_section
from ftconv._views import wording
from ftconv._views.wording import MEASURES, figure, percent, whole

_MOST_ROWS = 60  # of the tables by order and over time; the embedded result has all
_PARETO_BARS = 25
_IMPORTANCE_BARS = 12
_FEWEST_BARS = 3  # or points; a chart of fewer says no more than its table
_MOST_PLAIN_SETS = 2


class Sections:
    """Each method adds one section, or nothing if the result has nothing for it.

    `path` leads to the result in the JSON, and `quantity` is what the figures of its cut sets are.
    `frequencies` are those of a plant's initiating events.
    """

    def __init__(
        self,
        flow: Flow,
        results: Results,
        result: Result,
        path: str,
        details: Details,
        quantity: str,
        frequencies: Mapping[str, float | None] | None = None,
    ) -> None:
        self.flow = flow
        self.results = results
        self.path = path
        self.result = result
        self.quantity = quantity
        self.model = results.model
        self.details = details
        self.frequencies = frequencies or {}

    def cut_sets(self) -> None:
        """The ranking, under its Pareto chart."""
        sets = self.result.cut_sets
        if not sets or not sets.ranked:
            return
        self.flow.heading("Minimal cut sets", 1)
        total = wording.share_base(sets)
        if total and len(sets.ranked) >= _FEWEST_BARS:
            self.flow.drawing(
                charts.pareto(
                    [(found.probability or 0) / total for found in sets.ranked[:_PARETO_BARS]],
                    self.flow.width,
                ),
                caption=self._caption("Shares of the leading cut sets"),
            )
        self._ranking(sets, "cut_sets", self.quantity.title(), total)

    def leading_cut_sets(self, count: int) -> None:
        """The first of the ranking, without a heading or a chart."""
        sets = self.result.cut_sets
        if sets and sets.ranked:
            leading = replace(sets, ranked=sets.ranked[:count])
            self._ranking(leading, "cut_sets", self.quantity.title(), wording.share_base(sets))

    def path_sets(self) -> None:
        """The path sets, if they were asked for."""
        sets = self.result.path_sets
        if sets and sets.ranked:
            self.flow.heading("Minimal path sets", 1)
            self.flow.note(
                "The top cannot occur while the events of one of these sets all work. The list is"
                f" {wording.extent_of(sets, None)}."
            )
            self._ranking(sets, "path_sets", "All working", None)

    def by_order(self) -> None:
        """What truncation at each order would keep, and how far it could be wrong."""
        sets = self.result.cut_sets
        rows = self.details.orders
        if not sets or not sets.count or (sets.complete and len(sets.by_order) == 1) or self._is_plain():
            return
        self.flow.heading("Cut sets by order", 1)
        if not rows:
            self.flow.table(
                [Column("Order"), Column("Cut sets")],
                [[str(order), whole(count)] for order, count in list(sets.by_order.items())[:_MOST_ROWS]],
                caption=self._caption("The orders of the cut sets"),
            )
        else:
            if len(rows) >= _FEWEST_BARS:
                self.flow.drawing(
                    charts.closing_bounds(
                        [(row.order, *row.bounds) for row in rows[:_MOST_ROWS]], self.flow.width
                    ),
                    caption=self._caption("Bounds, as the order grows, on the value"),
                )
            titles = (
                "Order",
                "Cut sets",
                "Summed probability",
                "Probability kept",
                "Lower bound",
                "Upper bound",
                "Error bound",
            )
            cells = [
                [
                    str(row.order),
                    whole(row.sets),
                    figure(row.probability, 4),
                    figure(row.kept, 4),
                    figure(row.bounds.lower, 6, "down"),
                    figure(row.bounds.upper, 6, "up"),
                    figure(row.error, 3, "up"),
                ]
                for row in rows[:_MOST_ROWS]
            ]
            self.flow.table(
                [Column(title) for title in titles],
                cells,
                caption=self._caption("The orders of the cut sets"),
            )
            self.flow.note(
                "Each row stops at its order. The probability kept is the sum over the cut sets up to there."
                " The bounds enclose the true value of the whole model, and the error bound is their"
                " distance."
            )
        self._rest(len(sets.by_order) - _MOST_ROWS, "higher orders")

    def methods(self) -> None:
        """The same top by each method. Those that give the same figures share a row."""
        if not self.details.methods or self._is_plain():
            return
        self.flow.heading("The methods side by side", 1)
        alike: dict[tuple[str, ...], list[str]] = {}
        for title, estimate in self.details.methods:
            if estimate:
                bounds = figure(estimate.lower, 6, "down"), figure(estimate.upper, 6, "up")
                cells = ("", "", "yes") if estimate.exact else (*bounds, "no")
                alike.setdefault((figure(estimate.value), *cells), []).append(title)
        self.flow.table(
            [words("Method"), *map(Column, ("Value", "Lower bound", "Upper bound", "Exact"))],
            [["; ".join(titles), *cells] for cells, titles in alike.items()],
            caption=self._caption(f"Each method's {self.quantity}"),
        )
        skipped = [title[0].lower() + title[1:] for title, estimate in self.details.methods if not estimate]
        if skipped:
            self.flow.note(
                f"Without the sets they need, or too much work for a comparison: {'; '.join(skipped)}."
            )

    def importance(self) -> None:
        """The measures of the events that matter most."""
        rows = (self.result.importance or ())[: self.results.settings.listed]
        if not rows:
            return
        self.flow.heading("Importance", 1)
        bars = [(row.event, row.fussell_vesely) for row in rows[:_IMPORTANCE_BARS] if row.fussell_vesely]
        if len(bars) >= _FEWEST_BARS:
            chart = charts.importance_bars(bars, self.flow.width, self.flow.fonts)
            self.flow.drawing(chart, caption=self._caption("Fussell-Vesely importance in the cut sets"))
        caption = self._caption("Importance measures for the events")
        importance_table(self.flow, self.results, rows, self.path, caption, self.frequencies)
        self._rest(len(self.result.importance or ()) - len(rows), "events")
        if truncated := [MEASURES[key].title for key in self.result.importance_truncated]:
            self.flow.note(f"These rest on truncated cut sets, and are approximate: {', '.join(truncated)}.")
        self.flow.note(" ".join(f"{name}: {meaning}." for name, meaning in MEASURES.values()))

    def over_time(self) -> None:
        """The figures over time, and the curve."""
        time = self.result.time
        if not time:
            return
        self.flow.heading("Over time", 1)
        if time.curve and time.curve[-1][0]:
            self.flow.drawing(
                charts.over_time(self.details.curve or time.curve, time.average, self.flow.width),
                caption=self._caption("The probability over time"),
            )
        rows: list[list[Cell]] = [
            [name, Figure(figure(value, digits), f"{self.path}.time.{key}"), after]
            for key, name, value, after, digits in wording.time_rows(self.result)
        ]
        if rows:
            self.flow.table(
                [Column("", right=False), Column(""), words("")],
                rows,
                9.5,
                self._caption("Figures over time"),
            )
        notes = [f"{note[0].upper()}{note[1:]}." for note in time.notes]
        if time.average_band:
            notes.append(
                "A band says where a figure falls. It is no claim that a safety integrity level is met."
            )
        if notes:
            self.flow.note(" ".join(notes))
        if time.curve:
            points: list[list[Cell]] = [
                [f"{hours:g}", Figure(figure(probability), f"{self.path}.time.curve.{place}.1")]
                for place, (hours, probability) in enumerate(time.curve[:_MOST_ROWS])
            ]
            self.flow.table(
                [Column("Hours"), Column("Probability")], points, caption=self._caption("Points on the curve")
            )
            self._rest(len(time.curve) - _MOST_ROWS, "points")

    def uncertainty(self) -> None:
        """The histogram and the statistics of the samples."""
        spread = self.result.uncertainty
        if not spread:
            return
        self.flow.heading("Uncertainty", 1)
        if note := wording.what_is_sampled(self.result):
            self.flow.paragraph(note)
        if len(spread.histogram) > 1:
            self.flow.drawing(
                charts.histogram(spread.histogram, (spread.p05, spread.p50, spread.p95), self.flow.width),
                caption=self._caption("Histogram of the samples"),
            )
        cells = [
            Figure(figure(getattr(spread, key), 4), f"{self.path}.uncertainty.{key}")
            for key in wording.UNCERTAINTY_ROWS
        ]
        self.flow.table(
            [Column(title) for title in wording.UNCERTAINTY_ROWS.values()],
            [cells],
            caption=self._caption("Statistics of the samples"),
        )
        source = " The samples come from the likeliest cut sets." if spread.from_cut_sets else ""
        self.flow.note(
            f"{spread.samples:,} Latin hypercube samples, seed {spread.seed}. {spread.clipped:,} draws were"
            f" clipped to [0, 1].{source}"
        )

    def working(self) -> None:
        """The steps of each method, for a small model."""
        sets = self.result.cut_sets
        are_single_events = sets and sets.complete and list(sets.by_order) == [1]
        if self.details.working and not self._is_plain() and not are_single_events:
            working_section(self.flow, self.details.working)

    def _is_plain(self) -> bool:
        """Whether an exact figure comes from so few cut sets that no method could add to it."""
        sets = self.result.cut_sets
        _, estimate = wording.headline(self.result)
        return bool(sets and sets.complete and sets.count <= _MOST_PLAIN_SETS and estimate and estimate.exact)

    def _caption(self, subject: str) -> str:
        return f"{subject} of {self.result.top}"

    def _ranking(self, sets: MinimalSets, key: str, title: str, total: float | None) -> None:
        rows: list[list[Cell]] = []
        so_far = 0.0
        for rank, found in enumerate(sets.ranked):
            so_far += found.probability or 0.0
            shares = [percent((found.probability or 0) / total), percent(so_far / total)] if total else []
            probability = Figure(figure(found.probability, 4), f"{self.path}.{key}.ranked.{rank}.probability")
            names = ", ".join(found.events) or "(none)"
            rows.append(
                [
                    str(rank + 1),
                    found.sequence or "",
                    Names(names, [name.removeprefix("/") for name in found.events]),
                    described(self.model, found.events),
                    str(len(found.events)),
                    probability,
                    *shares,
                ]
            )
        source = "Comes from" if self.path.startswith("phases.") else "Sequence"
        columns = [Column("Rank"), words(source, 0.8), words("Events"), words("Description", 1.7)]
        columns += [Column("Order"), Column(title)]
        notes = []
        if len(rows) < sets.count:
            notes.append(f"The first {len(rows):,} of {whole(sets.count)} sets are listed. ")
        if total:
            columns += [Column("Share"), Column("Cumulative")]
            summed = self.quantity if sets.ranked[0].sequence else "probability"
            notes.append(f"Shares are of the summed {summed} of all kept cut sets, {figure(total, 4)}.")
        self.flow.table(columns, rows, caption=self._caption(f"Minimal {key.replace('_', ' ')}"))
        if notes:
            self.flow.note("".join(notes))

    def _rest(self, count: int, what: str) -> None:
        if count > 0:
            self.flow.note(f"The embedded result has {count:,} more {what}.")
