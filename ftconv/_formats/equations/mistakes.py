"""What to tell someone whose statement the grammar does not take."""

from ftconv._formats.equations.lines import OPERATORS
from ftconv._input.tokens import NAMES, Token, TypingError

_LONGEST_SHOWN = 40
_FORMS = "write a gate like Top = A + B * C, and an event like A: q=0.01"
_FUNCTIONS = ("xor", "nand", "nor", "iff", "imply")
_MODEL_WORDS = {
    "measure": "measure pfd",
    "flight_time": "flight_time 5 h",
    "target": "target pfd <= 1e-3",
    "frequency_unit": "frequency_unit 1/yr",
}
_STRAYS = {
    **dict.fromkeys('"“”', 'this quote is not closed; end the text with " on the same line'),
    **dict.fromkeys("'‘’", 'quote names and descriptions with ", and negate with not'),
    **dict.fromkeys("[]{}", f"brackets are round, and a name with special characters needs quotes; {_FORMS}"),
    ";": "give each statement a line of its own, and separate data and inputs with commas",
}


def explained(statement: list[Token], found: Token, wants_operand: bool) -> TypingError:
    """The error for the token at which the parser stopped."""
    if statement[0].type == "MODEL_WORD":
        return TypingError(f"write this like {_MODEL_WORDS[statement[0].lower()]}", statement[0])
    if found.type == "END":
        return _cut_short(statement)
    place = next(place for place, token in enumerate(statement) if token is found)
    return TypingError(_advice(statement[:place], found, wants_operand), found)


def _cut_short(statement: list[Token]) -> TypingError:
    last = statement[-1]
    if unclosed := _open_brackets(statement):
        return TypingError("this bracket is not closed; add the ) that ends it", unclosed[-1])
    if statement[0].type == "MISSION_TIME":
        return TypingError("write the mission time like mission_time 30 days", last)
    if last.type == "FIGURE" and _is_gate(statement):
        return TypingError(_number_in_formula(last), last)
    if last.type in NAMES:
        return TypingError(f"this statement is incomplete; {_FORMS}", statement[0])
    return TypingError(f"nothing follows '{last}'; add what is missing, or remove it", last)


def _advice(before: list[Token], found: Token, wants_operand: bool) -> str:
    shown = f"'{found[:_LONGEST_SHOWN]}'"
    kinds = [token.type for token in before]
    if found.type == "STRAY":
        return _STRAYS.get(found, f"{shown} has no meaning here; if it is part of a name, quote the name")
    if found.type == "CLOSE" and not _open_brackets(before):
        return "this bracket closes nothing; remove it, or add the ( that it ends"
    first_word = before[0].lower() if before else ""
    if first_word in ("mission", "mission_time", "mission-time"):
        return "write the mission time like mission_time 30 days"
    if kinds[:1] == ["PARAM"] and "EQUALS" not in kinds:
        return "write a parameter like param PumpRate = 100 FIT"
    if not {"EQUALS", "COLON"}.intersection(kinds):
        return _in_head(kinds, found, shown)
    if _is_gate(before):
        return _in_formula(before, found, shown, wants_operand)
    if found.type == "FIGURE" and kinds[-2:] == ["FIGURE", "COMMA"]:
        return "a comma separates data; write numbers like 0.25 and 10000"
    if found.type == "FIGURE" and kinds[-1] != "FIGURE":
        return f"say what {shown} is, with a word and =, as in q=0.01 or rate=100 FIT"
    if found.type in OPERATORS and "EQUALS" not in kinds:
        return f"a colon is for data, and = for a formula; {_FORMS}"
    if found.type == "COLON":
        return "an event has one colon; write its data like q=0.01, and end no line with a comma"
    if kinds[-1] in OPERATORS or kinds[-1] == "EQUALS":
        return f"a number or a parameter must follow '{before[-1]}', not {shown}"
    return f"{shown} does not fit here; write data like rate=100 FIT, mttr=8 h"


def _in_head(kinds: list[str], found: Token, shown: str) -> str:
    if found.type == "EQUALS" and "COMMA" in kinds:
        return "a gate has one name; give each its own line, or write a colon for events"
    if found.type in ("FIGURE", "AND", "OR", "NOT", "TRUTH", "OF") and kinds[-1:] in ([], ["COMMA"]):
        return f"a name like {shown} needs quotes; {_FORMS}"
    if found.type in NAMES and kinds:
        return f"= or : is missing before {shown}, or a name with spaces needs quotes; {_FORMS}"
    return f"{shown} does not fit here; {_FORMS}"


def _in_formula(before: list[Token], found: Token, shown: str, wants_operand: bool) -> str:
    last = before[-1]
    if figures := [token for token in before[-2:] if token.type == "FIGURE" and last.type != "OF"]:
        return _number_in_formula(figures[-1])
    if last.type == "OF":
        return "the inputs of a vote stand in brackets, as in 2 of (A, B, C)"
    if found.type in ("MINUS", "SLASH", "CARET"):
        return f"{shown} is not a gate operator; negate with not, and quote a name that holds it"
    if found.lower() in _FUNCTIONS:
        return f"{shown} stands before its inputs; write {found}(A, B)"
    if found.type in ("EQUALS", "COLON"):
        return "give each gate, and the data of each event, a line of its own"
    if found.type == "COMMA" and not wants_operand:
        return "join inputs with + or *; commas are for votes, as in 2 of (A, B, C)"
    if wants_operand:
        return f"an input must follow '{last}', not {shown}"
    if found.type == "QUOTED":
        return f"+ or * is missing before {found[:_LONGEST_SHOWN]}; a gate's description stands before its ="
    return f"+ or * is missing before {shown}, or a name with spaces needs quotes"


def _number_in_formula(figure: Token) -> str:
    return (
        f"'{figure[:_LONGEST_SHOWN]}' is not a valid input of a gate; write an event like A: q=0.01, a vote"
        " like 2 of (A, B, C), a parameter like param x = 2, and a name that starts with a digit in quotes"
    )


def _is_gate(tokens: list[Token]) -> bool:
    signs = (token.type for token in tokens if token.type in ("EQUALS", "COLON"))
    return tokens[0].type in NAMES and next(signs, None) == "EQUALS"


def _open_brackets(tokens: list[Token]) -> list[Token]:
    brackets = []
    for token in tokens:
        if token.type == "OPEN":
            brackets.append(token)
        elif token.type == "CLOSE":
            del brackets[-1:]
    return brackets
