"""The table of methods. A method is one function in `answers.py`, and one line here."""

from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

from ftconv._analysis.methods import answers
from ftconv._analysis.run.function import MethodAnswer


class Input(Enum):
    """What a method works from."""

    ENGINES = auto()
    """The answer of an exact engine."""
    LOGIC = auto()
    """The gates themselves."""
    CUT_SETS = auto()
    CUT_OR_PATH_SETS = auto()
    """The sets that `--basis` names."""


class Method(NamedTuple):
    """A way to the probability."""

    name: str
    answer: Callable[[answers.Task], MethodAnswer]
    title: str
    input: Input
    advice: str = ""
    """How to make it finish, other than by another method."""
    insists_on_bdd: bool = False
    stops_early: bool = False
    """Whether `--ie-terms` applies."""

    @property
    def works_on_sets(self) -> bool:
        """Whether its value comes from minimal sets."""
        return self.input in (Input.CUT_SETS, Input.CUT_OR_PATH_SETS)

    @property
    def takes_any_answer(self) -> bool:
        """Whether any engine may answer, and bounds will do where none does."""
        return self.input is Input.ENGINES and not self.insists_on_bdd


_TRUNCATE = "truncate with --max-order or --cutoff"
_STOP = "stop early with --ie-terms"

METHODS = {
    method.name: method
    for method in (
        Method("auto", answers.best_known, "automatic", Input.ENGINES),
        Method("bdd", answers.best_known, "binary decision diagram", Input.ENGINES, insists_on_bdd=True),
        Method("sdp", answers.by_sdp, "sum of disjoint products", Input.CUT_OR_PATH_SETS, _TRUNCATE),
        Method("ie", answers.by_ie, "inclusion-exclusion", Input.CUT_OR_PATH_SETS, _STOP, stops_early=True),
        Method("decomposition", answers.by_keystones, "keystone decomposition", Input.LOGIC),
        Method("rare-event", answers.by_rare_event, "rare-event sum", Input.CUT_SETS),
        Method("mcub", answers.by_mcub, "min-cut upper bound", Input.CUT_SETS),
    )
}
FOR_APPROXIMATIONS = METHODS["mcub"]
"""What stands in for a method that takes no sets, where only approximate cut sets say what was asked for."""
