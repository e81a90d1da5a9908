"""Run ftconv and SCRAM in turn as whole processes, and print the table of docs/performance.md.

Usage: python benchmarks/reach.py CORPUS [PART...]
The exit status is 1 if a run does not give the answer that its row needs.
"""

import argparse
import json
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import models
from averages import averages
from cafta import sequence_tops
from dynamic import dynamic
from grids import network
from mocus import mocus
from processes import Run, timed
from rows import FTCONV, SCRAM, Row, faster, is_exact, slower
from sweeps import sweeps
from whole_plants import plants

SMALL = Path(__file__).resolve().parent.parent / "fixtures"
NUS9601 = 9.94453321e-6  # its probability, to nine digits


def analyze(*arguments: object) -> tuple[Run, list[Any]]:
    """The full job, and its results."""
    run = timed(FTCONV, "analyze", "--json", *arguments)
    return run, json.loads(run.output)["results"]


def aralia(corpus: Path, scratch: Path) -> Iterator[Row]:
    """The classic trees. SCRAM's full job is stopped at ten times ftconv's, and not before 10 s."""
    trees = [tree for tree in sorted(corpus.glob("aralia/*.xml")) if tree.stem != "nus9601"]
    ours, theirs, exact = [], [], True
    for tree in trees:
        run, results = analyze(tree)
        ours.append(run)
        theirs.append(timed(*SCRAM, "-l", 1, tree))
        exact &= is_exact(results)
        full = timed(*SCRAM, "--importance", "true", "-l", 1000, tree, cap=max(10, 10 * run.seconds))
        if full.seconds > 3:
            yield faster(f"`{tree.stem}`, full job of both", run, full, is_exact(results))
        if tree.stem == "das9701":
            yield faster("`das9701`, SCRAM's probability alone", run, theirs[-1])
            memory = [f"{each.megabytes:,.0f} MB" for each in (run, theirs[-1])]
            share = f"{run.megabytes / theirs[-1].megabytes:.2f} of SCRAM's"
            yield Row("`das9701`, memory", memory[0], f"SCRAM {memory[1]}", share)
    total, peer = (Run(sum(run.seconds for run in runs), 0, "", False) for runs in (ours, theirs))
    yield faster(f"{len(trees)} Aralia trees, all exact; SCRAM's probability alone", total, peer, exact)


def unsolved(corpus: Path, scratch: Path) -> Iterator[Row]:
    """The tree that nothing solves, which also shows how well the limits hold."""
    tree = corpus / "aralia" / "nus9601.xml"
    run, (top,) = analyze(tree, "--memory-limit", 2000)
    lower, upper = top["probability"]["lower"], top["probability"]["upper"]
    interval = f"about {lower:.5e} to {upper:.5e}"
    outcome = f"upper / lower {upper / lower:.4f}: {interval}, with {run.megabytes:,.0f} MB"
    encloses = lower <= NUS9601 * (1 + 1e-9) and upper >= NUS9601 * (1 - 1e-9)
    yield Row("`nus9601`, 60 s and 2 GB", str(run), "", outcome, encloses)
    run = analyze(tree, "--time-limit", 20, "--memory-limit", 400)[0]
    yield Row("`nus9601`, 20 s and 400 MB", str(run), "", f"{run.megabytes:.0f} MB")


def small(corpus: Path, scratch: Path) -> Iterator[Row]:
    """Start-up: a tree, a diagram, and a model with time laws."""
    for path in (corpus / "aralia" / "chinese.xml", SMALL / "bridge.dot", SMALL / "three_of_four.dot"):
        run, peer = analyze(path)[0], timed(sys.executable, "-c", "import lxml.etree, networkx, typer")
        yield slower(f"`{path.name}`", run, "imports", peer)


def rendering(corpus: Path, scratch: Path) -> Iterator[Row]:
    """What a report takes beyond the analysis."""
    for name in ("aralia/baobab1", "aralia/das9208", "pwr/FRI-AB-LOOP-DIVA"):
        path = corpus / f"{name}.xml"
        run, peer = timed(FTCONV, "report", path, "-o", scratch / "report.pdf"), analyze(path)[0]
        added = run.seconds - peer.seconds
        work = f"report of `{path.stem}`, {path.read_text().count('<define-gate'):,} gates"
        yield Row(work, str(run), f"analyze {peer}", f"adds {added:.2f} s")


def sampling(corpus: Path, scratch: Path) -> Iterator[Row]:
    """Uncertainty."""
    (path := scratch / "lognormal.xml").write_bytes(
        models.with_lognormal_events(corpus / "aralia/baobab1.xml")
    )
    run, (top,) = analyze(path, "--samples", 100_000)
    peer = timed(*SCRAM, "-l", 1, "--uncertainty", "true", "--num-trials", 100_000, path)
    yield faster("100,000 samples of `baobab1`", run, peer, top["uncertainty"]["samples"] == 100_000)


def conversion(corpus: Path, scratch: Path) -> Iterator[Row]:
    """The largest model, written in each format that can hold it."""
    path = corpus / "pwr" / "FRI-AB-LOOP-DIVA.xml"
    for format in ("xml", "json", "ftp"):
        run, peer = (
            timed(FTCONV, "convert", path, "-o", scratch / f"a.{format}"),
            timed(FTCONV, "validate", path),
        )
        yield slower(f"1 MB Open-PSA file to {format}", run, "loading", peer)


def growth(corpus: Path, scratch: Path) -> Iterator[Row]:
    """Ten times the gates."""
    paths = [scratch / f"chain{depth}.dft" for depth in (2_000, 20_000)]
    for path, depth in zip(paths, (2_000, 20_000), strict=True):
        path.write_text(models.chain(depth))
    for command in (["analyze", "--json"], ["convert", "-o", scratch / "chain.dot"]):
        peer, run = (timed(FTCONV, *command, path) for path in paths)
        yield slower(f"{command[0]} a chain of 20,000 gates", run, "2,000 gates", peer)


PARTS: dict[str, Callable[[Path, Path], Iterator[Row]]] = {
    part.__name__: part
    for part in (
        aralia,
        mocus,
        plants,
        sequence_tops,
        unsolved,
        network,
        dynamic,
        sweeps,
        averages,
        small,
        rendering,
        sampling,
        conversion,
        growth,
    )
}


def main() -> int:
    """Print the table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "corpus", type=Path, help="the folder that holds aralia/ and pwr/, with corpus2/ beside it"
    )
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; default: all")
    arguments, unsound = parser.parse_args(), False
    if unknown := set(arguments.parts) - PARTS.keys():
        parser.error(f"no such part: {', '.join(unknown)}")
    print("| Work | ftconv | Beside it | Outcome |\n| --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.parts or PARTS:
            for row in PARTS[name](arguments.corpus, Path(scratch)):
                doubt = "" if row.sound else " (**check the answer**)"
                print(f"| {' | '.join(row[:4])}{doubt} |", flush=True)
                unsound |= not row.sound
    return int(unsound)


if __name__ == "__main__":
    sys.exit(main())
