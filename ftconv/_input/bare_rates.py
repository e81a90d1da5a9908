"""Rates that are typed without a unit, and that are far too high to be meant per hour."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

from ftconv._errors import NOWHERE, Code, Location, Problem, some
from ftconv._input.figures import is_expression, own_unit
from ftconv._input.keywords import with_error_factor_apart
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.expressions.expression import LAWS, Expression, Value, parameter
from ftconv._model.laws.table import SIGNATURES
from ftconv._model.model import Model

BareRates = dict[Value, Location]
"""The numbers, and the parameters without a unit, and where each is first typed."""

_RATE_KEYS = ("rate", "lambda")
_CERTAIN = 10  # expected failures, of which at least one happens with a probability of 0.99995
_SHORT_MISSION = 100.0  # hours; what is certain even then is told whatever mission the run is given


def is_bare_rate(key: str, typed: str) -> bool:
    return key in _RATE_KEYS and not (is_expression(typed) or own_unit(typed))


def bare_rates_among(model: Model, overrides: Mapping[str, float | str]) -> BareRates:
    """The plain numbers that `--set` gives to a rate, or to a parameter without a unit."""
    bare: BareRates = {}
    for typed, value in overrides.items():
        if isinstance(value, str):
            continue
        if typed in model.parameters and not model.parameters[typed].unit:
            bare[parameter(typed)] = NOWHERE
        elif typed.rpartition(".")[2] in _RATE_KEYS:
            bare[value] = NOWHERE
    return bare


def certain_rates(model: Model, bare: Mapping[Value, Location]) -> Iterator[Problem]:
    """A caveat for each of these rates that makes an event all but certain."""
    has_own_time = model.flight_time or model.mission_time is not None
    hours = model.flight_time or model.hours()
    in_any_run = _events_by_rate(model, bare, hours if has_own_time else _SHORT_MISSION)
    evaluator = Evaluator(model.parameters, hours)
    for rate, names in _events_by_rate(model, bare, hours).items():
        number = f"{evaluator.value(rate):g}"
        message = (
            f"the rate {number} has no unit, so it is per hour, and {some(names)} will all but certainly"
            f" fail; write {number} FIT or {number}/yr if you mean that, or else {number}/h"
        )
        code = Code.NONE if rate in in_any_run else Code.LONG_MISSION_ONLY
        yield Problem(message, *bare[rate], code=code, is_caveat=True)


def _events_by_rate(model: Model, bare: Mapping[Value, Location], hours: float) -> dict[Value, list[str]]:
    """Those that are all but certain in so many hours."""
    evaluator = Evaluator(model.parameters, hours)
    names_by_rate: dict[Value, list[str]] = {}
    for owner, law in model.owned_values() if bare else ():
        if not isinstance(law, Expression) or law.operation not in LAWS:
            continue
        keys = [argument.keyword for argument in SIGNATURES[law.operation, len(law.arguments)]]
        figures = dict(zip(keys, law.arguments, strict=True))
        rate = with_error_factor_apart(figures).get("rate")
        with suppress(ValueError, ArithmeticError):  # a parameter may have no value yet
            if rate is not None and rate in bare and _is_certain(figures, law.arguments[-1], evaluator):
                names_by_rate.setdefault(rate, []).append(owner.name)
    return names_by_rate


def _is_certain(figures: Mapping[str, Value], time: Value, evaluator: Evaluator) -> bool:
    rate = evaluator.value(figures["rate"])
    hours = min(evaluator.value(time), evaluator.value(figures.get("test_interval", time)))
    repair_rate = 0.0 if "test_interval" in figures else evaluator.value(figures.get("repair_rate", 0.0))
    return rate * hours >= _CERTAIN and rate >= _CERTAIN * repair_rate
