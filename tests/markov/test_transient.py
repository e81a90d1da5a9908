"""The solver, against closed forms and against sums of exponentials in decimals of 400 digits."""

import math
import random
from collections import defaultdict
from decimal import Decimal, localcontext

import numpy as np
import pytest

from ftconv._budget import Budget, Exhausted
from ftconv._markov import transient
from ftconv._markov.chain import FAILED, SAFE, UNEXPLORED, Chain, StepKind
from ftconv._markov.closed_form import reliability_of
from ftconv._markov.explore import chain_of as chain_of_tree
from ftconv._markov.jumps import Jumps
from ftconv._markov.squaring import Squares
from ftconv._markov.transient import ChainSolver, solve
from ftconv._markov.tree import DynamicEvent, DynamicGate, DynamicRule, DynamicTree, GateKind, RuleKind

DELAY, HEADS, TAILS, CHOICE = StepKind
FREE = Budget.unlimited()


def chain_of(*states):
    """Each state, from 3 on, is a list of (target, step, figure). The last is the start."""
    rows = [(source, *way, 1) for source, ways in enumerate(states, 3) for way in ways]
    return Chain(len(states) + 3, len(states) + 2, *zip(*rows, strict=True))


def in_a_row(*figures):
    return chain_of(*([(place + 2 if place else FAILED, DELAY, at)] for place, at in enumerate(figures)))


def close(expected, rel=1e-11):
    return pytest.approx(expected, rel=rel, abs=1e-290)


def random_chain(seed, orders_apart):
    """Its states and figures. No two states have the same rate of exit."""
    rng = random.Random(seed)
    states, figures = [], []
    for state in range(3, rng.randint(6, 14)):
        targets = [FAILED, SAFE] if state == 3 and seed % 2 else [FAILED, *range(3, state)][-3:]
        if state > 3 and rng.random() < 0.25:
            states.append([(rng.choice(targets), HEADS, len(figures)), (state - 1, TAILS, len(figures))])
            figures.append(rng.choice([1e-9, 0.3, 1.0]))
            continue
        chosen = rng.choices(targets, k=rng.randint(1, 3))
        states.append([(target, DELAY, len(figures) + place) for place, target in enumerate(chosen)])
        figures += [10 ** -rng.uniform(0, orders_apart) for _ in chosen]
    return states, figures


def exact(states, figures, times):
    """Rows of the probability, its complement and its slope. Each state's is a sum of c exp(-rate t)."""
    with localcontext(prec=400):
        sums = [{Decimal(0): Decimal(1)}, {}, {}]
        for ways in states:
            weights = [
                1 - Decimal(figures[at]) if step == TAILS else Decimal(figures[at]) for _, step, at in ways
            ]
            leaving = sum(weights)
            terms = defaultdict(Decimal)
            for (target, step, _), weight in zip(ways, weights, strict=True):
                for rate, factor in sums[target].items():
                    if step == DELAY:
                        terms[rate] += weight * factor / (leaving - rate)
                        terms[leaving] -= weight * factor / (leaving - rate)
                    else:
                        terms[rate] += weight * factor
            sums.append(terms)
        rows = []
        for time in times:
            terms = {rate: factor * (-rate * Decimal(time)).exp() for rate, factor in sums[-1].items()}
            failed = sum(terms.values())
            rows.append([failed, 1 - failed, -sum(rate * term for rate, term in terms.items())])
        return np.array(rows, float).T


@pytest.fixture(params=[Jumps, Squares])
def method(request, monkeypatch):
    """Each method in turn is the only one on offer."""
    for other in {Jumps, Squares} - {request.param}:
        monkeypatch.setattr(other, "cost", lambda *_: math.inf)
    return request.param


@pytest.mark.parametrize("seed", range(6))
def test_random_chains_keep_the_digits_of_all_three_figures(seed, method):
    states, figures = random_chain(seed, 1)
    times = [1e-9, 0.3, 20.0, 400.0]
    expected = exact(states, figures, times)
    for time, row in zip(times, expected.T, strict=True):
        solution = solve(chain_of(*states), figures, time, FREE)
        assert np.ravel(solution[:3]) == close(row)
        assert solution.lower == solution.probability == solution.upper


@pytest.mark.parametrize("seed", range(8))
def test_rates_nine_orders_apart(seed):
    states, figures = random_chain(seed, 9)
    times = [1e-3, 1e3, 1e6, 1e9, 1e11]
    solution = solve(chain_of(*states), figures, times, Budget(FREE.limits, math.inf, 1e5))
    assert np.array(solution[:3]) == close(exact(states, figures, times))


@pytest.fixture
def by_contour(monkeypatch):
    monkeypatch.setattr(transient, "_LARGE", 0)
    monkeypatch.setattr(transient, "cost_by_contour", lambda *_: 0)
    monkeypatch.setattr(Squares, "cost", lambda *_: math.inf)


@pytest.mark.parametrize("seed", range(8))
def test_the_contour_encloses_the_probability_closely(seed, by_contour):
    states, figures = random_chain(seed, 9)
    times = [1e3, 1e6, 1e9, 1e11]
    solution = solve(chain_of(*states), figures, times, Budget(FREE.limits, math.inf, 1e6))
    probability, complement, _ = exact(states, figures, times)
    assert solution.lower == close(probability) and solution.upper == close(probability)
    assert solution.complement == pytest.approx(complement, rel=1e-9, abs=1e-14)


def test_a_coarse_contour_has_bounds_that_hold(by_contour, monkeypatch):
    monkeypatch.setattr("ftconv._markov.contour._DIGITS", 4)
    monkeypatch.setattr(transient, "_WORST_CONTOUR", 1e9)
    states, figures = random_chain(1, 9)
    times = np.geomspace(1e7, 1e10, 6)
    solution = solve(chain_of(*states), figures, times, FREE)
    probability, _, _ = exact(states, figures, times)
    assert solution.probability != close(probability, 1e-8)
    assert np.all(solution.lower < probability) and np.all(probability < solution.upper)


def all_of(count):
    """Each of so many events must fail. A state's bits are those that have not."""

    def ways(bits):
        return [
            ((bits ^ 1 << at) and (bits ^ 1 << at) + 2, DELAY, at) for at in range(count) if bits >> at & 1
        ]

    return chain_of(*map(ways, range(1, 2**count)))


@pytest.mark.parametrize("time", [2e3, 1e6, 1e8])
def test_a_large_stiff_chain_takes_little_work(time):
    rates = np.geomspace(1, 1e-6, 10)
    solution = solve(all_of(10), rates, time, Budget(FREE.limits, math.inf, 1e6))
    down, up = -np.expm1(-rates * time), np.exp(-rates * time)
    logarithm = np.sum(np.log1p(-up))
    expected = [np.exp(logarithm), -np.expm1(logarithm), np.exp(logarithm) * np.sum(rates * up / down)]
    assert np.ravel(solution[:3]) == close(expected)
    assert solution.lower == solution.upper


def test_large_stiff_chains_for_several_vectors():
    rates = np.outer(np.geomspace(1, 1e-6, 10), [1, 2, 1e-5])
    curve = ChainSolver(all_of(10)).curve(rates, 1e5, FREE)
    assert curve.probability == close(np.prod(-np.expm1(-rates * 1e5), axis=0))


def test_jumps_by_scipy(monkeypatch):
    monkeypatch.setattr("ftconv._markov.jumps._WORTH_SCIPY", 0)
    rates = np.outer(np.linspace(1, 2, 8), [1, 1e-3])
    curve = ChainSolver(all_of(8)).curve(rates, 1.0, FREE)
    assert curve.probability == close(np.prod(-np.expm1(-rates), axis=0))


def test_equal_rates_give_erlangs_law_over_the_range_of_floats(method):
    solution = solve(in_a_row(0, 0, 0), [2.0], [0, 1e-80, 0.5, 1e300], FREE)
    assert solution.probability == close([0, 8e-240 / 6, 1 - 2.5 / math.e, 1])
    assert solution.complement == close([1, 1, 2.5 / math.e, 0])
    assert solution.density == close([0, 4e-160, 1 / math.e, 0])


def test_many_vectors_each_with_its_own_time(method):
    rates = np.linspace(0, 3, 12_000)
    times = np.linspace(2, 1, 12_000)
    solution = solve(in_a_row(0, 0), [rates], times, FREE)
    np.testing.assert_allclose(solution.complement, (1 + rates * times) * np.exp(-rates * times), rtol=1e-12)


def test_a_solver_follows_a_change_of_figures():
    solver = ChainSolver(in_a_row(0))
    for rate, time in [(1.0, 1.0), (1.0, 300.0), (2.0, 1.0), (0.0, 1e300)]:
        assert solver.curve([rate], time, FREE).complement == close([math.exp(-rate * time)])


@pytest.mark.parametrize("start", [FAILED, SAFE, UNEXPLORED])
def test_a_chain_that_is_over_at_once(start):
    none = np.zeros(0, np.int32)
    solution = solve(Chain(3, start, none, none, none.astype(np.int8), none, none), [], [0, 1, 1e300], FREE)
    assert solution.lower.tolist() == [start == FAILED] * 3
    assert solution.upper.tolist() == [start != SAFE] * 3


def test_the_unexplored_is_failed_above_and_safe_below():
    solver = ChainSolver(chain_of([(FAILED, DELAY, 0), (UNEXPLORED, DELAY, 1)]))
    solution = solver.solve([3.0, 1.0], 0.25, FREE)
    assert solution.upper == close([1 - 1 / math.e])
    assert solution.lower == close([0.75 * (1 - 1 / math.e)])
    assert np.ravel(solver.ever_failed([3.0, 1.0])) == close([0.75, 1])
    assert np.ravel(solver.mean_time_to_failure([3.0, 1.0])) == close([0.25, math.inf])


def test_the_mean_time_ignores_a_safe_end_that_is_never_reached():
    chain = chain_of([(FAILED, DELAY, 0), (SAFE, DELAY, 1)], [(3, DELAY, 0)])
    least, greatest = ChainSolver(chain).mean_time_to_failure([[1e-6, 1.0, 0.0], [0.0, 1.0, 0.0]])
    assert least.tolist() == greatest.tolist() == [2e6, math.inf, math.inf]


# After a delay, a choice between one slow step and two fast ones. Which is worse depends on the time left.
CROSSING = chain_of(
    [(FAILED, DELAY, 0)],
    [(FAILED, DELAY, 1)],
    [(4, DELAY, 1)],
    [(3, CHOICE, 0), (5, CHOICE, 0)],
    [(6, DELAY, 2)],
)


def crossing_extremes(slow, fast, first, time):
    left = np.linspace(0, time, 200_001)
    options = [-np.expm1(-slow * left), 1 - (1 + fast * left) * np.exp(-fast * left)]
    density = first * np.exp(-first * (time - left))
    integrands = [pick(options, axis=0) * density for pick in (np.min, np.max)]
    return [(values.sum() - (values[0] + values[-1]) / 2) * left[1] for values in integrands]


def test_the_best_order_changes_with_time():
    times = [0.0, 0.2, 1.0, 3.0]
    solution = solve(CROSSING, [1.0, 3.0, 1.0], times, FREE)
    least, greatest = np.transpose([crossing_extremes(1, 3, 1, time) for time in times])
    assert solution.lower == close(least, 1e-6)
    assert solution.upper == close(greatest, 1e-6)
    assert np.all(solution.lower <= least * (1 + 1e-9)) and np.all(solution.upper >= greatest * (1 - 1e-9))
    assert np.ravel(ChainSolver(CROSSING).mean_time_to_failure([1.0, 3.0, 1.0])) == close([5 / 3, 2])


@pytest.mark.slow
def test_choices_in_a_stiff_chain():
    solution = solve(CROSSING, [1e-6, 1.0, 1e-6], 1e6, FREE)
    least, greatest = 1 - 2 / math.e, 1 - 1 / math.e / (1 - 1e-6) ** 2
    assert least * (1 - 1e-7) < solution.lower[0] <= least * (1 + 1e-11)
    assert greatest * (1 - 1e-11) <= solution.upper[0] < greatest * (1 + 1e-7)


@pytest.mark.parametrize("is_small", [True, False])
def test_rates_too_fast_to_follow_widen_the_bounds_of_choices(is_small, monkeypatch):
    monkeypatch.setattr("ftconv._markov.orders._WORK_ON_JUMPS", 5e3)
    monkeypatch.setattr("ftconv._markov.orders._SMALL", 100 * is_small)
    solution = solve(CROSSING, [1e-3, 3e-3, 1.0], 1e3, FREE)
    least, greatest = crossing_extremes(1e-3, 3e-3, 1, 1e3)
    assert least * 0.99 < solution.lower[0] < least * (1 - 1e-5)
    assert greatest * (1 + 1e-5) < solution.upper[0] < greatest * 1.01


def test_the_best_order_changes_within_a_block_of_jumps(monkeypatch):
    monkeypatch.setattr("ftconv._markov.orders._LEAST_JUMPS", 2000.0)
    monkeypatch.setattr("ftconv._markov.orders._TOLERANCE", 1.0)
    solution = solve(CROSSING, [1.0, 3.0, 1.0], 1.0, FREE)
    least, greatest = crossing_extremes(1, 3, 1, 1.0)
    assert least * 0.999 < solution.lower[0] < least
    assert greatest < solution.upper[0] < greatest * 1.001


def test_the_order_of_two_dependents_under_a_priority_gate():
    """With the first order, the trigger fails the gate unless B came first; with the other, only after A."""
    gate, rule = DynamicGate(GateKind.PAND, (0, 1)), DynamicRule(RuleKind.FUNCTIONAL, (2, 0, 1))
    chain = chain_of_tree(DynamicTree((DynamicEvent(0, 0),) * 3, (gate,), (rule,), 3), [1.0], FREE, 100)
    solution = solve(chain, [1.0], 1.0, FREE)
    after_a = (1 - 3 * math.exp(-2) + 2 * math.exp(-3)) / 3
    assert solution.lower == close([after_a])
    assert solution.upper == close([after_a + (1 - math.exp(-3)) / 3])


def test_a_choice_between_two_orders_of_the_same_delays_is_exact():
    steps = [(FAILED, DELAY, 0)], [(3, DELAY, 1)], [(FAILED, DELAY, 1)], [(5, DELAY, 0)]
    solution = solve(chain_of(*steps, [(4, CHOICE, 0), (6, CHOICE, 0)]), [1.0, 2.0], [1e-7, 1, 20], FREE)
    assert solution.lower.tolist() == solution.upper.tolist() == close(np.expm1([-1e-7, -1, -20]) ** 2)


@pytest.mark.parametrize("steps", [0, 4000, 8000, 100_000])
def test_bounds_hold_when_the_work_runs_out(steps, method):
    plain = solve(in_a_row(0, 1), [1.0, 20.0], 3.0, Budget(FREE.limits, math.inf, steps))
    expected = 1 - (20 * math.exp(-3) - math.exp(-60)) / 19
    assert plain.lower[0] - 1e-14 <= expected <= plain.upper[0] + 1e-14
    chosen = solve(CROSSING, [1.0, 3.0, 1.0], 1.0, Budget(FREE.limits, math.inf, steps))
    least, greatest = crossing_extremes(1, 3, 1, 1.0)
    assert chosen.lower[0] <= least < greatest <= chosen.upper[0]


def test_a_curve_without_bounds_is_whole_or_refused():
    with pytest.raises(Exhausted):
        ChainSolver(in_a_row(0)).curve([1.0], 1.0, Budget(FREE.limits, math.inf, 0))


@pytest.mark.parametrize("seed", range(12))
def test_the_closed_form_has_all_its_digits(seed):
    states, figures = random_chain(seed, orders_apart=1 + seed)
    reliability = reliability_of(chain_of(*states), figures)
    times = [1e-9, 0.3, 40.0, 1e7]
    probabilities, complements, slopes = exact(states, figures, times)
    assert [reliability.complement().at(time) for time in times] == close(probabilities, rel=1e-14)
    assert [reliability.at(time) for time in times] == close(complements, rel=1e-13)
    assert [-reliability.slope().at(time) for time in times] == close(slopes, rel=1e-13)
    assert [reliability.roughly_at(time) for time in times] == pytest.approx(complements, abs=1e-12)


@pytest.mark.parametrize("nudge", [0, 2e-16])
def test_the_closed_form_of_equal_and_all_but_equal_rates_is_erlangs(nudge):
    reliability = reliability_of(in_a_row(0, 1, 0, 1, 0), [0.5, 0.5 + nudge])
    for time in (0.0, 1e-30, 1.0, 30.0):
        terms = [math.exp(-time / 2) * (time / 2) ** count / math.factorial(count) for count in range(90)]
        assert reliability.complement().at(time) == close(sum(terms[5:]), rel=1e-13)
        assert reliability.at(time) == close(sum(terms[:5]), rel=1e-13)
        assert -reliability.slope().at(time) == close(terms[4] / 2, rel=1e-13)
    assert reliability.roughly_at(10.0) == close(math.exp(-5) * (1 + 5 + 25 / 2 + 125 / 6 + 625 / 24))
    assert (reliability.roughly_at(1e-320), reliability.roughly_at(1e308)) == (1, 0)
    assert (reliability.complement().at(1e-300), reliability.at(1e300)) == (0, 0)
    assert float(reliability.integral()) == close(10)


def test_a_chain_that_is_open_or_large_has_no_closed_form():
    assert reliability_of(chain_of([(UNEXPLORED, DELAY, 0)]), [1.0]) is None
    assert reliability_of(chain_of([(FAILED, CHOICE, 0), (SAFE, CHOICE, 0)]), []) is None
    assert reliability_of(in_a_row(*range(60)), range(1, 61)) is None
