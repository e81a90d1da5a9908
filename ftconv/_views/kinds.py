"""What a result is of, as its name tells, and so what its figures are."""

from enum import Enum

from ftconv._analysis.results import Result
from ftconv._model.model import Model

WHOLE_PLANT = "*/*"


class Kind(Enum):
    """What a result is of, be it in a phase or not."""

    TOP = "top"
    SEQUENCE = "sequence"
    INITIATOR = "total of an initiator"
    GROUP = "total of a group of initiators"
    GROUP_SEQUENCE = "total of a sequence over a group of initiators"
    END_STATE = "total of an end state"
    PLANT = "total of all sequences"


def kind_of(result: Result, model: Model) -> Kind:
    """That of any result of a model."""
    plant = model.plant
    if not plant or _is_top(result.top, model):
        return Kind.TOP
    name = without_phase(result.top, model)
    if _is_top(name, model):
        return Kind.TOP
    owners = [owner for owner in (*plant.initiators, *plant.initiator_groups) if name.startswith(f"{owner}/")]
    if not owners:
        return Kind.PLANT if name == WHOLE_PLANT else Kind.END_STATE
    owner = max(owners, key=len)
    is_all = name == f"{owner}/*"
    if owner in plant.initiators:
        return Kind.INITIATOR if is_all else Kind.SEQUENCE
    return Kind.GROUP if is_all else Kind.GROUP_SEQUENCE


def without_phase(name: str, model: Model) -> str:
    """A result's name without its `@ALIGNMENT` or `@ALIGNMENT.PHASE`."""
    alignments = model.plant.alignments if model.plant else {}
    for alignment in alignments.values():
        for ending in (alignment.name, *(f"{alignment.name}.{phase}" for phase in alignment.phases)):
            if name.endswith(f"@{ending}"):
                return name.removesuffix(f"@{ending}")
    return name


def quantity_of_sets(result: Result, kind: Kind) -> str:
    """What the figures of a result's cut sets are, and what its importance is of."""
    if result.frequency and kind is not Kind.SEQUENCE:
        return "frequency"
    return "probability" if kind is Kind.TOP else "conditional probability"


def _is_top(name: str, model: Model) -> bool:
    return name in model.diagrams or model.event(name) is not None
