"""Warnings of the attributes that are neither applied nor Graphviz's own: one for each, with its owners."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from ftconv._errors import some, suggestion
from ftconv._formats.dot.attributes import COMPOSITE_KEYS, EDGE_KEYS, GRAPH_KEYS, NODE_KEYS, WORDS_OF_A_MODEL
from ftconv._formats.dot.composites import MAY_BE_WRONG
from ftconv._formats.dot.figures import is_unit, subject_of
from ftconv._formats.dot.syntax import DotGraph, Setting
from ftconv._formats.reading import Reading
from ftconv._input import units
from ftconv._input.keywords import KEYWORDS, SYNONYMS
from ftconv._input.notes import heads_a_note
from ftconv._model.diagrams.diagram import DRAWING_KEYS

_APPLIED = {"node": NODE_KEYS, "edge": EDGE_KEYS, "graph": (*GRAPH_KEYS, *WORDS_OF_A_MODEL), "subgraph": ()}
_MEANT = {
    **{word: key for word, key in SYNONYMS.items() if key in (*KEYWORDS, "ef")},
    **dict.fromkeys(("pfd", "unavailability"), "q"),
    "reliability": "r",
    "failure_rate": "rate",
}
_LEFT_OUT = {
    "standby spare spares redundancy switch dormancy": (
        "the block runs from the start, with no switch",
        "; give a block on a node standby=cold or standby=D, and perhaps switch=Q",
    ),
    "ccf beta common_cause": ("no common-cause failure is counted", "; give each member ccf=NAME and beta=B"),
    "copies need count quantity": (
        "the block counts as one component",
        "; give a block on a node copies=N and need=K",
    ),
    "diagram": (
        "the block counts as one component, and not as that diagram",
        "; it is for a block on a node, without failure data beside it",
    ),
    "coverage": ("no share of the failures is set apart as detected or missed", ""),
}
"""For some words: what follows if they are not applied, and how to have them applied."""
_NUMBER = r"[-+.,0-9][-+.,0-9eEdD%]*"
# Graphviz has these words too, but only for graphs, and with these values. Any other use is about failures.
_LAYOUT_VALUES = {
    "mode": "major|kk|sgd|hier|ipsep|spring|maxent",
    "model": "circuit|subset|mds|shortpath",
    "start": r"(?:regular|self|random)?[0-9]*",
    **dict.fromkeys(("scale", "ratio", "levels", "epsilon", "damping"), ".*"),
}
_MOST_KINDS = 50  # of attributes that get a warning each; the others share one


class Use(NamedTuple):
    """A setting, with the kind and the name of what it stands on."""

    setting: Setting
    kind: str
    owner: str


class Unapplied:
    """Collects such attributes from the graphs of a file."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._found: dict[tuple[str, str], list[Use]] = {}

    def add(self, graph: DotGraph, terminals: Collection[str], used: Collection[Setting]) -> None:
        """Look through a graph that has been read. `used` has the units and such that were applied."""
        for use in uses(graph):
            setting = use.setting
            if is_unit(setting.key, setting.value):
                if use.kind != "subgraph" and setting not in used and not _is_plain_hours(setting):
                    reason = "; there is no time or rate that it applies to, so check what it was meant for"
                    self._note(use, reason)
            elif setting in used or (setting.key in COMPOSITE_KEYS and not setting.value):
                continue
            elif setting.key not in _APPLIED[use.kind] and not _is_about_looks(setting, use.kind):
                self._note(use, "")
        for use in _idle_defaults(graph, terminals):
            reason = f"; a default reaches only the {use.kind}s that first appear after it, in its braces"
            self._note(use, reason)

    def warn(self) -> None:
        kinds = list(self._found.items())
        for (_, reason), found in kinds[:_MOST_KINDS]:
            first = found[0]
            owners = some(list(dict.fromkeys(use.owner for use in found)))
            advice = reason or _advice(first.setting, _APPLIED[first.kind])
            message = f"the attribute '{first.setting.written}' has no effect on {owners}{advice}"
            is_note = heads_a_note(first.setting.written)
            self._reading.warn(message, first.setting.where, is_caveat=not is_note)
        if others := [found[0].setting for _, found in kinds[_MOST_KINDS:]]:
            names = some([setting.written for setting in others], most=len(others))
            self._reading.caveat(f"these attributes have no effect either: {names}", others[0].where)

    def _note(self, use: Use, reason: str) -> None:
        self._found.setdefault((use.setting.key, reason), []).append(use)


def uses(graph: DotGraph) -> Iterator[Use]:
    """Every setting of a graph."""
    yield from (Use(setting, "graph", graph.name or "graph") for setting in graph.root.settings)
    for subgraph in graph.subgraphs():
        yield from (Use(setting, "subgraph", subgraph.name or "subgraph") for setting in subgraph.settings)
    for kind, statement in graph.default_statements:
        yield from (Use(setting, kind, f"{kind} [...]") for setting in statement)
    for name, node in graph.nodes.items():
        yield from (Use(setting, "node", name) for setting in node.own)
    for edge in graph.edges:
        yield from (Use(setting, "edge", "-".join(edge.ends)) for setting in edge.own)


def _idle_defaults(graph: DotGraph, terminals: Collection[str]) -> Iterator[Use]:
    """The default failure data and votes that no node or edge comes after."""
    items = [*(node for name, node in graph.nodes.items() if name not in terminals), *graph.edges]
    reached = {id(statement) for item in items for statement in item.defaults}
    for kind, statement in graph.default_statements:
        if id(statement) not in reached:
            for setting in statement:
                if setting.value and setting.key in _APPLIED[kind] and setting.key != "label":
                    yield Use(setting, kind, f"{kind} [...]")


def _is_plain_hours(setting: Setting) -> bool:
    """Whether a unit attribute only says what holds without it."""
    return not setting.value or units.unit_named(setting.value) == units.HOURS


def _is_about_looks(setting: Setting, kind: str) -> bool:
    on_graph = kind in ("graph", "subgraph")
    if setting.written == "K":
        return on_graph  # the spring constant of a layout
    if setting.key == "target" and re.search("[<>≤≥]", setting.value):
        return False
    if setting.key == "shape":
        return not re.fullmatch(_NUMBER, setting.value)
    if setting.key in _LAYOUT_VALUES and setting.value:
        return on_graph and bool(re.fullmatch(_LAYOUT_VALUES[setting.key], setting.value, re.IGNORECASE))
    return setting.key in DRAWING_KEYS


def _advice(setting: Setting, known: tuple[str, ...]) -> str:
    key = setting.key
    for words, (effect, advice) in _LEFT_OUT.items():
        if key in words.split():
            return f"; it is not applied, so {effect}, {MAY_BE_WRONG}{advice}"
    if subject_of(key):
        return f"; '{setting.value}' is not a known unit of measure, so it changes no time or rate from hours"
    if key == "source":
        return "; on the outermost graph it names the first node, and on a block where its data come from"
    if key in _APPLIED["graph"]:
        return "; it belongs to the outermost graph"
    if key in NODE_KEYS:
        return "; it belongs to a node"
    if key in EDGE_KEYS or key == "key":
        return "; it belongs to an edge"
    if key == "ef":
        return "; it belongs beside the failure data of a block or a link"
    if key in _MEANT:
        return f"; did you mean '{_MEANT[key]}'?"
    if f"weibull_{key}" in KEYWORDS:
        return f"; did you mean 'weibull_{key}'?"
    if hint := suggestion(key, known):
        return hint
    if len(key) == 2 and key[0] in known:  # too short for `suggestion` to find
        return f"; did you mean '{key[0]}'?"
    if re.fullmatch(_NUMBER, units.split(setting.value)[0]):
        return "; if it is failure data, give it as q, r, rate or mttf, and a vote as k"
    return "; if it is only a note, call it comment or tooltip"
