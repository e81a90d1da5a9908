from decimal import Decimal

import pytest

from ftconv._errors import Location
from ftconv._formats.noted_figures import note_frequency_unit
from ftconv._formats.reading import Reading
from ftconv._input.figures import field_value
from ftconv._input.keywords import DIMENSIONS, KEYWORDS
from ftconv._input.units import unit_named


def test_every_figure_has_a_dimension():
    assert set(DIMENSIONS) == {*KEYWORDS, "mission_time", "flight_time"}


@pytest.mark.parametrize(
    ("key", "typed", "default", "expected"),
    [
        ("rate", "100 FIT", "", "1e-7"),
        ("rate", "876", "per year", "0.1"),
        ("mttr", "8 h", "years", "8"),
        ("mission_time", "18 months", "", "13140"),
        ("q", "1e-3 per demand", "", "0.001"),
        ("q", "2%/demand", "", "0.02"),
        ("frequency", "0.1/yr", "", "0.1"),
        ("frequency", "0.1 events per reactor-year", "", "0.1"),
        ("frequency", "0.1", "per year", "0.1"),
    ],
)
def test_figures_with_units(key, typed, default, expected):
    assert field_value(key, typed, unit_named(default)) == Decimal(expected)


@pytest.mark.parametrize(
    ("key", "typed", "default", "words"),
    [
        ("q", "0.1/yr", "", "give it as rate"),
        ("q", "0.1", "FIT", "pure number"),
        ("weibull_shape", "2 years", "", "has no unit"),
        ("rate", "0.1 per demand", "", "not a known unit"),
        ("mttf", "10", "FIT", "mttf is a time"),
        ("frequency", "10 years", "", "a rate is needed"),
        ("frequency", "3 x 1e-6/h", "", "3e-6"),
    ],
)
def test_units_that_do_not_fit(key, typed, default, words):
    with pytest.raises(ValueError, match=words):
        field_value(key, typed, unit_named(default))


def test_frequencies_must_share_their_unit():
    reading = Reading()
    for line, typed in enumerate(["1/yr", "2 per year", "3", "4/h"], 1):
        note_frequency_unit(typed, None, reading, Location("m", line))
    assert [problem.line for problem in reading.problems] == [4]
