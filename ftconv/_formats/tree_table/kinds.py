"""What the word in a row's Type column means."""

import re
from enum import Enum
from typing import NamedTuple

from ftconv._errors import counted, suggestion
from ftconv._formats.model_words import MODEL_WORDS
from ftconv._model.trees.formula import CONNECTIVES, Connective, Formula, Term, problem_in


class RowKind(Enum):
    """What a row defines. The values are the words that are written."""

    GATE = "Gate"
    TRANSFER = "Transfer"
    BASIC = "Basic"
    INITIATOR = "Initiator"
    HOUSE = "House"
    PARAMETER = "Parameter"
    GROUP = "CCF"
    MISSION_TIME = "Mission time"
    TOPS = "Tops"
    MODEL = "Model"
    MEASURE = "Measure"
    FLIGHT_TIME = "Flight time"
    TARGET = "Target"
    FREQUENCY_UNIT = "Frequency unit"


WORD_ROWS = {word: RowKind[word.upper()] for word in MODEL_WORDS}


class RowType(NamedTuple):
    """A kind of row, with all else that its word says."""

    kind: RowKind
    connective: Connective | None = None
    low: int | None = None
    high: int | None = None
    out_of: int | None = None
    state: bool | None = None
    ccf_model: str = ""
    is_undeveloped: bool = False


def _squeezed(words: str) -> str:
    return re.sub(r"[\s_-]", "", words.lower())


def _gate(connective: Connective) -> RowType:
    return RowType(RowKind.GATE, connective)


_WORDS = {
    **{_gate(connective): name for name, connective in CONNECTIVES.items()},
    _gate(Connective.AND): "and, &, *, all, inhibit",
    _gate(Connective.OR): "or, +, |, any, >=1, ≥1",
    _gate(Connective.NOT): "not, inverter",
    _gate(Connective.XOR): "xor, exclusive or, eor",
    _gate(Connective.ATLEAST): "vote, voting, at least, k/n, m/n, n/m, koon, moon, k of n, k out of n, comb,"
    " combination",
    RowType(RowKind.GATE): "gate, intermediate, top, null, pass",
    RowType(RowKind.TRANSFER): "transfer, transfer in, tran",
    RowType(RowKind.BASIC): "basic, be, event, primary, leaf, conditioning, condition, conditional, enabler",
    RowType(RowKind.BASIC, is_undeveloped=True): "undeveloped, ue, diamond",
    RowType(RowKind.INITIATOR, is_undeveloped=True): "undeveloped initiator",
    RowType(RowKind.INITIATOR): "initiator, initiating, ie",
    RowType(RowKind.HOUSE): "house, he",
    RowType(RowKind.HOUSE, state=True): "true, house true",
    RowType(RowKind.HOUSE, state=False): "false, house false",
    RowType(RowKind.PARAMETER): "parameter, param",
    RowType(RowKind.GROUP, ccf_model="beta-factor"): "ccf, common cause, beta, beta factor",
    RowType(RowKind.GROUP, ccf_model="MGL"): "mgl",
    RowType(RowKind.GROUP, ccf_model="alpha-factor"): "alpha, alpha factor",
    RowType(RowKind.GROUP, ccf_model="phi-factor"): "phi, phi factor",
    RowType(RowKind.MISSION_TIME): "mission time",
    RowType(RowKind.TOPS): "tops",
    RowType(RowKind.MODEL): "model",
    **{RowType(kind): word for word, kind in WORD_ROWS.items()},
}
_TYPES = {_squeezed(word): row_type for row_type, words in _WORDS.items() for word in words.split(",")}
_DYNAMIC = ("pand", "priorityand", "por", "seq", "fdep", "pdep", "spare", "csp", "wsp", "hsp")
_AROUND = re.compile(r"^ccf(?=.)|(?<=.)(?:gate|event|group)$")
_VOTE = re.compile(
    r"(?:vot(?:e|ing)?|atleast|>=|≥)(?P<alone>[0-9]{1,9})"
    r"|(?:vot(?:e|ing)?|atleast)?(?P<low>[0-9]{1,9})(?:/|oo|of|outof)(?P<out_of>[0-9]{1,9})"
)
_RANGE = re.compile(r"([0-9]{1,9})to([0-9]{1,9})")


def type_named(words: str) -> RowType | None:
    """The meaning of a word such as `OR gate`, `2oo3` or `Basic event`, if it has one."""
    word = _AROUND.sub("", _squeezed(words))
    if vote := _VOTE.fullmatch(word):
        out_of = int(vote["out_of"]) if vote["out_of"] else None
        return RowType(RowKind.GATE, Connective.ATLEAST, int(vote["alone"] or vote["low"]), out_of=out_of)
    if between := _RANGE.fullmatch(word):
        return RowType(RowKind.GATE, Connective.CARDINALITY, int(between[1]), int(between[2]))
    return _TYPES.get(word)


def why_unknown(words: str) -> str:
    if _AROUND.sub("", _squeezed(words)) in _DYNAMIC:
        return f"'{words}' is a dynamic gate, whose result depends on the order of failures; it is not read"
    hint = suggestion(words, _TYPES) or "; use AND, OR, 2 of 3, NOT, XOR, Basic, House or the like"
    return f"the type '{words}' is unknown{hint}"


def formula_of(row_type: RowType, inputs: list[Term]) -> Term:
    """A gate's logic. Raises ValueError with a message for the user."""
    connective = row_type.connective
    if not inputs:
        raise ValueError("it is a gate without inputs; list them, or name it as their parent")
    if connective is None:
        if len(inputs) > 1:
            raise ValueError("its type does not say how the inputs combine; use AND, OR, 2 of 3 or the like")
        return inputs[0]
    if connective is Connective.ATLEAST and row_type.low is None:
        raise ValueError("a vote needs its number; write a type like '2 of 3', or add a column 'K'")
    if connective is Connective.CARDINALITY and row_type.high is None:
        raise ValueError("give the minimum and the maximum number of failed inputs, as in the type '1 to 2'")
    if row_type.out_of not in (None, len(inputs)):
        raise ValueError(
            f"it is a vote among {row_type.out_of}, but has {counted(len(inputs), 'input')}; correct one"
        )
    formula = Formula(connective, tuple(inputs), row_type.low or 0, row_type.high or 0)
    if problem := problem_in(formula):
        raise ValueError(problem)
    return formula


def word_for(formula: Formula) -> str:
    """The type of a gate, in a form that no spreadsheet takes for a date."""
    if formula.connective is Connective.ATLEAST:
        return f"{formula.low} of {len(formula.inputs)}"
    if formula.connective is Connective.CARDINALITY:
        return f"{formula.low} to {formula.high}"
    return formula.connective.upper()
