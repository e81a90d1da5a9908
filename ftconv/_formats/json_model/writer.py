"""Writing a model as JSON, with one line for each definition."""

import json
from collections.abc import Sequence

from ftconv._formats.json_model.plant_writer import plant_fields
from ftconv._formats.json_model.term_writer import Object, attribute_data, filled, head, term_data, value_data
from ftconv._model.diagrams.diagram import BlockDiagram, Edge, Group, Node, Style
from ftconv._model.expressions.expression import UNSET
from ftconv._model.model import BasicEvent, CcfGroup, Model, Parameter
from ftconv._model.trees.dependency import Dependency

SCHEMA = "ftconv-model/1"
HOLDS = (
    *("gates", "diagrams", "negation", "connectives", "nesting", "constants", "house events", "common cause"),
    *("undeveloped", "lifetimes", "expressions", "unset"),
    *("labels", "gate labels", "sources", "attributes", "scopes", "event trees", "dynamic gates", "any text"),
)
_IN_MANY_LINES = ("diagrams", "event_trees", "alignments")


def write(model: Model, warnings: Sequence[str] = ()) -> bytes:
    """The file for any model. Reading it gives the `warnings` again."""
    whole = filled(
        name=model.name,
        label=model.label,
        attributes=attribute_data(model.attributes),
        tops=model.declared_tops,
        warnings=list(warnings),
    )
    if model.mission_time is not None:
        whole["mission_time"] = model.mission_time
    whole |= filled(
        containers=[head(container) for container in model.containers.values()],
        gates=[head(gate) | {"formula": term_data(gate.formula)} for gate in model.gates.values()],
        basic_events=[_basic_event(event) for event in model.basic_events.values()],
        house_events=[head(house) | {"state": house.state} for house in model.house_events.values()],
        parameters=[_parameter(parameter) for parameter in model.parameters.values()],
        ccf_groups=[_group(group) for group in model.ccf_groups.values()],
        dependencies=[_dependency(dependency) for dependency in model.dependencies.values()],
        diagrams=[_diagram(diagram) for diagram in model.diagrams.values()],
    )
    if model.plant:
        whole |= plant_fields(model.plant)
    return (_laid_out({"schema": SCHEMA} | whole, "") + "\n").encode()


def _basic_event(event: BasicEvent) -> Object:
    fields = head(event)
    if event.value is not None:
        fields["value"] = value_data(event.value)
    if event.dormancy is not None:
        fields["dormancy"] = value_data(event.dormancy)
    return fields | filled(initiator=event.initiator)


def _dependency(dependency: "Dependency") -> Object:
    fields = head(dependency) | {"kind": dependency.kind.value, "inputs": dependency.inputs}
    if dependency.probability != 1:
        fields["probability"] = value_data(dependency.probability)
    return fields


def _parameter(parameter: Parameter) -> Object:
    value = UNSET.operation if parameter.value == UNSET else value_data(parameter.value)
    return head(parameter) | {"value": value} | filled(unit=parameter.unit)


def _group(group: CcfGroup) -> Object:
    factors = [{"level": level, "value": value_data(value)} for level, value in group.factors]
    return head(group) | {
        "model": group.model,
        "members": group.members,
        "distribution": value_data(group.distribution),
        "factors": factors,
    }


def _style(style: Style) -> list[list[str]]:
    return [list(pair) for pair in style]


def _subgraph(group: Group) -> Object:
    return filled(
        name=group.name,
        style=_style(group.style),
        nodes=group.nodes,
        groups=[_subgraph(g) for g in group.groups],
    )


def _diagram(diagram: BlockDiagram) -> Object:
    return filled(
        name=diagram.name,
        label=diagram.label,
        source=diagram.source,
        sink=diagram.sink,
        style=_style(diagram.style),
        nodes=[_node(name, node) for name, node in diagram.nodes.items()],
        edges=[_edge(edge) for edge in diagram.edges],
        groups=[_subgraph(group) for group in diagram.groups],
    )


def _node(name: str, node: Node) -> Object:
    k = node.k if node.k > 1 else None
    copies: Object = {"copies": node.copies, "need": node.need} if node.copies > 1 else {}
    shares = {"standby": node.standby, "switch": node.switch}
    waiting: Object = {key: share for key, share in shares.items() if share is not None}
    rest = filled(diagram=node.diagram, label=node.label, style=_style(node.style))
    return filled(name=name, component=node.component, k=k) | copies | waiting | rest


def _edge(edge: Edge) -> Object:
    style = _style(edge.style)
    return filled(tail=edge.tail, head=edge.head, two_way=edge.two_way, component=edge.component, style=style)


def _laid_out(whole: Object, indent: str) -> str:
    """An object with a line for each field, and for each object in a list."""
    inner = indent + "    "
    lines = []
    for key, value in whole.items():
        if isinstance(value, list) and isinstance(value[0], dict):
            items = [_laid_out(item, inner) if key in _IN_MANY_LINES else _one_line(item) for item in value]
            text = "[\n" + ",\n".join(inner + item for item in items) + f"\n{indent}  ]"
        else:
            text = _one_line(value)
        lines.append(f'{indent}  "{key}": {text}')
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


def _one_line(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)
