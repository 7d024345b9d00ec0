"""`prove_equal` and `prove_le`."""

from collections.abc import Callable
from typing import Any

from symrel._checks import whole_number
from symrel._progress import progress
from symrel._proof.certificate import Certificate
from symrel._proof.claim import Claim
from symrel._proof.steps import establish
from symrel._proof.verdict import Verdict
from symrel.errors import InputError

DEFAULT_BUDGET = 10**8


def prove_equal(a: Any, b: Any) -> Verdict:
    """Decide whether two polynomials are equal, by expanding them exactly.

    A side is text, a number, a SymPy expression or ``Poly``, or a symrel result such as a
    reliability polynomial or a bound. In text, ``q`` is ``1 - p`` and decimals are exact.

    >>> import networkx as nx, symrel
    >>> triangle = symrel.reliability_polynomial(nx.cycle_graph(3))
    >>> symrel.prove_equal(triangle, "p^3 + 3p^2q")
    Verdict(holds=True)
    >>> symrel.prove_equal(triangle, "3p^2 - p^3").differences
    {p**3: (-2, -1)}
    """
    return _unambiguous(Claim.read(a, b), _equality)


def prove_le(a: Any, b: Any, *, budget: int = DEFAULT_BUDGET) -> Verdict:
    """Decide whether ``a <= b`` for all values of the symbols in [0, 1].

    Sides are as for `prove_equal`. One variable is always decided, by exact root isolation. For
    several, ``budget`` is about the number of arithmetic operations to spend on Bernstein
    coefficients, factoring and subdivision, after which the verdict is undecided.

    See Basu, Pollack and Roy, *Algorithms in Real Algebraic Geometry*, 2006, chapter 10.

    >>> import symrel
    >>> symrel.prove_le("2p^3 - p^6", "p^2 + 2p^3 - p^4 - 2p^5 + p^6").certificate.check()
    True
    >>> symrel.prove_le("p^3", "2p^8 - p^16")
    Verdict(holds=False, witness={p: 1/2})
    """
    budget = whole_number("budget", budget)
    return _unambiguous(Claim.read(a, b), lambda claim: _inequality(claim, budget))


def _equality(claim: Claim) -> Verdict:
    from symrel._proof.search import non_root

    if claim.difference.is_zero():
        return Verdict(claim, "=", Certificate(claim.left, "=", claim.right, claim.symbols))
    return Verdict(claim, "=", None, non_root(claim.difference))


def _inequality(claim: Claim, budget: int) -> Verdict:
    from symrel._proof.search import Search, needed

    difference = claim.difference
    with progress("Proving", budget) as advance:
        search = Search(min(budget, 10**300), advance)
        finding = search.decide(difference)
    if finding is None:
        return Verdict(claim, "<=")
    # Neither answer is given on the word of the search.
    if isinstance(finding, tuple):
        if not (all(0 <= value <= 1 for value in finding) and difference(*finding) < 0):
            raise AssertionError("the prover's counterexample is none")
        return Verdict(claim, "<=", None, finding)
    steps = needed(search.steps, difference)
    if not establish(steps, difference):
        raise AssertionError("the prover's certificate fails its check")
    return Verdict(claim, "<=", Certificate(claim.left, "<=", claim.right, claim.symbols, steps))


def _unambiguous(claim: Claim, decide: Callable[[Claim], Verdict]) -> Verdict:
    """SymPy's p and q are independent. Refuse to refute what is true if q means 1 - p."""
    verdict = decide(claim)
    named = {symbol.name: symbol for symbol in claim.symbols}
    complements = {
        symbol: 1 - named["p" + name[1:]]
        for name, symbol in named.items()
        if name.partition("_")[0].rstrip("0123456789") == "q" and "p" + name[1:] in named
    }
    if verdict.holds is False and complements:
        sides = (side.xreplace(complements) for side in (claim.left, claim.right))
        if decide(Claim.read(*sides)).holds:
            q, complement = next(iter(complements.items()))
            raise InputError(
                f"the claim is true if {q} is {complement}, but false if it is a symbol of its "
                f"own; substitute {complement} for {q}, or rename {q}"
            )
    return verdict
