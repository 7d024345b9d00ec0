import io
import sys

import pytest

import symrel
from symrel import _progress
from symrel._settings import memory_budget


def test_a_block_restores_the_budget_even_after_an_error():
    before = memory_budget()
    with pytest.raises(KeyError), symrel.configure(memory="1.5 GiB"):
        assert memory_budget() == 3 * 2**29
        raise KeyError
    assert memory_budget() == before


def test_the_environment_sets_the_default(monkeypatch):
    monkeypatch.setenv("SYMREL_MEMORY", "500MB")
    assert memory_budget() == 500 * 2**20
    with symrel.configure(memory=1000):
        assert memory_budget() == 1000


@pytest.mark.parametrize("arguments", [{"memory": "lots"}, {"memory": 0}, {"terms": 2.5}])
def test_bad_settings_are_refused(arguments):
    with pytest.raises(symrel.InputError, match=next(iter(arguments))):
        symrel.configure(**arguments)


@pytest.mark.parametrize(
    ("terminal", "wanted", "shown"),
    [(True, True, True), (False, True, False), (True, False, False)],
)
def test_progress_shows_on_a_terminal_only(terminal, wanted, shown, monkeypatch):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(_progress, "_TERMINAL_DELAY", 0)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delitem(sys.modules, "ipykernel.zmqshell", raising=False)
    with symrel.configure(progress=wanted), _progress.progress("Counting", 2) as advance:
        advance()
    assert ("Counting" in stream.getvalue()) == shown
