"""Changing one attribute of a failure law, such as its `mttf`, and keeping the others."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal

from ftconv._input import keywords
from ftconv._input.keywords import KEYWORDS, TIMELESS, Derivation
from ftconv._model.definition import with_availability
from ftconv._model.expressions.expression import LAWS, MISSION_TIME, Expression, Value, apply
from ftconv._model.laws.table import SIGNATURES
from ftconv._model.model import BasicEvent, CcfGroup, Model
from ftconv._model.trees.dynamic_parts import waiting_events

BESIDE_THE_LAW = ("beta", "dorm", "ef")
ATTRIBUTES = (*KEYWORDS, *BESIDE_THE_LAW)

Owner = BasicEvent | CcfGroup


def has_attribute(model: Model, owner: Owner, key: str) -> bool:
    """Whether a law has this attribute already, by any of its names."""
    if key in BESIDE_THE_LAW:
        return own_value(model, owner, key) is not None
    if isinstance(owner, BasicEvent) and owner.initiator:
        return key == "frequency"
    law = law_of(model, owner)
    keys = () if law is None else keywords.figures_of(law) or _places_in(model, law)
    return keywords.figure_named(key) in map(keywords.figure_named, keys)


def own_value(model: Model, owner: Owner, key: str) -> Value | None:
    """What an event or a group has for an attribute, or for another word of its figure. None if nothing."""
    if key == "beta":
        return owner.factors[-1][1] if isinstance(owner, CcfGroup) and owner.model == "beta-factor" else None
    if key == "dorm":
        return owner.dormancy if isinstance(owner, BasicEvent) else None
    law = law_of(model, owner)
    if law is None:
        return None
    words = _words_of(law)
    if key in words or key == "ef":
        return words.get(key)
    place = _places_in(model, law).get(keywords.figure_named(key))
    figure = law.arguments[place] if isinstance(law, Expression) and place is not None else None
    match KEYWORDS[key].derivation, figure:
        case Derivation.COMPLEMENT, _:
            return keywords.figure_from(key, law)
        case _, None:
            return None
        case (Derivation.INVERSE, Expression("div", (1.0, stated))):
            return stated
        case Derivation.INVERSE, rate:
            return apply("div", 1.0, rate)
        case Derivation.LOGARITHM, mu:
            return apply("exp", mu)
    return figure


def with_attribute(model: Model, owner: Owner, key: str, value: Value) -> Owner:
    """An event or a group with one attribute changed, in hours. Raises ValueError for the user."""
    if key == "beta":
        if not isinstance(owner, CcfGroup) or owner.model != "beta-factor":
            raise ValueError("only a common-cause group of the beta-factor model has a beta")
        return replace(owner, factors=((len(owner.members), value),))
    if key == "dorm":
        return _with_dormancy(model, owner, value)
    is_initiator = isinstance(owner, BasicEvent) and owner.initiator
    if key != "ef" and is_initiator != (key == "frequency"):
        raise ValueError("an initiator has a frequency" if is_initiator else "it is not an initiator")
    law = _changed(model, law_of(model, owner), key, value, is_initiator)
    if key != "ef":
        owner = replace(owner, attributes=with_availability(owner.attributes, key == "availability"))
    return replace(owner, value=law) if isinstance(owner, BasicEvent) else replace(owner, distribution=law)


def law_of(model: Model, owner: Owner) -> Value | None:
    """The law of an event or a group, through any parameters that it is named by."""
    value = owner.value if isinstance(owner, BasicEvent) else owner.distribution
    return None if value is None else model.resolved(value)


def _with_dormancy(model: Model, owner: Owner, share: Value) -> BasicEvent:
    if isinstance(owner, CcfGroup) or owner.name not in waiting_events(model, with_primaries=True):
        raise ValueError("it is in no spare gate and no wake rule, so dorm has no effect")
    if not isinstance(share, Expression) and not 0 <= share <= 1:
        raise ValueError(
            "dorm is the fraction of its failure rate at which a spare fails while it waits, from 0 to 1"
        )
    return replace(owner, dormancy=share)


def _words_of(law: Value) -> Mapping[str, Value]:
    """Empty for a law that words cannot give."""
    words = keywords.figures_of(law) or keywords.with_error_factor_apart(keywords.keywords_of(law))
    is_other_law = "q" in words and isinstance(law, Expression) and law.operation in LAWS
    return {} if is_other_law else words


def _changed(model: Model, law: Value | None, key: str, value: Value, is_initiator: bool) -> Value:
    figure = keywords.figure_named(key)
    if law is None or figure in TIMELESS:
        return keywords.law_from({key: value})
    numbers, place = keywords.figures_of(law), _places_in(model, law).get(figure)
    if isinstance(law, Expression) and place is not None and (not numbers or "ef" in numbers):
        return _with_argument(law, place, key, value)
    words = _words_of(law)
    if not words or ("q" in words and not numbers and key != "ef"):
        raise ValueError(f"its expression has no {key} in hours that can be set; set a parameter of it")
    kept = {other: each for other, each in words.items() if keywords.figure_named(other) != figure}
    is_new = len(kept) == len(words) and key != "ef"
    if is_new and ("q" in words or keywords.is_whole([key])):
        raise ValueError(f"its law has no {key}, only {' and '.join(words)}; use --data for another law")
    if is_initiator and "q" in kept:
        kept["frequency"] = kept.pop("q")
    return keywords.law_from({**kept, key: value})


def _with_argument(law: Expression, place: int, key: str, value: Value) -> Value:
    """For a law with parameters or deviates, which its other arguments keep."""
    keywords.check_range(key, value)
    old, new = law.arguments[place], keywords.figure_from(key, value)
    arguments = list(law.arguments)
    for other, argument in enumerate(SIGNATURES[law.operation, len(arguments)]):
        if argument.default == keywords.figure_named(key) and arguments[other] == old:
            arguments[other] = new  # so the first test stays one interval from the start
    is_inverse = KEYWORDS[key].derivation is Derivation.INVERSE
    uncertain = None if isinstance(value, Expression) else _with_mean(old, Decimal(repr(value)), is_inverse)
    arguments[place] = uncertain or new
    return law._replace(arguments=tuple(arguments))


def _with_mean(old: Value, number: Decimal, is_inverse: bool) -> Value | None:
    """A figure that has an error factor, with another mean. None for any other figure, and for 0."""
    if number <= 0:
        return None
    match old:
        case Expression("lognormal-deviate", (_, factor, level)):
            return apply("lognormal-deviate", float(1 / number if is_inverse else number), factor, level)
        case Expression("div", (1.0, mean_time)):
            uncertain = _with_mean(mean_time, number, not is_inverse)
            return None if uncertain is None else apply("div", 1.0, uncertain)
    return None


def _places_in(model: Model, law: Value) -> Mapping[str, int]:
    """Each figure's place among the arguments. Only a law of the mission time is surely in hours."""
    if not isinstance(law, Expression) or law.operation not in LAWS:
        return {}
    if model.resolved(law.arguments[-1]) != MISSION_TIME:
        return {}
    signature = SIGNATURES[law.operation, len(law.arguments)]
    return {argument.keyword: place for place, argument in enumerate(signature) if argument.keyword}
