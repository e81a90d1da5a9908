"""Gates of their own for inputs that are tied to each other, so that the others stay out of their module."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import reduce
from operator import or_

from ftconv._analysis.dynamic.ties import Part, Ties
from ftconv._errors import NOWHERE
from ftconv._model.model import Gate, unused_name
from ftconv._model.trees.formula import MONOTONE_CONNECTIVES, Connective, Formula, Term, names_in
from ftconv._walk import inputs_first

_MOST_IN_A_NAME = 4


def name_for(formula: Formula, taken: set[str]) -> str:
    """A new name for a gate that the user did not write: `[A or B]`."""
    names = [name.strip("[]") if " " not in name else name for name in names_in(formula)]
    shown = names if len(names) <= _MOST_IN_A_NAME else [*names[:2], f"{len(names) - 2} more"]
    is_flat = len(names) == len(formula.inputs)
    if is_flat and formula.connective in (Connective.AND, Connective.OR):
        words = f" {formula.connective} ".join(shown)
    elif is_flat and formula.connective is Connective.ATLEAST:
        words = f"{formula.low} of {', '.join(shown)}"
    else:
        words = ", ".join(shown)
    return unused_name(f"[{words}]", taken)


class Grouping:
    """Rewrites the plain gates of a model. Each keeps its meaning.

    A *cluster* is a group of tied gates and events that share something which bears on them.
    """

    def __init__(self, ties: Ties, redefined: Collection[str], taken: set[str]) -> None:
        self._ties = ties
        self._model = ties.model
        self._redefined = redefined
        self._taken = taken
        self._where = NOWHERE
        """Of the gate that is being rewritten."""
        self._clusters: dict[str, int] = {}
        """For each name, a bit for each cluster that it reaches."""

    def regroup(self, roots: Iterable[str]) -> None:
        """Change the gates under these."""
        names = inputs_first(roots, self._ties.static_inputs)
        tied = [name for name in names if self._ties.is_tied(name)]
        for number, cluster in enumerate(self._connected(tied)):
            for name in names_in(Formula(Connective.OR, tuple(cluster))):
                self._clusters[name] = 1 << number
        for name in names:
            if name in self._model.gates and not self._ties.is_tied(name):
                gate = self._model.gates[name]
                self._clusters[name] = self._reached(gate.formula)
                if self._clusters[name]:
                    self._where = gate.where
                    self._model.gates[name] = replace(gate, formula=self._regrouped(gate.formula))

    def _reached(self, term: Term) -> int:
        return reduce(or_, (self._clusters.get(name, 0) for name in names_in(term)), 0)

    def _shared(self, terms: Iterable[Term]) -> int:
        """The clusters that more than one of the terms reach."""
        seen = shared = 0
        for reached in map(self._reached, terms):
            shared |= seen & reached
            seen |= reached
        return shared

    def _regrouped(self, term: Term) -> Term:
        if not isinstance(term, Formula):
            return term
        formula = term._replace(inputs=tuple(map(self._as_input, term.inputs)))
        shared = self._shared(formula.inputs)
        if not shared or formula.connective not in (Connective.AND, Connective.OR):
            return formula
        groups = self._connected(self._flattened(formula, shared))
        if len(groups) == 1:
            return formula
        inputs: list[Term] = []
        for group in groups:
            own = Formula(formula.connective, tuple(group))
            inputs += [self._named(own)] if self._shared(group) else group
        return Formula(formula.connective, tuple(inputs))

    def _as_input(self, term: Term) -> Term:
        """Only a gate can be the top of a module, so a formula in a formula gets a name."""
        if not isinstance(term, Formula) or not self._reached(term):
            return term
        inner = self._regrouped(term)
        if isinstance(inner, Formula) and inner.connective in MONOTONE_CONNECTIVES:
            return self._named(inner)
        return inner

    def _named(self, formula: Formula) -> str:
        name = name_for(formula, self._taken)
        self._model.gates[name] = Gate(name, formula, where=self._where)
        self._clusters[name] = self._reached(formula)
        return name

    def _flattened(self, formula: Formula, shared: int) -> list[Term]:
        """The inputs, with those of like gates in their place if they lead to the shared clusters."""

        def like_inputs(term: Term) -> tuple[Term, ...]:
            if not isinstance(term, str) or self._ties.is_tied(term) or term in self._redefined:
                return ()
            below = self._model.gates[term].formula if self._clusters.get(term, 0) & shared else None
            is_like = isinstance(below, Formula) and below.connective is formula.connective
            return below.inputs if isinstance(below, Formula) and is_like else ()

        return [term for term in inputs_first(formula.inputs, like_inputs) if not like_inputs(term)]

    def _connected(self, terms: Iterable[Term]) -> list[list[Term]]:
        """The terms in groups that have nothing in common."""
        listed = list(terms)
        leaders = list(range(len(listed)))
        owners: dict[Part, int] = {}

        def leader_of(place: int) -> int:
            while leaders[place] != place:
                leaders[place] = leaders[leaders[place]]
                place = leaders[place]
            return place

        for place, term in enumerate(listed):
            pending: list[Part] = list(names_in(term))
            while pending:
                part = pending.pop()
                if part in owners:
                    leaders[leader_of(owners[part])] = leader_of(place)
                elif not self._ties.is_constant(part):
                    owners[part] = place
                    pending += self._ties.needs(part)
        groups: dict[int, list[Term]] = {}
        for place, term in enumerate(listed):
            groups.setdefault(leader_of(place), []).append(term)
        return list(groups.values())
