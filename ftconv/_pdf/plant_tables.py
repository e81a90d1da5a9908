"""The tables of a plant's initiators, end states, sequences and phases."""

from collections.abc import Mapping, Sequence

from ftconv._analysis.event_trees.leading_total import all_succeeds
from ftconv._analysis.results import Results
from ftconv._model.event_trees.outcomes import Outcome, outcome_of
from ftconv._model.event_trees.outline import AccidentSequence
from ftconv._model.event_trees.paths import Path
from ftconv._model.event_trees.subject import ALL
from ftconv._pdf.answer import brief, figures_of
from ftconv._pdf.flow import Cell, Column, Figure, Flow, Jump, words
from ftconv._pdf.plant_view import Entry, PlantView, entries_of
from ftconv._views import wording
from ftconv._views.wording import TABLE_DIGITS, figure, percent

Anchors = Mapping[str, str]
"""By the name of an initiator or a sequence: where the report says more of it."""

_SPREAD = ("mean", "p05", "p50", "p95", "error_factor")


def initiators(
    flow: Flow, view: PlantView, names: Sequence[str], anchors: Anchors, caption: str = ""
) -> None:
    """What each initiator adds to the whole."""
    rows: list[list[Cell]] = []
    for name in names:
        part, own = view.part_of(name), view.initiator_frequency(name)
        total = view.totals.get(f"{name}/{ALL}")
        share = view.share(part)
        rows.append(
            [
                name,
                brief(view.plant.initiators[name].label),
                "" if own is None else figure(own, TABLE_DIGITS),
                f"{sum(view.counts(sequence.name) for sequence in view.by_initiator[name]):,}",
                total.figure() if total and view.counts(total.name) else figure(part, TABLE_DIGITS),
                "" if share is None else percent(share),
                _page(anchors, name),
            ]
        )
    titles = ("Own frequency", "Sequences", f"Their {view.quantity}", "Share", "Tree on page")
    flow.table(
        [words("Initiating event"), words("Description", 2), *map(Column, titles)], rows, caption=caption
    )


def totals(flow: Flow, view: PlantView, entries: Sequence[Entry], title: str, caption: str = "") -> None:
    """End states, or other totals."""
    rows: list[list[Cell]] = [
        [
            entry.name.removeprefix(f"{ALL}/") if entry.name != f"{ALL}/{ALL}" else entry.name,
            brief(entry.result.label),
            f"{len(view.names_in(entry.name)):,}",
            *_figure_with_bounds(view, entry),
            view.share_text(entry),
        ]
        for entry in entries
    ]
    titles = ("Sequences", *_figure_titles(view), "Share")
    flow.table([words(title), words("Description", 2), *map(Column, titles)], rows, caption=caption)


def sequences(
    flow: Flow, view: PlantView, entries: Sequence[Entry], anchors: Anchors, caption: str = ""
) -> None:
    """Sequences in order of rank, with what fails in each."""
    rows: list[list[Cell]] = []
    so_far = 0.0
    for entry in entries:
        so_far += entry.value
        share = view.share_text(entry)
        rows.append(
            [
                entry.name,
                brief(entry.result.label or _failures(view.sequence_outlines[entry.name])),
                view.end_state_of(entry.name),
                *_figure_with_bounds(view, entry),
                share,
                share and percent(view.share(so_far)),
                _page(anchors, entry.name),
            ]
        )
    texts = [words("Sequence"), words("Description", 1.6), words("End state")]
    flow.table(
        [*texts, *map(Column, (*_figure_titles(view), "Share", "Cumulative", "Page"))], rows, caption=caption
    )


def spreads(flow: Flow, entries: Sequence[Entry]) -> None:
    """The statistics of the samples of several results."""
    rows: list[list[Cell]] = []
    for entry in entries:
        spread = entry.result.uncertainty
        statistics = [
            Figure(figure(getattr(spread, key), TABLE_DIGITS), f"{entry.path}.uncertainty.{key}")
            for key in _SPREAD
        ]
        rows.append([entry.name, entry.figure(), *statistics])
    titles = ["Point value", *(wording.UNCERTAINTY_ROWS[key] for key in _SPREAD)]
    flow.table([words("Result"), *map(Column, titles)], rows, caption="Statistics of the samples")


def phase_groups(results: Results) -> dict[str, list[Entry]]:
    """The results in the phases of an alignment and then their mean, under the name of that mean."""
    alignments = results.model.plant.alignments if results.model.plant else {}
    alignment_of = {f"{name}.{phase}": name for name, each in alignments.items() for phase in each.phases}
    groups: dict[str, list[Entry]] = {}
    for name, entry in entries_of(results.phases, "phases").items():
        subject, _, phase = name.rpartition("@")
        groups.setdefault(f"{subject}@{alignment_of.get(phase, phase)}", []).append(entry)
    return groups


def phases(flow: Flow, results: Results, groups: Sequence[Sequence[Entry]], caption: str = "") -> None:
    """Each result in each phase, with the share of that phase in the mean."""
    alignments = results.model.plant.alignments if results.model.plant else {}
    fractions = {
        f"{name}.{phase.name}": phase.time_fraction
        for name, alignment in alignments.items()
        for phase in alignment.phases.values()
    }
    rows: list[list[Cell]] = []
    for group in groups:
        mean = next((entry.value for entry in group if entry.name.rpartition("@")[2] in alignments), 0.0)
        for entry in group:
            subject, _, phase = entry.name.rpartition("@")
            fraction = fractions.get(phase)
            name = f"{subject} (frequency)" if entry.result.frequency else subject
            rows.append(
                [
                    name if entry is group[0] else "",
                    f"Mean over {phase}" if fraction is None else phase,
                    "" if fraction is None else f"{fraction:g}",
                    entry.figure(),
                    *_bounds(entry),
                    percent(fraction * entry.value / mean) if mean and fraction is not None else "",
                ]
            )
    titles = ("Time fraction", "Value", "Lower bound", "Upper bound", "Share of the mean")
    flow.table([words("Result"), words("Phase"), *map(Column, titles)], rows, caption=caption)


def headings_by_outcome(path: Path) -> dict[Outcome, list[str]]:
    """What a path asks in its last tree. A state that is neither success nor failure is named too."""
    found: dict[Outcome, list[str]] = {outcome: [] for outcome in Outcome}
    for heading, state in path.states:
        outcome = outcome_of(state)
        found[outcome].append(f"{heading}: {state}" if outcome is Outcome.OTHER else heading)
    return found


def _failures(sequence: AccidentSequence) -> str:
    """What sets a sequence apart, for one without a label."""
    if len(sequence.paths) > 1:
        return f"{len(sequence.paths):,} paths"
    if all_succeeds(sequence.paths[0]):
        return "Nothing fails"
    found = headings_by_outcome(sequence.paths[0])
    failed = [f"Failure of {', '.join(found[Outcome.FAILURE])}"] if found[Outcome.FAILURE] else []
    return "; ".join([*failed, *found[Outcome.OTHER]])


def _figure_titles(view: PlantView) -> tuple[str, ...]:
    if view.results.settings.success == "delete-term":
        return f"Approximate {view.quantity}", "Exact: at least", "Exact: at most"
    return view.quantity.title(), "Lower bound", "Upper bound"


def _figure_with_bounds(view: PlantView, entry: Entry) -> tuple[Cell, ...]:
    """A conditional probability says so where it stands among frequencies."""
    if entry.estimate and entry.quantity != view.quantity:
        return f"P = {figure(entry.value, TABLE_DIGITS)}", *_bounds(entry)
    return entry.figure(), *_bounds(entry)


def _bounds(entry: Entry) -> tuple[Cell, Cell]:
    """Those of a figure that is not exact."""
    if not entry.estimate or entry.estimate.exact:
        return "", ""
    _, lower, upper = figures_of(entry.estimate, f"{entry.path}.{entry.quantity}", TABLE_DIGITS)
    return lower, upper


def _page(anchors: Anchors, name: str) -> Cell:
    return Jump(anchors[name]) if name in anchors else ""
