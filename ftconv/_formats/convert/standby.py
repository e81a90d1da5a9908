"""Standby blocks as spare gates and dependencies.

Each *section* of a diagram that has such blocks becomes one link, which fails by a gate. The rest of the
diagram stays as it is. A switch is an event that may have failed from the start: nothing shows that before
its block is needed, so this is the same as failing on demand.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from ftconv._errors import InputError, OutputError
from ftconv._formats.convert.to_tree import gates_of
from ftconv._model.diagrams.diagram import BlockDiagram, Edge
from ftconv._model.diagrams.routes import Arc, Place
from ftconv._model.diagrams.standby import Standby, slowed_events, standby_of, standby_problems, used_outside
from ftconv._model.expressions.dependence import varies_with_time
from ftconv._model.model import BasicEvent, Gate, Model, unused_name
from ftconv._model.trees.dependency import Dependency, DependencyKind
from ftconv._model.trees.formula import Connective, Formula
from ftconv._walk import inputs_first


class _StandbySection(NamedTuple):
    """Places that are joined to the rest at two nodes only, and share no event with it."""

    entry: str
    places: set[Place]
    outlet: str


def without_standby(model: Model) -> Model:
    """An expanded model with gates in the place of its standby blocks. Raises InputError."""
    diagrams = standby_of(model)
    if problems := standby_problems(model, diagrams):
        raise InputError(problems)
    lowered = model.fork()
    lowered.declared_tops = [top for top in model.tops if top not in model.diagrams] or model.tops
    taken = {*(definition.name for definition in model.definitions()), *model.diagrams, *model.dependencies}
    for name, standby in diagrams.items():
        lowered.diagrams[name] = _Lowering(lowered, standby, used_outside(model, name), taken).diagram()
    return lowered


def refuse_waiting_blocks(model: Model) -> None:
    """For a format of static logic: raises OutputError if a block of an expanded model waits."""
    for standby in standby_of(model).values():
        for place, blocks in standby.sleepers.items():
            if slowed_events(model, standby, place):
                words = "depends on the order of failures, which this format cannot store; write json or ft"
                raise OutputError(str(standby.problem(blocks[0], words)))


class _Lowering:
    def __init__(self, model: Model, standby: Standby, used_elsewhere: set[str], taken: set[str]) -> None:
        self._model, self._standby, self._flow, self._taken = model, standby, standby.flow, taken
        self._used_elsewhere = used_elsewhere
        self._slowed = {
            place: events for place in standby.sleepers if (events := slowed_events(model, standby, place))
        }
        self._has_own_gates = {place for place in self._flow.graph if self._is_more_than_an_event(place)}
        self._add_switches()
        self._users: dict[str, list[Place]] = defaultdict(list)
        for place in self._flow.graph:
            for event in self._events_of(self._flow.component(place)):
                self._users[event].append(place)

    def diagram(self) -> BlockDiagram:
        """The static diagram that is left."""
        flow, plain = self._flow, self._flow.diagram
        nodes = {name: node._replace(standby=None, switch=None) for name, node in flow.nodes.items()}
        gone: set[Place] = set()
        links = []
        for section in self._sections():
            gone |= section.places
            links.append(Edge(section.entry, section.outlet, component=self._gate_for(section)))
            nodes[section.outlet] = nodes[section.outlet]._replace(k=1)
        arcs_of: dict[int, list[Arc]] = defaultdict(list)
        for arc in flow.arcs:
            if arc not in gone:
                arcs_of[arc.number].append(arc)
        edges = [Edge(arc.tail, arc.head, bool(back), arc.component) for arc, *back in arcs_of.values()]
        return replace(
            plain,
            source=flow.start,
            sink=flow.end,
            nodes={name: node for name, node in nodes.items() if name not in gone},
            edges=edges + links,
            groups=(),
            trains={},
            written=plain.written or plain,
        )

    def _is_more_than_an_event(self, place: Place) -> bool:
        component = self._flow.component(place)
        is_member = any(component in group.members for group in self._model.ccf_groups.values())
        return component is not None and (is_member or component not in self._model.basic_events)

    def _events_of(self, component: str | None) -> list[str]:
        names = inputs_first([component] if component else [], self._model.inputs_of)
        return [name for name in names if name in self._model.basic_events]

    def _add_switches(self) -> None:
        for block in self._standby.blocks:
            node = self._flow.nodes[block]
            if node.switch is None or block not in self._standby.sleepers:
                continue
            name = node.component or self._standby.name_of(block)
            component = switch = unused_name(f"{name}.switch", self._taken)
            label = f"{name} fails to take over"
            self._model.basic_events[switch] = BasicEvent(switch, node.switch, label=label, where=node.where)
            if node.component:
                either = Formula(Connective.OR, (node.component, switch))
                component = self._add_gate(f"{name}-or-switch", either)
            self._flow.nodes[block] = node._replace(component=component)

    def _sections(self) -> list[_StandbySection]:
        """The largest of those around each block that is slowed, and the nodes that it serves."""
        sections: list[_StandbySection] = []
        for place in self._slowed:
            served = [node for block in self._standby.sleepers[place] for node in self._standby.served[block]]
            places = {place, *(arc for node in served for arc in self._flow.inputs(node))}
            if any(places <= section.places for section in sections):
                continue
            section = self._section_around(places)
            while met := [other for other in sections if not other.places.isdisjoint(section.places)]:
                sections = [other for other in sections if other not in met]
                section = self._section_around(section.places.union(*(other.places for other in met)))
            sections.append(section)
        return sections

    def _section_around(self, places: set[Place]) -> _StandbySection:
        flow = self._flow
        while True:
            entry, outlet = flow.around(places)
            neighbours = {other for place in places for other in flow.neighbours(place)}
            grown = places | (neighbours if entry == outlet else neighbours - {entry, outlet})
            if flow.nodes[outlet].k > 1:
                grown.update(flow.inputs(outlet))
            if grown == places:
                events = {event for place in places for event in self._events_of(flow.component(place))}
                grown.update(user for event in events for user in self._users[event])
            if grown == places:
                return _StandbySection(entry, places, outlet)
            places = grown

    def _gate_for(self, section: _StandbySection) -> str:
        slowed = {place: events for place, events in self._slowed.items() if place in section.places}
        first = self._standby.name_of(self._standby.sleepers[next(iter(slowed))][0])
        name = f"{first}-group"
        gate = self._as_spare_gates(section, name)
        needs_dependencies = gate is None
        if gate is None:
            k = self._flow.nodes[section.outlet].k
            gate = self._failure(self._flow.between(*section, k), name)
        relevant = set(self._events_of(gate))
        woken_by: dict[tuple[str, ...], dict[str, None]] = defaultdict(dict)
        for place, events in slowed.items():
            blocks = self._standby.sleepers[place]
            for event in filter(relevant.__contains__, events):
                self._set_dormancy(event, self._flow.nodes[blocks[0]].standby)
                woken_by[tuple(blocks)][event] = None
        for waiting, sleepers in woken_by.items() if needs_dependencies else ():
            self._add_dependency(waiting, sleepers)
        return gate

    def _set_dormancy(self, event: str, share: float | None) -> None:
        self._model.basic_events[event] = replace(self._model.basic_events[event], dormancy=share)

    def _add_dependency(self, blocks: tuple[str, ...], events: Iterable[str]) -> None:
        standby = self._standby
        name = standby.name_of(blocks[0])
        needs = []
        for block in blocks:
            wanted = f"{standby.name_of(block)}-needed"
            shortages = [
                self._failure(standby.without(block, node), wanted) for node in standby.served[block]
            ]
            needs.append(self._joined(wanted, Connective.OR, shortages))
        trigger = self._joined(f"{name}-needed", Connective.AND, needs)
        name = unused_name(f"{name}-waits", self._taken)
        where = self._flow.nodes[blocks[0]].where
        dependency = Dependency(name, DependencyKind.STANDBY, (trigger, *events), where=where)
        self._model.dependencies[name] = dependency

    def _as_spare_gates(self, section: _StandbySection, name: str) -> str | None:
        """A gate of spare gates, if the section is separate routes to one node, with no more running
        than it needs or with one needed. Else None."""
        standby, flow, outlet = self._standby, self._flow, section.outlet
        waiting = [block for block in standby.waiting if block in section.places]
        if self._model.plant or any(standby.served[block] != [outlet] for block in waiting):
            return None
        k = flow.nodes[outlet].k
        spares = [train.arcs for train in standby.trains[outlet] if train.blocks[0] in waiting]
        running = tuple(arc for arc in flow.inputs(outlet) if not any(arc in arcs for arcs in spares))
        if k > 1 and (len(running) != k or any(len(arcs) > 1 for arcs in spares)):
            return None
        primaries = [running] if k == 1 else [(arc,) for arc in running]
        all_inputs = set[Place](flow.inputs(outlet))
        routes = [flow.feeding(outlet, section.entry, all_inputs - set(arcs)) for arcs in primaries + spares]
        if not self._are_apart(routes) or section.places != set().union(*routes):
            return None
        names = [f"{name}-primary"] * len(primaries)
        names += [f"{standby.name_of(arcs[0].tail)}-train" for arcs in spares]
        inputs = [
            self._failure(flow.between(section.entry, route, outlet, 1), wanted)
            for route, wanted in zip(routes, names, strict=True)
        ]
        in_reserve = inputs[len(primaries) :]
        for event in (event for spare in in_reserve for event in self._events_of(spare)):
            if varies_with_time(self._model, [self._model.basic_events[event].value]):
                self._set_dormancy(event, 1.0)  # but for those that are slowed, which get theirs later
        gates = [
            self._add_gate(
                name if k == 1 else f"{primary}-spared", Formula(Connective.SPARE, (primary, *in_reserve))
            )
            for primary in inputs[: len(primaries)]
        ]
        return self._joined(name, Connective.OR, gates)

    def _are_apart(self, routes: list[set[Place]]) -> bool:
        """Whether each route can fail, by plain events that nothing else has."""
        seen = set(self._used_elsewhere)
        for route in routes:
            events = {event for place in route for event in self._events_of(self._flow.component(place))}
            bare_wires = [place for place in route if isinstance(place, Arc) and not place.component]
            has_bypass = any(route.isdisjoint((wire.tail, wire.head)) for wire in bare_wires)
            if not events or has_bypass or events & seen or route & self._has_own_gates:
                return False
            seen |= events
        return True

    def _failure(self, diagram: BlockDiagram, wanted: str) -> str:
        """The name of a gate, or of the one component, by which a diagram fails."""
        name = unused_name(wanted, self._taken)
        gates = gates_of(diagram, name, self._taken)
        if isinstance(only := gates[name].formula, str):
            self._taken.remove(name)
            return only
        self._model.gates |= {
            each: replace(gate, where=self._flow.diagram.where) for each, gate in gates.items()
        }
        return name

    def _joined(self, wanted: str, connective: Connective, inputs: list[str]) -> str:
        distinct = tuple(dict.fromkeys(inputs))
        return distinct[0] if len(distinct) == 1 else self._add_gate(wanted, Formula(connective, distinct))

    def _add_gate(self, wanted: str, formula: Formula) -> str:
        name = unused_name(wanted, self._taken)
        self._model.gates[name] = Gate(name, formula, where=self._flow.diagram.where)
        return name
