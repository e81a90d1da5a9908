"""From trees to chains, each judged by its chance to fail within a mission of exponential length."""

import math
import random
from itertools import groupby

import pytest

from ftconv._budget import Budget
from ftconv._errors import InputError
from ftconv._kernel.state_space import StateSpace
from ftconv._markov.chain import UNEXPLORED, StepKind
from ftconv._markov.explore import Reductions, chain_of, chain_with
from ftconv._markov.network import Network
from ftconv._markov.tree import DynamicEvent, DynamicGate, DynamicRule, DynamicTree, GateKind, RuleKind

FIGURES = (1.0, 2.0, 0.5, 0.25)
HOT, COLD, WARM, INERT = (
    DynamicEvent(0, 0),
    DynamicEvent(0, None),
    DynamicEvent(0, 2),
    DynamicEvent(None, None),
)
COIN = 3
PLENTY = 10**6


def vote(k, *inputs):
    return DynamicGate(GateKind.VOTE, inputs, k)


def pand(*inputs):
    return DynamicGate(GateKind.PAND, inputs)


def por(*inputs):
    return DynamicGate(GateKind.POR, inputs)


def spare(*inputs):
    return DynamicGate(GateKind.SPARE, inputs)


def fdep(*inputs, coin=None):
    return DynamicRule(RuleKind.FUNCTIONAL, inputs, coin)


def tree(events, gates, *rules):
    return DynamicTree(tuple(events), tuple(gates), rules, len(events) + len(gates) - 1)


def reduced(dynamic, most_states=PLENTY):
    return chain_of(dynamic, FIGURES, Budget.unlimited(), most_states)


def unreduced(dynamic):
    network = Network(dynamic)
    rivals = [[other for other in network.links if other != node] for node in range(len(network.nodes))]
    space = StateSpace(network, Reductions(False, rivals, [], []), FIGURES, Budget.unlimited())
    return chain_with(space, PLENTY, 1.0)


def chance(chain, pick, ending=1.0):
    values = {0: 1.0, 1: 0.0, UNEXPLORED: pick(0.0, 1.0)}
    rows = zip(*(column.tolist() for column in chain[2:]), strict=True)
    for source, group in groupby(rows, lambda row: row[0]):
        moves = [(step, FIGURES[figure] * count, values[target]) for _, target, step, figure, count in group]
        if moves[0][0] == StepKind.CHOICE:
            values[source] = pick(value for _, _, value in moves)
        elif moves[0][0] == StepKind.DELAY:
            total = ending + sum(rate for _, rate, _ in moves)
            values[source] = sum(rate * value for _, rate, value in moves) / total
        else:
            values[source] = sum((p if step == StepKind.HEADS else 1 - p) * value for step, p, value in moves)
    return values[chain.start]


def extremes(chain, ending=1.0):
    return chance(chain, min, ending), chance(chain, max, ending)


# At rate r, the next failure comes before the end with the chance r / (r + 1).
BY_HAND = {
    "cold spare": (tree([HOT, COLD], [spare(0, 1)]), 1 / 4),
    "warm spare": (tree([HOT, WARM], [spare(0, 1)]), 3 / 5 / 2),
    "hot spare": (tree([HOT, HOT], [spare(0, 1)]), 2 / 3 / 2),
    "shared spare": (tree([HOT, HOT, COLD], [spare(0, 2), spare(1, 2), vote(1, 3, 4)]), 4 / 9),
    "spare module": (tree([HOT, COLD, COLD], [vote(1, 1, 2), spare(0, 3)]), 1 / 2 * 2 / 3),
    "nested spare": (tree([COLD] * 3, [spare(1, 2), spare(0, 3)]), 1 / 8),
    "spare that the top uses": (tree([HOT, COLD], [spare(0, 1), vote(2, 2, 1)]), 1 / 3),
    "module that the top uses in part": (
        tree([HOT, COLD, COLD], [vote(2, 1, 2), spare(0, 3), vote(2, 4, 1)]),
        3 / 4 * 2 / 3 / 2,
    ),
    "pand": (tree([HOT, HOT], [pand(0, 1)]), 1 / 6),
    "pand with a tie": (tree([HOT, HOT], [vote(1, 0, 1), pand(2, 1)]), 1 / 2),
    "por": (tree([HOT, HOT], [por(0, 1)]), 1 / 3),
    "por with a tie": (tree([HOT, HOT], [vote(1, 0, 1), por(0, 2)]), 1 / 3),
    "dependent after its trigger": (tree([HOT, INERT], [pand(0, 1)], fdep(0, 1)), 1 / 2),
    "dependent never before it": (tree([HOT, INERT], [pand(1, 0)], fdep(0, 1)), 0),
    "one coin for all": (tree([HOT, INERT, INERT], [vote(2, 1, 2)], fdep(0, 1, 2, coin=COIN)), 1 / 8),
    "gate as dependent": (tree([HOT, INERT, INERT], [pand(1, 2)], fdep(0, 3)), 1 / 2),
    "seq": (tree([HOT, HOT], [vote(1, 1)], DynamicRule(RuleKind.SEQUENCE, (0, 1))), 1 / 4),
    "mutex": (tree([HOT, HOT], [vote(1, 1)], DynamicRule(RuleKind.EXCLUSION, (0, 1))), 1 / 3),
    "phases": (tree([DynamicEvent(0, 0, phases=3)], []), 1 / 8),
    "failed at first": (tree([DynamicEvent(0, 0, initial=COIN)], []), 1 / 4 + 3 / 8),
    "standby": (tree([HOT, WARM], [vote(2, 0, 1)], DynamicRule(RuleKind.STANDBY, (0, 1))), 3 / 10),
    "always true": (tree([], [vote(0)]), 1),
}


@pytest.mark.parametrize("name", BY_HAND)
def test_small_trees_by_hand(name):
    dynamic, expected = BY_HAND[name]
    chain = reduced(dynamic)
    assert extremes(chain) == pytest.approx((expected, expected))
    assert StepKind.CHOICE not in chain.steps


def test_an_order_of_dependents_that_matters_is_a_choice():
    chain = reduced(tree([HOT, INERT, INERT], [pand(1, 2)], fdep(0, 1, 2)))
    assert extremes(chain) == pytest.approx((0, 1 / 2))


def test_an_order_of_coins_that_makes_no_difference_is_no_choice():
    events = [HOT, HOT, DynamicEvent(None, None, initial=COIN), DynamicEvent(None, None, initial=2)]
    chain = reduced(tree(events, [vote(2, 0, 2), vote(2, 1, 3), pand(4, 5)]))
    assert StepKind.CHOICE not in chain.steps
    assert chance(chain, min) == pytest.approx(1 / 4 * 1 / 2 * 1 / 6)


def test_spare_modules_that_may_be_broken_are_thrown_for_in_one_order():
    events = [DynamicEvent(0, None, initial=COIN), COLD] * 5
    gates = [vote(1, at, at + 1) for at in range(0, 10, 2)]
    chain = reduced(tree(events, [*gates, spare(*range(10, 15))]), most_states=2**6)
    assert extremes(chain) == pytest.approx([(1 / 4 + 3 / 4 * 2 / 3) ** 5] * 2)


def test_a_race_for_a_spare_is_a_choice():
    gates = [vote(1, 0), vote(1, 0), spare(2, 1), spare(3, 1), por(4, 5)]
    assert extremes(reduced(tree([HOT, INERT], gates))) == pytest.approx((0, 1 / 2))


def test_a_restriction_that_is_broken_from_the_start_is_refused():
    with pytest.raises(InputError, match="from the start"):
        reduced(tree([HOT], [vote(0), vote(2, 0, 1)], DynamicRule(RuleKind.SEQUENCE, (0, 1))))


def test_like_events_are_counted():
    chain = reduced(tree([HOT] * 40, [vote(40, *range(40))]), most_states=40)
    assert chain.counts.tolist() == list(range(1, 41))


def test_like_subtrees_are_explored_once():
    events = [HOT, WARM] * 12
    gates = [spare(at, at + 1) for at in range(0, 24, 2)]
    chain = reduced(tree(events, [*gates, vote(12, *range(24, 36))]), most_states=455)  # 15 choose 3
    assert UNEXPLORED not in chain.targets


def test_like_spares_are_counted():
    chain = reduced(tree([WARM] * 30, [spare(*range(30))]), most_states=30)
    left = [1 + waiting / 2 for waiting in range(30)]
    assert extremes(chain) == pytest.approx([math.prod(rate / (rate + 1) for rate in left)] * 2)


@pytest.mark.parametrize("kind", [HOT, COLD, WARM, DynamicEvent(0, 2, phases=2)])
@pytest.mark.parametrize("top", [vote(2, 7, 8), pand(7, 8), spare(7, 8), por(8, 7)])
def test_a_shared_pool_of_like_spares_changes_nothing(kind, top):
    dynamic = tree([kind] * 6 + [HOT], [spare(0, 2, 3, 4, 5), spare(1, 2, 3, 4), top], fdep(6, 0, 1))
    assert extremes(reduced(dynamic)) == pytest.approx(extremes(unreduced(dynamic)))


def test_dependents_whose_order_is_idle_cost_no_states():
    events = [HOT, *(DynamicEvent(None, None, phases) for phases in range(1, 31))]
    chain = reduced(tree(events, [vote(30, *range(1, 31)), pand(0, 31)], fdep(*range(31))), most_states=1)
    assert extremes(chain) == pytest.approx((1 / 2, 1 / 2))


def test_the_likeliest_states_come_first():
    race = tree([DynamicEvent(3, 3, phases=9), DynamicEvent(1, 1, phases=3)], [vote(1, 0, 1)])
    assert chance(reduced(race, most_states=3), min) == pytest.approx((2 / 3.25) ** 3)


def test_a_spent_budget_leaves_bounds():
    dynamic = tree([DynamicEvent(0, 0, phases=20), DynamicEvent(1, 1, phases=20)], [pand(1, 0)])
    lower, upper = extremes(chain_of(dynamic, FIGURES, Budget.unlimited().part(steps=20), PLENTY))
    assert lower < chance(reduced(dynamic), min) < upper < 1


def triads(count):
    """Each votes over three processors with one cold spare. A network fails one processor of every triad."""
    events = [COLD] * (4 * count) + [DynamicEvent(1, 1)] * 4
    gates = [spare(4 * triad + at, 4 * triad + 3) for triad in range(count) for at in range(3)]
    gates += [vote(2, *range(len(events) + 3 * at, len(events) + 3 * at + 3)) for at in range(count)]
    top = vote(1, *range(len(events) + 3 * count, len(events) + 4 * count))
    rules = [fdep(4 * count + at, *range(at, 4 * count, 4)) for at in range(4)]
    return tree(events, [*gates, top], *rules)


def test_symmetries_that_cross_change_nothing():
    assert extremes(reduced(triads(2))) == pytest.approx(extremes(unreduced(triads(2))))


def test_four_triads_need_few_states_and_no_choice():
    chain = reduced(triads(4), most_states=1000)
    assert UNEXPLORED not in chain.targets and StepKind.CHOICE not in chain.steps


def random_tree(seed):
    """Gates and rules at random, some of them twice over so that there is symmetry to find."""
    rng = random.Random(seed)
    kinds = [
        HOT,
        COLD,
        COLD,
        WARM,
        WARM,
        INERT,
        DynamicEvent(1, 2),
        DynamicEvent(0, 2, phases=2),
        DynamicEvent(0, None, initial=COIN),
    ]
    half = [rng.choice(kinds) for _ in range(rng.randint(1, 3))]
    events = half * 2 + [rng.choice(kinds) for _ in range(rng.randint(1, 2))]
    twins = {at: (at + len(half)) % (2 * len(half)) for at in range(2 * len(half))}
    gates, rules = [], []
    symmetry = rng.choice([0, 0.7, 1])

    def some(least):
        size = len(events) + len(gates)
        return rng.sample(range(size), rng.randint(least, 3))

    def mirrored(each):
        return each._replace(inputs=tuple(twins.get(at, at) for at in each.inputs))

    for _ in range(rng.randint(1, 4)):
        inputs = some(2)
        counted = vote(rng.randint(1, len(inputs)), *inputs)
        gates.append(
            rng.choice([counted, counted, spare(*inputs), spare(*inputs), pand(*inputs), por(*inputs)])
        )
        if rng.random() < symmetry:
            last = len(events) + len(gates)
            gates.append(mirrored(gates[-1]))
            twins.update({last - 1: last, last: last - 1})
    inputs = {len(events) + len(gates) - 1, *some(1)}
    inputs |= {twins.get(at, at) for at in inputs}
    gates.append(vote(rng.randint(1, len(inputs)), *inputs))
    for _ in range(rng.randint(0, 3)):
        kind = rng.choice([*RuleKind, RuleKind.FUNCTIONAL, RuleKind.FUNCTIONAL])
        coin = rng.choice([None, None, COIN]) if kind is RuleKind.FUNCTIONAL else None
        rules.append(DynamicRule(kind, tuple(some(2)), coin))
        if rng.random() < symmetry:
            rules.append(mirrored(rules[-1]))
    return tree(events, gates, *rules)


def check_reductions(seed):
    dynamic = random_tree(seed)
    whole, chain = unreduced(dynamic), reduced(dynamic)
    assert all(target < source for source, target in zip(chain.sources, chain.targets, strict=True))
    for ending in (0.1, 2.0):
        assert extremes(chain, ending) == pytest.approx(extremes(whole, ending), abs=1e-13), seed
    least, greatest = extremes(whole)
    lower, upper = extremes(reduced(dynamic, most_states=5))
    assert lower - 1e-13 <= least <= greatest <= upper + 1e-13, seed


def test_reductions_change_nothing():
    for seed in range(150):
        check_reductions(seed)


@pytest.mark.slow
def test_reductions_change_nothing_in_many_more_trees():
    for seed in range(150, 2500):
        check_reductions(seed)
