"""Dynamic fault trees beside Storm, which is asked for the probability alone.

The time is that of Storm's fastest setting. The value must be the one that it finds without symmetries, as
with them it is 6% too low for `ftpp_standard`.
"""

import json
import math
import sys
from collections.abc import Iterator
from pathlib import Path

import models
from processes import Run, timed
from rows import FTCONV, Row

_STORM = (sys.executable, Path(__file__).with_name("by_storm.py"))
_TREES = ("cas", "cps", "mdcs", "mcs", "ftpp_standard")
_MISSION_TIME = 1
_STORMS_PRECISION = 1e-6
_MODULES = 50


def dynamic(corpus: Path, scratch: Path) -> Iterator[Row]:
    """The classic trees, and one of many small modules."""
    for name in _TREES:
        path = corpus.parent / "corpus2" / "galileo" / f"{name}.dft"
        run = _ours(path)
        peer = min(_storms(path), _storms(path, "--modules"), key=lambda each: each.seconds)
        ratio = run.seconds / peer.seconds
        agree = _agree(run, _storms(path, "--no-symmetry"))
        yield Row(f"`{name}`, exact", str(run), f"Storm {peer}", f"{ratio:.2f} times as long", agree)
    (path := scratch / "modules.dft").write_text(models.dynamic_modules(_MODULES))
    run, peer = _ours(path), _storms(path, "--modules")
    yield Row(f"{_MODULES} small dynamic modules, exact", str(run), f"Storm {peer}", "", _agree(run, peer))


def _ours(path: Path) -> Run:
    return timed(FTCONV, "analyze", "--json", "--mission-time", _MISSION_TIME, path)


def _storms(path: Path, *options: str) -> Run:
    return timed(*_STORM, path, _MISSION_TIME, *options)


def _agree(ours: Run, peer: Run) -> bool:
    (top,) = json.loads(ours.output)["results"]
    probability, expected = top["probability"], float(peer.output.split()[-1])
    return probability["exact"] and math.isclose(probability["value"], expected, rel_tol=_STORMS_PRECISION)
