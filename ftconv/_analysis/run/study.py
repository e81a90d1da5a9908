"""What all tops of one run share."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

from ftconv._analysis.dynamic.replacing import divided, static_model
from ftconv._analysis.dynamic.summary import module_warnings, solved_modules
from ftconv._analysis.dynamic.ties import check_independence
from ftconv._analysis.measures.choice import MeasureChoice
from ftconv._analysis.methods.table import METHODS, Input
from ftconv._analysis.results import Progress
from ftconv._analysis.run import policy
from ftconv._analysis.run.function import Function, SetKind
from ftconv._analysis.run.log import Stopwatch
from ftconv._analysis.run.weighted_sum import Top
from ftconv._analysis.settings import Settings
from ftconv._budget import Budget, Exhausted
from ftconv._errors import Code, InputError, LimitError
from ftconv._input.bare_rates import bare_rates_among, certain_rates
from ftconv._input.overrides.names import pattern_notes
from ftconv._input.overrides.replaced import by_settings
from ftconv._input.overrides.values import in_model_units, set_doubts
from ftconv._kernel.protocols import Weights
from ftconv._logic.builder import Builder
from ftconv._logic.literals import Literal, Node, node_of
from ftconv._logic.modules import Module, modules_of
from ftconv._logic.simplify import ever_simpler
from ftconv._model.diagrams.composite import has_standby
from ftconv._model.event_trees.plant import Plant
from ftconv._model.expressions.dependence import unset_problems, varies_with_time
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.expressions.expression import DEFAULT_MISSION_TIME
from ftconv._model.laws.time_unit import assumed_time_warnings
from ftconv._model.model import BasicEvent, Model
from ftconv._model.overrides import with_overrides
from ftconv._model.trees.common_cause import expand_groups
from ftconv._model.validation import value_problems
from ftconv._solve.bounds.interval import Bounds
from ftconv._solve.cut_sets.costs import Truncation
from ftconv._solve.exact.bdd_builder import BddBuilder
from ftconv._solve.exact.shared_leaves import is_mostly_a_huge_group
from ftconv._solve.probabilities import Probabilities
from ftconv._solve.sampling.sample_stream import CURRENT_STREAM, SampleStream
from ftconv._solve.time.flights import flight_caveats, mission_time_of, with_flights

if TYPE_CHECKING:
    from ftconv._solve.sampling.latin_hypercube import Sampling


class Needs:
    """The settings, as the questions that the analysis asks of them."""

    def __init__(
        self, settings: Settings, has_substitutions: bool, has_intervals: bool, measures: bool
    ) -> None:
        self.method = METHODS[settings.method]
        on_paths = settings.basis == "paths" and self.method.input is Input.CUT_OR_PATH_SETS
        self.basis = SetKind.PATH if on_paths else SetKind.CUT
        """The sets that the method works from, if any."""
        self.lists_cut_sets = settings.cut_sets != "none"
        approximates = has_substitutions or settings.success == "delete-term"
        self.finds_cut_sets = (
            self.lists_cut_sets or approximates or (self.method.works_on_sets and not on_paths)
        )
        self.finds_path_sets = settings.path_sets or on_paths
        self.by_mocus = settings.cut_sets == "mocus"
        self.sets_need_diagram = not self.by_mocus and (self.finds_cut_sets or self.finds_path_sets)
        self.keeps_diagrams = bool(settings.sweep) and self.method.input is Input.ENGINES
        """Whether the points of a sweep come from the diagrams."""
        self.measures = measures
        """Whether any result may be given in another measure than the probability at the mission time."""
        many_points = bool(settings.curve or settings.samples or self.keeps_diagrams or has_intervals)
        self.evaluates_diagram = self.finds_cut_sets or many_points or measures
        """Whether more is wanted than one probability: importance, a curve, samples or an interval."""
        wants_more = settings.curve or settings.samples
        self.mocus_gives_all = self.by_mocus and self.method.works_on_sets and not wants_more
        """Whether MOCUS gives the value and one bound, so that at most the other bound is to be sought."""


def idle_settings(settings: Settings, has_sequences: bool) -> Iterator[str]:
    """A warning for each setting that the method makes no use of."""
    method = METHODS[settings.method]
    if settings.success != "exact" and not has_sequences:
        yield "--success has no effect, as the model has no event tree"
    if settings.ie_terms and not method.stops_early:
        yield "--ie-terms has no effect on the value without --method ie"
    if settings.basis == "paths" and method.input is not Input.CUT_OR_PATH_SETS:
        takers = [name for name, other in METHODS.items() if other.input is Input.CUT_OR_PATH_SETS]
        yield f"--basis has no effect without --method {' or --method '.join(takers)}"
    elif settings.basis == "paths" and (settings.max_order is not None or settings.cutoff):
        yield "--max-order and --cutoff truncate cut sets only; the value comes from all path sets"


class Study:
    """A model with the settings applied, as one graph with the probability of each event."""

    def __init__(
        self,
        model: Model,
        settings: Settings,
        budget: Budget,
        sample_stream: SampleStream = CURRENT_STREAM,
        needs_measures: bool | None = None,
    ) -> None:
        """`needs_measures` is for a part of a run, which knows that already."""
        self.settings = settings
        substitutions = model.plant.substitutions.values() if model.plant else ()
        self.cut_set_substitutions = [substitution for substitution in substitutions if substitution.source]
        self.sample_stream = sample_stream
        self.budget = budget
        """All that is left of the run, which a method that was asked for by name may use up."""
        self.progress = Progress("preparing")
        self.stopwatch = Stopwatch(self.progress.phase)
        is_moot: dict[str, bool] = {
            Code.SAMPLES_ONLY: not settings.samples,
            Code.LONG_MISSION_ONLY: model.hours(settings.mission_time) < DEFAULT_MISSION_TIME,
            Code.FILE_CUTOFF: settings.cutoff is not None,
        }
        warnings = [warning for warning in model.warnings if not is_moot.get(warning.code)]
        self.warnings = list(map(str, warnings))
        self.caveats = [str(warning) for warning in warnings if warning.is_caveat]
        """Those of the warnings that say of all figures that they may not be those of the user's system."""
        if settings.overrides:
            self.warnings += pattern_notes(model, settings.overrides).values()
            self.add_caveats(*set_doubts(model, settings.overrides))
        if settings.overrides or settings.mission_time is not None:
            changed = with_checked_values(model, settings.overrides, model.hours(settings.mission_time))
            replaced = by_settings(model, settings.overrides, settings.mission_time)
            changed.replaced = (*model.replaced, *replaced)
            model = changed
            rates = certain_rates(model, bare_rates_among(model, settings.overrides))
            self.add_caveats(*(str(rate) for rate in rates if not is_moot.get(rate.code)))
        if problems := unset_problems(model):
            raise InputError(problems)
        self.mission_time = mission_time_of(model, settings.mission_time)
        if settings.mission_time is None:
            self.add_caveats(*assumed_time_warnings(model))
        self.model = self.as_analysed(model, self.mission_time)
        self.add_caveats(*flight_caveats(self.model, self.mission_time))
        self.plant = self.model.plant or Plant()
        self.builder = Builder(self.model)
        self.graph = self.builder.graph
        self.bdds = BddBuilder(self.graph)
        self.events = [BasicEvent("", 0.0), *(self.model.basic_events[name] for name in self.graph.names[1:])]
        """By node; the first stands for the constant."""
        self.size = len(self.events) + len(self.model.gates)
        evaluator = Evaluator(self.model.parameters, self.mission_time)
        evaluator.meter = budget.part(share=policy.CHAIN_SOLVING_SHARE)
        self.probabilities = self._event_probabilities(evaluator)
        self.modules = solved_modules(self.model, evaluator) if self.model.modules else {}
        """The dynamic modules that have data."""
        self.warnings += module_warnings(self.model, self.modules)
        self.choice = MeasureChoice(self.model, settings)
        if needs_measures is None:
            needs_measures = self.choice.bears_on(self.model, self.mission_time)
        self.needs = Needs(settings, bool(self.cut_set_substitutions), bool(self.intervals), needs_measures)
        self._simplified: dict[Literal, tuple[Literal, list[Module]]] = {}

    def as_analysed(self, model: Model, mission_time: float, earlier: Model | None = None) -> Model:
        """With plain events for groups and dynamic modules. The chains of an `earlier` one serve again."""
        model = with_plain_blocks(model)
        if model.is_dynamic:
            model = static_model(divided(model, self.settings.tops), mission_time, self.budget, earlier)
        return with_flights(model)

    @cached_property
    def intervals(self) -> dict[Node, Bounds]:
        """Those of the dynamic modules that are not exact. `probabilities` has their upper ends."""
        bounds = {node_of(self.builder.event(name)): module.bounds for name, module in self.modules.items()}
        return {node: each for node, each in bounds.items() if each.lower < each.upper}

    @cached_property
    def top_count(self) -> int:
        return len(self.settings.tops or self.model.tops)

    @cached_property
    def allowed_states(self) -> Literal:
        """What the substitutions without a source ask of every top and sequence."""
        return self.builder.allowed_states()

    @cached_property
    def own_probabilities(self) -> dict[str, float]:
        """That of each event by name, where no path or phase has set another."""
        return {name: self.probabilities.true[node] for node, name in enumerate(self.graph.names) if node}

    @cached_property
    def steady_probabilities(self) -> dict[str, float | None]:
        """The same, but None for an event that changes with time."""
        events = self.model.basic_events
        return {
            name: None if varies_with_time(self.model, [events[name].value]) else probability
            for name, probability in self.own_probabilities.items()
        }

    @cached_property
    def values(self) -> dict[str, float | None]:
        """That of each event by name at the mission time, or None if it has no data."""
        names = [event.name for event in self.events]
        return {name: self.known_probability(node, SetKind.CUT) for node, name in enumerate(names)}

    def add_caveats(self, *messages: str) -> None:
        self.warnings += messages
        self.caveats += messages

    def warn(self, top: Top, *messages: str) -> None:
        self.warnings += [about_top(top.name, message) for message in messages]

    def tell(self, phase: str, top: Top) -> None:
        """Note where the run stands."""
        self.progress = Progress(phase, top.name, *top.bounds)
        self.stopwatch.enter(phase)

    def member_probabilities(self, kind: SetKind) -> Weights:
        """For each event, the probability that it has failed or, for path sets, that it works."""
        return self.probabilities.false if kind is SetKind.PATH else self.probabilities.true

    def known_probability(self, event: Node, kind: SetKind) -> float | None:
        """That of one event, or None if it has no data."""
        return None if self.events[event].value is None else self.member_probabilities(kind)[event]

    @cached_property
    def sampling(self) -> Sampling:
        """The draws that all samples of this run share."""
        from ftconv._solve.sampling.latin_hypercube import Sampling

        count = self.settings.samples or 0
        return Sampling(self.model, self.mission_time, count, self.settings.seed, self.sample_stream)

    def function(self, root: Literal, events: list[Node], truncation: Truncation, budget: Budget) -> Function:
        """A literal as a function to solve, simplified if the budget allows."""
        if root not in self._simplified:
            simpler = root
            with suppress(Exhausted):
                for rules_done, form in enumerate(ever_simpler(self.graph, root), start=1):
                    simpler = form
                    budget.spend(0)
                    if rules_done == 1 and self.is_huge_group(form, events):
                        break
            self._simplified[root] = simpler, modules_of(self.graph, simpler)
        function = self.built_function(*self._simplified[root], events, truncation)
        function.as_written = root
        return function

    def is_huge_group(self, root: Literal, events: list[Node]) -> bool:
        """Whether a literal is best solved by its shape, as gates over a huge common-cause group."""
        if len(events) < policy.LEAST_CAUSES_OF_A_HUGE_GROUP:
            return False
        return is_mostly_a_huge_group(self.graph, root)

    def built_function(
        self, root: Literal, modules: list[Module], events: list[Node], truncation: Truncation
    ) -> Function:
        """A literal that is simplified already, as a function to solve."""
        if self.model.modules:
            check_independence(self.model, [self.graph.names[event] for event in events])
        quantified = all(self.events[event].value is not None for event in events)
        return Function(root, modules, self.graph.is_coherent(root), truncation, events, quantified)

    def _event_probabilities(self, evaluator: Evaluator) -> Probabilities:
        """An event without data counts as certain, so that no set is lost wherever sets are pruned."""
        values = {id(event.value): event.value for event in self.events}  # a group's causes share theirs
        known = {
            key: (1.0, 0.0) if value is None else evaluator.probabilities(value)
            for key, value in values.items()
        }
        pairs = [known[id(event.value)] for event in self.events]
        return Probabilities([true for true, _ in pairs], [false for _, false in pairs])


def about_top(name: str, message: str) -> str:
    return f"top '{name}': {message}"


def with_checked_values(model: Model, values: Mapping[str, float | str], mission_time: float | None) -> Model:
    """With these values set. Raises InputError unless all are valid at that time, or else at its own."""
    changed = with_overrides(model, in_model_units(model, values))
    if problems := value_problems(changed, changed.hours(mission_time)):
        raise InputError(problems)
    return changed


def with_plain_blocks(model: Model) -> Model:
    """With events and gates for common-cause groups, and for composite and standby blocks."""
    model = expand_groups(model)
    if not has_standby(model):
        return model
    from ftconv._formats.convert.standby import without_standby

    return without_standby(model)


def cannot_finish(top: str, what: str, instead: str) -> LimitError:
    """The error for a method that was asked for by name and that did not finish."""
    return LimitError(f"top '{top}': {what} cannot finish within the time and memory limits; use {instead}")
