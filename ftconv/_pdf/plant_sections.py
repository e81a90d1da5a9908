"""The sections of a plant, in their order and within their limits, and an account of what is left out."""

from collections.abc import Sequence
from typing import TypeVar

from ftconv._analysis.record import Details
from ftconv._analysis.results import Results
from ftconv._errors import counted, some
from ftconv._model.event_trees.outcomes import Outcome
from ftconv._model.event_trees.plant import FrequencyKind
from ftconv._model.event_trees.subject import WHOLE_PLANT, Kind
from ftconv._model.expressions.expression import Value, parameter
from ftconv._model.trees.formula import names_in
from ftconv._pdf import plant_tables
from ftconv._pdf.answer import brief, figures_of
from ftconv._pdf.flow import BODY_SIZE, Figure, Flow
from ftconv._pdf.optional_sections import Part
from ftconv._pdf.pictures import Pictures
from ftconv._pdf.plant_answer import plant_answer, state_figure
from ftconv._pdf.plant_pictures import draw_event_trees, draw_systems
from ftconv._pdf.plant_view import Entry, PlantView, ranked
from ftconv._pdf.sections import Sections
from ftconv._views import wording
from ftconv._views.wording import percent

_T = TypeVar("_T")

_FEWEST_ROWS = 100  # of a table of results; a larger --list gives more
_MOST_DOMINANT = 10  # sequences
_MOST_IN_FULL = 20  # results that --top names
_SETS_IN_BRIEF = 5
_EVENTS_IN_BRIEF = 3
_PHASES_UP_FRONT = 12  # rows, but for those of the first result
_MOST_NAMED = 60


class PlantSections:
    """`body` is laid out first, so that page one can say where each part is."""

    def __init__(self, results: Results, body: Flow, pictures: Pictures, omitted: Sequence[Part]) -> None:
        self._omitted = omitted
        self._results = results
        self._view = view = PlantView(results)
        self._flow = body
        self._pictures = pictures
        self._most_rows = max(_FEWEST_ROWS, results.settings.listed or 0)
        self._left_out: list[str] = []
        self._trees: dict[str, str] = {}
        self._is_selection = bool(results.settings.tops)
        if self._is_selection:
            self._dominant = view.ranked_sequences[:_MOST_IN_FULL]
        else:
            self._dominant = view.ranked_sequences[:_MOST_DOMINANT]
        self._details = {entry.name: f"sequence{rank}" for rank, entry in enumerate(self._dominant)}
        self._frequencies = {name: view.initiator_frequency(name) for name in view.initiators()}
        self._phase_groups = self._ranked_phases()
        self.has_sequences = bool(view.sequences or view.totals)

    def add_body(self) -> None:
        """All sections, but for the account of what they leave out."""
        view = self._view
        if self.has_sequences:
            if Part.DRAWINGS not in self._omitted:
                self._event_trees()
            self._rankings()
            totals = ranked(view.totals.values()) if self._is_selection else filter(None, [view.lead])
            for entry in self._first(list(totals), "totals have their own section", _MOST_IN_FULL):
                subject = view.subject_of(entry.name)
                self._in_full(entry, f"Cut sets and importance of {subject}", subject)
            self._spreads()
        self._phases()
        self._dominant_sequences()

    def add_answer(self, front: Flow) -> None:
        """What page one says of the sequences and of the phases."""
        if self.has_sequences:
            plant_answer(front, self._view, self._trees, self._details)
        if self._phase_groups:
            front.heading("By phase", 1)
            count = 1 if self.has_sequences else max(1, _PHASES_UP_FRONT // len(self._phase_groups[0]))
            plant_tables.phases(front, self._results, self._phase_groups[:count])
            if count < len(self._phase_groups):
                front.note("The section Phases has more results.")

    def add_account(self) -> None:
        """What the pages leave out."""
        if self._left_out:
            self._flow.heading("What these pages leave out")
            self._flow.paragraph("The analysis covers all of it, and the embedded result has every figure.")
            for text in self._left_out:
                self._flow.paragraph(text)

    def roots(self) -> list[str]:
        """The gates and events that the sequences and the phases name."""
        model = self._results.model
        covered = self._view.covered()
        formulas = {collected for found in covered for path in found.paths for collected in path.formulas}
        terms = {collected.formula for collected in formulas}
        terms.update(term for logic in {collected.logic for collected in formulas} for _, term in logic)
        roots = [name for term in terms for name in names_in(term)]
        roots += [found.initiator.frequency.name for found in covered if found.initiator.frequency]
        roots += [result.top.rpartition("@")[0] for result in self._results.phases]
        return [name for root in sorted(set(roots)) for name in model.roots_of(root) if model.event(name)]

    def other_values(self) -> list[Value]:
        """The expressions of the frequencies and the instructions, whose parameters are data too."""
        plant = self._view.plant
        frequencies = filter(None, (plant.initiators[name].frequency for name in self._view.initiators()))
        named = [parameter(name) for kind, name in frequencies if kind is FrequencyKind.PARAMETER]
        return [*named, *plant.values()]

    def _first(self, things: Sequence[_T], what: str, most: int | None = None) -> Sequence[_T]:
        """As many as there is room for; the account says so if they are not all."""
        count = most or self._most_rows
        if len(things) > count:
            more = "" if most else " A larger --list gives more."
            self._left_out.append(f"Only the first {count:,} of {len(things):,} {what}.{more}")
        return things[:count]

    def _event_trees(self) -> None:
        view = self._view
        self._trees = draw_event_trees(self._flow, view, self._pictures)
        initiators = view.initiators()
        missing = [name for name in initiators if name not in self._trees]
        if not missing:
            return
        share = view.share(view.sum_of(found.name for name in missing for found in view.by_initiator[name]))
        weight = "" if share is None else f", with a share of {percent(share)} together"
        of_all = counted(len(initiators), "initiating event")
        text = f"The event trees of {len(missing):,} of {of_all} are not drawn{weight}"
        if self._trees:
            self._flow.note(f"{text}. {self._pictures.budget()}")
        self._left_out.append(f"{text}: {some(missing, _MOST_NAMED)}. {self._pictures.budget()}")

    def _rankings(self) -> None:
        flow, view = self._flow, self._view
        if view.sequences:
            flow.heading("Initiating events")
            names = self._first(view.initiators(), "initiating events are listed")
            plant_tables.initiators(flow, view, names, self._trees, "Initiating events, by rank")
            if view.lead and view.lead.name != WHOLE_PLANT:
                flow.note(
                    f"Only sequences that are part of the total count: {view.subject_of(view.lead.name)}."
                )
        of_groups = [
            entry
            for entry in view.totals.values()
            if view.total_outlines[entry.name].kind in (Kind.GROUP, Kind.GROUP_SEQUENCE)
        ]
        if of_groups:
            flow.heading("Groups of initiating events")
            plant_tables.totals(
                flow,
                view,
                self._first(ranked(of_groups), "totals of groups are listed"),
                "Total",
                "Totals by group",
            )
        if end_states := view.end_states():
            flow.heading("End states")
            plant_tables.totals(
                flow,
                view,
                self._first(end_states, "end states are listed"),
                "End state",
                "End states, by rank",
            )
            flow.note("End states may overlap. Only one that lies wholly within the total has a share.")
        if view.sequences:
            flow.heading("Sequences")
            others = ranked(entry for entry in view.sequences.values() if not view.counts(entry.name))
            listed = self._first([*view.ranked_sequences, *others], "sequences are listed by rank")
            plant_tables.sequences(flow, view, listed, self._details, "Sequences, by rank")
            if len(listed) < len(view.sequences):
                flow.note(f"{len(listed):,} of {counted(len(view.sequences), 'sequence')} are listed.")
            flow.note("A figure without bounds is exact.")

    def _in_full(self, entry: Entry, title: str, subject: str, anchor: str = "") -> None:
        result = entry.result
        is_sequence = entry.name in self._view.sequences
        if not (is_sequence or result.cut_sets or result.importance or result.uncertainty):
            return
        flow = self._flow
        flow.heading(title, anchor=anchor)
        state_figure(flow, self._view, entry, subject, BODY_SIZE)
        if is_sequence:
            self._describe(entry)
        else:
            self._count_of_sets(entry)
        sections = self._sections(entry)
        if Part.CUT_SETS not in self._omitted:
            sections.cut_sets()
        if Part.ORDERS not in self._omitted:
            sections.by_order()
        if Part.IMPORTANCE not in self._omitted:
            sections.importance()
            if result.importance and result.frequency and not is_sequence:
                flow.note("In a total, P(top) stands for its frequency. The initiating events have rows too.")
        if Part.PATH_SETS not in self._omitted:
            sections.path_sets()
        if Part.UNCERTAINTY not in self._omitted:
            sections.uncertainty()

    def _sections(self, entry: Entry) -> Sections:
        is_sequence = entry.name.rpartition("@")[0] in self._view.sequence_outlines
        quantity = "probability" if is_sequence or entry.name in self._view.sequences else entry.quantity
        return Sections(
            self._flow, self._results, entry.result, entry.path, Details(), quantity, self._frequencies
        )

    def _count_of_sets(self, entry: Entry) -> None:
        sets = entry.result.cut_sets
        if sets:
            extent = wording.extent_of(sets, self._results.settings.max_order, entry.quantity)
            self._flow.paragraph(f"Minimal cut sets: {wording.whole(sets.count)} ({extent}).")

    def _spreads(self) -> None:
        view = self._view
        end_states = view.end_states()
        initiators = [
            entry
            for entry in ranked(view.totals.values())
            if view.total_outlines[entry.name].kind is Kind.INITIATOR and view.counts(entry.name)
        ]
        sampled = [entry for entry in (*self._dominant, *initiators, *end_states) if entry.result.uncertainty]
        if sampled and Part.UNCERTAINTY not in self._omitted:
            self._flow.heading("Uncertainty of the leading results")
            plant_tables.spreads(self._flow, self._first(sampled, "results have their uncertainty listed"))

    def _ranked_phases(self) -> list[list[Entry]]:
        """The total that leads, then the tops, the other totals and the sequences, each by size."""
        view = self._view

        def rank(group: list[Entry]) -> tuple[bool, bool, bool, float]:
            subject, _, _ = group[0].name.rpartition("@")
            leads = view.lead is not None and subject == view.lead.name
            return (
                not leads,
                subject in view.sequence_outlines,
                subject in view.total_outlines,
                -group[-1].value,
            )

        return sorted(plant_tables.phase_groups(self._results).values(), key=rank)

    def _phases(self) -> None:
        if not self._phase_groups:
            return
        flow = self._flow
        flow.heading("Phases")
        plant_tables.phases(
            flow,
            self._results,
            self._first(self._phase_groups, "results are listed by phase"),
            "Results by phase",
        )
        flow.note(
            "The mean weights each phase by its time fraction. Each phase has the whole mission time. A"
            " figure without bounds is exact. The other sections show the model as it is without a phase."
        )
        if Part.CUT_SETS in self._omitted:
            return
        with_sets = [group[-1] for group in self._phase_groups if group[-1].result.cut_sets]
        count = 1 if self.has_sequences else _MOST_DOMINANT
        for entry in self._first(with_sets, "results over phases have their cut sets listed", count):
            flow.heading(f"Leading cut sets of {entry.name}", 1)
            self._count_of_sets(entry)
            self._sections(entry).leading_cut_sets(2 * _SETS_IN_BRIEF)

    def _dominant_sequences(self) -> None:
        flow, view = self._flow, self._view
        if not self._dominant:
            return
        if not self._is_selection:
            flow.heading("The dominant sequences")
        for entry in self._dominant:
            anchor = self._details[entry.name]
            if self._is_selection:
                self._in_full(entry, f"Sequence {entry.name}", "this sequence", anchor)
            else:
                self._in_brief(entry, anchor)
        if len(self._dominant) < len(view.sequences):
            share = view.share(view.sum_of(self._details))
            weight = "" if share is None else f" Their share is {percent(share)}."
            self._left_out.append(
                f"Only {len(self._dominant):,} of {len(view.sequences):,} sequences have a section of their"
                f" own.{weight} Name any sequence or total with --top to get its details."
            )
        if Part.DRAWINGS in self._omitted:
            return
        if missing := draw_systems(flow, view, self._pictures, self._dominant):
            self._left_out.append(
                f"These fault trees of the dominant sequences are not drawn: {some(missing, _MOST_NAMED)}."
            )

    def _in_brief(self, entry: Entry, anchor: str) -> None:
        flow, result = self._flow, entry.result
        flow.heading(entry.name + (f": {result.label}" if result.label else ""), 1, anchor)
        if entry.estimate:
            value, lower, upper = figures_of(entry.estimate, f"{entry.path}.{entry.quantity}")
            quantity = "Frequency " if result.frequency else "Conditional probability "
            bounds: list[str | Figure] = [" (exact)"]
            if not entry.estimate.exact:
                bounds = [" (not exact; the true value lies between ", lower, " and ", upper, ")"]
            share = self._view.share_text(entry)
            flow.paragraph(quantity, value, *bounds, f", a share of {share}." if share else ".")
        self._describe(entry)
        if Part.CUT_SETS not in self._omitted:
            self._sections(entry).leading_cut_sets(_SETS_IN_BRIEF)
        if leading := [row for row in (result.importance or ())[:_EVENTS_IN_BRIEF] if row.fussell_vesely]:
            named = ", ".join(f"{brief(row.event)} ({percent(row.fussell_vesely)})" for row in leading)
            flow.note(f"The events with the largest Fussell-Vesely importance: {named}.")

    def _describe(self, entry: Entry) -> None:
        """The way to a sequence, and what its cut sets are of."""
        view, result = self._view, entry.result
        sequence = view.sequence_outlines[entry.name]
        sentences = [f"After {view.initiator_title(sequence.initiator.name)}."]
        if len(sequence.paths) > 1:
            sentences.append(f"{len(sequence.paths):,} paths end here.")
        else:
            found = plant_tables.headings_by_outcome(sequence.paths[0])
            titles = {Outcome.FAILURE: "Fails", Outcome.SUCCESS: "Succeeds", Outcome.OTHER: "States"}
            sentences += [f"{title}: {', '.join(found[key])}." for key, title in titles.items() if found[key]]
        if end_state := view.end_state_of(entry.name):
            sentences.append(f"End state: {end_state}.")
        if result.cut_sets:
            extent = wording.extent_of(result.cut_sets, self._results.settings.max_order)
            sentences.append(f"Minimal cut sets: {wording.whole(result.cut_sets.count)} ({extent}).")
        if result.frequency and result.probability:
            conditional = wording.figure(result.probability.value, wording.TABLE_DIGITS)
            sentences.append(f"Given the initiating event, the probability is {conditional}.")
            if result.cut_sets:
                sentences.append("Those of the cut sets are conditional too.")
        self._flow.paragraph(" ".join(sentences), size=BODY_SIZE - 1)
