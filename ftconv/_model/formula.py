"""Boolean formulas, with the connectives of Open-PSA."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

CONNECTIVES = frozenset({"and", "or", "not", "xor", "iff", "nand", "nor", "imply", "atleast", "cardinality"})


class Formula(NamedTuple):
    """A connective over its inputs. `low` and `high` are the counts of atleast and cardinality."""

    connective: str
    inputs: tuple[Term, ...] = ()
    low: int = 0
    high: int = 0


Term: TypeAlias = str | bool | Formula
"""The name of an event or gate, a constant, or a formula."""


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


def fault_in(formula: Formula) -> str | None:
    """What is wrong with the number of a formula's inputs, if anything."""
    connective, count = formula.connective, len(formula.inputs)
    wanted = {"not": 1, "imply": 2}.get(connective)
    if wanted and count != wanted:
        return f"'{connective}' takes {wanted} input{'s' * (wanted > 1)}, not {count}"
    if not count:
        return f"'{connective}' has no inputs; give it at least one"
    if not 0 <= formula.low <= count:
        return f"'{connective}' asks for {formula.low} of {count} inputs; give a number from 0 to {count}"
    if connective == "cardinality" and formula.high < formula.low:
        return f"'cardinality' has max {formula.high} below min {formula.low}"
    return None
