"""The Open-PSA Model Exchange Format. Its specification is the public repository `open-psa/mef`."""

from ftconv._formats.openpsa.reader import read
from ftconv._formats.openpsa.writer import HOLDS, write

__all__ = ["HOLDS", "read", "write"]
