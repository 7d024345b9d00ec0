"""Tables that break over pages, and keep within their width."""

import re
from collections.abc import Iterable, Iterator, Sequence

from symrel._latex.breaking import broken
from symrel._latex.measure import ARGUMENT, TEXT_ATOM, text_width, width

_COLUMN = re.compile(rf"[lrc]|p{ARGUMENT.pattern}")
_ALIGNMENT = {"l": r"\raggedright", "r": r"\raggedleft", "c": r"\centering"}
# In widths of a digit: between columns, at the normal size and at the small one.
_GAP, _SMALL_GAP = 2.4, 1.5
_SMALL_SCALE = 0.85
_NARROWEST = 6


def fitted_table(
    header: Sequence[str], rows: Iterable[Sequence[str]], columns: str, room: float
) -> str:
    cells = [list(header), *map(list, rows)]
    if "@" in columns:
        return _longtable(cells, columns)
    sides = [column[0].replace("p", "l") for column in _COLUMN.findall(columns)]
    widths = [max(map(text_width, column)) for column in zip(*cells, strict=True)]
    gaps = len(widths) - 1
    if sum(widths) + gaps * _GAP <= room:
        return _longtable(cells, f"@{{}}{''.join(sides)}@{{}}")

    limit = _widest_allowed(widths, room / _SMALL_SCALE - gaps * _SMALL_GAP)
    wrapped = [index for index, size in enumerate(widths) if size > limit]
    kept = sum(size for size in widths if size <= limit) + gaps * _SMALL_GAP
    # The wrapped columns share the rest of the line, however wide the user's page is.
    share = rf"\dimexpr(\linewidth-{kept / 2 + 0.3:.1f}em)/{len(wrapped)}\relax"
    for index in wrapped:
        sides[index] = rf">{{{_ALIGNMENT[sides[index]]}\arraybackslash}}p{{{share}}}"
        for row in cells:
            row[index] = _breakable(row[index], limit - 1)
    opening = rf"\begingroup\footnotesize\setlength{{\tabcolsep}}{{{_SMALL_GAP / 4}em}}"
    return "\n".join([opening, _longtable(cells, f"@{{}}{''.join(sides)}@{{}}"), r"\endgroup"])


def _widest_allowed(widths: Sequence[float], room: float) -> float:
    """The width to which the wider columns must shrink, for all to fit."""
    for count, size in enumerate(sorted(widths)):
        if size > (share := room / (len(widths) - count)):
            return max(share, _NARROWEST)
        room -= size
    return max(widths)


def _breakable(cell: str, room: float) -> str:
    """Let the words and formulas that are wider than the column break."""
    words: list[list[str]] = [[]]
    for atom in TEXT_ATOM.findall(cell):
        if atom == " ":
            words.append([])
        else:
            words[-1].append(atom)
    return " ".join(
        r"\allowbreak{}".join(_parts(word, room)) if text_width(whole) > room else whole
        for word in words
        for whole in ["".join(word)]
    )


def _parts(word: list[str], room: float) -> Iterator[str]:
    for atom in word:
        if atom.startswith("$") and width(atom[1:-1]) > room:
            yield "$" + r"\allowbreak ".join(broken(atom[1:-1], room)) + "$"
        else:
            yield atom


def _longtable(cells: Sequence[Sequence[str]], columns: str) -> str:
    header, *rows = (" & ".join(row) + r" \\" for row in cells)
    head = [rf"\begin{{longtable}}{{{columns}}}", r"\toprule", header, r"\midrule", r"\endhead"]
    return "\n".join([*head, *rows, r"\bottomrule", r"\end{longtable}"])
