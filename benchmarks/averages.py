"""What the averages cost: the Aralia trees with tested events, beside the same laws at one fixed time."""

import json
import random
import re
from collections.abc import Iterator
from pathlib import Path

from processes import timed
from rows import FTCONV, Row

_INTERVALS = (730, 2190, 8760)  # hours
_TESTED_SHARE = 0.5  # of the events
_FIXED = re.compile(r'(<define-basic-event[^>]*>\s*)<float value="([^"]+)"\s*/>')


def averages(corpus: Path, scratch: Path) -> Iterator[Row]:
    """All trees that have an exact answer together, and the one for which the averages cost most."""
    seconds, sound = {}, True
    for path in sorted((corpus / "aralia").glob("*.xml")):
        if path.stem == "nus9601":
            continue
        runs = []
        for time in ("<system-mission-time/>", '<float value="8760"/>'):
            (scratch / path.name).write_text(_with_tests(path.read_text(), time))
            runs.append(
                timed(FTCONV, "analyze", "--json", scratch / path.name, "-o", scratch / f"{len(runs)}.json")
            )
        answer = json.loads((scratch / "0.json").read_text())["results"][0]["answer"]
        sound &= answer["measure"] == "pfd" and bool(answer["cut_sets"] and answer["importance"])
        seconds[f"`{path.stem}`"] = [run.seconds for run in runs]
    dearest = max(seconds, key=lambda name: seconds[name][0] / seconds[name][1])
    whole = [sum(column) for column in zip(*seconds.values(), strict=True)]
    for name, (mean, plain) in ((f"{len(seconds)} Aralia trees", whole), (dearest, seconds[dearest])):
        outcome = f"{mean / plain:.1f} times as long"
        yield Row(f"{name} with tests, by PFDavg", f"{mean:.2f} s", f"one time {plain:.2f} s", outcome, sound)


def _with_tests(text: str, time: str) -> str:
    """A tested event has about its old probability as its mean."""
    chance = random.Random(1)

    def tested(event: re.Match[str]) -> str:
        probability, interval = float(event[2]), chance.choice(_INTERVALS)
        if chance.random() > _TESTED_SHARE:
            return event[0]
        figures = "".join(
            f'<float value="{each:.6g}"/>' for each in (2 * probability / interval, interval, interval)
        )
        return f"{event[1]}<periodic-test>{figures}{time}</periodic-test>"

    return _FIXED.sub(tested, text)
