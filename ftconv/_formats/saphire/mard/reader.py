"""From the files of a project to a model."""

import os
from collections.abc import Sequence
from dataclasses import replace

from ftconv._errors import Code, InputError, Location, bad_input, some
from ftconv._formats.reading import MissingIncludeError, Reading, Reference
from ftconv._formats.saphire.file_kinds import FAULT_TREES, LIST, NEEDED, READ, RULES, UNREAD, kind_of
from ftconv._formats.saphire.flags import CONSTANTS
from ftconv._formats.saphire.mard.event_trees import (
    EventTrees,
    WrittenSequence,
    initiating_events,
    written_sequences,
)
from ftconv._formats.saphire.mard.events import COMPUTED, EventMaker, EventRow, event_rows
from ftconv._formats.saphire.mard.fault_trees import FaultTrees
from ftconv._formats.saphire.mard.flag_sets import FlagSets
from ftconv._formats.saphire.mard.syntax import Project, number
from ftconv._model.model import Gate, HouseEvent, Source
from ftconv._model.trees.formula import names_in

SAPHIRE_MISSION_TIME = 24.0

_PASS = "<PASS>"
_BUILT_IN = (*CONSTANTS, _PASS, "<INIT>")
_ONLY_IF_USED = ("V", "I")  # the types of figures for formulas, and of events that are switched off
_TREE_MISSION = 2
_TREE_FLAG_SET = 21  # columns of a .FTA row, from 0
_RULE_COMMENT = "|"


def files_in(folder: str) -> list[str]:
    """The `.MARD` file in a folder, else its loose files if they have logic. Raises InputError."""
    try:
        names = sorted(name for name in os.listdir(folder) if not name.startswith("."))
    except OSError as error:
        raise bad_input(f"cannot be read: {error.strerror}", Location(folder)) from None
    chosen = [name for name in names if kind_of(name) == LIST]
    if len(chosen) > 1:
        raise bad_input(
            f"this folder holds several MAR-D projects; name one of {some(chosen)}", Location(folder)
        )
    if not chosen and any(kind_of(name) == FAULT_TREES for name in names):
        chosen = [name for name in names if kind_of(name) in READ]
    return [os.path.join(folder, name) for name in chosen]


def members(source: Source, reading: Reading) -> list[Source]:
    """The files to read for one that the user named. Raises InputError."""
    kind = kind_of(source.name)
    if kind == LIST:
        return _listed(source, reading)
    if kind not in READ and kind not in UNREAD:
        raise bad_input(
            "a MAR-D file is known by its extension; name it like X.MARD, X.FTL or X.BEI",
            Location(source.path),
        )
    return [source] if kind in READ else []


def _listed(source: Source, reading: Reading) -> list[Source]:
    found = []
    missing: dict[str, Location] = {}
    unknown: dict[str, Location] = {}
    for line_number, line in enumerate(reading.text(source).split("\n"), start=1):
        target = line.strip()
        kind = kind_of(target)
        where = Location(source.path, line_number)
        if not target or target.startswith("*") or kind in UNREAD:
            continue
        if kind not in READ:
            unknown[target] = where
            continue
        try:
            found.append(reading.include(source, target, where))
        except MissingIncludeError:
            if kind in NEEDED:
                raise bad_input(f"the listed file '{target}' is missing; restore it", where) from None
            missing[target] = where
    for what, files in (("are missing", missing), ("are of an unknown kind, and are not read", unknown)):
        if files:
            reading.caveat(f"these listed files {what}: {some(list(files))}", next(iter(files.values())))
    return found


def read_together(sources: Sequence[Source], reading: Reading) -> None:
    """Add the project that these files make to a model. Raises InputError."""
    project = Project(sources, reading)
    fault_trees = FaultTrees(project)
    rows = event_rows(project)
    trees = written_sequences(project)
    sequences = [sequence for own in trees.values() for sequence in own.values()]
    systems = {step.system for sequence in sequences for step in sequence.steps}
    gates = fault_trees.gates(rows, systems)
    used = systems | {str(name) for gate in gates.values() for name in names_in(gate.formula)}
    starts = initiating_events(project)
    used |= {event for tree, (event, _) in starts.items() if tree in trees}

    stated_time = _stated_mission_time(project)
    data = EventMaker(project, rows, stated_time or SAPHIRE_MISSION_TIME)
    _define_gates(project, gates)
    events = [row for name, row in rows.items() if name not in gates]
    _define_events(project, events, data, used)
    _check_transfers(project, fault_trees.transfers)
    reading.model.declared_tops += [
        Reference.to(project.name(top), "top", Location(sources[0].path)) for top in project.noted_tops
    ]
    flag_sets = FlagSets(project, data)
    if trees:
        EventTrees(project, data, flag_sets).add(trees)
    _settle_mission_time(project, stated_time, data, sequences)

    flag_sets.doubt_the_unused()
    _doubt_rules(project)
    for tree, (_, where) in starts.items():
        if tree not in trees:
            message = "these event trees have no sequences in a .SQL file, and are left out: {}"
            project.doubt(message, tree, where)
    for row in events:
        if data.is_uncertain and row.calculation in COMPUTED and row.name in used:
            message = (
                "these compound and common-cause events are not sampled,"
                " and keep their calculated probability: {}"
            )
            project.doubt(message, row.name, row.where, Code.SAMPLES_ONLY)
    project.warn()


def _define_gates(project: Project, gates: dict[str, Gate]) -> None:
    tree_labels = project.descriptions("FTD", marks=2)
    labels = project.descriptions("GTD", marks=1)
    for name, gate in gates.items():
        gate.label = labels.get(name) or tree_labels.get(name, "")
        project.reading.define(gate)


def _define_events(project: Project, rows: list[EventRow], data: EventMaker, used: set[str]) -> None:
    reading = project.reading
    labels = project.descriptions("BED", marks=1)
    for row in rows:
        written = row.fields.name.upper()
        is_optional = written in _BUILT_IN or row.calculation in _ONLY_IF_USED
        if (is_optional and row.name not in used) or written in CONSTANTS:
            continue
        if written == _PASS:
            raise bad_input(f"the event {_PASS} is not read; take it out of the logic", row.where)
        try:
            reading.define(replace(data.event(row), label=labels.get(row.name, "")))
        except InputError as error:
            reading.problems += error.problems
    for name in sorted(used):
        if name.upper() in CONSTANTS and not reading.model.event(name):
            reading.define(HouseEvent(name, CONSTANTS[name.upper()]))


def _check_transfers(project: Project, transfers: dict[str, Location]) -> None:
    model = project.reading.model
    for name, where in transfers.items():
        if not model.event(name):
            project.reading.error(f"the tree '{name}' is not defined; add the .FTL file that has it", where)
        elif name not in model.gates:
            message = "these transfers lead to no tree, so the event of that name is taken: {}"
            project.doubt(message, name, where)


def _stated_mission_time(project: Project) -> float | None:
    stated = None
    for row in project.rows("FAA"):
        _, mission = row.record(2)
        if hours := number(mission, "the mission time", row.where):
            project.reading.set_mission_time(hours, row.where)
            stated = hours
    return stated


def _settle_mission_time(
    project: Project, stated: float | None, data: EventMaker, sequences: list[WrittenSequence]
) -> None:
    """One mission time serves all events that have none of their own."""
    if not data.timed:
        return
    reading = project.reading
    own_times = [(sequence.mission_time, sequence.attributes_at) for sequence in sequences]
    for row in project.rows("FTA"):
        field = row.record(_TREE_MISSION + 1)[_TREE_MISSION]
        own_times.append((number(field, "the mission time", row.where), row.where))
    for hours, where in own_times:
        if hours:
            reading.set_mission_time(hours, where)
    if stated is None and reading.model.mission_time is None:
        reading.model.mission_time = SAPHIRE_MISSION_TIME
        message = (
            "neither the project nor these events have a mission time, so it is"
            f" {SAPHIRE_MISSION_TIME:g} hours unless --mission-time gives one: {{}}"
        )
        for name, where in data.timed.items():
            project.doubt(message, name, where)


def _doubt_rules(project: Project) -> None:
    for what, kinds in RULES.items():
        message = f"{what} are not applied, so SAPHIRE's results may differ: those of {{}}"
        for section in (section for kind in kinds for section in project.sections(kind)):
            if any(not row.text.startswith(_RULE_COMMENT) for row in section.rows):
                project.doubt(message, "/".join(section.about) or section.project, section.where)
    for row in project.rows("FTA"):
        if flag_set := row.record(_TREE_FLAG_SET + 1)[_TREE_FLAG_SET]:
            message = "the flag sets of fault trees are not applied: {}; see --set"
            project.doubt(message, f"{row.fields[0]} ({flag_set})", row.where)
