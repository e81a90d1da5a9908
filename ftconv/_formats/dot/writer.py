"""Writing block diagrams as DOT: one graph a diagram, which share their components by name."""

import re
from collections.abc import Iterable, Iterator

from ftconv._errors import OutputError
from ftconv._formats.carried_comments import Notes, portable_names
from ftconv._formats.dot.attributes import COMPOSITE_KEYS, WORDS_OF_A_MODEL, is_model_word
from ftconv._formats.dot.figures import is_unit
from ftconv._formats.model_words import words_of
from ftconv._input.keywords import LATER_KEYS, written_figures
from ftconv._input.printing import Printer
from ftconv._input.units import with_rate_unit
from ftconv._model.diagrams.diagram import BlockDiagram, Edge, Group, Node, Style
from ftconv._model.model import BasicEvent, Model

HOLDS = (
    "diagrams",
    "rates",
    "laws",
    "lifetimes",
    "labels",
    "sources",
    "measures",
    "availability",
    "frequency unit",
)

_number = Printer().text
_Settings = list[tuple[str, str]]

_BARE = re.compile(
    r"(?!(?:graph|digraph|subgraph|node|edge|strict)\Z)[a-z_][a-z0-9_]*|[0-9]+(?:\.[0-9]+)?",
    re.IGNORECASE | re.ASCII,
)


def write(model: Model) -> bytes:
    """The file for a model of diagrams."""
    names = [name for d in model.diagrams.values() for name in (d.name, *d.nodes, *d.components())]
    names += [node.component for d in model.diagrams.values() for node in d.nodes.values() if node.component]
    written = portable_names(
        names, lambda name: name.isprintable() and "\\" not in name and name == name.strip()
    )
    lines = Notes({new: old for old, new in written.items()}).lines("//")
    for diagram in model.diagrams.values():
        lines += _GraphWriter(model, diagram, written).lines()
    return "".join(f"{line}\n" for line in lines).encode()


class _GraphWriter:
    def __init__(self, model: Model, diagram: BlockDiagram, written: dict[str, str]) -> None:
        self._model, self._diagram, self._written = model, diagram, written
        self._with_data: set[str] = set()
        self._group_of = model.groups_by_member()

    def lines(self) -> Iterator[str]:
        diagram = self._diagram
        undirected = all(edge.two_way for edge in diagram.edges)
        yield f"{'graph' if undirected else 'digraph'} {self._id(diagram.name)} {{"
        settings = [("source", self._written[diagram.source]), ("sink", self._written[diagram.sink])]
        if self._model.mission_time is not None:
            settings.append(("mission_time", _number(self._model.mission_time)))
        settings += _model_words(self._model)
        for setting in _settings([*settings, *_label(diagram.label), *_graph_notes(diagram.style)]):
            yield f"  {setting}"
        has_links = any(edge.component for edge in diagram.edges)
        for name, node in diagram.nodes.items():
            yield self._node(name, node, has_links)
        for edge in diagram.edges:
            yield self._edge(edge, undirected)
        yield from self._groups(diagram.groups, "  ")
        yield "}"

    def _node(self, name: str, node: Node, has_links: bool) -> str:
        """A node, with its kind wherever the reader could take it for the other."""
        is_terminal = name in (self._diagram.source, self._diagram.sink)
        looks_like_a_junction = is_terminal or ("shape", "point") in node.style
        settings = [("k", str(node.k))] if node.k > 1 else []
        if node.component is not None:
            if node.diagram is None:
                settings += self._component(node.component, name)
            else:
                settings += [] if node.component == name else [("component", self._written[node.component])]
                settings += [("diagram", self._written[node.diagram]), *_label(node.label)]
            if node.copies > 1:
                settings += [("copies", str(node.copies)), ("need", str(node.need))]
            if node.standby is not None:
                settings.append(("standby", _number(node.standby) if node.standby else "cold"))
            if node.switch is not None:
                settings.append(("switch", _number(node.switch)))
            if looks_like_a_junction or has_links:
                settings.append(("kind", "block"))
        elif not looks_like_a_junction:
            settings.append(("kind", "junction"))
        return f"  {self._id(name)}{_bracketed([*settings, *_notes(node.style)])}"

    def _edge(self, edge: Edge, undirected: bool) -> str:
        settings = [("dir", "both")] if edge.two_way and not undirected else []
        if edge.component:
            settings += self._component(edge.component, "")
        arrow = "--" if undirected else "->"
        settings += [pair for pair in _notes(edge.style) if pair[0] != "key"]  # it could make two edges one
        return f"  {self._id(edge.tail)} {arrow} {self._id(edge.head)}{_bracketed(settings)}"

    def _component(self, name: str, default: str) -> _Settings:
        event = self._model.basic_events[name]
        settings = [] if name == default else [("component", self._written[name])]
        if name not in self._with_data:  # once, so that there is one place to change it
            self._with_data.add(name)
            for key, value in written_figures(event).items():
                unit = self._model.frequency_unit if key == "frequency" else ""
                settings.append((key, with_rate_unit(_number(value), unit)))
            group = self._group_of.get(name)
            owners = filter(None, [event, group])
            if source := "; ".join(owner.data_source for owner in owners if owner.data_source):
                settings.append(("source", source.replace("\\", "\\\\")))
            if group:
                [(_, beta)] = group.factors
                law = written_figures(BasicEvent(name, group.distribution, attributes=group.attributes))
                settings += [(key, _number(value)) for key, value in law.items()]
                settings += [("ccf", group.name), ("beta", _number(beta))]
        return settings + _label(event.label)

    def _groups(self, groups: Iterable[Group], indent: str) -> Iterator[str]:
        for group in groups:
            yield f"{indent}subgraph {_quoted(group.name) + ' ' if group.name else ''}{{"
            for line in [*_settings(group.style), *map(self._id, group.nodes)]:
                yield f"{indent}  {line}"
            yield from self._groups(group.groups, indent + "  ")
            yield f"{indent}}}"

    def _id(self, name: str) -> str:
        return _quoted(self._written[name])


def _model_words(model: Model) -> _Settings:
    """Raises OutputError for a target that would be cut in two."""
    texts: dict[str, list[str]] = {}
    for word, typed in words_of(model):
        if ";" in typed:
            raise OutputError(
                f"the target '{typed}' has a semicolon, which separates targets in DOT; rename its result"
            )
        if word in WORDS_OF_A_MODEL:
            texts.setdefault(word, []).append(typed)
    return [(word, "; ".join(each)) for word, each in texts.items()]


def _graph_notes(style: Style) -> _Settings:
    """A graph's style. A JSON model may keep words in it that the reader would apply."""
    return [(f"unapplied_{key}" if is_model_word(key, value) else key, value) for key, value in style]


def _label(text: str) -> _Settings:
    return [("label", text.replace("\\", "\\\\"))] if text else []


def _settings(settings: Iterable[tuple[str, str]]) -> list[str]:
    """Figures are written in hours, so a unit that a JSON model keeps as a style must not apply to them."""
    harmless = [(f"unapplied_{key}" if is_unit(key, value) else key, value) for key, value in settings]
    return [f"{_quoted(key)}={_quoted(value)}" for key, value in harmless]


def _notes(style: Style) -> _Settings:
    """A block's style. A JSON model may keep words in it that the reader would apply."""
    applied = (*LATER_KEYS, *COMPOSITE_KEYS)
    return [(f"unapplied_{key}" if key.lower() in applied else key, value) for key, value in style]


def _bracketed(settings: _Settings) -> str:
    return f" [{', '.join(_settings(settings))}]" if settings else ""


def _quoted(text: str) -> str:
    if _BARE.fullmatch(text):
        return text
    # A backslash keeps the character behind it. One that would swallow a quote or a line end is doubled.
    escaped = re.sub(
        r'\\[^"\n]|[\\"\n]', lambda m: {'"': '\\"', "\\": "\\\\", "\n": "\\n"}.get(m[0], m[0]), text
    )
    return f'"{escaped}"'
