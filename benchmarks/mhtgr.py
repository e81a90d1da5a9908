"""How many of the sequence results that SAPHIRE stored in a MAR-D project does delete-term give too?

    python benchmarks/mhtgr.py [PROJECT.MARD] [--set NAME=VALUE ...]

Each sequence is solved with the min-cut upper bound, at the cut-off that is stored beside its result.
"""

import argparse
import math
from pathlib import Path
from typing import NamedTuple

import ftconv
from ftconv._formats.reading import Reading
from ftconv._formats.saphire.mard.event_trees import CUTOFF, STORED_RESULT, initiating_events
from ftconv._formats.saphire.mard.syntax import Project, number

MHTGR = Path(__file__).resolve().parents[2] / "shared" / "corpus2" / "mhtgr-mard" / "MHTGR.MARD"
TOLERANCE = 0.01
TIME_LIMIT = 600


class Stored(NamedTuple):
    """What SAPHIRE found for a sequence. It has no figures for one that it never solved."""

    frequency: float | None
    cutoff: float | None


def stored_results(model: ftconv.Model) -> dict[str, Stored]:
    """By the name of the sequence in ftconv's results."""
    project = Project(model.sources[1:], Reading())
    initiators = initiating_events(project)
    results = {}
    for section in project.sections("SQA"):
        initiator, _ = initiators[section.about[0]]
        for row in section.rows:
            frequency = number(row.fields[STORED_RESULT], "the result", row.where)
            cutoff = number(row.fields[CUTOFF], "the cut-off", row.where)
            results[f"{initiator}/{row.fields[0]}"] = Stored(frequency, cutoff)
    return results


def solved(model: ftconv.Model, stored: dict[str, Stored], overrides: dict[str, float]) -> dict[str, float]:
    """The frequency of each of these sequences, as SAPHIRE would find it."""
    frequencies = {}
    for cutoff in {result.cutoff for result in stored.values()}:
        settings = ftconv.Settings(
            tops=[name for name, result in stored.items() if result.cutoff == cutoff],
            success="delete-term",
            method="mcub",
            cutoff=cutoff,
            overrides=overrides,
            time_limit=TIME_LIMIT,
        )
        frequencies |= {
            found.top: found.frequency.value for found in ftconv.analyze(model, settings).sequences
        }
    return frequencies


def main() -> None:
    """Print the sequences that differ, and the count."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("project", nargs="?", default=MHTGR)
    parser.add_argument("--set", action="append", default=[], metavar="NAME=VALUE")
    options = parser.parse_args()
    overrides = {name: float(value) for name, value in (pair.split("=") for pair in options.set)}
    model = ftconv.load(options.project)
    listed = stored_results(model)
    stored = {name: result for name, result in listed.items() if result.frequency is not None}
    frequencies = solved(model, stored, overrides)
    matches = 0
    for name, result in stored.items():
        if math.isclose(frequencies[name], result.frequency, rel_tol=TOLERANCE):
            matches += 1
        else:
            print(f"{name:16} SAPHIRE {result.frequency:.3e}  ftconv {frequencies[name]:.3e}")
    print(f"{matches} of {len(stored)} stored results match within {TOLERANCE:.0%}")
    print(f"{len(listed) - len(stored)} of the {len(listed)} sequences have no stored result")


if __name__ == "__main__":
    main()
