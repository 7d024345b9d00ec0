"""The numbers for which a family is chosen when the probabilities are symbols."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cache
from numbers import Real
from typing import Any

from symrel._checks import brief
from symrel._model.domains import to_fraction
from symrel._model.probabilities import Probabilities
from symrel.errors import InputError

_TYPICAL = Fraction(9, 10)
_DIGITS = 40


def numbers_at(given: Probabilities, at: Any, for_failure: bool) -> tuple[Probabilities, str]:
    """Exact probabilities at the symbols' values ``at``, and that point in words."""
    if given.kind != "symbolic":
        if at is not None:
            raise InputError("at= gives values to symbols, but the probabilities are numbers")
        return given.exact(), ""
    import sympy

    symbols = sorted(set().union(*(value.free_symbols for value in set(given.p))), key=str)
    default = 1 - _TYPICAL if for_failure else _TYPICAL
    point = {symbol: _value_of(symbol, default if at is None else at) for symbol in symbols}

    @cache
    def number(expression: Any) -> Fraction:
        value = expression.xreplace(point)
        value = value if value.is_Rational else value.evalf(_DIGITS)
        if not (value.is_Rational or value.is_Float) or not 0 <= value <= 1:
            raise InputError(
                f"the probability {brief(expression)} is {brief(value)} at {words}; "
                "give the symbols other values with at="
            )
        return to_fraction(sympy.Rational(value))

    if len(symbols) > 1 and len(set(point.values())) == 1:
        words = f"every symbol = {_shown(point[symbols[0]])}"
    else:
        words = ", ".join(f"{symbol} = {_shown(value)}" for symbol, value in point.items())
    try:
        p = tuple(map(number, given.p))
    except InputError:
        if at is not None:
            raise
        # Any family gives a true bound, so a formula such as 2*x need not be refused.
        p, words = (_TYPICAL,) * len(given.p), f"every probability = {float(_TYPICAL)}"
    return Probabilities("rational", p, tuple(1 - value for value in p)), words


def _value_of(symbol: Any, at: Any) -> Any:
    import sympy

    if isinstance(at, Mapping):
        if symbol not in at:
            raise InputError(f"at has no value for the symbol {symbol}")
        at = at[symbol]
    if isinstance(at, bool) or not isinstance(at, Real) or not abs(at) < float("inf"):
        raise InputError(f"at must be a number, or map symbols to numbers, not {brief(at)}")
    # A float stands for the decimal that was typed.
    return sympy.Rational(Fraction(str(at)))


def _shown(value: Any) -> str:
    return str(float(value)) if Fraction(str(float(value))) == to_fraction(value) else str(value)
