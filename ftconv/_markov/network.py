"""A dynamic tree as the tables that `_kernel/failures.py` runs on."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ftconv._kernel.failures import ASLEEP, DOWN, KINDS, STUCK, TAKEN
from ftconv._markov.tree import DynamicEvent, DynamicGate, DynamicRule, DynamicTree, GateKind, RuleKind

EVENT, VOTE, PAND, POR, SPARE, LINK, SEQUENCE, EXCLUSION = KINDS


class ChainNode(NamedTuple):
    """An event, a gate, a link or a restriction."""

    kind: int
    inputs: tuple[int, ...] = ()
    """Of an event, the triggers that it stands by for. Of a link, its trigger and its dependent."""
    threshold: int = 0
    """The phases that fail an event, the inputs that fail a gate, or those that leave a sequence idle."""
    figure: int | None = None
    """The rate of an event, or the coin of a link."""
    dormant_figure: int | None = None

    @property
    def stages(self) -> int:
        """How many values the number in its cell can have."""
        return {EVENT: max(self.threshold, 1), SPARE: len(self.inputs), LINK: 2}.get(self.kind, 1)


class Network:
    """The tree's elements keep their numbers. Hidden events follow, then links, then restrictions.

    Each table has a row for each node.
    """

    def __init__(self, tree: DynamicTree) -> None:
        self.top = tree.top
        self.nodes = [*map(_event, tree.events), *map(_gate, tree.gates)]
        self.gates = range(len(tree.events), len(self.nodes))
        self.below = self._descendants()
        """Of each event and gate: itself and all under it, as the bits of an integer."""
        self._add_standby(tree.rules)
        self._outset = self._hidden_event()
        """It has failed from the start, and so triggers what fails at time 0."""
        links = list(self._links(tree))
        self.links = range(len(self.nodes), len(self.nodes) + len(links))
        self.nodes += links
        self.nodes += _restrictions(tree.rules)
        self.restrictions = range(self.links.stop, len(self.nodes))
        self.spare_gates = [gate for gate in self.gates if self.nodes[gate].kind == SPARE]

        self.members = self._table()
        """Of the top and of the inputs of spare gates: the events and spare gates that wake with it."""
        self.claimants = self._table()
        """The spare gates that have it as an input, each followed by that input's position."""
        self.wakers = self._table()
        """The same for the inputs that it is a member of."""
        self.causes = self._table()
        """The links that it is the dependent of."""
        self.guards = self._table()
        """The restrictions that may forbid it to fail, or a link to be followed."""
        self._fill_spare_tables()
        self._fill_rule_tables()
        self.groups = self._groups()
        """Spare gates with anything in common below them have one number. It is 0 for all else."""
        self.cells = [self._first_cell(node) for node in range(len(self.nodes))]
        self.awake = self._awake_at_first()
        """The modules to wake in `cells`, for the first state."""

    def _table(self) -> list[list[int]]:
        return [[] for _ in self.nodes]

    def _descendants(self) -> list[int]:
        below = [1 << node for node in range(len(self.nodes))]
        for gate in self.gates:
            for child in self.nodes[gate].inputs:
                below[gate] |= below[child]
        return below

    def _add_standby(self, rules: Iterable[DynamicRule]) -> None:
        for rule in rules:
            if rule.kind is not RuleKind.STANDBY:
                continue
            trigger, *waiting = rule.inputs
            for event in range(self.gates.start):
                node = self.nodes[event]
                is_held = any(self.below[each] >> event & 1 for each in waiting)
                if is_held and node.figure != node.dormant_figure:
                    self.nodes[event] = node._replace(inputs=(*node.inputs, trigger))

    def _hidden_event(self) -> int:
        self.below.append(1 << len(self.nodes))
        self.nodes.append(ChainNode(EVENT))
        return len(self.nodes) - 1

    def _links(self, tree: DynamicTree) -> Iterator[ChainNode]:
        for number, event in enumerate(tree.events):
            if event.initial is not None:
                yield ChainNode(LINK, (self._outset, number), figure=event.initial)
        for rule in tree.rules:
            if rule.kind is not RuleKind.FUNCTIONAL:
                continue
            trigger, *dependents = rule.inputs
            coin = rule.probability
            if coin is not None and len(dependents) > 1:
                heads = self._hidden_event()
                yield ChainNode(LINK, (trigger, heads), figure=coin)
                trigger, coin = heads, None
            for dependent in dependents:
                yield ChainNode(LINK, (trigger, dependent), figure=coin)

    def _fill_spare_tables(self) -> None:
        self.members[self.top] = self._members_of(self.top)
        for gate in self.spare_gates:
            for position, module in enumerate(self.nodes[gate].inputs):
                self.claimants[module] += gate, position
                self.members[module] = self._members_of(module)
                for member in self.members[module]:
                    self.wakers[member] += gate, position

    def _members_of(self, module: int) -> list[int]:
        reached, members = {module}, []
        stack = [module]
        while stack:
            node = stack.pop()
            if self.nodes[node].kind in (EVENT, SPARE):
                members.append(node)
            else:
                stack += set(self.nodes[node].inputs) - reached
                reached.update(self.nodes[node].inputs)
        return members

    def _fill_rule_tables(self) -> None:
        for restriction in self.restrictions:
            inputs = self.nodes[restriction].inputs
            for node in range(self.gates.stop):
                if any(self.below[each] >> node & 1 for each in inputs):
                    self.guards[node].append(restriction)
        for link in self.links:
            dependent = self.nodes[link].inputs[1]
            self.causes[dependent].append(link)
            self.guards[link] = self.guards[dependent]

    def _groups(self) -> list[int]:
        extents: list[int] = []
        for gate in self.spare_gates:
            overlapping = [extent for extent in extents if extent & self.below[gate]]
            extents = [extent for extent in extents if not extent & self.below[gate]]
            extents.append(sum(overlapping) | self.below[gate])
        groups = [0] * len(self.nodes)
        for number, extent in enumerate(extents, 1):
            gates = [gate for gate in self.spare_gates if extent >> gate & 1]
            if len(gates) > 1:
                for gate in gates:
                    groups[gate] = number
        return groups

    def _awake_at_first(self) -> list[int]:
        """A module wakes as a whole, even if the top uses only a part of it directly."""
        in_top = set(self.members[self.top])
        shared = [module for module, members in enumerate(self.members) if not in_top.isdisjoint(members)]
        return shared + [self.nodes[gate].inputs[0] for gate in self.spare_gates if not self.wakers[gate]]

    def _first_cell(self, number: int) -> int:
        if number == self._outset:
            return DOWN
        node = self.nodes[number]
        cell = 0
        if node.kind == EVENT and node.figure is None and node.dormant_figure is None:
            cell |= STUCK
        if self.wakers[number] and (node.kind == SPARE or node.figure != node.dormant_figure):
            cell |= ASLEEP
        positions = self.claimants[number][1::2]
        if len(positions) > 1 and 0 in positions:
            cell |= TAKEN
        return cell


def _event(event: DynamicEvent) -> ChainNode:
    return ChainNode(EVENT, (), event.phases, event.rate, event.dormant_rate)


def _gate(gate: DynamicGate) -> ChainNode:
    match gate.kind:
        case GateKind.VOTE:
            return ChainNode(VOTE, gate.inputs, gate.k)
        case GateKind.PAND:
            return ChainNode(PAND, gate.inputs, len(gate.inputs))
        case GateKind.POR:
            return ChainNode(POR, gate.inputs, 1)
        case GateKind.SPARE:
            return ChainNode(SPARE, gate.inputs)


def _restrictions(rules: Iterable[DynamicRule]) -> Iterator[ChainNode]:
    for rule in rules:
        if rule.kind is RuleKind.SEQUENCE:
            yield ChainNode(SEQUENCE, rule.inputs, len(rule.inputs) - 1)
        elif rule.kind is RuleKind.EXCLUSION:
            yield ChainNode(EXCLUSION, rule.inputs)
