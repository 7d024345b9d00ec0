"""The packing bounds of Litvak and Ushakov."""

from collections.abc import Sequence
from functools import partial
from typing import Literal, Unpack, get_args

from symrel._checks import check_choice, whole_number
from symrel._model.normalise import System, Terminals
from symrel.bounds import _formulas
from symrel.bounds._best_packing import STEPS, best_packing
from symrel.bounds._bound import Bound, Theorem, tightest
from symrel.bounds._constructions import Method, construct
from symrel.bounds._problem import LINEAR, Kind, Members, Options, Problem, Side, inner_kind
from symrel.errors import InputError

PackingMethod = Literal["greedy", "best", "base_series", "branchings", "flows"]

_PACKING = Theorem("packing", ("(3)", "(4)"), "disjoint minimal {}")


def packing(
    system: System,
    terminals: Terminals = None,
    *,
    side: Side = "lower",
    method: PackingMethod | None = None,
    family: Members = None,
    budget: int = STEPS,
    **options: Unpack[Options],
) -> Bound:
    """``1 - prod(1 - p^A) <= R`` on disjoint paths; ``R <= prod(1 - q^B)`` on disjoint cuts.

    The disjoint sets are ``family``, or come from ``method``:

    - ``"greedy"``, the default, takes likely members first, in polynomial time.
    - ``"best"`` lists all members and finds the best packing for the given probabilities
      exactly, in at most ``budget`` steps. That is the Litvak-Ushakov bound.
    - ``"base_series"``, ``"branchings"`` and ``"flows"`` are as for `quasi_packing`.

    >>> import symrel
    >>> A = symrel.Clutter([{1, 2}, {1, 5, 6}, {2, 3, 4}, {3, 4, 5, 6}])
    >>> symrel.bounds.packing(A, method="best").value
    -p**6 + p**4 + p**2
    >>> symrel.bounds.packing(A, family=[{1, 5, 6}, {2, 3, 4}]).value
    -p**6 + 2*p**3

    Reference: Krivulets and Polessky (2001), (3), (4) and (19).
    """
    problem, kind = Problem(system, terminals, options), inner_kind(side)
    if family is None:
        method = "greedy" if method is None else method
        check_choice("method", method, get_args(PackingMethod))
        return find_packing(problem, kind, method, whole_number("budget", budget, 1))
    if method is not None:
        raise InputError("give family or method, not both")
    members = problem.given(kind, family)
    if (length := _formulas.packed_length(members)) < len(members):
        raise InputError(
            f"a packing's members are disjoint, but {problem.text(members[length])} meets an "
            "earlier one; bounds.difference takes such a family"
        )
    return packing_bound(problem, kind, members)


def find_packing(
    problem: Problem, kind: Kind, method: Method | Literal["best"], budget: int = STEPS
) -> Bound:
    if method != "best":
        found = construct(problem, kind, method)
        return tightest(packing_bound(problem, kind, m, found.on_arcs) for m in found.packings)
    members = best_packing(problem.members(kind, LINEAR), problem.values(kind), budget)
    formula = partial(_formulas.untied, members)
    return Bound(problem, _PACKING, kind, members, formula, _extras={"is_best": True})


def packing_bound(
    problem: Problem, kind: Kind, members: Sequence[int], on_arcs: bool = False
) -> Bound:
    return Bound(problem, _PACKING, kind, members, partial(_formulas.untied, members), on_arcs)
