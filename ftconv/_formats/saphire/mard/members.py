"""Which files make a project: those that a `.MARD` file lists, or those of a folder."""

import os

from ftconv._errors import Location, bad_input, some
from ftconv._formats.reading import MissingIncludeError, Reading
from ftconv._formats.saphire.file_kinds import FAULT_TREES, LIST, NEEDED, READ, UNREAD, kind_of
from ftconv._model.model import Source


def files_in(folder: str) -> list[str]:
    """The `.MARD` file in a folder, else its loose files if they have logic. Raises InputError."""
    try:
        names = sorted(name for name in os.listdir(folder) if not name.startswith("."))
    except OSError as error:
        raise bad_input(f"cannot be read: {error.strerror}", Location(folder)) from None
    chosen = [name for name in names if kind_of(name) == LIST]
    if len(chosen) > 1:
        raise bad_input(
            f"this folder holds several MAR-D projects; name one of {some(chosen)}", Location(folder)
        )
    if not chosen and any(kind_of(name) == FAULT_TREES for name in names):
        chosen = [name for name in names if kind_of(name) in READ]
    return [os.path.join(folder, name) for name in chosen]


def members(source: Source, reading: Reading) -> list[Source]:
    """The files to read for one that the user named. Raises InputError."""
    kind = kind_of(source.name)
    if kind == LIST:
        return _listed(source, reading)
    if kind not in READ and kind not in UNREAD:
        raise bad_input(
            "a MAR-D file is known by its extension; name it like X.MARD, X.FTL or X.BEI",
            Location(source.path),
        )
    return [source] if kind in READ else []


def _listed(source: Source, reading: Reading) -> list[Source]:
    found = []
    missing: dict[str, Location] = {}
    unknown: dict[str, Location] = {}
    for number, line in enumerate(reading.text(source).split("\n"), start=1):
        target = line.strip()
        kind = kind_of(target)
        where = Location(source.path, number)
        if not target or target.startswith("*") or kind in UNREAD:
            continue
        if kind not in READ:
            unknown[target] = where
            continue
        try:
            found.append(reading.include(source, target, where))
        except MissingIncludeError:
            if kind in NEEDED:
                raise bad_input(f"the listed file '{target}' is missing; restore it", where) from None
            missing[target] = where
    for what, files in (("are missing", missing), ("are of an unknown kind, and are not read", unknown)):
        if files:
            reading.warn(f"these listed files {what}: {some(list(files))}", next(iter(files.values())))
    return found
