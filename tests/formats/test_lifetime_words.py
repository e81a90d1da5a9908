"""Lognormal, normal and gamma lifetimes, typed as attributes."""

import json

import pytest
from scipy import stats

import ftconv
from ftconv._output.conversion import converted

from support import model_of, near, problems_of, result_of

LAWS = {
    'lognormal_median="1 y", lognormal_sigma=0.7': stats.lognorm(0.7, scale=8760),
    'normal_mean="1 y", normal_sd="30 d"': stats.norm(8760, 720),
    "gamma_shape=2.5, gamma_scale=100, time_unit=days": stats.gamma(2.5, scale=2400),
    "gamma_shape=0.3, gamma_scale=9000": stats.gamma(0.3, scale=9000),
    "gamma_shape=3, gamma_scale=4000": stats.gamma(3, scale=4000),
}


def block(words):
    return model_of(f"digraph g {{ A [{words}]; in -> A -> out }}", "dot")


def written(model, format):
    data, warnings = converted(model, "out", format, False, None)
    return data.decode(), " ".join(map(str, warnings))


@pytest.mark.parametrize("words", LAWS)
def test_figures_over_time(words):
    law = LAWS[words]
    result = result_of(block(words), mission_time=7000, curve=2)
    assert result.probability.value == near(law.cdf(7000))
    assert result.time.failure_rate == near(law.pdf(7000) / law.sf(7000))
    assert result.time.mttf == pytest.approx(law.mean(), rel=1e-6)
    assert result.time.curve[0][1] == near(law.cdf(3500))


@pytest.mark.parametrize("format", ["dot", "json", "ft", "dft", "xml"])
@pytest.mark.parametrize("words", LAWS)
def test_a_lifetime_is_kept_or_told_as_frozen(words, format):
    text, warnings = written(block(words), format)
    in_galileo = words.startswith(("lognormal", "gamma_shape=3"))
    is_kept = format in ("dot", "json", "ft") or (format == "dft" and in_galileo)
    assert ("at the mission time" not in warnings) == is_kept
    result = result_of(model_of(text, format), mission_time=7000)
    assert result.probability.value == near(LAWS[words].cdf(7000 if is_kept else 8760))


def test_a_table_has_the_typed_figures():
    text, _ = written(block('lognormal_median="1 y", lognormal_sigma=0.7'), "csv")
    assert "lognormal_median,lognormal_sigma" in text
    assert "8760.0,0.7" in text


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("normal_mean=5, mttr=2", "needs a rate"),
        ("normal_mean=5, normal_sd=0", "above 0"),
        ("normal_mean=5, gamma_shape=2", "needs both normal_mean and normal_sd"),
        ("normal_mean=5, normal_sd=1, gamma_shape=2", "two different failure laws"),
        ("gamma_shape=20000, gamma_scale=1", "from 0.01 to 10,000"),
    ],
)
def test_what_is_no_law_is_refused(words, message):
    assert message in str(problems_of(f"digraph g {{ A [{words}]; in -> A -> out }}", "dot"))


def test_beside_another_law_a_word_is_a_note_as_in_the_first_release():
    model = block("q=0.1, lognormal_sigma=0.5")
    assert "'lognormal_sigma' has no effect beside q" in str(model.warnings[0])
    assert result_of(model).probability.value == near(0.1)


def test_a_word_that_a_json_model_keeps_as_a_note_stays_one():
    stored = json.loads(written(block("q=0.1"), "json")[0])
    stored["diagrams"][0]["nodes"][0]["style"] = [["normal_mean", "5"], ["normal_sd", "1"]]
    text, _ = written(model_of(json.dumps(stored), "json"), "dot")
    assert result_of(model_of(text, "dot")).probability.value == near(0.1)


@pytest.mark.parametrize(
    ("law", "second", "distribution"),
    [
        ("normal-lifetime", 900, lambda mean: stats.norm(mean, 900)),
        ("gamma-lifetime", 1.5, lambda scale: stats.gamma(1.5, scale=scale)),
    ],
)
def test_samples_of_an_uncertain_lifetime(law, second, distribution):
    first = {"op": "uniform-deviate", "arguments": [8000, 10000]}
    stored = json.loads(written(block("q=0.1"), "json")[0])
    stored["basic_events"][0]["value"] = {
        "op": law,
        "arguments": [first, second, {"op": "system-mission-time"}],
    }
    spread = result_of(model_of(json.dumps(stored), "json"), samples=2000).uncertainty
    assert spread.p05 == pytest.approx(distribution(9900).cdf(8760), rel=0.01)


@pytest.mark.parametrize(
    ("table", "probability", "is_passed_over"),
    [
        ("name,Normal mean (years),normal_sd [d]\nA,1,30\n", 0.5, False),
        ("name,probability,lognormal_sigma\nA,0.01,0.5\n", 0.01, True),
    ],
)
def test_a_table_gives_a_lifetime_unless_it_gives_another_law(table, probability, is_passed_over, tmp_path):
    (tmp_path / "g.dot").write_text("digraph g { in -> A -> out }")
    (tmp_path / "data.csv").write_text(table)
    model = ftconv.load(tmp_path / "g.dot", data=[tmp_path / "data.csv"])
    assert result_of(model).probability.value == near(probability)
    assert ("lognormal_sigma" in str(model.warnings)) == is_passed_over
