"""The verdict on a target, for page one; and the table and the chart of a sweep."""

from collections.abc import Iterator

from ftconv._analysis.event_trees.leading_total import Lead
from ftconv._analysis.results import Result, Results, Sweep
from ftconv._analysis.what_if.targets import verdict_on
from ftconv._drawing import charts
from ftconv._errors import counted
from ftconv._model.event_trees.outline import outline_of
from ftconv._pdf.answer import HEADLINE_SIZE, brief, figures_of
from ftconv._pdf.flow import Cell, Column, Flow, words
from ftconv._views.listing import LISTS, every_result
from ftconv._views.what_if import estimate_at, limit_text, quantities_in, reason_for, value_text

_MOST_ROWS = 120  # of a sweep; the embedded result has all
_MOST_VERDICTS = 8
_MOST_FURTHER_SWEEPS = 10  # of a plant's totals, sequences and phases
_WORST_FIRST = ("missed", "undecided", "met")


def verdicts(flow: Flow, results: Results, limit: float) -> None:
    """Whether the target is met, and by what."""
    judged = [(result, result.target) for result in every_result(results) if result.target]
    sentence = f"The target of {limit_text(limit)} is {verdict_on(results)}"
    if len(judged) == 1:
        [(result, target)] = judged
        sentence += f" for {brief(result.top)}: {reason_for(result, target)}."
        flow.paragraph(sentence, size=HEADLINE_SIZE, bold=True)
        return
    met = sum(target.verdict == "met" for _, target in judged)
    sentence += f": it is met by {met:,} of {counted(len(judged), 'result')}."
    flow.paragraph(sentence, size=HEADLINE_SIZE, bold=True)
    judged.sort(key=lambda pair: _WORST_FIRST.index(pair[1].verdict))
    rows = [[brief(result.top), target.verdict, reason_for(result, target)] for result, target in judged]
    if rows:
        flow.table([words("Result"), Column("Verdict", right=False), words("Why", 2)], rows[:_MOST_VERDICTS])
    if len(rows) > _MOST_VERDICTS:
        flow.note(f"The embedded result has {len(rows) - _MOST_VERDICTS:,} more verdicts.")


def plant_sweeps(flow: Flow, results: Results) -> None:
    """The sweeps of the leading total and the end states, or of what the settings name."""
    further = list(_further(results))
    named = [pair for pair in further if pair[1].top in results.settings.tops]
    lead = Lead(results, outline_of(results.model, results.mission_time))
    by_name = {result.top: (path, result) for path, result in further}
    leading = [*([lead.total.top] if lead.total else []), *(state.name for state in lead.end_states)]
    overall = [by_name[name] for name in dict.fromkeys(leading) if name in by_name]
    shown = (named or overall or further)[:_MOST_FURTHER_SWEEPS]
    flow.heading("What if")
    for path, result in shown:
        sweep_section(flow, result, path, f"{brief(result.top)}: sweep")
    if len(shown) < len(further):
        flow.note(f"The embedded result has {len(further) - len(shown):,} more sweeps; --top chooses them.")


def sweep_section(flow: Flow, result: Result, path: str, title: str = "Sweep") -> None:
    """A chart and a table of the main figure, if the result has a sweep."""
    sweep = result.sweep
    if not sweep:
        return
    quantity = quantities_in(sweep)[0]
    name = brief(sweep.name)
    flow.heading(f"{title} of {name}", 1)
    caption = f"The {quantity} of {brief(result.top)} against {name}"
    bounds = sorted(
        (point.value, estimate.lower, estimate.upper)
        for point in sweep.points
        if (estimate := estimate_at(point, quantity))
    )
    if len({value for value, _, _ in bounds}) > 1:
        limit = result.target.limit if result.target else None
        flow.drawing(charts.sweep(bounds, name, quantity, limit, flow.width, flow.fonts), caption=caption)
    columns = [quantity.title(), "Lower bound", "Upper bound", "Exact"]
    flow.table([words(name), *map(Column, columns)], _rows(sweep, quantity, path), caption=caption)
    note = "Each row is the model with that one value set. Times are in hours; true is 1, and false is 0."
    if len(sweep.points) > _MOST_ROWS:
        note += f" The embedded result has {len(sweep.points) - _MOST_ROWS:,} more points."
    flow.note(note)


def _rows(sweep: Sweep, quantity: str, path: str) -> Iterator[list[Cell]]:
    for place, point in enumerate(sweep.points[:_MOST_ROWS]):
        if estimate := estimate_at(point, quantity):
            figures = figures_of(estimate, f"{path}.sweep.points.{place}.{quantity}")
            yield [value_text(point), *figures, "yes" if estimate.exact else "no"]
        else:
            yield [value_text(point), "-", "-", "-", "-"]


def _further(results: Results) -> Iterator[tuple[str, Result]]:
    for name in LISTS[1:]:
        for index, result in enumerate(getattr(results, name)):
            yield f"{name}.{index}", result
