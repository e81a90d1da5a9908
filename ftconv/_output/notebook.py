"""Models and results as a notebook shows them."""

from collections.abc import Iterable, Iterator, Sequence
from html import escape
from itertools import islice

from ftconv._analysis.results import Estimate, Result, Results
from ftconv._errors import FtconvError, counted
from ftconv._model.model import Model
from ftconv._views.listing import every_result
from ftconv._views.wording import TABLE_DIGITS, figure, printable, whole

_MOST_DRAWN = 300  # gates, events and nodes; a larger model shows its repr
_MOST_RESULTS = 30
_MOST_SETS = 10
_MOST_WARNINGS = 10
_NO_MATHEMATICS = "tex2jax_ignore mathjax_ignore"  # or a notebook would typeset what is between two $


def picture_of(model: Model) -> str | None:
    """The drawing of a small model as SVG; None for one that is large or cannot be drawn."""
    from ftconv._output.svg import drawing_of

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
    listed = sorted(every_result(results), key=lambda result: not result.top.startswith("*/"))
    parts = [_summary(listed[:_MOST_RESULTS])]
    if len(listed) > _MOST_RESULTS:
        parts.append(_note(f'and {len(listed) - _MOST_RESULTS:,} more; frame("summary") has them all'))
    parts.append(_note(f"Mission time: {results.mission_time:g} hours"))
    if len(listed) == 1:
        parts += _cut_sets(listed[0])
    parts += [_note(f"Warning: {warning}") for warning in results.warnings[:_MOST_WARNINGS]]
    if len(results.warnings) > _MOST_WARNINGS:
        parts.append(_note(f"and {counted(len(results.warnings) - _MOST_WARNINGS, 'more warning')}"))
    return _division(parts)


def html_of_result(result: Result) -> str:
    """The main figures of a result, and its first cut sets."""
    return _division([_summary([result]), *_cut_sets(result)])


def _summary(results: Sequence[Result]) -> str:
    columns = {
        "Top": [result.top for result in results],
        "Description": [result.label for result in results],
        "Frequency": [_estimate(result.frequency) for result in results],
        "Probability": [_probability(result) for result in results],
        "Target": [_verdict(result) for result in results],
        "Cut sets": [_count(result) for result in results],
    }
    filled = {title: cells for title, cells in columns.items() if any(cells)}
    return _table(list(filled), zip(*filled.values(), strict=True))


def _probability(result: Result) -> str:
    if result.probability and result.frequency:
        return f"{_estimate(result.probability)}, given the initiator"
    return _estimate(result.probability) or ("" if result.frequency else "not known")


def _estimate(estimate: Estimate | None) -> str:
    if estimate is None:
        return ""
    if estimate.exact:
        return f"{figure(estimate.value)} (exact)"
    lower = figure(estimate.lower, rounding="down")
    upper = figure(estimate.upper, rounding="up")
    return f"{figure(estimate.value)} (from {lower} to {upper})"


def _verdict(result: Result) -> str:
    return f"{result.target.limit:g}: {result.target.verdict}" if result.target else ""


def _count(result: Result) -> str:
    sets = result.cut_sets
    if sets is None:
        return ""
    return whole(sets.count) if sets.complete else f"{whole(sets.count)} (truncated)"


def _cut_sets(result: Result) -> Iterator[str]:
    sets = result.cut_sets
    first = list(islice(sets.ranked, _MOST_SETS)) if sets else []
    if not sets or not first:
        return
    rows = [(" & ".join(each.events) or "(empty)", figure(each.probability, TABLE_DIGITS)) for each in first]
    is_frequency = result.frequency and not result.probability
    yield _table(["Cut set", "Frequency" if is_frequency else "Probability"], rows)
    if sets.count > len(first):
        yield _note(f"The first {len(first)} of {whole(sets.count)} cut sets")


def _table(titles: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def row(tag: str, cells: Sequence[str]) -> str:
        written = (f'<{tag} style="text-align: left">{_text(cell)}</{tag}>' for cell in cells)
        return f"<tr>{''.join(written)}</tr>"

    body = "\n".join(row("td", cells) for cells in rows)
    return f"<table>\n<thead>{row('th', titles)}</thead>\n<tbody>\n{body}\n</tbody>\n</table>"


def _note(text: str) -> str:
    return f"<p>{_text(text)}</p>"


def _division(parts: Iterable[str]) -> str:
    return "\n".join([f'<div class="{_NO_MATHEMATICS}">', *parts, "</div>"])


def _text(text: str) -> str:
    return escape(printable(text))
