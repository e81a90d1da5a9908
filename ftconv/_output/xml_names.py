"""The names under which results and their events are written in XML, which allows few."""

from collections.abc import Callable
from typing import NamedTuple

from ftconv._analysis.event_trees.delete_term import add_complements
from ftconv._analysis.results import Results
from ftconv._formats.carried_comments import portable_names
from ftconv._views.listing import every_result


class XmlNames(NamedTuple):
    """How each name is written; and for each complemented event of delete-term, the event itself."""

    written: dict[str, str]
    complemented: dict[str, str]


def xml_names(results: Results, allowed: Callable[[str], object]) -> XmlNames:
    """The events and the tops choose first. In the names of a plant's results, `*` is spelled "all"."""
    model = results.model
    written = portable_names([*model.basic_events, *(result.top for result in results)], allowed)
    if not model.plant:
        return XmlNames(written, {})
    complemented = {}
    if results.settings.success == "delete-term":
        complemented = {complement: event for event, complement in add_complements(model.fork()).items()}
    taken = set(written.values())
    for name in [*model.plant.initiators, *(result.top for result in every_result(results)), *complemented]:
        if name not in written:
            spelled = f"not {complemented[name]}" if name in complemented else name.replace("*", "all")
            written[name] = portable_names([spelled], allowed, reserved=taken)[spelled]
            taken.add(written[name])
    return XmlNames(written, complemented)
