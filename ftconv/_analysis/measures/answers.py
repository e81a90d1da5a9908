"""A weighted sum's answer, put together from its functions' findings in a measure."""

import heapq
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import TypeVar

from ftconv._analysis.figures.estimates import combined
from ftconv._analysis.figures.importance import importance_of
from ftconv._analysis.figures.summed_sets import added_events, sets_of
from ftconv._analysis.lazy_ranking import MOST_HELD
from ftconv._analysis.measures.values import OUT_OF_LIMITS
from ftconv._analysis.results import Answer, AnswerSet, Estimate, Result
from ftconv._analysis.run.findings import Findings, Measured
from ftconv._analysis.run.function import SetKind
from ftconv._analysis.run.study import Study
from ftconv._analysis.run.weighted_sum import Factor, Found, Quantity, WeightedTerm
from ftconv._model.expressions.dependence import varies_with_time
from ftconv._model.expressions.expression import Expression, Value
from ftconv._model.measures import MEASURES, Measure
from ftconv._model.model import Model
from ftconv._solve.time.repair import is_restored

_T = TypeVar("_T")

_ALL_BUT_DOWN = 0.9  # a probability of failure
_LACKS_DATA = "events or initiators lack data"


def quantity_of(measure: Measure) -> Quantity:
    """What a measure is taken of, but for `probability`, which is of either."""
    return Quantity.FREQUENCY if measure is Measure.MEAN_FREQUENCY else Quantity.PROBABILITY


def misfit(measure: Measure, quantities: Sequence[Quantity], is_one_system: bool) -> str:
    """Why a result of these quantities has no figure in a measure, if it has none."""
    is_frequency = Quantity.FREQUENCY in quantities
    if is_frequency and measure is not Measure.MEAN_FREQUENCY:
        return "the result is a frequency; use mean-frequency"
    if measure is Measure.MEAN_FREQUENCY and not is_frequency:
        return "the result is no frequency"
    if measure is Measure.MTTF and not is_one_system:
        return "the result is a sum, and not the failure of one system"
    return ""


def changing_laws(model: Model, fractions: Sequence[Factor]) -> tuple[Value, ...]:
    """Those that a path has collected and that change with time. A measure takes them with its function."""
    laws = [law for _, law in fractions if isinstance(law, Expression)]
    return tuple(law for law in laws if varies_with_time(model, [law]))


def in_measure(model: Model, measure: Measure, term: WeightedTerm[_T]) -> WeightedTerm[_T]:
    """A term with the fractions that multiply its function's figure in a measure."""
    fractions = [fraction for fraction in term.fractions if not changing_laws(model, [fraction])]
    if measure is Measure.PER_FLIGHT_HOUR and model.flight_time:
        flights = 1 / model.flight_time
        fractions.append(Factor(Estimate(flights, flights, flights, True), flights))
    return term._replace(fractions=tuple(fractions))


def at_mission_time(model: Model, probability: Estimate | None, frequency: Estimate | None) -> Answer:
    """The answer in the measure `probability`."""
    estimate = frequency or probability
    if not estimate:
        return Answer(Measure.PROBABILITY.value, note=_LACKS_DATA)
    return Answer(Measure.PROBABILITY.value, **vars(estimate), unit=model.frequency_unit if frequency else "")


def summed(
    model: Model, measure: Measure, weights: Sequence[Sequence[Factor]], parts: Sequence[Measured]
) -> Answer:
    """The sum of the functions' figures, each times its factors."""
    unit = model.frequency_unit if measure is Measure.MEAN_FREQUENCY else MEASURES[measure].unit
    answer = Answer(measure.value, unit=unit)
    if lacking := [part.note for part in parts if not part.answer]:
        return replace(answer, note=lacking[0])
    estimate = combined(weights, [part.answer for part in parts if part.answer])
    if doubts := [part.note for part in parts if part.note]:
        return replace(answer, value=estimate.value, note=doubts[0])
    scales = [math.prod(factor.estimate.value for factor in factors) for factors in weights]
    if shortfall := sum(scale * part.shortfall for scale, part in zip(scales, parts, strict=True)):
        answer = replace(answer, over_whole_intervals=estimate.value + shortfall)
    if all(part.is_proved for part in parts):
        return replace(answer, **vars(estimate))
    error = max(estimate.upper - estimate.value, estimate.value - estimate.lower)
    return replace(answer, value=estimate.value, error=error)


def with_answers(study: Study, top: Found, result: Result) -> Result:
    """The result with its answer in each measure. Warnings are added to `top.warnings`."""
    answers = {measure: _figure(study, top, result, measure) for measure in dict.fromkeys(top.measures)}
    leading, *others = (answers[measure] for measure in top.measures)
    caveats = [*top.caveats, *(caveat for found in top.functions for caveat in found.caveats)]
    caveats += _frequency_caveats(study, top)
    if Measure.PFH in answers and result.probability and result.probability.lower > _ALL_BUT_DOWN:
        caveats.append("the system is all but certain to be down in the end, and PFH is low for that reason")
    leading = replace(leading, caveats=tuple(dict.fromkeys(caveats)))
    top.warnings += leading.caveats
    for answer in answers.values():
        if answer.note and answer.note != _LACKS_DATA:
            title = MEASURES[Measure(answer.measure)].title
            verdict = f"no {title} is given" if answer.value is None else f"the {title} is only an estimate"
            top.warnings.append(f"{verdict}: {answer.note}")
    if top.measures[0] is Measure.PROBABILITY:
        leading = _with_sets_at_mission_time(study, top, result, leading)
    elif leading.value is not None:
        leading = _with_breakdown(study, top, result, leading)
    parts = [part for found in top.functions for part in found.measured.values()]
    top.warnings += [warning for part in parts for warning in part.warnings]
    limited = any(part.limited for part in parts)
    return replace(result, answer=leading, limited=result.limited or limited, _further_answers=tuple(others))


def _figure(study: Study, top: Found, result: Result, measure: Measure) -> Answer:
    if measure is Measure.PROBABILITY:
        return at_mission_time(study.model, result.probability, result.frequency)
    if not (result.probability or result.frequency):
        return Answer(measure.value, note=_LACKS_DATA)
    if reason := misfit(measure, top.quantities, is_one_system=bool(top.only_function)):
        return Answer(measure.value, note=reason)
    weights = [in_measure(study.model, measure, term).factors(quantity_of(measure)) for term in top.terms]
    return summed(study.model, measure, weights, _parts_in(top, measure))


def _parts_in(top: Found, measure: Measure) -> list[Measured]:
    return [found.measured.get(measure, OUT_OF_LIMITS) for found in top.functions]


def _frequency_caveats(study: Study, top: Found) -> Iterator[str]:
    laws = {term.initiator: term.frequency.law for term in top.terms if term.frequency}
    for initiator, law in laws.items():
        if isinstance(law, Expression) and is_restored(study.model, [law], study.mission_time):
            yield uneven_frequency(initiator or "")


def uneven_frequency(name: str) -> str:
    return f"the frequency '{name}' rests on tested or repaired components, but is taken at the mission time"


def _with_sets_at_mission_time(study: Study, top: Found, result: Result, answer: Answer) -> Answer:
    """A sequence lists conditional probabilities, but its answer is a frequency."""
    sets = result.cut_sets
    lists_conditional = top.quantity is not top.headline
    frequencies = {
        term.frequency.estimate.value for term in top.terms if term.frequency and lists_conditional
    }
    if sets and len(frequencies) > 1:  # its phases differ in them
        sets = sets_of(replace(top, quantity=top.headline), SetKind.CUT, study.settings)
    if not sets or sets.total_probability is None or answer.value is None:
        return answer
    scale = frequencies.pop() if len(frequencies) == 1 else 1.0
    ranked = islice(sets.ranked, MOST_HELD)
    listed = [AnswerSet(found.events, scale * (found.probability or 0.0), found.sequence) for found in ranked]
    return replace(answer, cut_sets=tuple(listed), cut_sets_total=scale and scale * sets.total_probability)


def _with_breakdown(study: Study, top: Found, result: Result, answer: Answer) -> Answer:
    """The figures at the mission time have their sums, which here get the findings in the measure."""
    measure = top.measures[0]
    quantity, parts = quantity_of(measure), _parts_in(top, measure)
    terms = [
        in_measure(study.model, measure, term)._replace(
            function=replace(term.function, sensitivity=part.sensitivity, samples=part.samples),
            probabilities=dict.fromkeys(term.probabilities or ()),
        )
        for term, part in zip(top.terms, parts, strict=True)
    ]
    measured = replace(top, terms=terms, quantity=quantity, quantities=(quantity,))
    if result.cut_sets and all(part.sets for part in parts):
        answer = _with_sets(study, top, measured, parts, answer)
    if result.importance is not None:
        importance = importance_of(measured, study.steady_probabilities)
        if importance and measure is Measure.PFH:
            # A system that is down for good fails no more, so the worst events would look harmless.
            importance = tuple(replace(row, raw=None) for row in importance)
        answer = replace(answer, importance=importance)
    if result.uncertainty and all(part.samples for part in parts):
        from ftconv._analysis.figures.uncertainty import uncertainty_of

        answer = replace(answer, uncertainty=uncertainty_of(study, measured))
    return answer


def _with_sets(study: Study, top: Found, measured: Found, parts: list[Measured], answer: Answer) -> Answer:
    weights = [term.weight(measured.quantity) for term in measured.terms]
    weighted = list(zip(top.terms, parts, weights, strict=True))
    rankings = [_weighted_sets(term, part, weight, top.quantity) for term, part, weight in weighted]
    wanted = study.settings.listed
    most = MOST_HELD if wanted is None else min(wanted, MOST_HELD)
    merged = heapq.merge(*rankings, key=lambda found: (-found.value, len(found.events), found.events))
    listed = tuple(islice(merged, most))
    total = sum(weight * part.sets.total for _, part, weight in weighted if weight and part.sets)
    title = MEASURES[top.measures[0]].title
    untried = max((weight * part.untried for _, part, weight in weighted), default=0.0)
    if listed and untried > listed[-1].value:
        top.warnings.append(
            f"too many cut sets are alike to rank them all by {title}; one that is not listed may reach"
            f" {untried:.2g}"
        )
    if len(listed) == MOST_HELD and wanted != MOST_HELD:
        top.warnings.append(
            f"at most {MOST_HELD:,} cut sets are ranked by {title}; --measure probability lists more"
        )
    if study.settings.cutoff:
        top.warnings.append(
            f"--cutoff applies at the mission time, so it may leave out cut sets that lead by {title}"
        )
    return replace(answer, cut_sets=listed, cut_sets_total=total)


def _weighted_sets(
    term: WeightedTerm[Findings], part: Measured, weight: float, own_quantity: Quantity
) -> Iterator[AnswerSet]:
    probabilities = term.function.sets[SetKind.CUT].probabilities
    for found in part.sets.ranked if part.sets else ():
        product = math.prod(probabilities[event] or 0.0 for event in found.events)
        at_the_end = term.weight(own_quantity) * product
        events = tuple(sorted(found.events + added_events(term)))
        yield AnswerSet(events, weight * (found.probability or 0.0), term.source, at_the_end)
