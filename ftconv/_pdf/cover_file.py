"""A cover file: the number of a document, who signs it, its revisions, and what it rests on."""

import os
import re
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

from ftconv._errors import InputError, Location, Problem, bad_input, suggestion
from ftconv._input.files import read_file
from ftconv._model.model import Source

BOXES = ("prepared", "checked", "approved")

# The most characters of a text. The short ones must leave room for the answer on page one.
_LONGEST_PROSE = 20_000
_TEXTS = {
    "number": 40,
    "revision": 12,
    "organisation": 100,
    "title": 300,
    "project": 100,
    "logo": 1_000,
    "scope": _LONGEST_PROSE,
}
_OF_A_BOX = {"name": 60, "role": 60, "date": 24}
_OF_A_REVISION = {"revision": _TEXTS["revision"], "date": 24, "description": _LONGEST_PROSE, "by": 60}
_LISTS = ("assumptions", "references")
_MOST_BYTES = 1 << 20

_Path = tuple[str | int, ...]


class Signer(NamedTuple):
    """One box to sign. What is empty is left for the pen."""

    name: str = ""
    role: str = ""
    date: str = ""


class Revision(NamedTuple):
    """One row of the revision table."""

    revision: str = ""
    date: str = ""
    description: str = ""
    by: str = ""


@dataclass(frozen=True)
class Cover:
    """What a cover file says. `file` and `logo` are what a report embeds."""

    file: Source = field(repr=False)
    logo: Source | None = field(repr=False)
    number: str
    revision: str
    organisation: str
    title: str
    project: str
    scope: str
    assumptions: tuple[str, ...]
    references: tuple[str, ...]
    boxes: tuple[tuple[str, Signer], ...]
    revisions: tuple[Revision, ...]

    @property
    def texts(self) -> list[str]:
        """All that the pages must print, but for what the options may overrule. Tags count on this order."""
        records = [*(signer for _, signer in self.boxes), *self.revisions]
        prose = [*self.scope.split("\n"), *self.assumptions, *self.references]
        return [self.number, self.organisation, *prose, *(text for record in records for text in record)]

    @property
    def files(self) -> list[Source]:
        """The cover file, and the logo if there is one."""
        return [self.file, self.logo] if self.logo else [self.file]


def read_cover(path: str) -> Cover:
    """The cover in a file, with the logo that it names. Raises InputError."""
    return _CoverReader(_source(path, "cover")).cover(None)


def archived_cover(files: Collection[Source]) -> Cover | None:
    """The cover among the files of a report. Of several, the first."""
    by_role = {file.role: file for file in reversed(list(files))}
    return _CoverReader(by_role["cover"]).cover(by_role.get("logo")) if "cover" in by_role else None


def _source(path: str, role: str) -> Source:
    name = os.fsencode(os.path.basename(path)).decode(errors="replace")
    return Source(name, read_file(path), role, "toml" if role == "cover" else "image", path)


class _CoverReader:
    """Checks every key, and tells all problems at once."""

    def __init__(self, file: Source) -> None:
        self._file = file
        self._problems: list[Problem] = []
        if len(file.data) > _MOST_BYTES:
            raise bad_input(f"a cover file has at most {_MOST_BYTES >> 20} MiB", Location(file.path))
        try:
            self._toml = file.data.decode("utf-8-sig")
        except UnicodeDecodeError as error:
            where = Location(file.path, file.data.count(b"\n", 0, error.start) + 1)
            raise bad_input("this is not UTF-8; save the cover file as UTF-8", where) from None

    def cover(self, archived_logo: Source | None) -> Cover:
        top = self._table(self._parsed(), (), [*_TEXTS, *_LISTS, *BOXES, "revisions"])
        texts = self._texts(top, (), _TEXTS)
        assumptions, references = (
            tuple(self._text(item, (key, place), _LONGEST_PROSE) for place, item in self._items(top, key))
            for key in _LISTS
        )
        boxes = tuple(
            (key, Signer(**self._record(top[key], (key,), _OF_A_BOX))) for key in BOXES if key in top
        )
        revisions = tuple(
            Revision(**self._record(row, ("revisions", place), _OF_A_REVISION))
            for place, row in self._items(top, "revisions")
        )
        listed = [row.revision for row in revisions]
        if listed and texts["revision"] and texts["revision"] not in listed:
            self._problem(("revision",), f"is '{texts['revision']}', which no [[revisions]] has; add its row")
        if listed and not texts["revision"]:
            self._problem(("revisions",), "needs the key 'revision' at the top, to say which one this is")
        logo = self._logo(texts.pop("logo"), archived_logo)
        if self._problems:
            raise InputError(sorted(self._problems, key=lambda problem: problem.line))
        return Cover(
            self._file,
            logo,
            assumptions=assumptions,
            references=references,
            boxes=boxes,
            revisions=revisions,
            **texts,
        )

    def _parsed(self) -> dict[str, object]:
        try:
            return tomllib.loads(self._toml)
        except (ValueError, RecursionError) as error:
            found = re.search(r"at line (\d+)", str(error))
            line = int(found[1]) if found else len(self._toml.splitlines())
            reason = str(error).partition(" (at ")[0]
            raise bad_input(f"this is not valid TOML: {reason}", Location(self._file.path, line)) from None

    def _logo(self, named: str, archived: Source | None) -> Source | None:
        from ftconv._pdf.logo import pixels_of

        if not named:
            return None
        path = os.path.join(os.path.dirname(self._file.path), named)
        try:
            logo = archived if self._file.archived else _source(path, "logo")
            if logo is None:
                raise ValueError("the report does not embed it")
            pixels_of(logo.data)
        except (InputError, ValueError) as error:
            self._problem(("logo",), f"cannot be used: {error}")
            return None
        return logo

    def _table(self, value: object, path: _Path, known: Collection[str]) -> dict[str, object]:
        if not isinstance(value, dict):
            self._problem(path, f"must be a table with any of the keys {', '.join(known)}")
            return {}
        for key in value:
            if key not in known:
                advice = suggestion(key, known) or f"; use {', '.join(known)}"
                if path and key in (*_TEXTS, *_LISTS):
                    advice = "; put it above the first [table] of the file"
                self._problem((*path, key), f"is not a known key{advice}")
        return value

    def _record(self, value: object, path: _Path, longest: Mapping[str, int]) -> dict[str, str]:
        return self._texts(self._table(value, path, longest), path, longest)

    def _texts(self, table: Mapping[str, object], path: _Path, longest: Mapping[str, int]) -> dict[str, str]:
        return {key: self._text(table.get(key, ""), (*path, key), most) for key, most in longest.items()}

    def _items(self, table: Mapping[str, object], key: str) -> list[tuple[int, object]]:
        value = table.get(key, [])
        if isinstance(value, list):
            return list(enumerate(value))
        form = 'such as ["…", "…"]' if key in _LISTS else f"of [[{key}]]"
        self._problem((key,), f"must be a list, {form}")
        return []

    def _text(self, value: object, path: _Path, longest: int) -> str:
        """Blank lines part the paragraphs of the scope. Any other white space is one space."""
        if path[-1] == "date" and type(value) is date:
            return value.isoformat()
        if not isinstance(value, str):
            self._problem(path, "must be a text; put it in quotes")
            return ""
        if len(value) > longest:
            self._problem(path, f"has {len(value):,} characters, and there is room for {longest:,}")
        if path == ("logo",):
            return value
        paragraphs = re.split(r"\n\s*\n", value.strip()) if path == ("scope",) else [value]
        return "\n".join(" ".join(paragraph.split()) for paragraph in paragraphs)

    def _problem(self, path: _Path, complaint: str) -> None:
        name = ".".join(step for step in path if isinstance(step, str))
        what = f"item {path[-1] + 1} of '{name}'" if isinstance(path[-1], int) else f"'{name}'"
        self._problems.append(Problem(f"{what} {complaint}", self._file.path, self._line_of(path)))

    def _line_of(self, path: _Path) -> int:
        """Where the statement starts that defines a key. tomllib tells no lines, so each is parsed alone."""
        table: _Path = ()
        rows: dict[str, int] = {}
        statement, start = "", 1
        for number, line in enumerate(self._toml.split("\n"), start=1):
            statement += line + "\n"
            try:
                found = tomllib.loads(statement)
            except ValueError:
                continue  # it goes on in the next line
            if statement.lstrip().startswith("["):
                [(key, value)] = found.items()
                table = (key,)
                if isinstance(value, list):
                    rows[key] = rows.get(key, -1) + 1
                    table = (key, rows[key])
                if path == table or _holds(found, path):
                    return start
            if path[: len(table)] == table and _holds(found, path[len(table) :]):
                return start
            statement, start = "", number + 1
        return 0


def _holds(value: Any, path: _Path) -> bool:
    try:
        for step in path:
            value = value[step]
    except (LookupError, TypeError):
        return False
    return True
