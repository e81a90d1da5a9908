"""The part of the benchmark that solves CAFTA models, whose many tops are sequences over shared systems."""

import json
import math
from collections.abc import Iterator
from pathlib import Path

from processes import timed
from rows import FTCONV, Row


def sequence_tops(corpus: Path, scratch: Path) -> Iterator[Row]:
    """Two files of the generic MHTGR, which lie in `corpus2` beside the corpus."""
    folder = corpus.resolve().with_name("corpus2") / "cafta"
    for name in ("GT-MFT.ftp", "DEP-MFT.ftp"):
        yield _all_exact(folder / name)


def _all_exact(file: Path) -> Row:
    run = timed(FTCONV, "analyze", "--json", file)
    figures = [top["frequency"] or top["probability"] for top in json.loads(run.output)["results"]]
    inexact = [figure for figure in figures if not figure["exact"]]
    outcome = f"{len(figures) - len(inexact)} exact, {run.megabytes:,.0f} MB"
    if inexact:
        widest = max(figure["upper"] / figure["lower"] if figure["lower"] else math.inf for figure in inexact)
        outcome += f", the others within {widest:.3g}"
    return Row(f"`{file.name}`, {len(figures)} tops", str(run), "", outcome, not inexact)
