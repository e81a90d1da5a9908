"""A top's drawing in a given space, and on sheets of a given size."""

from functools import cache

import pytest
from scene_geometry import boxes_of, nets_of

import ftconv
from ftconv._analysis.run.stages import run_for_report
from ftconv._drawing.fonts import Fonts
from ftconv._drawing.scene import Text
from ftconv._drawing.tops import drawing_within, sheets_of

from support import FIXTURES

FONTS = Fonts(substitute=False)


@cache
def record_of(name):
    return run_for_report(ftconv.load(FIXTURES / name), ftconv.Settings())


def words_of(scene):
    return [item.text for item in scene.items if isinstance(item, Text)]


def test_a_drawing_is_whole_in_its_space_or_absent():
    record = record_of("bridge.dot")
    scene = drawing_within(record, 0, FONTS, (500, 300))
    assert set(words_of(scene)) >= set(record.results.model.basic_events)
    assert drawing_within(record, 0, FONTS, (500, 30)) is None


@pytest.mark.parametrize("name", ["feedwater.ft", "standby.dot"])
def test_sheets_keep_to_their_size_and_know_their_events(name):
    record = record_of(name)
    sheets = sheets_of(record, 0, FONTS, (500, 400))
    assert all(sheet.width <= 500 and sheet.height <= 400 for sheet in sheets)
    assert {"feedwater.ft": "[DG-A DG-B]", "standby.dot": "fan.2"}[name] in set().union(
        *(s.events for s in sheets)
    )


def test_each_part_has_a_caption():
    words = [
        word
        for sheet in sheets_of(record_of("feedwater.ft"), 0, FONTS, (500, 400))
        for word in words_of(sheet)
    ]
    captions = [word.partition(":")[0] for word in words if word.startswith("Part ")]
    assert len(captions) > 1
    assert captions == [f"Part {number} of {len(captions)}" for number in range(1, len(captions) + 1)]


@pytest.mark.parametrize(
    ("source", "heavy"),
    [
        ("digraph T { in -> {A B} -> C -> out; A [q=0.5]; B [q=0.5]; C [q=0.1] }", ["A", "B"]),
        ("digraph T { in -> {A B} -> C -> out; A [q=0.5]; B [q=0.5]; C [q=0.3] }", ["C"]),
        ("digraph T { in -> A -> C -> out; A [q=0.5, copies=2, need=1]; C [q=0.1] }", ["A"]),
    ],
)
def test_the_blocks_of_the_dominant_cut_set_are_heavy(source, heavy):
    (sheet,) = sheets_of(run_for_report(ftconv.loads(source), ftconv.Settings()), 0, FONTS, (500, 400))
    assert sorted(box.name for box in boxes_of(sheet) if box.is_heavy and box.name) == heavy
    assert words_of(sheet)[-1].startswith("Heavy lines mark the dominant cut set: " + heavy[0])


def test_a_common_cause_marks_its_members_and_their_ways_to_the_top():
    (sheet,) = sheets_of(record_of("cooling.xml"), 0, FONTS, (500, 680))
    heavy = sorted(box.name for box in boxes_of(sheet) if box.is_heavy and box.name)
    assert heavy == ["DieselA", "DieselB", "GridLost", "GridLost"]
    on_the_way = {name for net in nets_of(sheet, least_width=2) for name in net}
    assert on_the_way == {*heavy, "NoPowerA", "NoPowerB", "TrainA", "TrainB", "BothTrains", "NoCooling"}


def test_a_dynamic_module_marks_its_blocks():
    sheets = sheets_of(record_of("standby.dot"), 0, FONTS, (500, 400))
    heavy = sorted(box.name for sheet in sheets for box in boxes_of(sheet) if box.is_heavy and box.name)
    assert heavy == ["diesel", "grid", "tank"]
    assert words_of(sheets[-1])[-1].startswith("Heavy lines mark")


def test_the_key_says_when_sets_are_equally_likely():
    (sheet,) = sheets_of(record_of("bridge.dot"), 0, FONTS, (500, 400))
    assert words_of(sheet)[-1].endswith("(the first of equals): A, B")


def test_nothing_is_marked_without_data():
    record = run_for_report(ftconv.loads("digraph T { in -> A -> out }"), ftconv.Settings())
    (sheet,) = sheets_of(record, 0, FONTS, (500, 400))
    assert not any(box.is_heavy for box in boxes_of(sheet))
