"""The SymPy symbols that stand for probabilities. SymPy loads only when one is asked for."""

import re
from typing import Any


def default_symbol() -> Any:
    import sympy

    return sympy.Symbol("p")


def element_symbol(name: str, letter: str = "p") -> Any:
    """``p_a`` or ``p_{1,2}``, for the element called ``name``."""
    import sympy

    from symrel._model.label_symbol import LabelSymbol

    if re.fullmatch(r"[0-9]+|[A-Za-z]", name):
        return sympy.Symbol(f"{letter}_{name}")
    plain = re.fullmatch(r"[A-Za-z0-9,()]+", name)
    return (sympy.Symbol if plain else LabelSymbol)(f"{letter}_{{{name}}}")
