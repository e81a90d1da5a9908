"""Times and rates with units. A year is 8760 hours and a month 730."""

import pytest

from ftconv._input import units
from ftconv._model.laws.table import Dimension

from support import near


def per_hour(typed):
    return float(units.figure(typed, Dimension.RATE))


@pytest.mark.parametrize(
    ("typed", "hours"),
    [
        ("100", 100),
        ("20 years", 175_200),
        ("18 months", 13_140),
        ("2 d", 48),
        ("2d", 48),
        ("2d2", 200),
        ("1.5D+1 D", 360),
        ("2y", 17_520),
        ("0,5 Yr.", 4380),
        ("1 000 000 h", 1e6),
        ("1e3h", 1000),
        ("90 min", 1.5),
        ("1800s", 0.5),
        ("2\xa0weeks", 336),
    ],
)
def test_times(typed, hours):
    assert units.hours(typed) == hours


@pytest.mark.parametrize(
    ("typed", "rate"),
    [
        ("100 FIT", 1e-7),
        ("100fit", 1e-7),
        ("25 FPMH", 25e-6),
        ("0.1/yr", 0.1 / 8760),
        ("1/yr", 1 / 8760),
        ("0.1 1/a", 0.1 / 8760),
        ("1e-5 per hour", 1e-5),
        ("1.0D-03/h", 1e-3),
        ("3 per million hours", 3e-6),
        ("3 failures per 10^6 h", 3e-6),
        ("3 / 1e6 hrs", 3e-6),
        ("1/500h", 0.002),
        ("2 h-1", 2),
        ("2 yr⁻¹", 2 / 8760),
        ("2 years^-1", 2 / 8760),
        ("1%/1000 h", 1e-5),
        ("2 per day", 1 / 12),
    ],
)
def test_rates(typed, rate):
    assert per_hour(typed) == near(rate, 1e-15)


@pytest.mark.parametrize(
    ("read", "typed", "words"),
    [
        (units.hours, "6 m", "'m' is not a known unit of a time; use hours"),
        (units.hours, "100 FIT", "is the unit of a rate, but a time is needed"),
        (per_hour, "2 years", "is the unit of a time, but a rate is needed"),
        (per_hour, "1e-3 per demand", "not a known unit of a rate"),
        (per_hour, "1/0h", "not a known unit"),
        (per_hour, "1 per FIT", "not a known unit"),
        (units.hours, "1,000 h", "ambiguous"),
        (units.hours, "1e308 years", "outside the range"),
        (per_hour, "1e-320 FIT", "outside the range"),
        (units.hours, "years", "not a finite number"),
        (units.hours, "1 y 6 mo", "not a known unit"),
    ],
)
def test_what_is_refused(read, typed, words):
    with pytest.raises(ValueError, match=words):
        read(typed)


def test_the_unit_of_a_heading_may_hold_a_scale():
    fpmh = units.unit_named("FPMH")
    assert {units.unit_named(name) for name in ("1e-6/h", "10^-6 / hr", "x 1E-6/h", "per_million_hours")} == {
        fpmh
    }
    assert units.unit_named("years").inverse() == units.unit_named("1/a")


def test_seconds():
    assert [units.seconds(typed) for typed in ("0.1", "2 min", "1h")] == [0.1, 120, 3600]
