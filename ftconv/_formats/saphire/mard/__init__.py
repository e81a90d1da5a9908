"""MAR-D, the set of text files in which SAPHIRE exchanges a project."""

from ftconv._formats.saphire.mard.members import files_in, members
from ftconv._formats.saphire.mard.reader import read_together
from ftconv._formats.saphire.mard.writer import HOLDS, write_set

__all__ = ["HOLDS", "files_in", "members", "read_together", "write_set"]
