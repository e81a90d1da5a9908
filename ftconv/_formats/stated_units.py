"""An instruction that sets a parameter, and states the unit of its value."""

from decimal import Decimal

from ftconv._formats.reading import Reference
from ftconv._input import text, units
from ftconv._model.expressions.expression import Expression, Value


class InUnit(Reference):
    """The name of a parameter, with the unit of the value that it is set to."""

    __slots__ = ("unit",)
    unit: str

    @staticmethod
    def of(name: Reference, unit: str) -> "InUnit":
        """The same reference, with a unit."""
        new = InUnit(name)
        new.kind, new.where, new.absolute, new.unit = name.kind, name.where, name.absolute, unit
        return new


def in_own_unit(value: Value, stated: str, own: str) -> Value:
    """A value in the unit of its parameter. Raises ValueError with a message for the user."""
    given, wanted = units.unit_named(stated), units.unit_named(own)
    if given == wanted:
        return value
    if not given or not wanted or given.dimension is not wanted.dimension:
        has = f"is in {own}" if own else "declares no unit"
        raise ValueError(f"the value is in {stated}, but the parameter {has}; give both the same unit")
    if isinstance(value, Expression):
        raise ValueError(f"only a number is converted from {stated}; give the expression in {own}")
    ratio = units.Unit(given.dimension, given.factor / wanted.factor)
    return float(text.within_floats(ratio.convert(Decimal(repr(float(value)))), f"{value} {stated}"))
