"""Reading the definitions of an Open-PSA file."""

from functools import partial

from ftconv._errors import bad_input
from ftconv._formats.model_words import read_word
from ftconv._formats.openpsa import marks
from ftconv._formats.openpsa.document import ROOT_ATTRIBUTES, ROOTS, Documents, Element, noun_for, tag_for
from ftconv._formats.openpsa.head import XmlHead, strings
from ftconv._formats.openpsa.histograms import check_histograms
from ftconv._formats.openpsa.plant_reader import PlantReader
from ftconv._formats.openpsa.terms import NO_EXTERN, TermReader
from ftconv._formats.openpsa.units import convert_units
from ftconv._formats.plant_names import NOUNS, warn_of_idle_tests
from ftconv._formats.reading import KeptDefinition, Reading, Reference
from ftconv._input import limits, text
from ftconv._model.definition import Scope
from ftconv._model.expressions.expression import UNREADABLE
from ftconv._model.model import BasicEvent, CcfGroup, Container, Gate, HouseEvent, Parameter, Source
from ftconv._model.trees.common_cause import CCF_MODELS, first_level

PLANT_DEFINITIONS = tuple(map(tag_for, NOUNS.values()))
_EXTRA_ATTRIBUTES = {"define-parameter": ("unit",), "define-CCF-group": ("model",)}


def read(source: Source, reading: Reading) -> None:
    """Add a file's definitions to a model."""
    documents = Documents(reading)
    root = documents.open(source)
    if root.tag not in ROOTS:
        message = f"the root element is <{root.tag}>; an Open-PSA model starts with <opsa-mef> or <open-psa>"
        raise bad_input(message, documents.where(root))
    _XmlReader(documents, reading, source.archived).model(root)
    reading.when_resolved.extend([check_histograms, convert_units, warn_of_idle_tests])


def read_kept(element: Element, scope: Scope, documents: Documents, reading: Reading) -> None:
    """Add a definition that release 0.1.0 kept as text."""
    _XmlReader(documents, reading, was_unchecked=True).definitions([element], scope, False)


class _XmlReader(TermReader):
    def __init__(self, documents: Documents, reading: Reading, was_unchecked: bool) -> None:
        super().__init__(documents, reading)
        self._was_unchecked = was_unchecked
        self._plant = PlantReader(self)

    def model(self, root: Element) -> None:
        head = XmlHead(self, root, (), False)
        model = self.reading.model
        self.allow(root, *ROOT_ATTRIBUTES)
        model.name = model.name or head.marks.get(marks.NAME, head.written)
        model.label = model.label or head.label
        model.attributes = tuple(dict.fromkeys([*model.attributes, *head.attributes]))
        if (hours := head.mark(marks.MISSION_TIME, text.number)) is not None:
            self.reading.set_mission_time(hours, head.where)
        for word, mark in marks.MODEL_WORDS.items():
            head.mark(mark, partial(read_word, word, reading=self.reading, where=head.where))
        head.mark(marks.TARGETS, partial(self._targets, head))
        model.declared_tops += [
            Reference.to(top, "top", head.where, absolute=True)
            for top in head.mark(marks.TOPS, strings) or ()
        ]
        self.votes_are_spelled_out = bool(head.mark(marks.VOTES_SPELLED_OUT, text.truth))
        if not head.marks.keys().isdisjoint(marks.OF_A_PLANT):
            self._plant.marks_of_model(head)
        head.read_with(lambda _: self.definitions(head.body, (), False))

    def _targets(self, head: XmlHead, written: str) -> None:
        for target in strings(written):
            read_word("target", target, self.reading, head.where)

    def definitions(self, elements: list[Element], scope: Scope, private: bool) -> None:
        readers = {
            "define-gate": self._gate,
            "define-basic-event": self._basic_event,
            "define-house-event": self._house_event,
            "define-parameter": self._parameter,
            "define-CCF-group": self._ccf_group,
            "define-fault-tree": self._container,
            "define-component": self._container,
        }
        for element in elements:
            tag = element.tag
            name = element.get("name", "").strip()
            if tag in readers:
                self.allow(element, "name", "role", *_EXTRA_ATTRIBUTES.get(tag, ()))
                own_scope = () if tag == "define-fault-tree" else scope
                XmlHead(self, element, own_scope, private).read_with(readers[tag])
            elif tag == "model-data":
                self.allow(element)
                self.definitions(self.documents.children(element), (), False)
            elif tag in PLANT_DEFINITIONS:
                if not self._is_left_out(element, name):
                    self._plant.definition(element, scope)
            elif tag == "define-extern-library":
                self.reading.warn(
                    f"the extern-library '{name}' is left out, as ftconv runs no outside code",
                    self.documents.where(element),
                )
            elif tag == "define-extern-function":
                self.error(f"the extern-function '{name}' {NO_EXTERN}", element)
            else:
                self.unknown(element, "a definition", [*readers, *PLANT_DEFINITIONS, "model-data"])

    def _is_left_out(self, element: Element, name: str) -> bool:
        if not self._was_unchecked:
            return False
        title = f"{noun_for(element.tag)} '{name}'"
        lines = map(self.documents.where, element.iter())
        return not self.reading.admits(KeptDefinition(title, self.documents.where(element), lines))

    def _container(self, head: XmlHead) -> None:
        written = self.attribute(head.element, "name", str, "?")
        scopes = self.reading.written_scopes
        path = (*head.scope, head.marks.get(marks.NAME, written))
        scopes[path] = (*scopes.get(head.scope, ()), written)
        if len(path) > limits.MOST_NESTING:
            raise bad_input(limits.TOO_DEEP, head.where)
        private = head.private or head.element.get("role", "").strip().lower() == "private"
        container = Container(path[-1], **head.common())
        container.private = private
        known = self.reading.model.containers.setdefault(path, container)
        known.label = known.label or container.label
        known.attributes = tuple(dict.fromkeys([*known.attributes, *container.attributes]))
        self.definitions(head.body, path, private)

    def _gate(self, head: XmlHead) -> None:
        element = head.only("formula", required=True)
        with self.inside("gate", head.name):
            formula = False if element is None else self.formula(element)
        self.reading.define(Gate(head.name, formula, **head.common()), head.written)

    def _basic_event(self, head: XmlHead) -> None:
        element = head.only("expression", required=False)
        with self.inside("event", head.name):
            value = None if element is None else self.value(element)
        if (frequency := head.mark(marks.FREQUENCY, text.number)) is not None:
            if value != 1:
                head.error(f"'{head.name}' has a value beside its {marks.FREQUENCY}; remove that attribute")
            value = frequency
        initiator = bool(head.mark(marks.INITIATOR, text.truth))
        self.reading.define(BasicEvent(head.name, value, initiator, **head.common()), head.written)

    def _house_event(self, head: XmlHead) -> None:
        element = head.only("constant", required=False)
        with self.inside("house event", head.name):
            state = self.state(element)
        self.reading.define(HouseEvent(head.name, state, **head.common()), head.written)

    def _parameter(self, head: XmlHead) -> None:
        element = head.only("expression", required=True)
        with self.inside("parameter", head.name):
            value = UNREADABLE if element is None else self.value(element)
            unit = self.unit(head.element)
        if head.written != marks.MISSION_TIME:
            self.reading.define(Parameter(head.name, value, unit, **head.common()), head.written)
        elif isinstance(value, int | float) and unit in ("", "hours"):
            self.reading.set_mission_time(float(value), head.where)
        else:
            head.error(f"'{head.written}' is the mission time; give it a number of hours")

    def _ccf_group(self, head: XmlHead) -> None:
        written = self.attribute(head.element, "model", str, CCF_MODELS[0])
        model = next((model for model in CCF_MODELS if model.lower() == written.lower()), written)
        group = CcfGroup(head.name, model, **head.common())
        with self.inside("common-cause group", group.name):
            self._fill_group(group, head)
        self.reading.define(group, head.written)

    def _fill_group(self, group: CcfGroup, head: XmlHead) -> None:
        distributions = []
        factors = []
        for part in head.body:
            inside = self.documents.children(part)
            if part.tag != "factor":
                self.allow(part)
            if part.tag == "members":
                group.members += tuple(self._member(member, head) for member in inside)
            elif part.tag == "distribution":
                distributions.append(self.value_in(part))
            elif part.tag in ("factors", "factor"):
                factors += inside if part.tag == "factors" else [part]
            else:
                self.unknown(part, "a part of a common-cause group", ["members", "distribution", "factors"])
        if len(distributions) != 1:
            head.error("it needs one <distribution>")
        group.distribution = distributions[0] if distributions else UNREADABLE
        level = first_level(group) - 1
        levels = []
        for factor in factors:
            self.allow(factor, "level")
            if factor.tag != "factor":
                self.documents.warn_once(f"<{factor.tag}> inside <factors> is taken as a <factor>", factor)
            if factor.get("level"):
                level = self.attribute(factor, "level", text.whole_number, 0)
            else:
                level += 1
            levels.append((level, self.value_in(factor)))
        group.factors = tuple(sorted(levels, key=lambda pair: pair[0]))

    def _member(self, element: Element, group: XmlHead) -> str:
        if element.tag not in ("basic-event", "event"):
            self.unknown(element, "a <basic-event>", [])
        self.allow(element, "name", *(["type"] if element.get("type") == "basic-event" else []))
        self.documents.allow_nothing_inside(element)
        written = self.attribute(element, "name", str, "?")
        real, label = (group.mark(f"{mark}-{written}", str) or "" for mark in (marks.NAME, marks.LABEL))
        if real or label:
            local = real or written
            name = ".".join([*group.scope, local]) if group.private else local
            event = BasicEvent(name, label=label, scope=group.scope, private=group.private, where=group.where)
            self.reading.define(event, written)
        return written
