"""Square networks, beside RePyability: `pip install repyability`.

Run alone with a grid's DOT file, it prints RePyability's probability of failure.
"""

import json
import math
import re
import sys
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import models
from processes import Run, timed
from rows import FTCONV, Row, is_exact

_AGREEMENT = 1e-9
_SECONDS_FOR_BOUNDS = 20


def network(corpus: Path, scratch: Path) -> Iterator[Row]:
    """Grids whose links fail with probability 0.1, from one corner to the other."""

    def analyze(size: int, *options: object) -> tuple[Path, Run, Any]:
        (path := scratch / f"grid_{size}.dot").write_text(models.grid(size))
        run = timed(FTCONV, "analyze", "--json", path, *options)
        (top,) = json.loads(run.output)["results"]
        return path, run, top

    path, run, top = analyze(10)
    work = "10 x 10 grid, full job; RePyability's probability alone"
    if find_spec("repyability"):
        peer = timed(sys.executable, __file__, path)
        agrees = math.isclose(float(peer.output), top["probability"]["value"], rel_tol=_AGREEMENT)
        ratio = peer.seconds / run.seconds
        sound = is_exact([top]) and top["cut_sets"]["complete"] and agrees
        yield Row(work, str(run), f"RePyability {peer}", f"{ratio:.1f} times as fast", sound)
    else:
        yield Row(work, str(run), "RePyability is not installed", "not compared", False)

    _, run, top = analyze(11, "--cut-sets", "none")
    exact = top["probability"]["exact"]
    outcome = f"{'exact' if exact else 'not exact'}, {run.megabytes:.0f} MB"
    yield Row("11 x 11 grid, probability", str(run), "", outcome, exact)

    for size in (12, 30):
        _, run, top = analyze(size, "--time-limit", _SECONDS_FOR_BOUNDS)
        lower, upper = top["probability"]["lower"], top["probability"]["upper"]
        work = f"{size} x {size} grid, {_SECONDS_FOR_BOUNDS} s"
        outcome = f"upper / lower {upper / lower:.6f}" if lower else "no lower bound"
        yield Row(work, str(run), "", outcome)


def by_repyability(grid: str) -> float:
    """The probability that a grid of `models.grid` is cut."""
    from repyability import Network

    (source, sink, failure), *_ = re.findall(r"source=(\w+); sink=(\w+); edge \[q=([\d.]+)\]", grid)
    links = {f"{a}-{b}": (a, b, float(failure)) for a, b in re.findall(r"(\w+) -- (\w+)", grid)}
    return 1 - float(Network(links, source=source, target=sink).sf())


if __name__ == "__main__":
    print(by_repyability(Path(sys.argv[1]).read_text()))
