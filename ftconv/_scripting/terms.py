"""Events and gates as Python objects, and the formulas that operators make of them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any, NoReturn, SupportsIndex

from ftconv._errors import bad_input
from ftconv._forward import later
from ftconv._input import limits, text
from ftconv._model.model import Model
from ftconv._model.trees.formula import COUNT_KEYS, Connective
from ftconv._numbers import plain
from ftconv._scripting.event_data import Figure, meaning_of

_MOST_PARTS = 10_000_000  # of a formula when it is written out; a part that is used twice counts twice
_LONGEST_REPR = 100  # characters of a formula
_SIGNS = {Connective.AND: " & ", Connective.OR: " | "}


class Term:
    """An `Event`, a `Gate`, or what `&`, `|`, `~` and `at_least` make of them. It never changes.

    Attributes:
        connective: "and", "or", "not" or "atleast"; in a model that was read, also "xor", "iff", "nand",
            "nor", "imply", "cardinality", "pand", "por", "spare", "true" or "false". An event has "".
        inputs: The terms that it joins.
        counts: The k of "atleast"; the least and the most of "cardinality".

    Raises:
        TypeError: If it is used with `and`, `or`, `not` or `if`, which Python cannot hand to a library.
        InputError: If a formula is nested more than 200 deep.

    >>> a, b, c = Event("A"), Event("B"), Event("C")
    >>> term = a | b & ~c | c
    >>> term.connective, term.inputs
    ('or', (Event('A'), <Term B & ~C>, Event('C')))
    """

    __slots__ = ()

    @property
    def connective(self) -> str:
        return ""

    @property
    def inputs(self) -> tuple[Term, ...]:
        return ()

    @property
    def counts(self) -> tuple[int, ...]:
        return ()

    def __and__(self, other: Term) -> Term:
        return Combination(Connective.AND, (self, other))

    def __or__(self, other: Term) -> Term:
        return Combination(Connective.OR, (self, other))

    def __invert__(self) -> Term:
        return Combination(Connective.NOT, (self,))

    def __bool__(self) -> NoReturn:
        raise TypeError(
            "an event or a gate cannot be used as a Python truth value; write & for 'and',"
            " | for 'or' and ~ for 'not'"
        )

    def __repr__(self) -> str:
        return f"<Term {_shortened(self)}>"


class Constant(Term):
    """True or false, in a formula of a model that was read."""

    __slots__ = ("_state",)

    def __init__(self, state: bool) -> None:
        self._state = state

    @property
    def connective(self) -> str:
        return "true" if self._state else "false"

    def __str__(self) -> str:
        return self.connective


class Combination(Term):
    """A connective over terms. `a | b | c` is two of them, which `inputs` shows as one."""

    __slots__ = ("_connective", "_counts", "_depth", "_is_chain", "_parts", "_size")

    def __init__(
        self,
        connective: Connective,
        parts: Sequence[Term],
        counts: tuple[int, ...] = (),
        *,
        as_written: bool = False,
    ) -> None:
        self._connective = connective
        self._parts = tuple(map(_checked_term, parts))
        self._counts = counts[: len(COUNT_KEYS.get(connective, ()))]
        self._is_chain = connective in _SIGNS and not as_written
        inner = [part for part in self._parts if isinstance(part, Combination)]
        depths = [part._depth if self._continues_in(part) else part._depth + 1 for part in inner]
        self._depth: int = max(depths, default=1)
        self._size: int = len(self._parts) + sum(part._size for part in inner)
        if self._depth > limits.MOST_NESTING:
            raise bad_input(limits.TOO_DEEP)
        if self._size > _MOST_PARTS:
            raise bad_input(
                f"the formula has more than {_MOST_PARTS:,} parts; make a Gate of each that is used twice"
            )

    @property
    def connective(self) -> str:
        return self._connective.value

    @property
    def counts(self) -> tuple[int, ...]:
        return self._counts

    @property
    def inputs(self) -> tuple[Term, ...]:
        found = []
        pending = list(reversed(self._parts))
        while pending:
            part = pending.pop()
            if isinstance(part, Combination) and self._continues_in(part):
                pending += reversed(part._parts)
            else:
                found.append(part)
        return tuple(found)

    def _continues_in(self, part: Combination) -> bool:
        return self._is_chain and part._is_chain and part._connective is self._connective

    def __str__(self) -> str:
        if self._connective is Connective.NOT:
            return f"~{_bracketed(self._parts[0], _SIGNS)}"
        if self._connective in _SIGNS:
            looser = (Connective.OR, self._connective)
            return _SIGNS[self._connective].join([_bracketed(part, looser) for part in self.inputs])
        name = "at_least" if self._connective is Connective.ATLEAST else self.connective
        return f"{name}({', '.join([str(part) for part in (*self._counts, *self._parts)])})"


class Named(Term):
    """An event or a gate. If it was read from a model, that `_origin` has all of its definition."""

    __slots__ = ("_label", "_name", "_origin")

    def __init__(self, name: str, label: str) -> None:
        if not isinstance(name, str) or not name.strip():
            raise bad_input(f"the name is {name!r}; give a text that is not empty")
        if not isinstance(label, str):
            raise bad_input(f"the label of '{name}' is {label!r}; give a text")
        self._name = str(name)
        self._label = text.tidy(label)
        self._origin: Model | None = None

    @property
    def name(self) -> str:
        return self._name

    @property
    def label(self) -> str:
        return self._label

    def __str__(self) -> str:
        return self._name


class Event(Named):
    """A basic event, an initiator or a house event.

    Args:
        name: What results call it.
        label: A description.
        data: The words of a `.ft` file, each a number or a text with a unit or an expression: `q`, `r`,
            `rate`, `mttf`, `mttr`, `test_interval` and so on. `frequency` makes it an initiator, and
            `house=True` or `False` a house event. `ccf="NAME"` with `beta` makes it a member of a
            common-cause group. `ef` is the error factor of a lognormal distribution, whose mean is the figure
            that is given. `dorm` is the share of its rate at which a spare fails while it waits. `source` is
            a text that says where the data come from.

    Attributes:
        data: Those keywords. For an event of a model they are in hours, and are None if no words say its
            law, as for most distributions.

    Raises:
        InputError: If a keyword is unknown, or the data make no law.

    >>> Event("Pump", rate="100 FIT", mttr=8, label="The pump fails")
    Event('Pump', rate='100 FIT', mttr=8)
    """

    __slots__ = ("_data", "_meaning")

    def __init__(self, name: str, *, label: str = "", **data: Figure) -> None:
        super().__init__(name, label)
        self._data: dict[str, Figure] | None = {key: plain(value) for key, value in data.items()}
        try:
            self._meaning = meaning_of(self.name, self.label, data)
        except ValueError as error:
            raise bad_input(f"event '{name}': {error}") from None

    @property
    def data(self) -> Mapping[str, Any] | None:
        return None if self._data is None else MappingProxyType(self._data)

    def __repr__(self) -> str:
        data = ["..."] if self._data is None else [f"{key}={value!r}" for key, value in self._data.items()]
        return f"Event({', '.join([repr(self.name), *data])})"


class Gate(Named):
    """A formula with a name. Its `connective`, `inputs` and `counts` are those of the formula.

    Args:
        name: What results call it.
        formula: An event, another gate, or several joined by `&`, `|`, `~` and `at_least`.
        label: A description.

    Raises:
        InputError: If the name is empty.
        TypeError: If the formula is no term.

    >>> Gate("NoFlow", Event("Tank") | Event("PumpA") & Event("PumpB"), label="No water flows")
    Gate('NoFlow', Tank | PumpA & PumpB)
    """

    __slots__ = ("_formula", "_joined")

    def __init__(self, name: str, formula: Term, *, label: str = "") -> None:
        super().__init__(name, label)
        self._formula = _checked_term(formula)
        self._joined = Combination(Connective.OR, [formula]) if isinstance(formula, Named) else formula

    @property
    def formula(self) -> Term:
        return self._formula

    @property
    def connective(self) -> str:
        return self._joined.connective

    @property
    def inputs(self) -> tuple[Term, ...]:
        return self._joined.inputs

    @property
    def counts(self) -> tuple[int, ...]:
        return self._joined.counts

    def __repr__(self) -> str:
        return f"Gate({self.name!r}, {_shortened(self._formula)})"

    def _repr_svg_(self) -> str | None:
        picture: str | None = later("_scripting.building", "picture_of_gate")(self)
        return picture


def at_least(k: SupportsIndex, *terms: Term) -> Term:
    """The term that occurs when `k` or more of the terms do.

    Args:
        k: From 1 to the number of terms. With 1 it is an OR, and with all of them an AND.
        terms: Events, gates or formulas. Write `*pumps` for a list.

    Raises:
        InputError: If `k` is out of range.
        TypeError: If one of the terms is none.

    >>> sensors = [Event(f"S{n}", q=0.1) for n in (1, 2, 3)]
    >>> at_least(2, *sensors), at_least(1, *sensors)
    (<Term at_least(2, S1, S2, S3)>, <Term S1 | S2 | S3>)
    """
    parts = [_checked_term(term) for term in terms]
    count = plain(k)
    if isinstance(count, bool) or not isinstance(count, int) or not 1 <= count <= len(parts):
        raise bad_input(
            f"at_least asks for {count!r} of {len(parts)} terms; give a whole number from 1 to their number,"
            " and then the terms"
        )
    if count in (1, len(parts)):
        return Combination(Connective.OR if count == 1 else Connective.AND, parts)
    return Combination(Connective.ATLEAST, parts, (count,))


def _checked_term(value: object) -> Term:
    if isinstance(value, Term):
        return value
    advice = "; put * before a list" if isinstance(value, list | tuple) else ""
    raise TypeError(f"an Event, a Gate or a formula of them is needed, not {type(value).__name__}{advice}")


def _bracketed(term: Term, looser: Mapping[Connective, str] | Sequence[Connective]) -> str:
    return f"({term})" if isinstance(term, Combination) and term.connective in looser else str(term)


def _shortened(term: Term) -> str:
    written = str(term)
    return written if len(written) <= _LONGEST_REPR else f"{written[:_LONGEST_REPR]}..."
