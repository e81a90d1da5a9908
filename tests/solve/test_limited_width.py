import random
from contextlib import suppress
from fractions import Fraction
from itertools import count
from math import isqrt

import pytest
from hypothesis import given, settings

import ftconv
from ftconv._analysis.run.study import Study
from ftconv._budget import Budget, Exhausted
from ftconv._logic.graph import Graph
from ftconv._logic.literals import FALSE, TRUE, literal_of, negated_if
from ftconv._logic.modules import modules_of
from ftconv._solve.bounds import cheap_modules, limited_width
from ftconv._solve.bounds.leaf_plan import SweepPlan
from ftconv._solve.bounds.limited_width import LimitedWidth
from ftconv._solve.exact.bdd_builder import BddBuilder, bdd_of, probability_of
from ftconv._solve.probabilities import Probabilities

from strategies import systems
from support import near

UNLIMITED = Budget.unlimited()


def tangled(seed, events, gates, negation):
    """A graph of AND, OR and vote gates that share much, a root, and probabilities of all sizes."""
    rng = random.Random(seed)
    graph = Graph(f"e{i:02}" for i in range(events))
    literals = [literal_of(event) for event in range(1, events + 1)]
    made = []
    for _ in range(gates):
        inputs = [negated_if(x, rng.random() < negation) for x in rng.sample(literals + made[-4:], 3)]
        made.append(graph.at_least(rng.randint(1, 3), inputs))
    pairs = [graph.all_of(made[at : at + 3]) for at in range(0, gates, 3)]
    root = negated_if(graph.at_least(rng.randint(1, 2), pairs), rng.random() < negation)
    true = [0.0] + [rng.choice([1 / 1024, 0.125, 0.25, 0.5, 0.875]) for _ in range(events)]
    return graph, root, Probabilities(true, [1 - p for p in true])


def enumerated(graph, root, probabilities):
    nodes, events, total = graph.under(root), graph.events_under(root), Fraction()
    for state in range(1 << len(events)):
        failed = {event for at, event in enumerate(events) if state >> at & 1}
        if graph.values(nodes, failed.__contains__)[root >> 1] ^ (root & 1):
            mass = 1.0
            for event in events:
                mass *= probabilities[event not in failed][event]
            total += Fraction(mass)
    return float(total)


def plan_of(graph, root, probabilities, seed):
    order = graph.events_under(root)
    random.Random(seed).shuffle(order)
    leaves = {event: (probabilities.true[event], probabilities.false[event]) for event in order}
    return SweepPlan(graph, root, order, leaves, UNLIMITED)


def encloses(lower, upper, truth):
    return lower * (1 - 1e-12) <= truth <= upper * (1 + 1e-12)


@pytest.mark.parametrize("negation", [0, 0.3])
@pytest.mark.parametrize("seeds", [range(12), pytest.param(range(12, 300), marks=pytest.mark.slow)], ids=str)
def test_each_width_gives_bounds_in_any_order_and_full_width_is_exact(seeds, negation):
    inexact = 0
    for seed in seeds:
        case = tangled(seed, 8, 12, negation)
        truth, plan = enumerated(*case), plan_of(*case, seed)
        for width in (1, 2, 3, 6):
            lower, upper = (plan.sweep(width, towards, UNLIMITED).bound for towards in (FALSE, TRUE))
            assert encloses(lower, upper, truth), (seed, width)
            inexact += 0 < lower < upper < 1
        for towards in (FALSE, TRUE):
            assert plan.sweep(256, towards, UNLIMITED) == (near(truth), True)
    assert inexact > len(seeds)


@pytest.mark.parametrize("negation", [0, 0.2])
def test_rows_of_several_words_in_several_blocks(negation):
    graph, root, probabilities = case = tangled(1, 12, 90, negation)
    truth, _ = probability_of(bdd_of(graph.copy(), root, UNLIMITED), probabilities, UNLIMITED)
    plan = plan_of(*case, 0)
    lower, upper = (plan.sweep(70, towards, UNLIMITED).bound for towards in (FALSE, TRUE))
    assert lower < truth < upper
    assert plan.sweep(4096, TRUE, UNLIMITED) == (near(truth), True)


def tighten_to_the_end(sweeps, truth):
    while not sweeps.is_exact:
        bounds = sweeps.step(UNLIMITED)
        assert encloses(*bounds, truth)
    assert bounds == near((truth, truth))


@pytest.mark.parametrize("module_effort", [0, 200_000])
@settings(max_examples=settings().max_examples // 2)
@given(systems)
def test_the_sweeps_of_any_system_close_in_on_its_probability(module_effort, system):
    study = Study(system.model, ftconv.Settings(), UNLIMITED)
    root = study.builder.top("top")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(limited_width, "_FIRST_WIDTH", 1)
        patch.setattr(limited_width, "_FIRST_EFFORT", 10)
        patch.setattr(cheap_modules, "_DIAGRAM_EFFORT", module_effort)
        sweeps = LimitedWidth(study.bdds, root, modules_of(study.graph, root), study.probabilities)
        tighten_to_the_end(sweeps, system.probability())


def test_the_contest_of_orders_goes_on_to_the_exact_probability(monkeypatch):
    monkeypatch.setattr(limited_width, "_FIRST_WIDTH", 1)
    graph, root, probabilities = case = tangled(3, 10, 24, 0.2)
    sweeps = LimitedWidth(BddBuilder(graph), root, modules_of(graph, root), probabilities)
    tighten_to_the_end(sweeps, enumerated(*case))


def test_the_sweeps_go_on_after_any_interruption(monkeypatch):
    graph, root, probabilities = case = tangled(3, 10, 24, 0.2)
    sweeps = LimitedWidth(BddBuilder(graph), root, modules_of(graph, root), probabilities)
    spend, calls = Budget.spend, count(1)

    def interrupt_at_squares(budget, steps):
        call = next(calls)
        if isqrt(call) ** 2 == call:
            raise Exhausted("time")
        spend(budget, steps)

    monkeypatch.setattr(Budget, "spend", interrupt_at_squares)
    while not sweeps.is_exact:
        with suppress(Exhausted):
            bounds = sweeps.step(UNLIMITED)
    assert bounds == near((enumerated(*case),) * 2)
