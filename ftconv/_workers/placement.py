"""Where work may run."""

import math
import os
import sys
from dataclasses import dataclass

from ftconv._errors import bad_input
from ftconv._numbers import plain

_CPU_QUOTA = "/sys/fs/cgroup/cpu.max"  # of a Linux container


@dataclass(frozen=True)
class Placement:
    """On at most `jobs` local processes, by default one for each core; or on a Dask cluster."""

    jobs: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "jobs", plain(self.jobs))
        if self.jobs is not None and (not isinstance(self.jobs, int) or self.jobs < 1):
            raise bad_input(f"--jobs is {self.jobs!r}; give at least 1, as a whole number")

    @property
    def processes(self) -> int:
        """How many may work at a time on this machine."""
        return self.jobs or usable_cores()


IN_THIS_PROCESS = Placement(jobs=1)


def usable_cores() -> int:
    """How many cores this process may use."""
    if sys.platform != "linux":
        return os.cpu_count() or 1
    cores = len(os.sched_getaffinity(0))
    try:
        with open(_CPU_QUOTA, encoding="ascii") as file:
            quota, period = map(int, file.read().split())
    except (OSError, ValueError):  # there is no quota
        return cores
    return min(cores, math.ceil(quota / period))
