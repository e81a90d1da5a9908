"""What follows the colon of an event or of a common-cause group."""

from dataclasses import dataclass, field
from decimal import Decimal

from ftconv._errors import Location, suggestion
from ftconv._formats import component_data
from ftconv._formats.equations import laws
from ftconv._formats.equations.syntax import KeyValue
from ftconv._formats.equations.values import FileValues
from ftconv._formats.equations.words import CCF_MODELS, FLAGS, KEYS, SYNONYMS
from ftconv._formats.reading import Reading
from ftconv._input import text
from ftconv._input.grammar import Call, Syntax
from ftconv._input.quantities import ERROR_FACTOR_LEVEL, required
from ftconv._input.tokens import Token, TypingError, name_of, text_of, told_at
from ftconv._model.expressions.expression import Expression, Value, apply

_UNCERTAIN = ("q", "frequency", *component_data.RATES)


@dataclass
class Data:
    """The data of one line. `keys` has each word that it uses, as it was typed."""

    keys: dict[str, Token] = field(default_factory=dict)
    law: Value | None = None
    dormancy: Value | None = None
    house: bool = False
    label: str = ""
    source: str = ""
    group: str = ""
    factors: tuple[str, tuple[Value, ...]] | None = None
    """A common-cause model with its factors."""

    @property
    def is_initiator(self) -> bool:
        """Whether the law is a frequency."""
        return "frequency" in self.keys or "initiator" in self.keys

    def allow_only(self, allowed: set[str], owner: str) -> None:
        """Raises TypingError if the line says anything else."""
        for key, token in self.keys.items():
            if key not in allowed:
                raise TypingError(f"{owner} takes no {token}; remove one of them", token)


class DataReader:
    """Reads the data of one file's lines."""

    def __init__(self, values: FileValues, reading: Reading, file: str) -> None:
        self._values = values
        self._reading = reading
        self._file = file

    def read(self, items: list[KeyValue]) -> Data:
        """Raises TypingError."""
        data = Data()
        fields: dict[str, Decimal | Expression] = {}
        for item in items:
            key = _key(item)
            if key in data.keys:
                raise TypingError(f"{key} is given twice; keep one", item.key)
            data.keys[key] = item.key
            if key in component_data.LAW_KEYS or key == "ef":
                fields[key] = self._field(key, item)
            else:
                self._other(key, item, data)
        if "ef" in fields:
            _spread(fields, data.keys["ef"])
        if fields:
            try:
                data.law = laws.law_from(fields)
            except ValueError as error:
                raise TypingError(str(error), data.keys[next(iter(fields))]) from None
        if "initiator" in data.keys and fields and "frequency" not in fields:
            raise TypingError("an initiator has a frequency; write frequency=0.1/yr", data.keys["initiator"])
        return data

    def _other(self, key: str, item: KeyValue, data: Data) -> None:
        if key in FLAGS:
            if item.values:
                raise TypingError(f"{key} takes no value; write the word alone, or leave it out", item.key)
        elif key == "house":
            state = item.key if item.key.type == "TRUTH" else single_word(item, "house=false")
            try:
                data.house = text.truth(state)
            except ValueError as error:
                raise TypingError(str(error), state) from None
        elif key == "dorm":
            share = self._values.quantity(single_value(item))
            with told_at(item.key):
                required(share, None, key)
            data.dormancy = share.value
        elif key == "label":
            data.label = text_of(single_word(item, 'label="Pump A fails"'))
        elif key == "source":
            data.source = text_of(single_word(item, 'source="Plant records, 2024"'))
        elif key == "ccf":
            data.group = name_of(single_word(item, "ccf=Pumps"))
        else:
            data.factors = CCF_MODELS[key], self._factors(key, item, data)

    def _factors(self, key: str, item: KeyValue, data: Data) -> tuple[Value, ...]:
        if data.factors:
            raise TypingError(f"a group has one of {', '.join(CCF_MODELS)}; keep one", item.key)
        nodes = [single_value(item)] if key == "beta" or not item.values else item.values
        factors = [self._values.quantity(node) for node in nodes]
        for factor in factors:
            with told_at(item.key):
                required(factor, None, key)
        return tuple(factor.value for factor in factors)

    def _field(self, key: str, item: KeyValue) -> Decimal | Expression:
        node = single_value(item)
        if key != "ef" and isinstance(node, Token) and node.type == "FIGURE":
            return self._figure(key, node)
        found = self._values.quantity(node)
        if isinstance(found.value, bool):
            raise TypingError(f"{key} takes a number; for a house event write house=true", item.key)
        if key == "frequency" and found.is_converted:
            message = (
                "a frequency keeps its unit, but parameters and expressions are converted to hours;"
                " remove the units from those that this frequency uses"
            )
            raise TypingError(message, item.key)
        with told_at(item.key):
            required(found, component_data.DIMENSIONS.get(key), key)
        return found.value if isinstance(found.value, Expression) else Decimal(repr(found.value))

    def _figure(self, key: str, figure: Token) -> Decimal:
        self._values.check_unit_is_no_parameter(figure)
        where = Location(self._file, figure.line)
        if figure.endswith("%") and component_data.DIMENSIONS.get(key):
            hint = "give a probability as q, or add a unit, as in rate=2%/yr"
            raise TypingError(
                f"'{figure}' has no unit of time, but {key} needs a time or a rate; {hint}", figure
            )
        try:
            number = component_data.field_value(key, figure)
        except ValueError as error:
            raise TypingError(str(error), figure) from None
        if key == "frequency":
            component_data.note_frequency_unit(figure, None, self._reading, where)
        if doubt := component_data.doubt_about(key, figure):
            self._reading.warn(doubt, where)
        return number


def _key(item: KeyValue) -> str:
    if item.key.type == "TRUTH" and not item.values:
        return "house"
    if item.key.type == "QUOTED":
        raise TypingError("a description stands before the colon; move it there", item.key)
    word = item.key.lower()
    key = SYNONYMS.get(word, word)
    if key not in KEYS:
        hint = suggestion(key, KEYS) or f"; use one of {', '.join(KEYS)}"
        if item.key.column == 1:
            hint = "; if it starts a statement, remove the comma that ends the line before"
        raise TypingError(f"'{item.key}' is not a known keyword{hint}", item.key)
    return key


def single_value(item: KeyValue) -> Syntax:
    """The one value of an item. Raises TypingError."""
    if len(item.values) != 1:
        raise TypingError(f"{item.key} takes one value; write {item.key}=VALUE", item.key)
    return item.values[0]


def single_word(item: KeyValue, example: str) -> Token:
    """The value of an item that is a name or a text. Raises TypingError."""
    if len(item.values) != 1 or isinstance(item.values[0], Call):
        raise TypingError(f"write this like {example}", item.key)
    return item.values[0]


def _spread(fields: dict[str, Decimal | Expression], token: Token) -> None:
    """Replace the error factor by a lognormal deviate around the main figure."""
    key = next((key for key in _UNCERTAIN if key in fields), None)
    if key is None:
        raise TypingError(f"an error factor needs one of {', '.join(_UNCERTAIN)} beside it", token)
    typed = fields[key], fields.pop("ef")
    mean, factor = (each if isinstance(each, Expression) else float(each) for each in typed)
    fields[key] = apply("lognormal-deviate", mean, factor, ERROR_FACTOR_LEVEL)
