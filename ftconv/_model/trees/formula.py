"""Formulas: the Boolean connectives of Open-PSA, and the dynamic gates."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from enum import StrEnum
from typing import NamedTuple, TypeAlias

from ftconv._errors import counted


class Connective(StrEnum):
    """How a gate combines its inputs. The values are the names in Open-PSA and in JSON models."""

    AND = "and"
    OR = "or"
    NOT = "not"
    XOR = "xor"
    IFF = "iff"
    NAND = "nand"
    NOR = "nor"
    IMPLY = "imply"
    ATLEAST = "atleast"
    CARDINALITY = "cardinality"
    PAND = "pand"
    """Priority AND: all inputs fail, from left to right. Ties count as in order."""
    POR = "por"
    """Priority OR: the first input fails, no later than any other."""
    SPARE = "spare"
    """It uses its first input, then each next one that is neither failed nor in use, until none is left."""


DYNAMIC_CONNECTIVES = frozenset({Connective.PAND, Connective.POR, Connective.SPARE})
"""Those that depend on the order of failures. Such a formula is always a whole gate, over names."""
MONOTONE_CONNECTIVES = frozenset({Connective.AND, Connective.OR, Connective.ATLEAST})
"""The Boolean ones that never negate."""
CONNECTIVES = {each.value: each for each in Connective if each not in DYNAMIC_CONNECTIVES}
"""Each Boolean connective by its name."""
COUNT_KEYS = {Connective.ATLEAST: ("min",), Connective.CARDINALITY: ("min", "max")}
"""What Open-PSA and JSON models call `low` and `high`, for the connectives that have them."""
_FIXED_INPUT_COUNTS = {Connective.NOT: 1, Connective.IMPLY: 2}


class Formula(NamedTuple):
    """A connective over its inputs. `low` and `high` are the counts of atleast and cardinality."""

    connective: Connective
    inputs: tuple[Term, ...] = ()
    low: int = 0
    high: int = 0


Term: TypeAlias = str | bool | Formula
"""The name of an event or gate, a constant, or a formula."""


def is_dynamic(term: Term) -> bool:
    """Whether a gate with this formula depends on the order of failures."""
    return isinstance(term, Formula) and term.connective in DYNAMIC_CONNECTIVES


def as_formula(term: Term) -> Formula:
    """A gate that only passes on a name or a constant is an OR of that."""
    return term if isinstance(term, Formula) else Formula(Connective.OR, (term,))


def subterms(term: Term) -> Iterator[Term]:
    """The term and all that it holds, from left to right."""
    pending = [term]
    while pending:
        term = pending.pop()
        yield term
        if isinstance(term, Formula):
            pending.extend(reversed(term.inputs))


def names_in(term: Term) -> list[str]:
    """The events and gates that a term names."""
    return [part for part in subterms(term) if isinstance(part, str)]


def substitute(term: Term, replace: Callable[[str], Term]) -> Term:
    """The term with every name replaced."""
    if isinstance(term, Formula):
        inputs = tuple([substitute(part, replace) for part in term.inputs])
        return Formula(term.connective, inputs, term.low, term.high)
    return replace(term) if isinstance(term, str) else term


def problem_in(formula: Formula) -> str | None:
    """What is wrong with the number of a formula's inputs, if anything."""
    connective = formula.connective
    count = len(formula.inputs)
    wanted = _FIXED_INPUT_COUNTS.get(connective)
    if wanted and count != wanted:
        return f"'{connective}' takes {counted(wanted, 'input')}, not {count}"
    if not count:
        return f"'{connective}' has no inputs; give it at least one"
    if not 0 <= formula.low <= count:
        return f"'{connective}' asks for {formula.low} of {count} inputs; give a number from 0 to {count}"
    if connective is Connective.CARDINALITY and formula.high < formula.low:
        return f"'{connective}' has max {formula.high} below min {formula.low}"
    return None
