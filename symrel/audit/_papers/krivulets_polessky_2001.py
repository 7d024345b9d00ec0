"""Krivulets and Polessky (2001): packing, untying and difference bounds."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations, permutations
from math import prod
from typing import Any

import networkx as nx
import sympy

import symrel
from symrel import bounds
from symrel.audit import examples
from symrel.audit._finding import Finding
from symrel.audit._formulas import at_least, at_most, equal
from symrel.audit._numbers import number
from symrel.audit._statements import statement

SOURCE = (
    "Krivulets and Polessky (2001): Quasi-packing bounds for network reliability "
    "characteristics. Information Processes 1(2), 126-146"
)
NOTES = (
    "Figs. 1 to 4 are reconstructed so that the printed exact polynomials come out. Fig. 2 has "
    "chains of 1 and 6 edges in parallel, followed by chains of 2 and 7; Fig. 3 has chains of 1 "
    "and 2, twice. Fig. 4 has the edges 01 04 12 13 14 23 34 and the terminals 0 and 2. Fig. 5, "
    "which numbers its paths, is not reconstructed: every numbering is tried. General statements "
    "are checked on the examples that are named.",
)

_ENDS = ("s", "t")
_FAMILY_BOUNDS: dict[str, tuple[Any, str, str]] = {
    "packing": (bounds.packing, "(3)", "(4)"),
    "Esary-Proschan": (bounds.esary_proschan, "(6)", "(5)"),
    "antiblocking": (bounds.antiblocking, "(8)", "(7)"),
    "Oxley-Welsh": (bounds.oxley_welsh, "(9)", "(10)"),
    "difference": (bounds.difference, "(11)", "(13)"),
    "difference-antiblocking": (bounds.difference_antiblocking, "(12)", "(14), as (12) mirrored"),
    "second-order": (bounds.second_order, "(16), as (15) mirrored", "(15)"),
}

_FIG2_BOUND = "p^3 + p^8(1 - p^2) + p^8(1 - p)(1 - p^8) + p^13(1 - p)(1 - p^2)(1 - p^3)"
_FIG2_EXPANDED = "p^3 + 2p^8 - p^9 - p^10 + p^13 - p^14 - p^15 - p^16 + 2p^17 + p^18 - p^19"
_FIG2_EXACT = "p^3 + 2p^8 - p^9 - p^10 + p^13 - p^14 - p^15 + p^16"
_FIG3_PATHS = ({1, 2}, {1, 5, 6}, {2, 3, 4}, {3, 4, 5, 6})
_FIG3_BOUND = "p^2 + p^3(1 - p) + p^3(1 - p)(1 - p^3) + p^4(1 - p^2)(1 - p)^2"
_FIG3_EXPANDED = "p^2 + 2p^3 - p^4 - p^4 - 2p^5 - p^6 + 3p^7 - p^8"
_FIG3_EXACT = "p^2 + 2p^3 - p^4 - 2p^5 + p^6"
_FIG4_EXPANDED = (
    "p^2 + 3p^3 + p^4 - 12p^5 - 4p^6 + 28p^7 - 2p^8 - 28p^9 + 3p^10 + 17p^11 - p^12 - p^13 + p^15"
)
_FIG4_EXACT = "p^2 + 3p^3 + p^4 - 12p^5 + 11p^6 - 3p^7"

#: For each term of (11) with one probability: the path's size, and those of its differences.
Sizes = Sequence[tuple[int, tuple[int, ...]]]
_FIG4_BOUND: Sizes = (
    (2, ()), (3, (1,)), (3, (1, 3)), (4, (1, 1, 2)), (4, (1, 1, 2, 2)), (4, (1, 1, 2, 2, 2)),
    (3, (2, 2, 2, 2, 2, 2)),
)  # fmt: skip

p = sympy.Symbol("p")
q = 1 - p


def findings() -> Iterator[Finding]:
    yield from _family_bounds()
    yield from _indices()
    yield from _subfamilies()
    yield from _percolation()
    yield from _matroids()
    yield from _branchings()
    yield from _figure_2()
    yield from _figure_3()
    yield from _crossed_paths()
    yield from _figure_4()


def _family_bounds() -> Iterator[Finding]:
    paths = symrel.minpaths(symrel.datasets.bridge(), _ENDS)
    symbols = {edge: sympy.Symbol(f"p_{index}") for index, edge in enumerate(paths.elements, 1)}
    dual = symrel.reliability(paths.blocker(), q=symbols)
    exact = symrel.reliability(paths, p=symbols)
    yield equal("(1), (2)", 1 - dual, exact, about="duality, on the bridge")
    found = {}
    for name, (function, *equations) in _FAMILY_BOUNDS.items():
        for side, where in zip(("lower", "upper"), equations, strict=True):
            common = function is bounds.oxley_welsh
            verdict = function(paths, side=side, p=p if common else symbols).prove()
            about = "on the bridge, for all " + ("`p`" if common else "edge probabilities")
            yield statement(where, f"the {name} {side} bound holds", verdict, about=about)
            found[where.partition(",")[0]] = function(paths, side=side).value
    for better, check, worse in (
        ("(7)", at_most, "(5)"),
        ("(11)", at_least, "(9)"),
        ("(12)", at_least, "(11)"),
        ("(14)", at_most, "(13)"),
    ):
        about = f"{better} is better than {worse}, on the bridge"
        yield check("Sections 3.3, 3.4", found[better], found[worse], about=about)
    untied = paths.untie(paths.elements[0])
    yield at_least(
        "Section 3.3",
        symrel.reliability(untied),
        symrel.reliability(paths),
        about="untying an edge of the bridge does not lower the reliability",
    )
    extremal = bounds.oxley_welsh(paths).attained_by
    for where, function in ("(9)", bounds.oxley_welsh), ("(11)", bounds.difference):
        about = "it is attained on Fig. 1, with paths of 2, 2, 3 and 3 edges"
        yield equal(where, function(extremal).value, symrel.reliability(extremal), about=about)


def _indices() -> Iterator[Finding]:
    yield statement(
        "(14)",
        "the factor `q^{B_i}` in the sum over `j`",
        None,
        note="The index `i` is not bound, so this has no value. With `q^{B_j}` the formula is the "
        "mirror image of (12), and is confirmed.",
    )
    # Two elements in series have the cuts {1} and {2}, and the one difference D_1 = {1}.
    series = symrel.reliability(symrel.Clutter([{1, 2}]))
    yield at_most(
        "(16)",
        1 - q - q * (1 - q - q),
        series,
        about="the lower limit `i = 1` of the inner sum, on two elements in series",
        note="The undefined `B_i` with upper index `j` is read as `D_i`. The sum then counts `D_1` "
        "twice. From `i = 2` the formula is the mirror image of (15), and is confirmed.",
    )
    yield equal(
        "Section 3.4",
        q + p * (1 - q),
        1 - series,
        about="the sum of (13) as it is quoted after (16), on two elements in series",
        note="The quotation has `p^{B_j}` where (13) has `q^{B_j}`.",
    )


def _subfamilies() -> Iterator[Finding]:
    paths = symrel.Clutter([{2, 3}, {1, 2}, {3, 4}])
    part = list(paths)[1:]
    for where, function, note in (
        ("(9)", bounds.oxley_welsh, ""),
        (
            "(11)",
            bounds.difference,
            "The paper fixes no numbering, and the claim holds if the subfamily is numbered first. "
            "Its conclusion, that a subfamily gives a lower bound, holds for every numbering.",
        ),
    ):
        smaller = function(paths, family=part).value
        about = f"{where} on the paths 12, 34 is at most {where} on 23, 12, 34, in these orders"
        yield at_most("Section 3.5", smaller, function(paths).value, about=about, note=note)
        about = f"{where} on the paths 12, 34 is a lower bound for 23, 12, 34"
        yield at_most("Section 3.5", smaller, symrel.reliability(paths), about=about)
    one_path = bounds.esary_proschan(symrel.Clutter(part[:1]), side="upper").value
    yield statement(
        "Section 3.5",
        "on a subfamily, (5) need not be an upper bound",
        not symrel.prove_le(symrel.reliability(paths), one_path),
        about="the path 12 out of 23, 12, 34",
    )


def _percolation() -> Iterator[Finding]:
    for members in [{1, 2}, {3, 4}], [{1, 3}, {2, 4}], [{1, 2}, {3, 4}, {2, 4, 5}, {2, 5, 6}]:
        clutter = symrel.Clutter(members)
        conditions = clutter.mcdiarmid_conditions([{1, 3}])
        sides = symrel.reliability(clutter), symrel.reliability(clutter.quotient([{1, 3}]))
        names = ", ".join("".join(map(str, sorted(member))) for member in members)
        for holds, name, check in (conditions.c, "C", at_least), (conditions.c_star, "C*", at_most):
            if holds:
                about = f"the theorem under ({name}), for {names} with 1 and 3 merged"
                yield check("Section 3.6", *sides, about=about)
    graph = nx.complete_graph(4)
    arcs = graph.to_directed()
    for where, terminals in ("(17)", [0, 1]), ("Section 3.7", [0, 1, 2]), ("Section 6", [*graph]):
        yield equal(
            where,
            symrel.reliability(arcs, terminals, source=0),
            symrel.reliability(graph, terminals),
            about=f"opposite arcs do as well as edges, for {len(terminals)} terminals of `K_4`",
        )
    strong = symrel.reliability(arcs, strong=True)
    yield at_most("Section 3.7", strong, symrel.reliability(graph), about="`H <= R` on `K_4`")
    yield at_most("(18)", _two_connected(arcs), _two_connected(graph), about="`k = 2` on `K_4`")


def _two_connected(graph: nx.Graph) -> Any:
    """The chance that each cut keeps two edges: it fails when all but one of a cut's edges do."""
    cuts = symrel.mincuts(graph, strong=graph.is_directed())
    fatal = symrel.Clutter(set(rest) for cut in cuts for rest in combinations(cut, len(cut) - 1))
    return symrel.unreliability(fatal, q=p)


def _matroids() -> Iterator[Finding]:
    graph = nx.complete_graph(5)
    sizes = [len(part) for part in bounds.Matroid.graphic(graph).base_series()]
    r, s, mu, nu = sizes[0], sizes[-1], sizes.count(sizes[0]), len(sizes)
    exact = symrel.reliability(graph)
    packed = 1 - (1 - p**r) ** mu
    shared = (1 - p**r) ** (mu - 1) * (1 - p**s)
    summed = p**r * sum((1 - p**r) ** i for i in range(mu))
    summed += p**r * shared * sum((1 - p**s) ** i for i in range(nu - mu))
    closed = packed + p ** (r - s) * shared * (1 - (1 - p**s) ** (nu - mu))
    yield at_most("(19), (20)", packed, exact, about="on `K_5`")
    yield equal("(21)", closed, summed, about="the closed form of the sum, on `K_5`")
    yield at_most("(21)", closed, exact, about="on `K_5`")
    yield at_least("Section 4", closed, packed, about="(21) is better than (20), on `K_5`")
    steiner = bounds.quasi_packing(graph, [0, 1, 2], method="base_series")
    printed = "Steiner trees from the base series give a lower bound"
    yield statement("Section 5", printed, steiner.prove(), about="three terminals of `K_5`")


def _branching_bounds(graph: nx.Graph) -> dict[str, Any]:
    r, c = len(graph) - 1, symrel.high_reliability_term(graph).exponent
    miss = 1 - p**r
    return {
        "(22)": 1 - miss**c,
        "(23)": 1 - miss ** (c // 2),
        "(24)": 1 - miss**c + p**r * q * (1 - p ** (r - 1)) * miss ** (c - 2),
        "(25)": 1 - miss**c + p**r * q * miss ** (c - 1),
    }


def _branchings() -> Iterator[Finding]:
    triangle, diamond = nx.cycle_graph(3), nx.diamond_graph()
    for where, graph, about, note in (
        ("(22)", nx.complete_graph(4), "on `K_4`", ""),
        ("(23)", nx.complete_graph(5), "on `K_5`", ""),
        ("(24)", triangle, "on the triangle", ""),
        ("(24)", nx.complete_graph(4), "on `K_4`", ""),
        ("(25)", diamond, "on `K_4` less an edge, where an arc lies outside all branchings", ""),
        (
            "(25)",
            nx.MultiGraph([(0, 1)] * 3),
            "on three parallel edges, with `e` in the third branching",
            "The union that tells (24) from (25) is printed with the upper limit 2. With the "
            "limit `c`, this is a case of (24).",
        ),
    ):
        printed = _branching_bounds(graph)[where]
        yield at_most(where, printed, symrel.reliability(graph), about=about, note=note)
    yield equal(
        "(25)",
        _branching_bounds(triangle)["(25)"],
        symrel.reliability(triangle) + p**3 * q**2,
        about="outside its own case, on the triangle, it is `R + p^3 q^2`",
    )
    tree = nx.path_graph(4)
    exact = symrel.reliability(tree)
    yield equal("(22)", _branching_bounds(tree)["(22)"], exact, about="it is exact on a tree")
    half = nx.edge_connectivity(triangle) // 2
    mu = len(bounds.packing(triangle, method="best").family)
    yield statement(
        "Section 6",
        "`floor(c/2) < mu`",
        half < mu,
        computed=f"`floor(c/2) = {half}` and `mu = {mu}`",
        about="on the triangle",
        note="With `<=` it holds, and (23) needs no more.",
    )
    arcs = nx.Graph(["sa", "ab", "bc", "ca"]).to_directed()
    exchanged = frozenset([("c", "a"), ("a", "b"), ("b", "c")])
    holds = exchanged in set(symrel.minpaths(arcs, source="s"))
    yield statement(
        "Section 6",
        "`A_1 - g + e` is a branching",
        holds,
        computed=f"ca, ab, bc is {'a' if holds else 'no'} branching from s",
        about="with the arcs sa, ab, bc for `A_1`, and ca for `e`",
        note="It is one if the head of `e` is not on the way from the root to its tail. "
        "So (25) needs such an arc outside all `c` branchings. The triangle has none, and there "
        "the formula would exceed `R` by `p^3 q^2`; (24) is the case that applies.",
    )


def _named_paths(graph: nx.Graph) -> Any:
    paths = symrel.minpaths(graph, graph.graph["terminals"])
    named = (sorted(graph.edges[edge]["name"] for edge in path) for path in paths)
    return symrel.Clutter(sorted(named, key=lambda path: (len(path), path)))


def _quasi_packing(
    where: str, paths: Any, factored: str, expanded: str, exact: str, packings: dict[str, Any]
) -> Iterator[Finding]:
    """What the paper prints for each of Figs. 2 and 3."""
    truth = symrel.reliability(paths)
    yield equal(where, exact, truth, about="the exact value")
    yield equal(where, factored, bounds.difference(paths).value, about="(11), factored")
    yield equal(where, expanded, factored, about="(11), expanded")
    yield at_most(where, factored, truth, about="(11) is a lower bound")
    minimal = bounds.difference(paths, minimal=True).value
    yield equal(where, minimal, truth, about="(11) with only the minimal differences is exact")
    for printed, family in packings.items():
        value = bounds.packing(paths, family=family).value
        yield equal(where, printed, value, about="a packing bound")
        yield at_most(
            where,
            printed,
            factored,
            about="(11) is better than this packing bound",
            note="With only the minimal differences, (11) is exact here, and then it is better.",
        )


def _figure_2() -> Iterator[Finding]:
    where, paths = "Fig. 2", _named_paths(examples.krivulets_polessky_fig2())
    members = list(paths)
    packings = {"p^3": members[:1], "2p^8 - p^16": members[1:3]}
    yield from _quasi_packing(where, paths, _FIG2_BOUND, _FIG2_EXPANDED, _FIG2_EXACT, packings)
    crossings = symrel.compare(*packings).approximate_crossings
    crossing = ", ".join(f"`p = {point:.6f}`" for point in crossings)
    yield statement(
        where,
        "neither of `p^3` and `2p^8 - p^16` is the larger for every `p`",
        bool(crossings),
        computed=f"they cross at {crossing}",
    )
    values = [
        bounds.packing(paths, family=family).value
        for size in range(1, len(members) + 1)
        for family in combinations(members, size)
        if sum(map(len, family)) == len(frozenset().union(*family))
    ]
    best = [one for one in values if all(symrel.prove_le(other, one) for other in values)]
    yield statement(
        where,
        "`p^3` and `2p^8 - p^16` are the best packing bounds, so none is the best for every `p`",
        not best,
        computed="".join(
            f"`{sympy.sstr(x, order='rev-lex')}` is the best for every `p`" for x in best
        ),
        about="the best packing",
        note="The paths of 3 and 13 edges are disjoint, as the factor `1 - p^3` in the printed "
        f"bound (11) also shows. The two printed bounds do cross, at {crossing}.",
    )


def _figure_3() -> Iterator[Finding]:
    where, paths = "Fig. 3", _named_paths(examples.krivulets_polessky_fig3())
    first, second, third, fourth = _FIG3_PATHS
    packings = {"2p^3 - p^6": [third, second], "p^2 + p^4 - p^6": [first, fourth]}
    yield from _quasi_packing(where, paths, _FIG3_BOUND, _FIG3_EXPANDED, _FIG3_EXACT, packings)


def _crossed_paths() -> Iterator[Finding]:
    yield number(
        "Section 7",
        "4",
        symrel.count_minpaths(nx.MultiGraph(["sa", "ab", "bt"] * 2), _ENDS),
        about="the `2^m` paths from two that share `m` inner vertices, for `m = 2`",
        note="The vertices part each path into `m + 1` pieces, so there are `2^{m+1}` paths, of "
        "which all but two are new.",
    )


def _sizes(paths: Sequence[frozenset[Any]]) -> Sizes:
    return [
        (len(path), tuple(sorted(len(earlier - path) for earlier in paths[:index])))
        for index, path in enumerate(paths)
    ]


def _factored(sizes: Sizes) -> str:
    def power(base: str, exponent: int) -> str:
        return base if exponent == 1 else f"{base}^{exponent}"

    return " + ".join(
        power("p", size)
        + "".join(power(f"(1 - {power('p', d)})", n) for d, n in Counter(differences).items())
        for size, differences in sizes
    )


def _changes(sizes: Sizes) -> int:
    """How many exponents of the printed form of Fig. 4 must change to give ``sizes``."""
    return sum(
        (size != printed) + (Counter(differences) - Counter(printed_differences)).total()
        for (size, differences), (printed, printed_differences) in zip(
            sizes, _FIG4_BOUND, strict=True
        )
    )


def _encoded(sizes: Sizes) -> int:
    """The polynomial at a point so large that the value fixes every coefficient."""
    point = 2**16
    return sum(point**size * prod(1 - point**d for d in others) for size, others in sizes)


def _figure_4() -> Iterator[Finding]:
    where, paths = "Fig. 4", _named_paths(examples.krivulets_polessky_fig4())
    exact, factored = symrel.reliability(paths), _factored(_FIG4_BOUND)
    yield equal(where, _FIG4_EXACT, exact, about="the exact value")
    yield equal(where, _FIG4_EXPANDED, factored, about="the expansion of the factored bound")
    yield at_most(where, _FIG4_EXPANDED, exact, about="the expansion is a lower bound")
    yield at_most(where, factored, exact, about="the factored form is a lower bound")
    numberings = [_sizes(order) for order in permutations(paths)]
    nearest = min(numberings, key=_changes)
    yield statement(
        where,
        f"`{factored}`",
        _encoded(_FIG4_BOUND) in map(_encoded, numberings),
        computed=f"`{_factored(nearest)}`",
        about="the factored form is (11) for some numbering of the paths",
        note=f"Of the {len(numberings)} numberings, the nearest is shown; "
        f"it differs in {_changes(nearest)} of the factors.",
    )
