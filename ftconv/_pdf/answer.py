"""What page one says of tops: the answer or a summary, the verdicts, and the conditions of the run."""

from collections.abc import Sequence

from ftconv._analysis.results import Result
from ftconv._analysis.what_if.targets import verdict_on
from ftconv._drawing.scene import Scene, Text, box
from ftconv._errors import counted
from ftconv._model.model import Model, Replacement
from ftconv._pdf.flow import Flow
from ftconv._pdf.sections import tagged_ranking
from ftconv._pdf.tags import statement
from ftconv._solve.time.proof_tests import tests_under
from ftconv._views import rankings, summaries, wording
from ftconv._views.conditions import in_words, title_for
from ftconv._views.result import ResultView
from ftconv._views.run import RunView
from ftconv._views.table import Bounded, Cell, Column, Figure, Jump, Printed, brief, words
from ftconv._views.wording import DIGITS, TABLE_DIGITS, percent, whole

HEADLINE_SIZE = 12

_MOST_NAMED = 8  # single points of failure
_CONTRIBUTORS = 5
_LEADING_EVENTS = 3
_SUMMARY_DIGITS = 5
_MOST_VERDICTS = 8
_WORST_FIRST = ("missed", "undecided", "met")
_CUT_SHORT = (
    "The time or memory limit cut this analysis short. The bounds hold, but another run may give other"
    " figures."
)
_NEGATION = (
    "The logic has negation. A cut set makes the top occur when just its events fail and all others work."
)
_NO_PROBABILITY = "No probability can be given, because some events have no data. The warnings name them."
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
    _headline(flow, run, of)
    if average := _pfd_average(run, of, DIGITS):
        band = result.time.average_band if result.time else None
        end = f", {band} of IEC 61508." if band else ". No SIL band is given: see Over time."
        flow.paragraph("Averaged over the mission (PFDavg), it is ", average, end, size=HEADLINE_SIZE)
        flow.paragraph(
            "Components are tested, so the probability rises and falls like a saw-tooth. The figure at the"
            " mission time is one point of that: a peak, if tests are then due. The average is a numerical"
            " integral, without guaranteed bounds. A band is no claim that a safety integrity level is met."
        )
    if result.top in run.model.diagrams:
        _reliability(flow, of)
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


def _headline(flow: Flow, run: RunView, of: ResultView) -> None:
    main = of.bounded()
    if not main:
        flow.paragraph(statement(_NO_PROBABILITY, f"{of.path}.top", of.name), size=HEADLINE_SIZE)
        return
    if of.result.frequency:
        start = f"The frequency of {of.name} is "
        end = ", in the unit of its initiating events."
    else:
        is_diagram = of.name in run.model.diagrams
        subject = "the system has failed" if is_diagram else f"the top event {of.name} has occurred"
        verb = "is" if main.estimate.exact else "is estimated at"
        start = f"The probability that {subject}{wording.at_mission_time(run.results)} {verb} "
        end = _ending(main)
    flow.paragraph(statement(start, f"{of.path}.top", of.name), main.figures()[0], end, size=HEADLINE_SIZE)
    method = wording.method_of(run.settings, of.result)
    if method and _has_modules(run.model, of.name):
        method += _WITH_CHAINS
    how_sure(flow, main, method)


def _has_modules(model: Model, top: str) -> bool:
    return bool(model.modules) and not model.modules.keys().isdisjoint(model.under(top))


def how_sure(flow: Flow, main: Bounded, method: str, doubt: str = "This figure is not exact.") -> None:
    """That a figure is exact, or else its bounds; and the method, if one gave it."""
    end = f". Method: {method}." if method else "."
    path = f"{main.path}.exact"
    if main.estimate.exact:
        flow.paragraph(statement(f"This figure is exact for the model{end}", path, True))
    else:
        _, lower, upper = main.figures()
        start = statement(f"{doubt} The true value is guaranteed to lie between ", path, False)
        flow.paragraph(start, lower, " and ", upper, end)


def _pfd_average(run: RunView, of: ResultView, digits: int) -> Figure | None:
    """The time average of a top, if it has one and has tested components."""
    time = of.result.time
    if not time or time.average is None:
        return None
    events = filter(None, map(run.model.basic_events.get, run.model.under(of.name)))
    is_tested = any(tests_under(run.model, [event.value for event in events]))
    return Figure(time.average, digits, f"{of.path}.time.average") if is_tested else None


def _reliability(flow: Flow, of: ResultView) -> None:
    estimate = of.result.reliability
    if reliability := estimate and of.bounded("reliability", wording.digits_near_one(estimate.lower)):
        value, lower, upper = reliability.figures()
        bounds: tuple[Cell, ...] = () if value.exact else (", between ", lower, " and ", upper)
        start = "The reliability, or availability where components are restored, is "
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


def contributors(flow: Flow, run: RunView, of: ResultView) -> None:
    """What the figure of a top mostly comes from."""
    sets = of.result.cut_sets
    if not sets or not rankings.share_base(sets) or not sets.ranked:
        return
    flow.heading("Largest contributors", 1)
    table = tagged_ranking(run, of, "cut_sets", _CONTRIBUTORS, brief)
    columns = ("events", "descriptions", "frequency", "probability", "share")
    flow.show(table.only(*columns, events="Cut set", descriptions="Description"))
    if named := leading_events(of):
        flow.paragraph(f"The events with the largest share of the summed cut-set probability: {named}.")


def leading_events(of: ResultView) -> str:
    """The first few by Fussell-Vesely importance, each with that."""
    leading = [row for row in (of.result.importance or ())[:_LEADING_EVENTS] if row.fussell_vesely]
    return ", ".join(f"{brief(row.event)} ({percent(row.fussell_vesely)})" for row in leading)


def summary(flow: Flow, run: RunView) -> None:
    """One row for each top."""
    results = run.results
    exact = sum(bool(top.estimate and top.estimate.exact) for top in run.tops)
    sentences = [f"This report covers {len(results)} top events{wording.at_mission_time(results)}."]
    if exact == len(results):
        sentences.append("All their figures are exact.")
    else:
        sentences.append(f"{exact} of their figures are exact.")
        sentences.append("The true value of each is guaranteed to lie within its bounds.")
    if method := wording.method_of(run.settings):
        sentences.append(f"Method: {method}{_WITH_CHAINS if results.modules else ''}.")
    flow.paragraph(statement(" ".join(sentences), "mission_time", results.mission_time))
    averages = {top.name: _pfd_average(run, top, TABLE_DIGITS) for top in run.tops}
    table = summaries.summary(run, run.tops, _SUMMARY_DIGITS)
    table.change("description", brief)
    if any(averages.values()):
        table.add("average", Column("PFDavg"), lambda top: averages[top.name] or "-")
    table.add("cut_sets", Column("Cut sets"), lambda top: _counts(top)[0])
    table.add("single_points", Column("Single points"), lambda top: _counts(top)[1])
    table.add("page", Column("Page"), lambda top: Jump(f"top{top.path}"))
    exactness = ("exact",) if exact < len(results) else ()
    figures = ("frequency", "main_probability", *exactness, "average")
    flow.show(
        table.only("name", "description", *figures, "cut_sets", "single_points", "page", name="Top event")
    )
    if any(averages.values()):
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


def _counts(top: ResultView) -> tuple[str, str]:
    """Of its cut sets, and of its single points of failure."""
    sets = top.result.cut_sets
    if not sets:
        return "-", "-"
    return whole(sets.count) + ("" if sets.complete else "*"), whole(sets.by_order.get(1, 0))


def verdicts(flow: Flow, run: RunView, limit: float) -> None:
    """Whether the target is met, and by what."""
    judged = [(each.result, each.result.target) for each in run.every if each.result.target]
    sentence = f"The target of {wording.limit_text(limit)} is {verdict_on(run.results)}"
    if len(judged) == 1:
        [(result, target)] = judged
        sentence += f" for {brief(result.top)}: {wording.reason_for(result, target)}."
        flow.paragraph(statement(sentence, "settings.target", limit), size=HEADLINE_SIZE, bold=True)
        return
    met = sum(target.verdict == "met" for _, target in judged)
    sentence += f": it is met by {met:,} of {counted(len(judged), 'result')}."
    flow.paragraph(statement(sentence, "settings.target", limit), size=HEADLINE_SIZE, bold=True)
    judged.sort(key=lambda pair: _WORST_FIRST.index(pair[1].verdict))
    rows = [
        [brief(result.top), target.verdict, wording.reason_for(result, target)] for result, target in judged
    ]
    flow.table([words("Result"), Column("Verdict", right=False), words("Why", 2)], rows[:_MOST_VERDICTS])
    if len(rows) > _MOST_VERDICTS:
        flow.note(f"The embedded result has {len(rows) - _MOST_VERDICTS:,} more verdicts.")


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
