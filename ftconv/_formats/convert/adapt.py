"""From any model to one that a format can write, and to its files."""

import re
from collections.abc import Iterable
from copy import copy
from dataclasses import fields, replace
from typing import Any, TypeVar

from ftconv._errors import OutputError, some
from ftconv._formats import event_table
from ftconv._formats.codec import AVAILABILITY_LOST, Lose, Loss, SetCodec, TableCodec, frequency_unit_lost
from ftconv._formats.convert.layering import fold_constants, layered, with_plain_formulas
from ftconv._formats.convert.sequence_lists import as_sequence_lists
from ftconv._formats.convert.to_diagram import as_diagrams, fits_as_written
from ftconv._formats.convert.to_tree import as_trees, negating, without_negation
from ftconv._formats.convert.values import drop_unset_parameters, freeze_lifetimes, plain_values
from ftconv._formats.plant_names import tables_of
from ftconv._formats.registry import Format
from ftconv._input.keywords import availability_of
from ftconv._logic.builder import Builder
from ftconv._logic.initiators import initiators_by_top, missed_initiators
from ftconv._model.definition import AVAILABILITY, UNDEVELOPED, Attribute, Definition, is_source
from ftconv._model.diagrams.composite import expand_composites, has_standby
from ftconv._model.diagrams.diagram import DRAWING_KEYS, Style
from ftconv._model.event_trees.event_tree import EventTree
from ftconv._model.event_trees.plant import Alignment, Plant
from ftconv._model.expressions.dependence import varies_with_time
from ftconv._model.expressions.expression import Expression, Value
from ftconv._model.frequencies import frequency_sources
from ftconv._model.model import Model
from ftconv._model.trees.common_cause import expand_groups
from ftconv._model.trees.dynamic_parts import timed_elements
from ftconv._model.trees.formula import Formula, names_in, subterms

_Owner = TypeVar("_Owner", Plant, EventTree, Alignment)

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]")


def written(model: Model, target: Format, name: str) -> tuple[bytes | dict[str, bytes], list[Loss]]:
    """For a format that can be written, and a file of this name. Raises OutputError."""
    codec = target.codec
    if isinstance(codec, TableCodec) and codec.write_beside:
        return _beside_events(model, codec)
    model, lost = adapt(model, target.holds)
    if isinstance(codec, SetCodec):
        return codec.write(model, name, lambda *loss: lost.append(Loss(*loss))), lost
    assert codec.write
    return codec.write(model), lost + [Loss(*loss) for loss in codec.losses(model)]


def _beside_events(model: Model, codec: TableCodec) -> tuple[bytes, list[Loss]]:
    """Any model has an event table, even if its logic cannot be written as gates."""
    assert codec.write and codec.write_beside
    model = expand_composites(model)  # so that the events are those that the gates name
    plain, lost_in_events = adapt(model, frozenset(event_table.HOLDS))
    try:
        whole, lost = adapt(model, frozenset(codec.holds))
        lost += [Loss(*loss) for loss in codec.losses(whole)]
        return codec.write_beside(whole, plain), lost
    except OutputError:
        if dynamic := [*(gate.name for gate in model.dynamic_gates()), *model.dependencies]:
            what = f"dynamic gates and dependencies, such as '{dynamic[0]}'"
            lost_in_events.insert(0, Loss(len(dynamic), what, "found, so only the event table is written"))
        return codec.write(plain), lost_in_events


def adapt(original: Model, holds: frozenset[str]) -> tuple[Model, list[Loss]]:
    """The model with only what a format holds, and each kind of loss. Raises OutputError."""
    model = original.fork()
    losses: list[Loss] = []

    def lose(count: int, what: str, fate: str) -> None:
        if count:
            losses.append(Loss(count, what, fate))

    has_logic = not holds.isdisjoint(("gates", "diagrams"))
    if has_logic and "dynamic gates" not in holds and model.is_dynamic:
        raise _refusal_of_dynamics(model)
    if model.plant and holds.isdisjoint(("event trees", "sequences")):
        _drop_plant(model, model.plant, has_logic, lose)
    if has_logic and "scopes" not in holds and not model.tops and not model.plant:
        raise OutputError("the model has no gate and no diagram to write; add the file that holds its logic")
    if "unset" not in holds:
        drop_unset_parameters(model, lose)
    keeps_blocks = "diagrams" in holds and ("gates" in holds or fits_as_written(model))
    if any(diagram.trains for diagram in model.diagrams.values()):  # expanded, as one copy was set
        keeps_blocks = False
    if has_logic and not keeps_blocks:
        if "diagrams" in holds:
            composites = sum(
                node.is_composite for each in model.diagrams.values() for node in each.nodes.values()
            )
            lose(composites, "copies and sub-diagrams in this model", "expanded into plain blocks")
        model = expand_composites(model)
        if has_standby(model):
            from ftconv._formats.convert.standby import refuse_waiting_blocks, without_standby

            if "dynamic gates" not in holds:
                refuse_waiting_blocks(model)
            model = without_standby(model)
            if "diagrams" in holds and "gates" in holds:  # where a file declares only gates as tops
                model.declared_tops = [top for top in model.declared_tops if top not in model.diagrams]
    if "common cause" not in holds and not keeps_blocks:
        fate = "expanded into events and gates" if has_logic else "left out"
        lose(len(model.ccf_groups), "common-cause groups", fate)
        model = expand_groups(model) if has_logic else replace(model, ccf_groups={})
    if holds.isdisjoint(("expressions", "distributions")):
        with_laws = model.fork()
        plain_values(model, holds, lose)
        if has_logic and model.is_dynamic:
            _refuse_frozen_laws(with_laws, model)
    elif "expressions" in holds and "lifetimes" not in holds:
        freeze_lifetimes(model, lose)
    if "dynamic gates" not in holds and not model.is_dynamic:
        dormant = sum(event.dormancy is not None for event in model.basic_events.values())
        lose(dormant, "dorm", "left out, with no effect on any figure")
    if not frequency_sources(model):
        model.frequency_unit = ""
    if "frequency unit" not in holds:
        lose(bool(model.frequency_unit), *frequency_unit_lost(model))
    if "measures" not in holds:
        lose(bool(model.flight_time), "a flight time", "left out, which changes the figures")
        lose(bool(model.measure), "a measure", "left out")
        lose(len(model.targets), "targets", "left out")
    if "house events" not in holds:
        fate = "replaced by true or false in the logic" if has_logic else "left out"
        lose(len(model.house_events), "house events", fate)
    if "gate labels" not in holds:
        _note_lost_labels(original, model.tops, holds, lose)
    _note_lost_attributes(original, holds, lose)
    if "attributes" not in holds:
        _note_lost_availabilities(model, holds, lose)
    if "scopes" not in holds and has_logic:
        private = sum(definition.private for definition in original.definitions())
        lose(private, "private names", "made public, with the path in the name")
        components = sum(len(path) > 1 for path in model.containers)
        lose(components, "Open-PSA components", "flattened")
    if has_logic:
        with_all_logic = model.fork()
        model = _with_logic_for(model, holds, lose)
        expanded = original.groups_by_member().keys() - original.tops  # which are gates now, but no tops
        model.declared_tops = [top for top in model.declared_tops if top not in expanded]
        _note_lost_initiators(with_all_logic, model, lose)
    else:
        lose(len(model.gates), "gates", "left out")
        lose(len(model.diagrams), "block diagrams", "left out")
        lose(len(model.dependencies), "dependencies", "left out")
    if "any text" not in holds:
        _clean_text(model, has_logic, lose)
    return model, losses


def _drop_plant(model: Model, plant: Plant, has_logic: bool, lose: Lose) -> None:
    """Leave the fault trees, which all become tops if they were none. Raises OutputError without any."""
    model.plant = None
    if has_logic and plant.event_trees and not model.tops:
        raise OutputError(
            "the model has event trees but no fault tree, and this format cannot store event trees;"
            " write it as Open-PSA or JSON"
        )
    trees = plant.event_trees.values()
    end_states = {sequence.end_state for tree in trees for sequence in tree.sequences.values()} - {""}
    counts = {
        "event trees": len(trees),
        "sequences": sum(len(tree.sequences) for tree in trees),
        "the initiating events of event trees": len(plant.initiators),
        "groups of initiating events": len(plant.initiator_groups),
        "rules": len(plant.rules),
        "end states": len(end_states.union(plant.end_state_labels)),
        "consequences": len(plant.consequences),
        "consequence groups": len(plant.consequence_groups),
        "process flags": len(plant.success_rules),
        "alignments": len(plant.alignments),
    }
    for what, count in counts.items():
        lose(count, what, "left out")
    fate = "left out, which changes the cut sets and figures of the tops" if has_logic else "left out"
    lose(len(plant.substitutions), "substitutions", fate)


def _with_logic_for(model: Model, holds: frozenset[str], lose: Lose) -> Model:
    if "gates" not in holds:
        return as_diagrams(model, lose)
    if "diagrams" not in holds:
        model = as_trees(model, lose)
    if "nesting" in holds:
        return model
    if model.plant and "sequences" in holds:
        model = as_sequence_lists(model, model.plant, lose)
    elif model.plant:
        model.plant = with_plain_formulas(model.plant)
    if model.is_dynamic:
        _refuse_more_than_failures(model)
    if "house events" not in holds:
        model = fold_constants(model)
    if "negation" not in holds:
        model = without_negation(model, lose)
    return layered(model, holds, lose)


def _note_lost_initiators(before: Model, after: Model, lose: Lose) -> None:
    """An initiator drops out of a top with the constant or the contradiction that switched it off."""
    if not any(event.initiator for event in before.basic_events.values()):
        return
    before = expand_groups(before)
    after = expand_composites(after)
    tops = sorted(set(before.tops) & set(after.tops))
    old, new = initiators_by_top(before, tops), initiators_by_top(after, tops)
    builder = Builder(before)
    count = sum(len(missed_initiators(builder, top, old[top], new[top])) for top in tops)
    lose(count, "initiating events that the logic switches off", "left out of a top, whose figure changes")


def _note_lost_labels(model: Model, tops: list[str], holds: frozenset[str], lose: Lose) -> None:
    """For a format without labels of gates. As a diagram, a top keeps its own."""
    drawn = set(tops) if "diagrams" in holds else set()
    labels = [model.label]
    for definition in [*model.definitions(), *model.containers.values()]:
        if definition.name not in drawn and definition.name not in model.basic_events:
            labels.append(definition.label)
    if "diagrams" not in holds:
        labels += [diagram.label for diagram in model.diagrams.values()]
        labels += [node.label for diagram in model.diagrams.values() for node in diagram.nodes.values()]
    if "labels" not in holds:
        labels += [event.label for event in model.basic_events.values()]
    what = "every label" if "labels" in holds else "labels"
    lose(sum(map(bool, labels)), what, "left out")


def _note_lost_attributes(model: Model, holds: frozenset[str], lose: Lose) -> None:
    count = 0
    if "attributes" not in holds:
        definitions = [*model.definitions(), *model.containers.values()]
        count += len(model.attributes) + sum(len(definition.attributes) for definition in definitions)
        if "undeveloped" in holds:
            count -= sum(UNDEVELOPED in event.attributes for event in model.basic_events.values())
        count -= sum(AVAILABILITY in definition.attributes for definition in definitions)
        sources = _count_of_sources(definitions)
        count -= sources
        if "sources" in holds:
            sources -= _count_of_sources(model.basic_events.values())
            if not holds.isdisjoint(("gates", "diagrams")):  # a group's stays with it, or goes to its causes
                sources -= _count_of_sources(model.ccf_groups.values())
        lose(sources, "sources of data", "left out")
    if "diagrams" not in holds:
        count += _own_dot_attributes(model)
    what = "attributes" if holds.isdisjoint(("attributes", "diagrams", "undeveloped")) else "every attribute"
    lose(count, what, "left out")


def _note_lost_availabilities(model: Model, holds: frozenset[str], lose: Lose) -> None:
    laws: list[tuple[Definition, Value | None]] = [(each, each.value) for each in model.basic_events.values()]
    laws += [(group, group.distribution) for group in model.ccf_groups.values()]
    count = sum(AVAILABILITY in owner.attributes for owner, _ in laws)
    if "availability" in holds:
        count -= sum(availability_of(owner, law) is not None for owner, law in laws)
    lose(count, *AVAILABILITY_LOST)


def _count_of_sources(definitions: Iterable[Definition]) -> int:
    return sum(is_source(attribute) for definition in definitions for attribute in definition.attributes)


def _own_dot_attributes(model: Model) -> int:
    """How many DOT attributes are the user's own notes, and not about the drawing."""
    styles: list[Style] = []
    for diagram in model.diagrams.values():
        styles.append(diagram.style)
        styles += [node.style for node in diagram.nodes.values()]
        styles += [edge.style for edge in diagram.edges]
    return sum(key.lower() not in DRAWING_KEYS for style in styles for key, _ in style)


def _clean_text(model: Model, names_are_mapped: bool, lose: Lose) -> None:
    """Replace control characters. Formats with logic see to the names themselves."""
    count = 0

    def clean(text: str) -> str:
        nonlocal count
        text, found = _CONTROL.subn("\ufffd", text)
        count += found
        return text

    def clean_attributes(attributes: tuple[Attribute, ...]) -> tuple[Attribute, ...]:
        return tuple(Attribute(*map(clean, attribute)) for attribute in attributes)

    def clean_tables(*tables: dict[Any, Any]) -> None:
        for table in tables:
            for key, found in table.items():
                if isinstance(found, EventTree):
                    found = table[key] = _with_own_tables(found)
                    clean_tables(found.functional_events, found.sequences, found.branches)
                elif isinstance(found, Alignment):
                    found = table[key] = _with_own_tables(found)
                    clean_tables(found.phases)
                if found.label or found.attributes:
                    label, attributes = clean(found.label), clean_attributes(found.attributes)
                    if label != found.label or attributes != found.attributes:
                        table[key] = replace(found, label=label, attributes=attributes)

    clean_tables(model.gates, model.basic_events, model.house_events, model.parameters)
    clean_tables(model.ccf_groups, model.dependencies, model.containers)
    if model.plant:
        model.plant = _with_own_tables(model.plant)
        clean_tables(*tables_of(model.plant).values())
    model.label = clean(model.label)
    model.attributes = clean_attributes(model.attributes)
    model.diagrams = {
        name: replace(diagram, label=clean(diagram.label)) for name, diagram in model.diagrams.items()
    }
    if not names_are_mapped:
        model.basic_events = {clean(name): event for name, event in model.basic_events.items()}
    lose(count, "control characters", "replaced")


def _with_own_tables(owner: _Owner) -> _Owner:
    """A copy whose tables can be changed without changing the original's."""
    return replace(owner, **{each.name: copy(getattr(owner, each.name)) for each in fields(owner)})


def _refusal_of_dynamics(model: Model) -> OutputError:
    """The error that names the first dynamic gate, or else the first dependency."""
    if gates := model.dynamic_gates():
        gate = gates[0]
        assert isinstance(gate.formula, Formula)
        what = f"the {gate.formula.connective} gate '{gate.name}' on {some(names_in(gate.formula))}"
        where = gate.where
    else:
        rule = next(iter(model.dependencies.values()))
        what = f"the {rule.kind} dependency '{rule.name}' on {some(rule.inputs)}"
        where = rule.where
    return OutputError(f"{where}: {what} is dynamic, which this format cannot store; write ft, json or dft")


def _refuse_frozen_laws(before: Model, after: Model) -> None:
    """Where the time of a failure counts, a probability at the mission time cannot stand for its law."""
    for event in before.events_among(timed_elements(before)):
        is_frozen = not isinstance(after.basic_events[event.name].value, Expression)
        if is_frozen and varies_with_time(before, [event.value]):
            raise OutputError(
                f"{event.where}: this format cannot store the failure law of '{event.name}',"
                " and a dynamic gate or a"
                " dependency needs the time of its failure; write ft or json"
            )


def _refuse_more_than_failures(model: Model) -> None:
    """For a format without negation and constants, which cannot be multiplied out of dynamic gates."""
    for gate in negating(model, list(model.gates)):
        raise OutputError(
            f"{gate.where}: the gate '{gate.name}' has negation, which this format cannot store; write ft"
            " or json"
        )
    for name in timed_elements(model):
        has_constant = name in model.gates and any(
            isinstance(part, bool) for part in subterms(model.gates[name].formula)
        )
        if (has_constant or name in model.house_events) and (constant := model.event(name)):
            raise OutputError(
                f"{constant.where}: '{name}' puts a constant under a dynamic gate or a dependency,"
                " which this format cannot store; write ft or json"
            )
