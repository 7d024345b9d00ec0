import os
import re
import subprocess
import sys
import unicodedata

import networkx as nx
import pytest
import sympy

import symrel
from tests.latex.tex import in_article, needs_tex, squeezed, typeset

BAR = "\N{COMBINING OVERLINE}"
PATHS = symrel.Clutter(map(list, ["ab", "cd", "ace"]))


def test_text():
    result = symrel.sdp(PATHS, order="given")
    assert str(result).replace(BAR, "'") == "S = a b\n  + c d a'·'b'\n  + a b' c d' e"
    assert result.text("probability").splitlines() == [
        "R = p_a*p_b",
        "  + p_c*p_d*(1 - p_a*p_b)",
        "  + p_a*q_b*p_c*q_d*p_e",
    ]
    assert repr(result) == "<DisjointProducts: 3 terms by mvi from 3 paths>"


def test_a_group_of_cut_elements_is_a_sum():
    result = symrel.sdp(symrel.Clutter([list("ab"), list("cd")]).blocker(), family="cuts")
    assert str(result).replace(BAR, "'") == "S' = a' b'\n  + c' d' (a + b)"
    assert result.text("probability").endswith("q_c*q_d*(1 - q_a*q_b)")


def test_latex():
    result = symrel.sdp(PATHS, order="given")
    assert r"c\,d\,\overline{a\,b}" in result.latex()
    assert "p_{c} p_{d} (1 - p_{a} p_{b})" in result.latex("probability")
    assert r"\overline{a\,b}" in sympy.latex(result)
    with pytest.raises(symrel.InputError, match="form"):
        result.latex("other")


def test_neighbouring_bars_stand_apart():
    result = symrel.sdp(symrel.Clutter([["a"], ["b", "c"]]), method="inversion")
    assert r"\overline{a}\;\overline{b\,c}" in result.latex()


@pytest.mark.parametrize("family", ["paths", "cuts"])
@pytest.mark.parametrize("method", ["svi", "mvi", "inversion", None])
def test_the_printed_formula_has_the_right_value(method, family):
    graph, ends = symrel.datasets.load("arpanet"), ["s", "t"]
    if method is None:
        result = symrel.inclusion_exclusion(graph, ends, family=family)
    else:
        result = symrel.sdp(graph, ends, method=method, family=family)
    text = re.sub(r"q_(\d)", r"(1 - p_\1)", result.text("probability"))
    left, right = (sympy.sympify(side.replace("\n", "")) for side in text.split("="))
    exact = symrel.reliability(graph, ends, p=symrel.edge_symbols(graph))
    assert sympy.expand(left.subs("R", exact) - right) == 0


def test_certain_and_impossible_events():
    assert str(symrel.sdp(nx.empty_graph(2))) == "S = 0"
    assert str(symrel.sdp(nx.empty_graph(1))) == "S = 1"


def test_a_name_cannot_break_a_line_or_steer_a_terminal():
    result = symrel.sdp(symrel.Clutter([["a\n+ b", "\x1b[2J"]]))
    for form in ("boolean", "probability"):
        assert not any(unicodedata.category(sign) == "Cc" for sign in result.text(form))


def test_a_notebook_shows_the_start_of_a_long_formula():
    result = symrel.sdp(symrel.datasets.rostelecom(), [2, 45], order="size")
    assert len(result._repr_latex_()) < 4000 < len(result.latex())


@needs_tex
def test_awkward_names_and_long_terms_compile(tmp_path):
    names = ["R&D", "a_b", "50%", "x^2", r"\input{x}", "Москва", "E", "S", (1, 2)]
    paths = symrel.Clutter([[*names, *range(40)], [*range(30, 90)], [*names[:3], "z"]])
    results = [symrel.sdp(paths, method="inversion"), symrel.inclusion_exclusion(paths)]
    results += [symrel.sdp(paths), symrel.sdp(paths[::2], family="cuts", method="inversion")]
    forms = [result.latex(form) for result in results for form in ("boolean", "probability")]
    text = squeezed(typeset(in_article(paths.latex(), *forms), tmp_path))
    assert all(name in text for name in ("R&D", "50%", "Москва", "input"))


def test_output_does_not_depend_on_the_hash_seed():
    code = (
        "import symrel; A = symrel.Clutter({frozenset(w) for w in 'ab cd ace bde fa'.split()});"
        "print(A, A.blocker(), symrel.sdp(A).latex(), symrel.inclusion_exclusion(A).latex())"
    )
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", code], env=os.environ | {"PYTHONHASHSEED": s}
        )
        for s in "12"
    }
    assert len(outputs) == 1
