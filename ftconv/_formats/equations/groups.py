"""Common-cause groups, gathered from the lines that speak of them."""

from dataclasses import dataclass, field

from ftconv._errors import Location
from ftconv._formats.equations.data import Data
from ftconv._formats.equations.words import CCF_MODELS
from ftconv._input.tokens import Token, TypingError
from ftconv._model.definition import with_source
from ftconv._model.expressions.expression import Value
from ftconv._model.model import CcfGroup
from ftconv._model.trees.common_cause import first_level


@dataclass
class Group:
    """A group while its file is read. Any of its lines may give the law and the factors."""

    name: str
    token: Token
    """Where it is first named."""
    label: str = ""
    source: str = ""
    members: list[str] = field(default_factory=list)
    law: Value | None = None
    factors: tuple[str, tuple[Value, ...]] | None = None

    def add(self, data: Data, token: Token) -> None:
        """Take what one line says. Raises TypingError if an earlier one said otherwise."""
        for what, old, new in (("law", self.law, data.law), ("factors", self.factors, data.factors)):
            if old is not None and new is not None and old != new:
                message = (
                    f"the members of '{self.name}' share their {what}, but an earlier line differs from this;"
                    " give it once, or the same each time"
                )
                raise TypingError(message, token)
        self.law = data.law if self.law is None else self.law
        self.factors = self.factors or data.factors

    def definition(self, where: Location) -> CcfGroup:
        """Raises TypingError if no line gave the law or the factors."""
        if self.law is None:
            raise TypingError(
                f"the group '{self.name}' has no failure data; add one such as q=0.01", self.token
            )
        if self.factors is None:
            message = f"the group '{self.name}' has no factors; add one of {'=, '.join(CCF_MODELS)}="
            raise TypingError(message, self.token)
        model, factors = self.factors
        group = CcfGroup(self.name, model, tuple(self.members), self.law, label=self.label, where=where)
        group.attributes = with_source((), self.source)
        group.factors = tuple(enumerate(factors, start=first_level(group)))
        return group
