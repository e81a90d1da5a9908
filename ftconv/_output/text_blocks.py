"""One result in full, as lines for a terminal."""

import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence

from ftconv._analysis.results import Estimate, MinimalSets, Result, Results, Sweep, subject_of
from ftconv._model.event_trees.subject import Kind
from ftconv._views import what_if, wording
from ftconv._views.kinds import quantity_of_sets
from ftconv._views.listing import Listing
from ftconv._views.wording import DIGITS, MEASURES, TABLE_DIGITS, figure, percent, whole

_WIDTH = 100  # of an underline, and of text that is wrapped
_FIGURE_WIDTH = 11  # of the column of the sets' figures, at least
_NO_BREAK_SPACE = "\xa0"
_PROBABILITY_TITLES = {
    Kind.TOP: "Probability of failure",
    Kind.SEQUENCE: "Probability, given the initiator",
    Kind.INITIATOR: "Probability, given the initiator",
}


def block(result: Result, results: Results, listing: Listing) -> Iterator[str]:
    """All figures of a result, under its name."""
    yield from head(result, results)
    yield from lists(result, results, listing)


def head(result: Result, results: Results) -> Iterator[str]:
    """The name of a result, and its main figures."""
    kind = subject_of(result).kind
    label = result.label
    if kind is not Kind.TOP:
        label = f"{label} ({kind.value})" if label else kind.value
    yield from heading(f"{result.top}: {label}" if label else result.top)
    yield from table(_summary(result, results))
    if result.sweep:
        yield from _sweep(result.sweep)


def _sweep(sweep: Sweep) -> Iterator[str]:
    quantities = what_if.quantities_in(sweep)
    rows = [[sweep.name, *(quantity.capitalize() for quantity in quantities)]]
    for point in sweep.points:
        estimates = [what_if.estimate_at(point, quantity) for quantity in quantities]
        cells = [_estimate(estimate, None, DIGITS) if estimate else "not known" for estimate in estimates]
        rows.append([what_if.value_text(point), *cells])
    yield from ["", f"Sweep of {sweep.name}"]
    yield from table(rows)


def dynamic_modules(results: Results) -> Iterator[str]:
    """The table of the parts that were solved as Markov chains."""
    yield from ["", *heading("Dynamic modules"), wording.MODULES_AS_EVENTS]
    rows = [["Module", "States", "Probability", "Events"]]
    for module in results.modules:
        states = "-" if module.states is None else f"{module.states:,}"
        probability = _estimate(module.probability, None, DIGITS)
        rows.append([module.name, states, probability, wording.events_of(module)])
    yield from table(rows)


def heading(title: str) -> list[str]:
    """A title with its underline."""
    return [title, "=" * min(len(title), _WIDTH)]


def lists(result: Result, results: Results, listing: Listing) -> Iterator[str]:
    """The sets of a result, its importance and its curve."""
    settings = results.settings
    kind = subject_of(result).kind
    quantity = quantity_of_sets(result, kind)
    if sets := result.cut_sets:
        yield from _counts("Minimal cut sets", sets, settings.max_order, quantity)
        yield from _ranking(result.top, sets, listing, wording.share_base(sets), quantity)
    if sets := result.path_sets:
        yield from _counts("Minimal path sets", sets, None, "probability")
        yield from _ranking(result.top, sets, listing, None, "probability")
    if result.importance and settings.listed != 0:
        yield from _importance(result, settings.listed, None if kind is Kind.TOP else quantity)
    if result.time and result.time.curve:
        yield from ["", "Probability over time"]
        points = [(f"{hours:g}", figure(probability)) for hours, probability in result.time.curve]
        yield from table([("Hours", "Probability"), *points])


def _summary(result: Result, results: Results) -> Iterator[tuple[str, str]]:
    kind = subject_of(result).kind
    if result.frequency:
        yield "Frequency", _estimate(result.frequency, None, DIGITS)
    if kind is not Kind.TOP and not (result.frequency or result.probability):
        yield "Frequency", "not known: events or initiators lack data"
    elif result.probability or not result.frequency:
        title = _PROBABILITY_TITLES.get(kind, "Sum of conditional probabilities")
        yield title, _estimate(result.probability, result.reliability, DIGITS)
    if result.reliability and result.top in results.model.diagrams:
        digits = wording.near_one(result.reliability)
        yield "Reliability", _estimate(result.reliability, result.probability, digits)
    if target := result.target:
        yield "Target", f"{target.verdict}: {what_if.reason_for(result, target)}"
    if method := wording.method_of(results.settings, result):
        yield "Method", method
    if wording.at_mission_time(results):
        yield "Mission time", f"{results.mission_time:g} hours"
    if not result.coherent and kind is Kind.TOP:
        yield "Logic", "has negation"
    for row in wording.time_rows(result):
        yield row.title, f"{figure(row.value, row.digits)} {row.suffix}"
    if result.time:
        for note in result.time.notes:
            yield "Note", note
    if spread := result.uncertainty:
        yield (
            "Uncertainty of the frequency" if result.frequency and result.probability else "Uncertainty",
            f"{spread.samples:,} samples, seed {spread.seed}, {spread.clipped:,} draws clipped",
        )
        for key, title in wording.UNCERTAINTY_ROWS.items():
            yield f"  {title}", figure(getattr(spread, key), TABLE_DIGITS)
        if note := wording.what_is_sampled(result):
            yield "  Note", note


def _estimate(estimate: Estimate | None, complement: Estimate | None, digits: int) -> str:
    if not estimate:
        return "not known: events lack data"
    value = figure(estimate.value, digits)
    if gap := wording.short_of_one(estimate, complement):
        return f"{value}  (rounded; it is {gap})"
    if estimate.exact:
        return f"{value}  (exact)"
    if is_exact_beside(estimate):
        return f"{value}  (approximate; the exact figure is {figure(estimate.lower, digits)})"
    lower = figure(estimate.lower, digits, "down")
    upper = figure(estimate.upper, digits, "up")
    return f"{value}  (not exact; the true value lies between {lower} and {upper})"


def is_exact_beside(estimate: Estimate) -> bool:
    """Whether the bounds give the exact figure beside an approximate value, as with delete-term."""
    return not estimate.exact and estimate.lower == estimate.upper


def _counts(title: str, sets: MinimalSets, max_order: int | None, quantity: str) -> Iterator[str]:
    yield ""
    yield f"{title}: {whole(sets.count)} ({wording.extent_of(sets, max_order, quantity)})"
    if not sets.by_order:
        return
    label = "By order  "
    orders = ", ".join(f"{order}:{_NO_BREAK_SPACE}{whole(count)}" for order, count in sets.by_order.items())
    for line in textwrap.wrap(label + orders, _WIDTH, subsequent_indent=" " * len(label)):
        yield "  " + line.replace(_NO_BREAK_SPACE, " ")


def _ranking(
    top: str, sets: MinimalSets, listing: Listing, total: float | None, quantity: str
) -> Iterator[str]:
    """The ranked sets, with their shares of `total` if there is one. They stream, so the widths are fixed."""
    title = quantity.capitalize().rjust(_FIGURE_WIDTH)
    if sets.ranked:
        share_titles = "    Share  Cumulative" if total else ""
        yield f"    Rank  {title}{share_titles}  Order  Events"
    cumulative = 0.0
    rank = 0
    for rank, found in enumerate(listing.of(top, sets), start=1):
        cells = [f"{rank:>6}", figure(found.probability, TABLE_DIGITS).rjust(len(title))]
        if total:
            probability = found.probability or 0.0
            cumulative += probability
            cells += [f"{percent(probability / total):>7}", f"{percent(cumulative / total):>10}"]
        cells += [f"{len(found.events):>5}", ", ".join(found.events) or "(none)"]
        if found.sequence:
            cells.append(f"(in {found.sequence})")
        yield "  " + "  ".join(cells)
    if rank < sets.count:
        yield more(sets.count - rank)


def _importance(result: Result, listed: int | None, quantity: str | None) -> Iterator[str]:
    rows = result.importance or ()
    truncated = ", ".join(MEASURES[key].title for key in result.importance_truncated)
    yield ""
    title = f"Importance for the {quantity}" if quantity else "Importance"
    yield f"{title} ({truncated} from truncated cut sets)" if truncated else title
    titles = [measure.title for measure in MEASURES.values()]
    cells = []
    for row in rows[:listed]:
        figures = [figure(getattr(row, key), TABLE_DIGITS) for key in MEASURES]
        cells.append([*figures, row.event])
    yield from table([[*titles, "Event"], *cells], str.rjust)
    if len(cells) < len(rows):
        yield more(len(rows) - len(cells))


def more(count: int) -> str:
    """The last line of a list that `--list` cut short."""
    return f"  ... and {whole(count)} more; --list shows them"


def table(rows: Iterable[Sequence[str]], align: Callable[[str, int], str] = str.ljust) -> Iterator[str]:
    """Columns of even width; the last one runs free."""
    rows = list(rows)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for *cells, last in rows:
        yield "  " + "  ".join([*map(align, cells, widths), last])
