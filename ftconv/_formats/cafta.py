"""The flat file that CAFTA hands to its solvers (`.ftp`). Its names ignore letter case."""

import re
import textwrap
from typing import NamedTuple

from ftconv._errors import Location, OutputError, bad_input, some
from ftconv._formats.carried_comments import Notes, portable_names
from ftconv._formats.codec import Codec
from ftconv._formats.reading import Reading, Reference
from ftconv._input import text
from ftconv._model.expressions.expression import UNREADABLE, Value
from ftconv._model.model import BasicEvent, Gate, Model, Source
from ftconv._model.trees.formula import Connective, Formula, Term, names_in, problem_in

_KEYWORDS = ("ENDTREE", "PROCESS", "IMPORT", "LIMIT")
_OPERATOR = re.compile(r"[+*]|[0-9]{1,9}")
_CONNECTIVES = {"+": Connective.OR, "*": Connective.AND}  # a vote is written as its number
_OPERATORS = {connective: sign for sign, connective in _CONNECTIVES.items()}
# What other parsers take for a name, and what they take for something else.
_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_/\-]{0,31}")
_NO_NAME = re.compile("|".join(["[0-9]+(E-?[0-9]+)?", "I", *_KEYWORDS]), re.IGNORECASE)

_SET_TRUE = -1  # the value of an event that is switched on
_MOST_NAMES = 50
_LINE_WIDTH = 120
_VALUE_WIDTH = 24

_Line = tuple[list[str], Location]


class _CaftaGate(NamedTuple):
    """A gate as it is read. Its inputs may go on in further lines."""

    name: str
    operator: str
    inputs: list[Term]
    where: Location


def read(source: Source, reading: Reading) -> None:
    """Add a file's tree to a model."""
    content = reading.text(source)
    sections = _sections(content, source.path)
    if "ENDTREE" not in sections:
        where = Location(source.path, content.rstrip().count("\n") + 1)
        raise bad_input("the tree has no ENDTREE line; check that the file is whole", where)
    notes = Notes.read(content, ";", source.path)  # as release 0.1.0 writes them
    notes.read_titles(content, source.path)
    reader = _CaftaReader(reading, notes, sections)
    reader.read()
    reading.when_all_read.append(reader.warn_of_certain_events)
    if notes.mission_time is not None:
        reading.set_mission_time(notes.mission_time, Location(source.path, 1))


def _sections(content: str, file: str) -> dict[str, list[_Line]]:
    """The lines under each keyword, without comments. The tree comes before the first, under ""."""
    sections: dict[str, list[_Line]] = {"": []}
    current = ""
    for number, line in enumerate(content.split("\n"), start=1):
        words = line.partition(";")[0].split()
        if not words:
            continue
        in_the_tree = not current and sections[""]
        is_operator = in_the_tree and words[0] == "*" and not line.startswith("*")
        if words[0].startswith("*") and not is_operator:
            continue
        if words[0].upper() in _KEYWORDS:
            current = words.pop(0).upper()
        lines = sections.setdefault(current, [])
        if words:
            lines.append((words, Location(file, number)))
    return sections


class _CaftaReader:
    def __init__(self, reading: Reading, notes: Notes, sections: dict[str, list[_Line]]) -> None:
        self.reading, self.notes, self.sections = reading, notes, sections
        imported = [words[1] for words, _ in sections.get("IMPORT", []) if len(words) > 1]
        gates = [words[0] for words, _ in sections[""] if _starts_gate(words)]
        self._set_true: list[tuple[str, Location]] = []
        self.imported = set(map(str.upper, imported))
        self.spellings = {name.upper(): name for name in reversed([*gates, *imported])}
        self.spellings |= {written.upper(): name for written, name in notes.real_names.items()}

    def read(self) -> None:
        gates = self._gates()
        for words, where in self.sections.get("PROCESS", []):
            self.reading.model.declared_tops += [
                Reference.to(self._name(word), "top", where) for word in words
            ]
        for words, where in self.sections.get("IMPORT", []):
            self._import(words, where, gates)
        for words, where in [*self.sections["ENDTREE"], *self.sections.get("LIMIT", [])[1:]]:
            self.reading.error(
                f"'{words[0]}' is not read here; the commands are {', '.join(_KEYWORDS)}", where
            )
        for words, where in self.sections.get("LIMIT", [])[:1]:
            self.reading.warn(
                f"LIMIT {' '.join(words)} is not applied; --cutoff truncates, with bounds", where
            )

    def warn_of_certain_events(self) -> None:
        """Name the events whose value is -1, unless a later line, file or table gave them another."""
        events = self.reading.model.basic_events
        certain = {
            name: where
            for name, where in self._set_true
            if name in events and events[name].where == where and events[name].value == 1
        }
        if certain:
            names = some(list(certain), _MOST_NAMES)
            self.reading.caveat(
                f"the value -1 is taken as certain failure, with probability 1: {names};"
                " if it stands for missing data, give a value here or with --data",
                next(iter(certain.values())),
            )

    def _import(self, words: list[str], where: Location, gates: set[str]) -> None:
        flags = [word.upper() for word in words[2:]]
        if len(words) < 2 or flags not in ([], ["I"]):
            self.reading.error("an IMPORT line is a value and a name, then I for an initiator", where)
            return
        value, written = words[:2]
        name = self._name(written)
        if name in gates:
            self.reading.caveat(f"'{name}' is a gate, so the value imported for it is not used", where)
        else:
            event = BasicEvent(name, self._value(value, name, where), initiator=bool(flags), where=where)
            self.reading.define(event)

    def _gates(self) -> set[str]:
        gates: list[_CaftaGate] = []
        for words, where in self.sections[""]:
            if _starts_gate(words):
                written, operator, *words = words
                if gates and operator in self.imported and written.upper().lstrip("-") in self.imported:
                    message = (
                        f"'{operator}' may be a vote or an event; do not put that event second on a line"
                    )
                    self.reading.error(message, where)
                gates.append(_CaftaGate(self._name(written), operator, [], where))
            if not gates or any(word in ("+", "*", "-") for word in words):
                raise bad_input("a gate is its name, then +, * or a number, then its inputs", where)
            for word in words:
                reference = Reference.to(self._name(word.removeprefix("-")), "event", where)
                gates[-1].inputs.append(
                    Formula(Connective.NOT, (reference,)) if word.startswith("-") else reference
                )
        for name, operator, inputs, where in gates:
            connective = _CONNECTIVES.get(operator, Connective.ATLEAST)
            formula = Formula(connective, tuple(inputs), int(operator) if operator.isdigit() else 0)
            if problem := problem_in(formula):
                self.reading.error(f"gate '{name}': {problem}", where)
            self.reading.define(Gate(name, formula, where=where))
        return {gate.name for gate in gates}

    def _name(self, word: str) -> str:
        """A name as its definition spells it, else as it is first used."""
        return self.spellings.setdefault(word.upper(), word)

    def _value(self, word: str, name: str, where: Location) -> Value:
        try:
            value = text.number(word)
        except ValueError as error:
            self.reading.error(f"event '{name}': {error}", where)
            return UNREADABLE
        if value == _SET_TRUE:
            self._set_true.append((name, where))
            return 1.0
        return value


def _starts_gate(words: list[str]) -> bool:
    return len(words) > 1 and bool(_OPERATOR.fullmatch(words[1]))


def write(model: Model) -> bytes:
    """The file for a model of layered AND, OR and vote gates, whose inputs may be negated."""
    for top in model.tops:
        if top in model.basic_events and model.basic_events[top].value is None:
            raise OutputError(
                f"the top '{top}' is an event without data, which CAFTA files cannot store; give it data"
            )
    written = _written_names(model)

    def word(term: Term) -> str:
        return "-" + word(term.inputs[0]) if isinstance(term, Formula) else written[str(term)]

    lines = ["**CHAR32"]
    for name, gate in model.gates.items():
        formula = _formula_of(gate)
        operator = _OPERATORS.get(formula.connective, str(formula.low))
        whole = " ".join([written[name], operator, *map(word, formula.inputs)])
        if len(whole) <= _LINE_WIDTH:
            lines.append(whole)
        else:
            lines += textwrap.wrap(whole, _LINE_WIDTH, subsequent_indent="  ", break_on_hyphens=False)
    lines += ["ENDTREE", " ".join(["PROCESS", *map(word, model.tops)])]
    if any(event.value is not None for event in model.basic_events.values()):
        lines.append("IMPORT")
    for name, event in model.basic_events.items():
        if event.value is not None:
            flag = " I" if event.initiator else ""
            lines.append(f"{repr(event.value).upper():>{_VALUE_WIDTH}} {written[name]}{flag}")
    real_names = {new: old for old, new in written.items()}
    lines += [*Notes(real_names, model.mission_time).titles(), "*XEQ"]
    return "".join(f"{line}\n" for line in lines).encode()


def _written_names(model: Model) -> dict[str, str]:
    negated = {
        name
        for gate in model.gates.values()
        for term in _formula_of(gate).inputs
        if isinstance(term, Formula)
        for name in names_in(term)
    }

    def allowed(name: str) -> bool:
        if name in negated and name[:1].isdigit():  # -1A would start with the number -1
            return False
        return bool(_NAME.fullmatch(name)) and not _NO_NAME.fullmatch(name)

    return portable_names([*model.gates, *model.basic_events], allowed, str.upper)


def _formula_of(gate: Gate) -> Formula:
    """A gate's formula, as an OR if it only passes on or negates one input."""
    if isinstance(gate.formula, Formula) and gate.formula.connective is not Connective.NOT:
        return gate.formula
    return Formula(Connective.OR, (gate.formula,))


CODEC = Codec(read=read, write=write, holds=("gates", "negation"))
