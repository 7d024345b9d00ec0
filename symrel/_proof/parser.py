"""Polynomials as people type or paste them. Nothing is run as code.

SymPy loads only when the text holds a symbol, or a SymPy number is asked for.
"""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import lcm, log10
from typing import Any, NamedTuple

from symrel._checks import brief
from symrel._model.symbols import element_symbol
from symrel._proof.tokens import Token, refuse_hidden_products, tokens, unreadable
from symrel.errors import InputError, TooLargeError

MAX_LENGTH = 200_000
MAX_NESTING = 50
MAX_DEGREE = 10_000
MAX_DIGITS = 4_000

_CLOSING = {"(": ")", "[": "]", "{": "}"}
_FACTOR_STARTS = {"number", "name", "frac", "exp", *_CLOSING}
_RELATIONS = {"=", "<=", ">=", "<", ">"}
_NOT_SYMBOLS = {
    "abs", "cos", "exp", "inf", "infinity", "ln", "log", "max", "min", "nan", "none", "null",
    "sin", "sqrt", "tan",
}  # fmt: skip


def parse_value(text: str, *, q_is_complement: bool = False, lifetimes: bool = False) -> Any:
    """Read a number as a Fraction, without loading SymPy, and all else as a SymPy expression.

    With ``q_is_complement``, ``q`` is ``1 - p`` and ``q_a`` is ``1 - p_a``. With ``lifetimes``,
    ``exp(...)`` and division by symbols are allowed.

    >>> parse_value("99.9%")
    Fraction(999, 1000)
    >>> parse_value("1 - exp(-lam*t)", lifetimes=True)
    1 - exp(-lam*t)
    """
    found = checked_tokens(text)
    value = _Parser(text, found, q_is_complement, lifetimes, {}).whole()
    refuse_hidden_products(found)
    return value


def parse_expression(text: str, *, q_is_complement: bool = False, lifetimes: bool = False) -> Any:
    """As `parse_value`, but numbers are SymPy's too.

    >>> parse_expression("2p³ − 0.5p^{6}q", q_is_complement=True)
    -p**6*(1 - p)/2 + 2*p**3
    """
    return _lifted(parse_value(text, q_is_complement=q_is_complement, lifetimes=lifetimes))


def parse_together(texts: Sequence[str], symbols: Mapping[str, Any]) -> list[Any]:
    """Read the sides of a claim. Names in ``symbols`` keep their meaning; else q is 1 - p."""
    found = [checked_tokens(text) for text in texts]
    values = [
        _lifted(_Parser(text, own, True, False, symbols).whole())
        for text, own in zip(texts, found, strict=True)
    ]
    refuse_hidden_products((token for own in found for token in own), symbols)
    return values


def split_claim(text: str) -> tuple[str, str, str]:
    """The left side, the relation (``=``, ``<=`` or ``>=``) and the right side."""
    relations = [token for token in checked_tokens(text) if token.kind in _RELATIONS]
    if len(relations) != 1:
        raise InputError(f"a claim has one of =, <= or >=, but {brief(text)} has {len(relations)}")
    kind, spelling, position, _ = relations[0]
    if kind in ("<", ">"):
        raise InputError(
            f"strict inequalities are not proved: write {kind}=, or compare the two sides "
            "to see where they meet"
        )
    left, right = text[:position].rstrip().removesuffix("&"), text[position + len(spelling) :]
    return left.strip(), kind, right.strip()


def checked_tokens(text: str) -> list[Token]:
    if not isinstance(text, str):
        raise InputError(f"expected text, not {brief(text)}")
    _require(len(text) <= MAX_LENGTH, text, f"{MAX_LENGTH:,} characters")
    return list(tokens(text))


def _require(fits: bool, text: str, limit: str) -> None:
    if not fits:
        raise TooLargeError(
            f"{brief(text)} passes the fixed limit of {limit} for text; "
            "pass a SymPy expression from Python instead"
        )


def _lifted(value: Any) -> Any:
    import sympy

    return sympy.Rational(value) if isinstance(value, Fraction) else value


class _Part(NamedTuple):
    """A value, and bounds on its expansion, which are checked before the work is done."""

    value: Any
    degree: int = 0
    #: The logarithm of the sum of the coefficients' sizes.
    digits: float = 0.0
    denominator: int = 1


def _constant(value: Fraction) -> _Part:
    size = log10(abs(value.numerator) or 1) - log10(value.denominator)
    return _Part(value, 0, size, value.denominator)


class _Parser:
    """Recursive descent: a sum of products of powers of atoms."""

    def __init__(
        self,
        text: str,
        found: list[Token],
        q_is_complement: bool,
        lifetimes: bool,
        symbols: Mapping[str, Any],
    ) -> None:
        self.text, self.tokens, self.symbols = text, found, symbols
        self.q_is_complement, self.lifetimes = q_is_complement, lifetimes
        self.index = self.depth = 0
        self.in_exp = False

    @property
    def next(self) -> Token:
        return self.tokens[self.index]

    def take(self, *kinds: str) -> Token | None:
        if self.next.kind not in kinds:
            return None
        self.index += 1
        return self.tokens[self.index - 1]

    def error(self, reason: str, token: Token | None = None) -> InputError:
        return unreadable(self.text, (token or self.next).position, reason)

    def require_size(self, degree: float, digits: float, denominator_digits: float) -> None:
        _require(degree <= MAX_DEGREE, self.text, f"degree {MAX_DEGREE:,}")
        longest = denominator_digits + max(digits, 0)
        _require(longest <= MAX_DIGITS, self.text, f"{MAX_DIGITS:,} digits in a number")

    def whole(self) -> Any:
        value = self.sum().value
        if self.next.kind != "end":
            raise self.error(f"{brief(self.next.text)} is not expected here")
        return value

    def sum(self) -> _Part:
        terms = [self.product(self.take("+", "-"))]
        while sign := self.take("+", "-"):
            # Not "- -": some journals repeat the sign where a formula breaks over lines.
            terms.append(self.product(sign if sign.kind == "-" else self.take("-")))
        if len(terms) == 1:
            return terms[0]
        denominator, digits = 1, max(term.digits for term in terms) + log10(len(terms))
        for term in terms:
            denominator = lcm(denominator, term.denominator)
            self.require_size(0, digits, log10(denominator))
        if all(isinstance(term.value, Fraction) for term in terms):
            return _constant(sum((term.value for term in terms), Fraction(0)))
        import sympy

        value = sympy.Add(*(_lifted(term.value) for term in terms))
        return _Part(value, max(term.degree for term in terms), digits, denominator)

    def product(self, sign: Token | None) -> _Part:
        factors = [_constant(Fraction(-1))] if sign and sign.kind == "-" else []
        factors.append(self.power())
        divided = False
        while True:
            if operator := self.take("*", "/"):
                divided = operator.kind == "/"
                if self.take("-"):
                    factors.append(_constant(Fraction(-1)))
                factor = self.power()
                factors.append(self.reciprocal(factor, operator) if divided else factor)
            elif self.next.kind in _FACTOR_STARTS:
                self.check_juxtaposition(divided)
                factors.append(self.power())
            else:
                return self.multiplied(factors)

    def check_juxtaposition(self, divided: bool) -> None:
        before, after = self.tokens[self.index - 1], self.next
        if divided:
            raise self.error("a/bc is ambiguous; write (a/b)c or a/(bc)")
        if after.kind == "number":
            raise self.error("a number after a factor is ambiguous; write * or ^ before it")
        is_exponent = self.index > 1 and self.tokens[self.index - 2].kind == "^"
        if after.kind == "frac" and before.kind == "number" and not is_exponent:
            raise self.error("a number before a fraction is ambiguous; write * or + between them")
        if before.kind != "name":
            return
        inside = self.tokens[self.index + 2 : self.index + 3]
        is_call = after.kind == "(" and any(token.kind == ")" for token in inside)
        if before.is_word or after.is_word or is_call:
            raise self.error(f"functions are not read; for a product write {before.text[:20]}*...")

    def multiplied(self, factors: Sequence[_Part]) -> _Part:
        if len(factors) == 1:
            return factors[0]
        degree, digits, denominator = 0, 0.0, 1
        for factor in factors:
            degree, digits = degree + factor.degree, digits + factor.digits
            denominator *= factor.denominator
            self.require_size(degree, digits, log10(denominator))
        number, symbolic = _split_numbers(factor.value for factor in factors)
        if not symbolic or not number:
            return _constant(number)
        import sympy

        return _Part(sympy.Mul(_lifted(number), *symbolic), degree, digits, denominator)

    def reciprocal(self, part: _Part, operator: Token) -> _Part:
        if part.value == 0:
            raise self.error("division by zero", operator)
        if isinstance(part.value, Fraction):
            return _constant(1 / part.value)
        if not self.lifetimes:
            raise self.error("a polynomial has no division by a symbol", operator)
        coefficient = part.value.as_coeff_Mul()[0]
        digits = max(part.digits, 0) + log10(part.denominator)
        return _Part(1 / part.value, part.degree, digits, abs(coefficient.p) * part.denominator)

    def power(self) -> _Part:
        base = self.atom()
        operator = self.take("raised", "^")
        if operator is None:
            return base
        negative = operator.text[0] == "-" or (operator.kind == "^" and self.take("-"))
        if operator.kind == "^" and self.next.kind == "number" and "e" in self.next.text.lower():
            raise self.error("an exponent such as 2e1 is ambiguous; add brackets")
        exponent = (
            self.atom() if operator.kind == "^" else self.number(operator.text.lstrip("-"))
        ).value
        if self.next.kind in ("^", "raised"):
            raise self.error("a power of a power is ambiguous; add brackets")
        if not isinstance(exponent, Fraction) or exponent.denominator != 1:
            hint = "; write exp(x) for e^x" if self.lifetimes else ""
            raise self.error(f"an exponent must be a whole number{hint}", operator)
        count = -int(exponent) if negative else int(exponent)
        _require(abs(count) <= MAX_DEGREE, self.text, f"{MAX_DEGREE:,} for an exponent")
        if count < 0:
            base, count = self.reciprocal(base, operator), -count
        self.require_size(base.degree * count, base.digits * count, log10(base.denominator) * count)
        return _Part(
            base.value**count, base.degree * count, base.digits * count, base.denominator**count
        )

    def atom(self) -> _Part:
        if token := self.take("number"):
            part = self.number(token.text)
            return _constant(part.value / 100) if self.take("%") else part
        if token := self.take("name"):
            return self.symbol(token)
        if token := self.take("frac"):
            numerator = self.group("{")
            return self.multiplied([numerator, self.reciprocal(self.group("{"), token)])
        if token := self.take("exp"):
            return self.exponential(token)
        if self.next.kind in _CLOSING:
            return self.group(self.next.kind)
        raise self.error("expected a number, a symbol or a bracket")

    def group(self, opening: str) -> _Part:
        if not self.take(opening):
            raise self.error(f"expected {opening!r}")
        self.depth += 1
        _require(self.depth <= MAX_NESTING, self.text, f"{MAX_NESTING} nested brackets")
        part = self.sum()
        if not self.take(_CLOSING[opening]):
            raise self.error(f"expected {_CLOSING[opening]!r}")
        self.depth -= 1
        return part

    def number(self, text: str) -> _Part:
        mantissa, _, exponent = text.lower().partition("e")
        self.require_size(0, len(mantissa), 0)
        self.require_size(0, len(exponent), 0)
        self.require_size(0, min(abs(int(exponent or 0)), MAX_DIGITS) + len(mantissa), 0)
        return _constant(Fraction(text))

    def symbol(self, token: Token) -> _Part:
        import sympy

        def named(stem: str) -> Any:
            if token.subscript is None:
                return self.symbols.get(stem, sympy.Symbol(stem))
            symbol = element_symbol(token.subscript, stem)
            spelt = self.symbols.get(f"{stem}_{token.subscript}", symbol)
            return self.symbols.get(symbol.name, spelt)

        if token.text.lower() in _NOT_SYMBOLS and token.subscript is None:
            raise self.error(f"{token.text} is neither a number nor a symbol", token)
        symbol = named(token.text)
        is_q = token.text.rstrip("0123456789") == "q" and symbol.name not in self.symbols
        if self.q_is_complement and is_q:
            return _Part(1 - named("p" + token.text[1:]), 1, log10(2))
        return _Part(symbol, 1)

    def exponential(self, token: Token) -> _Part:
        if not self.lifetimes:
            raise self.error("a polynomial has no exp", token)
        if self.in_exp:
            raise self.error("exp inside exp is not read", token)
        import sympy

        self.in_exp = True
        argument = self.group(self.next.kind if self.next.kind in _CLOSING else "(")
        self.in_exp = False
        return argument._replace(value=sympy.exp(_lifted(argument.value)), degree=1)


def _split_numbers(values: Iterable[Any]) -> tuple[Fraction, list[Any]]:
    """The product of the Fractions, and the other values."""
    number, others = Fraction(1), []
    for value in values:
        if isinstance(value, Fraction):
            number *= value
        else:
            others.append(value)
    return number, others
