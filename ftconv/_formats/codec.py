"""What the module of a format provides: one of these, which `registry.py` names.

Every function that reads may raise InputError, and every one that writes OutputError. A writer is given a
model that has nothing but what the format `holds`, of the `FEATURES`.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ftconv._formats.reading import Reading
from ftconv._model.model import Model, Source

FEATURES = {
    "gates": "fault trees",
    "diagrams": "block diagrams",
    "negation": "negated inputs",
    "connectives": "xor, nand and nor gates",
    "nesting": "formulas as they were written",
    "constants": "gates that are constant",
    "house events": "house events",
    "undeveloped": "the mark of an undeveloped event",
    "availability": "the mark of an availability",
    "common cause": "common-cause groups",
    "rates": "constant failure rates",
    "laws": "repair, periodic tests, and normal and gamma lifetimes",
    "lifetimes": "Erlang and lognormal lifetimes as well as Weibull",
    "expressions": "any expression, with parameters and deviates",
    "distributions": "SAPHIRE's laws and distributions",
    "unset": "parameters without a value",
    "labels": "labels of events",
    "gate labels": "labels of gates, parameters and containers",
    "sources": "sources of events' data",
    "attributes": "attributes",
    "scopes": "private names and components",
    "event trees": "event trees, substitutions and alignments",
    "sequences": "event trees as lists of sequences",
    "dynamic gates": "spares, priority gates and dependencies",
    "measures": "the measure, the targets and the flight time",
    "frequency unit": "the unit of the frequencies",
    "any text": "control characters in labels",
}
AVAILABILITY_LOST = ("every availability as such", "written as the probability of being down")

Lose = Callable[[int, str, str], None]
"""Notes a `Loss`, from its three fields. A count of 0 notes nothing."""


def frequency_unit_lost(model: Model) -> tuple[str, str]:
    """What is lost, and its fate."""
    return f"the frequency unit {model.frequency_unit}", "left out, with no change to any number"


class Loss(NamedTuple):
    """One kind of thing that a format cannot store: how many there were, and what became of them."""

    number: int
    what: str
    fate: str

    def message(self, format_title: str) -> str:
        """The warning for the user."""
        verb = "was" if self.number == 1 else "were"
        return f"{format_title} files cannot store {self.what}; {self.number:,} {verb} {self.fate}"


@dataclass(frozen=True, kw_only=True)
class Codec:
    """For a format in which one file is a model."""

    read: Callable[[Source, Reading], None]
    """Adds a file's definitions to the model."""
    write: Callable[[Model], bytes] | None = None
    holds: Sequence[str] = ()
    losses: Callable[[Model], Iterable[tuple[int, str, str]]] = lambda model: ()
    """What `write` cannot say, beyond what `holds` shows: a count, what, and its fate."""


@dataclass(frozen=True, kw_only=True)
class TableCodec(Codec):
    """For tables. `read` lays their event data over a model; with gates, they may be a model themselves."""

    has_tree: Callable[[Source], bool]
    read_tree: Callable[[Source, Reading, Model | None], bool]
    """Reads a file as a model if it is one, and says whether. It is given what other formats define."""
    write_beside: Callable[[Model, Model], bytes] | None = None
    """For a file of several tables: the model, and that model as an event table holds it."""


@dataclass(frozen=True, kw_only=True)
class ReportCodec(Codec):
    """For a file that holds the files of a model. `read` lays the report's settings over that model."""

    unpack: Callable[[Source], list[Source]]


@dataclass(frozen=True, kw_only=True)
class SetCodec:
    """For a format in which a model is several files, which make sense only together."""

    files_in: Callable[[str], list[str]]
    """The files of the model that a folder holds, if any."""
    members: Callable[[Source, Reading], list[Source]]
    """The files to read for one that the user named."""
    read_together: Callable[[Sequence[Source], Reading], None]
    write: Callable[[Model, str, Lose], dict[str, bytes]]
    """Each file by its path from the folder of their list, which has the name given and comes last."""
    holds: Sequence[str]
