"""The Open-PSA Model Exchange Format. Its specification is the public repository `open-psa/mef`."""

from ftconv._formats.codec import Codec
from ftconv._formats.openpsa.reader import read
from ftconv._formats.openpsa.writer import losses, write

_HOLDS = (
    *("gates", "negation", "connectives", "constants", "house events", "common cause", "expressions"),
    *(
        "labels",
        "gate labels",
        "sources",
        "attributes",
        "undeveloped",
        "scopes",
        "event trees",
        "measures",
        "availability",
        "frequency unit",
    ),
)

CODEC = Codec(read=read, write=write, holds=_HOLDS, losses=losses)
