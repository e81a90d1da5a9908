"""Writing a model as a Galileo file."""

import re

from ftconv._formats.carried_comments import Notes, portable_names
from ftconv._formats.galileo.equivalents import with_equivalents
from ftconv._formats.galileo.events import DOUBTS, fields_of, law_of
from ftconv._formats.galileo.syntax import CONNECTIVES
from ftconv._model.expressions.dependence import varies_with_time
from ftconv._model.expressions.expression import DEFAULT_MISSION_TIME
from ftconv._model.laws.time_unit import events_without_time_unit
from ftconv._model.model import BasicEvent, Model
from ftconv._model.trees.formula import Connective, Formula, Term, names_in

HOLDS = ("gates", "rates", "lifetimes", "dynamic gates")

_GATE_TYPES = {connective: word for word, connective in CONNECTIVES.items()}
_GATE_TYPES |= {Connective.PAND: "pand", Connective.POR: "por", Connective.SPARE: "wsp"}
_IS_PORTABLE = re.compile(r"[\w.\-]+", re.ASCII).fullmatch


def write(model: Model) -> bytes:
    """The file for a model of layered AND, OR, vote and dynamic gates. Raises OutputError."""
    is_dynamic = model.is_dynamic
    if model.dependencies:
        model = with_equivalents(model)
    written = portable_names([*model.gates, *model.basic_events], _IS_PORTABLE)
    written_rules = portable_names(model.dependencies, _IS_PORTABLE, reserved=written.values())
    first, *others = [written[top] for top in model.tops]
    initiators = [written[name] for name, event in model.basic_events.items() if event.initiator]
    lines = [f'toplevel "{first}";']
    for name, gate in model.gates.items():
        inputs = [written[used] for used in names_in(gate.formula)]
        lines.append(_statement(written[name], _gate_type(gate.formula), inputs))
    for name, rule in model.dependencies.items():
        kind = rule.kind.value if rule.probability == 1 else f"pdep={rule.probability!r}"
        lines.append(_statement(written_rules[name], kind, [written[used] for used in rule.inputs]))
    for name, event in model.basic_events.items():
        data = [f"{key}={value!r}" for key, value in fields_of(event).items()]
        lines.append(" ".join([f'"{written[name]}"', *data, f"dorm={_dorm(event, is_dynamic)};"]))
    real_names = {new: old for old, new in [*written.items(), *written_rules.items()]}
    checked_laws = [written[name] for name, event in model.basic_events.items() if law_of(event) in DOUBTS]
    lines += Notes(real_names, _mission_time(model), others, initiators, checked_laws).lines("//")
    return "".join(f"{line}\n" for line in lines).encode()


def _statement(name: str, kind: str, inputs: list[str]) -> str:
    return " ".join([f'"{name}"', kind, *(f'"{used}"' for used in inputs)]) + ";"


def _dorm(event: BasicEvent, is_dynamic: bool) -> str:
    """Every event gets one, as programs differ on its default."""
    if event.dormancy is None:
        return "1" if is_dynamic else "0"
    return repr(event.dormancy).removesuffix(".0")


def _mission_time(model: Model) -> float | None:
    """The model's own; or the default, for laws that are known to be in hours, as Galileo cannot say so."""
    in_hours = varies_with_time(model, model.values()) and not events_without_time_unit(model)
    if model.mission_time is None and in_hours:
        return DEFAULT_MISSION_TIME
    return model.mission_time


def _gate_type(formula: Term) -> str:
    if not isinstance(formula, Formula):  # a gate that passes on one input
        return _GATE_TYPES[Connective.OR]
    if formula.connective is Connective.ATLEAST:
        return f"{formula.low}of{len(formula.inputs)}"
    return _GATE_TYPES[formula.connective]
