"""No target is called met that is not."""

import random

import pytest
from measure_oracle import random_system

import ftconv

from support import call, model_of

BARRIER = "Overfill = Demand * Trip\nDemand: frequency=0.1/yr\nTrip: rate=2500 FIT, test_interval=52 weeks"
PAIR = "Down = A * B\nA, B: mttf=500, mttr=20"  # down for 1/676 of the time
TRIP = "Trip = Valves + Logic\nValves = V1 * V2\nV1, V2: rate=1e-5, test_interval=1 y\nLogic: q=0.003"
MEASURES = ("pfd", "pfh", "mean-frequency", "per-flight-hour", "unavailability", "unreliability")
SHORTCUTS = [
    {},
    {"max_order": 1},
    {"cutoff": 1e-3},
    {"cut_sets": "none"},
    {"method": "rare-event", "cut_sets": "mocus", "max_order": 1},
    {"method": "mcub", "cutoff": 1e-4},
]


def analysed(text, target=None, **settings):
    return ftconv.analyze(model_of(text, "ft"), ftconv.Settings(target=target, **settings))


def check_of(text, target, **settings):
    [check] = analysed(text, target, **settings)[0].target.checks
    return check


@pytest.mark.parametrize(
    "seed", [*range(6), *(pytest.param(n, marks=pytest.mark.slow) for n in range(6, 90))]
)
@pytest.mark.parametrize("measure", MEASURES)
def test_no_verdict_is_contradicted_by_a_separate_integration(measure, seed):
    system = random_system(random.Random(f"verdict {measure} {seed}"), measure)
    truth = system.measure(measure)
    factors = (0.01, 0.7, 1 - 1e-4, 1 - 1e-9, 1 + 1e-9, 1 + 1e-4, 1.5)
    limits = [truth * factor for factor in factors if truth * factor < 0.9]
    targets = [*(f"{measure}<={limit!r}" for limit in limits), *map(repr, limits)]
    shortcut = SHORTCUTS[seed % len(SHORTCUTS)]
    results = analysed(system.text(), targets, **shortcut)
    named, bare = results[0].target.checks[: len(limits)], results[0].target.checks[len(limits) :]
    for limit, check, unnamed in zip(limits, named, bare, strict=True):
        assert check.verdict in ("met" if truth <= limit else "missed", "undecided")
        assert unnamed.verdict != "met" or truth <= limit
        is_flattered = truth < limit < (results[0].answer.over_whole_intervals or 0)
        if (
            "method" not in shortcut
            and not (results.caveats or is_flattered)
            and abs(limit / truth - 1) > 1e-5
        ):
            assert check.verdict != "undecided"


@pytest.mark.parametrize(
    ("text", "target", "verdict", "words"),
    [
        (BARRIER, 1e-4, "undecided", "write 'mean-frequency<=0.0001'"),
        (BARRIER, 1e-2, "met", "the frequency is at most 0.01"),
        (BARRIER, 1e-6, "missed", "the frequency is above 1e-06"),
        (BARRIER, "mean-frequency<=1e-3/yr", "missed", "the mean frequency is above 1e-3/yr"),
        (BARRIER, "mean-frequency<=1.3e-7/h", "met", "at most"),
        (BARRIER, "Overfill<=120 FIT", "missed", "above"),
        (BARRIER, "Overfill<=1 y", "undecided", "does not fit"),
        (BARRIER.replace("/yr", ""), "Overfill<=1/yr", "undecided", "have no unit"),
        (PAIR, "99.999%", "undecided", "write 'availability>=0.99999'"),
        (PAIR, "availability>=99.9%", "missed", "the availability is below 99.9%"),
        (PAIR, "availability>=99.85%", "met", "the availability is at least 99.85%"),
        (PAIR, "downtime<=13 h/yr", "met", "the downtime is at most"),
        (PAIR, "downtime<=770 min/yr", "missed", "the downtime is above"),
        (PAIR, "reliability>=0.2", "undecided", "there is no reliability"),
        (PAIR, "Down<=1e-5/yr", "undecided", "does not fit"),
        ("Top = A\nA: q=0.001", "reliability>=0.999", "met", "at least"),
        ("Top = A\nA: mttf=11 y", "mttf>=10 y", "met", "at least 10 y"),
        ("Top = A\nA: mttf=9 y", "mttf>=10 y", "missed", "below 10 y"),
        ("Top = A\nA: mttf=10 y", "mttf>=10 y", "undecided", "error of its integral"),
        (TRIP, "pfh<=1000 FIT", "met", "the PFH is at most"),
    ],
)
def test_verdicts(text, target, verdict, words):
    check = check_of(text, target)
    assert check.verdict == verdict
    assert words in check.reason


def test_the_worst_verdict_counts_and_the_model_adds_its_own():
    [result] = analysed(f"{TRIP}\ntarget pfh <= 1 FIT", ["pfd<=1e-2", "pfd<=1e-2"])
    assert [(check.measure, check.verdict) for check in result.target.checks] == [
        ("pfd", "met"),
        ("pfh", "missed"),
    ]
    assert (result.answer.measure, result.target) == ("pfd", ftconv.Target(1e-9, "missed"))


def test_a_target_on_a_gate_needs_that_as_a_top(write):
    text = f"{TRIP}\ntarget Valves <= 1e-3"
    assert analysed(text, tops=["Valves"])[0].target.verdict == "missed"
    for command in ("analyze", "validate"):
        done = call(command, write("m.ft", text))
        assert (done.returncode, "m.ft:5" in done.stderr, "name it with --top" in done.stderr) == (
            2,
            True,
            True,
        )


def test_a_part_does_not_meet_the_target_of_the_whole():
    results = analysed(f"{TRIP}\ntarget pfd <= 3e-3", tops=["Valves"])
    assert results[0].target is None
    assert "'pfd<=3e-3' is not judged" in results.warnings[0]


def test_a_target_that_points_the_wrong_way_has_a_warning():
    assert "check its <=" in analysed(PAIR, "availability<=99.9%").warnings[0]


def test_an_unknown_name_is_refused_with_its_line_but_leaves_a_dot_file_open():
    with pytest.raises(ftconv.InputError, match=r":5: the target 'PFD<=1' names .*did you mean 'pfd'"):
        analysed(f"{TRIP}\ntarget PFD <= 1")
    results = ftconv.analyze(
        model_of('digraph { target="MTBF >= 1000 h"; in -> A -> out; A [q=0.1] }', "dot")
    )
    assert (results[0].probability.value, results[0].target) == (0.1, None)
    assert "is not judged" in results.caveats[0]


@pytest.mark.parametrize(
    ("text", "settings", "words"),
    [
        (f"mission_time 5 h\n{TRIP}", {}, "shorter than the test interval"),
        (f"mission_time 5 h\n{BARRIER}", {"measure": "probability"}, "shorter than the test interval"),
        ("flight_time 10 h\nTop = M\nM: rate=1e-6, test_interval=9.9 h", {}, "middle of a flight"),
        ("Top = A * B\nA: q=0.01\nB: rate=250", {}, "FIT"),
        ("Top = D * A + B\nD: frequency=0.1\nA, B: q=0.01", {}, "without an initiating event"),
        ("param T = 1 y\nTop = A\nA: rate=1e-6, test_interval=T", {"overrides": {"T": 2}}, "another unit"),
        ("Top = A * B\nA, B: rate=5e-5, ccf=G, beta=0.1", {}, "far too low"),
        ("Top = A * B * D\nD: frequency=1\nA, B: rate=5e-5, ccf=G, beta=0.1", {}, "far too low"),
        ("Top = A * B\nA, B: rate=5e-5, test_interval=8736, ccf=G, beta=0.1", {}, "far too low"),
    ],
)
def test_nothing_is_met_beside_a_caveat(text, settings, words):
    results = analysed(text, 0.8, **settings)
    assert results[0].target.verdict == "undecided"
    assert words in results.caveats[0] and set(results.caveats) <= set(results.warnings)
    assert analysed(text, 0.0, **settings)[0].target.verdict == "missed"


def test_a_caveat_of_one_top_leaves_another_met():
    results = analysed("One = A\nTwo = B\nA: rate=1e-6, test_interval=2 y\nB: q=0.01", 0.1)
    assert [result.target.verdict for result in results] == ["undecided", "met"]


@pytest.mark.parametrize(
    ("logic", "measure", "scale"),
    [
        ("Top = A", "pfd", 1),
        ("Top = A * D\nD: frequency=2/yr", "mean-frequency", 2),
        ("Top = A\nflight_time 5 h", "per-flight-hour", 1 / 5),
    ],
)
def test_a_mission_that_flatters_the_mean_meets_no_limit_that_whole_intervals_miss(logic, measure, scale):
    """Over one and a half intervals the mean is 4.2e-4, and over one 5e-4."""
    text = f"mission_time 1500 h\n{logic}\nA: rate=1e-6, test_interval=1000 h"
    verdicts = [check_of(text, f"{measure}<={limit * scale}").verdict for limit in (4e-4, 4.5e-4, 6e-4)]
    assert verdicts == ["missed", "undecided", "met"]


def test_a_tested_event_that_a_substitution_brings_in_decides_nothing_by_one_instant(write):
    substitution = (
        '<opsa-mef><define-substitution name="s"><hypothesis><basic-event name="B"/></hypothesis><source>'
        '<basic-event name="B"/></source><target><basic-event name="C"/></target>'
        "</define-substitution></opsa-mef>"
    )
    tree = write("m.ft", "T = A * B\nA: q=0.1\nB: q=0.01\nC: rate=1e-4, test_interval=8736")
    [result] = ftconv.analyze(
        ftconv.load(tree, write("s.xml", substitution)), ftconv.Settings(target="T<=1e-2")
    )
    assert (result.answer.measure, result.target.verdict) == ("pfd", "undecided")


def test_the_command_exits_with_1_for_the_target_of_the_model(write):
    assert call("analyze", write("met.ft", f"{TRIP}\ntarget pfd <= 1e-2")).returncode == 0
    done = call("analyze", write("missed.ft", f"{TRIP}\ntarget pfd <= 1e-3"))
    assert (done.returncode, done.stderr) == (1, "the target pfd<=1e-3 is missed\n")
    done = call(
        "analyze",
        write("bare.ft", BARRIER),
        "--target",
        "1e-4",
        "--target",
        "probability<=1",
        "--measure",
        "mean-frequency",
    )
    assert done.returncode == 1 and "write 'mean-frequency<=1e-4'" in done.stderr


@pytest.mark.parametrize(
    ("own", "settings"),
    [
        ("target Trip <= 2e-3", {"target": "pfh<=1e-5"}),
        ("target Trip <= 2e-3", {"measure": "pfh"}),
        ("", {"target": ["Trip<=2e-3", "probability<=1"]}),
        ("", {"target": [2e-3, "pfh<=1e-5"]}),
    ],
)
def test_another_measure_does_not_make_a_target_met_that_names_none(own, settings):
    """The PFDavg is 1.08e-2, and the probability at the mission time 6e-5."""
    text = f"Trip = A\nA: rate=2500 FIT, test_interval=52 weeks\n{own}"
    target = analysed(text, **settings)[0].target
    assert target.verdict == "undecided"
    assert any("the PFDavg is above" in check.reason for check in target.checks)


def test_a_measure_that_is_stated_with_the_target_decides():
    assert check_of(BARRIER, "Overfill<=1e-4", measure="probability").verdict == "met"


def test_a_limit_near_one_is_not_met_by_the_name_of_a_result():
    assert check_of(PAIR, "Down<=99.999%").verdict == "undecided"


def test_even_a_slightly_cut_interval_does_not_meet_a_limit():
    """Over one interval the mean is 5e-6, and four hours more take 0.4% off."""
    text = "mission_time 1004 h\nTop = A\nA: rate=1e-8, test_interval=1000 h"
    assert check_of(text, "pfd<=4.99e-6").verdict == "undecided"


def test_a_system_that_is_dead_does_not_meet_a_pfh():
    assert check_of("mission_time 20 y\nTop = A\nA: rate=1e-3/h", "pfh<=1e-5").verdict == "undecided"
