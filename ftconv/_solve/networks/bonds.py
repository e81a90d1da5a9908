"""All minimal cut sets of a network of two-way links, by a sweep of their own.

From the BDD, it takes the minimal sets of every one of its nodes, which costs many times more.
"""

from typing import Any

from ftconv._budget import Budget
from ftconv._kernel.arrays import zeros
from ftconv._kernel.bonds import BondSweep, families_before
from ftconv._kernel.circuit import Circuit
from ftconv._kernel.layer import FIRST_STATE
from ftconv._kernel.node_table import NodeTable
from ftconv._logic.literals import FALSE, is_negated, node_of
from ftconv._logic.modules import Module
from ftconv._logic.networks.link_order import OF_BONDS, link_order
from ftconv._logic.networks.link_plan import Slots
from ftconv._logic.networks.wiring import SINK, SOURCE, Arc
from ftconv._solve.cut_sets.family import EMPTY_SET, NO_SET, Orientation

_NO_LEVEL = -1


def sets_are_bonds(orientation: Orientation, module: Module) -> bool:
    """Whether a module is a network whose cuts are sought, of two-way links that each fail on their own."""
    graph = orientation.graph
    if module.node not in graph.wirings or len(module.gates) > 1:
        return False
    failures = [failed for failed in graph.inputs[module.node] if failed != FALSE]
    return (
        not is_negated(orientation.change(module.node))
        and sorted(failures) == sorted(map(orientation.change, module.leaves))
        and all(map(_is_two_way, graph.wirings[module.node]))
    )


def bonds_of(orientation: Orientation, module: Module, budget: Budget) -> Circuit:
    """The minimal sets of a module's leaves, if `sets_are_bonds`."""
    graph = orientation.graph
    wiring = graph.wirings[module.node]
    numbers = link_order([arcs[0] for arcs in wiring], OF_BONDS)
    links = [wiring[number][0] for number in numbers]
    failures = [graph.inputs[module.node][number] for number in numbers]
    slots = Slots({point: link for link, ends in enumerate(links) for point in ends})
    last_slots = []
    for link, ends in enumerate(links):
        for point in ends:
            slots.take(point, link)
        last_slots.append(slots.release(ends, link))

    sweep = BondSweep(slots.count, budget)
    steps: list[tuple[int, Any]] = []  # the level of each, and its successors
    for link, (ends, failed) in enumerate(zip(links, failures, strict=True)):
        new = slots.taken_at.get(link, [])
        known, other = sorted(ends, key=lambda point: point in new)
        if known in new:
            steps.append((_NO_LEVEL, sweep.enter(slots.of[known])))
        successors = sweep.decide(slots.of[known], slots.of[other], failed != FALSE, last_slots[link])
        steps.append((link, successors))

    table = NodeTable(budget)
    families = zeros("I", sweep.count(), budget)
    for state in range(len(families)):
        families[state] = NO_SET if state < FIRST_STATE else EMPTY_SET
    while steps:
        level, successors = steps.pop()
        families = families_before(table, level, successors, families)
    order = [None if failed == FALSE else node_of(failed) for failed in failures]
    return table.export(families[FIRST_STATE], order)


def _is_two_way(arcs: tuple[Arc, ...]) -> bool:
    """No route needs an arc into the source or out of the sink, so those may be missing."""
    tail, head = arcs[0]
    useful = {(a, b) for a, b in ((tail, head), (head, tail)) if a != SINK and b != SOURCE}
    return tail != head and useful <= set(arcs) <= {(tail, head), (head, tail)}
