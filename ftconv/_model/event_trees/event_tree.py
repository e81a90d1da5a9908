"""Event trees: from an initiating event, through forks, to sequences."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from ftconv._errors import NOWHERE, Location
from ftconv._model.definition import Definition
from ftconv._model.event_trees.instructions import Instructions, Rewrite, rewritten, rewritten_in


@dataclass(frozen=True)
class ToSequence:
    """A branch ends in this sequence: its own tree's, or else the one of that name in another tree."""

    name: str
    where: Location = field(default=NOWHERE, compare=False)


@dataclass(frozen=True)
class ToBranch:
    """A branch goes on as this named branch of its tree."""

    name: str
    where: Location = field(default=NOWHERE, compare=False)


@dataclass(frozen=True)
class Fork:
    """A branch for each state of a functional event. The names of the states mean nothing to the analysis."""

    functional_event: str
    paths: tuple[tuple[str, Branch], ...]
    where: Location = field(default=NOWHERE, compare=False)


Target: TypeAlias = Fork | ToSequence | ToBranch


@dataclass(frozen=True)
class Branch:
    """Instructions, and where the path goes after them."""

    instructions: Instructions
    target: Target

    def with_all_below(self) -> Iterator[Branch]:
        """This branch and those of its forks, in the order of the tree. Jumps are not followed."""
        pending = [self]
        while pending:
            branch = pending.pop()
            yield branch
            if isinstance(branch.target, Fork):
                pending += [below for _, below in reversed(branch.target.paths)]

    def rewritten(self, rewrite: Rewrite) -> Branch:
        """The branch with each instruction in it, and below it, replaced."""
        target = self.target
        if isinstance(target, Fork):
            paths = tuple((state, below.rewritten(rewrite)) for state, below in target.paths)
            target = replace(target, paths=paths)
        return Branch(rewritten(self.instructions, rewrite), target)


@dataclass(slots=True)
class FunctionalEvent(Definition):
    """A heading of an event tree."""


@dataclass(slots=True)
class Sequence(Definition):
    """Where paths end. `end_state` is SAPHIRE's; Open-PSA names end states by consequences."""

    instructions: Instructions = ()
    end_state: str = ""


@dataclass(slots=True)
class NamedBranch(Definition):
    """A part of a tree that several branches may jump to."""

    branch: Branch = field(kw_only=True)


@dataclass(slots=True)
class EventTree(Definition):
    """The functional events are in the order of the headings."""

    initial_state: Branch = field(kw_only=True)
    functional_events: dict[str, FunctionalEvent] = field(default_factory=dict)
    sequences: dict[str, Sequence] = field(default_factory=dict)
    branches: dict[str, NamedBranch] = field(default_factory=dict)

    def all_branches(self) -> Iterator[Branch]:
        """Every branch under the initial state and under the named branches."""
        yield from self.initial_state.with_all_below()
        for named in self.branches.values():
            yield from named.branch.with_all_below()

    def forks(self) -> list[Fork]:
        """Those at the ends of `all_branches`."""
        return [branch.target for branch in self.all_branches() if isinstance(branch.target, Fork)]

    def rewritten(self, rewrite: Rewrite, change: Callable[[Branch], Branch]) -> EventTree:
        """The tree with the instructions of its sequences replaced, and its outermost branches changed."""
        sequences = rewritten_in(self.sequences, rewrite)
        branches = {name: replace(each, branch=change(each.branch)) for name, each in self.branches.items()}
        return replace(self, initial_state=change(self.initial_state), sequences=sequences, branches=branches)
