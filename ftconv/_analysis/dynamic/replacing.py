"""From a dynamic model to a static one, in which each dynamic module is a basic event."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ftconv._analysis.dynamic.grouping import Grouping, name_for
from ftconv._analysis.dynamic.plain_dependencies import lower_dependencies
from ftconv._analysis.dynamic.ties import DependencyName, Part, Ties, names_set, names_used
from ftconv._analysis.dynamic.trees import TreeBuilder
from ftconv._analysis.run import policy
from ftconv._budget import Budget
from ftconv._errors import InputError, bad_input
from ftconv._formats.convert.to_tree import as_trees
from ftconv._markov.lifetime import Lifetime
from ftconv._markov.tree import DynamicTree
from ftconv._model.diagrams.diagram import BlockDiagram, Edge, Node
from ftconv._model.event_trees.subject import names_meant_by
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.expressions.expression import (
    DEVIATES,
    MISSION_TIME,
    MODULE_LAW,
    Expression,
    Value,
    parameter,
    rewrite,
)
from ftconv._model.model import BasicEvent, Gate, Model, ModuleParts, Parameter, unused_name
from ftconv._model.trees.formula import Connective, Formula, Term, substitute
from ftconv._walk import inputs_first

_MOST_MEMBERS_NAMED = 5  # in the description of a module


class Division(NamedTuple):
    """A model whose gates are rewritten so that its modules are small, and those by their tops."""

    written: Model
    ties: Ties
    modules: dict[str, TreeBuilder]


def divided(written: Model, asked: Sequence[str] = ()) -> Division:
    """The modules of a model whose groups are expanded. Raises InputError for what no chain can hold.

    `asked` are the tops that the settings name, if any.
    """
    model = replace(written.fork(), declared_tops=written.tops)
    taken = {*model.diagrams, *model.gates, *model.basic_events, *model.house_events, *model.parameters}
    _draw_deviates_once(model, taken)
    tops = _tops_named(model, asked) if asked else written.tops
    uses = [*map(model.roots_of, tops), *names_used(model)]
    lower_dependencies(model, {name for names in uses for name in names}, taken)
    ties = Ties(model)
    for top in tops:
        if top in model.diagrams and _modules_under(ties, model.roots_of(top)) is None:
            _as_one_block(model, model.diagrams[top], taken)
    uses = [*map(model.roots_of, tops), *names_used(model)]
    redefined = names_set(model)
    Grouping(ties, redefined, taken).regroup(name for names in uses for name in names)
    # What one formula of an event tree takes from a module twice is refused when its function is built.
    outputs = [*map(model.roots_of, tops), *([name] for names in names_used(model) for name in names)]
    found = [top for names in dict.fromkeys(map(tuple, outputs)) for top in _modules_under(ties, names) or ()]
    modules = {top: TreeBuilder(ties, top, redefined) for top in dict.fromkeys(found)}
    if problems := [problem for module in modules.values() for problem in module.problems]:
        raise InputError(problems)
    return Division(written, ties, modules)


def static_model(
    division: Division, mission_time: float, budget: Budget, earlier: Model | None = None
) -> Model:
    """With the chains built, and solved for the mission time. Those of an `earlier` model serve again."""
    ties, modules = division.ties, division.modules
    evaluator = Evaluator(ties.model.parameters, mission_time)
    lifetimes: dict[DynamicTree, Lifetime] = {}
    for event in earlier.basic_events.values() if earlier else ():
        if isinstance(event.value, Expression) and event.value.lifetime:
            lifetimes[event.value.lifetime.tree] = event.value.lifetime
    laws: dict[str, Expression] = {}
    smallest_first = sorted(modules, key=lambda top: len(modules[top].support))
    for top in smallest_first:
        module = modules[top]
        if module.lacks_data:
            continue
        tree = module.tree
        figures = tuple(map(evaluator.value, module.figures))
        if tree not in lifetimes:
            exploring = budget.part(share=policy.EXPLORING_SHARE)
            try:
                lifetimes[tree] = Lifetime.of(tree, figures, mission_time, exploring, policy.MOST_STATES)
            except InputError as error:
                where = (ties.model.event(top) or Gate(top)).where
                raise bad_input(f"in the dynamic module '{top}', {error}", where) from None
        lifetimes[tree].at(figures, mission_time, budget.part(share=policy.CHAIN_SOLVING_SHARE))
        laws[top] = Expression(MODULE_LAW, (*module.figures, MISSION_TIME), lifetime=lifetimes[tree])
    return _with_events(division, laws)


def _with_events(division: Division, laws: dict[str, Expression]) -> Model:
    """What is tied and in no result is left out, so that nothing can take it for independent."""
    written, ties, modules = division
    source = ties.model
    left_out: set[str] = set()
    for name in inputs_first([*source.gates, *source.basic_events], source.inputs_of):
        if name not in modules and (ties.is_tied(name) or not left_out.isdisjoint(source.inputs_of(name))):
            left_out.add(name)
    model = replace(source.fork(), dependencies={}, with_dynamics=written)
    for name in (*left_out, *modules):
        model.gates.pop(name, None)
        model.basic_events.pop(name, None)
        model.house_events.pop(name, None)
    for top, module in modules.items():
        events = sorted(source.basic_events.keys() & module.support)
        dependencies = [part.name for part in module.support if isinstance(part, DependencyName)]
        own = source.event(top) or Gate(top)
        model.modules[top] = ModuleParts(tuple(events), tuple(dependencies), own.label)
        subject = own.label or _members(events)
        label = f"Dynamic module: {subject}" if subject else "Dynamic module"
        model.basic_events[top] = BasicEvent(
            top, laws.get(top), label=label, scope=own.scope, private=own.private, where=own.where
        )
    return model


def _members(events: Sequence[str]) -> str:
    more = len(events) - _MOST_MEMBERS_NAMED
    return ", ".join(events[:_MOST_MEMBERS_NAMED]) + (f" and {more:,} more" if more > 0 else "")


def _tops_named(model: Model, asked: Sequence[str]) -> list[str]:
    """The gates, events and diagrams that `--top` may mean: alone, in a phase, or in another case."""
    names = [name for each in asked for name in names_meant_by(each)]
    known = [name for name in names if name in model.diagrams or model.event(name)]
    others = {name.upper() for name in names if name not in known}
    return [*known, *(gate for gate in model.gates if gate.upper() in others)]


def _draw_deviates_once(model: Model, taken: set[str]) -> None:
    """Make each deviate a parameter, as a rate stands in a module's law more than once."""

    def named(part: Expression) -> Value:
        if part.operation not in DEVIATES:
            return part
        name = unused_name(f"{part.operation} {len(drawn) + 1}", taken)
        drawn[name] = Parameter(name, part)
        return parameter(name)

    drawn: dict[str, Parameter] = {}
    model.rewrite_values(lambda value: rewrite(value, named))
    model.parameters |= drawn


def _as_one_block(model: Model, diagram: BlockDiagram, taken: set[str]) -> None:
    """Put the logic of a diagram into gates, of which some can be the top of a module."""
    blocks = {name: BasicEvent(name) for name in diagram.components()}
    tree = as_trees(Model(basic_events=blocks, diagrams={diagram.name: diagram}), lambda *_: None)
    [top] = tree.tops
    names: dict[str, Term] = {}
    for name in tree.under(top):
        if name in tree.gates:
            term = substitute(tree.gates[name].formula, lambda name: names.get(name, name))
            formula = term if isinstance(term, Formula) else Formula(Connective.OR, (term,))
            names[name] = own = name_for(formula, taken)
            model.gates[own] = Gate(own, formula, where=diagram.where)
    block = str(names[top])
    nodes = {diagram.source: Node(), diagram.sink: Node()}
    model.diagrams[diagram.name] = replace(
        diagram, nodes=nodes, edges=[Edge(diagram.source, diagram.sink, component=block)], written=None
    )


def _modules_under(ties: Ties, outputs: Sequence[str]) -> list[str] | None:
    """The tops of the modules, for a function of these outputs; None if no gate under them will do.

    A gate or an event is the top of a module if the function uses what bears on it through it alone.
    """
    plain = inputs_first(outputs, ties.static_inputs)
    tied = [name for name in plain if ties.is_tied(name)]
    if not tied:
        return []
    users: dict[Part, list[Part | None]] = {name: [None] for name in outputs}
    for part in ties.support(outputs):
        for needed in ties.needs(part):
            users.setdefault(needed, []).append(part)

    def is_independent(top: str) -> bool:
        inside = set(ties.support([top]))
        return all(
            inside.issuperset(users[part]) for part in inside if part != top and not ties.is_constant(part)
        )

    dominators = _dominators(ties, outputs, plain)
    tried: set[str] = set()
    tops: set[str] = set()
    for name in tied:
        top: str | None = name
        while top is not None and top not in tried:
            tried.add(top)
            if is_independent(top):
                tops.add(top)
            else:
                top = dominators[top]
        if top is None:
            return None
    outermost = inputs_first(outputs, lambda name: [] if name in tops else ties.static_inputs(name))
    return [name for name in outermost if name in tops]


def _dominators(ties: Ties, outputs: Sequence[str], plain: list[str]) -> dict[str, str | None]:
    """For each name, the nearest gate on all ways to it from the outputs. `plain` has inputs first."""
    heights = {name: height for height, name in enumerate(plain)}
    dominators: dict[str, str | None] = dict.fromkeys(outputs)

    def common(first: str | None, second: str | None) -> str | None:
        while first != second:
            if first is None or second is None:
                return None
            if heights[first] < heights[second]:
                first = dominators[first]
            else:
                second = dominators[second]
        return first

    for gate in reversed(plain):
        for name in ties.static_inputs(gate):
            dominators[name] = common(dominators.get(name, gate), gate)
    return dominators
