"""The tables and charts of one result."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import islice

from ftconv._analysis.record import Details, Working
from ftconv._analysis.results import Importance
from ftconv._drawing import charts
from ftconv._pdf.flow import Flow
from ftconv._pdf.grid import printed
from ftconv._pdf.tags import quote, statement
from ftconv._views import answers, figures, rankings, summaries, wording
from ftconv._views.listing import Listing
from ftconv._views.rankings import IMPORTANCE_MEASURES, RankedSet, SetField
from ftconv._views.result import ResultView
from ftconv._views.run import RunView
from ftconv._views.table import Bounded, Cell, Column, Figure, Place, Printed, Table, brief, text_of, words
from ftconv._views.wording import DIGITS, TABLE_DIGITS, figure, whole

_MOST_ROWS = 60  # of the tables by order and over time; the embedded result has all
_MOST_POINTS = 120  # of a sweep
_MOST_CROSSINGS = 3  # of a limit, in words
_PARETO_BARS = 25
_IMPORTANCE_BARS = 12
_IMPORTANCE_SIZE = 7.5
_FEWEST_BARS = 3  # or points; a chart of fewer says no more than its table
_MOST_PLAIN_SETS = 2
_ERROR_DIGITS = 3


class Sections:
    """Each method adds one section, or nothing if the result has nothing for it."""

    def __init__(self, flow: Flow, run: RunView, of: ResultView, details: Details | None = None) -> None:
        self._flow = flow
        self._run = run
        self._of = of
        self._result = of.result
        self._details = details or Details()

    def sweep(self, title: str = "Sweep") -> None:
        """A chart and a table of the main figure."""
        flow, of, sweep = self._flow, self._of, self._result.sweep
        if not sweep:
            return
        quantity, name = figures.swept_quantities(of)[0], brief(sweep.name)
        noun = of.quantity if of.is_measured else quantity
        flow.heading(f"{title} of {name}", 1)
        caption = f"The {noun} of {brief(of.name)} against {name}"
        points = figures.sweep(of).only("value", quantity).values()
        bounds = sorted((value, estimate.lower, estimate.upper) for value, estimate in points if estimate)
        if len({value for value, _, _ in bounds}) > 1:
            limits = answers.limits_of(of)
            axis = wording.column_title(noun, of.unit)
            flow.drawing(charts.sweep(bounds, name, axis, limits, flow.width, flow.fonts), caption=caption)
            for limit in limits:
                flow.paragraph(_where_crossed(bounds, name, limit))
        sureness = "sureness" if of.is_measured else "exact"
        table = figures.sweep(of, _MOST_POINTS).only("value", quantity, sureness, value=name)
        table.change(quantity, lambda cell: cell or "-")
        flow.show(table, caption)
        flow.note(
            "Each row is the model with that one value set. Times are in hours; true is 1, and false is 0."
        )
        self._rest(len(sweep.points) - _MOST_POINTS, "points")

    def cut_sets(self) -> None:
        """The ranking, under its Pareto chart."""
        sets = self._of.cut_sets
        if not sets or not sets.ranked:
            return
        self._flow.heading("Minimal cut sets", 1)
        if rankings.share_base(sets) and len(sets.ranked) >= _FEWEST_BARS:
            leading = rankings.ranking(self._run, self._of, "cut_sets", Listing(), _PARETO_BARS)
            chart = charts.pareto([share for [share] in leading.only("share").values()], self._flow.width)
            self._flow.drawing(chart, caption=self._caption("Shares of the leading cut sets"))
        self.ranking("cut_sets")

    def path_sets(self) -> None:
        """The path sets, if they were asked for."""
        sets = self._result.path_sets
        if sets and sets.ranked:
            self._flow.heading("Minimal path sets", 1)
            self._flow.note(
                "The top cannot occur while the events of one of these sets all work. The list is"
                f" {rankings.extent_of(self._run, self._of, 'path_sets')}."
            )
            self.ranking("path_sets")

    def ranking(self, field: SetField, most: int | None = None) -> None:
        """The listed sets, or the first of them, without a heading or a chart."""
        sets = self._of.sets(field)
        if not sets or not sets.ranked:
            return
        titles = {"descriptions": "Description"}
        if field == "path_sets":
            titles["value"] = "All working at the mission time" if self._of.is_measured else "All working"
        if self._of.subject.alignment:
            titles["sequence"] = "Comes from"
        table = tagged_ranking(self._run, self._of, field, most)
        about = ("rank", "sequence", "events", "descriptions", "order")
        table = table.only(*about, "value", "share", "cumulative", **titles)
        self._flow.show(table, self._caption(f"Minimal {field.replace('_', ' ')}"))
        notes = []
        if (shown := len(sets.ranked[:most])) < sets.count:
            notes.append(f"The first {shown:,} of {whole(sets.count)} sets are listed.")
        if "share" in table.columns:
            total = figure(sets.total_probability, TABLE_DIGITS)
            notes.append(
                f"Shares are of the summed {self._of.quantity_of_sets} of all kept cut sets, {total}."
            )
        if notes:
            self._flow.note(" ".join(notes))

    def by_order(self) -> None:
        """What truncation at each order would keep, and how far it could be wrong."""
        flow, sets = self._flow, self._result.cut_sets
        if not sets or not sets.count or (sets.complete and len(sets.by_order) == 1) or self._is_plain():
            return
        self._heading_at_mission_time("Cut sets by order")
        rows = self._details.orders[:_MOST_ROWS]
        if len(rows) >= _FEWEST_BARS:
            chart = charts.closing_bounds([(row.order, *row.bounds) for row in rows], flow.width)
            flow.drawing(chart, caption=self._caption("Bounds, as the order grows, on the value"))
        titles = ["Order", "Cut sets", "Summed probability", "Probability kept"]
        titles += ["Lower bound", "Upper bound", "Error bound"]
        cells: list[list[Cell]] = [
            [
                *(Place(row.order), row.sets, Figure(row.probability), Figure(row.kept)),
                Figure(row.bounds.lower, DIGITS, rounding="down"),
                Figure(row.bounds.upper, DIGITS, rounding="up"),
                Figure(row.error, _ERROR_DIGITS, rounding="up"),
            ]
            for row in rows
        ]
        if not rows:  # the limits left no room for more than the counts
            titles = titles[:2]
            cells = [[Place(order), count] for order, count in islice(sets.by_order.items(), _MOST_ROWS)]
        flow.table(list(map(Column, titles)), cells, caption=self._caption("The orders of the cut sets"))
        if rows:
            flow.note(
                "Each row stops at its order. The probability kept is the sum over the cut sets up to there."
                " The bounds enclose the true value of the whole model, and the error bound is their"
                " distance."
            )
        self._rest(len(sets.by_order) - _MOST_ROWS, "higher orders")

    def methods(self) -> None:
        """The same top by each method. Those that give the same figures share a row."""
        if not self._details.methods or self._is_plain():
            return
        self._heading_at_mission_time("The methods side by side")
        alike: dict[tuple[str, ...], list[str]] = {}
        for title, estimate in self._details.methods:
            if estimate:
                value, lower, upper = map(text_of, Bounded(estimate).figures())
                cells = (value, "", "", "yes") if estimate.exact else (value, lower, upper, "no")
                alike.setdefault(cells, []).append(title)
        self._flow.table(
            [words("Method"), *map(Column, ("Value", "Lower bound", "Upper bound", "Exact"))],
            [["; ".join(titles), *cells] for cells, titles in alike.items()],
            caption=self._caption(f"Each method's {self._of.at_mission_time.quantity}"),
        )
        skipped = [title[0].lower() + title[1:] for title, estimate in self._details.methods if not estimate]
        if skipped:
            self._flow.note(
                f"Without the sets they need, or too much work for a comparison: {'; '.join(skipped)}."
            )

    def importance(self) -> None:
        """The measures of the events that matter most."""
        flow, most = self._flow, self._run.settings.listed
        rows = self._of.importance[:most]
        if not rows:
            return
        flow.heading(self._titled("Importance", "importance"), 1)
        bars = [(row.event, row.fussell_vesely) for row in rows[:_IMPORTANCE_BARS] if row.fussell_vesely]
        if len(bars) >= _FEWEST_BARS:
            chart = charts.importance_bars(bars, flow.width, flow.fonts)
            flow.drawing(chart, caption=self._caption("Fussell-Vesely importance in the cut sets"))
        table = rankings.importance(self._run, self._of, most)
        table.add("event", words("Event", 1.5), self._event_of_importance)
        table = table.only("event", "description", "probability", "frequency", *IMPORTANCE_MEASURES)
        table.change("description", brief)
        for key in IMPORTANCE_MEASURES:
            table.change(key, _to_the_same_digits)
        flow.show(table, self._caption("Importance measures for the events"), _IMPORTANCE_SIZE)
        if self._run.model.plant and self._run.model.plant.names_set():
            flow.note("The probabilities are the events' own. A sequence or a phase may set others.")
        self._rest(len(self._result.importance or ()) - len(rows), "events")
        if truncated := rankings.truncated_titles(self._of):
            flow.note(f"These rest on truncated cut sets, and are approximate: {truncated}.")
        flow.note(" ".join(rankings.importance_legend([self._of])))

    def _event_of_importance(self, row: tuple[int, Importance]) -> Printed:
        place, measures = row
        return quote(measures.event, f"{self._of.path_of('importance')}.{place}.event")._replace(
            events=[measures.event]
        )

    def over_time(self) -> None:
        """The figures over time, and the curve."""
        flow, time = self._flow, self._result.time
        if not time:
            return
        flow.heading("Over time", 1)
        if time.curve and time.curve[-1][0]:
            chart = charts.over_time(self._details.curve or time.curve, time.average, flow.width)
            flow.drawing(chart, caption=self._caption("The probability over time"))
        rows = []
        for key, title, value, unit, band, _ in figures.time_figures(self._of).rows():
            rows.append(
                [
                    title,
                    value,
                    statement(str(unit), f"{self._of.path}.time.{key}_band", band) if band else unit,
                ]
            )
        flow.table(
            [Column("", right=False), Column(""), words("")], rows, 9.5, self._caption("Figures over time")
        )
        notes = [f"{note[0].upper()}{note[1:]}." for note in time.notes]
        if time.average_band:
            notes.append(
                "A band says where a figure falls. It is no claim that a safety integrity level is met."
            )
        if notes:
            flow.note(statement(" ".join(notes), f"{self._of.path}.time.notes", time.notes))
        if time.curve:
            points = figures.curve(self._of, _MOST_ROWS).only("hours", "probability")
            flow.show(points, self._caption("Points on the curve"))
            self._rest(len(time.curve) - _MOST_ROWS, "points")

    def uncertainty(self) -> None:
        """The histogram and the statistics of the samples."""
        flow, spread = self._flow, self._of.uncertainty
        if not spread:
            return
        flow.heading(self._titled("Uncertainty", "uncertainty"), 1)
        if note := wording.what_is_sampled(self._result):
            flow.paragraph(note)
        if len(spread.histogram) > 1:
            chart = charts.histogram(spread.histogram, (spread.p05, spread.p50, spread.p95), flow.width)
            flow.drawing(chart, caption=self._caption("Histogram of the samples"))
        statistics = summaries.spreads([self._of]).only(*summaries.STATISTICS)
        flow.show(statistics, self._caption("Statistics of the samples"))
        source = " The samples come from the likeliest cut sets." if spread.from_cut_sets else ""
        drawn = f"{spread.samples:,} Latin hypercube samples, seed {spread.seed}."
        note = f"{drawn} {spread.clipped:,} draws were clipped to [0, 1].{source}"
        flow.note(statement(note, f"{self._of.path_of('uncertainty')}.samples", spread.samples))

    def working(self) -> None:
        """The steps of each method, for a small model."""
        sets = self._result.cut_sets
        are_single_events = sets and sets.complete and list(sets.by_order) == [1]
        if self._details.working and not self._is_plain() and not are_single_events:
            self._heading_at_mission_time("The working")
            working_section(self._flow, self._details.working)

    def _heading_at_mission_time(self, title: str) -> None:
        self._flow.heading(f"{title}, at the mission time" if self._of.is_measured else title, 1)

    def _titled(self, title: str, part: str) -> str:
        return f"{title} for the {self._of.quantity_of(part)}" if self._of.is_measured else title

    def _is_plain(self) -> bool:
        """Whether an exact figure comes from so few cut sets that no method could add to it."""
        sets, estimate = self._result.cut_sets, self._of.at_mission_time.estimate
        return bool(sets and sets.complete and sets.count <= _MOST_PLAIN_SETS and estimate and estimate.exact)

    def _caption(self, subject: str) -> str:
        return f"{subject} of {self._of.name}"

    def _rest(self, count: int, what: str) -> None:
        if count > 0:
            self._flow.note(f"The embedded result has {count:,} more {what}.")


def _where_crossed(bounds: Sequence[tuple[float, float, float]], name: str, limit: float) -> str:
    spans = [f"between {start:g} and {end:g}" for start, end in charts.crossings(bounds, limit)]
    if not spans:
        return f"The limit of {limit:g} is not crossed at these values of {name}."
    more = ", and more often" if len(spans) > _MOST_CROSSINGS else ""
    return f"The limit of {limit:g} is crossed for {name} {', and '.join(spans[:_MOST_CROSSINGS])}{more}."


def tagged_ranking(
    run: RunView, of: ResultView, field: SetField, most: int | None, shown: Callable[[str], str] = str
) -> Table[RankedSet]:
    """A ranking whose words have their tags. `shown` may shorten them."""

    def tagged(key: str, cell: Cell, row: RankedSet) -> Cell:
        path = rankings.path_of_set(of, field, row.place)
        text, _, events = printed(cell)
        if key == "sequence":
            return quote(text, f"{path}.sequence")
        return statement(shown(text), f"{path}.events", row.found.events)._replace(events=events)

    table = rankings.ranking(run, of, field, Listing(), most)
    for key in ("events", "descriptions", "sequence"):
        table.change_with_item(key, partial(tagged, key))
    return table


def _to_the_same_digits(cell: Cell) -> Cell:
    """A measure gets no more digits for being near to 1."""
    if isinstance(cell, Figure) and cell.value is not None and f"{cell.value:.{cell.digits}g}" == "1":
        return Printed(f"{1:.{cell.digits - 1}f}", cell.path)
    return cell


def working_section(flow: Flow, working: Working) -> None:
    """Path sets, disjoint products, the sums of inclusion-exclusion and the keystone steps."""
    if working.path_sets:
        sets = "; ".join(f"{{{', '.join(names)}}}" for names in working.path_sets)
        flow.paragraph("Minimal path sets: ", sets, ".")
    if working.products:
        _disjoint_products(flow, working)
    _inclusion_exclusion(flow, working)
    _keystone_steps(flow, working)


def _disjoint_products(flow: Flow, working: Working) -> None:
    flow.start_opening()
    flow.paragraph(
        "Disjoint products. No two of these can hold at once, and together they are the union of the cut"
        " sets."
    )
    rows = []
    for number, term in enumerate(working.products, start=1):
        groups = "; ".join(f"({', '.join(group)})" for group in term.not_all)
        rows.append([str(number), ", ".join(term.failed), groups, figure(term.probability)])
    total = math.fsum(term.probability for term in working.products)
    rows.append(["", "Sum", "", figure(total)])
    events = words("These have failed"), words("And in each group, at least one works")
    flow.table([Column("Term"), *events, Column("Probability")], rows, caption="Disjoint products")


def _inclusion_exclusion(flow: Flow, working: Working) -> None:
    flow.start_opening()
    flow.paragraph(
        "Inclusion-exclusion. Sum k adds up, over every choice of k cut sets, the probability that all k"
        " hold."
    )
    sums = working.sums
    rows = []
    for k, (value, estimate) in enumerate(zip(sums.sums, sums.estimates, strict=True), start=1):
        sign, union = ("+", "at most this") if k % 2 else ("-", "at least this")
        rows.append([str(k), sign, figure(value), figure(estimate), union])
    if sums.complete:
        rows[-1][-1] = "exactly this"
    columns = [*map(Column, ("k", "Sign", "Sum", "Running total")), words("The union is")]
    flow.table(columns, rows, caption="The sums of inclusion-exclusion")


def _keystone_steps(flow: Flow, working: Working) -> None:
    reduced, splits = working.reduced, working.splits
    if reduced and not splits:
        flow.paragraph(
            f"Keystone decomposition needs no keystone, as no event is repeated in: {reduced.text}. ",
            f"That gives {figure(reduced.probability)}.",
        )
    columns = [Column("Case", right=False), words("Failure"), Column("Probability")]
    for number, split in enumerate(splits, start=1):
        step, q = f"Keystone step {number}", figure(split.keystone.probability)
        flow.start_opening()
        flow.paragraph(f"{step}: split on {split.keystone.text}, of probability q = {q}.")
        cases = {
            "If it has failed, P1": split.if_failed,
            "If it works, P0": split.if_working,
            "q P1 + (1 - q) P0": split.formula,
        }
        rows = [[title, formula.text, figure(formula.probability)] for title, formula in cases.items()]
        flow.table(columns, rows, caption=step)
    if reduced and splits and reduced != splits[0].formula:
        rest = figure(reduced.probability)
        flow.paragraph(f"The rest is in series and parallel, and gives {rest} for the top.")
