"""Solving one piece of a plant: goals that share their systems, such as the sequences of one event tree.

A piece starts from nothing but the model, so its figures are the same wherever and whenever it runs.
"""

import time
from contextlib import suppress
from dataclasses import replace
from itertools import count, starmap
from typing import NamedTuple

from ftconv._analysis.event_trees.delete_term import DeleteTerm, add_complements, complement_of
from ftconv._analysis.event_trees.goals import Goal
from ftconv._analysis.methods.table import METHODS
from ftconv._analysis.run import policy
from ftconv._analysis.run.deep_stack import on_deep_stack
from ftconv._analysis.run.examination import examine
from ftconv._analysis.run.findings import Findings
from ftconv._analysis.run.function import Approximation, Function, MethodAnswer
from ftconv._analysis.run.schedule import Scheduler
from ftconv._analysis.run.study import Study, cannot_finish
from ftconv._analysis.run.weighted_sum import Quantity, Top, WeightedTerm, new_top
from ftconv._analysis.settings import Settings
from ftconv._budget import Budget, Exhausted, Limits
from ftconv._errors import FtconvError
from ftconv._logic.builder import Builders
from ftconv._logic.literals import FALSE, TRUE, Literal, Node
from ftconv._model.expressions.expression import DEVIATES, Expression, Value, rewrite
from ftconv._model.model import Model
from ftconv._solve.bounds.interval import Bounds
from ftconv._solve.exact.shared_bdds import Paths, build_in_one_table
from ftconv._solve.sampling.sample_stream import SampleStream


class Context(NamedTuple):
    """What all pieces share. The model has the settings applied, and its groups expanded."""

    model: Model
    settings: Settings
    sample_stream: SampleStream
    complements: dict[str, str]
    """For `--success delete-term`: the name of each event's complement."""
    needs_measures: bool


def context_of(study: Study) -> Context:
    """The study's model, which has the settings applied already, without what no piece needs."""
    model = replace(
        study.model.fork(), mission_time=study.mission_time, sources=[], warnings=[], with_dynamics=None
    )
    settings = replace(study.settings, overrides={}, mission_time=None, tops=())
    if settings.samples:
        _number_deviates(model)
    complements = add_complements(model) if settings.success == "delete-term" else {}
    return Context(model, settings, study.sample_stream, complements, study.needs.measures)


def _number_deviates(model: Model) -> None:
    """Give each deviate a number that survives copying, so that all pieces and paths draw it alike."""
    numbers = count()

    def numbered(part: Expression) -> Value:
        return part._replace(name=str(next(numbers))) if part.operation in DEVIATES else part

    model.rewrite_values(lambda value: rewrite(value, numbered))


class Piece(NamedTuple):
    """Goals on the same data, each with the name of a result that needs it."""

    goals: list[Goal]
    names: list[str]
    end: float = 0.0
    """When the whole run ends, by `time.time`, which other machines share."""
    share: float = 1.0
    """Of the time that is left when the piece starts."""
    megabytes: float | None = None
    """A worker's share of the memory limit, beyond which it raises ShareOutgrown."""


def solve_piece(context: Context, piece: Piece) -> list[Findings] | FtconvError:
    """The findings of each goal, or the error that stopped the piece.

    An overdue piece gets the bounds 0 and 1, as even building its logic would overrun the time limit.
    If events lack data, only the logic tells which goals have a probability, so it is built all the same.
    """
    is_overdue = time.time() > piece.end + policy.GRACE_SECONDS
    if not is_overdue or any(event.value is None for event in context.model.basic_events.values()):
        return _solve(context, piece)
    method = METHODS[context.settings.method]
    if not method.takes_any_answer:
        return cannot_finish(piece.names[0], f"--method {method.name}", "--method auto")
    anything = Bounds()
    answer = MethodAnswer(anything.upper, anything, exact=False)
    return [Findings({}, quantified=True, coherent=False, limited=True, answer=answer) for _ in piece.goals]


def _solve(context: Context, piece: Piece) -> list[Findings] | FtconvError:
    limits = Limits(piece.megabytes or context.settings.memory_limit, is_share=bool(piece.megabytes))
    now, seconds = time.monotonic(), piece.end - time.time()
    budget = Budget(limits, now + piece.share * max(0.0, seconds))
    model = context.model.fork()
    for name, value in piece.goals[0].data:
        model.basic_events[name] = replace(model.basic_events[name], value=value)
        if other := context.complements.get(name):
            model.basic_events[other] = replace(model.basic_events[other], value=complement_of(value))
    whole_run = Budget(limits, now + seconds)
    study = Study(model, context.settings, whole_run, context.sample_stream, context.needs_measures)
    findings: dict[Top, Findings] = {}
    tops: list[Top] = []

    def finish(top: Top, part: Budget) -> None:
        grace = policy.grace(limits, now + seconds + policy.GRACE_SECONDS)
        (findings[top],) = examine(study, top, part, grace).functions
        top.terms.clear()  # their diagrams may be large

    def solve() -> None:
        functions = _Functions(study, context.complements).of(piece.goals, budget)
        for name, goal, function in zip(piece.names, piece.goals, functions, strict=True):
            function.factors = goal.factors
            tops.append(new_top(name, "", Quantity.PROBABILITY, [WeightedTerm(function)], goal.measures))
        Scheduler(study, tops, finish, budget).run()

    try:
        on_deep_stack(solve, study.size, limits)
    except FtconvError as error:
        return error
    return [findings[top] for top in tops]


class _Functions:
    """Builds the functions of a piece's goals in one graph."""

    def __init__(self, study: Study, complements: dict[str, str]) -> None:
        self._study = study
        self._builders = Builders(study.builder)
        self._events: dict[Literal, list[Node]] = {}
        self._delete_term = None
        if study.settings.success == "delete-term" and study.model.plant:
            self._delete_term = DeleteTerm(study.graph, study.model.plant, complements)

    def of(self, goals: list[Goal], budget: Budget) -> list[Function]:
        """The function of each goal. If it is cheap, all get their diagrams from one table."""
        exact = [self._paths(goal) for goal in goals]
        functions = self._from_one_table(goals, exact, budget)
        if self._delete_term:
            sequences = [goal for goal in goals if goal.is_sequence]
            own = [function for goal, function in zip(goals, functions, strict=True) if goal.is_sequence]
            approximate = [self._deleted_terms(goal, self._delete_term) for goal in sequences]
            others = self._from_one_table(sequences, approximate, budget)
            for function, other in zip(own, others, strict=True):
                function.approximation = Approximation.DELETE_TERM
                function.cut_sets_from = other
                other.settles_events = False
        return functions

    def _from_one_table(self, goals: list[Goal], all_paths: list[Paths], budget: Budget) -> list[Function]:
        study, graph = self._study, self._study.graph
        events = [self._events_under(paths) for paths in all_paths]
        with suppress(Exhausted, MemoryError):
            part = budget.part(share=policy.ONE_TABLE_SHARE, steps=policy.ONE_TABLE_EFFORT)
            built = build_in_one_table(study.bdds, all_paths, part)
            return [
                study.built_function(root, modules, own, goal.truncation)
                for goal, own, (root, modules) in zip(goals, events, built, strict=True)
            ]
        simplifying = budget.part(share=policy.SIMPLIFYING_SHARE)
        return [
            study.function(graph.any_of(map(graph.all_of, paths)), own, goal.truncation, simplifying)
            for goal, own, paths in zip(goals, events, all_paths, strict=True)
        ]

    def _paths(self, goal: Goal) -> Paths:
        allowed = self._study.allowed_states
        return [[*starmap(self._builders.literal, path), allowed] for path in goal.paths]

    def _deleted_terms(self, goal: Goal, delete_term: DeleteTerm) -> Paths:
        paths = []
        for path in goal.paths:
            literals = [
                literal
                for formula, logic in path
                for literal in delete_term.literals(formula, self._builders.under(logic))
            ]
            consistent = delete_term.without_contradictions(literals)
            paths.append([*literals, consistent, self._study.allowed_states])
        return paths

    def _events_under(self, paths: Paths) -> list[Node]:
        """The events of a goal's systems; none if it is plainly impossible."""
        graph = self._study.graph
        events = set[Node]()
        possible = [path for path in paths if graph.all_of(path) != FALSE]
        for literal in (literal for path in possible for literal in path if literal != TRUE):
            if literal not in self._events:
                self._events[literal] = graph.events_under(literal)
            events.update(self._events[literal])
        return sorted(events)
