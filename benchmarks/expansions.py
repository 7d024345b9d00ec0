"""The three ways to disjoint products, beside pyrbd3; and the enumerations, beside NetworkX."""

from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from itertools import product
from math import prod
from statistics import geometric_mean
from typing import NamedTuple

import networkx as nx

import symrel
from benchmarks.harness import agree, seconds, table, timed, verdict
from symrel._expansions.disjoint import METHODS, Expander, Term

TITLE = "Paths, cuts and disjoint products"

_P = 0.9
_CASES = [
    ("bridge", ["s", "t"]),
    ("arpanet", ["s", "t"]),
    ("abraham", ["s", "t"]),
    ("complete:6", [0, 5]),
    ("complete:7", [0, 6]),
    ("petersen", [0, 7]),
    ("grid:4x4", [0, 15]),
    ("dodecahedron", [0, 15]),
    ("rostelecom", [2, 45]),
    ("abraham", None),
    ("petersen", None),
]
# Its 7,376 cuts would take pyrbd3 longer than all the rest together.
_LEFT_OUT = ("dodecahedron", "cuts")


class Run(NamedTuple):
    terms: int
    #: How often a partial term was split against a member.
    splits: int
    time: float


def _own(members: symrel.Clutter, method: str, exact: float) -> Run:
    result, time = timed(lambda: symrel.sdp(members, method=method, order="given", limit=None))
    agree(result.reliability(_P), exact, f"{members!r} by {method}")
    nodes = Expander(result.members._system.members, result.method).search().nodes()
    return Run(len(result), sum(not isinstance(node, Term | int) for node in nodes), time)


def _peer(members: symrel.Clutter, exact: float) -> Run:
    """pyrbd3's compiled core on the same sets, which it orders in its own way."""
    from pyrbd3._core.pyrbd3_cpp import sdp

    number = {element: index for index, element in enumerate(members.elements, 1)}
    sets = [sorted(map(number.__getitem__, member)) for member in members]
    terms, time = timed(lambda: sdp.to_sdp_set(0, 0, sets))
    value = sum(
        prod(abs(group.isComplementary() - _P ** len(group.getSet())) for group in term)
        for term in terms
    )
    agree(value, exact, f"{members!r} by pyrbd3")
    return Run(len(terms), 0, time)


def _comparison(what: str, ratios: list[float]) -> tuple[object, ...]:
    span = f"{min(ratios):.2f} to {max(ratios):.2f}"
    fewer = f"{sum(ratio < 1 for ratio in ratios)} of {len(ratios)}"
    return what, fewer, f"{geometric_mean(ratios):.2f}", span


def _methods() -> Iterator[str]:
    has_peer = find_spec("pyrbd3") is not None
    rows, cases = [], []
    for (name, terminals), family in product(_CASES, ("paths", "cuts")):
        if (name, family) == _LEFT_OUT:
            continue
        graph = symrel.datasets.load(name)
        members = (symrel.minpaths if family == "paths" else symrel.mincuts)(graph, terminals)
        members = symrel.sdp(members, method="inversion", order="size").members
        exact = symrel.reliability(members, p=_P)
        runs = {method: _own(members, method, exact) for method in METHODS}
        runs |= {"pyrbd3": _peer(members, exact)} if has_peer else {}
        cells = [f"{run.terms:,} in {seconds(run.time)}" for run in runs.values()]
        ends = "all" if terminals is None else "{}–{}".format(*terminals)
        rows.append((name, ends, f"{len(members):,} {family}", *cells))
        cases.append((family, runs))
    yield (
        "Terms and time, from the same minimal sets, taken by size and then alphabetically. "
        + (
            "pyrbd3 runs its C++ core on those sets, in an order of its own."
            if has_peer
            else "pyrbd3 is not installed."
        )
    )
    yield table(["network", "terminals", "from", *runs], rows)
    yield (
        "Batenkov (2022) expects inversion to take less work than multi-variable inversion. "
        "A split is one use of the rule for two groups, which both methods share here."
    )
    pairs = [("inversion", "mvi", field) for field in Run._fields]
    pairs += [("mvi", "pyrbd3", field) for field in ("terms", "time") if has_peer]
    yield table(
        ["ratio", "below 1 in", "geometric mean", "range"],
        (
            _comparison(
                f"{field}, {first} / {second}, from {family}",
                [
                    getattr(r[first], field) / getattr(r[second], field)
                    for f, r in cases
                    if f == family
                ],
            )
            for family in ("paths", "cuts")
            for first, second, field in pairs
        ),
    )


def _targets() -> Iterator[str]:
    abraham = partial(symrel.sdp, symrel.datasets.load("abraham"), ["s", "t"])
    single, multiple = len(abraham(method="svi", order="size")), len(abraham())
    rows = [
        ("Abraham's network by svi, by size", "71 terms", single, verdict(single == 71)),
        ("Abraham's network by mvi, auto", "under 41 terms", multiple, verdict(multiple < 41)),
    ]
    graph = symrel.datasets.rostelecom()
    expansions: dict[str, Callable] = {m: partial(symrel.sdp, method=m) for m in METHODS}
    expansions["inclusion–exclusion"] = symrel.inclusion_exclusion
    for (family, printed), name in product((("paths", 32), ("cuts", 124)), expansions):
        result, time = timed(partial(expansions[name], graph, [2, 45], family=family), repeats=1)
        value, more = timed(partial(result.reliability, "p"), repeats=1)
        agree(value, symrel.reliability(graph, [2, 45], p="p"), f"Rostelecom by {name}")
        what = f"Rostelecom 2–45 from {family} by {name}"
        target = f"under 10 s ({printed} s in the 2019 paper)"
        found = f"{len(result):,} terms in {seconds(time + more)}"
        rows.append((what, target, found, verdict(time + more < 10)))
    yield "With the default options; the times include listing the sets and the value."
    yield table(["case", "target", "found", ""], rows)


def _enumerations() -> Iterator[str]:
    def by_networkx(graph: nx.Graph, terminals: list | None) -> int:
        if terminals is None:
            return sum(1 for _ in nx.SpanningTreeIterator(graph))
        return sum(1 for _ in nx.all_simple_edge_paths(graph, *terminals))

    rows = []
    for name, terminals in [("rostelecom", [2, 45]), ("grid:5x5", [0, 24]), ("petersen", None)]:
        graph = symrel.datasets.load(name)
        paths, ours = timed(partial(symrel.minpaths, graph, terminals))
        count, theirs = timed(partial(by_networkx, graph, terminals))
        agree(len(paths), count, f"the paths of {name}")
        kind = "paths" if terminals else "spanning trees"
        rows.append((name, f"{count:,} {kind}", seconds(ours), f"{theirs / ours:.1f}"))
    for kind, function in (("spanning trees", symrel.minpaths), ("cuts", symrel.mincuts)):
        found, ours = timed(partial(function, symrel.datasets.rostelecom()), repeats=1)
        rows.append(("rostelecom", f"{len(found):,} {kind}", seconds(ours), ""))
    yield table(["network", "listed", "symrel", "NetworkX / symrel"], rows)


def run() -> Iterator[str]:
    yield from _methods()
    yield from _targets()
    yield from _enumerations()
