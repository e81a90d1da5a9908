"""Reading the fields of a JSON model that hold its plant."""

from collections.abc import Callable

from ftconv._errors import suggestion
from ftconv._formats.json_model import terms
from ftconv._formats.json_model.fields import Fields
from ftconv._formats.json_model.terms import common, each_named, named, reference, term_of, value_at
from ftconv._formats.plant_names import add_part, define, plant_of
from ftconv._formats.reading import Reading
from ftconv._model.definition import Definition
from ftconv._model.event_trees import event_tree, plant
from ftconv._model.event_trees import instructions as steps
from ftconv._model.event_trees.event_tree import Branch, EventTree, Fork, ToBranch, ToSequence
from ftconv._model.event_trees.instructions import Instruction, Instructions
from ftconv._model.event_trees.plant import SUBSTITUTION_TYPES, Frequency, FrequencyKind, ProcessFlag

_OPERATIONS = (
    *("collect-formula", "collect-expression", "if", "rule", "event-tree"),
    *("set-house-event", "set-gate", "set-basic-event", "set-parameter"),
)


def read_plant(root: Fields, reading: Reading) -> None:
    """Add them to a model."""
    readers: dict[str, Callable[[str, Fields], Definition]] = {
        "initiating_events": _initiator,
        "initiating_event_groups": _initiator_group,
        "rules": lambda name, item: plant.Rule(name, _instructions(item), **common(item)),
        "event_trees": lambda name, item: _tree(name, item, reading),
        "consequences": _consequence,
        "consequence_groups": _consequence_group,
        "substitutions": _substitution,
        "alignments": lambda name, item: _alignment(name, item, reading),
    }
    for key, read in readers.items():
        for item in root.objects(key):
            name = item.need("name", str)
            with terms.inside(key.removesuffix("s").replace("_", " "), name):
                define(reading, read(name, item))
    if root.get("sequences_only", bool, False):
        plant_of(reading).sequences_only = True
    for item in root.objects("end_states"):
        plant_of(reading).end_state_labels[item.need("name", str)] = terms.label_of(item)
    for item in root.objects("success_rules"):
        flag = item.choice("flag", [flag.value for flag in ProcessFlag], is_needed=True)
        rule = plant.SuccessRule(ProcessFlag(flag), _optional(item, "placeholder", "event"))
        system = named(item, "top", "system")
        if plant_of(reading).success_rules.setdefault(system, rule) != rule:
            raise item.error(f"'{system}' has another success rule already; keep one")


def _optional(item: Fields, key: str, kind: str) -> str | None:
    name = item.get(key, str, None)
    return None if name is None else reference(name, kind, item)


def _initiator(name: str, item: Fields) -> plant.InitiatingEvent:
    frequency = None
    if source := item.get("frequency", Fields, None):
        kind = source.choice("kind", [kind.value for kind in FrequencyKind], is_needed=True)
        frequency = Frequency(FrequencyKind(kind), named(source, kind.replace("-", " ")))
        source.done()
    return plant.InitiatingEvent(name, _optional(item, "event_tree", "event tree"), frequency, **common(item))


def _initiator_group(name: str, item: Fields) -> plant.InitiatorGroup:
    members = each_named(item, "initiating event", "members")
    return plant.InitiatorGroup(name, _optional(item, "event_tree", "event tree"), members, **common(item))


def _consequence(name: str, item: Fields) -> plant.Consequence:
    initiator = named(item, "initiating event", "initiating_event")
    return plant.Consequence(name, initiator, named(item, "sequence", "sequence"), **common(item))


def _consequence_group(name: str, item: Fields) -> plant.ConsequenceGroup:
    return plant.ConsequenceGroup(name, each_named(item, "consequence", "members"), **common(item))


def _substitution(name: str, item: Fields) -> plant.Substitution:
    purpose = item.choice("type", SUBSTITUTION_TYPES)
    hypothesis = term_of(item.raw("hypothesis"), item)
    target = item.raw("target")
    if not isinstance(target, bool):
        target = reference(item.checked(target, str, "target"), "basic event", item)
    source = each_named(item, "basic event", "source")
    return plant.Substitution(name, hypothesis, source, target, purpose, **common(item))


def _alignment(name: str, item: Fields, reading: Reading) -> plant.Alignment:
    alignment = plant.Alignment(name, **common(item))
    for part in item.objects("phases"):
        phase = plant.Phase(
            part.need("name", str), part.need("time_fraction", float), _instructions(part), **common(part)
        )
        add_part(reading, alignment.phases, phase, "phase")
    if not alignment.phases:
        raise item.error("it has no phase; add one to 'phases'")
    return alignment


def _tree(name: str, item: Fields, reading: Reading) -> EventTree:
    start = item.need("initial_state", Fields)
    tree = EventTree(name, initial_state=_branch(start), **common(item))
    start.done()
    for part in item.objects("functional_events"):
        heading = event_tree.FunctionalEvent(part.need("name", str), **common(part))
        add_part(reading, tree.functional_events, heading, "functional event")
    for part in item.objects("sequences"):
        sequence = event_tree.Sequence(
            part.need("name", str), _instructions(part), part.get("end_state", str, ""), **common(part)
        )
        add_part(reading, tree.sequences, sequence, "sequence")
    for part in item.objects("branches"):
        branch = event_tree.NamedBranch(part.need("name", str), branch=_branch(part), **common(part))
        add_part(reading, tree.branches, branch, "branch")
    return tree


def _branch(item: Fields) -> Branch:
    instructions = _instructions(item)
    heading, sequence, branch = (item.get(key, str, "") for key in ("fork", "sequence", "branch"))
    if sum(map(bool, (heading, sequence, branch))) != 1:
        raise item.error("a branch must end in one of 'fork', 'sequence' and 'branch'")
    if sequence:
        return Branch(instructions, ToSequence(sequence, item.where))
    if branch:
        return Branch(instructions, ToBranch(branch, item.where))
    paths = tuple([(path.need("state", str), _branch(path)) for path in item.objects("paths")])
    if not paths:
        raise item.error(f"the fork on '{heading}' has no path; add one to 'paths'")
    return Branch(instructions, Fork(heading, paths, item.where))


def _instructions(owner: Fields, key: str = "instructions") -> Instructions:
    return tuple([_instruction(item) for item in owner.objects(key)])


def _instruction(item: Fields) -> Instruction:
    where = item.where
    operation = item.need("op", str)
    match operation:
        case "set-house-event":
            return steps.SetHouseEvent(named(item, "house event"), item.need("state", bool), where=where)
        case "collect-formula":
            return steps.CollectFormula(term_of(item.raw("formula"), item), where=where)
        case "collect-expression":
            return steps.CollectExpression(value_at(item), where=where)
        case "set-gate":
            return steps.SetGate(named(item, "gate"), term_of(item.raw("formula"), item), where=where)
        case "set-basic-event":
            return steps.SetBasicEvent(named(item, "basic event"), value_at(item), where=where)
        case "set-parameter":
            return steps.SetParameter(named(item, "parameter"), value_at(item), where=where)
        case "if":
            condition = value_at(item, "condition")
            return steps.If(condition, _instructions(item, "then"), _instructions(item, "else"), where=where)
        case "rule":
            return steps.RunRule(named(item, "rule"), where=where)
        case "event-tree":
            return steps.TreeLink(named(item, "event tree"), where=where)
    raise item.error(f"the instruction '{operation}' is unknown{suggestion(operation, _OPERATIONS)}")
