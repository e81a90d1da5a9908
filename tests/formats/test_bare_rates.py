"""A rate whose unit was forgotten."""

import pytest

import ftconv

from support import model_of

TABLE = "Name,Type,Inputs,{}\nT,OR,A\nA,Basic,,{}"


@pytest.mark.parametrize(
    ("text", "format", "line"),
    [
        ("T = A\nA: rate=250", "ft", 2),
        ("T = A\nA: lambda=0.5, ef=3", "ft", 2),
        ("T = A\nA: rate=250, mttr=8, test_interval=1 y", "ft", 2),
        ("T = A\nA: rate=250, mttr=8", "ft", 2),
        ("T = A\nA: rate=0.02\nmission_time 1 y", "ft", 2),
        ("T = A\nA: rate=x\nparam x = 250", "ft", 3),
        ("T = A * B\nA, B: rate=250, ccf=G, beta=0.1", "ft", 2),
        ("digraph { in -> A -> out\nA [rate=250] }", "dot", 2),
        (TABLE.format("Rate", "250"), "csv", 3),
        (TABLE.format("Rate,Mission time", "250,24"), "csv", 3),
        ("Name,Type,Inputs,Rate,Beta\nT,OR,A;B\nG,CCF,A;B,250,0.1\nA,Basic\nB,Basic", "csv", 3),
    ],
)
def test_a_bare_rate_that_makes_an_event_certain_is_a_caveat(text, format, line):
    [caveat] = [each for each in model_of(text, format).warnings if each.is_caveat]
    assert (caveat.file, caveat.line) == (f"m.{format}", line)
    assert "FIT" in caveat.message


@pytest.mark.parametrize(
    ("text", "format"),
    [
        ("T = A\nA: rate=250/h", "ft"),
        ("T = A\nA: rate=0.001", "ft"),
        ("T = A\nA: rate=2\nmission_time 1", "ft"),
        ("T = A\nA: rate=2\nflight_time 30 min", "ft"),
        ("T = A\nA: rate=0.5, mttr=0.1", "ft"),
        ("T = A\nA: rate=0.5, test_interval=1", "ft"),
        ("T = A\nA: rate=x\nparam x", "ft"),
        ('digraph { in -> A -> out; A [rate=250, unit="1/h"] }', "dot"),
        (TABLE.format("Rate (1/h)", "250"), "csv"),
        ('toplevel "T"; "T" or "A"; "A" lambda=250;', "dft"),
    ],
)
def test_a_rate_with_a_unit_or_a_time_that_suits_it_is_none(text, format):
    assert not model_of(text, format).warnings


def test_only_the_rate_in_force_counts(write):
    assert not ftconv.load(
        write("m.ft", "T = A\nA: rate=250"), data=write("d.csv", "name,FIT\nA,250")
    ).warnings


@pytest.mark.parametrize(("rate", "count"), [(250, 1), ("250", 1), ("250/h", 0), (1e-5, 0)])
def test_a_script_gets_the_caveat_too(rate, count):
    model = ftconv.build(ftconv.Gate("T", ftconv.Event("A", rate=rate)))
    assert [each.is_caveat and "FIT" in each.message for each in model.warnings] == [True] * count


def test_a_rate_that_is_certain_only_in_the_default_year_is_moot_in_a_shorter_run():
    def caveats(rate, **settings):
        return ftconv.analyze(
            ftconv.loads(f"Top = A\nA: rate={rate}", "ft"), ftconv.Settings(**settings)
        ).caveats

    assert "FIT" in caveats(0.05)[0] and caveats(0.05, mission_time="10 y") and caveats(250, mission_time=10)
    assert not caveats(0.05, mission_time=10)


@pytest.mark.parametrize(
    ("overrides", "is_caveat"),
    [
        ({"A.rate": 250}, True),
        ({"*.lambda": "250"}, True),
        ({"x": 250}, True),
        ({"A.rate": "250 FIT"}, False),
        ({"A.rate": "250/h"}, False),
        ({"A.rate": 1e-4}, False),
    ],
)
def test_a_rate_that_is_set_is_checked_too(overrides, is_caveat):
    model = model_of("T = A * B\nA: rate=1e-6\nB: rate=x\nparam x = 1e-6", "ft")
    results = ftconv.analyze(model, ftconv.Settings(overrides=overrides))
    assert any("250 FIT" in caveat for caveat in results.caveats) == is_caveat
