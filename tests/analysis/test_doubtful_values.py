"""Values for --set and --sweep that could be taken for something else than was meant."""

import math

import pytest

import ftconv

from support import model_of, near, result_of

PAIR = "T = A * B\nA, B: q=0.1, ccf=G, beta=0.1"
TESTED = "param Interval = {}\nT = A\nA: rate=1e-6, test_interval=Interval"


@pytest.mark.parametrize("name", ["[A B]", "[A]", "[B A].q"])
def test_the_name_of_a_cause_is_no_pattern(name):
    with pytest.raises(ftconv.InputError, match="one cause in the common-cause group 'G'"):
        result_of(model_of(PAIR, "ft"), overrides={name: 0})


def test_a_pattern_in_brackets_still_matches_members():
    assert result_of(model_of(PAIR, "ft"), overrides={"[AB]": True}).probability.value == 1


@pytest.mark.parametrize("values", ["1,3,6 months", "0,1,6 months", "1,2..4 years:3"])
def test_a_list_with_a_unit_only_at_its_end_is_refused(values):
    with pytest.raises(ftconv.InputError, match="give each value its unit"):
        ftconv.Settings(sweep=f"mission_time={values}")


@pytest.mark.parametrize(
    ("typed", "settings", "warns"),
    [
        ("1 month", {"overrides": {"Interval": 3}}, True),
        ("1 month", {"overrides": {"Int*": 3}}, True),
        ("1 month", {"sweep": "Interval=300,600"}, True),
        ("1 month", {"overrides": {"Interval": "3 h"}}, False),
        ("1 month", {"sweep": "Interval=1..3 months:3"}, False),
        ("730 h", {"overrides": {"Interval": 3}}, False),
    ],
)
def test_a_plain_number_for_a_parameter_in_another_unit_gets_a_warning(typed, settings, warns):
    model = model_of(TESTED.format(typed), "ft")
    warnings = ftconv.analyze(model, ftconv.Settings(mission_time=30, **settings)).warnings
    assert any("a plain number for 'Interval' is in hours" in line for line in warnings) == warns


@pytest.mark.parametrize("law", ["rate=1e-7", "mttf=1e7"])
@pytest.mark.parametrize("value", [{"A.rate": 1e-9}, {"A.mttf": 1e9}])
def test_a_new_figure_keeps_the_error_factor(law, value):
    result = result_of(model_of(f"T = A\nA: {law}, ef=3", "ft"), overrides=value, samples=500)
    assert result.probability.value == near(-math.expm1(-8760e-9))
    assert result.uncertainty.error_factor == pytest.approx(3, rel=0.03)


def test_one_copy_of_a_diagram_is_set_by_its_blocks():
    text = "digraph d { a [q=0.1]; in -> a -> out } digraph s { P [diagram=d, copies=2]; in -> P -> out }"
    model = model_of(text, "dot")
    with pytest.raises(ftconv.InputError, match=r"set its blocks, such as 'P\.1\.a'"):
        result_of(model, overrides={"P.1": True})
    assert result_of(model, overrides={"P.1.a": True}, tops=["s"]).probability.value == near(0.1)


def test_a_percentage_is_a_rate_only_with_a_unit():
    with pytest.raises(ftconv.InputError, match="has no unit of time, but rate needs"):
        model_of("T = A\nA: rate=2%", "ft")
    assert result_of(model_of("T = A\nA: rate=2%/yr", "ft")).probability.value == near(-math.expm1(-0.02))
