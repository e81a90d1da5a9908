"""What to compute, and within which limits."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, Literal, NamedTuple, SupportsFloat, TypeVar, cast, get_args

from ftconv._analysis.methods.table import METHODS
from ftconv._errors import InputError, Problem, bad_input
from ftconv._input import units
from ftconv._input.overrides.sweeps import sweep_values
from ftconv._input.overrides.values import set_value
from ftconv._input.targets import measure_named, requirement
from ftconv._model.measures import Requirement
from ftconv._numbers import plain

Basis = Literal["cuts", "paths"]
Success = Literal["exact", "delete-term"]
CutSetMethod = Literal["auto", "mocus", "zbdd", "none"]

_T = TypeVar("_T")


class _AllowedNumbers(NamedTuple):
    """The numbers that a setting takes."""

    low: float
    high: float
    whole: bool = False
    optional: bool = True

    def holds(self, value: object) -> bool:
        if value is None:
            return self.optional
        if isinstance(value, int) or (isinstance(value, float) and not self.whole):
            return self.low <= value <= self.high
        return False

    def __str__(self) -> str:
        kind = "a whole number" if self.whole else "a number"
        if self.high == math.inf:
            return f"{kind} of at least {self.low:g}"
        return f"{kind} from {self.low:g} to {self.high:g}"


class _Time(Generic[_T]):
    """A field that holds a number, and may be given a text with a unit."""

    def __init__(self, read: Callable[[str], float], default: _T) -> None:
        self._read = read
        self._default = default

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, settings: object, owner: type) -> _T:
        return self._default if settings is None else cast(_T, vars(settings)[self._name])

    def __set__(self, settings: object, value: _T | SupportsFloat | str) -> None:
        try:
            vars(settings)[self._name] = self._read(value) if isinstance(value, str) else value
        except ValueError as error:
            raise bad_input(f"{option_name(self._name)}: {error}") from None


_CHOICES = {
    "method": tuple(METHODS),
    "basis": get_args(Basis),
    "cut_sets": get_args(CutSetMethod),
    "success": get_args(Success),
}
_RANGES = {
    "max_order": _AllowedNumbers(0, 10**9, whole=True),
    "cutoff": _AllowedNumbers(0, math.inf),
    "ie_terms": _AllowedNumbers(1, 10**9, whole=True),
    "listed": _AllowedNumbers(0, math.inf, whole=True),
    "mission_time": _AllowedNumbers(0, 1e100),
    "time_limit": _AllowedNumbers(0.001, 1e9, optional=False),
    "memory_limit": _AllowedNumbers(1, 1e12),
    "curve": _AllowedNumbers(1, 10**6, whole=True),
    "samples": _AllowedNumbers(2, 10**9, whole=True),
    "seed": _AllowedNumbers(0, 2**63, whole=True, optional=False),
}
_BARE_LIMITS = _AllowedNumbers(0, 1e300)
_OPTION_NAMES = {"tops": "--top", "listed": "--list", "overrides": "--set"}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The options of an analysis. They mean what the command's options of the same names do.

    Args:
        tops: `--top`: the gates, diagrams or sequences to analyse; by default all.
        method: How the probability is found. "auto" is exact where it can be, and else gives bounds.
        basis: Whether "sdp" and "ie" work from the "cuts" or the "paths".
        cut_sets: How the minimal cut sets are found: "auto", "mocus", "zbdd", or "none".
        path_sets: Whether to find the minimal path sets too.
        max_order, cutoff: Leave out the sets of more events, or of a lower probability.
        ie_terms: The number of sums after which inclusion-exclusion stops.
        listed: `--list`: how many sets to rank; None for all.
        mission_time: Hours, or a text with a unit; by default the model's, or a year.
        overrides: `--set`: values by name. Each is a number, True, False, or a text with a unit.
        time_limit: Seconds, or a text with a unit.
        memory_limit: In MB.
        curve: The number of even steps after time 0 at which to give the probability.
        samples, seed: How many samples of the uncertain data to draw, and from which seed.
        success: How the successes in an event tree count: "exact" or "delete-term".
        sweep: One name with its values, as in `{"P1.mttf": [500, "1 year"]}`, or the text of `--sweep`.
        target: A text such as "pfd<=1e-3", a bare limit on the figure at the mission time, or a list.
        measure: The figure that leads, such as "pfd"; by default the model's, or the one that fits it.

    Raises:
        InputError: With each value that is unknown or out of range.

    >>> Settings(mission_time="18 months", overrides={"PumpRate": "100 FIT"}).mission_time
    13140.0
    """

    tops: Sequence[str] = ()
    method: str = "auto"
    basis: Basis = "cuts"
    cut_sets: CutSetMethod = "auto"
    path_sets: bool = False
    max_order: int | None = None
    cutoff: float | None = None
    ie_terms: int | None = None
    listed: int | None = 100
    mission_time: _Time[float | None] = _Time(units.hours, None)
    overrides: Mapping[str, float | str] = field(default_factory=dict)
    time_limit: _Time[float] = _Time(units.seconds, 60.0)
    memory_limit: float | None = None
    curve: int | None = None
    samples: int | None = None
    seed: int = 0
    success: Success = "exact"
    sweep: Mapping[str, Iterable[float | str] | str] | str = field(default_factory=dict)
    target: float | str | Sequence[float | str] | None = None
    measure: str | None = None

    def __post_init__(self) -> None:
        for name in (*_RANGES, "path_sets"):
            object.__setattr__(self, name, plain(getattr(self, name)))
        object.__setattr__(self, "tops", (self.tops,) if isinstance(self.tops, str) else tuple(self.tops))
        overrides = {name: _override(name, value) for name, value in dict(self.overrides).items()}
        object.__setattr__(self, "overrides", overrides)
        object.__setattr__(self, "sweep", _sweep(self.sweep))
        object.__setattr__(self, "target", _target(plain(self.target)))
        object.__setattr__(self, "measure", _measure(self.measure))
        if problems := [Problem(message) for message in self._problems()]:
            raise InputError(problems)

    def _problems(self) -> Iterator[str]:
        for name, choices in _CHOICES.items():
            value = getattr(self, name)
            if value not in choices:
                yield f"{option_name(name)} is '{value}'; use one of {', '.join(choices)}"
        for name, allowed in _RANGES.items():
            value = getattr(self, name)
            if not allowed.holds(value):
                yield f"{option_name(name)} is {value}; give {allowed}"
        if not isinstance(self.target, tuple) and not _BARE_LIMITS.holds(self.target):
            yield f"--target is {self.target}; give {_BARE_LIMITS}"
        if isinstance(self.cutoff, int | float) and self.cutoff > 1:
            yield f"--cutoff is {self.cutoff}; give a probability from 0 to 1"
        for name, value in self.overrides.items():
            is_number = isinstance(value, int | float) and math.isfinite(value)
            if not is_number and not isinstance(value, str):
                yield f"cannot set '{name}' to {value!r}; give a finite number, true or false"


def _override(name: str, value: float | str) -> float | str:
    try:
        return set_value(value) if isinstance(value, str) else plain(value)
    except ValueError as error:
        raise bad_input(f"--set {name}: {error}") from None


def _sweep(given: Mapping[str, object] | str | None) -> dict[str, tuple[float | str, ...]]:
    if not given:
        return {}
    if isinstance(given, str):
        name, _, typed = given.rpartition("=")
        given = {name.strip(): typed}
    if not isinstance(given, Mapping) or len(given) > 1 or not all(given):
        raise bad_input("--sweep takes one name and its values; write it as NAME=V1,V2,...")
    [(name, values)] = given.items()
    try:
        return {name: sweep_values(values)}
    except ValueError as error:
        raise bad_input(f"--sweep {name}: {error}") from None


def _target(given: object) -> object:
    """One bare number stays a number. All else is kept as texts."""
    if isinstance(given, str):
        given = [given]
    if not isinstance(given, list | tuple):
        return given
    try:
        targets = list(dict.fromkeys(requirement(str(plain(each))) for each in given))
    except ValueError as error:
        raise bad_input(f"--target: {error}") from None
    if len(targets) == 1 and not (targets[0].name or targets[0].dimension):
        return targets[0].limit
    return tuple(map(str, targets)) or None


def _measure(given: object) -> str | None:
    try:
        return None if given is None else measure_named(str(given)).value
    except ValueError as error:
        raise bad_input(f"--measure: {error}") from None


def requirements_of(settings: Settings) -> list[Requirement]:
    """The targets that the settings state."""
    if isinstance(settings.target, int | float):
        return [Requirement("", False, settings.target, None, f"{settings.target:.15g}")]
    return [requirement(str(target)) for target in settings.target or ()]


def sweep_of(settings: Settings) -> tuple[str, Sequence[float | str]]:
    """The name and the values, of settings that have a sweep."""
    [(name, values)] = cast(Mapping[str, Sequence[float | str]], settings.sweep).items()
    return name, values


def option_name(setting: str) -> str:
    """The command's option for a setting."""
    return _OPTION_NAMES.get(setting) or f"--{setting.replace('_', '-')}"
