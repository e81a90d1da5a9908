"""What all files of MAR-D share: sections, rows of fields, and names that ignore letter case."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ftconv._errors import Code, Location, bad_input, some
from ftconv._formats.carried_comments import Notes
from ftconv._formats.reading import Reading
from ftconv._formats.saphire.file_kinds import kind_of
from ftconv._input import text
from ftconv._model.model import Source

_STOCK_DESCRIPTION = "Added through Event Tree Add"  # SAPHIRE's own, where the user gave none
END = "^EOS"
NO_NUMBER = "------E----"

_NONE = re.compile(r"-*|-+E-+", re.IGNORECASE)
_MOST_NAMES = 20


class MardRow(NamedTuple):
    """A line that is no comment, without its padding."""

    text: str
    where: Location

    @property
    def fields(self) -> list[str]:
        """What stands between the commas."""
        return [field.strip() for field in self.text.split(",")]

    def record(self, count: int) -> list[str]:
        """The first fields, with empty ones for those that the row lacks."""
        return (self.fields + [""] * count)[:count]


class MardSection(NamedTuple):
    """The rows under a heading, which names the project and then what the rows are about."""

    project: str
    about: list[str]
    rows: list[MardRow]
    where: Location

    def subject(self, *parts: str) -> list[str]:
        """The names after the project's, of which `parts` says what they are. Raises InputError."""
        names = self.about[: len(parts)]
        if len(names) < len(parts) or not all(names):
            raise bad_input(f"a section here starts with 'PROJECT, {', '.join(parts)} ='", self.where)
        return names


def number(field: str, what: str, where: Location) -> float | None:
    """The number in a field, if it has one. Raises InputError."""
    if _NONE.fullmatch(field):
        return None
    try:
        return text.number(field)
    except ValueError as error:
        raise bad_input(f"{what}: {error}", where) from None


class Project:
    """The sections of all files by their kind, and the names in them."""

    def __init__(self, sources: Sequence[Source], reading: Reading) -> None:
        self.reading = reading
        self.noted_tops: list[str] = []
        self._sections: dict[str, list[MardSection]] = {}
        self._spellings = dict(reading.spellings)
        self._doubts: dict[tuple[str, Code, bool], dict[str, Location]] = {}
        distinct = {(kind_of(source.name), source.data): source for source in sources}
        for (kind, data), source in distinct.items():
            if not data.strip():
                continue
            content = reading.text(source)
            self._sections.setdefault(kind, []).extend(_sections(content, source.path))
            if kind == "FTL":
                notes = Notes.read(content, r"\*", source.path)
                self._spellings |= {written.upper(): name for written, name in notes.real_names.items()}
                self.noted_tops += notes.tops

    def sections(self, kind: str) -> list[MardSection]:
        return self._sections.get(kind, [])

    def rows(self, kind: str) -> list[MardRow]:
        return [row for section in self.sections(kind) for row in section.rows]

    def name(self, written: str) -> str:
        """The model's name for one in a file: the spelling that was first asked for."""
        return self._spellings.setdefault(written.upper(), written)

    def descriptions(self, kind: str, marks: int) -> dict[str, str]:
        return {
            name: label
            for section in self.sections(kind)
            for name, label in self.descriptions_in(section, marks).items()
        }

    def descriptions_in(self, section: MardSection, marks: int) -> dict[str, str]:
        """A row is a name and a text, which may hold commas; then up to `marks` letters, and the project."""
        labels = {}
        for row in section.rows:
            name, *parts = row.text.split(",")
            if len(parts) > 1 and parts[-1].strip().upper() == section.project.upper():
                parts.pop()
            for _ in range(marks):
                if len(parts) > 1 and parts[-1].strip() in ("", "S", "A"):
                    parts.pop()
            label = text.tidy(",".join(parts))
            labels[self.name(name.strip())] = "" if label == _STOCK_DESCRIPTION else label
        return labels

    def doubt(
        self, message: str, name: str, where: Location, code: Code = Code.NONE, *, is_caveat: bool = True
    ) -> None:
        """Add a name to the one warning of its kind. It takes the place of `{}` in the message."""
        is_caveat &= code is not Code.SAMPLES_ONLY
        self._doubts.setdefault((message, code, is_caveat), {}).setdefault(name, where)

    def warn(self) -> None:
        for (message, code, is_caveat), names in self._doubts.items():
            warning = message.format(some(list(names), _MOST_NAMES))
            self.reading.warn(warning, next(iter(names.values())), code, is_caveat=is_caveat)


def _sections(content: str, file: str) -> Iterator[MardSection]:
    rows: list[MardRow] = []
    for line_number, line in enumerate([*content.split("\n"), END], start=1):
        line = line.strip()
        if line.upper() == END:
            if rows:
                yield _section(rows[0], rows[1:])
            rows = []
        elif line == "=" and len(rows) == 1:  # SAPHIRE 8 breaks some headings before the sign
            rows[0] = rows[0]._replace(text=f"{rows[0].text}=")
        elif line and not line.startswith("*"):
            rows.append(MardRow(line, Location(file, line_number)))


def _section(heading: MardRow, body: list[MardRow]) -> MardSection:
    if not heading.text.endswith("="):
        raise bad_input("a section starts with the project's name and ends that line with '='", heading.where)
    project, *about = (field.strip() for field in heading.text.removesuffix("=").split(","))
    return MardSection(project, about, body, heading.where)
