"""What a report says of dynamic modules."""

from collections.abc import Sequence

from ftconv._analysis.results import Results
from ftconv._pdf.flow import Cell, Column, Flow, Names, words
from ftconv._views.wording import DIGITS, MODULES_AS_EVENTS, figure

_MOST_ROWS = 2_000
_MOST_EVENTS = 30  # of one module


def modules_section(flow: Flow, results: Results) -> None:
    """The table of the parts that were solved as Markov chains."""
    flow.heading("Dynamic modules")
    flow.paragraph(
        "In these parts of the model the order of failures counts. Each is independent of the rest, and was"
        f" solved as a Markov chain. {MODULES_AS_EVENTS}"
    )
    rows: list[list[Cell]] = []
    for module in results.modules[:_MOST_ROWS]:
        estimate = module.probability
        if not estimate:
            probability = "no data"
        elif estimate.exact:
            probability = figure(estimate.value, DIGITS)
        else:
            probability = (
                f"{figure(estimate.lower, DIGITS, 'down')} to {figure(estimate.upper, DIGITS, 'up')}"
            )
        states = "-" if module.states is None else f"{module.states:,}"
        rows.append([module.name, Names(_listed(module.events), module.events), states, probability])
    flow.table(
        [words("Module"), words("Events", 2.5), Column("States"), Column("Probability")],
        rows,
        caption="Dynamic modules",
    )
    if len(results.modules) > _MOST_ROWS:
        flow.note(f"The embedded result has {len(results.modules) - _MOST_ROWS:,} more.")


def _listed(events: Sequence[str]) -> str:
    more = len(events) - _MOST_EVENTS
    return ", ".join(events[:_MOST_EVENTS]) + (f" and {more:,} more" if more > 0 else "")
