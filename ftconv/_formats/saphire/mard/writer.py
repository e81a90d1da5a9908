"""From a model to the files of a project.

SAPHIRE keeps gates in trees, of which each that is shared stands alone and is transferred to.
"""

import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from ftconv._errors import OutputError
from ftconv._formats.carried_comments import Notes, portable_names
from ftconv._formats.codec import Lose, frequency_unit_lost
from ftconv._formats.saphire.file_kinds import LIST, kind_of
from ftconv._formats.saphire.mard.event_trees import END_STATE, FLAG_SET, PLACEHOLDER_SUFFIX, USED_FLAG_SET
from ftconv._formats.saphire.mard.events import BY_RATE, CLASS_PREFIX, FREQUENCY_UNITS, RATE_PREFIX, BeiFields
from ftconv._formats.saphire.mard.flag_sets import BY_EVENT, COLUMNS
from ftconv._formats.saphire.mard.laws import Calculation, DataFinder
from ftconv._formats.saphire.mard.syntax import END, NO_NUMBER
from ftconv._input import text
from ftconv._model.definition import Definition
from ftconv._model.event_trees.event_tree import Sequence
from ftconv._model.event_trees.instructions import CollectFormula, SetBasicEvent, SetHouseEvent
from ftconv._model.event_trees.plant import Plant
from ftconv._model.expressions.expression import parameters_in
from ftconv._model.model import BasicEvent, Gate, HouseEvent, Model, unused_name
from ftconv._model.trees.formula import Connective, Formula, Term, as_formula, names_in

HOLDS = (
    "gates",
    "negation",
    "constants",
    "house events",
    "distributions",
    "labels",
    "gate labels",
    "sequences",
    "frequency unit",
)

_NAME = re.compile(r"(?!CONT$)[A-Z0-9][A-Z0-9_/&\-]{0,47}", re.IGNORECASE | re.ASCII)
_FILE_NAME = re.compile(r"[^\s*:\\][^\x00-\x1f:\\]*")  # what a line of the list can say
_LONGEST_DESCRIPTION = 120
_UNIT_LETTERS = {unit: letter for letter, unit in FREQUENCY_UNITS.items()}
_BLANK = BeiFields(*[""] * len(BeiFields._fields))._replace(model_type="RANDOM", phase="CD")


def write_set(model: Model, name: str, lose: Lose) -> dict[str, bytes]:
    """Each file by its path from the folder of the list, which is called `name` and comes last."""
    stem, _ = os.path.splitext(name)
    if kind_of(name) != LIST or not _FILE_NAME.fullmatch(stem):
        raise OutputError(f"{name}: MAR-D is a list and a folder of files; name the list like plant.MARD")
    writer = _MardWriter(_with_plain_gates(model), portable_names([stem], _NAME.fullmatch)[stem])
    files = {f"{stem}_Subs/{stem}.{kind}": _bytes(lines) for kind, lines in writer.files().items()}
    writer.count_losses(lose)
    if model.frequency_unit not in ("", *_UNIT_LETTERS):
        lose(1, *frequency_unit_lost(model))
    files[name] = _bytes([path.replace("/", "\\") for path in files])
    return files


def _bytes(lines: list[str]) -> bytes:
    return "".join(f"{line}\r\n" for line in lines or ["* none"]).encode(errors="replace")


def _number(value: float) -> str:
    return repr(float(value)).upper()


def _asked(sequence: Sequence) -> list[Term]:
    return [each.formula for each in sequence.instructions if isinstance(each, CollectFormula)]


def _class_names(model: Model) -> dict[str, str]:
    """The correlation class that each parameter would be. The reader's own for one event's rate is none."""
    uses = Counter(name for value in model.values() for name in set(parameters_in(value)))
    shared = [name for name in model.parameters if uses[name] > 1 or not name.startswith(RATE_PREFIX)]
    classes = {name: name.removeprefix(CLASS_PREFIX) for name in shared}
    if len(set(classes.values())) < len(classes):
        classes = {name: name for name in shared}
    allowed = portable_names(classes.values(), _NAME.fullmatch, str.upper)
    return {name: allowed[short] for name, short in classes.items()}


class _MardWriter:
    """For a model whose gates are plain, and whose event trees are lists of sequences."""

    def __init__(self, model: Model, project: str) -> None:
        self._model = model
        self._project = project
        self._plant = model.plant or Plant()
        self._hours = model.hours()
        self._finder = DataFinder(model, self._hours)
        self._sequences = [
            (tree.name, sequence)
            for tree in self._plant.event_trees.values()
            for sequence in tree.sequences.values()
        ]
        systems = [name for _, own in self._sequences for term in _asked(own) for name in names_in(term)]
        self._trees = _tree_names(model.gates, [*model.tops, *systems])
        self._written = self._written_names()
        self._classes = _class_names(model)
        self._flag_sets: dict[tuple[str, ...], str] = {}
        self._changed_labels: set[tuple[str, str, str]] = set()
        self._follows_mission = False

    def files(self) -> dict[str, list[str]]:
        """The lines of each kind of file. Every kind is written, so that none is left of an older set."""
        model, plant = self._model, self._plant
        events: list[BasicEvent | HouseEvent] = [*model.basic_events.values(), *model.house_events.values()]
        rows = [self._row(event.name, event) for event in events]
        event_data = self._section([], [*rows, *self._tree_rows()])
        attributes = list(self._sequence_attributes())
        states = {own.end_state: plant.end_state_labels.get(own.end_state, "") for _, own in self._sequences}
        return {
            "FAA": self._section([], [f"{self._project}, {_number(self._project_mission_time())}"]),
            "BED": self._descriptions(_labels(events)),
            "BEI": event_data,
            "FTD": self._descriptions(_labels(model.gates[name] for name in self._trees), marks=2),
            "FTL": [*self._notes().lines("*"), *self._fault_trees()],
            "GTD": self._descriptions(_labels(model.gates.values()), marks=1),
            "CSD": self._section([], [f"{name},, ,{self._project}" for name in self._flag_sets.values()]),
            "CSA": self._section([], [f"{n}, {n}, F, , {self._project}" for n in self._flag_sets.values()]),
            "CSI": [
                line
                for rows, name in self._flag_sets.items()
                for line in self._section([name], [BY_EVENT, *rows, "^CLASS"])
            ],
            "ETD": self._descriptions(_labels(plant.event_trees.values()), marks=1),
            "ETA": self._section([], list(self._starts())),
            "ESD": self._descriptions({name: label for name, label in states.items() if name}, marks=1),
            "SQD": [
                line
                for tree in plant.event_trees.values()
                for line in self._descriptions(_labels(tree.sequences.values()), 1, tree.name)
            ],
            "SQL": list(self._sequence_logic()),
            "SQA": attributes,
        }

    def count_losses(self, lose: Lose) -> None:
        """What `files` could not say."""
        model, finder = self._model, self._finder
        lose(len(set(model.parameters) - finder.classes), "parameters", "replaced by the value")
        frozen = f"replaced by the probability at the mission time of {self._hours:g} hours"
        lose(finder.frozen, "some kinds of failure law", frozen)
        lose(finder.averaged, "every distribution", "replaced by the mean")
        lose(finder.computed, "expressions", "replaced by the value")
        others = [*model.parameters.values(), *model.containers.values()]
        lose(sum(bool(each.label) for each in others) + bool(model.label), "every label", "left out")
        unfit = f"labels with commas or over {_LONGEST_DESCRIPTION} characters"
        lose(len(self._changed_labels), unfit, "changed")

    def _written_names(self) -> dict[str, str]:
        model, plant = self._model, self._plant
        names = [*model.gates, *model.basic_events, *model.house_events]
        names += [*plant.initiators, *plant.event_trees]
        names += [name for _, own in self._sequences for name in (own.name, own.end_state) if name]
        return {"": "", **portable_names(names, _NAME.fullmatch, str.upper)}

    def _notes(self) -> Notes:
        model = self._model
        real_names = {new: old for old, new in self._written.items()}
        for system, rule in self._plant.success_rules.items():
            if rule.placeholder:
                real_names.setdefault(system + PLACEHOLDER_SUFFIX, rule.placeholder)
        by_default = [] if self._sequences else model.unused_gates()
        tops = [] if sorted(model.tops) == sorted(by_default) else model.tops
        return Notes(real_names, tops=[self._written[top] for top in tops])

    def _project_mission_time(self) -> float:
        """0 says that there is none."""
        if self._follows_mission and not self._hours:
            raise OutputError(
                "MAR-D files cannot store a mission time of 0; give another with --mission-time"
            )
        return self._hours if self._follows_mission else self._model.mission_time or 0.0

    def _section(self, about: list[str], rows: list[str]) -> list[str]:
        return [f"{', '.join([self._project, *about])} =", *rows, END]

    def _descriptions(self, labels: Mapping[str, str], marks: int = 0, tree: str = "") -> list[str]:
        rows = []
        for name, label in labels.items():
            whole = text.tidy(label)
            description = whole.replace(",", ";")[:_LONGEST_DESCRIPTION]
            if description != whole:
                self._changed_labels.add((tree, name, label))
            rows.append(", ".join([self._written[name], description, *[""] * marks, self._project]))
        return self._section([self._written[tree]] if tree else [], rows)

    def _fault_trees(self) -> Iterator[str]:
        trees = set(self._trees)
        for top in self._trees:
            lines = list(_tree_lines(top, self._model.gates, trees, self._written))
            yield from self._section([self._written[top]], lines)

    def _tree_rows(self) -> Iterator[str]:
        """A tree has a row for its process flag, with the data of its placeholder."""
        for system, rule in self._plant.success_rules.items():
            if system in self._model.gates:
                event = self._model.event(rule.placeholder or "")
                stands_in = event if isinstance(event, BasicEvent | HouseEvent) else BasicEvent(system, 1.0)
                yield self._row(system, stands_in)

    def _row(self, name: str, event: BasicEvent | HouseEvent) -> str:
        rule = self._plant.success_rules.get(name)
        fields = self._event_fields(event)
        fields = fields._replace(name=self._written[name], process_flag=rule.flag.value if rule else "")
        return ", ".join([*fields, self._project])

    def _event_fields(self, event: BasicEvent | HouseEvent) -> BeiFields:
        if isinstance(event, HouseEvent):
            return _BLANK._replace(calculation="T" if event.state else "F", probability=_number(event.state))
        fields = _BLANK._replace(calculation="1", probability=NO_NUMBER)
        if event.value is not None:
            fields = self._fields(self._finder.data(event.value, is_frequency=event.initiator))
        unit = _UNIT_LETTERS.get(self._model.frequency_unit, "")
        return fields._replace(
            initiator="I" if event.initiator else "", frequency_unit=unit if event.initiator else ""
        )

    def _fields(self, data: Calculation) -> BeiFields:
        figure = data.figure
        by_rate = data.calculation in BY_RATE
        self._follows_mission |= data.calculation in ("3", "5") and not data.mission
        return _BLANK._replace(
            calculation=data.calculation,
            correlation=self._classes.get(figure.parameter, ""),
            distribution=figure.distribution,
            spread=_number(figure.spread),
            probability=_number(0 if by_rate else figure.mean),
            rate=_number(figure.mean if by_rate else 0),
            tau=_number(data.tau),
            mission=_number(data.mission),
            second_spread=_number(0),
            calculated=f"{data.calculated:.3E}",
        )

    def _starts(self) -> Iterator[str]:
        for initiator in self._plant.initiators.values():
            tree = self._written[initiator.event_tree or ""]
            yield f"{tree}, {self._written[initiator.name]}, {tree}, {self._project}"

    def _sequence_logic(self) -> Iterator[str]:
        for tree, sequence in self._sequences:
            words = [
                self._written[term] if isinstance(term, str) else f"/{self._written[names_in(term)[0]]}"
                for term in _asked(sequence)
            ]
            about = [self._written[tree], self._written[sequence.name]]
            yield from self._section(about, [" ".join([*words, "."])])

    def _sequence_attributes(self) -> Iterator[str]:
        for tree in self._plant.event_trees.values():
            rows = []
            for sequence in tree.sequences.values():
                fields = [self._written[sequence.name]] + [""] * USED_FLAG_SET
                fields[END_STATE] = self._written[sequence.end_state]
                fields[FLAG_SET] = self._flag_set(sequence)
                rows.append(", ".join(fields))
            yield from self._section([self._written[tree.name]], rows)

    def _flag_set(self, sequence: Sequence) -> str:
        """The name of the sequence's flag set, if it needs one."""
        rows = []
        for instruction in sequence.instructions:
            if isinstance(instruction, SetHouseEvent):
                fields = _BLANK._replace(calculation="T" if instruction.state else "F")
            elif isinstance(instruction, SetBasicEvent):
                fields = self._fields(self._finder.data(instruction.value))
            else:
                continue
            named = fields._replace(name=self._written[instruction.name])._asdict()
            rows.append(", ".join([*(named[column] for column in COLUMNS), fields.model_type, fields.phase]))
        if not rows:
            return ""
        return self._flag_sets.setdefault(tuple(rows), f"FLAGS-{len(self._flag_sets) + 1}")


def _labels(definitions: Iterable[Definition]) -> dict[str, str]:
    return {definition.name: definition.label for definition in definitions}


def _with_plain_gates(model: Model) -> Model:
    """Layered gates as one connective over names. A negation becomes a NOR gate, a constant a house event."""
    gates = {}
    houses = dict(model.house_events)
    helpers: dict[Term, str] = {}
    taken = model.event_names()

    def name_of(term: Term) -> str:
        if isinstance(term, str):
            return term
        if term in helpers:
            return helpers[term]
        if isinstance(term, bool):
            name = helpers[term] = unused_name(f"ALWAYS-{str(term).upper()}", taken)
            houses[name] = HouseEvent(name, term)
        else:
            name = helpers[term] = unused_name(f"NOT-{term.inputs[0]}", taken)
            gates[name] = Gate(name, Formula(Connective.NOR, term.inputs))
        return name

    for name, gate in model.gates.items():
        formula = as_formula(gate.formula)
        if formula.connective is Connective.NOT:
            formula = Formula(Connective.NOR, formula.inputs)
        gates[name] = replace(gate, formula=formula._replace(inputs=tuple(map(name_of, formula.inputs))))
    return replace(model, gates=gates, house_events=houses)


def _tree_names(gates: Mapping[str, Gate], asked: Iterable[str]) -> list[str]:
    """The gates that head a tree: those that are asked for, and those that not just one gate uses."""
    uses = Counter(name for gate in gates.values() for name in names_in(gate.formula))
    wanted = set(asked)
    return [name for name in gates if name in wanted or uses[name] != 1]


def _tree_lines(
    top: str, gates: Mapping[str, Gate], trees: set[str], written: Mapping[str, str]
) -> Iterator[str]:
    """The logic of one tree."""
    pending = [top]
    transfers: dict[str, None] = {}
    while pending:
        name = pending.pop()
        formula = as_formula(gates[name].formula)
        inputs = names_in(formula)
        yield " ".join([written[name], _type_of(formula), *(written[each] for each in inputs)])
        transfers |= {each: None for each in inputs if each in trees}
        pending += [each for each in reversed(inputs) if each in gates and each not in trees]
    yield from (f"{written[name]} TRAN" for name in transfers)


def _type_of(formula: Formula) -> str:
    if formula.connective is Connective.ATLEAST:
        return f"{formula.low}/{len(formula.inputs)}"
    return formula.connective.value.upper()
