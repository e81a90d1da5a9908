"""The figure that a requirement is about, and the requirement. docs/measures.md defines them."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from ftconv._errors import NOWHERE, Location
from ftconv._model.laws.table import Dimension


class Measure(StrEnum):
    """By the names that users type."""

    PROBABILITY = "probability"
    PFD = "pfd"
    PFH = "pfh"
    MEAN_FREQUENCY = "mean-frequency"
    PER_FLIGHT_HOUR = "per-flight-hour"
    UNAVAILABILITY = "unavailability"
    UNRELIABILITY = "unreliability"
    MTTF = "mttf"


class MeasureEntry(NamedTuple):
    """What is said of a measure. `_analysis/measures/values.py` computes it."""

    title: str
    """What it is called in a sentence."""
    meaning: str
    """With places for the hours of the `mission` and of a `flight`."""
    dimension: Dimension | None = None
    unit: str = ""
    """That of a frequency is the model's."""
    is_mean: bool = False
    """Whether it is averaged over the mission."""


_MISSION = "the mission of {mission:g} hours"

MEASURES = {
    Measure.PROBABILITY: MeasureEntry("probability", f"the figure at the end of {_MISSION}"),
    Measure.PFD: MeasureEntry("PFDavg", f"the mean probability of failure over {_MISSION}", is_mean=True),
    Measure.PFH: MeasureEntry(
        "PFH", f"the mean number of failures an hour over {_MISSION}", Dimension.RATE, "1/h", is_mean=True
    ),
    Measure.MEAN_FREQUENCY: MeasureEntry(
        "mean frequency",
        f"the frequency with the barriers averaged over {_MISSION}",
        Dimension.RATE,
        is_mean=True,
    ),
    Measure.PER_FLIGHT_HOUR: MeasureEntry(
        "probability per flight hour",
        "the probability at the end of a flight of {flight:g} hours, divided by that length, and averaged"
        " over the flights of {mission:g} hours",
        Dimension.RATE,
        "1/FH",
        is_mean=True,
    ),
    Measure.UNAVAILABILITY: MeasureEntry(
        "unavailability", "the share of the time that it is down, in the long run"
    ),
    Measure.UNRELIABILITY: MeasureEntry(
        "unreliability", f"the probability of at least one failure in {_MISSION}"
    ),
    Measure.MTTF: MeasureEntry(
        "mean time to failure", "the mean time to the first failure", Dimension.TIME, "h"
    ),
}

COMPLEMENTS = {"availability": Measure.UNAVAILABILITY, "reliability": Measure.UNRELIABILITY}
"""The names that a target may use for 1 less a measure."""

MEASURE_NAMES = {each.value: each for each in Measure} | COMPLEMENTS | {"downtime": Measure.UNAVAILABILITY}
"""All names by which a target states a measure."""


@dataclass(frozen=True)
class Requirement:
    """One target, as it was stated. The `name` is that of a measure or of a result; a bare limit has none."""

    name: str
    is_minimum: bool
    limit: float
    """In hours or per hour, if it was typed with such a unit. A downtime is a share of the time."""
    dimension: Dimension | None
    """That of its unit."""
    typed_limit: str = field(compare=False)
    where: Location = field(default=NOWHERE, compare=False)

    @property
    def measure(self) -> Measure | None:
        """The one that it names."""
        return MEASURE_NAMES.get(self.name)

    @property
    def result(self) -> str:
        """The name of the result that it names, or ""."""
        return "" if self.measure else self.name

    @property
    def relation(self) -> str:
        return ">=" if self.is_minimum else "<="

    def __str__(self) -> str:
        return f"{self.name}{self.relation}{self.typed_limit}" if self.name else self.typed_limit
