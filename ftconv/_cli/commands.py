"""The commands, a few lines each."""

import os
import sys
from collections import Counter
from typing import Annotated

import typer

from ftconv import _api
from ftconv._analysis.dynamic.replacing import divided
from ftconv._analysis.event_trees.checks import walked
from ftconv._analysis.results import Results
from ftconv._analysis.run.stages import run
from ftconv._analysis.run.study import with_plain_blocks
from ftconv._analysis.settings import Settings
from ftconv._analysis.what_if.targets import check_names, verdict_on
from ftconv._archive.verification import verdict_of
from ftconv._cli import options, terminal
from ftconv._cli.options import MissionTime, Models, Reader, with_groups
from ftconv._cli.status import BAD_INPUT, DIFFERENT, SUCCESS, TARGET_NOT_MET
from ftconv._diff.comparison import compare
from ftconv._errors import LimitError, OutputError, counted
from ftconv._input.files import check_target, write_set
from ftconv._kernel import is_compiled
from ftconv._model.expressions.dependence import unset_problems
from ftconv._model.validation import cautions
from ftconv._output.conversion import converted
from ftconv._output.difference import as_json, as_text, is_open_for_its_structure
from ftconv._output.extensions import misnamed
from ftconv._output.registry import FileFormat, file_pieces, format_for
from ftconv._pdf.document import Document, cover_paths
from ftconv._version import VERSION
from ftconv._views.answers import all_verdicts, targets_are
from ftconv._views.listing import Listing
from ftconv._views.run import RunView
from ftconv._views.wording import printable
from ftconv._workers.placement import Placement

_MOST_REASONS = 3  # for undecided verdicts, on standard error

app = typer.Typer(
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

Json = Annotated[bool, typer.Option("--json", help="Write JSON.")]
Verbose = Annotated[
    bool, typer.Option("-v", "--verbose", help="Log which engine solved what, and where time went.")
]


def _version(wanted: bool) -> None:
    if wanted:
        terminal.show(f"ftconv {VERSION} (kernel: {'compiled' if is_compiled() else 'pure Python'})\n")
        raise typer.Exit


@app.callback(epilog="Example: ftconv report model.xml")
def main(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Fault trees and reliability block diagrams: cut sets, guaranteed bounds, conversion and reports."""


@app.command(epilog="Example: ftconv report plant.xml --max-order 4 -o plant.pdf")
@with_groups(
    reader=options.reader, settings=options.analysing, document=options.printing, placement=options.placing
)
def report(
    models: Models,
    reader: Reader,
    settings: Settings,
    placement: Placement,
    document: Document,
    output: Annotated[
        str | None,
        typer.Option("-o", "--output", metavar="FILE", help="Default: the first model's name with .pdf."),
    ] = None,
    verbose: Verbose = False,
) -> None:
    """Write a PDF report with ranked cut sets and guaranteed bounds."""
    from ftconv._archive.writing import report_of

    first, last = (os.path.splitext(path)[1].lower() for path in (models[0], models[-1]))
    if not output and last == ".pdf" and first != ".pdf":
        terminal.warn(
            [f"{models[-1]} is taken as a part of the model; to write the report there, put -o before it"]
        )
    model = reader.load(models)
    path = output or _report_name(models[0])
    _check_output(path, [*model.paths, *cover_paths(document)], binary=True)
    terminal.warn(misnamed(path, "pdf"))
    with terminal.progress_line(verbose) as progress:
        pdf, results = report_of(model, settings, document, progress, terminal.STARTED, placement=placement)
    terminal.warn(results.warnings)
    status = _judged(results)
    with terminal.output(path, model.paths, status) as stream:
        stream.write(pdf)
    if path != "-":
        terminal.show(f"Wrote {printable(path)}\n", status=status)
    raise typer.Exit(status)


@app.command(epilog="Example: ftconv analyze bridge.dot --method sdp --path-sets")
@with_groups(reader=options.reader, settings=options.analysing, placement=options.placing)
def analyze(
    models: Models,
    reader: Reader,
    settings: Settings,
    placement: Placement,
    format: Annotated[
        FileFormat | None,
        typer.Option(case_sensitive=False, help="Default: by the output's extension, else text."),
    ] = None,
    json: Json = False,
    output: Annotated[
        str,
        typer.Option("-o", "--output", metavar="FILE", help="Default: standard output.", show_default=False),
    ] = "-",
    verbose: Verbose = False,
) -> None:
    """Print minimal cut sets, the probability with its bounds, and importance."""
    if json and format not in (None, "json"):
        raise OutputError(f"--json and --format {format} contradict each other; give one of them")
    chosen = format_for(output, "json" if json else format)
    model = reader.load(models)
    _check_output(output, model.paths, binary=chosen == "xlsx")
    terminal.warn(misnamed(output, chosen))
    with terminal.progress_line(verbose) as progress:
        results = run(model, settings, progress, started=terminal.STARTED, placement=placement)
    terminal.warn(results.warnings)
    listing = Listing(terminal.STARTED + settings.time_limit)
    status = _judged(results)
    with terminal.output(output, model.paths, status) as stream:
        encoding = sys.stdout.encoding if chosen == "text" and output == "-" else "utf-8"
        for piece in file_pieces(results, chosen, listing, encoding):
            stream.write(piece)
    terminal.warn(listing.warnings)
    raise typer.Exit(status)


@app.command(epilog="Example: ftconv convert bridge.dot -o bridge.xml --strict")
@with_groups(reader=options.reader)
def convert(
    models: Models,
    reader: Reader,
    output: Annotated[
        str, typer.Option("-o", "--output", metavar="FILE", help="The file to write; - is standard output.")
    ],
    to: Annotated[
        str | None,
        typer.Option(
            metavar="FORMAT",
            help="xml, dot, json, dft, ftp, mard, csv, tsv, tree-csv, tree-tsv, xlsx, svg or png."
            " Default: by extension.",
        ),
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Write nothing if anything would be lost.")
    ] = False,
    mission_time: MissionTime = None,
    paper: Annotated[
        str | None,
        typer.Option(
            metavar="SIZE",
            help="Cut a drawing into sheets: a4, a3, letter, or such as a4-landscape."
            " Default: a4 for PNG, and one picture for SVG.",
        ),
    ] = None,
    fonts: Annotated[
        list[str] | None,
        typer.Option("--font", metavar="FILE", help="A TrueType font for a PNG's other scripts; repeatable."),
    ] = None,
) -> None:
    """Write a model in another format, and say what that format cannot store."""
    model = reader.load(models)
    inputs = [*model.paths, *(fonts or ())]
    _check_output(output, inputs, binary=(to or "").lower() in ("xlsx", "png"))
    terminal.warn(model.warnings)
    content, losses = converted(model, output, to, strict, mission_time, paper, fonts or ())
    terminal.warn(losses)
    if isinstance(content, dict):
        write_set(output, content, inputs)
    else:
        with terminal.output(output, inputs) as stream:
            stream.write(content)


@app.command(epilog="Example: ftconv validate tree.xml events.xml")
@with_groups(reader=options.reader)
def validate(models: Models, reader: Reader) -> None:
    """List every problem of a model, with file and line."""
    model = reader.load(models)
    terminal.warn(cautions(model))
    expanded = with_plain_blocks(model)
    if expanded.is_dynamic and not unset_problems(model):
        divided(expanded)
    counts = {"top": len(model.tops), "gate": len(model.gates), "basic event": len(model.basic_events)}
    if model.dynamic_gates():
        counts["dynamic gate"] = len(model.dynamic_gates())
    if model.dependencies:
        counts["dependency"] = len(model.dependencies)
    if not model.plant:
        terminal.warn(check_names(model, model.targets, ()))
    else:
        sequences, warnings = walked(model, model.plant)
        terminal.warn(warnings)
        if model.plant.event_trees:
            counts["event tree"] = len(model.plant.event_trees)
        if sequences:
            counts["sequence"] = sequences
    parts = ", ".join(counted(count, noun) for noun, count in counts.items())
    terminal.show(f"The model is valid: {parts}.\n")


@app.command(epilog="Example: ftconv diff plant.xml plant.ftp")
@with_groups(settings=options.comparing, placement=options.placing)
def diff(
    old: Annotated[str, typer.Argument(metavar="OLD", help="A model in any format.")],
    new: Annotated[str, typer.Argument(metavar="NEW", help="A model in any format.")],
    settings: Settings,
    placement: Placement,
    json: Json = False,
    source_format: Annotated[
        str | None, typer.Option("--from", metavar="FORMAT", help="The format of both files.")
    ] = None,
    encoding: options.Encoding = None,
    overrides: Annotated[
        list[str] | None,
        typer.Option(
            "--set", metavar="NAME=VALUE", help="Override a value in NEW, as analyze does; repeatable."
        ),
    ] = None,
) -> None:
    """Prove that two models have the same logic and data, or show how they differ."""
    reader = Reader(source_format, data=[], encoding=encoding)
    old_model = reader.load([old])
    new_model = reader.load([new])
    terminal.warn([*old_model.warnings, *new_model.warnings])
    new_values = options.overrides_in(overrides)
    difference = compare(old_model, new_model, settings, terminal.STARTED, placement, new_values)
    status = SUCCESS if difference.same else DIFFERENT
    if json:
        with terminal.output("-", status=status) as stream:
            stream.write(as_json(difference).encode())
    else:
        terminal.show(as_text(difference), status=status)
    if is_open_for_its_structure(difference):
        raise LimitError("cannot decide whether the dynamic logic is equal; compare its gates yourself")
    if difference.same is None:
        raise LimitError(
            "cannot decide within the time and memory limits whether the logic is equal;"
            " raise --time-limit, or choose a"
            " --top"
        )
    raise typer.Exit(status)


@app.command(epilog="Example: ftconv verify plant.pdf")
@with_groups(placement=options.placing)
def verify(
    pdf: Annotated[str, typer.Argument(metavar="REPORT.pdf", help="A report that ftconv wrote.")],
    placement: Placement,
) -> None:
    """Check that a report's pages, results and embedded model still agree."""
    from ftconv._archive.verify import verify_report

    found = verify_report(pdf, terminal.standard_input, placement)
    status = 1 if found else 0
    lines = [*found, *(f"Note: {remark}" for remark in found.remarks), f"{pdf} {verdict_of(found)}."]
    terminal.show("".join(f"{printable(line)}\n" for line in lines), status=status)
    raise typer.Exit(status)


@app.command(epilog="Example: ftconv batch models/ -o reports/ --jobs 4")
@with_groups(
    reader=options.reader, settings=options.analysing, document=options.printing, placement=options.placing
)
def batch(
    paths: Annotated[
        list[str], typer.Argument(metavar="PATH...", help="Model files, and folders to search for them.")
    ],
    reader: Reader,
    settings: Settings,
    placement: Placement,
    document: Document,
    output: Annotated[
        str, typer.Option("-o", "--output", metavar="FOLDER", help="Where the reports and their index go.")
    ],
) -> None:
    """Write a report for each model, in parallel, and an index."""
    terminal.warn(misnamed(output, "folder"))
    with terminal.progress_bar() as progress:
        outcomes = _api.batch(
            paths,
            output,
            settings,
            document,
            data=reader.data,
            format=reader.format,
            encoding=reader.encoding,
            jobs=placement.jobs,
            scheduler=placement.scheduler,
            progress=progress,
        )
    for outcome in outcomes:
        terminal.warn(f"{outcome.model}: {warning}" for warning in outcome.warnings)
        for line in outcome.errors:
            terminal.say(line)
    tally = Counter(outcome.status for outcome in outcomes)
    summary = f"{tally['written']} written, {tally['current']} skipped as current, {tally['failed']} failed"
    index = os.path.join(output, "index.pdf")
    not_met = [outcome for outcome in outcomes if outcome.verdict not in (None, "met")]
    for outcome in not_met:
        terminal.say(f"{outcome.model}: the target is {outcome.verdict}")
    status = TARGET_NOT_MET if not_met else SUCCESS
    if tally["failed"]:
        status = BAD_INPUT
    terminal.show(f"{summary}; the index is {printable(index)}\n", status=status)
    raise typer.Exit(status)


def _judged(results: Results) -> int:
    """The exit status that the targets give. Those that are not met are told on standard error."""
    verdict = verdict_on(results)
    if verdict in (None, "met"):
        return SUCCESS
    verdicts = all_verdicts(RunView(results))
    terminal.say(f"{targets_are(verdicts).replace('The', 'the', 1)}{verdict}")
    undecided = [judged for judged in verdicts if judged.check.verdict == "undecided"]
    for judged in undecided[:_MOST_REASONS]:
        terminal.say(f"'{judged.of.name}' is undecided: {judged.reason}")
    return TARGET_NOT_MET


def _report_name(model_path: str) -> str:
    """The model's file name with .pdf, in the working directory."""
    if model_path == "-":
        return "stdin.pdf"
    stem, _ = os.path.splitext(os.path.basename(model_path))
    return f"{stem}.pdf"


def _check_output(path: str, inputs: list[str], binary: bool) -> None:
    if path != "-":
        check_target(path, inputs)
    elif binary and sys.stdout and sys.stdout.isatty():
        raise OutputError("this output cannot be shown in a terminal; name a file with -o, or redirect it")
