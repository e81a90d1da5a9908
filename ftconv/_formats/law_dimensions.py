"""Which arguments of the failure laws are times, and which are rates."""

from ftconv._input.units import Dimension

_RATE, _TIME = Dimension.RATE, Dimension.TIME
# What each argument of a law measures, by the law and the number of its arguments. None is a plain number.
DIMENSIONS: dict[tuple[str, int], tuple[Dimension | None, ...]] = {
    ("exponential", 2): (_RATE, _TIME),
    ("GLM", 4): (None, _RATE, _RATE, _TIME),
    ("Weibull", 4): (_TIME, None, _TIME, _TIME),
    ("Erlang", 3): (_RATE, None, _TIME),
    ("lognormal-lifetime", 3): (None, None, _TIME),
    ("normal-lifetime", 3): (_TIME, _TIME, _TIME),
    ("gamma-lifetime", 3): (_TIME, None, _TIME),
    ("periodic-test", 4): (_RATE, _TIME, _TIME, _TIME),
    ("periodic-test", 5): (_RATE, _RATE, _TIME, _TIME, _TIME),
    ("periodic-test", 11): (_RATE, _RATE, _RATE, _TIME, _TIME, None, _TIME, None, None, None, _TIME),
}
