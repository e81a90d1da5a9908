"""The statements of a Galileo file that have inputs: gates, and the dependencies that look like them."""

import re
from collections.abc import Container
from typing import NamedTuple

from ftconv._errors import some
from ftconv._formats.carried_comments import Notes
from ftconv._formats.galileo.syntax import Word, value_of
from ftconv._formats.reading import Reading, Reference
from ftconv._model.expressions.expression import Value
from ftconv._model.model import Gate
from ftconv._model.trees.dependency import Dependency, DependencyKind
from ftconv._model.trees.formula import Connective, Formula, Term, problem_in

_VOTE = re.compile(r"vot(?P<least>[0-9]{1,9})|(?P<k>[0-9]{1,9})of(?P<n>[0-9]{1,9})")
DYNAMIC = re.compile(r"(?:pand|por)(?:-incl|-excl|<=?)?|seq|[wch]sp|spare|[fpr]dep|mutex|\w*insp|ru\b")
CONNECTIVES = {"and": Connective.AND, "or": Connective.OR}
SPARES = ("csp", "wsp", "hsp", "spare")
_DYNAMIC_GATES = {
    **dict.fromkeys(("pand", "pand-incl", "pand<="), Connective.PAND),
    **dict.fromkeys(("por", "por-incl", "por<="), Connective.POR),
    **dict.fromkeys(SPARES, Connective.SPARE),
}
_EXCLUSIVE = re.compile(r"(?P<gate>pand|por)(?:-excl|<)")
_DEPENDENCIES = {"fdep": "fdep", "pdep": "fdep", "seq": "seq", "mutex": "mutex"}
"""The value of the `DependencyKind` for each keyword."""


class GateLine(NamedTuple):
    """A name, a keyword and inputs. `probability` is what follows `pdep=`."""

    name: Word
    keyword: Word
    inputs: list[Word]
    probability: Word | None

    @property
    def kind(self) -> str:
        return self.keyword.text.lower()


def gate_line(name: Word, words: list[Word]) -> GateLine:
    match words:
        case [keyword, sign, probability, *inputs] if keyword.text.lower() == "pdep" and sign.means("="):
            return GateLine(name, keyword, inputs, probability)
    return GateLine(name, words[0], words[1:], None)


class GateReader:
    """Defines the gates and dependencies of one file. It knows them all, as one may list another."""

    def __init__(
        self,
        lines: list[GateLine],
        tops: list[str],
        parameters: Container[str],
        notes: Notes,
        reading: Reading,
    ) -> None:
        self._kinds = {line.name.text: line.kind for line in lines if line.kind in _DEPENDENCIES}
        self._used = {*tops, *(word.text for line in lines for word in line.inputs)}
        self._parameters = parameters
        self._notes = notes
        self._reading = reading

    def define(self, line: GateLine) -> None:
        """Raises ValueError with a message for the user."""
        if _runs_on([line.keyword, *line.inputs]) or not all(word.text for word in line.inputs):
            raise ValueError("its inputs run into another statement; end each with ';'")
        name = self._notes.real_name(line.name.text)
        if line.kind in _DEPENDENCIES:
            self._dependency(name, line)
        elif self.is_dependency(line.name.text):
            raise ValueError("a dependency has this name too; rename one")
        else:
            self._reading.define(Gate(name, self._formula(name, line), where=line.name.where))

    def is_dependency(self, written: str) -> bool:
        return written in self._kinds

    def has_no_output(self, written: str) -> bool:
        """Whether a name is that of a dependency, and of no gate. A `seq` that is used is both."""
        return self.is_dependency(written) and self._kinds[written] != "seq"

    def _dependency(self, name: str, line: GateLine) -> None:
        if silent := [word.text for word in line.inputs if self.has_no_output(word.text)]:
            raise ValueError(f"{some(silent)} has no output, so {line.kind} cannot list it; remove it")
        kind, where = DependencyKind(_DEPENDENCIES[line.kind]), line.name.where
        inputs = self._references(line.inputs)
        self._reading.add_dependency(Dependency(name, kind, inputs, self._probability(line), where=where))
        if kind is DependencyKind.SEQUENCE and line.name.text in self._used and inputs:
            self._reading.define(Gate(name, Formula(Connective.AND, inputs), where=where))
            message = (
                f"the seq '{name}' is used as a gate, and is read as in DFTCalc: it fails when all its inputs"
                " have, which they can only from left to right; for Storm, use an and gate beside the seq"
            )
            self._reading.caveat(message, where)

    def _probability(self, line: GateLine) -> Value:
        if line.probability:
            return value_of(line.probability.text, self._parameters)
        if line.kind == "pdep":
            raise ValueError("pdep has no probability; write it like pdep=0.2")
        return 1.0

    def _formula(self, name: str, line: GateLine) -> Term:
        inputs = self._references([word for word in line.inputs if not self.has_no_output(word.text)])
        formula = _formula_of(line, inputs)
        if len(inputs) < len(line.inputs):
            if formula.connective is not Connective.OR:
                silent = [word.text for word in line.inputs if self.has_no_output(word.text)]
                message = (
                    f"'{name}' lists {some(silent)}, which has no output and is ignored, as in Storm;"
                    " other tools take it as an input that never fails, so remove it from the list"
                )
                self._reading.caveat(message, line.name.where)
            elif not inputs:
                return False
        if problem := problem_in(formula):
            raise ValueError(problem)
        return formula

    def _references(self, words: list[Word]) -> tuple[Reference, ...]:
        return tuple(Reference.to(self._notes.real_name(word.text), "event", word.where) for word in words)


def _formula_of(line: GateLine, inputs: tuple[Reference, ...]) -> Formula:
    kind = line.kind
    if vote := _VOTE.fullmatch(kind):
        if vote["n"] and int(vote["n"]) != len(line.inputs):
            raise ValueError(f"{kind} has {len(line.inputs)} inputs; correct the gate or the list")
        return Formula(Connective.ATLEAST, inputs, int(vote["least"] or vote["k"]))
    if connective := CONNECTIVES.get(kind) or _DYNAMIC_GATES.get(kind):
        return Formula(connective, inputs)
    if exclusive := _EXCLUSIVE.fullmatch(kind):
        raise ValueError(
            f"{kind} takes inputs that fail together as out of order, which ftconv does not support;"
            f" if they never fail together, write {exclusive['gate']}"
        )
    if "insp" in kind or kind in ("rdep", "ru"):
        raise ValueError(
            f"{kind} models maintenance or changing rates, which ftconv does not support; remove it"
        )
    raise ValueError(
        f"the gate type '{line.keyword.text}' is unknown; use and, or, KofN, votK, pand, por, csp, wsp, hsp,"
        " fdep, pdep=P, seq or mutex"
    )


def _runs_on(words: list[Word]) -> bool:
    """Whether a gate's inputs hold another statement: a sign of one, or a line with a gate type second."""
    if words[0].means("rdep"):  # its factor follows an equals sign
        return False
    if any(word.means(key) for word in words[1:] for key in ("=", *CONNECTIVES)):
        return True
    return any(
        before.where != name.where == kind.where
        and not kind.quoted
        and (_VOTE.fullmatch(kind.text.lower()) or DYNAMIC.fullmatch(kind.text.lower()))
        for before, name, kind in zip(words, words[1:], words[2:], strict=False)
    )
