"""Formulas for vertex cuts, and the methods that compute with them."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from symrel._cuts.calls import CallCount, count_calls
    from symrel._cuts.decomposition import Decomposition, decompose
    from symrel._cuts.formula import CutFormula, cut_formula

__all__ = ["CallCount", "CutFormula", "Decomposition", "count_calls", "cut_formula", "decompose"]

# Loaded on demand, so that computing a reliability does not pay for the formulas' notation.
_MODULES = {
    "CallCount": "calls",
    "count_calls": "calls",
    "Decomposition": "decomposition",
    "decompose": "decomposition",
    "CutFormula": "formula",
    "cut_formula": "formula",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
