"""Drawing the parts of a fault tree."""

from collections.abc import Set
from enum import Enum
from itertools import groupby

from ftconv._drawing import symbols
from ftconv._drawing.dominant import HEAVY, Spread
from ftconv._drawing.scene import (
    CENTRE,
    LEFT,
    RIGHT,
    THIN,
    WHITE,
    Anchor,
    Item,
    Link,
    Point,
    Scene,
    Shape,
    Text,
    box,
    line,
)
from ftconv._drawing.tree_cells import LEADING, SIZE, TreeCell, dependency_key, has_trigger
from ftconv._drawing.tree_layout import STEM, TO_BUS, Block, InputColumn, foot_of, inputs_depth
from ftconv._drawing.tree_parts import CAPTION, HEAD, TreePart, TreeParts
from ftconv._errors import counted, some
from ftconv._model.expressions.dependence import varies_with_time
from ftconv._model.model import Model
from ftconv._model.trees.dependency import Dependency, DependencyKind
from ftconv._model.trees.formula import Connective, Formula, is_dynamic, names_in
from ftconv._walk import inputs_first


class _LegendEntry(Enum):
    """What a legend says of each thing that a tree may show, in the legend's order."""

    BOX = (
        "Each box gives a description, a name and a probability. Inputs hang from a line below their gate, or"
        " branch off one that runs down from it."
    )
    CIRCLE = "A circle is a basic event."
    DIAMOND = "A diamond is an undeveloped event, or one without data."
    HOUSE = "A house is a switch."
    REPEATED = "A shaded symbol, with R on events, is repeated: it feeds more than one gate."
    NEGATION = "A small circle negates."
    TRANSFER = "A numbered triangle leads to that part."
    SAME_PART = "An empty triangle leads to the same gate in this part."
    LEFT_OUT = "A dashed triangle marks a gate that is not drawn."
    COMMON_CAUSE = "CCF names an event's common-cause group; its probability includes the common causes."


_DYNAMIC_LEGEND = (
    "A gate with a double base heeds the order of its numbered inputs: a priority AND needs all to fail in"
    " that order, a priority OR the first no later than any other. A spare gate uses its primary, then each"
    " spare in turn; CSP has cold spares, HSP hot ones, WSP warm or mixed ones. Dependencies stand apart,"
    " as they have no output: the trigger of FDEP fails its dependents, that of PDEP does so by chance,"
    " and that of WAKE ends their wait. The inputs of SEQ can fail only in order, and of MUTEX only one."
    " Within a dynamic module, only its top has a probability."
)
_FIRST_BASELINE = 8.8  # below the top of a box
_CAPTION_SIZE, _CAPTION_BASELINE, _CAPTION_RULE = 8.0, 7.5, 11.0
_RULE_WIDTH, _RULE_SHADE = 0.3, 0.6
_BESIDE_TRIANGLE, _BELOW_TRIANGLE = 10.0, 25.5  # the baselines of words, from its tip
_ROLE_INDENT, _ROLE_RISE, _NEGATION_RISE = 3.5, 2.5, 2.8  # from where a line meets the top of a box
_MOST_NAMES_OF_CUTS = 6
_NEGATING = (Connective.NOT, Connective.NAND, Connective.NOR)


class TreeDrawing:
    """A scene for each sheet of a top. `prefix` keeps its anchors apart from others.

    The events that are `marked`, and the ways by which they fail the top, have heavy lines.
    """

    def __init__(self, parts: TreeParts, prefix: str, marked: Set[str] = frozenset()) -> None:
        self._parts, self._cells, self._prefix = parts, parts.cells, prefix
        self._model = parts.cells.model
        self._marked = marked
        self._spread = Spread(self._model, parts.cells.names, marked)
        self._numbers = {key: index for index, key in enumerate(parts.drawn)}
        self._cut: dict[str, None] = {}
        self._heavy_roots: set[str] = {parts.cells.top}
        self._shown = {_LegendEntry.BOX}
        self._part_number = 0
        self._scene = Scene()
        sheets = groupby(parts.parts, key=lambda part: part.sheet)
        self.scenes = [self._sheet(list(on_sheet)) for _, on_sheet in sheets]

    def legends(self) -> list[list[str]]:
        """The sentences that explain what it shows, in paragraphs."""
        if not self.scenes:
            return []
        legends = [[entry.value for entry in _LegendEntry if entry in self._shown]]
        gates = self._model.gates
        formulas = [gates[name].formula for name in self._parts.drawn if name in gates]
        if self._cells.dependencies or any(map(is_dynamic, formulas)):
            legends.append([_DYNAMIC_LEGEND])
        return legends

    def left_out(self) -> str:
        """What the drawing does not show, or an empty string."""
        gates, drawn = self._cells.gates, self._parts.drawn
        sentences = []
        if missing := sum(name not in drawn for name in gates):
            all_gates = counted(len(gates), "gate")
            sentences.append(f"Left out: {missing:,} of {all_gates}, the less probable branches.")
        elif self._cut:
            sentences.append("Left out: some inputs.")
        if self._cut:
            sentences.append(f"The drawing stops at {some(list(self._cut), _MOST_NAMES_OF_CUTS)}.")
        if names := [each.name for each in self._cells.dependencies if dependency_key(each) not in drawn]:
            sentences.append(f"These dependencies are not drawn: {some(names)}.")
        return " ".join(sentences)

    def _sheet(self, parts: list[TreePart]) -> Scene:
        has_captions = len(self._parts.parts) > 1
        lift = 0.0 if has_captions else CAPTION - HEAVY
        width = max(part.x + part.width for part in parts)
        self._scene = Scene(width, max(part.y + part.height for part in parts) - lift)
        for y, in_row in groupby(parts, key=lambda part: part.y):
            row = list(in_row)
            indent = (width - row[-1].x - row[-1].width) / 2
            for part in row:
                self._part_number += 1
                self._scene.add(Anchor(indent + part.x, y, f"{self._prefix}part{self._part_number}"))
                if has_captions:
                    self._caption(part, indent + part.x, y)
                self._part(part, indent + part.x, y + CAPTION - lift)
        if self._parts.scale == 1:
            return self._scene
        page_width, page_height = self._parts.page
        return self._scene.scaled(min(1.0, page_width / width, page_height / self._scene.height))

    def _caption(self, part: TreePart, x: float, y: float) -> None:
        cell = part.block.cell
        owner, _, rest = cell.key.partition("\0")
        subject = f"{owner}, continued" if rest and (cell.skip or not cell.dependency) else owner
        title = f"Part {self._part_number} of {len(self._parts.parts)}: {subject}"
        (text,) = self._cells.fonts.wrap(title, _CAPTION_SIZE, part.width, bold=True, most=1)
        rule = (x, y + _CAPTION_RULE), (x + part.width, y + _CAPTION_RULE)
        self._scene.add(Text(x, y + _CAPTION_BASELINE, text, _CAPTION_SIZE, bold=True))
        self._scene.add(line(*rule, width=_RULE_WIDTH, shade=_RULE_SHADE))

    def _part(self, part: TreePart, left: float, y: float) -> None:
        block = part.block
        x = left + (part.width - block.width) / 2 - min(block.lefts)
        if part.source:
            anchor = f"{self._prefix}part{part.source}"
            self._wire((x, y + symbols.HEIGHT), (x, y + HEAD))
            self._triangle(x, y, self._part_number, anchor)
            reach = symbols.TRANSFER_WIDTH / 2
            words = f"from {part.source}, p. "
            on_right = x < left + part.width / 2
            at, align = (x + reach, LEFT) if on_right else (x - reach, RIGHT)
            self._scene.add(Text(at, y + _BESIDE_TRIANGLE, words, SIZE, align=align, page_of=anchor))
            y += HEAD
        self._block(block, x, y, block.cell.key in self._heavy_roots and self._is_reached(block.cell))

    def _is_reached(self, cell: TreeCell) -> bool:
        """Whether the marked events fail it. Within one that is marked itself, nothing is known."""
        return not cell.negated and not cell.dependency and self._spread.reaches(cell.term)

    def _block(self, block: Block, x: float, y: float, heavy: bool) -> None:
        """Draw a cell with its symbol and its inputs below it. `heavy` says that a marked way leads here."""
        cell = block.cell
        if block.columns:
            self._inputs(block, x, y, heavy)
        hang = y + cell.box_height + STEM
        self._wire((x, hang - STEM), (x, hang), heavy=heavy)
        self._box(cell, x, y)
        self._symbol(cell, x, hang, heavy, is_beside=False)

    def _inputs(self, block: Block, x: float, y: float, heavy: bool) -> None:
        foot = y + foot_of(block.cell)
        bus = foot + TO_BUS
        top = y + inputs_depth(block.cell)
        self._wire((x, foot), (x, bus))
        if len(block.columns) > 1:
            self._wire((x + block.columns[0].tap, bus), (x + block.columns[-1].tap, bus))
        for column in block.columns:
            tap = x + column.tap
            way = [(x, foot), (x, bus), (tap, bus)] if heavy else []
            if len(column.blocks) > 1:
                self._stack(column, (tap, bus), top, way)
                continue
            below = column.blocks[0].block
            is_heavy = heavy and self._is_reached(below.cell)
            self._wire(*(way if is_heavy else [(tap, bus)]), (tap, top), heavy=is_heavy)
            self._block(below, tap, top, is_heavy)
            if below.cell.role:
                self._scene.add(Text(tap + _ROLE_INDENT, top - _ROLE_RISE, below.cell.role, SIZE))
            if below.cell.negated:
                self._scene.add(symbols.negation(tap, top - _NEGATION_RISE))

    def _stack(self, column: InputColumn, tap: Point, top: float, way: list[Point]) -> None:
        """Draw blocks beside a spine. `way` leads to it from the gate, if that is on a marked way."""
        spine, _ = tap
        half_box = self._cells.box_width / 2
        for block, right, down in column.blocks:
            cell = block.cell
            x, y = spine + right, top + down
            feed = y + (cell.box_height if block.columns else max(cell.box_height, symbols.HEIGHT)) / 2
            edge = x - half_box if cell.name else x
            heavy = bool(way) and self._is_reached(cell)
            self._wire(*(way if heavy else [tap]), (spine, feed), (edge, feed), heavy=heavy)
            tap = spine, feed
            if block.columns:
                self._block(block, x, y, heavy)
            else:
                middle = x + half_box + STEM + symbols.TRANSFER_WIDTH / 2
                self._wire((x + half_box if cell.name else x, feed), (middle, feed), heavy=heavy)
                self._box(cell, x, feed - cell.box_height / 2)
                self._symbol(cell, middle, feed - symbols.HEIGHT / 2, heavy, is_beside=True)
            if cell.negated:
                self._scene.add(symbols.negation(edge - symbols.NEGATION_RADIUS, feed))

    def _wire(self, *points: Point, heavy: bool = False) -> None:
        self._scene.add(line(*points, width=HEAVY if heavy else THIN))

    def _symbol(self, cell: TreeCell, x: float, y: float, heavy: bool, is_beside: bool) -> None:
        repeated = self._cells.uses[cell.key] > 1
        self._note_marks(cell, repeated)
        if cell.inputs:
            self._scene.add(Anchor(x, y - STEM - cell.box_height, self._gate_anchor(cell)))
            self._scene.add(*self._gate_symbol(cell, x, y, repeated))
        elif cell.is_gate:
            if heavy:
                self._heavy_roots.add(cell.key)
            self._transfer(cell, x, y, is_beside)
        elif isinstance(cell.term, bool) or cell.key in self._model.house_events:
            self._shown.add(_LegendEntry.HOUSE)
            self._scene.add(*symbols.house_event(x, y))
        else:
            is_undeveloped = self._is_undeveloped(cell.key)
            self._shown.add(_LegendEntry.DIAMOND if is_undeveloped else _LegendEntry.CIRCLE)
            items = symbols.basic_event(x, y, repeated, is_undeveloped)
            self._scene.add(*(map(_heavier, items) if cell.key in self._marked else items))

    def _note_marks(self, cell: TreeCell, repeated: bool) -> None:
        formula = cell.formula if cell.inputs else None
        if cell.negated or (isinstance(formula, Formula) and formula.connective in _NEGATING):
            self._shown.add(_LegendEntry.NEGATION)
        if repeated:
            self._shown.add(_LegendEntry.REPEATED)
        if cell.key in self._model.expanded_members:
            self._shown.add(_LegendEntry.COMMON_CAUSE)

    def _is_undeveloped(self, name: str) -> bool:
        event = self._model.basic_events.get(name)
        if not event:
            return False
        return event.value is None or any(attribute.value == "undeveloped" for attribute in event.attributes)

    def _transfer(self, cell: TreeCell, x: float, y: float, is_beside: bool) -> None:
        number = self._parts.drawn.get(cell.key)
        if number is None:
            self._cut[cell.key.partition("\0")[0]] = None
            self._shown.add(_LegendEntry.LEFT_OUT)
            self._scene.add(symbols.left_out(x, y))
            return
        anchor = self._gate_anchor(cell)
        if number == self._part_number:
            self._triangle(x, y, None, anchor)
            return
        self._triangle(x, y, number, anchor)
        if is_beside:
            self._scene.add(Text(x, y + _BELOW_TRIANGLE, "p. ", SIZE, align=CENTRE, page_of=anchor))
        else:
            right = x + symbols.TRANSFER_WIDTH / 2
            self._scene.add(Text(right, y + _BESIDE_TRIANGLE, "p. ", SIZE, page_of=anchor))

    def _triangle(self, x: float, y: float, number: int | None, anchor: str) -> None:
        self._shown.add(_LegendEntry.SAME_PART if number is None else _LegendEntry.TRANSFER)
        width = symbols.TRANSFER_WIDTH
        self._scene.add(*symbols.transfer(x, y, number))
        self._scene.add(Link(x - width / 2, y, width, symbols.HEIGHT, anchor))

    def _gate_symbol(self, cell: TreeCell, x: float, y: float, repeated: bool) -> list[Item]:
        if cell.dependency:
            return symbols.dependency(_dependency_mark(cell.dependency), has_trigger(cell.dependency), x, y)
        if isinstance(cell.formula, Formula) and cell.formula.connective is Connective.SPARE:
            return symbols.gate(cell.formula, x, y, repeated, _spare_mark(self._model, cell.formula))
        return symbols.gate(cell.formula, x, y, repeated)

    def _box(self, cell: TreeCell, x: float, y: float) -> None:
        if not cell.name:
            return
        lines = [(text, False) for text in cell.label]
        lines += [(text, True) for text in cell.name]
        lines += [(text, False) for text in cell.value]
        if not cell.is_gate and isinstance(cell.term, str):
            self._scene.events.update([cell.term, *self._model.inputs_of(cell.term)])  # with common causes
        is_marked = cell.key in self._marked
        width = self._cells.box_width
        self._scene.add(box(x - width / 2, y, width, cell.box_height, WHITE, HEAVY if is_marked else THIN))
        for row, (text, bold) in enumerate(lines):
            self._scene.add(Text(x, y + _FIRST_BASELINE + row * LEADING, text, SIZE, bold, CENTRE))

    def _gate_anchor(self, cell: TreeCell) -> str:
        return f"{self._prefix}gate{self._numbers[cell.key]}"


def _heavier(item: Item) -> Item:
    return item._replace(width=HEAVY) if isinstance(item, Shape) and item.fill is not None else item


def _dependency_mark(dependency: Dependency) -> str:
    """The word in its symbol."""
    if dependency.kind is DependencyKind.STANDBY:
        return "WAKE"
    return dependency.kind.upper() if dependency.probability == 1 else "PDEP"


def _spare_mark(model: Model, formula: Formula) -> str:
    """The word in the symbol of a spare gate, by how the events of its spares wait."""
    names = inputs_first(names_in(formula)[1:], model.inputs_of)
    events = [model.basic_events[name] for name in names if name in model.basic_events]
    shares = {
        1.0 if event.dormancy is None else event.dormancy
        for event in events
        if event.value is None or varies_with_time(model, [event.value])
    }
    if shares <= {1.0}:
        return "HSP"
    return "CSP" if shares == {0.0} else "WSP"
