"""The text of a report's pages, in a form that can be searched wherever its lines and pages break."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from ftconv._archive.checks.figures import is_legible
from ftconv._drawing.scene import Item, Scene, Shape, Text
from ftconv._pdf.tags import squeezed

# How releases 0.1.0 and 0.2.0 print.
_HEADER_DEPTH = 45.0  # from the top of the page
_FOOTER_DEPTH = 40.0  # from its bottom
_TITLE_SIZE = 20
_SECTION_SIZE = 14
_RULE_WIDTH, _RULE_SHADE = 0.3, 0.7  # of the line under each row of a table
_FEWEST_LINES_CUT = 12  # a cell with fewer lines never goes on from one page to the next


@dataclass
class PrintedRow:
    """The cells of a row that are not empty, squeezed. `cut` are those that may go on, on the next page."""

    page: int
    section: str
    cells: list[str]
    figures: list[str]
    cut: set[int] = field(default_factory=set)

    def starts_with(self, *texts: str) -> bool:
        """Whether the first cells hold these texts, of which an empty one takes no cell."""
        wanted = list(filter(None, map(squeezed, texts)))
        if len(wanted) > len(self.cells):
            return False
        return all(
            text == cell or (place in self.cut and text.startswith(cell))
            for place, (text, cell) in enumerate(zip(wanted, self.cells, strict=False))
        )


class PageText:
    """All legible text of a report, squeezed: running, as the rows of tables, and in headers and footers."""

    def __init__(self, pages: Sequence[Scene]) -> None:
        self.headers: list[list[str]] = []
        self.footers: list[list[str]] = []
        self.rows: list[PrintedRow] = []
        self._section = ""
        body: list[Text] = []
        for number, page in enumerate(pages, start=1):
            texts = [item for item in page.items if isinstance(item, Text) and is_legible(item, page)]
            bottom = page.height - _FOOTER_DEPTH
            self.headers.append([squeezed(text.text) for text in texts if text.y < _HEADER_DEPTH])
            self.footers.append([squeezed(text.text) for text in texts if text.y > bottom])
            body += [text for text in texts if _HEADER_DEPTH <= text.y <= bottom]
            self.rows += self._rows_on(page, number)
        self.running = _joined(body)
        self.title = _joined([text for text in body if text.size == _TITLE_SIZE])
        self.figures = {text.tag for text in body}
        self._by_first_cell: dict[tuple[str, str], list[PrintedRow]] = defaultdict(list)
        for row in self.rows:
            self._by_first_cell[row.section, row.cells[0]].append(row)

    def count(self, phrase: str) -> int:
        """How often a phrase is printed."""
        return self.running.count(squeezed(phrase))

    def rows_of(self, section: str, first_cell: str) -> list[PrintedRow]:
        """The rows of a section that start with a text."""
        wanted = squeezed(first_cell)
        if rows := self._by_first_cell.get((section, wanted)):
            return rows
        return [
            row for row in self.rows if row.section == section and row.cut and row.starts_with(first_cell)
        ]

    def _rows_on(self, page: Scene, number: int) -> list[PrintedRow]:
        rows: list[PrintedRow] = []
        cells: list[list[Text]] = []
        for texts in _between_rules(page):
            for text in texts:
                if text.size == _SECTION_SIZE:
                    self._section = text.text
            cells = [cell for cell in _cells_of(texts) if _joined(cell)]
            if cells:
                figures = [text.tag for cell in cells for text in cell if text.tag]
                rows.append(PrintedRow(number, self._section, [_joined(cell) for cell in cells], figures))
        if cells:
            rows[-1].cut = {place for place, cell in enumerate(cells) if len(cell) >= _FEWEST_LINES_CUT}
        for item in page.items:
            if isinstance(item, Text) and item.size == _SECTION_SIZE:
                self._section = item.text
        return rows


def _joined(texts: Sequence[Text]) -> str:
    return squeezed("".join(text.text for text in texts))


def _between_rules(page: Scene) -> Iterator[list[Text]]:
    """For each rule, the texts since the one before: its row, and perhaps what stands above the table."""
    texts: list[Text] = []
    for item in page.items:
        if isinstance(item, Text) and is_legible(item, page):
            texts.append(item)
        elif _is_rule(item):
            yield texts
            texts = []


def _is_rule(item: Item) -> bool:
    return isinstance(item, Shape) and (item.width, item.shade) == (_RULE_WIDTH, _RULE_SHADE)


def _cells_of(texts: Sequence[Text]) -> list[list[Text]]:
    """The lines of each cell. A row is printed cell by cell, each from the row's first line downward."""
    starts = [place for place in range(1, len(texts)) if texts[place].y <= texts[place - 1].y]
    first_line = texts[starts[-1]].y if starts else 0.0
    cells: list[list[Text]] = []
    for text in texts:
        if text.y < first_line:
            cells = []
        elif text.y == first_line or not cells:
            cells.append([text])
        else:
            cells[-1].append(text)
    return cells
