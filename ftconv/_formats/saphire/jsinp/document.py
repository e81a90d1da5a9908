"""One JSInp file as it is written: lists of events, trees and sequences that name each other by number."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from ftconv._errors import InputError, Location, bad_input
from ftconv._formats.saphire.flags import CONSTANTS, STATES
from ftconv._formats.saphire.jsinp.cursor import Cursor, JsinpObject, Seen
from ftconv._input import text
from ftconv._model.trees.formula import Connective

Doubt = Callable[[str, str, Location], None]
"""Takes what is doubtful, the name of one thing of which it is true, and its place."""

_ROOT = "saphiresolveinput"
_VERSION = "1.0"
_VOTE = re.compile(r"([0-9]{1,9}) */ *([0-9]{1,9})")
_TREE_BITS = 0x3FFFF  # of a number in a sequence's logic
_IS_TREE_BIT = 1 << 18
_SUCCESS_BIT = 1 << 31
_IDLE_IN_HEADER = ("projectpath", "flagnum", "fthigh", "sqhigh", "behigh", "workspacepair", "iworkspacepair")
_IDLE_IN_SYSTEM = ("gateid", "gateorig", "gatepos", "eventid", "gatecomp", "comppos", "bddsuccess", "done")
_UNKNOWN = "these fields are unknown and not applied"


class JsinpEvent(NamedTuple):
    """`value` is a probability or a frequency; for a house event or a flag, it is the state."""

    id: int
    name: str
    value: float | bool
    calc_type: str
    process_flag: str


class JsinpSystem(NamedTuple):
    """The name and the process flag of the tree that has this id."""

    id: int
    name: str
    process_flag: str


class TreeGate(NamedTuple):
    """Each input is an id, with whether it is complemented."""

    connective: Connective
    needed: int
    gates: tuple[tuple[int, bool], ...]
    events: tuple[tuple[int, bool], ...]


@dataclass(frozen=True, eq=False)
class JsinpTree:
    """The same text gives the same object, so it is compared by identity."""

    id: int
    top: int
    placeholder: int
    gates: dict[int, TreeGate]
    events: tuple[int, ...]
    """The inputs of its gates; without gates, its placeholder."""


class Logic(NamedTuple):
    """A sequence. Each step is the id of a tree, with whether the system succeeded."""

    id: int
    initiator: int
    steps: tuple[tuple[int, bool], ...]


_Listed = TypeVar("_Listed", JsinpEvent, JsinpSystem, JsinpTree, Logic)


@dataclass
class JsinpFile:
    """Each list by id, with the places of its items. `cutoff` and `max_order` are the file's truncation."""

    file: str
    event_tree: str = ""
    cutoff: float = 0.0
    max_order: int | None = None
    events: dict[int, tuple[JsinpEvent, Location]] = field(default_factory=dict)
    systems: dict[int, tuple[JsinpSystem, Location]] = field(default_factory=dict)
    trees: dict[int, tuple[JsinpTree, Location]] = field(default_factory=dict)
    sequences: dict[int, tuple[Logic, Location]] = field(default_factory=dict)

    def system(self, tree: int) -> JsinpSystem:
        """The name and process flag of a tree that the file has. Raises InputError."""
        if tree not in self.systems:
            _, where = self.trees[tree]
            raise bad_input(f"fault tree {tree} is not in 'sysgatelist'; add it there, with its name", where)
        system, _ = self.systems[tree]
        return system


class JsinpParser:
    """Parses the files of one model."""

    def __init__(self, doubt: Doubt) -> None:
        self._doubt = doubt
        self._events = Seen(self._event)
        self._systems = Seen(self._system)
        self._trees = Seen(self._tree)

    def document(self, content: str, file: str) -> JsinpFile:
        """Raises InputError."""
        cursor = Cursor(content, file)
        document = None
        for key in cursor.fields():
            if key == _ROOT:
                document = self._lists(cursor, file)
            elif key != "version":
                self._doubt(_UNKNOWN, key, cursor.where)
                cursor.value()
            elif (version := str(cursor.value())) != _VERSION:
                self._doubt(f"read as version {_VERSION}, but of version", version, cursor.where)
        cursor.end()
        if document is None:
            raise bad_input(f"'{_ROOT}' is missing; give an input file of SAPHSOLVE", Location(file, 1))
        if not document.trees:
            raise bad_input("there is no fault tree in 'faulttreelist'; add one", Location(file, 1))
        return document

    def _lists(self, cursor: Cursor, file: str) -> JsinpFile:
        document = JsinpFile(file)
        header = None
        for key in cursor.fields():
            if key == "header":
                header = cursor.item()
            elif key == "eventlist":
                document.events = _by_id(cursor.items(self._events), "event")
            elif key == "sysgatelist":
                document.systems = _by_id(cursor.items(self._systems), "system")
            elif key == "faulttreelist":
                document.trees = _by_id(cursor.items(self._trees), "fault tree")
            elif key == "sequencelist":
                document.sequences = _by_id(cursor.items(Seen(self._logic)), "sequence")
            else:
                self._doubt(_UNKNOWN, key, cursor.where)
                cursor.value()
        if header:
            self._header(header, document)
        return document

    def _header(self, header: JsinpObject, document: JsinpFile) -> None:
        if event_tree := header.get("eventtree", JsinpObject, None):
            document.event_tree = _name(event_tree, may_be_empty=True)
            self._done(event_tree, "number", "initevent", "seqphase")
        for key, listed, length in (
            ("ftcount", "faulttreelist", len(document.trees)),
            ("sqcount", "sequencelist", len(document.sequences)),
            ("becount", "eventlist", len(document.events)),
        ):
            if header.get(key, int, length) != length:
                what = "the header has another count, so check that nothing is missing from"
                self._doubt(what, listed, header.where)
        for key in ("mthigh", "phhigh"):
            if header.get(key, int, 1) > 1:
                what = "each event has one value here, though the file has several phases or model types in"
                self._doubt(what, key, header.where)
        if truncation := header.get("truncparam", JsinpObject, None):
            self._truncation(truncation, document)
        self._done(header, *_IDLE_IN_HEADER)

    def _truncation(self, item: JsinpObject, document: JsinpFile) -> None:
        kind = "et" if document.sequences else "ft"
        cutoff = item.get(f"{kind}truncval", float, 0.0)
        if "NOPROB" not in item.letter(f"{kind}truncopt"):
            document.cutoff = cutoff
        size = item.get("sizeval", int, None)
        if item.letter("sizeopt") not in ("", "ENOTRUNC"):
            document.max_order = size
        self._unapplied(item, "transrepl", "transzones", "usedual")
        self._done(item, "ettruncopt", "ettruncval", "fttruncopt", "fttruncval", "translevel", "dualcutoff")

    def _event(self, item: JsinpObject) -> JsinpEvent:
        name = _name(item)
        calc_type = item.letter("calctype")
        value = item.need("value", float)
        state = CONSTANTS.get(name.upper(), STATES.get(calc_type))
        number, process_flag = item.number("id"), item.letter("processf")
        self._done(item, "corrgate", "evworkspacepair", "initf")
        return JsinpEvent(number, name, value if state is None else state, calc_type, process_flag)

    def _system(self, item: JsinpObject) -> JsinpSystem:
        system = JsinpSystem(item.number("id"), _name(item), item.letter("gatet"))
        self._unapplied(item, "compflag", "gateflag")
        self._done(item, *_IDLE_IN_SYSTEM)
        return system

    def _tree(self, item: JsinpObject) -> JsinpTree:
        header = item.need("ftheader", JsinpObject)
        number = header.number("ftid")
        placeholder = header.number("evid")
        gates: dict[int, TreeGate] = {}
        for part in item.each("gatelist", JsinpObject):
            if not part.has_more:
                continue  # SAPHIRE writes {} for a tree without logic
            gate = part.number("gateid")
            try:
                if gate in gates:
                    raise part.error("its id is there twice; keep one")
                gates[gate] = _gate(part)
            except InputError as error:
                raise part.error(f"fault tree {number}, gate {gate}: {error.problems[0].message}") from None
        stated = header.get("numgates", int, len(gates))
        if not gates and stated > 1:
            raise item.error(
                f"fault tree {number} has no 'gatelist', but {stated} in 'numgates'; add its gates"
            )
        if gates and stated != len(gates):
            self._doubt("'numgates' is not the number of gates in the fault trees", str(number), item.where)
        top = header.number("gtid")
        self._unapplied(header, "defflag")
        self._done(header)
        self._done(item)
        events = dict.fromkeys(event for gate in gates.values() for event, _ in gate.events)
        return JsinpTree(number, top, placeholder, gates, tuple(events if gates else [placeholder]))

    def _logic(self, item: JsinpObject) -> Logic:
        number = item.number("seqid")
        codes = item.each("logiclist", int)
        if not codes and "numlogic" not in item.unread():
            raise item.error(f"sequence {number} has no 'logiclist'; add it")
        if (stated := item.get("numlogic", int, len(codes))) != len(codes):
            raise item.error(
                f"sequence {number} has {len(codes)} in 'logiclist', but {stated} in 'numlogic'; correct one"
            )
        for code in codes:
            unsigned = code + 2 * _SUCCESS_BIT if -_SUCCESS_BIT <= code < 0 else code
            if unsigned & ~(_TREE_BITS | _IS_TREE_BIT | _SUCCESS_BIT):
                raise item.error(
                    f"sequence {number}: {code} in 'logiclist' is not a fault tree; give {_IS_TREE_BIT} plus"
                    f" the tree's id, plus {_SUCCESS_BIT} for success"
                )
        steps = tuple((code & _TREE_BITS, bool(code & _SUCCESS_BIT)) for code in codes)
        logic = Logic(number, item.number("initid"), steps)
        self._done(item, "etid", "qmethod", "qpasses", "blocksize")
        return logic

    def _unapplied(self, item: JsinpObject, *keys: str) -> None:
        for key in keys:
            if item.raw(key) not in (None, False, "", " "):
                self._doubt("these fields are set and not applied", key, item.where)

    def _done(self, item: JsinpObject, *without_bearing: str) -> None:
        """Doubt the fields that are left, but for those that have no bearing on the model."""
        for key in item.unread():
            if key not in without_bearing:
                self._doubt(_UNKNOWN, key, item.where)


def _gate(item: JsinpObject) -> TreeGate:
    gates = _inputs(item, "gateinput")
    events = _inputs(item, "eventinput")
    count = len(gates) + len(events)
    kind = item.need("gatetype", str).strip().lower()
    stated = item.get("numinputs", int, count)
    item.done()
    if not count:
        raise item.error("it has no inputs; give it at least one")
    if stated != count:
        raise item.error(f"its inputs number {count}, but 'numinputs' is {stated}; correct one")
    if kind in ("and", "or", "nand", "nor"):
        return TreeGate(Connective(kind), 0, gates, events)
    vote = _VOTE.fullmatch(kind)
    if not vote:
        raise item.error(f"the type {kind!r} is unknown; use and, or, nand, nor, or one like 2/3")
    if not 0 < int(vote[1]) <= int(vote[2]) == count:
        raise item.error(
            f"the type '{kind}' does not fit its inputs; give one from 1/{count} to {count}/{count}"
        )
    return TreeGate(Connective.ATLEAST, int(vote[1]), gates, events)


def _inputs(item: JsinpObject, key: str) -> tuple[tuple[int, bool], ...]:
    plain = [(number, False) for number in item.each(key, int)]
    complemented = [(number, True) for number in item.each(f"comp{key}", int)]
    return (*plain, *complemented)


def _name(item: JsinpObject, *, may_be_empty: bool = False) -> str:
    name = item.get("name", str, "").strip()
    if not name and not may_be_empty:
        raise item.error("'name' is missing; add it")
    if text.control_character(name) or len(name.splitlines()) > 1:
        raise item.error(f"the name {name!r} holds a control character; remove it")
    return name


def _by_id(items: Iterable[tuple[_Listed, Location]], noun: str) -> dict[int, tuple[_Listed, Location]]:
    found: dict[int, tuple[_Listed, Location]] = {}
    for placed in items:
        listed, where = placed
        if found.setdefault(listed.id, placed) is not placed:
            _, first = found[listed.id]
            raise bad_input(f"{noun} {listed.id} is at line {first.line} too; give each its own id", where)
    return found
