import csv
import io
import json
from decimal import Decimal

import jsonschema
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

import ftconv
from ftconv._views.wording import figure

from strategies import systems
from support import FIXTURES, model_of, schema

NASTY = 'digraph { "=1+1" [q=0.1]; "<b>a & b\x1b[31m" [q=0.2]; in -> {"=1+1" "<b>a & b\x1b[31m"} -> out }'


@pytest.fixture(scope="module")
def everything():
    return ftconv.analyze(FIXTURES / "cooling.xml", ftconv.Settings(path_sets=True, curve=3, samples=100))


@given(systems)
def test_json_fits_its_schema(system):
    results = ftconv.analyze(system.model, ftconv.Settings(path_sets=True, method="sdp", max_order=2))
    jsonschema.validate(json.loads(ftconv.render(results, "json")), schema("result"))


def test_every_output_carries_every_figure(everything):
    (result,) = everything
    document = json.loads(ftconv.render(everything, "json"))
    jsonschema.validate(document, schema("result"))
    values = {
        row["kind"]: row["value"]
        for row in reversed(list(csv.DictReader(io.StringIO(ftconv.render(everything, "csv")))))
    }
    figures = {
        "probability": result.probability.value,
        "average": result.time.average,
        "uncertainty_p95": result.uncertainty.p95,
        "raw": result.importance[0].raw,
        "cut_set": 3e-5,
    }
    assert {kind: float(values[kind]) for kind in figures} == pytest.approx(figures, rel=1e-15)
    text = ftconv.render(everything)
    assert all(
        part in text
        for part in (
            figure(result.time.average),
            "Minimal path sets",
            "95% quantile",
            "risk achievement worth",
            "SIL 3 band",
        )
    )
    products = etree.fromstring(ftconv.render(everything, "xml").encode()).find(".//sum-of-products")
    assert [
        tuple(event.get("original-name") or event.get("name") for event in product) for product in products
    ] == [found.events for found in result.cut_sets.ranked]


def test_users_text_stays_text():
    results = ftconv.analyze(model_of(NASTY, "dot"))
    assert "\x1b" not in "".join(ftconv.render(results, format) for format in ("text", "json", "csv", "xml"))
    assert not [
        cell
        for row in csv.reader(io.StringIO(ftconv.render(results, "csv")))
        for cell in row
        if cell.startswith("=")
    ]
    names = [
        event.get("original-name")
        for event in etree.fromstring(ftconv.render(results, "xml").encode()).find(".//product")
    ]
    assert names == ["<b>a & b\\x1b[31m", "=1+1"]


@given(st.floats(0, 1e9), st.integers(1, 15))
def test_bounds_round_outward(value, digits):
    lower, upper = (Decimal(figure(value, digits, way)) for way in ("down", "up"))
    assert lower <= Decimal(repr(value)) <= upper
    assert upper - lower <= upper.scaleb(1 - digits)
