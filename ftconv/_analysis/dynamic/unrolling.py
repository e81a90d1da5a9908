"""Loops of gates, which come of dependents that can set off their own triggers."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import networkx as nx

from ftconv._errors import Location, bad_input, some
from ftconv._model.model import Gate, Model, unused_name
from ftconv._model.trees.formula import MONOTONE_CONNECTIVES, Formula, Term, substitute, subterms


def unroll(
    model: Model, dependents: Collection[str], redefined: Mapping[str, Location], taken: set[str]
) -> None:
    """Change each loop so that nothing fails without a first cause. Each passes one of the `dependents`."""
    graph = nx.DiGraph((gate, name) for gate in model.gates for name in model.inputs_of(gate))
    for members in nx.strongly_connected_components(graph):
        if len(members) > 1 or any(graph.has_edge(name, name) for name in members):
            loop = [model.gates[name] for name in sorted(members)]
            _check(loop, redefined)
            _unroll(model, loop, [gate for gate in loop if gate.name in dependents], taken)


def _check(loop: list[Gate], redefined: Mapping[str, Location]) -> None:
    for gate in loop:
        formulas = [term for term in subterms(gate.formula) if isinstance(term, Formula)]
        negates = any(formula.connective not in MONOTONE_CONNECTIVES for formula in formulas)
        if negates or gate.name in redefined:
            what = "has negation" if negates else "is set by an event tree or a phase"
            raise bad_input(
                f"the gate '{gate.name}' {what}, and lies in a loop of functional dependencies"
                f" ({some([each.name for each in loop])}); write those as OR gates",
                gate.where,
            )


def _unroll(model: Model, loop: list[Gate], dependents: list[Gate], taken: set[str]) -> None:
    """Each round fails a further dependent or changes nothing, so there are as many rounds as dependents."""
    before: dict[str, Term] = {gate.name: False for gate in dependents}
    for _ in dependents:
        copies = {gate.name: unused_name(f"[{gate.name}]", taken) for gate in loop}
        inputs: dict[str, Term] = {**copies, **before}
        for gate in loop:
            name = copies[gate.name]
            model.gates[name] = Gate(name, _with_inputs(gate.formula, inputs), where=gate.where)
        before = {gate.name: copies[gate.name] for gate in dependents}
    for gate in dependents:
        model.gates[gate.name] = replace(gate, formula=before[gate.name])


def _with_inputs(term: Term, inputs: Mapping[str, Term]) -> Term:
    return substitute(term, lambda name: inputs.get(name, name))
