"""The two exact engines of one run, working side by side."""

import time
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from ftconv._analysis.run import policy
from ftconv._analysis.run.function import Function, Solution
from ftconv._analysis.run.log import log
from ftconv._analysis.run.study import Study
from ftconv._budget import Budget, Exhausted, Limits
from ftconv._kernel import probability
from ftconv._kernel.circuit import Circuit
from ftconv._logic.literals import Node, negated_if
from ftconv._logic.modules import Module
from ftconv._solve.exact.bdd_builder import joined, probability_of
from ftconv._solve.exact.d4 import AndGates, Compiler, formula_of
from ftconv._solve.networks.frontier import Frontier, expected_states
from ftconv._solve.networks.large_networks import ByModules
from ftconv._workers.placement import usable_cores

_POLL = 0.02  # seconds
_MOST_LINKS = 50  # of a network. In AND gates it is cubic in size, and far harder than link by link


def is_wide_network(study: Study, function: Function) -> bool:
    """Whether a function has a network that is best left to its own sweep."""
    return expected_states(study.graph, function.modules) > policy.WIDE_NETWORK_STATES


class BddSolver:
    """Binary decision diagrams, built module by module in this process."""

    KIND = "binary decision diagram"

    def __init__(self, study: Study) -> None:
        self._study = study
        self._by_modules: ByModules | None = None

    def solve(self, function: Function, budget: Budget) -> Solution:
        """Raises Exhausted; a later call goes on."""
        study = self._study
        if not study.needs.evaluates_diagram and not study.needs.finds_path_sets:
            pair = study.bdds.probability_in_table(
                function.root, function.modules, study.probabilities, budget
            )
            if not pair and is_wide_network(study, function):
                pair = self._without_diagram(function, budget)
            if pair and all(pair):  # it takes the diagram to tell a true 0 from an underflow
                return Solution(*pair)
        diagram = study.bdds.of_top(function.root, function.modules, budget)
        probability, complement = probability_of(diagram, study.probabilities, Budget.unlimited())
        return Solution(probability, complement, diagram)

    def _without_diagram(self, function: Function, budget: Budget) -> tuple[float, float]:
        study = self._study
        if self._by_modules is None:
            self._by_modules = ByModules(study.bdds, study.probabilities, partial(Frontier, study.graph))
        return self._by_modules.solve(function.root, function.modules, budget)

    def close(self) -> None:
        """Give up all unfinished work, and its memory."""
        self._by_modules = None
        self._study.bdds.abandon()


@dataclass
class _Job:
    """A module that is with the compiler."""

    formula: AndGates
    leaves: list[Node]
    is_negation: bool


class D4Solver:
    """Knowledge compilation by d4, on other cores, of the modules whose BDDs prove slow.

    A compiled circuit gives the probability of true to its last digits, and that of false as 1 less that.
    So of a module and its negation, the less likely one is compiled.
    """

    KIND = "knowledge compilation"

    def __init__(self, study: Study) -> None:
        self._study = study
        self.compiler = Compiler(min(usable_cores(), policy.MOST_COMPILERS))
        self._jobs: dict[Module, _Job] = {}
        self._parts: dict[Module, Circuit] = {}
        self._true = {event: study.probabilities.true[event] for event in range(len(study.events))}
        """Of each event and module. It is rough for a module that is not solved."""
        self._awaited: dict[Function, list[_Job]] = {}

    def solve(self, function: Function, budget: Budget) -> Solution | None:
        """Takes the function on at the first call, and gives None until it is done."""
        with suppress(Exhausted, MemoryError):  # the other engines and the bounds still answer
            if function not in self._awaited:
                self._awaited[function] = []
                self._awaited[function] = self._hand_over(function, budget)
            jobs = self._awaited[function]
            if jobs and all(job.formula in self.compiler.circuits for job in jobs):
                return self._solution(function)
        return None

    def withdraw(self, function: Function) -> None:
        jobs = self._awaited.pop(function, [])
        still_awaited = {job.formula for others in self._awaited.values() for job in others}
        for job in jobs:
            if job.formula not in still_awaited:
                self.compiler.withdraw(job.formula)

    def _hand_over(self, function: Function, budget: Budget) -> list[_Job]:
        """Submit the modules that have no quick BDD; or none, if d4 cannot take one. Raises Exhausted."""
        if not (Compiler.is_available() and budget.seconds):
            return []
        for module in function.modules:
            if module not in self._parts and module not in self._jobs and not self._take_on(module, budget):
                return []
        jobs = [self._jobs[module] for module in function.modules if module in self._jobs]
        for job in jobs:
            self.compiler.submit(job.formula)
        return jobs

    def _take_on(self, module: Module, budget: Budget) -> bool:
        """Give a module its BDD or else a job, and tell whether it has either. Raises Exhausted."""
        graph = self._study.graph
        with suppress(Exhausted):
            bdd = self._study.bdds.of_module(module, budget.part(steps=policy.QUICK_MODULE_EFFORT))
            self._true[module.node] = self._probability(bdd, {leaf: leaf for leaf in module.leaves})
            self._parts[module] = bdd
            return True
        if any(len(graph.wirings.get(gate, ())) > _MOST_LINKS for gate in module.gates):
            return False
        found = formula_of(graph, module, budget)
        if not found:
            return False
        formula, leaves = found
        self._true[module.node] = formula.rough_probability([self._true[leaf] for leaf in leaves])
        is_likely = self._true[module.node] > 0.5
        self._jobs[module] = _Job(formula.negated() if is_likely else formula, leaves, is_negation=is_likely)
        return True

    def _solution(self, function: Function) -> Solution | None:
        """From the circuits of its modules; or None if one is first to be compiled the other way round."""
        parts = []
        for module in function.modules:
            part = self._parts.get(module) or self._compiled_part(module)
            if not part:
                return None
            self._true[module.node] = self._probability(part, {leaf: leaf for leaf in module.leaves})
            parts.append(part)
        diagram = joined(function.root, function.modules, parts, Budget.unlimited())
        return Solution(*probability_of(diagram, self._study.probabilities, Budget.unlimited()), diagram)

    def _compiled_part(self, module: Module) -> Circuit | None:
        job = self._jobs[module]
        compiled = self.compiler.circuits[job.formula]
        leaves = dict(enumerate(job.leaves, start=1))
        if 1 - self._probability(compiled, leaves) < policy.LEAST_COMPLEMENT:
            job.formula, job.is_negation = job.formula.negated(), not job.is_negation
            self.compiler.submit(job.formula)
            return None
        part = Circuit(Budget.unlimited(), compiled.size)
        root = part.graft(compiled, {variable: part.leaf(leaf) for variable, leaf in leaves.items()})
        part.root = negated_if(root, job.is_negation)
        return part

    def _probability(self, circuit: Circuit, leaves: dict[int, Node]) -> float:
        """That of a circuit whose variables stand for these leaves, good enough to tell if it is near 1."""
        true = {variable: self._true[leaf] for variable, leaf in leaves.items()}
        false = {variable: 1 - value for variable, value in true.items()}
        circuit.meter = Budget.unlimited()
        return probability.evaluate(circuit, true, false)[0]


class EnginePool:
    """Hands functions to the engines that the method allows, and their solutions back to the functions."""

    def __init__(self, study: Study, limits: Limits) -> None:
        self._study = study
        self._bdds = BddSolver(study)
        self._d4: D4Solver | None = None
        self._racing: list[Function] = []
        limits.children = lambda: self._d4.compiler.processes() if self._d4 else []
        limits.dismiss_children = self.close_background

    def take_turn(self, function: Function, budget: Budget) -> None:
        """Work on a function in this process, until it is solved. Raises Exhausted."""
        function.take(self._bdds.solve(function, budget), BddSolver.KIND)
        if self._d4 and function in self._racing:
            self._racing.remove(function)
            self._d4.withdraw(function)

    def race(self, function: Function, budget: Budget) -> None:
        """Give a function to the engine in the background too. The budget is for handing it over."""
        if self._study.needs.method.insists_on_bdd or is_wide_network(self._study, function):
            return
        if not function.raced and function.complement is None:
            function.raced = True
            self._racing.append(function)
            self._ask_d4(function, budget)

    def have_queue(self) -> bool:
        """Whether the engine in the background has more work than cores, and is getting through it."""
        return self._d4 is not None and self._d4.compiler.is_worth_waiting_for()

    def give_way(self, budget: Budget) -> None:
        """Leave this core to the engine in the background, for as long as it makes good use of it."""
        if self.have_queue():
            self._study.stopwatch.enter("waiting for the engines in the background")
        unsolved, last_answer = self._unsolved(), time.monotonic()
        with suppress(Exhausted):
            while self.have_queue() and time.monotonic() < last_answer + policy.LONGEST_WAIT_SECONDS:
                budget.spend(0)
                time.sleep(_POLL)
                self.collect()
                if self._unsolved() < unsolved:
                    unsolved, last_answer = self._unsolved(), time.monotonic()
        self.collect()

    def collect(self) -> None:
        """Take the solutions that have come from the background."""
        for function in self._racing:
            if not function.diagram:
                self._ask_d4(function, self._study.budget)

    def close_foreground(self) -> None:
        """Give back the memory of unfinished work in this process."""
        self._bdds.close()

    def close_background(self) -> None:
        """End the child processes. What they have found can still be collected."""
        if self._d4:
            self._d4.compiler.close()

    def _ask_d4(self, function: Function, budget: Budget) -> None:
        self._d4 = self._d4 or D4Solver(self._study)
        if solution := self._d4.solve(function, budget):
            function.take(solution, D4Solver.KIND)
            log("%s has given an exact probability, and has %d to go", D4Solver.KIND, self._unsolved())

    def _unsolved(self) -> int:
        return sum(not function.diagram for function in self._racing)
