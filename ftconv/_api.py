"""The public functions. Those on reports import the PDF libraries only when they are called."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, SupportsFloat, TypeAlias

from ftconv._analysis.results import Progress, Results
from ftconv._analysis.run.stages import run
from ftconv._analysis.settings import Settings
from ftconv._archive.verification import Verification
from ftconv._diff.comparison import compare
from ftconv._diff.differences import Difference
from ftconv._formats.loading import load_files
from ftconv._input.files import check_target, write_set, writing
from ftconv._model.model import Model
from ftconv._output.conversion import converted
from ftconv._output.extensions import misnamed
from ftconv._output.registry import FileFormat, ResultFormat, file_pieces, format_for, pieces
from ftconv._pdf.document import Document, cover_paths
from ftconv._views.listing import Listing
from ftconv._workers.placement import Placement

if TYPE_CHECKING:
    from ftconv._batch.running import Outcome

Path: TypeAlias = str | os.PathLike[str]


def load(
    *paths: Path, data: Path | Iterable[Path] = (), format: str | None = None, encoding: str | None = None
) -> Model:
    """Read one model from one or more files, and lay the event tables in `data` over it.

    Args:
        paths: The files of the model, or the folder of a MAR-D set.
        data: CSV or XLSX files with failure data.
        format: The name of the files' format, if neither extension nor content tells it.
        encoding: Such as "cp1251", for text files which are not UTF-8 and have no byte-order mark.

    Raises:
        InputError: With every problem that was found, and its file and line.

    >>> import pathlib
    >>> _ = pathlib.Path("line.dot").write_text("digraph { in -> A -> out; A [q=0.1] }")
    >>> load("line.dot").tops
    ['line']
    """
    return load_files([os.fspath(path) for path in paths], _paths(data), format, encoding=encoding)


def analyze(
    model: Model | Path,
    settings: Settings | None = None,
    *,
    progress: Callable[[Progress], None] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Results:
    """Find the minimal cut sets and the probability of each top.

    Args:
        model: A model, or the path of its file.
        settings: What to compute, and within which limits.
        progress: It is called with a `Progress` about ten times a second.
        jobs: The most processes for a large plant; by default one for each core.
        scheduler: The address of a Dask cluster to use instead. Neither changes a result.

    Raises:
        InputError: If the file is wrong, or the settings do not fit the model.
        LimitError: If a method that the settings name cannot finish.

    >>> import ftconv
    >>> model = ftconv.loads("digraph Top { in -> {A B} -> out; A [q=0.5]; B [q=0.25] }")
    >>> analyze(model)
    <Results 'Top': probability 0.125>
    """
    return run(_model(model), settings or Settings(), progress, placement=Placement(jobs, scheduler))


def render(results: Results, format: ResultFormat = "text") -> str:
    """The text that `ftconv analyze --format` prints.

    Args:
        results: What `analyze` or `report` gave.
        format: "text", "json", "csv", "xml" or "open-psa".

    Raises:
        InputError: For another format.

    >>> import ftconv
    >>> model = ftconv.loads("digraph Top { in -> {A B} -> out; A [q=0.5]; B [q=0.25] }")
    >>> render(analyze(model), "csv").splitlines()[1]
    'Top,probability,,,,8760.0,0.125,0.125,0.125,exact; method auto'
    """
    return "".join(pieces(results, format, Listing()))


def export(results: Results, path: Path, *, format: FileFormat | None = None) -> list[str]:
    """Write results to a file, as `ftconv analyze -o` does, and return the warnings about that file.

    Args:
        results: What `analyze` or `report` gave.
        path: The file to write. It is never one that the model was read from.
        format: "xlsx" for an Excel workbook, or a format of `render`. By default the extension decides.

    Raises:
        InputError: For another format.
        OutputError: If the file cannot be written.

    >>> import ftconv
    >>> model = ftconv.loads("digraph Top { in -> {A B} -> out; A [q=0.5]; B [q=0.25] }")
    >>> export(analyze(model), "pair.xlsx")
    []
    """
    chosen = format_for(os.fspath(path), format)
    listing = Listing()
    with writing(os.fspath(path), results.model.paths) as stream:
        stream.writelines(file_pieces(results, chosen, listing))
    return [*misnamed(os.fspath(path), chosen), *listing.warnings]


def report(
    model: Model | Path,
    path: Path,
    settings: Settings | None = None,
    document: Document | None = None,
    *,
    progress: Callable[[Progress], None] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Results:
    """Analyse a model, write the PDF report, and return the results.

    Args:
        model: A model, or the path of its file.
        path: The file to write. It is never one that the model was read from.
        settings: What to compute, and within which limits.
        document: The title, the author, the paper and so on.
        progress: It is called with a `Progress` about ten times a second.
        jobs: The most processes for a large plant; by default one for each core.
        scheduler: The address of a Dask cluster to use instead. Neither changes a result.

    Raises:
        InputError, LimitError: As `analyze` does.
        OutputError: If the file cannot be written, or would embed too much.

    >>> import ftconv
    >>> model = ftconv.loads("digraph Top { in -> {A B} -> out; A [q=0.5]; B [q=0.25] }")
    >>> report(model, "pair.pdf", document=Document(revision="B"))
    <Results 'Top': probability 0.125>
    """
    from ftconv._archive.writing import report_of

    model = _model(model)
    document = document or Document()
    check_target(os.fspath(path), [*model.paths, *cover_paths(document)])
    pdf, results = report_of(
        model, settings or Settings(), document, progress, placement=Placement(jobs, scheduler)
    )
    with writing(os.fspath(path), model.paths) as stream:
        stream.write(pdf)
    if warnings := misnamed(os.fspath(path), "pdf"):
        return replace(results, warnings=(*results.warnings, *warnings))
    return results


def save(
    model: Model | Path,
    path: Path,
    *,
    format: str | None = None,
    strict: bool = False,
    mission_time: SupportsFloat | str | None = None,
    paper: str | None = None,
    fonts: Path | Iterable[Path] = (),
) -> list[str]:
    """Write a model or its drawing in the format that `format` or the extension names.

    It returns a line for each kind of thing that the format lost, and for each warning about the file.

    Args:
        model: A model, or the path of its file.
        path: The file to write. It is never one that the model was read from.
        format: Such as "xml", or "svg" or "png" for a drawing.
        strict: Whether any loss is an error.
        mission_time: The one to write, or to evaluate laws at: hours, or a text such as "2y".
        paper: Cuts a drawing into sheets of "a4", "a3" or "letter", or such as "a4-landscape". A PNG is
            on "a4" by default. The sheets after tree.png are tree-2.png and so on.
        fonts: TrueType files for a PNG with scripts other than Latin, Greek and Cyrillic.

    Raises:
        InputError: If the model's file, the format, the mission time or the paper is wrong.
        OutputError: If the logic does not fit or, with `strict`, anything is lost. Nothing is written.

    >>> import ftconv
    >>> model = ftconv.loads("digraph Top { in -> {A B} -> out; A [q=0.5]; B [q=0.25] }")
    >>> save(model, "pair.json", strict=True)
    []
    """
    model = _model(model)
    inputs = [*model.paths, *_paths(fonts)]
    check_target(os.fspath(path), inputs)
    content, losses = converted(model, os.fspath(path), format, strict, mission_time, paper, _paths(fonts))
    if isinstance(content, dict):
        write_set(os.fspath(path), content, inputs)
    else:
        with writing(os.fspath(path), inputs) as stream:
            stream.write(content)
    return losses


def diff(
    old: Model | Path,
    new: Model | Path,
    settings: Settings | None = None,
    *,
    overrides: Mapping[str, float | str] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Difference:
    """Compare the logic and the data of two models.

    Args:
        old: A model, or the path of its file or report.
        new: Likewise.
        settings: Its tops, times, limits and `listed` apply.
        overrides: Values that are set in `new` alone, as in `Settings`.
        jobs: The most processes for a large plant; by default one for each core.
        scheduler: The address of a Dask cluster to use instead. Neither changes a result.

    Raises:
        InputError: If a file is wrong, or the settings do not fit the models.

    >>> import ftconv
    >>> model = ftconv.loads("digraph Top { in -> {A B} -> out; A [q=0.5]; B [q=0.25] }")
    >>> diff(model, ftconv.changed(model, ftconv.Event("A", q=0.1))).same
    False
    """
    placement = Placement(jobs, scheduler)
    return compare(_model(old), _model(new), settings or Settings(), None, placement, overrides)


def verify(path: Path, *, jobs: int | None = None, scheduler: str | None = None) -> Verification:
    """Check a report against the model in it, and return what differs: an empty list, if it is consistent.

    The list's `remarks` say what could be checked only loosely, and which figures this release corrects.

    Args:
        path: The PDF.
        jobs: The most processes for a large plant; by default one for each core.
        scheduler: The address of a Dask cluster to use instead. Neither changes a result.

    Raises:
        InputError: For a file that is no report.

    >>> import ftconv
    >>> model = ftconv.loads("digraph Top { in -> {A B} -> out; A [q=0.5]; B [q=0.25] }")
    >>> _ = report(model, "pair.pdf")
    >>> verify("pair.pdf")
    []
    """
    from ftconv._archive.verify import verify_report

    return verify_report(os.fspath(path), placement=Placement(jobs, scheduler))


def batch(
    paths: Path | Iterable[Path],
    folder: Path,
    settings: Settings | None = None,
    document: Document | None = None,
    *,
    data: Path | Iterable[Path] = (),
    format: str | None = None,
    encoding: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> list[Outcome]:
    """Write a report for each model in these files and folders, and an index. A bad model stops no other.

    Args:
        paths: Files and folders of models.
        folder: Where the reports go. One that is still current is kept.
        settings, document: As for `report`, for all models.
        data, format, encoding: As for `load`, for all models.
        jobs: The most processes; by default one for each core.
        scheduler: The address of a Dask cluster to use instead.
        progress: It is given the number of models that are done, and that of all.

    Raises:
        InputError: If there is no model to report on.
        OutputError: If the folder cannot be written.

    >>> import ftconv
    >>> model = ftconv.loads("digraph Top { in -> {A B} -> out; A [q=0.5]; B [q=0.25] }")
    >>> _ = save(model, "pair.dot")
    >>> [outcome.status for outcome in batch("pair.dot", "reports", jobs=1)]
    ['written']
    """
    from ftconv._batch.running import Batch

    job = Batch(
        os.fspath(folder), settings or Settings(), document or Document(), _paths(data), format, encoding
    )
    return job.run(_paths(paths), Placement(jobs, scheduler), progress or (lambda done, total: None))


def _model(model: Model | Path) -> Model:
    return model.as_drawn if isinstance(model, Model) else load(model)


def _paths(paths: Path | Iterable[Path]) -> list[str]:
    return [os.fspath(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)]
