"""The cheapest minimal cut sets of a coherent top with networks whose whole diagram is out of reach."""

import math
from collections.abc import Callable
from functools import partial

from ftconv._budget import Budget
from ftconv._kernel.circuit import Circuit
from ftconv._kernel.truncation import truncated
from ftconv._logic.graph import Graph
from ftconv._logic.literals import Literal, Node, literal_of, negated, node_of
from ftconv._logic.modules import modules_of
from ftconv._solve.cut_sets.family import Orientation
from ftconv._solve.cut_sets.from_bdd import all_sets
from ftconv._solve.exact.bdd_builder import BddBuilder
from ftconv._solve.networks.frontier import Dropping, Frontier
from ftconv._solve.probabilities import Pair


def has_only_plain_networks(graph: Graph, root: Literal) -> bool:
    """Whether a top is coherent, and has network gates, none of which is negated."""
    if not graph.wirings:
        return False
    signs = graph.literals_under(root)
    networks = [literal_of(gate) for gate in graph.under(root) if gate in graph.wirings]
    return bool(networks) and signs.isdisjoint(map(negated, networks)) and graph.is_coherent(root)


def cheap_network_sets(
    graph: Graph, root: Literal, event_cost: Callable[[Node], int], limit: int, budget: Budget
) -> Circuit:
    """The minimal cut sets that cost at most `limit`, of a top that `has_only_plain_networks`.

    Each sweep drops the states that no such set leads to. The diagram is then true for just the same
    sets within the limit as the top is.
    """
    unit = limit + 0.5  # a cost c weighs exp(-c / unit), so that just the ways within the limit reach 1/e
    frontiers = {
        gate: Frontier(graph, gate, _weights(graph, gate, event_cost, unit), Dropping(math.exp(-1)))
        for gate in graph.under(root)
        if gate in graph.wirings
    }
    bdds = BddBuilder(graph, frontiers)
    orientation = Orientation(graph, root, paths=False)
    bdd_of = partial(bdds.of_module, budget=budget)
    family = all_sets(orientation, modules_of(graph, root), bdd_of, budget, pruned=True).circuit
    return truncated(family, {event: event_cost(event) for event in family.leaves}, limit)


def _weights(graph: Graph, gate: Node, event_cost: Callable[[Node], int], unit: float) -> list[Pair]:
    """A link's failure costs at least its cheapest event, unless an earlier link may have paid for that."""
    weights = []
    paid: set[Node] = set()
    for failed in graph.inputs[gate]:
        events = graph.events_under(failed)
        is_free = not events or not paid.isdisjoint(events) or _holds_without_failures(graph, failed)
        cost = 0 if is_free else min(map(event_cost, events))
        if cost:
            paid.update(events)
        weights.append((math.exp(-cost / unit), 1.0))
    return weights


def _holds_without_failures(graph: Graph, literal: Literal) -> bool:
    return Orientation(graph, literal, paths=False).change(node_of(literal)) != literal
