"""Block diagrams in Graphviz's DOT language. docs/block-diagrams.md defines the dialect."""

from ftconv._formats.dot.reader import read
from ftconv._formats.dot.writer import HOLDS, write

__all__ = ["HOLDS", "read", "write"]
