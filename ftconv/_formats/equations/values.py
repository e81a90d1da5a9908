"""What the names in the values of a `.ft` file stand for."""

from ftconv._errors import Location
from ftconv._formats.reading import Reference
from ftconv._input import text, units
from ftconv._input.quantities import Dimensioned, ValueReader
from ftconv._input.tokens import Token, TypingError, name_of
from ftconv._model.expressions.expression import MISSION_TIME


class FileValues(ValueReader):
    """The values of one file, whose own parameters are the known ones."""

    def __init__(self, file: str) -> None:
        super().__init__({})
        self.file = file

    def _named(self, token: Token) -> Dimensioned:
        if token.type == "TRUTH":
            return Dimensioned(token.lower() == "true")
        if token.lower() == "mission_time":
            return Dimensioned(MISSION_TIME)
        name = name_of(token)
        if name not in self.parameters:
            self._check_for_slips(token, name)
        where = Location(self.file, token.line)
        return self._reference(token, Reference.to(name, "parameter", where, absolute=True))

    def _figure(self, figure: Token) -> Dimensioned:
        self.check_unit_is_no_parameter(figure)
        return super()._figure(figure)

    def check_unit_is_no_parameter(self, figure: Token) -> None:
        """Raises TypingError for `2/d` if there is a parameter d."""
        _, slash, name = figure.partition("/")
        if slash and name.strip() in self.parameters:
            message = f"'{name.strip()}' is both a unit and a parameter; quote the parameter, or write 'per'"
            raise TypingError(message, figure)

    def _check_for_slips(self, token: Token, name: str) -> None:
        """Raises TypingError if what looks like a parameter of another file is sure to be something else."""
        if text.looks_like_number(units.split(name)[0]):
            raise TypingError(f"a figure has no quotes here; write {name}", token)
        first, minus, rest = name.partition("-")
        if token.type == "NAME" and minus and first in self.parameters:
            message = f"{name} is read as one name; write {first} - {rest}, or quote it if it is a parameter"
            raise TypingError(message, token)
