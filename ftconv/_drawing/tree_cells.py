"""The boxes of a fault tree, and what each says."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import assert_never

from ftconv._drawing.fonts import Fonts
from ftconv._input.printing import Printer
from ftconv._model.model import Model
from ftconv._model.trees.dependency import Dependency, DependencyKind
from ftconv._model.trees.formula import Connective, Formula, Term, is_dynamic
from ftconv._solve.bounds.interval import Bounds
from ftconv._views.wording import figure
from ftconv._walk import inputs_first

SIZE, LEADING = 7.0, 8.0  # of the text
_BOX, _NARROW_BOX = 72.0, 46.0  # the width of a box, and of one in a tree of short names alone
_SHORT_NAME = 9  # characters
_PADDING = 5  # of a box, on both sides together
_DIGITS = 3
_MOST_NAME_LINES, _MOST_LABEL_LINES = 5, 7
_MOST_UNSORTED = 6  # inputs


@dataclass(eq=False)
class TreeCell:
    """One box with its symbol.

    `key` is the same for every cell of one gate; `inputs` are those drawn below it. Only a gate, named or
    not, has a `formula`.
    """

    key: str
    term: Term
    negated: bool
    name: list[str]
    label: list[str]
    value: list[str]
    weight: float
    formula: Term | None = None
    skip: int = 0
    """For the rest of a gate with too many inputs: how many are drawn elsewhere."""
    inputs: list[TreeCell] = field(default_factory=list)
    above: TreeCell | None = None
    role: str = ""
    """What it is to the gate above, if the order of that one's inputs counts."""
    dependency: Dependency | None = None
    """If it stands for one. Its term then only lists the inputs."""

    @property
    def is_gate(self) -> bool:
        """Whether it has inputs, drawn or not."""
        return self.formula is not None

    @property
    def order_counts(self) -> bool:
        """Whether its inputs must stand side by side, as they are written."""
        is_implication = isinstance(self.formula, Formula) and self.formula.connective is Connective.IMPLY
        return is_implication or bool(_role_of(0, self.formula, self.dependency))

    @property
    def box_height(self) -> float:
        """An unnamed formula has no box."""
        lines = len(self.name) + len(self.label) + len(self.value)
        return lines * LEADING + _PADDING if self.name else 0.0

    def opened(self) -> list[TreeCell]:
        """Itself, and all below it that have their inputs drawn."""
        cells = [self]
        for cell in cells:
            cells += [below for below in cell.inputs if below.inputs]
        return cells


class TreeCells:
    """Makes the cells of one top. A member of a common-cause group is one event, without its causes.

    `names` are all that the top and its dependencies rest on, each after its inputs.
    """

    def __init__(
        self, model: Model, top: str, figures: Mapping[str, Bounds], fonts: Fonts, widening: float = 1.0
    ) -> None:
        self.model, self.top, self.fonts = model, top, fonts
        self._figures = figures
        self.dependencies = _dependencies_on(model, top)
        tied = [name for dependency in self.dependencies for name in dependency.inputs]
        self.names = inputs_first([top, *tied], self._inputs_of)
        self.uses = Counter(used for name in self.names for used in self._inputs_of(name))
        self.uses.update(tied)
        self.gates = [name for name in self.names if self._is_gate(name)]
        is_terse = all(len(name) <= _SHORT_NAME and not model.label_of(name) for name in self.names)
        self.box_width = max(_NARROW_BOX, round(widening * (_NARROW_BOX if is_terse else _BOX)))
        self._ordered_inputs: dict[str, list[tuple[int, Term]]] = {}
        self._lines: dict[str, tuple[list[str], list[str], list[str]]] = {}

    def widened(self, factor: float) -> TreeCells:
        """The same with boxes of another width."""
        return TreeCells(self.model, self.top, self._figures, self.fonts, factor)

    def roots(self) -> list[TreeCell]:
        """New cells for the top and for each dependency."""
        return [self._cell(self.top, "", math.inf), *map(self._dependency_cell, self.dependencies)]

    def inputs(self, cell: TreeCell, most: int) -> list[TreeCell]:
        """At most so many inputs, and then one cell that stands for the rest."""
        if cell.formula is None:
            return []
        gate_key, _, _ = cell.key.partition("\0+")
        if gate_key not in self._ordered_inputs:
            self._ordered_inputs[gate_key] = self._in_drawing_order(cell.formula, cell.order_counts)
        terms = self._ordered_inputs[gate_key]
        end = cell.skip + most
        rest = len(terms) - end
        shown = terms[cell.skip :] if rest <= 1 else terms[cell.skip : end]
        cells = [self._cell(term, f"{gate_key}\0{place}", cell.weight) for place, term in shown]
        for below, (place, _) in zip(cells, shown, strict=True):
            below.role = _role_of(place, cell.formula, cell.dependency)
        if rest > 1:
            more = TreeCell(
                key=f"{gate_key}\0+{end}",
                term=cell.term,
                negated=False,
                name=cell.name or ["this gate"],
                label=self._wrapped(f"{rest:,} more inputs of", _MOST_LABEL_LINES),
                value=[],
                weight=cells[-1].weight,
                formula=cell.formula,
                skip=end,
                dependency=cell.dependency,
            )
            cells.append(more)
        for below in cells:
            below.above = cell
        return cells

    def _in_drawing_order(self, formula: Term, order_counts: bool) -> list[tuple[int, Term]]:
        """The inputs with their places. If they are many and may be reordered, the most probable first."""
        if not isinstance(formula, Formula):
            return [(0, formula)]
        terms = list(enumerate(formula.inputs))
        if len(terms) > _MOST_UNSORTED and not order_counts:
            terms.sort(key=lambda placed: self._upper_bound(placed[1]), reverse=True)
        return terms

    def _upper_bound(self, term: Term) -> float:
        bounds = self._figures.get(term) if isinstance(term, str) else None
        return bounds.upper if bounds else 1

    def _is_gate(self, name: str) -> bool:
        return name in self.model.gates and (name == self.top or name not in self.model.expanded_members)

    def _inputs_of(self, name: str) -> list[str]:
        return list(self.model.inputs_of(name)) if self._is_gate(name) else []

    def _wrapped(self, text: str, most: int, bold: bool = False) -> list[str]:
        return self.fonts.wrap(text, SIZE, self.box_width - _PADDING, bold=bold, most=most) if text else []

    def _lines_of(self, name: str) -> tuple[list[str], list[str], list[str]]:
        """The name, the label and the value as they fit a box. A wide gate asks at each try to fit it."""
        if name not in self._lines:
            group = self.model.expanded_members.get(name)
            remark = self._wrapped(f"CCF {group}", _MOST_NAME_LINES) if group else []
            self._lines[name] = (
                self._wrapped(name, _MOST_NAME_LINES, bold=True),
                self._wrapped(self.model.label_of(name), _MOST_LABEL_LINES),
                remark + self._wrapped(self._value(name), _MOST_NAME_LINES),
            )
        return self._lines[name]

    def _value(self, name: str) -> str:
        bounds = self._figures.get(name)
        if not bounds:
            return ""
        if bounds.lower == bounds.upper:
            value = figure(bounds.upper, _DIGITS)
        else:
            value = f"at most {figure(bounds.upper, _DIGITS, 'up')}" if bounds.upper != 1 else "not computed"
        event = self.model.basic_events.get(name)
        return f"{value} ({self.model.frequency_unit or 'frequency'})" if event and event.initiator else value

    def _dependency_cell(self, dependency: Dependency) -> TreeCell:
        probability = Printer().text(dependency.probability)
        chance = "" if dependency.probability == 1 else f"with probability {probability}"
        inputs = Formula(Connective.OR, dependency.inputs)
        return TreeCell(
            key=dependency_key(dependency),
            term=inputs,
            negated=False,
            name=self._wrapped(dependency.name, _MOST_NAME_LINES, bold=True),
            label=self._wrapped(dependency.label, _MOST_LABEL_LINES),
            value=self._wrapped(chance, _MOST_NAME_LINES),
            weight=1.0,
            formula=inputs,
            dependency=dependency,
        )

    def _cell(self, term: Term, key: str, weight_above: float) -> TreeCell:
        negated = False
        while isinstance(term, Formula) and term.connective is Connective.NOT:
            term = term.inputs[0]
            negated = not negated
        if isinstance(term, Formula):
            return TreeCell(key, term, negated, [], [], [], weight_above, formula=term)
        if isinstance(term, bool):
            return TreeCell(key, term, negated, [str(term).lower()], [], [], weight_above)
        weight = min(weight_above, self._upper_bound(term))
        formula = self.model.gates[term].formula if self._is_gate(term) else None
        return TreeCell(term, term, negated, *self._lines_of(term), weight, formula)


def dependency_key(dependency: Dependency) -> str:
    """The key of its cell, which no gate has."""
    return f"{dependency.name}\0dependency"


def has_trigger(dependency: Dependency) -> bool:
    """Whether its first input acts on the others, and is not acted on."""
    return dependency.kind in (DependencyKind.FUNCTIONAL, DependencyKind.STANDBY)


def _dependencies_on(model: Model, top: str) -> list[Dependency]:
    """Those that act on anything under a top, or under another of them."""
    found: dict[str, Dependency] = {}
    reached = set(model.under(top)) if model.dependencies else set()
    while more := [
        dependency
        for name, dependency in model.dependencies.items()
        if name not in found and not reached.isdisjoint(_acted_on(dependency))
    ]:
        found |= {dependency.name: dependency for dependency in more}
        reached.update(inputs_first([name for each in more for name in each.inputs], model.inputs_of))
    return list(found.values())


def _acted_on(dependency: Dependency) -> tuple[str, ...]:
    return dependency.inputs[1:] if has_trigger(dependency) else dependency.inputs


def _role_of(place: int, formula: Term | None, dependency: Dependency | None) -> str:
    """What stands beside the input at a place, from 0. It is empty where the order does not count."""
    if dependency is None:
        if not isinstance(formula, Formula) or not is_dynamic(formula):
            return ""
        if formula.connective is Connective.SPARE:
            return f"spare {place}" if place else "primary"
        return str(place + 1)
    match dependency.kind:
        case DependencyKind.FUNCTIONAL:
            return "dependent" if place else "trigger"
        case DependencyKind.STANDBY:
            return "waits" if place else "trigger"
        case DependencyKind.SEQUENCE:
            return str(place + 1)
        case DependencyKind.EXCLUSION:
            return ""
        case _:
            assert_never(dependency.kind)
