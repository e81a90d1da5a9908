"""MOCUS beside SCRAM's MOCUS, both truncated by order and summed as rare events."""

import json
import os
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path

from processes import timed
from rows import FTCONV, Row, faster

MAX_ORDER = 4
OURS = ("--cut-sets", "mocus", "--max-order", MAX_ORDER, "--method", "rare-event")
THEIRS = ("--mocus", "--rare-event", "--probability", "true", "-l", str(MAX_ORDER))


def mocus(corpus: Path, scratch: Path) -> Iterator[Row]:
    """A small tree, whose time is mostly start-up, and a large one."""
    for name in ("baobab1", "edf9204"):
        yield _row(corpus / "aralia" / f"{name}.xml", scratch)


def _row(tree: Path, scratch: Path) -> Row:
    """It is sound only if both programs count the same number of sets."""
    run = timed(FTCONV, "analyze", "--json", *OURS, tree)
    peer = timed("scram", *THEIRS, "-o", os.devnull, tree)
    report = scratch / "mocus.xml"
    subprocess.run(["scram", *THEIRS, "-o", report, tree], check=True)
    (top,) = json.loads(run.output)["results"]
    (count,) = re.findall(r' products="(\d+)"', report.read_text())
    agree = top["cut_sets"]["count"] == int(count)
    return faster(f"MOCUS to order {MAX_ORDER} on `{tree.stem}`", run, peer, agree)
