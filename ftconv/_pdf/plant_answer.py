"""Page one for a plant: the total, how sure it is, and the initiators, end states and sequences that lead."""

import math
from collections.abc import Sequence

from ftconv._analysis.results import Estimate
from ftconv._errors import counted
from ftconv._model.event_trees.subject import WHOLE_PLANT
from ftconv._pdf import plant_tables
from ftconv._pdf.answer import HEADLINE_SIZE, figures_of, how_sure
from ftconv._pdf.flow import Flow
from ftconv._pdf.plant_tables import Anchors
from ftconv._pdf.plant_view import Entry, PlantView, ranked
from ftconv._views import wording
from ftconv._views.wording import figure

_LEADING = 5  # rows of each table
_ROUNDING = 1e-9  # bounds so close together are one figure


def plant_answer(flow: Flow, view: PlantView, trees: Anchors, details: Anchors) -> None:
    """`trees` and `details` say which initiators are drawn, and which sequences have a section."""
    if view.lead:
        _headline(flow, view, view.lead)
    else:
        flow.paragraph(
            f"This report covers only what --top names: {counted(len(view.sequences), 'sequence')} and"
            f" {counted(len(view.totals), 'total')}.",
            size=HEADLINE_SIZE,
        )
        if view.results.settings.success == "delete-term":
            flow.paragraph(
                "The values are SAPHIRE's approximation (--success delete-term), and not exact. The bounds"
                " beside them enclose the exact figures.",
                bold=True,
            )
    _extent(flow, view)
    initiators = view.initiators()
    if len(initiators) > 1 and view.sequences:
        flow.heading(_title("initiating events", initiators), 1)
        plant_tables.initiators(flow, view, initiators[:_LEADING], trees)
    is_selection = bool(view.results.settings.tops)
    totals = ranked(view.totals.values()) if is_selection else view.end_states()
    totals.sort(key=lambda entry: not view.counts(entry.name))
    if totals and totals != [view.lead]:
        flow.heading(_title("totals" if is_selection else "end states", totals), 1)
        plant_tables.totals(flow, view, totals[:_LEADING], "Total" if is_selection else "End state")
    if view.ranked_sequences:
        flow.heading(_title("sequences", view.ranked_sequences), 1)
        plant_tables.sequences(flow, view, view.ranked_sequences[:_LEADING], details)


def state_figure(flow: Flow, view: PlantView, entry: Entry, subject: str, size: float) -> None:
    """A sentence with the main figure of a result, and one with its bounds."""
    estimate = entry.estimate
    if not estimate:
        flow.paragraph(
            f"No figure can be given for {subject}, because some events or initiators have no data. The"
            " warnings name them.",
            size=size,
        )
        return
    value, lower, upper = figures_of(estimate, f"{entry.path}.{entry.quantity}")
    settings = view.results.settings
    quantity = "frequency" if entry.result.frequency else "conditional probability"
    unit = ", in the unit of the initiating events." if entry.result.frequency else "."
    method = wording.method_of(settings, entry.result)
    if settings.success == "delete-term" and not estimate.exact:
        flow.paragraph(f"SAPHIRE's approximation of the {quantity} of {subject} is ", value, unit, size=size)
        if math.isclose(estimate.lower, estimate.upper, rel_tol=_ROUNDING):
            flow.paragraph(f"The exact figure is {figure(estimate.lower)}{_excess(estimate)}.", size=size)
        doubt = (
            "The approximation (--success delete-term) drops the cut sets that contradict a success, but"
            " leaves out the probability of that success."
        )
        how_sure(flow, estimate, (lower, upper), method, doubt)
    else:
        verb = "is" if estimate.exact else "is estimated at"
        flow.paragraph(f"The {quantity} of {subject} {verb} ", value, unit, size=size)
        how_sure(flow, estimate, (lower, upper), method)


def _excess(estimate: Estimate) -> str:
    if not estimate.lower or math.isclose(estimate.value, estimate.lower, rel_tol=_ROUNDING):
        return ""
    excess = estimate.value / estimate.lower - 1
    if excess > 1:
        return f": the approximation is {figure(excess + 1, 3)} times as high"
    return f": the approximation is {wording.percent(abs(excess))} {'higher' if excess > 0 else 'lower'}"


def _headline(flow: Flow, view: PlantView, lead: Entry) -> None:
    subject = view.subject_of(lead.name)
    if lead.result.label:
        subject += f" ({lead.result.label})"
    state_figure(flow, view, lead, subject, HEADLINE_SIZE)
    spread = lead.result.uncertainty
    if spread:
        flow.paragraph(
            f"With uncertain data, the mean is {figure(spread.mean, 3)}, and 90% of the samples lie between"
            f" {figure(spread.p05, 3)} and {figure(spread.p95, 3)}."
        )
        if note := wording.what_is_sampled(lead.result):
            flow.paragraph(note)
    whole = view.totals.get(WHOLE_PLANT)
    if whole and whole.estimate and view.lists_successes:
        choice = " This report leads with the end state that holds all those without a tree's success."
        if lead is whole:
            choice = " To lead with a sequence or an end state, name it with --top."
        flow.paragraph(
            "The event trees list their successes too, so the sum of all sequences, ",
            whole.figure(),
            f", includes outcomes in which nothing goes wrong.{choice}",
        )
    if lead.estimate and not lead.result.frequency and len(view.initiators()) > 1:
        flow.paragraph("The initiating events have no frequencies, so their probabilities are just added.")


def _extent(flow: Flow, view: PlantView) -> None:
    """How much was solved, and how well."""
    entries = view.sequences.values()
    sentences = []
    if entries:
        exact = sum(bool(entry.estimate and entry.estimate.exact) for entry in entries)
        how_many = {len(entries): "All", 0: "None"}.get(exact, f"{exact:,} of them")
        hours = f", at a mission time of {view.results.mission_time:g} hours"
        time = hours if wording.at_mission_time(view.results) else ""
        sentences.append(
            f"The analysis has {counted(len(entries), 'sequence')} of"
            f" {counted(len(view.initiators()), 'initiating event')}{time}. {how_many} are exact."
        )
    if any(map(view.share_text, entries)):
        whole = view.subject_of(view.lead.name) if view.lead else "the sum of these sequences alone"
        sentences.append(f"Shares are of {whole}.")
    if any(entry.estimate and entry.quantity != view.quantity for entry in entries):
        sentences.append("P marks a conditional probability, where an initiating event has no frequency.")
    if sentences:
        flow.paragraph(" ".join(sentences))
    if limited := sum(entry.result.limited for entry in (*entries, *view.totals.values())):
        flow.paragraph(
            f"The time or memory limit cut {counted(limited, 'result')} short. The bounds hold, but another"
            " run may give other figures.",
            bold=True,
        )


def _title(things: str, ranking: Sequence[object]) -> str:
    if len(ranking) > _LEADING:
        return f"The leading {_LEADING} of {len(ranking):,} {things}"
    return things.capitalize()
