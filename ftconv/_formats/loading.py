"""From files to one checked model."""

import os
import posixpath
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

from ftconv._errors import InputError, Location, Problem, bad_input
from ftconv._formats import registry
from ftconv._formats.codec import Codec, ReportCodec, SetCodec, TableCodec
from ftconv._formats.frequencies import check_units, settle_unit
from ftconv._formats.reading import MissingIncludeError, Reading, Unchecked
from ftconv._input import limits, text
from ftconv._input.bare_rates import certain_rates
from ftconv._input.files import read_file
from ftconv._input.overrides.replaced import by_data_file
from ftconv._model.diagrams.composite import expand_composites, has_standby
from ftconv._model.event_trees.plant_validation import frequency_warnings, plant_warnings
from ftconv._model.laws.time_unit import FORMAT_WITHOUT_UNIT
from ftconv._model.model import Model, Replacement, Source
from ftconv._model.trees.dynamic_parts import dormancy_warnings
from ftconv._model.validation import problems_in, route_warnings

_COVER_ROLES = ("cover", "logo")


def load_files(
    paths: Sequence[str],
    data: Sequence[str] = (),
    format_name: str | None = None,
    standard_input: Callable[[], bytes] | None = None,
    encoding: str | None = None,
) -> Model:
    """The model in these files, with the event data of the files in `data` laid over it."""
    if not paths:
        raise bad_input("no model file was named")
    paths = [file for path in paths for file in _files_meant_by(path)]
    encoding = text.encoding_named(encoding) if encoding else ""
    stored: list[Source] = []
    named: list[Source] = []
    of_covers: list[Source] = []
    for role, path in [*(("model", path) for path in paths), *(("data", path) for path in data)]:
        if path == "-" and standard_input:
            source = Source("stdin", standard_input(), role, "", "<stdin>", encoding)
        else:
            name = os.fsencode(os.path.basename(path)).decode(errors="replace")
            source = Source(name, read_file(path), role, "", path, encoding)
        found = registry.for_source(source, format_name if role == "model" else None)
        if role == "data" and found.is_report:
            raise bad_input(
                "a report is a model, not event data; give --data a CSV or XLSX file", Location(path)
            )
        codec = found.codec
        parts = (
            codec.unpack(source) if isinstance(codec, ReportCodec) else [source._replace(format=found.name)]
        )
        of_covers += [part for part in parts if part.role in _COVER_ROLES]
        parts = [part for part in parts if part.role not in _COVER_ROLES]
        parts = [part._replace(encoding=part.encoding or encoding) for part in parts]
        if {part.name for part in parts} & {other.name for other in [*named, *stored]}:
            parts = [part._replace(name=f"{len(named) + 1}/{part.name}") for part in parts]
        stored += [part for part in parts if part.role == "include"]
        named += [part for part in parts if part.role != "include"]
    includes = _Includes(stored, on_disk={source.name for source in named if source.path in paths})
    model = _read(named, includes)
    model.cover_files = tuple(of_covers)
    model.paths = [os.path.abspath(path) for path in [*paths, *data, *includes.paths] if path != "-"]
    return model


def load_sources(
    sources: Sequence[Source], spellings: Iterable[str] = (), *, may_be_old: bool = True
) -> Model:
    """The model in files that are already in memory, with all that they include.

    A set of files whose names ignore letter case takes those in `spellings` as they are spelled there.
    Without `may_be_old`, a word of DOT that cannot be applied is an error, and not a note of release 0.1.0.
    """
    includes = _Includes([source for source in sources if source.role == "include"], on_disk=set())
    named = [source for source in sources if source.role != "include"]
    return _read(named, includes, spellings, may_be_old)


def _files_meant_by(path: str) -> list[str]:
    """A file itself, or those of the model in a folder."""
    files = registry.files_in(path) if os.path.isdir(path) else []
    return files or [path]


def _in_any_case(folder: str, relative: str) -> str:
    """The path below a folder that a list from Windows means, where letter case does not count."""
    path = folder
    for part in relative.split("/"):
        if not os.path.exists(os.path.join(path, part)):
            with suppress(OSError):
                alike = (name for name in sorted(os.listdir(path or ".")) if name.upper() == part.upper())
                part = next(alike, part)
        path = os.path.join(path, part)
    return path


class _Includes:
    """Finds included files, and only under the folder of the file that the user named."""

    def __init__(self, stored: Sequence[Source], on_disk: set[str]) -> None:
        self.stored = {source.name: source for source in stored}
        self.used: dict[str, Source] = {}
        self.paths: list[str] = []
        self.on_disk = on_disk
        self.root = Source("", b"", "", "", "")
        self.start_counting()

    def start_counting(self) -> None:
        self._count = self._size = 0

    def __call__(self, parent: Source, target: str, where: Location) -> Source:
        folder = posixpath.dirname(self.root.name)
        here = posixpath.relpath(posixpath.dirname(parent.name) or ".", folder or ".")
        relative = posixpath.normpath(posixpath.join(here, target.replace("\\", "/")))
        outside = f"the include '{target}' leaves the model's folder; give a relative path inside it"
        if ":" in target or relative.split("/")[0] in ("", ".."):
            raise bad_input(outside, where)
        name = posixpath.join(folder, relative)
        if name not in self.stored and self.root.name in self.on_disk:
            base = os.path.dirname(self.root.path)
            is_a_set = registry.named(parent.format).is_a_set
            path = _in_any_case(base, relative) if is_a_set else os.path.join(base, relative)
            real_base = os.path.realpath(base)
            if os.path.commonpath([real_base, os.path.realpath(path)]) != real_base:
                raise bad_input(outside, where)
            if os.path.isfile(path):
                self.stored[name] = parent._replace(
                    name=name, data=read_file(path), role="include", path=path
                )
                self.paths.append(path)
        if name not in self.stored:
            raise MissingIncludeError(
                [Problem(f"the include '{target}' was not found; check its name", *where)]
            )
        source = self.used[name] = self.stored[name]
        self._count += 1
        self._size += len(source.data)
        if self._count > limits.MOST_INCLUDES:
            raise bad_input(f"there are more includes than the limit of {limits.MOST_INCLUDES:,}", where)
        if self._size > limits.MOST_FILE_BYTES:
            raise bad_input(limits.too_large("the total size of all includes"), where)
        return source


def _read(
    sources: Sequence[Source], includes: _Includes, spellings: Iterable[str] = (), may_be_old: bool = True
) -> Model:
    by_capitals = {name.upper(): name for name in spellings}
    unchecked: list[Unchecked] = []

    def attempt(admits: Callable[[Unchecked], bool]) -> Model:
        reading = Reading(includes, admits)
        reading.spellings = by_capitals
        return _read_once(sources, includes, reading)

    def admit_all(part: Unchecked) -> bool:
        unchecked.append(part)
        return True

    try:
        return attempt(admit_all)
    except InputError:
        if not unchecked:
            raise
    from ftconv._compat.unchecked import with_what_applies

    return with_what_applies(attempt, may_be_old)


def _read_once(sources: Sequence[Source], includes: _Includes, reading: Reading) -> Model:
    includes.start_counting()
    model = reading.model
    tables = [source for source in sources if registry.named(source.format).is_data]
    others = [source for source in sources if source not in tables]
    unreadable = _read_models(others, includes, reading)
    beside = model.fork() if others else None
    for source in [source for source in tables if source.role == "model"]:
        codec = registry.named(source.format).codec
        try:
            if isinstance(codec, TableCodec) and codec.read_tree(source, reading, beside):
                tables.remove(source)
        except InputError as error:
            unreadable += error.problems
    if unreadable:  # names that the unread part defines would be told as undefined
        raise _failure(reading.problems + unreadable)
    if len(tables) == len(sources):
        raise bad_input(
            "this is event data, not a model; give it with --data beside a model, or add the gates, with the"
            " columns 'Type' and either 'Inputs' or 'Parent'",
            Location(tables[0].path),
        )
    reading.finish()
    model.replaced = tuple(Replacement("Data file", each.name) for each in others if each.role == "data")
    try:
        for source in tables:
            _lay_over(source, reading)
    except InputError as error:
        reading.problems += error.problems
    reading.warn_of_undeclared()
    for step in reading.when_all_read:
        step()
    if problems := reading.problems + problems_in(model, model.hours(), is_read_whole=not reading.problems):
        raise _failure(problems)
    for diagram in model.diagrams.values():
        model.warnings += route_warnings(diagram)
    if has_standby(model):
        from ftconv._model.diagrams.standby import idle_warnings

        model.warnings += idle_warnings(model, expand_composites(model))
    if model.is_dynamic or any(event.dormancy is not None for event in model.basic_events.values()):
        model.warnings += dormancy_warnings(model)
    if model.plant:
        files = [*sources, *includes.used.values()]
        stored = {source.path for source in files if source.format == "json" or source.archived}
        check_units(reading, model.plant, stored)
        if reading.problems:
            raise _failure(reading.problems)
        model.warnings += plant_warnings(model.plant)
        model.warnings += frequency_warnings(model, model.plant)
    settle_unit(reading)
    if all(source.format != FORMAT_WITHOUT_UNIT for source in sources):
        model.warnings += certain_rates(model, reading.bare_rates)
    model.warnings = list(dict.fromkeys(model.warnings))
    names = {source.name for source in sources}
    model.sources = [*sources, *(source for name, source in includes.used.items() if name not in names)]
    return model


def _lay_over(source: Source, reading: Reading) -> None:
    """Read a data file, or the settings of a report, which give their own account of what they replace."""
    codec, model = registry.named(source.format).codec, reading.model
    assert isinstance(codec, Codec)
    if isinstance(codec, ReportCodec):
        settle_unit(reading)  # its values are converted to that unit
    before = model.fork()
    codec.read(source, reading)
    if isinstance(codec, TableCodec):
        model.replaced += (by_data_file(source.name, before, model),)


def _read_models(sources: Sequence[Source], includes: _Includes, reading: Reading) -> list[Problem]:
    """Read each file, and last those that are read as a set. Gives what stopped any of them."""
    unreadable: list[Problem] = []
    sets: dict[SetCodec, list[Source]] = {}
    for source in sources:
        includes.root = source
        codec = registry.named(source.format).codec
        try:
            if isinstance(codec, SetCodec):
                sets.setdefault(codec, []).extend(codec.members(source, reading))
            else:
                codec.read(source, reading)
        except InputError as error:
            unreadable += error.problems
    if unreadable:
        return unreadable
    for codec, members in sets.items():
        try:
            codec.read_together(members, reading)
        except InputError as error:
            unreadable += error.problems
    return unreadable


def _failure(problems: list[Problem]) -> InputError:
    return InputError(sorted(dict.fromkeys(problems), key=lambda problem: (problem.file, problem.line)))
