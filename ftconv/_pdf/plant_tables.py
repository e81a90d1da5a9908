"""Which columns the pages show of a plant's initiators, totals, sequences and phases."""

from collections.abc import Mapping, Sequence

from ftconv._model.event_trees.subject import Kind, name_of
from ftconv._pdf.flow import Flow
from ftconv._views import summaries
from ftconv._views.plant import PlantView
from ftconv._views.result import ResultView
from ftconv._views.run import RunView
from ftconv._views.table import Cell, Column, Jump, Table, brief, words
from ftconv._views.wording import TABLE_DIGITS

Anchors = Mapping[str, str]
"""By the name of an initiator or a sequence: where the report says more of it."""

_FIGURES = ("frequency", "main_probability")


def initiators(flow: Flow, plant: PlantView, names: Sequence[str], trees: Anchors, caption: str = "") -> None:
    """What each initiator adds to the whole."""
    table = summaries.initiators(plant, names)
    table.change("description", brief)
    table.add("page", Column("Tree on page"), lambda name: _page(trees, name))
    flow.show(table, caption)


def totals(flow: Flow, run: RunView, listed: Sequence[ResultView], title: str, caption: str = "") -> None:
    """End states, or other totals."""
    table = summaries.summary(run, listed, TABLE_DIGITS)
    table.add("name", words(title), _short_name)
    table.change("description", brief)
    _show(
        flow,
        run,
        table.only("name", "description", "sequences", *_figures(listed), "share", share="Share"),
        caption,
    )


def sequences(
    flow: Flow, run: RunView, listed: Sequence[ResultView], details: Anchors, caption: str = ""
) -> None:
    """Sequences in order of rank, with what fails in each."""
    table = summaries.summary(run, listed, TABLE_DIGITS)
    table.change("account", brief)
    table.add("page", Column("Page"), lambda row: _page(details, row.name))
    columns = ("name", "account", "end_state", *_figures(listed), "share", "cumulative", "page")
    _show(flow, run, table.only(*columns, name="Sequence", share="Share"), caption)


def phases(flow: Flow, run: RunView, groups: Sequence[Sequence[ResultView]], caption: str = "") -> None:
    """Each result in each phase, with the share of that phase in the mean."""
    listed = [each for group in groups for each in group]
    table = summaries.summary(run, listed, TABLE_DIGITS)
    firsts = {group[0].name for group in groups}
    table.add("subject", words("Result"), lambda row: row.subject.name if row.name in firsts else "")
    _show(flow, run, table.only("subject", "phase", "fraction", *_figures(listed), "share_of_mean"), caption)


def _figures(listed: Sequence[ResultView]) -> tuple[str, ...]:
    has_estimates = any(each.is_measured and each.is_in_doubt for each in listed)
    return (*summaries.main_columns(listed, *_FIGURES), *(["sureness"] if has_estimates else []))


def _show(flow: Flow, run: RunView, table: Table[ResultView], caption: str) -> None:
    if run.settings.success == "delete-term" and "answer" not in table.columns:
        titles = {key: f"Approximate {table.columns[key].title.lower()}" for key in _FIGURES}
        flow.show(table.only(*table.columns, **titles), caption, bounds=("Exact: at least", "Exact: at most"))
    else:
        flow.show(table, caption)


def _short_name(total: ResultView) -> str:
    return total.name.removeprefix(name_of(sequences="")) if total.kind is Kind.END_STATE else total.name


def _page(anchors: Anchors, name: str) -> Cell:
    return Jump(anchors[name]) if name in anchors else ""
