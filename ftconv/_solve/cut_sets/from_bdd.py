"""All minimal sets of a top, from the BDDs of its modules."""

from collections.abc import Callable

from ftconv._budget import Budget
from ftconv._kernel import zbdd
from ftconv._kernel.circuit import Circuit
from ftconv._kernel.node_table import NodeTable
from ftconv._logic.literals import is_negated, negated, negated_if
from ftconv._logic.modules import Module
from ftconv._solve.cut_sets.family import Family, Orientation
from ftconv._solve.networks.bonds import bonds_of, sets_are_bonds


def all_sets(
    orientation: Orientation,
    modules: list[Module],
    bdd_of: Callable[[Module], Circuit],
    budget: Budget,
    *,
    pruned: bool = False,
) -> Family:
    """The complete family, as a zero-suppressed diagram.

    BDDs that are `pruned` are not quite those of their modules, so the logic tells nothing of them.
    """

    def sets_of(module: Module) -> Circuit:
        if not pruned and module.node in orientation.graph.wirings and sets_are_bonds(orientation, module):
            return bonds_of(orientation, module, budget)
        bdd = bdd_of(module)
        goal = orientation.change(module.node)
        order = list(bdd.leaves)
        changes = [orientation.change(leaf) for leaf in order]
        used = orientation.graph.literals_under(goal, bdd.leaves)
        flipped = [is_negated(change) for change in changes]
        rising = [not pruned and negated(change) not in used for change in changes]
        table = NodeTable(budget)
        sets = zbdd.minimal_solutions(table, bdd, negated_if(bdd.root, is_negated(goal)), flipped, rising)
        return table.export(sets, order)

    return Family(orientation.compose(modules, sets_of, budget))
