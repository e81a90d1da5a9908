"""Sweeps and targets in words, for the terminal and for the pages alike."""

from ftconv._analysis.results import Estimate, Result, Sweep, SweepPoint, Target
from ftconv._views.wording import figure, headline


def value_text(point: SweepPoint) -> str:
    """The value that was swept."""
    return f"{point.value:.6g}"


def quantities_in(sweep: Sweep) -> list[str]:
    """The figures that any point has, the main one first."""
    names = ("frequency", "probability")
    return [name for name in names if any(getattr(point, name) for point in sweep.points)] or ["probability"]


def estimate_at(point: SweepPoint, quantity: str) -> Estimate | None:
    """A point's frequency or its probability."""
    return point.frequency if quantity == "frequency" else point.probability


def limit_text(limit: float) -> str:
    """A target with all the digits that it was given."""
    return f"{limit:.15g}"


def reason_for(result: Result, target: Target) -> str:
    """Why a result has its verdict."""
    quantity, estimate = headline(result)
    limit = limit_text(target.limit)
    if estimate is None:
        return f"there is no figure to compare with {limit}"
    if target.verdict == "met":
        return f"the {quantity} is at most {limit}"
    if target.verdict == "missed":
        return f"the {quantity} is above {limit}"
    lower, upper = figure(estimate.lower, 6, "down"), figure(estimate.upper, 6, "up")
    return f"the bounds of the {quantity}, {lower} and {upper}, lie on both sides of {limit}"
