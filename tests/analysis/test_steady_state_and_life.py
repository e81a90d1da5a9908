"""The steady state of repairable systems, and the B10 life of the others."""

import json
import math

import jsonschema
import pytest
from scipy import stats

from support import call, model_of, near, result_of, schema


def figures(body, **settings):
    return result_of(model_of(f"digraph g {{ {body} }}", "dot"), **settings).time


@pytest.mark.parametrize("mission_time", [1, 8760])
@pytest.mark.parametrize(("rate", "repair"), [(1e-3, 0.1), (1e-12, 1), (5, 1e-9), (1e-9, 1e-9)])
def test_two_of_three(rate, repair, mission_time):
    down, up = rate / (rate + repair), repair / (rate + repair)
    body = f'A [rate="{rate}", repair_rate="{repair}", copies=3, need=2]; in -> A -> out'
    time = figures(body, mission_time=mission_time)
    unavailability = down**3 + 3 * down**2 * up
    frequency = 3 * up**2 * down * 2 * rate  # out of the states with one down
    assert time.unavailability == near(unavailability)
    assert time.availability == near(up**3 + 3 * up**2 * down)
    assert time.mtbf == near(1 / frequency)
    assert time.mean_down_time == near(unavailability / frequency)
    assert time.b10_life is None


def test_a_fixed_probability_adds_only_to_the_time_down():
    time = figures("A [mttf=90, mttr=10]; B [q=0.5]; in -> A -> B -> out")
    assert (time.availability, time.mtbf) == (near(0.45), near(200))
    assert "fixed probability" in time.notes[-1]


@pytest.mark.parametrize(
    ("other", "reason"), [("rate=0.1", "never repaired"), ("rate=0.1, test_interval=9", "no steady state")]
)
def test_without_a_steady_state_a_note_says_why(other, reason):
    time = figures(f"A [mttf=90, mttr=10]; B [{other}]; in -> {{A B}} -> out")
    assert (time.availability, time.unavailability, time.mtbf, time.mean_down_time) == (None,) * 4
    assert any(note.startswith("no steady state") and reason in note for note in time.notes)


def test_a_system_that_is_always_down_has_no_mtbf():
    time = figures("A [mttf=90, mttr=10]; B [q=1]; in -> A -> B -> out")
    assert (time.availability, time.mtbf) == (0, None)
    assert any(note.startswith("no MTBF") for note in time.notes)


@pytest.mark.parametrize(
    ("words", "hours"),
    [
        ("rate=0.001", -math.log(0.9) / 1e-3),
        ('rate="1e-200"', -math.log(0.9) / 1e-200),
        ("rate=0.001, copies=2", -math.log(1 - math.sqrt(0.1)) / 1e-3),
        ("weibull_shape=3, weibull_scale=500", 500 * (-math.log(0.9)) ** (1 / 3)),
        ("lognormal_median=900, lognormal_sigma=2", stats.lognorm(2, scale=900).ppf(0.1)),
        ("normal_mean=900, normal_sd=1", stats.norm(900, 1).ppf(0.1)),
        ("gamma_shape=0.5, gamma_scale=70", stats.gamma(0.5, scale=70).ppf(0.1)),
    ],
)
def test_b10_life(words, hours):
    time = figures(f"A [{words}]; in -> A -> out")
    assert time.b10_life == pytest.approx(hours, rel=1e-9)
    assert time.availability is None


@pytest.mark.parametrize("law", ["rate=0.1", "weibull_shape=2, weibull_scale=9"])
@pytest.mark.parametrize(
    ("rest", "reason"),
    [
        ("B [q=0.2]; in -> A -> B -> out", "from the start"),
        ("B [q=0.05]; in -> {A B} -> out", "never reaches 10%"),
    ],
)
def test_without_a_b10_life_a_note_says_why(law, rest, reason):
    time = figures(f"A [{law}]; {rest}")
    assert time.b10_life is None
    assert any(note.startswith("no B10 life") and reason in note for note in time.notes)


def test_an_mttf_with_common_causes_has_a_note():
    body = "A [rate=0.001, copies=2, ccf=c, beta=0.1]; B [rate=0.1]; in -> A -> B -> out"
    time = figures(body, mission_time=10)
    with_shared_rate = 2 / 0.101 - 1 / 0.1019
    assert time.mttf == pytest.approx(with_shared_rate, rel=1e-4)
    assert len(time.notes) == 1
    assert "lengthens the MTTF" in time.notes[0]


@pytest.mark.parametrize(
    ("rest", "mttf", "words"),
    [
        ('B [rate="1e-5"]; in -> A -> B -> out', pytest.approx(18_253, abs=1), "many times too long"),
        ("in -> A -> out", None, "no MTTF"),
    ],
)
def test_shares_of_a_large_probability_give_no_figure_without_a_word(rest, mttf, words):
    """With B, the integral is 18,253 hours, and a shared rate gives 1,457."""
    time = figures(f"A [rate=0.001, copies=2, ccf=c, beta=0.1]; {rest}")
    on_mttf, b10_life, mission = time.notes
    assert time.mttf == mttf
    assert words in on_mttf
    assert "apply to a probability" in on_mttf
    assert "lengthens the B10 life" in b10_life
    assert "above 0.1 in 'c'" in mission


@pytest.mark.parametrize(("beta", "mttf"), [(0, 1500), (1, 1000)])
def test_a_probability_that_is_not_divided_keeps_its_mttf(beta, mttf):
    time = figures(f"A [rate=0.001, copies=2, ccf=c, beta={beta}]; in -> A -> out")
    assert time.mttf == pytest.approx(mttf)


@pytest.mark.slow
def test_every_output_has_the_steady_state(tmp_path):
    path = tmp_path / "g.dot"
    path.write_text("digraph g { A [mttf=99999, mttr=1, copies=2]; in -> A -> out }")
    assert "0.9999999999" in call("analyze", path).stdout.split("  Availability")[1]
    stored = json.loads(call("analyze", path, "--format", "json").stdout)
    jsonschema.validate(stored, schema("result"))
    assert stored["results"][0]["time"]["mean_down_time"] == near(0.5)
    assert "mean_down_time" in call("analyze", path, "--format", "csv").stdout
    assert call("report", path, "-o", tmp_path / "g.pdf").returncode == 0
    assert call("verify", tmp_path / "g.pdf").returncode == 0
