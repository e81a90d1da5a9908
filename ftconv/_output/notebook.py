"""Models and results as a notebook shows them."""

from collections.abc import Iterable, Iterator, Sequence
from html import escape
from typing import Any

from ftconv._analysis.results import Result, Results
from ftconv._analysis.settings import Settings
from ftconv._errors import FtconvError, counted
from ftconv._model.event_trees.subject import Kind
from ftconv._model.model import Model
from ftconv._views import rankings, summaries
from ftconv._views.figures import ESTIMATES_APART
from ftconv._views.listing import Listing
from ftconv._views.result import ResultView
from ftconv._views.run import RunView
from ftconv._views.table import Cell, Items, Table, words
from ftconv._views.wording import printable, whole

_MOST_DRAWN = 300  # gates, events and nodes; a larger model shows its repr
_MOST_RESULTS = 30
_MOST_SETS = 10
_MOST_WARNINGS = 10
_NO_MATHEMATICS = "tex2jax_ignore mathjax_ignore"  # or a notebook would typeset what is between two $


def picture_of(model: Model) -> str | None:
    """The drawing of a small model as SVG; None for one that is large or cannot be drawn."""
    from ftconv._output.picture_files import drawing_of

    nodes = sum(len(diagram.nodes) for diagram in model.diagrams.values())
    if not model.tops or len(model.gates) + len(model.basic_events) + nodes > _MOST_DRAWN:
        return None
    try:
        _declaration, _, picture = drawing_of(model).decode().partition("\n")
    except FtconvError:
        return None
    return picture


def html_of_results(results: Results) -> str:
    """A row for each result, the sets of one that stands alone, and the warnings."""
    run = RunView(results)
    listed = sorted(run.every, key=lambda each: each.kind not in (Kind.END_STATE, Kind.PLANT))
    parts = [_note(f"Caveat: {caveat}") for caveat in results.caveats[:_MOST_WARNINGS]]
    parts.append(_summary(run, listed[:_MOST_RESULTS]))
    if len(listed) > _MOST_RESULTS:
        parts.append(_note(f'and {len(listed) - _MOST_RESULTS:,} more; frame("summary") has them all'))
    parts.append(_note(f"Mission time: {results.mission_time:g} hours"))
    if len(listed) == 1:
        parts += _cut_sets(run, listed[0])
    parts += [_note(f"Warning: {warning}") for warning in results.warnings[:_MOST_WARNINGS]]
    if len(results.warnings) > _MOST_WARNINGS:
        parts.append(_note(f"and {counted(len(results.warnings) - _MOST_WARNINGS, 'more warning')}"))
    return _division(parts)


def html_of_result(result: Result) -> str:
    """The main figures of a result, and its first cut sets."""
    run = RunView(Results([result], (), 0.0, Settings(), Model()))  # a result does not know its run
    return _division([_summary(run, run.tops), *_cut_sets(run, run.tops[0])])


def _summary(run: RunView, listed: Sequence[ResultView]) -> str:
    table = summaries.summary(run, listed)
    table.add("count", words("Cut sets"), _count)
    table.add("top_probability", words("Probability"), _probability_of_a_top)
    main = summaries.main_columns(listed, *ESTIMATES_APART)
    return _table(table.only("name", "description", *main, "target", "verdict", "count", name="Top"))


def _probability_of_a_top(of: ResultView) -> Cell:
    if not of.estimate:
        return "not known"
    return of.bounded("probability") if of.kind is Kind.TOP else None


def _count(of: ResultView) -> str:
    sets = of.result.cut_sets
    if sets is None:
        return ""
    return whole(sets.count) if sets.complete else f"{whole(sets.count)} (truncated)"


def _cut_sets(run: RunView, of: ResultView) -> Iterator[str]:
    sets = of.cut_sets
    if not sets or not sets.ranked:
        return
    table = rankings.ranking(run, of, "cut_sets", Listing(), _MOST_SETS)
    table.add("events", words("Cut set"), lambda row: Items(row.found.events, " & "))
    yield _table(table.only("events", "value"))
    shown = min(len(sets.ranked), _MOST_SETS)
    if sets.count > shown:
        yield _note(f"The first {shown} of {whole(sets.count)} cut sets")


def _table(table: Table[Any]) -> str:
    def row(tag: str, texts: Sequence[str]) -> str:
        written = (f'<{tag} style="text-align: left">{_text(text)}</{tag}>' for text in texts)
        return f"<tr>{''.join(written)}</tr>"

    columns, rows = table.texts()
    titles = [column.title for column in columns]
    body = "\n".join(row("td", texts) for texts in rows)
    return f"<table>\n<thead>{row('th', titles)}</thead>\n<tbody>\n{body}\n</tbody>\n</table>"


def _note(text: str) -> str:
    return f"<p>{_text(text)}</p>"


def _division(parts: Iterable[str]) -> str:
    return "\n".join([f'<div class="{_NO_MATHEMATICS}">', *parts, "</div>"])


def _text(text: str) -> str:
    return escape(printable(text))
