"""Event data in an engineer's columns, and expressions in infix."""

import math

import pytest

import ftconv
from ftconv._model.expressions.expression import MISSION_TIME, apply, parameter
from ftconv._model.model import BasicEvent, Model, Parameter
from ftconv._views.event_data import DataRow, EventData
from ftconv._views.infix import infix

from support import FIXTURES

A, B, C = map(parameter, "abc")


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (apply("mul", apply("sub", 1.0, 0.05), A), "(1 \u2212 0.05) \xd7 a"),
        (apply("sub", A, apply("sub", B, C)), "a \u2212 (b \u2212 c)"),
        (apply("div", A, apply("mul", B, C)), "a / (b \xd7 c)"),
        (apply("add", apply("div", A, B), apply("exp", apply("neg", C))), "a / b + exp(-c)"),
        (apply("pow", apply("pow", -2.0, A), B), "((-2)^a)^b"),
        (apply("ite", apply("lt", MISSION_TIME, 5.0), A, B), "a if t < 5, else b"),
        (apply("uniform-deviate", 0.1, 0.2), "uniform (from 0.1, to 0.2)"),
        (apply("histogram", 0.0, 1.0, 3.0), "histogram (from 0: weight 3 up to 1)"),
    ],
)
def test_infix(value, text):
    assert infix(value) == text


def row_of(value, **fields):
    model = Model(
        basic_events={"E": BasicEvent("E", value, **fields)}, parameters={"a": Parameter("a", 1e-3)}
    )
    [row] = EventData(model, 100.0).events()
    return row


def test_each_figure_of_a_law_has_its_column():
    repairable = row_of(apply("GLM", 0.0, A, 0.125, MISSION_TIME))
    steady = pytest.approx(1e-3 / 0.126, rel=1e-4)
    assert repairable == DataRow("E", "", "repairable", "rate = a", 1e-3, 8.0, None, steady)
    tested = row_of(apply("periodic-test", 1e-3, 60.0, 30.0, MISSION_TIME))
    since_test = pytest.approx(1 - math.exp(-0.01))
    assert tested == DataRow("E", "", "tested", "first test at 30 h", 1e-3, None, 60.0, since_test)
    assert row_of(2.5, initiator=True) == DataRow("E", model="initiator", frequency=2.5)
    spare = row_of(apply("exponential", 1e-3, 24.0), dormancy=0.1)
    assert spare.details == "over 24 h; 10% of its rate while it waits (warm)"


def test_a_rate_on_another_clock_is_not_called_hourly():
    row = row_of(apply("exponential", 2.0, apply("div", MISSION_TIME, 8760.0)))
    assert (row.model, row.rate, row.details) == ("formula", None, "constant rate (rate 2, time t / 8760)")


def test_a_common_cause_is_a_share_of_its_group():
    results = ftconv.analyze(FIXTURES / "cooling.xml")
    data = EventData(results.model, results.mission_time)
    [group] = data.groups()
    assert "beta factor 0.05; members" in group.details
    [common] = [row for row in data.events() if row.model == "common cause"]
    assert common.details == "5% of group Diesels"
    assert common.probability == pytest.approx(0.05 * group.probability)
    assert not [row for row in data.parameters() if row.name.startswith("Diesels-")]
