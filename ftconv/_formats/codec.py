"""What the module of a format provides: one of these, which `registry.py` names.

Every function that reads may raise InputError, and every one that writes OutputError. A writer is given a
model that has nothing but what the format `holds`, of the features in `convert/features.py`.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from ftconv._formats.convert.losses import Lose
from ftconv._formats.reading import Reading
from ftconv._model.model import Model, Source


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
