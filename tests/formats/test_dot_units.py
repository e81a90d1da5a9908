import json

import pytest

import ftconv
from ftconv._compat import file_signs
from ftconv._model.model import Source

from support import model_of, near, problems_of, result_of, warnings_of


def text_of(statements):
    return f"digraph {{\n{statements}\nin -> a -> out }}"


def figures(statements):
    model = model_of(text_of(statements), "dot")
    return model.basic_events["a"].value, model.mission_time


@pytest.mark.parametrize(
    ("typed", "in_hours"),
    [
        (
            'a [rate="100 FIT", mttr="2 d", test_interval="6 months"]',
            "a [rate=1e-7, mttr=48, test_interval=4380]",
        ),
        ('a [lambda="876/yr", repair_rate="12 per day"]', "a [rate=0.1, repair_rate=0.5]"),
        ('a [weibull_shape=2, weibull_scale="1 week"]', "a [weibull_shape=2, weibull_scale=168]"),
        ('a [q="0.01 per demand"]', "a [q=0.01]"),
        ("mission_time=2y; a [mttf=20y]", "mission_time=17520; a [mttf=175200]"),
        ('a [mttf="1 y"]; a [mttf="12 months"]', "a [mttf=8760]"),
        ('a [rate=876, unit="per year"]', "a [rate=0.1]"),
        ("a [mttf=2, Units=years]", "a [mttf=17520]"),
        ("a [rate=100, unit=FIT, mttr=8]", "a [rate=1e-7, mttr=8]"),
        ('a [rate=876, unit="/yr", mttr="8 h"]', "a [rate=0.1, mttr=8]"),
        ('a [rate=876, rate_unit="/yr", mttr=8]', "a [rate=0.1, mttr=8]"),
        ("a [rate=0.1, mttr=8, unit=hours]", "a [rate=0.1, mttr=8]"),
        ("time_unit=days; mission_time=2; a [rate=12, mttr=1]", "mission_time=48; a [rate=0.5, mttr=24]"),
        ("mission_time=2; a [mttf=2, timeUnit=days]", "mission_time=2; a [mttf=48]"),
        ("a [mttf=2]; graph [time_unit=days]", "a [mttf=48]"),
        ("time_unit=days; rate_unit=FIT; a [rate=100, mttr=1]", "a [rate=1e-7, mttr=24]"),
        ("mttr_unit=h; a [mttf=2, mttr=8, time_unit=years]", "a [mttf=17520, mttr=8]"),
        ("time_unit=years; node [time_unit=days]; a [mttf=2]", "a [mttf=48]"),
        ('node [unit=days]; a [mttf=2, unit=""]', "a [mttf=2]"),
        ("{ node [unit=days] } a [mttf=2]", "a [mttf=2]"),
        ("node [rate=100]; a [unit=FIT]", "a [rate=1e-7]"),
        ('time_unit=years; a [mttf="5 h"]', "a [mttf=5]"),
        ("time_unit=years; a [q=0.1]", "a [q=0.1]"),
        ('a [frequency=0.1, unit="per reactor year"]', "a [frequency=0.1]"),
        ('a [frequency="0.1/yr"]', "a [frequency=0.1]"),
        ("a [rate=0.1, unit=A]", "a [rate=0.1]"),
        ('a [mttf=5, unit="Reactor 2"]', "a [mttf=5]"),
    ],
)
def test_units_are_applied(typed, in_hours):
    assert figures(typed) == figures(in_hours)


def test_units_on_links():
    model = model_of("graph { edge [unit=days]; mission_time=24; in -- out [mttf=1] }", "dot")
    assert result_of(model).probability.value == near(0.6321205588285577)
    assert not model.warnings


@pytest.mark.parametrize(
    ("statements", "words"),
    [
        ('a [rate=0.1, mttr=8, unit="per year"]', "not clear whether"),
        ("a [mttf=20, mttr=8, unit=years]", "not clear whether"),
        ("a [rate=0.1, unit=years]", "not clear whether"),
        ("a [rate=100, repair_rate=0.1, rate_unit=FIT]", "not clear whether"),
        ("node [mttr=8]; a [mttf=20, time_unit=years]", 'mttr="8 h"'),
        ('unit="per year"; mission_time=8760; a [q=0.1]', "not clear whether"),
        ("a [mttf=20, unit=days, time_unit=years]", "two units"),
        ("time_unit=days; a [mttf=20]; time_unit=years", "two units"),
        ('a [rate=5, unit="1e-6"]', "not a known unit"),
        ('a [rate=5, unit="/m"]', "not a known unit"),
        ("a [mttf=20, unit=cycles]", "not a known unit"),
        ("a [mttf=20, time_unit=m]", "not a known unit"),
        ("a [mttf=20, time_unit=FIT]", "a time is needed"),
        ('a [rate=0.1, unit="per demand"]', "not a known unit"),
        ('a [q=0.5, unit="%"]', '"0.5%"'),
        ('a [q="0.1/yr"]', "give it as rate"),
        ('a [mttf="20 FIT"]', "a time is needed"),
        ('a [mttf=24, mttf="1 d", time_unit=years]', "two different failure laws"),
        ("subgraph { time_unit=years; a [mttf=2] }", 'node [time_unit="years"]'),
        ("a [mttf=20 years]", 'mttf="20 years"'),
        ("a [rate=0.1/yr, mttr=8]", 'rate="0.1/yr"'),
        ("a [mttr=8, rate=1e-5 per hour]", 'rate="1e-5 per hour"'),
        ("mission_time=2 years", 'mission_time="2 years"'),
        ("mission_time=10 000;", 'mission_time="10 000"'),
        ('a [frequency="1/yr"]; b [frequency=1, unit="/h"]; in -> b -> a', "another unit"),
    ],
)
def test_what_is_open_to_doubt_is_refused(statements, words):
    (problem,) = problems_of(text_of(statements), "dot")
    assert problem.startswith("m.dot:2:")
    assert words in problem


def test_a_node_after_the_mission_time_that_is_named_like_a_unit():
    assert not model_of("digraph { mission_time=5 s -> a -> t }", "dot").warnings
    assert 'mission_time="5 a"' in warnings_of(model_of(text_of("mission_time=5 a"), "dot"))


def test_a_point_that_may_separate_thousands_before_a_unit():
    assert "read as 10 h;" in warnings_of(model_of(text_of('a [mttf="10.000 h"]'), "dot"))


def test_units_are_applied_once_however_often_a_model_is_written(tmp_path):
    model = model_of(text_of("a [mttf=2, unit=days]"), "dot")
    ftconv.save(model, tmp_path / "m.json")
    stored = json.loads((tmp_path / "m.json").read_text())
    assert "days" not in str(stored)
    diagram = next(iter(model.diagrams.values()))
    diagram.style = (("time_unit", "days"),)  # as the JSON of release 0.1.0 kept it
    ftconv.save(model, tmp_path / "m.dot")
    assert ftconv.load(tmp_path / "m.dot").basic_events["a"].value == figures("a [mttf=48]")[0]


@pytest.mark.parametrize(
    ("statements", "corrected"),
    [
        ("a [mttf=2, unit=days]", True),
        ("in -> a [key=x]; in -> a [key=x]", True),
        ("subgraph s {} node [q=0.1]; subgraph s {a}", True),
        ('in -> "a " -> out', True),
        ("a [mttf=2, unit=hours]", False),
        ('a [mttf=2, unit="Reactor 2"]', False),
        ("in -> a [key=x]; in -> a [key=y]", False),
        ('subgraph s {a} subgraph s {"b "}', False),
    ],
)
def test_verify_allows_other_figures_only_where_the_reading_changed(statements, corrected):
    source = Source("m.dot", text_of(statements).encode(), "model", "dot", "m.dot")
    assert (file_signs.has_unit_attributes(source) or file_signs.has_fine_points(source)) == corrected
