"""Plants through each format, and beside SCRAM."""

import json
from dataclasses import replace

import jsonschema
import pytest
from every_construct import EVERY_CONSTRUCT
from lxml import etree

import ftconv
from ftconv._formats.saphire.shape import ListedSequence, SystemAsked, event_tree
from ftconv._model.event_trees.instructions import SetHouseEvent
from ftconv._model.event_trees.plant import (
    Frequency,
    FrequencyKind,
    InitiatingEvent,
    Plant,
    ProcessFlag,
    SuccessRule,
)
from ftconv._output.conversion import converted

from support import FIXTURES, ROOT, SCRAM_EXAMPLES, events, model_of, near, needs, schema, scram, tag, tree

SIX_DIGITS = 1e-5  # as SCRAM prints


def written(model, format):
    return converted(model, "m", format, False, None)[0]


def scram_sequences(*arguments):
    """SCRAM's value of each sequence, under our name for it."""
    values = {}
    for initiator in scram("--bdd", *arguments).iterfind("results/initiating-event"):
        phase = f"@{initiator.get('alignment')}.{initiator.get('phase')}" if initiator.get("phase") else ""
        for sequence in initiator:
            values[f"{initiator.get('name')}/{sequence.get('name')}{phase}"] = float(sequence.get("value"))
    return values


def as_in_saphire():
    """Two trees with the sequences 1 and 2, with flags, over a vote."""
    houses = "".join(f'<define-house-event name="{name}"/>' for name in "hij")
    model = model_of(tree(tag('atleast min="2"', events("a", "b", "h")), houses, a=0.1, b=0.2, f=0.5))
    flags = tuple(SetHouseEvent(name, True) for name in "hij")
    trees = {
        name: event_tree(
            name,
            [
                ListedSequence("1", (SystemAsked("top", True, "A/C"),), "OK", own),
                ListedSequence("2", (SystemAsked("top", False, "A/C"),), "Core damage", own),
            ],
        )
        for name, own in (("plain", ()), ("flagged", flags))
    }
    frequency = Frequency(FrequencyKind.BASIC_EVENT, "f")
    plant = Plant(
        initiators={f"{name} 1": InitiatingEvent(f"{name} 1", name, frequency) for name in trees},
        event_trees=trees,
        end_state_labels={"Core damage": 'The "end"'},
        success_rules={
            "top": SuccessRule(ProcessFlag.PLACEHOLDER, "a"),
            "b": SuccessRule(ProcessFlag.COMPLEMENT),
        },
        sequences_only=True,
    )
    return replace(model, plant=plant)


def with_awkward_names():
    text = written(model_of(EVERY_CONSTRUCT), "json").decode()
    for name in (
        "trip",
        "G",
        "R",
        "T",
        "F",
        "ok",
        "bad",
        "B",
        "down",
        "C",
        "D",
        "Y",
        "P",
        "X",
        "h",
        "p",
        "f",
    ):
        text = text.replace(f'"{name}"', json.dumps(f"1 <{name}>.\u00e9"))
    return model_of(text, "json")


@pytest.mark.parametrize("format", ["xml", "json"])
@pytest.mark.parametrize(
    "make",
    [
        lambda: model_of(EVERY_CONSTRUCT),
        with_awkward_names,
        as_in_saphire,
        lambda: ftconv.load(FIXTURES / "reactor.xml"),
    ],
    ids=["every construct", "awkward names", "as in SAPHIRE", "reactor"],
)
def test_a_plant_comes_back_equal(make, format):
    model = make()
    content = written(model, format)
    back = model_of(content, format)
    assert back.plant == model.plant
    assert back.warnings == []
    assert written(back, format) == content
    if format == "json":
        jsonschema.validate(json.loads(content), schema("model"))
    else:
        etree.RelaxNG(file=str(ROOT / "schemas" / "open-psa.rng")).assertValid(etree.fromstring(content))


@needs("scram")
def test_scram_solves_a_plant_from_saphire(write):
    model = as_in_saphire()
    content = written(model, "xml")
    assert content.count(b"<set-house-event") == 3
    assert model_of(content).gates == model.gates
    assert scram_sequences(write("m.xml", content)) == near(
        {
            "plain_1/plain-1": 0.98,
            "plain_1/plain-2": 0.02,
            "flagged_1/flagged-1": 0.72,
            "flagged_1/flagged-2": 0.28,
        }
    )


@needs("scram")
def test_scram_takes_every_formula_and_any_order_of_headings(write):
    formulas = [
        tag(connective, events(*inputs))
        for connective, inputs in [
            *(("xor", "abc"), ("xor", "aab"), ("iff", "abc"), ("imply", "ab"), ("and", "a"), ("or", "aab")),
            *(
                ('atleast min="2"', "abc"),
                ('atleast min="2"', "aabc"),
                ('cardinality min="1" max="2"', "abc"),
            ),
        ]
    ]
    parts = '<define-functional-event name="late"/><define-functional-event name="early"/>'
    paths = ""
    for number, formula in enumerate(formulas):
        parts += f'<define-sequence name="S{number}"/>'
        paths += tag(
            f'path state="{number}"', tag("collect-formula", formula), f'<sequence name="S{number}"/>'
        )
    forks = tag(
        'fork functional-event="early"', tag('path state="on"', tag('fork functional-event="late"', paths))
    )
    plant = '<define-initiating-event name="I" event-tree="E"/>'
    plant += tag('define-event-tree name="E"', parts, tag("initial-state", forks))
    model = model_of(tree(events("a"), plant, a=0.1, b=0.2, c=0.3))
    content = written(model, "xml")
    ours = {result.top: result.probability.value for result in ftconv.analyze(model).sequences}
    assert scram_sequences(write("m.xml", content)) == near(ours, SIX_DIGITS)
    assert list(model_of(content).plant.event_trees["E"].functional_events) == ["late", "early"]


@needs("scram")
@pytest.mark.parametrize(
    "names",
    [
        "EventTrees/attack",
        "EventTrees/attack EventTrees/attack_alignment",
        "EventTrees/bcd",
        "EventTrees/gas_leak/gas_leak_reactive",
        "EventTrees/gas_leak/gas_leak EventTrees/gas_leak/gas_leak_reactive",
        "ThreeMotor/three_motor ThreeMotor/event_tree",
        "TwoTrain/two_train TwoTrain/event_tree",
        "TwoTrain/two_train_alignment",
        "TwoTrain/substitutions",
        "TwoTrain/nondeclarative_substitutions",
    ],
)
@pytest.mark.slow
def test_the_examples_of_scram_agree(names, write):
    paths = [SCRAM_EXAMPLES / f"{name}.xml" for name in names.split()]
    model = ftconv.load(*paths)
    copy = write("m.xml", written(model_of(written(model, "json"), "json"), "xml"))
    on_sets = "nondeclarative" in names
    settings = ftconv.Settings(method="mcub") if on_sets else ftconv.Settings()
    options = ["--mocus", "--mcub"] if on_sets else ["--bdd"]
    assert model.warnings == []
    for files in (paths, [copy]):
        results = ftconv.analyze(ftconv.load(*files), settings)
        theirs = {} if on_sets else scram_sequences(*files)
        for top in scram(*options, *files).iterfind("results/sum-of-products"):
            phase = f"@{top.get('alignment')}.{top.get('phase')}" if top.get("phase") else ""
            if not top.get("initiating-event"):
                theirs[top.get("name") + phase] = float(top.get("probability"))
        assert theirs
        assert {name: results[name].probability.value for name in theirs} == near(theirs, SIX_DIGITS)
        assert {result.top for result in results.sequences} == {
            name.split("@")[0] for name in theirs if "/" in name
        }


@pytest.mark.parametrize("format", ["dot", "dft", "ftp", "csv"])
def test_another_format_counts_each_kind_that_it_loses(format):
    _, losses = converted(model_of(EVERY_CONSTRUCT), "m", format, False, None)
    for words in (
        *("event trees; 2 were", "sequences; 3 were", "groups of initiating events; 1", "rules; 1"),
        *("consequences; 1", "consequence groups; 1", "alignments; 1", "substitutions; 1"),
    ):
        assert any(f"cannot store {words}" in loss for loss in losses), words
    assert any("changes the cut sets and figures" in loss for loss in losses) == (format != "csv")


def test_a_model_of_sequences_gives_its_fault_trees_or_a_message():
    assert model_of(written(as_in_saphire(), "ftp"), "ftp").tops == ["top"]
    start = tag("initial-state", tag("collect-expression", 0.5), '<sequence name="S"/>')
    bare = model_of(tag("opsa-mef", tag('define-event-tree name="E"', '<define-sequence name="S"/>', start)))
    with pytest.raises(ftconv.OutputError, match="event trees but no fault tree"):
        written(bare, "ftp")


def test_both_readings_of_a_histogram_in_one_rule_are_for_json_alone():
    steps = [
        {"op": "collect-expression", "value": {"op": reading, "arguments": [0, 0.5, 0.1, 1, 0.3]}}
        for reading in ("histogram", "mixture")
    ]

    def with_rules(*rules):
        listed = [{"name": f"R{number}", "instructions": rule} for number, rule in enumerate(rules)]
        return model_of(json.dumps({"schema": "ftconv-model/1", "rules": listed}), "json")

    apart = with_rules(steps[:1], steps[1:])
    assert model_of(written(apart, "xml")).plant == apart.plant
    with pytest.raises(ftconv.OutputError, match="both a histogram and a mixture"):
        written(with_rules(steps), "xml")


def test_a_control_character_in_a_plant_is_replaced_in_xml():
    model = as_in_saphire()
    model.plant.event_trees["plain"].sequences["1"].label = "a\x01b"
    content, losses = converted(model, "m", "xml", False, None)
    assert model_of(content).plant.event_trees["plain"].sequences["1"].label == "a\ufffdb"
    assert "control characters; 1" in losses[0]
    assert model.plant.event_trees["plain"].sequences["1"].label == "a\x01b"
