"""What the kernel asks of its callers."""

from typing import Protocol


class Meter(Protocol):
    """Either call may raise, which abandons the operation and leaves every diagram sound."""

    def spend(self, steps: int) -> None:
        """Count work that was done."""

    def reserve(self, size: int) -> None:
        """Announce an allocation of so many bytes."""


class Weights(Protocol):
    """A number for each variable: a list or a dict."""

    def __getitem__(self, variable: int, /) -> float: ...
