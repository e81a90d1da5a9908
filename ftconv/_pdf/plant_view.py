"""A plant's results beside the outline of its model: what leads, and what the shares are of."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ftconv._analysis.event_trees.leading_total import Lead
from ftconv._analysis.results import Estimate, Result, Results
from ftconv._drawing.event_tree import EventTreeDrawing, TipText
from ftconv._drawing.fonts import Fonts
from ftconv._model.event_trees.outline import AccidentSequence, outline_of, tree_of
from ftconv._model.event_trees.plant import Plant
from ftconv._model.event_trees.subject import ALL, Kind
from ftconv._pdf.flow import Figure
from ftconv._views import wording
from ftconv._views.wording import figure, percent

NOTABLE_SHARE = 0.01

_TIP_DIGITS = 3


class Entry(NamedTuple):
    """A result, and the path to it in the JSON."""

    result: Result
    path: str

    @property
    def name(self) -> str:
        """That of the result."""
        return self.result.top

    @property
    def quantity(self) -> str:
        """The name of its main figure."""
        name, _ = wording.headline(self.result)
        return name

    @property
    def estimate(self) -> Estimate | None:
        """Its main figure."""
        _, estimate = wording.headline(self.result)
        return estimate

    @property
    def value(self) -> float:
        """That of its main figure, or 0 without one."""
        return self.estimate.value if self.estimate else 0.0

    def figure(self, digits: int = wording.TABLE_DIGITS) -> Figure | str:
        """Its main figure, as it is printed."""
        if not self.estimate:
            return "no data"
        return Figure(figure(self.value, digits), f"{self.path}.{self.quantity}.value")


def entries_of(results: Sequence[Result], list_name: str) -> dict[str, Entry]:
    """Those of one list of results, by name."""
    return {result.top: Entry(result, f"{list_name}.{place}") for place, result in enumerate(results)}


def ranked(entries: Iterable[Entry]) -> list[Entry]:
    """The largest first. A probability is no match for a frequency, and comes after all of those."""
    return sorted(entries, key=lambda entry: (entry.quantity != "frequency", -entry.value))


class PlantView:
    """`lead` is the total that the report is about, if there is one. Shares are of it."""

    def __init__(self, results: Results) -> None:
        self.results = results
        self.plant = results.model.plant or Plant()
        outline = outline_of(results.model, results.mission_time)
        self.sequences = entries_of(results.sequences, "sequences")
        self.totals = entries_of(results.totals, "totals")
        self.sequence_outlines = {sequence.name: sequence for sequence in outline.sequences}
        self.total_outlines = {total.name: total for total in outline.totals}
        self.by_initiator = {
            total.of: total.sequences for total in outline.totals if total.kind is Kind.INITIATOR
        }
        lead = Lead(results, outline)
        self._end_states = lead.end_states
        self._end_state_of: dict[str, str] = {}
        for total in sorted(self._end_states, key=lambda total: -len(total.sequences)):
            self._end_state_of |= {sequence.name: total.of for sequence in total.sequences}
        self.lists_successes = bool(lead.successes)
        self.lead = self.totals[lead.total.top] if lead.total else None
        self._counted = set(self.names_in(self.lead.name) if self.lead else self.sequences)
        self.ranked_sequences = ranked(entry for entry in self.sequences.values() if self.counts(entry.name))
        quantities = [entry.quantity for entry in (*self.sequences.values(), *self.totals.values())]
        self.quantity = "frequency" if "frequency" in quantities else "probability"
        self._base = self.lead.value if self.lead else self.sum_of(self.sequences)

    def names_in(self, total: str) -> list[str]:
        """The sequences of a total."""
        return [sequence.name for sequence in self.total_outlines[total].sequences]

    def counts(self, name: str) -> bool:
        """Whether a sequence, or every sequence of a total, is part of what the shares are of."""
        if name in self.total_outlines:
            return self._counted.issuperset(self.names_in(name))
        return name in self._counted

    def share(self, value: float | None) -> float | None:
        """That of a figure, unless there is nothing to divide by."""
        return value / self._base if self._base and value is not None else None

    def share_text(self, entry: Entry) -> str:
        """The share of a sequence or a total, or nothing if it is no part of the whole."""
        share = self.share(entry.value) if entry.estimate and self.counts(entry.name) else None
        return "" if share is None else percent(share)

    def sum_of(self, names: Iterable[str]) -> float | None:
        """The sum of those of these sequences that count, if each has a figure of the same kind."""
        entries = [self.sequences.get(name) for name in names if self.counts(name)]
        values = [
            entry.value for entry in entries if entry and entry.estimate and entry.quantity == self.quantity
        ]
        return math.fsum(values) if len(values) == len(entries) else None

    def part_of(self, initiator: str) -> float | None:
        """What the sequences of an initiator add to the whole."""
        total = self.totals.get(f"{initiator}/{ALL}")
        if total and total.estimate and self.counts(total.name):
            return total.value
        return self.sum_of(sequence.name for sequence in self.by_initiator[initiator])

    def covered(self) -> list[AccidentSequence]:
        """The sequences on which any result rests."""
        names = set[str]()
        in_phases = [result.top.rpartition("@")[0] for result in self.results.phases]
        for name in {*self.sequences, *self.totals, *in_phases}:
            names.update(self.names_in(name) if name in self.total_outlines else [name])
        return [sequence for name, sequence in self.sequence_outlines.items() if name in names]

    def initiators(self) -> list[str]:
        """Those on which any result rests, the dominant first."""
        names = dict.fromkeys(sequence.initiator.name for sequence in self.covered())
        return sorted(names, key=lambda name: -(self.part_of(name) or 0.0))

    def initiator_frequency(self, initiator: str) -> float | None:
        """As its results have it: a frequency over the conditional probability."""
        own = [self.sequences.get(sequence.name) for sequence in self.by_initiator[initiator]]
        for entry in ranked(filter(None, [self.totals.get(f"{initiator}/{ALL}"), *own])):
            frequency, probability = entry.result.frequency, entry.result.probability
            if frequency and probability and frequency.value:
                return frequency.value / probability.value
        return None

    def end_states(self) -> list[Entry]:
        """Those that have a result, the largest first."""
        return ranked(self.totals[total.name] for total in self._end_states if total.name in self.totals)

    def end_state_of(self, sequence: str) -> str:
        """The narrowest end state that holds a sequence, if any does."""
        return self.sequence_outlines[sequence].sequence.end_state or self._end_state_of.get(sequence, "")

    def subject_of(self, total: str) -> str:
        """What a total sums, in words."""
        outline = self.total_outlines[total]
        subjects = {
            Kind.PLANT: "all sequences",
            Kind.END_STATE: f"the end state {outline.of}",
            Kind.GROUP_SEQUENCE: f"the sequence {total}",
        }
        return subjects.get(outline.kind, f"the sequences of {outline.of}")

    def initiator_title(self, initiator: str) -> str:
        """Its name with its label."""
        label = self.plant.initiators[initiator].label
        return f"{initiator}: {label}" if label else initiator

    def introduction(self, initiator: str) -> str:
        """What a reader must know of the figures in an initiator's tree."""
        sentences = []
        frequency, part = self.initiator_frequency(initiator), self.part_of(initiator)
        if frequency is not None:
            sentences.append(f"Own frequency: {figure(frequency, wording.TABLE_DIGITS)}.")
        if self.lead and self.share(part) is not None:
            sentences.append(
                f"It adds {figure(part, wording.TABLE_DIGITS)} to the total, or {percent(self.share(part))}."
            )
        entries = filter(None, (self.sequences.get(found.name) for found in self.by_initiator[initiator]))
        estimates = [entry.estimate for entry in entries if entry.estimate]
        if inexact := sum(not estimate.exact for estimate in estimates):
            sentences.append(f"Figures that are not exact: {inexact:,} of {len(estimates):,}.")
        if len(estimates) < len(self.by_initiator[initiator]):
            sentences.append("A dash marks a sequence that was not asked for, or that lacks data.")
        return " ".join(sentences)

    def drawing(
        self, initiator: str, fonts: Fonts, page: tuple[float, float], prefix: str
    ) -> EventTreeDrawing | None:
        """The event tree of an initiator, with the results at its tips."""
        tree = tree_of(self.plant, self.plant.initiators[initiator])
        if tree is None:
            return None
        own = self.by_initiator[initiator]
        tips = {(found.tree.name, found.sequence.name): self._tip(found) for found in own}
        has_frequency = self.plant.initiators[initiator].frequency and self.quantity == "frequency"
        quantities = {self.sequences[found.name].quantity for found in own if found.name in self.sequences}
        title = "Frequency" if has_frequency and quantities != {"probability"} else "Probability"
        return EventTreeDrawing(self.plant, tree, tips, title, fonts, page, prefix)

    def _tip(self, sequence: AccidentSequence) -> TipText:
        name = sequence.name.removeprefix(f"{sequence.initiator.name}/")
        tip = TipText(name, end_state=self.end_state_of(sequence.name))
        entry = self.sequences.get(sequence.name)
        if not entry or not entry.estimate:
            return tip
        share = self.share(entry.value) if self.counts(entry.name) else None
        return tip._replace(
            figure=figure(entry.value, _TIP_DIGITS),
            path=f"{entry.path}.{entry.quantity}.value",
            share=self.share_text(entry),
            bold=(share or 0.0) >= NOTABLE_SHARE,
        )
