"""Batenkov (2022): disjoint products for the failure of two and of three paths."""

from collections.abc import Iterator
from math import prod
from typing import Any

import sympy

import symrel
from symrel.audit._finding import Finding
from symrel.audit._formulas import equal
from symrel.audit._statements import statement

SOURCE = (
    "Batenkov (2022): Network connectivity probability analysis based on its states inversion. "
    "Tomsk State University Journal of Control and Computer Science 59, "
    "doi:10.17223/19988605/59/10"
)
NOTES = (
    "The overbars are reconstructed, as are Figs. 1 and 2, which show how the paths overlap. A "
    "group of edges is named by the paths that hold it: `p_{ik}` is the probability that all edges "
    "work which are in the paths `i` and `k` and in no other. The paper's `a_{j/i,k}` is `j` less "
    "the intersection of `i` and `k`; with their union in its place, the formula would not hold.",
)

#: Three paths that overlap in every way, with each group of edges as one element.
_GROUPS = ("ikj", "ik", "ij", "kj", "i", "k", "j")
_CHANCES = {group: sympy.Symbol(f"p_{{{group}}}") for group in _GROUPS}

# A product is written as its factors; "~ij.j" is the event that not both ij and j work.
# J stands for the paper's a_{j/i,k}.
_REST_OF_J = "ij.kj.j"
_RESULT = "~ikj + ikj ~ik ~J + ikj ik ~ij ~kj.k + ikj ik ij ~i ~kj + ikj ik ij ~i kj ~j ~k"
_FAILURE = "~ikj.ik.ij.i ~ikj.ik.kj.k ~ikj.ij.kj.j"
_STEPS = (
    ("the first step", _FAILURE, "~ikj.ik ~ikj.J + ikj.ik ~ij.i ~kj.k ~ikj.J"),
    ("the first of its two events", "~ikj.ik ~ikj.J", "~ikj + ikj ~ik ~J"),
    ("the second of them", "ikj.ik ~ikj.J", "ikj.ik ~J"),
    ("the union of three events", _FAILURE, "~ikj + ikj ~ik ~J + ikj.ik ~J ~ij.i ~kj.k"),
    ("the split on `a_{i,j/k}`", "~J ~ij.i", "~ij + ij ~kj.j ~i"),
    (
        "the union of four events",
        _FAILURE,
        "~ikj + ikj ~ik ~J + ikj.ik ~ij ~kj.k + ikj.ik ij ~kj.j ~i ~kj.k",
    ),
    ("the split on `a_{j,k/i}`", "~kj.j ~kj.k", "~kj + kj ~j ~k"),
    ("the union of five events", _FAILURE, _RESULT),
)


def findings() -> Iterator[Finding]:
    two, three = _unreliability("ik"), _unreliability("ikj")
    yield equal(
        "Section 1",
        1 - symrel.sdp(_paths("ikj"), method="inversion").unreliability(_CHANCES),
        symrel.reliability(_paths("ikj"), p=_CHANCES),
        about="the reliability as one minus the chance that every path fails",
    )
    yield equal(
        "Section 2", _substituted("~ik + ik ~i ~k"), two, about="the chance that two paths fail"
    )
    for about, event, union in _STEPS:
        printed = "the events are disjoint, and their union is the left side"
        yield statement("Section 3", printed, _is_partition(event, union), about=about)
    yield equal(
        "Section 3",
        _substituted(_RESULT),
        three,
        about="the chance that three paths fail",
        note="`a_{j/i,k}` covers the edges of `j` that are not in both `i` and `k`.",
    )
    yield statement(
        "Abstract, Conclusion",
        "the method takes somewhat less work than multi-variable inversion",
        None,
        note="The paper stops at three paths, and gives no measure of work.",
    )


def _paths(names: str) -> Any:
    return symrel.Clutter(
        [{g for g in _GROUPS if name in g and set(g) <= {*names}} for name in names]
    )


def _unreliability(names: str) -> Any:
    paths = _paths(names)
    return symrel.unreliability(paths, p={group: _CHANCES[group] for group in paths.elements})


def _products(union: str, values: dict[str, Any]) -> list[Any]:
    def factor(text: str) -> Any:
        works = prod(values[group] for group in text.lstrip("~").split("."))
        return 1 - works if text.startswith("~") else works

    return [prod(map(factor, term.split())) for term in union.replace("J", _REST_OF_J).split("+")]


def _substituted(union: str) -> Any:
    return sum(_products(union, _CHANCES))


def _is_partition(event: str, union: str) -> bool:
    """In every state of the groups, just one term holds if the event does, and else none."""
    states = (
        {group: state >> index & 1 for index, group in enumerate(_GROUPS)}
        for state in range(2 ** len(_GROUPS))
    )
    return all(sum(_products(union, state)) == sum(_products(event, state)) for state in states)
