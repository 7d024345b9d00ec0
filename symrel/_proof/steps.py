"""The rules of a certificate. Each step shows that its polynomial is at least 0 on the unit cube.

This is all that must be trusted, with the expansion of the claim. It searches for nothing, and
imports nothing from the code that does.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import lcm
from typing import Any, get_args

from flint import fmpq, fmpq_mpoly, fmpq_poly, fmpz

#: Whether a polynomial has been shown to be at least 0.
Known = Callable[[Any], bool]
Box = tuple[tuple[Any, Any], ...]
#: A variable and the point at which its range is cut in two, or None for a box left whole.
Cut = tuple[int, Any] | None


@dataclass(frozen=True)
class Product:
    """``constant * prod(factor ** power)``, where each factor is known or its power is even."""

    polynomial: Any
    constant: Any
    factors: tuple[tuple[Any, int], ...]

    def follows(self, known: Known) -> bool:
        product = self.polynomial.context().constant(self.constant)
        for factor, power in self.factors:
            if power < 0 or not (power % 2 == 0 or known(factor)):
                return False
            product *= factor**power
        return self.constant >= 0 and product == self.polynomial


@dataclass(frozen=True)
class Slices:
    """``sum(slices[k] * x**k * (1 - x)**(n - k))`` in one variable, where each slice is known."""

    polynomial: Any
    variable: int
    slices: tuple[Any, ...]

    def follows(self, known: Known) -> bool:
        x = self.polynomial.context().gen(self.variable)
        total = 0 * x
        for k, part in enumerate(self.slices):
            total = total * (1 - x) + part * x**k
        return total == self.polynomial and all(map(known, self.slices))


@dataclass(frozen=True)
class Bernstein:
    """No Bernstein coefficient is negative, on any box of a subdivision of the cube.

    ``cuts`` is the tree of the subdivision in preorder, lower half first. Where all ``degrees``
    are 1, the coefficients are the values at the corners.
    """

    polynomial: Any
    degrees: tuple[int, ...]
    cuts: tuple[Cut, ...] = (None,)

    def boxes(self) -> list[Box]:
        """The boxes, which cover the cube; none if ``cuts`` is no subdivision."""
        pending: list[Box] = [((fmpq(0), fmpq(1)),) * len(self.degrees)]
        boxes = []
        for cut in self.cuts:
            if not pending:
                return []
            box = pending.pop()
            if cut is None:
                boxes.append(box)
                continue
            variable, point = cut
            if not (0 <= variable < len(box) and box[variable][0] < point < box[variable][1]):
                return []
            for half in (point, box[variable][1]), (box[variable][0], point):
                pending.append((*box[:variable], half, *box[variable + 1 :]))
        return [] if pending else boxes

    def follows(self, known: Known) -> bool:
        actual, boxes = self.polynomial.degrees(), self.boxes()
        if not boxes or len(actual) != len(self.degrees):
            return False
        if any(max(n, 0) > degree for n, degree in zip(actual, self.degrees, strict=True)):
            return False
        return all(c >= 0 for box in boxes for c in self.coefficients(box))

    def coefficients(self, box: Box) -> Iterator[Any]:
        """Positive multiples of the coefficients: those of ``(1 + t)^n f(t / (1 + t))``."""
        used = [variable for variable, degree in enumerate(self.degrees) if degree]
        if len(used) == 1:
            low, high = box[used[0]]
            powers = [0] * (self.degrees[used[0]] + 1)
            for exponents, coefficient in self.polynomial.terms():
                powers[sum(exponents)] = coefficient
            on_box = fmpq_poly(powers)(fmpq_poly([low, high - low])).numer()
            backwards = fmpq_poly([on_box[k] for k in reversed(range(len(powers)))])
            return iter(backwards(fmpq_poly([1, 1])).coeffs())
        import numpy as np

        ranges = zip(self.polynomial.context().gens(), box, strict=True)
        on_box = self.polynomial
        if len(self.cuts) > 1:
            on_box = on_box.compose(*(low + (high - low) * x for x, (low, high) in ranges))
        scale = lcm(*{int(coefficient.q) for coefficient in on_box.coeffs()})
        table = np.zeros([self.degrees[variable] + 1 for variable in used], dtype=object)
        for exponents, coefficient in on_box.terms():
            table[tuple(int(exponents[variable]) for variable in used)] = int(coefficient * scale)
        for axis in range(table.ndim):
            rows = table.swapaxes(0, axis)
            for k in range(1, len(rows)):
                rows[1 : k + 1] = rows[1 : k + 1] + rows[:k]
        return iter(table.flat)


@dataclass(frozen=True)
class Ordering:
    """Two cases: ``x <= y``, so that ``x = t y`` with ``t`` in [0, 1], and the other way round.

    With ``corner`` 1, the same is said of ``1 - x`` and ``1 - y``.
    """

    polynomial: Any
    variables: tuple[int, int]
    corner: int

    def cases(self) -> Iterator[Any]:
        for smaller, larger in self.variables, self.variables[::-1]:
            x = list(self.polynomial.context().gens())
            x[smaller] = self.corner + x[smaller] * (x[larger] - self.corner)
            yield self.polynomial.compose(*x)

    def follows(self, known: Known) -> bool:
        distinct = 0 <= self.variables[0] < self.variables[1]
        return distinct and self.corner in (0, 1) and all(map(known, self.cases()))


Step = Product | Slices | Bernstein | Ordering


def is_evident(polynomial: Any) -> bool:
    """Whether no coefficient is negative, so that no step is needed."""
    return all(coefficient >= 0 for coefficient in polynomial.coeffs())


def _is_plain(value: Any, goal: Any) -> bool:
    """Exact, fixed data: an iterator, say, would give a rule one thing and then another."""
    if type(value) in (tuple, list):
        return all(_is_plain(part, goal) for part in value)
    if type(value) is fmpq_mpoly:
        return value.context() is goal.context()
    return value is None or type(value) in (int, fmpz, fmpq)


def establish(steps: Sequence[Step], goal: Any) -> bool:
    """Whether each step follows from the earlier ones, and ``goal`` is shown to be at least 0."""
    shown: set[str] = set()

    def known(polynomial: Any) -> bool:
        return str(polynomial) in shown or is_evident(polynomial)

    for step in steps:
        if type(step) not in get_args(Step) or not _is_plain(tuple(vars(step).values()), goal):
            return False
        if not step.follows(known):
            return False
        shown.add(str(step.polynomial))
    return known(goal)
