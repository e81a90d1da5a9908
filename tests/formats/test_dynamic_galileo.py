"""Galileo's dynamic gates, and the points on which its tools differ."""

import pytest

from ftconv._model.trees.formula import Connective, Formula

from support import call, model_of, problems_of, warnings_of

EVENTS = "A lambda=1 dorm=0; B lambda=2 dorm=0; X lambda=3 dorm=0;"


def galileo(gates, events=EVENTS):
    return model_of(f"toplevel T;\n{gates}\n{events}", "dft")


def rules_of(model):
    return [(rule.kind, rule.inputs, rule.probability) for rule in model.dependencies.values()]


@pytest.mark.parametrize(
    ("keywords", "connective"),
    [("pand PAND pand-incl pand<=", "pand"), ("por por-incl por<=", "por"), ("csp wsp spare", "spare")],
)
def test_the_spellings_of_a_dynamic_gate(keywords, connective):
    for keyword in keywords.split():
        model = galileo(f'"T" {keyword} "B" "A";')
        assert model.gates["T"].formula == Formula(Connective(connective), ("B", "A"))
        assert not model.warnings


@pytest.mark.parametrize(
    ("keyword", "kind", "probability"),
    [("fdep", "fdep", 1), ("pdep=0.25", "fdep", 0.25), ("PDEP = 0.5", "fdep", 0.5), ("mutex", "mutex", 1)],
)
def test_a_dependency_is_no_gate_even_where_it_is_listed(keyword, kind, probability):
    for listed in ("", "D"):
        model = galileo(f"T or A {listed} B; D {keyword} X A B;")
        assert rules_of(model) == [(kind, ("X", "A", "B"), probability)]
        assert (list(model.gates), model.inputs_of("T"), model.warnings) == (["T"], ["A", "B"], [])


@pytest.mark.parametrize("keyword", ["and", "2of3", "pand"])
def test_a_listed_dependency_gets_a_warning_where_tools_differ(keyword):
    model = galileo(f"T {keyword} A D B; D fdep X A;")
    assert model.inputs_of("T") == ["A", "B"]
    assert "m.dft:2: 'T' lists 'D', which has no output" in warnings_of(model)


def test_a_seq_is_a_gate_too_only_where_it_is_used():
    beside = galileo("T and A B; S seq A B;")
    assert (rules_of(beside), list(beside.gates), beside.warnings) == ([("seq", ("A", "B"), 1)], ["T"], [])
    for gates, name in (("T or S X; S seq A B;", "S"), ("T seq A B;", "T")):
        used = galileo(gates)
        assert rules_of(used) == rules_of(beside)
        assert used.gates[name].formula == Formula(Connective.AND, ("A", "B"))
        assert "is read as in DFTCalc" in warnings_of(used)


@pytest.mark.parametrize(
    ("gates", "data", "dormancy", "warning"),
    [
        ("T csp A B;", "", 0, "taken as cold, as csp says: 'B'"),
        ("T hsp A B;", "", 1, "taken as hot: 'B'"),
        ("T wsp A B;", "", 1, "taken as hot: 'B'"),
        ("T csp A G; G or B;", "", 0, "taken as cold, as csp says: 'B'"),
        ("T csp A G; G hsp X B;", "", 1, "taken as hot: 'B'"),
        ("T and G H; G csp A B; H hsp X B;", "", 1, "taken as hot: 'B'"),
        ("T csp A B;", "dorm=0.5", 0.5, "another dorm, which is used: 'B'"),
        ("T hsp A B;", "dorm=0", 0, "another dorm, which is used: 'B'"),
        ("T wsp A B;", "dorm=0.5", 0.5, ""),
        ("T hsp A B;", "dorm=1", 1, ""),
        ("T pand A B;", "dorm=0.5", None, ""),
        ("T and A B;", "dorm=7", None, ""),
    ],
)
def test_the_dormancy_of_a_spare(gates, data, dormancy, warning):
    model = galileo(gates, f"A lambda=1; X lambda=3 dorm=0; B lambda=2 {data};")
    assert model.basic_events["B"].dormancy == dormancy
    assert warning in warnings_of(model)
    assert len(model.warnings) == bool(warning)


@pytest.mark.parametrize(
    ("gates", "words"),
    [
        ("T pand-excl A B;", "pand-excl takes inputs that fail together as out of order"),
        ("T por< A B;", "never fail together, write por"),
        ("T and A B; D pdep X A;", "no probability"),
        ("T and A B; D pdep=1.5 X A;", "dependency 'D': its probability is 1.5"),
        ("T and A B; D fdep X;", "two or more"),
        ("T and A B; D rdep=2 X A;", "rdep models maintenance or changing rates"),
        ("T and A B; D 2insp4 A;", "2insp4 models maintenance"),
        ("T and A B; D seq A B A;", "lists 'A' twice"),
        ("T and A B; D fdep X A; E fdep D B;", "'D' has no output"),
        ("T and A B; D fdep X A; D fdep X B;", "another dependency is called 'D'"),
        ("T and A B; D fdep X A; D or A B;", "a dependency has this name too"),
        ("T and A B; D fdep X A; D lambda=1;", "a dependency has this name too"),
        ("T csp A B B;", "lists 'B' twice"),
        ("T and G H; G csp A B; H csp A X;", "both start with 'A'"),
        ("T wsp A C; C lambda=1 dorm=2;", "event 'C': its dorm is 2"),
        ("T wsp A C; C lambda=1 dorm=1 dorm=0;", "another dorm too"),
        ("T pand A B C pdep=0.5 X A;", "end each"),
    ],
)
def test_what_is_refused(gates, words):
    (problem,) = problems_of(f"toplevel T;\n{gates}\n{EVENTS}", "dft")
    assert problem.startswith("m.dft:2:")
    assert words in problem


def test_validate_counts_what_is_dynamic(tmp_path):
    (tmp_path / "m.dft").write_text(f"toplevel T; T pand A B; D fdep X A; E mutex A B; {EVENTS}")
    assert "3 basic events, 1 dynamic gate, 2 dependencies." in call("validate", tmp_path / "m.dft").stdout
