"""One result as the tables take it, be it of a top, a sequence or a total."""

from typing import NamedTuple

from ftconv._analysis.results import Estimate, Result, subject_of
from ftconv._model.event_trees.subject import Kind, Subject
from ftconv._views.table import Bounded
from ftconv._views.wording import DIGITS, headline


class ResultView(NamedTuple):
    """A result, and the path to it in the JSON."""

    result: Result
    path: str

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
    def quantity(self) -> str:
        """The field of its main figure: "frequency" or "probability"."""
        return headline(self.result)[0]

    @property
    def estimate(self) -> Estimate | None:
        """Its main figure."""
        return headline(self.result)[1]

    @property
    def value(self) -> float:
        """That of its main figure, or 0 without one."""
        return self.estimate.value if self.estimate else 0.0

    @property
    def quantity_of_sets(self) -> str:
        """What the figures of its cut sets are, and what its importance is of."""
        if self.result.frequency and self.kind is not Kind.SEQUENCE:
            return "frequency"
        return "probability" if self.kind is Kind.TOP else "conditional probability"

    def bounded(self, field: str = "", digits: int = DIGITS) -> Bounded | None:
        """One of its estimates as a cell; by default the main one."""
        field = field or self.quantity
        estimate = getattr(self.result, field)
        complements = {"probability": self.result.reliability, "reliability": self.result.probability}
        return Bounded(estimate, digits, f"{self.path}.{field}", complements.get(field)) if estimate else None
