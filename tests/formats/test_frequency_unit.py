"""A frequency keeps its unit: in the model, in each format, under `--set` and in `diff`."""

import pytest

import ftconv

from support import model_of, near, result_of

pytestmark = pytest.mark.usefixtures("write")  # for its empty folder

TREE = "T = D * A\nA: q=0.5\nD: frequency={}\n"
TWO = "T = (D + E) * A\nA: q=0.5\nD: frequency=0.1/yr\nE: frequency={}\n"
PLANT = """<opsa-mef>
<define-initiating-event name="I" event-tree="E"><parameter name="f"/></define-initiating-event>
<define-event-tree name="E"><define-sequence name="S"/><initial-state>
<collect-expression><float value="0.5"/></collect-expression><sequence name="S"/></initial-state>
</define-event-tree>
<model-data><define-parameter name="f" {}><float value="0.1"/></define-parameter></model-data></opsa-mef>"""


def frequency_of(model, **settings):
    results = ftconv.analyze(model, ftconv.Settings(**settings))
    return next(iter(results.sequences or results)).frequency.value


@pytest.mark.parametrize(
    ("text", "format", "unit"),
    [
        (TREE.format("0.1"), "ft", ""),
        (TREE.format("0.1 per reactor year"), "ft", "1/yr"),
        (TREE.format("0.1 FIT, ef=3"), "ft", "FIT"),
        (TREE.format("f\nparam f = 0.1/h"), "ft", "1/h"),
        (TREE.format("0.3 / 3\nfrequency_unit 1/day"), "ft", "1/day"),
        (TWO.format("0"), "ft", "1/yr"),
        ('digraph T { in -> {D A} -> out; A [q=0.5]; D [frequency="0.1/h"] }', "dot", "1/h"),
        ("digraph T { time_unit=years; in -> {D A} -> out; A [q=0.5]; D [frequency=0.1] }", "dot", "1/yr"),
        ("Name,Type,Inputs,q,Annual frequency\nT,AND,D;A\nA,,,0.5\nD,Initiator,,,0.1", "csv", "1/yr"),
        (PLANT.format('unit="years-1"'), "xml", "1/yr"),
        (PLANT.format(""), "xml", ""),
    ],
)
def test_the_unit_is_kept_and_the_number_stays(text, format, unit):
    model = model_of(text, format)
    assert (model.frequency_unit, model.warnings) == (unit, [])
    assert frequency_of(model) == near(0.05)


@pytest.mark.parametrize("format", ["ft", "dot", "json", "xml", "tree-csv", "xlsx", "mard", "ftp", "dft"])
@pytest.mark.parametrize(
    ("typed", "unit"),
    [
        ("0.1/yr", "1/yr"),
        ("0.1/h, ef=3", "1/h"),
        ("0.1 per 100 years", "per 100 yr"),
        ("0.1 per 100 years, ef=3", "per 100 yr"),
        ("2 * f\nparam f = 0.05\nfrequency_unit FIT", "FIT"),
    ],
)
def test_the_unit_survives_a_conversion_or_its_loss_is_told(typed, unit, format):
    path = f"m.{format.removeprefix('tree-')}"
    losses = ftconv.save(model_of(TREE.format(typed), "ft"), path, format=format)
    is_lost = format in ("ftp", "dft") or (format == "mard" and unit not in ("1/yr", "1/h"))
    assert (f"the frequency unit {unit};" in str(losses)) == is_lost
    assert ftconv.load(path).frequency_unit == ("" if is_lost else unit)
    assert frequency_of(path) == near(0.05)


@pytest.mark.parametrize("second", ["0.2", "f\nparam f = 0.2/h"])
def test_frequencies_without_one_unit_get_a_caveat(second):
    model = model_of(TWO.format(second), "ft")
    assert model.frequency_unit == ""
    assert [(each.line, each.is_caveat) for each in model.warnings] == [(4, True)]


@pytest.mark.parametrize(
    ("model", "row", "unit"),
    [
        (("m.ft", TREE.format("7")), "D,0.1/yr", "1/yr"),
        (("m.ft", TREE.format("7/yr")), "D,0.1", ""),
        (("m.xml", PLANT.format("")), "I,0.1/yr", "1/yr"),
        (("m.xml", PLANT.format('unit="hours-1"')), "I,876/yr", "1/h"),
    ],
)
def test_the_unit_goes_with_the_data_of_a_table(model, row, unit, write):
    loaded = ftconv.load(write(*model), data=write("d.csv", f"name,frequency\n{row}"))
    assert (loaded.frequency_unit, frequency_of(loaded)) == (unit, near(0.05))


def test_a_script_keeps_the_unit():
    model = ftconv.build(ftconv.gates(model_of(TWO.format("0.2/yr"), "ft"))["T"])
    assert (
        model.frequency_unit
        == ftconv.changed(model, ftconv.Event("E", frequency="1/yr")).frequency_unit
        == "1/yr"
    )
    mixed = ftconv.changed(model, ftconv.Event("E", frequency="1/h"))
    assert (mixed.frequency_unit, [each.is_caveat for each in mixed.warnings]) == ("", [True])


@pytest.mark.parametrize(
    ("typed", "name", "value"),
    [
        ("7/yr", "D", "0.2/yr"),
        ("7/h", "D.frequency", "1752/yr"),
        ("7/yr", "D", "lognormal(0.2, 3)"),
        ("f\nparam f = 7\nfrequency_unit 1/h", "f", "1752/yr"),
    ],
)
def test_a_value_that_is_set_or_swept_is_converted_to_the_unit(typed, name, value):
    model = model_of(TREE.format(typed), "ft")
    assert frequency_of(model, overrides={name: value}) == near(0.1)
    [point] = result_of(model, sweep=f"{name}={value}").sweep.points
    assert point.frequency.value == near(0.1)


def test_a_report_with_such_a_value_is_a_model_in_that_unit():
    ftconv.report(model_of(TREE.format("7/h"), "ft"), "m.pdf", ftconv.Settings(overrides={"D": "1752/yr"}))
    model = ftconv.load("m.pdf")
    assert (model.frequency_unit, frequency_of(model)) == ("1/h", near(0.1))


def test_diff_compares_the_unit():
    yearly, hourly, bare = (model_of(TREE.format(typed), "ft") for typed in ("0.1/yr", "0.1/h", "0.1"))
    changed, gained = ftconv.diff(yearly, hourly), ftconv.diff(bare, yearly)
    assert (changed.same, changed.stated) == (False, ("the unit of the frequencies goes from 1/yr to 1/h",))
    assert (gained.same, gained.notes) == (True, ("only the new model has a unit for its frequencies, 1/yr",))
