"""Arithmetic on leading terms. Coefficients are positive, so nothing ever cancels."""

from collections.abc import Sequence
from math import inf
from typing import Any, Literal

import numpy as np

from symrel._engine.diagram import FAILED, ROOT, WORKS, Diagram
from symrel._model.domains import Value
from symrel._progress import progress

#: Which chance is small: "p" for the low-reliability term, "q" for the high-reliability one.
Variable = Literal["p", "q"]


class Term:
    """``coefficient * h^exponent`` as ``h`` tends to 0: a sum keeps the lower exponent."""

    __slots__ = ("coefficient", "exponent")

    def __init__(self, coefficient: Value, exponent: Any) -> None:
        self.coefficient, self.exponent = coefficient, exponent

    def __bool__(self) -> bool:
        return self.exponent is not inf

    def __add__(self, other: "Term | Literal[0]") -> "Term":
        if not other or self.exponent < other.exponent:
            return self
        if other.exponent < self.exponent:
            return other
        return Term(self.coefficient + other.coefficient, self.exponent)

    __radd__ = __add__

    def __mul__(self, other: "Term | Literal[0]") -> "Term":
        if not self or not other:
            return ZERO
        return Term(self.coefficient * other.coefficient, self.exponent + other.exponent)


ZERO, ONE = Term(0, inf), Term(1, 0)


def diagram_term(diagram: Diagram, terms: Sequence[Term], variable: Variable) -> Term:
    """The leading term of working (in p) or of failing (in q), by one pass over a diagram."""
    never = 1 + sum(term.exponent for term in terms)
    exponents = np.full(ROOT + 1, never, np.int64 if never < 2**62 else object)
    coefficients = np.zeros(ROOT + 1, object)
    exponents[diagram.root], coefficients[diagram.root] = 0, 1
    with progress("Finding the leading term", len(diagram.layers)) as advance:
        for layer in diagram.layers:
            term = terms[layer.element]
            usual, rare = (layer.down, layer.up) if variable == "p" else (layer.up, layer.down)
            ways = ((usual, exponents, 1), (rare, exponents + term.exponent, term.coefficient))
            least = np.full(layer.size, never, exponents.dtype)
            for arcs, offered, _ in ways:
                np.minimum.at(least, arcs, offered)
            sums = np.zeros(layer.size, object)
            for arcs, offered, factor in ways:
                tight = offered == least[arcs]
                np.add.at(sums, arcs[tight], coefficients[tight] * factor)
            exponents, coefficients = least, sums
            advance()
    end = WORKS if variable == "p" else FAILED
    return ZERO if exponents[end] == never else Term(coefficients[end], int(exponents[end]))
