"""Forks whose paths are not alternatives, so that a total counts some case twice."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from ftconv._analysis.event_trees.goals import Goals
from ftconv._analysis.run import policy
from ftconv._analysis.run.deep_stack import on_deep_stack
from ftconv._analysis.run.study import Study
from ftconv._budget import Budget, Exhausted
from ftconv._errors import Problem, counted, some
from ftconv._kernel import probability
from ftconv._logic.builder import Builder, Builders
from ftconv._logic.literals import FALSE, TRUE, Literal, is_negated, node_of, substitute
from ftconv._model.event_trees.event_tree import Branch, EventTree, Fork, ToBranch, ToSequence
from ftconv._model.event_trees.outline import tree_of
from ftconv._model.event_trees.path_validation import starts_of
from ftconv._model.event_trees.paths import Path, Walk
from ftconv._model.event_trees.plant import InitiatingEvent
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._solve.exact.bdd_builder import bdd_of

_SUM_TOLERANCE = 1e-9  # for the rounding of shares that are meant to sum to 1
_STEPS_A_COMBINATION = 100


class _Option(NamedTuple):
    """A path from one fork to the next. It takes a share of the cases in which a condition holds."""

    state: str
    condition: Literal
    share: float


class _Finding(NamedTuple):
    """What is wrong at a fork; or no reason, if that could not be decided."""

    fork: Fork
    reason: str | None


def overlap_warnings(study: Study) -> list[str]:
    """One warning for each tree that has such forks. Raises InputError for what the walk refuses."""
    branches = (branch for tree in study.plant.event_trees.values() for branch in tree.all_branches())
    if not any(branch.instructions for branch in branches):
        return []
    judge = _Judge(study)
    on_deep_stack(judge.visit_all, study.size, study.budget.limits)
    return [str(_warning(tree, list(findings.values()))) for tree, findings in judge.findings.items()]


def _warning(tree: str, findings: list[_Finding]) -> Problem:
    proved = [finding for finding in findings if finding.reason]
    (fork, reason), *others = proved or findings
    place = f"the fork at '{fork.functional_event}'"
    if others:
        place += f" (and {counted(len(others), 'other fork')})"
    if reason:
        message = f"the paths of {place} overlap: {reason}, so totals count a case twice"
    else:
        message = f"the paths of {place} may overlap, which was too hard to decide; check that they cannot"
    return Problem(f"event tree '{tree}': {message}", *fork.where)


class _Judge:
    """Judges each fork as each path comes to it, in a graph of its own."""

    def __init__(self, study: Study) -> None:
        self._study = study
        self._plant = plant = study.plant
        self._walk = Walk(study.model, plant, study.mission_time)
        self._goals = Goals(study)
        self._evaluator = Evaluator(study.model.parameters, study.mission_time)
        builder = Builder(study.model)
        self._graph = builder.graph
        self._builders = Builders(builder)
        self._allowed = builder.allowed_states()
        self._possible = {FALSE: False, TRUE: True}
        self._budgets = {name: study.budget.part(steps=policy.OVERLAP_EFFORT) for name in plant.event_trees}
        self.findings: dict[str, dict[int, _Finding]] = {}
        """By the name of the tree and the identity of the fork."""

    def visit_all(self) -> None:
        for start in starts_of(self._study.model, self._plant, self._study.mission_time).values():
            for initiator in self._plant.initiators.values():
                if first := tree_of(self._plant, initiator):
                    for tree, fork, path in self._walk.forks(initiator.name, first, start):
                        self._visit(initiator, tree, fork, path)

    def _visit(self, initiator: InitiatingEvent, tree: EventTree, fork: Fork, before: Path) -> None:
        known = self.findings.get(tree.name, {}).get(id(fork))
        if known and known.reason:
            return
        options = self._options(initiator, tree, fork, before)
        if not options:
            return
        so_far = self._graph.all_of([self._condition(initiator, before, 0), self._allowed])
        try:
            overlapping = self._overlapping(so_far, options, self._budgets[tree.name])
        except (Exhausted, MemoryError):
            self.findings.setdefault(tree.name, {})[id(fork)] = _Finding(fork, None)
            return
        if overlapping:
            self.findings.setdefault(tree.name, {})[id(fork)] = _Finding(fork, _reason(overlapping))

    def _options(
        self, initiator: InitiatingEvent, tree: EventTree, fork: Fork, before: Path
    ) -> list[_Option]:
        """There are none if no path collects anything before its sequence."""
        ends = {
            state: self._to_next_fork(tree, branch, before.taking(fork, state))
            for state, branch in fork.paths
        }
        paths = [path for path, _ in ends.values()]
        if all(path.formulas == before.formulas and path.factors == before.factors for path in paths):
            return []
        options = []
        for state, (path, target) in ends.items():
            found = self._plant.sequence(tree, target.name) if isinstance(target, ToSequence) else None
            if found:
                _, sequence = found
                path = self._walk.after(sequence.instructions, path)
            condition = self._condition(initiator, path, len(before.formulas))
            with suppress(ValueError, ArithmeticError):  # the analysis refuses such a factor, with its place
                share = math.prod(map(self._evaluator.value, path.factors[len(before.factors) :]))
                options.append(_Option(state, condition, share))
        return options

    def _to_next_fork(self, tree: EventTree, branch: Branch, path: Path) -> tuple[Path, Fork | ToSequence]:
        path = self._walk.after(branch.instructions, path)
        while isinstance(branch.target, ToBranch):
            branch = tree.branches[branch.target.name].branch
            path = self._walk.after(branch.instructions, path)
        return path, branch.target

    def _condition(self, initiator: InitiatingEvent, path: Path, first: int) -> Literal:
        """The AND of a path's formulas, from the one in that place on."""
        conditions = self._goals.conditions(initiator, path.formulas[first:])
        return self._graph.all_of([self._builders.literal(*condition) for condition in conditions])

    def _overlapping(self, so_far: Literal, options: list[_Option], budget: Budget) -> list[_Option] | None:
        """Options that can hold together, and whose shares sum above 1. Raises Exhausted."""
        for together in self._above_one(options, budget):
            if self._is_possible([so_far, *(option.condition for option in together)], budget):
                return together
        return None

    def _above_one(self, options: list[_Option], budget: Budget) -> Iterator[list[_Option]]:
        """The combinations whose shares sum above 1, unless their structure shows that they cannot hold."""
        pending: list[tuple[list[_Option], list[_Option]]] = [([], options)]
        while pending:
            chosen, rest = pending.pop()
            if sum(option.share for option in chosen + rest) <= 1 + _SUM_TOLERANCE:
                continue
            if self._contradict([option.condition for option in chosen]):
                continue
            if sum(option.share for option in chosen) > 1 + _SUM_TOLERANCE:
                yield chosen
                continue
            if len(chosen) > 1:  # pairs are few enough to be free
                budget.spend(_STEPS_A_COMBINATION)
            pending += [(chosen, rest[1:]), (chosen + rest[:1], rest[1:])]

    def _contradict(self, literals: list[Literal]) -> bool:
        """Whether one of some conjunctions has a part that another negates."""
        graph = self._graph
        parts = list(literals)
        for literal in literals:
            if not is_negated(literal) and graph.is_and(node_of(literal)):
                parts += graph.signed_inputs(literal)
        return graph.all_of(parts) == FALSE

    def _is_possible(self, literals: list[Literal], budget: Budget) -> bool:
        root = self._graph.all_of(literals)
        if root not in self._possible:
            self._possible[root] = not self._contradict(literals) and self._is_satisfiable(root, budget)
        return self._possible[root]

    def _is_satisfiable(self, root: Literal, budget: Budget) -> bool:
        nodes = self._graph.under(root)
        none_failed = self._graph.values(nodes, lambda event: False)
        all_failed = self._graph.values(nodes, lambda event: True)
        if TRUE in (substitute(root, none_failed), substitute(root, all_failed)):
            return True
        budget.spend(len(self._graph.inputs))
        diagram = bdd_of(self._graph.copy(), root, budget)
        return probability.is_possible(diagram, diagram.root, {})


def _reason(options: list[_Option]) -> str:
    states = some([option.state for option in options])
    if any(option.share != 1 for option in options):
        return f"the expressions of {states} sum to {sum(option.share for option in options):.10g}"
    for option in options:
        if option.condition == TRUE:
            return f"{states} can hold together, as '{option.state}' is certain"
    return f"the formulas of {states} can hold together"
