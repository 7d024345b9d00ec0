"""Batenkov (2019): inclusion-exclusion and bounds, on the Rostelecom backbone."""

import csv
from collections import Counter
from collections.abc import Iterator
from importlib.resources import files
from itertools import product
from typing import Any

import networkx as nx

import symrel
from symrel import bounds
from symrel.audit import examples
from symrel.audit._finding import Finding
from symrel.audit._formulas import at_least, at_most, equal
from symrel.audit._numbers import number
from symrel.audit._statements import statement

SOURCE = (
    "Batenkov (2019): Accurate and boundary estimate of communication network connectivity "
    "probability based on model state complete enumeration method. "
    "doi:10.15622/sp.2019.18.5.1093-1118"
)
NOTES = (
    "The network of Figs. 1 and 2 is reconstructed from Table 2, with unrounded availabilities. "
    "Figs. 3 and 4 are not checked. Formulas that our copy lacks are taken in their usual form. "
    "Table 3 repeats each count in three rows, and it is checked once.",
    "Where a count of cuts is above the number of minimal cuts, the Esary-Proschan lower bound is "
    "below the value of its formula. The Litvak-Ushakov bounds are compared with the best packing, "
    "which is how sections 9 and 10 define them; the paper notes that any other packing gives a "
    "bound too. Whether the printed numbers are on the right side of the exact value is a separate "
    "check, for each column.",
)

_DECIMALS = 6
_ENDS = ("s", "t")
_BOUNDS = {
    ("esary_proschan", "upper"): "Esary-Proschan upper bound",
    ("litvak_ushakov", "upper"): "Litvak-Ushakov upper bound",
    ("esary_proschan", "lower"): "Esary-Proschan lower bound",
    ("litvak_ushakov", "lower"): "Litvak-Ushakov lower bound",
}
_LOOSER = {
    "esary_proschan": "It is a valid bound, but not the value of the formula.",
    "litvak_ushakov": "It is a valid bound, but not that of the best packing.",
}


def findings() -> Iterator[Finding]:
    yield from _formulas()
    graph = symrel.datasets.rostelecom()
    yield number("Table 1", "48", nx.number_of_nodes(graph), about="the nodes")
    yield number("Section 11", "57", len(graph.edges), about="the exponent in `2^57` states")
    table = files("symrel.audit").joinpath("batenkov_2019_table2.csv").read_text(encoding="utf-8")
    for link in csv.DictReader(table.splitlines()):
        u, v = int(link["source"]), int(link["target"])
        printed, computed = link["availability"], graph.edges[u, v]["p"]
        yield number(f"Table 2, {u}-{v}", printed, computed, decimals=5, about="availability")
    rows = examples.batenkov_2019_table3()
    exact = {row["terminals"]: symrel.reliability(graph, row["terminals"], p="p") for row in rows}
    for row in rows:
        yield from _row(graph, row, exact[row["terminals"]])
    for (method, side), title in _BOUNDS.items():
        sign, half_unit = 1 if side == "upper" else -1, 10**-_DECIMALS / 2
        holds = all(
            sign * (float(cell) - exact[row["terminals"]]) > -half_unit
            for row in rows
            if (cell := row[f"{method}_{side}"])
        )
        printed = f"each is {'at least' if side == 'upper' else 'at most'} the exact value"
        yield statement("Table 3", f"{printed}, to six decimals", holds, about=f"{title}s")
    yield from _whole_network(graph, exact[None])


def _bound(system: Any, terminals: Any, method: str, side: Any, p: Any = None) -> Any:
    if method == "esary_proschan":
        return bounds.esary_proschan(system, terminals, side=side, p=p)
    return bounds.packing(system, terminals, side=side, method="best", p=p)


def _formulas() -> Iterator[Finding]:
    bridge = symrel.datasets.bridge()
    symbols = symrel.edge_symbols(bridge)
    exact, general = (symrel.reliability(bridge, _ENDS, p=p) for p in (None, symbols))
    for where, expansion in (
        ("(1)", symrel.inclusion_exclusion(bridge, _ENDS, family="paths")),
        ("(2)", symrel.inclusion_exclusion(bridge, _ENDS, family="cuts")),
    ):
        about = f"inclusion-exclusion over {expansion.family}, on the bridge"
        yield equal(where, expansion.reliability(symbols), general, about=about)
    expansion = symrel.inclusion_exclusion(bridge, _ENDS)
    for depth, check in (1, at_least), (2, at_most), (3, at_least):
        partial_sum = expansion.partial_sum(depth).reliability()
        about = f"partial sums lie above and below by turns; number {depth} on the bridge"
        yield check("Section 2", partial_sum, exact, about=about)
    yield statement(
        "Section 3",
        "the product of the stars of all vertices but one gives the spanning trees",
        _product_of_stars(bridge) == set(symrel.minpaths(bridge)),
        about="on the bridge",
        note="Repetitions are read as in Wang's algebra: equal products cancel in pairs.",
    )
    sections = {
        "esary_proschan": {"upper": 7, "lower": 8},
        "litvak_ushakov": {"upper": 9, "lower": 10},
    }
    for (method, side), title in _BOUNDS.items():
        yield statement(
            f"Section {sections[method][side]}",
            f"the {title} holds",
            _bound(bridge, _ENDS, method, side, symbols).prove(),
            about="on the bridge, for all edge probabilities",
        )
    yield at_least(
        "Abstract, Section 6",
        _bound(bridge, _ENDS, "esary_proschan", "lower").value,
        exact,
        about="the upper Esary-Proschan bound comes from the cuts; on the bridge",
        note="Paths give the upper bound and cuts the lower, as sections 7 and 8 say.",
    )


def _product_of_stars(graph: nx.Graph) -> set[frozenset[Any]]:
    stars = [[edge for edge in graph.edges if vertex in edge] for vertex in list(graph)[1:]]
    counts = Counter(map(frozenset, product(*stars)))
    return {edges for edges, count in counts.items() if len(edges) == len(stars) and count % 2}


def _row(graph: nx.Graph, row: dict[str, Any], exact: float) -> Iterator[Finding]:
    terminals = row["terminals"]
    where = "Table 3, " + ("{}-{}".format(*terminals) if terminals else "whole network")
    paths = symrel.count_minpaths(graph, terminals)
    yield number(where, row["minpaths"], paths, about="paths" if terminals else "spanning trees")
    yield number(where, row["mincuts"], symrel.count_mincuts(graph, terminals), about="cuts")
    if terminals == (23, 28):
        note = "The counts in the rows of the two lower bounds are interchanged."
        cuts = symrel.count_mincuts(graph, terminals)
        yield number(where, "1", cuts, about="cuts in the Esary-Proschan lower bound", note=note)
        yield number(where, "15", paths, about="paths in the Litvak-Ushakov lower bound")
    for family in ("paths", "cuts") if row["exact"] else ():
        value = symrel.inclusion_exclusion(graph, terminals, family=family).reliability("p")
        about = f"exact value from {family}"
        yield number(where, row["exact"], value, decimals=_DECIMALS, about=about)
    note = "" if row["exact"] else f"The exact value, which the paper leaves open, is {exact:.10f}."
    for (method, side), title in _BOUNDS.items():
        if cell := row[f"{method}_{side}"]:
            bound = _bound(graph, terminals, method, side, "p")
            sign = 1 if side == "upper" else -1
            is_looser = sign * (float(cell) - float(bound.value)) > 10**-_DECIMALS / 2
            remark = _LOOSER[method] if is_looser else note
            yield number(where, cell, bound, decimals=_DECIMALS, about=title, note=remark)


def _whole_network(graph: nx.Graph, exact: float) -> Iterator[Finding]:
    lower = _bound(graph, None, "esary_proschan", "lower", "p").value
    upper = _bound(graph, None, "litvak_ushakov", "upper", "p").value
    yield statement(
        "Section 11",
        "the whole network's bounds from cuts differ only in the sixth decimal",
        int(lower * 10**5) == int(upper * 10**5),
        computed=f"{lower:.8f} and {upper:.8f}",
    )
    for printed, part, side, check in (
        ("0.992553", "1000 trees", "below", at_most),
        ("0.996469", "116 cuts", "above", at_least),
    ):
        about = f"the whole network from {part}"
        yield check("Section 11", printed, exact, about=f"{about} is {side} the exact value")
        note = f"The paper does not say which {part} were taken."
        yield statement("Section 11", printed, None, about=about, note=note)
