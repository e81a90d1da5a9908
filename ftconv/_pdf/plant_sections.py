"""The sections of a plant, in their order and within their limits, and an account of what is left out."""

from collections.abc import Sequence
from typing import TypeVar

from ftconv._errors import counted, some
from ftconv._model.event_trees.outcomes import BranchOutcome
from ftconv._model.event_trees.plant import FrequencyKind
from ftconv._model.event_trees.subject import WHOLE_PLANT, Kind
from ftconv._model.expressions.expression import Value, parameter
from ftconv._model.trees.formula import names_in
from ftconv._pdf import plant_tables
from ftconv._pdf.answer import leading_events
from ftconv._pdf.document import Part
from ftconv._pdf.flow import BODY_SIZE, Flow
from ftconv._pdf.pictures import Pictures
from ftconv._pdf.plant_answer import plant_answer, state_figure
from ftconv._pdf.plant_pictures import draw_event_trees, draw_systems
from ftconv._pdf.sections import Sections
from ftconv._views import rankings, summaries, wording
from ftconv._views.plant import PlantView
from ftconv._views.result import ResultView
from ftconv._views.run import RunView
from ftconv._views.table import Cell, brief
from ftconv._views.wording import percent

_T = TypeVar("_T")

_FEWEST_ROWS = 100  # of a table of results; a larger --list gives more
_MOST_DOMINANT = 10  # sequences
_MOST_IN_FULL = 20  # results that --top names
_SETS_IN_BRIEF = 5
_PHASES_UP_FRONT = 12  # rows, but for those of the first result
_MOST_NAMED = 60
_MOST_SWEEPS = 10
_SPREAD = ("name", "point", "mean", "p05", "p50", "p95", "error_factor")


class PlantSections:
    """`body` is laid out first, so that page one can say where each part is."""

    def __init__(
        self, run: RunView, view: PlantView, body: Flow, pictures: Pictures, omitted: Sequence[Part]
    ) -> None:
        self._omitted = omitted
        self._run = run
        self._view = view
        self._flow = body
        self._pictures = pictures
        self._most_rows = max(_FEWEST_ROWS, run.settings.listed or 0)
        self._left_out: list[str] = []
        self._trees: dict[str, str] = {}
        self._is_selection = bool(run.settings.tops)
        if self._is_selection:
            self._dominant = view.ranked_sequences[:_MOST_IN_FULL]
        else:
            self._dominant = view.ranked_sequences[:_MOST_DOMINANT]
        self._details = {each.name: f"sequence{rank}" for rank, each in enumerate(self._dominant)}
        self._phase_groups = view.phase_groups()
        self.has_sequences = bool(view.sequences or view.totals)

    def add_body(self) -> None:
        """All sections, but for the account of what they leave out."""
        view = self._view
        if self.has_sequences:
            if Part.DRAWINGS not in self._omitted:
                self._event_trees()
            self._rankings()
            totals = view.ranked(self._run.totals) if self._is_selection else filter(None, [view.lead])
            for of in self._first(list(totals), "totals have their own section", _MOST_IN_FULL):
                subject = view.what_it_sums(of.name)
                self._in_full(of, f"Cut sets and importance of {subject}", subject)
            self._spreads()
        self._phases()
        self._dominant_sequences()
        if self._run.settings.sweep and Part.SWEEP not in self._omitted:
            self._sweeps()

    def add_answer(self, front: Flow) -> None:
        """What page one says of the sequences and of the phases."""
        if self.has_sequences:
            plant_answer(front, self._run, self._view, self._trees, self._details)
        if self._phase_groups:
            front.heading("By phase", 1)
            count = 1 if self.has_sequences else max(1, _PHASES_UP_FRONT // len(self._phase_groups[0]))
            plant_tables.phases(front, self._run, self._phase_groups[:count])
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
        model = self._run.model
        covered = self._view.covered()
        formulas = {collected for found in covered for path in found.paths for collected in path.formulas}
        terms = {collected.formula for collected in formulas}
        terms.update(term for logic in {collected.logic for collected in formulas} for _, term in logic)
        roots = [name for term in terms for name in names_in(term)]
        roots += [found.initiator.frequency.name for found in covered if found.initiator.frequency]
        roots += [each.subject.name for each in self._run.phases]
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
        self._trees = draw_event_trees(self._flow, self._run.model, view, self._pictures)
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
                    f"Only sequences that are part of the total count: {view.what_it_sums(view.lead.name)}."
                )
        if of_groups := view.ranked_totals(Kind.GROUP, Kind.GROUP_SEQUENCE):
            flow.heading("Groups of initiating events")
            listed = self._first(of_groups, "totals of groups are listed")
            plant_tables.totals(flow, self._run, listed, "Total", "Totals by group")
        if end_states := view.end_states():
            flow.heading("End states")
            listed = self._first(end_states, "end states are listed")
            plant_tables.totals(flow, self._run, listed, "End state", "End states, by rank")
            flow.note("End states may overlap. The share of each is that of its sequences within the total.")
        if view.sequences:
            flow.heading("Sequences")
            listed = self._first(view.ranked(self._run.sequences), "sequences are listed by rank")
            plant_tables.sequences(flow, self._run, listed, self._details, "Sequences, by rank")
            if len(listed) < len(view.sequences):
                flow.note(f"{len(listed):,} of {counted(len(view.sequences), 'sequence')} are listed.")
            flow.note(self._on_bounds())

    def _on_bounds(self) -> str:
        if any(each.is_measured for each in self._run.every):
            return "A figure without bounds is exact or an integral, unless it is marked as an estimate."
        return "A figure without bounds is exact."

    def _in_full(self, of: ResultView, title: str, subject: str, anchor: str = "") -> None:
        result = of.result
        is_sequence = of.kind is Kind.SEQUENCE
        if not (is_sequence or result.cut_sets or result.importance or result.uncertainty):
            return
        flow = self._flow
        flow.heading(title, anchor=anchor)
        state_figure(flow, self._run, of, subject, BODY_SIZE)
        if is_sequence:
            self._describe(of)
        else:
            self._count_of_sets(of)
        sections = Sections(flow, self._run, of)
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

    def _count_of_sets(self, of: ResultView) -> None:
        if sentence := self._counted_sets(of):
            self._flow.paragraph(sentence)

    def _counted_sets(self, of: ResultView) -> str:
        sets = of.result.cut_sets
        return (
            f"Minimal cut sets: {wording.whole(sets.count)} ({rankings.extent_of(self._run, of)})."
            if sets
            else ""
        )

    def _spreads(self) -> None:
        view = self._view
        initiators = [each for each in view.ranked_totals(Kind.INITIATOR) if view.counts(each.name)]
        sampled = [
            each for each in (*self._dominant, *initiators, *view.end_states()) if each.result.uncertainty
        ]
        if sampled and Part.UNCERTAINTY not in self._omitted:
            self._flow.heading("Uncertainty of the leading results")
            table = summaries.spreads(self._first(sampled, "results have their uncertainty listed"))
            self._flow.show(table.only(*_SPREAD), "Statistics of the samples")

    def _sweeps(self) -> None:
        """Those of what the settings name; or else of the leading total and the end states."""
        run, view = self._run, self._view
        further = [*run.sequences, *run.totals, *run.phases]
        named = [each for each in further if each.name in run.settings.tops]
        overall = {each.name: each for each in filter(None, [view.lead, *view.end_states()])}
        shown = (named or list(overall.values()) or further)[:_MOST_SWEEPS]
        self._flow.heading("What if")
        for each in shown:
            Sections(self._flow, run, each).sweep(f"{brief(each.name)}: sweep")
        if more := len(further) - len(shown):
            self._flow.note(f"The embedded result has {more:,} more sweeps; --top chooses them.")

    def _phases(self) -> None:
        if not self._phase_groups:
            return
        flow = self._flow
        flow.heading("Phases")
        listed = self._first(self._phase_groups, "results are listed by phase")
        plant_tables.phases(flow, self._run, listed, "Results by phase")
        flow.note(
            "The mean weights each phase by its time fraction. Each phase has the whole mission time."
            f" {self._on_bounds()} The other sections show the model as it is without a phase."
        )
        if Part.CUT_SETS in self._omitted:
            return
        with_sets = [group[-1] for group in self._phase_groups if group[-1].result.cut_sets]
        count = 1 if self.has_sequences else _MOST_DOMINANT
        for of in self._first(with_sets, "results over phases have their cut sets listed", count):
            flow.heading(f"Leading cut sets of {of.name}", 1)
            self._count_of_sets(of)
            Sections(flow, self._run, of).ranking("cut_sets", 2 * _SETS_IN_BRIEF)

    def _dominant_sequences(self) -> None:
        flow, view = self._flow, self._view
        if not self._dominant:
            return
        if not self._is_selection:
            flow.heading("The dominant sequences")
        for each in self._dominant:
            anchor = self._details[each.name]
            if self._is_selection:
                self._in_full(each, f"Sequence {each.name}", "this sequence", anchor)
            else:
                self._in_brief(each, anchor)
        if len(self._dominant) < len(view.sequences):
            share = view.share(view.sum_of(self._details))
            weight = "" if share is None else f" Their share is {percent(share)}."
            self._left_out.append(
                f"Only {len(self._dominant):,} of {len(view.sequences):,} sequences have a section of their"
                f" own.{weight} Name any sequence or total with --top to get its details."
            )
        if Part.DRAWINGS in self._omitted:
            return
        if missing := draw_systems(flow, self._run.results, view, self._pictures, self._dominant):
            self._left_out.append(
                f"These fault trees of the dominant sequences are not drawn: {some(missing, _MOST_NAMED)}."
            )

    def _in_brief(self, of: ResultView, anchor: str) -> None:
        flow, result = self._flow, of.result
        flow.heading(of.name + (f": {result.label}" if result.label else ""), 1, anchor)
        if main := of.bounded():
            value, lower, upper = main.figures()
            quantity = "conditional probability" if of.field == "probability" else of.quantity
            bounds: list[Cell] = [f" ({main.unbounded or 'exact'})"]
            if main.shows_bounds:
                bounds = [" (not exact; the true value lies between ", lower, " and ", upper, ")"]
            share = self._view.share_of(of.name)
            flow.paragraph(
                f"{wording.capitalized(quantity)} ",
                value,
                wording.in_unit("", of.unit),
                *bounds,
                "." if share is None else f", a share of {percent(share)}.",
            )
        self._describe(of)
        if Part.CUT_SETS not in self._omitted:
            Sections(flow, self._run, of).ranking("cut_sets", _SETS_IN_BRIEF)
        if named := leading_events(of):
            flow.note(f"The events with the largest Fussell-Vesely importance: {named}.")

    def _describe(self, of: ResultView) -> None:
        """The way to a sequence, and what its cut sets are of."""
        view, result = self._view, of.result
        sequence = view.sequence_outlines[of.name]
        sentences = [f"After {view.initiator_title(sequence.initiator.name)}."]
        if len(sequence.paths) > 1:
            sentences.append(f"{len(sequence.paths):,} paths end here.")
        else:
            found = view.headings_by_outcome(of.name)
            titles = {
                BranchOutcome.FAILURE: "Fails",
                BranchOutcome.SUCCESS: "Succeeds",
                BranchOutcome.OTHER: "States",
            }
            sentences += [f"{title}: {', '.join(found[key])}." for key, title in titles.items() if found[key]]
        if end_state := view.end_state_of(of.name):
            sentences.append(f"End state: {end_state}.")
        if result.cut_sets:
            sentences.append(self._counted_sets(of))
        if result.frequency and result.probability and not of.is_measured:
            conditional = wording.figure(result.probability.value, wording.TABLE_DIGITS)
            sentences.append(f"Given the initiating event, the probability is {conditional}.")
            if result.cut_sets:
                sentences.append("Those of the cut sets are conditional too.")
        self._flow.paragraph(" ".join(sentences), size=BODY_SIZE - 1)
