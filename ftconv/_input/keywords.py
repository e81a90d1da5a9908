"""The words that give an event its failure law, such as `rate` with `mttr`: to the law, and back.

A row of `KEYWORDS` is all that `.ft`, DOT, tables, Python, `--set` and the writers know of a word. The
table of laws says which argument it gives.
"""

import math
from collections.abc import Collection, Mapping
from contextlib import suppress
from decimal import Decimal
from enum import Enum, auto
from typing import NamedTuple, TypeAlias

from ftconv._input.quantities import ERROR_FACTOR_LEVEL
from ftconv._model.definition import AVAILABILITY, Definition
from ftconv._model.expressions.expression import MISSION_TIME, Expression, Value, apply
from ftconv._model.laws.table import SIGNATURES, Dimension, LawArgument
from ftconv._model.model import BasicEvent

Stated: TypeAlias = Decimal | Value
"""What a word is given, in hours or per hour. A typed number keeps all its digits, for the sake of 1 - r."""


class Allowed(Enum):
    """The numbers that a word takes."""

    PROBABILITY = auto()
    FROM_ZERO = auto()
    ABOVE_ZERO = auto()


class Derivation(Enum):
    """How a figure follows from a word. The operation is kept, so that the word can be written again."""

    NONE = auto()
    INVERSE = auto()
    COMPLEMENT = auto()
    LOGARITHM = auto()


class Keyword(NamedTuple):
    dimension: Dimension | None
    allowed: Allowed = Allowed.ABOVE_ZERO
    instead_of: str = ""
    """The word whose figure it gives in another way."""
    derivation: Derivation = Derivation.NONE


_TIME, _RATE = Dimension.TIME, Dimension.RATE
KEYWORDS = {
    "q": Keyword(None, Allowed.PROBABILITY),
    "r": Keyword(None, Allowed.PROBABILITY, "q", Derivation.COMPLEMENT),
    "availability": Keyword(None, Allowed.PROBABILITY, "q", Derivation.COMPLEMENT),
    "rate": Keyword(_RATE, Allowed.FROM_ZERO),
    "lambda": Keyword(_RATE, Allowed.FROM_ZERO, "rate"),
    "mttf": Keyword(_TIME, instead_of="rate", derivation=Derivation.INVERSE),
    "mtbf": Keyword(_TIME, instead_of="rate", derivation=Derivation.INVERSE),
    "mttr": Keyword(_TIME, instead_of="repair_rate", derivation=Derivation.INVERSE),
    "repair_rate": Keyword(_RATE, Allowed.FROM_ZERO),
    "test_interval": Keyword(_TIME),
    "exposure": Keyword(_TIME, instead_of="test_interval"),
    "weibull_shape": Keyword(None),
    "weibull_scale": Keyword(_TIME),
    "lognormal_median": Keyword(_TIME, derivation=Derivation.LOGARITHM),
    "lognormal_sigma": Keyword(None),
    "normal_mean": Keyword(_TIME),
    "normal_sd": Keyword(_TIME),
    "gamma_shape": Keyword(None),
    "gamma_scale": Keyword(_TIME),
    "frequency": Keyword(_RATE, Allowed.FROM_ZERO),
}
"""In the order in which they are written."""
SYNONYMS = {
    **dict.fromkeys(("p", "prob", "probability"), "q"),
    **dict.fromkeys(("λ", "lambda_"), "lambda"),
    "error_factor": "ef",
    "dormancy": "dorm",
    "reference": "source",
}
MODEL_TIMES = ("mission_time", "flight_time")
DIMENSIONS = {key: keyword.dimension for key, keyword in KEYWORDS.items()} | dict.fromkeys(MODEL_TIMES, _TIME)
"""What each figure measures. A pure number has None, or is not here."""
TIMELESS = ("q", "frequency")
"""The figures that are an event's whole value."""

_OF_FIRST_RELEASE = (
    "q r rate lambda mttf mtbf mttr repair_rate test_interval weibull_shape weibull_scale frequency"
)
LATER_KEYS = tuple(key for key in KEYWORDS if key not in _OF_FIRST_RELEASE.split())
"""The words that meant nothing to release 0.1.0, so that stored files may hold them as notes."""
NEWEST_KEYS = ("availability", "exposure")
"""Those that release 0.2.0 passed over too. As notes they may hold anything, so they get no file refused."""
_LARGEST_LOGARITHM = 700  # of a float


class _Wording(NamedTuple):
    """A law that words can give: its arguments but the time, and the figures that it needs and takes."""

    operation: str
    arguments: tuple[LawArgument, ...]
    needs: frozenset[str]
    takes: frozenset[str]


_WORDINGS = [
    _Wording(
        operation,
        signature[:-1],
        needs=frozenset(each.keyword for each in signature if each.keyword and each.default is None),
        takes=frozenset(each.keyword for each in signature if each.keyword),
    )
    for (operation, _), signature in SIGNATURES.items()
    if all(each.keyword or each.default is not None for each in signature[:-1])
]


def figure_named(key: str) -> str:
    """The one name for words that give the same figure, as `mttf` and `rate` do."""
    return KEYWORDS[key].instead_of or key if key in KEYWORDS else key


def _words_for(figures: Collection[str]) -> tuple[str, ...]:
    return tuple(key for key in KEYWORDS if figure_named(key) in figures)


PROBABILITIES = _words_for(["q"])
RATES = _words_for(["rate"])
UPKEEP = _words_for({figure for law in _WORDINGS if "rate" in law.takes for figure in law.takes} - {"rate"})
"""The words that stand beside a rate, such as those for repair and tests."""
_UNCERTAIN = (*TIMELESS, *RATES)


def is_whole(keys: Collection[str]) -> bool:
    """Whether these words are more than a part of a law."""
    figures = set(map(figure_named, keys))
    return not figures.isdisjoint(TIMELESS) or any(wording.needs <= figures for wording in _WORDINGS)


def notes_among(keys: Collection[str]) -> list[str]:
    """The later words that do not go with the law of the others, as `lognormal_sigma` beside `q`."""
    later = [key for key in LATER_KEYS if key in keys]
    is_complete_without = later and is_whole([key for key in keys if key not in later])
    return later if is_complete_without and not _wording_of(keys) else []


def _wording_of(keys: Collection[str]) -> _Wording | None:
    figures = set(map(figure_named, keys))
    fitting = (wording for wording in _WORDINGS if wording.needs <= figures <= wording.takes)
    return next(fitting, None) if len(figures) == len(keys) else None


def law_from(given: Mapping[str, Stated]) -> Value:
    """The law that words give, perhaps with an `ef`. Raises ValueError with a message for the user."""
    stated = {key: value for key, value in given.items() if key != "ef"}
    for key, value in stated.items():
        check_range(key, value)
    if "ef" in given:
        main = next((key for key in _UNCERTAIN if key in stated), None)
        if main is None:
            raise ValueError(f"an error factor needs one of {', '.join(_UNCERTAIN)} beside it")
        stated[main] = apply(
            "lognormal-deviate", as_value(stated[main]), as_value(given["ef"]), ERROR_FACTOR_LEVEL
        )
    figures = {figure_named(key): figure_from(key, value) for key, value in stated.items()}
    if len(stated) == 1 and figures.keys() <= set(TIMELESS):
        [value] = figures.values()
        return value
    wording = _wording_of(stated)
    if wording is None:
        raise ValueError(_why_no_law(stated))
    return apply(wording.operation, *(_argument(each, figures) for each in wording.arguments), MISSION_TIME)


def law_with_own_time(given: Mapping[str, Stated]) -> Value:
    """`law_from`, where a `mission_time` may be given too. Raises ValueError for the user."""
    figures = dict(given)
    own_time = figures.pop("mission_time", None)
    if not figures:
        raise ValueError("a mission time alone is not a complete failure law; give the rate beside it")
    law = law_from(figures)
    if own_time is None or not isinstance(law, Expression):
        return law
    if not isinstance(own_time, Expression) and own_time <= 0:
        raise ValueError("its mission time must be above 0; leave the cell empty for the model's")
    return law._replace(arguments=(*law.arguments[:-1], as_value(own_time)))


def check_range(key: str, value: Stated) -> None:
    """Raises ValueError with a message for the user. An expression is checked with the whole model."""
    if isinstance(value, Expression):
        return
    allowed = KEYWORDS[key].allowed
    shown = f"{key}={float(value):.15g}"
    if allowed is Allowed.PROBABILITY and not 0 <= value <= 1:
        raise ValueError(f"{shown} is not a probability; give a value from 0 to 1")
    if value < 0 or (value == 0 and allowed is Allowed.ABOVE_ZERO):
        raise ValueError(f"{shown} must be {'above 0' if allowed is Allowed.ABOVE_ZERO else '0 or more'}")


def as_value(stated: Stated) -> Value:
    """With a typed number as a float."""
    return float(stated) + 0.0 if isinstance(stated, Decimal) else stated


def figure_from(key: str, stated: Stated) -> Value:
    """The figure that a word gives: for a mean time, the rate."""
    match KEYWORDS[key].derivation:
        case Derivation.INVERSE:
            return apply("div", 1.0, as_value(stated))
        case Derivation.LOGARITHM:
            return apply("log", as_value(stated))
        case Derivation.COMPLEMENT if isinstance(stated, Expression):
            return apply("sub", 1.0, stated)
        case Derivation.COMPLEMENT:
            return float(1 - Decimal(str(stated)))
    return as_value(stated)


def _argument(argument: LawArgument, figures: Mapping[str, Value]) -> Value:
    if argument.keyword in figures or argument.default is None:
        return figures[argument.keyword]
    return figures[argument.default] if isinstance(argument.default, str) else argument.default


def _why_no_law(keys: Collection[str]) -> str:
    if is_whole(keys):
        return f"{' and '.join(keys)} give two different failure laws; keep one"
    figures = set(map(figure_named, keys))
    if set(keys).isdisjoint(UPKEEP):
        nearest = next(wording for wording in _WORDINGS if wording.takes & figures)
        lacks = ("both " if len(nearest.needs) == 2 else "") + " and ".join(_words_for(nearest.needs))
    else:
        lacks = "a rate or an mttf"
    return f"{' with '.join(keys)} is not a complete failure law; it also needs {lacks}"


def keywords_of(value: Value) -> dict[str, Value]:
    """The words that give exactly this value. If no law's do, it is a `q`."""
    if isinstance(value, Expression):
        for wording in _WORDINGS:
            if (wording.operation, len(wording.arguments) + 1) == (value.operation, len(value.arguments)):
                with suppress(ValueError):
                    return _keywords_of_law(wording, value)
    return {"q": value}


def _keywords_of_law(wording: _Wording, law: Expression) -> dict[str, Value]:
    """Raises ValueError if none give it."""
    pairs = list(zip(wording.arguments, law.arguments, strict=False))
    needed = {each.keyword: value for each, value in pairs if each.keyword in wording.needs}
    optional = {
        each.keyword: value for each, value in pairs if each.keyword and value != _argument(each, needed)
    }
    found = dict(_word_for(figure, value) for figure, value in (needed | optional).items())
    if law_from(found) != law:
        raise ValueError("an argument has no word")
    return {key: found[key] for key in KEYWORDS if key in found}


def _word_for(figure: str, value: Value) -> tuple[str, Value]:
    """The reverse of `figure_from`."""
    for key in _words_for([figure]):
        match KEYWORDS[key].derivation, value:
            case (Derivation.INVERSE, Expression("div", (1.0, stated))) | (
                Derivation.LOGARITHM,
                Expression("log", (stated,)),
            ):
                return key, stated
    return figure, value


def figures_of(value: Value) -> dict[str, float]:
    """The words that give this law, or its equal, by numbers alone. Empty if there are none."""
    figures = {}
    for key, stated in with_error_factor_apart(keywords_of(_as_words_give_it(value))).items():
        if isinstance(stated, Expression):
            return {}
        figures[key] = float(stated)
    return figures


def with_error_factor_apart(keywords: dict[str, Value]) -> dict[str, Value]:
    """The words with a mean and an `ef` in the place of such a deviate."""
    for key in _UNCERTAIN:
        match keywords.get(key):
            case Expression("lognormal-deviate", (mean, factor, level)) if level == ERROR_FACTOR_LEVEL:
                return {**keywords, key: mean, "ef": factor}
    return keywords


def _as_words_give_it(law: Value) -> Value:
    """An equal law, for some that other formats state in their own way."""
    match law:
        case Expression("lognormal-lifetime", (float(mu), sigma, time)) if abs(mu) < _LARGEST_LOGARITHM:
            return apply("lognormal-lifetime", apply("log", math.exp(mu)), sigma, time)
        case Expression("Erlang", (float(rate), phases, time)) if rate and math.isfinite(1 / rate):
            return apply("gamma-lifetime", 1 / rate, phases, time)
        case Expression("periodic-test", (rate, *repair, interval, 0, time)) if len(repair) <= 1:
            return apply("periodic-test", rate, *repair, interval, interval, time)
    return law


def event_figures(event: BasicEvent) -> dict[str, float]:
    """`figures_of` an event, with a `frequency` for an initiator."""
    figures = {} if event.value is None else figures_of(event.value)
    if not event.initiator:
        return figures
    if "q" not in figures:
        return {}
    return {"frequency" if key == "q" else key: each for key, each in figures.items()}


def availability_of(owner: Definition, law: Value | None) -> Value | None:
    """What an event or a group was given as its availability, if that gives just this law again."""
    if AVAILABILITY not in owner.attributes or law is None:
        return None
    if isinstance(law, Expression):
        return law.arguments[1] if law.operation == "sub" and law.arguments[:-1] == (1.0,) else None
    availability = figure_from("availability", law)  # as the complement is its own inverse
    return availability if figure_from("availability", availability) == law else None


def written_figures(event: BasicEvent) -> dict[str, float]:
    """`event_figures`, with an `availability` if it was given one."""
    figures = event_figures(event)
    availability = availability_of(event, figures.get("q"))
    return (
        {"availability": availability} if isinstance(availability, float) and len(figures) == 1 else figures
    )
