"""The field `unapplied`, in which release 0.1.0 kept event trees and the like as Open-PSA text."""

from functools import partial

from ftconv._errors import InputError, Location
from ftconv._formats.json_model.fields import Fields
from ftconv._formats.openpsa import document
from ftconv._formats.openpsa.document import Documents, Element
from ftconv._formats.openpsa.reader import PLANT_DEFINITIONS, read_kept
from ftconv._formats.reading import Reading
from ftconv._model.definition import Scope


class _OneLine(Documents):
    """A text that stands in one line of another file."""

    def __init__(self, reading: Reading, where: Location) -> None:
        super().__init__(reading)
        self._where = where

    def where(self, element: Element) -> Location:
        return self._where


def read_kept_xml(item: Fields, scope: Scope, reading: Reading) -> None:
    """Add the definition in one such object to the model's plant."""
    xml = item.need("xml", str)
    try:
        element = document.parse(xml, "")
    except InputError as error:
        raise item.error(str(error)) from None
    for _, message in document.stray_text(element):
        raise item.error(message)
    may_be_kept = element.tag in (*PLANT_DEFINITIONS, "define-extern-library")
    if not may_be_kept or element.find(".//include") is not None:
        raise item.error(
            f"<{element.tag}> cannot be kept here; 'unapplied' is for event trees and the like, without"
            " includes"
        )
    read_kept(element, scope, _OneLine(reading, item.where), reading)
    reading.when_all_read.append(partial(_refuse_undefined_events, reading, item.where))


def _refuse_undefined_events(reading: Reading, where: Location) -> None:
    """As events without data they would take away figures that the model had."""
    for name, first_use in reading.undeclared_without_data().items():
        if first_use == where:
            reading.error(f"the event '{name}' is not defined", where)
