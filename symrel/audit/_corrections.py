"""Reports as a Markdown page of corrections; docs/corrections.md is that page."""

import textwrap
from collections.abc import Iterable, Iterator

from symrel.audit import _markup, _tables
from symrel.audit._report import Report

_INTRODUCTION = """\
# Corrections to the papers

This page lists the printed statements that symrel's computation does not confirm. It is generated
by `symrel audit --markdown -o docs/corrections.md`; `symrel audit --all` lists the confirmed ones
too, and [audit.md](audit.md) says how claims are judged.

The papers are in Russian, and were read in text extractions that lack the figures and some
formulas and overbars. Statements are paraphrased. Each section says which figures are
reconstructed. Running times are not checked. One slip may show in several claims, so the counts
are of claims, not of mistakes."""

_HEADINGS = {"refuted": "Statements that differ from the computation", "undecided": "Undecided"}


def corrections(reports: Iterable[Report]) -> str:
    return "\n\n".join([_INTRODUCTION, *(part for report in reports for part in _section(report))])


def _section(report: Report) -> Iterator[str]:
    authors, _, publication = report.source.partition(": ")
    yield f"## {_markup.markdown(authors)}"
    for paragraph in (f"{publication}. {report._summary()}.", *report.notes):
        yield textwrap.fill(_markup.markdown(paragraph), 100, break_on_hyphens=False)
    for verdict, heading in _HEADINGS.items():
        if rows := [finding._row() for finding in report.select(verdict)]:
            yield f"### {heading}"
            yield _tables.markdown(rows)
