"""Random networks against enumeration: their probability, their cut sets, and the bounds of merged sweeps."""

import math
import random
from fractions import Fraction
from itertools import combinations, product

import pytest
from hypothesis import settings

from ftconv._analysis.run import policy
from ftconv._budget import Budget, Exhausted
from ftconv._kernel import sensitivity
from ftconv._logic.from_diagram import failure_of, network_gate
from ftconv._logic.graph import Graph
from ftconv._logic.literals import FALSE, TRUE
from ftconv._logic.modules import modules_of
from ftconv._logic.networks.link_order import OF_REACHING, estimated_states, link_order
from ftconv._logic.networks.links import NetworkLink
from ftconv._model.diagrams.diagram import BlockDiagram, Edge, Node
from ftconv._solve.cut_sets.family import Orientation
from ftconv._solve.cut_sets.from_bdd import all_sets
from ftconv._solve.cut_sets.ranking import Ranking
from ftconv._solve.exact.bdd_builder import BddBuilder, bdd_of, probability_of
from ftconv._solve.networks import frontier, large_networks
from ftconv._solve.networks.bonds import sets_are_bonds
from ftconv._solve.networks.cheapest_sets import cheap_network_sets, has_only_plain_networks
from ftconv._solve.probabilities import Probabilities

from support import near, result_of

NAMES = "ABCDEFGHIJKL"
STATES = range(1 << len(NAMES))
ALL = (1 << len(STATES)) - 1
FAILED = {name: sum(1 << state for state in STATES if state >> bit & 1) for bit, name in enumerate(NAMES)}
CHANCES = [0.02 + 0.05 * bit for bit in range(len(NAMES))]
PROBABILITIES = Probabilities([0, *CHANCES], [1, *(1 - p for p in CHANCES)])
WEIGHTS = [math.prod(p if state >> bit & 1 else 1 - p for bit, p in enumerate(CHANCES)) for state in STATES]
FREE = Budget.unlimited()
KINDS = ["two-way links", "mixed links", "failing nodes", "shared blocks"]


def meshed(chance, kind):
    points = ["in", *map(str, range(chance.randint(3, 6))), "out"]
    pairs = [pair for pair in combinations(points, 2) if pair != ("in", "out")]
    pairs = chance.sample(pairs, min(len(pairs), chance.randint(10, 14)))
    unused = chance.sample(NAMES, len(NAMES))

    def component():
        if kind == "shared blocks" and chance.random() < 0.4:
            return chance.choice(NAMES)
        return unused.pop() if unused else None

    diagram = BlockDiagram("top", "in", "out")
    for point in points:
        fails = kind in ("failing nodes", "shared blocks") and chance.random() < 0.4
        diagram.nodes[point] = Node(component() if fails else None, 1)
    for pair in pairs:
        two_way = kind == "two-way links" or chance.random() < 0.6
        diagram.edges.append(Edge(*pair[:: chance.choice([1, 1, -1])], two_way, component()))
    return diagram


def failing_states(diagram):
    fed = dict.fromkeys(diagram.nodes, 0)
    fed["in"] = ALL & ~FAILED.get(diagram.nodes["in"].component, 0)
    for _, (tail, head, edge) in product(diagram.nodes, list(diagram.arcs())):
        fed[head] |= (
            fed[tail] & ~FAILED.get(edge.component, 0) & ~FAILED.get(diagram.nodes[head].component, 0)
        )
    return ALL ^ fed["out"]


def cases(kind):
    """Each network's graph, its literal, and the states in which it is cut as the bits of a number."""
    chance = random.Random(kind)
    for _ in range(settings().max_examples):
        diagram, graph = meshed(chance, kind), Graph(NAMES)
        if not (cut := failing_states(diagram)) & 1:
            yield graph, failure_of(diagram, graph, event), cut


def event(name):
    return 2 * NAMES.index(name) + 2


def probability(states):
    return math.fsum(weight for weight, bit in zip(WEIGHTS, bin(states)[:1:-1], strict=False) if bit == "1")


def minimal_sets(states):
    minimal = states
    for bit, name in enumerate(NAMES):
        minimal &= ~((states & ~FAILED[name]) << (1 << bit))
    return {state for state, bit in enumerate(bin(minimal)[:1:-1]) if bit == "1"}


def listed(family):
    sets = Ranking(family, dict.fromkeys(family.leaves, 0.5)).sets()
    return {sum(1 << node - 1 for node in nodes) for nodes, _ in sets}


@pytest.mark.parametrize("kind", KINDS)
def test_probability_and_cut_sets(kind):
    by_bonds = 0
    for graph, root, cut in cases(kind):
        modules, orientation = modules_of(graph, root), Orientation(graph, root, paths=False)
        expected = near((probability(cut), probability(ALL ^ cut)))
        assert probability_of(bdd_of(graph, root, FREE), PROBABILITIES, FREE) == expected
        bdds = BddBuilder(graph)
        by_modules = large_networks.ByModules(
            bdds, PROBABILITIES, lambda gate, weights, graph=graph: frontier.Frontier(graph, gate, weights)
        )
        assert by_modules.solve(root, modules, FREE) == expected
        family = all_sets(orientation, modules, lambda module, bdds=bdds: bdds.of_module(module, FREE), FREE)
        assert listed(family.circuit) == minimal_sets(cut)
        by_bonds += any(sets_are_bonds(orientation, module) for module in modules)
    assert by_bonds or kind != "two-way links"


@pytest.mark.parametrize("kind", KINDS)
def test_the_cheapest_cut_sets_from_a_sweep_that_drops_states(kind):
    costs = [None, *(bit % 4 for bit in range(len(NAMES)))]
    for number, (graph, root, cut) in enumerate(cases(kind)):
        if has_only_plain_networks(graph, root):
            limit = 1 + number % 7
            cost = {s: sum(c for bit, c in enumerate(costs[1:]) if s >> bit & 1) for s in minimal_sets(cut)}
            found = cheap_network_sets(graph, root, costs.__getitem__, limit, FREE)
            assert listed(found) == {state for state in cost if cost[state] <= limit}


@pytest.mark.parametrize("kind", KINDS)
def test_merged_sweeps_bound_any_top_that_holds_the_network(kind, monkeypatch):
    monkeypatch.setattr(large_networks, "_FIRST_STATES", 1)
    inexact = 0
    for number, (graph, cut_off, cut) in enumerate(cases(kind)):
        a, b, in_a, in_b = event("A"), event("B"), FAILED["A"], FAILED["B"]
        root, states = [
            (cut_off, cut),
            (cut_off ^ 1, ALL ^ cut),
            (graph.any_of([graph.all_of([cut_off, a]), b]), cut & in_a | in_b),
            (graph.all_of([cut_off ^ 1, a ^ 1]), ALL ^ (cut | in_a)),
            (
                graph.any_of([graph.all_of([cut_off, a]), graph.all_of([cut_off ^ 1, b])]),
                cut & in_a | ~cut & in_b,
            ),
        ][number % 5]
        expected = probability(states)
        for upper in (True, False):
            merged = large_networks.MergedNetworks(graph, root, modules_of(graph, root), PROBABILITIES, upper)
            while not merged.is_exact:
                bounds = merged.step(FREE)
                assert bounds.lower * (1 - 1e-11) <= expected <= bounds.upper * (1 + 1e-11)
                inexact += bounds[upper] != near(expected)
            assert bounds == near((expected, expected))
    assert inexact


def grid_links(size):
    points = list(product(range(size), repeat=2))
    return [(a, b) for a, b in combinations(points, 2) if abs(a[0] - b[0]) + abs(a[1] - b[1]) == 1]


def grid(size, more=""):
    links = "; ".join(f"n{a[0]}_{a[1]} -- n{b[0]}_{b[1]}" for a, b in grid_links(size))
    return f"graph {{ source=n0_0; sink=n{size - 1}_{size - 1}; edge [q=0.1]; {links}; {more} }}"


def test_a_frontier_of_more_points_than_a_word_has_bits(monkeypatch):
    # The source feeds 40 points, each of which is joined to two more. The sweep takes all 40 first.
    first, second = range(2, 42), (42, 43)
    links = {((0, a),): event("AB"[a % 2]) if a > 36 else TRUE for a in first}
    links |= {((a, b), (b, a)): event("E") if b == 43 else FALSE for a, b in product(first, second)}
    links |= {((42, 1),): event("C"), ((43, 1),): event("D")}
    graph = Graph(NAMES)
    root = graph.network(tuple(links), list(links.values()))
    expected = probability(FAILED["A"] & FAILED["B"] | FAILED["C"] & (FAILED["D"] | FAILED["E"]))
    modules = modules_of(graph, root)
    assert probability_of(BddBuilder(graph).of_top(root, modules, FREE), PROBABILITIES, FREE)[0] == near(
        expected
    )
    monkeypatch.setattr(large_networks, "_FIRST_STATES", 4)
    for upper in (False, True):
        bounds = large_networks.MergedNetworks(graph, root, modules, PROBABILITIES, upper).step(FREE)
        assert bounds.lower * (1 - 1e-11) <= expected <= bounds.upper * (1 + 1e-11)


def test_a_sweep_goes_on_where_it_was_interrupted():
    graph, root, cut = next(case for case in cases("shared blocks") if case[0].wirings)
    bdds, interruptions = BddBuilder(graph), 0
    while True:
        try:
            diagram = bdds.of_top(root, modules_of(graph, root), FREE.part(steps=700))
            break
        except Exhausted:
            interruptions += 1
    assert interruptions > 1
    assert probability_of(diagram, PROBABILITIES, FREE)[0] == near(probability(cut))


def test_the_probability_alone_of_a_wide_network_takes_no_diagram(monkeypatch):
    expected = result_of(grid(4), "dot").probability.value
    monkeypatch.setattr(policy, "WIDE_NETWORK_STATES", 0)
    monkeypatch.setattr(frontier, "add_nodes", None)
    found = result_of(grid(4), "dot", cut_sets="none").probability
    assert (found.value, found.exact) == (near(expected), True)


def test_a_network_beyond_reach_has_bounds_and_says_which_cut_sets_it_has(monkeypatch):
    whole = result_of(grid(4), "dot")
    monkeypatch.setattr(frontier, "_LARGE_LAYER", 0)
    monkeypatch.setattr(frontier, "_MOST_STATES", 0)
    monkeypatch.setattr(policy, "WIDE_NETWORK_STATES", 0)
    monkeypatch.setattr(policy, "SMALL_NETWORK_STATES", 0)
    monkeypatch.setattr(policy, "VAST_NETWORK_STATES", 0)
    result = result_of(grid(4), "dot", max_order=4)
    assert result.limited and not result.cut_sets.complete
    assert result.probability.value == near(whole.probability.value)
    assert result.cut_sets.by_order == {order: whole.cut_sets.by_order[order] for order in (2, 3, 4)}


def test_a_mesh_that_hangs_on_one_point_is_left_out():
    graph = Graph(NAMES)
    bridge = [("in", "a"), ("in", "b"), ("a", "b"), ("a", "out"), ("b", "out")]
    pairs = bridge + list(combinations("axyz", 2))
    edges = [Edge(*pair, True, name) for pair, name in zip(pairs, NAMES, strict=False)]
    diagram = BlockDiagram("top", "in", "out", edges=edges)
    diagram.nodes.update({point: Node(None, 1) for pair in pairs for point in pair})
    assert graph.events_under(failure_of(diagram, graph, event)) == [1, 2, 3, 4, 5]


def test_the_order_does_not_depend_on_where_source_and_sink_lie():
    def states(source, sink):
        numbers = {source: 0, sink: 1}
        links = [tuple(numbers.setdefault(p, len(numbers)) for p in link) for link in grid_links(10)]
        random.Random(0).shuffle(links)
        return estimated_states([links[link] for link in link_order(links, OF_REACHING)])

    assert states((4, 4), (6, 5)) <= 1.5 * states((0, 0), (9, 9))


@pytest.mark.parametrize("bits", [7, 20], ids=["within 32 digits", "beyond them"])
def test_the_importance_of_a_link_deep_in_a_mesh_keeps_its_digits(bits, monkeypatch):
    monkeypatch.setattr(sensitivity, "_FEW_PAIRS", 1)
    monkeypatch.setattr(sensitivity, "_NODES_A_PAIR", 10**9)
    pairs = grid_links(6)
    graph = Graph([f"{number:02}" for number in range(len(pairs))])
    links = [NetworkLink(*pair, 2 * number + 2, True) for number, pair in enumerate(pairs)]
    diagram = bdd_of(graph, network_gate(graph, links, (0, 0), (5, 5)), FREE)
    middle = pairs.index(((2, 2), (2, 3))) + 1
    q = Fraction(1, 2**bits)

    def given(failed):
        values = [0]
        for node in range(1, diagram.size):
            test, high, low = diagram.node(2 * node)
            if test:
                test, high, low = (1 - values[x >> 1] if x & 1 else values[x >> 1] for x in (test, high, low))
                values.append(low + test * (high - low))
            else:
                values.append(failed if high == middle else q)
        return values[diagram.root >> 1]

    true, false = [float(q)] * (len(pairs) + 1), [float(1 - q)] * (len(pairs) + 1)
    _, _, slope = sensitivity.conditionals(diagram, true, false)[middle]
    assert slope == near(float(abs(given(1) - given(0))))
