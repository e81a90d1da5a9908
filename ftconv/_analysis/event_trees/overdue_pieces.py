"""Pieces whose turn comes when the time is up. Even building their logic would overrun the limit."""

import time

from ftconv._analysis.event_trees.pieces import Context, Piece, solve_piece
from ftconv._analysis.methods.table import METHODS
from ftconv._analysis.run import policy
from ftconv._analysis.run.findings import Findings
from ftconv._analysis.run.function import Answer
from ftconv._analysis.run.study import cannot_finish
from ftconv._errors import FtconvError
from ftconv._solve.bounds.interval import Bounds


def solve_unless_late(context: Context, piece: Piece) -> list[Findings] | FtconvError:
    """As `solve_piece`; but a late piece gets the bounds 0 and 1, or the error of a method that was named.

    If events lack data, only the logic tells which goals have a probability, so it is built all the same.
    """
    is_late = time.time() > piece.end + policy.GRACE_SECONDS
    if not is_late or any(event.value is None for event in context.model.basic_events.values()):
        return solve_piece(context, piece)
    method = METHODS[context.settings.method]
    if not method.takes_any_answer:
        return cannot_finish(piece.names[0], f"--method {method.name}", "--method auto")
    return [_nothing_known() for _ in piece.goals]


def _nothing_known() -> Findings:
    bounds = Bounds()
    return Findings(
        events={},
        quantified=True,
        coherent=False,
        engine=None,
        bounds=bounds,
        has_diagram=False,
        has_any_diagram=False,
        limited=True,
        answer=Answer(bounds.upper, bounds, exact=False),
    )
