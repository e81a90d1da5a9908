"""Where what a report stores departs from what a new analysis gives."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum
from itertools import pairwise
from typing import Any

from ftconv._errors import Problem
from ftconv._model.model import Model, Source
from ftconv._views.wording import whole

Path = tuple[str, ...]

INTERVAL = "interval"
"""The last step of a change's path if two intervals do not overlap, although both should hold the truth."""
REFUSAL = "refusal"
"""The field of the change from a model that was read to one that is refused. Its new value is a Problem."""

_TOLERANCE = 1e-9
_INTEGRAL_TOLERANCE = (
    1e-6  # for figures over time; and for importance, whose sums depend on the variable order
)
_LOOSE_PARTS = {"time", "curve", "importance", "answer", "checks"}
_CANCELLATION = 1e-13  # with negation, importance is a difference whose last digits are noise
_IMPORTANCE = (("importance",), ("answer", "importance"))
# Their keys are orders and names, and not fields.
_KEYED_BY_DATA = (("cut_sets", "by_order"), ("path_sets", "by_order"), *_IMPORTANCE, ("figures",))
_VARYING = ("engine",)  # engines race, so another may answer in each run


class Absent(Enum):
    """In the place of the value of a field that one side does not have."""

    FIELD = "absent"


@dataclass(frozen=True)
class Change:
    """One value that differs. Without a `top`, it belongs to the report as a whole."""

    top: str
    path: Path
    old: Any
    new: Any

    @property
    def field(self) -> str:
        """The path, as messages and the table of corrections spell it."""
        return ".".join(self.path)

    def sides(self) -> tuple[str, str]:
        """The old and the new value, in brief."""
        return _brief(self.old), _brief(self.new)


@dataclass(eq=False)
class Evidence:
    """What a change is judged by: the report's files, and what this release makes of them.

    `model` is None if it is refused. `old` and `new` are the two results of a top, as JSON has them;
    they are empty for a change to the report as a whole.
    """

    sources: Sequence[Source]
    model: Model | None = None
    mission_time: float = 0.0
    warnings: Sequence[Problem] = ()
    old: dict[str, Any] = field(default_factory=dict)
    new: dict[str, Any] = field(default_factory=dict)
    old_warnings: Sequence[str] = ()


def changes_in(top: str, old: Any, new: Any) -> Iterator[Change]:
    """All that differs between two results of a top, or between its details, by more than rounding."""
    noise = 0.0 if new.get("coherent", True) else _CANCELLATION
    for path, before, after in _differences((), old, new, noise):
        yield Change(top, path, before, after)


def _differences(path: Path, old: Any, new: Any, noise: float) -> Iterator[tuple[Path, Any, Any]]:
    if old == new and type(old) is type(new):
        return
    if path in _IMPORTANCE and isinstance(old, list) and isinstance(new, list):
        if not _is_ranked(old):
            yield (*path, "order"), "out of order", "a ranking with each event once"
        old, new = ({row["event"]: row for row in rows} for rows in (old, new))
    if isinstance(old, dict) and isinstance(new, dict):
        if _contradict(old, new):
            yield (*path, INTERVAL), _interval(old), _interval(new)
        missing = None if path in _KEYED_BY_DATA else Absent.FIELD
        for key in dict.fromkeys([*old, *new]):
            before, after = old.get(key, missing), new.get(key, missing)
            if path or key not in _VARYING or before is missing:
                yield from _differences((*path, key), before, after, noise)
    elif isinstance(old, list) and isinstance(new, list) and not _are_texts(old + new):
        if len(old) != len(new):
            yield path, old, new
        for index, (before, after) in enumerate(zip(old, new, strict=False)):
            yield from _differences((*path, str(index)), before, after, noise)
    elif not _is_close(path, old, new, noise):
        yield path, old, new


def _is_close(path: Path, old: Any, new: Any, noise: float) -> bool:
    if not (_is_number(old) and _is_number(new)) or (isinstance(old, int) and isinstance(new, int)):
        return False
    tolerance = _TOLERANCE if path[0] == "figures" or _LOOSE_PARTS.isdisjoint(path) else _INTEGRAL_TOLERANCE
    return math.isclose(old, new, rel_tol=tolerance, abs_tol=noise if "importance" in path[:2] else 0.0)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _are_texts(values: list[Any]) -> bool:
    return all(isinstance(value, str) for value in values)


def _is_ranked(rows: list[Any]) -> bool:
    shares = [row.get("fussell_vesely") or 0 for row in rows]
    falling = all(later <= earlier * (1 + _INTEGRAL_TOLERANCE) for earlier, later in pairwise(shares))
    return falling and len({row["event"] for row in rows}) == len(rows)


def _contradict(old: dict[str, Any], new: dict[str, Any]) -> bool:
    """Whether two estimates, or two pairs of bounds, cannot both hold the truth."""
    if not all(_is_number(side.get(end)) for side in (old, new) for end in ("lower", "upper")):
        return False
    old_lower, old_upper = _ends(old)
    new_lower, new_upper = _ends(new)
    return max(old_lower, new_lower) > min(old_upper, new_upper) * (1 + _TOLERANCE)


def _ends(bounds: dict[str, Any]) -> tuple[float, float]:
    """What is claimed of the truth. An exact value claims to be it."""
    if bounds.get("exact") and _is_number(bounds.get("value")):
        return max(bounds["lower"], bounds["value"]), min(bounds["upper"], bounds["value"])
    return bounds["lower"], bounds["upper"]


def _interval(bounds: dict[str, Any]) -> str:
    return (
        f"exactly {bounds.get('value')}" if bounds.get("exact") else f"[{bounds['lower']}, {bounds['upper']}]"
    )


def _brief(value: Any) -> str:
    if value is None or value is Absent.FIELD:
        return "not given"
    if isinstance(value, dict) and "value" in value:
        return str(value["value"])
    if isinstance(value, list) and _are_texts(value):
        return f"[{', '.join(value)}]"
    if isinstance(value, list | dict):
        return f"a list of {len(value):,}"
    if isinstance(value, int) and value.bit_length() > 64:
        return whole(value)
    return str(value).lower() if isinstance(value, bool) else str(value)
