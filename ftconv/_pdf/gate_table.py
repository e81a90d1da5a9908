"""The table of gates: the logic in words, from the tops down."""

from collections.abc import Iterable, Mapping

from ftconv._analysis.measures.gates import measure_of_gates
from ftconv._analysis.record import Record
from ftconv._model.measures import MEASURES, Measure
from ftconv._model.model import Model
from ftconv._model.trees.formula import Connective, Formula, Term, names_in
from ftconv._pdf.flow import Flow
from ftconv._solve.bounds.interval import Bounds
from ftconv._views.table import Cell, Column, Printed, brief, words
from ftconv._views.wording import TABLE_DIGITS, capitalized, figure

_FEWEST_ROWS = 150  # a larger --list gives more
_MOST_INPUTS = 30  # of one formula
_SIZE = 8.0


def gates_section(flow: Flow, record: Record, more_roots: Iterable[str] = ()) -> None:
    """The gates under the tops and under `more_roots`, if there are any."""
    results = record.results
    model = results.model.as_drawn
    roots = [name for result in results for name in _written_roots(model, result.top)]
    names = _from_the_top(model, [*roots, *more_roots])
    if not names:
        return
    figures: dict[str, Bounds] = {}
    measures: dict[str, Measure] = {}
    for result in results:
        own = record.details[result.top].figures
        figures |= own
        measures |= dict.fromkeys(own, measure_of_gates(result))
    for result in results:
        if result.frequency:
            figures.pop(result.top, None)
    listed = names[: max(_FEWEST_ROWS, results.settings.listed or 0)]
    titles = {name: capitalized(MEASURES[measures[name]].title) for name in listed if name in figures}
    title, *others = dict.fromkeys(titles.values()) or ["Probability"]
    rows = [[*_row(model, name, figures), titles.get(name) if others else None] for name in listed]
    texts = [words("Gate", 1.5), words("Description", 2), words("Type"), words("Inputs", 2.5)]
    flow.heading("Gates")
    columns = [*texts, *map(Column, ("Figure" if others else title, "At least", "At most")), words("Measure")]
    flow.table(columns, rows, _SIZE, "The gates, from the top down")
    if len(listed) < len(names):
        flow.note(
            f"The first {len(listed):,} of {len(names):,} gates are listed. A larger --list gives more."
        )


def _written_roots(model: Model, top: str) -> list[str]:
    """The blocks of a diagram as they were written, without the gates that stand for its standby blocks."""
    diagram = model.diagrams.get(top)
    if not diagram:
        return [top]
    written = diagram.written or diagram
    inner = dict.fromkeys(written.parts())
    return [*written.components(), *(name for each in inner for name in _written_roots(model, each))]


def _from_the_top(model: Model, roots: Iterable[str]) -> list[str]:
    """Level by level. The members of common-cause groups are gates only to the analysis."""
    names = list(dict.fromkeys(roots))
    seen = set(names)
    for name in names:
        new = [below for below in dict.fromkeys(model.inputs_of(name)) if below not in seen]
        seen.update(new)
        names += new
    return [name for name in names if name in model.gates and name not in model.expanded_members]


def _row(model: Model, name: str, figures: Mapping[str, Bounds]) -> list[Cell]:
    gate = model.gates[name]
    formula = gate.formula
    if isinstance(formula, Formula):
        kind, inputs = _type_of(formula), _inputs_of(formula)
        named = [each for term in formula.inputs[:_MOST_INPUTS] for each in names_in(term)]
    else:
        kind, inputs = "same as" if isinstance(formula, str) else "constant", term_text(formula)
        named = names_in(formula)
    return [name, brief(gate.label), kind, Printed(inputs, events=named), *_probability(figures.get(name))]


def _probability(bounds: Bounds | None) -> tuple[str, str, str]:
    """The figure, if its bounds agree in all its digits; else those."""
    if not bounds:
        return "", "", ""
    value = figure(bounds.upper, TABLE_DIGITS)
    if value == figure(bounds.lower, TABLE_DIGITS):
        return value, "", ""
    return "", figure(bounds.lower, TABLE_DIGITS, "down"), figure(bounds.upper, TABLE_DIGITS, "up")


def _type_of(formula: Formula) -> str:
    count = len(formula.inputs)
    special = {
        Connective.ATLEAST: f"at least {formula.low} of {count}",
        Connective.CARDINALITY: f"{formula.low} to {formula.high} of {count}",
        Connective.PAND: "priority AND",
        Connective.POR: "priority OR",
        Connective.SPARE: "spare",
    }
    return special.get(formula.connective, formula.connective.upper())


def _inputs_of(formula: Formula) -> str:
    listed = ", ".join(map(term_text, formula.inputs[:_MOST_INPUTS]))
    more = len(formula.inputs) - _MOST_INPUTS
    return f"{listed} and {more:,} more" if more > 0 else listed


def term_text(term: Term) -> str:
    if isinstance(term, Formula):
        return f"{_type_of(term)} ({_inputs_of(term)})"
    return term if isinstance(term, str) else str(term).lower()
