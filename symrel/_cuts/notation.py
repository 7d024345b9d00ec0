"""Sums of products of the sides' quantities, as text, as LaTeX and in SymPy."""

import textwrap
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

from symrel._cuts.tables import RELIABILITY, SEPARATION
from symrel._latex.display import abridged, aligned
from symrel._latex.layout import equation
from symrel._model.partition import Partition

_TEXT_WIDTH = 100
_NAMES_KEPT = 2**17


class Quantity(NamedTuple):
    letter: str
    #: From 1; 0 stands for any side.
    side: int
    partition: Partition


class Orbit(NamedTuple):
    """The sum of the ``size`` different products that relabelling makes of one."""

    size: int
    factors: tuple[Quantity, ...]


class Term(NamedTuple):
    #: An int, an ``fmpq`` or a Fraction.
    coefficient: Any
    #: A list among the factors is a sum in brackets.
    factors: tuple["Quantity | Orbit | list[Term]", ...]


Sum: TypeAlias = list[Term]


class Equation(NamedTuple):
    #: None stands for ``R(G)``.
    left: Sum | None
    right: Iterable[Term]


def single(quantity: Quantity, coefficient: Any = 1) -> Term:
    return Term(coefficient, (quantity,))


@lru_cache(maxsize=_NAMES_KEPT)
def text_name(quantity: Quantity) -> str:
    letter, side, partition = quantity
    if letter == SEPARATION and side in (1, 2):
        return f"{'xy'[side - 1]}[{partition}]"
    return f"{letter}{side or 'i'}[{partition}]"


@lru_cache(maxsize=_NAMES_KEPT)
def latex_name(quantity: Quantity) -> str:
    letter, side, partition = quantity
    name = partition._latex()
    graph = f"G_{{{side}}}" if side > 9 else f"G_{side or 'i'}"
    if letter == SEPARATION:
        return f"{'xy'[side - 1]}_{{{name}}}" if side in (1, 2) else f"x^{{({side})}}_{{{name}}}"
    if letter != RELIABILITY:
        return f"{letter}_{{{name}}}({graph})"
    is_unchanged = len(partition) == len(partition._labels) and not partition._marks
    return f"R({graph})" if is_unchanged else f"R({graph}^{{{name}}})"


class Style(NamedTuple):
    name: Callable[[Quantity], str]
    fraction: str
    times: str
    brackets: tuple[str, str]
    orbit: tuple[str, str]


TEXT = Style(text_name, "{}/{}", "*", ("(", ")"), ("sum{}(", ")"))
LATEX = Style(
    latex_name,
    r"\frac{{{}}}{{{}}}",
    " ",
    (r"\bigl(", r"\bigr)"),
    (r"{{\textstyle\sum_{{{}}}}} ", ""),
)


def pieces(terms: Iterable[Term], style: Style, opening: str = "") -> Iterator[str]:
    """The terms as pieces between which a line may break. ``opening`` precedes the first."""
    for index, (coefficient, factors) in enumerate(terms):
        number = str(coefficient)
        sign = "-" if number[0] == "-" else "+"
        number = number.lstrip("-")
        if "/" in number:
            number = style.fraction.format(*number.split("/"))
        piece = f"{sign} " if index or not opening else opening + sign.strip("+")
        piece += "" if number == "1" else number + style.times
        for place, factor in enumerate(factors):
            if place:
                piece += style.times
            if isinstance(factor, Quantity):
                if place > 1:  # a product of many parts may be longer than a line
                    yield piece
                    piece = ""
                piece += style.name(factor)
            elif isinstance(factor, Orbit):
                product = style.times.join(map(style.name, factor.factors))
                piece += style.orbit[0].format(factor.size) + product + style.orbit[1]
            else:
                inner = pieces(factor, style, piece + style.brackets[0])
                piece = next(inner, piece + style.brackets[0] + "0")
                for following in inner:
                    yield piece
                    piece = following
                piece += style.brackets[1]
        yield piece


def _sides(row: Equation, style: Style) -> tuple[str, Iterator[str]]:
    """The left side, and the pieces of the right side."""
    left = "R(G)" if row.left is None else " ".join(pieces(row.left, style)).removeprefix("+ ")
    return left, pieces(row.right, style)


def as_text(row: Equation) -> str:
    left, right = _sides(row, TEXT)
    if row.left is not None and len(row.left) > 1:
        lines = textwrap.wrap(left + " =", _TEXT_WIDTH, subsequent_indent="    ")
    else:
        lines = [left + " ="]
    for index, piece in enumerate(right):
        piece = piece if index else piece.removeprefix("+ ")
        if index and len(lines[-1]) + len(piece) >= _TEXT_WIDTH:
            lines.append("   ")
        lines[-1] += piece if lines[-1].endswith("*") else " " + piece
    return "\n".join(lines)


def as_latex(row: Equation, abridge: bool = False) -> str:
    if row.left is not None and len(row.left) > 2:  # too long to stand before the first line
        left, right = _sides(Equation(list(row.right), row.left), LATEX)
    else:
        left, right = _sides(row, LATEX)
    return equation(left, abridged(right) if abridge else right)


def as_math(rows: Iterable[Equation], abridge: bool) -> str:
    """Equations as one block for math mode."""
    blocks: Iterable[str] = (aligned(as_latex(row, abridge)) for row in rows)
    if abridge:
        blocks = _first_blocks(blocks)
    return "\\begin{gathered}\n" + " \\\\\n".join(blocks) + "\n\\end{gathered}"


def _first_blocks(blocks: Iterable[str]) -> Iterator[str]:
    blocks = iter(blocks)
    yield from (block for _, block in zip(range(1), blocks, strict=False))
    yield from (block.replace(r"+ \cdots", r"\cdots") for block in abridged(blocks))


@lru_cache(maxsize=_NAMES_KEPT)
def symbol(quantity: Quantity) -> Any:
    from symrel._cuts.symbol import CutSymbol

    return CutSymbol(text_name(quantity))


def as_sympy(terms: Iterable[Term]) -> Any:
    """A sum without orbits, with its brackets kept."""
    import sympy

    @lru_cache(maxsize=_NAMES_KEPT)
    def number(text: str) -> Any:
        return sympy.Rational(*map(int, text.split("/")))

    def factor(value: Any) -> Any:
        return symbol(value) if isinstance(value, Quantity) else as_sympy(value)

    return sympy.Add(*(sympy.Mul(number(str(c)), *map(factor, factors)) for c, factors in terms))


def as_sympy_equation(row: Equation) -> Any:
    import sympy

    left = sympy.Symbol("R(G)") if row.left is None else as_sympy(row.left)
    return sympy.Eq(left, as_sympy(row.right), evaluate=False)
