"""Binary decision diagrams, built module by module."""

from functools import partial

from ftconv._analysis.run import policy
from ftconv._analysis.run.function import Function, Solution
from ftconv._analysis.run.study import Study
from ftconv._budget import Budget
from ftconv._solve.exact.bdd_builder import probability_of
from ftconv._solve.networks.frontier import Frontier
from ftconv._solve.networks.large_networks import ByModules
from ftconv._solve.networks.size import expected_states


def is_wide_network(study: Study, function: Function) -> bool:
    """Whether a function has a network that is best left to its own sweep."""
    return expected_states(study.graph, function.modules) > policy.WIDE_NETWORK_STATES


class BddSolver:
    """Works in this process."""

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
