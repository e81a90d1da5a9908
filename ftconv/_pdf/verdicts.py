"""What stands above the answer: the caveats, and the verdicts on the targets."""

from collections.abc import Sequence

from ftconv._analysis.what_if.targets import verdict_on
from ftconv._errors import counted
from ftconv._pdf.answer import HEADLINE_SIZE
from ftconv._pdf.flow import Flow
from ftconv._pdf.tags import quote, statement
from ftconv._views.answers import all_verdicts, targets_are
from ftconv._views.run import RunView
from ftconv._views.table import Column, Table, brief, words

_MOST_CAVEATS = 4
_LONGEST_CAVEAT = 400  # characters
_CAVEAT_SIZE = 9.5
_MOST_VERDICTS = 8


def caveats(flow: Flow, texts: Sequence[str]) -> None:
    """The first few; the section Warnings has them all."""
    if not texts:
        return
    flow.paragraph(
        f"{counted(len(texts), 'caveat')}: these figures may not be those of your system.", bold=True
    )
    for text in texts[:_MOST_CAVEATS]:
        start = text if len(text) < _LONGEST_CAVEAT else text[:_LONGEST_CAVEAT] + "…"
        flow.paragraph(statement(start, "caveats", texts), size=_CAVEAT_SIZE)
    if len(texts) > _MOST_CAVEATS:
        flow.note("The section Warnings has them all.")


def verdicts(flow: Flow, run: RunView) -> None:
    """Whether the targets are met, and by what."""
    every = all_verdicts(run)
    if not every:
        return
    worst = every[0]
    start = statement(targets_are(every), "settings.target", run.settings.target)
    if len(every) == 1:
        end = f" for {brief(worst.of.name)}: {worst.reason}."
    else:
        met = sum(judged.check.verdict == "met" for judged in every)
        end = f": {met:,} of {len(every):,} checks are met."
    outcome = statement(f"{verdict_on(run.results)}{end}", f"{worst.path}.verdict", worst.check.verdict)
    flow.paragraph(start, outcome, size=HEADLINE_SIZE, bold=True)
    if len(every) == 1:
        return
    table = Table(every[:_MOST_VERDICTS])
    table.add("result", words("Result"), lambda row: brief(row.of.name))
    table.add(
        "verdict", Column("Verdict", right=False), lambda row: quote(row.check.verdict, f"{row.path}.verdict")
    )
    table.add("reason", words("Why", 3), lambda row: row.reason)
    flow.show(table)
    if len(every) > _MOST_VERDICTS:
        flow.note(f"The embedded result has {len(every) - _MOST_VERDICTS:,} more verdicts.")
