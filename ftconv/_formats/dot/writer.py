"""Writing block diagrams as DOT: one graph a diagram, which share their components by name."""

import re
from collections.abc import Iterable, Iterator

from ftconv._formats.component_data import event_fields
from ftconv._formats.notes import Notes, portable_names
from ftconv._model.diagram import BlockDiagram, Group
from ftconv._model.model import Model

HOLDS = ("diagrams", "rates", "laws", "labels")

_BARE = re.compile(
    r"(?!(?:graph|digraph|subgraph|node|edge|strict)\Z)[a-z_][a-z0-9_]*|[0-9]+(?:\.[0-9]+)?",
    re.IGNORECASE | re.ASCII,
)


def write(model: Model) -> bytes:
    """The file for a model of diagrams."""
    names = [name for d in model.diagrams.values() for name in (d.name, *d.nodes, *d.components())]
    written = portable_names(
        names, lambda name: name.isprintable() and "\\" not in name and name == name.strip()
    )
    lines = Notes({new: old for old, new in written.items()}).lines("//")
    for diagram in model.diagrams.values():
        lines += _Graph(model, diagram, written).lines()
    return "".join(f"{line}\n" for line in lines).encode()


class _Graph:
    def __init__(self, model: Model, diagram: BlockDiagram, written: dict[str, str]) -> None:
        self._model, self._diagram, self._written = model, diagram, written
        self._with_data: set[str] = set()

    def lines(self) -> Iterator[str]:
        diagram = self._diagram
        undirected = all(edge.two_way for edge in diagram.edges)
        yield f"{'graph' if undirected else 'digraph'} {self._id(diagram.name)} {{"
        settings = [("source", self._written[diagram.source]), ("sink", self._written[diagram.sink])]
        settings += (
            [("mission_time", _number(self._model.mission_time))]
            if self._model.mission_time is not None
            else []
        )
        yield from (
            f"  {setting}" for setting in _settings([*settings, *_label(diagram.label), *diagram.style])
        )
        has_links = any(edge.component for edge in diagram.edges)
        for name, node in diagram.nodes.items():
            terminal, as_point = name in (diagram.source, diagram.sink), ("shape", "point") in node.style
            settings = [("k", str(node.k))] * (node.k > 1)
            if node.component is None:
                settings += [("kind", "junction")] * (not terminal and not as_point)
            else:
                settings += self._component(node.component, name) + [("kind", "block")] * (
                    terminal or as_point or has_links
                )
            yield f"  {self._id(name)}{_bracketed([*settings, *node.style])}"
        for edge in diagram.edges:
            settings = [("dir", "both")] * (edge.two_way and not undirected)
            settings += self._component(edge.component, "") if edge.component else []
            arrow = "--" if undirected else "->"
            yield (
                f"  {self._id(edge.tail)} {arrow} {self._id(edge.head)}{_bracketed([*settings, *edge.style])}"
            )
        yield from self._groups(diagram.groups, "  ")
        yield "}"

    def _component(self, name: str, default: str) -> list[tuple[str, str]]:
        event = self._model.basic_events[name]
        settings = [("component", self._written[name])] * (name != default)
        if name not in self._with_data:  # once, so that there is one place to change it
            self._with_data.add(name)
            settings += [(key, _number(value)) for key, value in event_fields(event).items()]
        return settings + _label(event.label)

    def _groups(self, groups: Iterable[Group], indent: str) -> Iterator[str]:
        for group in groups:
            yield f"{indent}subgraph {_quoted(group.name) + ' ' if group.name else ''}{{"
            yield from (
                f"{indent}  {line}" for line in [*_settings(group.style), *map(self._id, group.nodes)]
            )
            yield from self._groups(group.groups, indent + "  ")
            yield f"{indent}}}"

    def _id(self, name: str) -> str:
        return _quoted(self._written[name])


def _number(value: float) -> str:
    return repr(value).removesuffix(".0")


def _label(text: str) -> list[tuple[str, str]]:
    return [("label", text.replace("\\", "\\\\"))] if text else []


def _settings(settings: Iterable[tuple[str, str]]) -> list[str]:
    return [f"{_quoted(key)}={_quoted(value)}" for key, value in settings]


def _bracketed(settings: list[tuple[str, str]]) -> str:
    return f" [{', '.join(_settings(settings))}]" if settings else ""


def _quoted(text: str) -> str:
    if _BARE.fullmatch(text):
        return text
    # A backslash keeps the character behind it. One that would swallow a quote or a line end is doubled.
    escaped = re.sub(
        r'\\[^"\n]|[\\"\n]', lambda m: {'"': '\\"', "\\": "\\\\", "\n": "\\n"}.get(m[0], m[0]), text
    )
    return f'"{escaped}"'
