"""The total with which a plant's text and its report both lead."""

from ftconv._analysis.results import Result, Results
from ftconv._model.event_trees.outcomes import BranchOutcome, is_negation, outcome_of
from ftconv._model.event_trees.outline import AccidentSequence, Outline, Total
from ftconv._model.event_trees.paths import Path
from ftconv._model.event_trees.plant import Plant
from ftconv._model.event_trees.subject import WHOLE_PLANT, Kind, name_of

_HARMLESS_END_STATES = ("ok", "safe", "success")
_EVERY_OUTCOME = 0.99  # what the probabilities of a tree's sequences come to, if it lists its successes too


def all_succeeds(path: Path) -> bool:
    """Whether a path asks some heading, and each with success. One that links may have failed before."""
    outcomes = {outcome_of(state) for _, state in path.states} - {BranchOutcome.NOT_ASKED}
    return outcomes == {BranchOutcome.SUCCESS} and all(
        is_negation(collected.formula) for collected in path.formulas
    )


class Lead:
    """`total` is the one that the results are about, if that is certain. Shares are of it.

    `successes` are the sequences that are known to do no harm. The trees may list others, which only show
    in that the probabilities of all sequences come to 1.
    """

    def __init__(self, results: Results, outline: Outline) -> None:
        self._results = results
        self._sequences = {result.top: result for result in results.sequences}
        self._totals = {total.name: total for total in outline.totals}
        self.end_states = self._named_end_states()
        self.successes, self.lists_successes = self._successes()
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

    def _successes(self) -> tuple[set[str], bool]:
        """Those of a harmless end state; and those without a failure, if most trees with forks have one."""
        harmless = [state for state in self.end_states if state.of.lower() in _HARMLESS_END_STATES]
        found = {name for state in harmless for name in self.names_in(state.name)}
        trees = [total.sequences for total in self._totals.values() if total.kind is Kind.INITIATOR]
        forked = [sequences for sequences in trees if len(sequences) > 1]
        if 2 * sum(map(self._has_success, forked)) <= len(forked):
            return found, bool(found)
        sequences = (sequence for sequences in forked for sequence in sequences)
        return found | {each.name for each in sequences if any(map(all_succeeds, each.paths))}, True

    def _has_success(self, sequences: list[AccidentSequence]) -> bool:
        if any(all_succeeds(path) for sequence in sequences for path in sequence.paths):
            return True
        results = filter(None, (self._sequences.get(sequence.name) for sequence in sequences))
        return sum(result.probability.lower for result in results if result.probability) >= _EVERY_OUTCOME

    def _lead(self) -> Result | None:
        """The sum of all sequences says nothing where successes are among them; an end state may."""
        totals = {result.top: result for result in self._results.totals}
        if WHOLE_PLANT not in totals:
            widest = max(totals.values(), key=self._extent, default=None)
            holds_all = widest and self.names_in(widest.top).issuperset(self._sequences)
            return widest if holds_all else None
        if not self.lists_successes:
            return totals[WHOLE_PLANT]
        states = [state.name for state in self.end_states if state.name in totals]
        adverse = [totals[name] for name in states if self.successes.isdisjoint(self.names_in(name))]
        widest = max(adverse, key=self._extent, default=None)
        if not widest or not self.successes:
            return None
        holds_all_harm = self._sequences.keys() <= self.names_in(widest.top) | self.successes
        return widest if holds_all_harm else None

    def _extent(self, total: Result) -> tuple[int, float]:
        estimate = total.frequency or total.probability
        return len(self._totals[total.top].sequences), estimate.value if estimate else 0.0
