"""The options that several commands share, in groups that each make one object."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import TYPE_CHECKING, Annotated, Any, Literal, NamedTuple, TypeVar

import typer

from ftconv._analysis.methods.table import METHODS
from ftconv._analysis.settings import Basis, CutSetMethod, Settings, Success
from ftconv._cli.terminal import standard_input
from ftconv._errors import bad_input
from ftconv._formats.loading import load_files
from ftconv._input import text
from ftconv._model.measures import Measure
from ftconv._model.model import Model
from ftconv._pdf.document import Document
from ftconv._workers.placement import Placement

_T = TypeVar("_T")

if TYPE_CHECKING:
    Method = str
else:
    Method = Literal[tuple(METHODS)]  # so that the help lists them


def option(panel: str, help: str, *names: str, metavar: str | None = None, **more: Any) -> Any:
    """An option in a panel of the help."""
    return typer.Option(*names, help=help, metavar=metavar, rich_help_panel=panel, show_default=False, **more)


def parsed(name: str, convert: Callable[[str], _T], typed: str | None) -> _T | None:
    """An option's value, read as the readers read numbers."""
    try:
        return None if typed is None else convert(typed)
    except ValueError as error:
        raise bad_input(f"{name}: {error}") from None


Models = Annotated[
    list[str],
    typer.Argument(
        metavar="MODEL...", help="The files of one model; - is standard input.", show_default=False
    ),
]
Encoding = Annotated[
    str | None,
    option("Model", "The encoding of text files that are not UTF-8, such as cp1251.", metavar="NAME"),
]
Tops = Annotated[
    list[str] | None, option("Model", "A top event; repeatable. Default: all tops.", "--top", metavar="NAME")
]
MissionTime = Annotated[
    str | None,
    option("Model", "Hours, or with a unit: 2y. Default: the model's own, else 8760.", metavar="TIME"),
]
MeasureName = Annotated[
    str | None,
    option(
        "Requirements",
        f"The figure that leads: {', '.join(Measure)}. Default: the one that fits the model.",
        metavar="NAME",
    ),
]
Listed = Annotated[
    str, option("Cut sets", "How many ranked sets to list. Default: 100.", "--list", metavar="N|all")
]
TimeLimit = Annotated[
    str,
    option("Limits", "Time for the whole run: seconds, or with a unit: 2min. Default: 60.", metavar="TIME"),
]
MemoryLimit = Annotated[
    str | None, option("Limits", "Memory for the whole run. Default: half of the machine's.", metavar="MB")
]


class Reader(NamedTuple):
    """How model files are read."""

    format: str | None
    data: list[str]
    encoding: str | None

    def load(self, paths: list[str]) -> Model:
        """The model in these files."""
        return load_files(paths, self.data, self.format, standard_input, self.encoding)


def reader(
    source_format: Annotated[
        str | None,
        option("Model", "The input format, if the extension does not tell.", "--from", metavar="FORMAT"),
    ] = None,
    data: Annotated[
        list[str] | None, option("Model", "Event data from CSV or XLSX; repeatable.", metavar="FILE")
    ] = None,
    encoding: Encoding = None,
) -> Reader:
    """The options for reading."""
    return Reader(source_format, data or [], encoding)


def placing(
    jobs: Annotated[
        int | None,
        option("Limits", "The number of local processes. Default: one for each core.", metavar="N", min=1),
    ] = None,
    scheduler: Annotated[
        str | None,
        option("Limits", "Solve event trees, or run a batch, on this Dask cluster.", metavar="ADDRESS"),
    ] = None,
) -> Placement:
    """Where the work runs."""
    return Placement(jobs, scheduler)


def comparing(
    tops: Tops = None,
    mission_time: MissionTime = None,
    measure: MeasureName = None,
    listed: Listed = "100",
    time_limit: TimeLimit = "60",
    memory_limit: MemoryLimit = None,
) -> Settings:
    """The settings that `diff` shares with an analysis."""
    return Settings(
        tops=tops or (),
        listed=None if listed.lower() == "all" else parsed("--list", text.whole_number, listed),
        mission_time=mission_time,
        measure=measure,
        time_limit=time_limit,
        memory_limit=parsed("--memory-limit", text.number, memory_limit),
    )


def with_groups(**groups: Callable[..., object]) -> Callable[[Callable[..., _T]], Callable[..., _T]]:
    """Put each group's options in the place of the argument that it is named for, and pass what it makes."""

    def decorate(command: Callable[..., _T]) -> Callable[..., _T]:
        members = {name: inspect.signature(group).parameters for name, group in groups.items()}

        @wraps(command)
        def expanded(**given: Any) -> _T:
            made = {}
            for name, group in groups.items():
                arguments = {key: given.pop(key) for key in members[name]}
                made[name] = group(**arguments)
            return command(**given, **made)

        own = inspect.signature(command).parameters
        parameters = [parameter for name, parameter in own.items() if name not in groups]
        for of_group in members.values():
            parameters += of_group.values()
        # Only as keywords may parameters with and without defaults come in any order.
        parameters = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in parameters]
        expanded.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        expanded.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return expanded

    return decorate


@with_groups(basic=comparing)
def analysing(
    basic: Settings,
    method: Annotated[
        Method, option("Method", "How the probability is computed. Default: auto.", case_sensitive=False)
    ] = "auto",
    basis: Annotated[
        Basis,
        option(
            "Method", "Whether sdp and ie use cut sets or path sets. Default: cuts.", case_sensitive=False
        ),
    ] = "cuts",
    success: Annotated[
        Success,
        option(
            "Method",
            "How success branches of event trees are computed; SAPHIRE uses delete-term. Default: exact.",
            case_sensitive=False,
        ),
    ] = "exact",
    ie_terms: Annotated[
        int | None, option("Method", "Stop inclusion-exclusion after its M-th sum.", metavar="M")
    ] = None,
    cut_sets: Annotated[
        CutSetMethod,
        option("Cut sets", "How cut sets are found; none gives the probability only.", case_sensitive=False),
    ] = "auto",
    path_sets: Annotated[bool, option("Cut sets", "List minimal path sets too.", "--path-sets")] = False,
    max_order: Annotated[
        int | None, option("Cut sets", "Keep cut sets of at most K events.", metavar="K")
    ] = None,
    cutoff: Annotated[
        str | None, option("Cut sets", "Keep cut sets of probability at least P.", metavar="P")
    ] = None,
    overrides: Annotated[
        list[str] | None,
        option(
            "Model",
            "Override an event, a gate or a parameter, as in PumpA=true or P1.mttf=2y; repeatable.",
            "--set",
            metavar="NAME=VALUE",
        ),
    ] = None,
    sweep: Annotated[
        list[str] | None,
        option(
            "What if",
            "Repeat the result for each value, or over a range: P=1e-4..1e-2:9log.",
            metavar="NAME=V,V",
        ),
    ] = None,
    target: Annotated[
        list[str] | None,
        option(
            "Requirements",
            "Exit with 1 unless it is met: 'pfd<=1e-3', 'availability>=99.9%', '*/Fire<=1e-5'. Repeatable.",
            metavar="TARGET",
        ),
    ] = None,
    curve: Annotated[
        int | None,
        option(
            "Time and uncertainty",
            "The probability at N times over the mission, with PFDavg and PFH.",
            metavar="N",
        ),
    ] = None,
    samples: Annotated[
        int | None, option("Time and uncertainty", "Uncertainty from N Latin hypercube samples.", metavar="N")
    ] = None,
    seed: Annotated[
        int, option("Time and uncertainty", "The seed of the samples. Default: 0.", metavar="S")
    ] = 0,
) -> Settings:
    """The settings of an analysis."""
    if sweep and len(sweep) > 1:
        raise bad_input("--sweep is given more than once; a run sweeps one name, or one pattern")
    return replace(
        basic,
        method=method,
        basis=basis,
        success=success,
        ie_terms=ie_terms,
        cut_sets=cut_sets,
        path_sets=path_sets,
        max_order=max_order,
        cutoff=parsed("--cutoff", text.number, cutoff),
        overrides=overrides_in(overrides),
        sweep=sweep[0] if sweep else {},
        target=target,
        curve=curve,
        samples=samples,
        seed=seed,
    )


def printing(
    title: Annotated[str, option("Document", "Default: the model's label or name.", metavar="TEXT")] = "",
    author: Annotated[str, option("Document", "Printed on page one.", metavar="TEXT")] = "",
    project: Annotated[str, option("Document", "Printed on every page.", metavar="TEXT")] = "",
    revision: Annotated[str, option("Document", "Printed on every page.", metavar="TEXT")] = "",
    paper: Annotated[
        Literal["a4", "letter"], option("Document", "Default: a4.", case_sensitive=False)
    ] = "a4",
    fonts: Annotated[
        list[str] | None,
        option("Document", "A TrueType font for other scripts; repeatable.", "--font", metavar="FILE"),
    ] = None,
    tree_pages: Annotated[
        int | None,
        option("Document", "Pages for drawings. Default: 20, and 1 for each further top.", metavar="N"),
    ] = None,
    sections: Annotated[
        list[str] | None,
        option(
            "Document", "Print only these, such as cut-sets,drawings, beside the answer.", metavar="NAMES"
        ),
    ] = None,
    omit: Annotated[
        list[str] | None, option("Document", "Leave these out, such as methods,working.", metavar="NAMES")
    ] = None,
    cover: Annotated[
        str | None,
        option("Document", "A TOML file with a number, a logo, boxes to sign and the scope.", metavar="FILE"),
    ] = None,
) -> Document:
    """The options of a report."""
    return Document(
        title=title,
        author=author,
        project=project,
        revision=revision,
        paper=paper,
        fonts=fonts or (),
        tree_pages=tree_pages,
        sections=sections or (),
        omit=omit or (),
        cover=cover,
    )


def overrides_in(typed: list[str] | None) -> dict[str, str]:
    """The names and values of all `--set` options."""
    return dict(map(_override, typed or ()))


def _override(typed: str) -> tuple[str, str]:
    name, _, value = typed.rpartition("=")
    if not name.strip():
        raise bad_input(f"--set {typed}: write it as NAME=VALUE")
    return name.strip(), value
