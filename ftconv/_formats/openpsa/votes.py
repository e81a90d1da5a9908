"""Votes spelled out as an `or` of `and`s, and the way back.

SCRAM 0.16 crashes on an <atleast> that an event tree collects, and on one under a formula that is
collected after a house event was set.
"""

import math
from itertools import combinations

from ftconv._model.trees.formula import Connective, Formula, Term

_MOST_COMBINATIONS = 1000  # a wider vote stays as it is


def spelled_out(term: Term) -> Term:
    """The term without votes. It has no vote that a plain `and` or `or` would do for."""
    if not isinstance(term, Formula):
        return term
    term = term._replace(inputs=tuple(map(spelled_out, term.inputs)))
    if term.connective is Connective.ATLEAST and math.comb(len(term.inputs), term.low) <= _MOST_COMBINATIONS:
        return _choices(term.low, term.inputs)
    return term


def as_vote(formula: Formula) -> Formula:
    """The vote that a formula spells out; or else the formula."""
    choices = [part for part in formula.inputs if isinstance(part, Formula)]
    if formula.connective is not Connective.OR or len(choices) < len(formula.inputs) or len(choices) < 3:
        return formula
    inputs = tuple(dict.fromkeys(part for choice in choices for part in choice.inputs))
    needed = len(choices[0].inputs)
    if math.comb(len(inputs), needed) == len(choices) and formula == _choices(needed, inputs):
        return Formula(Connective.ATLEAST, inputs, needed)
    return formula


def _choices(needed: int, inputs: tuple[Term, ...]) -> Formula:
    choices = dict.fromkeys(tuple(dict.fromkeys(choice)) for choice in combinations(inputs, needed))
    return Formula(
        Connective.OR,
        tuple(Formula(Connective.AND, choice) if len(choice) > 1 else choice[0] for choice in choices),
    )
