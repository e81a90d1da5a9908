"""The figure that a requirement is about, and the requirement. docs/measures.md defines them."""

from dataclasses import dataclass, field
from enum import StrEnum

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


TITLES = {
    Measure.PROBABILITY: "probability",
    Measure.PFD: "PFDavg",
    Measure.PFH: "PFH",
    Measure.MEAN_FREQUENCY: "mean frequency",
    Measure.PER_FLIGHT_HOUR: "probability per flight hour",
    Measure.UNAVAILABILITY: "unavailability",
    Measure.UNRELIABILITY: "unreliability",
    Measure.MTTF: "mean time to failure",
}
"""What each is called in a sentence."""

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
