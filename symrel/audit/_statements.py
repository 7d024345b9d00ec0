"""Claims in words."""

from typing import Any

from symrel._checks import brief
from symrel.audit._finding import Finding
from symrel.errors import InputError


def statement(
    where: str, printed: str, holds: Any, *, computed: str = "", about: str = "", note: str = ""
) -> Finding:
    """Record a claim in words, with the outcome of your own test of it.

    ``holds`` is True, False, None for undecided, or a result that has ``.holds``, such as the
    prover's. ``computed`` says what the test found.

    >>> import networkx as nx, symrel
    >>> bound = symrel.bounds.oxley_welsh(nx.complete_graph(4))
    >>> symrel.audit.statement("(9)", "a lower bound on K4", bound.prove())
    <Finding at '(9)': confirmed>
    """
    import numpy
    import sympy

    outcome = getattr(holds, "holds", holds)
    truths = (bool, numpy.bool_, sympy.logic.boolalg.BooleanAtom)
    if outcome is not None and not isinstance(outcome, truths):
        raise InputError(f"holds must be True, False, None or a verdict, not {brief(holds)}")
    return Finding(
        where=where,
        about=about,
        printed=printed,
        computed=computed,
        holds=None if outcome is None else bool(outcome),
        note=note,
        value=holds,
    )
