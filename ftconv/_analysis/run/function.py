"""One Boolean function while it is solved."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from ftconv._budget import Budget
from ftconv._kernel.circuit import Circuit
from ftconv._logic.literals import FALSE, Literal, Node
from ftconv._logic.modules import Module
from ftconv._model.expressions.expression import Value
from ftconv._solve.bounds.interval import Bounds
from ftconv._solve.cut_sets.costs import Truncation
from ftconv._solve.cut_sets.family import Family

NO_DIAGRAM = "neither a BDD nor a cut set was found within the time and memory limits"
"""Why a figure is missing for a function that fails `has_any_diagram`."""

_RACED_DIGITS = 12


class SetKind(Enum):
    """The two kinds of minimal set, by the word that messages use."""

    CUT = "cut"
    PATH = "path"


class Approximation(Enum):
    """Why a function's cut sets are not those of its logic."""

    DELETE_TERM = auto()
    SUBSTITUTION = auto()
    UNFINISHED = auto()
    """One of those, whose figure the limits did not allow."""


class Solution(NamedTuple):
    """What an exact engine found: the probability, and as much else as it gives."""

    probability: float
    complement: float | None = None
    diagram: Circuit | None = None


class MethodAnswer(NamedTuple):
    """A method's value for one function, and the bounds that it proves."""

    value: float
    bounds: Bounds
    exact: bool
    complement: float | None = None
    """The exact probability of false, if it is known to its last digits."""
    never_true: bool = False
    """Whether a probability that came out as 0 is proved to be 0."""
    never_false: bool = False


@dataclass(eq=False)
class Function:
    """One Boolean function of the basic events, and what is known of it so far."""

    root: Literal
    modules: list[Module]
    coherent: bool
    truncation: Truncation
    events: list[Node]
    """The basic events that it rests on, with those that simplification has removed."""
    quantified: bool
    """Whether all of those have data."""
    bounds: Bounds = field(default_factory=Bounds)
    engine: str | None = None
    """The kind of engine that found its exact probability."""
    complement: float | None = None
    """The exact probability of false, if it is known to its last digits."""
    raced: bool = False
    """Whether several engines were given it."""
    diagram: Circuit | None = None
    cut_sets: Family | None = None
    path_sets: Family | None = None
    cut_set_union: Circuit | None = None
    """Where there is no diagram: that of the union of the likeliest cut sets."""
    limited: bool = False
    """Whether a limit shaped the search for its sets."""
    given: frozenset[Node] = frozenset()
    """The initiator that it presumes, if that is a basic event."""
    approximation: Approximation | None = None
    cut_sets_from: Function | None = None
    """The function whose cut sets stand for its own."""
    as_written: Literal | None = None
    """Its root before simplification."""
    settles_events: bool = True
    """Whether its sets take a negated event of probability 1 or 0 as a constant."""
    factors: tuple[Value, ...] = ()
    """What its path has collected that changes with time, and that its measures take with it."""

    @property
    def exact(self) -> bool:
        """Whether its exact probability is known."""
        return self.engine is not None

    @property
    def has_diagram(self) -> bool:
        return self.diagram is not None

    @property
    def has_bdd(self) -> bool:
        """Whether its whole diagram is an ordered one, from which minimal sets can be read."""
        return self.diagram is not None and self.diagram.is_ordered

    @property
    def has_any_diagram(self) -> bool:
        """Whether it has its diagram, or that of at least one cut set."""
        return bool(self.diagram or (self.cut_set_union and self.cut_set_union.root != FALSE))

    def take(self, solution: Solution, engine: str) -> None:
        """Take the exact probability.

        Engines round differently in the last bits. Where any of several might have answered, fewer
        digits are kept, so that every run gives the same figures.
        """
        self.bounds.meet(Bounds(solution.probability, solution.probability))  # raises if they disagree
        probability, self.complement = solution.probability, solution.complement
        if self.raced:
            probability = _rounded(probability)
            self.complement = self.complement and _rounded(self.complement)
        self.engine = engine
        self.bounds = Bounds(probability, probability)
        self.diagram = solution.diagram or self.diagram

    def sets(self, kind: SetKind) -> Family | None:
        """Its cut sets or its path sets, if they were looked for."""
        return self.path_sets if kind is SetKind.PATH else self.cut_sets

    def best_diagram(self, budget: Budget) -> Circuit:
        """Its diagram, else that of its likeliest cut sets, else that of false; metered by a budget."""
        diagram = self.diagram or self.cut_set_union or Circuit(budget)
        diagram.meter = budget
        return diagram


def _rounded(probability: float) -> float:
    return float(f"{probability:.{_RACED_DIGITS - 1}e}")
