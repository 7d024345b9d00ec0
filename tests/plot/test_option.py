"""``--plot FILE``, and life without Matplotlib."""

import os
import subprocess
import sys

import pytest

import symrel
from symrel._cli import main
from symrel._cli.plots import PlotOptions


@pytest.mark.parametrize(
    ("suffix", "start"), [(".png", b"\x89PNG"), (".PDF", b"%PDF"), (".svg", b"<?xml")]
)
def test_each_format_is_written_the_same_every_time(suffix, start, tmp_path):
    files = [tmp_path / f"{name}{suffix}" for name in "ab"]
    for file in files:
        PlotOptions(plot_file=file).draw(lambda ax: symrel.plot.partition_matrix(2, ax=ax))
    assert files[0].read_bytes().startswith(start)
    assert files[0].read_bytes() == files[1].read_bytes()
    assert sorted(tmp_path.iterdir()) == files


def test_a_picture_needs_no_screen_and_does_not_depend_on_the_hash_seed(tmp_path):
    pictures = []
    for seed in "12":
        environment = os.environ | {"PYTHONHASHSEED": seed, "MPLBACKEND": "TkAgg", "DISPLAY": ""}
        arguments = ["reliability", "arpanet", "-t", "s,t", "--p", "0.9", "--plot", "a.svg"]
        command = [sys.executable, "-m", "symrel", *arguments]
        subprocess.run(command, cwd=tmp_path, env=environment, check=True, capture_output=True)
        pictures.append((tmp_path / "a.svg").read_bytes())
    assert pictures[0] == pictures[1]


def test_a_failure_leaves_the_old_file(tmp_path):
    file = tmp_path / "a.png"
    file.write_text("old")
    with pytest.raises(ValueError, match="frac"):
        PlotOptions(plot_file=file).draw(lambda ax: ax.set_title(r"$\frac$"))
    assert file.read_text() == "old" and list(tmp_path.iterdir()) == [file]


@pytest.mark.parametrize(
    ("name", "cause"), [("a.gif", ".png, .pdf or .svg"), ("no/a.png", "folder")]
)
def test_a_bad_file_is_refused_before_the_network_is_read(name, cause, tmp_path, capsys):
    assert main(["reliability", "missing.csv", "--plot", str(tmp_path / name)]) == 2
    assert cause in capsys.readouterr().err


def test_without_matplotlib_the_error_says_what_to_install(monkeypatch, tmp_path, capsys):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match=r"symrel\[plot\]"):
        symrel.plot.reliability("p")
    assert main(["reliability", "petersen", "--plot", str(tmp_path / "a.png")]) == 2
    assert "symrel[plot]" in capsys.readouterr().err
    assert main(["reliability", "petersen"]) == 0


def test_help_loads_nothing_heavy():
    code = (
        "import sys; from symrel._cli import main; main(['--help']);"
        "sys.exit(bool({'matplotlib', 'sympy'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0
