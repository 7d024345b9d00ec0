"""The notebooks run in a real kernel, and read well as they are committed."""

import ast
import re
from pathlib import Path

import nbformat
import pytest

from notebooks.execute import METADATA, NOTEBOOKS, executed
from symrel import audit

ROOT = Path(__file__).parents[2]
LARGEST_FILE = 200_000
LOCAL_OR_PASSING = re.compile(
    r"/(?:home|tmp|root|usr|Users)/|site-packages|\bat 0x|Warning|Wall time|\r|<Axes"
)

each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def cells(notebook, kind):
    return [cell for cell in notebook.cells if cell.cell_type == kind]


def syntax(source):
    return list(ast.walk(ast.parse(source)))


def private_names(source):
    for node in syntax(source):
        names = [getattr(node, field, None) for field in ("attr", "module", "name")]
        for name in filter(None, names):
            yield from (part for part in name.split(".") if part.startswith("_"))


def assert_reads_well(notebook):
    outputs = [output for cell in cells(notebook, "code") for output in cell.outputs]
    kinds = {kind for output in outputs for kind in output.get("data", ())}
    assert "image/png" in kinds and "text/latex" in kinds
    for output in outputs:
        assert output.output_type != "error" and output.get("name") != "stderr"
        texts = {"stream": output.get("text", ""), **output.get("data", {})}
        texts.pop("image/png", None)
        assert not any(map(LOCAL_OR_PASSING.search, texts.values())), texts
        # A result that has lost its rich display shows as <Something ...>.
        if list(output.get("data", ())) == ["text/plain"]:
            assert not texts["text/plain"].startswith("<")
    assert len(nbformat.writes(notebook).encode()) < LARGEST_FILE


@each_notebook
def test_runs_from_top_to_bottom(path):
    assert_reads_well(executed(path))


@each_notebook
def test_is_committed_with_the_outputs_of_one_clean_run(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    code = cells(notebook, "code")
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert notebook.metadata == METADATA
    assert not any(cell.metadata for cell in notebook.cells)
    assert_reads_well(notebook)


@each_notebook
def test_asserts_and_uses_only_public_names(path):
    source = "\n".join(cell.source for cell in cells(nbformat.read(path, as_version=4), "code"))
    assert any(isinstance(node, ast.Assert) for node in syntax(source))
    assert list(private_names(source)) == []


@pytest.mark.parametrize(
    "source",
    ["import symrel._cuts", "from symrel._cuts import f", "from symrel import _cuts", "f._cuts"],
)
def test_a_private_name_is_noticed(source):
    assert list(private_names(source)) == ["_cuts"]


@each_notebook
def test_links_lead_somewhere(path):
    prose = "\n".join(cell.source for cell in cells(nbformat.read(path, as_version=4), "markdown"))
    targets = re.findall(r"\]\((?!http)([^)\s]+)\)", prose)
    assert [target for target in targets if not (path.parent / target).is_file()] == []


@pytest.mark.parametrize("paper", audit.PAPERS)
def test_each_paper_has_a_notebook_that_names_its_reconstructions(paper):
    (path,) = (path for path in NOTEBOOKS if path.stem.endswith(paper))
    assert "reconstructed" in nbformat.read(path, as_version=4).cells[0].source


def test_the_manual_lists_every_notebook():
    page = (ROOT / "docs" / "notebooks.md").read_text("utf-8")
    assert re.findall(r"\(\.\./notebooks/(\S+\.ipynb)\)", page) == [path.name for path in NOTEBOOKS]
