"""The plant of a project: sequences from `.SQL` and `.SQA` files, initiating events, and flags."""

from dataclasses import dataclass, replace

from ftconv._errors import NOWHERE, Location, bad_input, some
from ftconv._formats.saphire.flags import PROCESS_FLAGS, Flags
from ftconv._formats.saphire.mard.events import EventMaker, EventRow
from ftconv._formats.saphire.mard.flag_sets import FlagSet, FlagSets
from ftconv._formats.saphire.mard.syntax import MardRow, MardSection, Project, number
from ftconv._formats.saphire.shape import ListedSequence, SystemAsked, event_tree
from ftconv._model.event_trees.event_tree import EventTree
from ftconv._model.event_trees.instructions import Instructions
from ftconv._model.event_trees.plant import (
    Frequency,
    FrequencyKind,
    InitiatingEvent,
    Plant,
    ProcessFlag,
    SuccessRule,
)
from ftconv._model.model import BasicEvent, unused_name

END_STATE = 1
STORED_RESULT = 2
MISSION = 3
CUTOFF = 4
FLAG_SET = 19
USED_FLAG_SET = 20  # in SAPHIRE's last solution
"""The columns of a `.SQA` row, from 0."""

PLACEHOLDER_SUFFIX = "-PLACEHOLDER"


@dataclass
class WrittenSequence:
    """One sequence of an event tree."""

    steps: tuple[SystemAsked, ...]
    where: Location
    label: str = ""
    end_state: str = ""
    flag_set: str = ""
    mission_time: float | None = None
    attributes_at: Location = NOWHERE


def written_sequences(project: Project) -> dict[str, dict[str, WrittenSequence]]:
    """By the name of the event tree, and then by their own. Raises InputError."""
    trees: dict[str, dict[str, WrittenSequence]] = {}
    for section in project.sections("SQL"):
        tree, name = map(project.name, section.subject("EVENT TREE", "SEQUENCE"))
        sequences = trees.setdefault(tree, {})
        if name in sequences:
            raise bad_input(
                f"the sequence '{name}' is defined at {sequences[name].where} too; keep one", section.where
            )
        sequences[name] = WrittenSequence(_steps(project, section), section.where)
    for section in project.sections("SQA"):
        (tree,) = map(project.name, section.subject("EVENT TREE"))
        for row in section.rows:
            name = project.name(row.fields[0])
            if name not in trees.get(tree, {}):
                message = f"the sequence '{name}' of '{tree}' has no logic; add the .SQL file that has it"
                raise bad_input(message, row.where)
            _add_attributes(project, trees[tree][name], row)
    for section in project.sections("SQD"):
        (tree,) = map(project.name, section.subject("EVENT TREE"))
        for name, label in project.descriptions_in(section, marks=1).items():
            if name in trees.get(tree, {}):
                trees[tree][name].label = label
    return trees


def _steps(project: Project, section: MardSection) -> tuple[SystemAsked, ...]:
    logic = " ".join(row.text for row in section.rows)
    words = logic.removesuffix(".").split()
    if not logic.endswith(".") or any(word in (".", "/", "+", "*") or word.endswith("=") for word in words):
        raise bad_input(
            "a sequence is its systems, with / before those that succeed, then a full stop and a line ^EOS",
            section.where,
        )
    return tuple(SystemAsked(project.name(word.removeprefix("/")), word.startswith("/")) for word in words)


def _add_attributes(project: Project, sequence: WrittenSequence, row: MardRow) -> None:
    fields = row.record(USED_FLAG_SET + 1)
    if sequence.attributes_at != NOWHERE:
        message = f"the sequence '{fields[0]}' has a row at {sequence.attributes_at} too; keep one"
        if sequence.end_state.upper() != fields[END_STATE].upper():
            raise bad_input(message, row.where)
    sequence.attributes_at = row.where
    sequence.end_state = project.name(fields[END_STATE])
    sequence.mission_time = number(fields[MISSION], "the mission time", row.where)
    sequence.flag_set = fields[FLAG_SET] or fields[USED_FLAG_SET]
    if fields[USED_FLAG_SET].upper() not in ("", sequence.flag_set.upper()):
        message = "SAPHIRE last solved sequences with these flag sets, but their default sets are applied: {}"
        project.doubt(message, fields[USED_FLAG_SET], row.where)


def initiating_events(project: Project) -> dict[str, tuple[str, Location]]:
    """The event that starts each event tree, and where that is said."""
    pairs = [(section.about, section.where) for section in project.sections("ETL")]
    pairs += [(row.fields, row.where) for row in project.rows("ETA")]
    return {
        project.name(names[0]): (project.name(names[1]), where)
        for names, where in pairs
        if len(names) > 1 and names[1]
    }


class EventTrees:
    """Adds the plant to a model that has all gates and events."""

    def __init__(self, project: Project, data: EventMaker, flag_sets: FlagSets) -> None:
        self._project = project
        self._model = project.reading.model
        self._data = data
        self._flag_sets = flag_sets
        self._plant = self._model.plant = self._model.plant or Plant()
        self._plant.sequences_only = True

    def add(self, trees: dict[str, dict[str, WrittenSequence]]) -> None:
        """Raises InputError."""
        project = self._project
        written = [sequence for sequences in trees.values() for sequence in sequences.values()]
        systems = {step.system: sequence.where for sequence in reversed(written) for step in sequence.steps}
        for system, where in systems.items():
            if not self._model.event(system):
                project.reading.error(
                    f"the system '{system}' is not defined; add its tree or its event", where
                )
        flags = self._flags(written)
        labels = project.descriptions("ETD", marks=1)
        starts = initiating_events(project)
        for name, sequences in trees.items():
            if name in self._plant.event_trees:
                where = self._plant.event_trees[name].where
                raise bad_input(f"the event tree '{name}' is defined in a MAR-D file too; rename one", where)
            tree = self._plant.event_trees[name] = self._tree(name, sequences, flags, labels.get(name, ""))
            self._add_initiator(tree, *starts.get(name, ("", tree.where)))
        states = {sequence.end_state for sequence in written}
        for name, label in project.descriptions("ESD", marks=1).items():
            if label and name in states:
                self._plant.end_state_labels[name] = label
        for row in self._data.rows.values():
            if row.fields.process_flag:
                self._add_process_flag(row, flags, is_system=row.name in systems)
        self._check_units([event for event, _ in starts.values()])

    def _flags(self, sequences: list[WrittenSequence]) -> Flags:
        """The flags of all sequences, with the gates and house events that they need made known by name."""
        model = self._model
        before = {*model.gates, *model.house_events}
        flags = Flags(model, [self._flag_set(sequence).states for sequence in sequences], sequences[0].where)
        for definition in [*model.gates.values(), *model.house_events.values()]:
            if definition.name not in before:
                self._project.reading.define(definition)
        return flags

    def _flag_set(self, sequence: WrittenSequence) -> FlagSet:
        return self._flag_sets.named(sequence.flag_set, sequence.attributes_at)

    def _tree(self, name: str, sequences: dict[str, WrittenSequence], flags: Flags, label: str) -> EventTree:
        listed = []
        for own_name, own in sequences.items():
            steps = tuple(
                SystemAsked(flags.stand_in(step.system), step.succeeded, step.system) for step in own.steps
            )
            states, data = self._flag_set(own)
            settings: Instructions = (*data, *flags.settings(states, own.attributes_at))
            listed.append(ListedSequence(own_name, steps, own.end_state, settings, own.label, own.where))
        headings = {step.heading: self._model.label_of(step.heading) for own in listed for step in own.steps}
        return event_tree(name, listed, label=label, heading_labels=headings, where=listed[0].where)

    def _add_initiator(self, tree: EventTree, event_name: str, where: Location) -> None:
        """An initiator is named by its event, unless that starts another tree too."""
        event = self._model.basic_events.get(event_name)
        frequency = None
        if event and event.value is not None:
            self._model.basic_events[event_name] = replace(event, initiator=True)
            frequency = Frequency(FrequencyKind.BASIC_EVENT, event_name)
        elif not event and self._model.event(event_name):
            raise bad_input(
                f"the initiating event '{event_name}' is a gate or a house event; give a frequency", where
            )
        elif not event:
            message = "no initiating event in .ETA and .BEI gives these event trees a frequency: {}"
            self._project.doubt(message, tree.name, where)
        name = event_name or tree.name
        if name in self._plant.initiators:
            name = unused_name(f"{name}.{tree.name}", set(self._plant.initiators))
        label = event.label if event else ""
        self._plant.initiators[name] = InitiatingEvent(name, tree.name, frequency, label=label, where=where)

    def _add_process_flag(self, row: EventRow, flags: Flags, *, is_system: bool) -> None:
        letter = row.fields.process_flag.upper()
        flag = PROCESS_FLAGS.get(letter)
        is_inner_gate = not is_system and row.name in self._model.gates
        if flag is None or (flag is ProcessFlag.PLACEHOLDER and is_inner_gate):
            message = "--success delete-term does not apply these process flags: {}"
            self._project.doubt(message, f"{row.name} ({letter})", row.where)
        elif is_system:
            placeholder = None if flag is ProcessFlag.COMPLEMENT else self._placeholder(row)
            self._plant.success_rules[flags.stand_in(row.name)] = SuccessRule(flag, placeholder)

    def _placeholder(self, row: EventRow) -> str:
        """The event that stands for a system. SAPHIRE gives it the name of the tree."""
        if row.name not in self._model.gates:
            return row.name
        wanted = self._project.name(row.name + PLACEHOLDER_SUFFIX)
        own = self._data.rows.get(wanted)
        data = row.fields._replace(name="", process_flag="")
        if own and own.fields._replace(name="", process_flag="") == data:
            return wanted  # as ftconv writes it
        name = unused_name(wanted, self._model.event_names())
        event = replace(self._data.event(row), name=name, label=self._model.label_of(row.name))
        self._project.reading.define(event)
        return name

    def _check_units(self, initiators: list[str]) -> None:
        events = [name for name in initiators if isinstance(self._model.event(name), BasicEvent)]
        rows = [self._data.rows[name] for name in events if name in self._data.rows]
        units = {row.fields.frequency_unit.upper(): row for row in rows if row.fields.frequency_unit}
        if len(units) > 1:
            names = some([f"{row.name} ({unit})" for unit, row in units.items()])
            self._project.reading.error(
                f"the frequencies of {names} differ in unit; give all in one", rows[0].where
            )
