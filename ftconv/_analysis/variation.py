"""A top's figures over time, and over the uncertainty of its data."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import TypeVar

import numpy as np

from ftconv._analysis.results import TimeFigures, Uncertainty
from ftconv._analysis.study import Case, Study, Top
from ftconv._budget import Budget, Exhausted
from ftconv._dd.circuit import Circuit
from ftconv._model.dependence import operations_under, varies_with_time
from ftconv._model.expression import DEVIATES
from ftconv._quantify.many_points import Array, System, Undefined
from ftconv._quantify.over_time import OverTime

_T = TypeVar("_T")

_BINS = 30
_FROM_CUT_SETS = "there is no full decision diagram, so {} from the likeliest cut sets, and may be too low"


def time_figures(study: Study, top: Top, budget: Budget) -> TimeFigures | None:
    """The failure rate and the MTTF of a top with time laws; and what `--curve` asks for."""
    case, steps = top.cases[0], study.settings.curve
    timed = varies_with_time(study.model, [study.events[event].value for event in top.events])
    if not (timed or steps):
        return None
    if case.initiator is not None or not (case.diagram or case.stand_in):
        reason = "the top is a frequency" if case.initiator else "no diagram was built within the limits"
        if steps:
            study.warn(top, f"no curve is given, as {reason}")
        return TimeFigures(notes=(f"no figures over time: {reason}",))
    over_time, notes = over_time_of(study, case, budget), list[str]()

    def figure(name: str, compute: Callable[[], _T], needs_coherence: bool = False) -> _T | None:
        try:
            if needs_coherence and not case.coherent:
                raise Undefined("the logic has negation")
            with np.errstate(all="ignore"):
                value = compute()
            if isinstance(value, float) and not math.isfinite(value):
                raise Undefined("it is not finite")
            return value
        except Undefined as reason:
            notes.append(f"no {name}: {reason}")
        except (Exhausted, MemoryError):
            case.limited = True
            notes.append(f"no {name}: the limits were reached")
            study.warn(top, notes[-1])
        return None

    curve = figure("curve", lambda: tuple(over_time.curve(steps))) if steps else None
    average = figure("time average", over_time.average) if steps else None
    rate = figure("failure rate", over_time.failure_rate) if timed else None
    mttf = figure("MTTF", over_time.mean_time_to_failure, needs_coherence=True) if timed else None
    restored = bool(steps) and over_time.is_restored
    frequency = (
        figure("failure frequency", over_time.failure_frequency, needs_coherence=True) if restored else None
    )
    if rate is not None and not case.coherent:
        notes.append(
            "the logic has negation, so the failure rate is net of the failures that end the top event"
        )
    if not case.diagram:
        notes.append(_FROM_CUT_SETS.format("the figures over time come"))
        study.warn(top, notes[-1])
    bands = (_band(average, 1e-1) if restored else None), _band(frequency, 1e-5)
    return TimeFigures(
        rate, mttf, average, bands[0], frequency, bands[1], curve, not case.diagram, tuple(notes)
    )


def over_time_of(study: Study, case: Case, budget: Budget) -> OverTime:
    """A case as a function of time."""
    return OverTime(_system(study, case, budget), study.model, study.mission_time)


def uncertainty_of(study: Study, top: Top, budget: Budget) -> Uncertainty | None:
    """The spread of a top's figure, if samples were asked for."""
    count, seed = study.settings.samples, study.settings.seed
    if not count:
        return None
    from ftconv._quantify.sampling import Sampling

    values = [study.events[event].value for event in top.events]
    if not any(part.operation in DEVIATES for part in operations_under(study.model, values)):
        study.warn(top, "none of its events has a deviate, so all samples are equal")
    sampling = Sampling(study.model, study.mission_time, count, seed)
    weights = [(study.events[case.initiator].value or 0.0) if case.initiator else 1.0 for case in top.cases]
    try:
        budget.reserve(24 * count)
        with np.errstate(all="ignore"):
            samples = sampling.samples(
                [(w, _system(study, case, budget)) for w, case in zip(weights, top.cases, strict=True)]
            )
    except Undefined as reason:
        study.warn(top, f"no uncertainty is given: {reason}")
        return None
    except (Exhausted, MemoryError):
        top.cases[0].limited = True
        study.warn(
            top,
            f"no uncertainty is given: {count:,} samples do not fit the limits; ask for fewer, or raise the"
            " limits",
        )
        return None
    if sampling.clipped:
        study.warn(top, f"{sampling.clipped:,} draws of a probability fell outside 0 to 1 and were clipped")
    if from_cut_sets := not all(case.diagram for case in top.cases):
        study.warn(top, _FROM_CUT_SETS.format("the samples come"))
    mean, deviation = float(samples.mean()), float(samples.std(ddof=1))
    p05, p50, p95 = np.quantile(samples, [0.05, 0.5, 0.95], overwrite_input=True).tolist()
    factor = math.sqrt(p95 / p05) if p05 else None
    error = deviation / math.sqrt(count)
    return Uncertainty(
        count,
        seed,
        mean,
        error,
        deviation,
        p05,
        p50,
        p95,
        factor,
        sampling.clipped,
        _histogram(samples),
        from_cut_sets,
    )


def _system(study: Study, case: Case, budget: Budget) -> System:
    diagram = case.diagram or case.stand_in or Circuit(budget)
    return System(diagram, {event: study.events[event] for event in diagram.leaves}, budget)


def _histogram(samples: Array) -> tuple[tuple[float, float, int], ...]:
    """Bins of equal width, on a logarithmic scale if the samples span more than a decade."""
    low, high = float(samples.min()), float(samples.max())
    if high - low <= 1e-12 * high:
        return ((low, high, len(samples)),)
    edges = np.geomspace(low, high, _BINS + 1) if 0 < 10 * low < high else np.linspace(low, high, _BINS + 1)
    counts = np.histogram(samples, edges)[0].tolist()
    return tuple((a, b, count) for (a, b), count in zip(pairwise(edges.tolist()), counts, strict=True))


def _band(figure: float | None, top_of_first: float) -> str | None:
    """The IEC 61508 band that a figure falls in. Each band is a decade, and holds its lower end."""
    if figure is None:
        return None
    level = sum(figure < float(f"{top_of_first / 10**decade:.0e}") for decade in range(5))
    return {0: "above the SIL 1 band", 5: "below the SIL 4 band"}.get(level, f"in the SIL {level} band")
