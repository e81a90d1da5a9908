"""The settings refuse what they cannot mean, and the results behave as the sequences they claim to be."""

import math
import time
from types import SimpleNamespace

import pytest

import ftconv

from strategies import any_of, tree_of
from support import TIME, events, result_of, tag, tree


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"method": "guess"}, "--method is 'guess'; use one of auto, bdd"),
        ({"max_order": -1}, "--max-order is -1; give a whole number from 0 to 1e"),
        ({"max_order": 1.5}, "--max-order is 1.5; give a whole number"),
        ({"listed": "all"}, "--list is all; give a whole number of at least 0"),
        ({"time_limit": None}, "--time-limit is None; give a number from 0.001"),
        ({"curve": 10**6 + 1}, "--curve is 1000001"),
        ({"cutoff": 1.5}, "--cutoff is 1.5; give a probability"),
        ({"overrides": {"a": math.nan}}, "cannot set 'a' to nan"),
        ({"overrides": {"a": None}}, "cannot set 'a' to None"),
        ({"overrides": {"a": "much"}}, "--set a: .*'much'"),
    ],
    ids=range(10),
)
def test_a_bad_setting_is_refused(settings, message):
    with pytest.raises(ftconv.InputError, match=message):
        ftconv.Settings(**settings)


def test_the_ends_of_a_range_are_allowed():
    settings = ftconv.Settings(max_order=0, curve=10**6, cutoff=1)
    assert (settings.max_order, settings.curve, settings.cutoff) == (0, 10**6, 1)


def test_settings_keep_their_own_copies():
    tops, overrides = ["g"], {"a": 0.1}
    settings = ftconv.Settings(tops=tops, overrides=overrides)
    tops.clear()
    overrides.clear()
    assert (settings.tops, settings.overrides) == (("g",), {"a": 0.1})
    assert ftconv.Settings(tops="gate").tops == ("gate",)


def test_a_streamed_ranking_is_indexed_like_a_tuple_even_after_the_time_limit(monkeypatch):
    model = tree_of({"top": any_of(*"abcde")}, dict.fromkeys("abcde", 0.1)).model
    held = tuple(ftconv.MinimalSet((name,), 0.1) for name in "abcde")
    monkeypatch.setattr("ftconv._analysis.run.examination.MOST_HELD", 2)
    streamed = result_of(model).cut_sets.ranked
    assert not isinstance(streamed, tuple)
    long_after = time.monotonic() + 1e6
    monkeypatch.setattr("ftconv._budget.time", SimpleNamespace(monotonic=lambda: long_after))
    for index in (0, -1, slice(1, 4), slice(None, None, -2), slice(3, 1), slice(-9, -8, -1)):
        assert streamed[index] == held[index]


def test_a_result_is_found_by_name_or_by_position():
    model = tree_of({"g": any_of("a"), "top": any_of("b")}, {"a": 0.1, "b": 0.2}).model
    results = ftconv.analyze(model, ftconv.Settings(tops=["top", "g"]))
    assert (results["g"].probability.value, results[0].probability.value) == (0.1, 0.2)


def test_a_mission_time_at_which_a_law_gives_no_probability():
    model = tree(events("a"), a=tag("mul", 1e-4, TIME))
    with pytest.raises(ftconv.InputError, match="its probability is 2"):
        result_of(model, mission_time=2e4)
