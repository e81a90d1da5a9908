"""`diff` on dynamic models: equal by structure, different by proof, and else undecided."""

import json

import jsonschema
import pytest

import ftconv
from ftconv._output.conversion import converted
from ftconv._output.difference import as_json, as_text

from support import call, model_of, schema

DATA = "\nA, B, C, D: rate=1e-4\nS: rate=2e-4, dorm=0.5\nX, Y: q=0.1"


def diff(old, new, new_data=DATA):
    return ftconv.diff(model_of(old + DATA, "ft"), model_of(new + new_data, "ft"))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("T = X * (Y + pand(A, B))", "T = G * X + Y * X\nG = pand(A, B)"),
        ("T = pand(A + B, C)", "T = pand(G, C)\nG = B + H\nH = A"),
        ("T = A * B\nfdep C: A, B\nmutex C, D", "T = B * A\nfdep C: B, A, name=F\nmutex D, C"),
        ("T = spare(A, S) * spare(B, S)", "T = spare(B, S) * spare(A, S)"),
    ],
)
def test_equal_parts_in_equal_logic(old, new):
    assert diff(old, new).same is True


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("T = pand(A, B)", "T = pand(B, A)"),  # the figures are equal
        ("T = spare(A, S) + X", "T = spare(A, S) + X + Y * not Y\nfdep S: D"),
        ("T = pand(A, B) + X", "T = pand(A, B) * A + X"),  # equal, as the gate implies A
        ("T = A * B + X\nmutex A, B", "T = X\nmutex A, B"),  # equal, as they exclude each other
        ("T = pand(A, B) + X", "T = por(A, B) * B + X"),
    ],
)
def test_what_structure_cannot_tell_is_undecided(old, new):
    difference = diff(old, new)
    assert (difference.same, difference.tops[0].witness) == (None, None)
    assert "T: undecided, as the structure differs" in as_text(difference)
    jsonschema.validate(json.loads(as_json(difference)), schema("diff"))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("T = pand(A, S)", "T = pand(S, A)"),
        ("T = A * B", "T = A * B\nfdep C: A"),
        ("T = A * B\nseq A, S, B", "T = A * B\nseq A, B, S"),
        ("T = spare(A, S)", "T = A * S"),
        ("T = spare(A, S)", "T = spare(A, S) * (S + X)"),  # which wakes the spare
    ],
)
def test_other_figures_prove_a_change_in_a_part(old, new):
    assert diff(old, new).tops[0].same_logic is False


def test_the_static_logic_around_a_part_has_its_witness():
    (top,) = diff("T = X * Y + pand(A, B)", "T = X + pand(A, B)").tops
    assert (top.same_logic, top.witness, top.witness_fails_new, top.gained) == (False, ("X",), True, None)


def test_an_event_that_is_dynamic_in_one_model_is_no_witness():
    assert diff("T = A + B", "T = A + B\nmutex A, B").tops[0].witness is None


def test_the_data_of_a_part():
    text = "T = spare(A, S)\nfdep B: A, q=0.5, name=F"
    difference = diff(text, text.replace("0.5", "0.25"), DATA.replace("dorm=0.5", "dorm=0"))
    assert [(each.event, each.old, each.new) for each in difference.data] == [("S", 0.5, 0), ("F", 0.5, 0.25)]
    assert (difference.tops[0].same_logic, difference.same) == (True, False)


def test_another_law_counts_in_a_part_even_at_the_same_value():
    text = "T = pand(A, E)\nmission_time 1 h\nE: "
    (change,) = diff(text + "rate=0", text + "q=0").data
    assert (change.event, change.note) == ("E", "another law")


@pytest.mark.parametrize("format", ["ft", "json", "dft"])
def test_a_conversion_is_proved_equal(format):
    model = model_of("T = X + spare(A, S) * pand(B + C * D, A)\nfdep D: B, q=0.5\nseq C, D" + DATA, "ft")
    assert ftconv.diff(model, model_of(converted(model, "out", format, False, None)[0], format)).same


def test_standby_blocks_are_compared_as_what_they_stand_for():
    text = "digraph T { in -> {P1 P2} -> out; P1, P2 [rate=1e-4]; P2 [standby=cold, switch=0.1] }"
    model = model_of(text, "dot")
    for format in ("ft", "json", "dft"):
        assert ftconv.diff(model, model_of(converted(model, "out", format, False, None)[0], format)).same
    (change,) = ftconv.diff(model, model_of(text.replace("cold", "0.5"), "dot")).data
    assert (change.event, change.old, change.new, change.note) == ("P2", 0, 0.5, "dorm")


def test_the_command_does_not_blame_the_limits(tmp_path):
    (tmp_path / "a.ft").write_text(f"T = pand(A, B){DATA}")
    (tmp_path / "b.ft").write_text(f"T = pand(B, A){DATA}")
    done = call("diff", tmp_path / "a.ft", tmp_path / "b.ft")
    assert (done.returncode, "limit" in done.stdout + done.stderr) == (3, False)


def test_a_further_initiator_of_a_dynamic_top_shows_in_its_figures():
    rest = "\nP = pand(A, B)\nI: frequency=0.1/yr\nJ: frequency=0.2/yr"
    [top] = diff("T = P + I * P" + rest, "T = P + I * P + J * P" + rest).tops
    assert top.same_logic
    assert top.new.value == pytest.approx(3 * top.old.value)
