"""The total with which a plant's text and its report both lead."""

from ftconv._analysis.results import Result, Results
from ftconv._model.event_trees.outcomes import BranchOutcome, is_negation, outcome_of
from ftconv._model.event_trees.outline import AccidentSequence, Outline, Total
from ftconv._model.event_trees.paths import Path
from ftconv._model.event_trees.plant import Plant
from ftconv._model.event_trees.subject import WHOLE_PLANT, Kind, name_of

_EVERY_OUTCOME = 0.99  # what the probabilities of a tree's sequences come to, if it lists its successes too


def all_succeeds(path: Path) -> bool:
    """Whether a path asks some heading, and each with success. One that links may have failed before."""
    outcomes = {outcome_of(state) for _, state in path.states} - {BranchOutcome.NOT_ASKED}
    return outcomes == {BranchOutcome.SUCCESS} and all(
        is_negation(collected.formula) for collected in path.formulas
    )


class Lead:
    """`total` is the one that the results are about, if there is one. Shares are of it."""

    def __init__(self, results: Results, outline: Outline) -> None:
        self._results = results
        self._sequences = {result.top: result for result in results.sequences}
        self._totals = {total.name: total for total in outline.totals}
        self.end_states = self._named_end_states()
        self.successes = self._successes()
        self.total = self._lead()

    def names_in(self, total: str) -> set[str]:
        """The sequences of a total."""
        return {sequence.name for sequence in self._totals[total].sequences}

    def _named_end_states(self) -> list[Total]:
        """All but the consequences that groups are made of, which only give a sequence a second name."""
        plant = self._results.model.plant or Plant()
        members = {name for group in plant.consequence_groups.values() for name in group.members}
        aliases = {name_of(sequences=name) for name in members & plant.consequences.keys()}
        aliases.difference_update(self._results.settings.tops)
        return [
            total
            for total in self._totals.values()
            if total.kind is Kind.END_STATE and total.name not in aliases
        ]

    def _successes(self) -> set[str]:
        """The sequence of each tree in which all goes well, if most trees with forks list one."""
        trees = [total.sequences for total in self._totals.values() if total.kind is Kind.INITIATOR]
        forked = [sequences for sequences in trees if len(sequences) > 1]
        found = set(filter(None, map(self._success_among, forked)))
        return found if 2 * len(found) > len(forked) else set()

    def _success_among(self, sequences: list[AccidentSequence]) -> str | None:
        """The one in which every heading succeeds; or the likeliest, where they are every outcome."""
        for sequence in sequences:
            if any(map(all_succeeds, sequence.paths)):
                return sequence.name
        results = filter(None, (self._sequences.get(sequence.name) for sequence in sequences))
        least = {result.top: result.probability.lower for result in results if result.probability}
        return max(least, key=least.__getitem__) if sum(least.values()) >= _EVERY_OUTCOME else None

    def _lead(self) -> Result | None:
        """The sum of all sequences says nothing where successes are among them; an end state may."""
        totals = {result.top: result for result in self._results.totals}
        if WHOLE_PLANT not in totals:
            widest = max(totals.values(), key=self._extent, default=None)
            holds_all = widest and self.names_in(widest.top).issuperset(self._sequences)
            return widest if holds_all else None
        adverse = [
            totals[state.name]
            for state in self.end_states
            if state.name in totals and self.successes.isdisjoint(self.names_in(state.name))
        ]
        in_any = {name for result in adverse for name in self.names_in(result.top)}
        if self.successes and in_any:
            widest = max(adverse, key=self._extent)
            if in_any == self.names_in(widest.top):
                return widest
        return totals[WHOLE_PLANT]

    def _extent(self, total: Result) -> tuple[int, float]:
        estimate = total.frequency or total.probability
        return len(self._totals[total.top].sequences), estimate.value if estimate else 0.0
