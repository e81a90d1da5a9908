"""What a cover file adds to the first pages."""

from ftconv._drawing.scene import Scene, Text, box, line
from ftconv._pdf import logo
from ftconv._pdf.cover_file import Cover, Signer
from ftconv._pdf.flow import Flow
from ftconv._pdf.tags import quote
from ftconv._views.table import Cell, Column, Printed, words

_ORGANISATION_SIZE = 12
_ORGANISATION_LEADING = 15.0
_LETTERHEAD = 26.0  # its height with a logo, which reaches up into the margin
_GAP = 8.0  # between boxes, and beside the logo
_PADDING = 5.0
_SIZE = 8.5
_LEADING = 12.0
_LABEL_WIDTH = 42.0
_TO_WRITE = 5.0  # more height for a line that is left blank
_TO_SIGN = 26.0  # the height of the room for a signature
_LABEL_SHADE = 0.3


def letterhead(flow: Flow, cover: Cover) -> None:
    """The organisation, and room for the logo beside it."""
    if not (cover.organisation or cover.logo):
        return
    lines = flow.fonts.wrap(cover.organisation, _ORGANISATION_SIZE, flow.width - logo.MOST_WIDTH - _GAP, True)
    scene = Scene(flow.width, max(len(lines) * _ORGANISATION_LEADING, _LETTERHEAD if cover.logo else 0.0))
    for number, text in enumerate(lines):
        y = _ORGANISATION_SIZE + number * _ORGANISATION_LEADING
        scene.add(Text(0, y, text, _ORGANISATION_SIZE, True, tag=quoted(cover, cover.organisation).tag))
    flow.drawing(scene)


def signature_boxes(flow: Flow, cover: Cover) -> None:
    """The boxes side by side, all of one height."""
    if not cover.boxes:
        return
    width = (flow.width + _GAP) / len(cover.boxes) - _GAP
    heads = [_head(flow, cover, step, signer, width) for step, signer in cover.boxes]
    signed_at = max(head.height for head in heads) + _TO_SIGN
    scene = Scene(flow.width, signed_at + _PADDING)
    for place, head in enumerate(heads):
        x = place * (width + _GAP)
        scene.add(box(x, 0, width, scene.height))
        scene.place(head, x, 0)
        scene.add(Text(x + _PADDING, signed_at, "Signature", _SIZE, shade=_LABEL_SHADE))
        scene.add(
            line((x + _PADDING + _LABEL_WIDTH, signed_at), (x + width - _PADDING, signed_at), width=0.4)
        )
    flow.drawing(scene)


def _head(flow: Flow, cover: Cover, step: str, signer: Signer, width: float) -> Scene:
    scene = Scene(width, _LEADING)
    scene.add(Text(_PADDING, scene.height, f"{step.capitalize()} by", _SIZE + 1, bold=True))
    for label, value in (("Role", signer.role), ("Name", signer.name), ("Date", signer.date)):
        scene.height += 0.0 if value else _TO_WRITE
        scene.add(Text(_PADDING, scene.height + _LEADING, label, _SIZE, shade=_LABEL_SHADE))
        for text in flow.fonts.wrap(value, _SIZE, width - _LABEL_WIDTH - 2 * _PADDING):
            scene.height += _LEADING
            scene.add(Text(_PADDING + _LABEL_WIDTH, scene.height, text, _SIZE, tag=quoted(cover, value).tag))
    return scene


def basis(flow: Flow, cover: Cover) -> None:
    """The revision table, the scope, the assumptions and the references."""
    if rows := [[quoted(cover, text) for text in row] for row in cover.revisions if any(row)]:
        flow.heading("Revisions")
        columns = [Column("Revision", right=False), Column("Date", right=False), words("Description", 3)]
        flow.table([*columns, words("By")], rows)
    if cover.scope:
        flow.heading("Scope")
        for paragraph in cover.scope.split("\n"):
            flow.paragraph(quoted(cover, paragraph))
    for title, mark, texts in (
        ("Assumptions", "A{}", cover.assumptions),
        ("References", "[{}]", cover.references),
    ):
        if texts:
            flow.heading(title)
            marked: list[list[Cell]] = [
                [mark.format(number), quoted(cover, text)] for number, text in enumerate(texts, start=1)
            ]
            flow.table([Column("", right=False), words("")], marked, size=9.5)


def quoted(cover: Cover, text: str) -> Printed:
    """One of the texts of a cover, with its tag."""
    return quote(text, f"cover.{cover.texts.index(text)}")
