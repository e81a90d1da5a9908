"""All that was found out about one function, as plain data that names its events.

A result is summed from findings alone. So the diagrams can be freed first, or stay in another process.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from ftconv._analysis.results import MinimalSet
from ftconv._analysis.run.function import Approximation, MethodAnswer, SetKind
from ftconv._kernel.circuit import Circuit
from ftconv._model.measures import Measure
from ftconv._solve.bounds.interval import Bounds
from ftconv._solve.cut_sets.coverage import Coverage

if TYPE_CHECKING:
    from ftconv._solve.sampling.latin_hypercube import Samples


class SetSummary(NamedTuple):
    """A family of minimal sets: its counts, its summed probability, and the likeliest sets."""

    coverage: Coverage
    by_order: Mapping[int, int]
    total: float
    ranked: Sequence[MinimalSet]
    probabilities: Mapping[str, float | None]
    """Of the events in the sets."""


class Sensitivity(NamedTuple):
    """How a function's probability rests on each of its events."""

    value: float
    conditionals: Mapping[str, tuple[float, float, float]]
    """The probability with the event failed and with it working, and their difference, unrounded."""
    shares: Mapping[str, float]
    """The share of the summed cut-set probability in sets that hold the event."""
    log_total: float
    """The logarithm of that sum, which no family takes out of range."""
    products: Mapping[str, tuple[float, float]] | None = None
    """For a mean over time: those of an event's probability times that difference, and times the first."""


class KeptDiagram(NamedTuple):
    """A function's whole diagram, which a sweep evaluates for other data."""

    circuit: Circuit
    names: Mapping[int, str]
    """The event of each variable."""
    probabilities: Sequence[tuple[float, float]]
    """Those of true and of false for which it was built, in the order of `names`."""
    events: frozenset[str]
    """All that need data, with those that simplification has removed."""
    coherent: bool


@dataclass(frozen=True)
class Measured:
    """A function's figure in a measure. Its sets, sensitivity and samples are in that measure too."""

    answer: MethodAnswer | None
    is_proved: bool = True
    """Whether its bounds are, and do not just allow for the error of an integral."""
    note: str = ""
    """Why there is no figure, or why nothing is known of its error."""
    warnings: tuple[str, ...] = ()
    shortfall: float = 0.0
    """How much higher it is over whole test intervals, where the mission ends within one."""
    limited: bool = False
    sets: SetSummary | None = None
    untried: float = 0.0
    """What a set may reach that the ranking has missed."""
    sensitivity: Sensitivity | None = None
    samples: Samples | str | None = None


@dataclass(eq=False)
class Findings:
    """A part that was not asked for, or that the limits left no room for, is missing."""

    events: Mapping[str, float | None]
    """The events that the function rests on, each with its probability if it has data."""
    quantified: bool
    coherent: bool
    engine: str | None = None
    bounds: Bounds = field(default_factory=Bounds)
    has_diagram: bool = False
    has_any_diagram: bool = False
    limited: bool = False
    """Whether a limit shaped the search for its sets."""
    approximation: Approximation | None = None
    answer: MethodAnswer | None = None
    searched: dict[SetKind, Coverage] = field(default_factory=dict)
    """For each kind of set that was looked for, listed or not, how far that went."""
    found_none: set[SetKind] = field(default_factory=set)
    settled: dict[SetKind, list[str]] = field(default_factory=dict)
    """The events that the sets of each kind take as constants."""
    sets: dict[SetKind, SetSummary] = field(default_factory=dict)
    sensitivity: Sensitivity | None = None
    samples: Samples | str | None = None
    """The samples of its probability, or the reason why there are none."""
    kept: KeptDiagram | None = None
    measured: dict[Measure, Measured] = field(default_factory=dict)
    caveats: tuple[str, ...] = ()
