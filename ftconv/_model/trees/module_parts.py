"""What an event that stands for a dynamic module is made of."""

from typing import NamedTuple


class ModuleParts(NamedTuple):
    """Two modules that have an event or a dependency in common are not independent."""

    events: tuple[str, ...]
    dependencies: tuple[str, ...]
    label: str
    """That of its top."""
