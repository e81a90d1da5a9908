"""Where the frequencies and the data of a plant come from, and in which units."""

import math

import pytest

import ftconv
from ftconv._formats.loading import load_sources
from ftconv._model.model import Source

from support import events, model_of, near, problems_of, tag, tree, warnings_of

COLLECT = tag("collect-formula", events("a"))


def declare(name, value, unit=""):
    return tag(f'define-parameter name="{name}"' + (f' unit="{unit}"' if unit else ""), value)


def use(name):
    return f'<parameter name="{name}"/>'


def plant(more="", start="", **frequencies):
    """Each initiator has the one sequence `S`, in which the event `a` of probability 0.1 fails."""
    for name, frequency in frequencies.items():
        more += tag(f'define-initiating-event name="{name}" event-tree="E"', frequency)
    path = tag("initial-state", start, COLLECT, '<sequence name="S"/>')
    return tree(
        events("a"), more + tag('define-event-tree name="E"', '<define-sequence name="S"/>', path), a=0.1
    )


def total(model, name="*/*"):
    return ftconv.analyze(model)[name].frequency.value


YEARLY = declare("y", 2, "years-1")
HOURLY = declare("h", 1e-4, "hours-1")
MIXED = plant(YEARLY + HOURLY, I=use("y"), J=use("h"))


@pytest.mark.parametrize(
    ("more", "frequency"),
    [
        ("", use("h")),
        (declare("p", use("h")), use("p")),
        (declare("p", tag("mul", 2, use("h"))), use("p")),
        (tag('define-basic-event name="e"', use("h")), '<basic-event name="e"/>'),
    ],
)
def test_frequencies_in_two_units_are_refused(more, frequency):
    [problem] = problems_of(plant(YEARLY + HOURLY + more, I=use("y"), J=frequency))
    assert "('I' in years-1, 'J' in hours-1) and cannot be added; give all in one unit" in problem


def test_a_frequency_that_the_model_converts_is_added():
    more = YEARLY + HOURLY + declare("p", tag("mul", use("h"), 8760), "years-1")
    assert total(model_of(plant(more, I=use("y"), J=use("p")))) == near(0.2876)


def test_stored_frequencies_in_two_units_open_with_a_warning(tmp_path):
    archived = load_sources([Source("m.xml", MIXED.encode(), "model", "xml", "r.pdf/m.xml", archived=True)])
    assert "the totals are wrong" in warnings_of(archived)
    ftconv.save(archived, tmp_path / "m.json")
    assert "the totals are wrong" in warnings_of(ftconv.load(tmp_path / "m.json"))


def with_set_rate(own, stated, value):
    law = tag('set-basic-event name="a"', tag("exponential", use("r"), "<system-mission-time/>"))
    return plant(declare("r", 1e-9, own), tag(f'set-parameter name="r" unit="{stated}"', value) + law, I="")


@pytest.mark.parametrize(
    ("own", "stated", "value"),
    [("years-1", "hours-1", 1e-4), ("hours-1", "years-1", 0.876), ("fit", "fit", 1e5)],
)
def test_a_setting_is_converted_to_its_parameters_unit(own, stated, value):
    result = ftconv.analyze(model_of(with_set_rate(own, stated, value)))["I/S"]
    assert result.probability.value == near(-math.expm1(-0.876))


@pytest.mark.parametrize(
    ("own", "stated", "value"),
    [("", "hours-1", 1), ("years-1", "hours", 1), ("years-1", "hours-1", tag("mul", 1, 2))],
)
def test_a_setting_that_cannot_be_converted_is_refused(own, stated, value):
    assert "cannot set 'r'" in problems_of(with_set_rate(own, stated, value))[0]


def with_data(text, table):
    model = Source("m.xml", text.encode(), "model", "xml", "m.xml")
    return load_sources([model, Source("d.csv", table.encode(), "data", "csv", "d.csv")])


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("name,frequency\nI,3", 3 + 5),
        ("name,frequency\ny,3", 3 + 5),
        ("Tag,Value\nI,3", 3 + 5),
        ("name,frequency\nI,1e-3/h", 8.76 + 5),
        ("name,frequency (per year)\nJ,7", 2 + 7),
    ],
)
def test_a_table_gives_an_initiating_event_its_frequency(table, expected):
    model = with_data(plant(YEARLY + declare("p", 5), I=use("y"), J=use("p")), table)
    assert total(model) == near(0.1 * expected)
    expected_caveats = [] if "J," in table else [True]
    assert [each.is_caveat and "'p' has none" in each.message for each in model.warnings] == expected_caveats


def test_a_table_gives_a_frequency_where_there_was_none():
    assert total(with_data(plant(I=""), "name,frequency\nI,3")) == near(0.3)


@pytest.mark.parametrize(
    ("other", "table", "words"),
    [
        ("", "name,probability\nI,0.1", "in a column called 'frequency'"),
        ("", "name,frequency\nI,-1", "must be 0 or more"),
        ("", "name,frequency\nJ,1e-3/h", "different units"),
        (use("y"), "name,frequency\nI,3", "which has other uses too"),
        ('<basic-event name="a"/>', "name,frequency\nJ,3", "comes from the basic event 'a'"),
    ],
)
def test_a_frequency_that_a_table_cannot_give_is_refused(other, table, words):
    with pytest.raises(ftconv.InputError, match=words):
        with_data(plant(YEARLY, I=use("y"), J=other), table)


@pytest.mark.parametrize(
    ("name", "setting"),
    [
        ("a", tag('set-basic-event name="a"', 0.5)),
        ("y", tag('set-parameter name="y"', 0.5)),
        ("on", tag('set-house-event name="on"', '<constant value="true"/>')),
    ],
)
def test_a_value_that_an_instruction_sets_again_is_named(name, setting):
    house = tag('define-house-event name="on"', '<constant value="false"/>')
    model = model_of(plant(YEARLY + house, setting, I=use("y")))
    results = ftconv.analyze(model, ftconv.Settings(overrides={"a": 0.2, "y": 1, "on": False}))
    [told] = [warning for warning in results.warnings if "--set has no effect" in warning]
    assert told.endswith(f"for '{name}'")


def test_data_that_an_instruction_sets_again_is_named():
    model = with_data(plant("", tag('set-basic-event name="a"', 0.5), I=""), "name,q\na,0.2")
    assert "the data is not used where an event tree" in warnings_of(model)


def test_an_event_that_is_a_frequency_above_one_gets_a_hint():
    text = plant(tag('define-basic-event name="e"', 2), I='<basic-event name="e"/>')
    assert "take the frequency from a parameter" in problems_of(text)[0]


@pytest.mark.parametrize(("event", "is_told"), [("a", True), ("e", False)])
def test_a_gate_that_is_a_frequency_and_shares_events_is_named(event, is_told):
    more = tag('define-basic-event name="e"', 0.2)
    more += tag('define-fault-tree name="F"', tag('define-gate name="g"', events(event)))
    assert ("share events" in warnings_of(model_of(plant(more, I='<gate name="g"/>')))) is is_told


def test_diff_tells_a_frequency_in_another_unit():
    old, new = (model_of(plant(declare("f", 2, unit), I=use("f"))) for unit in ("years-1", "hours-1"))
    difference = ftconv.diff(old, new)
    assert not difference.same
    assert difference.plant == ("the unit of the frequency of 'I' goes from years-1 to hours-1",)
