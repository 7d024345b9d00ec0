"""Formulas broken to the page's width, tables and whole documents."""

from collections.abc import Iterable, Iterator, Sequence
from contextvars import ContextVar

from symrel._latex.breaking import Factor, broken
from symrel._latex.document import as_document
from symrel._latex.measure import width
from symrel._latex.tables import fitted_table

__all__ = ["LINE_WIDTH", "as_document", "equation", "joined_displays", "table", "width"]

#: Room on a line, in widths of a digit. LaTeX's article class has that much at every font size.
LINE_WIDTH = 65
line_width: ContextVar[int] = ContextVar("line_width", default=LINE_WIDTH)

BEGIN, END = "\\begin{align*}\n", "\n\\end{align*}"
PAGE_MAY_END = r" \displaybreak[0]"

# TeX holds a whole display in its memory, which has a fixed size.
_ROWS_IN_A_DISPLAY = 250
_ROWS_KEPT_TOGETHER = 6
_INDENT = 2.5


def equation(left: str, pieces: Iterable[str], relation: str = "=") -> str:
    """Display ``left = pieces``, breaking lines and pages between the pieces.

    Each piece carries its own sign or operator. One that is wider than a line is broken too.
    """
    room = line_width.get()
    if width(left) > room / 3:
        pieces = _after([*broken(left, room - _INDENT), relation], pieces)
        left = relation = ""
    first, *others = _lines(pieces, room - width(left), width(relation))
    rows = [f"{left} &{relation} {first or 0}".lstrip(), *(rf"&\quad {{}}{row}" for row in others)]
    return _display(rows, left)


def _after(opening: list[str], pieces: Iterable[str]) -> Iterator[str]:
    rest = iter(pieces)
    yield from opening[:-1]
    yield f"{opening[-1]} {next(rest, '0').removeprefix('+ ')}"
    yield from rest


def _lines(pieces: Iterable[str], room: float, used: float) -> Iterator[str]:
    line: list[str] = []
    widest = room - max(used, _INDENT + width(r"\cdot"))
    for index, whole in enumerate(pieces):
        whole = whole if index else whole.removeprefix("+ ")
        size = width(whole)
        parts = (
            [(whole, size)] if size <= widest else [(x, width(x)) for x in broken(whole, widest)]
        )
        for number, (piece, size) in enumerate(parts):
            if line and used + size > room:
                yield " ".join(line)
                line, used = [], _INDENT
                if isinstance(whole, Factor) and not number:
                    line, used = [r"\cdot"], used + width(r"\cdot")
            line.append(piece)
            used += size
    yield " ".join(line)


def _display(rows: Sequence[str], left: str = "") -> str:
    """Rows as one display, or as several if TeX could not hold them."""
    parts = [BEGIN, rows[0]]
    for number, row in enumerate(rows[1:], 1):
        if number % _ROWS_IN_A_DISPLAY == 0:
            indent = rf"\phantom{{{left}}} " if left and row.startswith("&") else ""
            parts.append(f"{END}\n{BEGIN}{indent}")
        elif number % _ROWS_KEPT_TOGETHER == 0 and len(rows) > 2 * _ROWS_KEPT_TOGETHER:
            parts.append(PAGE_MAY_END + " \\\\\n")
        else:
            parts.append(" \\\\\n")
        parts.append(row)
    return "".join([*parts, END])


def as_one_display(displays: str) -> str:
    """Consecutive displays as one, without what only a printed page needs."""
    return displays.replace(f"{END}\n{BEGIN}", " \\\\\n").replace(PAGE_MAY_END, "")


def joined_displays(displays: Iterable[str]) -> str:
    """Equations under each other, aligned at their relations as far as they then fit the page."""
    groups: list[list[str]] = []
    left_width = right_width = float("inf")
    for display in displays:
        rows = as_one_display(display).removeprefix(BEGIN).removesuffix(END).split(" \\\\\n")
        sides = [_sides(row) for row in rows]
        left, right = (max(map(width, column)) for column in zip(*sides, strict=True))
        left_width, right_width = max(left_width, left), max(right_width, right)
        if left_width + right_width > line_width.get() + 1:
            groups.append([])
            left_width, right_width = left, right
        groups[-1] += rows
    return "\n".join(map(_display, groups))


def _sides(row: str) -> tuple[str, str]:
    left, _, right = f" {row}".partition(" &")
    return left, right


def table(header: Sequence[str], rows: Iterable[Sequence[str]], columns: str) -> str:
    """A table that breaks over pages. Cells are LaTeX; ``columns`` is as for ``tabular``.

    If it would be too wide it is set smaller, and its widest columns wrap: the width of a ``p``
    column is chosen here. ``columns`` that contain ``@`` are a finished layout, and are kept.
    """
    return fitted_table(header, rows, columns, line_width.get())
