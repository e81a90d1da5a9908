"""The Galileo format for dynamic fault trees."""

from ftconv._formats.codec import Codec
from ftconv._formats.galileo.reader import read
from ftconv._formats.galileo.writer import HOLDS, write

CODEC = Codec(read=read, write=write, holds=HOLDS)
