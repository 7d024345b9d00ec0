import json
import pickle
from html.parser import HTMLParser

import networkx as nx
import pytest
import sympy

import symrel
from symrel import InputError, audit
from tests.latex.tex import needs_tex, typeset

LABELS = ["a_b", "50%", "R&D", r"\input{x}", "Москва", "<b>$x$</b>", "[1]", "*", "W" * 80]
FORMULAS = [r"\input{x}", "a^2^3", "a_1_2", "^2", "x'^2", "a_{1}'", "9" * 90, "a b " * 60, "p<b>"]


def mixed():
    return audit.Report(
        "A draft",
        [
            audit.number("Table 1", "0.5", 0.5),
            audit.equal("(2)", "p", "p^2", about="the square `p^2`"),
            audit.statement("Table 2", "it is quick", None),
        ],
        notes="Fig. 1 is reconstructed.",
    )


def awkward():
    texts = [*LABELS, *(f"`{formula}`" for formula in FORMULAS)]
    findings = [audit.statement(x, x, False, computed=x, about=x, note=x) for x in texts]
    grid = symrel.reliability_polynomial(nx.grid_2d_graph(6, 6))
    return audit.Report(" ".join(texts), [*findings, audit.equal("", "p", grid)], notes=texts)


def test_totals_and_truth():
    report = mixed()
    assert report.counts == {"confirmed": 1, "refuted": 1, "undecided": 1}
    assert not report and report.select("confirmed")
    tables = report.select(where="Table")
    assert (len(tables), tables.holds) == (2, None)
    with pytest.raises(symrel.SymrelError, match="undecided"):
        bool(tables)
    assert "3 claims: 1 confirmed, 1 refuted, 1 undecided (2 listed)" in str(tables)


def test_json_is_versioned_and_complete():
    data = json.loads(awkward().to_json())
    assert (data["format"], data["version"]) == ("symrel.audit", 1)
    last = data["reports"][0]["findings"][-1]
    assert last["verdict"] == "refuted"
    assert symrel.prove_equal(last["computed"], symrel.reliability(nx.grid_2d_graph(6, 6)))


def test_html_shows_labels_as_text():
    tags, texts = set(), []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.add(tag)
    parser.handle_data = texts.append
    shown = audit.Report("<script>", [*awkward()], notes="<img>")._repr_html_()
    parser.feed(shown.replace("<wbr>", ""))
    assert {*LABELS, "<script>", "<img>"} <= set(texts)
    assert not tags & {"script", "img"}


def test_html_lets_a_long_number_break():
    shown = audit.equal("(1)", "p", f"{7**300}p", note="&" * 100)._repr_html_()
    assert str(7**300)[:40] + "<wbr>" in shown and "&amp;" * 40 + "<wbr>" in shown
    assert str(7**300) in shown.replace("<wbr>", "")


@needs_tex
def test_latex_shows_labels_as_text(tmp_path):
    page = "".join(typeset(awkward().latex(document=True), tmp_path).split())
    assert [label for label in LABELS if label not in page] == []


@needs_tex
def test_one_finding_and_math_mode_compile(tmp_path):
    report = mixed()
    document = report.findings[1].latex(document=True)
    both = document.replace(r"\end{document}", rf"\[{sympy.latex(report)}\]\end{{document}}")
    assert typeset(both, tmp_path).count("refuted") == 2


def test_a_notebook_shows_what_is_wrong_in_a_long_report():
    report = audit.Report("", [audit.number(f"row {n}", "1", 1 + (n == 900)) for n in range(999)])
    for shown in report._repr_html_(), report._repr_latex_():
        assert "row 900" in shown and len(shown) < 3000
    assert "998 more" in report._repr_html_()


def test_pickling():
    assert str(pickle.loads(pickle.dumps(mixed()))) == str(mixed())


@pytest.mark.parametrize(
    "mistake",
    [
        lambda: audit.Report(None, []),
        lambda: audit.Report("", [True]),
        lambda: audit.Report("", audit.number("", "1", 1)),
        lambda: audit.Report("", [], notes=[1]),
        lambda: mixed().select("wrong"),
        lambda: audit.paper("batenkov"),
        lambda: audit.paper(""),
        lambda: audit.paper(None),
    ],
)
def test_bad_input(mistake):
    with pytest.raises(InputError):
        mistake()
