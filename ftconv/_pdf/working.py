"""The steps of each method on a small model, for a reader who checks them by hand."""

import math

from ftconv._analysis.record import Working
from ftconv._pdf.flow import Flow
from ftconv._views.table import Cell, Column, words
from ftconv._views.wording import figure


def working_section(flow: Flow, working: Working) -> None:
    """Path sets, disjoint products, the sums of inclusion-exclusion and the keystone steps."""
    flow.heading("The working", 1)
    if working.path_sets:
        flow.paragraph(
            "Minimal path sets: ",
            "; ".join(f"{{{', '.join(names)}}}" for names in working.path_sets),
            ".",
        )
    if working.products:
        flow.start_opening()
        flow.paragraph(
            "Disjoint products. No two of these can hold at once, and together they are the union of the"
            " cut sets."
        )
        rows = [
            [
                str(n),
                ", ".join(term.failed),
                "; ".join(f"({', '.join(group)})" for group in term.not_all),
                figure(term.probability),
            ]
            for n, term in enumerate(working.products, start=1)
        ]
        rows.append(["", "Sum", "", figure(math.fsum(term.probability for term in working.products))])
        flow.table(
            [
                Column("Term"),
                words("These have failed"),
                words("And in each group, at least one works"),
                Column("Probability"),
            ],
            rows,
            caption="Disjoint products",
        )
    flow.start_opening()
    flow.paragraph(
        "Inclusion-exclusion. Sum k adds up, over every choice of k cut sets, the probability that all k"
        " hold."
    )
    sums = [
        [
            str(k),
            "+" if k % 2 else "-",
            figure(value),
            figure(estimate),
            "at most this" if k % 2 else "at least this",
        ]
        for k, (value, estimate) in enumerate(
            zip(working.sums.sums, working.sums.estimates, strict=True), start=1
        )
    ]
    if working.sums.complete:
        sums[-1][-1] = "exactly this"
    flow.table(
        [*map(Column, ("k", "Sign", "Sum", "Running total")), words("The union is")],
        sums,
        caption="The sums of inclusion-exclusion",
    )
    if working.reduced and not working.splits:
        flow.paragraph(
            f"Keystone decomposition needs no keystone, as no event is repeated in: {working.reduced.text}. ",
            f"That gives {figure(working.reduced.probability)}.",
        )
    for number, split in enumerate(working.splits, start=1):
        keystone = split.keystone
        flow.start_opening()
        flow.paragraph(
            f"Keystone step {number}: split on {keystone.text}, of probability q ="
            f" {figure(keystone.probability)}."
        )
        cases: list[list[Cell]] = [
            [title, formula.text, figure(formula.probability)]
            for title, formula in (
                ("If it has failed, P1", split.if_failed),
                ("If it works, P0", split.if_working),
                ("q P1 + (1 - q) P0", split.formula),
            )
        ]
        flow.table(
            [Column("Case", right=False), words("Failure"), Column("Probability")],
            cases,
            caption=f"Keystone step {number}",
        )
    if working.reduced and working.splits and working.reduced != working.splits[0].formula:
        flow.paragraph(
            f"The rest is in series and parallel, and gives {figure(working.reduced.probability)} for the"
            " top."
        )
