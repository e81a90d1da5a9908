"""Times and rates with units, in the options and in Python."""

import json
import math
import pickle
import re
from dataclasses import asdict, replace

import pytest

import ftconv
from ftconv._input import units

from support import FIXTURES, ROOT, TIME, call, events, model_of, near, result_of, tag, tree

P = '<parameter name="P"/>'
Q = '<parameter name="Q"/>'
YEARS = '<system-mission-time unit="years"/>'


def defined(name, unit="", value=0.5):
    attribute = f' unit="{unit}"' if unit else ""
    return tag(f'define-parameter name="{name}"{attribute}', value)


def with_law(law, parameters=None):
    return tree(events("a"), parameters or defined("P"), a=law)


def test_times_are_held_as_numbers():
    settings = ftconv.Settings(mission_time="18 months", time_limit="2 min", overrides={"P": "1%", "H": "on"})
    assert settings == ftconv.Settings(mission_time=13140, time_limit=120, overrides={"P": 0.01, "H": True})
    assert replace(settings, mission_time="2d", time_limit="5").mission_time == 48
    assert (ftconv.Settings().mission_time, ftconv.Settings(time_limit="5").time_limit) == (None, 5)


def test_settings_stay_plain_data():
    settings = ftconv.Settings(mission_time="2y", overrides={"P": "100 FIT"})
    assert ftconv.Settings(**json.loads(json.dumps(asdict(settings)))) == settings
    assert pickle.loads(pickle.dumps(settings)) == settings


@pytest.mark.parametrize(
    ("settings", "told"),
    [
        ({"mission_time": "5 FIT"}, "--mission-time: 'FIT' is the unit of a rate"),
        ({"mission_time": "5 m"}, "--mission-time: 'm' is not a known unit"),
        ({"mission_time": "-1y"}, "--mission-time is -8760"),
        ({"time_limit": "soon"}, "--time-limit: 'soon' is not a finite number"),
        ({"overrides": {"P": "3 furlongs"}}, "--set P: 'furlongs' is not a known unit"),
        ({"overrides": {"P": "1,000 h"}}, "ambiguous"),
    ],
)
def test_a_bad_figure_is_refused(settings, told):
    with pytest.raises(ftconv.InputError, match=told):
        ftconv.Settings(**settings)


@pytest.mark.parametrize(
    ("law", "parameters", "typed"),
    [
        *((tag("exponential", P, TIME), defined("P", unit), "100 FIT") for unit in ("", "float", "hours-1")),
        *((tag("exponential", P, TIME), defined("P", unit), "0.1 FPMH") for unit in ("fit", "years-1")),
        (tag("exponential", P, YEARS), defined("P", "years-1"), "100 FIT"),
        (tag("exponential", P, YEARS), defined("P"), "100 FIT"),
        (tag("exponential", P, TIME), defined("P", "", Q) + defined("Q", "fit"), "1e-7/h"),
        (tag("exponential", Q, TIME), defined("Q", "fit", P) + defined("P"), "1e-7/h"),
        (tag("exponential", Q, TIME), defined("Q", "", P) + defined("P"), "100 FIT"),
        (tag("exponential", tag("div", 1, P), TIME), defined("P"), "10000 kh"),
        (tag("exponential", tag("mul", P, 1e-9), TIME), defined("P", "fit"), "1e-7/h"),
        (tag("exponential", 1e-7, P), defined("P", "hours"), "12 months"),
        (tag("exponential", Q, P), defined("P", "years") + defined("Q", "fit", 100), "12 months"),
        (tag("Weibull", P, 1, 0, TIME), defined("P", "years"), "1e7 h"),
        (tag("periodic-test", 1e-7, P, P, TIME), defined("P"), "1y"),
    ],
    ids=range(16),
)
def test_a_parameter_is_set_in_its_own_unit(law, parameters, typed):
    result = result_of(with_law(law, parameters), overrides={"P": typed})
    assert result.probability.value == near(-math.expm1(-1e-7 * 8760))


@pytest.mark.parametrize(
    ("law", "name", "typed", "told"),
    [
        (tag("exponential", P, TIME), "P", "2y", "it is a rate, and that is a time"),
        (tag("Weibull", P, 2, 0, TIME), "P", "2 FIT", "it is a time, and that is a rate"),
        (tag("Weibull", 100, P, 0, TIME), "P", "2 h", "has no unit"),
        (P, "P", "0.1/h", "has no unit"),
        (P, "a", "100 FIT", "a probability, which has no unit"),
        (tag("exponential", tag("mul", P, 1e-9), TIME), "P", "100 FIT", "declare the parameter's unit"),
        (tag("exponential", P, 2), "P", "100 FIT", "declare the parameter's unit"),
        (tag("periodic-test", P, P, 1, TIME), "P", "1 h", "declare the parameter's unit"),
        (P, "R", "100 FIT", "no event, gate or parameter has that name"),
    ],
    ids=range(9),
)
def test_a_unit_that_does_not_fit_is_refused(law, name, typed, told):
    with pytest.raises(ftconv.InputError, match=told):
        result_of(with_law(law), overrides={name: typed})


def test_a_frequency_keeps_the_unit_of_the_model():
    def frequency(unit):
        model = model_of(tree(tag("and", events("i", "a")), defined("P", unit), i=P, a=0.1))
        model.basic_events["i"].initiator = True
        return result_of(model, overrides={"i": "1 per month"}).frequency.value

    assert frequency("years-1") == near(1.2)
    with pytest.raises(ftconv.InputError, match="keeps the model's unit"):
        frequency("")


def test_a_report_keeps_a_figure_with_its_unit(tmp_path):
    source = tmp_path / "m.xml"
    source.write_text(with_law(tag("exponential", P, TIME), defined("P", "years-1")))
    settings = ftconv.Settings(mission_time="2y", overrides={"P": "100 FIT"})
    [first] = ftconv.batch(source, tmp_path / "out", settings, jobs=1)
    [second] = ftconv.batch(source, tmp_path / "out", replace(settings, mission_time="24 months"), jobs=1)
    assert (first.status, second.status) == ("written", "current")
    report = tmp_path / "out" / first.report
    assert ftconv.verify(report) == []
    reopened = ftconv.analyze(report)
    assert reopened[0].probability.value == near(-math.expm1(-1e-7 * 17520))
    assert any('--set P="100 FIT"' in warning for warning in reopened.warnings)


def test_save_and_convert_take_a_unit(tmp_path):
    ftconv.save(FIXTURES / "cooling.xml", tmp_path / "m.json", mission_time="2y")
    assert json.loads((tmp_path / "m.json").read_text())["mission_time"] == 17520
    done = call("convert", FIXTURES / "cooling.xml", "-o", "-", "--to", "json", "--mission-time", "2 weeks")
    assert json.loads(done.stdout)["mission_time"] == 336


def test_the_manual_lists_every_spelling():
    manual = (ROOT / "docs/events.md").read_text(encoding="utf-8").lower()
    tables = manual[manual.index("## units") : manual.index("## expressions")]
    listed = {word for row in re.findall(r"(?m)^\|.*", tables) for word in re.findall("`(.*?)`", row)}
    assert set(units._UNITS) <= listed
    assert all(map(units.unit_named, listed - {"thousand", "billion"}))
