"""The table of formats. A format is one module, with `read` and `write`, and one line here."""

import os
import re
from collections.abc import Callable, Sequence
from importlib import import_module
from typing import Any, NamedTuple

from ftconv._errors import Location, OutputError, bad_input
from ftconv._formats.reading import Reading
from ftconv._formats.saphire import file_kinds
from ftconv._input import text
from ftconv._model.model import Model, Source


class Format(NamedTuple):
    """A file format. Its module is imported only when it is used."""

    name: str
    title: str
    """What messages call it."""
    module: str
    extensions: str
    signature: str
    """A pattern that the text of such a file matches."""
    is_a_set: bool = False
    """Whether a model is several files that make sense only together. The first extension is their list's."""
    ignores_case: bool = False
    """Whether names that differ only in letter case are one name."""

    @property
    def is_data(self) -> bool:
        """Whether a file is laid over a model, and is none itself, unless it `has_tree`."""
        return bool(getattr(self._module, "IS_DATA", False))

    @property
    def holds(self) -> frozenset[str]:
        """What the format can hold; `convert/features.py` names all that there is."""
        return frozenset(self._module.HOLDS)

    @property
    def unpack(self) -> Callable[[Source], list[Source]] | None:
        """For a format that holds other files, the function that takes them out."""
        return getattr(self._module, "unpack", None)

    @property
    def can_write(self) -> bool:
        """Whether a model can be written in the format."""
        return hasattr(self._module, "write_set" if self.is_a_set else "write")

    def read(self, source: Source, reading: Reading) -> None:
        """Add a file's definitions to a model."""
        self._module.read(source, reading)

    def has_tree(self, source: Source) -> bool:
        """For event data, whether this file has gates too. Raises InputError."""
        return hasattr(self._module, "has_tree") and bool(self._module.has_tree(source))

    def read_tree(self, source: Source, reading: Reading, beside: Model | None) -> bool:
        """For event data, read this file as a model if it is one, and say whether it is.

        `beside` is what the files in other formats define, if there are any.
        """
        return hasattr(self._module, "read_tree") and bool(self._module.read_tree(source, reading, beside))

    def files_in(self, folder: str) -> list[str]:
        """For a set, the files of the model that a folder holds, if any."""
        return list(self._module.files_in(folder))

    def members(self, source: Source, reading: Reading) -> list[Source]:
        """For a set, the files to read for one that the user named."""
        return list(self._module.members(source, reading))

    def read_together(self, sources: Sequence[Source], reading: Reading) -> None:
        """For a set, add the definitions of all its files to a model."""
        self._module.read_together(sources, reading)

    def write(self, model: Model) -> bytes:
        """The file for a model that has nothing but what the format holds."""
        return bytes(self._module.write(model))

    def losses(self, model: Model) -> list[tuple[int, str, str]]:
        """What `write` cannot say of such a model, beyond what `holds` shows: a count, what, and its fate."""
        return list(self._module.losses(model)) if hasattr(self._module, "losses") else []

    @property
    def starts_with_events(self) -> bool:
        """Whether a file has the event table first, and the model beside it."""
        return hasattr(self._module, "write_beside")

    def write_beside(self, model: Model, plain: Model) -> bytes:
        """If it `starts_with_events`, the file. `plain` is the model as an event table holds it."""
        return bytes(self._module.write_beside(model, plain))

    def write_set(self, model: Model, name: str, lose: Callable[[int, str, str], None]) -> dict[str, bytes]:
        """For a set, each file by its path from the folder of their list, which is `name` and comes last.

        `lose` is told of what the set cannot say, beyond what `holds` shows.
        """
        return dict(self._module.write_set(model, name, lose))

    @property
    def _module(self) -> Any:
        return import_module(f"ftconv._formats.{self.module}")


# A name, perhaps a description, and then a formula with an operator or data with a law.
_EQUATION = (
    r'(?im)^[ \t]*+[\w.-]++(?:[ \t]++"[^"\n]*+")?[ \t]*+'
    r"(?:=[ \t(]*+[\w.-]++[ \t]*+(?:[+*|&]|(?:and|or|of)\b)|:[ \t]*+(?:q|rate|mttf)[ \t]*+=)"
)

FORMATS = (
    Format("pdf", "PDF", "pdf_report", ".pdf", r"\A%PDF-"),
    Format("xlsx", "Excel", "workbook", ".xlsx .xlsm", r"\APK\x03\x04"),
    Format("xml", "Open-PSA", "openpsa", ".xml .opsa .mef", r"\A\s*<"),
    Format("jsinp", "JSInp", "saphire.jsinp", ".jsinp", r'\A\s*\{[^{]*"saphiresolveinput"\s*:\s*\{'),
    Format("json", "JSON", "json_model", ".json", r"\A\s*\{"),
    Format("dot", "DOT", "dot", ".dot .gv", r"(?im)^[ \t]*(strict\s+)?(di)?graph\b[^{;]{0,200}\{"),
    Format("dft", "Galileo", "galileo", ".dft", r"(?im)^[ \t]*toplevel\s"),
    Format("ftp", "CAFTA", "cafta", ".ftp", r"(?im)^[ \t]*ENDTREE\b", ignores_case=True),
    Format("csv", "CSV", "comma_table", ".csv", r"""(?im)(^|[,;\t])[ "]*(name|event)[ "]*([,;\t]|$)"""),
    Format("tsv", "TSV", "tab_table", ".tsv", r"(?!)"),
    Format("tree-csv", "CSV tree", "tree_csv", ".tree-csv", r"(?!)"),
    Format("tree-tsv", "TSV tree", "tree_tsv", ".tree-tsv", r"(?!)"),
    Format(
        "mard",
        "MAR-D",
        "saphire.mard",
        file_kinds.EXTENSIONS,
        r"(?m)^\^EOS[ \t]*$",
        is_a_set=True,
        ignores_case=True,
    ),
    Format("ft", "Equation", "equations", ".ft", _EQUATION),
)
_NAMES = ", ".join(format.name for format in FORMATS)


def named(name: str) -> Format:
    """The format that has this name or extension."""
    if found := _by_extension(f".{name.lstrip('.')}"):
        return found
    raise bad_input(f"the format '{name}' is unknown; use one of {_NAMES}")


def by_path(path: str) -> Format | None:
    """The format that a file's extension stands for."""
    return _by_extension(os.path.splitext(path)[1])


def files_in(folder: str) -> list[str]:
    """The files of the one model that a folder holds, in a format that is a set of files; else none."""
    return [file for format in FORMATS if format.is_a_set for file in format.files_in(folder)]


def for_source(source: Source, name: str | None) -> Format:
    """The format of a file: the one named, else by its extension, else by its content."""
    if name:
        return named(name)
    by_extension = by_path(source.name)
    content = source.data[:5].decode("latin-1")
    if not content.startswith(("%PDF-", "PK\x03\x04")):
        if by_extension and by_extension.name in ("pdf", "xlsx"):
            return by_extension
        is_table = source.role == "data" or bool(by_extension and by_extension.name.endswith(("csv", "tsv")))
        content = text.decode(source, lambda message, where: None, is_table=is_table)
    matching = (format for format in FORMATS if re.search(format.signature, content))
    if by_extension == named("json") and re.search(named("jsinp").signature, content):
        return named("jsinp")  # it is JSON, so its name is not wrong
    if by_extension and re.search(by_extension.signature, content):
        return by_extension
    by_content = next(matching, None)
    if by_extension and by_extension.is_a_set and by_content:  # its many extensions have other uses too
        is_like_a_member = by_content.name in ("csv", "ft") and source.role == "model"  # rules are equations
        return by_extension if is_like_a_member else by_content
    if by_extension and by_content and by_content.name != "csv":
        message = f"the content is {by_content.name}, not {by_extension.name}; rename the file"
        if source.role == "model":
            message += f" or use --from {by_content.name}"
        raise bad_input(message, Location(source.path, 1))
    if found := by_extension or by_content:
        return found
    if source.role == "data":
        return named("csv")
    raise bad_input(f"the format is not known; name it with --from: {_NAMES}", Location(source.path, 1))


def for_target(path: str, name: str | None) -> Format:
    """The format to write: the one named, else by the file's extension."""
    found = named(name) if name else by_path(path)
    if not found:
        names = ", ".join(format.name for format in FORMATS if format.can_write)
        raise OutputError(
            f"{path}: the file extension is not that of a known format; give one with --to: {names}, svg, png"
        )
    if found.unpack:
        raise OutputError(f"{path}: a PDF is a report; write it with `ftconv report`")
    if not found.can_write:
        raise OutputError(f"{path}: {found.title} files can be read, but not written; choose another format")
    return found


def _by_extension(extension: str) -> Format | None:
    return next((format for format in FORMATS if extension.lower() in format.extensions.split()), None)
