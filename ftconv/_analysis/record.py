"""What a report is made from: the results, and the details that only a report shows."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ftconv._analysis.results import Estimate, Results
from ftconv._solve.bounds.interval import Bounds
from ftconv._solve.cut_sets.inclusion_exclusion import AlternatingSums

Names = tuple[str, ...]


class DisjointProduct(NamedTuple):
    """These events fail, and in each group not all do."""

    failed: Names
    not_all: tuple[Names, ...]
    probability: float


class FormulaText(NamedTuple):
    """A formula in words, and its probability."""

    text: str
    probability: float


class KeystoneStep(NamedTuple):
    """A formula, split on one of its events."""

    formula: FormulaText
    keystone: FormulaText
    if_failed: FormulaText
    if_working: FormulaText


class Working(NamedTuple):
    """The steps of each method on a small model. A part that would be too long to follow is empty."""

    path_sets: tuple[Names, ...]
    products: tuple[DisjointProduct, ...]
    sums: AlternatingSums
    splits: tuple[KeystoneStep, ...]
    reduced: FormulaText | None
    """The whole top after reduction, if no keystone is needed."""


class OrderRow(NamedTuple):
    """The cut sets of one order; and the bounds on the top if those of higher orders were dropped."""

    order: int
    sets: int
    probability: float
    kept: float
    bounds: Bounds
    error: float


@dataclass
class Details:
    """What a report shows of one top beyond its result. A part that the limits left no room for is empty."""

    orders: tuple[OrderRow, ...] = ()
    methods: tuple[tuple[str, Estimate | None], ...] = ()
    """The title of each method, and its estimate if that was cheap."""
    figures: Mapping[str, Bounds] = field(default_factory=dict)
    """The bounds of each gate and event under the top that has data, in its `measure_of_gates`."""
    single_points: Names = ()
    working: Working | None = None
    curve: tuple[tuple[float, float], ...] = ()
    """The curve in steps that are fine enough to draw."""
    inputs: tuple[Bounds | None, ...] = ()
    """For PFDavg: that of each input of the top, be it a name, a formula or a subsystem."""
    subsystems: Names = ()
    """Those in series, which are the inputs of a diagram."""


@dataclass(frozen=True)
class Record:
    """The results of a run, with the details of each top by its name."""

    results: Results
    details: Mapping[str, Details]
