"""Orders that are learnt on miniatures: they may change the time, and never a figure."""

import random

import pytest

from ftconv._budget import Budget, Exhausted
from ftconv._kernel.sifting import Sifter
from ftconv._logic.graph import Graph
from ftconv._logic.literals import literal_of, negated_if, node_of
from ftconv._logic.modules import as_one_module
from ftconv._solve.exact import order_race
from ftconv._solve.exact.bdd_builder import BddBuilder, probability_of
from ftconv._solve.exact.learnt_order import OrderLearner
from ftconv._solve.exact.order_race import Race
from ftconv._solve.probabilities import Probabilities

from support import near


def graph_of(count):
    return Graph(f"e{i:02}" for i in range(count)), [literal_of(1 + i) for i in range(count)]


def random_module(seed):
    rng = random.Random(seed)
    graph, literals = graph_of(14)
    for _ in range(30):
        inputs = [negated_if(literal, rng.random() < 0.5) for literal in rng.sample(literals, 3)]
        literals.append(graph.at_least(rng.randint(1, 3), inputs))
    return graph, as_one_module(graph, literal_of(node_of(graph.at_least(3, literals[-6:]))))


def bdd_in(order, graph, module):
    return Race(graph, module, iter([order])).run(Budget.unlimited())


@pytest.mark.parametrize("seed", range(8))
def test_sifting_ends_with_the_bdd_that_its_order_gives(seed):
    graph, module = random_module(seed)
    sifter = Sifter(bdd_in(list(module.leaves), graph, module))
    before = sifter.size
    for variable in sifter.narrowest_first():
        sifter.sift(variable, 2.0)
    built_anew = bdd_in([module.leaves[variable] for variable in sifter.order()], graph, module)
    assert sifter.size == built_anew.size - 1 - len(module.leaves) < before


def test_sifting_brings_partners_together():
    graph, events = graph_of(16)
    module = as_one_module(graph, graph.any_of([graph.all_of(events[i::8]) for i in range(8)]))
    sifter = Sifter(bdd_in(list(module.leaves), graph, module))
    assert sifter.size == 2**9 - 2
    for variable in reversed(sifter.narrowest_first()):
        sifter.sift(variable, 2.0)
    assert sifter.size == 16


@pytest.mark.parametrize("seed", range(8))
def test_a_learner_orders_every_leaf_once_however_often_it_is_stopped(seed):
    graph, module = random_module(seed)
    at_one_go = OrderLearner(graph, module).order(Budget.unlimited())
    assert sorted(at_one_go) == sorted(module.leaves)
    learner, order = OrderLearner(graph, module), None
    while not order:
        try:
            order = learner.order(Budget.unlimited().part(steps=0))
        except Exhausted:
            continue
    assert order == at_one_go


def test_the_learnt_order_joins_the_race_and_gives_the_right_probability(monkeypatch):
    graph, events = graph_of(32)
    halves = [graph.any_of(events[i : i + 2]) for i in range(0, 32, 2)]
    module = as_one_module(graph, graph.all_of([graph.at_least(2, halves[i::4]) for i in range(4)]))
    learnt = OrderLearner(graph, module).order(Budget.unlimited())
    monkeypatch.setattr(order_race, "_FINDER_FROM", -1)
    diagram = BddBuilder(graph).of_module(module, Budget.unlimited())
    assert list(diagram.leaves) == learnt
    half = 1 - 0.9**2
    two_of_four = 1 - (1 - half) ** 4 - 4 * half * (1 - half) ** 3
    probability, _ = probability_of(diagram, Probabilities([0.1] * 33, [0.9] * 33), Budget.unlimited())
    assert probability == near(two_of_four**4)
