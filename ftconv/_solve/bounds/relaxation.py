"""Bounds from relaxed trees, which are solved exactly.

With all negations pushed down to the events, a top can only rise when any of its parts is made
true, and only fall when one is made false. So the parts that seem to matter least are fixed, until
the rest can be solved. How much a part matters is a guess; a wrong guess widens the bound and
cannot break it.
"""

from ftconv._budget import Budget, Exhausted
from ftconv._logic.graph import Graph
from ftconv._logic.literals import TRUE, Literal, negated_if, node_of
from ftconv._logic.networks.as_gates import in_and_gates
from ftconv._solve.bounds.interval import Bounds
from ftconv._solve.exact.as_if_independent import birnbaum_of_literals, literal_probabilities
from ftconv._solve.exact.bdd_builder import bdd_of, probability_of
from ftconv._solve.probabilities import Probabilities

_FIRST_EFFORT = 400_000  # steps for one tree
_EFFORT_GROWTH = 3
_STEPS_PER_LITERAL = 10  # to write a relaxed tree
_FIRST_SIZE = 16  # literals kept
_SIZE_RESOLUTION = 16  # the search for the largest tree within an effort ends within one part in so many


class Relaxation:
    """Ever less relaxed trees for one side: `value` TRUE gives upper bounds, and FALSE lower ones."""

    def __init__(self, graph: Graph, root: Literal, probabilities: Probabilities, value: Literal) -> None:
        self._graph = graph
        self._probabilities = probabilities
        self._value = value
        self._root = root
        self._literals: list[Literal] = []
        self._by_effect: list[Literal] = []
        self._largest_solved = 0
        self._smallest_unsolved = 0
        self._effort = _FIRST_EFFORT
        self.work = 0.0

    @property
    def is_exact(self) -> bool:
        """Whether the tree has been solved with nothing relaxed."""
        return 0 < self._largest_solved == len(self._literals)

    def step(self, budget: Budget) -> Bounds:
        """Do the next piece of work, within the present effort."""
        if self._by_effect:
            return self._try_tree(budget)
        self._prepare(budget)
        return Bounds()

    def _prepare(self, budget: Budget) -> None:
        """Write the top in AND gates, which for a network or a large vote may take several attempts."""
        attempt = budget.part(steps=self._effort)
        graph = self._graph.copy()
        graph.on_growth = attempt.spend
        try:
            root = in_and_gates(graph, self._root)
        except Exhausted as error:
            if error.resource != "work":
                raise
            self.work += self._effort
            self._effort *= _EFFORT_GROWTH
            return
        graph.on_growth = budget.spend
        self._graph, self._root = graph, root
        self._literals = sorted(graph.literals_under(root))
        self._by_effect = self._ranked_by_effect()
        self._smallest_unsolved = len(self._literals) + 1
        self.work += self._effort - attempt.steps

    def _try_tree(self, budget: Budget) -> Bounds:
        """Try one more tree, of a size between the largest that was solved and the smallest that was not."""
        size = self._next_size()
        attempt = budget.part(steps=self._effort)
        graph = self._graph.copy()
        graph.on_growth = attempt.spend
        try:
            relaxed = self._relaxed(graph, fixed=set(self._by_effect[size:]))
            diagram = bdd_of(graph, relaxed, attempt)
        except Exhausted as error:
            if error.resource == "time":
                raise
            self._smallest_unsolved = size
            return Bounds()
        finally:
            self.work += self._effort - attempt.steps + _STEPS_PER_LITERAL * len(self._literals)
        self._largest_solved = size
        bound, _ = probability_of(diagram, self._probabilities, budget)
        if self.is_exact:
            return Bounds(bound, bound)
        return Bounds(upper=bound) if self._value == TRUE else Bounds(lower=bound)

    def _next_size(self) -> int:
        """How many literals to keep. Where this effort can gain little more, the effort is raised."""
        solved = self._largest_solved
        if self._smallest_unsolved - solved <= max(1, solved // _SIZE_RESOLUTION):
            self._smallest_unsolved = len(self._literals) + 1
            self._effort *= _EFFORT_GROWTH
        doubled = 2 * solved + _FIRST_SIZE
        halfway = (solved + self._smallest_unsolved + 1) // 2
        return min(doubled, halfway, len(self._literals))

    def _relaxed(self, graph: Graph, fixed: set[Literal]) -> Literal:
        new: dict[Literal, Literal] = {}
        for literal in self._literals:
            if literal in fixed:
                new[literal] = self._value
            elif graph.inputs[node_of(literal)]:
                k, inputs = graph.threshold(literal)
                new[literal] = graph.at_least(k, [new[x] for x in inputs])
            else:
                new[literal] = literal
        return new[self._root]

    def _ranked_by_effect(self) -> list[Literal]:
        """The literals by how far fixing each would move the top, were all inputs independent."""
        true, false = self._probabilities
        events = {event: (true[event], false[event]) for event in self._graph.events_under(self._root)}
        probability = literal_probabilities(self._graph, self._root, events)
        gates = [literal for literal in self._literals if self._graph.inputs[node_of(literal)]]
        birnbaum = birnbaum_of_literals(self._graph, self._root, gates, probability)

        def effect(literal: Literal) -> float:
            changed_by_fixing = negated_if(literal, self._value == TRUE)
            return birnbaum[literal] * probability[changed_by_fixing]

        return sorted(self._literals, key=lambda literal: (-effect(literal), -literal))
