"""Checks on a plant that need no walk: loops, parts in the wrong place, and parts that nothing uses."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import TypeAlias

from ftconv._errors import Location, Problem, some
from ftconv._model.definition import Definition
from ftconv._model.event_trees import instructions as steps
from ftconv._model.event_trees.event_tree import Branch, EventTree, Sequence, ToBranch, ToSequence
from ftconv._model.event_trees.instructions import Instructions, all_instructions
from ftconv._model.event_trees.outline import members_under, tree_of
from ftconv._model.event_trees.plant import FrequencyKind, Groups, InitiatingEvent, Plant
from ftconv._model.loops import loops_among
from ftconv._model.model import Model
from ftconv._walk import inputs_first

_TIME_FRACTION_TOLERANCE = 1e-4  # of their sum, which allows for thirds written with a few digits

_SequenceName: TypeAlias = tuple[str, str]
"""That of the tree that defines a sequence, and its own."""


def plant_problems(model: Model, plant: Plant) -> list[Problem]:
    """All that makes a plant unfit to be walked. Its names must be resolved."""
    routes = _Routes(plant)
    problems = [
        *_common_cause_problems(model, plant),
        *_fork_problems(plant),
        *_time_fraction_problems(plant),
        *routes.misplaced_links(),
    ]
    if loops := list(routes.loops()):
        return problems + loops
    return [*problems, *_shared_initiator_problems(plant), *_frequency_loops(plant, routes)]


def plant_warnings(plant: Plant) -> Iterator[Problem]:
    """The parts of a valid plant that count in no result."""
    routes = _Routes(plant)
    trees = {name: tree_of(plant, initiator) for name, initiator in plant.initiators.items()}
    idle = [plant.initiators[name] for name, tree in trees.items() if tree is None]
    yield from _one_warning(idle, "these initiating events have no event tree, so no result counts them")
    used = routes.trees_from(tree.name for tree in trees.values() if tree)
    idle_trees = [tree for name, tree in plant.event_trees.items() if name not in used]
    yield from _one_warning(idle_trees, "no initiating event or link leads to these event trees")
    reached = {sequence for name in used for sequence in routes.sequences[name]}
    for name in used:
        tree = plant.event_trees[name]
        unreached = [sequence for own, sequence in tree.sequences.items() if (name, own) not in reached]
        yield from _one_warning(unreached, f"event tree '{name}': no path ends in these sequences")
    for consequence in plant.consequences.values():
        initiators = members_under(consequence.initiator, plant.initiator_groups)
        ends = (end.name for name in initiators for end in routes.sequences_after(plant.initiators[name]))
        if consequence.sequence not in ends:
            yield Problem(
                f"consequence '{consequence.name}': no path from '{consequence.initiator}' ends in the"
                f" sequence '{consequence.sequence}', so it never occurs",
                *consequence.where,
                is_caveat=True,
            )


def frequency_warnings(model: Model, plant: Plant) -> Iterator[Problem]:
    """The events that are both in the logic of sequences and frequencies, where that may mislead."""
    frequencies = [initiator.frequency for initiator in plant.initiators.values() if initiator.frequency]
    sources = {each.name for each in frequencies if each.kind is FrequencyKind.BASIC_EVENT}
    doubtful = [event for name, event in model.basic_events.items() if event.initiator != (name in sources)]
    gate_names = {each.name for each in frequencies if each.kind is FrequencyKind.GATE}
    gates = [gate for name, gate in model.gates.items() if name in gate_names]
    if not doubtful and not gates:
        return
    roots = set(plant.names_in_formulas())
    in_logic = {name for root in roots for name in model.under(root)}
    yield from _one_warning(
        (event for event in doubtful if event.initiator and event.name in in_logic),
        "these events have a frequency but start no event tree, so they are false in every sequence;"
        " if they can fail there, give them a probability",
    )
    yield from _one_warning(
        (event for event in doubtful if not event.initiator and event.name in in_logic),
        "these events give an initiating event its frequency, which does not make them true in its"
        " sequences; if they should be, set them to 1 at the start of its event tree",
    )
    shared = in_logic.intersection(model.basic_events)
    yield from _one_warning(
        (gate for gate in gates if not shared.isdisjoint(model.under(gate.name))),
        "these gates give an initiating event its frequency and share events with the logic of sequences,"
        " but are taken as independent of it, so the frequencies may be too low",
    )


def _one_warning(definitions: Iterable[Definition], message: str) -> Iterator[Problem]:
    if found := list(definitions):
        yield Problem(f"{message}: {some([each.name for each in found])}", *found[0].where, is_caveat=True)


def _common_cause_problems(model: Model, plant: Plant) -> Iterator[Problem]:
    """A member of a group stands for several causes, so it has no probability to set and is in no cut set."""
    group_of = model.groups_by_member()
    uses: list[tuple[str, str | bool, Location]] = [
        ("cannot set", instruction.name, instruction.where)
        for instruction in plant.instructions()
        if isinstance(instruction, steps.SetBasicEvent)
    ]
    for substitution in plant.substitutions.values():
        if substitution.source:
            refusal = f"substitution '{substitution.name}' cannot replace"
            uses += [
                (refusal, name, substitution.where) for name in (*substitution.source, substitution.target)
            ]
    for refusal, name, where in uses:
        if isinstance(name, str) and name in group_of:
            yield Problem(
                f"{refusal} '{name}', as it is a member of the common-cause group '{group_of[name].name}';"
                " use an event outside the group",
                *where,
            )


def _fork_problems(plant: Plant) -> Iterator[Problem]:
    for fork in plant.forks():
        title = f"the fork at '{fork.functional_event}'"
        if not fork.paths:
            yield Problem(f"{title} has no path; give it at least one", *fork.where)
        for state, count in Counter(state for state, _ in fork.paths).items():
            if count > 1:
                yield Problem(f"{title} has the state '{state}' twice; give each path its own", *fork.where)


def _time_fraction_problems(plant: Plant) -> Iterator[Problem]:
    for alignment in plant.alignments.values():
        phases = alignment.phases.values()
        out_of_range = [phase for phase in phases if not 0 <= phase.time_fraction <= 1]
        for phase in out_of_range:
            yield Problem(
                f"phase '{phase.name}': its time fraction is {phase.time_fraction:g}; give one from 0 to 1",
                *phase.where,
            )
        if out_of_range:
            continue
        total = math.fsum(phase.time_fraction for phase in phases)
        if abs(total - 1) > _TIME_FRACTION_TOLERANCE:
            yield Problem(
                f"alignment '{alignment.name}': its time fractions sum to {total:.6g}; they must sum to 1",
                *alignment.where,
            )


class _Routes:
    """Where the paths of each tree may lead, whichever way each `if` goes."""

    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self.sequences = {name: dict(self._ends_of(tree)) for name, tree in plant.event_trees.items()}
        """By tree: the sequences that its own paths end in."""
        self._links = {
            name: [link.event_tree for end in ends.values() for link in self._links_in(end.instructions)]
            for name, ends in self.sequences.items()
        }

    def trees_from(self, names: Iterable[str]) -> list[str]:
        """These trees and all that they link to."""
        return inputs_first(names, self._links.__getitem__)

    def sequences_after(self, initiator: InitiatingEvent) -> Iterator[Sequence]:
        """All that an initiator reaches, but for those that always link, which are not reported."""
        tree = tree_of(self._plant, initiator)
        for name in self.trees_from([tree.name] if tree else []):
            for sequence in self.sequences[name].values():
                if not any(isinstance(instruction, steps.TreeLink) for instruction in sequence.instructions):
                    yield sequence

    def loops(self) -> Iterator[Problem]:
        plant = self._plant
        for tree in plant.event_trees.values():
            jumps = {name: _jumps_in(named.branch) for name, named in tree.branches.items()}
            yield from loops_among(tree.branches, jumps.__getitem__, "named branches")
        yield from loops_among(plant.rules, self._rules_under, "rules")
        yield from loops_among(plant.event_trees, self._links.__getitem__, "linked event trees")
        yield from _group_loops(plant.initiator_groups, "groups of initiating events")
        yield from _group_loops(plant.consequence_groups, "groups of consequences")

    def misplaced_links(self) -> Iterator[Problem]:
        plant = self._plant
        lists = [branch.instructions for tree in plant.event_trees.values() for branch in tree.all_branches()]
        lists += [phase.instructions for each in plant.alignments.values() for phase in each.phases.values()]
        for instructions in lists:
            for link in self._links_in(instructions):
                yield Problem(
                    f"the link to '{link.event_tree}' is run outside a sequence; move it into one",
                    *link.where,
                )

    def _ends_of(self, tree: EventTree) -> Iterator[tuple[_SequenceName, Sequence]]:
        used = inputs_first(_jumps_in(tree.initial_state), lambda name: _jumps_in(tree.branches[name].branch))
        for start in [tree.initial_state, *(tree.branches[name].branch for name in used)]:
            for branch in start.with_all_below():
                target = branch.target
                found = self._plant.sequence(tree, target.name) if isinstance(target, ToSequence) else None
                if found:
                    owner, sequence = found
                    yield (owner.name, sequence.name), sequence

    def _rules_under(self, name: str) -> list[str]:
        return _rules_in(self._plant.rules[name].instructions)

    def _links_in(self, instructions: Instructions) -> list[steps.TreeLink]:
        """Those among some instructions and in the rules that they run."""
        for name in inputs_first(_rules_in(instructions), self._rules_under):
            instructions += self._plant.rules[name].instructions
        return [each for each in all_instructions(instructions) if isinstance(each, steps.TreeLink)]


def _rules_in(instructions: Instructions) -> list[str]:
    return [each.name for each in all_instructions(instructions) if isinstance(each, steps.RunRule)]


def _jumps_in(start: Branch) -> list[str]:
    return [branch.target.name for branch in start.with_all_below() if isinstance(branch.target, ToBranch)]


def _group_loops(groups: Groups, kind: str) -> list[Problem]:
    return loops_among(groups, lambda name: [each for each in groups[name].members if each in groups], kind)


def _shared_initiator_problems(plant: Plant) -> Iterator[Problem]:
    """A group's tree gives way to that of a smaller group inside it, and to no other."""
    groups = [group for group in plant.initiator_groups.values() if group.event_tree is not None]
    members = {group.name: set(members_under(group.name, plant.initiator_groups)) for group in groups}
    for name, initiator in plant.initiators.items():
        holders = [group for group in groups if name in members[group.name]]
        if initiator.event_tree is not None or not holders:
            continue
        smallest = min(holders, key=lambda group: len(members[group.name]))
        for other in holders:
            if other.event_tree != smallest.event_tree and not members[smallest.name] < members[other.name]:
                yield Problem(
                    f"the initiating event '{name}' is in the groups '{smallest.name}' and '{other.name}',"
                    " which have different event trees; give it a tree of its own",
                    *initiator.where,
                )


def _frequency_loops(plant: Plant, routes: _Routes) -> list[Problem]:
    def initiators_behind(name: str) -> list[str]:
        frequency = plant.initiators[name].frequency
        if frequency is None or frequency.kind is not FrequencyKind.CONSEQUENCE:
            return []
        consequences = members_under(frequency.name, plant.consequence_groups)
        starts = [plant.consequences[consequence].initiator for consequence in consequences]
        behind = [member for start in starts for member in members_under(start, plant.initiator_groups)]
        for other in plant.initiators.values():
            if any(sequence.end_state == frequency.name for sequence in routes.sequences_after(other)):
                behind.append(other.name)
        return list(dict.fromkeys(behind))

    kind = "initiating events whose frequencies are each other's consequences"
    return loops_among(plant.initiators, initiators_behind, kind)
