"""Large votes and large common-cause groups."""

import random
from decimal import Decimal, localcontext
from fractions import Fraction
from math import comb, prod

import pytest

import ftconv
from ftconv._budget import Budget, Exhausted
from ftconv._kernel import bdd, probability
from ftconv._kernel.node_table import NodeTable
from ftconv._logic.graph import Graph
from ftconv._logic.literals import literal_of, negated, negated_if
from ftconv._logic.modules import as_one_module
from ftconv._solve.exact.bdd_builder import bdd_of, probability_of
from ftconv._solve.exact.large_vote import VoteBdd, vote_probabilities
from ftconv._solve.exact.shared_leaves import shared_cause_probabilities
from ftconv._solve.probabilities import Probabilities

from support import model_of, near, result_of, without_diagrams

UNLIMITED = Budget.unlimited()


def binomial_tail(k, n, p):
    return float(sum(comb(n, count) * p**count * (1 - p) ** (n - count) for count in range(k, n + 1)))


def only_top(model):
    return result_of(model, cut_sets="none").probability


def vote_model(k, n, negated_inputs=False):
    form = '<not><basic-event name="e{}"/></not>' if negated_inputs else '<basic-event name="e{}"/>'
    inputs = "".join(form.format(i) for i in range(n))
    events = "".join(
        f'<define-basic-event name="e{i}"><float value="0.375"/></define-basic-event>' for i in range(n)
    )
    gate = f'<define-gate name="top"><atleast min="{k}">{inputs}</atleast></define-gate>'
    return model_of(f'<opsa-mef><define-fault-tree name="t">{gate}{events}</define-fault-tree></opsa-mef>')


@pytest.mark.parametrize("negated_inputs", [False, True])
@pytest.mark.parametrize("has_diagram", [True, False])
def test_a_large_vote_is_exact(has_diagram, negated_inputs, monkeypatch):
    if not has_diagram:
        without_diagrams(monkeypatch)
    truth = binomial_tail(120, 220, Fraction(5 if negated_inputs else 3, 8))
    assert only_top(vote_model(120, 220, negated_inputs)) == ftconv.Estimate(*[near(truth)] * 3, True)


def test_a_vote_keeps_the_digits_of_its_complement():
    true, false = vote_probabilities(2, [(1.0, 1e-30)] * 3, UNLIMITED)
    assert (true, false) == (1, near(3e-60))


def test_the_diagram_of_a_vote_goes_on_where_it_stopped():
    table = NodeTable(UNLIMITED)
    shared, *own = (bdd.variable(table, level) for level in range(10))
    vote = VoteBdd(table, 4, [bdd.disjoin(table, shared, edge) for edge in own])
    for _ in own:
        table.meter = UNLIMITED.part(steps=0)
        with pytest.raises(Exhausted):
            vote.result()
    values = probability.evaluate_table(table, [0.25] * 10, [0.75] * 10)
    assert values[vote.result()] == near(0.25 + 0.75 * binomial_tail(4, 9, Fraction(1, 4)))


@pytest.mark.parametrize("chances", [(0.1, 0.5, 0.9), (0.0, 0.01, 0.01, 0.2, 1.0), (1e-60, 1e-70)], ids=str)
def test_gates_that_share_causes_agree_with_their_diagram(chances):
    for seed in range(10):
        rng = random.Random(seed)
        graph = Graph(f"e{i:02}" for i in range(14))
        causes = [negated_if(literal_of(event), rng.random() < 0.1) for event in range(1, 15)]
        members = [graph.any_of(rng.sample(causes, 4)) for _ in range(5)]
        root = graph.all_of([graph.at_least(3, members[:4]), negated_if(members[4], seed % 2 == 1)])
        true = [rng.choice(chances) for _ in range(15)]
        false = [1 - p for p in true]
        module = as_one_module(graph, root)
        leaves = {leaf: (true[leaf], false[leaf]) for leaf in module.leaves}
        found = shared_cause_probabilities(graph, module, leaves, UNLIMITED)
        diagram = bdd_of(graph, root, UNLIMITED)
        assert found == near(probability_of(diagram, Probabilities(true, false), UNLIMITED))


def test_a_cause_with_both_signs_is_left_to_the_sweep():
    graph = Graph("abc")
    a, b, c = map(literal_of, (1, 2, 3))
    module = as_one_module(graph, graph.all_of([graph.any_of([a, b]), graph.any_of([negated(a), c])]))
    leaves = dict.fromkeys(module.leaves, (0.5, 0.5))
    assert shared_cause_probabilities(graph, module, leaves, UNLIMITED) is None


@pytest.mark.parametrize("size", [10, pytest.param(14, marks=pytest.mark.slow)])
def test_all_members_of_a_large_group_fail(size, monkeypatch):
    members = "".join(f'<basic-event name="e{i}"/>' for i in range(size))
    factors = "".join(f'<factor level="{k}"><float value="0.5"/></factor>' for k in range(2, size + 1))
    model = model_of(
        f'<opsa-mef><define-fault-tree name="t"><define-gate name="top"><and>{members}</and></define-gate>'
        f'</define-fault-tree><define-CCF-group name="g" model="MGL"><members>{members}</members>'
        f'<distribution><float value="0.125"/></distribution><factors>{factors}</factors>'
        "</define-CCF-group></opsa-mef>"
    )
    # Inclusion-exclusion over the members that work, of which only the number matters.
    with localcontext() as context:
        context.prec = 60
        cause = {
            k: 1 / Decimal(8 * 2 ** min(k, size - 1) * comb(size - 1, k - 1)) for k in range(1, size + 1)
        }
        truth = sum(
            (-1) ** working
            * comb(size, working)
            * prod((1 - q) ** (comb(size, k) - comb(size - working, k)) for k, q in cause.items())
            for working in range(size + 1)
        )
    without_diagrams(monkeypatch)
    assert only_top(model) == ftconv.Estimate(*[near(float(truth))] * 3, True)
