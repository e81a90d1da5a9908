"""The text of a `.ft` file as statements, each a list of tokens; and names as they must be typed."""

import re
from collections.abc import Iterator

from ftconv._formats.model_words import MODEL_WORDS
from ftconv._input.event_words import KEYS
from ftconv._input.keywords import MODEL_TIMES
from ftconv._input.tokens import BARE_NAME, WORDS, Token, quoted, text_of, tokens_in_line

DYNAMIC_STATEMENTS = ("fdep", "pdep", "wake", "seq", "mutex")
_KEYWORDS = {
    **dict.fromkeys(("top", "tops", "model", "ccf", *DYNAMIC_STATEMENTS), "KEYWORD"),
    **dict.fromkeys(("param", "parameter"), "PARAM"),
    "mission_time": "MISSION_TIME",
}
"""The words that start a statement. Anywhere else they are names."""
_ALSO_NAMES = ("top", "tops", "model")
"""The keywords whose statements have no = and no colon, so that a description may follow such a name."""
OPERATORS = frozenset({"PLUS", "MINUS", "STAR", "SLASH", "CARET", "AND", "OR"})
_LEAD_ON = OPERATORS | {"NOT", "OF", "EQUALS", "COMMA"}
_CARRY_ON = OPERATORS | {"EQUALS"}
_DEFINING = ("EQUALS", "COLON")
_TARGET = re.compile(
    r"""\s*+(?P<word>target)\s++(?P<name>"(?:[^"\\]|\\.)*+"|“[^“”"]*+”|[^"“#=:<>≤≥]*+)\s*+
    (?P<limit>[<>≤≥](?:(?!//)[^#])*+).*""",
    re.IGNORECASE | re.VERBOSE,
)


def statements(content: str) -> Iterator[list[Token]]:
    """The tokens of each statement. Open brackets, operators and indented data join its lines."""
    statement: list[Token] = []
    open_brackets = 0
    for number, line in enumerate(content.split("\n"), start=1):
        tokens = tokens_in_line(line, number)
        if not tokens:
            continue
        target = _TARGET.fullmatch(line) if tokens[-1].type == "STRAY" else None
        if target:
            tokens = _target_tokens(target, number)
        if statement and (target or not _goes_on(statement, tokens, open_brackets)):
            yield _with_keyword(statement)
            statement, open_brackets = [], 0
        statement += tokens
        kinds = [token.type for token in tokens]
        open_brackets += kinds.count("OPEN") - kinds.count("CLOSE")
    if statement:
        yield _with_keyword(statement)


def _target_tokens(target: re.Match[str], line: int) -> list[Token]:
    """A target has a grammar of its own, in which a result such as `*/Spill` needs no quotes."""
    name, limit = target["name"], target["limit"].rstrip().removesuffix(";")
    if name.startswith(('"', "“")):
        name = text_of(Token.of("QUOTED", name))
    return [
        Token.of("NAME", target["word"], line, target.start("word") + 1),
        Token.of("TARGET", f"{name} {limit}", line, target.start("name") + 1),
    ]


def _goes_on(statement: list[Token], line: list[Token], open_brackets: int) -> bool:
    last = statement[-1].type
    if open_brackets > 0 or (last in _LEAD_ON and last != "COMMA"):
        return not any(token.type in _DEFINING for token in line)
    if last == "COMMA" or line[0].type in _CARRY_ON:
        return True
    is_indented = line[0].column > statement[0].column
    is_data = not _has_colon(line) and (last == "COLON" or line[0].lower() in KEYS)
    return is_indented and is_data and _has_colon(statement)


def _has_colon(tokens: list[Token]) -> bool:
    return any(token.type == "COLON" for token in tokens)


def _with_keyword(statement: list[Token]) -> list[Token]:
    """The statement with its first word marked, if that is a keyword here and not a name."""
    first, *rest = statement
    word = first.lower()
    if first.type != "NAME" or (word not in _KEYWORDS and word not in MODEL_WORDS):
        return statement
    kinds = [token.type for token in rest]
    if word in MODEL_TIMES and kinds in (["EQUALS", "FIGURE"], ["COLON", "FIGURE"]):
        rest = rest[1:]
    elif _is_a_name(word, kinds):
        return statement
    return [Token.of(_KEYWORDS.get(word, "MODEL_WORD"), first, first.line, first.column), *rest]


def _is_a_name(word: str, following: list[str]) -> bool:
    defines = not set(following).isdisjoint(_DEFINING)
    if defines and (word in MODEL_WORDS or (word in _ALSO_NAMES and following[0] == "QUOTED")):
        return True
    return bool(following) and following[0] in (*_DEFINING, "COMMA")


def spelled_name(name: str) -> str:
    """A name, in quotes if it needs them."""
    word = name.lower()
    is_reserved = word in WORDS or (word in _KEYWORDS and word not in _ALSO_NAMES)
    return name if BARE_NAME.fullmatch(name) and not is_reserved else quoted(name)
