"""What a reader must know beside the answer: how the run changed the model, and where it cut corners."""

from collections.abc import Iterator

from ftconv._analysis.methods.table import METHODS, Input
from ftconv._analysis.results import Results, every_result
from ftconv._analysis.settings import Settings
from ftconv._errors import counted
from ftconv._model.model import Replacement

NOT_THE_BASELINE = "NOT THE BASELINE: this run changes the model's own values"
_CONDITIONS = "Conditions of this run"


def conditions_of(results: Results) -> list[Replacement]:
    """The values set, the mission time and the data files; then each truncation and approximation."""
    replaced = sorted(results.model.replaced, key=lambda each: not each.own)
    return [*replaced, *asked_for(results.settings), *_met_with(results)]


def title_for(conditions: list[Replacement]) -> str:
    """The heading over some conditions."""
    return NOT_THE_BASELINE if any(condition.own for condition in conditions) else _CONDITIONS


def in_words(condition: Replacement) -> str:
    """What the run has, and what the model has."""
    return f"{condition.used} (the model has {condition.own})" if condition.own else condition.used


def asked_for(settings: Settings) -> Iterator[Replacement]:
    """The truncations and approximations in the settings."""
    if settings.max_order is not None:
        most = counted(settings.max_order, "event")
        yield Replacement("Truncation", f"cut sets of more than {most} are left out (--max-order)")
    if settings.cutoff:
        yield Replacement("Truncation", f"cut sets below {settings.cutoff:g} are left out (--cutoff)")
    method = METHODS[settings.method]
    if method.input is Input.CUT_SETS:
        yield Replacement("Approximation", f"the {method.title} (--method)")
    if method.stops_early and settings.ie_terms:
        sums = counted(settings.ie_terms, "sum")
        yield Replacement("Approximation", f"{method.title} stops after {sums} (--ie-terms)")
    if settings.success == "delete-term":
        yield Replacement("Approximation", "successes only delete cut sets (--success delete-term)")


def _met_with(results: Results) -> Iterator[Replacement]:
    """Those that the model or the limits have brought about."""
    every = every_result(results)

    def share(count: int) -> str:
        return f", in {count:,} of {len(every):,} results" if len(every) > 1 else ""

    if count := sum(result.approximation == "substitution" for result in every):
        yield Replacement("Approximation", f"the model's substitutions change the cut sets{share(count)}")
    settings = results.settings
    if settings.max_order is None and not settings.cutoff:
        families = [result.cut_sets for result in every if result.cut_sets]
        if count := sum(not sets.complete for sets in families):
            yield Replacement("Truncation", f"not all cut sets were found{share(count)}")
    if count := sum(result.limited for result in every):
        yield Replacement("Limit", f"the time or memory limit was reached{share(count)}")
