"""The sequences, totals and phases of a plant in each output."""

import csv
import json
import math
import re
from dataclasses import asdict, replace

import jsonschema
import openpyxl
import pytest
from lxml import etree
from small_plant import small_plant

import ftconv
from ftconv._analysis.methods.table import METHODS
from ftconv._model.event_trees.plant import ProcessFlag, SuccessRule

from support import FIXTURES, SCRAM_EXAMPLES, events, model_of, near, schema, tag, tree


@pytest.fixture(scope="module")
def results():
    return ftconv.analyze(small_plant())


def test_json_has_the_three_lists(results):
    written = json.loads(ftconv.render(results, "json"))
    jsonschema.validate(written, schema("result"))
    by_name = {entry["top"]: entry for name in ("sequences", "totals", "phases") for entry in written[name]}
    assert by_name["leak/late"]["frequency"]["value"] == near(0.01 * 0.9 * 0.95 * 0.2)
    assert by_name["leak/late"]["cut_sets"]["ranked"] == [{"events": ["fan"], "probability": 0.2}]
    assert by_name["*/damage"]["cut_sets"]["ranked"][0]["sequence"] == "trip/late"
    assert by_name["top@year.repair"]["probability"]["value"] == 1


def test_json_of_a_model_without_a_plant_has_them_empty():
    written = json.loads(ftconv.render(ftconv.analyze(FIXTURES / "cooling.xml"), "json"))
    assert [written[name] for name in ("sequences", "totals", "phases")] == [[], [], []]


@pytest.mark.parametrize("name", ["pump", 'null "é\n', "\udc80"])
def test_importance_reads_back_exactly(results, name):
    plain = ftconv.Importance(name, 5e-324, 0.1 + 0.2, 1e-5 / 3, 1e22, 1.7976931348623157e308, 1.0)
    rows = [plain, replace(plain, raw=None, rrw=math.inf)]
    changed = replace(results, totals=[replace(results.totals[0], importance=rows)])
    (written,) = json.loads(ftconv.render(changed, "json"))["totals"]
    assert written["importance"] == [asdict(plain), asdict(plain) | {"raw": None, "rrw": "inf"}]


def rows_under(title, text):
    """The cells of each row of a table in the text."""
    (part,) = [part for part in text.split("\n\n") if part.startswith(title)]
    return [re.split(r"  +", line.strip()) for line in part.splitlines()[2:]]


def test_text_has_the_total_first_and_then_its_parts_by_falling_frequency():
    text = ftconv.render(ftconv.analyze(small_plant(), ftconv.Settings(listed=3)))
    assert text.startswith("*/damage: total of an end state")
    assert "so */*, 0.5100, is not a measure of risk" in text
    assert rows_under("*/damage", text)[0] == ["Frequency", "0.161160", "(exact)"]
    assert rows_under("Sequences: 6", text) == [
        ["Frequency", "Conditional probability", "Share of */damage", "Exact", "Name", "End state"],
        ["8.550e-02", "0.1710", "53.1%", "yes", "trip/late", "damage"],
        ["7.250e-02", "0.1450", "45.0%", "yes", "trip/early", "damage"],
        ["1.710e-03", "0.1710", "1.1%", "yes", "leak/late", "damage"],
        ["... and 3 more; --list shows them"],
    ]
    assert rows_under("End states: 1", text)[1] == ["0.1612", "100.0%", "yes", "*/damage"]
    assert rows_under("Initiators: 2", text)[1] == ["0.5000", "1", "98.0%", "yes", "trip/*"]
    header, first, *_ = rows_under("Cut sets and importance of */damage", text)[2:]
    assert (header[1], first[1], first[-2:]) == ("Frequency", "0.1000", ["fan", "(in trip/late)"])
    assert [row[-1] for row in rows_under("Phases", text)[1:4]] == [
        "*/damage@year.running",
        "*/damage@year.repair",
        "*/damage@year",
    ]
    assert "leak/late: sequence" not in text


def test_text_gives_a_named_sequence_in_full_and_the_exact_figure_beside_that_of_delete_term():
    settings = ftconv.Settings(success="delete-term", tops=["leak/late", "trip/late"])
    text = ftconv.render(ftconv.analyze(small_plant(), settings))
    assert rows_under("leak/late: sequence", text)[:2] == [
        ["Frequency", "2.00000e-03", "(approximate; the exact figure is 1.71000e-03)"],
        ["Probability, given the initiator", "0.200000", "(approximate; the exact figure is 0.171000)"],
    ]
    assert rows_under("Sequences: 2", text)[1][:4] == ["0.1000", "0.2000", "98.0%", "no: exact is 8.550e-02"]
    assert "Rank  Conditional probability" in text


def test_text_heads_the_sets_of_a_top_with_initiators_as_frequencies():
    initiator = tag("attributes", '<attribute name="ftconv-initiator" value="true"/>') + '<float value="7"/>'
    model = model_of(tree(tag("and", events("i", "a")), i=initiator, a=0.5))
    assert "Probability" not in ftconv.render(ftconv.analyze(model))


def test_csv_has_the_three_lists_and_says_what_is_conditional(results):
    rows = list(csv.DictReader(ftconv.render(results, "csv").splitlines()))
    first = {(row["top"], row["kind"]): row for row in reversed(rows)}
    assert float(first["leak/late", "frequency"]["value"]) == near(0.00171)
    assert first["leak/late", "probability"]["note"].endswith("conditional on the initiator")
    assert first["*/damage", "cut_set"]["note"] == "trip/late"
    quantities = {
        "leak/late": "conditional probability",
        "leak/late@year": "conditional probability",
        "leak/*": "frequency",
        "*/damage@year.repair": "frequency",
    }
    assert {name: first[name, "cut_set_quantity"]["note"] for name in quantities} == quantities
    assert float(first["top@year", "probability"]["value"]) == near(0.9 * 0.145 + 0.1)


def test_xml_has_the_three_lists(results):
    report = etree.fromstring(ftconv.render(results, "xml").encode())
    sums = {element.get("original-name"): element for element in report.iter("sum-of-products")}
    late = sums["leak/late"]
    assert [float(late.get(key)) for key in ("frequency", "conditional-probability")] == near(
        [0.00171, 0.171]
    )
    assert late[0].attrib == {"order": "1", "conditional-probability": "0.2"}
    assert sums["*/damage"][0].attrib == {"order": "1", "frequency": "0.1", "sequence": "trip/late"}
    assert float(sums["top@year"].get("probability")) == near(0.9 * 0.145 + 0.1)


@pytest.fixture(scope="module")
def with_complements():
    model = small_plant()
    model.plant.success_rules["top"] = SuccessRule(ProcessFlag.COMPLEMENT)
    return ftconv.analyze(model, ftconv.Settings(success="delete-term"))


@pytest.mark.parametrize("format", ["xml", "open-psa"])
def test_a_complemented_event_is_a_negated_literal(with_complements, format):
    report = etree.fromstring(ftconv.render(with_complements, format).encode())
    (product,) = report.find(".//sum-of-products[@name='leak_late']")
    assert [event.get("name") for event in product.iterfind("not/basic-event")] == ["power", "pump"]
    assert [event.get("name") for event in product.iterfind("basic-event")] == ["fan"]


def test_open_psa_has_the_three_lists_and_is_valid(results, with_complements):
    report = etree.fromstring(ftconv.render(results, "open-psa").encode())
    points = {(curve.get("name"), curve.get("Y-title")): curve[0].get("Y") for curve in report.iter("curve")}
    expected = {
        ("leak_late", "frequency"): 0.00171,
        ("leak_late", "conditional-probability"): 0.171,
        ("all_all", "frequency"): 0.51,
        ("top_year_repair", "probability"): 1,
    }
    assert {key: float(points[key]) for key in expected} == near(expected)
    assert "'*/*' is written as 'all_all'" in [warning.text for warning in report.iter("warning")]
    grammar = SCRAM_EXAMPLES.parent / "report.rng"
    if not grammar.exists():
        pytest.skip("SCRAM is not installed")
    for written in (results, with_complements):
        etree.RelaxNG(etree.parse(grammar)).assertValid(
            etree.fromstring(ftconv.render(written, "open-psa").encode())
        )


@pytest.mark.parametrize(("asked", "used"), [("auto", "mcub"), ("bdd", "mcub"), ("rare-event", "rare-event")])
def test_an_approximation_names_the_method_used_and_what_is_sampled(asked, used):
    settings = ftconv.Settings(success="delete-term", method=asked, samples=10, tops=["leak/late", "top"])
    results = ftconv.analyze(small_plant(), settings)
    assert [results[name].approximation for name in settings.tops] == ["delete-term", None]
    assert results["leak/late"].uncertainty.mean == near(0.00171)
    rows = {title: cell for title, cell, *_ in rows_under("leak/late: sequence", ftconv.render(results))}
    assert rows["Method"] == f"{METHODS[used].title} on the cut sets after delete-term"
    assert "samples are of the exact figure" in rows["Note"]
    assert any("refer to the exact figure" in warning for warning in results.warnings)
    assert f"method {used} after delete-term" in ftconv.render(results, "csv")


@pytest.mark.parametrize("name", ["*/damage", "*/*", "leak/*", "leak/late", "top", "leak/late@year"])
def test_text_begins_with_what_is_named(name):
    text = ftconv.render(ftconv.analyze(small_plant(), ftconv.Settings(tops=[name])))
    assert text.splitlines()[0].partition(": ")[0] == name


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("X/9", r"no sequence.* 'X/9'; their names begin with 'trip', 'leak', '\*'"),
        ("leak/9", "those of 'leak' are .*'leak/late'"),
        ("*/harm", r"'\*/damage'"),
        ("leak/late@year.x", "no phase or alignment 'year.x'; it has 'leak/late@year.running'"),
    ],
)
def test_an_unknown_result_is_answered_with_those_that_exist(name, said):
    with pytest.raises(ftconv.InputError, match=said):
        ftconv.analyze(small_plant(), ftconv.Settings(tops=[name]))


def test_an_alignment_alone_is_said_to_lack_its_logic():
    alignment = tag('define-alignment name="year"', '<define-phase name="all" time-fraction="1"/>')
    with pytest.raises(ftconv.InputError, match="has alignments, but no event tree"):
        ftconv.analyze(model_of(tag("opsa-mef", alignment)))


def test_the_text_and_the_workbook_agree_on_end_states_and_shares(write):
    results = ftconv.analyze(FIXTURES / "reactor.xml")
    text = ftconv.render(results)
    ftconv.export(results, "r.xlsx")
    book = openpyxl.load_workbook("r.xlsx")

    def cell(sheet, name, heading):
        headings, *rows = book[sheet].values
        return next(row for row in rows if row[0] == name)[headings.index(heading)]

    assert cell("Sequences", "GridLoss/G4", "End state") == "EarlyDamage"
    assert rows_under("Sequences: 9", text)[1][4:6] == ["GridLoss/G4", "EarlyDamage"]
    damage = sum(results[f"GridLoss/G{number}"].frequency.value for number in (3, 4, 5))
    share = damage / results["*/CoreDamage"].frequency.value
    assert cell("Totals", "GridLoss/*", "Share of */CoreDamage") == near(share)
    assert rows_under("Initiators: 2", text)[1][2:5] == [f"{share:.1%}", "yes", "GridLoss/*"]
