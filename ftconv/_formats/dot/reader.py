"""Reading block diagrams from DOT."""

import posixpath
from decimal import Decimal
from functools import partial

from ftconv._errors import Code, bad_input, some, suggestion
from ftconv._formats.carried_comments import Notes
from ftconv._formats.dot import doubts
from ftconv._formats.dot.attributes import (
    COMPOSITE_KEYS,
    EDGE_KEYS,
    GRAPH_KEYS,
    NODE_KEYS,
    Attributes,
    is_model_word,
    style_of,
    unescaped,
)
from ftconv._formats.dot.components import Components
from ftconv._formats.dot.composites import MAY_BE_WRONG, SubdiagramBlock, diagram_setting, has_copied_default
from ftconv._formats.dot.figures import FigureReader, is_unit
from ftconv._formats.dot.syntax import DotGraph, Setting, Subgraph, parse
from ftconv._formats.dot.unapplied import Unapplied
from ftconv._formats.model_words import read_word, set_flight_time
from ftconv._formats.reading import Reading
from ftconv._input import text, units
from ftconv._input.event_words import CCF_MODELS
from ftconv._input.keywords import NEWEST_KEYS
from ftconv._model.definition import SOURCE_NAMES
from ftconv._model.diagrams.diagram import BlockDiagram, Edge, Group, Node, Style
from ftconv._model.model import Source

_MOST_COMPARISONS = 20_000
_TERMINALS = (
    {"source": "in", "sink": "out"},
    {"source": "source", "sink": "sink"},
    {"source": "start", "sink": "end"},
    {"source": "s", "sink": "t"},
)


def read(source: Source, reading: Reading) -> None:
    """Add a file's diagrams to a model. Its graphs share their components by name."""
    content = reading.text(source)
    notes = Notes.read(content, "//", source.path)
    components = Components(reading, notes)
    unapplied = Unapplied(reading)
    for graph in parse(content, source.path, reading.warn, notes.real_name):
        name = notes.real_name(graph.name) or posixpath.splitext(posixpath.basename(source.name))[0]
        if name in reading.model.diagrams:
            reading.error(
                f"there is another diagram called '{name}'; give each graph its own name", graph.where
            )
        reading.model.warnings += graph.caveats
        reader = _DiagramReader(graph, reading, components)
        diagram = reading.model.diagrams[name] = reader.diagram(name)
        unapplied.add(graph, (diagram.source, diagram.sink), reader.figures.used | reader.composites.applied)
        doubts.warn_of_repeated_inputs(diagram, reading)
        doubts.warn_of_bypassed_links(diagram, reading)
        doubts.warn_of_nodes_named_like_subgraphs(graph, diagram, reading)
    reading.when_resolved.append(doubts.warn_of_nodes_named_like_graphs)
    unapplied.warn()
    components.define()


class _DiagramReader:
    def __init__(self, graph: DotGraph, reading: Reading, components: Components) -> None:
        self.graph, self.reading, self.components = graph, reading, components
        self.settings = {setting.key: setting for setting in graph.root.settings}
        self.has_links = False
        self.unnamed_links: set[str] = set()
        self.votes_with_defaults: list[str] = []
        self.figures = FigureReader(reading)
        self.composites = components.composites
        self.graph_units = [s for s in graph.root.settings if is_unit(s.key, s.value)]

    def diagram(self, name: str) -> BlockDiagram:
        source = self._terminal("source")
        sink = self._terminal("sink")
        for setting in self.graph.root.settings:
            if setting.key == "mission_time":
                self._mission_time(setting)
            elif is_model_word(setting.key, setting.value):
                self._model_word(setting)
        edges = [self._edge(Attributes(item, "-".join(item.ends), self.reading)) for item in self.graph.edges]
        self.has_links = any(edge.component for edge in edges)
        nodes = {
            node: self._node_or_part(name, Attributes(item, node, self.reading, node in (source, sink)))
            for node, item in self.graph.nodes.items()
        }
        if self.votes_with_defaults:
            message = (
                "a vote takes the default failure data, and so can fail itself:"
                f" {some(self.votes_with_defaults)}; add shape=point if it never fails, or kind=block if it"
                " can"
            )
            self.reading.caveat(message, nodes[self.votes_with_defaults[0]].where)
        if self.has_links:
            self._check_names(nodes, (source, sink))
        label = unescaped(self.settings["label"].value, name) if "label" in self.settings else ""
        others = [each for each in self.graph.root.settings if not is_model_word(each.key, each.value)]
        style = style_of(others, GRAPH_KEYS)
        return BlockDiagram(
            name, source, sink, nodes, edges, label, style, self._groups(self.graph.root), self.graph.where
        )

    def _mission_time(self, setting: Setting) -> None:
        values = self.figures.values({setting.key: setting}, [self.graph.root.settings], "") or {}
        if isinstance(hours := values.get(setting.key), Decimal):
            self.reading.set_mission_time(float(hours) + 0.0, setting.where)
        if not (message := _unquoted_unit(setting)):
            return
        if any(setting.following[0] in edge.ends for edge in self.graph.edges):
            self.reading.caveat(message, setting.where)
        else:
            self.reading.error(message, setting.where, Code.UNQUOTED_UNIT)

    def _model_word(self, setting: Setting) -> None:
        """Files may hold these words as notes, so one that cannot be read does not get them refused."""
        key, where = setting.key, setting.where
        for typed in filter(str.strip, setting.value.split(";")) if key == "target" else [setting.value]:
            try:
                if key != "flight_time":
                    read_word(key, typed, self.reading, where)
                elif message := _unquoted_unit(setting):
                    raise ValueError(message)
                else:
                    hours = self.figures.hours(setting, self.graph.root.settings)
                    set_flight_time(hours, self.reading, where)
            except ValueError as error:
                self.reading.caveat(f'{key}="{typed.strip()}" is not applied: {error}', where)

    def _component(self, attributes: Attributes, law: dict[str, Setting]) -> str:
        """Add the component of a block or a link, and give its name."""
        figures = self.figures.values(law, [self.graph_units, *attributes.levels], f" of '{attributes.name}'")
        return self.components.add(
            attributes, figures, self.figures.frequency_unit if "frequency" in law else ""
        )

    def _check_units(self, subgraph: Subgraph) -> None:
        """A node may stand in several subgraphs, so none of them can give it a unit."""
        outer = {setting.value for setting in self.graph_units}
        for setting in subgraph.settings:
            if not setting.value or not is_unit(setting.key, setting.value):
                continue
            unit = units.unit_named(setting.value)
            says_nothing_new = setting.value in outer if outer else unit is not None and unit.factor == 1
            if not says_nothing_new:
                message = (
                    f"a subgraph cannot give a unit to its blocks; write node [{setting.written}="
                    f'"{setting.value}"] at its start'
                )
                self.reading.error(message, setting.where)

    def _check_names(self, nodes: dict[str, Node], terminals: tuple[str, str]) -> None:
        """Among links, a slip in a name makes a junction that never fails, or makes two components one."""
        blocks = [name for name, node in nodes.items() if node.component]
        if not blocks:
            return
        for name in blocks:
            if nodes[name].component in self.unnamed_links:
                message = (
                    f"the block '{name}' and a link count as one component; give the link a component=..."
                )
                self.reading.caveat(message, self.graph.nodes[name].where)
        junctions = [name for name, node in nodes.items() if not node.component]
        bare = [name for name in junctions if not self.graph.nodes[name].own and name not in terminals]
        most = _MOST_COMPARISONS // (1 + len(blocks))
        for name in bare[:most]:
            if hint := suggestion(name, blocks):
                self.reading.caveat(
                    f"'{name}' has no data, so it never fails{hint}", self.graph.nodes[name].where
                )

    def _terminal(self, key: str) -> str:
        """The node that is the "source" or the "sink"."""
        setting = self.settings.get(key)
        if not setting:
            return self._terminal_by_convention(key)
        if any(other.key == key and other.value != setting.value for other in self.graph.root.settings):
            self.reading.caveat(f"the graph has more than one {key}; the last one is used", setting.where)
        name = self.graph.node_name(setting.exact)
        if name not in self.graph.nodes:
            hint = suggestion(setting.value, self.graph.nodes)
            raise bad_input(f"the {key} '{setting.value}' is not a node of the graph{hint}", setting.where)
        return name

    def _terminal_by_convention(self, key: str) -> str:
        """The node with a usual name, if the other end is stated or has the name that goes with it."""
        spellings: dict[str, list[str]] = {}
        for name in self.graph.nodes:
            spellings.setdefault(name.lower(), []).append(name)
        other_key = "sink" if key == "source" else "source"
        usual = [
            pair[key]
            for pair in _TERMINALS
            if pair[key] in spellings and (other_key in self.settings or pair[other_key] in spellings)
        ]
        if not usual:
            message = (
                f"the diagram has no {key}; call its ends in and out, or name them with source=... and"
                " sink=..."
            )
            raise bad_input(message, self.graph.where)
        first, *others = spellings[usual[0]]
        if others:
            message = (
                f"both '{first}' and '{others[0]}' could be the {key}; spell it one way, or set {key}=..."
            )
            raise bad_input(message, self.graph.nodes[others[0]].where)
        return first

    def _node_or_part(self, diagram: str, attributes: Attributes) -> Node:
        if attributes.is_terminal and has_copied_default(self.graph, attributes):
            return self._junction(attributes, self._k(attributes))
        setting = diagram_setting(attributes)
        if setting is None or _is_junction(attributes):
            return self._node(attributes)
        as_plain_block = partial(self._late_node, attributes)
        self.composites.parts.append(SubdiagramBlock(diagram, attributes.name, setting, as_plain_block))
        self.composites.applied.add(setting)
        newest = [attributes.setting(key, inherit=False) for key in NEWEST_KEYS]
        for idle in filter(None, [attributes.setting("ccf"), *newest]):
            message = f"the attribute '{idle.key}' has no effect on a block that stands for a diagram"
            self.reading.caveat(f"{message}, {MAY_BE_WRONG}", idle.where)
        node = Node(self.components.name_in(attributes), self._k(attributes), where=setting.where)
        named = self.components.notes.real_name(setting.value)
        return self._block(node._replace(diagram=named, label=attributes.label()), attributes)

    def _late_node(self, attributes: Attributes) -> Node:
        """A node that is read after the components of its file have been defined."""
        self.components = Components(self.reading, self.components.notes)
        node = self._node(attributes)
        if node.component and not self.reading.model.event(node.component):
            self.components.define()
        setting = attributes.setting("diagram", inherit=False)
        return node._replace(style=node.style + style_of(filter(None, [setting]), ()))

    def _style(self, attributes: Attributes, known: tuple[str, ...]) -> Style:
        """Of the composite words and the sources, only the item's own notes are kept with its looks."""
        settings = {key: attributes.setting(key, inherit=False) for key in (*COMPOSITE_KEYS, *SOURCE_NAMES)}
        spent = [key for key, each in settings.items() if each is None or each in self.composites.applied]
        spent += [key for key in CCF_MODELS if attributes.setting(key) in self.composites.applied]
        return style_of([*attributes.inherited.values(), *attributes.own.values()], (*known, *spent))

    def _node(self, attributes: Attributes) -> Node:
        name = attributes.name
        own_law = attributes.own_law()
        kind = attributes.get("kind").lower()
        if kind not in ("", "block", "junction"):
            self.reading.error(f"'{name}' has kind={kind}; use block or junction", attributes.where("kind"))
        if _is_junction(attributes):
            if own_law or attributes.get("component", inherit=False):
                message = (
                    f"'{name}' is a junction, which never fails, so its data is not used; add kind=block if"
                    " it can fail"
                )
                self.reading.caveat(message, attributes.where(*own_law, "component"))
            # A default that makes nodes junctions is meant for them, and so is its k.
            by_default = not {"shape", "kind"} & set(attributes.own)
            return self._junction(attributes, self._k(attributes, inherit=by_default))
        law = attributes.law()
        is_marked = law or kind == "block" or attributes.get("component")
        if not is_marked and (attributes.is_terminal or self.has_links):
            return self._junction(attributes, self._k(attributes, inherit=False))
        k = self._k(attributes)
        if k > 1 and law and not own_law and not {"kind", "component"} & set(attributes.own):
            self.votes_with_defaults.append(name)
        return self._block(Node(self._component(attributes, law), k, where=attributes.where("k")), attributes)

    def _junction(self, attributes: Attributes, k: int) -> Node:
        return Node(
            None, k, self._style(attributes, NODE_KEYS) + _drawn_label(attributes), attributes.where("k")
        )

    def _block(self, node: Node, attributes: Attributes) -> Node:
        node = self.composites.with_copies(node, attributes)
        node = self.composites.with_standby(node, attributes)
        return node._replace(style=self._style(attributes, NODE_KEYS))

    def _k(self, attributes: Attributes, inherit: bool = True) -> int:
        try:
            k = text.whole_number(attributes.get("k", inherit) or "1")
            if k >= 1:
                return k
            problem = "it must be at least 1"
        except ValueError as error:
            problem = str(error)
        self.reading.error(f"k of '{attributes.name}': {problem}", attributes.where("k"))
        return 1

    def _edge(self, attributes: Attributes) -> Edge:
        item = attributes.item
        direction = attributes.get("dir").lower()
        tail, head = item.ends
        two_way = item.arrow == "--" or direction in ("both", "none")
        if direction not in ("", "forward", "back", "both", "none"):
            self.reading.error(
                f"dir={direction} is unknown; use forward, back, both or none", attributes.where("dir")
            )
        elif two_way and direction in ("forward", "back"):
            self.reading.caveat(
                "-- conducts both ways, whatever dir draws; use -> for one way", attributes.where("dir")
            )
        elif direction == "back":
            tail, head = head, tail
            self.reading.warn(
                f"with dir=back, the edge conducts as it is drawn: from '{tail}' to '{head}'", item.where
            )
        if "invis" in attributes.get("style").lower():
            message = "an invisible edge conducts like any other; remove it if it is only for the layout"
            self.reading.caveat(message, attributes.where("style"))
        law = attributes.law()
        if not law and not attributes.get("component"):
            style = self._style(attributes, EDGE_KEYS)
            return Edge(tail, head, two_way, None, style + _drawn_label(attributes), item.where)
        if not attributes.get("component"):
            if attributes.name in self.unnamed_links:
                message = (
                    f"the links '{attributes.name}' count as one component;"
                    " give each a component=... if they fail independently"
                )
                self.reading.caveat(message, item.where)
            self.unnamed_links.add(attributes.name)
        component = self._component(attributes, law)
        return Edge(tail, head, two_way, component, self._style(attributes, EDGE_KEYS), item.where)

    def _groups(self, parent: Subgraph) -> tuple[Group, ...]:
        groups: list[Group] = []
        for subgraph in parent.subgraphs:
            self._check_units(subgraph)
            style = style_of(subgraph.settings, ())
            inner = self._groups(subgraph)
            if subgraph.name or style:
                groups.append(Group(subgraph.name, style, tuple(sorted(subgraph.nodes)), inner))
            else:
                groups += inner
        return tuple(groups)


def _unquoted_unit(setting: Setting) -> str | None:
    """The message for a time whose unit has become a node."""
    if not any(word.isdigit() or units.unit_named(word) for word in setting.following):
        return None
    return (
        f"DOT takes '{setting.following[0]}' after {setting.key}={setting.value} for a node; write"
        f' {setting.key}="{setting.value} {" ".join(setting.following)}", or put a ; between them'
    )


def _is_junction(attributes: Attributes) -> bool:
    kind = attributes.get("kind").lower()
    is_point = attributes.get("shape").lower() == "point"
    return kind == "junction" or (is_point and kind != "block" and not attributes.is_terminal)


def _drawn_label(attributes: Attributes) -> Style:
    """The label of a junction or a wire, which describes no component and so is only drawn."""
    label = attributes.written_label()
    return (("label", label),) if label else ()
