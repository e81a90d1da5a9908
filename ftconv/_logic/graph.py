"""The Boolean graph that all methods work on.

Node 0 is the constant, nodes 1 to n are the basic events in the order of their names, and the others
are gates, whose inputs are literals. True means failed.
There are three kinds of gate: AND, vote and network. An OR is the negated AND of negated inputs.
Equal gates are one node, and a gate's inputs have lower numbers than it has.
"""

from collections import Counter
from collections.abc import Callable, Collection, Container, Iterable, Mapping, Sequence
from itertools import chain, filterfalse

from ftconv._logic.literals import (
    CONSTANT,
    FALSE,
    TRUE,
    Literal,
    Node,
    all_negated,
    constant,
    is_constant,
    is_negated,
    literal_of,
    negated,
    node_of,
    nodes_of,
    substitute,
    substituted,
)
from ftconv._logic.networks.wiring import Wiring, is_cut

_STEPS_PER_GATE = 30
_GATES_PER_REPORT = 256
_WIDE = 2_000  # inputs of a gate, such as the causes of a member of a large common-cause group


class Graph:
    """The gates of all tops of a model."""

    def __init__(self, events: Iterable[str]) -> None:
        self.names = ["", *sorted(events)]
        self.inputs: list[tuple[Literal, ...]] = [()] * len(self.names)
        self.input_nodes: list[tuple[Node, ...]] = [()] * len(self.names)
        """The inputs without their signs."""
        self.votes: dict[Node, int] = {}
        """For each vote gate, how many inputs must be true."""
        self.wirings: dict[Node, Wiring] = {}
        self.bundles: set[Node] = set()
        self._known: dict[object, Literal] = {}
        self.on_growth: Callable[[int], None] = lambda steps: None
        """Told now and then of the work that new gates took. It may raise to stop a long rewriting.

        A few wide gates take as long as many others, so it is also told of 0 steps as a walk comes to one.
        """

    def copy(self) -> "Graph":
        """A graph with the same nodes, for work whose gates are not worth keeping."""
        other = Graph(())
        other.names = self.names
        other.inputs = self.inputs.copy()
        other.input_nodes = self.input_nodes.copy()
        other.votes = self.votes.copy()
        other.wirings = self.wirings.copy()
        other.bundles = self.bundles.copy()
        other._known = self._known.copy()
        return other

    # Making gates

    def new_variable(self) -> Node:
        """The node of a variable that is no event of the model."""
        return self._add(())

    def all_of(self, literals: Iterable[Literal]) -> Literal:
        """AND, without constants or repeated inputs."""
        inputs = dict.fromkeys(literals)
        inputs.pop(TRUE, None)
        if FALSE in inputs:
            return FALSE
        if len(inputs) < 2:
            return next(iter(inputs), TRUE)
        key = frozenset(inputs)
        if key not in self._known:
            is_possible = key.isdisjoint(all_negated(inputs))
            self._known[key] = literal_of(self._add(inputs)) if is_possible else FALSE
        return self._known[key]

    def any_of(self, literals: Iterable[Literal]) -> Literal:
        """OR."""
        return negated(self.all_of(all_negated(literals)))

    def at_least(self, k: int, literals: Sequence[Literal]) -> Literal:
        """True when at least k inputs are. A repeated input counts each time."""
        inputs = [literal for literal in literals if literal not in (FALSE, TRUE)]
        k -= literals.count(TRUE)
        if k <= 0:
            return TRUE
        if k > len(inputs):
            return FALSE
        if k == 1:
            return self.any_of(inputs)
        if k == len(inputs):
            return self.all_of(inputs)
        key = (k, *sorted(inputs))
        if key not in self._known:
            gate = self._add(inputs)
            self.votes[gate] = k
            self._known[key] = literal_of(gate)
        return self._known[key]

    def network(self, wiring: Wiring, literals: Sequence[Literal]) -> Literal:
        """True when the links that have not failed do not connect the source to the sink."""
        if all(map(is_constant, literals)):
            return constant(is_cut(wiring, literals))
        key = (wiring, *literals)
        if key not in self._known:
            gate = self._add(literals)
            self.wirings[gate] = wiring
            self._known[key] = literal_of(gate)
        return self._known[key]

    def bundle(self, literals: Sequence[Literal]) -> Literal:
        """A node without a value that keeps its inputs in their places, to treat them as one top."""
        node = self._add(literals)
        self.bundles.add(node)
        return literal_of(node)

    def like(self, node: Node, inputs: Sequence[Literal]) -> Literal:
        """A gate of the same kind as `node`, on these inputs. An event, which has none, stays itself."""
        if len(inputs) > _WIDE:
            self.on_growth(0)
        if tuple(inputs) == self.inputs[node]:
            return literal_of(node)
        if node in self.votes:
            return self.at_least(self.votes[node], inputs)
        if node in self.wirings:
            return self.network(self.wirings[node], inputs)
        if node in self.bundles:
            return self.bundle(inputs)
        return self.all_of(inputs)

    def _add(self, inputs: Collection[Literal]) -> Node:
        node = len(self.inputs)
        if node % _GATES_PER_REPORT == 0:
            self.on_growth(_GATES_PER_REPORT * _STEPS_PER_GATE)
        self.input_nodes.append(tuple(nodes_of(inputs)))
        self.inputs.append(tuple(inputs))
        return node

    # Reading one gate

    def check_if_wide(self, gate: Node) -> None:
        """Let `on_growth` stop the work before it turns to a gate of very many inputs."""
        if len(self.inputs[gate]) > _WIDE:
            self.on_growth(0)

    def is_and(self, node: Node) -> bool:
        if node in self.votes or node in self.wirings or node in self.bundles:
            return False
        return bool(self.inputs[node])

    def threshold(self, literal: Literal) -> tuple[int, list[Literal]]:
        """An AND or vote gate, negated or not, as "at least k of these literals"."""
        gate = node_of(literal)
        inputs = self.inputs[gate]
        self.check_if_wide(gate)
        k = self.votes.get(gate, len(inputs))
        if is_negated(literal):
            return len(inputs) - k + 1, all_negated(inputs)
        return k, list(inputs)

    def signed_inputs(self, literal: Literal) -> Sequence[Literal]:
        """The inputs of a literal's gate, with the literal's negation pushed down to them."""
        gate = node_of(literal)
        self.check_if_wide(gate)
        inputs = self.inputs[gate]
        return all_negated(inputs) if is_negated(literal) else inputs

    # Reading all that is under a literal

    def under(self, *roots: Literal, leaves: Container[Node] = ()) -> list[Node]:
        """All nodes under some literals, inputs first, without looking inside `leaves`."""
        input_nodes = self.input_nodes
        seen = set(nodes_of(roots))
        pending = list(seen)
        while pending:
            nodes: Collection[Node] = input_nodes[pending.pop()]
            if len(nodes) > _WIDE:
                nodes = self._unseen(nodes, seen)
            for node in nodes:
                if node not in seen:
                    seen.add(node)
                    if input_nodes[node] and node not in leaves:
                        pending.append(node)
        seen.discard(CONSTANT)
        return sorted(seen)

    def events_under(self, root: Literal) -> list[Node]:
        return [node for node in self.under(root) if not self.inputs[node]]

    def literals_under(self, root: Literal, leaves: Container[Node] = ()) -> set[Literal]:
        """Each node under a literal, with every sign that it has when negations are pushed down."""
        seen = {root}
        pending = [(root, node_of(root))]
        while pending:
            parent, gate = pending.pop()
            inputs: Collection[Literal] = self.inputs[gate]
            if is_negated(parent):
                inputs = all_negated(inputs)
            if len(inputs) > _WIDE:
                inputs = self._unseen(inputs, seen)
            for literal in inputs:
                if literal not in seen:
                    seen.add(literal)
                    node = node_of(literal)
                    if self.inputs[node] and node not in leaves:
                        pending.append((literal, node))
        return seen

    def _unseen(self, of_wide_gate: Collection[int], seen: set[int]) -> list[int]:
        self.on_growth(0)
        return list(filterfalse(seen.__contains__, of_wide_gate))

    def is_coherent(self, root: Literal) -> bool:
        """Whether no basic event is negated."""
        negations = filter(is_negated, self.literals_under(root) - {TRUE})
        return all(self.inputs[node] for node in nodes_of(negations))

    def uses(self, gates: Iterable[Node]) -> Counter[Node]:
        """How often each node is an input of these gates."""
        return Counter(chain.from_iterable([self.input_nodes[gate] for gate in gates]))

    def heights(self, nodes: Iterable[Node]) -> dict[Node, int]:
        """For each of `nodes`, which come inputs first, the number of nodes on its longest way down."""
        heights: dict[Node, int] = {}
        for node in nodes:
            heights[node] = 1 + max([heights.get(used, 0) for used in self.input_nodes[node]], default=0)
        return heights

    def values(
        self, nodes: Iterable[Node], is_true: Callable[[Node], bool], leaves: Container[Node] = ()
    ) -> dict[Node, Literal]:
        """The value, FALSE or TRUE, of each of `nodes`, which come inputs first.

        `is_true` gives those of events and leaves.
        """
        values = {CONSTANT: FALSE}
        for node in nodes:
            if node in leaves or not self.inputs[node]:
                holds = is_true(node)
            elif node in self.wirings:
                holds = is_cut(self.wirings[node], substituted(self.inputs[node], values))
            else:
                inputs = substituted(self.inputs[node], values)
                holds = inputs.count(TRUE) >= self.votes.get(node, len(inputs))
            values[node] = TRUE if holds else FALSE
        return values

    # Rewriting

    def mapped(self, root: Literal, replace: Callable[[Node, list[Literal]], Literal]) -> Literal:
        """The literal with each gate, inputs first, replaced by `replace(gate, its new inputs)`."""
        new = {CONSTANT: FALSE}
        for node in self.under(root):
            inputs = self.inputs[node]
            new[node] = replace(node, substituted(inputs, new)) if inputs else literal_of(node)
        return substitute(root, new)

    def restricted(self, root: Literal, fixed: Mapping[Node, Literal]) -> Literal:
        """The literal with some nodes replaced by other literals, usually constants."""
        new = {CONSTANT: FALSE}
        for node in self.under(root):
            if node in fixed:
                new[node] = fixed[node]
            elif self.inputs[node]:
                new[node] = self.like(node, substituted(self.inputs[node], new))
            else:
                new[node] = literal_of(node)
        return substitute(root, new)
