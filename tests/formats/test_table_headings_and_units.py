"""Tables as engineers and other tools head them, with units wherever they put them."""

import itertools
import math

import pytest

import ftconv
from ftconv._formats.loading import load_sources
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.model import Source

from support import CORPUS, near, warnings_of
from token_rule import silent_changes

TREE = "T * IE G\nG + A B 7\nENDTREE\nIMPORT\n0.5 A\n0.5 B\n0.5 7\n2 IE I"
CAFTA = "NAME,Prob,C,FACTOR,UNITS,DESC,CCF GROUP,RATE,U\n"


def read(table):
    tree = Source("m.ftp", TREE.encode(), "model", "ftp", "m.ftp")
    return load_sources([tree, Source("d.csv", table.encode(), "data", "csv", "d.csv")])


def value_of(model, name="A"):
    return Evaluator({}, 8760).value(model.basic_events[name].value)


def failing(rate):
    return -math.expm1(-rate * 8760)


def repaired(rate, hours):
    return rate / (rate + 1 / hours) * -math.expm1(-(rate + 1 / hours) * 8760)


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("name,rate\nA,100 FIT", failing(1e-7)),
        ("name;mttf\nA;2,5 years", failing(1 / 21900)),
        ("name,MTBF [years]\nA,10", failing(1 / 87600)),
        ("name,MTBF in years\nA,10 y", failing(1 / 87600)),
        ("Tag,Failure rate (FIT)\nA,100", failing(1e-7)),
        ("Tag,Failure rate (λ) [FPMH]\nA,3", failing(3e-6)),
        ("Tag,Failure rate\uff08FIT\uff09\nA,100", failing(1e-7)),
        ("Tag,FIT\nA,100", failing(1e-7)),
        ("Tag,Failures per year\nA,0.1", failing(0.1 / 8760)),
        ("EventID,Rate /yr,MTTR_h\nA,0.876,8", repaired(1e-4, 8)),
        ("name,rate (h),Repair time (days)\nA,1e-4,2", repaired(1e-4, 48)),
        ("name,λ (1e-6/h)\nA,3", failing(3e-6)),
        ("name,Probability (%)\nA,2", 0.02),
        ("name,Probability %\nA,2%", 0.02),
        ("name,rate,mttr\n,1/yr,[d]\nA,0.876,2", repaired(1e-4, 48)),
        ("name,rate\nUnit,1e-6/h\nA,3", failing(3e-6)),
        ("name,rate,unit\nB,1,per year\nA,100,FIT", failing(1e-7)),
        ("name,rate,unit\nB,1,per year\nA,1e-5,", failing(1e-5)),
        ("name,rate,unit\nA,0.01,per demand", 0.01),
        ("name,rate,unit,mttr,unit\nA,100,FPMH,2,d", repaired(1e-4, 48)),
        ("name,MTTR unit,rate_unit,rate,mttr\nA,d,FPMH,100,2", repaired(1e-4, 48)),
        ("name,mttf,mttr,units\nA,100,2,days", repaired(1 / 2400, 48)),
        ("name,mttf,MTTR (h),unit\nA,100,2,days", repaired(1 / 2400, 2)),
        ("name,rate,mttr,unit\nA,1e5,8,FIT", repaired(1e-4, 8)),
        ("name,rate,mttr,time unit\nA,0.876,0.01,years", repaired(1e-4, 87.6)),
        ("name,q,rate,mttr\nA,-,1e-5,n/a", failing(1e-5)),
        ("Component,Value,Unit\nA,100,FIT", failing(1e-7)),
        ("Component,Value,Unit\nA,3,%", 0.03),
        ("Item,Value\nProject,North\nRev,3\n\nTag,PFD\nA,0.01", 0.01),
        *((f"{name},q\nA,0.01", 0.01) for name in ("Tag No.", "Event ID", "Component", "ID", "Block")),
        *(
            (f"name,{figure}\nA,0.01", 0.01)
            for figure in ("Value", "PFDavg", "PFD (avg)", "Failure probability", "Unavailability")
        ),
    ],
)
def test_a_table_is_read_without_a_warning(table, expected):
    model = read(table)
    assert value_of(model) == near(expected)
    assert warnings_of(model) == ""


@pytest.mark.parametrize(
    ("table", "expected", "words"),
    [
        ("Component,Event,q\nB,A,0.01", 0.01, "not read: 'Component'"),
        ("ID,Name,q\n7,A,0.01", 0.01, "not read: 'ID'"),
        ("Item,Tag,q\n6,B,0.2\n7,A,0.01", 0.01, "not read: 'Item'"),
        ("name,Value,probability,PFD\nA,3,0.01,0.2", 0.01, "not read: 'Value', 'PFD'"),
        ("name,rate,PFD\nA,1e-5,0.2", failing(1e-5), "not read: 'PFD'"),
        ("name,rate,PFD\nA,,0.2\nB,1e-5,0.1", 0.2, "not read: 'PFD'"),
        ("name,q,MTTR_h\nA,0.01,8", 0.01, "not read: 'MTTR_h'"),
        ("Tag,PFD,Test interval\nA,0.01,8760", 0.01, "not read: 'Test interval'"),
        ("name,Prob,RATE\nA,0.01,OPERATOR", 0.01, "not read: 'RATE'"),
        ("name,rate,mtbf\nA,3e-5,33333", failing(3e-5), "not read: 'mtbf'"),
        ("name,rate,Unit\nA,1e-5,Unit 2\nB,1e-5,A", failing(1e-5), "not read: 'Unit'"),
        ("name,q,Unit\nA,0.01,Reformer", 0.01, "not read: 'Unit'"),
        ("name,mttf,Service life,unit\nA,1e5,2,years", failing(1e-5), "not read: 'Service life', 'unit'"),
        ("name,rate,mttr,unit\nA,0.876,8,/yr", repaired(1e-4, 8), "'mttr', which is read as hours"),
        ("Index,Name,Description\n1,A,pump", 0.5, "not read: 'Index'"),
        ("name,,q\nA,x,0.01", 0.01, "not read: 'column 2'"),
        ("name,q,vendor\nA,0,0", 0, "not read: 'vendor'"),
        ("name,q,vendor\nA,0.01,\x02", 0.01, "not read: 'vendor'"),
        ("All rates in FIT\nname,rate\nA,1e-5", failing(1e-5), "'FIT' above the headings"),
        ("A,0.01\nname,q\nB,0.1", 0.5, "above the headings, so its data"),
        ("name,q,label\nX,,component\nA,0.01,", 0.01, "matched no event: 'X'"),
        ("Tag,PFD\nX,0.01", 0.5, "matched no event: 'X'"),
    ],
)
def test_what_is_left_out_is_named(table, expected, words):
    model = read(table)
    assert value_of(model) == near(expected)
    assert words in warnings_of(model)


def test_a_name_beside_an_id_is_a_description():
    event = read("ID,Name,q\nA,Feed pump,0.01").basic_events["A"]
    assert (event.value, event.label) == (0.01, "Feed pump")


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("name,rate (FIT)\nA,1/yr", "gives another"),
        ("name,rate (FIT),unit\nA,1,/yr", "gives another"),
        ("name,rate,unit\nA,1 FIT,/yr", "gives another"),
        ("name,rate (FIT)\n,/yr\nA,1", "two units"),
        ("name,rate (h) x1e-6\nA,1", "not a known unit"),
        ("name,rate,unit\nA,1,per cycle", "not a known unit"),
        ("name,rate\n,FTI\nA,1", "not a known unit"),
        ("name;q;unit\nA;1;1e-3", "not a known unit"),
        ("name,q,unit\nA,1,ppm", "not a known unit"),
        ("name,rate,unit\nA,1,years", "that of a time"),
        ("name,mttf (1/h)\nA,1", "that of a rate"),
        ("name,probability (per hour)\nA,1e-6", "that of a rate"),
        ("name,Value,unit\nA,1,years", "not clear which time"),
        ("name,Type,Value\nA,rate,1e-5", "its row says 'rate'"),
        (",MTBF\nname,Value\nA,1", "above the row of headings"),
        ("name,mttf,unit,mttr\nA,10,years,8", "not clear"),
        ("name,rate,mttr,unit\nA,1,8,days", "not clear"),
        ("name,rate,mttr,unit,unit\nA,1,8,FIT,d", "not clear"),
        ("name,rate\nB,1e-5\n,FIT\nA,100", "row of units"),
        ("name,rate,label\nA,0,5 FIT", "one number or two cells"),
        ("name,frequency\nIE,1/yr\nA,1/h", "another unit"),
        ("Tag,Component,q\nA,B,0.1", "'Tag' and 'Component' mean the same"),
        ("Tag,PFD,Unavailability\nA,0.1,0.2", "mean the same"),
        ("Tag,PFD,rate\nA,0.1,1e-5", "two different failure laws"),
        ("name,rate,mtbf\nA,3e-5,50000", "two different failure laws"),
        ("name,Wert,Description\nA,0.01,pump", "only figures for 'A' .* 'Wert'"),
        ("name;Wert\nA;0,01", "only figures for 'A' .* 'Wert'"),
        ("name,MTTF_d\nA,30", "only figures"),
        ("name,q,rte\nA,0.1,\nB,,100 FIT", "d.csv:3: the only figures for 'B' .* did you mean 'rate'"),
        ("name,q\nA,0.1\nname,Wert\nB,0.2", "only figures for 'B'"),
        ("name;q\nA;;0,1", "only figures for 'A' .* 'column 3'"),
        ("name,q\nA,n/a", "not a finite number"),
        ("name,q,label\nA,0.1,\x02", "control character 2"),
        ("name,q\nIE,0.1", "it is an initiator"),
    ],
)
def test_what_would_leave_a_number_wrong_is_refused(table, words):
    with pytest.raises(ftconv.InputError, match=words):
        read(table)


@pytest.mark.parametrize(
    "table", ["name,Value\nIE,27", "name,Value,Unit\nIE,27,/yr", "name,frequency (per reactor year)\nIE,27"]
)
def test_a_frequency_keeps_its_unit(table):
    event = read(table).basic_events["IE"]
    assert (event.value, event.initiator) == (27, True)


def test_the_table_of_cafta():
    model = read(CAFTA + "A,0,3,72H,,pump,\x02,1e-5,H\nB,-1,,,,,,,\nG,-1,,,,,,,\nIE,27,9,27,Y,,,,")
    assert [value_of(model, name) for name in ("A", "B", "IE")] == [0, 1, 27]
    assert model.basic_events["IE"].initiator
    assert "certain failure, for 'B'" in warnings_of(model)
    assert "'G'" not in warnings_of(model)
    with pytest.raises(ftconv.InputError, match="only figures for 'A'"):
        read(CAFTA + "A,,3,72,H,pump,,1e-5,H")


def test_a_real_table_of_cafta_agrees_with_its_tree():
    tree, table = CORPUS / "cafta" / "MHTGR.ftp", CORPUS.parent / "corpus2" / "cafta" / "MHTGR.csv"
    if not (tree.exists() and table.exists()):
        pytest.skip("the corpus is absent")
    overlaid = ftconv.load(tree, data=table).basic_events
    for name, event in ftconv.load(tree).basic_events.items():
        assert overlaid[name].where.file == str(table)
        assert overlaid[name].value == near(event.value, 1e-3)  # the tree has four digits
        assert overlaid[name].initiator == event.initiator


FULL = """Tag,PFD (%),Failure rate,Unit,MTTR_d,frequency,Description
A,2.5,,,,,pump
B,,120,FIT,3,,valve
7,,0.25 per year,,,,fan
IE,,,,,1.5,trip"""


HARMLESS = {
    "the unit is said twice": ["PFD + %", ") + %", "2.5 + %", ", + %", "120 + FIT"],
    "a unit needs no brackets": ["( ->", ") ->"],
    "a rate is a failure rate": ["Failure ->"],
    "an empty cell ends the row": ["Description + ,", "pump + ,", "valve + ,", "fan + ,", "trip + ,"],
}


def test_no_token_of_a_table_is_lost():
    silent = silent_changes(FULL, read, [",", ",3", " FIT", " years", "%", "\nA,0.75"])
    assert sorted(change for change, _ in silent) == sorted(itertools.chain(*HARMLESS.values()))


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("name,rate,Mission time\nA,1e-3,24", -math.expm1(-0.024)),
        ("Tag,MTBF,Mission time (days)\nA,1000,1", -math.expm1(-0.024)),
        ("name,rate,mission_time\nA,1e-3,", failing(1e-3)),
        ("name,Value,Exposure time\nA,1e-3/h,1 d", -math.expm1(-0.024)),
        ("name,rate,mttr,Mission time\nA,0.1,10,5", 0.5 * -math.expm1(-1)),
        ("name,weibull_shape,weibull_scale,Mission time\nA,2,100,50", -math.expm1(-0.25)),
        ("name,probability,Mission time\nA,0.3,24", 0.3),
    ],
)
def test_an_events_own_mission_time_is_applied(table, expected):
    assert value_of(read(table)) == near(expected)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("name,Mission time\nA,24", "give the rate beside it"),
        ("name,rate,Mission time\nA,1e-3,0", "must be above 0"),
        ("name,mttf,Mission time,unit\nA,1e5,2,years", "it is not clear whether 'years' applies to 'mttf'"),
    ],
)
def test_a_mission_time_that_cannot_be_applied_is_refused(table, words):
    with pytest.raises(ftconv.InputError, match=words):
        read(table)


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("name,rate\nA,0.1 per reactor-year", failing(0.1 / 8760)),
        ("name,rate\nA,0.1 p.a.", failing(0.1 / 8760)),
        ("name,rate (p.a.)\nA,0.1", failing(0.1 / 8760)),
        ("name,rate\nA,2x10^-6", failing(2e-6)),
        ("name,rate\nA,2.5 \u00d7 10⁻² /yr", failing(0.025 / 8760)),
        ("name,q\nA,2*10^-6", 2e-6),
        ("name,mttf\nA,50 khrs", failing(2e-5)),
        ("name,Annual failure rate\nA,0.1", failing(0.1 / 8760)),
        ("name,Hourly failure rate\nA,1e-5", failing(1e-5)),
    ],
)
def test_spellings_with_one_meaning_are_read(table, expected):
    assert value_of(read(table)) == near(expected)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("name,Probability (1e-3)\nA,0.2", "may be a factor, a divisor or an example"),
        ("name,Annual failure rate (FIT)\nA,2", "two units"),
        ("name,rate\nA,2x10^-6.5", "not a known unit"),
    ],
)
def test_spellings_with_several_meanings_are_refused(table, words):
    with pytest.raises(ftconv.InputError, match=words):
        read(table)
