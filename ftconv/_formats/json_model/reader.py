"""Reading a model from JSON. Every name in it is a full name."""

from collections.abc import Iterator

from ftconv._errors import some, suggestion
from ftconv._formats.json_model import terms
from ftconv._formats.json_model.fields import Fields, parse
from ftconv._formats.json_model.plant_reader import read_plant
from ftconv._formats.json_model.terms import each_named, inside, label_of, term_of, value_of
from ftconv._formats.json_model.writer import SCHEMA
from ftconv._formats.model_words import read_word, set_flight_time
from ftconv._formats.openpsa.histograms import check_histograms
from ftconv._formats.openpsa.units import convert_stored_units
from ftconv._formats.plant_names import warn_of_idle_tests
from ftconv._formats.reading import CommonFields, Reading
from ftconv._input.keywords import KEYWORDS, LATER_KEYS
from ftconv._input.units import unit_named
from ftconv._model.definition import Definition, Scope
from ftconv._model.diagrams.diagram import BlockDiagram, Edge, Group, Node, Style
from ftconv._model.expressions.expression import DEVIATES, LAWS, UNITS, UNSET, Value, subexpressions
from ftconv._model.model import BasicEvent, CcfGroup, Container, Gate, HouseEvent, Parameter, Source
from ftconv._model.trees.dependency import Dependency, DependencyKind

# In the style of a node, an edge or a graph, these would change its meaning once it is written as DOT.
_FIGURE_KEYS = tuple(key for key in KEYWORDS if key not in LATER_KEYS)
_NODE_KEYS = (*_FIGURE_KEYS, "component", "k", "kind")
_EDGE_KEYS = (*_FIGURE_KEYS, "component", "dir")
_GRAPH_KEYS = ("source", "sink", "mission_time")

_AVAILABLE_IN_TEST = 7  # the one argument of a law that is a truth value, of the longest periodic-test
_APPLIED_IN_DOT = ("ccf", "copies", "diagram", "standby", "measure", "flight_time", *LATER_KEYS)


def read(source: Source, reading: Reading) -> None:
    """Add a file's definitions to a model."""
    root = parse(reading.text(source), source.path)
    model = reading.model
    schema = root.get("schema", str, "")
    if schema != SCHEMA:
        is_newer = schema.startswith("ftconv-model/")
        advice = "upgrade ftconv" if is_newer else "give a model, as `ftconv convert` writes it"
        raise root.error(f"its schema is '{schema}', not '{SCHEMA}'; {advice}")
    root.raw("$schema")
    name = root.get("name", str, "")
    label = label_of(root)
    model.name = model.name or name
    model.label = model.label or label
    model.attributes += terms.attributes_of(root)
    if (hours := root.get("mission_time", float, None)) is not None:
        reading.set_mission_time(hours, root.where)
    model.declared_tops += each_named(root, "top", "tops")
    _model_words(root, reading)
    _repeat_warnings(root, reading)
    for item in root.objects("containers"):
        container = Container(item.need("name", str), **_common(item, reading, None))
        path = (*container.scope, container.name)
        if model.containers.get(path, container) != container:
            reading.warn(
                f"the container '{'.'.join(path)}' was defined before; this last one is used", item.where
            )
        model.containers[path] = container
    for item in root.objects("gates"):
        name = item.need("name", str)
        with inside("gate", name):
            term = term_of(item.raw("formula"), item, is_a_gate=True)
        reading.define(Gate(name, term, **_common(item, reading, name)))
    for item in root.objects("basic_events"):
        name = item.need("name", str)
        raw = item.raw("value")
        with inside("event", name):
            value = None if raw is None else value_of(raw, item)
            raw = item.raw("dormancy")
            dormancy = None if raw is None else value_of(raw, item)
        initiator = item.get("initiator", bool, False)
        reading.define(BasicEvent(name, value, initiator, dormancy=dormancy, **_common(item, reading, name)))
    for item in root.objects("house_events"):
        name = item.need("name", str)
        reading.define(HouseEvent(name, item.need("state", bool), **_common(item, reading, name)))
    for item in root.objects("parameters"):
        raw = item.raw("value")
        name = item.need("name", str)
        with inside("parameter", name):
            value = UNSET if raw == UNSET.operation else value_of(raw, item)
            unit = item.choice("unit", UNITS)
        reading.define(Parameter(name, value, unit, **_common(item, reading, name)))
    for item in root.objects("ccf_groups"):
        reading.define(_group(item, reading))
    for item in root.objects("dependencies"):
        reading.add_dependency(_dependency(item, reading))
    for item in root.objects("diagrams"):
        diagram = _diagram(item, reading)
        if model.diagrams.setdefault(diagram.name, diagram) is not diagram:
            raise item.error(f"there is another diagram called '{diagram.name}'; rename one")
    for item in root.objects("unapplied"):
        from ftconv._compat.kept_xml import read_kept_xml

        read_kept_xml(item, _scope(item, reading), reading)
    if root.has_more:
        read_plant(root, reading)
    root.done()
    _warn_of_doubts(reading, source.path)
    reading.when_resolved.extend([check_histograms, convert_stored_units, warn_of_idle_tests])


def _model_words(root: Fields, reading: Reading) -> None:
    try:
        if (hours := root.get("flight_time", float, None)) is not None:
            set_flight_time(hours, reading, root.where)
        for word in ("measure", "frequency_unit"):
            if (typed := root.get(word, str, None)) is not None:
                read_word(word, typed, reading, root.where)
        for target in root.each("targets", str):
            read_word("target", target, reading, root.where)
    except ValueError as error:
        raise root.error(str(error)) from None


def _repeat_warnings(root: Fields, reading: Reading) -> None:
    """If the file does not say which are caveats, any may be."""
    warnings = root.each("warnings", str)
    caveats = [root.checked(each, str, "caveats") for each in root.get("caveats", list, warnings)]
    for warning in dict.fromkeys([*warnings, *caveats]):
        reading.warn(warning, is_caveat=warning in caveats)


def _scope(item: Fields, reading: Reading) -> Scope:
    scope = tuple(item.each("scope", str))
    if scope and scope not in reading.model.containers:
        raise item.error(f"the scope '{'.'.join(scope)}' is not among the containers before it; add it")
    return scope


def _common(item: Fields, reading: Reading, name: str | None) -> CommonFields:
    scope = _scope(item, reading)
    private = item.get("private", bool, False)
    prefix = ".".join([*scope, ""])
    if private and name and not (scope and name.startswith(prefix) and name != prefix):
        raise item.error(f"the private name '{name}' must be its scope, a dot and its own name")
    return terms.common(item, scope, private)


def _group(item: Fields, reading: Reading) -> CcfGroup:
    name = item.need("name", str)
    members = each_named(item, "basic event", "members")
    with inside("common-cause group", name):
        factors = tuple((part.need("level", int), terms.value_at(part)) for part in item.objects("factors"))
        distribution = terms.value_at(item, "distribution")
    model = item.need("model", str)
    return CcfGroup(name, model, members, distribution, factors, **_common(item, reading, name))


def _style(item: Fields, reserved: tuple[str, ...] = ()) -> Style:
    pairs = [[item.checked(part, str, "style") for part in pair] for pair in item.each("style", list)]
    if any(len(pair) != 2 or pair[0].lower() in reserved for pair in pairs):
        raise item.error("'style' must hold pairs of a drawing attribute and its value")
    return tuple((key, value) for key, value in pairs)


def _diagram(item: Fields, reading: Reading) -> BlockDiagram:
    nodes: dict[str, Node] = {}

    def known(owner: Fields, name: str) -> str:
        if name not in nodes:
            raise owner.error(f"'{name}' is not among the diagram's nodes{suggestion(name, nodes)}")
        return name

    def component(owner: Fields) -> str | None:
        if name := owner.get("component", str, None):
            reading.blocks.append(BasicEvent(name, where=owner.where))
        return name or None

    def group(part: Fields) -> Group:
        name = part.get("name", str, "")
        style = _style(part)
        members = tuple(known(part, member) for member in part.each("nodes", str))
        return Group(name, style, members, tuple(map(group, part.objects("groups"))))

    def edge(part: Fields) -> Edge:
        tail = known(part, part.need("tail", str))
        head = known(part, part.need("head", str))
        two_way = part.get("two_way", bool, False)
        return Edge(tail, head, two_way, component(part), _style(part, _EDGE_KEYS), part.where)

    for part in item.objects("nodes"):
        stands_for = part.get("diagram", str, None)
        node = Node(
            component(part) if stands_for is None else part.need("component", str),
            part.get("k", int, 1),
            _style(part, _NODE_KEYS),
            part.where,
            copies=part.get("copies", int, 1),
            need=part.get("need", int, 1),
            diagram=stands_for,
            label="" if stands_for is None else label_of(part),
            standby=part.get("standby", float, None),
            switch=part.get("switch", float, None),
        )
        if node.k < 1 or nodes.setdefault(part.need("name", str), node) is not node:
            raise part.error("each node needs its own name, and a k of at least 1")
    edges = [edge(part) for part in item.objects("edges")]
    source, sink = (known(item, item.need(key, str)) for key in ("source", "sink"))
    label = label_of(item)
    name = item.need("name", str)
    style = _style(item, _GRAPH_KEYS)
    groups = tuple(map(group, item.objects("groups")))
    return BlockDiagram(name, source, sink, nodes, edges, label, style, groups, item.where)


def _dependency(item: Fields, reading: Reading) -> Dependency:
    name = item.need("name", str)
    common = _common(item, reading, name)
    with inside(Dependency.NOUN, name):
        kind = item.choice("kind", list(DependencyKind), is_needed=True)
        inputs = each_named(item, "event", "inputs")
        raw = item.raw("probability")
        probability = 1.0 if raw is None else value_of(raw, item)
    return Dependency(name, DependencyKind(kind), inputs, probability, **common)


def _warn_of_doubts(reading: Reading, file: str) -> None:
    """Truth values for numbers, and data among the looks, are seldom meant, but are read as written."""
    with_truth = [
        owner
        for owner, value in reading.owned_values()
        if owner.where.file == file and any(isinstance(part, bool) for part in _numbers(owner, value))
    ]
    if with_truth:
        names = some(list(dict.fromkeys(owner.name for owner in with_truth)))
        message = f"true or false stands where a number belongs, and is taken as 1 or 0, in {names}"
        reading.caveat(message, with_truth[0].where)
    for diagram in reading.model.diagrams.values():
        if diagram.where.file == file and (words := _data_in_style(diagram)):
            message = (
                f"the style of '{diagram.name}' holds {some(words)}; a style is not applied, so the figures"
                " may be wrong for your system; if that is data, convert the DOT file again"
            )
            reading.caveat(message, diagram.where)


def _data_in_style(diagram: BlockDiagram) -> list[str]:
    """The settings that release 0.1.0 stored as looks, and that now have a meaning in DOT."""
    items: list[Node | Edge] = [*diagram.nodes.values(), *diagram.edges]
    pairs = [*diagram.style, *(pair for item in items if item.component for pair in item.style)]
    return [
        f"{key}={value}"
        for key, value in dict.fromkeys(pairs)
        if value and (key.lower() in _APPLIED_IN_DOT or _is_another_unit(key, value))
    ]


def _is_another_unit(key: str, value: str) -> bool:
    if "unit" not in key.lower():
        return False
    from ftconv._formats.dot.figures import is_unit

    unit = unit_named(value)
    return is_unit(key, value) and not (unit and unit.factor == 1)


def _numbers(owner: Definition, value: Value) -> Iterator[Value]:
    """The parts of a value whose place asks for a number."""
    if not isinstance(owner, Parameter) or owner.unit not in ("", "bool"):
        yield value
    for part in subexpressions(value):
        if part.operation in LAWS | DEVIATES:
            yield from (each for place, each in enumerate(part.arguments) if place != _AVAILABLE_IN_TEST)
