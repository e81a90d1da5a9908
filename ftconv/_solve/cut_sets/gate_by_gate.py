"""The cheap minimal sets of a top, built from its inputs upward, where no whole BDD can be.

A part that holds in the base state and that changes can only break (a negated event, say) is carried
as a *condition*: a variable that costs nothing. At the end, the sets that break one of their own
conditions are dropped. docs/bounds.md shows that this gives exactly the minimal sets within the limit.
"""

from collections.abc import Callable, Sequence
from functools import partial

from ftconv._budget import Budget
from ftconv._kernel import zbdd
from ftconv._kernel.circuit import Circuit
from ftconv._kernel.node_table import NodeTable
from ftconv._kernel.products import MOST_COST, Products
from ftconv._logic.literals import Literal, Node, negated, node_of
from ftconv._logic.modules import Module
from ftconv._logic.variable_orders import variable_orders
from ftconv._logic.voting import count_up
from ftconv._solve.cut_sets.family import EMPTY_SET, NO_SET, Orientation
from ftconv._walk import inputs_first

_STEPS_PER_INPUT = 20


def cheap_sets(
    orientation: Orientation,
    modules: list[Module],
    event_cost: Callable[[Node], int],
    limit: int,
    budget: Budget,
) -> Circuit:
    """True minimal sets, among them all that cost at most `limit`. The top must have no network gate."""
    graph = orientation.graph
    cheapest: dict[Node, int] = {}

    def sets_of(module: Module) -> Circuit:
        goal = orientation.change(module.node)
        order = next(variable_orders(graph, module))
        conditions, needed = _conditions(orientation, goal, set(module.leaves))
        variables = [*conditions, *map(orientation.change, order)]
        leaf_costs = [cheapest[leaf] if leaf in cheapest else event_cost(leaf) for leaf in order]
        table = NodeTable(budget)
        products = Products(table, [0] * len(conditions) + leaf_costs)
        both = partial(products.both, limit=min(limit, MOST_COST))

        sets = {x: zbdd.node(table, level, EMPTY_SET, NO_SET) for level, x in enumerate(variables)}
        for literal in needed:
            if literal not in sets:
                k, inputs = graph.threshold(literal)
                parts = sorted([sets[x] for x in inputs], key=table.level, reverse=True)
                sets[literal] = count_up(k, parts, both, products.either)
                budget.spend(_STEPS_PER_INPUT * len(inputs))

        found = sets[goal]
        for level, condition in enumerate(conditions):
            found = products.discharge(found, level, sets[negated(condition)])
        if conditions:
            found = zbdd.minimal(table, found)
        cheapest[module.node] = products.cheapest(found)
        # No set holds a condition now, so any unused numbers will do for those levels.
        unused = [len(graph.inputs) + level for level in range(len(conditions))]
        return table.export(found, unused + order)

    return orientation.compose(modules, sets_of, budget)


def _conditions(
    orientation: Orientation, goal: Literal, leaves: set[Node]
) -> tuple[list[Literal], list[Literal]]:
    """The conditions under a goal; and, inputs first, all literals whose sets are needed."""
    graph = orientation.graph
    conditions: set[Literal] = set()
    for literal in sorted(graph.literals_under(goal, leaves)):
        node = node_of(literal)
        if node in leaves:
            is_condition = literal != orientation.change(node)
        else:
            is_condition = conditions.issuperset(graph.signed_inputs(literal))
        if is_condition:
            conditions.add(literal)

    def needs(literal: Literal) -> Sequence[Literal]:
        if literal in conditions:
            return [negated(literal)]  # the sets that break it
        return () if node_of(literal) in leaves else graph.signed_inputs(literal)

    needed = inputs_first([goal], needs)
    return [literal for literal in needed if literal in conditions], needed
