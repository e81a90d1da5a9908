"""What the headings of a table mean."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from ftconv._errors import suggestion
from ftconv._formats.event_table.cells import CellContent, as_text
from ftconv._formats.event_table.measures import fits, measure_named, says_nothing
from ftconv._input.keywords import KEYWORDS, UPKEEP
from ftconv._input.text import tidy

FIGURES = (*KEYWORDS, "mission_time", "value")
"""A `value` is a probability, a rate or a frequency, as its unit and its event say."""
BESIDE_A_LAW = (*UPKEEP, "mission_time")
"""The figures that make no law by themselves."""

_MAIN = {
    **{key: key for key in KEYWORDS if key != "availability"},  # tables also list that as a result
    **dict.fromkeys(["name", "event", "event_name", "basic_event"], "name"),
    **dict.fromkeys(["probability", "prob"], "q"),
    **dict.fromkeys(["description", "desc", "label"], "label"),
    **dict.fromkeys(["dorm", "dormancy", "dormancy_factor"], "dorm"),
    **{"lambda": "rate", "λ": "rate", "failure_rate": "rate", "reliability": "r"},
}
_SYNONYMS = {
    "name": "event id, event code, event tag, basic event id, basic event name, be, be id, be name, tag,"
    " tag no, tag number, tag name, tag id, id, identifier, code, component, component id, component name,"
    " component tag, block, block id, block name, equipment, equipment id, equipment tag, item, item id,"
    " part, element, device",
    "label": "event description, basic event description, component description",
    "source": "source, sources, data source, source of data, reference, references, data reference",
    "q": "p, pf, pof, pfd, pfd avg, failure probability, failure prob, fail prob, probability of failure,"
    " prob of failure, probability of failure on demand, event probability, mean probability,"
    " unavailability, mean unavailability, unreliability",
    "availability": "availability",
    "rate": "fail rate, hazard rate, rate of failure, failure rate λ, failure rate lambda",
    "ef": "ef, error factor",
    "mttf": "mean time to failure",
    "mtbf": "mean time between failures, mean time between failure",
    "mttr": "mean time to repair, mean time to restoration, repair time, mean repair time",
    "repair_rate": "μ, µ, mu, repair rate μ",
    "test_interval": "proof test interval, inspection interval, test period",
    "mission_time": "mission time, mission, mission duration, mission length, exposure time, time at risk",
    "frequency": "freq, event frequency, initiator frequency, initiating event frequency, ie frequency",
    "value": "value, mean, mean value, point estimate, point value",
    "unit": "unit, units, uom, unit of measure, unit of measurement",
    "time_unit": "time unit, time units, unit of time",
    "serial": "#, no, nr, num, number, index, idx, row, line, pos, position, page, sheet, rev, revision,"
    " version, year, date, ref, drawing, part no, part number, serial no, serial number, s/n",
}
_ONLY_WITH_A_UNIT = {"failures": "rate", "": "rate"}  # `Failures per year`, and `FIT`
_RATE_IN = re.compile(r"(?P<unit>fits?|fpmh)[ _]rate")
_PERIOD_FIRST = re.compile(r"(?:annual|yearly|(?P<hourly>hourly))[ _](?P<figure>.+)")
# Of East Asian keyboards.
_FULL_WIDTH = str.maketrans("\uff08\uff09\uff3b\uff3d\u3010\u3011\uff05\uff0f", "()[][]%/")
_BRACKETS = re.compile(r"[()\[\]]")
_END_OF_WORD = re.compile(r"[\s_,:-]+|(?=[/%])")
_UNIT_OF = re.compile(r"units?(?: of| for)? (?P<after>.+)|(?P<before>.+) units?")
_DANGEROUS = re.compile(r"mt[tb]f[ _-]?d")  # in ISO 13849, this d does not stand for days
_LONGEST_HEADING = 100  # characters
_MOST_SUGGESTIONS = 20
_REMEMBERED_HEADINGS = 4096


def _squeezed(words: str) -> str:
    """The same for `Event ID`, `event_id` and `EventID`."""
    return re.sub(r"[\s_.:*-]", "", words)


_FIELDS = {
    **{_squeezed(words): field for field, listed in _SYNONYMS.items() for words in listed.split(",")},
    **{_squeezed(words): field for words, field in _MAIN.items()},
}


class HeadingSense(NamedTuple):
    """What a column holds: a figure, "dorm", "ef", "name", "label", "source", "unit", "serial", or None."""

    field: str | None
    units: tuple[str, ...] = ()
    """What stands in brackets, or after the name."""
    is_main: bool = False
    """Whether it is spelled as ftconv names the field, which goes before any synonym."""
    owner: str | None = None
    """The figure that a column of units names, as in `MTTR unit`."""


def heading_of(cell: CellContent) -> HeadingSense:
    """The meaning of a cell, if it were a heading."""
    return _heading(tidy(as_text(cell).translate(_FULL_WIDTH).lower()))


@lru_cache(_REMEMBERED_HEADINGS)
def _heading(words: str) -> HeadingSense:
    name, *rest = (part.strip(" :") for part in _BRACKETS.split(words))
    notes = tuple(note for note in rest if note.strip("*_"))
    if main := _MAIN.get(name.replace(" ", "_").strip("_:").replace("-", "_")):
        return HeadingSense(main, _without_symbols(notes, main), is_main=True)
    if not name or len(words) > _LONGEST_HEADING:
        return HeadingSense(None)
    if unit_of := _UNIT_OF.fullmatch(" ".join([name, *notes]).replace("_", " ")):
        owner = _FIELDS.get(_squeezed(unit_of["after"] or unit_of["before"]))
        if owner in FIGURES:
            return HeadingSense("unit", owner=owner)
    if field := _FIELDS.get(_squeezed(name)):
        return HeadingSense(field, _without_symbols(notes, field))
    period = _PERIOD_FIRST.fullmatch(name)
    field = _FIELDS.get(_squeezed(period["figure"]), "") if period else ""
    if period and field in ("rate", "frequency"):
        return HeadingSense(field, ("/h" if period["hourly"] else "/yr", *_without_symbols(notes, field)))
    if rate_in := _RATE_IN.fullmatch(name):
        return HeadingSense("rate", (rate_in["unit"], *notes))
    return _with_unit_after_name(name, notes)


def _without_symbols(notes: tuple[str, ...], field: str) -> tuple[str, ...]:
    """The notes but for those that name the field again, as in `Failure rate (λ)`."""
    return tuple(note for note in notes if _FIELDS.get(_squeezed(note)) != field)


def _with_unit_after_name(words: str, notes: tuple[str, ...]) -> HeadingSense:
    """A heading such as `Rate /yr`, `MTTR_h` or `MTBF in years`."""
    if _DANGEROUS.fullmatch(words):
        return HeadingSense(None)
    cuts = [(0, 0), *(gap.span() for gap in _END_OF_WORD.finditer(words)), (len(words), len(words))]
    for end, start in reversed(cuts):
        name, unit = _squeezed(words[:end]), words[start:]
        field = _FIELDS.get(name) or _ONLY_WITH_A_UNIT.get(name)
        if field not in FIGURES or field is None:
            continue
        measure = measure_named(unit)
        if (measure and fits(measure, field)) or (name and says_nothing(unit) and (unit.isalpha() or notes)):
            return HeadingSense(field, (unit, *notes))
    return HeadingSense(None)


def is_heading_row(cells: Sequence[CellContent], *, main_only: bool = False) -> bool:
    """Whether a row names the events' column, and one of figures, of labels or of sources."""
    headings = [heading_of(cell) for cell in cells if isinstance(cell, str)]
    fields = {heading.field for heading in headings if heading.is_main or not main_only}
    return "name" in fields and not fields.isdisjoint((*FIGURES, "dorm", "label", "source"))


def nearest_heading(unknown: Iterable[str]) -> str:
    """The end of a message that offers a heading for the first of these that is near one."""
    strange = [words for words in unknown if not heading_of(words).field]
    hints = (suggestion(words, _MAIN) for words in strange[:_MOST_SUGGESTIONS])
    return next(filter(None, hints), "")
