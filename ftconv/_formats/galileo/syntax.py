"""The words and statements of a Galileo file."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ftconv._errors import Location, bad_input
from ftconv._model.trees.formula import Connective

_TOKEN = re.compile(
    r'\s+|//[^\n]*|#[^\n]*|/\*.*?(?:\*/|\Z)|"(?P<quoted>[^"\n]*)"'
    r'|(?P<bare>(?i:pand|por)<=|[;="]|(?:[^\s;="/]|/(?![/*]))+)',
    re.DOTALL,
)
VOTE = re.compile(r"vot(?P<least>[0-9]{1,9})|(?P<k>[0-9]{1,9})of(?P<n>[0-9]{1,9})")
DYNAMIC = re.compile(r"(?:pand|por)(?:-incl|-excl|<=?)?|seq|[wch]sp|spare|[fpr]dep|mutex|\w*insp|ru\b")
CONNECTIVES = {"and": Connective.AND, "or": Connective.OR}
SPARES = ("csp", "wsp", "hsp", "spare")
DYNAMIC_GATES = {
    **dict.fromkeys(("pand", "pand-incl", "pand<="), Connective.PAND),
    **dict.fromkeys(("por", "por-incl", "por<="), Connective.POR),
    **dict.fromkeys(SPARES, Connective.SPARE),
}
EXCLUSIVE = re.compile(r"(?P<gate>pand|por)(?:-excl|<)")
DEPENDENCIES = {"fdep": "fdep", "pdep": "fdep", "seq": "seq", "mutex": "mutex"}
"""The value of the `DependencyKind` for each keyword."""


class Word(NamedTuple):
    """A name, a keyword, a value or an equals sign."""

    text: str
    quoted: bool
    where: Location

    def means(self, keyword: str) -> bool:
        """Whether it is this keyword, and no name in quotes."""
        return not self.quoted and self.text.lower() == keyword


def statements(content: str, file: str) -> Iterator[list[Word]]:
    """The words of each statement, without comments."""
    words: list[Word] = []
    line = 1
    for match in _TOKEN.finditer(content):
        if match[0] == '"' or (match[0].startswith("/*") and not match[0].endswith("*/")):
            raise bad_input(f"this {match[0][:2]} is never closed", Location(file, line))
        if match["bare"] == ";":
            if words:
                yield words
            words = []
        elif match.lastgroup:
            words.append(
                Word(match[match.lastgroup].strip(), match.lastgroup == "quoted", Location(file, line))
            )
        line += match[0].count("\n")
    if words:
        raise bad_input("the last statement has no closing ';'; check that the file is whole", words[0].where)
