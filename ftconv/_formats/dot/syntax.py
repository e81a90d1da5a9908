"""DOT text as nodes, edges and attributes, with defaults scoped as Graphviz scopes them."""

from __future__ import annotations

import html
import re
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise, product
from pathlib import Path
from typing import Any, NamedTuple

from lark import Lark, Token, Tree, UnexpectedInput

from ftconv._errors import Location, Problem, bad_input, some
from ftconv._formats.dot.edge_limit import TOO_MANY_EDGES, check_edge_count
from ftconv._input import limits
from ftconv._input.text import Warn

_Parsed = Token | Tree[Token]
_GRAPHVIZ_ID = re.compile(r"(?![0-9])[\w\x80-\U0010ffff]+|-?(?:\.[0-9]+|[0-9]+(?:\.[0-9]*)?)")
_WORDS = re.compile(r"(?:[ \t]++[\w.]++(?![ \t]*(?:[=\[:,]|->|--))){1,4}")
_FIGURE_WITH_UNIT = re.compile(
    r"(?P<key>\w++) *= *(?P<figure>[0-9.][\w.,+-]*+(?: */| +[^\W\d]++(?! *=))[^,;\]=\"]*?)"
    r" *(?:[,;\]}]|$| \w+ *=)"
)
_LONGEST_FIGURE = 80  # characters before and after a syntax error in which to look for its cause


class Setting(NamedTuple):
    """One `key=value`. `written` is the key as typed; `key` is in lower case.

    `value` is without the spaces around it, which `exact` has.
    """

    key: str
    value: str
    written: str
    where: Location
    exact: str
    following: tuple[str, ...] = ()
    """For a statement of its own, the words after it on its line, which DOT takes for nodes."""


Settings = tuple[Setting, ...]


@dataclass
class NodeOrEdge:
    """A node or an edge: the default statements in force where it first stood, and its own settings."""

    defaults: tuple[Settings, ...]
    where: Location
    own: list[Setting] = field(default_factory=list)
    ends: tuple[str, str] = ("", "")
    arrow: str = ""


@dataclass
class Subgraph:
    """A pair of braces. Defaults that are set inside it end with it, and hold again if it is reopened."""

    name: str
    defaults: dict[str, tuple[Settings, ...]]
    """The default statements in force for "node" and for "edge"."""
    own_defaults: dict[str, tuple[Settings, ...]] = field(default_factory=lambda: {"node": (), "edge": ()})
    settings: list[Setting] = field(default_factory=list)
    nodes: dict[str, None] = field(default_factory=dict)
    subgraphs: list[Subgraph] = field(default_factory=list)


class DotGraph:
    """One graph of a file."""

    def __init__(
        self, tree: Tree[Token], text: str, file: str, warn: Warn, rename: Callable[[str], str]
    ) -> None:
        strict, kind, name, body = _children(tree)
        self._file, self._warn, self._rename = file, warn, rename
        self.caveats: list[Problem] = []
        self._text = text
        self._strict = strict is not None
        self._known_edges: dict[tuple[str, str, str | None], NodeOrEdge] = {}
        self._named: dict[tuple[int, str], Subgraph] = {}
        self.where = self._where(kind)
        self.directed = kind.lower() == "digraph"
        self.name = self._exact_id(name).strip() if name is not None else ""
        self.nodes: dict[str, NodeOrEdge] = {}
        self.edges: list[NodeOrEdge] = []
        self.default_statements: list[tuple[str, Settings]] = []
        """Each `node [...]` and `edge [...]`, with that word."""
        self.root = Subgraph(self.name, {"node": (), "edge": ()})
        self.has_fine_points = False
        """Whether it depends on what a reopened subgraph inherits, on `key`, or on a space around a name."""
        self._told_by_spaces = self._names_told_by_spaces(body)
        self._body(body, [self.root])

    def subgraphs(self) -> list[Subgraph]:
        """The subgraphs at all depths."""
        found = list(self.root.subgraphs)
        for subgraph in found:
            found += subgraph.subgraphs
        return found

    def node_name(self, written: str) -> str:
        """The node that an id stands for. Spaces around it count only where they tell two nodes apart."""
        return written if written in self._told_by_spaces else self._rename(written.strip())

    def _names_told_by_spaces(self, body: Tree[Token]) -> set[str]:
        """The ids that differ from another only by spaces around them. Warns of spaces inside, too."""
        places: dict[str, Location] = {}
        for node in body.find_data("node"):
            identifier = _children(node)[0]
            places.setdefault(_exact(identifier), self._where(identifier))
        if alike := _alike(places, lambda name: "".join(name.split())):
            message = (
                f"these names differ only by spaces, and are different nodes, as in Graphviz: {some(alike)};"
                " spell each node one way"
            )
            self.caveats.append(Problem(message, *places[alike[1]], is_caveat=True))
        padded = {name for name in _alike(places, str.strip) if name != name.strip()}
        self.has_fine_points |= bool(padded)
        return padded

    def _body(self, body: Tree[Token], scopes: list[Subgraph]) -> None:
        scope = scopes[-1]
        for statement in _children(body)[1:]:
            parts = _children(statement)
            if statement.data == "setting":
                following = self._words_after(parts[1])
                scope.settings.append(self._setting(statement)._replace(following=following))
            elif statement.data == "chain":
                self._chain(parts[:-1], self._settings(parts[-1]), scopes)
            elif (kind := parts[0].lower()) == "graph":
                scope.settings += self._settings(parts[1])
            else:
                settings = self._settings(parts[1])
                self.default_statements.append((kind, settings))
                scope.defaults[kind] = _latest((*scope.defaults[kind], settings))
                scope.own_defaults[kind] = _latest((*scope.own_defaults[kind], settings))

    def _chain(self, parts: list[Any], settings: Settings, scopes: list[Subgraph]) -> None:
        ends = [self._end(part, scopes) for part in parts[::2]]
        if len(ends) == 1 and parts[0].data == "nodes":
            for name in ends[0]:
                self.nodes[name].own += settings
        elif len(ends) == 1 and settings:
            message = (
                "Graphviz gives attributes after a closing brace to no node; write { node [...] a b } instead"
            )
            raise bad_input(message, settings[0].where)
        keys = [setting.exact for setting in settings if setting.written == "key"]
        own = [setting for setting in settings if setting.written != "key"]
        named = [id(end) for end in ends]
        self.has_fine_points |= len(set(named)) < len(named)  # one subgraph at two ends
        for (tails, heads), arrow in zip(pairwise(ends), parts[1::2], strict=True):
            where = self._where(arrow)
            if len(self.edges) + len(tails) * len(heads) > limits.MOST_EDGES:
                raise bad_input(TOO_MANY_EDGES.format(limits.MOST_EDGES), where)
            if (arrow == "->") != self.directed:
                instead = "-> with dir=both" if self.directed else "a digraph"
                self._warn(
                    f"Graphviz rejects {arrow} in this kind of graph; it is read as written, but use"
                    f" {instead}",
                    where,
                )
            for pair in product(tails, heads):
                edge = NodeOrEdge(scopes[-1].defaults["edge"], where, list(own), pair, str(arrow))
                self._edge(edge, keys[-1] if keys else None)

    def _edge(self, edge: NodeOrEdge, key: str | None) -> None:
        """Add an edge, unless its key or a strict graph makes it one that is there already."""
        if key is None and not self._strict:
            self.edges.append(edge)
            return
        tail, head = edge.ends if edge.arrow == "->" else sorted(edge.ends)
        if known := self._known_edges.get((tail, head, key)):
            known.own += edge.own
            self.has_fine_points |= not self._strict
        elif self._strict and (tail, head, None) in self._known_edges:
            message = (
                f"a strict graph has one edge from '{tail}' to '{head}', so this one with a new key is left"
                " out with its attributes, as in Graphviz; remove strict or the key"
            )
            self.caveats.append(Problem(message, *edge.where, is_caveat=True))
            self.has_fine_points = True
        else:
            self.edges.append(edge)
            self._known_edges[tail, head, key] = edge
            if self._strict:
                self._known_edges[tail, head, None] = edge

    def _end(self, end: Tree[Token], scopes: list[Subgraph]) -> Collection[str]:
        """The nodes at one end of an edge. Those of a subgraph may still grow, up to the statement's end."""
        if end.data == "nodes":
            return [self._node(_children(node)[0], scopes) for node in _children(end)]
        *names, body = _children(end)
        name = self._exact_id(names[0]) if names and names[0] is not None else ""
        parent = scopes[-1]
        inner = self._named.get((id(parent), name)) if name else None
        if inner is None:
            inner = self._named[id(parent), name] = Subgraph(name.strip(), dict(parent.defaults))
            parent.subgraphs.append(inner)
        else:
            self._reopen(inner, parent)
        self._body(body, [*scopes, inner])
        return inner.nodes

    def _reopen(self, subgraph: Subgraph, parent: Subgraph) -> None:
        """Put the subgraph's own defaults over those that its parent has by now."""
        for kind, statements in parent.defaults.items():
            for statement in subgraph.own_defaults[kind]:
                statements = _latest((*statements, statement))
            self.has_fine_points |= statements != subgraph.defaults[kind]
            subgraph.defaults[kind] = statements

    def _node(self, identifier: _Parsed, scopes: list[Subgraph]) -> str:
        name = self.node_name(self._exact_id(identifier))
        where = self._where(identifier)
        if not name:
            raise bad_input("a node has an empty name; give it one", where)
        if name not in self.nodes:
            self.nodes[name] = NodeOrEdge(scopes[-1].defaults["node"], where)
        for scope in scopes:
            scope.nodes[name] = None
        return name

    def _settings(self, attributes: Tree[Token] | None) -> Settings:
        return tuple(map(self._setting, _children(attributes))) if attributes is not None else ()

    def _setting(self, tree: Tree[Token]) -> Setting:
        key, value = _children(tree)
        written = self._exact_id(key).strip()
        exact = self._exact_id(value)
        return Setting(written.lower(), exact.strip(), written, self._where(key), exact)

    def _words_after(self, value: _Parsed) -> tuple[str, ...]:
        token = _children(value)[-1] if isinstance(value, Tree) else value
        words = _WORDS.match(self._text, token.end_pos or 0)
        return tuple(words[0].split()) if words else ()

    def _exact_id(self, identifier: _Parsed) -> str:
        is_unquoted = isinstance(identifier, Token) and identifier.type != "HTML"
        if is_unquoted and not _GRAPHVIZ_ID.fullmatch(str(identifier)):
            message = (
                f'Graphviz misreads {identifier} without quotes; it is taken as "{identifier}", but quote it'
            )
            self._warn(message, self._where(identifier))
        return _exact(identifier)

    def _where(self, part: _Parsed) -> Location:
        token = _children(part)[0] if isinstance(part, Tree) else part
        return Location(self._file, token.line or 1)


def parse(text: str, file: str, warn: Warn, rename: Callable[[str], str]) -> list[DotGraph]:
    """The graphs of a DOT file, with `rename` applied to the name of each node."""
    check_edge_count(text, file, _parser())
    try:
        tree = _tree(text, file)
    except UnexpectedInput as error:
        found = str(getattr(error, "token", None) or getattr(error, "char", ""))
        if getattr(getattr(error, "token", None), "type", "") == "$END":
            message = "the file ends before its graph does; check that it is whole and each { and [ closed"
        elif unquoted := _unquoted_figure(text, error.pos_in_stream or 0):
            message = f"DOT needs quotes around a figure with a unit; write {unquoted}"
        else:
            message = (
                f"DOT does not allow '{found[:40]}' here; quote names and values with \"...\", and close each"
                " quote"
            )
        raise bad_input(message, Location(file, max(error.line or 1, 1))) from None
    return [DotGraph(graph, text, file, warn, rename) for graph in _children(tree)]


def _unquoted_figure(text: str, position: int) -> str | None:
    """The setting, mended, if a syntax error is in one such as mttf=20 years."""
    start = max(0, position - _LONGEST_FIGURE)
    line_end = position + len(text[position : position + _LONGEST_FIGURE].partition("\n")[0])
    for match in _FIGURE_WITH_UNIT.finditer(text, start, line_end):
        if match.start() <= position <= match.end():
            return f'{match["key"]}="{match["figure"]}"'
    return None


def _tree(text: str, file: str) -> Tree[Token]:
    """The syntax tree. Nesting is counted token by token, so that too much of it is refused at once."""
    parser = _parser().parse_interactive(text)
    depth = 0
    token = None
    for token in parser.iter_parse():
        if token.type == "LBRACE":
            depth += 1
        elif token.type == "RBRACE":
            depth -= 1
        if depth > limits.MOST_NESTING:
            raise bad_input(limits.TOO_DEEP, Location(file, token.line or 1))
    tree: Tree[Token] = parser.feed_eof(token)  # type: ignore[no-untyped-call]
    return tree


def _exact(identifier: _Parsed) -> str:
    """The text of an id, without quotes, escapes or markup."""
    if isinstance(identifier, Tree):
        joined = "".join(part[1:-1] for part in _children(identifier))
        return re.sub(r"\\(.)", lambda m: {'"': '"', "\n": ""}.get(m[1], m[0]), joined, flags=re.DOTALL)
    if identifier.type == "HTML":
        return html.unescape(re.sub(r"<[^<>]*>", " ", identifier[1:-1])).strip().replace("\\", "\\\\")
    return str(identifier)


def _alike(names: Iterable[str], plain: Callable[[str], str]) -> list[str]:
    """The names that have their plain form in common with another."""
    groups: dict[str, list[str]] = {}
    for name in names:
        groups.setdefault(plain(name), []).append(name)
    return [name for group in groups.values() if len(group) > 1 for name in group]


def _latest(statements: tuple[Settings, ...]) -> tuple[Settings, ...]:
    """Default statements without those that the last one repeats key for key."""
    keys = {setting.key for setting in statements[-1]}
    return (*(old for old in statements[:-1] if {setting.key for setting in old} != keys), statements[-1])


def _children(tree: Tree[Token]) -> list[Any]:
    """Tokens, trees and None, in the order that grammar.lark fixes for each rule."""
    return tree.children


@cache
def _parser() -> Lark:
    return Lark(Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8"), parser="lalr")
