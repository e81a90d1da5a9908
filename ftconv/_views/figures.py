"""The short tables of a result: its further figures, its curve, its histogram and its sweep."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from ftconv._analysis.results import Answer, SweepPoint
from ftconv._model.event_trees.subject import Kind
from ftconv._views.result import ResultView, bounded_answer
from ftconv._views.table import Bounded, Cell, Column, Figure, Given, Table, with_bounds, words
from ftconv._views.wording import DIGITS, column_title, digits_near_one

_T = TypeVar("_T")

FROM_CUT_SETS = "Not exact: from the likeliest cut sets."


class FigureRow(NamedTuple):
    """A field of `TimeFigures`, and how it is shown. Its SIL band, if it has any, is the field KEY_band."""

    key: str
    title: str
    unit: str = ""
    is_near_one: bool = False


FIGURE_ROWS = (
    FigureRow("failure_rate", "Failure rate at the mission time", "per hour"),
    FigureRow("mttf", "Mean time to failure", "hours"),
    FigureRow("b10_life", "B10 life", "hours"),
    FigureRow("availability", "Steady-state availability", is_near_one=True),
    FigureRow("unavailability", "Steady-state unavailability"),
    FigureRow("mtbf", "Mean time between failures", "hours"),
    FigureRow("mean_down_time", "Mean down time", "hours"),
    FigureRow("average", "Time average (PFDavg)"),
    FigureRow("failure_frequency", "Average failure frequency (PFH)", "per hour"),
)


def time_figures(of: ResultView) -> Table[FigureRow]:
    """Those that a result has."""
    time = of.result.time
    is_exact = not (time and time.from_cut_sets)

    def figure(row: FigureRow) -> Figure:
        value = getattr(time, row.key)
        digits = digits_near_one(value) if row.is_near_one else DIGITS
        return Figure(value, digits, f"{of.path}.time.{row.key}", is_exact)

    def band(row: FigureRow) -> str | None:
        return getattr(time, f"{row.key}_band", None)

    def unit_and_band(row: FigureRow) -> str:
        return f"{row.unit} ({band(row)} of IEC 61508)".strip() if band(row) else row.unit

    table = Table([row for row in FIGURE_ROWS if getattr(time, row.key, None) is not None])
    table.add("key", words("Field"), lambda row: row.key)
    table.add("title", Column("Figure", right=False), lambda row: row.title)
    table.add("value", Column("Value"), figure)
    table.add("unit", words("Unit or band"), unit_and_band)
    table.add("band", words("Band"), band)
    table.add("notes", words("Notes"), lambda _: "" if is_exact else FROM_CUT_SETS)
    return table


def curve(of: ResultView, most: int | None = None) -> Table[int]:
    """The probability at each step."""
    time = of.result.time
    points = time.curve or () if time else ()
    from_cut_sets = bool(time and time.from_cut_sets)

    def figure(place: int) -> Figure:
        return Figure(points[place][1], DIGITS, f"{of.path}.time.curve.{place}.1", not from_cut_sets)

    table = Table(range(len(points))[:most])
    table.add("hours", Column("Hours"), lambda place: Given(points[place][0]))
    table.add("probability", Column("Probability"), figure)
    table.add("from_cut_sets", words("From cut sets"), lambda _: from_cut_sets)
    table.add("notes", words("Notes"), lambda _: FROM_CUT_SETS if from_cut_sets else "")
    return table


def histogram(of: ResultView) -> Table[tuple[float, float, int]]:
    """How many samples lie in each range."""
    table = Table(of.uncertainty.histogram if of.uncertainty else ())
    table.add("from", Column("From"), lambda row: Figure(row[0]))
    table.add("to", Column("To"), lambda row: Figure(row[1]))
    table.add("samples", Column("Samples"), lambda row: row[2])
    return table


def sweep(of: ResultView, most: int | None = None) -> Table[int]:
    """The figures at each value."""
    name, points = (of.result.sweep.name, of.result.sweep.points) if of.result.sweep else ("", ())

    def estimate(place: int, field: str) -> Bounded | None:
        found = getattr(points[place], field)
        return Bounded(found, DIGITS, f"{of.path}.sweep.points.{place}.{field}") if found else None

    def answer(place: int) -> Bounded | None:
        found = points[place].answer
        return bounded_answer(found, f"{of.path}.sweep.points.{place}.answer") if found else None

    table = Table(range(len(points))[:most])
    table.add("name", words("Swept"), lambda _: name)
    table.add("value", words("Value"), lambda place: Given(points[place].value))
    add_estimates(table, estimate, lambda _: of.kind, of.frequency_unit)
    add_answers(table, answer, lambda place: points[place].answer or of.result.answer, [of])
    return table


def swept_quantities(of: ResultView) -> list[str]:
    """The figures that any point of a sweep has, the main one first."""
    if of.is_measured:
        return ["answer"]
    points: tuple[SweepPoint, ...] = tuple(of.result.sweep.points) if of.result.sweep else ()
    fields = ("frequency", "probability")
    return [field for field in fields if any(getattr(point, field) for point in points)] or ["probability"]


ESTIMATES_APART = ("frequency", "top_probability", "conditional_probability", "summed_probability")
"""The keys of `add_estimates` under which no sum or chart can mix two quantities."""


def add_estimates(
    table: Table[_T], estimate: Callable[[_T, str], Bounded | None], kind: Callable[[_T], Kind], unit: str
) -> None:
    """The columns of the frequency and the probability, for rows that are results or points of a sweep."""

    def probability_if(holds: Callable[[_T], bool]) -> Callable[[_T], Bounded | None]:
        return lambda row: estimate(row, "probability") if holds(row) else None

    def is_a_sum(row: _T) -> bool:
        """One that has a frequency has a probability only by chance."""
        return kind(row).is_total and not kind(row).has_one_initiator and not estimate(row, "frequency")

    def main_probability(row: _T) -> Cell:
        return None if estimate(row, "frequency") else estimate(row, "probability") or "no data"

    def is_exact(row: _T) -> bool:
        known = list(filter(None, (estimate(row, "frequency"), estimate(row, "probability"))))
        return bool(known) and all(cell.estimate.exact for cell in known)

    table.add(
        "frequency", with_bounds(column_title("frequency", unit)), lambda row: estimate(row, "frequency")
    )
    table.add("probability", with_bounds("Probability"), lambda row: estimate(row, "probability"))
    for key, title, holds in (
        ("top_probability", "Probability", lambda row: kind(row) is Kind.TOP),
        ("conditional_probability", "Conditional probability", lambda row: kind(row).has_one_initiator),
        ("summed_probability", "Sum of conditional probabilities", is_a_sum),
    ):
        table.add(key, with_bounds(title), probability_if(holds))
    table.add("main_probability", with_bounds("Probability"), main_probability)
    table.add("exact", Column("Exact"), is_exact)


def add_answers(
    table: Table[_T],
    cell: Callable[[_T], Bounded | None],
    answer: Callable[[_T], Answer],
    listed: Sequence[ResultView],
) -> None:
    """The columns of the answer, for rows that are those results or the points of their sweep."""

    def how_sure(row: _T) -> str:
        found = cell(row)
        return (found.unbounded or ("exact" if found.estimate.exact else "bounds")) if found else ""

    titles = {column_title(of.quantity, of.unit) for of in listed if of.estimate or len(listed) == 1}
    table.add("answer", with_bounds(titles.pop() if len(titles) == 1 else "Answer"), cell)
    table.add("sureness", words("How sure", 0.6), how_sure)
    table.add("measure", words("Measure"), lambda row: answer(row).measure)
    table.add("unit", words("Unit"), lambda row: answer(row).unit)
    table.add("answer_value", Column("Answer"), lambda row: Figure(answer(row).value))
    table.add("answer_lower", Column("Lower bound"), lambda row: Figure(answer(row).lower))
    table.add("answer_upper", Column("Upper bound"), lambda row: Figure(answer(row).upper))
