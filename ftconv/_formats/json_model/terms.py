"""Names, attributes, formulas and expressions from JSON data. Each function raises InputError."""

from collections.abc import Iterator
from contextlib import contextmanager

from ftconv._errors import InputError, suggestion
from ftconv._formats.json_model.fields import Fields
from ftconv._formats.reading import CommonFields, Reference
from ftconv._input import text
from ftconv._model.definition import Attribute, Scope
from ftconv._model.expressions import expression
from ftconv._model.expressions.expression import EVENT_TESTS, OPERATIONS, UNITS, Expression, Value
from ftconv._model.trees import formula
from ftconv._model.trees.formula import CONNECTIVES, COUNT_KEYS, Connective, Formula, Term

_LARGEST_EXACT_INTEGER = 1 << 53  # of a float


@contextmanager
def inside(kind: str, name: str) -> Iterator[None]:
    """Name this definition in an error."""
    try:
        yield
    except InputError as error:
        problems = [
            problem._replace(message=f"{kind} '{name}': {problem.message}") for problem in error.problems
        ]
        raise InputError(problems) from None


def reference(name: str, kind: str, item: Fields) -> Reference:
    """A full name that an object refers to."""
    if not name:
        raise item.error("a name is empty")
    return Reference.to(name, kind, item.where, absolute=True)


def named(item: Fields, kind: str, key: str = "name") -> str:
    return reference(item.need(key, str), kind, item)


def each_named(item: Fields, kind: str, key: str) -> tuple[str, ...]:
    return tuple(reference(name, kind, item) for name in item.each(key, str))


def attributes_of(item: Fields) -> tuple[Attribute, ...]:
    found = tuple(
        Attribute(a.need("name", str), a.get("value", str, ""), a.get("type", str, ""))
        for a in item.objects("attributes")
    )
    if any(attribute.name.startswith("ftconv-") for attribute in found):
        raise item.error("attribute names that start with 'ftconv-' are reserved")
    return found


def label_of(item: Fields) -> str:
    return text.tidy(item.get("label", str, ""))


def common(item: Fields, scope: Scope = (), private: bool = False) -> CommonFields:
    return CommonFields(
        label=label_of(item), attributes=attributes_of(item), scope=scope, private=private, where=item.where
    )


def term_of(raw: object, owner: Fields, *, is_a_gate: bool = False) -> Term:
    """A formula. It may be dynamic only if it `is_a_gate`, and not a part of one."""
    if isinstance(raw, bool):
        return raw
    if isinstance(raw, str):
        return reference(owner.checked(raw, str, "formula"), "event", owner)
    item = owner.checked(raw, Fields, "formula")
    name = item.need("op", str)
    if name not in CONNECTIVES and name not in formula.DYNAMIC_CONNECTIVES:
        raise item.error(f"the connective '{name}' is unknown{suggestion(name, CONNECTIVES)}")
    connective = Connective(name)
    counts = [item.need(key, int) for key in COUNT_KEYS.get(connective, ())]
    found = Formula(connective, tuple([term_of(part, item) for part in item.need("inputs", list)]), *counts)
    item.done()
    if formula.is_dynamic(found) and not (is_a_gate and all(isinstance(part, str) for part in found.inputs)):
        raise item.error(
            f"'{name}' cannot be nested, and takes only names as its inputs; make a gate of each part"
        )
    if problem := formula.problem_in(found):
        raise item.error(problem)
    return found


def value_at(item: Fields, key: str = "value") -> Value:
    return value_of(item.raw(key), item)


def value_of(raw: object, owner: Fields) -> Value:
    if isinstance(raw, int) and abs(raw) <= _LARGEST_EXACT_INTEGER:
        return raw
    if not isinstance(raw, Fields):
        return owner.checked(raw, float, "value")
    operation = raw.need("op", str)
    if operation not in OPERATIONS:
        raise raw.error(f"the operation '{operation}' is unknown{suggestion(operation, OPERATIONS)}")
    found = Expression(operation, tuple([value_of(part, raw) for part in raw.get("arguments", list, [])]))
    if operation == "parameter":
        found = found._replace(name=named(raw, "parameter"), unit=raw.choice("unit", UNITS))
    elif operation in EVENT_TESTS:
        found = found._replace(name=raw.need("name", str), state=raw.get("state", str, ""))
    raw.done()
    if problem := expression.problem_in(found):
        raise raw.error(problem)
    return found
