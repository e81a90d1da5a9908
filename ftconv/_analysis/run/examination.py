"""From a function that is solved as far as it will be, to its findings."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from ftconv._analysis.dynamic.intervals import enclosing
from ftconv._analysis.figures.time_figures import system_of
from ftconv._analysis.figures.underflow import with_proved_zeros
from ftconv._analysis.lazy_ranking import MOST_HELD, LazyRanking
from ftconv._analysis.measures.examination import add_measures
from ftconv._analysis.methods.answers import Task
from ftconv._analysis.methods.table import FOR_APPROXIMATIONS, Method
from ftconv._analysis.results import MinimalSet
from ftconv._analysis.run.findings import Findings, KeptDiagram, Sensitivity, SetSummary
from ftconv._analysis.run.function import Approximation, Function, MethodAnswer, SetKind
from ftconv._analysis.run.minimal_sets import settled_events
from ftconv._analysis.run.study import Study, cannot_finish
from ftconv._analysis.run.weighted_sum import Found, Top, WeightedSum
from ftconv._budget import Budget, Exhausted
from ftconv._errors import LimitError
from ftconv._kernel import families, probability, sensitivity
from ftconv._kernel.circuit import Circuit
from ftconv._logic.literals import Node
from ftconv._solve.bounds.interval import Bounds
from ftconv._solve.cut_sets.family import Family
from ftconv._solve.cut_sets.ranking import Ranking
from ftconv._solve.probabilities import Undefined

if TYPE_CHECKING:
    from ftconv._solve.sampling.latin_hypercube import Samples

BYTES_A_SAMPLE = 24
"""Itself, and two copies while the statistics are taken."""

_MOST_SPELLED = 1e15  # sets, in a message


def examine(study: Study, top: Top, budget: Budget, grace: Budget) -> Found:
    """The findings of each of a sum's functions. Raises LimitError if the method cannot finish.

    `grace` is for the quick last steps, which may run a little past the time limit.
    """
    study.tell("computing the results", top)
    answers: Sequence[MethodAnswer | None] = [None] * len(top.terms)
    if top.quantified:
        try:
            answers = answers_by(study, top, study.needs.method, study.needs.basis, study.budget)
        except (Exhausted, MemoryError, RecursionError):
            raise _method_cannot_finish(study, top) from None
    terms = []
    for term, answer in zip(top.terms, answers, strict=True):
        found = _plain_findings(study, term.function, answer)
        with suppress(Exhausted, MemoryError):
            _add_sets(study, term.function, found, grace, all_tie=not term.weight(top.quantity))
        terms.append(term.of(found))
    if top.quantified and study.settings.samples:
        for function, summed in zip(top.functions, terms, strict=True):
            summed.function.samples = _samples(study, function, budget)
    for function, summed in zip(top.functions, terms, strict=True):
        add_measures(study, function, summed.function, top.measures, budget)
    whole = WeightedSum(top.subject, top.label, top.quantity, terms, top.quantities, top.limited)
    return replace(whole, measures=top.measures, caveats=top.caveats)


def answers_by(study: Study, top: Top, method: Method, basis: SetKind, budget: Budget) -> list[MethodAnswer]:
    """A method's answer for each term. Raises Exhausted."""
    answers = []
    for function in top.functions:
        task = Task(function, study.graph, study.probabilities, basis, study.settings.ie_terms, budget)
        answer = _approximate_answer(method, task) if function.approximation else method.answer(task)
        answer = with_proved_zeros(study, function, answer)
        if study.intervals:
            answer = enclosing(answer, function, study.probabilities, study.intervals)
        answers.append(answer)
    return answers


def _approximate_answer(method: Method, task: Task) -> MethodAnswer:
    """What the method makes of cut sets that are not those of the logic, within the bounds of the logic.

    After substitutions, the bounds also enclose the union of the new sets.
    """
    function = task.function
    sets_alone = replace(function, coherent=True, bounds=Bounds(), engine=None, complement=None)
    on_sets = method if method.works_on_sets else FOR_APPROXIMATIONS
    bounds = function.bounds
    try:
        answer = on_sets.answer(task._replace(function=sets_alone, basis=SetKind.CUT))
    except (Exhausted, MemoryError):
        if not method.takes_any_answer:
            raise
        if function.approximation is Approximation.SUBSTITUTION:
            bounds = Bounds()  # nothing is known of the new sets
        function.approximation = Approximation.UNFINISHED
        function.limited = True
        return MethodAnswer(bounds.upper, bounds, exact=False)
    if function.approximation is Approximation.SUBSTITUTION:
        bounds = Bounds(min(bounds.lower, answer.bounds.lower), max(bounds.upper, answer.bounds.upper))
    return MethodAnswer(answer.value, bounds, exact=False)


def _plain_findings(study: Study, function: Function, answer: MethodAnswer | None) -> Findings:
    names = study.graph.names
    found = Findings(
        events={names[event]: study.known_probability(event, SetKind.CUT) for event in function.events},
        quantified=function.quantified,
        coherent=function.coherent,
        engine=function.engine,
        bounds=function.bounds,
        has_diagram=function.has_diagram,
        has_any_diagram=function.has_any_diagram,
        limited=function.limited,
        approximation=function.approximation,
        answer=answer,
    )
    if study.needs.keeps_diagrams and function.diagram and not function.approximation:
        leaves = {leaf: names[leaf] for leaf in function.diagram.leaves}
        true, false = study.probabilities
        pairs = [(true[leaf], false[leaf]) for leaf in leaves]
        found.kept = KeptDiagram(function.diagram, leaves, pairs, frozenset(found.events), function.coherent)
    for kind in SetKind:
        if family := function.sets(kind):
            found.searched[kind] = family.coverage
            found.settled[kind] = [names[event] for event in settled_events(study, function, kind)]
            if family.is_empty:
                found.found_none.add(kind)
    return found


def _add_sets(study: Study, function: Function, found: Findings, budget: Budget, all_tie: bool) -> None:
    """Add the sets that are to be listed, and then the sensitivity. Raises Exhausted."""
    cut_sets = function.cut_sets if study.needs.lists_cut_sets else None
    if cut_sets:
        found.sets[SetKind.CUT] = _summary(study, cut_sets, SetKind.CUT, budget, all_tie)
    if study.settings.path_sets and function.path_sets:
        found.sets[SetKind.PATH] = _summary(study, function.path_sets, SetKind.PATH, budget, all_tie)
    if cut_sets and function.quantified:
        found.sensitivity = _sensitivity(study, function, cut_sets, budget)


def _summary(study: Study, family: Family, kind: SetKind, budget: Budget, all_tie: bool) -> SetSummary:
    """With `all_tie`, for a term of weight 0, the sets are ranked by their orders and names alone."""
    circuit = family.circuit
    circuit.meter = budget
    by_order = families.count_by_order(circuit)
    count = sum(by_order.values())
    wanted = count if study.settings.listed is None else min(count, study.settings.listed)
    known = {event: study.known_probability(event, kind) for event in circuit.leaves}
    if all_tie:
        known = {event: None if value is None else 0.0 for event, value in known.items()}
    likeliest = _Likeliest(circuit, known, {event: study.graph.names[event] for event in known}, wanted)
    ranked = tuple(likeliest.sets()) if wanted <= MOST_HELD else LazyRanking(wanted, likeliest.streamed)
    total = families.weight(circuit, study.member_probabilities(kind))
    by_name = {likeliest.names[event]: value for event, value in known.items()}
    return SetSummary(family.coverage, by_order, total, ranked, by_name)


@dataclass(frozen=True)
class _Likeliest:
    """The first sets of a family, with all that it takes to list them later."""

    circuit: Circuit
    probabilities: Mapping[Node, float | None]
    names: Mapping[Node, str]
    count: int

    def sets(self) -> Iterator[MinimalSet]:
        if self.count:
            for events, product in Ranking(self.circuit, self.probabilities).sets(self.count):
                yield MinimalSet(tuple([self.names[event] for event in events]), product)

    def streamed(self) -> Iterator[MinimalSet]:
        self.circuit.meter = Budget.unlimited()
        return self.sets()


def _sensitivity(study: Study, function: Function, cut_sets: Family, budget: Budget) -> Sensitivity:
    names, true = study.graph.names, study.probabilities.true
    diagram = function.best_diagram(budget)
    value, _ = probability.evaluate(diagram, *study.probabilities)
    conditionals = sensitivity.conditionals(diagram, *study.probabilities)
    cut_sets.circuit.meter = budget
    shares = families.shares(cut_sets.circuit, true) or {}
    return Sensitivity(
        value=value,
        conditionals={names[event]: given for event, given in conditionals.items()},
        shares={names[event]: share for event, share in shares.items()},
        log_total=families.log_weight(cut_sets.circuit, true),
    )


def _samples(study: Study, function: Function, budget: Budget) -> Samples | str | None:
    """The samples; or why there are none; or None if they do not fit the limits."""
    try:
        budget.reserve(BYTES_A_SAMPLE * study.sampling.count)
        return study.sampling.of_system(system_of(study, function, budget))
    except Undefined as reason:
        return str(reason)
    except (Exhausted, MemoryError):
        return None


def _method_cannot_finish(study: Study, top: Top) -> LimitError:
    method, basis = study.needs.method, study.needs.basis
    what = f"--method {method.name}"
    count = 0.0
    for function in top.functions:
        if family := function.sets(basis):
            family.circuit.meter = Budget.unlimited()
            count += families.weight(family.circuit, dict.fromkeys(family.circuit.leaves, 1.0))
    if method.works_on_sets and count:
        in_words = f"{count:,.0f}" if count < _MOST_SPELLED else f"more than {_MOST_SPELLED:g}"
        what += f" over {in_words} {basis.value} sets"
    instead = "--method bdd" if top.has_diagrams else "--method auto"
    if method.advice:
        instead += f", or {method.advice}"
    return cannot_finish(top.name, what, instead)
