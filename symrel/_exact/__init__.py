"""Exact reliability: the public functions, and the choice of method."""

from symrel._exact.compact import CompactFormula
from symrel._exact.polynomial import ReliabilityPolynomial
from symrel._exact.reliability import (
    compact_formula,
    edge_symbols,
    reliability,
    reliability_polynomial,
    unreliability,
)

__all__ = [
    "CompactFormula",
    "ReliabilityPolynomial",
    "compact_formula",
    "edge_symbols",
    "reliability",
    "reliability_polynomial",
    "unreliability",
]
