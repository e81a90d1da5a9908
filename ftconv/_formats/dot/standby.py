"""The words for a block that waits. As in `composites.py`, a use that is only a note gets a warning."""

from ftconv._formats.dot.attributes import Attributes
from ftconv._formats.dot.syntax import Setting
from ftconv._input.figures import field_value
from ftconv._model.diagrams.diagram import Node

_SHARES = {"cold": 0.0, "hot": 1.0}
_WITHOUT_A_SHARE = ("warm", "yes", "true")


def with_standby(node: Node, attributes: Attributes, inherit: bool, applied: set[Setting]) -> Node:
    """The block with its `standby` and `switch`, which are added to `applied`."""
    standby = attributes.later_word("standby", inherit, companion="switch")
    switch = attributes.setting("switch", inherit)
    if standby is None:
        return node
    word = standby.value.strip().lower()
    share = _SHARES[word] if word in _SHARES else _number(standby)
    if share is None and word not in _WITHOUT_A_SHARE:
        return node
    applied.update(filter(None, (standby, switch)))
    if share is None or not 0 <= share <= 1:
        message = (
            f"'{attributes.name}' has standby={standby.value}; write cold, or the share of its rate at which"
            " it fails while it waits, from 0 to 1"
        )
        attributes.reading.error(message, standby.where)
        return node
    chance = _number(switch) if switch else None
    if switch and (chance is None or not 0 <= chance <= 1):
        message = (
            f"'{attributes.name}' has switch={switch.value}; write the probability that it fails to take"
            " over, from 0 to 1"
        )
        attributes.reading.error(message, switch.where)
        return node
    return node._replace(standby=share, switch=chance, where=standby.where)


def _number(setting: Setting) -> float | None:
    try:
        return float(field_value("q", setting.value)) + 0.0
    except ValueError:
        return None
