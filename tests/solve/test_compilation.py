"""Knowledge compilation, against enumeration in exact fractions."""

import itertools
import json
import math
import pickle
import random
import time
from array import array
from dataclasses import asdict
from fractions import Fraction

import psutil
import pytest
from hypothesis import given, settings

import ftconv
from ftconv._analysis.engines import D4Solver
from ftconv._analysis.run.study import Study
from ftconv._analysis.run.tops import sums_for_tops
from ftconv._archive.checks.changes import changes_in
from ftconv._budget import Budget, Exhausted
from ftconv._kernel import probability, sensitivity
from ftconv._kernel.circuit import compiled_circuit
from ftconv._solve.exact import d4
from ftconv._solve.exact.bdd_builder import BddBuilder
from ftconv._solve.exact.d4 import AndGates, Compiler, formula_of

from strategies import any_of, gate, systems, tree_of
from support import FIXTURES, model_of, near, result_of, sets_of, tangle

pytestmark = pytest.mark.skipif(not Compiler.is_available(), reason="d4 does not run here")

# a or (b and c), as (a or b) and (a or c). Gate 4 is decided, and the lines are as d4 writes them.
NNF = "o 1 0\no 2 0\nt 3 0\n2 3 1 0\n2 3 -1 3 0\n1 2 4 2 0\n1 3 -4 -2 1 0\n"
CHANCES = {"a": 0.02, "b": 0.3, "c": 0.2, "d": 0.1, "e": 0.4}
BRIDGE = tree_of({"top": any_of("ab", "cd", "aed", "ceb")}, CHANCES)


def circuit_of(nnf, variables):
    from ftconv._solve.exact.d4_child import circuit_words

    return compiled_circuit(circuit_words(nnf, variables), variables, Budget.unlimited())


def eventually(look):
    deadline = time.monotonic() + 120
    while not (found := look()):
        assert time.monotonic() < deadline
        time.sleep(0.005)
    return found


def function_of(model):
    study = Study(model, ftconv.Settings(), Budget.unlimited())
    [top] = sums_for_tops(study, ["top"], study.budget)
    return study, top.functions[0]


def hard_formula():
    study, function = function_of(model_of(tangle()))
    module = max(function.modules, key=lambda module: len(module.gates))
    return formula_of(study.graph, module, study.budget)[0]


@pytest.fixture
def no_bdds(monkeypatch):
    """No module gets its BDD. The engine is given its time, however loaded the machine is."""

    def of_module(*_):
        raise Exhausted("memory")

    def solve(solver, function, budget, solve=D4Solver.solve):
        return eventually(lambda: solve(solver, function, budget))

    monkeypatch.setattr(BddBuilder, "of_module", of_module)
    monkeypatch.setattr(D4Solver, "solve", solve)


@pytest.fixture
def compiler():
    compiler = Compiler(most_processes=1)
    yield compiler
    compiler.close()


def test_a_disjoint_or_in_every_pass_of_the_kernel():
    circuit = pickle.loads(pickle.dumps(circuit_of(NNF, 3)))
    circuit.meter = Budget.unlimited()
    true, false = [0, 0.1, 0.2, 0.3], [0, 0.9, 0.8, 0.7]
    assert not circuit.is_ordered
    assert probability.evaluate(circuit, true, false) == near((0.154, 0.846))
    rows, points = {1: 1, 2: 2, 3: 3}, (array("d", true), array("d", false))
    for edge, value in [(circuit.root, 0.154), (circuit.root ^ 1, 0.846)]:
        assert list(probability.evaluate_many(circuit, edge, *points, rows, 1)) == near([value])
    along = sensitivity.slopes_along(circuit, *points, array("d", [0, 1, 10, 100]), rows, 1)
    assert list(along) == near([0.94 + 10 * 0.27 + 100 * 0.18])
    assert probability.is_possible(circuit, circuit.root, {1: 0})
    assert not probability.is_possible(circuit, circuit.root, {1: 0, 3: 0})


@pytest.mark.parametrize("sign", [1, -1])
def test_a_slope_far_below_the_probability_keeps_its_digits(sign):
    circuit = circuit_of(NNF, 3)
    circuit.root ^= sign < 0
    true, false = [0, 0.1, 0.2, 1e-18], [0, 0.9, 0.8, 1.0]
    expected = pytest.approx(sign * 0.9e-18, rel=1e-9, abs=0)
    assert sensitivity.conditionals(circuit, true, false)[2][2] == expected
    points = array("d", true), array("d", false), array("d", [0, 0, 1, 0])
    assert sensitivity.slopes_along(circuit, *points, {1: 1, 2: 2, 3: 3}, 1)[0] == expected


@pytest.mark.parametrize(
    "nnf", ["a 1 0\nt 2 0\n1 2 1 0\n1 2 1 2 0\n", "o 1 0\nt 2 0\n1 2 1 3 0\n1 2 1 -3 0\n"], ids=["and", "or"]
)
def test_a_circuit_that_would_give_a_wrong_number_is_refused(nnf):
    with pytest.raises(ValueError, match="the inputs of an"):
        circuit_of(nnf, 2)


def test_a_top_without_a_bdd_has_exact_importance_and_its_likeliest_sets(no_bdds):
    result = result_of(BRIDGE.model, max_order=3)
    assert (result.probability.value, result.engine) == (near(BRIDGE.probability()), "knowledge compilation")
    assert sets_of(result.cut_sets) == BRIDGE.cut_sets()
    assert "birnbaum" not in result.importance_truncated
    assert {row.event: row.birnbaum for row in result.importance} == near(
        {name: BRIDGE.probability(**{name: 1}) - BRIDGE.probability(**{name: 0}) for name in CHANCES}
    )


def test_a_likely_module_that_looks_unlikely_is_compiled_the_other_way_round(no_bdds, monkeypatch):
    monkeypatch.setattr(AndGates, "rough_probability", lambda *_: 0.0)
    votes = gate("and", gate("or", "a", "b"), gate("or", "b", "c"), gate("or", "a", "c"))
    system = tree_of({"top": gate("not", votes)}, dict.fromkeys("abc", 0.999999999))
    result = result_of(system.model, cut_sets="none")
    assert result.probability.value == pytest.approx(3e-18 - 2e-27, rel=1e-11, abs=0)


def test_a_hard_formula_gives_way_and_is_ended_by_closing(compiler, monkeypatch):
    monkeypatch.setattr(d4, "_FIRST_TURN", 0.05)
    easy = AndGates(2, ((1, 2),), 3)
    compiler.submit(hard_formula())
    eventually(compiler.processes)
    compiler.submit(easy)
    assert list(eventually(lambda: compiler.circuits)) == [easy]
    compiler.submit(hard_formula().negated())
    assert not compiler.is_worth_waiting_for()
    processes = eventually(compiler.processes)
    compiler.close()
    assert not any(map(psutil.pid_exists, processes))


def test_a_child_that_dies_gives_no_circuit(compiler):
    easy = AndGates(2, ((1, 2),), 3)
    compiler.submit(hard_formula())
    [child] = eventually(compiler.processes)
    assert not compiler.is_worth_waiting_for()
    compiler.submit(easy)
    assert compiler.is_worth_waiting_for()
    psutil.Process(child).kill()
    assert list(eventually(lambda: compiler.circuits)) == [easy]


@pytest.mark.slow
@settings(max_examples=25)
@given(systems)
def test_the_compiled_modules_give_the_probability(system):
    def of_module(*_):
        raise Exhausted("work")

    study, function = function_of(system.model)
    study.bdds.of_module = of_module
    solver = D4Solver(study)
    if function.modules and all(formula_of(study.graph, module, study.budget) for module in function.modules):
        solution = eventually(lambda: solver.solve(function, study.budget))
        assert solution.probability == near(system.probability())


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(15))
def test_random_gates_against_enumeration(seed, compiler):
    chance, count = random.Random(seed), 8
    gates, unused = [], set(range(1, count + 1))
    for output in range(count + 1, count + 20):
        inputs = chance.sample(range(1, output), 3)
        unused = unused - {*inputs} | {output}
        gates.append(tuple(-x if x > count or chance.random() < 0.3 else x for x in inputs))
    gates.append(tuple(-x for x in unused))
    formula = AndGates(count, tuple(gates), -(count + len(gates)))
    true = [0, *(Fraction(1, 2 ** chance.randint(1, 12)) for _ in range(count))]

    def exact(chances):
        states = filter(formula.rough_probability, itertools.product((0, 1), repeat=count))
        return sum(math.prod(p if x else 1 - p for x, p in zip(s, chances[1:], strict=True)) for s in states)

    compiler.submit(formula)
    circuit = eventually(lambda: compiler.circuits)[formula]
    weights = [float(p) for p in true], [float(1 - p) for p in true]
    assert probability.evaluate(circuit, *weights)[0] == near(float(exact(true)))
    for variable, (_, _, slope) in sensitivity.conditionals(circuit, *weights).items():
        failed, working = ([*true[:variable], value, *true[variable + 1 :]] for value in (1, 0))
        assert slope == pytest.approx(float(exact(failed) - exact(working)), rel=1e-10, abs=0)


@pytest.mark.slow
def test_curves_and_samples_are_those_of_the_bdd(request):
    def figures():
        [result] = ftconv.analyze(FIXTURES / "cooling.xml", ftconv.Settings(curve=4, samples=50))
        numbers = json.loads(json.dumps([asdict(result.uncertainty), asdict(result.time)]))
        return result.engine, numbers

    _, by_bdd = figures()
    request.getfixturevalue("no_bdds")
    kind, compiled = figures()
    assert kind == "knowledge compilation"
    assert not list(changes_in("top", {"figures": by_bdd}, {"figures": compiled}))
