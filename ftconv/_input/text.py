"""The one way in which every reader takes text and numbers."""

import codecs
import math
import re
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal

from ftconv._errors import Location, bad_input
from ftconv._model.model import Source

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.-]+)""")
_PLAIN_ASCII = re.compile(rb"[\x01-\x1a\x1c-\x7f]*")  # no zero, as in UTF-16, and no escape, as in ISO 2022
_CONTROLS = "".join(map(chr, [*range(0x00, 0x09), *range(0x0E, 0x1B), *range(0x1C, 0x20)]))
_CONTROL = re.compile(f"[{_CONTROLS}]")


Warn = Callable[[str, Location], None]


def encoding_named(name: str) -> str:
    """The one name of an encoding that has several, such as `cp1251` for `Windows-1251`."""
    try:
        "".encode(name)  # only a codec for text can do this
        return codecs.lookup(name).name
    except (LookupError, ValueError):
        raise bad_input(
            f"the encoding '{name}' is unknown; use one like cp1250, cp1251, latin-1, shift_jis or gbk"
        ) from None


def decode(source: Source, warn: Warn, *, is_table: bool = False) -> str:
    """The text of a file, with every line end as a newline.

    Only a table may have control characters, as databases leave them in columns that nobody reads.
    """
    file = source.path
    text = _characters(source, warn)
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")  # DOS programs end a file with Ctrl-Z
    refused = "\x00" if is_table else _CONTROLS
    places = [text.find(control) for control in refused if control in text]  # far faster than a pattern
    if places:
        first = min(places)
        where = Location(file, text.count("\n", 0, first) + 1)
        raise bad_input(
            f"this is binary data, not text (character {ord(text[first])}); give a model file", where
        )
    if not text or text.isspace():
        raise bad_input("the file is empty; give a file that holds a model", Location(file, 1))
    return text


def _characters(source: Source, warn: Warn) -> str:
    data, file = source.data, source.path
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if source.encoding and not marked and not _PLAIN_ASCII.fullmatch(data):
        return _in_named_encoding(source, warn)
    if not marked and len(data) >= 4 and data[:4].count(0) == 2:
        marked = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        where = Location(file, data.count(b"\n", 0, error.start) + 1)
    declared = _DECLARED.match(data)
    encoding = declared[1].decode().lower() if declared else "utf-8"
    guessed = encoding.startswith(("utf", "us-ascii"))
    try:
        if not marked:
            text = data.decode("cp1252" if guessed else encoding)
            if guessed:
                warn(
                    "the text is not UTF-8 and was read as Windows-1252; if names look wrong, name its"
                    " --encoding, or save it as UTF-8",
                    where,
                )
            return text
    except (ValueError, LookupError):
        pass
    raise bad_input(
        "this is binary data, or text that is damaged or in an unknown encoding; name its --encoding, or save"
        " it as UTF-8",
        where,
    )


def _in_named_encoding(source: Source, warn: Warn) -> str:
    """One option serves all files of a model, so those that are plainly UTF-8 are still read as that."""
    data, encoding = source.data, encoding_named(source.encoding)
    start = Location(source.path, 1)
    if not data.isascii() and b"\0" not in data:
        with suppress(UnicodeDecodeError):
            text = data.decode("utf-8")
            if not encoding.startswith("utf-8"):
                warn(f"the text is valid UTF-8 and was read as that, not as {encoding}", start)
            return text
    try:
        text = data.decode(encoding)
        text.encode()  # some codecs let half of a character through
    except ValueError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise bad_input(
            f"the text is not in {encoding}; name another --encoding", Location(source.path, line)
        ) from None
    declared = _DECLARED.match(data)
    if declared and not _reads_alike(data, declared[1].decode(), text):
        warn(f"the file declares {declared[1].decode()}, but was read as {encoding}", start)
    return text


def _reads_alike(data: bytes, encoding: str, text: str) -> bool:
    try:
        return data.decode(encoding) == text
    except (ValueError, LookupError):
        return False


def control_character(text: str) -> str | None:
    """The first character that has no place in text, if there is one."""
    found = _CONTROL.search(text)
    return found[0] if found else None


def tidy(text: str) -> str:
    """A label on one line, with single spaces."""
    return " ".join(text.split())


_PLAIN = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[+-]?[0-9]{1,4})?")
_GROUPED = re.compile(
    r"[+-]?[1-9][0-9]{0,2}(?P<gap>[,.' ])[0-9]{3}(?P<more>(?:(?P=gap)[0-9]{3})*)(?P<rest>[.,][0-9]*)?"
)


def looks_like_number(typed: str) -> bool:
    """Whether this is meant as a number, even one that `decimal` finds ambiguous or out of range."""
    body = _number_body(typed)
    return bool(_GROUPED.fullmatch(body) or _PLAIN.fullmatch(body.replace(",", ".")))


def _number_body(typed: str) -> str:
    return tidy(typed).lower().replace("d", "e").replace("\u2212", "-").removesuffix("%").strip()


def decimal(text: str, *, comma_is_decimal: bool = False) -> Decimal:
    """A number as people type it: `1.0D-03`, `0,25`, `1%`, `1 000 000`.

    `comma_is_decimal` says that other numbers of the same table have a decimal comma, which casts
    doubt on `1.000`. Raises ValueError, with a message for the user, for what is none or ambiguous.
    """
    typed = tidy(text)
    body = _number_body(typed)
    if grouped := _GROUPED.fullmatch(body):
        gap, rest = grouped["gap"], grouped["rest"] or ""
        if grouped["more"] or gap in "' " or rest:
            body = body if rest.startswith(gap) else body.replace(gap, "")
        elif gap == "," or comma_is_decimal:
            whole = body.replace(gap, "")
            raise ValueError(
                f"'{typed}' is ambiguous: its {'comma' if gap == ',' else 'point'} may separate thousands "
                f"or decimals; write {whole} or {whole}e-3"
            )
    body = body.replace(",", ".")
    if not _PLAIN.fullmatch(body):
        raise ValueError(f"'{typed}' is not a finite number; write one like 0.001 or 1e-3")
    value = Decimal(body).scaleb(-2) if typed.endswith("%") else Decimal(body)
    return within_floats(value, typed)


def within_floats(value: Decimal, typed: str) -> Decimal:
    """The value of a typed figure, if a float can hold it. Raises ValueError with a message for the user."""
    if math.isinf(value) or (value and not float(value)):
        raise ValueError(f"'{typed}' is outside the range of floating-point numbers, 1e-323 to 1e308")
    return value


def number(text: str) -> float:
    """`decimal`, as a float."""
    return float(decimal(text)) + 0.0


def whole_number(text: str) -> int:
    """A count. Raises ValueError with a message for the user."""
    value = decimal(text)
    if value != value.to_integral_value() or abs(value) > 1 << 53:
        raise ValueError(f"'{tidy(text)}' is not a whole number")
    return int(value)


def truth(text: str) -> bool:
    """`true` or `false`, in the usual spellings. Raises ValueError with a message for the user."""
    word = text.strip().lower()
    if word not in ("true", "1", "yes", "on", "false", "0", "no", "off"):
        raise ValueError(f"'{tidy(text)}' is neither true nor false")
    return word in ("true", "1", "yes", "on")


_FORMULA = re.compile(r"'*[=+\-@]")


def as_cell(text: str) -> str:
    """Text for a CSV file, with an apostrophe before what a spreadsheet would take for a formula."""
    return f"'{text}" if _FORMULA.match(text.lstrip()) else text


def from_cell(cell: str) -> str:
    """The reverse of `as_cell`."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
