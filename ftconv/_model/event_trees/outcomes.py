"""Whether a branch of an event tree is a success or a failure."""

from enum import IntEnum

from ftconv._model.trees.formula import Connective, Formula, Term


class BranchOutcome(IntEnum):
    """What the name of a state says. Branches are drawn in this order from the top."""

    SUCCESS = 0
    NOT_ASKED = 1
    OTHER = 2
    FAILURE = 3


_OUTCOMES = {
    **dict.fromkeys(("success", "succeeds", "works", "ok"), BranchOutcome.SUCCESS),
    **dict.fromkeys(("failure", "fails", "failed", "fail"), BranchOutcome.FAILURE),
    "bypass": BranchOutcome.NOT_ASKED,
}


def outcome_of(state: str) -> BranchOutcome:
    return _OUTCOMES.get(state.lower(), BranchOutcome.OTHER)


def is_negation(term: Term) -> bool:
    """Whether a collected formula says that something has not failed."""
    return isinstance(term, Formula) and term.connective is Connective.NOT
