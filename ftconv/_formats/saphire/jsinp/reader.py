"""Many JSInp files as one model. Each file is the part of an event tree that shares a set of flags."""

from dataclasses import dataclass, field

from ftconv._errors import Code, Location, bad_input, some
from ftconv._formats.reading import Reading
from ftconv._formats.saphire.flags import Flags
from ftconv._formats.saphire.jsinp.document import JsinpFile, JsinpParser
from ftconv._formats.saphire.jsinp.trees import LOGIC_USED, Forest
from ftconv._formats.saphire.shape import ListedSequence, SystemAsked, event_tree
from ftconv._model.event_trees.instructions import Instructions, SetBasicEvent
from ftconv._model.event_trees.plant import Frequency, FrequencyKind, InitiatingEvent, Plant
from ftconv._model.model import BasicEvent, HouseEvent, Source, unused_name

_IGNORED = "I"  # the calc type that takes an event out of the logic


def read(source: Source, reading: Reading) -> None:
    """Take a file. The model is made when all have been read."""
    files = reading.gatherer(_Files)
    files.documents.append(files.parser.document(reading.text(source), source.path))


_OWN_VALUES = "these events differ in value between files, and each file's sequences keep their own"


@dataclass
class _LinkedFile:
    """A file, with the names that its trees and initiators have in the model, and the data of its events."""

    document: JsinpFile
    tops: dict[int, str]
    initiators: dict[int, str] = field(default_factory=dict)
    flags: dict[str, bool] = field(default_factory=dict)
    own_values: dict[str, float] = field(default_factory=dict)
    """Where they differ from those of an earlier file."""


class _Files:
    """The JSInp files of one model."""

    def __init__(self, reading: Reading) -> None:
        self.documents: list[JsinpFile] = []
        self.parser = JsinpParser(self._doubt)
        self._reading = reading
        self._doubts: dict[str, dict[str, Location]] = {}
        self._basic_events: dict[str, BasicEvent] = {}
        self._house_events: dict[str, HouseEvent] = {}

    def finish(self) -> None:
        """Define the gates and events. Raises InputError."""
        reading = self._reading
        model = reading.model
        forest = Forest(self.documents, model.event_names(), self._doubt)
        parts = [self._part(document, forest) for document in self.documents]
        only_flags = [event for name, event in self._house_events.items() if name not in self._basic_events]
        for definition in (*forest.gates, *self._basic_events.values(), *only_flags):
            reading.define(definition)
        with_sequences = [part for part in parts if part.document.sequences]
        for part in parts:
            if not part.document.sequences:
                self._declare_tops(part)
        if with_sequences:
            reading.when_resolved.append(lambda _: self._add_sequences(with_sequences, forest))
        for what, places in self._doubts.items():
            message = f"{what}: {some(list(places))}"
            reading.warn(
                message, next(iter(places.values())), is_caveat=what not in (_OWN_VALUES, LOGIC_USED)
            )
        self._warn_of_truncation()

    def _doubt(self, what: str, name: str, where: Location) -> None:
        self._doubts.setdefault(what, {}).setdefault(name, where)

    def _part(self, document: JsinpFile, forest: Forest) -> _LinkedFile:
        tops, in_trees = forest.add(document)
        part = _LinkedFile(document, tops)
        for logic, where in document.sequences.values():
            if logic.initiator not in document.events:
                message = (
                    f"sequence {logic.id} starts with event {logic.initiator}, which is not in 'eventlist'"
                )
                raise bad_input(f"{message}; add it", where)
            event, _ = document.events[logic.initiator]
            part.initiators[event.id] = forest.name_of(event)
        placeholders = {tree.placeholder for tree, _ in document.trees.values()}
        lines: dict[str, int] = {}
        for number in sorted({*in_trees, *part.initiators}):
            event, where = document.events[number]
            name = forest.name_of(event)
            if name in lines:
                raise bad_input(f"the event '{event.name}' is at line {lines[name]} too; rename one", where)
            lines[name] = where.line
            if event.calc_type == _IGNORED:
                raise bad_input(
                    f"'{name}' has the calc type I, ignore; take it out of the logic instead", where
                )
            if event.process_flag and number not in placeholders and number not in part.initiators:
                self._doubt("the process flags of these events are not applied", name, where)
            if number in in_trees:
                self._take_event(part, name, event.value, where)
            if number in part.initiators:
                self._take_initiator(name, float(event.value), where)
        return part

    def _take_event(self, part: _LinkedFile, name: str, value: float | bool, where: Location) -> None:
        first = self._basic_events.get(name)
        if first and first.initiator:
            raise bad_input(_in_two_roles(first), where)
        if isinstance(value, bool):
            part.flags[name] = value
            if name not in self._house_events:
                self._house_events[name] = HouseEvent(name, value, where=where)
            self._house_events[name].state &= value
        elif first is None:
            self._basic_events[name] = BasicEvent(name, value, where=where)
        elif first.value != value:
            if not 0 <= value <= 1:
                raise bad_input(
                    f"event '{name}': its probability is {value:.15g}; give a value from 0 to 1", where
                )
            part.own_values[name] = value
            self._doubt(_OWN_VALUES, name, where)

    def _take_initiator(self, name: str, frequency: float, where: Location) -> None:
        first = self._basic_events.setdefault(name, BasicEvent(name, frequency, True, where=where))
        if not first.initiator or name in self._house_events:
            raise bad_input(_in_two_roles(first), where)
        if first.value != frequency:
            raise bad_input(
                f"the frequency of '{name}' is {frequency} here and {first.value} at {first.where};"
                " give files of one version of the model",
                where,
            )

    def _declare_tops(self, part: _LinkedFile) -> None:
        """The trees of a file without sequences are tops, which cannot have data of their own."""
        model = self._reading.model
        differing = [*part.own_values]
        for name, state in part.flags.items():
            if name in self._basic_events or self._house_events[name].state != state:
                differing.append(name)
        if differing:
            raise bad_input(
                f"another file has other values or flags for {some(differing)}; analyse this one by itself",
                Location(part.document.file, 1),
            )
        model.declared_tops += part.tops.values()

    def _add_sequences(self, parts: list[_LinkedFile], forest: Forest) -> None:
        """Raises InputError."""
        model = self._reading.model
        plant = model.plant = model.plant or Plant()
        plant.sequences_only = True
        flags = Flags(model, [part.flags for part in parts])
        for system, rule in forest.rules.items():
            placeholder = rule.placeholder and flags.stand_in(rule.placeholder)
            plant.success_rules[flags.stand_in(system)] = rule._replace(placeholder=placeholder)
        by_initiator: dict[str, list[_LinkedFile]] = {}
        for part in parts:
            for initiator in part.initiators.values():
                by_initiator.setdefault(initiator, []).append(part)
        for initiator, own in by_initiator.items():
            self._add_event_tree(plant, initiator, own, flags)

    def _add_event_tree(self, plant: Plant, initiator: str, parts: list[_LinkedFile], flags: Flags) -> None:
        sequences: dict[str, ListedSequence] = {}
        for part in parts:
            for listed in _sequences(part, initiator, flags):
                first = sequences.setdefault(listed.name, listed)
                if first is not listed:
                    message = f"the sequence '{initiator}/{listed.name}' is at {first.where} too"
                    raise bad_input(f"{message}; give only one of the two files", listed.where)
        where = Location(parts[0].document.file, 1)
        if initiator in plant.initiators:
            message = f"the initiating event '{initiator}' is at {plant.initiators[initiator].where} too"
            raise bad_input(f"{message}; give only one of the two files", where)
        name = unused_name(parts[0].document.event_tree or initiator, set(plant.event_trees))
        in_order = sorted(sequences.values(), key=lambda listed: int(listed.name))
        plant.event_trees[name] = event_tree(name, in_order, where=where)
        frequency = Frequency(FrequencyKind.BASIC_EVENT, initiator)
        plant.initiators[initiator] = InitiatingEvent(initiator, name, frequency, where=where)

    def _warn_of_truncation(self) -> None:
        files: dict[str, str] = {}
        for document in self.documents:
            options = []
            if document.cutoff:
                options.append(f"--cutoff {document.cutoff}")
            if document.max_order is not None:
                options.append(f"--max-order {document.max_order}")
            if options:
                files.setdefault(" ".join(options), document.file)
        if files:
            self._reading.warn(
                "the file's own cut-off is not applied automatically; SAPHIRE's figures are those of"
                f" --success delete-term --method mcub {', or for other files '.join(files)}",
                Location(next(iter(files.values()))),
                Code.FILE_CUTOFF,
            )


def _sequences(part: _LinkedFile, initiator: str, flags: Flags) -> list[ListedSequence]:
    document = part.document
    switches = flags.settings(part.flags, Location(document.file, 1))
    sequences = []
    for logic, where in document.sequences.values():
        if part.initiators[logic.initiator] != initiator:
            continue
        steps = []
        for tree, succeeded in logic.steps:
            if tree not in part.tops:
                message = f"sequence {logic.id} asks fault tree {tree}, which is not in 'faulttreelist'"
                raise bad_input(f"{message}; add it", where)
            steps.append(SystemAsked(flags.stand_in(part.tops[tree]), succeeded, document.system(tree).name))
        data = [SetBasicEvent(event, value, where=where) for event, value in part.own_values.items()]
        settings: Instructions = (*data, *switches)
        sequences.append(ListedSequence(str(logic.id), tuple(steps), settings=settings, where=where))
    return sequences


def _in_two_roles(event: BasicEvent) -> str:
    return (
        f"'{event.name}' is both an initiating event and an input of a fault tree (see {event.where});"
        " put a house event in its place in the tree"
    )
