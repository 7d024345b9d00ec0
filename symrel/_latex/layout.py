"""Formulas broken to the page's width, tables and whole documents."""

import re
from collections.abc import Iterable, Sequence

#: Room on a line, in widths of a digit, with a margin for the roughness of `width`.
LINE_WIDTH = 78

_PREAMBLE = r"""\documentclass{article}
\usepackage[a4paper,margin=2cm]{geometry}
\usepackage[T2A,T1]{fontenc}
\usepackage{amsmath,amssymb,booktabs,longtable}
\allowdisplaybreaks
\setlength{\parindent}{0pt}
"""
_SIGN = re.compile(r"\\[A-Za-z]+|\\.|.")
_INVISIBLE = {"{", "}", "^", "_", " ", r"\left", r"\right", r"\text", r"\overline", r"\frac"}


def width(latex: str) -> float:
    """Estimate a formula's width, in widths of a digit."""
    signs = (sign for sign in _SIGN.findall(latex) if sign not in _INVISIBLE)
    return sum(2.5 if sign in "+-=" else 1.5 if sign.isupper() else 1 for sign in signs)


def equation(left: str, pieces: Iterable[str], relation: str = "=") -> str:
    """Display ``left = pieces``, breaking lines and pages between the pieces.

    Each piece carries its own sign or operator, and must fit on a line.
    """
    room = LINE_WIDTH - width(left)
    lines: list[list[str]] = [[]]
    used = 0.0
    for piece in pieces:
        if lines[-1] and used + width(piece) > room:
            lines.append([])
            used = 0.0
        lines[-1].append(piece)
        used += width(piece)
    body = " \\\\\n&\\quad {}".join(" ".join(line) for line in lines).removeprefix("+ ")
    return f"\\begin{{align*}}\n{left} &{relation} {body or 0}\n\\end{{align*}}"


def table(header: Sequence[str], rows: Iterable[Sequence[str]], columns: str) -> str:
    """A table that breaks over pages. Cells are LaTeX; ``columns`` is as for ``tabular``."""
    lines = [rf"\begin{{longtable}}{{{columns}}}", r"\toprule", " & ".join(header) + r" \\"]
    lines += [r"\midrule", r"\endhead", *(" & ".join(row) + r" \\" for row in rows)]
    return "\n".join([*lines, r"\bottomrule", r"\end{longtable}"])


def as_document(body: str) -> str:
    """Wrap a fragment so that it compiles by itself."""
    return f"{_PREAMBLE}\\begin{{document}}\n{body}\n\\end{{document}}\n"
