"""A sweep of 100 points beside a plain run, by the CPU time of the whole process."""

import json
import resource
import statistics
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from rows import FTCONV, Row

_TREES = ("edf9204", "das9601")
_POINTS = 100
_REPEATS = 5


def sweeps(corpus: Path, scratch: Path) -> Iterator[Row]:
    """The event that matters most to each tree, over three decades."""
    for name in _TREES:
        path = corpus / "aralia" / f"{name}.xml"
        plain, top = _analyzed(path)
        event = top["importance"][0]["event"]
        swept, top = _analyzed(path, "--sweep", f"{event}=1e-4..1e-1:{_POINTS}log")
        exact = sum(point["probability"]["exact"] for point in top["sweep"]["points"])
        ratio = swept / plain
        yield Row(
            f"`{name}`, a sweep of {_POINTS} points, CPU time",
            f"{swept:.2f} s",
            f"analyze {plain:.2f} s",
            f"{ratio:.1f} times as long",
            exact == _POINTS,
        )


def _analyzed(path: Path, *options: str) -> tuple[float, Any]:
    """The median CPU time, and the result of the only top."""
    seconds = []
    for _ in range(_REPEATS):
        before = _children_seconds()
        done = subprocess.run([FTCONV, "analyze", "--json", path, *options], capture_output=True, check=True)
        seconds.append(_children_seconds() - before)
    (top,) = json.loads(done.stdout)["results"]
    return statistics.median(seconds), top


def _children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
