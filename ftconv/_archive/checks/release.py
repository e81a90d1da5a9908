"""The release that made a report, and what follows from it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from ftconv import _version
from ftconv._formats.pdf_report import FIRST_SCHEMA, Archive
from ftconv._solve.sampling.sample_stream import SampleStream

_FIRST = "0.1.0"


@dataclass(frozen=True)
class Release:
    """The release that a manifest names."""

    name: str

    @property
    def is_first(self) -> bool:
        """Whether it is the only release that wrote the first archive format."""
        return self.name == _FIRST

    @property
    def is_this(self) -> bool:
        """Whether it is the one that runs."""
        return self.name == _version.VERSION

    @property
    def is_later(self) -> bool:
        """Whether it came after the one that runs."""
        return _numbers(self.name) > _numbers(_version.VERSION)

    @property
    def tags_its_texts(self) -> bool:
        """Whether it tags all that `verify` must find, and not only figures."""
        return not self.is_before("0.3.0")

    @property
    def sample_stream(self) -> SampleStream:
        """The stream from which it drew samples."""
        return SampleStream.PCG64 if self.is_first else SampleStream.SPLITMIX64

    def is_before(self, other: str) -> bool:
        """Whether it came before another release."""
        return _numbers(self.name) < _numbers(other)


def release_of(archive: Archive) -> Release:
    """The release that a report claims."""
    return Release(str(archive.manifest.get("ftconv")))


def impossible_release(archive: Archive) -> Iterator[str]:
    """A mismatch, if the release that a report claims never wrote its format."""
    release, schema = release_of(archive), archive.manifest["schema"]
    possible = release.is_first if schema == FIRST_SCHEMA else not release.is_before("0.2.0")
    if not possible:
        yield f"the manifest names the release '{release.name}', which never wrote the format '{schema}'"


def _numbers(release: str) -> tuple[int, ...]:
    match = re.match(r"(\d{1,9})\.(\d{1,9})\.(\d{1,9})", release)
    return tuple(map(int, match.groups())) if match else ()
