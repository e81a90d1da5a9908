"""Frames, reprs, and what a notebook shows."""

import math
import sys

import numpy as np
import pytest
from lxml import etree

import ftconv
from ftconv import Event, Gate, Settings

from support import FIXTURES

MARKUP = "<b>bold</b> & co"


@pytest.fixture(scope="module")
def results():
    top = Gate("Top", Event("A", rate=0.01) | Event("B", q=0.2) & Event("C", q=0.5))
    return ftconv.analyze(ftconv.build(top, mission_time=100), Settings(curve=2))


def test_frames_of_a_tree(results):
    a = -math.expm1(-1)
    [row] = results.frame().to_dict("records")
    assert [row["lower"], row["probability"], row["upper"]] == pytest.approx([a + (1 - a) * 0.1] * 3)
    assert (row["top"], row["exact"], row["cut_sets"], row["complete"]) == ("Top", True, 2, True)
    sets = results.frame("cut_sets")
    assert list(sets["events"]) == [("A",), ("B", "C")]
    assert list(sets["probability"]) == pytest.approx([a, 0.1])
    assert results.frame("importance").set_index("event")["birnbaum"]["A"] == pytest.approx(0.9)
    curve = results.frame("curve")
    assert list(curve["probability"]) == pytest.approx([1 - 0.9 * math.exp(-t / 100) for t in curve["hours"]])
    assert len(curve) >= 2
    assert list(results.frame("sequences").columns) == list(row)


def test_frames_of_a_plant():
    plant = ftconv.analyze(FIXTURES / "reactor.xml")
    whole = plant.frame("summary").set_index("top")["frequency"]["*/*"]
    assert plant.frame("sequences")["frequency"].sum() == pytest.approx(whole)
    sets = plant.frame("cut_sets").query("top == '*/CoreDamage'")
    assert sets["probability"].isna().all() and sets["frequency"].notna().all()
    assert "9 sequences" in repr(plant) and len(repr(plant)) < 300
    assert "*/CoreDamage" in plant._repr_html_()


def test_a_count_beyond_64_bits_stays_whole():
    pairs = [Event(f"A{n}", q=0.5) | Event(f"B{n}", q=0.5) for n in range(70)]
    found = ftconv.analyze(ftconv.build(Gate("Top", ftconv.at_least(70, *pairs))), Settings(listed=1))
    assert found.frame()["cut_sets"][0] == 2**70
    assert repr(found[0].cut_sets) == "<MinimalSets: 1.181e+21, complete>"


def test_frames_that_cannot_be_made(results, monkeypatch):
    with pytest.raises(ftconv.InputError, match="use one of summary"):
        results.frame("cutsets")
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ftconv.OutputError, match=r"ftconv\[pandas\]"):
        results.frame()


def test_users_text_stays_text():
    top = Gate(MARKUP, Event("<b>", q=0.1) | Event("B"), label=MARKUP)
    found = ftconv.analyze(ftconv.build(top))
    for shown in (top._repr_svg_(), found._repr_html_(), found[0]._repr_html_()):
        root = etree.fromstring(shown)
        assert not root.findall(".//{*}b")
        assert "<b>" in "".join(root.itertext())


def test_an_estimate_is_shown_with_its_bounds():
    model = ftconv.build(Gate("Top", Event("A", q=0.5) | Event("B", q=0.25)))
    found = ftconv.analyze(model, Settings(method="rare-event"))
    assert repr(found) == "<Results 'Top': probability 0.75 (not exact)>"
    assert "0.750000  (approximate; the exact figure is 0.625000)" in found._repr_html_()


def test_a_large_model_is_not_drawn():
    model = ftconv.build(Gate("Top", ftconv.at_least(1, *(Event(f"E{n}") for n in range(400)))))
    assert (model._repr_svg_(), repr(model)) == (None, "<Model with 1 top and 400 basic events>")


def test_the_frame_of_a_sweep_over_an_array():
    model = ftconv.build(Gate("Top", Event("A", q=0.5) & Event("B", q=0.2) | Event("H", house=False)))
    frame = ftconv.analyze(model, Settings(sweep={"A": np.linspace(0, 1, 3)})).frame("sweep")
    assert (list(frame["name"]), list(frame["value"])) == (["A"] * 3, [0, 0.5, 1])
    assert list(frame["probability"]) == pytest.approx([0, 0.1, 0.2])
    switched = ftconv.analyze(model, Settings(sweep={"H": np.array([False, True])})).frame("sweep")
    assert list(switched["probability"]) == pytest.approx([0.1, 1])


def test_a_verdict_is_shown():
    found = ftconv.analyze(ftconv.build(Gate("Top", Event("A", q=0.5))), Settings(target=0.1))
    assert list(found.frame()["target"]) == ["missed"]
    assert "missed" in found._repr_html_()
