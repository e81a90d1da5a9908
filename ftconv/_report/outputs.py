"""The table of the formats in which results are written."""

from collections.abc import Iterator
from importlib import import_module
from typing import Literal, get_args

from ftconv._analysis.results import Results
from ftconv._errors import bad_input
from ftconv._report.listing import Listing

ResultFormat = Literal["text", "json", "csv", "xml"]


def pieces(results: Results, format: str, listing: Listing) -> Iterator[str]:
    """The results in a format, a piece at a time, so that a long list is never held."""
    if format not in get_args(ResultFormat):
        raise bad_input(f"the format '{format}' is unknown; use one of {', '.join(get_args(ResultFormat))}")
    found: Iterator[str] = import_module(f"ftconv._report.as_{format}").write(results, listing)
    return found
