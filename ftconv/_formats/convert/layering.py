"""Gates in the forms that every program reads: one connective over distinct names, which may be negated."""

from collections import Counter
from dataclasses import replace
from functools import reduce
from typing import assert_never

from ftconv._errors import OutputError
from ftconv._formats.codec import Lose
from ftconv._model.event_trees.instructions import CollectFormula, Instruction
from ftconv._model.event_trees.plant import Plant
from ftconv._model.model import Gate, Model, unused_name
from ftconv._model.trees.formula import Connective, Formula, Term, substitute, subterms
from ftconv._walk import inputs_first


def negated(term: Term) -> Term:
    """Not the term, without a double negation."""
    if isinstance(term, Formula) and term.connective is Connective.NOT:
        return term.inputs[0]
    if isinstance(term, bool):
        return not term
    return Formula(Connective.NOT, (term,))


def normal(term: Term) -> Term:
    """The same logic in not, and, or, nand, nor, xor and proper votes, with no constant inside."""
    if not isinstance(term, Formula):
        return term
    inputs = [normal(part) for part in term.inputs]
    match term.connective:
        case Connective.OR:
            return _any_of(inputs)
        case Connective.AND:
            return _all_of(inputs)
        case Connective.NOT:
            return negated(inputs[0])
        case Connective.ATLEAST:
            return plain_vote(term.low, inputs)
        case Connective.NAND:
            return _negated_gate(_all_of(inputs), Connective.AND, Connective.NAND)
        case Connective.NOR:
            return _negated_gate(_any_of(inputs), Connective.OR, Connective.NOR)
        case Connective.IMPLY:
            premise, conclusion = inputs
            return _any_of([negated(premise), conclusion])
        case Connective.CARDINALITY:
            too_many = plain_vote(term.high + 1, inputs)
            return _all_of([plain_vote(term.low, inputs), negated(too_many)])
        case Connective.XOR:
            return _parity(inputs, negations=0)
        case Connective.IFF:  # each iff between two inputs is a negated xor
            return _parity(inputs, negations=len(inputs) - 1)
        case Connective.PAND | Connective.POR | Connective.SPARE:
            return term
        case _:
            assert_never(term.connective)


def _negated_gate(term: Term, plain: Connective, negating: Connective) -> Term:
    """Not the term: as one `negating` gate, if it is a `plain` one."""
    if isinstance(term, Formula) and term.connective is plain:
        return Formula(negating, term.inputs)
    return negated(term)


def _parity(inputs: list[Term], negations: int) -> Term:
    """The exclusive or of the inputs, negated so many times."""
    negations += inputs.count(True)
    variables = tuple(part for part in inputs if not isinstance(part, bool))
    parity: Term = False
    if len(variables) == 1:
        parity = variables[0]
    elif variables:
        parity = Formula(Connective.XOR, variables)
    return negated(parity) if negations % 2 else parity


def _any_of(inputs: list[Term]) -> Term:
    return plain_vote(1, inputs)


def _all_of(inputs: list[Term]) -> Term:
    return plain_vote(len(inputs), inputs)


def plain_vote(k: int, inputs: list[Term]) -> Term:
    """At least k of the inputs, in its plainest form."""
    k -= inputs.count(True)
    inputs = [part for part in inputs if not isinstance(part, bool)]
    if k <= 0:
        return True
    if k > len(inputs):
        return False
    if 1 < k < len(inputs):
        return Formula(Connective.ATLEAST, tuple(inputs), k)
    distinct = tuple(dict.fromkeys(inputs))
    if len(distinct) == 1:
        return distinct[0]
    return Formula(Connective.OR if k == 1 else Connective.AND, distinct)


def with_plain_formulas(plant: Plant) -> Plant:
    """The plant with what it collects in the connectives that every program reads. They may be nested."""

    def plain(instruction: Instruction) -> Instruction:
        if isinstance(instruction, CollectFormula) and not all(map(_is_plain, subterms(instruction.formula))):
            return replace(instruction, formula=_with_binary_xor(normal(instruction.formula)))
        return instruction

    return plant.rewritten(plain)


def _is_plain(term: Term) -> bool:
    if not isinstance(term, Formula) or term.connective is Connective.NOT:
        return True
    count = len(term.inputs)
    if len(set(term.inputs)) < count:
        return False
    if term.connective is Connective.ATLEAST:
        return 1 < term.low < count
    if term.connective is Connective.XOR:
        return count == 2
    return term.connective in (Connective.AND, Connective.OR, Connective.NAND, Connective.NOR) and count > 1


def _with_binary_xor(term: Term) -> Term:
    if not isinstance(term, Formula):
        return term
    inputs = tuple(map(_with_binary_xor, term.inputs))
    if term.connective is not Connective.XOR:
        return term._replace(inputs=inputs)
    odd = [part for part, count in Counter(inputs).items() if count % 2]
    return reduce(lambda left, right: Formula(Connective.XOR, (left, right)), odd) if odd else False


def fold_constants(model: Model) -> Model:
    """The model without house events. A gate that turns out constant stays, and no gate uses it."""
    folded = replace(model.fork(), declared_tops=model.tops, house_events={})
    constants = {name: house.state for name, house in model.house_events.items()}
    for name in inputs_first(model.gates, model.inputs_of):
        if name in model.gates:
            formula = normal(substitute(model.gates[name].formula, lambda used: constants.get(used, used)))
            folded.gates[name] = replace(model.gates[name], formula=formula)
            if isinstance(formula, bool):
                constants[name] = formula
    folded.gates |= {top: Gate(top, constants[top]) for top in model.tops if top in model.house_events}
    return folded


def layered(model: Model, holds: frozenset[str], lose: Lose) -> Model:
    """The model with a helper gate for each nested formula.

    Raises OutputError for a top that cannot be written.
    """
    layers = _Layers(model, holds)
    tops = set(model.tops)
    dropped = 0
    for gate in model.gates.values():
        formula = normal(gate.formula)
        if isinstance(formula, bool) and "constants" not in holds:
            if gate.name not in tops:
                dropped += 1
                continue
            if "negation" not in holds or not model.basic_events:
                raise OutputError(
                    f"{gate.where}: the top '{gate.name}' is always {str(formula).lower()},"
                    " which this format cannot store"
                )
            event = min(model.basic_events)
            formula = Formula(Connective.OR if formula else Connective.AND, (event, negated(event)))
        layers.add(gate, formula)
    lose(dropped, "constant gates", "removed by simplifying the logic")
    result = replace(model, gates=layers.gates)
    return result if result.tops == model.tops else replace(result, declared_tops=model.tops)


class _Layers:
    """Collects flat gates. Helper gates are numbered after the gate that is being added, their owner."""

    def __init__(self, model: Model, holds: frozenset[str]) -> None:
        self.gates: dict[str, Gate] = {}
        self._holds = holds
        self._taken = model.event_names()
        self._helpers: dict[Term, str] = {}
        self._owner = Gate("")
        self._count = 0

    def add(self, gate: Gate, formula: Term) -> None:
        self._owner = gate
        self._helpers = {}
        self._count = 0
        self.gates[gate.name] = gate  # its place is before its helpers
        flat = self._flat(formula)
        self.gates[gate.name] = gate if flat == gate.formula else replace(gate, formula=flat)

    def _flat(self, term: Term) -> Term:
        """A formula whose inputs are names, or negated names."""
        if not isinstance(term, Formula) or term.connective is Connective.NOT:
            return self._literal(term)
        inputs = [self._literal(part) for part in term.inputs]
        if term.connective is Connective.XOR:
            first = reduce(lambda a, b: self._helper(self._xor(a, b)), inputs[:-1])
            return self._xor(first, inputs[-1])
        if term.connective in (Connective.NAND, Connective.NOR) and "connectives" not in self._holds:
            dual = Connective.OR if term.connective is Connective.NAND else Connective.AND
            return Formula(dual, tuple(map(negated, inputs)))
        if term.connective is Connective.ATLEAST and len(set(inputs)) < len(inputs):
            return self._flat(self._weighted_vote(term.low, Counter(inputs)))
        return term._replace(inputs=self._distinct(inputs))

    def _weighted_vote(self, k: int, weights: Counter[Term]) -> Term:
        """Take each repeated input x out of a vote: x and k - its weight of the rest, or k of the rest.

        SCRAM refuses a repeated input, and miscounts one that comes through a gate of its own.
        """
        repeated = [(x, weight) for x, weight in weights.items() if weight > 1]
        single = [x for x, weight in weights.items() if weight == 1]
        # For each repeated input in turn, the counts that may still be asked of the inputs after it.
        needed = [[k]]
        for _, weight in repeated:
            unmet = {count for count in needed[-1] if count > 0}
            needed.append(sorted(unmet | {count - weight for count in unmet}))
        votes = {count: plain_vote(count, single) for count in needed.pop()}
        for x, weight in reversed(repeated):
            rest = {count: self._literal(vote) for count, vote in votes.items()}
            votes = {}
            for count in needed.pop():
                if count <= 0:
                    votes[count] = True
                else:
                    with_x = _all_of([x, rest[count - weight]])
                    votes[count] = _any_of([with_x, rest[count]])
        return votes[k]

    def _xor(self, a: Term, b: Term) -> Term:
        if "connectives" in self._holds:
            return Formula(Connective.XOR, self._distinct([a, b]))
        only_a = self._helper(Formula(Connective.AND, (a, negated(b))))
        only_b = self._helper(Formula(Connective.AND, (negated(a), b)))
        return Formula(Connective.OR, (only_a, only_b))

    def _distinct(self, inputs: list[Term]) -> tuple[Term, ...]:
        """A repeated input goes through a gate of its own, as SCRAM refuses it."""
        seen: set[Term] = set()
        for place, literal in enumerate(inputs):
            if literal in seen:
                inputs[place] = self._helper(literal)
            seen.add(literal)
        return tuple(inputs)

    def _literal(self, term: Term) -> Term:
        if not isinstance(term, Formula):
            return term
        if term.connective is Connective.NOT:
            return negated(self._literal(term.inputs[0]))
        if term not in self._helpers:
            self._helpers[term] = self._helper(self._flat(term))
        return self._helpers[term]

    def _helper(self, formula: Term) -> str:
        owner = self._owner
        self._count += 1
        name = unused_name(f"{owner.name}-{self._count}", self._taken)
        self.gates[name] = Gate(name, formula, scope=owner.scope, private=owner.private)
        return name
