"""What the figures of a result are."""

from ftconv._analysis.results import Result
from ftconv._model.event_trees.subject import Kind

WHOLE_PLANT = "*/*"


def quantity_of_sets(result: Result, kind: Kind) -> str:
    """What the figures of a result's cut sets are, and what its importance is of."""
    if result.frequency and kind is not Kind.SEQUENCE:
        return "frequency"
    return "probability" if kind is Kind.TOP else "conditional probability"
