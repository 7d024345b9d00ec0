import csv
import json
import math
from itertools import combinations
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

import symrel
from symrel import audit
from symrel._cli import main
from symrel.audit._papers import batenkov_2022, migov_2020
from tests.latex.tex import needs_tex, typeset


def refuted(report, where, about=""):
    return [f for f in report.select("refuted", where=where) if about in f.about]


@pytest.fixture
def run(reports, monkeypatch, capsys):
    """The command, on the reports that are already computed."""
    real = audit.paper
    monkeypatch.setattr(
        audit, "paper", lambda name: reports[name] if name in reports else real(name)
    )
    return lambda *arguments: (main(["audit", *arguments]), *capsys.readouterr())


def test_the_page_of_corrections_is_current(run):
    page = Path(__file__).parents[2] / "docs" / "corrections.md"
    advice = "run: symrel audit --markdown -o docs/corrections.md"
    assert run("--markdown")[1] == page.read_text(encoding="utf-8"), advice


def test_migov(reports):
    report = reports["migov-2020"]
    assert [(f.printed, f.value) for f in report.select("refuted")] == [("12", 10)]
    assert all("iterations" in f.about for f in report.select("undecided"))
    assert report.select(where="(16)").findings[0].printed.count("y[") == 90
    determinants = [abs(int(f.computed.split()[-1])) for f in report.select(where="Theorem 3")]
    assert determinants == [1, 2, 2**6 * 6, 2**25 * 6**10 * 24]


def test_a_misprint_in_a_transcribed_formula_would_show(monkeypatch):
    monkeypatch.setitem(migov_2020._FOUR_ROWS, 8, (6, 7, 2, 1))
    assert not audit.vertex_cut("", migov_2020._four_vertices(), 4)
    assert not batenkov_2022._is_partition("~ik.i ~ik.k", "~ik + ~i ~k")
    assert batenkov_2022._is_partition("~ik.i ~ik.k", "~ik + ik ~i ~k")


@pytest.mark.parametrize(
    ("where", "words"),
    [
        ("Fig. 2", "0.979671 < p < 1"),
        ("Fig. 2", "p = 0.928988"),
        ("Fig. 3", "of p^4 is -1, not -2"),
        ("Fig. 4", "of p^13 is -6, not -1"),
        ("Fig. 4", "0.744527 < p < 1"),
        ("Fig. 4", "in 1 of the factors"),
        ("Section 3.5", "0.618034 < p < 1"),
        ("Section 6", "floor(c/2) = 1 and mu = 1"),
    ],
)
def test_krivulets_polessky(reports, where, words):
    found = refuted(reports["krivulets-polessky-2001"], where)
    assert any(words in " ".join(str(f).split()) for f in found)


def test_the_excess_of_25_on_the_triangle(reports):
    report = reports["krivulets-polessky-2001"]
    (finding,) = (f for f in report.select(where="(25)") if "triangle" in f.about)
    assert finding and symrel.prove_equal(finding.printed, "3p^2 - 2p^3 + p^3 q^2")
    assert "p^3 q^2" in refuted(report, "Section 6", "arcs")[0].note


def test_the_reconstructed_figures_give_the_printed_exact_values(reports):
    exact = [f for f in reports["krivulets-polessky-2001"] if f.about == "the exact value"]
    assert len(exact) == 3 and all(exact)


def test_only_one_simple_graph_fits_figure_4():
    figure = audit.examples.krivulets_polessky_fig4()
    wanted = symrel.reliability(figure, figure.graph["terminals"])
    fitting = [
        graph
        for graph in nx.graph_atlas_g()
        if len(graph.edges) == 7 and nx.is_connected(graph)
        for ends in combinations(graph, 2)
        if len(list(nx.all_simple_paths(graph, *ends))) == 7
        and symrel.reliability(graph, ends) == wanted
    ]
    assert len(fitting) == 1 and nx.is_isomorphic(fitting[0], figure)


def test_batenkov_2019(reports):
    report = reports["batenkov-2019"]
    assert len(report.select("confirmed", where="Table 2")) == 57
    assert {(f.where, round(f.value, 6)) for f in refuted(report, "Table 3", "exact")} == {
        ("Table 3, 1-48", 0.998052)
    }
    counts = {f.where: f.value for f in report.select("refuted") if f.about == "cuts"}
    assert (len(counts), counts["Table 3, 1-28"], counts["Table 3, 1-45"]) == (10, 7, 91)
    low = {f.where for f in report.select("refuted") if f.about == "Esary-Proschan lower bound"}
    assert low == set(counts)
    right = {"paths", "spanning trees", "Litvak-Ushakov lower bound", "Esary-Proschan upper bound"}
    assert all(f for f in report if f.about in right)
    looser = [f for f in report if "valid bound" in f.note]
    assert len(looser) == 18 and not any(looser)
    assert "0.9957163715" in refuted(report, "whole network")[0].note


def test_the_best_packing_of_the_whole_network_by_integer_programming(reports):
    graph = symrel.datasets.rostelecom()
    cuts = list(symrel.mincuts(graph))
    logs = np.array([math.log1p(-math.prod(1 - graph.edges[e]["p"] for e in c)) for c in cuts])
    disjoint = LinearConstraint([[edge in cut for cut in cuts] for edge in graph.edges], 0, 1)
    best = milp(
        logs * 1e12,
        constraints=disjoint,
        integrality=1,
        bounds=Bounds(0, 1),
        options={"mip_rel_gap": 0},
    )
    (finding,) = refuted(reports["batenkov-2019"], "whole network")
    assert finding.value == pytest.approx(math.exp(logs @ best.x.round()), abs=1e-10)


def test_batenkov_2022(reports):
    assert reports["batenkov-2022"].counts == {"confirmed": 11, "refuted": 0, "undecided": 1}


def test_batenkov_2022_needs_the_intersection_and_not_the_union(monkeypatch):
    monkeypatch.setattr(batenkov_2022, "_REST_OF_J", "j")
    assert not batenkov_2022._is_partition(batenkov_2022._FAILURE, batenkov_2022._RESULT)


def test_tsitsiashvili(reports):
    report = reports["tsitsiashvili-2013"]
    (remark,) = refuted(report, "Remark 1")
    assert (remark.printed, remark.computed) == ("4h^3", "h^2")
    assert not refuted(report, "Section 3")
    assert "0.00027694" in str(report)


def test_the_command_lists_confirmed_claims_on_request(run):
    status, text, errors = run("migov-2020")
    assert (status, errors) == (1, "") and "\nrefuted" in text and "\nconfirmed" not in text
    assert "\nconfirmed  (16)" in run("migov-2020", "--all")[1]


def test_the_command_succeeds_if_all_is_confirmed(run, reports, monkeypatch):
    monkeypatch.setitem(reports, "migov-2020", reports["migov-2020"].select("confirmed"))
    assert run("migov-2020")[0] == 0


def test_json_and_csv_hold_everything(run, reports):
    assert json.loads(run("batenkov-2022", "--format", "json")[1]) == json.loads(
        reports["batenkov-2022"].to_json()
    )
    rows = list(csv.DictReader(run("--format", "csv")[1].splitlines()))
    assert [row["verdict"] for row in rows] == [f.verdict for r in reports.values() for f in r]


@needs_tex
def test_the_whole_audit_compiles(run, tmp_path):
    assert "0.99805213" in typeset(run("--all", "--document")[1], tmp_path)


@pytest.mark.parametrize("arguments", [["nobody"], ["batenkov"], ["--markdown", "--all"]])
def test_bad_arguments(run, arguments):
    status, text, errors = run(*arguments)
    assert (status, text, errors.count("\n")) == (2, "", 1)
