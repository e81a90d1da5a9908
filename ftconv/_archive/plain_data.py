"""Records as the plain data of JSON, and back, by their type annotations.

So a field that is added to a result or to its details is archived and verified without more ado.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields, is_dataclass
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Any, TypeVar, Union, cast, get_args, get_origin, get_type_hints

T = TypeVar("T")
_Builder = Callable[[Any], Any]


def as_data(value: Any) -> Any:
    """A record as dicts and lists. A number that JSON lacks is a text, such as "inf"; so is a vast count."""
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    if isinstance(value, int) and value.bit_length() > 64:
        return hex(value)  # Python limits the digits of decimal numbers only
    if value is None or isinstance(value, str | int | float):
        return value
    if names := _fields_of(value.__class__):
        return {name: as_data(getattr(value, name)) for name in names}
    if isinstance(value, Mapping):
        return {str(key): as_data(item) for key, item in value.items()}
    return [as_data(item) for item in value]


def from_data(kind: type[T], data: Any) -> T:
    """The record of a type. Raises LookupError, TypeError or ValueError for data of another shape."""
    return cast(T, _builder_of(cast(Any, kind))(data))


@cache
def _builder_of(kind: Any) -> _Builder:
    """A type is looked into only once, as a plant's results hold millions of values."""
    origin, arguments = get_origin(kind), get_args(kind)
    if origin in (UnionType, Union):
        build = _builder_of(next(choice for choice in arguments if choice is not NoneType))
        is_optional = NoneType in arguments
        return lambda data: None if data is None and is_optional else build(data)
    if origin in (Mapping, dict):
        key_kind, item_kind = arguments
        build = _builder_of(item_kind)
        return lambda data: {key_kind(key): build(item) for key, item in data.items()}
    if origin is tuple and Ellipsis not in arguments:
        builders = [_builder_of(part) for part in arguments]
        return lambda data: tuple(build(item) for build, item in zip(builders, data, strict=True))
    if origin in (Sequence, tuple, list):
        build = _builder_of(arguments[0])
        return lambda data: tuple(map(build, data))
    if kind is float:
        return lambda data: float(data) if isinstance(data, str) else data
    if kind is int:
        return lambda data: int(data, 16) if isinstance(data, str) else data
    if isinstance(kind, type) and issubclass(kind, Enum):
        return kind
    if parts := _fields_of(kind):
        return _record_builder(kind, {name: _builder_of(part) for name, part in parts.items()})
    return lambda data: data


def _record_builder(kind: Any, builders: Mapping[str, _Builder]) -> _Builder:
    """A field that the data lack must have a default."""
    return lambda data: kind(**{name: build(data[name]) for name, build in builders.items() if name in data})


@cache
def _fields_of(kind: Any) -> dict[str, Any]:
    """The type of each field of a dataclass or a named tuple; nothing for any other type."""
    names = [field.name for field in fields(kind)] if is_dataclass(kind) else getattr(kind, "_fields", ())
    hints = get_type_hints(kind) if names else {}
    return {name: hints[name] for name in names}
