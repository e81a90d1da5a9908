"""Any event trees as SAPHIRE lists them: each sequence sets its flags, and then asks systems by name."""

from collections.abc import Iterator
from dataclasses import replace

from ftconv._errors import OutputError
from ftconv._formats.codec import Lose
from ftconv._formats.convert.layering import negated
from ftconv._model.event_trees.event_tree import Branch, EventTree, Fork, Sequence, ToSequence
from ftconv._model.event_trees.instructions import CollectFormula, Instruction, SetBasicEvent, SetHouseEvent
from ftconv._model.event_trees.outline import AccidentSequence, Total, grouped, outline_of
from ftconv._model.event_trees.path_data import ChangedEvents, PathData
from ftconv._model.event_trees.paths import Path, Redefinitions
from ftconv._model.event_trees.plant import Frequency, FrequencyKind, InitiatingEvent, Plant
from ftconv._model.event_trees.subject import Kind
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.expressions.expression import Value, parameter
from ftconv._model.model import BasicEvent, Gate, Model, unused_name
from ftconv._model.trees.formula import Connective, Formula, Term, names_in, substitute
from ftconv._walk import inputs_first


def as_sequence_lists(model: Model, plant: Plant, lose: Lose) -> Model:
    """The model with one event tree for each initiator, whose frequency is the event of its name.

    It must have no common-cause groups and no diagrams. Raises OutputError.
    """
    hours = model.hours()
    outline = outline_of(model, hours)
    lists = _Lists(model, hours)
    totals = [total for total in outline.totals if total.kind is Kind.END_STATE]
    end_states = _end_states(totals, lose)
    by_initiator = grouped(outline.sequences, lambda sequence: sequence.initiator.name)
    for sequences in by_initiator.values():
        lists.add_tree(sequences, end_states)
    states = {total.of: total.label for total in totals}
    lists.plant.end_state_labels = {state: states[state] for state in end_states.values() if states[state]}
    lists.plant.success_rules = plant.success_rules

    if not plant.sequences_only:
        fate = "written as lists of sequences"
        lose(len(plant.event_trees), "the forks, rules and links of event trees", fate)
    lose(len(plant.initiators) - len(by_initiator), "initiating events without an event tree", "left out")
    lose(lists.renamed, "initiators with the name of another event", "renamed")
    lose(lists.factors, "collected expressions", "written as basic events")
    lose(lists.split, "sequences whose paths are added", "split into several")
    lose(len(plant.initiator_groups), "groups of initiating events", "left out")
    lose(len(plant.alignments), "alignments", "left out")
    lose(len(plant.substitutions), "substitutions", "left out, which changes the cut sets and figures")
    return lists.model


def _end_states(totals: list[Total], lose: Lose) -> dict[str, str]:
    """The one end state that a sequence may have. Of those that share a sequence, the largest is kept."""
    states: dict[str, str] = {}
    lost = 0
    for total in sorted(totals, key=lambda total: -len(total.sequences)):
        if not total.sequences or any(sequence.name in states for sequence in total.sequences):
            lost += 1
        else:
            states |= {sequence.name: total.of for sequence in total.sequences}
    lose(lost, "end states that overlap or are empty", "left out")
    return states


class _Lists:
    """Builds the new model, and counts what changes its form."""

    def __init__(self, model: Model, hours: float) -> None:
        self._old = model
        self._data = PathData(model, hours)
        self._evaluator = Evaluator(model.parameters, hours)
        self.plant = Plant(sequences_only=True)
        self.model = replace(model.fork(), declared_tops=model.tops, plant=self.plant)
        self._taken = model.event_names()
        self._in_logic = {name for gate in model.gates for name in model.inputs_of(gate)}
        self._helpers: dict[Term, str] = {}
        self._copies: dict[Redefinitions, dict[str, Term]] = {}
        self.renamed = self.factors = self.split = 0

    def add_tree(self, found: list[AccidentSequence], end_states: dict[str, str]) -> None:
        """The tree of one initiator."""
        initiator = found[0].initiator
        own_names = {each.name.removeprefix(f"{initiator.name}/"): each for each in found}
        taken = set(own_names)
        sequences = {}
        for own_name, each in own_names.items():
            parts = list(self._parts(each))
            self.split += len(parts) > 1
            for number, instructions in enumerate(parts, start=1):
                name = own_name if len(parts) == 1 else unused_name(f"{own_name}-{number}", taken)
                state = end_states.get(each.name, "")
                sequences[name] = Sequence(name, instructions, state, label=each.sequence.label)
        name = unused_name(initiator.event_tree or found[0].tree.name, set(self.plant.event_trees))
        tips = tuple((own, Branch((), ToSequence(own))) for own in sequences)
        self.plant.event_trees[name] = EventTree(
            name, label=found[0].tree.label, initial_state=Branch((), Fork(name, tips)), sequences=sequences
        )
        self._add_initiator(initiator, name)

    def _add_initiator(self, initiator: InitiatingEvent, tree: str) -> None:
        name = initiator.name
        value = self._frequency(initiator)
        own = self._old.basic_events.get(name)
        is_its_event = initiator.frequency == Frequency(FrequencyKind.BASIC_EVENT, name)
        if own and is_its_event and (own.initiator or name not in self._in_logic):
            self.model.basic_events[name] = replace(own, initiator=True, label=own.label or initiator.label)
        else:
            name = unused_name(name, self._taken)
            self.renamed += name != initiator.name
            if value is not None:
                self.model.basic_events[name] = BasicEvent(name, value, True, label=initiator.label)
        self.plant.initiators[name] = InitiatingEvent(name, tree)

    def _frequency(self, initiator: InitiatingEvent) -> Value | None:
        if initiator.frequency is None:
            return None
        kind, name = initiator.frequency
        if kind is FrequencyKind.PARAMETER:
            return parameter(name)
        if name in self._old.basic_events and kind is FrequencyKind.BASIC_EVENT:
            return self._old.basic_events[name].value
        raise OutputError(
            f"{initiator.where}: the frequency of '{initiator.name}' is that of the {kind.value} '{name}',"
            " but this format needs a number; give it a parameter or a basic event"
        )

    def _parts(self, found: AccidentSequence) -> Iterator[tuple[Instruction, ...]]:
        """The instructions of each sequence that it takes to add up to this one."""
        what = f"the sequence '{found.name}'"
        joined: dict[ChangedEvents, list[Path]] = {}
        for path in found.paths:
            data = self._data.changed_events(path, what, found.sequence.where)
            if path.factors:
                factors = [self._factor(value, found) for value in path.factors]
                yield (*self._instructions([path], data, found), *factors)
            else:
                joined.setdefault(data, []).append(path)
        for data, paths in joined.items():
            yield self._instructions(paths, data, found)

    def _instructions(
        self, paths: list[Path], data: ChangedEvents, found: AccidentSequence
    ) -> tuple[Instruction, ...]:
        """Flags serve where all formulas are collected under one setting of house events."""
        instructions: list[Instruction] = [SetBasicEvent(name, value) for name, value in sorted(data)]
        logics = {collected.logic for path in paths for collected in path.formulas}
        by_flags = len(logics) == 1 and all(name in self._old.house_events for name, _ in min(logics))
        if by_flags:
            instructions += [SetHouseEvent(name, bool(state)) for name, state in sorted(min(logics))]
        conditions = [
            [each.formula if by_flags else self._under(each.formula, each.logic) for each in path.formulas]
            for path in paths
        ]
        formulas = conditions[0]
        if len(conditions) > 1:
            ways = tuple(Formula(Connective.AND, tuple(terms)) if terms else True for terms in conditions)
            formulas = [Formula(Connective.OR, ways)]
        instructions += [CollectFormula(self._system(formula, found)) for formula in formulas]
        return tuple(instructions)

    def _system(self, formula: Term, found: AccidentSequence) -> Term:
        """A name, or its negation."""
        if isinstance(formula, Formula) and formula.connective is Connective.NOT:
            return negated(self._system(formula.inputs[0], found))
        if isinstance(formula, str):
            return formula
        if formula not in self._helpers:
            name = self._helpers[formula] = unused_name(
                f"{found.tree.name}-{found.sequence.name}", self._taken
            )
            self.model.gates[name] = Gate(name, formula)
        return self._helpers[formula]

    def _under(self, formula: Term, logic: Redefinitions) -> Term:
        """The formula on copies of the gates that these redefinitions reach."""
        redefined = dict(logic)
        copies = self._copies.setdefault(logic, {})

        def formula_of(name: str) -> Term:
            gate = self._old.gates.get(name)
            return redefined.get(name, gate.formula if gate else False)

        def open_inputs(name: str) -> list[str]:
            return [] if name in copies else names_in(formula_of(name))

        for name in inputs_first(names_in(formula), open_inputs):
            if name in copies:
                continue
            own = substitute(formula_of(name), copies.__getitem__)
            if name not in redefined and own == formula_of(name):
                copies[name] = name
            elif isinstance(own, bool):
                copies[name] = own
            else:
                copy = copies[name] = unused_name(name, self._taken)
                self.model.gates[copy] = Gate(copy, own, label=self._old.label_of(name))
        return substitute(formula, copies.__getitem__)

    def _factor(self, value: Value, found: AccidentSequence) -> CollectFormula:
        if self._evaluator.value(value) > 1:
            raise OutputError(
                f"{found.sequence.where}: the sequence '{found.name}' collects an expression above 1,"
                " which this format cannot store; make it the initiator's frequency"
            )
        self.factors += 1
        name = unused_name(f"FACTOR-{self.factors}", self._taken)
        self.model.basic_events[name] = BasicEvent(name, value)
        return CollectFormula(name)
