"""A top's answer in plain words, and the summary of many tops."""

from ftconv._analysis.record import Record
from ftconv._analysis.results import Estimate, Result, Results
from ftconv._errors import counted
from ftconv._model.model import Model
from ftconv._pdf.flow import Cell, Column, Figure, Flow, Jump, Names, words
from ftconv._solve.time.proof_tests import tests_under
from ftconv._views import wording
from ftconv._views.wording import figure, percent, whole

_MOST_NAMED = 8
_CONTRIBUTORS = 5
_LONGEST_TEXT = 200
_WITH_CHAINS = ", with a Markov chain for each dynamic module"
HEADLINE_SIZE = 12


def figures_of(estimate: Estimate, path: str, digits: int = 6) -> tuple[Figure, Figure, Figure]:
    """An estimate's value, and its bounds rounded outward."""
    return (
        Figure(figure(estimate.value, digits), f"{path}.value"),
        Figure(figure(estimate.lower, digits, "down"), f"{path}.lower"),
        Figure(figure(estimate.upper, digits, "up"), f"{path}.upper"),
    )


def described(model: Model, events: tuple[str, ...]) -> str:
    """The descriptions of a set's events, or nothing if none has one."""
    labels = [_label_of(model, name) for name in events]
    return "; ".join(label or name for label, name in zip(labels, events, strict=True)) if any(labels) else ""


def _label_of(model: Model, event: str) -> str:
    """In the cut sets of a sequence, /NAME is the complement of an event."""
    if model.event(event) or not event.startswith("/"):
        return model.label_of(event)
    label = model.label_of(event.removeprefix("/"))
    return label and f"not: {label}"


def answer(flow: Flow, record: Record, index: int, contributors: bool) -> None:
    """The figure, how sure it is, and what it mostly comes from."""
    results = record.results
    result = results[index]
    if result.label:
        flow.paragraph(f"{result.top}: {result.label}")
    _headline(flow, results, index)
    if _has_pfd_average(result, results.model):
        _pfd_average(flow, result, index)
    if result.top in results.model.diagrams:
        _reliability(flow, result, index)
    if result.limited:
        flow.paragraph(
            "The time or memory limit cut this analysis short. The bounds hold, but another run may give"
            " other figures.",
            bold=True,
        )
    if not result.coherent:
        flow.paragraph(
            "The logic has negation. A cut set makes the top occur when just its events fail and all others"
            " work."
        )
    if sets := result.cut_sets:
        count: str | Figure = whole(sets.count)
        if sets.count < wording.ASTRONOMICAL:
            count = Figure(whole(sets.count), f"{index}.cut_sets.count")
        extent = wording.extent_of(sets, results.settings.max_order)
        single_points = _single_points(result, record.details[result.top].single_points, results.model)
        flow.paragraph("Minimal cut sets: ", count, f" ({extent}). {single_points}")
    if contributors:
        _contributors(flow, results, index)


def _headline(flow: Flow, results: Results, index: int) -> None:
    result = results[index]
    name, estimate = wording.headline(result)
    if not estimate:
        flow.paragraph(
            "No probability can be given, because some events have no data. The warnings name them.",
            size=HEADLINE_SIZE,
        )
        return
    value, lower, upper = figures_of(estimate, f"{index}.{name}")
    if result.frequency:
        start = f"The frequency of {result.top} is "
        end = ", in the unit of its initiating events."
    else:
        is_diagram = result.top in results.model.diagrams
        subject = "the system has failed" if is_diagram else f"the top event {result.top} has occurred"
        verb = "is" if estimate.exact else "is estimated at"
        start = f"The probability that {subject}{wording.at_mission_time(results)} {verb} "
        end = _ending(estimate, result.reliability)
    flow.paragraph(start, value, end, size=HEADLINE_SIZE)
    method = wording.method_of(results.settings, result)
    if method and _has_modules(results.model, result.top):
        method += _WITH_CHAINS
    how_sure(flow, estimate, (lower, upper), method)


def _has_modules(model: Model, top: str) -> bool:
    return bool(model.modules) and not model.modules.keys().isdisjoint(model.under(top))


def how_sure(
    flow: Flow,
    estimate: Estimate,
    bounds: tuple[Figure, Figure],
    method: str,
    doubt: str = "This figure is not exact.",
) -> None:
    """That a figure is exact, or else its bounds; and the method, if one gave it."""
    end = f". Method: {method}." if method else "."
    if estimate.exact:
        flow.paragraph(f"This figure is exact for the model{end}")
    else:
        lower, upper = bounds
        flow.paragraph(f"{doubt} The true value is guaranteed to lie between ", lower, " and ", upper, end)


def _has_pfd_average(result: Result, model: Model) -> bool:
    """Whether a top has tested components and its time average."""
    if not result.time or result.time.average is None:
        return False
    events = filter(None, map(model.basic_events.get, model.under(result.top)))
    return any(tests_under(model, [event.value for event in events]))


def _average_of(result: Result, index: int, digits: int) -> Figure:
    average = result.time.average if result.time else None
    return Figure(figure(average, digits), f"{index}.time.average")


def _pfd_average(flow: Flow, result: Result, index: int) -> None:
    band = result.time.average_band if result.time else None
    end = f", {band} of IEC 61508." if band else ". No SIL band is given: see Over time."
    average = _average_of(result, index, wording.DIGITS)
    flow.paragraph("Averaged over the mission (PFDavg), it is ", average, end, size=HEADLINE_SIZE)
    flow.paragraph(
        "Components are tested, so the probability rises and falls like a saw-tooth. The figure at the"
        " mission time is one point of that: a peak, if tests are then due. The average is a numerical"
        " integral, without guaranteed bounds. A band is no claim that a safety integrity level is met."
    )


def _reliability(flow: Flow, result: Result, index: int) -> None:
    if not (reliability := result.reliability):
        return
    value, lower, upper = figures_of(reliability, f"{index}.reliability", wording.near_one(reliability))
    bounds: tuple[str | Figure, ...] = () if reliability.exact else (", between ", lower, " and ", upper)
    end = _ending(reliability, result.probability)
    flow.paragraph("The reliability, or availability where components are restored, is ", value, *bounds, end)


def _ending(estimate: Estimate, complement: Estimate | None) -> str:
    gap = wording.short_of_one(estimate, complement)
    return f" when rounded: it is {gap}." if gap else "."


def _single_points(result: Result, names: tuple[str, ...], model: Model) -> str:
    sets = result.cut_sets
    if not sets or (sets.complete and not sets.count):
        return "The top event cannot occur."
    if 0 in sets.by_order:
        return "The top event occurs with nothing failed."
    count = sets.by_order.get(1, 0)
    if _has_modules(model, result.top):
        return f"{wording.MODULES_AS_EVENTS} So the sets do not tell every single point of failure."
    if not count:
        return "There is no single point of failure" + ("." if sets.complete else " among them.")
    more = f" and {count - _MOST_NAMED:,} more" if count > _MOST_NAMED else ""
    return f"{counted(count, 'single point')} of failure: {', '.join(names[:_MOST_NAMED])}{more}."


def _contributors(flow: Flow, results: Results, index: int) -> None:
    result, model = results[index], results.model
    sets = result.cut_sets
    total = wording.share_base(sets) if sets else None
    if not sets or not total or not sets.ranked:
        return
    flow.heading("Largest contributors", 1)
    rows: list[list[Cell]] = []
    for rank, found in enumerate(sets.ranked[:_CONTRIBUTORS]):
        probability = Figure(figure(found.probability, 4), f"{index}.cut_sets.ranked.{rank}.probability")
        share = percent((found.probability or 0) / total)
        rows.append(
            [
                Names(brief(", ".join(found.events)) or "(none)", found.events),
                brief(described(model, found.events)),
                probability,
                share,
            ]
        )
    flow.table(
        [
            words("Cut set"),
            words("Description", 2),
            Column(wording.headline(result)[0].title()),
            Column("Share"),
        ],
        rows,
    )
    if leading := [row for row in (result.importance or ())[:3] if row.fussell_vesely]:
        named = ", ".join(f"{brief(row.event)} ({percent(row.fussell_vesely)})" for row in leading)
        flow.paragraph(f"The events with the largest share of the summed cut-set probability: {named}.")


def summary(flow: Flow, results: Results) -> None:
    """One row for each top."""
    estimates = [wording.headline(result) for result in results]
    exact = sum(bool(estimate and estimate.exact) for _, estimate in estimates)
    are_exact = exact == len(results)
    sentences = [f"This report covers {len(results)} top events{wording.at_mission_time(results)}."]
    if are_exact:
        sentences.append("All their figures are exact.")
    else:
        sentences.append(f"{exact} of their figures are exact.")
        sentences.append("The true value of each is guaranteed to lie within its bounds.")
    if method := wording.method_of(results.settings):
        sentences.append(f"Method: {method}{_WITH_CHAINS if results.modules else ''}.")
    flow.paragraph(" ".join(sentences))
    has_averages = any(_has_pfd_average(result, results.model) for result in results)
    rows: list[list[Cell]] = []
    for index, (result, (name, estimate)) in enumerate(zip(results, estimates, strict=True)):
        sets = result.cut_sets
        values: tuple[Cell, ...] = (
            figures_of(estimate, f"{index}.{name}", 5) if estimate else ("no data", "", "")
        )
        counts = ["-", "-"]
        if sets:
            mark = "" if sets.complete else "*"
            counts = [whole(sets.count) + mark, whole(sets.by_order.get(1, 0))]
        title = f"{result.top} (frequency)" if name == "frequency" else result.top
        if result.label:
            title += f": {brief(result.label)}"
        is_exact = "yes" if estimate and estimate.exact else "no"
        row: list[Cell] = [title, values[0]] if are_exact else [title, *values, is_exact]
        if has_averages:
            row.append(_average_of(result, index, 4) if _has_pfd_average(result, results.model) else "-")
        rows.append([*row, *counts, Jump(f"top{index}")])
    titles = ["Probability"] if are_exact else ["Probability", "Lower bound", "Upper bound", "Exact"]
    if has_averages:
        titles.append("PFDavg")
    titles += ["Cut sets", "Single points", "Page"]
    flow.table([words("Top event"), *map(Column, titles)], rows)
    if has_averages:
        flow.note(
            "With tested components, the probability at the mission time is one point of a saw-tooth, often a"
            " peak. PFDavg is its average over the mission, and has no guaranteed bounds."
        )
    if any(result.cut_sets and not result.cut_sets.complete for result in results):
        flow.note("* Truncated: the model may have more cut sets.")
    if any(result.limited for result in results):
        flow.paragraph(
            "The time or memory limit cut the analysis of some tops short; their sections say so.", bold=True
        )


def brief(text: str) -> str:
    """A text, cut to what a cell of a summary can hold."""
    return text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + "…"
