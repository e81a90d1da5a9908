"""The drawings of a plant: its event trees, and the fault trees of its dominant sequences."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from ftconv._analysis.event_trees.systems import as_collected, figures_under
from ftconv._analysis.measures.gates import measure_of_gates
from ftconv._analysis.results import Results
from ftconv._drawing import event_tree
from ftconv._drawing.dominant import dominant_of
from ftconv._drawing.event_tree import EventTreeDrawing, TipText
from ftconv._drawing.fonts import Fonts
from ftconv._drawing.scene import SMALLEST_TEXT, Scene
from ftconv._drawing.tops import DrawnTop
from ftconv._model.event_trees.outcomes import is_negation
from ftconv._model.event_trees.outline import AccidentSequence, tree_of
from ftconv._model.event_trees.paths import Collected
from ftconv._model.event_trees.subject import name_of
from ftconv._model.model import Model
from ftconv._model.trees.formula import names_in
from ftconv._pdf.flow import CAPTION_HEIGHT, Flow
from ftconv._pdf.page_budget import TreeClaim
from ftconv._pdf.pictures import Pictures
from ftconv._views.plant import PlantView
from ftconv._views.result import ResultView
from ftconv._views.wording import TABLE_DIGITS, capitalized, figure, in_unit, percent

_EVENT_TREES_SHARE = 0.8  # of the budget, at most, where fault trees are to be drawn too
_INTRODUCTION = 66.0  # the height that is kept for a tree's heading and the line under it
_LEGEND = 90.0  # and above the first, for the heading of the section and the legend
_SECTION_HEADING = 24.0  # which any fault tree may have above its own
_SCALES = (1.0, SMALLEST_TEXT / event_tree.SIZE)
_NOTABLE_SHARE = 0.01  # from which a sequence is in bold
_TIP_DIGITS = 3
_WORTH_SAVING = 0.3  # of a page


class _Fitted(NamedTuple):
    """The parts of an event tree, and what they would take from here on."""

    scenes: list[Scene]
    has_shared_tips: bool
    room: float


def draw_event_trees(flow: Flow, model: Model, view: PlantView, pictures: Pictures) -> dict[str, str]:
    """Draw each tree whole or not at all, the dominant first. Return the anchors of those drawn."""
    kept = (1 - _EVENT_TREES_SHARE) * pictures.room if model.as_drawn.gates else 0.0
    anchors: dict[str, str] = {}
    explained_shares = False
    for number, initiator in enumerate(view.initiators()):
        if pictures.room - kept < _INTRODUCTION:
            break
        above = _INTRODUCTION if anchors else _INTRODUCTION + _LEGEND
        drawing = _closest(flow, view, pictures, initiator, above, f"tree{number}-")
        if not drawing or drawing.room > pictures.room - kept:
            continue
        start = flow.position
        if not anchors:
            flow.heading("Event trees")
            flow.note(event_tree.LEGEND)
        flow.keep_together(drawing.scenes[0].height + CAPTION_HEIGHT + _INTRODUCTION)
        anchors[initiator] = f"tree{number}"
        flow.heading(view.initiator_title(initiator), 1, anchors[initiator])
        flow.note(introduction(view, initiator))
        count = len(drawing.scenes)
        for place, scene in enumerate(drawing.scenes, start=1):
            which = f", drawing {place} of {count}" if count > 1 else ""
            flow.drawing(scene, caption=f"Event tree of {initiator}{which}")
        if drawing.has_shared_tips and not explained_shares:
            flow.note(event_tree.SHARED_LEGEND)
            explained_shares = True
        pictures.room -= flow.position - start
    return anchors


def _closest(
    flow: Flow, view: PlantView, pictures: Pictures, initiator: str, above: float, prefix: str
) -> _Fitted | None:
    """An event tree; in smaller print if that saves much of a page that would stay blank."""
    best = None
    for scale in _SCALES:
        page = flow.width / scale, (flow.height - above - CAPTION_HEIGHT) / scale
        drawing = event_tree_of(view, initiator, flow.fonts, page, prefix)
        if not drawing:
            return None
        scenes = drawing.scenes if scale == 1 else [scene.scaled(scale) for scene in drawing.scenes]
        heights = [scene.height + CAPTION_HEIGHT for scene in scenes]
        heights[0] += above
        room = pictures.room_for(heights)
        if not best or room < best.room - _WORTH_SAVING * flow.height:
            best = _Fitted(scenes, drawing.has_shared_tips, room)
        blank = best.room - sum(scene.height + CAPTION_HEIGHT for scene in best.scenes) - above
        if blank < _WORTH_SAVING * flow.height:
            break
    return best


def introduction(view: PlantView, initiator: str) -> str:
    """What a reader must know of the figures in an initiator's tree."""
    sentences = []
    frequency, part = view.initiator_frequency(initiator), view.part_of(name_of(initiator))
    if frequency is not None:
        sentences.append(f"Own frequency: {in_unit(figure(frequency, TABLE_DIGITS), view.frequency_unit)}.")
    if view.lead and view.share(part) is not None:
        share = percent(view.share(part))
        sentences.append(f"It adds {figure(part, TABLE_DIGITS)} to the total, or {share}.")
    own = list(filter(None, (view.sequences.get(found.name) for found in view.by_initiator[initiator])))
    estimates = [each.estimate for each in own if each.estimate]
    if measured := next((each for each in own if each.is_measured and each.estimate), None):
        sentences.append(f"Each sequence has its {measured.quantity}.")
    if inexact := sum(each.is_in_doubt for each in own):
        sentences.append(f"Figures that are not exact: {inexact:,} of {len(estimates):,}.")
    if len(estimates) < len(view.by_initiator[initiator]):
        sentences.append("A dash marks a sequence that was not asked for, or that lacks data.")
    return " ".join(sentences)


def event_tree_of(
    view: PlantView, initiator: str, fonts: Fonts, page: tuple[float, float], prefix: str
) -> EventTreeDrawing | None:
    """That of an initiator, with the results at its tips."""
    plant = view.plant
    tree = tree_of(plant, plant.initiators[initiator])
    if tree is None:
        return None
    own = view.by_initiator[initiator]
    tips = {(found.tree.name, found.sequence.name): _tip(view, found) for found in own}
    has_frequency = plant.initiators[initiator].frequency and view.quantity == "frequency"
    quantities = {view.sequences[found.name].quantity for found in own if found.name in view.sequences}
    title = "Frequency" if has_frequency and quantities != {"probability"} else "Probability"
    if len(quantities) == 1 and not quantities & {"frequency", "probability"}:
        title = capitalized(quantities.pop())
    return EventTreeDrawing(plant, tree, tips, title, fonts, page, prefix)


def _tip(view: PlantView, sequence: AccidentSequence) -> TipText:
    name = sequence.name.removeprefix(name_of(sequence.initiator.name, ""))
    tip = TipText(name, end_state=view.end_state_of(sequence.name))
    own = view.sequences.get(sequence.name)
    if not own or not own.estimate:
        return tip
    share = view.share_of(own.name)
    return tip._replace(
        figure=figure(own.value, _TIP_DIGITS),
        path=f"{own.path}.{own.field}.value",
        share="" if share is None else percent(share),
        bold=(share or 0.0) >= _NOTABLE_SHARE,
    )


def draw_systems(
    flow: Flow, results: Results, view: PlantView, pictures: Pictures, dominant: Sequence[ResultView]
) -> list[str]:
    """Draw each system that fails in these sequences, once. Return those that the budget left out."""
    tops = {result.top for result in results}
    claims: dict[str, TreeClaim] = {}
    headings = {}
    for sequence in dominant:
        for name, collected in _failed_gates(results.model.as_drawn, view.sequence_outlines[sequence.name]):
            if name in claims or (name in tops and not _is_changed(results.model, name, collected)):
                continue
            system = partial(_system, results, view, name, sequence, collected)
            claims[name] = TreeClaim(system, flow.fonts, flow.paper, _SECTION_HEADING)
            headings[name] = f"{name}, as the sequence {sequence.name} asks it"
    pictures.share(list(claims.values()))
    drawn = [name for name, claim in claims.items() if claim.pages]
    drawn.sort(key=lambda name: claims[name].pages < 1)  # the small ones last, where they can share pages
    if drawn:
        flow.heading("Fault trees of the dominant sequences")
    for number, name in enumerate(drawn):
        pictures.draw_tree(claims[name], headings[name], f"system{number}-")
    return [name for name, claim in claims.items() if not claim.pages]


def _system(
    results: Results, view: PlantView, name: str, sequence: ResultView, collected: Collected
) -> DrawnTop:
    initiator = view.sequence_outlines[sequence.name].initiator.name
    model = as_collected(results.model, name, collected, initiator)
    measure = measure_of_gates(sequence.result)
    figures = figures_under(model, name, results.mission_time, measure)
    if model.with_dynamics:
        model = as_collected(model.with_dynamics, name, collected, initiator)
    dominant = dominant_of(sequence.cut_sets, results.model, name, sequence.name)
    return DrawnTop(model, name, figures, dominant, measure)


def _is_changed(model: Model, system: str, collected: Collected) -> bool:
    """Whether the drawing of a system as a top may differ from what a sequence asks."""
    were_set = {name for name, _ in collected.logic | collected.data.events}
    return bool(collected.data.parameters) or not were_set.isdisjoint(model.under(system))


def _failed_gates(model: Model, sequence: AccidentSequence) -> Iterator[tuple[str, Collected]]:
    for path in sequence.paths:
        for collected in path.formulas:
            if not is_negation(collected.formula):
                yield from ((name, collected) for name in names_in(collected.formula) if name in model.gates)
