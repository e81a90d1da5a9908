"""Dynamic gates and dependencies in a format that cannot hold them as they are."""

from ftconv._errors import OutputError, some
from ftconv._formats.convert.to_tree import negating
from ftconv._model.expressions.dependence import varies_with_time
from ftconv._model.expressions.expression import Expression
from ftconv._model.model import Model
from ftconv._model.trees.dynamic_parts import timed_elements
from ftconv._model.trees.formula import Formula, names_in, subterms


def refusal(model: Model) -> OutputError:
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


def refuse_frozen_laws(before: Model, after: Model) -> None:
    """Where the time of a failure counts, a probability at the mission time cannot stand for its law."""
    for event in filter(None, map(before.basic_events.get, timed_elements(before))):
        is_frozen = not isinstance(after.basic_events[event.name].value, Expression)
        if is_frozen and varies_with_time(before, [event.value]):
            raise OutputError(
                f"{event.where}: this format cannot store the failure law of '{event.name}',"
                " and a dynamic gate or a"
                " dependency needs the time of its failure; write ft or json"
            )


def refuse_more_than_failures(model: Model) -> None:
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
