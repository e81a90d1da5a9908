"""What to compute, and within which limits."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, get_args

from ftconv._errors import InputError, Problem

Method = Literal["auto", "bdd", "sdp", "ie", "decomposition", "rare-event", "mcub"]
Basis = Literal["cuts", "paths"]
CutSetMethod = Literal["auto", "mocus", "zbdd", "none"]

_RANGES = {
    "max_order": (0, 10**9),
    "cutoff": (0, math.inf),
    "ie_terms": (1, 10**9),
    "listed": (0, math.inf),
    "mission_time": (0, 1e100),
    "time_limit": (0.001, 1e9),
    "memory_limit": (1, 1e12),
    "curve": (1, 10**6),
    "samples": (2, 10**9),
    "seed": (0, 2**63),
}
_WHOLE = ("max_order", "ie_terms", "listed", "curve", "samples", "seed")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The options of an analysis. They mean what the command's options of the same names do.

    `tops` is `--top`, `overrides` is `--set` (a house event takes True or False), and `listed` is
    `--list`, with None for all. Times are in hours, `time_limit` in seconds, `memory_limit` in MB.
    """

    tops: Sequence[str] = ()
    method: Method = "auto"
    basis: Basis = "cuts"
    cut_sets: CutSetMethod = "auto"
    path_sets: bool = False
    max_order: int | None = None
    cutoff: float | None = None
    ie_terms: int | None = None
    listed: int | None = 100
    mission_time: float | None = None
    overrides: Mapping[str, float] = field(default_factory=dict)
    time_limit: float = 60.0
    memory_limit: float | None = None
    curve: int | None = None
    samples: int | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "tops", (self.tops,) if isinstance(self.tops, str) else tuple(self.tops))
        object.__setattr__(self, "overrides", dict(self.overrides))
        if problems := [Problem(fault) for fault in self._faults()]:
            raise InputError(problems)

    def _faults(self) -> Iterator[str]:
        for name, choices in (("method", Method), ("basis", Basis), ("cut_sets", CutSetMethod)):
            if getattr(self, name) not in get_args(choices):
                yield (
                    f"{option_name(name)} is '{getattr(self, name)}'; use one of"
                    f" {', '.join(get_args(choices))}"
                )
        for name, (low, high) in _RANGES.items():
            value, kinds = getattr(self, name), int if name in _WHOLE else int | float
            if (value is not None or name in ("time_limit", "seed")) and not (
                isinstance(value, kinds) and low <= value <= high
            ):
                span = f"of at least {low:g}" if high == math.inf else f"from {low:g} to {high:g}"
                yield f"{option_name(name)} is {value}; give a {'whole ' * (name in _WHOLE)}number {span}"
        if isinstance(self.cutoff, int | float) and self.cutoff > 1:
            yield f"--cutoff is {self.cutoff}; give a probability from 0 to 1"
        for name, value in self.overrides.items():
            if not isinstance(value, int | float) or not math.isfinite(value):
                yield f"cannot set '{name}' to {value!r}; give a finite number, true or false"


def option_name(setting: str) -> str:
    """The command's option for a setting."""
    return {"tops": "--top", "listed": "--list", "overrides": "--set"}.get(
        setting, f"--{setting.replace('_', '-')}"
    )
