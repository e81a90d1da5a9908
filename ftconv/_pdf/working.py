"""The steps of each method on a small model, for a reader who checks them by hand."""

import math

from ftconv._analysis.record import Working
from ftconv._pdf.flow import Flow
from ftconv._views.table import Column, words
from ftconv._views.wording import figure


def working_section(flow: Flow, working: Working) -> None:
    """Path sets, disjoint products, the sums of inclusion-exclusion and the keystone steps."""
    flow.heading("The working", 1)
    if working.path_sets:
        sets = "; ".join(f"{{{', '.join(names)}}}" for names in working.path_sets)
        flow.paragraph("Minimal path sets: ", sets, ".")
    if working.products:
        _disjoint_products(flow, working)
    _inclusion_exclusion(flow, working)
    _keystone_steps(flow, working)


def _disjoint_products(flow: Flow, working: Working) -> None:
    flow.start_opening()
    flow.paragraph(
        "Disjoint products. No two of these can hold at once, and together they are the union of the cut"
        " sets."
    )
    rows = []
    for number, term in enumerate(working.products, start=1):
        groups = "; ".join(f"({', '.join(group)})" for group in term.not_all)
        rows.append([str(number), ", ".join(term.failed), groups, figure(term.probability)])
    total = math.fsum(term.probability for term in working.products)
    rows.append(["", "Sum", "", figure(total)])
    events = words("These have failed"), words("And in each group, at least one works")
    flow.table([Column("Term"), *events, Column("Probability")], rows, caption="Disjoint products")


def _inclusion_exclusion(flow: Flow, working: Working) -> None:
    flow.start_opening()
    flow.paragraph(
        "Inclusion-exclusion. Sum k adds up, over every choice of k cut sets, the probability that all k"
        " hold."
    )
    sums = working.sums
    rows = []
    for k, (value, estimate) in enumerate(zip(sums.sums, sums.estimates, strict=True), start=1):
        sign, union = ("+", "at most this") if k % 2 else ("-", "at least this")
        rows.append([str(k), sign, figure(value), figure(estimate), union])
    if sums.complete:
        rows[-1][-1] = "exactly this"
    columns = [*map(Column, ("k", "Sign", "Sum", "Running total")), words("The union is")]
    flow.table(columns, rows, caption="The sums of inclusion-exclusion")


def _keystone_steps(flow: Flow, working: Working) -> None:
    reduced, splits = working.reduced, working.splits
    if reduced and not splits:
        flow.paragraph(
            f"Keystone decomposition needs no keystone, as no event is repeated in: {reduced.text}. ",
            f"That gives {figure(reduced.probability)}.",
        )
    columns = [Column("Case", right=False), words("Failure"), Column("Probability")]
    for number, split in enumerate(splits, start=1):
        step, q = f"Keystone step {number}", figure(split.keystone.probability)
        flow.start_opening()
        flow.paragraph(f"{step}: split on {split.keystone.text}, of probability q = {q}.")
        cases = {
            "If it has failed, P1": split.if_failed,
            "If it works, P0": split.if_working,
            "q P1 + (1 - q) P0": split.formula,
        }
        rows = [[title, formula.text, figure(formula.probability)] for title, formula in cases.items()]
        flow.table(columns, rows, caption=step)
    if reduced and splits and reduced != splits[0].formula:
        rest = figure(reduced.probability)
        flow.paragraph(f"The rest is in series and parallel, and gives {rest} for the top.")
