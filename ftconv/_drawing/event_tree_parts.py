"""An event tree, with the named branches and the trees that it leads to, cut into parts that fit a page."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from ftconv._model.event_trees.event_tree import Branch, EventTree, Fork, ToBranch
from ftconv._model.event_trees.instructions import (
    CollectFormula,
    Instructions,
    RunRule,
    TreeLink,
    all_instructions,
)
from ftconv._model.event_trees.outcomes import BranchOutcome, is_negation, outcome_of
from ftconv._model.event_trees.plant import Plant

SequenceKey = tuple[str, str]
"""The name of the tree that defines a sequence, and the sequence's own."""


class Tip(NamedTuple):
    """A path ends in a sequence."""

    sequence: SequenceKey


@dataclass(eq=False)
class TransferTip:
    """A path goes on in another part. `words` say why."""

    part: EventTreePart
    words: str


@dataclass(eq=False)
class DrawnFork:
    """A node for each state of a heading. Without a heading, a sequence that links under a condition."""

    heading: str
    arms: list[Arm]


DrawnNode: TypeAlias = Tip | TransferTip | DrawnFork


class Arm(NamedTuple):
    """A state, and what follows it."""

    state: str
    node: DrawnNode


@dataclass(eq=False)
class EventTreePart:
    """What is drawn in one piece. `source` is the part that first leads here."""

    tree: EventTree
    title: str
    root: DrawnNode = field(init=False)
    number: int = 0
    source: EventTreePart | None = None


def nodes_under(root: DrawnNode) -> Iterator[DrawnNode]:
    """A node and all that follow it in its part, from top to bottom."""
    pending = [root]
    while pending:
        node = pending.pop()
        yield node
        if isinstance(node, DrawnFork):
            pending += [arm.node for arm in reversed(node.arms)]


def ends_under(root: DrawnNode) -> list[Tip | TransferTip]:
    """Where the paths from a node end in its part, from top to bottom."""
    return [node for node in nodes_under(root) if not isinstance(node, DrawnFork)]


class EventTreeParts:
    """The parts of what follows one initiating event, numbered in the order in which they are reached.

    `fits` says whether a node of a tree can be drawn in one piece. `is_reported` says whether any path ends
    in a sequence, which one that links may not.
    """

    def __init__(
        self,
        plant: Plant,
        tree: EventTree,
        fits: Callable[[EventTree, DrawnNode], bool],
        is_reported: Callable[[SequenceKey], bool],
    ) -> None:
        self._plant = plant
        self._fits = fits
        self._is_reported = is_reported
        self._shared: dict[tuple[str, str | None], EventTreePart] = {}
        self._waiting: list[tuple[EventTreePart, Branch]] = []
        first = self._part_of(tree, None)
        while self._waiting:
            part, branch = self._waiting.pop()
            part.root = self._node(part.tree, branch, (), after=-1)
        self.parts = _numbered(first)

    def _part_of(self, tree: EventTree, branch_name: str | None) -> EventTreePart:
        """The one part of a tree's initial state, or of a named branch."""
        key = tree.name, branch_name
        if key not in self._shared:
            if branch_name is None:
                title = f"event tree {tree.name}" + (f": {tree.label}" if tree.label else "")
                branch = tree.initial_state
            else:
                title = f"branch {branch_name} of {tree.name}"
                branch = tree.branches[branch_name].branch
            self._shared[key] = EventTreePart(tree, title)
            self._waiting.append((self._shared[key], branch))
        return self._shared[key]

    def _node(self, tree: EventTree, branch: Branch, failed: tuple[str, ...], after: int) -> DrawnNode:
        """`failed` are the headings that have failed so far, and `after` is the place of the last asked."""
        target = branch.target
        while isinstance(target, Fork) and _asks_nothing(target):
            _, below = target.paths[0]
            target = below.target
        if isinstance(target, ToBranch):
            return TransferTip(self._part_of(tree, target.name), f"branch {target.name}")
        if not isinstance(target, Fork):
            return self._ending(tree, target.name)
        heading = target.functional_event
        place = place_of(tree, heading)
        arms = []
        for state, below in sorted(target.paths, key=_height_of):
            now_failed = (*failed, heading) if outcome_of(state) is BranchOutcome.FAILURE else failed
            arms.append(Arm(state, self._node(tree, below, now_failed, place)))
        fork = self._fitted(tree, DrawnFork(heading, arms), failed)
        is_out_of_order = place <= after
        return _cut_off(tree, fork, failed) if is_out_of_order else fork

    def _fitted(self, tree: EventTree, fork: DrawnFork, failed: tuple[str, ...]) -> DrawnFork:
        """The fork with its largest arms, or else its last ones, moved to parts of their own."""
        arms = fork.arms
        while not self._fits(tree, fork):
            sizes = [sum(1 for _ in nodes_under(arm.node)) for arm in arms]
            largest = sizes.index(max(sizes))
            state, node = arms[largest]
            if not isinstance(node, DrawnFork):
                return self._halved(tree, fork, failed)
            now_failed = (*failed, fork.heading) if outcome_of(state) is BranchOutcome.FAILURE else failed
            arms[largest] = Arm(state, _cut_off(tree, node, now_failed))
        return fork

    def _halved(self, tree: EventTree, fork: DrawnFork, failed: tuple[str, ...]) -> DrawnFork:
        if len(fork.arms) <= 2:
            return fork
        middle = len(fork.arms) // 2
        halves = [DrawnFork(fork.heading, arms) for arms in (fork.arms[:middle], fork.arms[middle:])]
        transfers = [_cut_off(tree, self._fitted(tree, half, failed), failed) for half in halves]
        return DrawnFork(fork.heading, [Arm("…", transfer) for transfer in transfers])

    def _ending(self, tree: EventTree, name: str) -> DrawnNode:
        found = self._plant.sequence(tree, name)
        if found is None:
            return Tip((tree.name, name))
        owner, sequence = found
        ends: list[DrawnNode] = [
            TransferTip(self._part_of(self._plant.event_trees[linked], None), f"{name}, then tree {linked}")
            for linked in dict.fromkeys(self._links(sequence.instructions))
        ]
        if not ends or self._is_reported((owner.name, name)):
            ends.insert(0, Tip((owner.name, name)))
        return ends[0] if len(ends) == 1 else DrawnFork("", [Arm("", end) for end in ends])

    def _links(self, instructions: Instructions) -> Iterator[str]:
        for instruction in all_instructions(instructions):
            if isinstance(instruction, TreeLink):
                yield instruction.event_tree
            elif isinstance(instruction, RunRule):
                yield from self._links(self._plant.rules[instruction.name].instructions)


def place_of(tree: EventTree, heading: str) -> int:
    """The place of a heading from the left. One that the tree does not list comes last."""
    headings = list(tree.functional_events)
    return headings.index(heading) if heading in tree.functional_events else len(headings)


def _asks_nothing(fork: Fork) -> bool:
    return [outcome_of(state) for state, _ in fork.paths] == [BranchOutcome.NOT_ASKED]


def _height_of(path: tuple[str, Branch]) -> tuple[BranchOutcome, bool]:
    """Success is up: by the name of the state, or else as the path collects that something has not failed."""
    state, branch = path
    negates = any(
        isinstance(step, CollectFormula) and is_negation(step.formula) for step in branch.instructions
    )
    return outcome_of(state), not negates


def _cut_off(tree: EventTree, fork: DrawnFork, failed: tuple[str, ...]) -> TransferTip:
    title = f"{tree.name}, continued"
    if failed:
        title += f" after the failure of {', '.join(failed)}"
    part = EventTreePart(tree, title)
    part.root = fork
    return TransferTip(part, "continued")


def _numbered(first: EventTreePart) -> list[EventTreePart]:
    first.number = 1
    parts = [first]
    for part in parts:
        for end in ends_under(part.root):
            if isinstance(end, TransferTip) and not end.part.number:
                parts.append(end.part)
                end.part.number = len(parts)
                end.part.source = part
    return parts
