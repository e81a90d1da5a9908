"""Every writer against its reader, and against the programs that will load what it writes."""

import json
import subprocess
import tempfile
from dataclasses import replace
from pathlib import Path

import jsonschema
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from lxml import etree

import ftconv
from ftconv._formats import registry
from ftconv._formats.loading import load_sources
from ftconv._model.model import Source
from ftconv._output.conversion import converted

from strategies import diagrams, systems, trees
from support import (
    CORPUS,
    FIXTURES,
    ROOT,
    SCRAM_EXAMPLES,
    events,
    model_of,
    near,
    needs,
    needs_corpus,
    result_of,
    schema,
    scram_probability,
    sets_of,
    tag,
    tree,
)

WRITERS = [format.name for format in registry.FORMATS if not format.is_a_set and format.can_write]
LOGIC = [name for name in WRITERS if name not in ("csv", "tsv")]
AWKWARD = [
    "227-1/2_1_2",
    "Pumpe Süd",
    "Pumpe_Sud",
    "1",
    "x",
    "X",
    "=1+1",
    'a"b',
    "a\\",
    "<b>&",
    "ENDTREE",
    "-n",
    "in",
    "a.b",
    "насос",
    "a;b",
    "node",
    "x--y",
    "//",
]
RELAX_NG = etree.RelaxNG(etree.parse(ROOT / "schemas" / "open-psa.rng"))


def written(model, format):
    return converted(model, "out", format, False, None)[0]


def renamed(system, names):
    """The system's model with other names for its events, by way of JSON."""
    text = written(system.model, "json").decode()
    mapping = dict(zip(system.chances, names, strict=False))
    for old in mapping:
        text = text.replace(f'"{old}"', f'"@{old}"')
    for old, new in mapping.items():
        text = text.replace(f'"@{old}"', json.dumps(new))
    return model_of(text, "json"), mapping


@pytest.mark.parametrize("format", WRITERS)
@given(systems, st.permutations(AWKWARD))
def test_round_trip(format, system, names):
    model, mapping = renamed(system, names)
    try:
        first = written(model, format)
    except ftconv.OutputError:
        reference = result_of(model)
        assert format in ("dot", "dft", "ftp")
        assert not reference.coherent or len(system.failing) in (0, len(system.states))
        return
    if format not in LOGIC:
        blank = model.fork()
        blank.basic_events = {name: type(event)(name) for name, event in model.basic_events.items()}
        back = load_sources(
            [
                Source("m", written(blank, "json"), "model", "json", "m"),
                Source("d", first, "data", format, "d"),
            ]
        )
    else:
        back = model_of(first, format)
    result = result_of(back, listed=None)
    assert result.top == "top"
    assert result.probability.value == near(system.probability())
    assert sets_of(result.cut_sets) == sorted(
        sorted(mapping[name] for name in cut) for cut in system.cut_sets()
    )
    assert ftconv.diff(model, back).same
    assert written(back, format) == first


@given(systems)
def test_json_loses_nothing_and_fits_its_schema(system):
    text = written(system.model, "json")
    jsonschema.validate(json.loads(text), schema("model"))
    back = model_of(text, "json")
    assert (back.gates, back.basic_events, back.house_events) == (
        system.model.gates,
        system.model.basic_events,
        system.model.house_events,
    )
    assert [(d.nodes.keys(), [e[:5] for e in d.edges]) for d in back.diagrams.values()] == [
        (d.nodes.keys(), [e[:5] for e in d.edges]) for d in system.model.diagrams.values()
    ]


@given(trees())
def test_the_relax_ng_schema_takes_what_is_read_and_what_is_written(system):
    for text in (system.text, written(system.model, "xml")):
        RELAX_NG.assertValid(etree.fromstring(text))


@needs("scram")
@given(systems, st.permutations(AWKWARD))
def test_scram_loads_our_xml_and_agrees(system, names):
    model = renamed(system, names)[0]
    used = set(model.under("top"))
    model.gates = {name: gate for name, gate in model.gates.items() if name in used}
    with tempfile.TemporaryDirectory() as folder:
        ftconv.save(model, path := Path(folder, "m.xml"))
        assert scram_probability(path) == pytest.approx(float(system.probability()), rel=1e-5, abs=1e-14)


@needs("dot")
@settings(max_examples=settings().max_examples // 3)
@given(trees(negation=False) | diagrams(), st.permutations(AWKWARD))
def test_graphviz_opens_our_dot(system, names):
    assume(not system.fails(frozenset()))
    done = subprocess.run(
        ["dot", "-Tcanon"], input=written(renamed(system, names)[0], "dot"), capture_output=True
    )
    assert (done.returncode, done.stderr) == (0, b"")


@needs("scram")
@pytest.mark.parametrize(
    "path",
    [
        FIXTURES / "cooling.xml",
        *sorted(p for p in SCRAM_EXAMPLES.glob("[HLSTn]*/*.xml") if p.stem not in ("config", "event_tree")),
        *sorted(SCRAM_EXAMPLES.glob("EventTrees/[ab]*.xml")),
    ],
    ids=lambda path: path.name,
)
def test_xml_to_xml_keeps_everything(path, tmp_path):
    model = ftconv.load(path)
    assert ftconv.save(model, tmp_path / "m.json", strict=True) == []
    assert ftconv.save(tmp_path / "m.json", tmp_path / "m.xml", strict=True) == []
    back = ftconv.load(tmp_path / "m.xml")
    for part in (
        "name",
        "label",
        "attributes",
        "containers",
        "basic_events",
        "house_events",
        "parameters",
        "ccf_groups",
        "plant",
    ):
        assert getattr(back, part) == getattr(model, part), part
    assert all(
        (gate.label, gate.scope, gate.private) == (new.label, new.scope, new.private)
        for gate in model.gates.values()
        for new in [back.gates[gate.name]]
    )
    assert (
        subprocess.run(["scram", "--validate", "--mocus", tmp_path / "m.xml"], capture_output=True).returncode
        == 0
    )
    RELAX_NG.assertValid(etree.parse(path))


@needs_corpus
@pytest.mark.parametrize("path", sorted(CORPUS.glob("*/*")), ids=lambda path: path.name)
@pytest.mark.slow
def test_each_corpus_model_goes_to_each_format_and_back(path):
    model = ftconv.load(path)
    for format in set(LOGIC) - {"xlsx", "tree-tsv"}:  # which have the cells of tree-csv
        try:
            back = model_of(written(model, format), format)
        except ftconv.OutputError as error:
            assert format in ("dot", "dft")
            assert "negation" in str(error)
        else:
            difference = ftconv.diff(model, back)
            if {"event trees", "sequences"}.isdisjoint(registry.named(format).holds):
                difference = replace(difference, removed_sequences=())
            assert difference.same, format


@needs("scram")
def test_scram_counts_a_repeated_input_of_a_vote_as_we_do(write):
    both = tag('define-gate name="g"', tag("and", events("a", "d")))
    ftconv.save(model_of(tree(tag('atleast min="2"', events("g", "d", "g")), both, a=0.1, d=0.1)), "m.xml")
    assert scram_probability("m.xml") == pytest.approx(0.01)
