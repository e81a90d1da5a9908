"""Dormancy and dependencies through tables, `--set` and the Python objects."""

import math

import pytest

import ftconv
from ftconv._input.overrides.values import in_model_units
from ftconv._output.conversion import converted

from support import model_of, near, result_of, warnings_of

TEXT = """param d = 0.5
T = S + R + Z
S = spare(A, B)
R = spare(C, B)
Cause = X * Y
fdep Cause: A, probability=d, name=F
fdep Y: Z, name=G
A, C, X, Y, Z: rate=1/h
B: rate=2/h, dorm=d
"""
MODEL = model_of(TEXT, "ft")


def with_table(folder, table, text=TEXT):
    (folder / "m.ft").write_text(text)
    (folder / "d.csv").write_text(table)
    return ftconv.load(folder / "m.ft", data=folder / "d.csv")


@pytest.mark.parametrize(
    "table", ["name,dorm\nB,0.25", "Event;Dormancy factor\nB;0,25", "name,rate,dorm\nB,2/h,25%\nA,1/h,-"]
)
def test_a_table_gives_dorm(table, tmp_path):
    model = with_table(tmp_path, table)
    event = model.basic_events["B"]
    assert (event.value, event.dormancy, model.warnings) == (MODEL.basic_events["B"].value, 0.25, [])


def test_a_row_without_dorm_keeps_it(tmp_path):
    model = with_table(tmp_path, "name,rate,dorm\nB,3,")
    assert model.basic_events["B"].dormancy == MODEL.basic_events["B"].dormancy


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("name,dorm\nB,2", "d.csv:2: event 'B': its dorm is '2'"),
        ("name,dorm\nB,warm", "its dorm is 'warm'"),
        ("name,dorm\nB,0\nB,1", "another dorm"),
        ("name,dorm (%)\nB,1", "takes no unit"),
        ("name,dorm\nB,0,25", "one number or two cells"),
    ],
)
def test_a_bad_dorm_in_a_table(table, words, tmp_path):
    with pytest.raises(ftconv.InputError, match=words):
        with_table(tmp_path, table)


def test_dorm_is_not_read_for_a_static_model(tmp_path):
    model = with_table(tmp_path, "name,rate,dorm\nB,3,warm", "T = A * B\nA, B: rate=1")
    assert "not read: 'dorm'" in warnings_of(model)


def test_the_event_table_is_written_with_dorm(tmp_path):
    table, losses = converted(MODEL, "out", "csv", False, None)
    assert "CSV files cannot store dependencies; 2 were left out" in losses
    assert (
        with_table(tmp_path, table.decode(), TEXT.replace(", dorm=d", "")).basic_events["B"].dormancy == 0.5
    )


def test_set_changes_dorm_beside_the_law():
    (event,) = in_model_units(MODEL, {"*.dorm": 0.25, "B.rate": 4}).values()
    assert (event.name, event.dormancy, event.value.arguments[0]) == ("B", 0.25, 4)
    for values, words in (({"X.dorm": 0}, "in no spare gate"), ({"B.dorm": 2}, "from 0 to 1")):
        with pytest.raises(ftconv.InputError, match=words):
            in_model_units(MODEL, values)


def test_the_objects_show_what_is_dynamic():
    gate = ftconv.gates(MODEL)["S"]
    assert (gate.connective, [event.name for event in gate.inputs]) == ("spare", ["A", "B"])
    assert gate.inputs[1].data == {"rate": 2, "dorm": 0.5}


def test_changed_keeps_dorm_and_dependencies():
    copy = ftconv.changed(MODEL, ftconv.Event("B", rate=3))
    assert (copy.dependencies, copy.gates) == (MODEL.dependencies, MODEL.gates)
    assert copy.basic_events["B"].dormancy == MODEL.basic_events["B"].dormancy
    assert ftconv.changed(MODEL, ftconv.Event("B", rate=3, dorm=0)).basic_events["B"].dormancy == 0


def test_build_brings_what_acts_on_a_gate():
    part = ftconv.build(ftconv.gates(MODEL)["S"])
    assert (part.tops, list(part.dependencies), list(part.parameters)) == (["S"], ["F"], ["d"])
    assert (set(part.gates), set(part.basic_events)) == ({"S", "R", "Cause"}, set("ABCXY"))


def test_set_dorm_reaches_the_figures():
    model = model_of("T = spare(A, B)\nA, B: rate=1, dorm=0.5\nmission_time 1 h", "ft")
    cold, hot = 1 - 2 / math.e, (1 - 1 / math.e) ** 2
    assert result_of(model, overrides={"B.dorm": 0}).probability.value == near(cold)
    assert result_of(model, overrides={"B.dorm": 1}).probability.value == near(hot)
