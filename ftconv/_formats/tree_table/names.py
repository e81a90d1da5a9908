"""Names in cells: one alone, or a list of inputs such as `Tank, NOT Bypass, AND(Pump A, Pump B)`."""

import re
from collections.abc import Container

from ftconv._errors import Location
from ftconv._formats.reading import Reference
from ftconv._formats.tree_table.kinds import formula_of, type_named, word_for
from ftconv._formats.tree_table.layout import heads_links
from ftconv._input import limits, text
from ftconv._input.cell_values import unquoted
from ftconv._input.printing import quoted_in_cell
from ftconv._model.trees.formula import Connective, Formula, Term, names_in

EXCEL_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2} [0-9]{2}:[0-9]{2}:[0-9]{2}")
"""A cell that a spreadsheet holds as a date, as it is read."""
NOTHING = ("-", "–", "—", "n/a", "N/A")
"""What people type in a cell that does not apply."""

_QUOTED = re.compile(r'"(?:[^"\\]|\\.)+"')
_SEPARATORS = re.compile(r"[,;\n][,;\s]*")
_BLANKS = re.compile(r"[^\S\n]*")
_CONSTANT = re.compile(r"(true|false)\(\)", re.IGNORECASE)
_OPENING = re.compile(r'([^,;\n()"]{1,30})\(\s*')
_BARE = re.compile(r"(?:[^,;\n()]|\([^()]*\))+")  # a name may have brackets: `Pump (north)`
_NOT = re.compile(r"not\s+|[~!¬]", re.IGNORECASE)
_NOT_IN_FLAT_FILES = ("-", "/")  # of CAFTA and SAPHIRE
_PLAIN = re.compile(r"(?!(?:not |(?:true|false)$))\w(?:[\w./ -]*\w)?", re.IGNORECASE)


def survives_a_cell(name: str) -> bool:
    """Whether a cell that holds just this name is read as it."""
    return name == name.strip() and name.isprintable()


def name_cell(name: str) -> str:
    """A name for the column of names."""
    is_misread = _QUOTED.fullmatch(name) or EXCEL_DATE.fullmatch(name) or name in NOTHING
    return name if survives_a_cell(name) and not is_misread else quoted_in_cell(name)


def name_in(cell: str) -> str:
    """The reverse of `name_cell`. Raises ValueError with a message for the user."""
    return unquoted(cell) if _QUOTED.fullmatch(cell) else cell


def inputs_in(cell: str, known: Container[str], where: Location) -> list[Term]:
    """The inputs that a cell lists. Raises ValueError with a message for the user.

    The `known` names settle whether a space or a comma is a part of a name.
    """
    try:
        terms = _InputListParser(cell, known, where).all()
    except ValueError:
        if cell not in known:
            raise
    else:
        if cell not in known or all(name in known for term in terms for name in names_in(term)):
            return terms
    return [Reference.to(cell, "event", where)]


def spelled_input(term: Term) -> str:
    """An input as `inputs_in` reads it."""
    if isinstance(term, Formula):
        return f"{word_for(term)}({', '.join(map(spelled_input, term.inputs))})"
    if isinstance(term, bool):
        return f"{term}()".upper()
    is_plain = _PLAIN.fullmatch(term) and term not in NOTHING and not heads_links(term)
    return term if is_plain else quoted_in_cell(term)


class _InputListParser:
    def __init__(self, cell: str, known: Container[str], where: Location) -> None:
        self._cell = cell
        self._known = known
        self._where = where
        self._at = 0

    def all(self) -> list[Term]:
        terms = self._list(0)
        if rest := self._cell[self._at :]:
            raise ValueError(f"the list cannot be read from '{rest}' on; check its commas and brackets")
        return terms

    def _peek(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if blanks := _BLANKS.match(self._cell, self._at):
            self._at = blanks.end()
        return pattern.match(self._cell, self._at)

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if found := self._peek(pattern):
            self._at = found.end()
        return found

    def _list(self, depth: int) -> list[Term]:
        terms = self._item(depth)
        while self._take(_SEPARATORS):
            terms += self._item(depth)
        return terms

    def _item(self, depth: int) -> list[Term]:
        if depth > limits.MOST_NESTING:
            raise ValueError(limits.TOO_DEEP)
        if name := self._take(_QUOTED):
            return [self._reference(unquoted(name[0]))]
        if constant := self._take(_CONSTANT):
            return [text.truth(constant[1])]
        opening = self._peek(_OPENING)
        row_type = type_named(opening[1]) if opening else None
        if opening and row_type and row_type.connective:
            self._at = opening.end()
            inputs = self._list(depth + 1)
            if not self._cell.startswith(")", self._at):
                raise ValueError(f"the bracket after '{opening[1]}' is not closed")
            self._at += 1
            return [formula_of(row_type, inputs)]
        bare = self._peek(_BARE)
        if not (bare and bare[0].strip() in self._known) and self._take(_NOT):
            negated = self._item(depth + 1)
            if not negated:
                raise ValueError("a negation needs a name after it")
            return [Formula(Connective.NOT, (negated[0],)), *negated[1:]]
        if not bare:
            return []
        self._at = bare.end()
        return self._names(bare[0].strip())

    def _names(self, words: str) -> list[Term]:
        """One name; or several, if spaces alone stand between names that are known."""
        if term := self._known_term(words):
            return [term]
        if words.lower() in ("true", "false"):
            return [text.truth(words)]
        terms: list[Term] = [term for word in words.split() if (term := self._known_term(word))]
        return terms if len(terms) == len(words.split()) else [self._reference(words)]

    def _known_term(self, word: str) -> Term | None:
        if word in self._known:
            return self._reference(word)
        if word.startswith(_NOT_IN_FLAT_FILES) and word[1:] in self._known:
            return Formula(Connective.NOT, (self._reference(word[1:]),))
        return None

    def _reference(self, name: str) -> Reference:
        return Reference.to(name, "event", self._where)
