"""The sheets of a workbook of results, in their order, and what they say of the run."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from ftconv._analysis.results import Results
from ftconv._analysis.what_if.targets import verdict_on
from ftconv._errors import counted, some
from ftconv._output.xlsx.book import Book, Sheet
from ftconv._version import VERSION
from ftconv._views import answers, figures, inputs, rankings, summaries, wording
from ftconv._views.figures import ESTIMATES_APART
from ftconv._views.listing import Listing
from ftconv._views.rankings import IMPORTANCE_MEASURES, SET_FIELDS
from ftconv._views.result import ResultView
from ftconv._views.run import RunView
from ftconv._views.table import Cell, Table, text_of, words

_MOST_IN_A_REMARK = 6  # files or overrides; the sheet of settings has all
_NOT_THE_BASELINE = "Not the baseline: values were set for this run"
_SETS = (
    "rank",
    "value",
    "share",
    "cumulative",
    "order",
    "events",
    "descriptions",
    "sequence",
)
_IMPORTANCE = ("name", "description", "value", *IMPORTANCE_MEASURES, "quantity", "truncated")
_SPREADS = ("name", "quantity", *summaries.STATISTICS, "standard_deviation", "samples", "clipped", "notes")
_LEGEND = {
    "≈": "before a number: it is not exact. Where bounds stand beside it, they enclose the true figure",
    "Share": "of a cut set: its part of the sum over all kept cut sets, listed or not",
    **dict(IMPORTANCE_MEASURES.values()),
}


def workbook_of(results: Results, listing: Listing) -> bytes:
    """The file. Whatever Excel's limits changed is added to the listing's warnings."""
    book = Book(_NOT_THE_BASELINE if results.settings.overrides else f"ftconv {VERSION}")
    for sheet in _sheets(RunView(results), listing):
        book.add(sheet)
    warnings = [*results.warnings, *listing.warnings, *book.warnings]
    book.add(Sheet("Warnings", [words("Warning")], [[warning] for warning in warnings]))
    listing.warnings += book.warnings
    return book.saved()


def _sheets(run: RunView, listing: Listing) -> Iterator[Sheet]:
    leading = _leading(run)
    yield _summary("Summary", run, list(leading.values()))._replace(remarks=list(_remarks(run)))
    yield _summary("Totals", run, run.totals)
    yield _summary("Sequences", run, run.sequences)
    yield _summary("Phases", run, run.phases)

    def importance(of: ResultView) -> Table[Any]:
        return rankings.importance(run, of, None if of.name in leading else run.settings.listed)

    in_order = [*leading.values(), *(each for each in run.every if each.name not in leading)]
    yield _stacked("Cut sets", in_order, lambda of: rankings.ranking(run, of, "cut_sets", listing), *_SETS)
    yield _stacked("Path sets", in_order, lambda of: rankings.ranking(run, of, "path_sets", listing), *_SETS)
    yield Sheet(
        "Set counts", list(map(words, ("Result", "Sets", "Order", "Count", "Extent"))), _counts(run, in_order)
    )
    yield _stacked("Importance", in_order, importance, *_IMPORTANCE)
    yield Sheet(
        "Over time", list(map(words, ("Result", "Figure", "Value", "Unit or band", "Notes"))), _over_time(run)
    )
    yield _stacked("Curve", run.every, figures.curve, "hours", "probability", "notes")
    yield _sheet("Uncertainty", summaries.spreads(run.every).only(*_SPREADS))
    yield _stacked("Histogram", run.every, figures.histogram, "from", "to", "samples")
    swept = ("answer",) if any(each.is_measured for each in run.every) else ESTIMATES_APART
    yield _stacked("Sweep", run.every, figures.sweep, "name", "value", *swept)
    modules = summaries.modules(run)
    modules.change("events", text_of)
    yield _sheet("Dynamic modules", modules.only("name", "description", "probability", "states", "events"))
    yield _sheet("Event data", inputs.event_data(run.data.events(), "Event", run.model.frequency_unit))
    yield _sheet("Common causes", inputs.event_data(run.data.groups(), "Group"))
    yield _sheet("Parameters", inputs.parameters(run.data.parameters()))
    yield Sheet("Settings", [words("Setting"), words("Value")], _settings(run))
    yield Sheet("Legend", [words("Term"), words("Meaning")], _LEGEND.items())


def _sheet(title: str, table: Table[Any]) -> Sheet:
    return Sheet(title, list(table.columns.values()), table.rows())


def _stacked(
    title: str, listed: Sequence[ResultView], table_of: Callable[[ResultView], Table[Any]], *keys: str
) -> Sheet:
    """These columns of the tables of many results. One key may have several titles, each with its column."""
    tables = [table_of(each).only(*keys) for each in listed]
    places = {column: keys.index(key) for table in tables for key, column in table.columns.items()}
    columns = sorted(places, key=lambda column: (places[column], len(column.title)))

    def rows() -> Iterator[list[Cell]]:
        for of, table in zip(listed, tables, strict=True):
            for row in table.rows():
                cells = dict(zip(table.columns.values(), row, strict=True))
                yield [of.name, *map(cells.get, columns)]

    return Sheet(title, [words("Result"), *columns], rows())


def _summary(title: str, run: RunView, listed: Sequence[ResultView]) -> Sheet:
    about = ("name", "description", "kind", "end_state") if run.plant else ("name", "description")
    main = (*summaries.main_columns(listed, *ESTIMATES_APART), "reliability", "availability", "share")
    table = summaries.summary(run, listed)
    return _sheet(title, table.only(*about, "target", "verdict", *main, "method", "cut_sets", "notes"))


def _leading(run: RunView) -> dict[str, ResultView]:
    """A plant's total, what was named or judged, and the tops."""
    lead = [run.plant.lead] if run.plant and run.plant.lead else []
    chosen = [each for each in run.every if each.result.target or each.name in run.settings.tops]
    return {each.name: each for each in [*lead, *chosen, *run.tops] or run.every}


def _counts(run: RunView, listed: Sequence[ResultView]) -> Iterator[list[Cell]]:
    """How many sets were kept, listed or not."""
    for of in listed:
        for field in SET_FIELDS:
            if sets := getattr(of.result, field):
                family = field.replace("_", " ")
                yield [of.name, family, "all", sets.count, rankings.extent_of(run, of, field)]
                yield from ([of.name, family, order, count, None] for order, count in sets.by_order.items())


def _over_time(run: RunView) -> Iterator[Sequence[Cell]]:
    for of in run.every:
        if of.is_measured:
            for title, derived, unit in answers.derived_figures(of):
                if not derived.path:
                    yield [of.name, title, derived, unit, None]
            if main := of.at_mission_time.bounded():
                title = wording.capitalized(f"{of.at_mission_time.quantity} at the mission time")
                yield [of.name, title, main.figures()[0], of.at_mission_time.unit, None]
        if time := of.result.time:
            table = figures.time_figures(of).only("title", "value", "unit", "notes")
            yield from ([of.name, *row] for row in table.rows())
            yield from ([of.name, None, None, None, note] for note in time.notes)


def _remarks(run: RunView) -> Iterator[str]:
    """What a reader must know before the figures."""
    results, settings = run.results, run.settings
    yield f"Model: {some(_files(run, 'model'), _MOST_IN_A_REMARK) or run.model.name}"
    if data := _files(run, "data"):
        yield f"Event data from: {some(data, _MOST_IN_A_REMARK)}"
    if settings.overrides:
        yield f"{_NOT_THE_BASELINE}: {some(inputs.typed_values(settings, 'overrides'), _MOST_IN_A_REMARK)}"
    yield from (f"Caveat: {caveat}" for caveat in results.caveats[:_MOST_IN_A_REMARK])
    verdicts = answers.all_verdicts(run)
    if verdicts:
        yield f"{answers.targets_are(verdicts)}{verdict_on(results)}."
    undecided = [judged for judged in verdicts if judged.check.verdict == "undecided"]
    yield from (
        f"{judged.of.name} is undecided: {judged.reason}." for judged in undecided[:_MOST_IN_A_REMARK]
    )
    sentences = [f"Mission time: {results.mission_time:.15g} hours."]
    families = filter(None, (getattr(each.result, field) for each in run.every for field in SET_FIELDS))
    if settings.listed is not None and any(sets.count > settings.listed for sets in families):
        sentences.append(f"Each result lists at most {counted(settings.listed, 'set')} (--list).")
    others = (*results.sequences, *results.totals, *results.phases)
    if settings.listed is not None and any(len(each.importance or ()) > settings.listed for each in others):
        most = counted(settings.listed, "event")
        sentences.append(f"Results that are not on this sheet have the importance of at most {most}.")
    if results.modules:
        sentences.append(wording.MODULES_AS_EVENTS)
    if results.warnings:
        sentences.append(f"Read the {counted(len(results.warnings), 'warning')} on the last sheet.")
    yield " ".join(sentences)


def _files(run: RunView, role: str) -> list[str]:
    return [source.name for source in run.model.sources if source.role == role]


def _settings(run: RunView) -> Iterator[list[Cell]]:
    """The files, and each option that is not at its default, as it would be typed."""
    yield ["Program", f"ftconv {VERSION}"]
    for source in run.model.sources:
        yield [f"{source.role.capitalize()} file", source.name]
    yield ["--mission-time", f"{run.results.mission_time:.15g} hours"]
    for setting in inputs.changed_settings(run.settings).records():
        if setting["field"] != "mission_time":
            yield from ([setting["option"], value] for value in setting["values"])
