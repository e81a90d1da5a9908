"""What a result is of, and the name that it has for that."""

from enum import StrEnum
from typing import NamedTuple

ALL = "*"


class Kind(StrEnum):
    """What a result is of, be it in a phase or not. The outputs call it by these words."""

    TOP = "top"
    SEQUENCE = "sequence"
    INITIATOR = "total of an initiator"
    GROUP = "total of a group of initiators"
    GROUP_SEQUENCE = "total of a sequence over a group of initiators"
    END_STATE = "total of an end state"
    PLANT = "total of all sequences"

    @property
    def is_total(self) -> bool:
        """Whether it is a sum of sequences."""
        return self not in (Kind.TOP, Kind.SEQUENCE)

    @property
    def has_one_initiator(self) -> bool:
        """Whether its probability is conditional on one initiator, and no sum over several."""
        return self in (Kind.SEQUENCE, Kind.INITIATOR)


class Subject(NamedTuple):
    """A top, a sequence or a total. With an `alignment` it is in that `phase`, or the mean over them."""

    kind: Kind
    name: str
    alignment: str = ""
    phase: str = ""

    @property
    def suffix(self) -> str:
        """What the phase adds to the name."""
        if not self.alignment:
            return ""
        return f"@{self.alignment}.{self.phase}" if self.phase else f"@{self.alignment}"

    @property
    def full_name(self) -> str:
        """That of its result."""
        return self.name + self.suffix


def name_of(initiators: str = ALL, sequences: str = ALL) -> str:
    """That of a sequence or a total: an initiator or a group, and then a sequence or an end state.

    >>> name_of("Leak", "S2"), name_of("Leak"), name_of(sequences="Damage"), name_of()
    ('Leak/S2', 'Leak/*', '*/Damage', '*/*')
    """
    return f"{initiators}/{sequences}"


WHOLE_PLANT = name_of()


def is_over_all_initiators(total: str) -> bool:
    """For a stored result, which has only its name: whether a total is an end state or the whole plant."""
    return total.startswith(name_of(sequences=""))


def names_meant_by(typed: str) -> tuple[str, str]:
    """A name that the user has typed, as it is and without what may be its phase."""
    return typed, typed.rpartition("@")[0]
