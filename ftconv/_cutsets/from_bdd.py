"""All minimal sets of a top, from the BDDs of its modules."""

from collections.abc import Callable

from ftconv._budget import Budget
from ftconv._cutsets.family import Family, Orientation
from ftconv._dd import zbdd
from ftconv._dd.circuit import Circuit
from ftconv._dd.table import Table
from ftconv._logic.modules import Module


def all_sets(
    orientation: Orientation, modules: list[Module], bdd_of: Callable[[Module], Circuit], budget: Budget
) -> Family:
    """The complete family, as a zero-suppressed diagram."""

    def sets_of(module: Module) -> Circuit:
        bdd, goal = bdd_of(module), orientation.change(module.node)
        order = list(bdd.leaves)
        changes = [orientation.change(leaf) for leaf in order]
        used = orientation.graph.literals_under(goal, bdd.leaves)
        flipped, rising = [bool(x & 1) for x in changes], [x ^ 1 not in used for x in changes]
        table = Table(budget)
        return table.export(zbdd.minimal_solutions(table, bdd, bdd.root ^ (goal & 1), flipped, rising), order)

    return Family(orientation.compose(modules, sets_of, budget))
