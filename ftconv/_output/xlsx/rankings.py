"""The long tables: minimal sets, importance and the data of the events."""

from collections.abc import Collection, Iterator, Sequence
from functools import cache

from ftconv._analysis.results import MinimalSets, Result, Results, subject_of
from ftconv._output.xlsx.cells import SHARE, Cell, Lines, Number, Row, Table, general, scientific
from ftconv._views import wording
from ftconv._views.event_data import DATA_TITLES, PARAMETER_TITLES, EventData
from ftconv._views.kinds import quantity_of_sets
from ftconv._views.listing import Listing, every_result
from ftconv._views.wording import MEASURES

_QUANTITIES = ("probability", "conditional probability", "frequency")


class Rankings:
    """The results in `first` lead each table, and have the importance of all their events."""

    def __init__(self, results: Results, first: Sequence[Result], listing: Listing) -> None:
        self._results = results
        self._model = results.model
        self._listing = listing
        self._first = {result.top for result in first}
        self._all = [*first, *(result for result in every_result(results) if result.top not in self._first)]
        self._data = EventData(results.model, results.mission_time)
        self._modules = {module.name: module.probability for module in results.modules}
        self._inexact = {name for name, figure in self._modules.items() if figure and not figure.exact}
        self._value_of = cache(self._event_value)

    def cut_sets(self) -> Table:
        """The ranked cut sets of all results."""
        used = {self._quantity(result) for result in self._all}
        quantities = [quantity for quantity in _QUANTITIES if quantity in used]

        def rows() -> Iterator[Row]:
            for result in self._all:
                if result.cut_sets:
                    yield from self._cut_sets_of(result, result.cut_sets, quantities)

        figures = (*map(str.capitalize, quantities), "Share", "Cumulative")
        headings = ("Result", "Rank", *figures, "Order", "Events", "Descriptions", "Sequence")
        return Table("Cut sets", headings, rows())

    def _cut_sets_of(self, result: Result, sets: MinimalSets, quantities: Sequence[str]) -> Iterator[Row]:
        own = self._quantity(result)
        total = wording.share_base(sets)
        cumulative = 0.0
        for rank, found in enumerate(self._listing.of(result.top, sets), start=1):
            figure = scientific(found.probability, exact=self._inexact.isdisjoint(found.events))
            figures: list[Cell] = [figure if quantity == own else None for quantity in quantities]
            if total and found.probability is not None:
                cumulative += found.probability
                figures += [Number(found.probability / total, SHARE), Number(cumulative / total, SHARE)]
            else:
                figures += [None, None]
            yield result.top, rank, *figures, *self._members(found.events), found.sequence

    def path_sets(self) -> Table:
        """The ranked path sets of all results."""

        def rows() -> Iterator[Row]:
            for result in self._all:
                ranked = self._listing.of(result.top, result.path_sets) if result.path_sets else ()
                for rank, found in enumerate(ranked, start=1):
                    is_exact = self._inexact.isdisjoint(found.events)
                    figure = scientific(found.probability, wording.DIGITS, is_exact)
                    yield result.top, rank, figure, *self._members(found.events)

        headings = ("Result", "Rank", "Probability that all work", "Order", "Events", "Descriptions")
        return Table("Path sets", headings, rows())

    def _members(self, events: Collection[str]) -> Row:
        labels = [self._label(name) for name in events]
        descriptions = Lines([label or "-" for label in labels]) if any(labels) else None
        return len(events), Lines(list(events) or ["(none)"]), descriptions

    def _label(self, name: str) -> str:
        if name.startswith("/") and not self._model.event(name):  # a complement, with delete-term
            label = self._model.title_of(name[1:])
            return label and f"Not: {label}"
        plant = self._model.plant
        if plant and name in plant.initiators and not self._model.event(name):
            return plant.initiators[name].label
        return self._model.title_of(name)

    def counts(self) -> Table:
        """How many sets were kept, listed or not."""

        def rows() -> Iterator[Row]:
            max_order = self._results.settings.max_order
            for result in self._all:
                families = (
                    ("cut sets", result.cut_sets, max_order, self._quantity(result)),
                    ("path sets", result.path_sets, None, "probability"),
                )
                for kind, sets, most, quantity in families:
                    if sets:
                        yield result.top, kind, "all", sets.count, wording.extent_of(sets, most, quantity)
                        for order, count in sets.by_order.items():
                            yield result.top, kind, order, count, None

        return Table("Set counts", ("Result", "Sets", "Order", "Count", "Extent"), rows())

    def importance(self) -> Table:
        """The measures of each event, the most important first."""

        def rows() -> Iterator[Row]:
            for result in self._all:
                quantity = self._quantity(result)
                truncated = result.importance_truncated
                note = ", ".join(MEASURES[key].title for key in truncated)
                most = None if result.top in self._first else self._results.settings.listed
                for row in (result.importance or ())[:most]:
                    measures = [scientific(getattr(row, key), exact=key not in truncated) for key in MEASURES]
                    about = row.event, self._label(row.event), self._value_of(row.event)
                    yield result.top, *about, *measures, quantity, note

        measures = [measure.title for measure in MEASURES.values()]
        about = ("Result", "Event", "Description", "Value of the event")
        return Table("Importance", (*about, *measures, "Importance for", "From truncated cut sets"), rows())

    def _event_value(self, name: str) -> Number | None:
        if name in self._modules:
            estimate = self._modules[name]
            return scientific(estimate.value, exact=estimate.exact) if estimate else None
        return scientific(self._data.value_of(name))

    def _quantity(self, result: Result) -> str:
        return quantity_of_sets(result, subject_of(result).kind)

    def data(self) -> Iterator[Table]:
        """The events, the common-cause groups and the parameters, as they were analysed."""
        for title, noun, listed in (
            ("Event data", "Event", self._data.events()),
            ("Common causes", "Group", self._data.groups()),
        ):
            rows = [
                (
                    *(row.name, row.description, row.model, row.details),
                    *(scientific(row.rate), general(row.repair_time), general(row.test_interval)),
                    *(scientific(row.probability), scientific(row.frequency), row.source),
                )
                for row in listed
            ]
            yield Table(title, (noun, *DATA_TITLES[1:]), rows)
        parameters = [
            (row.name, row.description, row.definition, scientific(row.value), row.unit, row.source)
            for row in self._data.parameters()
        ]
        yield Table("Parameters", PARAMETER_TITLES, parameters)
