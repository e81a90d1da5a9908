"""What a worker does for a batch. A job carries all it needs as bytes, so workers need no shared disk."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from ftconv._analysis.settings import Settings
from ftconv._archive.writing import report_of
from ftconv._drawing.fonts import FontFile
from ftconv._errors import FtconvError
from ftconv._formats.loading import load_sources
from ftconv._model.model import Source
from ftconv._pdf.document import Document


class Job(NamedTuple):
    """One report to make."""

    sources: Sequence[Source]
    settings: Settings
    document: Document
    surroundings: tuple[Sequence[FontFile], datetime]


def make_report(job: Job) -> bytes | str:
    """The report, or the message of the error that stopped it."""
    try:
        model = load_sources(job.sources)
        report, _ = report_of(model, job.settings, job.document, surroundings=job.surroundings)
        return report
    except FtconvError as error:
        return str(error)
    except Exception as error:  # one model must not stop the others
        return f"a bug in ftconv: {error!r}"
