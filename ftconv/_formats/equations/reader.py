"""Reading a `.ft` file."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import assert_never

from ftconv._errors import InputError, Problem
from ftconv._formats.equations import syntax
from ftconv._formats.equations.dependencies import dependency_of
from ftconv._formats.equations.lines import DYNAMIC_STATEMENTS, statements
from ftconv._formats.equations.spelling import in_one_line
from ftconv._formats.equations.syntax import DescribedName, KeyValue
from ftconv._formats.equations.values import FileValues
from ftconv._formats.model_words import read_word
from ftconv._formats.noted_figures import note_figure
from ftconv._formats.reading import Reading, Reference
from ftconv._input import text, units
from ftconv._input.event_words import GROUP_KEYS, EventWords, GroupDraft, KeywordError, Membership
from ftconv._input.figures import frequency_unit_name
from ftconv._input.grammar import Call, Syntax, leaves
from ftconv._input.quantities import PARAMETER_UNITS, Dimensioned
from ftconv._input.tokens import NAMES, Token, TypingError, name_of, text_of, told_at
from ftconv._model.expressions.expression import UNSET, parameter
from ftconv._model.model import Gate, Parameter, Source
from ftconv._model.trees.formula import COUNT_KEYS, Connective, Formula, Term, is_dynamic, problem_in
from ftconv._walk import inputs_first

_CONNECTIVES = {connective.value: connective for connective in Connective}
_INSTEAD = {
    **dict.fromkeys(("csp", "wsp", "hsp"), "write spare(A, B), and say with dorm how B waits: 0 is cold"),
    **dict.fromkeys(("fdep", "pdep", "wake"), "give it a line of its own, like {word} Trigger: A, B"),
    **dict.fromkeys(("seq", "mutex"), "give it a line of its own, like {word} A, B"),
}


def read(source: Source, reading: Reading) -> None:
    _EquationsReader(source.path, reading).read(reading.text(source))


def is_readable(content: str) -> bool:
    """Whether each statement of a text is right in itself, and in its units."""
    try:
        _EquationsReader("", Reading()).read(content)
    except InputError:
        return False
    return True


class _EquationsReader:
    def __init__(self, file: str, reading: Reading) -> None:
        self._reading = reading
        self._values = FileValues(file, reading)
        self._where = self._values.where
        self._groups: dict[str, tuple[GroupDraft, Token]] = {}
        """Each with the place where it is first named."""
        self._defined: dict[tuple[str, str], Token] = {}
        self._problems: list[Problem] = []

    def read(self, content: str) -> None:
        parsed: list[syntax.Statement] = []
        for tokens in statements(content):
            with self._noting_errors():
                parsed.append(syntax.parse(tokens))
        self._parameters([line for line in parsed if isinstance(line, syntax.ParameterStatement)])
        for statement in parsed:
            with self._noting_errors():
                self._statement(statement)
        if not self._problems:
            for group, token in self._groups.values():
                with self._noting_errors(), told_at(token):
                    self._reading.define(group.definition(self._where(token)))
        if self._problems:
            raise InputError(self._problems)

    @contextmanager
    def _noting_errors(self) -> Iterator[None]:
        """An error ends one statement, so that a run tells of all that are wrong."""
        try:
            yield
        except TypingError as error:
            self._problems.append(Problem(f"column {error.token.column}: {error}", *self._where(error.token)))

    def _statement(self, statement: syntax.Statement) -> None:
        match statement:
            case syntax.GateStatement(head, formula):
                name, where = self._new_name("event", head.name), self._where(head.name)
                self._reading.define(Gate(name, self._term(formula), label=_label(head), where=where))
            case syntax.EventStatement(heads, items):
                self._events(heads, items)
            case syntax.MissionTimeStatement(figure):
                with told_at(figure):
                    self._reading.set_mission_time(units.hours(figure), self._where(figure))
                note_figure("mission_time", figure, None, self._reading, self._where(figure))
            case syntax.WordStatement(word, value):
                with told_at(value):
                    read_word(word.lower(), text_of(value), self._reading, self._where(value))
            case syntax.Directive():
                self._directive(statement)
            case syntax.ParameterStatement():
                pass  # they were read first, as their units matter to the others
            case _:
                assert_never(statement)

    def _parameters(self, lines: list[syntax.ParameterStatement]) -> None:
        by_name: dict[str, syntax.ParameterStatement] = {}
        inputs: dict[str, list[str]] = {}
        for line in lines:
            with self._noting_errors():
                if line.head.name.lower() == "mission_time":
                    raise TypingError("write the mission time like mission_time 30 days", line.head.name)
                name = self._new_name("parameter", line.head.name)
                tokens = [] if line.value is None else leaves(line.value)
                inputs[name] = [name_of(token) for token in tokens if token.type in NAMES]
                by_name[name] = line
        known = self._values.parameters = dict.fromkeys(by_name, Dimensioned(UNSET))
        for name in inputs_first(by_name, lambda name: inputs.get(name, ())):
            if name in by_name and (node := by_name[name].value) is not None:
                with self._noting_errors():
                    known[name] = self._values.quantity(node)
        for name, (head, _) in by_name.items():
            value, power, is_converted = known[name]
            unit = PARAMETER_UNITS.get(power or 0, "")
            where = self._where(head.name)
            if power is None and isinstance(value, float):
                self._reading.bare_rates[parameter(name)] = where
            self._reading.define(
                Parameter(name, value, unit, was_converted=is_converted, label=_label(head), where=where)
            )

    def _term(self, node: Syntax) -> Term:
        if not isinstance(node, Call):
            return node.lower() == "true" if node.type == "TRUTH" else self._values.reference(node, "event")
        if advice := _INSTEAD.get(node.function):
            raise TypingError(
                f"'{node.token}' is not a gate type; {advice.format(word=node.function)}", node.token
            )
        connective = _CONNECTIVES.get(node.function)
        if connective is None or (connective in COUNT_KEYS and not node.counts):
            message = (
                f"'{node.token}' is not a gate type; use and, or, not, xor, nand, nor, iff, imply, pand, por,"
                " spare or 2 of (A, B, C), or put * before the bracket"
            )
            raise TypingError(message, node.token)
        formula = Formula(connective, tuple(map(self._term, node.arguments)), *map(_count, node.counts))
        if problem := problem_in(formula):
            raise TypingError(problem, node.token)
        inputs = [
            self._own_gate(part, node.token) if is_dynamic(formula) or is_dynamic(part) else part
            for part in formula.inputs
        ]
        return formula._replace(inputs=tuple(inputs))

    def _own_gate(self, term: Term, token: Token) -> str:
        """A dynamic gate and each of its inputs need a name. A formula without one is called as it reads."""
        if isinstance(term, str):
            return term
        name, where = in_one_line(term), self._where(token)
        self._reading.define(Gate(name, term, where=where))
        return Reference.to(name, "gate", where, absolute=True)

    def _events(self, heads: list[DescribedName], items: list[KeyValue]) -> None:
        with self._values.words_in(items) as words:
            event, membership = words.event()
            labels = _labels(heads, words)
        for item in items:
            if item.key.lower() == "frequency" and isinstance(figure := item.values[0], Token):
                event.frequency_unit = frequency_unit_name(figure)
        names = [self._new_name("event", head.name) for head in heads]
        for head, name, label in zip(heads, names, labels, strict=True):
            self._reading.define(replace(event, name=name, label=label, where=self._where(head.name)))
        if membership:
            token = next(item.key for item in items if item.key.lower() == "ccf")
            self._group(membership, token).members += names

    def _directive(self, directive: syntax.Directive) -> None:
        keyword, heads, items = directive
        word, head = keyword.lower(), heads[0]
        model = self._reading.model
        if word in DYNAMIC_STATEMENTS:
            dependency = dependency_of(directive, self._values)
            first = self._defined.setdefault(("dependency", dependency.name), keyword)
            if first is not keyword:
                message = (
                    f"'{dependency.name}' is in line {first.line} too; keep one, or give each its name=..."
                )
                raise TypingError(message, keyword)
            self._reading.add_dependency(dependency)
        elif word == "ccf":
            if len(heads) > 1:
                message = (
                    "write a group like ccf Pumps: q=0.01, beta=0.1, and its members like A, B: ccf=Pumps"
                )
                raise TypingError(message, heads[1].name)
            with self._values.words_in(items) as words:
                words.allow_only(GROUP_KEYS, "a common-cause group")
                said = Membership(self._new_name("group", head.name), words.law(), words.factors)
                group = self._group(said, head.name)
                (group.label,) = _labels(heads, words)
                group.source = words.texts["source"]
                group.is_availability = "availability" in words.keys
        elif word == "model":
            if items or len(heads) > 1:
                raise TypingError('write this like model Cooling "Cooling water of unit 2"', keyword)
            self._new_name("statement", Token.of(keyword.type, word, keyword.line, keyword.column))
            model.name = model.name or text_of(head.name)
            model.label = model.label or _label(head)
        elif items or any(head.description for head in heads):
            raise TypingError("this statement only names the tops; write it like top A, B", keyword)
        else:
            model.declared_tops += [self._values.reference(head.name, "top") for head in heads]

    def _group(self, said: Membership, token: Token) -> GroupDraft:
        """A group, with what one more line says of it."""
        group, _ = self._groups.setdefault(said.group, (GroupDraft(said.group), token))
        with told_at(token):
            group.add(said.law, said.factors)
        return group

    def _new_name(self, space: str, token: Token) -> str:
        name = name_of(token)
        first = self._defined.setdefault((space, name), token)
        if first is not token:
            raise TypingError(f"'{name}' is defined in line {first.line} too; keep one, or rename one", token)
        return name


def _label(head: DescribedName) -> str:
    return "" if head.description is None else text_of(head.description)


def _labels(heads: list[DescribedName], words: EventWords) -> list[str]:
    """Each name's description. One that stands alone at the end is for all."""
    *others, last = heads
    if words.texts["label"] and any(head.description for head in heads):
        raise KeywordError("this line has a description already; keep one", "label")
    if any(head.description for head in others):
        return [_label(head) for head in heads]
    return [words.texts["label"] or _label(last)] * len(heads)


def _count(figure: Token) -> int:
    try:
        return text.whole_number(figure)
    except ValueError:
        raise TypingError(
            f"'{figure}' is not a whole number; write a vote like 2 of (A, B, C)", figure
        ) from None
