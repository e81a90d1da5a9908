"""An event tree from its element."""

from collections.abc import Callable

from ftconv._formats.openpsa import marks
from ftconv._formats.openpsa.document import Element
from ftconv._formats.openpsa.head import Head, strings, texts_by_name
from ftconv._formats.openpsa.instruction_reader import InstructionReader
from ftconv._formats.plant_names import add_part
from ftconv._model.event_trees.event_tree import (
    Branch,
    EventTree,
    Fork,
    FunctionalEvent,
    NamedBranch,
    Sequence,
    Target,
    ToBranch,
    ToSequence,
)

_TARGETS = ("fork", "sequence", "branch")
_PARTS = {
    "define-functional-event": "functional event",
    "define-sequence": "sequence",
    "define-branch": "branch",
}
_UNREADABLE = Branch((), Fork("", ()))


class TreeReader:
    """Reads one tree. Its parts may come in any order."""

    def __init__(self, head: Head, instructions: InstructionReader) -> None:
        self._head = head
        self._terms = head.reader
        self._reading = head.reader.reading
        self._instructions = instructions
        self._real_names: dict[tuple[str, str], str] = {}
        self._tree = EventTree(head.name, initial_state=_UNREADABLE, **head.common())

    def tree(self, elements: list[Element]) -> EventTree:
        """The tree of these parts."""
        heads = []
        starts = []
        for element in elements:
            if element.tag in _PARTS:
                self._terms.allow(element, "name")
                heads.append(Head(self._terms, element, (), False))
            elif element.tag == "initial-state":
                self._terms.allow(element)
                starts.append(element)
            else:
                self._terms.unknown(element, "a part of an event tree", [*_PARTS, "initial-state"])
        for head in heads:
            self._name(_PARTS[head.element.tag], head.written, head.name)
        for written, state in (self._head.mark(marks.STATES, texts_by_name) or {}).items():
            self._name("state", written, state)
        readers: dict[str, Callable[[Head], None]] = {
            "define-functional-event": self._functional_event,
            "define-sequence": self._sequence,
            "define-branch": self._named_branch,
        }
        for head in heads:
            head.read_with(readers[head.element.tag])
        if len(starts) == 1:
            self._tree.initial_state = self._branch(starts[0], self._terms.nested(starts[0], 0), 0)
        else:
            self._terms.error(f"it needs one <initial-state>, but has {len(starts)}", self._head.element)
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
            self._terms.error(message, self._head.element)
        elif order:
            self._tree.functional_events = {name: headings[name] for name in order}

    def _functional_event(self, head: Head) -> None:
        for element in head.body:
            self._terms.unknown(element, "a part of a functional event; collect it in a <path>", [])
        heading = FunctionalEvent(head.name, **head.common())
        add_part(self._reading, self._tree.functional_events, heading, "functional event")

    def _sequence(self, head: Head) -> None:
        instructions = self._instructions.instructions(head.body)
        sequence = Sequence(head.name, instructions, head.mark(marks.END_STATE, str) or "", **head.common())
        add_part(self._reading, self._tree.sequences, sequence, "sequence")

    def _named_branch(self, head: Head) -> None:
        named = NamedBranch(head.name, branch=self._branch(head.element, head.body, 0), **head.common())
        add_part(self._reading, self._tree.branches, named, "branch")

    def _branch(self, holder: Element, elements: list[Element], depth: int) -> Branch:
        targets = [element for element in elements if element.tag in _TARGETS]
        others = [element for element in elements if element.tag not in _TARGETS]
        instructions = self._instructions.instructions(others)
        if len(targets) != 1 or targets[0] is not elements[-1]:
            message = f"<{holder.tag}> must end in one <fork>, <sequence> or <branch>, after its instructions"
            self._terms.error(message, holder)
            return _UNREADABLE
        return Branch(instructions, self._target(targets[0], depth))

    def _target(self, element: Element, depth: int) -> Target:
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
