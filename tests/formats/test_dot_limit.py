import pytest

from ftconv._formats.dot import syntax
from ftconv._input import limits

from support import model_of, problems_of

GRAPHS = [
    ("in -> a; a -> b\nb -> out", 3),
    ("in -> {a b c} -> {d e} -> out", 11),
    ("in -> a, b -> c, d, e -> out", 11),
    ('in -> subgraph s { rank=same; node [q=0.1] a "a" { b:n:e -> c } } -> out', 7),
    ('in -> {"a" + "b" [label="x -> y]", xlabel=<<b>--</b>>]} /* -> z */ -> out // -> z', 2),
    ("in -> {node1 graphic edge-1 subgraphs} -> out", 8),
]


@pytest.mark.parametrize(("body", "edges"), GRAPHS)
def test_a_graph_at_the_limit_is_read_and_each_graph_counts_alone(body, edges, monkeypatch):
    monkeypatch.setattr(limits, "MOST_EDGES", edges)
    model = model_of(f"digraph one {{ {body}\n}} digraph two {{ {body}\n}}", "dot")
    assert [len(diagram.edges) for diagram in model.diagrams.values()] == [edges, edges]


@pytest.mark.parametrize(("body", "edges"), GRAPHS)
def test_one_edge_more_is_refused_before_parsing(body, edges, monkeypatch):
    monkeypatch.setattr(limits, "MOST_EDGES", edges - 1)
    monkeypatch.delattr(syntax, "_tree")
    (problem,) = problems_of(f"digraph {{ {body}\n}}", "dot")
    assert f"more edges than the limit of {edges - 1}" in problem


def test_reopened_subgraphs_count_with_all_their_nodes(monkeypatch):
    monkeypatch.setattr(limits, "MOST_EDGES", 5)
    (problem,) = problems_of("digraph { subgraph s {a b c} in -> subgraph s {} -> out }", "dot")
    assert "more edges than the limit" in problem
