"""What the blocks of a diagram show. A composite one is drawn as it was written."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ftconv._model.diagrams.diagram import BlockDiagram, Node
from ftconv._model.model import Model
from ftconv._solve.bounds.interval import Bounds

_STACK = "A stack stands for like blocks, named with .1, .2 and so on."
_FRAME = "A double frame stands for an independent copy of the diagram that it names."
_CCF = "CCF names the common-cause group of a block, whose probability includes the common cause."
_STANDBY = (
    "A standby block waits behind its switch until the node that it feeds is short of inputs. Till then a"
    " cold one cannot fail, and a warm one fails at the share of its rate that it gives. The figure for its"
    " switch is the probability that it fails to take over. In a stack, those that are not needed wait."
    " Blocks that wait for each other have one probability together, as a dynamic module."
)


class Face(NamedTuple):
    """All that a block shows beside its name."""

    label: str
    bounds: Bounds | None
    remarks: Sequence[str]
    is_stack: bool
    is_diagram: bool
    waits: bool
    is_repeated: bool
    events: Sequence[str]
    """Those that it stands for."""


def faces_of(model: Model, diagram: BlockDiagram, figures: Mapping[str, Bounds]) -> dict[str, Face]:
    """The face of each component of an expanded diagram, or of the one that was written."""
    written = diagram.written or diagram
    blocks = [*written.nodes.values(), *(Node(edge.component) for edge in written.edges)]
    own = set(written.components())
    copied = [name for name in diagram.components() if name not in own]
    uses = Counter(block.component for block in blocks)
    faces = {}
    for block in blocks:
        name = block.component
        if name is None:
            continue
        is_stack = block.copies > 1
        remarks = [f"need {block.need} of {block.copies}"] if is_stack else []
        remarks += _standby_remarks(block)
        events: Sequence[str]
        if block.diagram:
            events = [inner for inner in copied if inner.startswith(f"{name}.")]
            label, bounds = block.label, None
            remarks.insert(0, f"see {block.diagram}")
        else:
            events = diagram.like.get(name, [name])
            first, *others = events
            label = model.label_of(first)
            are_alike = all(figures.get(other) == figures.get(first) for other in others)
            bounds = figures.get(first) if are_alike and block.standby in (None, 1) else None
            if group := model.expanded_members.get(first):
                remarks.append(f"CCF {group}")
        waits = block.standby is not None
        faces[name] = Face(
            label, bounds, remarks, is_stack, bool(block.diagram), waits, uses[name] > 1, events
        )
    return faces


def _standby_remarks(block: Node) -> list[str]:
    if block.standby is None:
        return []
    kind = {0.0: "cold standby", 1.0: "hot standby"}.get(block.standby, f"warm standby {block.standby:g}")
    return [kind] if block.switch is None else [kind, f"switch {block.switch:g}"]


def legends_of(model: Model, diagram: BlockDiagram) -> list[list[str]]:
    """The sentences that explain composite blocks and common-cause groups; and then standby blocks."""
    faces = faces_of(model, diagram, {}).values()
    is_shown = {
        _STACK: any(face.is_stack for face in faces),
        _FRAME: any(face.is_diagram for face in faces),
        _CCF: any(remark.startswith("CCF ") for face in faces for remark in face.remarks),
    }
    legends = [[sentence for sentence, shown in is_shown.items() if shown]]
    if (diagram.written or diagram).has_standby():
        legends.append([_STANDBY])
    return legends
