"""One result as the tables take it, be it of a top, a sequence or a total."""

from dataclasses import dataclass, replace
from functools import cached_property

from ftconv._analysis.results import (
    Answer,
    Estimate,
    Importance,
    MinimalSets,
    Result,
    Uncertainty,
    sets_by_measure,
    subject_of,
)
from ftconv._model.event_trees.subject import Kind, Subject
from ftconv._model.measures import MEASURES, Measure
from ftconv._views.table import Bounded
from ftconv._views.wording import DIGITS, headline

INTEGRAL = "an integral"


@dataclass(frozen=True)
class ResultView:
    """A result, and the path to it in the JSON. Its main figure is its answer."""

    result: Result
    path: str
    frequency_unit: str = ""

    @property
    def name(self) -> str:
        """That of the result."""
        return self.result.top

    @property
    def subject(self) -> Subject:
        """What it is of."""
        return subject_of(self.result)

    @property
    def kind(self) -> Kind:
        """That of its subject."""
        return self.subject.kind

    @property
    def measure(self) -> Measure:
        return Measure(self.result.answer.measure)

    @property
    def is_measured(self) -> bool:
        """Whether its answer is another figure than that at the mission time."""
        return self.measure is not Measure.PROBABILITY

    @cached_property
    def at_mission_time(self) -> "ResultView":
        """The same with the figures at the mission time, as the released fields of an output have them."""
        if not self.is_measured:
            return self
        return replace(self, result=replace(self.result, answer=Answer(Measure.PROBABILITY.value)))

    @property
    def field(self) -> str:
        """That of its main figure: "answer", "frequency" or "probability"."""
        return "answer" if self.is_measured else headline(self.result)[0]

    @property
    def quantity(self) -> str:
        """What its main figure is, such as "frequency" or "PFDavg"."""
        return MEASURES[self.measure].title if self.is_measured else self.field

    @property
    def unit(self) -> str:
        """That of its main figure."""
        if self.is_measured:
            return self.result.answer.unit
        return self.frequency_unit if self.result.frequency else ""

    @property
    def estimate(self) -> Estimate | None:
        """Its main figure."""
        main = self.bounded()
        return main.estimate if main else None

    @property
    def is_in_doubt(self) -> bool:
        """Whether its main figure is neither exact nor an integral."""
        main = self.bounded()
        return bool(main and not main.estimate.exact and main.unbounded != INTEGRAL)

    @property
    def value(self) -> float:
        """That of its main figure, or 0 without one."""
        return (
            (self.result.answer.value or 0.0) if self.is_measured else float(headline(self.result)[1] or 0.0)
        )

    @cached_property
    def cut_sets(self) -> MinimalSets | None:
        return sets_by_measure(self.result)

    def sets(self, field: str) -> MinimalSets | None:
        """Its "cut_sets" by its measure, or its "path_sets"."""
        return self.cut_sets if field == "cut_sets" else self.result.path_sets

    @property
    def has_measured_sets(self) -> bool:
        return self.cut_sets is not self.result.cut_sets

    @property
    def importance(self) -> tuple[Importance, ...]:
        return tuple(self.result.answer.importance or self.result.importance or ())

    @property
    def uncertainty(self) -> Uncertainty | None:
        return self.result.answer.uncertainty or self.result.uncertainty

    def path_of(self, part: str) -> str:
        """That of its "importance" or its "uncertainty"."""
        return f"{self.path}.answer.{part}" if getattr(self.result.answer, part) else f"{self.path}.{part}"

    def quantity_of(self, part: str) -> str:
        """What its "cut_sets", its "importance" or its "uncertainty" are of."""
        if self.is_measured and getattr(self.result.answer, part) is not None:
            return self.quantity
        if self.result.frequency and (self.kind is not Kind.SEQUENCE or part == "uncertainty"):
            quantity = "frequency"
        else:
            quantity = "probability" if self.kind is Kind.TOP else "conditional probability"
        return f"{quantity} at the mission time" if self.is_measured else quantity

    @property
    def quantity_of_sets(self) -> str:
        return self.quantity_of("cut_sets")

    def bounded(self, field: str = "", digits: int = DIGITS) -> Bounded | None:
        """One of its estimates as a cell; by default the main one."""
        field = field or self.field
        if field == "answer":
            return bounded_answer(self.result.answer, f"{self.path}.answer", digits)
        estimate = getattr(self.result, field)
        complements = {"probability": self.result.reliability, "reliability": self.result.probability}
        return Bounded(estimate, digits, f"{self.path}.{field}", complements.get(field)) if estimate else None


def bounded_answer(answer: Answer, path: str, digits: int = DIGITS) -> Bounded | None:
    """An answer as a cell."""
    if answer.value is None:
        return None
    if answer.lower is not None and answer.upper is not None:
        return Bounded(Estimate(answer.value, answer.lower, answer.upper, answer.exact), digits, path)
    estimate = Estimate(answer.value, answer.value, answer.value, exact=False)
    return Bounded(estimate, digits, path, unbounded="only an estimate" if answer.error is None else INTEGRAL)
