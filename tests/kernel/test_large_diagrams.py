"""The ways to large BDDs, against recursion and against truth tables."""

import random

import pytest

from ftconv._budget import Budget, Exhausted
from ftconv._kernel import arrays, bdd
from ftconv._kernel.breadth_first import Conjunction
from ftconv._kernel.node_table import NodeTable
from ftconv._logic.graph import Graph
from ftconv._logic.modules import as_one_module
from ftconv._solve.exact import order_race
from ftconv._solve.exact.bdd_builder import probability_of
from ftconv._solve.probabilities import Probabilities

from support import near


def random_function(table, rng, levels, terms=6):
    edge = 0
    for _ in range(terms):
        term = 1
        for level in rng.sample(range(levels), 3):
            term = bdd.conjoin(table, term, bdd.variable(table, level) ^ rng.getrandbits(1))
        edge = bdd.disjoin(table, edge, term)
    return edge ^ rng.getrandbits(1)


def any_pair(table, pairs, count):
    """The sum of x[i] x[count + i], which in this order has a node for each subset of `pairs`."""
    edge = 0
    for i in pairs:
        both = bdd.conjoin(table, bdd.variable(table, i), bdd.variable(table, count + i))
        edge = bdd.disjoin(table, edge, both)
    return edge


class Impatient:
    """A meter that stops the work whenever it is asked."""

    def spend(self, steps):
        raise Exhausted("work")

    def reserve(self, size):
        pass


def finished(work):
    """The result of work that may be stopped, and how often it was."""
    stops = 0
    while True:
        try:
            return work(), stops
        except Exhausted:
            stops += 1


@pytest.mark.parametrize("seed", range(10))
def test_a_level_at_a_time_gives_the_edge_that_recursion_gives(seed):
    rng, table = random.Random(seed), NodeTable(Budget.unlimited())
    edges = [0, 1, *(random_function(table, rng, 9) for _ in range(4))]
    for _ in range(40):
        f, g = (rng.choice(edges) ^ rng.getrandbits(1) for _ in range(2))
        edges.append(Conjunction(table, f, g, 9).result())
        assert edges[-1] == bdd.conjoin(table, f, g)
    assert table.is_consistent()


def test_a_conjunction_goes_on_where_it_was_stopped():
    table = NodeTable(Budget.unlimited())
    f, g = any_pair(table, range(0, 14, 2), 14), any_pair(table, range(1, 14, 2), 14)
    table.meter = Impatient()
    neither, stops = finished(Conjunction(table, f ^ 1, g ^ 1, 28).result)
    table.meter = Budget.unlimited()
    assert stops > 3
    assert neither ^ 1 == any_pair(table, range(14), 14)


@pytest.mark.parametrize("length", [10, 1 << 20])
def test_a_lengthened_array_keeps_its_words_and_ends_in_zeros(length):
    array = arrays.zeros("I", length, Budget.unlimited())
    array[0], array[length - 1] = 7, 9
    longer = arrays.lengthened(array, 3 * length, Budget.unlimited())
    assert len(longer) == 3 * length
    assert [longer[0], longer[length - 1], longer[length], longer[3 * length - 1]] == [7, 9, 0, 0]


def test_a_vote_on_large_diagrams_survives_the_ends_of_turns():
    count, p = 15, 0.3
    graph = Graph(f"e{i:02}" for i in range(2 * count))
    pairs = [graph.all_of([2 * (1 + i), 2 * (1 + count + i)]) for i in range(count)]
    top = graph.at_least(2, [graph.any_of(pairs[first::3]) for first in range(3)])
    one_order = order_race.Race(graph, as_one_module(graph, top), iter([list(range(1, 2 * count + 1))]))
    diagram, stops = finished(lambda: one_order.run(Budget.unlimited().part(steps=1)))
    chances = Probabilities([p] * (2 * count + 1), [1 - p] * (2 * count + 1))
    third = 1 - (1 - p * p) ** 5
    assert stops > 3
    assert probability_of(diagram, chances, Budget.unlimited())[0] == near(3 * third**2 - 2 * third**3)
