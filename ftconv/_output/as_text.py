"""Results for a terminal. A plant has its total, tables of its parts, and in full what a person can read."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence

from ftconv._analysis.results import MinimalSets, Results
from ftconv._model.event_trees.subject import WHOLE_PLANT, Kind
from ftconv._output import text_lines as lines
from ftconv._views import answers, figures, rankings, summaries, wording
from ftconv._views.conditions import conditions_of, in_words, title_for
from ftconv._views.listing import Listing
from ftconv._views.plant import PlantView
from ftconv._views.rankings import IMPORTANCE_MEASURES, SET_FIELDS, SetField
from ftconv._views.result import ResultView
from ftconv._views.run import RunView
from ftconv._views.table import Bounded, text_of, words
from ftconv._views.wording import TABLE_DIGITS, figure, printable, whole

_MOST_IN_FULL = 20  # sequences, totals and phases; with more, only those that `--top` names are in full
_RANKING_WIDTHS = {"rank": 6, "value": 11, "share": 7}
_NO_BREAK_SPACE = "\xa0"
_LACKS_DATA = "not known: events lack data"
_SUCCESS_TITLES = {"reliability": "Reliability", "availability": "Availability at the mission time"}
_TABLE_TITLES = {
    Kind.INITIATOR: "Initiators",
    Kind.GROUP: "Groups of initiators",
    Kind.GROUP_SEQUENCE: "Sequences over groups of initiators",
    Kind.END_STATE: "End states",
    Kind.SEQUENCE: "Sequences",
}


def write(results: Results, listing: Listing) -> Iterator[str]:
    """The text, line by line. Warnings are not part of it: they go to standard error."""
    for line in _TextOutput(RunView(results), listing).lines():
        yield printable(line).rstrip() + "\n"


class _TextOutput:
    def __init__(self, run: RunView, listing: Listing) -> None:
        self._run = run
        self._listing = listing
        self._lead = run.plant.lead if run.plant else None
        further = [*run.totals, *run.sequences, *run.phases]
        self._detailed = further
        if len(further) > _MOST_IN_FULL:
            self._detailed = [
                each for each in further if each.name in run.settings.tops or each.result.target
            ]
        self._leaves_out = len(self._detailed) < len(further)

    def lines(self) -> Iterator[str]:
        run = self._run
        if conditions := conditions_of(run.results):
            yield from lines.heading(title_for(conditions))
            yield from lines.aligned([condition.kind, in_words(condition)] for condition in conditions)
            yield ""
        if caveats := run.results.caveats:
            yield from lines.heading("Caveats: these figures may not be those of your system")
            yield from (f"  {caveat}" for caveat in caveats)
            yield ""
        for index, part in enumerate(self._parts(run.plant) if run.plant else map(self._in_full, run.tops)):
            if index:
                yield ""
            yield from part
        if run.results.modules:
            yield from ["", *lines.heading("Dynamic modules"), wording.MODULES_AS_EVENTS]
            modules = summaries.modules(run).only("name", "states", "probability", "some_events")
            yield from lines.in_words(modules, missing="-")
        in_full = list(filter(None, [self._lead, *self._detailed, *run.tops]))
        if run.settings.listed != 0 and any(each.result.importance for each in in_full):
            yield from ["", *rankings.importance_legend(in_full)]

    def _parts(self, plant: PlantView) -> Iterator[Iterable[str]]:
        """The lines of each part of a plant."""
        run, lead = self._run, self._lead
        named = run.settings.tops
        if lead:
            yield [*self._head(lead), *_no_measure_of_risk(plant)]
        elif plant.lacks_risk:
            yield [
                *lines.heading("No total leads"),
                *_no_measure_of_risk(plant),
                f"  {wording.NAME_THE_RISK}",
            ]
        for kind, title in _TABLE_TITLES.items():
            listed = plant.ranked(each for each in (*run.totals, *run.sequences) if each.kind is kind)
            if len(listed) > 1 or (listed and not named):
                yield self._table(f"{title}: {len(listed):,}", listed, "end_state", "description")
        if lead and lead.result.cut_sets:
            yield self._lists_of_lead(lead)
        detailed = [each for each in self._detailed if each is not lead]
        yield from (self._in_full(each) for each in detailed if each.name in named)
        tops_lead = bool(named) or not (run.totals or run.sequences)
        if tops_lead:
            yield from map(self._in_full, run.tops)
        if run.phases:
            legend = "  NAME@ALIGNMENT.PHASE is in that phase; NAME@ALIGNMENT is the mean by time fraction."
            yield [*self._table("Phases", [each for group in plant.phase_groups() for each in group]), legend]
        if self._leaves_out:
            yield ["--top NAME gives any of these in full, with its cut sets and importance."]
        yield from (self._in_full(each) for each in detailed if each.name not in named)
        if not tops_lead:
            yield from map(self._in_full, run.tops)

    def _table(self, title: str, listed: Sequence[ResultView], *further_columns: str) -> Iterator[str]:
        shown = listed[: self._run.settings.listed]
        table = summaries.summary(self._run, shown, TABLE_DIGITS)
        table.add("exact", words("Exact"), _exactness)
        yield from lines.heading(title)
        if shown:
            main = summaries.main_columns(shown, *figures.ESTIMATES_APART)
            columns = (*main, "share", "exact", "name", *further_columns)
            yield from lines.in_figures(table.only(*columns, name="Name"))
        yield from lines.more(len(listed) - len(shown))

    def _in_full(self, of: ResultView) -> Iterator[str]:
        yield from self._head(of)
        yield from self._lists(of)

    def _lists_of_lead(self, lead: ResultView) -> Iterator[str]:
        yield from lines.heading(f"Cut sets and importance of {lead.name}")
        listed = self._lists(lead)
        next(listed)  # the blank line that parts them from a head
        yield from listed

    def _head(self, of: ResultView) -> Iterator[str]:
        """The name of a result, and its main figures."""
        label = of.result.label
        if of.kind is not Kind.TOP:
            label = f"{label} ({of.kind})" if label else of.kind
        yield from lines.heading(f"{of.name}: {label}" if label else of.name)
        yield from lines.aligned([*self._main_figures(of), *_further_figures(of)])
        if sweep := of.result.sweep:
            yield from ["", f"Sweep of {sweep.name}"]
            points = figures.sweep(of).only("value", *figures.swept_quantities(of), value=sweep.name)
            yield from lines.in_words(points, missing="not known")

    def _main_figures(self, of: ResultView) -> Iterator[tuple[str, str]]:
        result, results = of.result, self._run.results
        if of.is_measured:
            yield from _answer(of)
        else:
            yield from _probability_and_frequency(of)
            if result.reliability and of.name in results.model.diagrams:
                digits = wording.digits_near_one(result.reliability.lower)
                title = _SUCCESS_TITLES[self._run.success_of(of.name)]
                yield title, text_of(of.bounded("reliability", digits))
        for judged in answers.verdicts_on(of):
            yield "Target", f"{judged.check.verdict}: {judged.reason}"
        if of.is_measured:
            yield from _for_comparison(of)
        if method := wording.method_of(results.settings, result):
            yield "Method", method
        if results.has_time:
            yield "Mission time", f"{results.mission_time:g} hours"
        if results.model.flight_time:
            yield "Flight time", f"{results.model.flight_time:g} hours"
        if not result.coherent and of.kind is Kind.TOP:
            yield "Logic", "has negation"

    def _lists(self, of: ResultView) -> Iterator[str]:
        """The sets of a result, its importance and its curve."""
        result, most = of.result, self._run.settings.listed
        for field in SET_FIELDS:
            if sets := of.sets(field):
                yield from self._sets(of, field, sets)
        if result.importance and most != 0:
            is_plain = of.kind is Kind.TOP and not of.is_measured
            title = "Importance" if is_plain else f"Importance for the {of.quantity_of('importance')}"
            truncated = rankings.truncated_titles(of)
            yield from ["", f"{title} ({truncated} from truncated cut sets)" if truncated else title]
            yield from lines.in_figures(
                rankings.importance(self._run, of, most).only(*IMPORTANCE_MEASURES, "name")
            )
            yield from lines.more(len(of.importance) - len(of.importance[:most]))
        if result.time and result.time.curve:
            yield from ["", "Probability over time"]
            yield from lines.in_words(figures.curve(of).only("hours", "probability"))

    def _sets(self, of: ResultView, field: SetField, sets: MinimalSets) -> Iterator[str]:
        extent = rankings.extent_of(self._run, of, field)
        yield from ["", f"Minimal {field.replace('_', ' ')}: {whole(sets.count)} ({extent})"]
        label = "By order  "
        orders = [f"{order}:{_NO_BREAK_SPACE}{whole(count)}" for order, count in sets.by_order.items()]
        for line in (
            textwrap.wrap(label + ", ".join(orders), lines.WIDTH, subsequent_indent=" " * len(label))
            if orders
            else ()
        ):
            yield "  " + line.replace(_NO_BREAK_SPACE, " ")
        table = rankings.ranking(self._run, of, field, self._listing)
        table.add("source", words(""), lambda row: row.found.sequence and f"(in {row.found.sequence})")
        columns = ("rank", "value", "share", "cumulative", "order", "events", "source")
        titles = {}
        if field == "path_sets":
            titles["value"] = "Probability at the mission time" if of.is_measured else "Probability"
        rank = 0
        for rank, line in enumerate(lines.streamed(table.only(*columns, **titles), _RANKING_WIDTHS)):  # noqa: B007
            yield line
        yield from lines.more(sets.count - rank)


def _answer(of: ResultView) -> Iterator[tuple[str, str]]:
    title = wording.capitalized(of.quantity)
    main = of.bounded()
    if not main:
        yield title, f"not known: {of.result.answer.note}"
        return
    band = answers.band_of(of)
    yield title, _in_words(main, of.unit) + (f", {band} of IEC 61508" if band else "")
    for title, derived, unit in answers.derived_figures(of):
        yield title, f"{text_of(derived)} {unit}"


def _probability_and_frequency(of: ResultView) -> Iterator[tuple[str, str]]:
    """Where they are the answer."""
    frequency, probability = of.bounded("frequency"), of.bounded("probability")
    if frequency:
        yield "Frequency", _in_words(frequency, of.frequency_unit)
    if probability or (of.kind is Kind.TOP and not frequency):
        yield _title_of_probability(of.kind), text_of(probability) or _LACKS_DATA
    elif not frequency:
        yield "Frequency", "not known: events or initiators lack data"


def _for_comparison(of: ResultView) -> Iterator[tuple[str, str]]:
    """The same, beside an answer in another measure."""
    if frequency := of.bounded("frequency"):
        yield "Frequency at the mission time", _in_words(frequency, of.frequency_unit)
    if probability := of.bounded("probability"):
        title = "Probability" if of.kind is Kind.TOP else "Conditional probability"
        yield f"{title} at the mission time", text_of(probability)


def _in_words(cell: Bounded, unit: str) -> str:
    return f"{wording.in_unit(figure(cell.estimate.value), unit)}  ({cell.how_sure()})"


def _title_of_probability(kind: Kind) -> str:
    if kind is Kind.TOP:
        return "Probability of failure"
    return (
        "Probability, given the initiator" if kind.has_one_initiator else "Sum of conditional probabilities"
    )


def _further_figures(of: ResultView) -> Iterator[tuple[str, str]]:
    """Those over time, and the spread."""
    result = of.result
    given = answers.TIME_FIGURES.get(of.measure, ()) if of.estimate and not of.is_in_doubt else ()
    for key, title, value, unit in figures.time_figures(of).only("key", "title", "value", "unit").rows():
        if key not in given:
            yield text_of(title), f"{text_of(value)} {unit}"
    for note in result.time.notes if result.time and not (of.is_measured and result.frequency) else ():
        yield "Note", note
    if spread := of.uncertainty:
        has_several = of.is_measured or (result.frequency and result.probability)
        title = f"Uncertainty of the {of.quantity_of('uncertainty')}" if has_several else "Uncertainty"
        yield title, f"{spread.samples:,} samples, seed {spread.seed}, {spread.clipped:,} draws clipped"
        [statistics] = summaries.spreads([of]).only(*summaries.STATISTICS).rows()
        for title, statistic in zip(summaries.STATISTICS.values(), statistics, strict=True):
            yield f"  {title}", text_of(statistic)
        if note := wording.what_is_sampled(result):
            yield "  Note", note


def _no_measure_of_risk(plant: PlantView) -> Iterator[str]:
    every = plant.totals.get(WHOLE_PLANT)
    if every and every.estimate and plant.lists_successes:
        yield (
            f"  The event trees include their success sequences, so {WHOLE_PLANT},"
            f" {figure(every.value, TABLE_DIGITS)}, is not a measure of risk."
        )


def _exactness(of: ResultView) -> str:
    """Of the main figure."""
    main = of.bounded()
    if not main:
        return "no figure"
    if main.unbounded:
        return f"no: {main.unbounded}"
    estimate = main.estimate
    if estimate.exact:
        return "yes"
    if estimate.lower == estimate.upper:
        return f"no: exact is {figure(estimate.lower, TABLE_DIGITS)}"
    _, lower, upper = map(text_of, Bounded(estimate, TABLE_DIGITS).figures())
    return f"no: from {lower} to {upper}"
