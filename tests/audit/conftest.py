import shutil
import subprocess

import pytest

from symrel import audit


@pytest.fixture(scope="session")
def reports():
    """The full audit, which the tests run only here."""
    return {name: audit.paper(name) for name in audit.PAPERS}


@pytest.fixture
def typeset(tmp_path):
    """Compile a document, and require that no line is overfull."""
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed")

    def run(document):
        (tmp_path / "audit.tex").write_text(document, encoding="utf-8")
        command = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "audit.tex"]
        result = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=120)
        log = result.stdout.decode(errors="replace")
        assert result.returncode == 0 and "Overfull" not in log, log[-3000:]

    return run
