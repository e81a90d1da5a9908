"""Reading the event tree layer, the substitutions and the alignments of an Open-PSA file."""

from collections.abc import Callable
from functools import partial

from ftconv._formats.openpsa import marks
from ftconv._formats.openpsa.document import Element, noun_for
from ftconv._formats.openpsa.head import XmlHead, strings, texts_by_name
from ftconv._formats.openpsa.terms import TRUTHS, TermReader
from ftconv._formats.plant_names import KINDS, add_part, define, plant_of
from ftconv._formats.reading import Reading, Reference
from ftconv._input import text
from ftconv._model.definition import Definition, Scope
from ftconv._model.event_trees import event_tree, plant
from ftconv._model.event_trees.event_tree import Branch, EventTree, Fork, ToBranch, ToSequence
from ftconv._model.event_trees.plant import SUBSTITUTION_TYPES, Frequency, FrequencyKind, ProcessFlag
from ftconv._model.expressions.expression import Expression

_STARTERS = ("define-initiating-event", "define-initiating-event-group")
_EXTRA_ATTRIBUTES = {**dict.fromkeys(_STARTERS, ("event-tree",)), "define-substitution": ("type",)}
_FREQUENCIES = {kind.value: kind for kind in FrequencyKind} | {"consequence-group": FrequencyKind.CONSEQUENCE}
_TARGETS = ("fork", "sequence", "branch")
_PARTS = ("define-functional-event", "define-sequence", "define-branch")
_UNREADABLE = Branch((), Fork("", ()))


class PlantReader:
    """Reads such definitions for the reader of a file."""

    def __init__(self, terms: TermReader) -> None:
        self._terms = terms
        self._reading = terms.reading
        self._readers: dict[str, Callable[[XmlHead], Definition | None]] = {
            "define-initiating-event": self._initiator,
            "define-initiating-event-group": self._initiator_group,
            "define-event-tree": self._tree,
            "define-rule": self._rule,
            "define-consequence": self._consequence,
            "define-consequence-group": self._consequence_group,
            "define-substitution": self._substitution,
            "define-alignment": self._alignment,
        }

    def definition(self, element: Element, scope: Scope) -> None:
        self._terms.allow(element, "name", *_EXTRA_ATTRIBUTES.get(element.tag, ()))
        head = XmlHead(self._terms, element, scope, False)
        head.private = False
        with self._terms.inside(noun_for(element.tag), head.name):
            definition = head.read_with(self._readers[element.tag])
        if definition:
            define(self._reading, definition)
            if head.written != definition.name:
                self._reading.written_names[KINDS[type(definition)], head.written] = definition.name

    def marks_of_model(self, root: XmlHead) -> None:
        """Add what the model's attributes say of the plant."""
        whole = plant_of(self._reading)
        whole.sequences_only |= bool(root.mark(marks.SEQUENCES_ONLY, text.truth))
        whole.end_state_labels |= root.mark(marks.END_STATE_LABELS, texts_by_name) or {}
        flags = root.mark(marks.PROCESS_FLAGS, _process_flags) or {}
        placeholders = root.mark(marks.PLACEHOLDERS, texts_by_name) or {}
        for system in sorted(placeholders.keys() - flags.keys()):
            root.error(f"'{system}' has a placeholder; add it to '{marks.PROCESS_FLAGS}'")
        for system, flag in flags.items():
            placeholder = placeholders.get(system)
            placeholder = placeholder and Reference.to(placeholder, "event", root.where, absolute=True)
            top = Reference.to(system, "top", root.where, absolute=True)
            whole.success_rules[top] = plant.SuccessRule(flag, placeholder)

    def _tree_of(self, head: XmlHead) -> str | None:
        if "event-tree" not in head.element.attrib:
            return None
        return self._terms.name(head.element, "event tree", "event-tree")

    def _initiator(self, head: XmlHead) -> plant.InitiatingEvent:
        frequencies = []
        for kind in FrequencyKind:
            if name := head.mark(f"{marks.FREQUENCY}-{kind.value}", str):
                reference = Reference.to(name, kind.value.replace("-", " "), head.where, absolute=True)
                frequencies.append(Frequency(kind, reference))
        for element in head.body:
            if element.tag in _FREQUENCIES:
                frequencies.append(self._frequency(element, head.scope))
            else:
                wanted = "a frequency; name a <parameter>, <basic-event>, <gate> or <consequence>"
                self._terms.unknown(element, wanted, [])
        if len(frequencies) > 1:
            head.error(f"it has {len(frequencies)} frequencies; keep one")
        frequency = frequencies[0] if frequencies else None
        return plant.InitiatingEvent(head.name, self._tree_of(head), frequency, **head.common())

    def _frequency(self, element: Element, scope: Scope) -> Frequency:
        kind = _FREQUENCIES[element.tag]
        if kind is not FrequencyKind.PARAMETER:
            return Frequency(kind, self._terms.reference(element, kind.value.replace("-", " ")))
        self._terms.leaf(element, "name", "unit")
        name = self._terms.name(element, "parameter")
        if unit := self._terms.unit(element):
            self._reading.when_resolved.append(partial(_check_unit, name, unit, scope))
        return Frequency(kind, name)

    def _members(self, head: XmlHead, tag: str) -> tuple[str, ...]:
        members = []
        for element in head.body:
            if element.tag in (tag, f"{tag}-group"):
                members.append(self._terms.reference(element, tag))
            else:
                self._terms.unknown(element, f"<{tag}> or <{tag}-group>", [])
        return tuple(members)

    def _initiator_group(self, head: XmlHead) -> plant.InitiatorGroup:
        members = self._members(head, "initiating-event")
        return plant.InitiatorGroup(head.name, self._tree_of(head), members, **head.common())

    def _tree(self, head: XmlHead) -> Definition:
        """Other definitions may stand in a tree. An initiator there starts it, if it names no other."""
        parts = []
        for element in head.body:
            if element.tag in _STARTERS and "event-tree" not in element.attrib:
                element.set("event-tree", head.written)
            if element.tag in self._readers:
                self.definition(element, head.scope)
            else:
                parts.append(element)
        return _EventTreeReader(head).tree(parts)

    def _rule(self, head: XmlHead) -> plant.Rule | None:
        instructions = self._terms.instructions(head.body)
        if head.mark(marks.SHARED, text.truth):
            self._terms.shared_rules[head.written] = instructions
            return None
        return plant.Rule(head.name, instructions, **head.common())

    def _parts(
        self, head: XmlHead, needed: tuple[str, ...], optional: tuple[str, ...] = ()
    ) -> dict[str, Element]:
        """The elements of a body, each of which may be there once. Empty if a needed one is missing."""
        parts: dict[str, Element] = {}
        for element in head.body:
            if element.tag not in needed + optional:
                self._terms.unknown(element, f"a part of <{head.element.tag}>", needed + optional)
            elif parts.setdefault(element.tag, element) is not element:
                self._terms.error(f"it has a second <{element.tag}>; keep one", element)
        missing = [tag for tag in needed if tag not in parts]
        for tag in missing:
            head.error(f"it has no <{tag}>; add it")
        return {} if missing else parts

    def _consequence(self, head: XmlHead) -> plant.Consequence | None:
        is_of_group = any(element.tag == "initiating-event-group" for element in head.body)
        starter = "initiating-event-group" if is_of_group else "initiating-event"
        parts = self._parts(head, (starter, "sequence"))
        if not parts:
            return None
        initiator = self._terms.reference(parts[starter], "initiating event")
        sequence = self._terms.reference(parts["sequence"], "sequence")
        return plant.Consequence(head.name, initiator, sequence, **head.common())

    def _consequence_group(self, head: XmlHead) -> plant.ConsequenceGroup:
        return plant.ConsequenceGroup(head.name, self._members(head, "consequence"), **head.common())

    def _substitution(self, head: XmlHead) -> plant.Substitution | None:
        purpose = self._terms.choice(head.element, "type", SUBSTITUTION_TYPES)
        parts = self._parts(head, ("hypothesis", "target"), ("source",))
        if not parts:
            return None
        for part in parts.values():
            self._terms.allow(part)
        hypothesis = self._terms.formula_in(parts["hypothesis"])
        source = self._source(parts["source"]) if "source" in parts else ()
        target = self._target(parts["target"])
        return plant.Substitution(head.name, hypothesis, source, target, purpose, **head.common())

    def _source(self, element: Element) -> tuple[str, ...]:
        events = self._terms.documents.children(element)
        if not events:
            self._terms.error("<source> is empty; name its basic events, or remove it", element)
        return tuple(filter(None, map(self._basic_event, events)))

    def _target(self, element: Element) -> str | bool:
        inside = self._terms.only(element, "basic event or constant")
        if inside is None:
            return False
        return self._terms.truth(inside) if inside.tag in TRUTHS else self._basic_event(inside) or False

    def _basic_event(self, element: Element) -> str | None:
        if element.tag not in ("basic-event", "event"):
            self._terms.unknown(element, "a <basic-event>", [])
            return None
        self._terms.leaf(element, "name", *(["type"] if element.get("type") == "basic-event" else []))
        return self._terms.name(element, "basic event")

    def _alignment(self, head: XmlHead) -> plant.Alignment:
        alignment = plant.Alignment(head.name, **head.common())
        for element in head.body:
            if element.tag == "define-phase":
                self._terms.allow(element, "name", "time-fraction")
                phase = XmlHead(self._terms, element, (), False).read_with(self._phase)
                add_part(self._reading, alignment.phases, phase, "phase")
            else:
                self._terms.unknown(element, "a <define-phase>", [])
        if not alignment.phases:
            head.error("it has no phase; add <define-phase>")
        return alignment

    def _phase(self, head: XmlHead) -> plant.Phase:
        fraction = self._terms.attribute(head.element, "time-fraction", text.number, 1.0)
        return plant.Phase(head.name, fraction, self._terms.instructions(head.body), **head.common())


def _check_unit(name: Reference, unit: str, scope: Scope, reading: Reading) -> None:
    """Refuse a use of a parameter that states another unit than its definition."""
    if reading.find("parameter", name, scope):
        reading.resolve_value(Expression("parameter", name=name, unit=unit), "a frequency", scope, name.where)


def _process_flags(written: str) -> dict[str, ProcessFlag]:
    letters = texts_by_name(written)
    known = [flag.value for flag in ProcessFlag]
    if not set(letters.values()) <= set(known):
        raise ValueError(f"a process flag is one of {', '.join(known)}")
    return {system: ProcessFlag(letter) for system, letter in letters.items()}


class _EventTreeReader:
    """Reads one tree. Its parts may come in any order."""

    def __init__(self, head: XmlHead) -> None:
        self._head = head
        self._terms = head.reader
        self._reading = head.reader.reading
        self._real_names: dict[tuple[str, str], str] = {}
        self._tree = EventTree(head.name, initial_state=_UNREADABLE, **head.common())

    def tree(self, elements: list[Element]) -> EventTree:
        heads = []
        starts = []
        for element in elements:
            if element.tag in _PARTS:
                self._terms.allow(element, "name")
                heads.append(XmlHead(self._terms, element, (), False))
            elif element.tag == "initial-state":
                self._terms.allow(element)
                starts.append(element)
            else:
                self._terms.unknown(element, "a part of an event tree", [*_PARTS, "initial-state"])
        for head in heads:
            self._name(noun_for(head.element.tag), head.written, head.name)
        for written, state in (self._head.mark(marks.STATES, texts_by_name) or {}).items():
            self._name("state", written, state)
        for head in heads:
            head.read_with(self._add_part)
        if len(starts) == 1:
            self._tree.initial_state = self._branch(starts[0], self._terms.nested(starts[0], 0), 0)
        else:
            self._head.error(f"it needs one <initial-state>, but has {len(starts)}")
        self._order_headings()
        return self._tree

    def _name(self, kind: str, written: str, real: str) -> None:
        if written != real:
            self._real_names[kind, written] = real
            self._reading.written_names[kind, written] = real

    def _real_name(self, element: Element, kind: str, key: str = "name") -> str:
        written = self._terms.attribute(element, key, str, "?")
        return self._real_names.get((kind, written), written)

    def _order_headings(self) -> None:
        headings = self._tree.functional_events
        order = self._head.mark(marks.HEADINGS, strings)
        if order and sorted(order) != sorted(headings):
            message = f"the attribute '{marks.HEADINGS}' does not list its functional events; remove it"
            self._head.error(message)
        elif order:
            self._tree.functional_events = {name: headings[name] for name in order}

    def _add_part(self, head: XmlHead) -> None:
        kind, tree = noun_for(head.element.tag), self._tree
        if kind == "sequence":
            instructions = self._terms.instructions(head.body)
            state = head.mark(marks.END_STATE, str) or ""
            sequence = event_tree.Sequence(head.name, instructions, state, **head.common())
            add_part(self._reading, tree.sequences, sequence, kind)
        elif kind == "branch":
            branch = self._branch(head.element, head.body, 0)
            named = event_tree.NamedBranch(head.name, branch=branch, **head.common())
            add_part(self._reading, tree.branches, named, kind)
        else:
            for element in head.body:
                self._terms.unknown(element, "a part of a functional event; collect it in a <path>", [])
            heading = event_tree.FunctionalEvent(head.name, **head.common())
            add_part(self._reading, tree.functional_events, heading, kind)

    def _branch(self, holder: Element, elements: list[Element], depth: int) -> Branch:
        targets = [element for element in elements if element.tag in _TARGETS]
        others = [element for element in elements if element.tag not in _TARGETS]
        instructions = self._terms.instructions(others)
        if len(targets) != 1 or targets[0] is not elements[-1]:
            message = f"<{holder.tag}> must end in one <fork>, <sequence> or <branch>, after its instructions"
            self._terms.error(message, holder)
            return _UNREADABLE
        return Branch(instructions, self._target(targets[0], depth))

    def _target(self, element: Element, depth: int) -> event_tree.Target:
        if element.tag == "fork":
            return self._fork(element, depth)
        self._terms.leaf(element, "name")
        name = self._real_name(element, element.tag)
        where = self._terms.documents.where(element)
        return ToSequence(name, where) if element.tag == "sequence" else ToBranch(name, where)

    def _fork(self, element: Element, depth: int) -> Fork:
        self._terms.allow(element, "functional-event")
        paths = []
        for path in self._terms.nested(element, depth):
            if path.tag == "path":
                self._terms.allow(path, "state")
                below = self._branch(path, self._terms.documents.children(path), depth + 1)
                paths.append((self._real_name(path, "state", "state"), below))
            else:
                self._terms.unknown(path, "a <path>", [])
        if not paths:
            self._terms.error('<fork> has no path; add <path state="...">', element)
        heading = self._real_name(element, "functional event", "functional-event")
        return Fork(heading, tuple(paths), self._terms.documents.where(element))
