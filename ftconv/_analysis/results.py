"""What an analysis gives. All of it is immutable; docs/results.md defines each figure."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Literal

from ftconv._analysis.settings import Settings
from ftconv._errors import counted
from ftconv._forward import later
from ftconv._model.event_trees.subject import Kind, Subject
from ftconv._model.expressions.dependence import varies_with_time
from ftconv._model.measures import Measure
from ftconv._model.model import Model
from ftconv._numbers import plain

if TYPE_CHECKING:
    import pandas

FrameName = Literal["summary", "cut_sets", "importance", "curve", "sweep", "sequences"]

_MOST_IN_A_REPR = 3  # results


@dataclass(frozen=True)
class Estimate:
    """`value` is what the method computed; `lower` and `upper` enclose the truth, whatever was truncated.

    `exact` says that `value` is the truth, but for rounding. `float` of it is its `value`.

    >>> import ftconv
    >>> model = ftconv.loads("digraph Top { in -> {A B} -> out; A [q=0.5]; B [q=0.25] }")
    >>> estimate = ftconv.analyze(model)["Top"].probability
    >>> float(estimate), estimate.exact
    (0.125, True)
    """

    value: float
    lower: float
    upper: float
    exact: bool

    def __float__(self) -> float:
        return float(self.value)


@dataclass(frozen=True, slots=True)
class MinimalSet:
    """A cut set with the probability that all its events fail, or a path set with that of all working.

    In a total, `sequence` names the result that the set comes from.

    >>> import ftconv
    >>> model = ftconv.loads("digraph Top { in -> {A B} -> out; A [q=0.5]; B [q=0.25] }")
    >>> ftconv.analyze(model)["Top"].cut_sets.ranked[0]
    MinimalSet(events=('A', 'B'), probability=0.125)
    """

    events: tuple[str, ...]
    probability: float | None
    sequence: str | None = field(default=None, repr=False)


@dataclass(frozen=True)
class MinimalSets:
    """The sets that were kept. `count` and `by_order` cover them all; `ranked` only those asked for.

    `truncation` says what left sets out: "none"; the "settings"; the "limits", which forced `cutoff`;
    or it is "unknown", and sets of any order and probability may be missing.

    >>> import ftconv
    >>> model = ftconv.loads("digraph Top { in -> {A B} -> out; A [q=0.5]; B [q=0.25] }")
    >>> sets = ftconv.analyze(model)["Top"].cut_sets
    >>> sets.count, sets.complete, dict(sets.by_order)
    (1, True, {2: 1})
    """

    count: int
    complete: bool
    by_order: Mapping[int, int]
    ranked: Sequence[MinimalSet]
    total_probability: float | None = None
    cutoff: float | None = None
    truncation: Literal["none", "settings", "limits", "unknown"] = "none"

    def __repr__(self) -> str:
        count = f"{self.count:,}" if self.count <= sys.maxsize else f"{Decimal(self.count):.3e}"
        return f"<MinimalSets: {count}, {'complete' if self.complete else 'truncated'}>"


@dataclass(frozen=True, slots=True)
class Importance:
    """How much one event matters. A measure whose formula is 0/0 is None.

    >>> import ftconv
    >>> model = ftconv.loads("digraph Top { in -> {A B} -> out; A [q=0.5]; B [q=0.25] }")
    >>> sorted((row.event, row.birnbaum, row.raw) for row in ftconv.analyze(model)["Top"].importance)
    [('A', 0.25, 2.0), ('B', 0.5, 4.0)]
    """

    event: str
    birnbaum: float
    criticality: float | None
    fussell_vesely: float | None
    diagnostic: float | None
    raw: float | None
    rrw: float | None


@dataclass(frozen=True)
class TimeFigures:
    """The top over time. For a figure that is None although it was asked for, `notes` has the reason.

    >>> import ftconv
    >>> model = ftconv.loads("digraph Top { in -> A -> out; A [mttf=1000] }")
    >>> round(ftconv.analyze(model)["Top"].time.mttf)
    1000
    """

    failure_rate: float | None = None
    mttf: float | None = None
    average: float | None = None
    average_band: str | None = None
    failure_frequency: float | None = None
    failure_frequency_band: str | None = None
    curve: Sequence[tuple[float, float]] | None = None
    from_cut_sets: bool = False
    notes: Sequence[str] = ()
    availability: float | None = None
    """In the steady state, as are the next three."""
    unavailability: float | None = None
    mtbf: float | None = None
    mean_down_time: float | None = None
    b10_life: float | None = None


@dataclass(frozen=True)
class Uncertainty:
    """The spread of the top's probability, or frequency. `histogram` holds (from, to, samples).

    A result has one if `Settings.samples` is given. Data without a distribution have no spread:

    >>> import ftconv
    >>> model = ftconv.loads("digraph Top { in -> {A B} -> out; A [q=0.5]; B [q=0.25] }")
    >>> spread = ftconv.analyze(model, ftconv.Settings(samples=100))["Top"].uncertainty
    >>> spread.samples, spread.p05, spread.p95
    (100, 0.125, 0.125)
    """

    samples: int
    seed: int
    mean: float
    standard_error: float
    standard_deviation: float
    p05: float
    p50: float
    p95: float
    error_factor: float | None
    clipped: int
    histogram: Sequence[tuple[float, float, int]]
    from_cut_sets: bool = False


@dataclass(frozen=True, slots=True)
class AnswerSet:
    """A cut set with its `value` in a measure. In a total, `sequence` names the result that it comes from.

    `at_mission_time` is its figure as `Result.cut_sets` gives it, unless the measure is "probability".

    >>> import ftconv
    >>> model = ftconv.loads("digraph Top { in -> {A B} -> out; A [q=0.5]; B [q=0.25] }")
    >>> ftconv.analyze(model)["Top"].answer.cut_sets[0]
    AnswerSet(events=('A', 'B'), value=0.125)
    """

    events: tuple[str, ...]
    value: float
    sequence: str | None = field(default=None, repr=False)
    at_mission_time: float | None = field(default=None, repr=False)


@dataclass(frozen=True)
class Answer:
    """A result in the `measure` that a requirement is about. docs/measures.md defines them.

    Attributes:
        value: None if there is none, for the reason in `note`. With a value, a note says why nothing is
            known of its error.
        lower, upper: Bounds that hold, or None.
        unit: Such as "1/yr"; empty for a probability, and for a frequency whose unit is not stated.
        error: For an integral, how far off it is taken to be at most.
        caveats: Why the figures of this result may not be those of the user's system.
        over_whole_intervals: With a target: the figure over those, if the mission cuts one and so lowers it.
        cut_sets, cut_sets_total: The leading sets by the measure, and the sum over all that are kept.
        importance, uncertainty: In the measure. For "probability" they are None, as the result has them.

    >>> import ftconv
    >>> model = ftconv.loads("digraph Top { in -> A -> out; A [mttf=990, mttr=10] }")
    >>> ftconv.analyze(model)["Top"].answer
    <Answer: unavailability 0.01>
    """

    measure: str
    value: float | None = None
    lower: float | None = None
    upper: float | None = None
    unit: str = ""
    exact: bool = False
    error: float | None = None
    note: str = ""
    caveats: Sequence[str] = ()
    over_whole_intervals: float | None = None
    iec61508: float | None = None
    cut_sets_total: float | None = None
    cut_sets: Sequence[AnswerSet] | None = None
    importance: Sequence[Importance] | None = None
    uncertainty: Uncertainty | None = None

    def __repr__(self) -> str:
        return f"<Answer: {_answer_in_short(self)}>"


def _answer_in_short(answer: Answer) -> str:
    figure = "not known" if answer.value is None else f"{answer.value:.6g} {answer.unit}".strip()
    return f"{answer.measure} {figure}"


@dataclass(frozen=True)
class SweepPoint:
    """The figures at one value of a sweep. The value is in the model's unit; true is 1, and false 0.

    >>> point = SweepPoint(0.5, Estimate(0.125, 0.125, 0.125, exact=True))
    >>> point.value, float(point.probability)
    (0.5, 0.125)
    """

    value: float
    probability: Estimate | None = None
    frequency: Estimate | None = None
    answer: Answer | None = field(default=None, repr=False, compare=False)


@dataclass(frozen=True)
class Sweep:
    """A result's figures at each value that `name` was given.

    >>> import ftconv
    >>> model = ftconv.loads("digraph Top { in -> {A B} -> out; A [q=0.5]; B [q=0.25] }")
    >>> sweep = ftconv.analyze(model, ftconv.Settings(sweep={"A": [0.25, 1]}))["Top"].sweep
    >>> [(point.value, float(point.probability)) for point in sweep.points]
    [(0.25, 0.0625), (1.0, 0.25)]
    """

    name: str
    points: Sequence[SweepPoint]


@dataclass(frozen=True)
class TargetCheck:
    """The verdict on one `target`. `value` and `limit` are in the `measure`, and in the unit of its answer.

    >>> import ftconv
    >>> model = ftconv.loads("digraph Top { in -> A -> out; A [mttf=990, mttr=10] }")
    >>> [check] = ftconv.analyze(model, ftconv.Settings(target="availability>=99.9%"))["Top"].target.checks
    >>> check.measure, check.limit, check.verdict, check.reason
    ('unavailability', 0.001, 'missed', 'the availability is below 99.9%')
    """

    target: str
    measure: str
    value: float | None
    limit: float | None
    verdict: Literal["met", "missed", "undecided"]
    reason: str


@dataclass(frozen=True)
class Target:
    """The worst `verdict` among a result's `checks`, with the `limit` that it is about.

    >>> import ftconv
    >>> model = ftconv.loads("digraph Top { in -> {A B} -> out; A [q=0.5]; B [q=0.25] }")
    >>> ftconv.analyze(model, ftconv.Settings(target=0.1))["Top"].target
    Target(limit=0.1, verdict='missed')
    """

    limit: float
    verdict: Literal["met", "missed", "undecided"]
    checks: Sequence[TargetCheck] = field(default=(), repr=False, compare=False)


@dataclass(frozen=True)
class Result:
    """The figures of one top: its `answer` in the measure that leads, and the others at the mission time.

    `limited` says that the time or memory limit shaped them. `engine` is the kind of exact engine
    that gave the value, if one did. `approximation` says what changed the cut sets from which the value
    comes, if anything did.

    >>> import ftconv
    >>> model = ftconv.loads("digraph Top { in -> {A B} -> out; A [q=0.5]; B [q=0.25] }")
    >>> result = ftconv.analyze(model)["Top"]
    >>> result, float(result.reliability)
    (<Result 'Top': probability 0.125>, 0.875)
    """

    top: str
    label: str
    coherent: bool
    method: str
    probability: Estimate | None = None
    reliability: Estimate | None = None
    frequency: Estimate | None = None
    cut_sets: MinimalSets | None = None
    path_sets: MinimalSets | None = None
    importance: Sequence[Importance] | None = None
    importance_truncated: Sequence[str] = ()
    time: TimeFigures | None = None
    uncertainty: Uncertainty | None = None
    limited: bool = False
    engine: str | None = None
    approximation: Literal["delete-term", "substitution"] | None = None
    sweep: Sweep | None = None
    target: Target | None = None
    _subject: Subject | None = field(default=None, repr=False, compare=False)
    answer: Answer = field(default=Answer(Measure.PROBABILITY.value), kw_only=True)
    _further_answers: Sequence[Answer] = field(default=(), kw_only=True, repr=False, compare=False)

    def __repr__(self) -> str:
        return f"<Result {_in_short(self)}>"

    def _repr_html_(self) -> str:
        return str(later("_output.notebook", "html_of_result")(self))


def subject_of(result: Result) -> Subject:
    return result._subject or Subject(Kind.TOP, result.top)


def answer_in(result: Result, measure: Measure) -> Answer:
    """That in the measure which leads, or in one that a target names."""
    answers = {answer.measure: answer for answer in (*result._further_answers, result.answer)}
    return answers[measure]


def unprompted_answer(result: Result) -> Answer:
    """That in the measure which the model states or which fits it, whatever the settings and targets say."""
    return result._further_answers[0]


def sets_by_measure(result: Result) -> MinimalSets | None:
    """Its cut sets with the ranking and the figures of its answer, if that has its own."""
    answer = result.answer
    if not result.cut_sets or answer.measure == Measure.PROBABILITY or answer.cut_sets is None:
        return result.cut_sets
    ranked = tuple(MinimalSet(found.events, found.value, found.sequence) for found in answer.cut_sets)
    return replace(result.cut_sets, ranked=ranked, total_probability=answer.cut_sets_total)


def _in_short(result: Result) -> str:
    if result.answer.measure != Measure.PROBABILITY:
        return f"{result.top!r}: {_answer_in_short(result.answer)}"
    estimate = result.frequency or result.probability
    if estimate is None:
        return repr(result.top)
    quantity = "frequency" if result.frequency else "probability"
    return f"{result.top!r}: {quantity} {estimate.value:.6g}{'' if estimate.exact else ' (not exact)'}"


@dataclass(frozen=True)
class DynamicModule:
    """A part of a model in which the order of failures counts. Cut sets and importance have it as one event.

    `states` are those of its Markov chain. `doubts` says why its figures may be only bounds: the "order" of
    dependents, "states" that the limits left unexplored, or the "solver".

    >>> import ftconv
    >>> model = ftconv.loads("toplevel T; T pand A B; A lambda=0.1; B lambda=0.2;")
    >>> [(module.name, module.events) for module in ftconv.analyze(model).modules]
    [('T', ('A', 'B'))]
    """

    name: str
    events: Sequence[str]
    states: int | None = None
    probability: Estimate | None = None
    doubts: Sequence[Literal["order", "states", "solver"]] = ()


@dataclass(frozen=True)
class Results:
    """The result of each top, and for a plant those of its `sequences`, `totals` and `phases`.

    `results["name"]` finds any of them by name. Iterating, `len` and `results[0]` cover the tops.

    Attributes:
        warnings: What to check before the figures are used.
        caveats: Those warnings that say that a figure may not be that of the user's system.
        leading_total: The name of the total that is the risk of a plant, if that is certain.
        mission_time: In hours.
        modules: A `DynamicModule` for each part that was solved as a Markov chain.

    Raises:
        KeyError: For a name that no result has.

    >>> import ftconv
    >>> model = ftconv.loads("digraph Top { in -> {A B} -> out; A [q=0.5]; B [q=0.25] }")
    >>> results = ftconv.analyze(model)
    >>> [result.top for result in results], results["Top"] is results[0]
    (['Top'], True)
    """

    results: Sequence[Result]
    warnings: Sequence[str]
    mission_time: float
    settings: Settings
    model: Model = field(repr=False, compare=False)
    """The model as it was analysed: with overrides set and common-cause groups expanded."""
    sequences: Sequence[Result] = ()
    totals: Sequence[Result] = ()
    phases: Sequence[Result] = ()
    modules: Sequence[DynamicModule] = ()
    caveats: Sequence[str] = ()
    leading_total: str | None = None

    @cached_property
    def has_time(self) -> bool:
        """Whether the mission time bears on anything in the model."""
        return bool(self.modules) or varies_with_time(self.model, self.model.values())

    def __iter__(self) -> Iterator[Result]:
        return iter(self.results)

    def __len__(self) -> int:
        return len(self.results)

    def __getitem__(self, top: str | int) -> Result:
        top = plain(top)
        if isinstance(top, int):
            return self.results[top]
        for result in chain(self.results, self.totals, self.sequences, self.phases):
            if result.top == top:
                return result
        raise KeyError(top)

    def frame(self, name: FrameName = "summary") -> pandas.DataFrame:
        """A table of all results, with the column `top` first. Its `attrs["warnings"]` are the warnings.

        Args:
            name: "summary", "cut_sets", "importance", "curve", "sweep" or "sequences". There are as many
                cut sets a top as `Settings.listed` says, and no rows for what the settings did not ask for.

        Raises:
            InputError: For another name.
            OutputError: If pandas is not installed.

        >>> import ftconv
        >>> model = ftconv.loads("digraph { in -> A -> B -> out; A [q=0.1]; B [q=0.2] }")
        >>> ftconv.analyze(model).frame("cut_sets")[["events", "probability"]]
          events  probability
        0   (B,)          0.2
        1   (A,)          0.1
        """
        table: pandas.DataFrame = later("_output.frames", "frame_of")(self, name)
        return table

    def __repr__(self) -> str:
        parts = [_in_short(result) for result in self.results[:_MOST_IN_A_REPR]]
        counts = {
            "more top": len(self.results) - len(parts),
            "sequence": len(self.sequences),
            "total": len(self.totals),
            "phase": len(self.phases),
            "warning": len(self.warnings),
        }
        parts += [counted(count, noun) for noun, count in counts.items() if count]
        return f"<Results {'; '.join(parts)}>"

    def _repr_html_(self) -> str:
        return str(later("_output.notebook", "html_of_results")(self))


def every_result(results: Results) -> list[Result]:
    """The tops, the sequences, the totals and the phases."""
    return [*results.results, *results.sequences, *results.totals, *results.phases]


def with_each_result(results: Results, change: Callable[[Result], Result]) -> Results:
    return replace(
        results,
        results=tuple(map(change, results.results)),
        sequences=tuple(map(change, results.sequences)),
        totals=tuple(map(change, results.totals)),
        phases=tuple(map(change, results.phases)),
    )


@dataclass(frozen=True)
class Progress:
    """Where a run stands: what it is doing, for which top, and that top's interval so far.

    >>> def show(progress):  # for analyze(model, progress=show)
    ...     print(f"{progress.phase} {progress.top}: from {progress.lower} to {progress.upper}")
    >>> show(Progress("solving", "Top", 0.1, 0.2))
    solving Top: from 0.1 to 0.2
    """

    phase: str
    top: str = ""
    lower: float = 0.0
    upper: float = 1.0
