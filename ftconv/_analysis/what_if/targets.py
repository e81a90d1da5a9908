"""The verdicts on targets. None is "met" by a guess, or beside a caveat."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple, TypeAlias

from ftconv._analysis.event_trees.leading_total import Lead
from ftconv._analysis.measures.answers import at_mission_time
from ftconv._analysis.results import (
    Answer,
    Result,
    Results,
    Target,
    TargetCheck,
    answer_in,
    every_result,
    subject_of,
    unprompted_answer,
    with_each_result,
)
from ftconv._analysis.settings import requirements_of
from ftconv._errors import Code, bad_input, some, suggestion
from ftconv._input import units
from ftconv._model.event_trees.outline import outline_of
from ftconv._model.expressions.evaluation import complement
from ftconv._model.laws.table import Dimension
from ftconv._model.measures import COMPLEMENTS, MEASURE_NAMES, MEASURES, Measure, Requirement
from ftconv._model.model import Model

Verdict: TypeAlias = Literal["met", "missed", "undecided"]

WORST_FIRST: tuple[Verdict, ...] = ("missed", "undecided", "met")

_MEANT_FOR_SUCCESS = 0.9  # a bare limit on a probability of failure is hardly ever this high
_DIGITS = 15  # of a limit in another unit, without what the conversion has added


def check_names(model: Model, targets: Iterable[Requirement], others: Collection[str]) -> list[str]:
    """Raises InputError for a target that names no result. In DOT it may be an old note, and gets a caveat.

    `others` are the names of results beside the model's tops.
    """
    in_dot = {source.path for source in model.sources if source.format == "dot"}
    caveats = []
    for target in targets:
        name = target.result
        if not name or name in model.tops or name in others:
            continue
        hint = suggestion(name, [*MEASURE_NAMES, *model.tops, *others])
        hint = hint or f"; the measures are {', '.join(MEASURE_NAMES)}"
        if model.event(name):
            hint = "; make it a top, or name it with --top"
        problem = f"the target '{target}' names no measure and no result"
        if target.where.file not in in_dot:
            raise bad_input(problem + hint, target.where)
        caveats.append(f"{target.where}: {problem}, and is not judged{hint}")
    return caveats


def with_verdicts(results: Results, caveats: Sequence[str]) -> Results:
    """`caveats` hold for all results. Raises InputError unless it is certain what each target is about."""
    own = requirements_of(results.settings)
    by_result: dict[str, list[Requirement]] = {}
    warnings = []
    for target in dict.fromkeys([*own, *results.model.targets]):
        names = _subjects(results, target, target in own)
        if not names and results.settings.tops:
            message = (
                f"the target '{target}' is not judged, as it is not certain to be about what --top names"
            )
            if target in own:
                raise bad_input(message)
            warnings.append(message)
        if target.measure and target.is_minimum != (target.name in (*COMPLEMENTS, Measure.MTTF)):
            warnings.append(
                f"a worse system meets the target '{target}' more easily; check its {target.relation}"
            )
        for name in names:
            by_result.setdefault(name, []).append(target)

    def judged(result: Result) -> Result:
        targets = by_result.get(result.top)
        if not targets:
            return result
        has_caveat = bool(caveats or result.answer.caveats)
        checks = [_checked(results, result, target, has_caveat) for target in targets]
        worst, target = min(
            zip(checks, targets, strict=True), key=lambda pair: WORST_FIRST.index(pair[0].verdict)
        )
        limit = target.limit if worst.limit is None else worst.limit
        return replace(result, target=Target(limit, worst.verdict, tuple(checks)))

    if not (by_result or warnings):
        return results
    return replace(with_each_result(results, judged), warnings=(*results.warnings, *warnings))


def _subjects(results: Results, target: Requirement, is_own: bool) -> list[str]:
    """The results that a target is about, each with its phases. A model's own is not about its parts."""
    every = every_result(results)
    if target.result:
        names = {target.result}
    elif results.settings.tops and is_own:
        names = {subject_of(result).name for result in every}
    elif results.settings.tops:
        has_trees = results.model.plant and results.model.plant.initiators
        names = set() if has_trees else set(results.model.tops)
    elif results.totals:
        names = {_risk(results, target)}
    else:
        names = set(results.model.tops)
    return [result.top for result in every if names & {result.top, subject_of(result).name}]


def _risk(results: Results, target: Requirement) -> str:
    """The total that a target without the name of a result is about."""
    if results.leading_total:
        return results.leading_total
    lead = Lead(results, outline_of(results.model, results.mission_time))
    names = [state.name for state in lead.end_states if not lead.names_in(state.name) <= lead.successes]
    names = names or [result.top for result in results.sequences if result.top not in lead.successes]
    raise bad_input(
        "it is not certain which total is the risk, as the event trees list their successes too; for the"
        f" target '{target}', name one of {some(names)} with --top, or as in"
        f" 'NAME{target.relation}{target.typed_limit}'",
        code=Code.UNCERTAIN_RISK,
    )


def overall(verdicts: Iterable[Verdict]) -> Verdict | None:
    """The worst of them, if there are any."""
    return min(verdicts, key=WORST_FIRST.index, default=None)


def verdict_on(results: Results) -> Verdict | None:
    """That of a whole run, if it has judged any target."""
    return overall(result.target.verdict for result in every_result(results) if result.target)


class _NamedAnswer(NamedTuple):
    """An answer, what it is called, and whether it is a frequency in the model's unit."""

    answer: Answer
    noun: str
    is_frequency: bool


def _figure_of(result: Result, answer: Answer) -> _NamedAnswer:
    measure = Measure(answer.measure)
    if measure is Measure.PROBABILITY and result.frequency:
        return _NamedAnswer(answer, "frequency", True)
    return _NamedAnswer(answer, MEASURES[measure].title, measure is Measure.MEAN_FREQUENCY)


def _checked(results: Results, result: Result, target: Requirement, has_caveat: bool) -> TargetCheck:
    if target.measure:
        check = _compared(_figure_of(result, answer_in(result, target.measure)), target)
    else:
        has_measure = results.settings.measure and target in requirements_of(results.settings)
        check = _without_a_measure(results.model, result, target, bool(has_measure))
    if check.verdict == "met" and has_caveat:
        reason = f"{check.reason}, but a caveat says that it may not be that of your system"
        return replace(check, verdict="undecided", reason=reason)
    return check


def _without_a_measure(model: Model, result: Result, target: Requirement, has_measure: bool) -> TargetCheck:
    """A result is judged by its answer, and a bare limit at the mission time; unless another may be meant.

    `has_measure` says that the answer's was stated with the target. Else the model's own must meet it too.
    """
    at_the_end = at_mission_time(model, result.probability, result.frequency)
    figure = _figure_of(result, result.answer if target.name else at_the_end)
    check = _compared(figure, target)
    limit = target.typed_limit
    is_probability = not (figure.is_frequency or figure.answer.unit or target.dimension)
    if is_probability and not target.is_minimum and target.limit >= _MEANT_FOR_SUCCESS:
        is_restored = result.answer.measure in (Measure.UNAVAILABILITY, Measure.PFD)
        reason = (
            f"such a limit is on the probability of failure, so {limit} is hardly meant for it; write"
            f" '{'availability' if is_restored else 'reliability'}>={limit}' or 'probability<={limit}'"
        )
        return replace(check, verdict="undecided", reason=reason)
    answers = [result.answer] if has_measure else [result.answer, unprompted_answer(result)]
    for answer in answers if check.verdict == "met" else ():
        other = _compared(_figure_of(result, answer), target)
        if other.verdict != "met":
            when = " at the mission time" if check.measure == Measure.PROBABILITY else ""
            meant = dict.fromkeys(each for each in (other.measure, check.measure) if each != Measure.MTTF)
            choices = " or ".join(f"'{measure}{target.relation}{limit}'" for measure in meant)
            return replace(
                check,
                verdict="undecided",
                reason=f"{check.reason}{when}, but {other.reason}; write {choices}",
            )
    return check


def _compared(figure: _NamedAnswer, target: Requirement) -> TargetCheck:
    answer, typed = figure.answer, target.typed_limit
    noun = target.name if target.name in (*COMPLEMENTS, "downtime") else figure.noun
    limit = _limit_for(figure, target)
    lower, upper = answer.lower, answer.upper
    if answer.value is not None and answer.error is not None:
        lower, upper = answer.value - answer.error, answer.value + answer.error

    def check(verdict: Verdict, reason: str) -> TargetCheck:
        return TargetCheck(str(target), answer.measure, answer.value, limit, verdict, reason)

    if answer.value is None:
        return check("undecided", f"there is no {noun} to compare with {typed}: {answer.note}")
    if limit is None and figure.is_frequency and not answer.unit:
        return check(
            "undecided", f"the model's frequencies have no unit, so they cannot be compared with {typed}"
        )
    if limit is None:
        return check("undecided", f"the unit of {typed} does not fit the {noun}")
    if lower is None or upper is None:
        return check("undecided", f"the {noun} is only an estimate: {answer.note}")
    is_floor = target.is_minimum != (target.name in COMPLEMENTS)
    if not is_floor and upper <= limit < (answer.over_whole_intervals or 0.0):
        reason = f"the mission ends within a test interval, and over whole ones the {noun} is above {typed}"
        return check("undecided", reason)
    if lower >= limit if is_floor else upper <= limit:
        return check("met", f"the {noun} is at {'least' if target.is_minimum else 'most'} {typed}")
    if upper < limit if is_floor else lower > limit:
        return check("missed", f"the {noun} is {'below' if target.is_minimum else 'above'} {typed}")
    if answer.error is not None:
        return check("undecided", f"the {noun} is within the error of its integral of {typed}")
    return check("undecided", f"the bounds of the {noun} lie on both sides of {typed}")


def _limit_for(figure: _NamedAnswer, target: Requirement) -> float | None:
    """In the measure and the unit of an answer; None if the target's unit does not fit that."""
    if target.name in COMPLEMENTS:
        return complement(target.limit)
    if not target.dimension:
        return target.limit
    if figure.answer.measure == Measure.PER_FLIGHT_HOUR:
        return target.limit if target.dimension is Dimension.RATE else None
    unit = units.unit_named(figure.answer.unit)
    if not unit or unit.dimension is not target.dimension:
        return None
    return float(f"{target.limit / unit.factor:.{_DIGITS}g}")
