"""A model as the rows of tables."""

from collections.abc import Iterable, Iterator, Sequence

from ftconv._errors import OutputError
from ftconv._formats.codec import AVAILABILITY_LOST
from ftconv._formats.event_table.cells import CellContent, is_filled
from ftconv._formats.event_table.writing import frequency_heading
from ftconv._formats.model_words import words_of
from ftconv._formats.tree_table.kinds import WORD_ROWS, RowKind, word_for
from ftconv._formats.tree_table.layout import Role
from ftconv._formats.tree_table.names import name_cell, spelled_input, survives_a_cell
from ftconv._input.keywords import KEYWORDS, availability_of, event_figures, law_from, written_figures
from ftconv._input.printing import Printer
from ftconv._model.definition import UNDEVELOPED
from ftconv._model.expressions.expression import Expression
from ftconv._model.model import BasicEvent, Model
from ftconv._model.trees.formula import Formula, Term

Line = dict[str, CellContent]
"""A row, by the headings of its cells."""

NAME, DESCRIPTION, _SOURCE = "Name", "Description", "Source"
_TYPE, _INPUTS, _EXPRESSION = Role.TYPE.heading, Role.INPUTS.heading, Role.EXPRESSION.heading
_LONGEST_CELL = 32_767  # characters, in Excel
_LONGEST_LIST = 8_000  # characters; a longer list of inputs goes on in the next column
_FIGURE_HEADINGS = {key: key for key in (*KEYWORDS, "ef")} | {"q": "Probability", "rate": "Rate"}


def losses(model: Model) -> list[tuple[int, str, str]]:
    """What a table has no row for."""
    labels = sum(bool(container.label) for container in model.containers.values())
    in_expressions = [availability_of(group, group.distribution) for group in model.ccf_groups.values()]
    events = [event for event in model.basic_events.values() if isinstance(event.value, Expression)]
    in_expressions += [availability_of(event, event.value) for event in events]
    count = sum(each is not None for each in in_expressions)
    return [(labels, "labels of Open-PSA containers", "left out"), (count, *AVAILABILITY_LOST)]


def whole_table(model: Model) -> list[list[CellContent]]:
    events = [_event_line(event, model) for event in model.basic_events.values()]
    headings, *rows = _table([*_gate_lines(model), *events, *_other_lines(model)])
    return [[frequency_heading(model) if each == "frequency" else each for each in headings], *rows]


def gate_table(model: Model) -> list[list[CellContent]]:
    return _table(list(_gate_lines(model)))


def table_of_the_rest(model: Model, plain: Model) -> list[list[CellContent]]:
    """All that neither the gates nor the event table of `plain` say; nothing if they say all."""
    lines = list(_other_lines(model))
    for name, event in model.basic_events.items():
        shown = plain.basic_events.get(name)
        if not (shown and survives_a_cell(name) and _has_figures_for(shown, event)):
            line = _line_with_expression(event, model)
            if shown and survives_a_cell(name):
                line[DESCRIPTION] = line[_SOURCE] = None  # they are edited in the event table
            if shown and shown.value is not None:
                line[Role.SHOWN.heading] = Printer().text(shown.value)
            lines.append(line)
        elif UNDEVELOPED in event.attributes:
            lines.append(_line(name, _type_of(event)))
    return _table(lines) if lines else []


def _has_figures_for(shown: BasicEvent, event: BasicEvent) -> bool:
    """Whether the figures of `shown` read back as just what `event` is."""
    fields = event_figures(shown)
    if not fields:
        return event.value is None and not event.initiator
    try:
        law = law_from(fields)
    except ValueError:
        return False
    return law == event.value and event.initiator == ("frequency" in fields)


def _line(name: str, row_type: str, label: str = "") -> Line:
    return {NAME: name_cell(name), _TYPE: row_type, DESCRIPTION: label}


def _type_of(event: BasicEvent) -> str:
    if UNDEVELOPED in event.attributes:
        return "Undeveloped initiator" if event.initiator else "Undeveloped"
    return RowKind.INITIATOR.value if event.initiator else RowKind.BASIC.value


def _line_with_expression(event: BasicEvent, model: Model) -> Line:
    line = _line(event.name, _type_of(event), event.label) | {_SOURCE: event.data_source}
    return line if event.value is None else line | {_EXPRESSION: Printer(model.parameters).text(event.value)}


def _event_line(event: BasicEvent, model: Model) -> Line:
    line = _line_with_expression(event, model)
    if survives_a_cell(event.name) and _has_figures_for(event, event):
        line.pop(_EXPRESSION, None)
        line |= {_FIGURE_HEADINGS[key]: number for key, number in written_figures(event).items()}
    return line


def _input_cells(terms: Iterable[Term]) -> Line:
    lists: list[list[str]] = [[]]
    length = 0
    for words in map(spelled_input, terms):
        if length > _LONGEST_LIST:
            lists.append([])
            length = 0
        lists[-1].append(words)
        length += len(words) + len(", ")
    return {f"{_INPUTS} {at + 1}" if at else _INPUTS: ", ".join(each) for at, each in enumerate(lists)}


def _gate_lines(model: Model) -> Iterator[Line]:
    for name, gate in model.gates.items():
        if isinstance(gate.formula, Formula):
            yield _line(name, word_for(gate.formula), gate.label) | _input_cells(gate.formula.inputs)
        else:
            yield _line(name, RowKind.GATE.value, gate.label) | _input_cells([gate.formula])


def _other_lines(model: Model) -> Iterator[Line]:
    printer = Printer(model.parameters)
    if model.name or model.label:
        yield _line(model.name, RowKind.MODEL.value, model.label)
    if model.mission_time is not None:
        yield _line("", RowKind.MISSION_TIME.value) | {_EXPRESSION: f"{Printer().text(model.mission_time)} h"}
    for word, typed in words_of(model):
        yield _line("", WORD_ROWS[word].value) | {_EXPRESSION: typed}
    if model.declared_tops:
        yield _line("", RowKind.TOPS.value) | _input_cells(model.declared_tops)
    for name, house in model.house_events.items():
        yield _line(name, RowKind.HOUSE.value, house.label) | {_EXPRESSION: str(house.state).lower()}
    for name, each in model.parameters.items():
        cells: Line = {_EXPRESSION: printer.text(each.value), Role.DECLARED_UNIT.heading: each.unit}
        yield _line(name, RowKind.PARAMETER.value, each.label) | cells
    for name, group in model.ccf_groups.items():
        line = _line(name, f"{RowKind.GROUP.value} {group.model}", group.label) | _input_cells(group.members)
        line[_EXPRESSION] = printer.text(group.distribution)
        line[_SOURCE] = group.data_source
        line[Role.FACTORS.heading] = "; ".join(printer.text(factor) for _, factor in group.factors)
        yield line


def _table(lines: Sequence[Line]) -> list[list[CellContent]]:
    used = dict.fromkeys(heading for line in lines for heading, cell in line.items() if is_filled(cell))
    for line in lines:
        if any(len(str(cell)) > _LONGEST_CELL for heading, cell in line.items() if heading != DESCRIPTION):
            raise OutputError(f"a formula of '{line[NAME]}' is too long for a cell; name its inner parts")
    inputs = dict.fromkeys([_INPUTS, *(heading for heading in used if heading.startswith(_INPUTS))])
    roles = (Role.EXPRESSION, Role.DECLARED_UNIT, Role.FACTORS, Role.SHOWN)
    optional = [*_FIGURE_HEADINGS.values(), *(role.heading for role in roles), _SOURCE]
    headings = [NAME, _TYPE, *inputs, DESCRIPTION, *(heading for heading in optional if heading in used)]
    return [list(headings), *([line.get(heading) for heading in headings] for line in lines)]
