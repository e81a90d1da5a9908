"""Blocks that stand for like blocks or for another diagram, and their expansion into plain ones.

The copies of `fan` are the components `fan.1`, `fan.2` and so on. Within a block `A` that stands for a
diagram, that diagram's `P` is `A.P`.
"""

from dataclasses import replace

from ftconv._errors import Problem
from ftconv._model.diagrams.diagram import BlockDiagram, Edge, Node
from ftconv._model.expressions.expression import Value, rewrite
from ftconv._model.loops import loops_among
from ftconv._model.model import CcfGroup, Gate, Model, unused_name
from ftconv._model.trees.formula import substitute
from ftconv._walk import inputs_first

MOST_NODES = 100_000  # of a diagram with all its copies; a few lines of nested ones could fill any memory


def has_composites(model: Model) -> bool:
    """Whether any block stands for more than one component."""
    return any(diagram.has_composites() for diagram in model.diagrams.values())


def has_standby(model: Model) -> bool:
    """Whether any block is marked as one that waits."""
    return any(diagram.has_standby() for diagram in model.diagrams.values())


def composite_problems(model: Model) -> list[Problem]:
    """All that keeps the blocks from being expanded."""
    problems = [problem for diagram in model.diagrams.values() for problem in _block_problems(model, diagram)]
    problems = problems or loops_among(model.diagrams, lambda name: model.diagrams[name].parts(), "diagrams")
    if problems:
        return problems
    sizes: dict[str | None, int] = {None: 1}
    for diagram in _parts_first(model):
        sizes[diagram.name] = sum(node.copies * sizes[node.diagram] for node in diagram.nodes.values())
        if diagram.has_composites() and sizes[diagram.name] > MOST_NODES:
            message = f"with all copies, '{diagram.name}' has more than the limit of {MOST_NODES:,} nodes"
            return [Problem(message, *diagram.where)]
    return []


def _block_problems(model: Model, diagram: BlockDiagram) -> list[Problem]:
    problems = []
    plain: tuple[int, int, str | None] = (1, 1, None)
    meanings = {edge.component: plain for edge in diagram.edges}
    for name, node in diagram.nodes.items():
        meaning = node.copies, node.need, node.diagram
        if meaning != plain and node.component is None:
            problem = "is a junction, which cannot have copies or stand for a diagram"
        elif node.standby is not None and node.component is None and name not in diagram.trains:
            problem = "is a junction, which cannot be a standby block"
        elif node.switch is not None and node.standby is None:
            problem = "has a switch, but is not a standby block; give it a standby too"
        elif not all(0 <= (share or 0) <= 1 for share in (node.standby, node.switch)):
            problem = "needs a standby and a switch from 0 to 1"
        elif not 1 <= node.need <= node.copies:
            problem = f"has copies={node.copies} and need={node.need}; need must be from 1 to copies"
        elif node.diagram is not None and node.diagram not in model.diagrams:
            problem = f"stands for the diagram '{node.diagram}', which the model does not have"
        elif meanings.setdefault(node.component, meaning) != meaning:
            problem = f"is the component '{node.component}' again; give it the same copies, need and diagram"
        elif reason := _why_not_copied(model, node):
            problem = f"cannot be copied, as {reason}"
        else:
            continue
        problems.append(Problem(f"'{name}' {problem}", *node.where))
    return problems


def _why_not_copied(model: Model, node: Node) -> str | None:
    if not node.is_composite or node.component is None:
        return None
    copied = model.under(node.diagram) if node.diagram else inputs_first([node.component], model.inputs_of)
    set_on_paths = model.plant.names_set() if model.plant else ()
    for name in copied:
        if name in set_on_paths and name not in model.house_events:
            return f"an event tree or a phase sets '{name}'"
    if node.diagram is None:
        for group in model.ccf_groups.values():
            if group.model != "beta-factor" and node.component in group.members:
                return (
                    f"its group '{group.name}' is not a beta-factor group,"
                    " the only kind that can take more members"
                )
    return None


def _parts_first(model: Model) -> list[BlockDiagram]:
    names = inputs_first(model.diagrams, lambda name: model.diagrams[name].parts())
    return [model.diagrams[name] for name in names]


def expand_composites(model: Model) -> Model:
    """The model with plain blocks only."""
    return _BlockExpansion(model).model if has_composites(model) else model


def copies_in(model: Model) -> set[str]:
    """The gates and events that the expansion adds."""
    if not has_composites(model):
        return set()
    expanded = expand_composites(model)
    return {name for name in (*expanded.basic_events, *expanded.gates) if not model.event(name)}


def part_blocks(model: Model) -> set[str]:
    """The names of the blocks that stand for diagrams."""
    nodes = (node for diagram in model.diagrams.values() for node in diagram.nodes.values())
    return {node.component for node in nodes if node.diagram and node.component}


def with_part_as_gate(model: Model, block: str, state: bool) -> Model:
    """The model with a constant gate in the place of a block that stands for a diagram."""
    changed = model.fork()
    for diagram in model.diagrams.values():
        nodes = dict(diagram.nodes)
        for name, node in diagram.nodes.items():
            if node.diagram and node.component == block:
                nodes[name] = node._replace(copies=1, need=1, diagram=None, label="")
                changed.gates[block] = Gate(block, state, label=node.label, where=node.where)
        changed.diagrams[diagram.name] = replace(diagram, nodes=nodes)
    return changed


class _BlockExpansion:
    def __init__(self, original: Model) -> None:
        self.model = model = original.fork()
        self._taken = {definition.name for definition in model.definitions()} | set(model.diagrams)
        self._copies: dict[tuple[str, str], str] = {}
        """By the name of the whole that it is in, and that of the original."""
        self._like: dict[str, list[str]] = {}
        self._group_of = {name: group.name for group in model.ccf_groups.values() for name in group.members}
        if model.gates:  # or a gate that only its copies stand for would become a top
            model.declared_tops = original.tops
        self._make_like_components()
        for diagram in _parts_first(original):
            if diagram.has_composites():
                model.diagrams[diagram.name] = self._expanded(diagram)

    def _make_like_components(self) -> None:
        """Copies take the place of their original in its group, and in the model unless something uses it."""
        model = self.model
        used = {name for gate in model.gates for name in model.inputs_of(gate)} | set(model.declared_tops)
        counts: dict[str, int] = {}
        for diagram in model.diagrams.values():
            used.update(edge.component for edge in diagram.edges if edge.component)
            for node in diagram.nodes.values():
                if node.component is None or node.diagram:
                    continue
                if node.copies > 1:
                    counts[node.component] = max(node.copies, counts.get(node.component, 0))
                else:
                    used.add(node.component)
        members = {name: [name] for name in self._group_of}
        for name, count in counts.items():
            wholes = [f"{name}.{number}" for number in range(1, count + 1)]
            if name in model.basic_events:
                self._like[name] = [self._new_event(name, whole) for whole in wholes]
            else:
                self._like[name] = [self._copy(name, whole) for whole in wholes]
            is_kept = name in used or model.plant is not None
            members[name] = [name, *self._like[name]] if is_kept else self._like[name]
            if not is_kept:
                model.basic_events.pop(name, None)
        for name in dict.fromkeys(self._group_of[name] for name in counts if name in self._group_of):
            group = model.ccf_groups[name]
            self._add_group(_with_members(group, [like for old in group.members for like in members[old]]))

    def _add_group(self, group: CcfGroup) -> None:
        self.model.ccf_groups[group.name] = group
        self._group_of.update(dict.fromkeys(group.members, group.name))

    def _new_event(self, original: str, wanted: str) -> str:
        event = self.model.basic_events[original]
        name = unused_name(wanted, self._taken)
        value = None if event.value is None else _apart(event.value)
        self.model.basic_events[name] = replace(event, name=name, value=value, scope=(), private=False)
        return name

    def _copy(self, component: str, whole: str) -> str:
        """The independent copy, within a whole, of a gate or an event. House events are shared."""
        model = self.model
        for name in inputs_first([component], model.inputs_of):
            if (whole, name) in self._copies:
                continue
            if name in self._group_of:
                self._copy_group(model.ccf_groups[self._group_of[name]], whole)
            elif name in model.basic_events:
                self._copies[whole, name] = self._new_event(name, f"{whole}.{name}")
            elif gate := model.gates.get(name):
                copy = self._copies[whole, name] = unused_name(f"{whole}.{name}", self._taken)
                formula = substitute(gate.formula, lambda below: self._copies[whole, below])
                model.gates[copy] = replace(gate, name=copy, formula=formula, scope=(), private=False)
            else:
                self._copies[whole, name] = name
        return self._copies[whole, component]

    def _copy_group(self, group: CcfGroup, whole: str) -> None:
        for member in group.members:
            self._copies[whole, member] = self._new_event(member, f"{whole}.{member}")
        copy = replace(
            group,
            name=unused_name(f"{whole}.{group.name}", self._taken),
            members=tuple(self._copies[whole, member] for member in group.members),
            distribution=_apart(group.distribution),
            factors=tuple((level, _apart(factor)) for level, factor in group.factors),
            scope=(),
            private=False,
        )
        self._add_group(copy)

    def _expanded(self, written: BlockDiagram) -> BlockDiagram:
        """Each composite block becomes a junction of its name, which feeds its copies, and a vote on them."""
        plain = replace(written, nodes={}, edges=[], written=written, like={}, trains={})
        taken = set(written.nodes)
        outlets = {}
        for name, node in written.nodes.items():
            if not node.is_composite or node.component is None:
                plain.nodes[name] = node
                continue
            plain.nodes[name] = Node(k=node.k, where=node.where)
            outlet = outlets[name] = unused_name(f"{name}.outlet", taken)
            waiting = Node(where=node.where, standby=node.standby, switch=node.switch)
            inside: list[str] = []
            for number in range(1, node.copies + 1):
                known = len(plain.nodes)
                if node.diagram:
                    whole = f"{node.component}.{number}" if node.copies > 1 else node.component
                    first, last = self._insert(self.model.diagrams[node.diagram], whole, plain, taken)
                    if node.standby is not None and node.copies > 1:
                        last = _end_train(plain, last, unused_name(f"{whole}.outlet", taken), waiting, known)
                else:
                    first = last = unused_name(f"{name}.{number}", taken)
                    plain.nodes[first] = waiting._replace(component=self._like[node.component][number - 1])
                if node.standby is not None:
                    inside += list(plain.nodes)[known:]
                plain.edges += [Edge(name, first, where=node.where), Edge(last, outlet, where=node.where)]
            switch = node.switch if node.copies == 1 else None  # else each copy has its own
            plain.nodes[outlet] = waiting._replace(k=node.need, switch=switch)
            if inside:
                plain.trains[outlet] = tuple(inside)
            if not node.diagram:
                plain.like[node.component] = self._like[node.component][: node.copies]
        for edge in written.edges:
            if edge.tail not in outlets and edge.head not in outlets:
                plain.edges.append(edge)
                continue
            plain.edges += [
                edge._replace(tail=outlets.get(tail, tail), head=head, two_way=False)
                for tail, head in edge.directions()
            ]
        plain.sink = outlets.get(written.sink, written.sink)
        return plain

    def _insert(self, part: BlockDiagram, whole: str, into: BlockDiagram, taken: set[str]) -> tuple[str, str]:
        """Add a copy of a plain diagram, and return its source and sink."""

        def copy(component: str | None) -> str | None:
            return None if component is None else self._copy(component, whole)

        names = {name: unused_name(f"{whole}.{name}", taken) for name in part.nodes}
        for name, node in part.nodes.items():
            k = 1 if name == part.source else node.k
            into.nodes[names[name]] = node._replace(component=copy(node.component), k=k)
        for edge in part.edges:
            tail, head = names[edge.tail], names[edge.head]
            into.edges.append(edge._replace(tail=tail, head=head, component=copy(edge.component)))
        for end, inside in part.trains.items():
            into.trains[names[end]] = tuple(names[name] for name in inside)
        return names[part.source], names[part.sink]


def _end_train(diagram: BlockDiagram, last: str, name: str, junction: Node, first_node: int) -> str:
    """Add a junction that stands for all nodes from a position on, and return its name."""
    diagram.trains[name] = tuple(diagram.nodes)[first_node:]
    diagram.nodes[name] = junction
    diagram.edges.append(Edge(last, name, where=junction.where))
    return name


def _apart(value: Value) -> Value:
    """An equal value, as if it were written out again: its deviates are drawn apart from the original's."""
    return rewrite(value, lambda part: part)


def _with_members(group: CcfGroup, members: list[str]) -> CcfGroup:
    """A beta-factor group of another size. The level of its factor is its size."""
    growth = len(members) - len(group.members)
    factors = tuple((level + growth, factor) for level, factor in group.factors)
    return replace(group, members=tuple(members), factors=factors)
