"""The failure laws: all that readers, writers, reports and integrals know of each.

A new law is a function in `probability.py`, a row here, and its words in `_input/keywords.py`.
"""

import math
from collections.abc import Callable, Sequence
from enum import Enum
from typing import NamedTuple

from ftconv._model.expressions.arithmetic import FLOATS
from ftconv._model.laws import probability

# So many standard deviations from its middle, a lifetime's distribution does its rising.
_SPREADS = (-8, -6, -3, -1, 0, 1, 3, 6, 12)


class Dimension(Enum):
    """What a figure measures, by the word that messages use. A pure number has None."""

    TIME = "time"
    RATE = "rate"


class LawArgument(NamedTuple):
    """An argument of a law. `title` is what a report calls it."""

    title: str
    dimension: Dimension | None = None
    keyword: str = ""
    """The word of an event that gives it, if one does."""
    default: float | str | None = None
    """What it is unless a word gives it: a number, or the value of another keyword."""


class Law(NamedTuple):
    """A failure law. `state` takes an arithmetic, and then the arguments."""

    title: str
    state: Callable[..., probability.LawState]
    signatures: Sequence[tuple[LawArgument, ...]]
    """Each list of arguments that it takes. The time comes last."""
    rising_times: Callable[..., list[float]] | None
    """From the figures of a lifetime: times between which it rises, however steeply.

    None only for Open-PSA's own laws, whose repair and tests `_solve/time` knows by name.
    """


RATE = LawArgument("rate", Dimension.RATE, "rate")
REPAIR_RATE = LawArgument("repair rate", Dimension.RATE, "repair_rate")
TEST_INTERVAL = LawArgument("test interval", Dimension.TIME, "test_interval")
FIRST_TEST = LawArgument("first test", Dimension.TIME, default="test_interval")
TIME = LawArgument("time", Dimension.TIME)
_ON_DEMAND = LawArgument("probability on demand", default=0.0)
_FULL_TEST = (
    RATE,
    LawArgument("rate in a test", Dimension.RATE),
    REPAIR_RATE,
    TEST_INTERVAL,
    FIRST_TEST,
    LawArgument("probability that a test fails it"),
    LawArgument("test duration", Dimension.TIME),
    LawArgument("available in a test"),
    LawArgument("test coverage"),
    LawArgument("probability of a bad restart"),
    TIME,
)
_WEIBULL = (
    LawArgument("scale", Dimension.TIME, "weibull_scale"),
    LawArgument("shape", None, "weibull_shape"),
    LawArgument("shift", Dimension.TIME, default=0.0),
    TIME,
)
_ERLANG = (LawArgument("rate of each phase", Dimension.RATE), LawArgument("phases"), TIME)
_LOGNORMAL = (
    LawArgument("mu", None, "lognormal_median"),
    LawArgument("sigma", None, "lognormal_sigma"),
    TIME,
)
_NORMAL = (
    LawArgument("mean", Dimension.TIME, "normal_mean"),
    LawArgument("standard deviation", Dimension.TIME, "normal_sd"),
    TIME,
)
_GAMMA = (
    LawArgument("scale", Dimension.TIME, "gamma_scale"),
    LawArgument("shape", None, "gamma_shape"),
    TIME,
)


def _erlang_times(rate: float, phases: float) -> list[float]:
    return [(phases + spread * math.sqrt(phases)) / rate for spread in _SPREADS] if rate else []


def _lognormal_times(mu: float, sigma: float) -> list[float]:
    return [float(FLOATS.call("exp", exponent)) for exponent in _normal_times(mu, sigma)]


def _normal_times(mean: float, deviation: float) -> list[float]:
    return [mean + spread * deviation for spread in _SPREADS]


def _gamma_times(scale: float, shape: float) -> list[float]:
    return [(shape + spread * math.sqrt(abs(shape))) * scale for spread in _SPREADS]


FAILURE_LAWS = {
    "exponential": Law("constant rate", probability.exponential, [(RATE, TIME)], None),
    "GLM": Law("repairable", probability.glm, [(_ON_DEMAND, RATE, REPAIR_RATE, TIME)], None),
    "Weibull": Law("Weibull", probability.weibull, [_WEIBULL], None),
    "periodic-test": Law(
        "tested",
        probability.periodic_test,
        [
            (RATE, TEST_INTERVAL, FIRST_TEST, TIME),
            (RATE, REPAIR_RATE, TEST_INTERVAL, FIRST_TEST, TIME),
            _FULL_TEST,
        ],
        None,
    ),
    "Erlang": Law("Erlang", probability.erlang, [_ERLANG], _erlang_times),
    "lognormal-lifetime": Law(
        "lognormal lifetime", probability.lognormal_lifetime, [_LOGNORMAL], _lognormal_times
    ),
    "normal-lifetime": Law("normal lifetime", probability.normal_lifetime, [_NORMAL], _normal_times),
    "gamma-lifetime": Law("gamma lifetime", probability.gamma_lifetime, [_GAMMA], _gamma_times),
}
"""By the name of the operation."""
LIFETIMES = frozenset(name for name, law in FAILURE_LAWS.items() if law.rising_times)
"""The laws that Open-PSA lacks. Each is the distribution of a time to failure, without repair."""
SIGNATURES = {
    (name, len(signature)): signature for name, law in FAILURE_LAWS.items() for signature in law.signatures
}
"""By the operation and the number of its arguments."""
