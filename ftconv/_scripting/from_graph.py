"""A NetworkX graph as a block diagram. It is written as DOT, so that the rules of that reader hold."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterator, Mapping
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from ftconv._errors import bad_input
from ftconv._input import text
from ftconv._model.model import Model
from ftconv._numbers import plain
from ftconv._scripting.from_text import loads, without_places

if TYPE_CHECKING:
    import networkx

_DEFAULTS = ("graph", "node", "edge")  # where NetworkX keeps the default statements of a DOT file
_NOT_QUOTABLE = re.compile(r'\\(?:"|\Z)|[\r\n]')
_LIKE_THOUSANDS = re.compile(r"[0-9]{1,3}\.[0-9]{3}")


def from_networkx(graph: networkx.Graph[Any], source: Hashable, sink: Hashable) -> Model:
    """The block diagram or network of a graph, whose nodes and edges have the attributes of DOT.

    Args:
        graph: Any NetworkX graph. The edges of an undirected one conduct both ways. A node is called as
            `str` shows it, and the top as the graph is, or "system". `graph.graph` may hold `mission_time`,
            `flight_time`, `measure` and `target`, and defaults under "node" and "edge". An attribute that is
            None is left out.
        source: The node where the flow begins.
        sink: The node that it must reach.

    Raises:
        InputError: If the data are wrong, two nodes are called alike, or no route leads to the sink.

    >>> import ftconv, networkx
    >>> ring = networkx.cycle_graph(4)
    >>> networkx.set_edge_attributes(ring, 0.5, "q")
    >>> float(ftconv.analyze(from_networkx(ring, 0, 2))["system"].probability)
    0.5625
    """
    for end, node in (("source", source), ("sink", sink)):
        if node not in graph:
            raise bad_input(f"the {end} {node!r} is not a node of the graph")
    with without_places():
        return loads("\n".join(_lines(graph, source, sink)), format="dot")


def _lines(graph: networkx.Graph[Any], source: Hashable, sink: Hashable) -> Iterator[str]:
    ids = _ids(graph)
    kind, arrow = ("digraph", "->") if graph.is_directed() else ("graph", "--")
    yield f"{kind} {_quoted(str(graph.name or 'system'))} {{"
    own = {key: value for key, value in graph.graph.items() if key not in (*_DEFAULTS, "name")}
    of_graph = {**_defaults(graph, "graph"), **own}
    yield "  graph" + _attributes({key: of_graph[key] for key in of_graph if key not in ("source", "sink")})
    yield f"  source={ids[source]}; sink={ids[sink]}"
    for word in ("node", "edge"):
        if defaults := _defaults(graph, word):
            yield f"  {word}{_attributes(defaults)}"
    for node, data in graph.nodes(data=True):
        yield f"  {ids[node]}{_attributes(data)}"
    for tail, head, data in graph.edges(data=True):
        without_key = {key: value for key, value in data.items() if key != "key"}  # it would merge edges
        yield f"  {ids[tail]} {arrow} {ids[head]}{_attributes(without_key)}"
    yield "}\n"


def _defaults(graph: networkx.Graph[Any], word: str) -> Mapping[str, object]:
    defaults = graph.graph.get(word, {})
    if not isinstance(defaults, Mapping):
        raise bad_input(f"the graph's attribute '{word}' is {defaults!r}; give a dict of defaults")
    return defaults


def _ids(graph: networkx.Graph[Any]) -> dict[Hashable, str]:
    nodes: dict[str, Hashable] = {}
    for node in graph:
        other = nodes.setdefault(str(node), node)
        if other is not node:
            raise bad_input(f"the nodes {other!r} and {node!r} would both be called '{node}'; rename one")
    return {node: _quoted(name) for name, node in nodes.items()}


def _attributes(data: Mapping[str, object]) -> str:
    given = {str(key): plain(value) for key, value in data.items() if value is not None}
    return " [" + ", ".join(f"{_quoted(key)}={_value(key, value)}" for key, value in given.items()) + "]"


def _value(key: str, value: object) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        value = int(value)  # a table of pandas makes floats of counts
    written = str(value)
    if isinstance(value, float) and _LIKE_THOUSANDS.fullmatch(written):
        written = f"{Decimal(written):e}"
    if key == "label":
        written = written.replace("\\", "\\\\")
        return '"' + text.tidy(written).replace('"', '\\"') + '"'
    return _quoted(text.tidy(written))


def _quoted(name: str) -> str:
    if _NOT_QUOTABLE.search(name):
        raise bad_input(f"{name!r} has a line break, or a backslash at its end or before a quote; remove it")
    return '"' + name.replace('"', '\\"') + '"'
