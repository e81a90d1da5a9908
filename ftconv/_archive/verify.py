"""Checking a report against itself. docs/reports.md says what that proves, and must stay true to this."""

from collections.abc import Callable, Sequence

from ftconv._archive.checks import container, metadata, same_layout
from ftconv._archive.checks.container import wrong_logo
from ftconv._archive.checks.figures import misprinted_figures
from ftconv._archive.checks.findings import CheckLog
from ftconv._archive.checks.reanalysis import Reanalysis
from ftconv._archive.checks.release import impossible_release, release_of
from ftconv._archive.checks.tagged_texts import TaggedPages
from ftconv._archive.verification import Verification
from ftconv._drawing.scene import Scene
from ftconv._formats.pdf_report import RESULT, Archive
from ftconv._input.files import read_file
from ftconv._pdf.reading import read_pages
from ftconv._workers.placement import IN_THIS_PROCESS, Placement

_NOT_REBUILT = (
    "the report is of release {}, so its pages were searched for the results, and not rebuilt. Only the"
    " hashes in its manifest vouch for the drawings and charts, the shares, the summary's counts, the tables"
    " by order and of the methods, the working, the laws and parameters, the gates, the index, the names"
    " beside a plant's figures, the fixed wording, and whether anything was added or covered up"
)
_OF_A_LATER_RELEASE = (
    "the report is of release {}, which is newer than this ftconv. Of its pages, only the hashes, the footers"
    " and the tagged figures were checked; upgrade ftconv to check all"
)


def verify_report(
    path: str, standard_input: Callable[[], bytes] | None = None, placement: Placement = IN_THIS_PROCESS
) -> Verification:
    """What differs, with remarks on what could be checked only loosely."""
    archive = Archive(standard_input() if path == "-" and standard_input else read_file(path), path)
    findings = CheckLog()
    findings.mismatches(archive.damage)
    if not archive.manifest:
        return findings.verification()
    _check_file(archive, findings)
    pages: list[Scene] = []
    with findings.checking("its printed figures"):
        pages = read_pages(archive.pdf)
        findings.mismatches(misprinted_figures(pages, archive.json(RESULT)))
    analysis = Reanalysis(archive, findings)
    with findings.checking("its results"):
        analysis.analyse(placement)
        if analysis.record:
            analysis.compare(analysis.record)
    font_warnings = None
    if pages:
        with findings.checking("its pages"):
            font_warnings = _check_pages(archive, pages, analysis, findings)
    if analysis.record:
        with findings.checking("its warnings"):
            analysis.compare_warnings(font_warnings)
    return findings.verification()


def _check_file(archive: Archive, findings: CheckLog) -> None:
    for what, check in (
        ("its hashes", container.altered_hashes),
        ("its structure", container.foreign_parts),
        ("its logo", wrong_logo),
        ("its manifest", impossible_release),
        ("its manifest", metadata.wrong_manifest),
        ("its metadata", metadata.wrong_metadata),
    ):
        with findings.checking(what):
            findings.mismatches(check(archive))
    with findings.checking("its structure"):
        if container.is_signed(archive.pdf):
            findings.remarks.append("the PDF is signed; check the signature with a PDF signing tool")


def _check_pages(
    archive: Archive, pages: Sequence[Scene], analysis: Reanalysis, findings: CheckLog
) -> list[str] | None:
    """Check the pages as closely as the report's release allows. Return the warnings of a new layout."""
    release = release_of(archive)
    if not release.tags_its_texts:
        from ftconv._compat.old_pages import search_pages

        findings.remarks.insert(0, _NOT_REBUILT.format(release.name))
        search_pages(archive, pages, analysis, findings)
        return None
    tagged = TaggedPages(archive, pages)
    if release.is_later:
        findings.remarks.insert(0, _OF_A_LATER_RELEASE.format(release.name))
        findings.mismatches(tagged.wrong_footers())
        return None
    font_warnings = None
    if not release.is_this:
        findings.remarks.insert(0, _NOT_REBUILT.format(release.name))
    elif analysis.record:  # or else there is a mismatch already
        expected = same_layout.expected_of(archive, analysis.record.results)
        findings.mismatches(same_layout.departures(archive.pdf, pages, expected))
        font_warnings = expected.layout.font_warnings
    # Of this release too, so that no report goes out that a later one would not accept.
    findings.mismatches(tagged.mismatches())
    if analysis.record:
        analysis.judge(tagged.changed_event_data(analysis.record.results))
    return font_warnings
