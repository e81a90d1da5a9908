"""A plant's results beside the outline of its model: what leads, and what the shares are of."""

import math
from collections.abc import Iterable, Sequence

from ftconv._analysis.event_trees.leading_total import Lead, all_succeeds
from ftconv._analysis.results import Results
from ftconv._model.event_trees.outcomes import BranchOutcome, outcome_of
from ftconv._model.event_trees.outline import AccidentSequence, outline_of
from ftconv._model.event_trees.plant import Plant
from ftconv._model.event_trees.subject import Kind, Subject, name_of
from ftconv._views.result import ResultView


class PlantView:
    """`lead` is the total that the results are about, if there is one.

    Shares are of it; or else of the sequences that were asked for. Only those sequences *count*.
    """

    def __init__(
        self,
        results: Results,
        sequences: Sequence[ResultView],
        totals: Sequence[ResultView],
        phases: Sequence[ResultView],
    ) -> None:
        self.plant = results.model.plant or Plant()
        self.sequences = {each.name: each for each in sequences}
        self.totals = {each.name: each for each in totals}
        self._phases = phases
        outline = outline_of(results.model, results.mission_time)
        self.sequence_outlines = {sequence.name: sequence for sequence in outline.sequences}
        self._total_outlines = {total.name: total for total in outline.totals}
        self.by_initiator = {
            total.of: total.sequences for total in outline.totals if total.kind is Kind.INITIATOR
        }
        lead = Lead(results, outline)
        self.lead = self.totals[lead.total.top] if lead.total else None
        self.lists_successes = lead.lists_successes
        self._end_states = lead.end_states
        self._end_state_of: dict[str, str] = {}
        for total in sorted(self._end_states, key=lambda total: -len(total.sequences)):
            self._end_state_of |= {sequence.name: total.of for sequence in total.sequences}
        self.lacks_risk = not self.lead and not results.settings.tops and self.lists_successes
        """Whether it is not certain which total is the risk, so that there are no shares."""
        self._counted = set(self.sequences_of(self.lead.name) if self.lead else self.sequences)
        every = [*sequences, *totals]
        main = next((each for each in every if each.result.frequency), next(iter(every), None))
        self.quantity, self.unit = (main.quantity, main.unit) if main else ("probability", "")
        self.frequency_unit = results.model.frequency_unit
        self._whole = self.lead.value if self.lead else self.sum_of(self.sequences)
        if self.lacks_risk:
            self._counted -= lead.successes
            self._whole = None
        self.ranked_sequences = self.ranked(each for each in sequences if self.counts(each.name))

    def sequences_of(self, name: str) -> list[str]:
        """Those of a total; or a sequence itself."""
        if name in self._total_outlines:
            return [sequence.name for sequence in self._total_outlines[name].sequences]
        return [name]

    def counts(self, name: str) -> bool:
        """Whether a sequence counts, or every sequence of a total."""
        return self._counted.issuperset(self.sequences_of(name))

    def sum_of(self, sequences: Iterable[str]) -> float | None:
        """The sum of those that count, if each has a figure of the same kind."""
        counted = [self.sequences.get(name) for name in sequences if name in self._counted]
        values = [each.value for each in counted if each and each.estimate and each.quantity == self.quantity]
        return math.fsum(values) if len(values) == len(counted) else None

    def part_of(self, name: str) -> float | None:
        """What a sequence or a total adds to the whole."""
        own = self.totals.get(name) or self.sequences.get(name)
        if own and own.estimate and self.counts(name):
            return own.value
        return self.sum_of(self.sequences_of(name))

    def share(self, part: float | None) -> float | None:
        """That of a part of the whole, unless there is nothing to divide by."""
        if part is None or not self._whole or math.isinf(self._whole):
            return None
        return part / self._whole

    def share_of(self, name: str) -> float | None:
        """That of a sequence or a total, unless nothing of it counts."""
        return None if self._counted.isdisjoint(self.sequences_of(name)) else self.share(self.part_of(name))

    def ranked(self, listed: Iterable[ResultView]) -> list[ResultView]:
        """By share, and then by size. A probability is no match for a frequency, and comes after those."""

        def size(each: ResultView) -> tuple[float, ...]:
            share = self.share_of(each.name)
            estimates = each.result.frequency, each.result.probability
            sizes = [
                (each.value if each.is_measured else found.value) if found else -1.0 for found in estimates
            ]
            return -1.0 if share is None else share, *sizes

        return sorted(listed, key=size, reverse=True)

    def ranked_totals(self, *kinds: Kind) -> list[ResultView]:
        """Those of these kinds."""
        return self.ranked(each for each in self.totals.values() if each.kind in kinds)

    def end_states(self) -> list[ResultView]:
        """Those that have a result, by rank, but for the second names of sequences."""
        return self.ranked(self.totals[total.name] for total in self._end_states if total.name in self.totals)

    def end_state_of(self, name: str) -> str:
        """The narrowest end state that holds a sequence, if any does."""
        found = self.sequence_outlines.get(name)
        return (found.sequence.end_state or self._end_state_of.get(name, "")) if found else ""

    def phase_groups(self) -> list[list[ResultView]]:
        """For each result and alignment: the result in each phase, and then the mean over them.

        The total that leads comes first; then the tops, the other totals and the sequences, each by size.
        """
        groups: dict[Subject, list[ResultView]] = {}
        for each in self._phases:
            groups.setdefault(each.subject._replace(phase=""), []).append(each)

        def rank(mean: Subject) -> tuple[bool, bool, bool, float]:
            leads = self.lead is not None and mean.name == self.lead.name
            return not leads, mean.kind is Kind.SEQUENCE, mean.kind.is_total, -groups[mean][-1].value

        return [groups[mean] for mean in sorted(groups, key=rank)]

    def covered(self) -> list[AccidentSequence]:
        """The sequences on which any result rests."""
        subjects = {*self.sequences, *self.totals, *(each.subject.name for each in self._phases)}
        names = {name for subject in subjects for name in self.sequences_of(subject)}
        return [sequence for name, sequence in self.sequence_outlines.items() if name in names]

    def initiators(self) -> list[str]:
        """Those on which any result rests, the dominant first."""
        names = dict.fromkeys(sequence.initiator.name for sequence in self.covered())
        return sorted(names, key=lambda name: -(self.part_of(name_of(name)) or 0.0))

    def initiator_frequency(self, initiator: str) -> float | None:
        """As its results have it: a frequency over the conditional probability."""
        total = name_of(initiator)
        own = filter(None, [self.totals.get(total), *map(self.sequences.get, self.sequences_of(total))])
        for each in sorted(own, key=lambda each: -each.at_mission_time.value):
            frequency, probability = each.result.frequency, each.result.probability
            if frequency and probability and frequency.value:
                return frequency.value / probability.value
        return None

    def initiator_title(self, initiator: str) -> str:
        """Its name with its label."""
        label = self.plant.initiators[initiator].label
        return f"{initiator}: {label}" if label else initiator

    def what_it_sums(self, total: str) -> str:
        """A total in words."""
        outline = self._total_outlines[total]
        sums = {
            Kind.PLANT: "all sequences",
            Kind.END_STATE: f"the end state {outline.of}",
            Kind.GROUP_SEQUENCE: f"the sequence {total}",
        }
        return sums.get(outline.kind, f"the sequences of {outline.of}")

    def headings_by_outcome(self, sequence: str) -> dict[BranchOutcome, list[str]]:
        """What its first path asks in its last tree. A state that is neither success nor failure is named."""
        found: dict[BranchOutcome, list[str]] = {outcome: [] for outcome in BranchOutcome}
        for heading, state in self.sequence_outlines[sequence].paths[0].states:
            outcome = outcome_of(state)
            found[outcome].append(f"{heading}: {state}" if outcome is BranchOutcome.OTHER else heading)
        return found

    def what_fails(self, sequence: str) -> str:
        """What sets a sequence apart, in words."""
        paths = self.sequence_outlines[sequence].paths
        if len(paths) > 1:
            return f"{len(paths):,} paths"
        if all_succeeds(paths[0]):
            return "Nothing fails"
        found = self.headings_by_outcome(sequence)
        failed = (
            [f"Failure of {', '.join(found[BranchOutcome.FAILURE])}"] if found[BranchOutcome.FAILURE] else []
        )
        return "; ".join([*failed, *found[BranchOutcome.OTHER]])
