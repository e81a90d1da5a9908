"""What the parts of the benchmark share: the two programs, and the rows of the table."""

import os
import sys
from pathlib import Path
from typing import Any, NamedTuple

from processes import Run

FTCONV = Path(sys.executable).with_name("ftconv")
SCRAM = ("scram", "--bdd", "--probability", "true", "-o", os.devnull)


class Row(NamedTuple):
    """One line of the table. It is `sound` if the answers were right, as else its time means nothing."""

    work: str
    ours: str
    peer: str
    outcome: str
    sound: bool = True


def is_exact(results: list[Any]) -> bool:
    """Whether every top has its exact probability and, unless it cannot occur, ranked cut sets."""
    return all(
        top["probability"]["exact"]
        and (top["cut_sets"]["ranked"] or (top["cut_sets"]["complete"] and not top["cut_sets"]["count"]))
        for top in results
    )


def faster(work: str, ours: Run, peer: Run, sound: bool = True) -> Row:
    """A row that says how much faster than SCRAM a run was."""
    outcome = f"{'over ' * peer.stopped}{peer.seconds / ours.seconds:.1f} times as fast"
    return Row(work, str(ours), f"SCRAM {peer}", outcome, sound)


def slower(work: str, ours: Run, name: str, peer: Run) -> Row:
    """A row that says how much longer a run took than a simpler one."""
    return Row(work, str(ours), f"{name} {peer}", f"{ours.seconds / peer.seconds:.1f} times as long")
