"""How hard the networks of a function are to sweep."""

from functools import lru_cache

from ftconv._logic.graph import Graph
from ftconv._logic.modules import Module
from ftconv._logic.networks.link_order import OF_REACHING
from ftconv._logic.networks.link_plan import Plan
from ftconv._logic.networks.wiring import Wiring

_WIRINGS_REMEMBERED = 16
_HOPELESS_WIDTH = 60  # wider frontiers are not told apart


def expected_states(graph: Graph, modules: list[Module]) -> float:
    """About how many states the widest network among these modules has; 0 if there is none."""
    if not graph.wirings:
        return 0.0
    wirings = [graph.wirings[gate] for module in modules for gate in module.gates if gate in graph.wirings]
    return max(map(_expected_states, wirings), default=0.0)


@lru_cache(maxsize=_WIRINGS_REMEMBERED)
def _expected_states(wiring: Wiring) -> float:
    """A point that is passed both ways holds a row and a column."""
    widths = [min(step.width / 2, _HOPELESS_WIDTH) for step in Plan(wiring).steps]
    return float(sum(OF_REACHING.each**width for width in widths))
