"""Common-cause groups, and their expansion into independent events."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import comb

from ftconv._model.definition import AVAILABILITY, with_availability, with_source
from ftconv._model.diagrams.composite import expand_composites
from ftconv._model.expressions.expression import Expression, Value, apply, parameter
from ftconv._model.model import BasicEvent, Cause, CcfGroup, Gate, Model, Parameter, unused_name
from ftconv._model.trees.formula import Connective, Formula

CCF_MODELS = ("beta-factor", "MGL", "alpha-factor", "phi-factor")
MOST_CCF_EVENTS = 65_535  # all combinations of 16 members
_MOST_CAUSES_SPELLED_OUT = 1_000  # in a larger group, the causes of one level share a parameter


def first_level(group: CcfGroup) -> int:
    return {"beta-factor": len(group.members), "MGL": 2}.get(group.model, 1)


def problem_in(group: CcfGroup) -> str | None:
    """What is wrong with a group's members and levels, if anything."""
    size = len(group.members)
    levels = [level for level, _ in group.factors]
    if group.model not in CCF_MODELS:
        return f"the model '{group.model}' is unknown; use one of {', '.join(CCF_MODELS)}"
    if size < 2 or len(set(group.members)) < size:
        return "it needs at least two members, each named once"
    first = first_level(group)
    if not levels or levels != list(range(first, first + len(levels))) or levels[-1] > size:
        wanted = f"levels from {first} up to at most {size}, without gaps"
        if first == size:
            wanted = f"level {size}"
        return f"its {group.model} factors have the levels {levels}; give {wanted}"
    if _count_of_causes(group) > MOST_CCF_EVENTS:
        return (
            f"its {size} members make more than the limit of {MOST_CCF_EVENTS:,} combinations; "
            "split the group, give fewer levels or use the beta-factor model"
        )
    return None


def _count_of_causes(group: CcfGroup) -> int:
    levels = {1, *(level for level, _ in group.factors)}
    return sum(comb(len(group.members), level) for level in levels)


def expand_groups(model: Model) -> Model:
    """The model with each member of a group as an OR gate over the causes that fail it.

    The cause that fails exactly the members A and B is the basic event `[A B]`. Composite blocks are
    expanded first, as their copies may be members.
    """
    model = expand_composites(model)
    if not model.ccf_groups:
        return model
    expanded = model.fork()
    expanded.ccf_groups = {}
    taken = {definition.name for definition in model.definitions()}
    for group in model.ccf_groups.values():
        causes: dict[str, list[str]] = {member: [] for member in group.members}
        owners = [group, *(model.basic_events[member] for member in group.members)]
        source = "; ".join(dict.fromkeys(owner.data_source for owner in owners if owner.data_source))
        attributes = with_availability(with_source((), source), AVAILABILITY in group.attributes)
        for level, share, value in _probabilities(group, expanded, taken):
            for members in combinations(group.members, level):
                name = unused_name(f"[{' '.join(members)}]", taken)
                label = _describe(model, group, members)
                expanded.basic_events[name] = BasicEvent(
                    name, value, label=label, attributes=attributes, where=group.where
                )
                expanded.causes[name] = Cause(group, members, share, value)
                for member in members:
                    causes[member].append(name)
        for member, names in causes.items():
            event = expanded.basic_events.pop(member)
            expanded.expanded_members[member] = group.name
            if event.dormancy not in (None, 1):
                expanded.dormant_members[member] = event.where
            formula = Formula(Connective.OR, tuple(names))
            gate = Gate(member, formula, label=event.label, scope=event.scope, private=event.private)
            expanded.gates[member] = gate
    if not model.declared_tops and not model.used_names().issuperset(model.groups_by_member()):
        expanded.declared_tops = model.tops  # or an unused member would become a top
    return expanded


def _describe(model: Model, group: CcfGroup, members: Sequence[str]) -> str:
    if len(members) > 1:
        return f"Common cause: {group.label or group.name}"
    return f"Independent failure: {model.basic_events[members[0]].label or members[0]}"


def _probabilities(group: CcfGroup, model: Model, taken: set[str]) -> Iterator[tuple[int, Value, Value]]:
    """For each level k, the share and the probability of the cause that fails one given set of k members."""

    def named(suffix: str, value: Value) -> Value:
        """As a parameter, so that it is evaluated, and a deviate in it is drawn, once for the whole group."""
        if not isinstance(value, Expression) or value.operation == "parameter":
            return value
        name = unused_name(f"{group.name}-{suffix}", taken)
        model.parameters[name] = Parameter(name, value, where=group.where)
        return parameter(name)

    total = named("Q", group.distribution)
    factors = {level: named(f"factor-{level}", value) for level, value in group.factors}
    is_large = _count_of_causes(group) > _MOST_CAUSES_SPELLED_OUT
    for level in sorted({1, *factors}):
        share = _share(group, factors, level)
        probability = apply("mul", share, total)
        yield level, share, named(f"Q{level}", probability) if is_large else probability


def _share(group: CcfGroup, factors: dict[int, Value], level: int) -> Value:
    """The share of a member's total probability that one cause of this level has."""
    ways = float(comb(len(group.members) - 1, level - 1))
    if group.model == "phi-factor":
        return factors[level]
    if group.model == "beta-factor":
        return factors.get(level, apply("sub", 1.0, *factors.values()))
    if group.model == "alpha-factor":
        weighted = apply("add", *(apply("mul", float(k), alpha) for k, alpha in factors.items()))
        own_weight = apply("mul", float(level), factors[level])
        return apply("div", own_weight, weighted, ways)
    # Multiple Greek letters: the failure spreads to each level up to this one, and then no further.
    spreads = [factors[k] for k in range(2, level + 1)]
    stops = apply("sub", 1.0, factors.get(level + 1, 0.0))
    return apply("div", apply("mul", *spreads, stops), ways)
