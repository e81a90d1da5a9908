"""Expressions in a text of their own, as in a cell: `exponential(2 * pump_rate, t)`."""

import json
from collections.abc import Container

from ftconv._input.grammar import Call, Syntax, UnexpectedTokenError, ValueParser
from ftconv._input.quantities import Dimensioned, ValueReader, constant_named
from ftconv._input.tokens import NAMES, Token, TypingError, name_of, tokens_in_cell
from ftconv._model.expressions.expression import EVENT_TESTS, Expression

_FIXED_WORDS = ("t", "pi", "true", "false")  # only the table's own parameters hide these, not another file's


class CellValues(ValueReader):
    """The values in the cells of one file. `others` are the parameters of the files that were read before."""

    def __init__(self, parameters: dict[str, Dimensioned], others: Container[str] = ()) -> None:
        super().__init__(parameters)
        self._others = others
        self.units_after_a_slash: set[str] = set()
        """Such as the d of `2/d`, which is a divisor if a parameter of that name is known."""

    def __contains__(self, name: object) -> bool:
        return name in self.parameters or name in self._others

    def listed(self, cell: str) -> list[Dimensioned]:
        """The expressions that a cell lists. Raises ValueError with a message for the user."""
        return [self.quantity(value) for value in parsed_list(cell, self)]

    def _named(self, token: Token) -> Dimensioned:
        constant = constant_named(token)
        if constant is not None and token in _FIXED_WORDS and token not in self.parameters:
            return Dimensioned(constant)
        return self._reference(token, name_in_cell(token))

    def _figure(self, figure: Token) -> Dimensioned:
        self.units_after_a_slash.update(unit.strip() for unit in figure.split("/")[1:])
        return super()._figure(figure)

    def _call(self, call: Call) -> Dimensioned:
        if call.function not in EVENT_TESTS:
            return super()._call(call)
        names = [
            name_in_cell(part) for part in call.arguments if isinstance(part, Token) and part.type in NAMES
        ]
        if len(names) != len(call.arguments) or len(names) not in (1, 2):
            raise TypingError(
                f"'{call.function}' takes the name of an event, and perhaps a state", call.token
            )
        return Dimensioned(Expression(call.function, name=names[0], state="".join(names[1:])))


def parsed_list(cell: str, parameters: Container[str]) -> list[Syntax]:
    """The expressions in a cell, as yet without meaning. Raises ValueError with a message for the user."""
    parser = ValueParser(tokens_in_cell(cell, parameters))
    try:
        values = [parser.value()]
        while parser.take("COMMA"):
            values.append(parser.value())
        parser.expect("END")
    except UnexpectedTokenError as error:
        rest = cell[error.token.column - 1 :]
        place = f"cannot be read from '{rest}' on" if error.token else "ends too early"
        raise ValueError(f"the expression {place}; write one like exponential(2 * rate, t)") from None
    return values


def name_in_cell(token: Token) -> str:
    """The name that a token spells. Raises ValueError with a message for the user."""
    return unquoted(token) if token.startswith('"') else name_of(token)


def unquoted(typed: str) -> str:
    """The reverse of `quoted_in_cell`. Raises ValueError with a message for the user."""
    try:
        return str(json.loads(typed)).encode(errors="replace").decode()
    except ValueError:
        raise ValueError(f"the name {typed} is damaged; inside quotes, write a backslash twice") from None
