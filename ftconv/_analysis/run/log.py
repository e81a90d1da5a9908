"""What a run tells the logger `ftconv`: which engine solved what, and where the time went."""

import logging
import time
from collections import defaultdict

LOGGER = "ftconv"


def log(message: str, *arguments: object) -> None:
    """Log at the level INFO."""
    logging.getLogger(LOGGER).info(message, *arguments)


class Stopwatch:
    """The seconds that a run has spent in each of its phases."""

    def __init__(self, phase: str) -> None:
        self._seconds = defaultdict[str, float](float)
        self._phase = phase
        self._since = time.monotonic()

    def enter(self, phase: str) -> None:
        """Count the time from now on for this phase."""
        now = time.monotonic()
        self._seconds[self._phase] += now - self._since
        self._phase = phase
        self._since = now

    def log(self) -> None:
        """Log the total of each phase so far."""
        self.enter(self._phase)
        for phase, seconds in self._seconds.items():
            log("%.2f s went into %s", seconds, phase)
