"""Blocks that wait: which nodes each one serves, what wakes it, and what has no clear meaning.

All of this is about plain diagrams, whose copies and sub-diagrams are expanded.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import networkx as nx

from ftconv._errors import Problem
from ftconv._model.diagrams.diagram import BlockDiagram
from ftconv._model.diagrams.routes import Arc, Place, RouteGraph
from ftconv._model.expressions.dependence import varies_with_time
from ftconv._model.model import Model
from ftconv._walk import inputs_first


class Train(NamedTuple):
    """Standby blocks in series, and the inputs that they give to a node."""

    blocks: tuple[str, ...]
    arcs: tuple[Arc, ...]


class Standby:
    """The standby blocks of one diagram."""

    def __init__(self, diagram: BlockDiagram) -> None:
        self.diagram = diagram
        self.flow = flow = RouteGraph(diagram)
        self.blocks = [name for name, node in flow.nodes.items() if node.standby is not None]
        outputs = {block: flow.outputs(block) for block in self.blocks}
        self.served = {block: list(dict.fromkeys(arc.head for arc in outputs[block])) for block in outputs}
        self.trains = _trains(outputs)
        """Those of each node that is served, in the order in which they wake."""
        self.waiting = [block for block in self.blocks if self._waits(block)]
        """Those that are not needed from the start."""
        self.sleepers: dict[Place, list[str]] = {}
        """The waiting blocks that each place is a part of. It wakes when all of them are needed."""
        for block in self.waiting:
            for place in self._places_of(block):
                self.sleepers.setdefault(place, []).append(block)

    def without(self, block: str, node: str) -> BlockDiagram:
        """The diagram that fails when a node is short of inputs without this block and the later ones.

        It begins where the routes to the node part, as nothing that the block does matters if that is unfed.
        """
        trains = self.trains[node]
        rank = next(rank for rank, train in enumerate(trains) if block in train.blocks)
        absent: set[Place] = {block, *(arc for train in trains[rank:] for arc in train.arcs)}
        entry = self.flow.suppliers(node)[0]
        return self.flow.between(entry, self.flow.feeding(node, entry, absent), node, self.flow.nodes[node].k)

    def name_of(self, block: str) -> str:
        """What messages, gates and events call a block."""
        return block.removesuffix(".outlet") if block in self.diagram.trains else block

    def problems(self) -> Iterator[Problem]:
        """Where it is open to doubt when a block wakes, or how fast it fails until then."""
        for node, trains in self.trains.items():
            seen: set[str] = set()
            for block in (block for train in trains for block in train.blocks):
                if block in seen:
                    yield self.problem(
                        block,
                        f"feeds '{node}' both through another standby block and by a route that bypasses it;"
                        " join those routes in a junction of their own",
                    )
                seen.add(block)
            for block in (block for train in trains[1:] for block in train.blocks):
                if others := [other for other in self.served[block] if not self._are_fed_alike(node, other)]:
                    yield self.problem(
                        block,
                        f"may be started for '{others[0]}' before it is needed at '{node}'; declare it before"
                        f" '{self.name_of(trains[0].blocks[0])}', or let it feed one junction",
                    )
        yield from self._loop_problems()
        for blocks in self.sleepers.values():
            if len({self.flow.nodes[block].standby for block in blocks}) > 1:
                outer = self.name_of(blocks[-1])
                yield self.problem(blocks[0], f"waits within '{outer}'; give both the same standby")

    def idle_blocks(self) -> list[str]:
        """Those that never wait, and do not lead others that do."""
        leading = {
            block for trains in self.trains.values() for train in trains[:-1] for block in train.blocks
        }
        return [
            block
            for block in self.blocks
            if block not in leading and self.sleepers.keys().isdisjoint(self._places_of(block))
        ]

    def problem(self, block: str, words: str, *, is_caveat: bool = False) -> Problem:
        """A problem at the line of a block."""
        message = f"the standby block '{self.name_of(block)}' {words}"
        return Problem(message, *self.flow.nodes[block].where, is_caveat=is_caveat)

    def _waits(self, block: str) -> bool:
        served = self.served[block]
        return bool(served) and all(node in self.without(block, node).fed() for node in served)

    def _places_of(self, block: str) -> list[Place]:
        inside = [name for name in self.diagram.trains.get(block, ()) if name in self.flow.nodes]
        nodes = list(dict.fromkeys([block, *inside]))
        links = [arc for name in inside for arc in self.flow.inputs(name) if arc.component]
        return [*nodes, *links]

    def _are_fed_alike(self, first: str, second: str) -> bool:
        def supply(node: str) -> tuple[int, list[tuple[str, str]]]:
            inputs = sorted((arc.tail, arc.component or "") for arc in self.flow.inputs(node))
            return self.flow.nodes[node].k, inputs

        return first == second or supply(first) == supply(second)

    def _loop_problems(self) -> Iterator[Problem]:
        """Two blocks that feed one loop at different nodes would each wait for the other."""
        for loop in nx.strongly_connected_components(self.flow.graph):
            nodes = [node for node in self.trains if node in loop] if len(loop) > 1 else []
            leaders = list(dict.fromkeys(train.blocks[0] for node in nodes for train in self.trains[node]))
            if len(nodes) > 1 and len(leaders) > 1:
                yield self.problem(
                    leaders[1],
                    f"and '{self.name_of(leaders[0])}' feed nodes that feed each other, so it is not clear"
                    " which one starts first; give each a junction of its own with the block"
                    " that it backs up",
                    is_caveat=True,
                )


def _trains(outputs: dict[str, list[Arc]]) -> dict[str, list[Train]]:
    owners: dict[Arc, list[str]] = defaultdict(list)
    for block, arcs in outputs.items():
        for arc in arcs:
            owners[arc].append(block)
    grouped: dict[tuple[str, tuple[str, ...]], list[Arc]] = defaultdict(list)
    for arc, blocks in owners.items():
        grouped[arc.head, tuple(blocks)].append(arc)
    trains: dict[str, list[Train]] = {}
    for (node, in_series), arcs in grouped.items():
        trains.setdefault(node, []).append(Train(in_series, tuple(arcs)))
    return trains


def standby_of(model: Model) -> dict[str, Standby]:
    return {name: Standby(diagram) for name, diagram in model.diagrams.items() if diagram.has_standby()}


def slowed_events(model: Model, standby: Standby, place: Place) -> list[str]:
    """The events of a place that fail more slowly while it waits. A plain probability does not."""
    component = standby.flow.component(place)
    blocks = standby.sleepers.get(place)
    if component is None or not blocks or standby.flow.nodes[blocks[0]].standby == 1:
        return []
    groups = model.groups_by_member()
    slowed = []
    for name in inputs_first([component], model.inputs_of):
        if event := model.basic_events.get(name):
            law = groups[name].distribution if name in groups else event.value
            if law is None or varies_with_time(model, [law]):
                slowed.append(name)
    return slowed


def standby_problems(model: Model, diagrams: dict[str, Standby]) -> list[Problem]:
    """All that keeps the standby blocks of an expanded model from having one meaning."""
    problems = [problem for standby in diagrams.values() for problem in standby.problems()]
    return list(dict.fromkeys(problems or _event_problems(model, diagrams)))


def _event_problems(model: Model, diagrams: dict[str, Standby]) -> Iterator[Problem]:
    groups = {member: group.name for group in model.ccf_groups.values() for member in group.members}
    groups |= model.expanded_members
    for standby in diagrams.values():
        awake = _used_beside(model, standby)
        waits_as: dict[str, list[str]] = {}
        for place, blocks in standby.sleepers.items():
            for event in slowed_events(model, standby, place):
                if group := groups.get(event) or groups.get(standby.flow.component(place) or ""):
                    yield standby.problem(
                        blocks[0],
                        f"is in the common-cause group '{group}', whose factors assume that all members are"
                        " running; take it out, and draw the common cause as a block in series,"
                        " with its own rate",
                    )
                elif event in awake or waits_as.setdefault(event, blocks) != blocks:
                    yield standby.problem(
                        blocks[0],
                        f"shares '{event}' with another block, link or gate, and that cannot both wait and"
                        " run; draw it once, with an edge to each node that it serves, or rename one",
                    )


def _used_beside(model: Model, standby: Standby) -> set[str]:
    """The gates and events of all but the places of a diagram that wait."""
    flow = standby.flow
    roots = [flow.component(place) for place in flow.graph if place not in standby.sleepers]
    return set(inputs_first(filter(None, roots), model.inputs_of)) | used_outside(model, flow.diagram.name)


def used_outside(model: Model, diagram: str) -> set[str]:
    """The gates and events that the other tops and the dependencies rest on."""
    roots = [name for top in model.tops if top != diagram for name in model.roots_of(top)]
    roots += [name for dependency in model.dependencies.values() for name in dependency.inputs]
    return set(inputs_first(roots, model.inputs_of))


def idle_warnings(written: Model, expanded: Model) -> Iterator[Problem]:
    """Of the blocks on which `standby` has no effect. In a sub-diagram, it may have one in each copy."""
    parts = {part for diagram in written.diagrams.values() for part in diagram.parts()}
    for name, standby in standby_of(expanded).items():
        as_written = written.diagrams[name].nodes
        for block in standby.idle_blocks() if name not in parts else ():
            if standby.name_of(block) in as_written:
                yield standby.problem(
                    block,
                    "is needed from the start, so it never waits and has no switch; lead it to the same node"
                    " as the block that it backs up",
                    is_caveat=True,
                )
