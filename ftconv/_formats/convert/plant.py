"""A plant for a format that holds none, or that holds only plain formulas and text."""

from collections import Counter
from dataclasses import replace
from functools import reduce

from ftconv._errors import OutputError
from ftconv._formats.codec import Lose
from ftconv._formats.convert.layering import normal
from ftconv._model.event_trees.instructions import CollectFormula, Instruction
from ftconv._model.event_trees.plant import Plant
from ftconv._model.model import Model
from ftconv._model.trees.formula import Connective, Formula, Term, subterms


def drop_plant(model: Model, plant: Plant, has_logic: bool, lose: Lose) -> None:
    """Leave the fault trees, which all become tops if they were none. Raises OutputError without any."""
    model.plant = None
    if has_logic and plant.event_trees and not model.tops:
        raise OutputError(
            "the model has event trees but no fault tree, and this format cannot store event trees;"
            " write it as Open-PSA or JSON"
        )
    trees = plant.event_trees.values()
    end_states = {sequence.end_state for tree in trees for sequence in tree.sequences.values()} - {""}
    counts = {
        "event trees": len(trees),
        "sequences": sum(len(tree.sequences) for tree in trees),
        "the initiating events of event trees": len(plant.initiators),
        "groups of initiating events": len(plant.initiator_groups),
        "rules": len(plant.rules),
        "end states": len(end_states.union(plant.end_state_labels)),
        "consequences": len(plant.consequences),
        "consequence groups": len(plant.consequence_groups),
        "process flags": len(plant.success_rules),
        "alignments": len(plant.alignments),
    }
    for what, count in counts.items():
        lose(count, what, "left out")
    fate = "left out, which changes the cut sets and figures of the tops" if has_logic else "left out"
    lose(len(plant.substitutions), "substitutions", fate)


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
