"""Numbers and SymPy expressions as pieces between which a line may break."""

from collections.abc import Iterator
from typing import Any


def expression_pieces(value: Any) -> Iterator[str]:
    """Split a float, a fraction or a SymPy expression into pieces for `layout.equation`."""
    import sympy

    for term in sympy.Add.make_args(sympy.S.One * value):
        text = sympy.latex(term)
        yield text if text.startswith("-") else f"+ {text}"


def term_pieces(coefficient: int, monomial: str) -> Iterator[str]:
    """One signed term with an integer coefficient. Loads no SymPy."""
    digits = "" if abs(coefficient) == 1 and monomial else str(abs(coefficient))
    yield f"{'-' if coefficient < 0 else '+'} {digits}{monomial}"
