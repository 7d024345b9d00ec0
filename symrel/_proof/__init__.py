"""Exact proofs of equalities and inequalities between polynomials on the unit cube."""
