"""Gates as SAPHIRE keeps them: in trees, of which each that is shared stands alone and is transferred to."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from ftconv._model.model import Gate, HouseEvent, Model, unused_name
from ftconv._model.trees.formula import Connective, Formula, Term, names_in


def with_plain_gates(model: Model) -> Model:
    """Layered gates as one connective over names. A negation becomes a NOR gate, a constant a house event."""
    gates = {}
    houses = dict(model.house_events)
    helpers: dict[Term, str] = {}
    taken = model.event_names()

    def name_of(term: Term) -> str:
        if isinstance(term, str):
            return term
        if term in helpers:
            return helpers[term]
        if isinstance(term, bool):
            name = helpers[term] = unused_name(f"ALWAYS-{str(term).upper()}", taken)
            houses[name] = HouseEvent(name, term)
        else:
            name = helpers[term] = unused_name(f"NOT-{term.inputs[0]}", taken)
            gates[name] = Gate(name, Formula(Connective.NOR, term.inputs))
        return name

    for name, gate in model.gates.items():
        formula = (
            gate.formula if isinstance(gate.formula, Formula) else Formula(Connective.OR, (gate.formula,))
        )
        if formula.connective is Connective.NOT:
            formula = Formula(Connective.NOR, formula.inputs)
        gates[name] = replace(gate, formula=formula._replace(inputs=tuple(map(name_of, formula.inputs))))
    return replace(model, gates=gates, house_events=houses)


def tree_names(gates: Mapping[str, Gate], asked: Iterable[str]) -> list[str]:
    """The gates that head a tree: those that are asked for, and those that not just one gate uses."""
    uses = Counter(name for gate in gates.values() for name in names_in(gate.formula))
    wanted = set(asked)
    return [name for name in gates if name in wanted or uses[name] != 1]


def tree_lines(
    top: str, gates: Mapping[str, Gate], trees: set[str], written: Mapping[str, str]
) -> Iterator[str]:
    """The logic of one tree."""
    pending = [top]
    transfers: dict[str, None] = {}
    while pending:
        name = pending.pop()
        formula = gates[name].formula
        inputs = names_in(formula)
        yield " ".join([written[name], _type_of(formula), *(written[each] for each in inputs)])
        transfers |= {each: None for each in inputs if each in trees}
        pending += [each for each in reversed(inputs) if each in gates and each not in trees]
    yield from (f"{written[name]} TRAN" for name in transfers)


def _type_of(formula: Term) -> str:
    if not isinstance(formula, Formula):
        return "OR"
    if formula.connective is Connective.ATLEAST:
        return f"{formula.low}/{len(formula.inputs)}"
    return formula.connective.value.upper()
