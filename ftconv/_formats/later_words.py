"""The words of DOT that release 0.1.0 passed over, such as `standby` and `ccf`.

Files that hold them as notes must keep opening. So those that would get a model refused are left out, each
with a warning, and the others are applied.
"""

from collections.abc import Callable, Collection, Sequence

from ftconv._errors import Code, InputError, Location, Problem
from ftconv._model.model import Model

# Of two uses that rule each other out, the earlier is applied. A common cause so outlasts a standby.
_PRECEDENCE = ("diagram", "copies", "ccf", "standby")


class LaterWords:
    """The uses of such words in one attempt to read a model. A use is known by its text: `standby=yes`.

    Only those in `admitted` are applied; without it, all are.
    """

    def __init__(self, admitted: Collection[str] | None = None) -> None:
        self._admitted = admitted
        self.met: dict[str, Location] = {}

    def admits(self, use: str, where: Location) -> bool:
        """Whether to apply a use."""
        self.met.setdefault(use, where)
        return self._admitted is None or use in self._admitted


def with_those_that_apply(read: Callable[[LaterWords], Model]) -> Model:
    """The model that `read` gives with as many uses as it takes. Raises InputError if none is to blame."""
    all_words = LaterWords()
    try:
        return read(all_words)
    except InputError:
        if not all_words.met:
            raise
    no_words = LaterWords(())
    model = read(no_words)
    places = no_words.met | all_words.met
    admitted: set[str] = set()
    warnings: list[Problem] = []

    def admit(uses: Sequence[str]) -> None:
        nonlocal model
        try:
            model = read(LaterWords({*admitted, *uses}))
        except InputError as error:
            if len(uses) > 1:
                admit(uses[: len(uses) // 2])
                admit(uses[len(uses) // 2 :])
            else:
                message = (
                    f"{uses[0]} is not applied to any block, and the figures may be wrong for your system:"
                    f" {error.problems[0].message}"
                )
                warnings.append(Problem(message, *places[uses[0]], code=Code.WORD_LEFT_OUT))
        else:
            admitted.update(uses)

    admit(sorted(places, key=lambda use: _PRECEDENCE.index(use.partition("=")[0])))
    model.warnings[:0] = warnings
    return model
