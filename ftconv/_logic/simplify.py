"""Rewriting a top into a smaller one with the same truth table.

Constants, repeated inputs and equal gates never arise: `Graph` folds them as gates are made.
Each rule takes a graph and a literal and returns a literal. As an OR is an AND with signs turned,
a rule that is stated for AND serves both.
"""

from collections import Counter
from collections.abc import Callable

from ftconv._logic.graph import Graph
from ftconv._logic.modules import independent_nodes
from ftconv._walk import inputs_first

_MOST_ROUNDS = 6


def simplify(graph: Graph, root: int, check: Callable[[], None] = lambda: None) -> int:
    """Apply the rules while they shrink the graph, then group what can form a module.

    `check` is called between rules, and may raise to stop the work.
    """
    root = flatten(graph, root)
    size = _size(graph, root)
    for _ in range(_MOST_ROUNDS):
        for rule in (absorb, factor, flatten, propagate):
            check()
            root = rule(graph, root)
        before, size = size, _size(graph, root)
        if size >= 0.98 * before:
            break
    return group_private(graph, fuse_twins(graph, flatten(graph, root)))


def flatten(graph: Graph, root: int) -> int:
    """a (b c) = a b c, where nothing else uses the inner gate."""
    nodes = graph.under(root)
    uses = _uses(graph, nodes)
    inner = {
        literal
        for node in nodes
        if graph.is_and(node)
        for literal in graph.inputs[node]
        if not literal & 1 and uses[literal >> 1] == 1 and graph.is_and(literal >> 1)
    }
    new = {0: 0}
    for node in nodes:
        if 2 * node in inner:
            continue
        inputs, pending = [], list(graph.inputs[node][::-1])
        while pending:
            if (literal := pending.pop()) in inner:
                pending += graph.inputs[literal >> 1][::-1]
            else:
                inputs.append(new[literal >> 1] ^ (literal & 1))
        new[node] = graph.like(node, inputs) if inputs else 2 * node
    return new[root >> 1] ^ (root & 1)


def absorb(graph: Graph, root: int) -> int:
    """a (a + b) = a, a (not a + b) = a b, and a (a b) = (a b)."""

    def absorbed(inputs: list[int]) -> list[int]:
        known, kept = set(inputs), []
        implied = {
            x for gate in inputs if not gate & 1 and graph.is_and(gate >> 1) for x in graph.inputs[gate >> 1]
        }
        for literal in [x for x in inputs if x not in implied]:
            terms = _alternatives(graph, literal)
            if len(terms) == 1:
                kept.append(literal)
            elif known.isdisjoint(terms):
                possible = [term for term in terms if term ^ 1 not in known]
                kept.append(literal if len(possible) == len(terms) else graph.any_of(possible))
        return kept

    return _each_and(graph, root, absorbed)


def propagate(graph: Graph, root: int) -> int:
    """a f(a) = a f(true), at any depth, where the AND gate is a module and so holds every use of a."""
    nodes = graph.under(root)
    uses = _uses(graph, nodes)
    owners = {
        literal >> 1: (node, literal & 1 ^ 1)
        for node in sorted(independent_nodes(graph, root))
        if graph.is_and(node)
        for literal in graph.inputs[node]
        if uses[literal >> 1] > 1
    }

    def replace(node: int, inputs: list[int]) -> int:
        for place, literal in enumerate(graph.inputs[node]):
            if literal >> 1 in owners and owners[literal >> 1][0] != node:
                inputs[place] = owners[literal >> 1][1] ^ (literal & 1)
        return 2 * node if tuple(inputs) == graph.inputs[node] else graph.like(node, inputs)

    return graph.mapped(root, replace) if owners else root


def factor(graph: Graph, root: int) -> int:
    """(a + b) (a + c) = a + b c."""

    def factored(inputs: list[int]) -> list[int]:
        sums = {x: terms for x in inputs if len(terms := _alternatives(graph, x)) > 1}
        if len(sums) < 2:
            return inputs
        holders: dict[int, list[int]] = {}
        for literal, terms in sums.items():
            for term in terms:
                holders.setdefault(term, []).append(literal)
        replaced: dict[int, int] = {}
        for sharing in sorted((found for found in holders.values() if len(found) > 1), key=len, reverse=True):
            if len(sharing := [literal for literal in sharing if literal not in replaced]) > 1:
                common = set(sums[sharing[0]]).intersection(*(sums[literal] for literal in sharing))
                rests = [graph.any_of([term for term in sums[x] if term not in common]) for x in sharing]
                whole = graph.any_of(
                    [*(term for term in sums[sharing[0]] if term in common), graph.all_of(rests)]
                )
                replaced |= dict.fromkeys(sharing, whole)
        return [replaced.get(literal, literal) for literal in inputs]

    return _each_and(graph, root, factored)


def fuse_twins(graph: Graph, root: int) -> int:
    """Inputs that stand together in several AND gates, and nowhere else, become one gate."""
    parents: dict[int, list[int]] = {}
    for node in graph.under(root):
        for literal in graph.inputs[node]:
            parents.setdefault(literal, []).append(node)
    twins: dict[tuple[int, ...], list[int]] = {}
    for literal, users in parents.items():
        if len(users) > 1 and literal ^ 1 not in parents and all(map(graph.is_and, users)):
            twins.setdefault(tuple(users), []).append(literal)
    groups: dict[int, list[list[int]]] = {}
    for users_of_group, group in twins.items():
        for node in users_of_group if len(group) > 1 else ():
            groups.setdefault(node, []).append(group)
    return _grouped(graph, root, groups)


def group_private(graph: Graph, root: int) -> int:
    """The events and modules that only one AND gate uses become one module in it."""
    nodes, independent = graph.under(root), independent_nodes(graph, root)
    uses = _uses(graph, nodes)
    groups = {}
    for node in filter(graph.is_and, nodes):
        private = [x for x in graph.inputs[node] if uses[x >> 1] == 1 and x >> 1 in independent]
        if 1 < len(private) < len(graph.inputs[node]):
            groups[node] = [private]
    return _grouped(graph, root, groups)


def _grouped(graph: Graph, root: int, groups: dict[int, list[list[int]]]) -> int:
    """The literal with these groups of each gate's inputs as gates of their own."""

    def replace(node: int, inputs: list[int]) -> int:
        if node not in groups:
            return 2 * node if tuple(inputs) == graph.inputs[node] else graph.like(node, inputs)
        new = dict(zip(graph.inputs[node], inputs, strict=True))
        for group in groups[node]:
            new |= dict.fromkeys(group, graph.all_of([new[literal] for literal in group]))
        return graph.all_of(new.values())

    return graph.mapped(root, replace) if groups else root


def _each_and(graph: Graph, root: int, change: Callable[[list[int]], list[int]]) -> int:
    def replace(node: int, inputs: list[int]) -> int:
        if graph.is_and(node):
            inputs = change(inputs)
        return 2 * node if tuple(inputs) == graph.inputs[node] else graph.like(node, inputs)

    return graph.mapped(root, replace)


def _alternatives(graph: Graph, literal: int) -> list[int]:
    """The inputs of an OR; any other literal is its own only alternative."""
    if literal & 1 and graph.is_and(literal >> 1):
        return [x ^ 1 for x in graph.inputs[literal >> 1]]
    return [literal]


def _uses(graph: Graph, nodes: list[int]) -> Counter[int]:
    return Counter([literal >> 1 for node in nodes for literal in graph.inputs[node]])


def _size(graph: Graph, root: int) -> int:
    return sum([len(graph.inputs[node]) for node in graph.under(root)])


def canonical(graph: Graph, root: int) -> int:
    """Flatten every AND, shared or not. Two tops that differ only in their grouping become one literal."""

    def flat_inputs(node: int) -> list[int]:
        if node not in flat:
            inner = inputs_first([2 * node], lambda x: graph.inputs[x >> 1] if is_inner(x) else ())
            flat[node] = (
                [x for x in inner if not is_inner(x)] if graph.is_and(node) else list(graph.inputs[node])
            )
            graph.on_growth(len(inner))
        return flat[node]

    def is_inner(literal: int) -> bool:
        return not literal & 1 and graph.is_and(literal >> 1)

    flat: dict[int, list[int]] = {}
    new: dict[int, int] = {}
    for node in inputs_first([root >> 1], lambda node: [x >> 1 for x in flat_inputs(node)]):
        new[node] = graph.like(node, [new[x >> 1] ^ (x & 1) for x in flat[node]]) if flat[node] else 2 * node
    return new[root >> 1] ^ (root & 1)
