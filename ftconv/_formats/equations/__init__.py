"""Fault trees as equations, the `.ft` files that people type. docs/fault-trees.md describes them."""

from ftconv._formats.codec import Codec
from ftconv._formats.equations.reader import read
from ftconv._formats.equations.writer import HOLDS, losses, write

CODEC = Codec(read=read, write=write, holds=HOLDS, losses=losses)
