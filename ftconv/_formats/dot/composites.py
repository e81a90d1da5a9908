"""The words for common causes, like blocks, sub-diagrams and blocks that wait.

Release 0.1.0 passed them over, so files may hold them as notes: `beta=2`, `diagram="P&ID 7"`. Such a use
still gets a warning. One that is plainly meant as it is here is applied, if it can be: see `_compat`.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

from ftconv._errors import some, suggestion
from ftconv._formats.dot.attributes import Attributes
from ftconv._formats.dot.syntax import DotGraph, Setting
from ftconv._formats.reading import Reading
from ftconv._input import text
from ftconv._input.event_words import CCF_MODELS, CcfFactors, GroupDraft, factors_of
from ftconv._input.figures import field_value, stated_value
from ftconv._input.keywords import KEYWORDS, LATER_KEYS, NEWEST_KEYS
from ftconv._model.diagrams.diagram import Node
from ftconv._model.model import CcfGroup

MAY_BE_WRONG = "and the figures may be wrong for your system"
_LIST = re.compile(r"\s*\(.*\)\s*")  # a bare `alpha` is more likely that of a Weibull law
_SHARES = {"cold": 0.0, "hot": 1.0}
_WITHOUT_A_SHARE = ("warm", "yes", "true")


class _Member(NamedTuple):
    component: str
    ccf: Setting
    factors: Setting | None


class SubdiagramBlock(NamedTuple):
    """A block that names a diagram. `as_plain_block` reads it anew if there is no such one."""

    diagram: str
    node: str
    setting: Setting
    as_plain_block: Callable[[], Node]


def diagram_setting(attributes: Attributes) -> Setting | None:
    """The `diagram` of a block, unless failure data stands beside it or nearer to the block."""
    for level in reversed(attributes.levels):
        given = {setting.key: setting for setting in level}
        if any(setting.value for key, setting in given.items() if key in KEYWORDS and key not in NEWEST_KEYS):
            return None
        if "diagram" in given:
            return attributes.later_word("diagram")
    return None


def has_copied_default(graph: DotGraph, terminal: Attributes) -> bool:
    """Whether only a word that was a default would make the source or the sink a block. If so, this warns.

    Release 0.1.0 wrote the defaults that it did not know on every node. It always named both ends, and gave
    one that could fail `kind=block`.
    """
    names_its_ends = {"source", "sink"} <= {setting.key for setting in graph.root.settings}
    word = next((terminal.own[key] for key in ("diagram", *LATER_KEYS) if key in terminal.own), None)
    if not names_its_ends or word is None or "kind" in terminal.own:
        return False
    others = (setting for node in graph.nodes.values() if node is not terminal.item for setting in node.own)
    if not any((other.key, other.value) == (word.key, word.value) for other in others):
        return False
    if terminal.own_law().keys() - set(LATER_KEYS) or "component" in terminal.own:
        return False
    message = (
        f"'{terminal.name}' is the source or the sink, so its {word.written} is not applied;"
        " add kind=block if it can fail"
    )
    terminal.reading.caveat(message, word.where)
    return True


class Composites:
    """Gathers these words from all files, as a group or a diagram may be in several or in another."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._members: dict[str, list[_Member]] = {}
        self.parts: list[SubdiagramBlock] = []
        self.applied: set[Setting] = set()

    def with_copies(self, node: Node, attributes: Attributes) -> Node:
        """The block with its `copies` and `need`."""
        copies = attributes.later_word("copies", companion="need")
        need = attributes.setting("need")
        if copies is None:
            return node
        try:
            node = node._replace(copies=text.whole_number(copies.value), where=copies.where)
        except ValueError:
            return node
        self.applied.add(copies)
        if need is None:
            return node
        self.applied.add(need)
        try:
            return node._replace(need=text.whole_number(need.value))
        except ValueError as error:
            self._reading.error(f"need of '{attributes.name}': {error}", need.where)
            return node

    def with_standby(self, node: Node, attributes: Attributes) -> Node:
        """The block with its `standby` and `switch`."""
        standby = attributes.later_word("standby", companion="switch")
        switch = attributes.setting("switch")
        if standby is None:
            return node
        word = standby.value.strip().lower()
        share = _SHARES[word] if word in _SHARES else _number(standby)
        if share is None and word not in _WITHOUT_A_SHARE:
            return node
        self.applied.update(filter(None, (standby, switch)))
        chance = _number(switch) if switch else None
        if share is None or not 0 <= share <= 1:
            wrong, advice = standby, "cold, or the share of its rate at which it fails while it waits"
        elif switch and (chance is None or not 0 <= chance <= 1):
            wrong, advice = switch, "the probability that it fails to take over"
        else:
            return node._replace(standby=share, switch=chance, where=standby.where)
        message = f"'{attributes.name}' has {wrong.key}={wrong.value}; write {advice}, from 0 to 1"
        self._reading.error(message, wrong.where)
        return node

    def add_member(self, component: str, attributes: Attributes) -> None:
        """Note the group of a block or a link, if it has one."""
        if ccf := attributes.later_word("ccf"):
            given = filter(None, map(attributes.setting, CCF_MODELS))
            factors = next(
                (each for each in given if each.key == "beta" or _LIST.fullmatch(each.value)), None
            )
            self._members.setdefault(ccf.value, []).append(_Member(component, ccf, factors))
            self.applied.update(filter(None, (ccf, factors)))

    def finish(self) -> None:
        """Find the diagrams that blocks name, and define the groups."""
        diagrams = self._reading.model.diagrams
        for part in self.parts:
            nodes = diagrams[part.diagram].nodes
            named = nodes[part.node].diagram or ""
            if named not in diagrams:
                nodes[part.node] = part.as_plain_block()
                message = (
                    f"the attribute '{part.setting.written}' has no effect, as no graph is called '{named}';"
                    f" it is not applied, {MAY_BE_WRONG}{suggestion(named, diagrams)}"
                )
                self._reading.caveat(message, part.setting.where)
        for name, members in self._members.items():
            self._define_group(name, members)

    def _define_group(self, name: str, members: list[_Member]) -> None:
        reading, model = self._reading, self._reading.model
        where = members[0].ccf.where
        components = list(dict.fromkeys(member.component for member in members))
        factors = [member.factors for member in members if member.factors]
        if lack := self._lack(components, factors):
            message = (
                f"the attribute 'ccf' has no effect on {some(components)}, as the group '{name}' {lack}; it"
                f" is not applied, so no common-cause failure is counted, {MAY_BE_WRONG}"
            )
            reading.caveat(message, where)
            return
        events = [model.basic_events[each] for each in components if each in model.basic_events]
        draft = GroupDraft(name, components)
        try:
            if name in model.ccf_groups:
                raise ValueError(f"there is another common-cause group called '{name}'; rename one")
            if sum(event.value is not None for event in events) < len(components):
                raise ValueError(
                    f"the members of the group '{name}' must all have the same failure data:"
                    f" {some(components)}"
                )
            for event in events:
                draft.add(event.value, None)
            for setting in dict.fromkeys(factors):
                where = setting.where
                draft.add(None, self._factors(setting, components))
        except ValueError as error:
            reading.error(str(error), where)
            return
        for event in events:
            event.value = None
        reading.define(draft.definition(members[0].ccf.where))
        self._warn_if_cut_by_a_copy(model.ccf_groups[name])

    def _factors(self, setting: Setting, components: list[str]) -> CcfFactors:
        """Raises ValueError with a message for the user."""
        key, typed = setting.key, [setting.value]
        if key != "beta":
            if self._has_copies(components):
                raise ValueError(f"a group with copies takes no {key}; write each block out, or give a beta")
            typed = setting.value.strip()[1:-1].split(",")
        parameters = self._reading.model.parameters
        return factors_of(key, [stated_value(key, each.strip(), parameters) for each in typed])

    def _lack(self, components: list[str], factors: list[Setting]) -> str | None:
        """Why these make no group."""
        if not factors:
            return "has no beta"
        if len(components) > 1 or self._has_copies(components):
            return None
        return "has no other member (each copy of a diagram has its own groups)"

    def _has_copies(self, components: list[str]) -> bool:
        nodes = (node for diagram in self._reading.model.diagrams.values() for node in diagram.nodes.values())
        return any(node.copies > 1 and node.component in components for node in nodes)

    def _warn_if_cut_by_a_copy(self, group: CcfGroup) -> None:
        diagrams = self._reading.model.diagrams
        for name in dict.fromkeys(part for diagram in diagrams.values() for part in diagram.parts()):
            inside = set(group.members).intersection(diagrams[name].components() if name in diagrams else ())
            if 0 < len(inside) < len(group.members):
                message = (
                    f"the group '{group.name}' has members in '{name}' and outside it; the copies of '{name}'"
                    " are independent, and share no cause with any other block"
                )
                self._reading.caveat(message, group.where)


def _number(setting: Setting) -> float | None:
    try:
        return float(field_value("q", setting.value)) + 0.0
    except ValueError:
        return None
