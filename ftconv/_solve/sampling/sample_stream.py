"""The names of the streams of random numbers, apart from their code so that naming one needs no NumPy."""

from enum import Enum, auto


class SampleStream(Enum):
    """A way from a seed to samples. None ever changes, as archived reports are verified with it."""

    PCG64 = auto()
    """That of release 0.1.0. Only `verify` uses it."""
    SPLITMIX64 = auto()


CURRENT_STREAM = SampleStream.SPLITMIX64
