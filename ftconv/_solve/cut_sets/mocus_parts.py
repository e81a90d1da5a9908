"""A module's logic as the numbered parts that MOCUS makes its rows of."""

from collections.abc import Sequence

from ftconv._budget import Budget
from ftconv._kernel.mocus_rows import Part
from ftconv._logic.literals import Literal, is_negated, node_of
from ftconv._logic.modules import Module
from ftconv._solve.cut_sets.bits import union
from ftconv._solve.cut_sets.family import Orientation
from ftconv._walk import inputs_first

_STEPS_A_PART = 40
_STEPS_AN_INPUT = 20


def parts_of(orientation: Orientation, module: Module, budget: Budget) -> list[Part]:
    """A part for each literal in the module, inputs first."""
    places = {leaf: place for place, leaf in enumerate(module.leaves)}
    numbers: dict[Literal, int] = {}
    parts: list[Part] = []

    def inputs_of(literal: Literal) -> Sequence[Literal]:
        return () if node_of(literal) in places else orientation.graph.signed_inputs(literal)

    for number, literal in enumerate(inputs_first([orientation.change(module.node)], inputs_of)):
        numbers[literal] = number
        inputs = [numbers[used] for used in inputs_of(literal)]
        if inputs:
            parts.append(_gate(parts, inputs, is_or=is_negated(literal)))
        else:
            leaf = node_of(literal)
            parts.append(_leaf(number, places[leaf], is_condition=literal != orientation.change(leaf)))
        budget.spend(_STEPS_A_PART + _STEPS_AN_INPUT * len(inputs))
    return parts


def _leaf(number: int, place: int, is_condition: bool) -> Part:
    leaves, gates = ([], [number]) if is_condition else ([place], [])
    return Part([], False, is_condition, 1 << place, leaves, gates)


def _gate(earlier: list[Part], inputs: list[int], is_or: bool) -> Part:
    parts = [earlier[used] for used in inputs]
    support = union([part.support for part in parts])
    is_condition = all(part.is_condition for part in parts)
    if is_or or is_condition:
        leaves, gates = [], [len(earlier)]
    else:
        leaves = sorted({leaf for part in parts for leaf in part.row_leaves})
        gates = sorted({gate for part in parts for gate in part.row_gates})
    return Part(inputs, is_or, is_condition, support, leaves, gates)
