"""Gates from the logic graph: for a block diagram, and for a tree whose negations cancel."""

from dataclasses import replace

from ftconv._errors import OutputError
from ftconv._formats.codec import Lose
from ftconv._formats.convert.layering import plain_vote
from ftconv._logic.builder import Builder
from ftconv._logic.from_diagram import failure_of
from ftconv._logic.graph import Graph
from ftconv._logic.literals import TRUE, Literal, is_constant, literal_of, negated, node_of
from ftconv._logic.networks.as_gates import without_networks
from ftconv._logic.simplify import flatten, simplify
from ftconv._model.diagrams.diagram import BlockDiagram
from ftconv._model.model import Gate, Model, unused_name
from ftconv._model.trees.formula import DYNAMIC_CONNECTIVES, MONOTONE_CONNECTIVES, Formula, Term, subterms
from ftconv._walk import inputs_first

_MONOTONE = MONOTONE_CONNECTIVES | DYNAMIC_CONNECTIVES


def as_trees(model: Model, lose: Lose) -> Model:
    """The model with a fault tree in the place of each diagram."""
    if not model.diagrams:
        return model
    first_diagram = next(iter(model.diagrams))
    trees = replace(model.fork(), diagrams={}, name=model.name or first_diagram)
    taken = model.event_names()
    tops = [top for top in model.tops if top not in model.diagrams]
    for diagram in model.diagrams.values():
        wanted = f"{diagram.name}-fails" if diagram.name in taken else diagram.name
        top = unused_name(wanted, taken)
        tops.append(top)
        trees.gates |= gates_of(diagram, top, taken)
        trees.gates[top].label = diagram.label
    renamed = len(model.diagrams.keys() - tops)
    lose(renamed, "a top with the name of an event", "renamed")
    must_declare = model.declared_tops or trees.unused_gates() != tops
    trees.declared_tops = tops if must_declare else []
    return trees


def gates_of(diagram: BlockDiagram, top: str, taken: set[str]) -> dict[str, Gate]:
    """The fault tree of a plain diagram. The names of its inner gates are added to `taken`."""
    # Whatever a block is, an event or a gate, it is one variable here.
    graph = Graph(diagram.components())
    literals = {name: literal_of(node) for node, name in enumerate(graph.names)}
    failure = failure_of(diagram, graph, literals.__getitem__)
    return _gates(graph, {top: flatten(graph, without_networks(graph, failure))}, taken)


def without_negation(model: Model, lose: Lose) -> Model:
    """The model in AND, OR and vote gates. Raises OutputError if negation cannot be removed."""
    if not negating(model, list(model.gates)):
        return model
    builder = Builder(model)
    roots = {top: coherent_literal(builder, top, "this format") for top in model.tops if top in model.gates}
    gates = _gates(builder.graph, roots, {*model.gates, *model.basic_events})
    fate = "rewritten without it, under new names"
    lose(len(model.gates) - len(roots), "the inner gates of a tree with negation", fate)
    return replace(model, gates=gates, declared_tops=model.tops)


def coherent_literal(builder: Builder, top: str, target: str) -> Literal:
    """The literal of a top. Raises OutputError, naming a gate, if it has negation."""
    graph = builder.graph
    root = builder.top(top)
    if graph.is_coherent(root):
        return root
    simplified = simplify(graph, root)
    if graph.is_coherent(simplified):
        return simplified
    gate = _gate_to_blame(builder, top)
    within = "" if gate.name == top else f", under '{top}',"
    raise OutputError(
        f"{gate.where}: the gate '{gate.name}'{within} has negation, which {target} cannot store; write"
        " xml, json or ftp"
    )


def _gate_to_blame(builder: Builder, top: str) -> Gate:
    """A gate with negation under a top; if possible, one that constants have not cut off."""
    reached = builder.graph.literals_under(builder.top(top))
    gates = negating(builder.model, builder.model.under(top))
    for gate in gates:
        literal = builder.event(gate.name)
        if not is_constant(literal) and (literal in reached or negated(literal) in reached):
            return gate
    return gates[0]


def negating(model: Model, names: list[str]) -> list[Gate]:
    """Those of the names that are gates with a connective that negates."""
    gates = [model.gates[name] for name in names if name in model.gates]
    return [gate for gate in gates if any(map(_negates, subterms(gate.formula)))]


def _negates(term: Term) -> bool:
    return isinstance(term, Formula) and term.connective not in _MONOTONE


def _gates(graph: Graph, roots: dict[str, Literal], taken: set[str]) -> dict[str, Gate]:
    """Gates for coherent literals, tops first. Inner ones are numbered after their top."""
    names: dict[Literal, str] = {}
    gates: dict[str, Gate] = {}

    def is_unnamed_gate(literal: Literal) -> bool:
        return bool(graph.inputs[node_of(literal)]) and literal not in names

    def unnamed_gates_below(literal: Literal) -> list[Literal]:
        _, inputs = graph.threshold(literal)
        return [below for below in reversed(inputs) if is_unnamed_gate(below)]

    def term(literal: Literal) -> Term:
        if is_constant(literal):
            return literal == TRUE
        return names.get(literal) or graph.names[node_of(literal)]

    for top, root in roots.items():
        if not is_unnamed_gate(root):
            gates[top] = Gate(top, term(root))
            continue
        root_first = inputs_first([root], unnamed_gates_below)[::-1]
        names[root] = top
        for number, literal in enumerate(root_first[1:], start=1):
            names[literal] = unused_name(f"{top}-{number}", taken)
        for literal in root_first:
            k, inputs = graph.threshold(literal)
            gates[names[literal]] = Gate(names[literal], plain_vote(k, list(map(term, inputs))))
    return gates
