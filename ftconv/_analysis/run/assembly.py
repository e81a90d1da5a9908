"""A weighted sum's result, put together from its estimates, sets, importance and samples."""

from collections.abc import Iterator
from typing import Literal

from ftconv._analysis.dynamic.summary import one_sided_notes
from ftconv._analysis.figures.estimates import estimates_of, is_too_small, reliability_of
from ftconv._analysis.figures.importance import importance_of, truncated_measures, without_ratios
from ftconv._analysis.figures.summed_sets import coverage_of, sets_of
from ftconv._analysis.measures.answers import with_answers
from ftconv._analysis.methods.table import FOR_APPROXIMATIONS, Input, Method
from ftconv._analysis.results import Importance, MinimalSets, Result, TimeFigures
from ftconv._analysis.run.findings import Findings
from ftconv._analysis.run.function import Approximation, SetKind
from ftconv._analysis.run.study import Study
from ftconv._analysis.run.weighted_sum import Found, Quantity
from ftconv._errors import some
from ftconv._solve.bounds.interval import SMALLEST
from ftconv._solve.cut_sets.coverage import DownTo, Unknown, dropped_by

_NOT_RANKED = MinimalSets(0, False, {}, (), truncation="unknown")


def result_of(study: Study, top: Found, time: TimeFigures | None = None) -> Result:
    """The result of a sum. Its warnings are added to `top.warnings`."""
    method = study.needs.method
    estimates = estimates_of(top)
    headline = estimates.get(top.headline)
    cut_sets, path_sets, importance = _rankings(study, top)
    if is_too_small(headline):
        top.warnings.append(f"its {top.headline.value} is below {SMALLEST:g}, which is too small to compute")
        importance = importance and without_ratios(importance)
    uncertainty = None
    if headline and study.settings.samples:
        from ftconv._analysis.figures.uncertainty import uncertainty_of

        uncertainty = uncertainty_of(study, top)
    unsolved = method.takes_any_answer and top.quantified and not top.is_solved
    limited = top.limited or any(found.limited for found in top.functions)
    modules = [name for name in study.modules if any(name in found.events for found in top.functions)]
    if uncertainty:
        top.warnings += one_sided_notes(study.modules, modules, "the samples")
    is_by_engines = top.quantified and method.input is Input.ENGINES
    result = Result(
        top=top.name,
        label=top.label,
        coherent=top.coherent,
        method=method.name,
        probability=estimates.get(Quantity.PROBABILITY),
        reliability=reliability_of(top, estimates.get(Quantity.PROBABILITY)),
        frequency=estimates.get(Quantity.FREQUENCY),
        cut_sets=cut_sets,
        path_sets=path_sets,
        importance=importance,
        importance_truncated=truncated_measures(top, cut_sets) if cut_sets and importance is not None else (),
        time=time,
        uncertainty=uncertainty,
        limited=limited or unsolved or any(study.modules[name].is_limited for name in modules),
        engine=top.engine if is_by_engines else None,
        approximation=_approximation(top),
        _subject=top.subject,
    )
    if unsolved:
        top.warnings.append(
            "no exact answer was reached within the time and memory limits;"
            " the value given is the upper bound"
        )
    top.warnings += _method_warnings(method, top, result)
    top.warnings += _approximation_warnings(method, top)
    if limited:
        top.warnings += _missing_sets_warnings(top)
    if len(result.importance_truncated) > 1:
        top.warnings.append(
            "importance is approximate, as it is computed from truncated cut sets, the likeliest ones only"
        )
    return with_answers(study, top, result)


def _approximation(top: Found) -> Literal["delete-term", "substitution"] | None:
    approximations = {found.approximation for found in top.functions if top.quantified}
    if Approximation.DELETE_TERM in approximations:
        return "delete-term"
    return "substitution" if Approximation.SUBSTITUTION in approximations else None


def _rankings(
    study: Study, top: Found
) -> tuple[MinimalSets | None, MinimalSets | None, tuple[Importance, ...] | None]:
    """The cut sets, the path sets and the importance. What was not asked for is None."""
    cut_sets = path_sets = importance = None
    if study.needs.lists_cut_sets:
        cut_sets = sets_of(top, SetKind.CUT, study.settings) or _NOT_RANKED
    if study.settings.path_sets and top.only_function:
        path_sets = sets_of(top, SetKind.PATH, study.settings) or _NOT_RANKED
    elif study.settings.path_sets:
        has_initiators = any(term.initiator for term in top.terms)
        cause = "there are initiating events" if has_initiators else "figures are summed"
        top.warnings.append(f"path sets are not defined where {cause}")
    wants_importance = cut_sets is not None and top.quantified
    if wants_importance:
        importance = importance_of(top, study.own_probabilities)
    if cut_sets is _NOT_RANKED or path_sets is _NOT_RANKED or (wants_importance and importance is None):
        top.warnings.append(
            "the time or memory limit was reached before its sets and events were ranked;"
            " raise --time-limit or --memory-limit"
        )
        top.limited = True
    return cut_sets, path_sets, importance


def _method_warnings(method: Method, top: Found, result: Result) -> Iterator[str]:
    is_approximate = any(found.approximation for found in top.functions)
    if top.quantified and not top.coherent and method.works_on_sets and not is_approximate:
        yield (
            f"the logic has negation, which minimal sets leave out, so {method.name} only approximates;"
            " rely on the bounds"
        )
    is_sum = top.subject.kind.is_total or any(term.fractions for term in top.terms)
    if result.probability and not is_sum and not 0 <= result.probability.value <= 1:
        yield (
            f"the value of {method.name} is outside 0 to 1, so it is no usable approximation here;"
            " rely on the bounds"
        )


def _approximation_warnings(method: Method, top: Found) -> Iterator[str]:
    title = method.title if method.works_on_sets else FOR_APPROXIMATIONS.title
    approximations = {found.approximation for found in top.functions}
    if Approximation.DELETE_TERM in approximations:
        yield (
            f"the value is approximate: it is the {title} over the cut sets that --success delete-term"
            " leaves; the bounds enclose the exact figure. Any samples,"
            " and all importance measures except Fussell-Vesely, refer to the exact figure"
        )
    if Approximation.UNFINISHED in approximations:
        yield (
            f"the time or memory limit did not allow the {title} over all of its cut sets,"
            " so the value is at least in part the upper bound; raise --time-limit"
        )
    if Approximation.SUBSTITUTION in approximations:
        yield (
            f"substitutions changed its cut sets, so the value is approximate: it is the {title} over"
            " the new sets. The bounds enclose the figures with and without them; any samples,"
            " figures over time and importance measures except Fussell-Vesely ignore the substitutions"
        )


def settled_events_warnings(findings: list[Findings]) -> Iterator[str]:
    """A warning of the events that the sets of these functions take as constants."""
    for kind, state, probability in ((SetKind.CUT, "failed", 1), (SetKind.PATH, "working", 0)):
        events = {event for found in findings for event in found.settled.get(kind, ())}
        if events:
            yield (
                f"these events are negated and have probability {probability}, so the {kind.value} sets take"
                f" them as {state} and do not list them: {some(sorted(events))}"
            )


def _missing_sets_warnings(top: Found) -> Iterator[str]:
    for kind in SetKind:
        if any(kind not in found.searched for found in top.functions):
            continue
        coverage = coverage_of(top, kind)
        if isinstance(coverage, DownTo):
            yield (
                f"the time or memory limit allowed only the {kind.value} sets of probability"
                f" {coverage.cutoff:g} or more"
            )
        elif isinstance(coverage, Unknown):
            yield (
                f"the time or memory limit ended the search for {kind.value} sets early,"
                " so even the likeliest may be missing; raise --time-limit or --memory-limit"
            )
        elif dropped_by(coverage) is None and all(kind in found.found_none for found in top.functions):
            yield (
                f"no {kind.value} set was found within the time and memory limits and the truncation settings"
            )
