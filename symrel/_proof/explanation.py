"""Sentences and formulas, written once and shown as text, as LaTeX and in Jupyter."""

import textwrap
from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from symrel._latex.display import PREVIEW_LENGTH, Displayable, abridged, aligned
from symrel._latex.expressions import term_pieces
from symrel._latex.layout import as_document, equation
from symrel._latex.text import escape

_RELATIONS = {"=": "=", ":": ":", ":=": ":=", "~": r"\approx"}
_LONGEST_FRACTION = 50


class Piece(NamedTuple):
    """A part of a formula that is never broken over lines."""

    text: str
    latex: str


@dataclass
class Formula:
    left: Piece
    pieces: Iterable[Piece]
    relation: str = "="

    def text(self) -> str:
        gap = "" if self.relation == ":" else " "
        return f"  {self.left.text}{gap}{self.relation} {joined(self.pieces)}"

    def latex(self, abridge: bool = False) -> str:
        pieces = (part for piece in self.pieces for part in piece.latex.split("\n"))
        relation = _RELATIONS[self.relation]
        return equation(self.left.latex, abridged(pieces) if abridge else pieces, relation)


#: A sentence of plain words, or a formula.
Line = str | Formula


class Explained(Displayable):
    @abstractmethod
    def _lines(self) -> Iterator[Line]: ...

    def __str__(self) -> str:
        return as_text(self._lines())

    def latex(self, *, document: bool = False) -> str:
        """Sentences and displayed formulas; with ``document``, a whole file."""
        body = as_latex(self._lines())
        return as_document(body) if document else body

    def _math(self, abridge: bool) -> str:
        rows: list[str] = []
        for line in self._lines():
            if abridge and sum(map(len, rows)) > PREVIEW_LENGTH:
                rows.append(r"\cdots")
                break
            if isinstance(line, str):
                rows += [rf"\text{{{escape(part)}}}" for part in textwrap.wrap(line, 90)]
            else:
                rows.append(r"\quad " + aligned(line.latex(abridge)))
        return "\\begin{array}{l}\n" + " \\\\\n".join(rows) + "\n\\end{array}"


def as_text(lines: Iterable[Line]) -> str:
    return "\n".join(line if isinstance(line, str) else line.text() for line in lines)


def as_latex(lines: Iterable[Line]) -> str:
    return "\n".join(escape(line) if isinstance(line, str) else line.latex() for line in lines)


def joined(pieces: Iterable[Piece]) -> str:
    text = " ".join(piece.text for piece in pieces).removeprefix("+ ") or "0"
    return "-" + text[2:] if text.startswith("- ") else text


def word(text: str) -> Piece:
    return Piece(text, rf"\text{{{text}}}")


def symbol_pieces(symbols: Sequence[Any]) -> list[Piece]:
    import sympy

    return [Piece(str(symbol), sympy.latex(symbol)) for symbol in symbols]


def monomial(bases: Sequence[Piece], exponents: Iterable[Any]) -> Piece:
    powers = [
        base if n == 1 else Piece(f"{base.text}^{n}", f"{base.latex}^{{{n}}}")
        for base, n in zip(bases, exponents, strict=False)
        if n
    ]
    return Piece(" ".join(x.text for x in powers), " ".join(x.latex for x in powers))


def term(coefficient: Any, factor: Piece | None = None) -> Piece:
    """A signed rational multiple of ``factor``, as text that the parser reads back."""
    text, latex = factor or ("", "")
    sign, size = "-" if coefficient < 0 else "+", abs(coefficient)
    if size.q == 1:
        digits = "" if size == 1 and text else str(size)
        # Run together, 2 and e1 would be read as the number 2e1.
        gap = " " if digits and text[:1] in ("e", "E") else ""
        parts = term_pieces(int(coefficient.p), latex)
        return Piece(f"{sign} {digits}{gap}{text}", "\n".join(parts))
    shown = f"({size}){text}" if text else str(size)
    if len(str(size)) <= _LONGEST_FRACTION:
        return Piece(f"{sign} {shown}", rf"{sign} \frac{{{size.p}}}{{{size.q}}} {latex}".rstrip())
    above, below = term_pieces(int(coefficient.p), latex), term_pieces(int(size.q), "")
    return Piece(f"{sign} {shown}", "\n".join([*above, "/" + "\n".join(below).removeprefix("+")]))


def ordered_terms(polynomial: Any) -> list[tuple[tuple[int, ...], Any]]:
    """Lowest degree first, as reliability polynomials are written."""
    return sorted(polynomial.terms(), key=lambda pair: sum(pair[0]))


def polynomial_pieces(polynomial: Any, names: Sequence[Piece]) -> Iterator[Piece]:
    for exponents, coefficient in ordered_terms(polynomial):
        yield term(coefficient, monomial(names, exponents))


def decimal_piece(text: str) -> Piece:
    mantissa, _, exponent = text.partition("e")
    return Piece(text, rf"{mantissa} \cdot 10^{{{int(exponent)}}}" if exponent else text)
