"""Gates in the forms that every program reads: one connective over distinct names, which may be negated."""

from collections import Counter
from dataclasses import replace
from functools import reduce

from ftconv._errors import OutputError
from ftconv._interchange.features import Lose
from ftconv._model.formula import Formula, Term, substitute
from ftconv._model.model import Gate, Model, unused_name
from ftconv._walk import inputs_first


def negated(term: Term) -> Term:
    """Not the term, without a double negation."""
    if isinstance(term, Formula) and term.connective == "not":
        return term.inputs[0]
    return not term if isinstance(term, bool) else Formula("not", (term,))


def normal(term: Term) -> Term:
    """The same logic in not, and, or, nand, nor, xor and proper votes, with no constant inside."""
    if not isinstance(term, Formula):
        return term
    inputs = [normal(part) for part in term.inputs]
    match term.connective:
        case "not":
            return negated(inputs[0])
        case "and" | "or" | "atleast":
            return _vote({"and": len(inputs), "or": 1}.get(term.connective, term.low), inputs)
        case "nand" | "nor":
            inner = _vote(len(inputs) if term.connective == "nand" else 1, inputs)
            same = isinstance(inner, Formula) and inner.connective == term.connective[1:]
            return (
                Formula(term.connective, inner.inputs)
                if same and isinstance(inner, Formula)
                else negated(inner)
            )
        case "imply":
            return _vote(1, [negated(inputs[0]), inputs[1]])
        case "cardinality":
            return _vote(2, [_vote(term.low, inputs), negated(_vote(term.high + 1, inputs))])
    odd = (inputs.count(True) + (len(inputs) - 1) * (term.connective == "iff")) % 2
    rest = tuple(part for part in inputs if not isinstance(part, bool))
    parity = Formula("xor", rest) if len(rest) > 1 else rest[0] if rest else False
    return negated(parity) if odd else parity


def _vote(k: int, inputs: list[Term]) -> Term:
    k -= inputs.count(True)
    inputs = [part for part in inputs if not isinstance(part, bool)]
    if not 0 < k <= len(inputs):
        return k <= 0
    if 1 < k < len(inputs):
        return Formula("atleast", tuple(inputs), k)
    distinct = tuple(dict.fromkeys(inputs))
    return Formula("or" if k == 1 else "and", distinct) if len(distinct) > 1 else distinct[0]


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
    layers, dropped, tops = _Layers(model, holds), 0, set(model.tops)
    for gate in model.gates.values():
        formula = normal(gate.formula)
        if isinstance(formula, bool) and "constants" not in holds:
            if gate.name not in tops:
                dropped += 1
                continue
            if "negation" not in holds or not model.basic_events:
                raise OutputError(
                    f"{gate.where}: the top '{gate.name}' is always {str(formula).lower()}, which this format"
                    " cannot say"
                )
            event = min(model.basic_events)
            formula = Formula("or" if formula else "and", (event, negated(event)))
        layers.add(gate, formula)
    lose(dropped, "constant gate", "folded into the logic")
    result = replace(model, gates=layers.gates)
    return result if result.tops == model.tops else replace(result, declared_tops=model.tops)


class _Layers:
    def __init__(self, model: Model, holds: frozenset[str]) -> None:
        self.gates: dict[str, Gate] = {}
        self._holds = holds
        self._taken = {*model.gates, *model.basic_events, *model.house_events}
        self._helpers: dict[Term, str] = {}
        self._owner, self._count = Gate(""), 0

    def add(self, gate: Gate, formula: Term) -> None:
        self._owner, self._helpers, self._count = gate, {}, 0
        self.gates[gate.name] = gate  # its place is before its helpers
        flat = self._flat(formula)
        self.gates[gate.name] = gate if flat == gate.formula else replace(gate, formula=flat)

    def _flat(self, term: Term) -> Term:
        """A formula whose inputs are names, or negated names."""
        if not isinstance(term, Formula):
            return term
        if term.connective == "not":
            return negated(self._literal(term.inputs[0]))
        inputs = [self._literal(part) for part in term.inputs]
        if term.connective == "xor":
            first = reduce(lambda a, b: self._helper(self._xor(a, b)), inputs[:-1])
            return self._xor(first, inputs[-1])
        if term.connective in ("nand", "nor") and "connectives" not in self._holds:
            return Formula("or" if term.connective == "nand" else "and", tuple(map(negated, inputs)))
        if term.connective == "atleast" and len(set(inputs)) < len(inputs):
            return self._flat(self._weighted_vote(term.low, Counter(inputs)))
        return term._replace(inputs=self._distinct(inputs))

    def _weighted_vote(self, k: int, weights: Counter[Term]) -> Term:
        """Take each repeated input x out of a vote: x and k - its weight of the rest, or k of the rest.

        SCRAM refuses a repeated input, and miscounts one that comes through a gate of its own.
        """
        repeated = [(x, weight) for x, weight in weights.items() if weight > 1]
        needed = [[k]]
        for _, weight in repeated:
            needed.append(sorted({count - less for count in needed[-1] if count > 0 for less in (0, weight)}))
        votes = {count: _vote(count, [x for x in weights if weights[x] == 1]) for count in needed.pop()}
        for x, weight in reversed(repeated):
            rest = {count: self._literal(vote) for count, vote in votes.items()}
            votes = {
                count: count <= 0 or _vote(1, [_vote(2, [x, rest[count - weight]]), rest[count]])
                for count in needed.pop()
            }
        return votes[k]

    def _xor(self, a: Term, b: Term) -> Term:
        if "connectives" in self._holds:
            return Formula("xor", self._distinct([a, b]))
        return Formula(
            "or", tuple(self._helper(Formula("and", pair)) for pair in ((a, negated(b)), (negated(a), b)))
        )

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
        if term.connective == "not":
            return negated(self._literal(term.inputs[0]))
        if term not in self._helpers:
            self._helpers[term] = self._helper(self._flat(term))
        return self._helpers[term]

    def _helper(self, formula: Term) -> str:
        owner, self._count = self._owner, self._count + 1
        name = unused_name(f"{owner.name}-{self._count}", self._taken)
        self.gates[name] = Gate(name, formula, scope=owner.scope, private=owner.private)
        return name
