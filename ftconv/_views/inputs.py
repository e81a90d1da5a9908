"""The tables of what a run was given: the data of its events, its parameters and its settings."""

from collections.abc import Sequence
from dataclasses import fields

from ftconv._analysis.settings import Settings, option_name
from ftconv._views.event_data import DataRow, ParameterRow
from ftconv._views.table import Column, Figure, Given, Items, Table, words
from ftconv._views.wording import column_title

_UNITS = {"hours-1": "per hour", "years-1": "per year", "fit": "FIT"}


def event_data(rows: Sequence[DataRow], noun: str, frequency_unit: str = "") -> Table[DataRow]:
    """That of events, or of common-cause groups."""
    table = Table(rows)
    table.add("name", words(noun, 1.5), lambda row: row.name)
    table.add("description", words("Description", 1.5), lambda row: row.description)
    table.add("model", words("Model", 1.5), lambda row: row.model)
    table.add("details", words("Details"), lambda row: row.details)
    table.add("rate", Column("Rate (/h)"), lambda row: _figure(row.rate))
    table.add("repair_time", Column("Repair time (h)"), lambda row: _hours(row.repair_time))
    table.add("test_interval", Column("Test interval (h)"), lambda row: _hours(row.test_interval))
    table.add("probability", Column("Probability"), lambda row: _figure(row.probability))
    table.add(
        "frequency", Column(column_title("frequency", frequency_unit)), lambda row: _figure(row.frequency)
    )
    table.add("source", words("Source"), lambda row: row.source)
    return table


def parameters(rows: Sequence[ParameterRow]) -> Table[ParameterRow]:
    """Each with its definition and its value."""
    table = Table(rows)
    table.add("name", words("Parameter", 1.5), lambda row: row.name)
    table.add("description", words("Description", 2), lambda row: row.description)
    table.add("definition", words("Definition", 2), lambda row: row.definition)
    table.add("value", Column("Value"), lambda row: _figure(row.value))
    table.add("unit", Column("Unit", right=False), lambda row: _UNITS.get(row.unit, row.unit))
    table.add("source", words("Source"), lambda row: row.source)
    return table


def _figure(value: float | None) -> Figure | None:
    return None if value is None else Figure(value)


def _hours(value: float | None) -> Given | None:
    return None if value is None else Given(value)


def changed_settings(settings: Settings) -> Table[str]:
    """Each setting that is not at its default, as it would be typed."""
    defaults = Settings()
    names = [field.name for field in fields(Settings)]
    table = Table([name for name in names if getattr(settings, name) != getattr(defaults, name)])
    table.add("field", words("Field"), lambda name: name)
    table.add("option", Column("Setting", right=False), option_name)
    table.add("values", words("Value"), lambda name: Items(typed_values(settings, name)))
    return table


def typed_values(settings: Settings, name: str) -> list[str]:
    """What follows an option, for each time that it is given."""
    value = getattr(settings, name)
    match name:
        case "overrides":
            return [f"{key}={_typed(given)}" for key, given in value.items()]
        case "sweep":
            return [f"{key}={','.join(map(_typed, values))}" for key, values in value.items()]
        case "tops" | "target" if isinstance(value, tuple):
            return list(value)
        case "listed" if value is None:
            return ["all"]
    return [_typed(value)]


def _typed(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)
