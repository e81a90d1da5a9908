"""The text of a `.ft` file as statements, each a list of tokens; and names as they must be typed."""

import re
from collections.abc import Iterator
from functools import lru_cache

from lark import Token

from ftconv._formats import component_data
from ftconv._formats.equations.words import KEYS
from ftconv._input import units

DYNAMIC_STATEMENTS = ("fdep", "pdep", "wake", "seq", "mutex")
_WORDS = {"and": "AND", "or": "OR", "not": "NOT", "of": "_OF", "true": "TRUTH", "false": "TRUTH"}
_KEYWORDS = {
    **dict.fromkeys(("top", "tops", "model", "ccf", *DYNAMIC_STATEMENTS), "KEYWORD"),
    **dict.fromkeys(("param", "parameter"), "PARAM"),
    "mission_time": "MISSION_TIME",
}
"""The words that start a statement. Anywhere else they are names."""
_ALSO_NAMES = ("top", "tops", "model")
"""The keywords whose statements have no = and no colon, so that a description may follow such a name."""
_SIGNS = {
    "+": "PLUS",
    "-": "MINUS",
    "−": "MINUS",
    "*": "STAR",
    "·": "STAR",
    "/": "SLASH",
    "^": "CARET",
    "&": "AND",
    "&&": "AND",
    "|": "OR",
    "||": "OR",
    "~": "NOT",
    "!": "NOT",
    "=": "_EQUALS",
    ":": "_COLON",
    ",": "_COMMA",
    "(": "_OPEN",
    ")": "_CLOSE",
}
OPERATORS = frozenset({"PLUS", "MINUS", "STAR", "SLASH", "CARET", "AND", "OR"})
_LEAD_ON = OPERATORS | {"NOT", "_OF", "_EQUALS", "_COMMA"}
_CARRY_ON = OPERATORS | {"_EQUALS"}
_DEFINING = ("_EQUALS", "_COLON")

_NAME = r"[^\W\d]\w*+(?:[-.]\w++)*+"
_TOKEN = re.compile(
    rf"""\s*+(?:
      (?P<NAME>{_NAME})
    | (?P<end>\#|//|;\s*+(?:\#|//|$)|$)
    | (?P<QUOTED>"(?:[^"\\]|\\.)*+"|“[^“”"]*+”)
    | (?P<FIGURE>(?:[0-9]++(?:\s[0-9]{{3}}\b)*+(?:\.[0-9]*+)?|\.[0-9]++)
        (?:[eEdD][-+−]?[0-9]++|\ ?[x×]\ ?10\^[-+−]?[0-9]++)?(?:\s?%)?)
    | (?P<sign>&&|\|\||.)
    )""",
    re.VERBOSE,
)
_UNIT_PART = re.compile(
    r"\s*+(?:/\s*+)?(?!(?i:of|to)\b)[^\W\d]\w*+(?:[-.]\w++)*+(?:\^-1|⁻¹|\.)?+(?!\s*+[=(])"
    r"(?:(?<=[pP][eE][rR])\s++[0-9][0-9.e^]*+)?"
)
_MOST_UNIT_PARTS = 5  # "failures per million reactor years"
_ESCAPE = re.compile(r'\\(["\\nt]|u(?![dD][89a-fA-F])[0-9a-fA-F]{4})')
_ESCAPED = {'"': '"', "\\": "\\", "n": "\n", "t": "\t"}
_ESCAPES = {character: f"\\{letter}" for letter, character in _ESCAPED.items()}
_NEEDS_ESCAPE = re.compile('["\\\\\x00-\x1f\x7f-\x9f\u2028\u2029\ufffe\uffff]|\\A\\s|\\s\\Z')
_BARE = re.compile(_NAME)


class TypingError(Exception):
    """Something that is wrong at one token. The message says how to mend it."""

    def __init__(self, message: str, token: Token) -> None:
        super().__init__(message)
        self.token = token


def statements(content: str) -> Iterator[list[Token]]:
    """The tokens of each statement. Open brackets, operators and indented data join its lines."""
    statement: list[Token] = []
    open_brackets = 0
    for number, line in enumerate(content.split("\n"), start=1):
        tokens = _tokens(line, number)
        if not tokens:
            continue
        if statement and not _goes_on(statement, tokens, open_brackets):
            yield _with_keyword(statement)
            statement, open_brackets = [], 0
        statement += tokens
        kinds = [token.type for token in tokens]
        open_brackets += kinds.count("_OPEN") - kinds.count("_CLOSE")
    if statement:
        yield _with_keyword(statement)


def _goes_on(statement: list[Token], line: list[Token], open_brackets: int) -> bool:
    last = statement[-1].type
    if open_brackets > 0 or (last in _LEAD_ON and last != "_COMMA"):
        return not any(token.type in _DEFINING for token in line)
    if last == "_COMMA" or line[0].type in _CARRY_ON:
        return True
    is_indented = (line[0].column or 0) > (statement[0].column or 0)
    is_data = not _has_colon(line) and (last == "_COLON" or line[0].lower() in KEYS)
    return is_indented and is_data and _has_colon(statement)


def _has_colon(tokens: list[Token]) -> bool:
    return any(token.type == "_COLON" for token in tokens)


def _with_keyword(statement: list[Token]) -> list[Token]:
    """The statement with its first word marked, if that is a keyword here and not a name."""
    first, *rest = statement
    word = first.lower()
    if first.type != "NAME" or word not in _KEYWORDS:
        return statement
    kinds = [token.type for token in rest]
    if word == "mission_time" and kinds in (["_EQUALS", "FIGURE"], ["_COLON", "FIGURE"]):
        rest = rest[1:]
    elif (kinds and kinds[0] in (*_DEFINING, "_COMMA")) or (
        word in _ALSO_NAMES and kinds[:1] == ["QUOTED"] and not set(kinds).isdisjoint(_DEFINING)
    ):
        return statement
    return [first.update(_KEYWORDS[word]), *rest]


def _tokens(line: str, number: int) -> list[Token]:
    tokens = []
    position = 0
    while (match := _TOKEN.match(line, position)) and (kind := match.lastgroup or "end") != "end":
        start, position = match.span(kind)
        if kind == "NAME":
            kind = _WORDS.get(match[kind].lower(), kind)
        elif kind == "sign":
            kind = _SIGNS.get(match[kind], "STRAY")
        elif kind == "FIGURE":
            position = _end_of_unit(line, position)
        tokens.append(Token(kind, line[start:position], start, number, start + 1))
        if kind == "STRAY":  # no statement holds one, and what follows it may be inside a quote
            break
    return tokens


def _end_of_unit(line: str, start: int) -> int:
    """Where the unit ends that may follow a number. A word there is one, known or not; `/ x` may divide."""
    ends = [start]
    while len(ends) <= _MOST_UNIT_PARTS and (part := _UNIT_PART.match(line, ends[-1])):
        ends.append(part.end())
    for end in reversed(ends[1:]):
        if is_unit(line[start:end]):
            return end
    return start if line[start : ends[-1]].lstrip().startswith("/") else ends[-1]


@lru_cache(maxsize=256)
def is_unit(typed: str) -> bool:
    """Whether this is the unit of a time, a rate, a frequency or a probability."""
    bare = component_data.without_counted_words(typed)
    return component_data.is_per_demand(typed) or units.unit_named(bare) is not None


def text_of(token: Token) -> str:
    """A name or a description, without its quotes and escapes."""
    if token.type != "QUOTED":
        return str(token)
    return _ESCAPE.sub(lambda escape: _ESCAPED.get(escape[1]) or chr(int(escape[1][1:], 16)), token[1:-1])


def name_of(token: Token) -> str:
    """The name that a token spells. Raises TypingError for a space at one end that is not escaped."""
    typed = token[1:-1] if token.type == "QUOTED" else str(token)
    if not typed or typed != typed.strip():
        raise TypingError(f"the name {token} is empty, or has a space at one end; correct it", token)
    return text_of(token)


def quoted(text: str) -> str:
    """The reverse of `text_of`."""
    escaped = _NEEDS_ESCAPE.sub(lambda found: _ESCAPES.get(found[0], f"\\u{ord(found[0]):04x}"), text)
    return f'"{escaped}"'


def spelled_name(name: str) -> str:
    """A name, in quotes if it needs them."""
    word = name.lower()
    is_reserved = word in _WORDS or (word in _KEYWORDS and word not in _ALSO_NAMES)
    return name if _BARE.fullmatch(name) and not is_reserved else quoted(name)
