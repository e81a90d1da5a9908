"""What a result is about: a weighted sum of Boolean functions.

A plain top is one function of weight 1. A top with initiators has a term for each: the top given
that initiator and no other, weighted by its frequency. A sequence has a term for each path that
collects expressions, and one for the others. A total has the terms of all its sequences.

While it is solved, a sum's terms hold a `Function`. For its result they hold that function's `Findings`.
Those of a plant start out with a `Goal`.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeAlias, TypeVar

from ftconv._analysis.results import Estimate
from ftconv._analysis.run.findings import Findings
from ftconv._analysis.run.function import Function
from ftconv._model.event_trees.subject import Kind, Subject
from ftconv._model.expressions.expression import Value
from ftconv._model.measures import Measure
from ftconv._solve.bounds.interval import Bounds

if TYPE_CHECKING:
    from ftconv._solve.many_points import Array

_F = TypeVar("_F", Function, Findings)
_T = TypeVar("_T")
_Other = TypeVar("_Other")


class Quantity(Enum):
    """What a sum stands for."""

    PROBABILITY = "probability"
    FREQUENCY = "frequency"


class Factor(NamedTuple):
    """A number that multiplies a function."""

    estimate: Estimate
    law: Value | Array
    """What its samples come from: its expression, or the samples themselves."""


class WeightedTerm(NamedTuple, Generic[_T]):
    """A function, and what multiplies it."""

    function: _T
    initiator: str | None = None
    frequency: Factor | None = None
    """The initiator's."""
    fractions: tuple[Factor, ...] = ()
    """The expressions that its path collected, and its phase's share of the time."""
    lists_initiator: bool = False
    """Whether the initiator is an event of each cut set, as it is in a top."""
    source: str | None = None
    """In a total or a mean: the name of the result that it comes from."""
    probabilities: Mapping[str, float | None] | None = None
    """Those that its path or its phase has changed, in its function or not. None for an undecided one."""

    @property
    def is_bare(self) -> bool:
        """Whether it is just the probability of its function."""
        return not (self.initiator or self.fractions or self.source)

    def of(self, function: _Other) -> WeightedTerm[_Other]:
        """The same weights on another function."""
        return WeightedTerm(function, *self[1:])

    def factors(self, quantity: Quantity) -> tuple[Factor, ...]:
        """All that multiplies the function in a probability, or in a frequency."""
        if quantity is Quantity.FREQUENCY and self.frequency:
            return (self.frequency, *self.fractions)
        return self.fractions

    def weight(self, quantity: Quantity) -> float:
        """The product of those."""
        return math.prod([factor.estimate.value for factor in self.factors(quantity)], start=1.0)


@dataclass(eq=False)
class WeightedSum(Generic[_F]):
    """A sum of terms, and what it is the result of."""

    subject: Subject
    label: str
    quantity: Quantity
    """That of its cut sets and its importance."""
    terms: list[WeightedTerm[_F]]
    quantities: tuple[Quantity, ...]
    """The figures that its result has."""
    limited: bool = False
    """Whether a limit cost it one of its figures."""
    warnings: list[str] = field(default_factory=list)
    """Those that come up while its result is put together."""
    measures: tuple[Measure, ...] = (Measure.PROBABILITY,)
    """That of its answer, and then the others that targets need, as `MeasureChoice` gives them."""
    caveats: list[str] = field(default_factory=list)
    """Warnings that its figures may not be those of the user's system."""

    @property
    def name(self) -> str:
        return self.subject.full_name

    @property
    def headline(self) -> Quantity:
        """The frequency if it has one, else the probability."""
        return Quantity.FREQUENCY if Quantity.FREQUENCY in self.quantities else Quantity.PROBABILITY

    @property
    def functions(self) -> list[_F]:
        return [term.function for term in self.terms]

    @property
    def quantified(self) -> bool:
        """Whether all its events have data."""
        lack_frequency = any(term.lists_initiator and not term.frequency for term in self.terms)
        return not lack_frequency and all(function.quantified for function in self.functions)

    @property
    def coherent(self) -> bool:
        """Whether no function negates an event."""
        return all(function.coherent for function in self.functions)

    @property
    def is_solved(self) -> bool:
        """Whether the exact probability of every function is known."""
        return all(function.engine for function in self.functions)

    @property
    def engine(self) -> str | None:
        """The kinds of engine that solved its functions, if all are solved."""
        kinds = {function.engine for function in self.functions if function.engine}
        return " and ".join(sorted(kinds)) if kinds and self.is_solved else None

    @property
    def has_diagrams(self) -> bool:
        return all(function.has_diagram for function in self.functions)

    @property
    def bounds(self) -> Bounds:
        """What the engines and the relaxed trees know of its value."""
        lower = sum(term.weight(self.quantity) * term.function.bounds.lower for term in self.terms)
        upper = sum(term.weight(self.quantity) * term.function.bounds.upper for term in self.terms)
        return Bounds(lower, upper)

    @property
    def only_function(self) -> _F | None:
        """The function whose probability this is, unless it is more than that."""
        if len(self.terms) != 1:
            return None
        [term] = self.terms
        return term.function if term.is_bare else None


Top: TypeAlias = WeightedSum[Function]
Found: TypeAlias = WeightedSum[Findings]


def new_top(
    name: str,
    label: str,
    quantity: Quantity,
    terms: list[WeightedTerm[Function]],
    measures: tuple[Measure, ...],
) -> Top:
    """A sum with one figure."""
    return WeightedSum(Subject(Kind.TOP, name), label, quantity, terms, (quantity,), measures=measures)
