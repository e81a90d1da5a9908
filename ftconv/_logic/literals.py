"""Literals: the nodes of a Boolean graph, each plain or negated.

A literal is twice its node's number, plus 1 if it is negated. Node 0 is the constant false.
The edges of a BDD are coded in the same way, so these operations serve them too.
In a hot loop, prefer the operations on whole lists: they cost one call, not one for each literal.
"""

from collections.abc import Iterable, Mapping
from typing import TypeAlias

Node: TypeAlias = int
Literal: TypeAlias = int

CONSTANT: Node = 0
FALSE: Literal = 0
TRUE: Literal = 1


def node_of(literal: Literal) -> Node:
    """The node, whether or not the literal negates it."""
    return literal >> 1


def literal_of(node: Node) -> Literal:
    """The node, not negated."""
    return 2 * node


def negated(literal: Literal) -> Literal:
    """NOT."""
    return literal ^ 1


def is_negated(literal: Literal) -> bool:
    """Whether the literal is the NOT of its node."""
    return literal & 1 == 1


def negated_if(literal: Literal, condition: bool) -> Literal:
    """The literal, or its NOT where the condition holds."""
    return literal ^ 1 if condition else literal


def is_constant(literal: Literal) -> bool:
    return literal <= TRUE


def constant(value: bool) -> Literal:
    return TRUE if value else FALSE


def substitute(literal: Literal, new: Mapping[Node, Literal]) -> Literal:
    """What `new` has for the literal's node, negated if the literal is."""
    return new[literal >> 1] ^ (literal & 1)


def nodes_of(literals: Iterable[Literal]) -> list[Node]:
    return [literal >> 1 for literal in literals]


def all_negated(literals: Iterable[Literal]) -> list[Literal]:
    """The NOT of each literal."""
    return [literal ^ 1 for literal in literals]


def substituted(literals: Iterable[Literal], new: Mapping[Node, Literal]) -> list[Literal]:
    """The `substitute` of each literal."""
    return [new[literal >> 1] ^ (literal & 1) for literal in literals]
