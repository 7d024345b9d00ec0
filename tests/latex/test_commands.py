import pkgutil
import shlex

import networkx as nx
import pytest

from symrel._cli import commands, main
from tests.latex.examples import LABELS, awkward
from tests.latex.tex import in_article, needs_tex, squeezed, typeset

_NETWORK = "links.csv -t a_b,Москва"
#: The first arguments of each command are run with --document, and the rest as fragments.
ARGUMENTS = {
    "reliability": [
        f"{_NETWORK} --importance birnbaum,criticality,fussell_vesely,risk_reduction",
        f"{_NETWORK} --per-edge",
        f"{_NETWORK} --p p --importance birnbaum --signature",
        "bridge -t s,t --rate 1/1000 --mttf --lifetime --times 1,24",
        f"{_NETWORK} --leading-term both --series 3",
        f"{_NETWORK} --monte-carlo 1000",
        "links.csv --pairs",
        "grid:5x5 --p 0.987654321 --exact",
        "grid:4x6 --form N",
        "petersen --q 1e-20",
    ],
    "derive": [
        "3 --steps",
        "4 --form orbits",
        "3 --verify",
        "3 --terminals",
        "3 --coefficient '123 12|3'",
    ],
    "decompose": ["links.csv", "rostelecom"],
    "sdp": [_NETWORK, "arpanet -t s,t --method inversion"],
    "bounds": [
        "arpanet -t s,t --p 0.99",
        "bridge -t s,t --formulas --prove",
        "cycle:4 --factored --q 1e-9",
    ],
    "prove": ["'2p^3 - p^6 <= p^2 + p^3' --certificate", "'p^3 <= 2p^8 - p^16'", "'x y = x'"],
    "sweep": ["graphs.g6 -o lines.jsonl -j 1"],
    "audit": ["batenkov-2022 --all"],
}


def test_every_command_is_listed():
    assert set(ARGUMENTS) == {module.name for module in pkgutil.iter_modules(commands.__path__)}


@needs_tex
@pytest.mark.parametrize("command", ARGUMENTS)
def test_the_latex_of_every_command_compiles(command, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    rows = "".join(f"{u},{v},0.9\n" for u, v in awkward().edges)
    (tmp_path / "links.csv").write_text(f"from,to,p\n{rows}", encoding="utf-8")
    graphs = filter(nx.is_connected, nx.graph_atlas_g()[2:60])
    (tmp_path / "graphs.g6").write_bytes(
        b"".join(nx.to_graph6_bytes(g, header=False) for g in graphs)
    )

    def latex(arguments):
        status = main([command, *shlex.split(arguments), "--format", "latex"])
        printed = capsys.readouterr()
        assert status in (0, 1), printed.err
        return printed.out

    text = squeezed(typeset(latex(ARGUMENTS[command][0] + " --document"), tmp_path))
    if command in ("reliability", "decompose", "sdp"):
        assert [label for label in LABELS if squeezed(label) not in text] == []
    if others := ARGUMENTS[command][1:]:
        assert typeset(in_article(*map(latex, others)), tmp_path)
