"""The limit on edges, checked on the bare text: parsing a million of them would take minutes."""

import re
from dataclasses import dataclass, field

from lark import Lark

from ftconv._errors import Location, bad_input
from ftconv._input import limits

TOO_MANY_EDGES = "there are more edges than the limit of {:,}; join groups through a junction"

_COMMENT = r"//[^\n]*+|\#[^\n]*+|/\*(?s:.*?)(?:\*/|\Z)"


@dataclass
class _Braces:
    """The nodes inside one pair of braces, and the sizes of the last two ends of its current chain."""

    nodes: set[str] = field(default_factory=set)
    tails: int = 0
    heads: int = 0
    joint: str = ""

    def add_end(self, size: int) -> int:
        """Take a node or a group of them, and give the number of edges that it adds."""
        if self.joint == ",":
            self.heads += size
        else:
            self.tails = self.heads if self.joint else 0
            self.heads = size
        self.joint = ""
        return self.tails * size


def check_edge_count(text: str, file: str, parser: Lark) -> None:
    """Refuse a graph that writes more edges than the limit.

    The nodes that a reopened subgraph had before are not counted, so the reader checks again.
    """
    stack = [_Braces()]
    edges = 0
    for token in _tokens(parser).finditer(text):
        kind = token.lastgroup
        if kind == "node":
            stack[-1].nodes.add(token["node"].strip('"<>'))
            edges += stack[-1].add_end(1)
        elif kind == "joint":
            stack[-1].joint = token["joint"]
        elif kind == "open":
            if len(stack) > limits.MOST_NESTING:
                return  # the parser refuses this
            stack.append(_Braces())
        elif kind == "close" and len(stack) > 2:
            inner = stack.pop()
            stack[-1].nodes |= inner.nodes
            edges += stack[-1].add_end(len(inner.nodes))
        elif kind == "close":
            stack = [_Braces()]
            edges = 0
        elif kind == "unclosed":
            return  # and this
        if edges > limits.MOST_EDGES:
            where = Location(file, text.count("\n", 0, token.end()) + 1)
            raise bad_input(TOO_MANY_EDGES.format(limits.MOST_EDGES), where)


def _tokens(parser: Lark) -> re.Pattern[str]:
    """Nodes, what joins them, and braces. Whatever else a statement holds is matched without a group."""
    word, string, html, comma_number = (
        parser.get_terminal(name).pattern.to_regexp() for name in ("WORD", "STRING", "HTML", "COMMA_NUMBER")
    )
    gap = rf"(?:\s++|{_COMMENT})*+"
    name = rf"(?>{word}|{html}|{string}(?:{gap}\+{gap}{string})*+)"
    keyword_end = r"(?![\w.%\x80-\U0010ffff]|[-+]\w)"
    alternatives = (
        r"(?P<joint>->|--|,)",
        rf"(?i:subgraph){keyword_end}{gap}{name}?",
        rf"(?i:graph|node|edge){keyword_end}",
        rf"(?P<node>{name})(?!{gap}=)",
        rf"[=:]{gap}(?:{comma_number}|{name})|{name}",
        rf"\[(?:[^\]\"</\#]++|{string}|{html}|{_COMMENT})*+\]",
        r"(?P<open>\{)|(?P<close>\})|(?P<unclosed>[\[\"<])|\S|\Z",
    )
    return re.compile(rf"(?:[\s;]++|{_COMMENT})*+(?:{'|'.join(alternatives)})")
