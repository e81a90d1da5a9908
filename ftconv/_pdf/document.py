"""What a report says about itself, how it is printed, and which sections it leaves out."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Literal, cast

from ftconv._errors import Location, bad_input, suggestion
from ftconv._numbers import plain
from ftconv._pdf.cover_file import Cover, read_cover
from ftconv._views.wording import printable

_ALWAYS = ("answer", "overrides", "conditions", "warnings", "provenance", "settings")

PAPERS = {"a4": (595.276, 841.89), "letter": (612.0, 792.0)}
_LARGE_PAPERS = {PAPERS["a4"]: (841.89, 1190.551), PAPERS["letter"]: (792.0, 1224.0)}  # A3 and tabloid
_MOST_TREE_PAGES = 10_000


class Part(Enum):
    """Each by its name in `--sections` and `--omit`."""

    SWEEP = "sweep"
    CUT_SETS = "cut-sets"
    ORDERS = "orders"
    METHODS = "methods"
    IMPORTANCE = "importance"
    PATH_SETS = "path-sets"
    TIME = "time"
    UNCERTAINTY = "uncertainty"
    DRAWINGS = "drawings"
    WORKING = "working"
    GATES = "gates"
    EVENTS = "events"
    INDEX = "index"


def _names_in(given: str | Iterable[str], option: str) -> tuple[str, ...]:
    """The names in texts that may hold several, with commas. Raises InputError."""
    if not given:
        return ()
    texts = [given] if isinstance(given, str) else given
    names = {name.strip().lower() for text in texts for name in str(text).split(",")}
    known = [part.value for part in Part]
    for name in sorted(names):
        if name in _ALWAYS and option == "--omit":
            raise bad_input(f"--omit {name}: every report has its answer, overrides, warnings and provenance")
        if name not in (*known, *_ALWAYS):
            advice = suggestion(name, known) or f"; use {', '.join(known)}"
            raise bad_input(f"{option}: there is no section '{name}'{advice}")
    return tuple(name for name in (*_ALWAYS, *known) if name in names)


def omitted(sections: Iterable[str], omit: Iterable[str]) -> list[Part]:
    """What is left out, if `sections` names those to keep or `omit` those to leave."""
    if sections:
        return [part for part in Part if part.value not in sections]
    return [part for part in Part if part.value in omit]


def sheet_sizes(paper: tuple[float, float]) -> list[tuple[float, float]]:
    """The pages that a drawing may take: the paper, that turned, and twice its size, turned and upright."""
    width, height = paper
    large_width, large_height = _LARGE_PAPERS[paper]
    return [paper, (height, width), (large_height, large_width), (large_width, large_height)]


@dataclass(frozen=True, kw_only=True)
class Document:
    """The options of a report.

    Args:
        title, author, project, revision: What the report says of itself.
        paper: "a4" or "letter".
        fonts: TrueType files for scripts other than Latin, Greek and Cyrillic.
        tree_pages: The page budget of all drawings: by default 20, and one for each further top; for a
            model with sequences 45, and one for each top.
        sections, omit: The sections to keep, or else those to leave out, such as "cut-sets" or "drawings".
        cover: A TOML file with the document's number, logo, boxes to sign, revisions and scope. It is
            read at once, and gives the title, the project and the revision where those are empty.

    Raises:
        InputError: For another paper, a budget that is out of range, an unknown section or a faulty cover.

    >>> Document(title="Cooling", paper="letter").paper
    'letter'
    """

    title: str = ""
    author: str = ""
    project: str = ""
    revision: str = ""
    paper: Literal["a4", "letter"] = "a4"
    fonts: Sequence[str | os.PathLike[str]] = ()
    tree_pages: int | None = None
    sections: Sequence[str] = ()
    omit: Sequence[str] = ()
    cover: str | os.PathLike[str] | Cover | None = None

    def __post_init__(self) -> None:
        fonts = [self.fonts] if isinstance(self.fonts, str | os.PathLike) else self.fonts
        object.__setattr__(self, "fonts", tuple(map(os.fspath, fonts)))
        object.__setattr__(self, "tree_pages", plain(self.tree_pages))
        if self.sections and self.omit:
            raise bad_input("give either --sections or --omit, and not both")
        for name in ("sections", "omit"):
            object.__setattr__(self, name, _names_in(getattr(self, name), f"--{name}"))
        if self.cover is not None:
            _take_cover(self, self.cover)
        if self.paper not in PAPERS:
            raise bad_input(f"--paper is '{self.paper}'; use a4 or letter")
        if self.tree_pages is not None and self.tree_pages not in range(_MOST_TREE_PAGES + 1):
            raise bad_input(
                f"--tree-pages is {self.tree_pages}; give a whole number from 0 to {_MOST_TREE_PAGES}"
            )


def _take_cover(document: Document, given: str | os.PathLike[str] | Cover) -> None:
    cover = given if isinstance(given, Cover) else read_cover(os.fspath(given))
    if cover.revision and document.revision and printable(cover.revision) != printable(document.revision):
        raise bad_input(
            f"--revision is '{document.revision}', but the cover says '{cover.revision}'; give --cover a file"
            " with the new revision",
            Location(cover.file.path),
        )
    object.__setattr__(document, "cover", cover)
    for name in ("title", "project", "revision"):
        object.__setattr__(document, name, getattr(document, name) or getattr(cover, name))


def cover_of(document: Document) -> Cover | None:
    """The cover, as it was read."""
    return cast("Cover | None", document.cover)


def cover_paths(document: Document) -> list[str]:
    """The cover's files on disk, which no output may replace."""
    cover = cover_of(document)
    return [file.path for file in cover.files] if cover else []
