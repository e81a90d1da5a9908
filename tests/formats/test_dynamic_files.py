"""Dynamic gates and dependencies in each format that holds them, and in those that do not."""

import json
import math
import random
from dataclasses import replace

import jsonschema
import pytest
from fuzz import exercise

import ftconv
from ftconv._model.trees.formula import Connective, Formula
from ftconv._output.conversion import converted

from support import model_of, near, problems_of, result_of, schema, warnings_of
from token_rule import silent_changes, variants

EVERYTHING = """param d = 0.25
T = S + P + O + M * N
S = spare(A, B)
P = pand(C, D)
O = por(D, C)
Cause = X + Y
fdep Cause: C, D, probability=d, name=Supply, label="shared"
fdep X: A
seq M, N
mutex X, Y
wake M: W
A, C, D, M, N, X, Y: rate=0.5/h
B: rate=2/h, dorm=d
W: rate=3/h, dorm=0
"""
GALILEO = """toplevel T;
T or S P O M;
S wsp A B;
P pand C D;
O por D C;
F pdep=0.25 X C D;
G fdep X A;
Q seq M N;
U mutex X N;
B lambda=2 dorm=0.5;
A prob=0.5; C prob=0.5; D prob=0.5; M prob=0.5; N prob=0.5; X prob=0.5;
"""


def written(model, format):
    return converted(model, "out", format, False, None)[0]


def rules_of(model):
    return {name: (rule.kind, rule.inputs) for name, rule in model.dependencies.items()}


def test_equations_say_everything():
    model = model_of(EVERYTHING, "ft")
    assert (model.tops, model.warnings) == (["T"], [])
    assert model.gates["O"].formula == Formula(Connective.POR, ("D", "C"))
    assert rules_of(model) == {
        "Supply": ("fdep", ("Cause", "C", "D")),
        "fdep(X, A)": ("fdep", ("X", "A")),
        "seq(M, N)": ("seq", ("M", "N")),
        "mutex(X, Y)": ("mutex", ("X", "Y")),
        "wake(M, W)": ("standby", ("M", "W")),
    }
    assert model.dependencies["Supply"].probability == model.basic_events["B"].dormancy
    assert model.basic_events["W"].dormancy == 0


def test_a_formula_in_or_around_a_dynamic_gate_becomes_a_gate():
    model = model_of("T = X + pand(A + B, C) * pand(A + B, C)\nA, B, C, X: rate=1/h", "ft")
    assert (model.tops, model.warnings) == (["T"], [])
    assert model.gates['pand("A + B", C)'].formula == Formula(Connective.PAND, ("A + B", "C"))
    assert model.gates["A + B"].formula == Formula(Connective.OR, ("A", "B"))


@pytest.mark.parametrize("format", ["ft", "json"])
def test_round_trip(format):
    long = f'T = pand(a, b + c)\nseq {", ".join(f"event_{n}" for n in range(20))}: name="a long one"'
    for text, kind in ((EVERYTHING, "ft"), (GALILEO, "dft"), (long, "ft")):
        model = model_of(text, kind)
        back = model_of(written(model, format), format)
        assert replace(back, declared_tops=back.tops) == replace(model, declared_tops=model.tops)
        jsonschema.validate(json.loads(written(model, "json")), schema("model"))


def test_round_trip_through_galileo():
    model = model_of(EVERYTHING.replace("wake M: W", "").replace("W: rate=3/h, dorm=0", ""), "ft")
    back = model_of(first := written(model, "dft"), "dft")
    assert (rules_of(back), back.gates["S"], back.warnings) == (rules_of(model), model.gates["S"], [])
    assert (back.dependencies["Supply"].probability, back.basic_events["B"].dormancy) == (0.25, 0.25)
    assert written(back, "dft") == first
    used_seq = model_of("toplevel T; T seq A B; A lambda=1; B lambda=2;", "dft")
    assert model_of(written(used_seq, "dft"), "dft") == used_seq


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("G = csp(a, b)", "write spare(A, B)"),
        ("G = a + fdep(a, b)", "like fdep Trigger: A, B"),
        ("fdep a, b: c", "like fdep Trigger: A, B"),
        ("fdep a", "like fdep Trigger: A, B"),
        ("pdep a: b", "probability=0.2"),
        ("seq a: b", "like seq A, B, C"),
        ("mutex a", "two or more"),
        ("seq a, b: q=0.5", "seq takes no q"),
        ("fdep a: b, q=0.5, p=0.5", "given twice"),
        ("fdep a: b, q=2", "its probability is 2"),
        ("fdep a: b, q=2 FIT", "probability"),
        ('fdep a "text": b', "label="),
        ("c: rate=1, dorm=-1", "its dorm is -1"),
        ("c: rate=1, dorm=exp(-mission_time / 1 h)", "changes with time"),
        ("c: rate=1, dorm=nothing", "'nothing' is not defined"),
        ("c: house=true, dorm=0", "takes no dorm"),
    ],
)
def test_bad_equations(line, words):
    (problem,) = problems_of(f"T = a * b\n{line}\na, b: rate=1", "ft")
    assert problem.startswith("m.ft:2:")
    assert words in problem


def test_a_dormancy_that_is_missing_or_idle_gets_a_warning():
    warnings = warnings_of(
        model_of("T = spare(A, B, C) + D\nA, B: rate=1\nC: q=0.1\nD: rate=1, dorm=0", "ft")
    )
    assert (
        "m.ft:2: these spares have no dorm, and so fail at their full rate while they wait: 'B';" in warnings
    )
    assert "m.ft:4: dorm has no effect on events that are not under a spare gate: 'D'" in warnings


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"gates": [{"name": "T", "formula": {"op": "pand", "inputs": [True]}}]}, "cannot be nested"),
        (
            {"gates": [{"name": "T", "formula": {"op": "or", "inputs": [{"op": "por", "inputs": ["a"]}]}}]},
            "cannot be nested",
        ),
        ({"dependencies": [{"name": "D", "kind": "rdep", "inputs": ["a", "b"]}]}, "'rdep' is unknown"),
        (
            {"dependencies": [{"name": "D", "kind": "seq", "inputs": ["a", "b"], "probability": 0.5}]},
            "takes no probability",
        ),
    ],
)
def test_bad_json(fields, words):
    (problem,) = problems_of(json.dumps({"schema": "ftconv-model/1", **fields}), "json")
    assert words in problem


def test_files_share_their_dependencies(tmp_path):
    (tmp_path / "a.dft").write_text("toplevel T; T csp A B; A lambda=1;")
    (tmp_path / "b.ft").write_text("fdep Power: A\nPower = X * Y\nB, X, Y: rate=1")
    model = ftconv.load(tmp_path / "a.dft", tmp_path / "b.ft")
    assert (model.tops, model.basic_events["B"].dormancy) == (["T"], 0)
    assert rules_of(model) == {"fdep(Power, A)": ("fdep", ("Power", "A"))}


@pytest.mark.parametrize("format", ["xml", "ftp", "mard", "dot", "tree-csv"])
def test_a_static_format_refuses_by_name(format):
    with pytest.raises(ftconv.OutputError, match=r"m\.ft:3: the spare gate 'S' on 'A', 'B' is dynamic"):
        written(model_of(EVERYTHING, "ft"), format)
    with pytest.raises(ftconv.OutputError, match=r"m\.ft:2: the mutex dependency 'U' on 'A', 'B'"):
        written(model_of("T = A * B\nmutex A, B: name=U\nA, B: rate=1", "ft"), format)


def test_a_workbook_says_why_it_has_only_the_events():
    _, (first, *_) = converted(model_of(EVERYTHING, "ft"), "out", "xlsx", False, None)
    assert "such as 'S'; 8 were found, so only the event table is written" in first


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("T = pand(A, C)\nC: rate=1, mttr=1", "the failure law of 'C'"),
        ("T = pand(A, B) * not A", "'T' has negation"),
        ("T = pand(A, H)\nH: house=true", "'H' puts a constant"),
        ("T = A + C\nwake A: C\nC: weibull_shape=2, weibull_scale=1, dorm=0", "'C' has no constant failure"),
        ("T = A * B * C\nwake A: C\nwake B: C\nC: rate=1, dorm=0", "'C' also waits for something else"),
        ("T = A + C\nwake T: C\nC: rate=1, dorm=0", "'C' is a part of its own trigger"),
        ("T = spare(A, B)\nfdep C: T\nC: rate=1", "its dependent 'T' is a spare gate"),
    ],
)
def test_what_galileo_refuses(text, words):
    with pytest.raises(ftconv.OutputError, match=words):
        written(model_of(f"{text}\nA, B: rate=1", "ft"), "dft")


def test_a_standby_pair_is_a_spare_gate_in_galileo():
    model = model_of("T = B * A\nwake A: B\nA: rate=1\nB: rate=1, dorm=0.5", "ft")
    assert b'"T" wsp "A" "B";\n"A" lambda=1.0 dorm=1;\n"B" lambda=1.0 dorm=0.5;' in written(model, "dft")


def stages(*rates):
    """The probability at time 1 that stages of these distinct rates have all passed."""
    weights = [math.prod(other / (other - rate) for other in rates if other != rate) for rate in rates]
    return 1 - sum(weight * math.exp(-rate) for weight, rate in zip(weights, rates, strict=True))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("T = A * S\nwake A: S\nS: rate=2, dorm=0", stages(1, 2)),
        ("T = 2 of (A, B, S)\nShort = A + B\nwake Short: S\nS: rate=1, dorm=0.5", stages(2.5, 2)),
        (
            "T = 2 of (A, B, S)\nShort = A + B\nwake Short: S\nfdep Short: S, q=0.25\nS: rate=2, dorm=0",
            0.25 * stages(2) + 0.75 * stages(2, 3),
        ),
        ("T = A * G\nG = R + S\nwake A: G\nR, S: rate=2, dorm=0", stages(1, 4)),
        ("T = A * B\nfdep X: T\nX: rate=3", 1 - math.exp(-3) * (1 - stages(1) ** 2)),
        ("T = por(A, B)", stages(2) / 2),
        ("T = A + B\nmutex A, B", stages(2)),
    ],
)
def test_storm_finds_the_same_meaning(text, expected, tmp_path):
    stormpy, dft = pytest.importorskip("stormpy"), pytest.importorskip("stormpy.dft")
    (tmp_path / "m.dft").write_bytes(written(model_of(f"{text}\nA, B: rate=1", "ft"), "dft"))
    tree = dft.prepare_for_analysis(dft.load_dft_galileo_file(str(tmp_path / "m.dft")))
    assert dft.analyze_dft(tree, stormpy.parse_properties('Pmin=? [F<=1 "failed"]')) == [near(expected, 1e-6)]


def random_equations(chance):
    events = list("ABCDEF")
    names, lines = list(events), ["mission_time 1 h"]
    for number in range(chance.randint(1, 4)):
        word = chance.choice(["and", "and", "or", "pand", "por", "spare"])
        inputs = chance.sample(events if word == "spare" else names, chance.randint(2, 3))
        lines.append(f"G{number} = {word}({', '.join(inputs)})")
        names.append(f"G{number}")
    forms = ["fdep {}: {}", "fdep {}: {}, q=0.3", "wake {}: {}", "wake {}: {}", "seq {}, {}", "mutex {}, {}"]
    lines += [chance.choice(forms).format(*chance.sample(names, 2)) for _ in range(chance.randint(1, 2))]
    lines += [f"{name}: rate={chance.choice([0.5, 2])}, dorm={chance.choice([0, 0.5, 1])}" for name in events]
    return "\n".join([*lines, f"top {names[-1]}"])


@pytest.mark.slow
def test_galileo_keeps_the_figures_of_random_trees():
    compared = 0
    for seed in range(150):
        text = random_equations(random.Random(seed))
        try:
            model = model_of(text, "ft")
            before, content = result_of(model, cut_sets="none").probability, written(model, "dft")
        except (ftconv.InputError, ftconv.OutputError):
            continue
        after = result_of(content, "dft", cut_sets="none").probability
        assert (after.lower, after.upper) == pytest.approx((before.lower, before.upper), abs=1e-9), text
        compared += 1
    assert compared > 100


def test_no_token_of_dynamic_galileo_is_passed_over():
    assert silent_changes(GALILEO, lambda text: model_of(text, "dft"), [" zz", " 7"]) == []


def test_no_token_of_dynamic_equations_is_passed_over():
    text = "T = pand(A, B)\nfdep A: B, C, q=0.5, name=D\nwake A: C\nseq A, B\nC: rate=1, dorm=0.5"
    silent = silent_changes(text, lambda text: model_of(text, "ft"), [" zz", " 7"])
    assert {change for change, _ in silent} == {", ->"}  # commas between data are optional


@pytest.mark.slow
@pytest.mark.parametrize(("format", "text"), [("dft", GALILEO), ("ft", EVERYTHING)])
def test_an_altered_file_gives_only_our_own_errors(format, text):
    altered = [variant for _, _, variant in variants(text, [" T", " A", " F"])]
    for variant in random.Random(1).sample(altered, 40):
        exercise(format, variant.encode())
