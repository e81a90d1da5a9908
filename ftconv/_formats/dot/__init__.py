"""Block diagrams in Graphviz's DOT language. docs/block-diagrams.md defines the dialect."""

from ftconv._formats.codec import Codec
from ftconv._formats.dot.reader import read
from ftconv._formats.dot.writer import HOLDS, write

CODEC = Codec(read=read, write=write, holds=HOLDS)
