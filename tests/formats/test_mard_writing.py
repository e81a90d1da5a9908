"""Writing MAR-D: what comes back is the same model, and a set of files is written whole or not at all."""

import json
import os

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ftconv
from ftconv._formats.loading import load_sources
from ftconv._model.model import Source
from ftconv._output.conversion import converted

from strategies import systems
from support import FIXTURES, SCRAM_EXAMPLES, call, model_of, near, needs, result_of

TANK = FIXTURES / "tank-mard"
AWKWARD = ["/a", "Pumpe Süd", "x", "X", "a,b", "*c", "^EOS", "cont", "a=", ".", "<TRUE>", "n" * 60, "A&B/C"]


def written(model):
    return converted(model, "p.MARD", None, False, None)


def read(files):
    *members, listing = [Source(name, data, "include", "mard", name) for name, data in files.items()]
    return load_sources([listing._replace(role="model"), *members])


def figures(model, **settings):
    results = ftconv.analyze(model, ftconv.Settings(**settings))
    return {
        (result.top, kind): getattr(result, kind).value
        for result in [*results, *results.sequences, *results.totals]
        for kind in ("probability", "frequency")
        if getattr(result, kind)
    }


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@given(systems, st.permutations(AWKWARD))
def test_random_systems_come_back(system, names):
    text = converted(system.model, "out", "json", False, None)[0].decode()
    mapping = dict(zip(system.chances, names, strict=False))
    for old in mapping:
        text = text.replace(f'"{old}"', f'"@{old}"')
    for old, new in mapping.items():
        text = text.replace(f'"@{old}"', json.dumps(new))
    model = model_of(text, "json")
    back = read(written(model)[0])
    assert result_of(back).probability.value == near(system.probability())
    assert ftconv.diff(model, back).same


@pytest.mark.parametrize(
    "names", [["tank-mard"], ["leak_1.JSInp", "leak_2.JSInp"], ["reactor.xml"], ["cooling.xml"]]
)
def test_plants_come_back(names):
    model = ftconv.load(*[FIXTURES / name for name in names])
    files, _ = written(model)
    back = read(files)
    expected, found = figures(model), figures(back)
    shared = {key: value for key, value in expected.items() if key in found}
    assert {key: found[key] for key in shared} == near(shared)
    assert all("*" in top for top, _ in expected.keys() - found.keys())
    assert read(written(back)[0]).gates == back.gates


@pytest.mark.parametrize("names", [["tank-mard"], ["leak_1.JSInp", "leak_2.JSInp"]])
def test_saphire_s_own_models_lose_nothing(names):
    model = ftconv.load(*[FIXTURES / name for name in names])
    files, losses = written(model)
    back = read(files)
    assert all("labels with commas" in loss for loss in losses)
    assert ftconv.diff(model, back).same
    for settings in ({"success": "delete-term"}, {"mission_time": 500}):
        assert figures(back, **settings) == near(figures(model, **settings))


def test_laws_distributions_and_classes_come_back():
    model = ftconv.load(TANK)
    back = read(written(model)[0])
    assert back.parameters == model.parameters
    for name in ("PUMP-A", "PUMP-B", "PUMP-C", "DIESEL"):
        assert back.basic_events[name] == model.basic_events[name]


EVENTS = "".join(
    f'<define-basic-event name="{name}"><float value="{q}"/></define-basic-event>'
    for name, q in (("a", 0.1), ("b", 0.2))
)
COLLECT = '<collect-formula><gate name="g"/></collect-formula>'
SWITCH = '<set-house-event name="h"><constant value="true"/></set-house-event>'


def plant(*paths, frequency=""):
    ways = "".join(f'<path state="s{n}">{path}<sequence name="S"/></path>' for n, path in enumerate(paths))
    return model_of(
        f'<opsa-mef><define-initiating-event name="I" event-tree="T">{frequency}</define-initiating-event>'
        '<define-event-tree name="T"><define-functional-event name="F"/><define-sequence name="S"/>'
        f'<initial-state><fork functional-event="F">{ways}</fork></initial-state></define-event-tree>'
        '<define-fault-tree name="FT"><define-gate name="g"><or><basic-event name="a"/>'
        '<and><house-event name="h"/><basic-event name="b"/></and></or></define-gate>'
        f'<define-house-event name="h"/>{EVENTS}</define-fault-tree></opsa-mef>'
    )


@pytest.mark.parametrize(
    ("paths", "probability"),
    [
        ([SWITCH + COLLECT], 0.28),
        ([f'<collect-formula><not><gate name="g"/></not></collect-formula>{SWITCH}{COLLECT}'], 0.9 * 0.2),
        ([COLLECT, '<collect-formula><basic-event name="b"/></collect-formula>'], 0.28),
        ([f'<set-gate name="g"><basic-event name="b"/></set-gate>{COLLECT}'], 0.2),
        ([f'<set-basic-event name="a"><float value="0.4"/></set-basic-event>{COLLECT}'], 0.4),
        (
            [f'<collect-expression><float value="{q}"/></collect-expression>{COLLECT}' for q in (0.2, 0.3)],
            0.05,
        ),
        ([""], 1.0),
    ],
)
def test_each_kind_of_instruction(paths, probability):
    assert figures(read(written(plant(*paths))[0]))["I/*", "probability"] == near(probability)


def test_what_cannot_be_said_is_refused_by_name():
    with pytest.raises(ftconv.OutputError, match=r"'I/S' collects an expression above 1"):
        written(plant('<collect-expression><float value="2"/></collect-expression>'))
    with pytest.raises(ftconv.OutputError, match="frequency of 'I' is that of the gate 'g'"):
        written(plant(COLLECT, frequency='<gate name="g"/>'))


@needs("scram")
@pytest.mark.parametrize("name", ["bcd", "attack"])
def test_scram_s_event_trees_keep_their_total(name):
    model = ftconv.load(SCRAM_EXAMPLES / "EventTrees" / f"{name}.xml")
    total = ("*/*", "probability")
    assert figures(read(written(model)[0]))[total] == near(figures(model)[total])


def test_convert_writes_the_list_and_its_folder(tmp_path):
    assert call("convert", TANK, "-o", tmp_path / "plant.MARD").returncode == 0
    assert sorted(os.listdir(tmp_path)) == ["plant.MARD", "plant_Subs"]
    assert figures(ftconv.load(tmp_path / "plant_Subs")) == near(figures(ftconv.load(TANK)))
    for target in (tmp_path / "plant.FTL", "-"):
        with pytest.raises(ftconv.OutputError, match=r"like plant\.MARD"):
            ftconv.save(TANK, target, format="mard")


def test_no_input_is_overwritten(tmp_path):
    ftconv.save(TANK, tmp_path / "p.MARD")
    before = contents(tmp_path)
    with pytest.raises(ftconv.OutputError, match="this is an input"):
        ftconv.save(tmp_path / "p_Subs", tmp_path / "p.MARD")
    assert contents(tmp_path) == before


@pytest.mark.parametrize(("has_older", "failing_move"), [(False, 0), (False, 15), (True, 3), (True, 31)])
def test_a_failure_leaves_the_folder_as_it_was(tmp_path, monkeypatch, has_older, failing_move):
    if has_older:
        ftconv.save(FIXTURES / "cooling.xml", tmp_path / "p.MARD")
    before = contents(tmp_path)
    moves = iter(range(1000))
    move = os.replace

    def failing(source, target):
        if next(moves) == failing_move:
            raise OSError(28, "No space left on device")
        move(source, target)

    monkeypatch.setattr(os, "replace", failing)
    with pytest.raises(ftconv.OutputError, match="No space left"):
        ftconv.save(TANK, tmp_path / "p.MARD")
    assert contents(tmp_path) == before


def test_members_of_a_group_do_not_become_tops(tmp_path):
    (tmp_path / "m.xml").write_text("""<opsa-mef>
      <define-initiating-event name="I" event-tree="E"><parameter name="f"/></define-initiating-event>
      <define-event-tree name="E"><define-sequence name="S"/><initial-state>
        <collect-formula><basic-event name="a"/></collect-formula><sequence name="S"/>
      </initial-state></define-event-tree>
      <define-CCF-group name="G" model="beta-factor">
        <members><basic-event name="a"/><basic-event name="b"/></members>
        <distribution><float value="0.1"/></distribution><factor level="2"><float value="0.1"/></factor>
      </define-CCF-group>
      <model-data><define-parameter name="f"><float value="2"/></define-parameter></model-data>
    </opsa-mef>""")
    ftconv.save(ftconv.load(tmp_path / "m.xml"), tmp_path / "m.MARD")
    assert ftconv.load(tmp_path / "m.MARD").tops == []
    assert ftconv.diff(tmp_path / "m.xml", tmp_path / "m.MARD").same
