"""The input of SAPHIRE's solver, SAPHSOLVE. It is read and not written."""

from ftconv._formats.codec import Codec
from ftconv._formats.saphire.jsinp.reader import read

CODEC = Codec(read=read)
