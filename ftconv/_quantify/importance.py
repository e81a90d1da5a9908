"""Importance measures, from the top's figure with each event failed and with it working."""

import math
from typing import NamedTuple


class Measures(NamedTuple):
    """docs/methods.md defines each. One whose formula is 0/0 is None."""

    birnbaum: float
    criticality: float | None
    diagnostic: float | None
    raw: float | None
    rrw: float | None


def measures(top: float, chance: float, if_failed: float, if_working: float, birnbaum: float) -> Measures:
    """The measures of an event of probability `chance`. `birnbaum` is `if_failed - if_working`, unrounded."""
    criticality = chance * birnbaum / top + 0.0 if top else None
    diagnostic = min(1.0, chance * if_failed / top) if top else None
    return Measures(birnbaum, criticality, diagnostic, _ratio(if_failed, top), _ratio(top, if_working))


def _ratio(above: float, below: float) -> float | None:
    if below:
        return above / below
    return math.inf if above else None
