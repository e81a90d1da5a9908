"""The kernel against Python's sets."""

import math
from collections import Counter
from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from ftconv._budget import Budget
from ftconv._kernel import bdd, families, probability, zbdd
from ftconv._kernel.circuit import Circuit
from ftconv._kernel.node_table import NodeTable
from ftconv._kernel.products import Products
from ftconv._kernel.truncation import truncated
from ftconv._solve.cut_sets import ranking
from ftconv._solve.cut_sets.ranking import Ranking

from support import near

LEVELS = list(range(6))
set_families = st.frozensets(st.frozensets(st.sampled_from(LEVELS)), max_size=14)
costs = st.lists(st.integers(0, 5), min_size=6, max_size=6)


def built(table, sets):
    edge = 0
    for one in sets:
        edge = zbdd.with_set(table, edge, sorted(one))
    return edge


def circuit_of(sets):
    table = NodeTable(Budget.unlimited())
    return table.export(built(table, sets), LEVELS)


def listed(circuit):
    return {frozenset(events) for events, _ in Ranking(circuit, dict.fromkeys(LEVELS, 0.5)).sets()}


def minimal(sets):
    return {one for one in sets if not any(other < one for other in sets)}


@given(set_families, set_families, costs, st.integers(0, 15))
def test_operations_on_families(f, g, cost, limit):
    table = NodeTable(Budget.unlimited())
    a, b, products = built(table, f), built(table, g), Products(table, cost)
    assert zbdd.unite(table, a, b) == built(table, f | g)
    assert zbdd.difference(table, a, b) == built(table, f - g)
    assert zbdd.without(table, a, b) == built(table, {x for x in f if not any(y <= x for y in g)})
    assert zbdd.minimal(table, a) == built(table, minimal(f))
    unions = {x | y for x in f for y in g if sum(cost[level] for level in x | y) <= limit}
    assert products.both(zbdd.minimal(table, a), zbdd.minimal(table, b), limit) == built(
        table, minimal(unions)
    )
    assert table.is_consistent()


@given(set_families, costs, st.integers(0, 15))
def test_sums_and_truncation(sets, cost, limit):
    circuit, weights = circuit_of(sets), [0.1 * (1 + level) for level in LEVELS]
    assert families.count_by_order(circuit) == Counter(map(len, sets))
    assert families.weight(circuit, weights) == near(
        sum(math.prod(weights[level] for level in one) for one in sets)
    )
    kept = truncated(circuit, dict(enumerate(cost)), limit)
    assert listed(kept) == {one for one in sets if sum(cost[level] for level in one) <= limit}


@given(set_families, st.lists(st.sampled_from([0.0, 0.5, 0.25, 1.0]), min_size=6, max_size=6))
def test_a_ranking_in_small_batches_is_the_same_ranking(sets, chances):
    expected = sorted(
        map(sorted, sets), key=lambda one: (-math.prod(chances[level] for level in one), len(one), one)
    )
    usual, ranking._BATCH = ranking._BATCH, 2
    try:
        assert [
            events for events, _ in Ranking(circuit_of(sets), dict(enumerate(chances))).sets()
        ] == expected
    finally:
        ranking._BATCH = usual


def test_counts_beyond_64_bits_are_exact():
    circuit = Circuit(Budget.unlimited())
    circuit.root = 1
    for first in range(0, 300, 3):  # each of 100 modules is {a} or {b, c}
        a, b, c = (circuit.leaf(first + n) for n in range(3))
        circuit.root = circuit.add(circuit.add(b, c, a), circuit.root, 0)
    assert families.count_by_order(circuit) == {100 + n: math.comb(100, n) for n in range(101)}


def test_counts_a_little_beyond_a_double_are_exact():
    circuit = Circuit(Budget.unlimited())
    halves = [1, 1]
    for module in range(66):
        a, b, c = (circuit.leaf(3 * module + n) for n in range(3))
        halves[module % 2] = circuit.add(circuit.add(b, c, a), halves[module % 2], 0)
    circuit.root = circuit.add(*halves, 0)
    assert families.count_by_order(circuit) == {66 + n: math.comb(66, n) for n in range(67)}


@given(
    st.lists(st.lists(st.tuples(st.sampled_from(LEVELS), st.booleans()), min_size=1, max_size=3), max_size=8)
)
def test_a_bdd_survives_the_collection_of_garbage(clauses):
    table, edge = NodeTable(Budget.unlimited()), 1
    for clause in clauses:
        alternatives = 0
        for level, negated in clause:
            alternatives = bdd.disjoin(table, alternatives, bdd.variable(table, level) ^ negated)
        (edge,) = table.collect([bdd.conjoin(table, edge, alternatives)])
        assert table.is_consistent()
    models = sum(
        all(any(state[level] != negated for level, negated in c) for c in clauses)
        for state in product((0, 1), repeat=6)
    )
    assert probability.evaluate(table.export(edge, LEVELS), [0.5] * 6, [0.5] * 6) == (
        models / 64,
        1 - models / 64,
    )
