"""The failure data of Galileo's basic events, with the meanings that Storm gives it."""

from collections.abc import Container
from typing import NamedTuple

from ftconv._errors import Location, some, suggestion
from ftconv._formats.galileo.syntax import Word, value_of
from ftconv._formats.reading import Reading
from ftconv._model.expressions.expression import MISSION_TIME, Expression, Value, apply
from ftconv._model.model import BasicEvent

_LAW_KEYS = ("prob", "lambda", "repair", "phases", "shape", "rate", "mean", "stddev")
_NEUTRAL = {"cov": 1, "res": 0, "repl": 1, "phases": 1, "repair": 0}
_INSTEAD = {
    "cov": "for imperfect coverage, model the uncovered failure as an event of its own",
    "res": "give the rate of the failures that are not restored as lambda, and remove res",
    "repl": "write each replica as an event of its own",
    "interval": "for inspections or tests, give a test_interval in a table with --data",
}
_WHOLE_LAWS = "give prob; lambda, alone or with repair or phases; shape with rate; or mean with stddev"
_MOST_NAMES = 50

DOUBTS = {
    "Weibull": (
        "rate beside shape is taken as the Weibull scale, a time, as in Storm: {names};"
        " if it is a rate, write 1/rate in its place"
    ),
    "lognormal-lifetime": (
        "mean and stddev are taken as those of the natural logarithm of the lifetime, as in Storm: {names};"
        " check that they are not those of the lifetime itself"
    ),
}
"""The warning for each law whose keys suggest another meaning than they have."""


class Dormancy(NamedTuple):
    """An event's `dorm`. Files give one to every event, and the model keeps only those that can count."""

    event: str
    value: Value
    where: Location


def event_from(
    name: str, words: list[Word], parameters: Container[str], initiator: bool, where: Location
) -> BasicEvent:
    """The event that key=value pairs describe. Raises ValueError with a message for the user."""
    fields = _fields(words, parameters)
    if "prob" in fields and fields.get("lambda") == 0:
        del fields["lambda"]
    if not fields:
        return BasicEvent(name, None, initiator, where=where)
    if not initiator:
        return BasicEvent(name, _law(fields), where=where)
    if list(fields) not in (["lambda"], ["prob"]):
        raise ValueError("it is an initiator, so give it nothing but its frequency, as lambda")
    (frequency,) = fields.values()
    return BasicEvent(name, frequency, initiator, where=where)


def dormancies_in(name: str, words: list[Word], parameters: Container[str]) -> list[Dormancy]:
    """Each `dorm` in the pairs that `event_from` has taken."""
    pairs = zip(words[::3], words[2::3], strict=True)
    return [
        Dormancy(name, value_of(value.text, parameters), key.where)
        for key, value in pairs
        if key.text.lower() == "dorm"
    ]


def warn_of_doubtful_laws(events: list[BasicEvent], reading: Reading) -> None:
    """One warning for each law in `DOUBTS` that the events have."""
    for law, message in DOUBTS.items():
        found = [event for event in events if law_of(event) == law]
        if found:
            names = some([event.name for event in found], _MOST_NAMES)
            reading.caveat(message.format(names=names), found[0].where)


def law_of(event: BasicEvent) -> str:
    """The outermost operation of an event's value, if it has any."""
    return event.value.operation if isinstance(event.value, Expression) else ""


def _fields(words: list[Word], parameters: Container[str]) -> dict[str, Value]:
    """The value of each key that has an effect."""
    if len(words) % 3 or not all(word.means("=") for word in words[1::3]):
        raise ValueError("write its data as key=value, and end the statement with ';'")
    given: dict[str, Value] = {}
    for key_word, value_word in zip(words[::3], words[2::3], strict=True):
        key = key_word.text.lower()
        value = value_of(value_word.text, parameters)
        if key == "dorm":  # see `dormancies_in`
            continue
        if key not in _LAW_KEYS and value != _NEUTRAL.get(key):
            raise ValueError(f"{key}={value_word.text} cannot be applied{_advice(key)}")
        if given.setdefault(key, value) != value:
            raise ValueError(f"{key} is given twice; keep one")
    return {key: value for key, value in given.items() if value != _NEUTRAL.get(key)}


def _advice(key: str) -> str:
    if key in _INSTEAD:
        return f"; {_INSTEAD[key]}"
    return suggestion(key, [*_LAW_KEYS, "dorm"]) or f"; {_WHOLE_LAWS}"


def _law(fields: dict[str, Value]) -> Value:
    match sorted(fields):
        case ["prob"]:
            return fields["prob"]
        case ["lambda"]:
            return apply("exponential", fields["lambda"], MISSION_TIME)
        case ["lambda", "repair"]:
            return apply("GLM", 0.0, fields["lambda"], fields["repair"], MISSION_TIME)
        case ["lambda", "phases"]:
            return apply("Erlang", fields["lambda"], fields["phases"], MISSION_TIME)
        case ["rate", "shape"]:
            return apply("Weibull", fields["rate"], fields["shape"], 0.0, MISSION_TIME)
        case ["mean", "stddev"]:
            return apply("lognormal-lifetime", fields["mean"], fields["stddev"], MISSION_TIME)
        case [key]:
            raise ValueError(f"{key} alone is not a complete failure law; {_WHOLE_LAWS}")
    raise ValueError(f"{' and '.join(fields)} give two different failure laws; {_WHOLE_LAWS}")


def fields_of(event: BasicEvent) -> dict[str, Value]:
    """The keys and values that give an event's data, which must be such as Galileo holds."""
    match event.value:
        case None:
            return {}
        case Expression("exponential", (rate, _)):
            return {"lambda": rate}
        case Expression("Erlang", (rate, float(phases), _)):
            return {"lambda": rate, "phases": int(phases)}
        case Expression("Weibull", (scale, shape, _, _)):
            return {"shape": shape, "rate": scale}
        case Expression("lognormal-lifetime", (mu, sigma, _)):
            return {"mean": mu, "stddev": sigma}
        case number:
            return {"lambda" if event.initiator else "prob": number}
