"""The spread of a weighted sum over the uncertainty of its data."""

import math
from collections import Counter
from functools import reduce
from itertools import pairwise
from operator import or_

import numpy as np

from ftconv._analysis.results import Uncertainty
from ftconv._analysis.run.examination import BYTES_A_SAMPLE
from ftconv._analysis.run.function import NO_DIAGRAM
from ftconv._analysis.run.study import Study
from ftconv._analysis.run.weighted_sum import Factor, Found
from ftconv._budget import Exhausted
from ftconv._model.expressions.dependence import has_deviates
from ftconv._solve.many_points import Array
from ftconv._solve.probabilities import Undefined
from ftconv._solve.sampling.latin_hypercube import Samples

_BINS = 30
_ALL_EQUAL = 1e-12  # samples that are no further apart, as a share of the largest, go into one bin


def uncertainty_of(study: Study, top: Found) -> Uncertainty | None:
    """The statistics of the samples; or None, with a warning, if they cannot be had."""
    if top.terms and not any(found.has_any_diagram for found in top.functions):
        top.warnings.append(f"no uncertainty is given: {NO_DIAGRAM}")
        return None
    try:
        samples = samples_of(study, top)
    except Undefined as reason:
        top.warnings.append(f"no uncertainty is given: {reason}")
        return None
    except (Exhausted, MemoryError):
        top.limited = True
        top.warnings.append(
            f"no uncertainty is given: {study.sampling.count:,} samples do not fit the time and memory"
            " limits; ask for fewer, or raise the limits"
        )
        return None
    _warn_of_draws(study, top, samples)
    clipped = sum(samples.clipped.values())
    return _statistics(samples.values, study.settings.seed, clipped, from_cut_sets=not top.has_diagrams)


def samples_of(study: Study, top: Found) -> Samples:
    """Those of a sum's frequency if it has one, else of its probability. Raises Undefined or Exhausted."""
    study.budget.reserve(BYTES_A_SAMPLE * study.sampling.count)
    values = np.zeros(study.sampling.count)
    parts: list[Samples] = []
    for term in top.terms:
        own = term.function.samples
        if own is None:
            raise Exhausted("time")
        if isinstance(own, str):
            raise Undefined(own)
        factors = [_samples_of_factor(study, factor) for factor in term.factors(top.headline)]
        values += math.prod([factor.values for factor in factors], start=own.values)
        parts += [own, *factors]
    # The terms share their draws, so each is counted once.
    clipped = {event: count for part in parts for event, count in part.clipped.items()}
    violations = reduce(or_, [part.violations for part in parts], Counter[str]())
    return Samples(values, clipped, violations, any(part.has_deviates for part in parts))


def _samples_of_factor(study: Study, factor: Factor) -> Samples:
    if isinstance(factor.law, np.ndarray):
        return Samples(factor.law, {}, Counter(), has_deviates=True)
    return study.sampling.of_weight(factor.law)


def _warn_of_draws(study: Study, top: Found, samples: Samples) -> None:
    names = {name for found in top.functions for name in found.events}
    values = [study.model.basic_events[name].value for name in names if name in study.model.basic_events]
    if not samples.has_deviates and not has_deviates(study.model, values):
        top.warnings.append(
            "none of its events has an uncertainty distribution (a deviate), so all samples are equal"
        )
    if clipped := sum(samples.clipped.values()):
        top.warnings.append(f"{clipped:,} draws of a probability fell outside 0 to 1 and were clipped")
    for rule, draws in samples.violations.items():
        top.warnings.append(
            f"{draws:,} draws were used although they are outside the valid range of a failure law ({rule});"
            " narrow the uncertainty distributions"
        )
    if not top.has_diagrams:
        error = "too low" if top.coherent else "too low or too high"
        top.warnings.append(
            "there is no full decision diagram, so the samples come from the likeliest cut sets, and may"
            f" be {error}"
        )


def _statistics(samples: Array, seed: int, clipped: int, from_cut_sets: bool) -> Uncertainty:
    mean = float(samples.mean())
    deviation = float(samples.std(ddof=1))
    p05, p50, p95 = np.quantile(samples, [0.05, 0.5, 0.95], overwrite_input=True).tolist()
    return Uncertainty(
        samples=len(samples),
        seed=seed,
        mean=mean,
        standard_error=deviation / math.sqrt(len(samples)),
        standard_deviation=deviation,
        p05=p05,
        p50=p50,
        p95=p95,
        error_factor=math.sqrt(p95 / p05) if p05 else None,
        clipped=clipped,
        histogram=_histogram(samples),
        from_cut_sets=from_cut_sets,
    )


def _histogram(samples: Array) -> tuple[tuple[float, float, int], ...]:
    """Bins of equal width, on a logarithmic scale if the samples span more than a decade."""
    low, high = float(samples.min()), float(samples.max())
    if high - low <= _ALL_EQUAL * high:
        return ((low, high, len(samples)),)
    spans_decades = 0 < 10 * low < high
    edges = np.geomspace(low, high, _BINS + 1) if spans_decades else np.linspace(low, high, _BINS + 1)
    counts, _ = np.histogram(samples, edges)
    bins = zip(pairwise(edges.tolist()), counts.tolist(), strict=True)
    return tuple((start, end, count) for (start, end), count in bins)
