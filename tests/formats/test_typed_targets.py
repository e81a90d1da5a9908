"""Targets and measures as they are typed."""

import pytest

from ftconv._input.targets import measure_named, requirement
from ftconv._model.laws.table import Dimension


@pytest.mark.parametrize(
    ("typed", "name", "is_minimum", "limit", "dimension"),
    [
        ("1e-4", "", False, 1e-4, None),
        ("0,5 %", "", False, 0.005, None),
        ("pfd <= 1e-3", "pfd", False, 1e-3, None),
        ("pfd≤1e-3 per demand", "pfd", False, 1e-3, None),
        ("availability>=99.99%", "availability", True, 0.9999, None),
        ("downtime<=5 min/yr", "downtime", False, 5 / 60 / 8760, None),
        ("unavailability<=2 hours per month", "unavailability", False, 2 / 730, None),
        ("pfh<=100 FIT", "pfh", False, 1e-7, Dimension.RATE),
        ("per-flight-hour<=1e-9/FH", "per-flight-hour", False, 1e-9, Dimension.RATE),
        ("mttf>=10 y", "mttf", True, 87600, Dimension.TIME),
        ("*/Spill<=1e-5/yr", "*/Spill", False, 1e-5 / 8760, Dimension.RATE),
        ("a <= b <= 1", "a <= b", False, 1, None),
    ],
)
def test_a_target_is_read_with_its_unit_and_reads_back(typed, name, is_minimum, limit, dimension):
    target = requirement(typed)
    assert (target.name, target.is_minimum, target.dimension) == (name, is_minimum, dimension)
    assert target.limit == pytest.approx(limit, rel=1e-15)
    assert requirement(str(target)) == target


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("pfd<1e-3", "NAME<=LIMIT"),
        ("pfd=1e-3", "NAME<=LIMIT"),
        ("<=1e-3", "no name"),
        ("pfd<=", "not a finite number"),
        ("pfd<=-1", "from 0"),
        ("pfd<=1e-3/yr", "no unit"),
        ("availability>=99.9", "needs its %"),
        ("downtime<=5", "min/yr"),
        ("downtime<=5 min", "min/yr"),
        ("pfh<=10 y", "a rate is needed"),
        ("mttf>=100 FIT", "a time is needed"),
        ("Top<=1 parsec", "not a known unit"),
    ],
)
def test_a_target_without_one_clear_meaning_is_refused(typed, words):
    with pytest.raises(ValueError, match=words):
        requirement(typed)


def test_a_measure_has_its_other_names_and_a_slip_gets_a_hint():
    assert [measure_named(name) for name in ("PFD", "availability")] == ["pfd", "unavailability"]
    with pytest.raises(ValueError, match="did you mean 'per-flight-hour'"):
        measure_named("per_flight_hour")
