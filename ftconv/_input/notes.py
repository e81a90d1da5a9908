"""The attributes and columns that only describe a part, so that no figure changes if they are not read."""

import re

_OF_NOTES = """
area author by category checked class code comment comments cost date desc description designation doc
document drawing equipment function id item label location maker manufacturer name no note notes nr number
owner page part price ref reference remark remarks rev reviewed revision room serial sheet site source
subsystem supplier system tag text title vendor version
"""
_WORDS = frozenset(_OF_NOTES.split())


def heads_a_note(heading: str) -> bool:
    """Whether all its words are known as those of notes. Any other may be about failures.

    >>> [heads_a_note(each) for each in ("Part no.", "vendor_code", "tested", "Number", "")]
    [True, True, False, False, False]
    """
    words = set(re.findall(r"[^\W_]+", heading.lower()))
    return bool(words - {"no", "nr", "number"}) and words <= _WORDS  # alone, those may count copies
