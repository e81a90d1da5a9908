"""Warnings of diagrams that are valid, but seldom mean what they say."""

from collections import Counter

from ftconv._errors import some
from ftconv._formats.dot.syntax import DotGraph
from ftconv._formats.reading import Reading
from ftconv._model.diagrams.diagram import BlockDiagram


def warn_of_repeated_inputs(diagram: BlockDiagram, reading: Reading) -> None:
    """A vote counts edges, so an input that is given twice has two votes."""
    inputs = Counter(
        (head, diagram.nodes[tail].component or tail, edge.component)
        for tail, head, edge in diagram.arcs()
        if diagram.nodes[head].k > 1
    )
    repeated = [(vote, feeder) for (vote, feeder, _), count in inputs.items() if count > 1]
    if repeated:
        edges = some([f"{feeder} -> {vote}" for vote, feeder in repeated])
        message = (
            f"these inputs are given to a vote more than once, and count each time: {edges};"
            " keep one edge from each component, unless it is meant to count twice"
        )
        first_vote, _ = repeated[0]
        reading.caveat(message, diagram.nodes[first_vote].where)


def warn_of_bypassed_links(diagram: BlockDiagram, reading: Reading) -> None:
    """An edge that is written again, to give it data, is a second edge."""
    wires = {(tail, head) for tail, head, edge in diagram.arcs() if not edge.component}
    bypassed = [edge for edge in diagram.edges if edge.component and (edge.tail, edge.head) in wires]
    if bypassed:
        links = some([edge.component for edge in bypassed if edge.component])
        message = (
            f"an edge without data, which never fails, runs beside {links}; write each link once, as every"
            " statement makes a new edge"
        )
        reading.caveat(message, bypassed[0].where)


def warn_of_nodes_named_like_subgraphs(graph: DotGraph, diagram: BlockDiagram, reading: Reading) -> None:
    """An edge to the name of a subgraph leads to a new node, and not to the nodes of the subgraph."""
    members = {part.name.lower().removeprefix("cluster_"): part.nodes for part in graph.subgraphs()}
    alike = []
    for name, node in graph.nodes.items():
        inside = members.get(name.lower().removeprefix("cluster_"))
        if inside and name not in inside and not node.own and name not in (diagram.source, diagram.sink):
            alike.append(name)
    if alike:
        message = (
            f"these nodes have the name of a subgraph, but do not stand for it: {some(alike)};"
            " lead the edges to the nodes of the subgraph, or rename one of the two"
        )
        reading.caveat(message, graph.nodes[alike[0]].where)


def warn_of_nodes_named_like_graphs(reading: Reading) -> None:
    """A block does not stand for another diagram by its name, whichever file that is in."""
    diagrams = reading.model.diagrams
    by_spelling = {name.lower(): name for name in diagrams}
    for diagram in diagrams.values():
        terminals = (diagram.source, diagram.sink)
        places = {name: node.where for name, node in diagram.nodes.items() if name not in terminals}
        places |= {node.component: node.where for node in diagram.nodes.values() if node.component}
        places |= {edge.component: edge.where for edge in diagram.edges if edge.component}
        for name, node in diagram.nodes.items():
            if node.diagram:
                places.pop(name, None)
                places.pop(node.component or name, None)
        alike = [name for name in places if by_spelling.get(name.lower(), diagram.name) != diagram.name]
        if alike:
            message = (
                f"in '{diagram.name}', these blocks have the name of another graph, but do not stand for it:"
                f" {some(alike)}; give each diagram=NAME, or rename one of the two"
            )
            reading.caveat(message, places[alike[0]])
