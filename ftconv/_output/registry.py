"""The table of the formats in which results are written."""

import os
from collections.abc import Iterator
from importlib import import_module
from typing import Literal, get_args

from ftconv._analysis.results import Results
from ftconv._errors import OutputError, bad_input
from ftconv._views.listing import Listing

ResultFormat = Literal["text", "json", "csv", "xml", "open-psa"]
FileFormat = Literal[ResultFormat, "xlsx"]


def format_for(path: str, named: str | None) -> str:
    """The format that is named, else that of the extension, else text."""
    extension = os.path.splitext(path)[1].lower().removeprefix(".")
    known = get_args(FileFormat)
    if named and named not in known:
        raise bad_input(f"the format '{named}' is unknown; use one of {', '.join(known)}")
    if extension == "pdf":
        raise OutputError(f"{path}: results are one of {', '.join(known)}; `ftconv report` writes a PDF")
    if extension == "xlsx" and named not in (None, "xlsx"):
        raise OutputError(f"{path}: a workbook cannot be {named}; leave out the format, or rename the file")
    return named or (extension if extension in ("json", "csv", "xml", "xlsx") else "text")


def file_pieces(results: Results, format: str, listing: Listing, encoding: str = "utf-8") -> Iterator[bytes]:
    """The bytes of a file of results, a piece at a time."""
    if format == "xlsx":
        from ftconv._output.xlsx.workbook import workbook_of

        yield workbook_of(results, listing)
    else:
        yield from (piece.encode(encoding, "backslashreplace") for piece in pieces(results, format, listing))


def pieces(results: Results, format: str, listing: Listing) -> Iterator[str]:
    """The results in a format, a piece at a time, so that a long list is never held."""
    known = get_args(ResultFormat)
    if format not in known:
        raise bad_input(f"the format '{format}' is unknown; use one of {', '.join(known)}")
    writer = import_module(f"ftconv._output.as_{format.replace('-', '_')}")
    found: Iterator[str] = writer.write(results, listing)
    return found
