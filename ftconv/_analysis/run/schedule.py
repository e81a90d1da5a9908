"""The order of the work, such that a hard top starves no other. `policy.py` has the numbers.

1. The exact engines work in rounds of rising effort, the smallest top first. A top that has its BDD is
   finished at once.
2. Once the run proves slow, every top gets a first answer: a quick BDD, or else a rough interval. All that
   are left go to the engines in the background, and the rounds go on. If those engines answer, a top still
   wants its BDD for its minimal sets, but after the tops that have no answer yet.
3. The tops that are left get bounds that are near enough to be of use, and then their likeliest cut sets.
4. Those that are still not exact have their bounds tightened in turn until time is up.
"""

from collections.abc import Callable

from ftconv._analysis.engines import EnginePool, is_wide_network
from ftconv._analysis.methods.table import Input
from ftconv._analysis.run import policy
from ftconv._analysis.run.function import Function
from ftconv._analysis.run.log import log
from ftconv._analysis.run.minimal_sets import find_sets
from ftconv._analysis.run.study import Study, cannot_finish
from ftconv._analysis.run.tighteners import OpenBounds, is_within
from ftconv._analysis.run.weighted_sum import Top
from ftconv._budget import Budget, Exhausted
from ftconv._model.measures import Measure

Finish = Callable[[Top, Budget], None]


class Scheduler:
    """Solves all tops, and hands each to `finish` when nothing more will be learnt of it."""

    def __init__(self, study: Study, tops: list[Top], finish: Finish, budget: Budget) -> None:
        self._study = study
        self._needs = study.needs
        self._method = study.needs.method
        self._open = list(tops)
        self._finish = finish
        self._budget = budget
        self._engines = EnginePool(study, budget.limits)
        self._bounds = OpenBounds(study, self._engines.collect)
        self._effort_in_vain = 0

    def run(self) -> None:
        """Finish every top."""
        try:
            self._solve_huge_groups()
            self._run_engines()
            self._make_bounds_useful()
            self._find_likeliest_sets()
            self._finish_bounds()
        finally:
            self._engines.close_background()
        self._engines.collect()
        for top, budget in policy.in_equal_shares(self._open, self._budget):
            self._finish(top, budget)

    def _solve_huge_groups(self) -> None:
        """Their shape gives the probability, and their BDDs are out of reach."""
        if self._method.insists_on_bdd:
            return
        for top in self._open:
            is_huge = any(self._study.is_huge_group(each.root, each.events) for each in top.functions)
            if is_huge and self._lacks_bounds(top):
                budget = self._budget.part(share=policy.HUGE_GROUP_SHARE)
                self._bounds.tighten([top], budget, ratio=0.0, effort=policy.ROUGH_BOUNDS_EFFORT)

    def _run_engines(self) -> None:
        share = policy.ONLY_ENGINE_SHARE if self._method.insists_on_bdd else policy.ENGINES_SHARE
        budget = self._budget.part(share=share)
        patience = self._budget.part(share=policy.SLOW_SHARE)
        tops = [top for top in sorted(self._open, key=_size) if not top.engine or self._wants_diagram(top, 0)]
        waiting = dict.fromkeys(tops, 0)  # with the effort that each has had
        was_slow = False
        while waiting and budget.seconds:
            in_round = self._next_round(waiting)
            for top in in_round:
                effort = min(waiting[top] + policy.FIRST_TURN_EFFORT, policy.LONGEST_TURN_EFFORT)
                rivals = sum(other in waiting for other in in_round)
                self._take_turn(top, budget.part(share=policy.turn_share(rivals), steps=effort), waiting)
                if not was_slow and self._is_slow(patience):
                    was_slow = True
                    self._answer_all(waiting)
                    budget = self._before_sets(share)  # those answers cost the BDDs nothing
                    break  # to a round of those that still have no answer
        self._engines.close_foreground()
        if self._open and self._method.insists_on_bdd:
            raise cannot_finish(self._open[0].name, "the decision diagram", "--method auto")
        for top in self._open:
            self._race(top)

    def _is_slow(self, patience: Budget) -> bool:
        if self._method.insists_on_bdd or self._needs.mocus_gives_all:
            return False  # no other engine may join in
        in_vain = self._effort_in_vain
        return in_vain >= policy.SLOW_EFFORT or (in_vain > 0 and not patience.seconds)

    def _answer_all(self, waiting: dict[Top, int]) -> None:
        """Answer each top in the cheapest way, before any gets more work on its BDD."""
        self._give_quick_turns(waiting)
        self._give_rough_bounds()
        handing_over = self._budget.part(share=policy.HANDING_ALL_OVER_SHARE)
        for top in sorted(self._open, key=_size):
            if handing_over.seconds:
                self._race(top)
        self._engines.give_way(self._before_sets(policy.GIVING_WAY_SHARE))
        unanswered = sum(map(self._lacks_bounds, self._open))
        if self._budget.seconds < unanswered * policy.LEAST_SECONDS_FOR_A_DIAGRAM:
            self._make_bounds_useful()
        for top, spent in list(waiting.items()):
            if spent and not self._wants_diagram(top, spent):
                del waiting[top]

    def _give_quick_turns(self, waiting: dict[Top, int]) -> None:
        """To the tops that have had no turn, as a large one can be easy."""
        budget = self._budget.part(share=policy.QUICK_TURNS_SHARE)
        for top in [top for top, spent in waiting.items() if not spent]:
            if budget.seconds:
                self._take_turn(top, budget.part(steps=policy.QUICK_TURN_EFFORT), waiting, may_race=False)

    def _give_rough_bounds(self) -> None:
        """To one top after another, while the engines in the background are kept busy."""
        budget = self._budget.part(share=policy.ROUGH_BOUNDS_SHARE)
        for top in filter(self._lacks_bounds, sorted(self._open, key=_size)):
            if not any(is_wide_network(self._study, function) for function in top.functions):
                part = budget.part(share=policy.ROUGH_BOUNDS_A_TOP_SHARE)
                self._bounds.tighten([top], part, policy.ROUGH_RATIO, policy.ROUGH_BOUNDS_EFFORT)
            if budget.seconds and not self._engines.have_queue():
                self._race(top)

    def _next_round(self, waiting: dict[Top, int]) -> list[Top]:
        """The tops whose turn it is. Those without an answer come first.

        Of the others, the hard ones go one by one, as a BDD that is half built gives no cut sets.
        """
        self._engines.collect()
        young = [top for top, spent in waiting.items() if spent < policy.FIRST_ANSWER_EFFORT]
        if unanswered := [top for top in young if not top.engine]:
            return unanswered
        if maybe_easy := [top for top in young if waiting[top] < policy.EASY_DIAGRAM_EFFORT]:
            return maybe_easy
        return [young[0]] if young else list(waiting)

    def _take_turn(self, top: Top, turn: Budget, waiting: dict[Top, int], may_race: bool = True) -> None:
        """Work on each open function of a top. It stays among the waiting if it wants another turn."""
        waiting[top] += int(turn.steps)
        self._study.tell("building the decision diagram", top)
        open_functions = [function for function in _with_helpers(top) if not function.has_bdd]
        lacking = set()
        for function, part in policy.in_equal_shares(open_functions, turn):
            try:
                self._engines.take_turn(function, part.part(steps=turn.steps))
            except Exhausted as error:
                lacking.add(error.resource)
            except MemoryError:
                lacking.add("memory")
        if not lacking:
            del waiting[top]
            self._finish_solved(top)
            return
        self._effort_in_vain += int(turn.steps)
        if may_race and lacking != {"work"}:
            self._race(top)
        if lacking == {"memory"} or not self._wants_diagram(top, waiting[top]):
            del waiting[top]

    def _finish_solved(self, top: Top) -> None:
        self._open.remove(top)
        self._bounds.forget(top)
        others_wait = self._open and self._method.takes_any_answer
        budget = self._budget.part(share=policy.SOLVED_TOP_SHARE if others_wait else 1.0)
        find_sets(self._study, top, budget.part(share=policy.SOLVED_TOP_SETS_SHARE), self._budget)
        self._finish(top, budget)

    def _race(self, top: Top) -> None:
        if not self._needs.mocus_gives_all and (self._lacks_bounds(top) or self._lacks_circuit(top)):
            was_raced = any(function.raced for function in top.functions)
            for function in top.functions:
                self._engines.race(function, self._budget.part(share=policy.HANDING_OVER_SHARE))
            if not was_raced and any(function.raced for function in top.functions):
                log("the engines in the background take on top '%s' too", top.name)

    def _wants_diagram(self, top: Top, spent: int) -> bool:
        self._engines.collect()
        if self._needs.sets_need_diagram or self._method.insists_on_bdd:
            return True
        if self._needs.mocus_gives_all and not all(function.coherent for function in top.functions):
            return spent < policy.DIAGRAM_FOR_A_BOUND_EFFORT
        if self._lacks_bounds(top) or self._lacks_circuit(top):
            return True
        lacks_diagram = self._needs.evaluates_diagram and not top.has_diagrams
        return lacks_diagram and spent < policy.OPTIONAL_DIAGRAM_EFFORT

    def _lacks_circuit(self, top: Top) -> bool:
        """Whether a tightener has found an exact probability, and the result needs more than that number."""
        return any(
            self._needs.evaluates_diagram or not 0 < function.bounds.lower < 1 - policy.LEAST_COMPLEMENT
            for function in top.functions
            if function.exact and function.complement is None and not function.diagram
        )

    def _lacks_bounds(self, top: Top) -> bool:
        """Whether the result needs a bound that no engine has given, and that the method does not prove."""
        if not top.quantified or self._method.input is Input.LOGIC:
            return False
        sets_prove_bounds = self._method.works_on_sets and self._needs.by_mocus
        return any(
            not function.exact and not (sets_prove_bounds and function.coherent) for function in top.functions
        )

    def _find_likeliest_sets(self) -> None:
        bounds_follow = any(map(self._lacks_bounds, self._open))
        work_follows = bounds_follow or self._study.settings.samples or self._study.settings.curve
        budget = self._budget.part(share=policy.SETS_BEFORE_MORE_SHARE if work_follows else policy.SETS_SHARE)
        for top, part in policy.in_equal_shares(list(self._open), budget):
            self._engines.collect()
            find_sets(self._study, top, part, self._budget)
            if top.has_diagrams:  # nothing more will be learnt, and at the end there is little time to rank
                share = 1 / len(self._open)
                self._open.remove(top)
                self._finish(top, self._budget.part(share=share))

    def _make_bounds_useful(self) -> None:
        self._tighten_bounds(self._before_sets(policy.USEFUL_BOUNDS_SHARE), policy.USEFUL_RATIO)

    def _finish_bounds(self) -> None:
        """Until time is up; but beside a value from MOCUS, only until they are useful."""
        budget = self._leaving_each(policy.SECONDS_FOR_A_RESULT)
        if any(set(top.measures) != {Measure.PROBABILITY} for top in self._open):
            budget = budget.part(share=policy.BOUNDS_BEFORE_MEASURES_SHARE)
        if not self._needs.mocus_gives_all:
            self._tighten_bounds(budget, ratio=0.0)
            return
        self._tighten_bounds(budget, policy.USEFUL_RATIO)
        for top in filter(self._lacks_bounds, self._open):
            top.limited |= not all(is_within(function, policy.USEFUL_RATIO) for function in top.functions)

    def _tighten_bounds(self, budget: Budget, ratio: float) -> None:
        """Work on the functions whose upper bound is at least so many times the lower."""
        share = policy.BOUNDS_SHARE if self._method.takes_any_answer else policy.BOUNDS_BEFORE_METHOD_SHARE
        self._bounds.tighten(filter(self._lacks_bounds, self._open), budget.part(share=share), ratio)

    def _before_sets(self, share: float) -> Budget:
        """A share of the time that the sets and the results of the open tops can spare."""
        has_sets = self._needs.finds_cut_sets or self._needs.finds_path_sets
        seconds = policy.SECONDS_FOR_SETS_AND_RESULT if has_sets else policy.SECONDS_FOR_A_RESULT
        return self._leaving_each(seconds).part(share=share)

    def _leaving_each(self, seconds: float) -> Budget:
        return policy.keeping_back(seconds * len(self._open), self._budget)


def _size(top: Top) -> int:
    """The gates of its largest module, which the work grows with."""
    return max((len(module.gates) for function in top.functions for module in function.modules), default=0)


def _with_helpers(top: Top) -> list[Function]:
    """A top's functions, and those that their cut sets come from."""
    return top.functions + [function.cut_sets_from for function in top.functions if function.cut_sets_from]
