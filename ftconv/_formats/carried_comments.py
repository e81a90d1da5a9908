"""Names that a format forbids, and the comments in which a text file carries what it has no syntax for.

A note is a comment line such as `// ftconv: {"name": "Pumpe Süd", "written": "Pumpe_Sud"}`.

Some parsers of CAFTA files know no comments, and next to no punctuation. There a note is a title line
such as `**FTITLE: ftconv-name Pumpe_Sud Pumpe/20S/C3/BCd`: each byte of the real name that is no letter
or digit stands as a slash and two hexadecimal digits.
"""

from __future__ import annotations

import json
import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from ftconv._errors import Location, bad_input
from ftconv._input import text
from ftconv._model.model import unused_name

_LONGEST_STEM = 24  # leaves room for a prefix and a number within CAFTA's 32 characters
_TITLE = "**FTITLE: ftconv-"
_DAMAGED = "this ftconv note is damaged; restore it, or remove the line"


def portable_names(
    names: Iterable[str],
    allowed: Callable[[str], object],
    fold: Callable[[str], str] = str,
    reserved: Iterable[str] = (),
) -> dict[str, str]:
    """For each name, one that the format allows; no two are equal after `fold`, and none is `reserved`.

    A name that is allowed keeps itself, unless an earlier one is equal to it.
    """
    names = sorted(set(names))
    taken = set(reserved)
    kept = {fold(name): name for name in reversed(names) if allowed(name) and name not in taken}
    written = {name: name for name in kept.values()}
    taken.update(kept)
    for name in [name for name in names if name not in written]:
        plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
        plain = re.sub(r"[^A-Za-z0-9]+", "_", plain).strip("_")[:_LONGEST_STEM]
        if not (plain[:1].isalpha() and allowed(plain)):
            plain = f"E_{plain}".rstrip("_")
        suffix = unused_name(fold(plain), taken).removeprefix(fold(plain))
        written[name] = plain + suffix
    return written


@dataclass()
class Notes:
    """What the notes of one file say. The lists hold names as written."""

    real_names: dict[str, str] = field(default_factory=dict)
    mission_time: float | None = None
    tops: list[str] = field(default_factory=list)
    initiators: list[str] = field(default_factory=list)
    checked_laws: list[str] = field(default_factory=list)
    """The events whose law is meant just as ftconv reads it, so that it needs no warning."""

    def real_name(self, written: str) -> str:
        return self.real_names.get(written, written)

    @staticmethod
    def read(content: str, comment: str, file: str) -> Notes:
        """The notes in a text whose comments start with `comment`."""
        notes = Notes()
        _read_each(rf"(?m)^[ \t]*{comment} ftconv: (\{{.*)$", content, file, notes._add)
        return notes

    def read_titles(self, content: str, file: str) -> None:
        """Add the notes in the title lines of a CAFTA file."""
        pattern = rf"(?mi)^[ \t]*{re.escape(_TITLE)}((?:name|mission-time) .*)$"
        _read_each(pattern, content, file, self._add_title)

    def _add_title(self, line: str) -> None:
        kind, *rest = line.split()
        match kind.lower(), rest:
            case "name", [written, name] if written not in self.real_names:
                self.real_names[written] = _unescaped(name)
            case "mission-time", [hours]:
                self.mission_time = text.number(hours)
            case _:
                raise ValueError(_DAMAGED)

    def titles(self) -> list[str]:
        """The mission time and the real names, as title lines of a CAFTA file."""
        notes = [] if self.mission_time is None else [f"mission-time {self.mission_time!r}"]
        for written, name in sorted(self.real_names.items()):
            if written != name:
                notes.append(f"name {written} {_escaped(name)}")
        return [_TITLE + note for note in notes]

    def _add(self, line: str) -> None:
        match json.loads(line, parse_int=float):
            case {"name": str(name), "written": str(written)} if name and written not in self.real_names:
                self.real_names[written] = name.encode(errors="replace").decode()
            case {"mission_time": float(hours)} if math.isfinite(hours):
                self.mission_time = hours
            case {"top": str(name)}:
                self.tops.append(name)
            case {"initiator": str(name)}:
                self.initiators.append(name)
            case {"checked_law": str(name)}:
                self.checked_laws.append(name)
            case _:
                raise ValueError(_DAMAGED)

    def lines(self, comment: str) -> list[str]:
        """The notes as comment lines."""
        notes: list[dict[str, object]] = []
        if self.mission_time is not None:
            notes.append({"mission_time": self.mission_time})
        notes += [{"top": name} for name in self.tops]
        notes += [{"initiator": name} for name in self.initiators]
        notes += [{"checked_law": name} for name in self.checked_laws]
        for written, name in sorted(self.real_names.items()):
            if written != name:
                notes.append({"name": name, "written": written})
        return [f"{comment} ftconv: {json.dumps(note)}" for note in notes]


def _read_each(pattern: str, content: str, file: str, add: Callable[[str], None]) -> None:
    for line in re.finditer(pattern, content):
        try:
            add(line[1])
        except (ValueError, RecursionError):
            raise bad_input(_DAMAGED, Location(file, content.count("\n", 0, line.start()) + 1)) from None


def _escaped(name: str) -> str:
    return re.sub(
        rb"[^A-Za-z0-9]", lambda byte: b"/%02X" % ord(byte[0]), name.encode(errors="replace")
    ).decode()


def _unescaped(word: str) -> str:
    """The reverse of `_escaped`. Raises ValueError."""
    if not re.fullmatch(r"(?:[A-Za-z0-9]|/[0-9A-Fa-f]{2})+", word):
        raise ValueError(_DAMAGED)
    return re.sub(rb"/(..)", lambda code: bytes([int(code[1], 16)]), word.encode()).decode()
