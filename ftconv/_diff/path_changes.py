"""How the factors and the data on the paths of two results differ."""

import math
from collections.abc import Callable, Iterator

from ftconv._diff.plant_description import Part
from ftconv._logic.literals import FALSE, Literal

_ROUNDING = 1e-14  # of a factor: products and sums in another order differ by so much


def part_changes(old: list[Part], new: list[Part]) -> Iterator[str]:
    """The differences that show without a look at the logic."""
    old_data = {setting for part in old for setting in part.data}
    new_data = {setting for part in new for setting in part.data}
    for event in sorted({event for event, _ in old_data ^ new_data}):
        before, after = (
            _spelled([value for name, value in data if name == event]) or "its own"
            for data in (old_data, new_data)
        )
        yield f"the probability of '{event}' on its paths goes from {before} to {after}"
    before, after = (_spelled([part.factor for part in parts]) for parts in (old, new))
    if before and after and before != after:
        yield f"the factors of its paths go from {before} to {after}"


def is_same_sum(old: list[Part], new: list[Part], are_equal: Callable[[Literal, Literal], bool]) -> bool:
    """Whether each function, on the same data, has the same sum of factors on both sides."""
    kinds: list[Part] = []

    def place_of(part: Part) -> int:
        for place, kind in enumerate(kinds):
            is_alike = kind.data == part.data and kind.initiator == part.initiator
            if is_alike and are_equal(kind.literal, part.literal):
                return place
        kinds.append(part)
        return len(kinds) - 1

    def sums_of(parts: list[Part]) -> dict[int, float]:
        sums: dict[int, float] = {}
        for part in parts:
            place = place_of(part)
            sums[place] = sums.get(place, 0.0) + part.factor
        return sums

    before, after = sums_of(old), sums_of(new)
    return all(
        math.isclose(before.get(place, 0.0), after.get(place, 0.0), rel_tol=_ROUNDING)
        or are_equal(kind.literal, FALSE)
        for place, kind in enumerate(kinds)
    )


def _spelled(numbers: list[float]) -> str:
    return " and ".join(f"{number:.15g}" for number in sorted(numbers))
