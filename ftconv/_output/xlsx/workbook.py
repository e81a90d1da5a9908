"""The sheets of a workbook of results, in their order, and what they say of the run."""

from collections.abc import Iterator
from dataclasses import fields

from ftconv._analysis.results import Result, Results
from ftconv._analysis.settings import Settings, option_name, sweep_of
from ftconv._analysis.what_if.targets import verdict_on
from ftconv._errors import counted, some
from ftconv._output.xlsx import figures
from ftconv._output.xlsx.book import Book
from ftconv._output.xlsx.cells import Row, Table
from ftconv._output.xlsx.rankings import Rankings
from ftconv._pdf.plant_view import PlantView
from ftconv._version import VERSION
from ftconv._views import what_if, wording
from ftconv._views.listing import Listing, every_result

_MOST_IN_A_REMARK = 6  # files or overrides; the sheet of settings has all
_NOT_THE_BASELINE = "Not the baseline: values were set for this run"
_LEGEND = {
    "≈": "before a number: it is not exact. Where bounds stand beside it, they enclose the true figure",
    "Share": "of a cut set: its part of the sum over all kept cut sets, listed or not",
    **{measure.title: measure.meaning for measure in wording.MEASURES.values()},
}


def workbook_of(results: Results, listing: Listing) -> bytes:
    """The file. Whatever Excel's limits changed is added to the listing's warnings."""
    book = Book(_NOT_THE_BASELINE if results.settings.overrides else f"ftconv {VERSION}")
    for table in _tables(results, listing):
        book.add(table)
    warnings = [*results.warnings, *listing.warnings, *book.warnings]
    book.add(Table("Warnings", ["Warning"], [[warning] for warning in warnings]))
    listing.warnings += book.warnings
    return book.saved()


def _tables(results: Results, listing: Listing) -> Iterator[Table]:
    plant = PlantView(results) if results.sequences or results.totals or results.phases else None
    leading = _leading(results, plant)
    yield figures.main_figures("Summary", leading, results, plant, list(_remarks(results)))
    lists = {"Totals": results.totals, "Sequences": results.sequences, "Phases": results.phases}
    for title, listed in lists.items():
        yield figures.main_figures(title, listed, results, plant, ())
    rankings = Rankings(results, leading, listing)
    yield rankings.cut_sets()
    yield rankings.path_sets()
    yield rankings.counts()
    yield rankings.importance()
    yield figures.over_time(results)
    yield figures.curve(results)
    yield figures.uncertainty(results)
    yield figures.histogram(results)
    yield figures.sweep(results)
    yield figures.dynamic_modules(results)
    yield from rankings.data()
    yield Table("Settings", ("Setting", "Value"), _settings(results))
    yield Table("Legend", ("Term", "Meaning"), _LEGEND.items())


def _leading(results: Results, plant: PlantView | None) -> list[Result]:
    """A plant's total, what was named or judged, and the tops."""
    names = [plant.lead.name] if plant and plant.lead else []
    every = {result.top: result for result in every_result(results)}
    names += [name for name, result in every.items() if result.target or name in results.settings.tops]
    names += [result.top for result in results]
    return [every[name] for name in dict.fromkeys(names or every)]


def _remarks(results: Results) -> Iterator[str]:
    """What a reader must know before the figures."""
    settings = results.settings
    yield f"Model: {some(_files(results, 'model'), _MOST_IN_A_REMARK) or results.model.name}"
    if data := _files(results, "data"):
        yield f"Event data from: {some(data, _MOST_IN_A_REMARK)}"
    if settings.overrides:
        yield f"{_NOT_THE_BASELINE}: {some(_overrides(settings), _MOST_IN_A_REMARK)}"
    if settings.target is not None:
        yield f"The target of {what_if.limit_text(settings.target)} is {verdict_on(results)}."
    sentences = [f"Mission time: {results.mission_time:.15g} hours."]
    families = [sets for each in every_result(results) for sets in (each.cut_sets, each.path_sets) if sets]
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


def _files(results: Results, role: str) -> list[str]:
    return [source.name for source in results.model.sources if source.role == role]


def _overrides(settings: Settings) -> list[str]:
    return [f"{name}={_typed(value)}" for name, value in settings.overrides.items()]


def _typed(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value).removesuffix(".0")


def _settings(results: Results) -> Iterator[Row]:
    """The files, and each option that is not at its default, as it would be typed."""
    settings, defaults = results.settings, Settings()
    yield "Program", f"ftconv {VERSION}"
    for source in results.model.sources:
        yield f"{source.role.capitalize()} file", source.name
    yield option_name("mission_time"), f"{results.mission_time:.15g} hours"
    for field in fields(settings):
        value, option = getattr(settings, field.name), option_name(field.name)
        if value == getattr(defaults, field.name) or field.name == "mission_time":
            continue
        match field.name:
            case "overrides":
                yield from ((option, override) for override in _overrides(settings))
            case "tops":
                yield from ((option, top) for top in settings.tops)
            case "sweep":
                name, values = sweep_of(settings)
                yield option, f"{name}={','.join(map(_typed, values))}"
            case "listed" if value is None:
                yield option, "all"
            case _:
                yield option, _typed(value)
