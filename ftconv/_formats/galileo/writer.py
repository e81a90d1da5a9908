"""Writing a model as a Galileo file.

What Galileo has no form for, or Storm refuses, gets an equivalent: standby rules, and gates as dependents.
"""

import re
from collections import Counter
from dataclasses import replace

from ftconv._errors import OutputError
from ftconv._formats.carried_comments import Notes, portable_names
from ftconv._formats.galileo.events import DOUBTS, fields_of, law_of
from ftconv._formats.galileo.gates import CONNECTIVES
from ftconv._model.expressions.dependence import varies_with_time
from ftconv._model.expressions.expression import DEFAULT_MISSION_TIME, MISSION_TIME, Expression, apply
from ftconv._model.laws.time_unit import events_without_time_unit
from ftconv._model.model import BasicEvent, Gate, Model, unused_name
from ftconv._model.trees.dependency import Dependency, DependencyKind
from ftconv._model.trees.dynamic_parts import spare_gates
from ftconv._model.trees.formula import Connective, Formula, as_formula, names_in
from ftconv._walk import inputs_first

HOLDS = ("gates", "rates", "lifetimes", "dynamic gates")

_GATE_TYPES = {connective: word for word, connective in CONNECTIVES.items()}
_GATE_TYPES |= {Connective.PAND: "pand", Connective.POR: "por", Connective.SPARE: "wsp"}
_IS_PORTABLE = re.compile(r"[\w.\-]+", re.ASCII).fullmatch


def write(model: Model) -> bytes:
    """The file for a model of layered AND, OR, vote and dynamic gates. Raises OutputError."""
    is_dynamic = model.is_dynamic
    if model.dependencies:
        model = _Equivalents(model).model
    written = portable_names([*model.gates, *model.basic_events], _IS_PORTABLE)
    written_rules = portable_names(model.dependencies, _IS_PORTABLE, reserved=written.values())
    first, *others = [written[top] for top in model.tops]
    initiators = [written[name] for name, event in model.basic_events.items() if event.initiator]
    lines = [f'toplevel "{first}";']
    for name, gate in model.gates.items():
        inputs = [written[used] for used in names_in(gate.formula)]
        lines.append(_statement(written[name], _gate_type(as_formula(gate.formula)), inputs))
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


def _gate_type(formula: Formula) -> str:
    if formula.connective is Connective.ATLEAST:
        return f"{formula.low}of{len(formula.inputs)}"
    return _GATE_TYPES[formula.connective]


class _Equivalents:
    """The same failures at the same times, from a model whose figures are numbers. Raises OutputError."""

    def __init__(self, model: Model) -> None:
        self.model = replace(model.fork(), declared_tops=model.tops)
        self._taken = {definition.name for definition in model.definitions()}
        self._forced_through: dict[str, str] = {}
        """For a gate that is a dependent: the event under it that the dependency fails instead."""
        self._replace_standby_rules()
        self._replace_dependent_gates()

    def _replace_standby_rules(self) -> None:
        model = self.model
        rules = self._of_kind(DependencyKind.STANDBY)
        waiting = {rule.name: inputs_first(rule.inputs[1:], model.inputs_of) for rule in rules}
        holds = Counter(name for names in waiting.values() for name in names)
        holds.update(inputs_first(spare_gates(model), model.inputs_of))
        uses = Counter(name for gate in model.gates for name in model.inputs_of(gate))
        pairs = self._and_gates()
        for rule in rules:
            del model.dependencies[rule.name]
            events = [name for name in waiting[rule.name] if name in model.basic_events]
            if shared := [name for name in events if holds[name] > 1]:
                raise _refusal(rule, f"'{shared[0]}' also waits for something else")
            primary, spare, *_ = rule.inputs
            if own := [name for name in model.under(primary) if name in events]:
                raise _refusal(rule, f"'{own[0]}' is a part of its own trigger")
            gate = pairs.get(frozenset(rule.inputs))
            is_plain_pair = primary in model.basic_events and events == [spare] and uses[spare] == 1
            if gate and is_plain_pair and not holds[primary]:
                model.gates[gate.name] = replace(gate, formula=Formula(Connective.SPARE, rule.inputs))
                holds[primary] += 1
            else:
                for name in events:
                    self._wait_by_sequence(model.basic_events[name], rule)

    def _replace_dependent_gates(self) -> None:
        for rule in self._of_kind(DependencyKind.FUNCTIONAL):
            trigger, *dependents = rule.inputs
            events = [self._event_that_fails(name, rule) for name in dependents]
            self.model.dependencies[rule.name] = replace(rule, inputs=(trigger, *events))

    def _of_kind(self, kind: DependencyKind) -> list[Dependency]:
        return [rule for rule in self.model.dependencies.values() if rule.kind is kind]

    def _and_gates(self) -> dict[frozenset[str], Gate]:
        """Those of two inputs under the first top, which is the one that other programs solve."""
        gates = filter(None, map(self.model.gates.get, self.model.under(self.model.tops[0])))
        return {
            frozenset(self.model.inputs_of(gate.name)): gate
            for gate in gates
            if isinstance(gate.formula, Formula)
            and gate.formula.connective is Connective.AND
            and len(gate.formula.inputs) == 2
        }

    def _wait_by_sequence(self, event: BasicEvent, rule: Dependency) -> None:
        """Split a rate into the dormant one, and the rest, which a sequence holds back until the trigger."""
        match event.value, event.dormancy:
            case (Expression("exponential", (float(rate), _)), float(dormancy)) if dormancy < 1:
                pass
            case (Expression(), float(dormancy)) if dormancy < 1:
                raise _refusal(rule, f"'{event.name}' has no constant failure rate")
            case (None, _):
                raise _refusal(rule, f"'{event.name}' has no data")
            case _:
                return  # waiting changes nothing
        model = self.model
        is_forced = any(event.name in each.inputs[1:] for each in self._of_kind(DependencyKind.FUNCTIONAL))
        held_back = event.name
        if dormancy or is_forced:
            always = self._new_event(f"{event.name}-dormant", dormancy * rate)
            held_back = self._new_event(f"{event.name}-awake", (1 - dormancy) * rate)
            del model.basic_events[event.name]
            model.gates[event.name] = Gate(event.name, Formula(Connective.OR, (always, held_back)))
            self._forced_through[event.name] = always
        name = unused_name(f"{event.name}-waits", self._taken)
        model.dependencies[name] = Dependency(name, DependencyKind.SEQUENCE, (rule.inputs[0], held_back))

    def _event_that_fails(self, name: str, rule: Dependency) -> str:
        """A dependent itself; or for a gate, a new event beside its inputs that fails in no other way."""
        gate = self.model.gates.get(name)
        if gate and name not in self._forced_through:
            if name in spare_gates(self.model):
                raise _refusal(rule, f"its dependent '{name}' is a spare gate")
            own = unused_name(f"{name}-own", self._taken)
            forced = self._forced_through[name] = self._new_event(f"{name}-forced", 0.0)
            self.model.gates[own] = replace(gate, name=own)
            self.model.gates[name] = replace(gate, formula=Formula(Connective.OR, (own, forced)))
        return self._forced_through.get(name, name)

    def _new_event(self, wanted: str, rate: float) -> str:
        name = unused_name(wanted, self._taken)
        self.model.basic_events[name] = BasicEvent(name, apply("exponential", rate, MISSION_TIME))
        return name


def _refusal(rule: Dependency, reason: str) -> OutputError:
    return OutputError(
        f"{rule.where}: Galileo files cannot store the {rule.kind} dependency '{rule.name}', as {reason};"
        " write ft or json"
    )
