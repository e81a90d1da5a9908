"""Sets of small numbers as the bits of an integer."""

from collections.abc import Iterable


def members(mask: int) -> list[int]:
    """The numbers in a set, rising.

    >>> members(0b1010)
    [1, 3]
    """
    found = []
    while mask:
        lowest = mask & -mask
        found.append(lowest.bit_length() - 1)
        mask ^= lowest
    return found


def mask_of(numbers: Iterable[int]) -> int:
    """The set of these numbers."""
    mask = 0
    for number in numbers:
        mask |= 1 << number
    return mask


def union(masks: Iterable[int]) -> int:
    """The numbers that are in any of these sets."""
    whole = 0
    for mask in masks:
        whole |= mask
    return whole
