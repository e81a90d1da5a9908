"""The sequences, totals and phases of a plant: each is solved as a weighted sum, and gets its result."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import replace

from ftconv._analysis.event_trees.dispatch import Dispatcher, GoalSolver
from ftconv._analysis.event_trees.goals import Summand
from ftconv._analysis.event_trees.overlaps import overlap_warnings
from ftconv._analysis.event_trees.pieces import context_of
from ftconv._analysis.event_trees.plan import Planned, planned_results
from ftconv._analysis.figures.estimates import estimates_of
from ftconv._analysis.figures.time_figures import shared_cause_caveats
from ftconv._analysis.measures.answers import uneven_frequency
from ftconv._analysis.measures.choice import Equipment
from ftconv._analysis.results import Progress, Result, Results
from ftconv._analysis.run import policy
from ftconv._analysis.run.assembly import result_of, settled_events_warnings
from ftconv._analysis.run.study import Study
from ftconv._analysis.run.weighted_sum import Factor, Found, Quantity, WeightedSum
from ftconv._budget import Budget, Exhausted
from ftconv._errors import LimitError, bad_input, some
from ftconv._model.event_trees.plant import Plant
from ftconv._model.event_trees.subject import Kind, Subject, names_meant_by
from ftconv._solve.probabilities import Undefined
from ftconv._workers.placement import Placement

_MOST_NAMED = 3  # results, in a warning that holds for many


class PlantRun:
    """One run's work on the event trees and the alignments of its model."""

    def __init__(
        self, study: Study, tell: Callable[[Progress], None], placement: Placement, cleanup: ExitStack
    ) -> None:
        """`cleanup` ends the workers, which start as early as they can."""
        context = context_of(study)
        dispatcher = Dispatcher(context, placement)
        cleanup.callback(dispatcher.close)
        if not study.settings.tops:
            dispatcher.expect(sum(len(tree.sequences) for tree in study.plant.event_trees.values()))
        self._study = Study(
            context.model, context.settings, study.budget, context.sample_stream, context.needs_measures
        )
        self._whole_run = study
        self._budget = study.budget
        self._solver = GoalSolver(context, dispatcher, tell)
        self._tell = tell
        self._caveats: list[str] = []
        self._planned = planned_results(self._study, tops_for_phases(study), self._as_frequency)
        self._overlaps = overlap_warnings(self._study)
        self.names = dict.fromkeys(planned.name for planned in self._planned)
        """Of all results that can be asked for."""
        self.findings = self._solver.findings

    def added_to(self, results: Results, budget: Budget) -> Results:
        """With those that `--top` names, each with its phases, or with all; and with their own caveats.

        Raises InputError and LimitError.
        """
        asked = set(results.settings.tops)
        wanted = [
            planned for planned in self._planned if not asked or asked & {planned.name, planned.subject.name}
        ]
        self._budget = budget
        summands = [planned.summands() for planned in wanted]
        sums = [(planned.name, own) for planned, own in zip(wanted, summands, strict=True)]
        summed = {
            place: self._result(wanted[place], summands[place])
            for place in self._solver.as_solved(sums, budget.part(share=1 - policy.SUMMING_SHARE))
        }
        sequences: list[Result] = []
        totals: list[Result] = []
        phases: list[Result] = []
        about: dict[str, list[str]] = {}
        caveats = set[str]()
        for place, planned in enumerate(wanted):
            result, messages = summed[place]
            if planned.subject.alignment:
                phases.append(result)
            elif planned.subject.kind.is_total:
                totals.append(result)
            else:
                sequences.append(result)
            caveats.update(result.answer.caveats)
            for message in dict.fromkeys(messages):
                about.setdefault(message, []).append(planned.name)
        if wanted and self._study.settings.curve:
            about["no curve is given for sequences, totals and phases"] = [planned.name for planned in wanted]
        warnings = {message: f"{some(names, _MOST_NAMED)}: {message}" for message, names in about.items()}
        if any(planned.subject.kind is not Kind.TOP for planned in wanted):
            self._caveats += self._overlaps
            self._caveats += shared_cause_caveats(self._whole_run, self._study.plant.names_in_formulas())
        self._whole_run.warnings += warnings.values()
        self._whole_run.add_caveats(*self._caveats)
        self._whole_run.warnings += settled_events_warnings(list(self.findings.values()))
        own_caveats = tuple(warning for message, warning in warnings.items() if message in caveats)
        return replace(
            results,
            sequences=tuple(sequences),
            totals=tuple(totals),
            phases=tuple(phases),
            caveats=own_caveats,
        )

    def _result(self, planned: Planned, summands: list[Summand]) -> tuple[Result, list[str]]:
        """A result with its warnings, which must not depend on the order in which the pieces were solved."""
        if planned.subject.kind.is_total:
            self._tell(Progress("summing the results", planned.name))
        top = self._sum(planned, summands)
        return result_of(self._study, top), top.warnings

    def _sum(self, planned: Planned, summands: list[Summand]) -> Found:
        terms = [summand.of(self.findings[summand.function]) for summand in summands]
        quantities = quantities_of(planned.subject, summands)
        in_frequency = Quantity.FREQUENCY in quantities and planned.subject.kind is not Kind.SEQUENCE
        quantity = Quantity.FREQUENCY if in_frequency else Quantity.PROBABILITY
        top = WeightedSum(planned.subject, planned.label, quantity, terms, quantities)
        if summands:
            top.measures = summands[0].function.measures
        else:
            nothing = Equipment(self._study.model, self._study.mission_time, [])
            top.measures = self._study.choice.measures(nothing, is_frequency=True)
        top.warnings += _data_warnings(top)
        top.caveats += _frequency_caveats(self._study.plant, top)
        return top

    def _as_frequency(self, planned: Planned) -> Factor | None:
        """The figure of a gate or a consequence, which an initiator takes for its frequency."""
        summands = planned.summands()
        self._solver.solve([(planned.name, summands)], self._budget.part(share=policy.FREQUENCY_SHARE))
        top = self._sum(planned, summands)
        estimate = estimates_of(top).get(top.headline)
        if estimate is None:
            return None
        model = self._study.model
        events = model.events_among(name for found in top.functions for name in found.events)
        equipment = Equipment(model, self._study.mission_time, events, self._study.plant.values())
        if equipment.is_restored:
            self._caveats.append(uneven_frequency(planned.name))
        if not self._study.settings.samples:
            return Factor(estimate, estimate.value)
        from ftconv._analysis.figures.uncertainty import samples_of

        try:
            return Factor(estimate, samples_of(self._study, top).values)
        except Undefined as reason:
            raise bad_input(f"the frequency '{planned.name}' cannot be sampled: {reason}") from None
        except (Exhausted, MemoryError):
            raise LimitError(
                f"the samples of '{planned.name}' do not fit the time and memory limits; ask for fewer"
            ) from None


def _data_warnings(top: Found) -> Iterator[str]:
    lacking = sorted({term.initiator for term in top.terms if term.initiator and not term.frequency})
    if not top.quantified:
        events = {event for found in top.functions for event, value in found.events.items() if value is None}
        if top.subject.kind is Kind.TOP:
            events.update(lacking)
        yield f"no probability is given, as these events have no data: {some(sorted(events))}"
    if not top.quantities:
        yield f"no figure is given, as these initiators have no frequency: {some(lacking)}"


def _frequency_caveats(plant: Plant, top: Found) -> Iterator[str]:
    if top.quantities != (Quantity.PROBABILITY,):
        return
    initiators = sorted({term.initiator for term in top.terms if term.initiator})
    if top.subject.kind.is_total and len(initiators) > 1:
        yield "the initiators have no frequencies, so their conditional probabilities are just added"
    if without_data := [name for name in initiators if plant.initiators[name].frequency]:
        yield f"the frequency of {some(without_data)} has no data, so the figure is a conditional probability"


def tops_for_phases(study: Study) -> list[str]:
    """The gates, events and diagrams that the settings name, alone or in a phase; else the model's tops."""
    model = study.model
    if not study.settings.tops:
        return model.tops
    names = [name for asked in study.settings.tops for name in names_meant_by(asked)]
    return [name for name in dict.fromkeys(names) if name in model.diagrams or model.event(name)]


def quantities_of(subject: Subject, summands: list[Summand]) -> tuple[Quantity, ...]:
    """The figures that a result has. A probability is conditional on an initiator, if there is one."""
    initiators = {summand.initiator for summand in summands}
    with_frequency = {summand.initiator for summand in summands if summand.frequency}
    if subject.kind is Kind.TOP:
        return (Quantity.PROBABILITY,) if initiators == {None} else (Quantity.FREQUENCY,)
    if with_frequency == initiators:
        return (Quantity.PROBABILITY, Quantity.FREQUENCY) if len(initiators) == 1 else (Quantity.FREQUENCY,)
    return () if with_frequency else (Quantity.PROBABILITY,)
