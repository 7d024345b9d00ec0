"""The bounds that untie members from each other, and so need the whole family."""

from collections.abc import Hashable, Iterable
from functools import partial
from typing import Unpack

from symrel._model.normalise import System, Terminals
from symrel.bounds import _formulas
from symrel.bounds._antiblocking import find_antiblocking
from symrel.bounds._bound import Bound, Theorem
from symrel.bounds._problem import LINEAR, Kind, Members, Options, Problem, Side, outer_kind
from symrel.errors import InputError

_ESARY_PROSCHAN = Theorem("Esary-Proschan", ("(5)", "(6)"), "all minimal {}", overestimates=True)
_ANTIBLOCKING = Theorem(
    "antiblocking",
    ("(7)", "(8)"),
    "all minimal {}, and a set that meets each of them at most once",
    overestimates=True,
)


def esary_proschan(
    system: System,
    terminals: Terminals = None,
    *,
    side: Side = "lower",
    family: Members = None,
    **options: Unpack[Options],
) -> Bound:
    """``prod(1 - q^B) <= R`` on all minimal cuts; ``R <= 1 - prod(1 - p^A)`` on all minimal paths.

    A ``family`` that is only a part of them is refused, since the bound would be false.

    >>> import networkx as nx, symrel
    >>> symrel.bounds.esary_proschan(nx.cycle_graph(3), side="upper").as_expr("factored")
    1 - (1 - p**2)**3

    Reference: Krivulets and Polessky (2001), (5) and (6).
    """
    return esary_proschan_bound(Problem(system, terminals, options), outer_kind(side), family)


def esary_proschan_bound(problem: Problem, kind: Kind, family: Members = None) -> Bound:
    members = problem.family(kind, family, LINEAR, whole=True)
    return Bound(problem, _ESARY_PROSCHAN, kind, members, partial(_formulas.untied, members))


def antiblocking(
    system: System,
    terminals: Terminals = None,
    *,
    side: Side = "lower",
    antiblocking_set: Iterable[Hashable] | None = None,
    family: Members = None,
    **options: Unpack[Options],
) -> Bound:
    """`esary_proschan`, tightened by a set ``F`` that meets each member at most once::

        R <= 1 - prod_{A misses F}(1 - p^A)
               * prod_{e in F}(1 - p_e (1 - prod_{A holds e}(1 - p^(A-e))))

    The lower bound is its mirror image on cuts. ``F`` is ``antiblocking_set``, or is chosen
    greedily.

    >>> import symrel
    >>> A = symrel.Clutter([{1, 2}, {1, 3}])
    >>> b = symrel.bounds.antiblocking(A, side="upper")
    >>> b.antiblocking_set, b.value == symrel.reliability(A)
    ((1,), True)

    Reference: Krivulets and Polessky (2001), (7) and (8).
    """
    problem = Problem(system, terminals, options)
    tied = None if antiblocking_set is None else problem.mask(antiblocking_set)
    return antiblocking_bound(problem, outer_kind(side), tied, family)


def antiblocking_bound(
    problem: Problem, kind: Kind, tied: int | None = None, family: Members = None
) -> Bound:
    members = problem.family(kind, family, LINEAR, whole=True)
    if tied is None:
        tied = find_antiblocking(members, problem.costs(kind))
    for member in members:
        if (member & tied).bit_count() > 1:
            raise InputError(
                f"antiblocking_set must meet each minimal {kind[:-1]} at most once, "
                f"but it shares {problem.text(member & tied)} with one"
            )
    formula = partial(_formulas.antiblocked, members, tied)
    return Bound(problem, _ANTIBLOCKING, kind, members, formula, _extras={"antiblocking_set": tied})
