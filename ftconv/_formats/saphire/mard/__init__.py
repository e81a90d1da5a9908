"""MAR-D, the set of text files in which SAPHIRE exchanges a project."""

from ftconv._formats.codec import SetCodec
from ftconv._formats.saphire.mard.reader import files_in, members, read_together
from ftconv._formats.saphire.mard.writer import HOLDS, write_set

CODEC = SetCodec(
    files_in=files_in, members=members, read_together=read_together, write=write_set, holds=HOLDS
)
