import pytest
from hypothesis import given

import ftconv
from ftconv._analysis.run.study import Study
from ftconv._budget import Budget
from ftconv._logic.literals import FALSE, TRUE
from ftconv._solve.bounds import relaxation
from ftconv._solve.exact.every_gate import gate_bounds

from strategies import systems, trees
from support import near


def study_of(model):
    study = Study(model, ftconv.Settings(), Budget.unlimited())
    return study, study.builder.top("top")


@pytest.mark.parametrize("value", [TRUE, FALSE])
@given(systems)
def test_every_relaxed_tree_gives_a_bound_and_the_last_is_exact(value, system):
    (study, root), truth = study_of(system.model), system.probability()
    trees = relaxation.Relaxation(study.graph, root, study.probabilities, value)
    while not trees.is_exact:
        bounds = trees.step(study.budget)
        assert bounds.lower * (1 - 1e-12) <= truth <= bounds.upper * (1 + 1e-12)
    assert bounds == near((truth, truth))


@given(trees())
def test_gates_that_the_budget_leaves_unsolved_get_true_bounds(system):
    study, root = study_of(system.model)
    ((lower, upper),) = gate_bounds(
        study.graph, [root], [(1.0, study.probabilities)], study.budget.part(steps=0)
    )
    assert lower * (1 - 1e-12) <= system.probability() <= upper * (1 + 1e-12)
