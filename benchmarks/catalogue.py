"""A sweep of all connected graphs on 8 vertices. It needs nauty's geng."""

import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import networkx as nx
from flint import fmpz_mat

from benchmarks.harness import agree, seconds, table, timed, verdict

TITLE = "Sweeps"
GRAPHS, TARGET_SECONDS = 11_117, 60


def spanning_trees(code: str) -> int:
    laplacian = nx.laplacian_matrix(nx.from_graph6_bytes(code.encode())).toarray()
    return int(fmpz_mat(laplacian[1:, 1:].tolist()).det())


def run() -> Iterator[str]:
    geng = shutil.which("geng") or shutil.which("nauty-geng")
    if geng is None:
        yield "Not measured: nauty's `geng` is not installed."
        return
    codes = subprocess.check_output([geng, "-cq", "8"])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "eight.jsonl")
        command = [sys.executable, "-m", "symrel", "sweep", "-o", str(path), "--format", "json"]

        def sweep() -> dict:
            return json.loads(subprocess.check_output(command, input=codes))

        summary, fresh = timed(sweep, repeats=1)
        again, resumed = timed(sweep, repeats=1)
        records = [json.loads(line) for line in path.read_text().splitlines()]
    agree((summary["count"], again["resumed"], len(records)), (GRAPHS,) * 3, "the count")
    agree(summary["rankings"], again["rankings"], "the resumed sweep")
    for record in records:
        agree(record["N"][7], spanning_trees(record["graph"]), record["graph"])
    (best,) = (ranking["best"] for ranking in summary["rankings"] if ranking["edges"] == 12)
    wagner = nx.circulant_graph(8, [1, 4])
    agree(nx.is_isomorphic(nx.from_graph6_bytes(best["graph"].encode()), wagner), True, "Wagner")
    target = f"under {TARGET_SECONDS} s: {verdict(fresh < TARGET_SECONDS)}"
    yield table(
        ["`geng -c 8` into `symrel sweep -o FILE`, on all cores", "time", "target"],
        [
            [f"{GRAPHS:,} graphs, with the start of Python", seconds(fresh), target],
            ["again, resuming from the finished file", seconds(resumed), "-"],
        ],
    )
    crossed = (str(ranking["edges"]) for ranking in summary["rankings"] if not ranking["best"])
    yield (
        "Each graph's count of spanning trees agrees with Kirchhoff's determinant. The Wagner "
        f"graph is best with 12 edges, and no graph is best with {', '.join(crossed)} edges."
    )
