"""How much of all minimal sets a family holds: the state of its truncation."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias


@dataclass(frozen=True)
class Complete:
    """Every minimal set is there."""


@dataclass(frozen=True)
class AsAsked:
    """Every set within the order and the cut-off of the settings is there.

    `dropped` is at least the probability that one of the others holds, or None if no such figure is known.
    """

    dropped: float | None


@dataclass(frozen=True)
class DownTo:
    """The limits forced a cut-off. Every set that was asked for and that reaches it is there."""

    cutoff: float


@dataclass(frozen=True)
class Unknown:
    """The limits ended the search before it could vouch for any set. The likeliest may be missing."""


Coverage: TypeAlias = Complete | AsAsked | DownTo | Unknown


def dropped_by(coverage: Coverage) -> float | None:
    """At least the probability that a set which was left out holds; None if no such figure is known."""
    if isinstance(coverage, Complete):
        return 0.0
    return coverage.dropped if isinstance(coverage, AsAsked) else None


def coverage_of_sum(parts: Sequence[tuple[float, Coverage]]) -> Coverage:
    """The coverage of several families together, each with the weight that multiplies its sets."""
    if any(isinstance(part, Unknown) for _, part in parts):
        return Unknown()
    forced = [weight * part.cutoff for weight, part in parts if isinstance(part, DownTo)]
    if forced:
        return DownTo(max(forced))
    if all(isinstance(part, Complete) for _, part in parts):
        return Complete()
    total = 0.0
    for weight, part in parts:
        dropped = dropped_by(part)
        if dropped is None:
            return AsAsked(None)
        total += weight * dropped
    return AsAsked(total)
