"""The table of formats. A format is a `Codec` in a module of its own, and one line here."""

import os
import re
from pkgutil import resolve_name
from typing import NamedTuple

from ftconv._errors import Location, OutputError, bad_input
from ftconv._formats.codec import Codec, ReportCodec, SetCodec, TableCodec
from ftconv._formats.saphire import file_kinds
from ftconv._input import text
from ftconv._model.model import Source


class Format(NamedTuple):
    """A file format. Its module is imported only when it is used."""

    name: str
    title: str
    """What messages call it."""
    codec_name: str
    extensions: str
    signature: str
    """A pattern that the text of such a file matches."""
    is_a_set: bool = False
    """Whether a model is several files that make sense only together. The first extension is their list's."""
    ignores_case: bool = False
    """Whether names that differ only in letter case are one name."""

    @property
    def codec(self) -> Codec | SetCodec:
        codec = resolve_name(f"ftconv._formats.{self.codec_name}")
        assert isinstance(codec, SetCodec if self.is_a_set else Codec)
        return codec

    @property
    def is_data(self) -> bool:
        """Whether a file is laid over a model, and is none itself unless it has a tree."""
        return isinstance(self.codec, TableCodec | ReportCodec)

    @property
    def is_report(self) -> bool:
        """Whether a file holds other files."""
        return isinstance(self.codec, ReportCodec)

    @property
    def holds(self) -> frozenset[str]:
        """What the format can hold; `codec.FEATURES` names all that there is."""
        return frozenset(self.codec.holds)

    @property
    def can_write(self) -> bool:
        return self.codec.write is not None


# A name, perhaps a description, and then a formula with an operator or data with a law.
_EQUATION = (
    r'(?im)^[ \t]*+[\w.-]++(?:[ \t]++"[^"\n]*+")?[ \t]*+'
    r"(?:=[ \t(]*+[\w.-]++[ \t]*+(?:[+*|&]|(?:and|or|of)\b)|:[ \t]*+(?:q|rate|mttf)[ \t]*+=)"
)
_JSINP = r'\A\s*\{[^{]*"saphiresolveinput"\s*:\s*\{'
_HEADINGS = r"""(?im)(^|[,;\t])[ "]*(name|event)[ "]*([,;\t]|$)"""
_NEVER = r"(?!)"  # for a format that is known only by its name

FORMATS = (
    Format("pdf", "PDF", "pdf_report:CODEC", ".pdf", r"\A%PDF-"),
    Format("xlsx", "Excel", "spreadsheets.workbook:CODEC", ".xlsx .xlsm", r"\APK\x03\x04"),
    Format("xml", "Open-PSA", "openpsa:CODEC", ".xml .opsa .mef", r"\A\s*<"),
    Format("jsinp", "JSInp", "saphire.jsinp:CODEC", ".jsinp", _JSINP),
    Format("json", "JSON", "json_model:CODEC", ".json", r"\A\s*\{"),
    Format("dot", "DOT", "dot:CODEC", ".dot .gv", r"(?im)^[ \t]*(strict\s+)?(di)?graph\b[^{;]{0,200}\{"),
    Format("dft", "Galileo", "galileo:CODEC", ".dft", r"(?im)^[ \t]*toplevel\s"),
    Format("ftp", "CAFTA", "cafta:CODEC", ".ftp", r"(?im)^[ \t]*ENDTREE\b", ignores_case=True),
    Format("csv", "CSV", "spreadsheets.csv_files:CSV", ".csv", _HEADINGS),
    Format("tsv", "TSV", "spreadsheets.csv_files:TSV", ".tsv", _NEVER),
    Format("tree-csv", "CSV tree", "spreadsheets.csv_files:TREE_CSV", ".tree-csv", _NEVER),
    Format("tree-tsv", "TSV tree", "spreadsheets.csv_files:TREE_TSV", ".tree-tsv", _NEVER),
    Format(
        "mard",
        "MAR-D",
        "saphire.mard:CODEC",
        file_kinds.EXTENSIONS,
        r"(?m)^\^EOS[ \t]*$",
        is_a_set=True,
        ignores_case=True,
    ),
    Format("ft", "Equation", "equations:CODEC", ".ft", _EQUATION),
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
    codecs = [format.codec for format in FORMATS if format.is_a_set]
    return [file for codec in codecs if isinstance(codec, SetCodec) for file in codec.files_in(folder)]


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
    if by_extension == named("json") and re.search(_JSINP, content):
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
    if found.is_report:
        raise OutputError(f"{path}: a PDF is a report; write it with `ftconv report`")
    if not found.can_write:
        raise OutputError(f"{path}: {found.title} files can be read, but not written; choose another format")
    return found


def _by_extension(extension: str) -> Format | None:
    return next((format for format in FORMATS if extension.lower() in format.extensions.split()), None)
