"""The partial sums of inclusion-exclusion."""

from collections.abc import Mapping
from functools import partial
from math import comb
from typing import Unpack

from symrel._checks import whole_number
from symrel._expansions.signed_sets import PartialSum
from symrel._model.domains import Value
from symrel._model.normalise import System, Terminals
from symrel.bounds._bound import Bound, Theorem
from symrel.bounds._chances import Chances
from symrel.bounds._problem import LINEAR, Members, Options, Problem, Side, inner_kind, outer_kind

_REFERENCE = "Bonferroni's inequalities"
# The default limit on members keeps the sets of up to ``depth`` of them below about this many.
_SUBSETS = 500_000


def bonferroni(
    system: System,
    terminals: Terminals = None,
    *,
    side: Side = "lower",
    depth: int = 2,
    family: Members = None,
    **options: Unpack[Options],
) -> Bound:
    """Inclusion-exclusion, cut off after the intersections of ``depth`` members.

    At an even depth, paths give the lower bound and cuts the upper, on any ``family``. At an odd
    depth it is the other way round, and all members are needed. The value may lie outside [0, 1].

    >>> import networkx as nx, symrel
    >>> symrel.bounds.bonferroni(nx.cycle_graph(3)).value
    -3*p**3 + 3*p**2
    >>> symrel.bounds.bonferroni(nx.cycle_graph(3), side="upper", depth=1).value
    3*p**2
    """
    depth = whole_number("depth", depth, 1)
    return bonferroni_bound(Problem(system, terminals, options), side, depth, family)


def bonferroni_bound(problem: Problem, side: str, depth: int, family: Members = None) -> Bound:
    is_odd = depth % 2 == 1
    kind = outer_kind(side) if is_odd else inner_kind(side)
    members = problem.family(kind, family, _most_members(depth), whole=is_odd)
    condition = "all minimal {}" if is_odd else "any minimal {}"
    theorem = Theorem(f"Bonferroni, depth {depth}", ("", ""), condition, is_odd, _REFERENCE)
    formula = partial(_total, PartialSum(members, depth, None).coefficients)
    return Bound(problem, theorem, kind, members, formula)


def _most_members(depth: int) -> int:
    def fits(count: int) -> bool:
        return sum(comb(count, size) for size in range(1, min(depth, count) + 1)) <= _SUBSETS

    return LINEAR if depth == 1 else next(count for count in range(LINEAR) if not fits(count + 1))


def _total(coefficients: Mapping[int, int], x: Chances) -> Value:
    return x.sum(count * x.all(mask) for mask, count in coefficients.items())
