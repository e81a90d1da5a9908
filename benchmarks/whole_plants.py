"""The part of the benchmark that solves whole plants from SAPHIRE's files."""

import csv
import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from plain_gates import sequences_as_tops
from processes import Run, timed
from rows import FTCONV, SCRAM, Row, faster, is_exact

_AS_SAPHIRE = ("--success", "delete-term", "--method", "mcub")
_DELETE_TERM_SECONDS = 90
_PUBLISHED_TOLERANCE = 0.001
_STORED_TOLERANCE = 0.01


def plants(corpus: Path, scratch: Path) -> Iterator[Row]:
    """The generic PWR and the generic MHTGR, which lie in `corpus2` beside the corpus."""
    folder = corpus.resolve().with_name("corpus2")
    yield from _pwr(folder / "pwr-saphire", scratch)
    yield _mhtgr(folder / "mhtgr-mard")


def _analyze(*arguments: object) -> tuple[Run, Any]:
    run = timed(FTCONV, "analyze", "--json", *arguments)
    return run, json.loads(run.output)


def _pwr(folder: Path, scratch: Path) -> Iterator[Row]:
    files = sorted(folder.glob("*.JSInp"))
    names = {file.stem: _sequence_names(file) for file in files}
    count = sum(map(len, names.values()))
    peer = _scram(files, scratch)

    full, found = _analyze(*files)
    is_whole = len(found["sequences"]) == count and is_exact(found["sequences"])
    has_totals = all(
        total["frequency"]["exact"] and total["cut_sets"] and total["importance"] is not None
        for total in found["totals"]
    )
    row = faster(f"PWR, {count:,} sequences exact, full job", full, peer, is_whole and has_totals)
    yield row._replace(outcome=f"{row.outcome}, {full.megabytes:,.0f} MB")

    run, found = _analyze(*files, "--cut-sets", "none")
    yield faster("PWR, `--cut-sets none`", run, peer, _exact_count(found) == count)

    run = timed(FTCONV, "report", *files, "-o", scratch / "plant.pdf")
    yield Row("PWR, report", str(run), f"analyze {full}", f"adds {run.seconds - full.seconds:.2f} s")

    yield _pwr_as_published(files, names, folder / "published.csv")


def _scram(files: list[Path], scratch: Path) -> Run:
    """SCRAM's probabilities of each file's sequences, with the seconds of all files added."""
    runs = []
    for file in files:
        if model := sequences_as_tops(file):
            path = scratch / f"{file.stem}.xml"
            path.write_text(model)
            runs.append(timed(*SCRAM, "-l", 1, path))
    seconds = sum(run.seconds for run in runs)
    return Run(seconds, max(run.megabytes for run in runs), "", any(run.stopped for run in runs))


def _sequence_names(file: Path) -> list[str]:
    source = json.loads(file.read_bytes())["saphiresolveinput"]
    events = {int(event["id"]): event["name"] for event in source["eventlist"]}
    return [f"{events[sequence['initid']]}/{sequence['seqid']}" for sequence in source["sequencelist"]]


def _exact_count(found: Any) -> int:
    return sum(sequence["probability"]["exact"] for sequence in found["sequences"])


def _frequencies(found: Any) -> dict[str, float]:
    return {sequence["top"]: sequence["frequency"]["value"] for sequence in found["sequences"]}


def _pwr_as_published(files: list[Path], names: dict[str, list[str]], table: Path) -> Row:
    run, found = _analyze(*files, *_AS_SAPHIRE, "--cutoff", "1e-20", "--time-limit", _DELETE_TERM_SECONDS)
    frequencies = _frequencies(found)
    with table.open(newline="") as lines:
        published = {row["Input-File"]: float(row["Value-Cutsets"]) for row in csv.DictReader(lines)}
    matched = sum(
        math.isclose(sum(frequencies[name] for name in own), published[stem], rel_tol=_PUBLISHED_TOLERANCE)
        for stem, own in names.items()
    )
    outcome = f"{matched} of {len(files)} files within {_PUBLISHED_TOLERANCE:.1%}"
    return Row("PWR, delete-term", str(run), "published figures", outcome, matched == len(files))


def _mhtgr(folder: Path) -> Row:
    model = folder / "MHTGR.MARD"
    run, found = _analyze(model)
    count, exact = len(found["sequences"]), _exact_count(found)
    stored = _stored_results(folder / "MHTGR_Subs")
    matched = 0
    for cutoff in sorted({cutoff for _, cutoff in stored.values()}):
        frequencies = _frequencies(_analyze(model, *_AS_SAPHIRE, "--cutoff", cutoff)[1])
        matched += sum(
            math.isclose(frequencies[name], value, rel_tol=_STORED_TOLERANCE)
            for name, (value, its_cutoff) in stored.items()
            if its_cutoff == cutoff
        )
    matches = f"{matched} of {len(stored)} stored results"
    outcome = f"{exact} exact; delete-term is within {_STORED_TOLERANCE:.0%} of {matches}"
    return Row(f"MHTGR, {count} sequences", str(run), "", outcome, exact == count)


def _stored_results(folder: Path) -> dict[str, tuple[float, float]]:
    """SAPHIRE's frequency of each sequence that has one, with the cut-off that it was solved at."""
    initiators = {fields[0]: fields[1] for fields in _records(folder / "MHTGR.ETA") if len(fields) > 1}
    stored = {}
    tree = ""
    for fields in _records(folder / "MHTGR.SQA"):
        match fields:
            case [name, _, value, _, cutoff, *_]:
                if not value.startswith("--"):
                    stored[f"{initiators[tree]}/{name}"] = float(value), float(cutoff)
            case [_, name, *_]:
                tree = name
    return stored


def _records(path: Path) -> list[list[str]]:
    lines = path.read_text(encoding="utf-8-sig").splitlines()
    return [[field.strip() for field in line.split(",")] for line in lines if not line.startswith("*")]
