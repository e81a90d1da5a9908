"""The Open-PSA Model Exchange Format. Its specification is the public repository `open-psa/mef`."""

from ftconv._formats.openpsa import writer
from ftconv._formats.openpsa.reader import read
from ftconv._model.model import Model

__all__ = ["HOLDS", "read", "write"]

HOLDS = (
    *("gates", "negation", "connectives", "constants", "house events", "common cause", "expressions"),
    *("labels", "gate labels", "sources", "attributes", "undeveloped", "scopes", "event trees"),
)


def write(model: Model) -> bytes:
    """The file for a model. Most runs only read, and are spared the import of the writer."""
    return writer.write(model)
