"""From the tables of one file to gates, events and all else that a model has."""

from collections import Counter, defaultdict
from collections.abc import Callable, Container, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from itertools import chain

from ftconv._errors import InputError, Problem, some, suggestion
from ftconv._formats.event_table.cells import InputRow, as_text
from ftconv._formats.event_table.columns import ColumnUses
from ftconv._formats.event_table.figures import error_factor_in
from ftconv._formats.event_table.tables import HeadedTable, tables_in
from ftconv._formats.model_words import read_word
from ftconv._formats.noted_figures import ErrorFactors
from ftconv._formats.openpsa.units import convert_units
from ftconv._formats.reading import Reading, Reference
from ftconv._formats.tree_table.entries import SETTINGS, EventExpression, TreeRow, joined
from ftconv._formats.tree_table.kinds import WORD_ROWS, RowKind, RowType, formula_of
from ftconv._formats.tree_table.layout import Role, SheetTables, TreeTable, role_of
from ftconv._formats.tree_table.names import NOTHING
from ftconv._input import text, units
from ftconv._input.cell_values import CellValues
from ftconv._input.event_words import CcfFactors, GroupDraft
from ftconv._input.quantities import PARAMETER_UNITS, Dimensioned, as_frequency, required
from ftconv._model.definition import UNDEVELOPED, with_availability
from ftconv._model.expressions.expression import UNITS, UNSET, Expression
from ftconv._model.laws.table import Dimension
from ftconv._model.model import BasicEvent, CcfGroup, Gate, HouseEvent, Model, Parameter
from ftconv._model.trees.formula import Connective, Term, names_in

_WITH_EVENT_DATA = (RowKind.GATE, RowKind.TRANSFER, RowKind.BASIC, RowKind.INITIATOR)
_COUNTING = (Connective.ATLEAST, Connective.CARDINALITY, Connective.XOR, Connective.IFF)


@dataclass
class _GateOrEvent:
    """A gate or an event, which may have a row under each of its parents."""

    entries: list[TreeRow] = field(default_factory=list)
    type: RowType | None = None
    inputs: list[Term] = field(default_factory=list)
    children: dict[str, TreeRow] = field(default_factory=dict)

    @property
    def label(self) -> str:
        return next((entry.label for entry in self.entries if entry.label), "")


class TreeTableReader:
    """Reads the sheets of one file. Raises InputError, with all that is wrong in its rows."""

    def __init__(
        self, sheets: Sequence[SheetTables], reading: Reading, split_at_commas: bool = False
    ) -> None:
        self._reading = reading
        self._split_at_commas = split_at_commas
        self._problems: list[Problem] = []
        self._entries = [
            entry for sheet in sheets for tree in sheet.trees for entry in self._entries_of(tree)
        ]
        self._nodes: dict[str, _GateOrEvent] = defaultdict(_GateOrEvent)
        self._others: list[TreeRow] = []
        for entry in self._entries:
            with self._about(entry):
                self._sort_in(entry)
        self._stop_if_wrong()
        parameters = [each.name for each in self._others if each.type == RowType(RowKind.PARAMETER)]
        self._values = CellValues(dict.fromkeys(parameters, Dimensioned(UNSET)), reading.model.parameters)
        groups = [each.name for each in self._others if each.type and each.type.kind is RowKind.GROUP]
        self._members: dict[str, dict[str, Reference]] = {name: {} for name in groups}
        """For each group, the events that have it as a parent."""
        self._groups_without_rows: dict[str, list[TreeRow]] = defaultdict(list)
        named = self._named_events()
        self._event_tables = [tables_in(sheet.others, named) for sheet in sheets]
        self._events = self._listed_events(named)
        self._known = {*self._nodes, *self._events}
        self._parents = {*self._known, *groups}
        self._expressions: dict[str, EventExpression] = {}
        self._grouped: set[str] = set()
        self._sheets = sheets

    @contextmanager
    def _about(self, entry: TreeRow) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            message = f"'{entry.name}': {error}" if entry.name else str(error)
            self._problems.append(Problem(message, *entry.where))

    def _stop_if_wrong(self) -> None:
        if self._problems:
            raise InputError(self._problems)

    def _entries_of(self, tree: TreeTable) -> Iterator[TreeRow]:
        columns = ColumnUses(tree.as_event_table(("", row) for row in tree.body), Model(), self._reading)
        for row in tree.body:
            try:
                yield TreeRow(row, tree, columns)
            except ValueError as error:
                self._problems.append(Problem(str(error), *row.where))

    def _sort_in(self, entry: TreeRow) -> None:
        entry.read_type()
        if self._split_at_commas:
            entry.check_commas()
        if entry.type and entry.type.kind in (*SETTINGS, RowKind.PARAMETER, RowKind.GROUP):
            self._others.append(entry)
            return
        node = self._nodes[entry.name]
        node.entries.append(entry)
        node.type = joined(node.type, entry.type)

    def _named_events(self) -> Model:
        """A model with just the names that the tree uses, by which its tables of events are found."""
        names = set(self._nodes)
        for entry in self._entries:
            with suppress(ValueError):  # it is told when the inputs are read
                for term in entry.terms(Role.INPUTS, self._nodes):
                    names.update(names_in(term))
                names.update(word for cell in entry.texts(Role.INPUTS) for word in cell.split())
        return Model(basic_events={name: BasicEvent(name) for name in names})

    def _listed_events(self, named: Model) -> dict[str, BasicEvent]:
        events: dict[str, BasicEvent] = {}
        for table in chain.from_iterable(self._event_tables):
            place = ColumnUses(table, named, self._reading).name
            for row in table.body:
                if name := as_text(row.at(place)):
                    events.setdefault(name, BasicEvent(name, where=row.where))
        return events

    def define(self, lay_over: Callable[[list[list[HeadedTable]]], None]) -> None:
        """Add all to the model. Once that has its events, `lay_over` is given each sheet's event data."""
        for entry in self._entries:
            with self._about(entry):
                self._link(entry)
        self._stop_if_wrong()
        for node in self._nodes.values():
            with self._about(node.entries[0]):
                self._define_node(node)
        for entry in sorted(self._others, key=lambda each: each.type != RowType(RowKind.PARAMETER)):
            with self._about(entry):
                self._define_other(entry)
        for name, rows in self._groups_without_rows.items():
            with self._about(rows[0]):
                self._reading.define(self._beta_group(name, rows))
        self._stop_if_wrong()
        self._reading.blocks += self._events.values()
        self._reading.when_resolving.append(lambda _: self._give_data(lay_over))

    def _link(self, entry: TreeRow) -> None:
        node = self._nodes.get(entry.name)
        if not node or entry not in node.entries:
            return
        if inputs := entry.terms(Role.INPUTS, self._known):
            self._check_quotes(entry, inputs)
            if node.inputs and entry.table.has_a_row_for_each_input and len(inputs) == 1:
                node.inputs += [term for term in inputs if term not in node.inputs]
            elif node.inputs and node.inputs != inputs:
                raise ValueError(
                    f"it has other inputs at {node.entries[0].where}; keep one row, or rename one"
                )
            else:
                node.inputs = inputs
        for parent in entry.terms(Role.PARENT, self._parents):
            if not isinstance(parent, str):
                raise ValueError("a parent is the name of a gate; to negate this row, put a NOT gate between")
            if parent in self._members and parent not in self._nodes:
                self._members[parent][entry.name] = Reference.to(entry.name, "event", entry.where)
                continue
            if parent not in self._nodes:
                hint = suggestion(parent, self._nodes) or "; add one, or leave the cell empty for a top"
                raise ValueError(f"its parent '{parent}' has no row with a type{hint}")
            self._nodes[parent].children.setdefault(entry.name, entry)

    def _check_quotes(self, entry: TreeRow, inputs: list[Term]) -> None:
        """Without quotes, the commas of a list would push its names into the next columns."""
        place = entry.table.columns[Role.INPUTS][-1] + 1
        following = as_text(entry.row.at(place))
        is_parent = place in (*entry.table.columns[Role.PARENT], entry.table.name)
        is_astray = following in self._known and following != entry.name and not is_parent
        takes_one = entry.type and entry.type.connective in (None, Connective.NOT)
        if self._split_at_commas and is_astray and len(inputs) == 1 and not takes_one:
            raise ValueError(f"'{following}' stands after its inputs; put the whole list in quotes")

    def _inputs_of(self, node: _GateOrEvent) -> list[Term]:
        if not node.inputs:
            return [Reference.to(name, "event", child.where) for name, child in node.children.items()]
        listed = {name for term in node.inputs for name in names_in(term)}
        for name, child in node.children.items():
            if name not in listed:
                raise ValueError(f"its inputs lack '{name}', which has it as a parent at {child.where}")
        return node.inputs

    def _define_node(self, node: _GateOrEvent) -> None:
        name, where = node.entries[0].name, node.entries[0].where
        inputs = self._inputs_of(node)
        row_type = node.type or RowType(RowKind.BASIC)
        kind = row_type.kind
        if inputs and kind not in (RowKind.GATE, RowKind.TRANSFER):
            raise ValueError("it has inputs, but its type is not a gate type; give it one such as AND or OR")
        for entry in node.entries:
            entry.check_cells(kind)
        if kind is RowKind.TRANSFER and not inputs:
            reference = Reference.to(name, "gate", where)
            self._reading.when_resolving.append(lambda reading: _require(reading, reference))
        elif kind in (RowKind.GATE, RowKind.TRANSFER):
            self._reading.define(Gate(name, formula_of(row_type, inputs), label=node.label, where=where))
            self._warn_of_votes(node.entries[0], row_type)
            self._warn_of_repeats(node.entries[0], row_type, inputs)
        elif kind is RowKind.HOUSE:
            for entry in node.entries:
                entry.check_width()
            house = HouseEvent(name, _state_of(node, row_type), label=node.label, where=where)
            self._reading.define(replace(house, attributes=node.entries[0].source_attributes))
        else:
            marks = (UNDEVELOPED,) if row_type.is_undeveloped else ()
            self._events[name] = BasicEvent(
                name, None, kind is RowKind.INITIATOR, label=node.label, attributes=marks, where=where
            )
            self._note_groups(node)
            self._note_expression(node)
            return
        self._events.pop(name, None)

    def _warn_of_votes(self, entry: TreeRow, vote: RowType) -> None:
        """To IEC 61508, 1oo2 is a system that works while one channel does."""
        if vote.low is None or vote.out_of is None:
            return
        if not any("oo" in each.lower() for each in entry.texts(Role.TYPE)):
            return
        if (must_fail := vote.out_of - vote.low + 1) != vote.low:
            self._reading.caveat(
                f"'{entry.name}' occurs when {vote.low} of its {vote.out_of} inputs do; write '{vote.low} of"
                f" {vote.out_of}' to confirm that, or '{must_fail} of {vote.out_of}' if {vote.low} must work",
                entry.where,
            )

    def _warn_of_repeats(self, entry: TreeRow, gate: RowType, inputs: list[Term]) -> None:
        uses = Counter(term for term in inputs if isinstance(term, str))
        repeated = [name for name, count in uses.items() if count > 1]
        if repeated and gate.connective in _COUNTING:
            self._reading.caveat(f"'{entry.name}' counts {some(repeated)} more than once", entry.where)

    def _warn_of_orphans(self) -> None:
        """In a table by parent, one empty cell takes an event out of the tree."""
        model = self._reading.model
        used = {name for gate in model.gates for name in model.inputs_of(gate)}
        rows = [node.entries[0] for name, node in self._nodes.items() if name not in used]
        if orphans := [row for row in rows if row.table.columns[Role.PARENT] and row.name not in model.gates]:
            names = some([row.name for row in orphans])
            self._reading.caveat(
                f"these rows are not an input of any gate, and have no effect: {names}", orphans[0].where
            )

    def _note_groups(self, node: _GateOrEvent) -> None:
        for entry in node.entries:
            if entry.group in self._members:
                if entry.texts(Role.FACTORS):
                    raise ValueError(f"its group '{entry.group}' has a row; give the factors only there")
                self._members[entry.group][entry.name] = Reference.to(entry.name, "event", entry.where)
            elif entry.group:
                self._groups_without_rows[entry.group].append(entry)

    def _note_expression(self, node: _GateOrEvent) -> None:
        for entry in node.entries:
            if entry.texts(Role.EXPRESSION) and entry.group not in self._groups_without_rows:
                is_initiator = node.type is not None and node.type.kind is RowKind.INITIATOR
                typed = entry.expression(self._values, "probability")
                value = as_frequency(typed) if is_initiator else required(typed, None, "its probability")
                shown = next(iter(entry.values(Role.SHOWN, CellValues({}))), None)
                found = EventExpression(entry.name, value, shown, entry.where)
                if self._expressions.setdefault(entry.name, found).value != value:
                    raise ValueError("its rows have different expressions; keep one")

    def _define_other(self, entry: TreeRow) -> None:
        reading, where = self._reading, entry.where
        assert entry.type
        kind = entry.type.kind
        entry.check_cells(kind)
        entry.check_width()
        if kind is RowKind.PARAMETER:
            self._define_parameter(entry)
        elif kind is RowKind.GROUP:
            law = entry.law(self._values, reading.model.parameters)
            members, factors = list(self._names(entry)), tuple(entry.values(Role.FACTORS, self._values))
            if not factors:
                raise ValueError("give the group's beta, or its other factors, in a column called 'Factors'")
            draft = GroupDraft(
                entry.name, members, law, CcfFactors(entry.type.ccf_model, factors), entry.label
            )
            attributes = with_availability(entry.source_attributes, "availability" in entry.stated)
            reading.define(replace(draft.definition(where), attributes=attributes))
        elif kind is RowKind.MISSION_TIME:
            reading.set_mission_time(float(units.figure(entry.only_value("hours"), Dimension.TIME)), where)
        elif kind in WORD_ROWS.values():
            read_word(kind.name.lower(), entry.only_value("value"), reading, where)
        elif kind is RowKind.TOPS:
            reading.model.declared_tops += [Reference.to(name, "top", where) for name in self._names(entry)]
        else:
            reading.model.name = reading.model.name or entry.name
            reading.model.label = reading.model.label or entry.label

    def _beta_group(self, name: str, rows: list[TreeRow]) -> CcfGroup:
        """A group that its members name in a column `CCF group`, and that has no row of its own."""
        draft = GroupDraft(name, list(dict.fromkeys(row.name for row in rows)))
        for row in rows:
            if row.figures() or row.texts(Role.EXPRESSION):
                draft.add(row.law(self._values, self._reading.model.parameters), None)
                draft.is_availability |= "availability" in row.stated
            for beta in row.values(Role.FACTORS, self._values):
                draft.add(None, CcfFactors("beta-factor", (beta,)))
        return draft.definition(rows[0].where)

    def _names(self, entry: TreeRow) -> tuple[str, ...]:
        terms = entry.terms(Role.INPUTS, self._known)
        if entry.type and entry.type.kind is RowKind.GROUP:
            terms += [member for member in self._members[entry.name].values() if member not in terms]
        names = tuple(term for term in terms if isinstance(term, str))
        if not names or len(names) < len(terms):
            raise ValueError("list plain names in its column 'Inputs'")
        return names

    def _define_parameter(self, entry: TreeRow) -> None:
        unit = "".join(entry.texts(Role.DECLARED_UNIT)).lower()
        if unit and unit not in UNITS:
            raise ValueError(f"the unit '{unit}' is unknown; use one of {', '.join(UNITS)}")
        value, power, is_converted = entry.expression(self._values, "value")
        in_hours = PARAMETER_UNITS.get(power or 0, "")
        if unit not in ("", in_hours) and (in_hours or is_converted):
            raise ValueError(
                f"its expression has units of its own, and is converted to hours; remove the unit {unit}"
            )
        unit = unit or in_hours
        parameter = Parameter(
            entry.name, value, unit, was_converted=is_converted, label=entry.label, where=entry.where
        )
        self._reading.define(replace(parameter, attributes=entry.source_attributes))
        if unit:
            self._reading.when_resolved.append(convert_units)
        elif isinstance(value, float):
            self._reading.bare_rates[Expression("parameter", name=entry.name)] = entry.where

    def _give_data(self, lay_over: Callable[[list[list[HeadedTable]]], None]) -> None:
        reading = self._reading
        self._grouped = set(reading.model.groups_by_member())
        rows: dict[TreeTable, list[TreeRow]] = defaultdict(list)
        for node in self._nodes.values():
            for entry in node.entries:
                has_data = not node.type or node.type.kind in _WITH_EVENT_DATA
                has_data = has_data and entry.group not in self._groups_without_rows
                if has_data and not text.control_character(entry.name):  # which only quotes can hold
                    rows[entry.table].append(entry)
        as_event_data = {entry for entries in rows.values() for entry in entries}
        for entry in self._entries:
            reading.bare_rates |= entry.bare_rates
            if entry not in as_event_data and (factor := error_factor_in(entry.row, entry.columns)):
                reading.gatherer(ErrorFactors).note(entry.name, factor, entry.stated, entry.where)
        data = {
            tree: [(each.name, self._data_row(each)) for each in entries] for tree, entries in rows.items()
        }
        by_sheet = [
            [tree.as_event_table(data.get(tree, [])) for tree in sheet.trees] + tables
            for sheet, tables in zip(self._sheets, self._event_tables, strict=True)
        ]
        try:
            lay_over(by_sheet)
        except InputError as error:
            reading.problems += error.problems
        for table in chain.from_iterable(self._event_tables):
            reading.problems += _groups_left_out(table, self._grouped)
        self._warn_of_orphans()
        for name in sorted(self._values.units_after_a_slash & reading.model.parameters.keys()):
            message = (
                f"'{name}' is a parameter here, and a unit in a table before this file; give this file first"
            )
            reading.error(message, reading.model.parameters[name].where)
        for expression in self._expressions.values():
            expression.give(reading, self._grouped)

    def _data_row(self, entry: TreeRow) -> InputRow:
        """A dash is no figure, which is an error only for an event that needs one."""
        model = self._reading.model
        has_no_figures = any(entry.name in names for names in (self._grouped, model.gates, self._expressions))
        if not has_no_figures:
            return entry.row
        return entry.row._replace(cells=[None if cell in NOTHING else cell for cell in entry.row.cells])


def _groups_left_out(table: HeadedTable, grouped: Container[str]) -> Iterator[Problem]:
    """A table without types holds only failure data, so a group that it names would be lost."""
    places = [place for place, cell in table.headings.filled().items() if role_of(cell) is Role.GROUP]
    for row in table.body:
        groups = [group for place in places if (group := as_text(row.at(place))) and group not in NOTHING]
        if groups and not any(as_text(cell) in grouped for cell in row.cells):
            message = f"to apply the common-cause group '{groups[0]}', add a column 'Type' that says Basic"
            yield Problem(message, *row.where)


def _require(reading: Reading, reference: Reference) -> None:
    reading.resolve_event(reference, ())


def _state_of(node: _GateOrEvent, row_type: RowType) -> bool:
    stated = [entry for entry in node.entries if entry.texts(Role.EXPRESSION) or entry.figures()]
    states = {row_type.state, *(text.truth(entry.only_value("state")) for entry in stated)} - {None}
    if len(states) != 1:
        raise ValueError("give a house event one state, true or false, under 'State' or 'Probability'")
    return bool(states.pop())
