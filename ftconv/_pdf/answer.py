"""What page one says of tops: the answer or a summary, and the conditions of the run."""

from collections.abc import Sequence

from ftconv._analysis.record import Details
from ftconv._analysis.results import Result
from ftconv._drawing.scene import Scene, Text, box
from ftconv._errors import counted
from ftconv._model.measures import MEASURES, Measure
from ftconv._model.model import Model, Replacement
from ftconv._model.trees.formula import Connective, Formula
from ftconv._pdf.flow import BODY_SIZE, Flow
from ftconv._pdf.gate_table import term_text
from ftconv._pdf.sections import tagged_ranking
from ftconv._pdf.tags import statement
from ftconv._views import answers, rankings, summaries, wording
from ftconv._views.conditions import in_words, title_for
from ftconv._views.result import ResultView
from ftconv._views.run import RunView
from ftconv._views.table import (
    Bounded,
    Cell,
    Column,
    Figure,
    Jump,
    Printed,
    Share,
    Table,
    brief,
    text_of,
    words,
)
from ftconv._views.wording import percent, whole

HEADLINE_SIZE = 12

_MOST_NAMED = 8  # single points of failure
_CONTRIBUTORS = 5
_LEADING_EVENTS = 3
_SUMMARY_DIGITS = 5
_MOST_INPUTS = 8
_CUT_SHORT = (
    "The time or memory limit cut this analysis short. The bounds hold, but another run may give other"
    " figures."
)
_NEGATION = (
    "The logic has negation. A cut set makes the top occur when just its events fail and all others work."
)
_NO_PROBABILITY = "No probability can be given, because some events have no data. The warnings name them."
_INTEGRAL = "It is a numerical integral, which is taken to be right to one part in a million."
_NO_CLAIM = " A band is no claim that a safety integrity level is met."
_WITH_CHAINS = ", with a Markov chain for each dynamic module"

_TITLE_SIZE = 12
_SIZE = 9.5
_LEADING = 12.5
_PADDING = 8.0
_KIND_WIDTH = 78.0
_FEWEST_LINES = 2
_KEPT = 230.0  # of the page, for the heading, the box's title, the verdict and the answer
_FILL = 0.93
_FRAME = 2.0


def answer(flow: Flow, run: RunView, of: ResultView, single_points: tuple[str, ...]) -> None:
    """The figure of a top, how sure it is, and the count of its cut sets."""
    result = of.result
    if result.label:
        flow.paragraph(statement(f"{result.top}: {result.label}", f"{of.path}.label", result.label))
    if of.is_measured:
        subject = "the system" if of.name in run.model.diagrams else of.name
        measured_headline(flow, run, of, subject, HEADLINE_SIZE)
    _at_mission_time(flow, run, of, BODY_SIZE if of.is_measured else HEADLINE_SIZE)
    if result.top in run.model.diagrams and not of.is_measured:
        _success(flow, of, run.success_of(of.name))
    if result.limited:
        flow.paragraph(statement(_CUT_SHORT, f"{of.path}.limited", True), bold=True)
    if not result.coherent:
        flow.paragraph(statement(_NEGATION, f"{of.path}.coherent", False))
    if sets := result.cut_sets:
        count = Printed(
            whole(sets.count), f"{of.path}.cut_sets.count" if sets.count < wording.ASTRONOMICAL else ""
        )
        rest = f" ({rankings.extent_of(run, of)}). {_single_points(result, single_points, run.model)}"
        flow.paragraph(
            "Minimal cut sets: ", count, statement(rest, f"{of.path}.cut_sets.complete", sets.complete)
        )


def measured_headline(flow: Flow, run: RunView, of: ResultView, subject: str, size: float) -> None:
    """An answer that is not the figure at the mission time: what it is, what follows, and how sure it is."""
    main, note = of.bounded(), of.result.answer.note
    path = f"{of.path}.answer"
    if not main:
        start = f"No {of.quantity} can be given for {subject}: {note}."
        flow.paragraph(statement(start, f"{path}.measure", of.measure), size=size)
        return
    band = answers.band_of(of)
    start = f"The {of.quantity} of {subject} {'is estimated at' if note or main.shows_bounds else 'is'} "
    end = unit_words(of) + (f", {band} of IEC 61508." if band else ".")
    value = main.figures()[0]
    flow.paragraph(
        statement(start, f"{path}.measure", of.measure),
        value,
        statement(end, f"{path}.unit", of.unit),
        size=size,
    )
    meaning = answers.meaning_of(run, of)
    if not main.unbounded:
        how_sure(flow, main, "", f"{meaning} It is not exact.", f"{meaning} It")
    else:
        doubt = f"It is only an estimate, without bounds: {note}." if note else _INTEGRAL
        flow.paragraph(statement(f"{meaning} {doubt}{_NO_CLAIM if band else ''}", f"{path}.exact", False))
    if derived := list(answers.derived_figures(of)):
        flow.table([Column("", right=False), Column(""), words("")], derived, size=BODY_SIZE)


def unit_words(of: ResultView) -> str:
    """What follows its main figure."""
    is_frequency = of.quantity in ("frequency", MEASURES[Measure.MEAN_FREQUENCY].title)
    if is_frequency and not of.unit:
        return ", in the unit of the initiating events"
    return wording.in_unit("", of.unit)


def _at_mission_time(flow: Flow, run: RunView, view: ResultView, size: float) -> None:
    of = view.at_mission_time
    main = of.bounded()
    if not main:
        flow.paragraph(statement(_NO_PROBABILITY, f"{of.path}.top", of.name), size=size)
        return
    if of.result.frequency:
        when = wording.at_mission_time(run.results) if view.is_measured else ""
        start = f"The frequency of {of.name}{when} is "
        end = f"{unit_words(of)}."
    else:
        is_diagram = of.name in run.model.diagrams
        subject = "the system has failed" if is_diagram else f"the top event {of.name} has occurred"
        verb = "is" if main.estimate.exact else "is estimated at"
        start = f"The probability that {subject}{wording.at_mission_time(run.results)} {verb} "
        end = _ending(main)
    if view.is_measured:
        start = f"For comparison: t{start[1:]}"
    flow.paragraph(statement(start, f"{of.path}.top", of.name), main.figures()[0], end, size=size)
    method = wording.method_of(run.settings, of.result)
    if method and _has_modules(run.model, of.name):
        method += _WITH_CHAINS
    which = "The figure for comparison" if view.is_measured else "This figure"
    how_sure(flow, main, method, f"{which} is not exact.", which)


def _has_modules(model: Model, top: str) -> bool:
    return bool(model.modules) and not model.modules.keys().isdisjoint(model.under(top))


def how_sure(
    flow: Flow,
    main: Bounded,
    method: str,
    doubt: str = "This figure is not exact.",
    subject: str = "This figure",
) -> None:
    """That a figure is exact, or else its bounds; and the method, if one gave it."""
    end = f". Method: {method}." if method else "."
    path = f"{main.path}.exact"
    if main.estimate.exact:
        flow.paragraph(statement(f"{subject} is exact for the model{end}", path, True))
    else:
        _, lower, upper = main.figures()
        start = statement(f"{doubt} The true value is guaranteed to lie between ", path, False)
        flow.paragraph(start, lower, " and ", upper, end)


def _success(flow: Flow, of: ResultView, word: str) -> None:
    estimate = of.result.reliability
    if reliability := estimate and of.bounded("reliability", wording.digits_near_one(estimate.lower)):
        value, lower, upper = reliability.figures()
        bounds: tuple[Cell, ...] = () if value.exact else (", between ", lower, " and ", upper)
        start = "The availability at that time is " if word == "availability" else "The reliability is "
        flow.paragraph(start, value, *bounds, _ending(reliability))


def _ending(cell: Bounded) -> str:
    gap = wording.short_of_one(cell.estimate, cell.complement)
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


def inputs_of_top(flow: Flow, run: RunView, of: ResultView, details: Details) -> None:
    """The PFDavg of each subsystem of a safety function. Those in series have a share."""
    figures, names, are_in_series = details.inputs, details.subsystems, True
    if len(figures) < 2:
        return
    if not names and isinstance(formula := run.model.gates[of.name].formula, Formula):
        names, are_in_series = tuple(map(term_text, formula.inputs)), formula.connective is Connective.OR
    pairs = zip(names, figures, strict=True)
    exact = [(name, bounds.upper) for name, bounds in pairs if bounds and bounds.lower == bounds.upper]
    whole = sum(value for _, value in exact)
    if not whole:
        return
    flow.heading(f"The inputs of {brief(of.name)}", 1)
    table = Table(sorted(exact, key=lambda row: -row[1])[:_MOST_INPUTS])
    table.add("name", words("Input"), lambda row: brief(row[0]))
    table.add("description", words("Description", 2), lambda row: brief(run.model.label_of(row[0])))
    table.add("value", Column(of.quantity), lambda row: Figure(row[1]))
    if are_in_series and len(exact) == len(figures):
        table.add("share", Column("Share of their sum"), lambda row: Share(row[1] / whole))
    flow.show(table)
    if more := len(figures) - min(len(exact), _MOST_INPUTS):
        flow.note(f"It has {counted(more, 'more input')}.")


def contributors(flow: Flow, run: RunView, of: ResultView) -> None:
    """What the figure of a top mostly comes from."""
    sets = of.cut_sets
    if not sets or not rankings.share_base(sets) or not sets.ranked:
        return
    flow.heading("Largest contributors", 1)
    table = tagged_ranking(run, of, "cut_sets", _CONTRIBUTORS, brief)
    columns = ("events", "descriptions", "value", "share")
    flow.show(table.only(*columns, events="Cut set", descriptions="Description"))
    if named := leading_events(of):
        flow.paragraph(f"The events with the largest share of the sum over the cut sets: {named}.")


def leading_events(of: ResultView) -> str:
    """The first few by Fussell-Vesely importance, each with that."""
    leading = [row for row in of.importance[:_LEADING_EVENTS] if row.fussell_vesely]
    return ", ".join(f"{brief(row.event)} ({percent(row.fussell_vesely)})" for row in leading)


def summary(flow: Flow, run: RunView) -> None:
    """One row for each top."""
    results = run.results
    at_the_end = [top.at_mission_time for top in run.tops]
    exact = sum(bool(top.estimate and top.estimate.exact) for top in at_the_end)
    if any(top.is_measured for top in run.tops):
        _answers(flow, run)
    sentences = [f"This report covers {len(results)} top events{wording.at_mission_time(results)}."]
    if exact == len(results):
        sentences.append("All their figures are exact.")
    else:
        sentences.append(f"{exact} of their figures are exact.")
        sentences.append("The true value of each is guaranteed to lie within its bounds.")
    if method := wording.method_of(run.settings):
        sentences.append(f"Method: {method}{_WITH_CHAINS if results.modules else ''}.")
    flow.paragraph(statement(" ".join(sentences), "mission_time", results.mission_time))
    table = summaries.summary(run, at_the_end, _SUMMARY_DIGITS)
    table.change("description", brief)
    table.add("cut_sets", Column("Cut sets"), lambda top: _counts(top)[0])
    table.add("single_points", Column("Single points"), lambda top: _counts(top)[1])
    table.add("page", Column("Page"), lambda top: Jump(f"top{top.path}"))
    exactness = ("exact",) if exact < len(results) else ()
    figures = ("frequency", "main_probability", *exactness)
    flow.show(
        table.only("name", "description", *figures, "cut_sets", "single_points", "page", name="Top event")
    )
    if any(result.cut_sets and not result.cut_sets.complete for result in results):
        flow.note("* Truncated: the model may have more cut sets.")
    if any(result.limited for result in results):
        flow.paragraph(
            "The time or memory limit cut the analysis of some tops short; their sections say so.", bold=True
        )


def _answers(flow: Flow, run: RunView) -> None:
    def quantity(cell: Cell, top: ResultView) -> Cell:
        return statement(text_of(cell), f"{top.path}.answer.measure", top.measure)

    table = summaries.summary(run, run.tops, _SUMMARY_DIGITS)
    table.change("description", brief)
    table.change_with_item("quantity", quantity)
    table.change("answer", lambda cell: cell or "none")
    flow.show(
        table.only("name", "description", "quantity", "answer", "sureness", name="Top event", answer="Answer")
    )
    flow.heading("At the mission time", 1)


def _counts(top: ResultView) -> tuple[str, str]:
    """Of its cut sets, and of its single points of failure."""
    sets = top.result.cut_sets
    if not sets:
        return "-", "-"
    return whole(sets.count) + ("" if sets.complete else "*"), whole(sets.by_order.get(1, 0))


def conditions_box(flow: Flow, conditions: Sequence[Replacement]) -> Sequence[Replacement]:
    """Print as many as leave room for the answer, and return the others."""
    if not conditions:
        return ()
    left = _PADDING + _KIND_WIDTH
    y = _PADDING + _TITLE_SIZE
    texts = [Text(_PADDING, y - 2, title_for(list(conditions)), _TITLE_SIZE, bold=True)]
    room = max(_FEWEST_LINES, int((flow.room - _KEPT) / _LEADING))
    others = []
    for condition in conditions:
        lines = flow.fonts.wrap(in_words(condition), _SIZE, flow.width - left - _PADDING)
        if len(lines) > room:
            others.append(condition)
            continue
        room -= len(lines)
        texts.append(Text(_PADDING, y + _LEADING, condition.kind, _SIZE, bold=True))
        for line in lines:
            y += _LEADING
            texts.append(Text(left, y, line, _SIZE))
    if others:
        y += _LEADING
        more = f"{counted(len(others), 'more condition')}: see below the answer."
        texts.append(Text(_PADDING, y, more, _SIZE, bold=True))
    tag = statement("".join(text.text for text in texts), "conditions").tag
    texts = [text._replace(tag=tag) for text in texts]
    height = y + _PADDING
    flow.drawing(Scene(flow.width, height, [box(0, 0, flow.width, height, _FILL, _FRAME), *texts]))
    return others


def further_conditions(flow: Flow, conditions: Sequence[Replacement]) -> None:
    """Those that the box had no room for."""
    if conditions:
        flow.heading("Further conditions of this run", 1)
        rows: list[list[Cell]] = [[each.kind, statement(in_words(each), "conditions")] for each in conditions]
        flow.table([Column("", right=False), words("")], rows)
