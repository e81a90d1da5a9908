"""Running a batch so that it can be stopped and taken up again, and never harms an archived report."""

import json
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import asdict, dataclass
from datetime import datetime
from itertools import count
from typing import Any, Literal, NamedTuple

from ftconv._analysis.results import Answer, Estimate
from ftconv._analysis.settings import Settings
from ftconv._analysis.what_if.targets import Verdict, overall
from ftconv._archive.checks.container import is_intact
from ftconv._archive.checks.release import release_of
from ftconv._archive.plain_data import from_data
from ftconv._archive.writing import (
    description_of,
    printable_settings,
    report_of,
    surroundings_of,
    with_cover_of,
)
from ftconv._batch.finding import model_files, report_names
from ftconv._batch.index import IndexRow, write_index
from ftconv._drawing.fonts import FontFile, Fonts
from ftconv._errors import FtconvError, InputError, OutputError, bad_input, counted
from ftconv._formats.loading import load_files, load_sources
from ftconv._formats.pdf_report import RESULT, SETTINGS, Archive, digest
from ftconv._input.files import read_file, writing
from ftconv._input.overrides.replaced import by_settings
from ftconv._input.overrides.values import in_model_units
from ftconv._input.text import encoding_named
from ftconv._model.event_trees.subject import WHOLE_PLANT, is_over_all_initiators
from ftconv._model.model import Model, Replacement, Source
from ftconv._pdf.document import Document, cover_of
from ftconv._version import VERSION
from ftconv._views.conditions import asked_for
from ftconv._views.listing import LISTS
from ftconv._workers.own_process import Lost
from ftconv._workers.placement import Placement
from ftconv._workers.pool import run_jobs

_TAG_LENGTH = 8  # hex digits that tell a new report from an older one of the same model
_MOST_ERRORS_IN_THE_INDEX = 3

_ADDED_SETTINGS: dict[str, object] = {"success": "exact", "sweep": {}, "target": None, "measure": None}
"""What a report means whose settings lack them."""

_StoredResult = dict[str, Any]
"""The result for one top or total, as the JSON in a report has it."""


@dataclass(frozen=True)
class Outcome:
    """What became of one model. `report` is the name of its PDF in the batch's folder, unless it failed.

    Attributes:
        status: "written", "failed", or "current" for a report that did not need to be made anew.
        errors, warnings: A line for each.

    >>> import ftconv, pathlib
    >>> _ = pathlib.Path("bad.dot").write_text("digraph { in -> A -> out; A [q=7] }")
    >>> [outcome] = ftconv.batch("bad.dot", "reports", jobs=1)
    >>> outcome.status, outcome.report
    ('failed', None)
    """

    model: str
    status: Literal["written", "current", "failed"]
    report: str | None = None
    errors: Sequence[str] = ()
    warnings: Sequence[str] = ()
    verdict: Verdict | None = None
    """On the targets of the settings and of the model, if there are any."""


class _ReportJob(NamedTuple):
    """One report to make. It carries all that it needs as bytes, so workers need no shared disk."""

    sources: Sequence[Source]
    settings: Settings
    document: Document
    surroundings: tuple[Sequence[FontFile], datetime]


def _make_report(job: _ReportJob) -> bytes | str:
    """The report, or the message of the error that stopped it."""
    try:
        model = load_sources(job.sources)
        report, _ = report_of(model, job.settings, job.document, surroundings=job.surroundings)
        return report
    except FtconvError as error:
        return str(error)
    except Exception as error:  # one model must not stop the others
        return f"a bug in ftconv: {error!r}"


class Batch:
    """The reports of one folder, all with the same settings."""

    def __init__(
        self,
        folder: str,
        settings: Settings,
        document: Document,
        data: list[str],
        format: str | None,
        encoding: str | None = None,
    ) -> None:
        self._folder = folder
        self._settings = settings
        self._document = document
        self._data = data
        self._format = format
        self._encoding = encoding_named(encoding) if encoding else None
        self._outcomes: dict[str, Outcome] = {}
        self._results: dict[str, list[_StoredResult]] = {}
        self._caveats: dict[str, int] = {}
        self._documents: dict[str, Document] = {}
        self._conditions: dict[str, tuple[Replacement, ...]] = {}

    def run(
        self, paths: list[str], placement: Placement, progress: Callable[[int, int], None]
    ) -> list[Outcome]:
        """Make the reports that are missing, then the index."""
        surroundings = surroundings_of(self._document)
        font_files, date = surroundings
        fonts = Fonts(font_files)
        shown = model_files(paths, self._folder, self._data)
        if not shown:
            raise bad_input(f"there is no model file in {', '.join(paths) or 'no paths'}")
        try:
            os.makedirs(self._folder, exist_ok=True)
        except OSError as error:
            raise OutputError(f"{self._folder}: the folder cannot be made: {error.strerror}") from error
        models = self._load(shown, paths)
        stems = report_names(shown)
        todo: list[tuple[str, str]] = []
        for file, sources in models.items():
            if name := self._place(file, stems[file], sources):
                todo.append((file, name))
        work = [
            _ReportJob(models[file], self._settings, self._documents[file], surroundings) for file, _ in todo
        ]
        progress(len(self._outcomes), len(shown))
        with closing(run_jobs(_make_report, work, placement)) as finished:
            for number, made in finished:
                file, name = todo[number]
                self._store(file, name, made.reason if isinstance(made, Lost) else made)
                progress(len(self._outcomes), len(shown))
        rows = [row for file, name in shown.items() for row in self._rows(file, name)]
        write_index(self._folder, rows, self._document, fonts, date, [*shown, *self._data])
        return [self._outcomes[file] for file in shown]

    def _load(self, shown: dict[str, str], named: list[str]) -> dict[str, list[Source]]:
        """The files of each model.

        One that was found in a folder and that another includes is no model itself.
        """
        models = {}
        included: set[str] = set()
        for file in shown:
            try:
                model = load_files([file], self._data, self._format, encoding=self._encoding)
                self._documents[file] = with_cover_of(model, self._document)
                models[file] = model.sources
                self._conditions[file] = self._conditions_for(model)
                included.update(
                    os.path.realpath(source.path) for source in models[file] if source.role == "include"
                )
            except InputError as error:
                self._outcomes[file] = Outcome(file, "failed", errors=tuple(map(str, error.problems)))
        for file in [file for file in shown if os.path.realpath(file) in included and file not in named]:
            del shown[file]
            models.pop(file, None)
            self._outcomes.pop(file, None)
        return models

    def _conditions_for(self, model: Model) -> tuple[Replacement, ...]:
        settings = self._settings
        try:
            in_model_units(model, settings.overrides)
        except InputError:
            return ()  # its job fails, and says why
        own = by_settings(model, settings.overrides, settings.mission_time)
        return (*model.replaced, *own, *asked_for(settings))

    def _place(self, file: str, stem: str, sources: list[Source]) -> str | None:
        """The name for a new report, or None if a current one is there. An older report keeps its name."""
        document = self._documents[file]
        if cover := cover_of(document):
            sources = [*sources, *cover.files]
        hashes = [_identity(source.name, digest(source.data), source.encoding) for source in sources]
        settings = asdict(printable_settings(self._settings))
        wanted = json.dumps([hashes, settings, description_of(document)], sort_keys=True)
        tag = digest(wanted.encode())[:_TAG_LENGTH]
        for name in _candidate_names(stem, tag):
            path = os.path.join(self._folder, name)
            if not os.path.lexists(path):
                break
            try:
                archive = Archive(read_file(path), path)
            except InputError:
                continue
            manifest = archive.manifest
            hashes = [
                _identity(entry["name"], entry["sha256"], entry.get("encoding", ""))
                for entry in (*manifest.get("sources", []), *manifest.get("cover", []))
            ]
            stored_settings = _ADDED_SETTINGS | archive.json(SETTINGS)
            found = json.dumps([hashes, stored_settings, manifest.get("document")], sort_keys=True)
            if found == wanted and not release_of(archive).is_before(VERSION) and is_intact(archive):
                result = archive.json(RESULT)
                self._note(file, result)
                self._outcomes[file] = Outcome(file, "current", name, verdict=self._verdict(result))
                return None
        return name

    def _store(self, file: str, name: str, made: bytes | str) -> None:
        path = os.path.join(self._folder, name)
        try:
            if isinstance(made, str):
                raise FtconvError(made)
            if os.path.lexists(path):
                raise OutputError(f"another run has written {path} meanwhile; run again")
            with writing(path) as stream:
                stream.write(made)
        except FtconvError as error:
            lines = [line if line.startswith(file) else f"{file}: {line}" for line in str(error).split("\n")]
            self._outcomes[file] = Outcome(file, "failed", errors=tuple(lines))
            return
        result = Archive(made, path).json(RESULT)
        self._note(file, result)
        warnings = tuple(result["warnings"])
        self._outcomes[file] = Outcome(file, "written", name, (), warnings, self._verdict(result))

    def _note(self, file: str, stored: dict[str, Any]) -> None:
        self._results[file] = self._for_the_index(stored)
        self._caveats[file] = len(stored["caveats"])

    def _verdict(self, stored: dict[str, Any]) -> Verdict | None:
        targets = [result["target"] for name in LISTS for result in stored[name]]
        return overall(target["verdict"] for target in targets if target)

    def _for_the_index(self, stored: dict[str, Any]) -> list[_StoredResult]:
        """The totals over all initiators, the leading one first; the tops; what is named or judged."""
        further = [result for name in ("totals", "sequences", "phases") for result in stored.get(name, ())]
        overall = [result for result in stored.get("totals", ()) if is_over_all_initiators(result["top"])]
        lead = stored["leading_total"]
        overall.sort(key=lambda result: (result["top"] != lead, result["top"] == WHOLE_PLANT))
        overall = [result | {"has_successes": result["top"] == WHOLE_PLANT != lead} for result in overall]
        if self._settings.tops:
            return [*stored["results"], *further]
        listed = {result["top"] for result in overall}
        judged = [result for result in further if result["target"] and result["top"] not in listed]
        return [*overall, *stored["results"], *judged]

    def _rows(self, file: str, shown: str) -> list[IndexRow]:
        outcome = self._outcomes[file]
        if outcome.status == "failed":
            errors = "; ".join(outcome.errors[:_MOST_ERRORS_IN_THE_INDEX])
            return [IndexRow(shown, "failed", message=errors.replace(file, shown))]
        conditions = self._conditions[file]
        rows = [
            _row(shown, outcome, result, self._caveats[file])._replace(conditions=conditions)
            for result in self._results[file]
        ]
        return rows or [IndexRow(shown, outcome.status, outcome.report or "")]


def _identity(name: str, sha256: str, encoding: str) -> list[str]:
    """What makes two sources the same. The same bytes in another encoding are another text."""
    return [name, sha256, encoding] if encoding else [name, sha256]


def _candidate_names(stem: str, tag: str) -> Iterator[str]:
    """File names for a report, without end, the plainest first."""
    yield f"{stem}.pdf"
    yield f"{stem}.{tag}.pdf"
    for number in count(2):
        yield f"{stem}.{tag}-{number}.pdf"


def _row(shown: str, outcome: Outcome, result: _StoredResult, caveats: int) -> IndexRow:
    figures = result["frequency"] or result["probability"]
    estimate = from_data(Estimate, figures) if figures else None
    cut_sets = result["cut_sets"]["count"] if result["cut_sets"] else None
    is_total = is_over_all_initiators(result["top"])
    remarks = []
    if result["frequency"]:
        remarks.append("a frequency")
    elif not result["probability"]:
        remarks.append("events or initiators lack data" if is_total else "events lack data")
    elif is_total:
        remarks.append("a sum of conditional probabilities")
    if result["cut_sets"] and not result["cut_sets"]["complete"]:
        remarks.append("cut sets truncated")
    if target := result.get("target"):
        remarks.append(f"target {target['verdict']}")
    if result.get("has_successes"):
        remarks.append("includes successes, so it is no measure of risk")
    if caveats:
        remarks.append(f"the report has {counted(caveats, 'caveat')}")
    row = IndexRow(
        shown, outcome.status, outcome.report or "", result["top"], estimate, cut_sets, "; ".join(remarks)
    )
    answer = from_data(Answer, result["answer"] | dict.fromkeys(("cut_sets", "importance", "uncertainty")))
    return row._replace(answer=answer, is_frequency=bool(result["frequency"]))
