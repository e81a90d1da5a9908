"""The heads, formulas and expressions of definitions as JSON data."""

from ftconv._model.definition import Attribute, Definition
from ftconv._model.expressions.expression import Expression, Value
from ftconv._model.trees.formula import COUNT_KEYS, Formula, Term

Object = dict[str, object]


def filled(**fields: object) -> Object:
    """The fields that are not empty."""
    return {key: value for key, value in fields.items() if value}


def attribute_data(attributes: tuple[Attribute, ...]) -> list[Object]:
    """An object for each attribute."""
    return [{"name": name, "value": value} | filled(type=kind) for name, value, kind in attributes]


def head(d: Definition) -> Object:
    """The fields that every definition has."""
    return filled(
        name=d.name, label=d.label, attributes=attribute_data(d.attributes), scope=d.scope, private=d.private
    )


def term_data(term: Term) -> object:
    """A name, a truth value, or an object."""
    if not isinstance(term, Formula):
        return term
    counts = dict(zip(COUNT_KEYS.get(term.connective, ()), (term.low, term.high), strict=False))
    return {"op": term.connective.value, **counts, "inputs": [term_data(part) for part in term.inputs]}


def value_data(value: Value) -> object:
    """A number, or an object."""
    if not isinstance(value, Expression):
        return value
    arguments = [value_data(part) for part in value.arguments]
    return filled(
        op=value.operation, arguments=arguments, name=value.name, unit=value.unit, state=value.state
    )
