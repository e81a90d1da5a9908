"""Page one for a plant: the total, how sure it is, and the initiators, end states and sequences that lead."""

import math
from collections.abc import Sequence

from ftconv._analysis.results import Estimate
from ftconv._errors import counted
from ftconv._model.event_trees.subject import WHOLE_PLANT
from ftconv._pdf import plant_tables
from ftconv._pdf.answer import HEADLINE_SIZE, how_sure, measured_headline, unit_words
from ftconv._pdf.flow import Flow
from ftconv._pdf.plant_tables import Anchors
from ftconv._views import wording
from ftconv._views.plant import PlantView
from ftconv._views.result import ResultView
from ftconv._views.run import RunView
from ftconv._views.wording import TABLE_DIGITS, figure

_LEADING = 5  # rows of each table
_ROUNDING = 1e-9  # bounds so close together are one figure


def plant_answer(flow: Flow, run: RunView, plant: PlantView, trees: Anchors, details: Anchors) -> None:
    """`trees` and `details` say which initiators are drawn, and which sequences have a section."""
    if plant.lead:
        _headline(flow, run, plant, plant.lead)
    elif plant.lacks_risk:
        flow.paragraph(f"No total leads. {wording.NAME_THE_RISK}", size=HEADLINE_SIZE)
        _successes(flow, plant)
    else:
        flow.paragraph(
            f"This report covers only what --top names: {counted(len(plant.sequences), 'sequence')} and"
            f" {counted(len(plant.totals), 'total')}.",
            size=HEADLINE_SIZE,
        )
        if run.settings.success == "delete-term":
            flow.paragraph(
                "The values are SAPHIRE's approximation (--success delete-term), and not exact. The bounds"
                " beside them enclose the exact figures.",
                bold=True,
            )
    _extent(flow, run, plant)
    initiators = plant.initiators()
    if len(initiators) > 1 and plant.sequences:
        flow.heading(_title("initiating events", initiators), 1)
        plant_tables.initiators(flow, plant, initiators[:_LEADING], trees)
    is_selection = bool(run.settings.tops)
    totals = plant.ranked(run.totals) if is_selection else plant.end_states()
    if totals and totals != [plant.lead]:
        flow.heading(_title("totals" if is_selection else "end states", totals), 1)
        plant_tables.totals(flow, run, totals[:_LEADING], "Total" if is_selection else "End state")
    if plant.ranked_sequences:
        flow.heading(_title("sequences", plant.ranked_sequences), 1)
        plant_tables.sequences(flow, run, plant.ranked_sequences[:_LEADING], details)


def state_figure(flow: Flow, run: RunView, of: ResultView, subject: str, size: float) -> None:
    """A sentence with the main figure of a result, and one with its bounds."""
    if of.is_measured:
        measured_headline(flow, run, of, subject, size)
        return
    main = of.bounded()
    if not main:
        flow.paragraph(
            f"No figure can be given for {subject}, because some events or initiators have no data. The"
            " warnings name them.",
            size=size,
        )
        return
    estimate, value = main.estimate, main.figures()[0]
    quantity = "frequency" if of.result.frequency else "conditional probability"
    unit = f"{unit_words(of)}."
    method = wording.method_of(run.settings, of.result)
    if run.settings.success == "delete-term" and not estimate.exact:
        flow.paragraph(f"SAPHIRE's approximation of the {quantity} of {subject} is ", value, unit, size=size)
        if math.isclose(estimate.lower, estimate.upper, rel_tol=_ROUNDING):
            flow.paragraph(f"The exact figure is {figure(estimate.lower)}{_excess(estimate)}.", size=size)
        doubt = (
            "The approximation (--success delete-term) drops the cut sets that contradict a success, but"
            " leaves out the probability of that success."
        )
        how_sure(flow, main, method, doubt)
    else:
        verb = "is" if estimate.exact else "is estimated at"
        flow.paragraph(f"The {quantity} of {subject} {verb} ", value, unit, size=size)
        how_sure(flow, main, method)


def _excess(estimate: Estimate) -> str:
    if not estimate.lower or math.isclose(estimate.value, estimate.lower, rel_tol=_ROUNDING):
        return ""
    excess = estimate.value / estimate.lower - 1
    if excess > 1:
        return f": the approximation is {figure(excess + 1, 3)} times as high"
    return f": the approximation is {wording.percent(abs(excess))} {'higher' if excess > 0 else 'lower'}"


def _headline(flow: Flow, run: RunView, plant: PlantView, lead: ResultView) -> None:
    subject = plant.what_it_sums(lead.name)
    if lead.result.label:
        subject += f" ({lead.result.label})"
    state_figure(flow, run, lead, subject, HEADLINE_SIZE)
    spread = lead.uncertainty
    if spread:
        of_what = f" of the {lead.quantity_of('uncertainty')}" if lead.is_measured else ""
        flow.paragraph(
            f"With uncertain data, the mean{of_what} is {figure(spread.mean, 3)}, and 90% of the samples lie"
            f" between {figure(spread.p05, 3)} and {figure(spread.p95, 3)}."
        )
        if note := wording.what_is_sampled(lead.result):
            flow.paragraph(note)
    _successes(flow, plant)


def _successes(flow: Flow, plant: PlantView) -> None:
    whole = plant.totals.get(WHOLE_PLANT)
    main = whole.bounded(digits=TABLE_DIGITS) if whole else None
    if main and plant.lists_successes:
        choice = " This report leads with the end state that holds the harmful ones." if plant.lead else ""
        flow.paragraph(
            "The event trees list their successes too, so the sum of all sequences, ",
            main.figures()[0],
            f", includes outcomes in which nothing goes wrong.{choice}",
        )


def _extent(flow: Flow, run: RunView, plant: PlantView) -> None:
    """How much was solved, and how well."""
    sentences = []
    if run.sequences:
        exact = sum(bool(each.estimate and not each.is_in_doubt) for each in run.sequences)
        or_integrals = ", or integrals" if any(each.result.answer.error for each in run.sequences) else ""
        how_many = {len(run.sequences): "All", 0: "None"}.get(exact, f"{exact:,} of them")
        hours = f", at a mission time of {run.results.mission_time:g} hours"
        time = hours if wording.at_mission_time(run.results) else ""
        sentences.append(
            f"The analysis has {counted(len(run.sequences), 'sequence')} of"
            f" {counted(len(plant.initiators()), 'initiating event')}{time}."
            f" {how_many} are exact{or_integrals}."
        )
    if any(plant.share_of(each.name) is not None for each in run.sequences):
        whole = plant.what_it_sums(plant.lead.name) if plant.lead else "the sum of these sequences alone"
        sentences.append(f"Shares are of {whole}.")
    if len({each.quantity for each in run.sequences if each.estimate}) > 1:
        sentences.append("Where an initiating event has no frequency, the probability is conditional on it.")
    if sentences:
        flow.paragraph(" ".join(sentences))
    if limited := sum(each.result.limited for each in (*run.sequences, *run.totals)):
        flow.paragraph(
            f"The time or memory limit cut {counted(limited, 'result')} short. The bounds hold, but another"
            " run may give other figures.",
            bold=True,
        )


def _title(things: str, ranking: Sequence[object]) -> str:
    if len(ranking) > _LEADING:
        return f"The leading {_LEADING} of {len(ranking):,} {things}"
    return things.capitalize()
