"""Sequences as they are written: their logic in `.SQL` files, and their attributes in `.SQA` files."""

from dataclasses import dataclass

from ftconv._errors import NOWHERE, Location, bad_input
from ftconv._formats.saphire.mard.syntax import MardRow, MardSection, Project, number
from ftconv._formats.saphire.shape import SystemAsked

END_STATE = 1
STORED_RESULT = 2
MISSION = 3
CUTOFF = 4
FLAG_SET = 19
USED_FLAG_SET = 20  # in SAPHIRE's last solution
"""The columns of a `.SQA` row, from 0."""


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
