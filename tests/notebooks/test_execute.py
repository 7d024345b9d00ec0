"""The script that refreshes the notebooks' outputs."""

import json
import sys

import nbformat
import pytest
from nbformat import v4

from notebooks.execute import main


def notebook_with(source, folder):
    path = folder / "draft.ipynb"
    nbformat.write(v4.new_notebook(cells=[v4.new_code_cell(source)]), path)
    return path


def test_saves_outputs_from_this_interpreter_whatever_kernels_are_installed(tmp_path, monkeypatch):
    other = tmp_path / "kernels" / "python3"
    other.mkdir(parents=True)
    spec = {"argv": [str(tmp_path / "missing")], "display_name": "Other", "language": "python"}
    (other / "kernel.json").write_text(json.dumps(spec))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    path = notebook_with("import sys; print(sys.prefix)", tmp_path)

    assert main([str(path)]) == 0
    assert nbformat.read(path, as_version=4).cells[0].outputs[0].text == sys.prefix + "\n"


@pytest.mark.parametrize(
    "source", ["assert False, 'the cause'", "import warnings; warnings.warn('the cause')"]
)
def test_a_notebook_that_fails_or_warns_is_left_as_it_was(source, tmp_path, capsys):
    path = notebook_with(source, tmp_path)
    before = path.read_bytes()

    assert main([str(path)]) == 1
    assert "the cause" in capsys.readouterr().err
    assert path.read_bytes() == before


def test_a_missing_notebook_is_refused(tmp_path, capsys):
    with pytest.raises(SystemExit, match="2"):
        main([str(tmp_path / "missing.ipynb")])
    assert "missing.ipynb is not a notebook" in capsys.readouterr().err
